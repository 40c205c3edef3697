//! Changing the window's size. The host is always asked first, and the window follows.
//!
//! A window that changed first and told the host afterwards would, on X11, echo each of the host's
//! late answers back as a new request, without end.

use crate::editor::{MAX_SIZE, MIN_SIZE};
use egui::{CursorIcon, Id, Rect, Sense, Ui, Vec2};
use nice_plug::editor::HostCallbacks;
use nice_plug::editor::dpi::{LogicalSize, Size};
use nice_plug_egui::baseview;
use std::cell::RefCell;
use std::error::Error;
use std::rc::Rc;

const CORNER: f32 = 14.0;

/// The nearest size that the editor can have.
pub(super) fn allowed(points: [u32; 2]) -> LogicalSize<f32> {
    let [width, height] = [0, 1].map(|axis| points[axis].clamp(MIN_SIZE[axis], MAX_SIZE[axis]));
    LogicalSize::new(width as f32, height as f32)
}

/// Draws the handle in the corner, and returns the size that it is being dragged to.
pub(super) fn corner(ui: &Ui) -> Option<[u32; 2]> {
    let end = ui.ctx().content_rect().max;
    let rect = Rect::from_min_max(end - Vec2::splat(CORNER), end);
    let response = ui.interact(rect, Id::unique("corner"), Sense::DRAG);
    nice_plug_egui::resizable_window::paint_resize_corner(ui, &response);
    let response = response.on_hover_cursor(CursorIcon::ResizeNwSe);
    let pointer =
        response.interact_pointer_pos().filter(|_| response.drag_delta() != Vec2::ZERO)?;
    Some([pointer.x, pointer.y].map(|length| (length + CORNER / 2.0) as u32))
}

/// The host's side of a resize, for the main thread.
#[derive(Clone)]
pub(super) struct Resizer(Rc<RefCell<Box<dyn HostCallbacks>>>);

impl Resizer {
    pub fn new(host: Box<dyn HostCallbacks>) -> Self {
        Self(Rc::new(RefCell::new(host)))
    }

    pub fn ask(&self, window: &baseview::Window, points: LogicalSize<f32>, scale: f64) {
        let ask = |mut host: std::cell::RefMut<Box<dyn HostCallbacks>>| {
            host.request_resize(points.into(), scale).is_ok()
        };
        // A CLAP host that agrees need not set the size itself.
        if self.0.try_borrow_mut().is_ok_and(ask) {
            window.resize(points.to_physical::<u32>(scale)).ok();
        }
    }
}

/// What the window itself asks for.
impl HostCallbacks for Resizer {
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        // Elsewhere this comes from a move to another screen, and not from an echo.
        match self.0.try_borrow_mut() {
            Ok(mut host) if !super::IS_X11 => host.request_resize(size, scale),
            _ => Ok(()),
        }
    }

    fn destroyed(&mut self) {
        if let Ok(mut host) = self.0.try_borrow_mut() {
            host.destroyed();
        }
    }
}
