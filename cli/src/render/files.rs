//! The files of a render command, and a batch of them on all cores.

use super::interrupt;
use super::job::Job;
use crate::output::{check_distinct, print, printable, tell};
use anyhow::{Context, Result, bail, ensure};
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use zonal_core::files::FrameRate;
use zonal_core::files::audio::{Encoding, FileKind};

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
    input: PathBuf,
    /// A name that ends in .wav, .caf, .amb, .flac or .opus, or - for WAV on standard output. With
    /// --out-dir, more inputs
    #[arg(value_name = "OUT", required_unless_present = "out_dir")]
    rest: Vec<PathBuf>,
    /// Render every input into this folder, under its own name
    #[arg(long, value_name = "FOLDER")]
    out_dir: Option<PathBuf>,
    /// The kind of the files in --out-dir [default: wav]
    #[arg(long, requires = "out_dir", ignore_case = true, value_parser = ["wav", "caf", "amb", "flac", "opus"])]
    ending: Option<String>,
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
    /// The output's samples: integers of that many bits, or floats of 32 or 64 [default: float, and 24 in FLAC]
    #[arg(long)]
    bits: Option<Bits>,
    /// Add triangular noise of one step before rounding to 16 or 24 bits
    #[arg(long)]
    pub dither: bool,
    /// For each channel of Opus, in kilobits a second [default: 96]
    #[arg(long, value_name = "KBPS", value_parser = clap::value_parser!(u16).range(32..=256))]
    pub bitrate: Option<u16>,
}

/// Whether a name stands for standard input or output.
pub fn is_pipe(path: &Path) -> bool {
    path == Path::new("-")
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

    pub fn is_batch(&self) -> bool {
        self.out_dir.is_some()
    }

    /// Runs `render` for each input, and prints the line that it gives. `others` are further files
    /// that the command reads.
    pub fn each(
        &self,
        others: &[&Option<PathBuf>],
        render: impl Fn(Job) -> Result<String> + Sync,
    ) -> Result<()> {
        ensure!(
            (1.0..=2000.0).contains(&self.tempo),
            "--tempo: {} is outside 1 to 2000",
            self.tempo
        );
        let run = |input: &PathBuf, output: &Path| {
            let others = others.iter().copied().chain([&self.preset, &self.automation]).flatten();
            if is_pipe(output) {
                return render(Job::open(self, input, output)?).map(tell);
            }
            check_distinct(output, others.chain([input]))?;
            print(&(printable(&render(Job::open(self, input, output)?)?) + "\n"))
        };
        match (&self.out_dir, &self.rest[..]) {
            (Some(folder), _) => self.batch(folder, run),
            (None, [output]) => run(&self.input, output),
            _ => bail!(
                "there are {} files, and not one input and one output. For several inputs, give --out-dir",
                1 + self.rest.len()
            ),
        }
    }

    fn batch(
        &self,
        folder: &Path,
        run: impl Fn(&PathBuf, &Path) -> Result<()> + Sync,
    ) -> Result<()> {
        let inputs: Vec<&PathBuf> = std::iter::once(&self.input).chain(&self.rest).collect();
        ensure!(
            !inputs.iter().any(|input| is_pipe(input)),
            "--out-dir needs inputs with names, and not -"
        );
        std::fs::create_dir_all(folder)
            .with_context(|| format!("--out-dir {}", folder.display()))?;
        let names =
            distinct_names(&inputs, &self.ending.as_deref().unwrap_or("wav").to_lowercase());
        let places: HashSet<PathBuf> =
            inputs.iter().flat_map(|input| input.canonicalize()).collect();
        let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let work = || {
            while let index = next.fetch_add(1, Ordering::Relaxed)
                && index < inputs.len()
                && !interrupt::has_come()
            {
                let output = folder.join(&names[index]);
                let outcome = match output.canonicalize() {
                    Ok(place) if places.contains(&place) => Err(anyhow::anyhow!(
                        "{} is an input, and writing over it is refused",
                        output.display()
                    )),
                    _ => run(inputs[index], &output),
                };
                let name = format!("{}: ", inputs[index].display());
                match outcome.map_err(|error| format!("{error:#}")) {
                    Ok(()) => drop(done.fetch_add(1, Ordering::Relaxed)),
                    Err(error) => tell(format!("error: {name}{}", error.trim_start_matches(&name))),
                }
            }
        };
        std::thread::scope(|scope| {
            for _ in
                0..std::thread::available_parallelism().map_or(1, usize::from).min(inputs.len())
            {
                scope.spawn(work);
            }
        });
        let missing = inputs.len() - done.into_inner();
        ensure!(missing == 0, "{missing} of {} files were not rendered", inputs.len());
        Ok(())
    }
}

/// Each input's own name with `ending`. A second of one name gets `-2`, also where only the letter
/// case differs, which many file systems do not tell apart.
fn distinct_names(inputs: &[&PathBuf], ending: &str) -> Vec<String> {
    let stems: Vec<_> = inputs
        .iter()
        .map(|input| input.file_stem().unwrap_or_default().to_string_lossy())
        .collect();
    let own: HashSet<String> = stems.iter().map(|stem| stem.to_lowercase()).collect();
    let mut taken = HashSet::new();
    let mut names = Vec::new();
    for stem in stems {
        let numbered = (2..)
            .map(|count| format!("{stem}-{count}"))
            .filter(|name| !own.contains(&name.to_lowercase()));
        let name = std::iter::once(stem.to_string())
            .chain(numbered)
            .find(|name| taken.insert(name.to_lowercase()));
        names.extend(name.map(|name| format!("{name}.{ending}")));
    }
    names
}
