//! The sizes of the two views, in points, and the corner that changes them.

use super::theme;
use crate::Instance;
use egui::{CursorIcon, Id, Rect, Sense, Ui, Vec2, vec2};
use zonal_core::params::Product;

/// Width and height of the full view.
pub const DEFAULT_SIZE: [u32; 2] = [1180, 760];
pub const MIN_SIZE: [u32; 2] = [960, 640];
pub const MAX_SIZE: [u32; 2] = [4096, 2560];
/// The Panner's compact view. It is told by its width, so the saved size holds the view too.
pub const COMPACT_SIZE: [u32; 2] = [520, 420];
/// The least of either view.
pub(crate) const LEAST_SIZE: [u32; 2] = [440, 340];
const COMPACT_LIMITS: [[u32; 2]; 2] = [LEAST_SIZE, [MIN_SIZE[0] - 1, MIN_SIZE[1]]];

const CORNER: f32 = 14.0;

impl Instance {
    pub(crate) fn is_compact(&self) -> bool {
        self.plugin.product() == Product::Panner
            && self.window.lock().is_some_and(|[width, _]| width < MIN_SIZE[0])
    }

    /// The nearest size that the present view can have.
    pub(crate) fn allowed_window_size(&self, size: [u32; 2]) -> [u32; 2] {
        let [least, most] = if self.is_compact() { COMPACT_LIMITS } else { [MIN_SIZE, MAX_SIZE] };
        [0, 1].map(|axis| size[axis].clamp(least[axis], most[axis]))
    }

    /// The size that the editor should have.
    pub fn window_size(&self) -> [u32; 2] {
        let saved = *self.window.lock();
        self.allowed_window_size(saved.unwrap_or(DEFAULT_SIZE))
    }

    pub(crate) fn set_window_size(&self, size: [u32; 2]) {
        *self.window.lock() = Some(size).filter(|&size| size != DEFAULT_SIZE);
        self.parameters.request_repaint();
    }
}

/// The handle in the lower right corner. The window follows when the host has made room.
pub(super) fn corner(ui: &Ui, instance: &Instance) {
    let end = ui.max_rect().max;
    let rect = Rect::from_min_max(end - Vec2::splat(CORNER), end);
    let response = ui
        .interact(rect, Id::unique("corner"), Sense::DRAG)
        .on_hover_cursor(CursorIcon::ResizeNwSe)
        .on_hover_text("Drag to resize");
    let colour = if response.hovered() || response.dragged() { theme::TEXT } else { theme::DIM };
    for length in [4.0, 8.0, 12.0] {
        ui.painter()
            .line_segment([end - vec2(length, 1.0), end - vec2(1.0, length)], theme::line(colour));
    }
    if response.drag_delta() != Vec2::ZERO
        && let Some(pointer) = response.interact_pointer_pos()
    {
        let size = [pointer.x, pointer.y].map(|length| (length + CORNER / 2.0) as u32);
        instance.set_window_size(instance.allowed_window_size(size));
    }
}
