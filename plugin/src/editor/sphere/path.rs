//! The way that waves will take a source.

use super::{Handle, Projection};
use crate::editor::controls::Controls;
use crate::editor::theme;
use egui::Painter;
use zonal_core::params::{Mover, Param, SongTime, Wave};

/// Dots need no care where a path leaves the map at one edge, and their spacing shows the speed.
const DOTS: u8 = 96;
/// How many of its periods a wave that never repeats is drawn for.
const RANDOM_PERIODS: f64 = 3.0;

/// One whole round ahead, which fades with time, and a ring at its centre.
pub(in crate::editor) fn paint_path(
    painter: &Painter,
    view: &Projection,
    controls: &Controls,
    handle: Handle,
) {
    let round_of = |mover: &Mover| match mover.shape(&controls.settings) {
        Wave::Off => None,
        _ if mover.target == Param::Morph => None,
        Wave::Random => Some(RANDOM_PERIODS * controls.get(mover.period)),
        _ => Some(controls.get(mover.period)),
    };
    let Some(round) = Mover::ALL.iter().filter_map(round_of).reduce(f64::max) else { return };
    // The dots stand still in the song, and so on the screen, while the source passes over them.
    let spacing = round / f64::from(DOTS);
    let later = |now: f64, dot: u8| ((now / spacing).ceil() + f64::from(dot)) * spacing;
    for dot in (0..DOTS).rev() {
        let time = SongTime::new(
            later(controls.song_time.beats, dot),
            later(controls.song_time.seconds, dot),
        );
        let place = handle.place(view, |param| controls.heard_at(param, time));
        let strength = 1.0 - 0.65 * f32::from(dot) / f32::from(DOTS);
        painter.circle_filled(place, 2.0, theme::LEVEL.gamma_multiply(strength));
    }
    painter.circle_stroke(
        handle.place(view, |param| controls.centre(param)),
        5.0,
        (1.5, theme::LEVEL),
    );
}
