//! A flag for each parameter of a plugin, taken from the core's table.

use crate::output::warn;
use anyhow::{Context, Result, bail};
use clap::{Arg, ArgAction, ArgMatches, Command, FromArgMatches};
use std::path::Path;
use zonal_core::design::Setting;
use zonal_core::files::weights;
use zonal_core::params::{Custom, Field, Mover, Param, Plugin, Range, Side, design_values};

/// The flags of `Plugin::ALL[PLUGIN]`, as they were typed.
pub struct Flags<const PLUGIN: usize>(Vec<(Param, Vec<String>)>);

/// The parameters that have a flag. A flag for a direction or a dipole is given once for each source.
/// A side's own weight of degree 0 stands for all of them.
fn flagged(plugin: Plugin) -> impl Iterator<Item = Param> {
    plugin
        .params()
        .into_iter()
        .filter(|param| match param {
            Param::Source(source, field) => {
                *source == 0
                    && matches!(
                        field,
                        Field::Azimuth | Field::Elevation | Field::Distance | Field::Range
                    )
            }
            other => *other != Param::Output,
        })
        .chain(Side::BOTH.map(|side| Param::Own(side, 0)))
}

/// Design A has the plain names, as in the other commands.
pub fn flag(param: Param) -> String {
    if let Param::Own(side, _) = param {
        return ["weights", "weights-b"][side as usize].to_owned();
    }
    let suffix = if matches!(param, Param::Source(..)) { "_1" } else { "_a" };
    param.id().trim_end_matches(suffix).replace('_', "-")
}

fn help(param: Param, plugin: Plugin) -> String {
    let range = param.range();
    let values = match range {
        _ if param == Param::InputOrder => {
            return "The order that the file really holds [default: that of its channels]"
                .to_owned();
        }
        _ if param == Param::Array => {
            return "tetrahedron, zm-1, em32, em64 [default: by the number of channels]".to_owned();
        }
        _ if param == Param::Binaural => return "Write two channels for headphones".to_owned(),
        _ if matches!(param, Param::Own(..)) => {
            return "Your own weights: a CSV or JSON file, or a list such as 1,0.6,0.2".to_owned();
        }
        Range::Choice(names) if matches!(param, Param::Design(_)) => {
            names.join(", ").to_lowercase() + ", ring, nulls"
        }
        Range::Choice(names) => names.join(", ").to_lowercase(),
        Range::Switch => return format!("Turn on {}", param.name()),
        _ if param == Param::Distance => "0 to 1. Give it once, or once for each source".to_owned(),
        _ if param == Param::Range => {
            "0.25 to 100 m. Give it once, or once for each source".to_owned()
        }
        _ if range.wraps() && direction(param).is_some() => {
            let sense = if flag(param) == "azimuth" { "to the left" } else { "up" };
            let repeat = if plugin == Plugin::Reverb {
                ""
            } else {
                ". Give it once for each source or beam"
            };
            format!("Degrees {sense}{repeat}")
        }
        _ => format!("{} to {}", param.text(range.ends().0), param.text(range.ends().1)),
    };
    format!("{values} [default: {}]", range.bare_text(plugin.default_of(param)).to_lowercase())
}

/// The flag of one parameter. Its id is the parameter's name.
pub fn argument(param: Param, plugin: Plugin) -> Arg {
    let argument = Arg::new(param.name()).long(flag(param)).help(help(param, plugin));
    let is_of_wave = |each: &Mover| {
        [each.wave, each.depth, each.period, each.phase, Param::Sync, Param::FreeWaves]
            .contains(&param)
    };
    let argument = match param {
        _ if Param::of_bands().any(|each| each == param) => {
            argument.help_heading("Frequency bands")
        }
        _ if Param::OF_HALL.contains(&param) || param == Param::Walls => {
            argument.help_heading("Hall")
        }
        _ if Mover::ALL.iter().any(is_of_wave) => argument.help_heading("Waves"),
        _ => argument.help_heading(format!("Parameters of {}", plugin.name())),
    };
    let argument = match param {
        Param::Design(Side::A)
        | Param::Tuning(Side::A, _)
        | Param::Own(Side::A, _)
        | Param::CustomA
        | Param::FirstNullA
        | Param::SecondNullA => argument.alias(flag(param) + "-a"),
        _ => argument,
    };
    let argument = argument.value_name("VALUE").action(ArgAction::Append);
    match param.range() {
        Range::Switch => argument.num_args(0).default_missing_value("on"),
        _ => argument.allow_hyphen_values(true),
    }
}

/// A value as it was typed after its flag.
pub fn read(param: Param, text: &str) -> Result<f64> {
    // People write sidelobes as a level below the main lobe too.
    let is_sidelobes = matches!(param, Param::Tuning(_, Setting::Sidelobes));
    let value = param.read(if is_sidelobes { text.trim_start_matches('-') } else { text });
    value.and_then(|value| param.range().check(value)).with_context(|| format!("--{}", flag(param)))
}

/// The same for any flag. One for a design or for weights sets several parameters.
pub fn read_all(param: Param, text: &str) -> Result<Vec<(Param, f64)>> {
    let values = match param {
        Param::Design(side) => design_values(side, text),
        Param::Own(side, _) if is_list(text) => weights::parse_own(text.as_bytes(), side),
        Param::Own(side, _) => weights::read_own(Path::new(text), side),
        _ => return Ok(vec![(param, read(param, text)?)]),
    };
    values.with_context(|| format!("--{}", flag(param)))
}

/// Whether `--weights` has been given numbers, and not the name of a file.
pub fn is_list(typed: &str) -> bool {
    typed.chars().all(|letter| letter.is_ascii_digit() || "+-.,; eE[]".contains(letter))
        && !Path::new(typed).is_file()
}

/// Says so if one of `asked` belongs to a band that is not there.
pub fn warn_of_unused_bands(asked: &[(Param, f64)], bands: usize) {
    let is_unused = |param: &Param| {
        let first_unused = if bands == 1 { 0 } else { bands };
        let of_bands = [Param::BAND_MORPHS, Param::BAND_ORDERS, Param::BAND_GAINS];
        Param::CROSSOVERS[bands - 1..].contains(param)
            || of_bands.iter().any(|params| params[first_unused..].contains(param))
    };
    if let Some(param) = asked.iter().map(|(param, _)| *param).find(is_unused) {
        warn(format!("--{} has no effect while --bands is {bands}", flag(param)));
    }
}

impl<const PLUGIN: usize> clap::Args for Flags<PLUGIN> {
    fn augment_args(command: Command) -> Command {
        let plugin = Plugin::ALL[PLUGIN];
        command.args(flagged(plugin).map(|param| argument(param, plugin)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const PLUGIN: usize> FromArgMatches for Flags<PLUGIN> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let typed =
            |param: Param| Some((param, matches.get_many(&param.name())?.cloned().collect()));
        Ok(Self(flagged(Plugin::ALL[PLUGIN]).filter_map(typed).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

impl<const PLUGIN: usize> Flags<PLUGIN> {
    /// Whether a direction was given for more than one source.
    pub fn has_several_directions(&self) -> bool {
        self.0.iter().any(|(param, typed)| direction(*param).is_some() && typed.len() > 1)
    }

    /// The distance and the range, where one was given for all sources.
    pub fn common_to_sources(&self) -> Result<Vec<(Field, f64)>> {
        let is_once =
            |(param, typed): &&(Param, Vec<String>)| !param.range().wraps() && typed.len() == 1;
        let common = self
            .0
            .iter()
            .filter(is_once)
            .filter_map(|(param, typed)| Some((direction(*param)?, *param, &typed[0])));
        common.map(|(field, param, text)| Ok((field, read(param, text)?))).collect()
    }

    /// The values for `plugin`, which is a Multi where `encode` has several sources.
    pub fn values(&self, plugin: Plugin) -> Result<Vec<(Param, f64)>> {
        let params = plugin.params();
        let mut values = Vec::new();
        for (param, typed) in &self.0 {
            let field = if plugin.has(Param::Azimuth) { None } else { direction(*param) };
            for (index, text) in typed.iter().enumerate() {
                if matches!(param, Param::Design(_) | Param::Own(..)) {
                    values.extend(read_all(*param, text)?);
                    continue;
                }
                let target =
                    field.map_or(*param, |field| Param::Source(index.min(255) as u8, field));
                if !params.contains(&target) {
                    bail!("--{}: {} has no {}", flag(*param), plugin.name(), target.name());
                }
                let value = read(*param, text)?;
                if direction(*param).is_some() && param.range().wraps() {
                    warn_of_list(*param, text, value);
                }
                values.push((target, value));
            }
        }
        warn_of_unused_nulls(&values);
        Ok(values)
    }
}

fn warn_of_unused_nulls(asked: &[(Param, f64)]) {
    for (custom, nulls) in Param::CUSTOMS.into_iter().zip(Param::NULLS) {
        let is_other = asked
            .iter()
            .rfind(|each| each.0 == custom)
            .is_some_and(|each| each.1 != f64::from(Custom::Nulls as u8));
        if let Some((null, _)) = asked.iter().find(|each| is_other && nulls.contains(&each.0)) {
            warn(format!("--{} acts on the design nulls only", flag(*null)));
        }
    }
}

/// `30,60` is one angle with a decimal comma, but may have been meant for two.
fn warn_of_list(param: Param, typed: &str, value: f64) {
    if let Some((first, second)) = typed.split_once(',') {
        let (flag, angle) = (flag(param), param.text(value));
        warn(format!(
            "--{flag} {typed} is read as the one angle {angle}. For two, write --{flag} {first} --{flag} {second}"
        ));
    }
}

fn direction(param: Param) -> Option<Field> {
    match param {
        Param::Azimuth => Some(Field::Azimuth),
        Param::Elevation => Some(Field::Elevation),
        Param::Distance => Some(Field::Distance),
        Param::Range => Some(Field::Range),
        Param::Source(_, field) => Some(field),
        _ => None,
    }
}
