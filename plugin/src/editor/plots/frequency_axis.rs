//! The axis of frequency that plots share.

use crate::editor::theme;
use crate::editor::widgets::caption;
use egui::{Align2, Painter, Rect, lerp, pos2};
use zonal_core::params::BandMap;

#[rustfmt::skip]
const TICKS: [(f64, &str); 9] = [
    (50.0, "50"), (100.0, "100"), (200.0, "200"), (500.0, "500"), (1e3, "1k"), (2e3, "2k"),
    (5e3, "5k"), (10e3, "10k"), (20.0, "20 Hz"),
];

/// Where a frequency in Hz lies on a plot.
pub(in crate::editor) fn x_of(plot: Rect, frequency: f64) -> f32 {
    let [lowest, highest] = BandMap::FREQUENCIES;
    lerp(plot.x_range(), (frequency / lowest).log(highest / lowest) as f32)
}

pub(in crate::editor) fn frequency_at(plot: Rect, x: f32) -> f64 {
    let [lowest, highest] = BandMap::FREQUENCIES;
    lowest * (highest / lowest).powf(f64::from((x - plot.left()) / plot.width()))
}

/// The lines, with their `numbers` below. A narrow plot has room for the decades alone.
pub(in crate::editor) fn paint(painter: &Painter, plot: Rect, numbers: Rect) {
    for (frequency, text) in TICKS {
        let x = x_of(plot, frequency);
        painter.vline(x, plot.y_range(), theme::line(theme::GRID));
        if plot.width() > 330.0 || text.starts_with('1') {
            caption(painter, pos2(x, numbers.center().y), Align2::CENTER_CENTER, text);
        }
    }
}
