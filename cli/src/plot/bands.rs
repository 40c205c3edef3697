//! `zonal plot bands`: the pattern over angle and frequency.

use super::canvas::{self, Area, UNIT, hairline, text};
use crate::cases::Options;
use crate::flags;
use anyhow::{Result, ensure};
use clap::{ArgMatches, Command, FromArgMatches};
use plotters::prelude::*;
use plotters::style::text_anchor::HPos;
use std::path::Path;
use zonal_core::design::Setting;
use zonal_core::files::preset::Preset;
use zonal_core::params::{BandMap, BandSplit, Param, Plugin, Settings, Side};
use zonal_core::text::trimmed;
use zonal_core::{Basis, DesignSection, Dimension};

const RATE: f64 = 48_000.0;
/// The steps of frequency and of angle.
const STEPS: [usize; 2] = [150, 120];
/// Levels are drawn in this many shades.
const SHADES: f64 = 25.0;
const SIZE: (i32, i32) = (860, 440);
/// The map's left, top, right and bottom.
const EDGES: [i32; 4] = [64, 46, 740, 384];
const POSITIVE: RGBColor = RGBColor(0, 68, 120);
const NEGATIVE: RGBColor = RGBColor(190, 80, 0);

/// The parameters of the design section that the other plots have no option for.
pub struct BandFlags(Vec<(Param, String)>);

fn flagged() -> impl Iterator<Item = Param> {
    let side_b = Setting::ALL.map(|setting| Param::Tuning(Side::B, setting));
    let blend = [Param::Design(Side::B), Param::Morph, Param::Normalise];
    Param::of_bands().chain(blend).chain(side_b).chain(Param::NULLS[1])
}

impl clap::Args for BandFlags {
    fn augment_args(command: Command) -> Command {
        let argument = |param| {
            flags::argument(param, Plugin::Shaper).help_heading("For `bands` and `loudness`")
        };
        command.args(flagged().map(argument))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for BandFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let last = |param: Param| matches.get_many::<String>(&param.name())?.next_back().cloned();
        Ok(Self(flagged().filter_map(|param| Some((param, last(param)?))).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

impl BandFlags {
    /// The first of them that was given.
    pub fn any(&self) -> Option<String> {
        self.0.first().map(|(param, _)| flags::flag(*param))
    }

    /// A Shaper's defaults, then the preset, then the flags.
    pub fn settings(&self, preset: Option<&Path>, design: &Options) -> Result<Settings> {
        ensure!(design.weights.is_empty(), "--weights: bands are made of designs");
        let preset = preset.map(Preset::read).transpose()?;
        let typed = design.as_params()?.into_iter().chain(self.0.iter().cloned());
        let mut asked = Vec::new();
        for (param, text) in typed {
            asked.extend(flags::read_all(param, &text)?);
        }
        let stored = preset.iter().flat_map(|preset| preset.values_for(Plugin::Shaper));
        let settings = Settings::new(Plugin::Shaper).with_all(stored.chain(asked.clone()));
        flags::warn_of_unused_bands(&asked, settings.bands());
        Ok(settings)
    }
}

/// `range_db` is what the shades span, if they are in decibels.
pub fn to_svg(settings: &Settings, title: Option<&str>, range_db: Option<f64>) -> Result<String> {
    let order = settings.get(Param::Order);
    let dimension = settings.dimension();
    let is_flat = dimension == Dimension::CIRCLE;
    let basis = if is_flat { Basis::Circular } else { Basis::Spherical }(order.ceil() as usize);
    let sections = DesignSection::of_each_band(settings, basis);
    let heard = |section: &DesignSection| section.with_carried(&section.weights(settings, 0.0));
    let split = BandSplit::new(settings, RATE);
    let weights: Vec<_> = sections.iter().map(heard).collect();
    let map = BandMap::new(&split, &weights, dimension, STEPS);
    let plain = format!("N = {}, D = {}", trimmed(order, 3), trimmed(dimension.get(), 3));
    canvas::to_svg(SIZE, |root| {
        let title = canvas::shorten(title.unwrap_or(&plain), SIZE.0 as usize / 8);
        text(root, &title, 17, (SIZE.0 * UNIT / 2, 16 * UNIT), HPos::Center)?;
        draw_map(root, &map, range_db)?;
        draw_axes(root, split.crossovers())?;
        draw_key(root, range_db)
    })
}

/// A point of the map, from shares of its width and height.
fn place(across: f64, down: f64) -> (i32, i32) {
    let [left, top, right, bottom] = EDGES.map(|edge| f64::from(edge * UNIT));
    let between = |from: f64, to: f64, share: f64| (from + (to - from) * share).round() as i32;
    (between(left, right, across), between(top, bottom, down))
}

/// `strength` runs from -1 to 1.
fn shade(strength: f64) -> ShapeStyle {
    let RGBColor(red, green, blue) = if strength < 0.0 { NEGATIVE } else { POSITIVE };
    let mixed = |part: u8| (255.0 + strength.abs() * (f64::from(part) - 255.0)) as u8;
    RGBColor(mixed(red), mixed(green), mixed(blue)).filled()
}

fn draw_map(area: &Area, map: &BandMap, range_db: Option<f64>) -> Result<()> {
    let strength = |gain: f64| {
        let level = range_db.map_or(gain.abs(), |range| 1.0 + 20.0 * gain.abs().log10() / range);
        ((level.max(0.0) * SHADES).round() / SHADES).copysign(gain)
    };
    for (column, gains) in map.gains.iter().enumerate() {
        let whole: Vec<f64> =
            gains.iter().rev().chain(&gains[1..]).copied().map(strength).collect();
        let edge = |step: usize, steps: usize| ((step as f64 - 0.5) / steps as f64).max(0.0);
        let mut row = 0;
        for run in whole.chunk_by(|a, b| a == b) {
            // Each reaches under its neighbours, so that no seam shows between them.
            let corner = |column, row| {
                place(edge(column, STEPS[0]).min(1.0), edge(row, 2 * STEPS[1]).min(1.0))
            };
            let corners = [corner(column, row), corner(column + 2, row + run.len() + 1)];
            area.draw(&Rectangle::new(corners, shade(run[0])))?;
            row += run.len();
        }
    }
    Ok(())
}

fn draw_axes(area: &Area, crossovers: &[f64]) -> Result<()> {
    let [lowest, highest] = BandMap::FREQUENCIES;
    let across = |frequency: f64| (frequency / lowest).log(highest / lowest);
    let label = |words: &str, (x, y): (i32, i32), by: (i32, i32), from| {
        text(area, words, 14, (x + by.0 * UNIT, y + by.1 * UNIT), from)
    };
    for frequency in [20.0, 50.0, 100.0, 200.0, 500.0, 1e3, 2e3, 5e3, 10e3, 20e3] {
        let (x, y) = place(across(frequency), 1.0);
        area.draw(&PathElement::new([(x, y), (x, y + 4 * UNIT)], hairline(BLACK)))?;
        label(&trimmed(frequency, 0), (x, y), (0, 14), HPos::Center)?;
    }
    label("Frequency (Hz)", place(0.5, 1.0), (0, 36), HPos::Center)?;
    for degrees in [-180, -90, 0, 90, 180i16] {
        let (x, y) = place(0.0, 0.5 + f64::from(degrees) / 360.0);
        area.draw(&PathElement::new([(x - 4 * UNIT, y), (x, y)], hairline(BLACK)))?;
        label(&format!("{}°", degrees.abs()), (x, y), (-8, 0), HPos::Right)?;
    }
    for &frequency in crossovers {
        let ends = [0.0, 1.0].map(|down| place(across(frequency), down));
        area.draw(&PathElement::new(ends, hairline(BLACK)))?;
        label(&trimmed(frequency, 0), ends[0], (0, -9), HPos::Center)?;
    }
    let corners = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (0.0, 0.0)];
    Ok(area.draw(&PathElement::new(corners.map(|(x, y)| place(x, y)), hairline(BLACK)))?)
}

fn draw_key(area: &Area, range_db: Option<f64>) -> Result<()> {
    for (sign, left, name) in [(1.0, 1.03, "+"), (-1.0, 1.055, "−")] {
        for step in 0..=SHADES as u8 {
            let down = f64::from(step) / (SHADES + 1.0);
            let corners = [place(left, down), place(left + 0.022, 1.0)];
            area.draw(&Rectangle::new(corners, shade(sign * (1.0 - f64::from(step) / SHADES))))?;
        }
        text(area, name, 14, place(left + 0.011, -0.03), HPos::Center)?;
    }
    for down in [0.0, 0.5, 1.0] {
        let level = |range: f64| format!("{} dB", trimmed(-range * down, 1));
        let words = range_db.map_or(trimmed(1.0 - down, 1), level);
        text(area, &words, 14, place(1.085, down), HPos::Left)?;
    }
    Ok(())
}
