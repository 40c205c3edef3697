//! The sources of the plugins in this process, on a map and in a mixer.

mod map;
mod mixer;
mod names;
mod selection;
mod tagging;

pub(super) use tagging::tag_menu;

use super::controls::Controls;
use super::memo::Memo;
use super::sphere::{Handle, Projection};
use super::theme;
use crate::scene::{self, Key};
use egui::{Color32, Pos2};
use std::collections::HashMap;
use std::sync::Arc;
use zonal_core::params::{Field, Input, Param};
use zonal_core::{Basis, BusWeights, DesignSection, Direction, Pattern, at_distance};

/// Another plugin, as this editor last read it.
struct Track {
    controls: Controls,
    /// Made when an outline is first wanted.
    section: Option<DesignSection>,
    /// For each source, the lines of its outline.
    outlines: HashMap<usize, Memo<Traced, Vec<Vec<Pos2>>>>,
}

/// The axes of an outline, its angle from them, and the view.
type Traced = (Vec<Direction>, f64, Projection);

struct Source {
    key: Key,
    /// Its place in the list of tracks.
    track: usize,
    handle: Handle,
    direction: Direction,
    name: String,
    colour: Color32,
    is_silenced: bool,
}

#[derive(Default)]
pub(super) struct Scene {
    tracks: Vec<Track>,
    sources: Vec<Source>,
    /// The peak of each source after its gains. A Panner's own map leaves them unread.
    levels: Vec<f32>,
    selection: selection::Selection,
    press: map::Press,
    has_own_sources: bool,
    names: names::Names,
}

impl Scene {
    /// The default leaves out the sources of the editor's own plugin.
    pub fn with_own_sources() -> Self {
        Self { has_own_sources: true, ..Self::default() }
    }

    /// Reads the members, before anything is shown.
    pub fn refresh(&mut self, own: &Controls) {
        let mut known = std::mem::take(&mut self.tracks).into_iter().peekable();
        for member in scene::members() {
            if !self.has_own_sources && Arc::ptr_eq(&member, &own.member) {
                continue;
            }
            // Both lists rise by number.
            while known.next_if(|track| track.controls.member.number < member.number).is_some() {}
            let track = known.next_if(|track| track.controls.member.number == member.number);
            let mut track = track.unwrap_or_else(|| Track {
                controls: Controls::new(own.instance.clone(), member),
                section: None,
                outlines: HashMap::new(),
            });
            track.controls.refresh();
            self.tracks.push(track);
        }
        self.sources.clear();
        for (place, track) in self.tracks.iter().enumerate() {
            self.sources.extend(track.sources(place));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.sources.is_empty()
    }

    fn read_levels(&mut self) {
        self.levels = self.tracks.iter().flat_map(Track::levels).collect();
        for (level, source) in self.levels.iter_mut().zip(&self.sources) {
            *level *= f32::from(!source.is_silenced);
        }
    }

    fn lead(&self) -> Option<&Source> {
        self.sources.iter().find(|source| Some(source.key) == self.selection.lead())
    }
}

impl Track {
    fn is_multi(&self) -> bool {
        self.controls.has(Param::Sources)
    }

    fn count(&self) -> usize {
        if self.is_multi() { self.controls.settings.whole(Param::Sources) } else { 1 }
    }

    /// Of a Multi's source. A Panner has 0.
    fn field(&self, source: usize, field: Field) -> f64 {
        if self.is_multi() { self.controls.get(Param::Source(source as u8, field)) } else { 0.0 }
    }

    fn sources(&self, track: usize) -> impl Iterator<Item = Source> {
        let controls = &self.controls;
        let is_on = |source, field| self.field(source, field) != 0.0;
        let any_solo = (0..self.count()).any(|source| is_on(source, Field::Solo));
        (0..self.count()).map(move |source| {
            let handle = if self.is_multi() { Handle::of_source(source) } else { Handle::PANNER };
            let tag = controls.member.tag(source);
            let turn = (controls.member.number as usize + source) % theme::SOURCES.len();
            Source {
                key: (controls.member.number, source),
                track,
                handle,
                direction: handle.direction(controls),
                colour: tag.colour.map_or(theme::SOURCES[turn].1, theme::rgb),
                name: tag.name,
                is_silenced: controls.settings.is_on(Param::Mute)
                    || controls.member.silenced() >> source & 1 == 1
                    || is_on(source, Field::Mute)
                    || (any_solo && !is_on(source, Field::Solo)),
            }
        })
    }

    fn levels(&self) -> Vec<f32> {
        let settings = &self.controls.settings;
        let mut levels = self.controls.member.levels();
        if !self.is_multi() && settings.input() == Input::Stereo {
            levels[0] = levels[0].max(levels[1]);
        }
        levels.truncate(self.count());
        for (source, level) in levels.iter_mut().enumerate() {
            let decibels = settings.get(Param::Gain) + self.field(source, Field::Gain);
            let range = if self.is_multi() {
                self.field(source, Field::Range)
            } else {
                settings.get(Param::Range)
            };
            *level *= (10f64.powf(decibels / 20.0) / range) as f32;
        }
        levels
    }

    /// The axes of a source, and the angle from them at which it is 3 dB down, if it ever is.
    fn outline(&mut self, source: &Source) -> Option<(Vec<Direction>, f64)> {
        let offset = self.field(source.key.1, Field::Morph);
        if self.field(source.key.1, Field::Omni) != 0.0 {
            return None;
        }
        let axes = if self.is_multi() {
            vec![source.direction]
        } else {
            self.controls.channel_directions()
        };
        let settings = &self.controls.settings;
        let basis = self.controls.basis();
        let section = self.section.get_or_insert_with(|| DesignSection::new(settings, basis));
        section.update(settings, basis);
        let weights =
            at_distance(section.blend(settings, offset), source.handle.distance(&self.controls));
        Some((axes, half_power_degrees(&weights, basis)?))
    }
}

fn half_power_degrees(weights: &BusWeights, basis: Basis) -> Option<f64> {
    let pattern = Pattern::new(&weights[..=basis.order()], basis.dimension());
    let edge = pattern.at_cosine(1.0) * std::f64::consts::FRAC_1_SQRT_2;
    let is_outside = |degrees| pattern.at_degrees(degrees) < edge;
    let step = 4.0;
    let outside = (1..=45).map(|count| step * f64::from(count)).find(|&angle| is_outside(angle))?;
    let [before, after] = [outside - step, outside].map(|angle| pattern.at_degrees(angle));
    Some(outside - step * (edge - after) / (before - after)).filter(|angle| angle.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn outline_of_a_cardioid_is_at_65_degrees_and_an_omni_has_none() {
        let mut weights = BusWeights::default();
        weights[0] = 1.0;
        assert_eq!(half_power_degrees(&weights, Basis::Spherical(1)), None);
        weights[1] = 1.0 / 3.0;
        let exact = (2f64.sqrt() - 1.0).acos().to_degrees();
        assert!((half_power_degrees(&weights, Basis::Spherical(1)).unwrap() - exact).abs() < 0.1);
    }
}
