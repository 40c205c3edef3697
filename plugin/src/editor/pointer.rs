//! Has a drag begin and end where the button did, however slowly frames come.

use egui::{Context, Event, RawInput};

/// A frame sees only the pointer's last place. So it gets either moves or buttons, and the rest
/// waits. Else a press misses what it hit, a last move is lost, or a later one still drags.
#[derive(Default)]
pub(super) struct InTurn {
    waiting: Vec<Event>,
}

impl egui::Plugin for InTurn {
    fn debug_name(&self) -> &'static str {
        "InTurn"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        let events = &mut input.events;
        events.splice(..0, self.waiting.drain(..));
        let is_move = |event: &Event| match event {
            Event::PointerMoved(_) => Some(true),
            Event::PointerButton { .. } => Some(false),
            _ => None,
        };
        let Some(first) = events.iter().find_map(is_move) else { return };
        if let Some(other) = events.iter().position(|event| is_move(event) == Some(!first)) {
            self.waiting = events.split_off(other);
        }
    }

    fn on_end_pass(&mut self, ui: &mut egui::Ui) {
        if !self.waiting.is_empty() {
            ui.ctx().request_repaint();
        }
    }
}
