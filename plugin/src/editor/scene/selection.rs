//! The sources that are selected, and the frame that is dragged round them.

use super::Key;
use crate::editor::theme;
use egui::{Pos2, Rect, Response, StrokeKind, Ui};

/// The one that was chosen last comes last, and leads a move.
#[derive(Default)]
pub(super) struct Selection(Vec<Key>);

pub(super) fn is_adding(ui: &Ui) -> bool {
    ui.input(|input| input.modifiers.command || input.modifiers.ctrl)
}

impl Selection {
    pub fn has(&self, key: Key) -> bool {
        self.0.contains(&key)
    }

    pub fn lead(&self) -> Option<Key> {
        self.0.last().copied()
    }

    /// Selects `key` alone. With Ctrl it joins the others, or leaves them.
    pub fn click(&mut self, ui: &Ui, key: Key) {
        if !is_adding(ui) {
            self.0.clear();
        }
        if self.0.extract_if(.., |each| *each == key).count() == 0 {
            self.0.push(key);
        }
    }

    /// A press on one of several keeps them all, so that a drag can follow.
    pub fn press(&mut self, ui: &Ui, key: Key) {
        if self.has(key) && !is_adding(ui) {
            self.0.sort_by_key(|each| *each == key);
        } else {
            self.click(ui, key);
        }
    }

    /// Follows a click or a drag that began beside all sources.
    pub fn frame(
        &mut self,
        ui: &Ui,
        response: &Response,
        sources: impl Iterator<Item = (Key, Pos2)>,
    ) {
        if (response.clicked() || response.drag_started()) && !is_adding(ui) {
            self.0.clear();
        }
        let origin = ui.input(|input| input.pointer.press_origin());
        let Some((from, to)) =
            origin.zip(response.interact_pointer_pos()).filter(|_| response.dragged())
        else {
            return;
        };
        let frame = Rect::from_two_pos(from, to);
        ui.painter().rect_stroke(frame, 0.0, theme::line(theme::TEXT), StrokeKind::Inside);
        if !is_adding(ui) {
            self.0.clear();
        }
        for (key, place) in sources {
            if frame.contains(place) && !self.has(key) {
                self.0.push(key);
            }
        }
    }
}
