//! Ends a drag where the button came up.

use egui::{Context, Event, RawInput};

/// A frame sees only the pointer's last place. So what it does after a release waits for the next
/// frame, or else a hand that moves on at once would take the dragged thing along.
#[derive(Default)]
pub(super) struct Release {
    waiting: Vec<Event>,
}

impl egui::Plugin for Release {
    fn debug_name(&self) -> &'static str {
        "Release"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        let events = &mut input.events;
        events.splice(..0, self.waiting.drain(..));
        let is_release =
            |event: &Event| matches!(event, Event::PointerButton { pressed: false, .. });
        let Some(release) = events.iter().position(is_release) else { return };
        let is_move = |event: &Event| matches!(event, Event::PointerMoved(_));
        if let Some(later) = events[release..].iter().position(is_move) {
            self.waiting = events.split_off(release + later);
        }
    }

    fn on_end_pass(&mut self, ui: &mut egui::Ui) {
        if !self.waiting.is_empty() {
            ui.ctx().request_repaint();
        }
    }
}
