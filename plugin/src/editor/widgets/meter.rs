//! Level meters, their scale, and the notice of a clip.

use super::caption;
use crate::editor::theme;
use crate::shared::level::FLOOR;
use crate::shared::level::Level;
use egui::{Align2, Painter, Rect, lerp, pos2};

/// The room that [`scale`] needs to the left of the meters.
pub(in crate::editor) const SCALE_WIDTH: f32 = 30.0;
/// Lines at every 20 dB.
const TICKS: [f32; 2] = [0.1, 0.01];

/// How much of a meter a peak fills, from 0 to 1.
pub(in crate::editor) fn share(peak: f32) -> f32 {
    (1.0 - peak.log10() / FLOOR.log10()).clamp(0.0, 1.0)
}

/// A bar, a line at the held peak, and a cap that stays after a clip.
pub(in crate::editor) fn paint(painter: &Painter, rect: Rect, level: Level) {
    let y = |peak: f32| lerp(rect.bottom()..=rect.top(), share(peak));
    painter.rect_filled(rect, 1.0, theme::WELL);
    if level.now > 0.0 {
        let colour = if level.now > 1.0 { theme::WARNING } else { theme::LEVEL };
        painter.rect_filled(rect.with_min_y(y(level.now)), 1.0, colour);
    }
    for tick in TICKS {
        painter.hline(rect.x_range(), y(tick), theme::line(theme::GRID));
    }
    if level.held > FLOOR {
        painter.hline(rect.x_range(), y(level.held), theme::line(theme::TEXT));
    }
    if level.has_clipped() {
        painter.rect_filled(rect.with_max_y(rect.top() + 4.0), 1.0, theme::WARNING);
    }
}

/// Names the two ends of the meters in `rect`, to its left.
pub(in crate::editor) fn scale(painter: &Painter, rect: Rect) {
    for (y, text) in [(rect.top() + 3.0, "0 dB"), (rect.bottom() - 3.0, "-60")] {
        caption(painter, pos2(rect.left() - 4.0, y), Align2::RIGHT_CENTER, text);
    }
}

/// Such as `-12.0 dB`.
pub(in crate::editor) fn decibels(peak: f32) -> String {
    if peak > FLOOR { format!("{:+.1} dB", 20.0 * peak.log10()) } else { "silent".to_owned() }
}
