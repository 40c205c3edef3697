//! The buttons for undo and redo.

use super::controls::{Controls, Notice};
use super::memo::Job;
use super::widgets::{button, columns};
use crate::RoomAndHead;
use crate::history::Way;
use egui::{Button, Rect, Ui, UiBuilder};

const BUTTONS: [(Way, &str, &str); 2] = [
    (Way::Undo, "Undo", "Takes back your last edit here. The host's automation stays"),
    (Way::Redo, "Redo", "Brings back what Undo took"),
];

#[derive(Default)]
pub(super) struct Undo {
    /// Builds the room or the head that a step has brought back.
    job: Job<()>,
}

impl Undo {
    pub fn is_busy(&self) -> bool {
        self.job.is_running()
    }

    /// `must_wait` while a room that is no step yet is on its way.
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, controls: &mut Controls, must_wait: bool) {
        self.job.poll(ui.ctx());
        for ((way, name, tip), place) in BUTTONS.into_iter().zip(columns(rect, [1.0; 2])) {
            let mut ui = ui.new_child(UiBuilder::new().id_salt(name));
            if must_wait || self.is_busy() || !controls.instance.history.lock().has_step(way) {
                ui.disable();
            }
            if button(&mut ui, place, Button::new(name), tip).on_disabled_hover_text(tip).clicked()
            {
                self.take_back(way, controls);
                ui.ctx().request_repaint();
            }
        }
    }

    fn take_back(&mut self, way: Way, controls: &mut Controls) {
        let instance = controls.instance.clone();
        let outcome = instance.take_back(way);
        controls.refresh();
        if let Some(param) = outcome.overruled.first() {
            let others = if outcome.overruled.len() > 1 { ", and so do others" } else { "" };
            let text =
                format!("{} has been set from elsewhere since, and stays{others}.", param.name());
            controls.notice = Some(Notice::Done(text));
        }
        if let Some(earlier) = outcome.room_and_head {
            self.job = Job::start(move || {
                instance.change_room_or_head(|chosen| *chosen = RoomAndHead::clone(&earlier));
            });
        }
    }
}
