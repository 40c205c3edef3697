//! The files of a render command, and the options that all of them share.

use crate::output::warn;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use zonal_core::files::FrameRate;
use zonal_core::files::audio::{Encoding, FileKind};
use zonal_core::files::automation::Automation;
use zonal_core::params::Plugin;
use zonal_core::text::number;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Bits {
    #[value(name = "16")]
    Short,
    #[value(name = "24")]
    Medium,
    #[value(name = "32")]
    Long,
    Float,
    Double,
}

#[derive(clap::Args)]
pub struct Files {
    /// A WAV, RF64, W64, .amb, CAF, AIFF, FLAC, Ogg Vorbis, Opus, WavPack or MP3 file, or - for WAV
    /// on standard input
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// A name that ends in .wav, .caf, .amb, .flac or .opus, or - for WAV on standard output. With
    /// --out-dir, more inputs
    #[arg(value_name = "OUT", required_unless_present = "out_dir")]
    pub rest: Vec<PathBuf>,
    /// Render every input into this folder, under its own name
    #[arg(long, value_name = "FOLDER")]
    pub out_dir: Option<PathBuf>,
    /// The kind of the files in --out-dir [default: wav]
    #[arg(long, requires = "out_dir", ignore_case = true, value_parser = ["wav", "caf", "amb", "flac", "opus"])]
    pub ending: Option<String>,
    /// A preset that was saved in the editor. Flags override it
    #[arg(long, value_name = "FILE")]
    pub preset: Option<PathBuf>,
    /// Breakpoints as CSV: a column `time` in seconds, and one for each parameter
    #[arg(long, value_name = "FILE")]
    pub automation: Option<PathBuf>,
    /// The frames a second of the automation's timecode, such as 25 or 29.97df
    #[arg(long, alias = "fps", value_name = "RATE", requires = "automation", value_parser = FrameRate::parse)]
    pub frame_rate: Option<FrameRate>,
    /// Any parameter by its name in the plugin, such as "Gain 2=-6"
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<String>,
    /// In beats a minute, for waves whose periods are in beats
    #[arg(long, value_name = "BPM", default_value_t = 120.0)]
    pub tempo: f64,
    /// Add the time in which filters and delays ring out
    #[arg(long)]
    pub tail: bool,
    /// Resample the output, such as to 48000 or 44.1k
    #[arg(long, value_name = "HZ", value_parser = sample_rate)]
    pub rate: Option<f64>,
    /// Bring the output to this loudness by ITU-R BS.1770, such as -23, with true peaks up to -1 dBTP
    #[arg(long, allow_negative_numbers = true, value_parser = loudness)]
    pub lufs: Option<f64>,
    /// The output's samples: integers of that many bits, or floats of 32 or 64 [default: float, and 24 in FLAC]
    #[arg(long)]
    bits: Option<Bits>,
    /// Add triangular noise of one step before rounding to 16 or 24 bits
    #[arg(long)]
    pub dither: bool,
    /// For each channel of Opus, in kilobits a second [default: 96]
    #[arg(long, value_name = "KBPS", value_parser = clap::value_parser!(u16).range(32..=256))]
    pub bitrate: Option<u16>,
    /// The automation as each plugin reads it, which a batch shares.
    #[arg(skip)]
    read_automation: Mutex<Vec<(Plugin, Arc<Automation>)>>,
}

fn sample_rate(typed: &str) -> Result<f64, &'static str> {
    let kilohertz = || number(typed, &["khz", "k"]).map(|rate| (1000.0 * rate).round());
    let hertz = number(typed, &["hz"]).filter(|rate| *rate >= 1000.0).or_else(kilohertz);
    hertz
        .filter(|rate| (8e3..=384e3).contains(rate) && rate.fract() == 0.0)
        .ok_or("give a whole number from 8000 to 384000")
}

fn loudness(typed: &str) -> Result<f64, &'static str> {
    number(typed, &["lufs"])
        .filter(|lufs| (-60.0..=0.0).contains(lufs))
        .ok_or("give a number from -60 to 0, such as -23")
}

impl Files {
    pub fn encoding(&self, kind: FileKind) -> Encoding {
        match self.bits.unwrap_or(if kind == FileKind::Flac { Bits::Medium } else { Bits::Float }) {
            Bits::Short => Encoding::Integer(2),
            Bits::Medium => Encoding::Integer(3),
            Bits::Long => Encoding::Integer(4),
            Bits::Float => Encoding::Float32,
            Bits::Double => Encoding::Float64,
        }
    }

    pub fn automation(&self, plugin: Plugin) -> anyhow::Result<Arc<Automation>> {
        let Some(path) = &self.automation else { return Ok(Arc::default()) };
        let mut read = self.read_automation.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, automation)) = read.iter().find(|each| each.0 == plugin) {
            return Ok(automation.clone());
        }
        let automation = Arc::new(Automation::read_at(path, plugin, self.frame_rate)?);
        for warning in automation.warnings() {
            warn(format!("{}: {warning}", path.display()));
        }
        if let Some(fixed) = automation.params().find(|param| param.is_set_up()) {
            anyhow::bail!("{}: {} cannot change within a file", path.display(), fixed.name());
        }
        read.push((plugin, automation.clone()));
        Ok(automation)
    }

    pub fn is_batch(&self) -> bool {
        self.out_dir.is_some()
    }
}
