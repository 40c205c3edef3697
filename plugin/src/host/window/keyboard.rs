//! Whose the keys are. They are the host's, unless a text cursor shows in the editor.

use egui::{Context, Event, RawInput};
use egui_baseview::{Frame, KeyCapture};
use parking_lot::Mutex;
use std::sync::Arc;

/// The focus takes a moment to come back from the host, and may be reported as lost meanwhile.
const HANDOVER_SECONDS: f64 = 0.25;

#[derive(Default)]
struct State {
    /// Since when the editor has the keys.
    held_since: Option<f64>,
    /// Whether the window had the system's focus in the last frame, and the main thread has not heard.
    has_focus: bool,
    /// Keys that a VST3 host has offered.
    offered: Vec<Event>,
}

#[derive(Clone, Default)]
pub(in crate::host) struct Keyboard(Arc<Mutex<State>>);

impl Keyboard {
    pub fn is_held(&self) -> bool {
        self.0.lock().held_since.is_some()
    }

    /// Passes a key from the host to the next frame.
    pub fn offer(&self, events: impl IntoIterator<Item = Event>) {
        self.0.lock().offered.extend(events);
    }

    pub(super) fn clear(&self) {
        *self.0.lock() = State::default();
    }

    pub(super) fn take_focus_notice(&self) -> bool {
        std::mem::take(&mut self.0.lock().has_focus)
    }

    /// Decides after a frame. Returns whether the system's focus has to move.
    pub(super) fn review(&self, context: &Context, frame: &mut Frame) -> bool {
        let (is_held, is_new) = self.decide(context);
        frame.set_key_capture(if is_held { KeyCapture::CaptureAll } else { KeyCapture::IgnoreAll });
        let has_focus = frame.baseview_window().has_focus();
        self.0.lock().has_focus = has_focus;
        if is_held { is_new } else { has_focus }
    }

    /// Returns whether the editor has the keys, and whether that is new.
    fn decide(&self, context: &Context) -> (bool, bool) {
        let (now, is_unfocused) = context
            .input(|input| (input.time, input.events.contains(&Event::WindowFocused(false))));
        let focused = context.memory(|memory| memory.focused());
        let is_typing = context.text_edit_focused();
        let mut state = self.0.lock();
        let has_lost_focus =
            is_unfocused && state.held_since.is_some_and(|since| now - since > HANDOVER_SECONDS);
        let is_held = is_typing && !has_lost_focus;
        let is_new = is_held && state.held_since.is_none();
        state.held_since = is_held.then(|| state.held_since.unwrap_or(now));
        drop(state);
        if !is_held && let Some(id) = focused {
            context.memory_mut(|memory| memory.surrender_focus(id));
            context.request_repaint();
        }
        (is_held, is_new)
    }
}

impl egui::Plugin for Keyboard {
    fn debug_name(&self) -> &'static str {
        "Keyboard"
    }

    /// A key that is the host's must not act here too.
    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        let mut state = self.0.lock();
        input.events.append(&mut state.offered);
        if state.held_since.is_none() {
            input.events.retain(|event| {
                !matches!(
                    event,
                    Event::Key { pressed: true, .. } | Event::Text(_) | Event::WindowFocused(_)
                )
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use egui_kittest::Harness;
    use egui_kittest::kittest::Queryable;

    #[test]
    fn tab_keeps_the_keys_for_the_next_field_and_gives_them_back_on_a_button() {
        let keyboard = Keyboard::default();
        let mut harness = Harness::new_ui(|ui| {
            for name in ["first", "second"] {
                let label = ui.label(name);
                ui.text_edit_singleline(&mut String::new()).labelled_by(label.id);
            }
            let _ = ui.button("button");
            keyboard.decide(ui.ctx());
        });
        harness.get_by_label("first").focus();
        let held = [(); 3].map(|()| {
            harness.run_steps(3);
            harness.key_press(egui::Key::Tab);
            keyboard.is_held()
        });
        assert_eq!(held, [true, true, false]);
    }
}
