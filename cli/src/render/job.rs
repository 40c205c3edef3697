//! One render as it is being set up: its input, its preset and its settings.

use super::files::Files;
use super::interrupt;
use crate::destination::is_pipe;
use crate::output::{counted, warn};
use anyhow::{Context, Result, ensure};
use std::fmt::Display;
use std::io::IsTerminal;
use std::path::Path;
use std::sync::Arc;
use zonal_core::files::audio::{Container, FileKind, Reader};
use zonal_core::files::automation::Automation;
use zonal_core::files::preset::Preset;
use zonal_core::params::{Field, Param, Settings};

/// Opens a file, or standard input for `-`. It comes with the name that messages have for it.
pub fn open_input(path: &Path) -> Result<(Reader, String)> {
    const NAME: &str = "standard input";
    if !is_pipe(path) {
        return Ok((Reader::open(path)?, path.display().to_string()));
    }
    ensure!(!std::io::stdin().is_terminal(), "{NAME} is a terminal, and no sound is piped into it");
    Ok((Reader::from_stream(interrupt::Stdin::open(), NAME)?, NAME.to_owned()))
}

/// A render that is being set up.
pub struct Job<'a> {
    pub files: &'a Files,
    pub output: &'a Path,
    /// Of the input.
    pub name: String,
    pub is_piped: bool,
    pub reader: Reader,
    pub kind: FileKind,
    pub preset: Option<&'a Preset>,
    pub automation: Arc<Automation>,
    /// Names the output's loudspeakers, unless it is 0.
    pub channel_mask: u32,
    /// The file's channel for each input of the processor.
    pub channels: Vec<usize>,
    /// Those of a head-locked pair.
    pub head_locked: Option<[usize; 2]>,
    /// What the input holds, such as `order 3`.
    pub extent: String,
    /// What it was taken for, and why.
    pub reading: Option<String>,
    /// Whether the output goes on until the tail has ended.
    pub rings_out: bool,
    /// The values that flags gave.
    pub asked: Vec<(Param, f64)>,
}

impl<'a> Job<'a> {
    pub fn open(
        files: &'a Files,
        preset: Option<&'a Preset>,
        input: &Path,
        output: &'a Path,
    ) -> Result<Self> {
        let kind = if is_pipe(output) {
            ensure!(
                !std::io::stdout().is_terminal(),
                "standard output is a terminal, which is no place for sound"
            );
            FileKind::Plain(Container::Wav)
        } else {
            FileKind::of(output)?
        };
        let (reader, name) = open_input(input)?;
        Ok(Self {
            files,
            output,
            name,
            is_piped: is_pipe(input),
            kind,
            extent: counted(reader.channels(), "channel"),
            channels: (0..reader.channels()).collect(),
            head_locked: None,
            reading: None,
            reader,
            preset,
            automation: Arc::default(),
            channel_mask: 0,
            rings_out: files.tail,
            asked: Vec::new(),
        })
    }

    /// Defaults, then the preset, then `asked`, then `--set`. This also reads the automation.
    pub fn settings(
        &mut self,
        defaults: Settings,
        mut asked: Vec<(Param, f64)>,
    ) -> Result<Settings> {
        let plugin = defaults.plugin();
        for assignment in &self.files.set {
            let (name, value) = assignment
                .split_once('=')
                .with_context(|| format!("--set {assignment}: write NAME=VALUE"))?;
            let param = plugin.param_named(name).context("--set")?;
            asked.push((param, param.parse(value).context("--set")?));
        }
        self.automation = self.files.automation(plugin)?;
        let preset = self.preset.iter().flat_map(|preset| preset.values_for(plugin));
        let settings = defaults.with_all(preset.chain(asked.iter().copied()));
        self.asked = asked;
        Ok(settings)
    }

    pub fn was_asked(&self, param: Param) -> bool {
        self.asked.iter().any(|(asked, _)| *asked == param)
    }

    /// Whether a flag or the automation gives the direction of any source.
    pub fn has_directions(&self) -> bool {
        self.named_params()
            .any(|param| matches!(param, Param::Source(_, Field::Azimuth | Field::Elevation)))
    }

    /// Whether a flag or the automation speaks of `param`.
    pub fn moves(&self, param: Param) -> bool {
        self.was_asked(param) || self.automation.highest(param).is_some()
    }

    /// How many sources or beams the flags and the automation speak of.
    pub fn sources_named(&self) -> usize {
        let count =
            |param| if let Param::Source(source, _) = param { usize::from(source) + 1 } else { 0 };
        self.named_params().map(count).max().unwrap_or(0)
    }

    fn named_params(&self) -> impl Iterator<Item = Param> {
        self.asked.iter().map(|(param, _)| *param).chain(self.automation.params())
    }

    /// A warning about the input.
    pub fn warn(&self, warning: impl Display) {
        warn(format!("{}: {warning}", self.name));
    }
}
