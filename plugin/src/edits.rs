//! What an instance's editor does to it, and to other members of the scene. Each edit is heard at
//! once, goes to the host soon after, and joins the history.

use crate::history::{Change, History, Way};
use crate::scene::{Member, Steering};
use crate::{Edit, Instance, RoomAndHead};
use std::sync::Arc;
use zonal_core::files::osc::OscSettings;
use zonal_core::files::tags::Tag;
use zonal_core::params::Param;

/// A host's echo of a value can be this far off, as a share of the range.
const ROUNDING: f32 = 1e-5;

/// What is left to do of an undo or a redo.
#[derive(Default)]
pub(crate) struct TakenBack {
    /// The parameters that stay, since something else has set them meanwhile.
    pub overruled: Vec<Param>,
    /// It takes too long to build within a frame.
    pub room_and_head: Option<Arc<RoomAndHead>>,
}

impl Instance {
    /// One step of a gesture.
    pub(crate) fn drag(&self, member: &Arc<Member>, param: Param, value: f64) {
        let mut history = self.history.lock();
        self.steer(&mut history, member);
        let before = member.parameters.unmodulated(param);
        member.parameters.set(param, value);
        let after = member.parameters.unmodulated(param);
        if let Some(newest) = history.gesture(member, param) {
            *newest = after;
        } else {
            history.open.push(Change::Value(member.clone(), param, [before, after]));
            member.outbox.push(param, Edit::Begin);
        }
        member.outbox.push(param, Edit::Set(value));
    }

    pub(crate) fn set_tag(&self, member: &Arc<Member>, source: usize, tag: Tag) {
        let mut history = self.history.lock();
        self.steer(&mut history, member);
        let before = match tag == Tag::default() {
            true => member.tags.lock().remove(&source),
            false => member.tags.lock().insert(source, tag.clone()),
        };
        history.open.push(Change::Tag(member.clone(), source, [before.unwrap_or_default(), tag]));
        member.outbox.mark_state_changed();
        member.parameters.request_repaint();
    }

    pub(crate) fn set_osc(&self, settings: OscSettings) {
        self.note(Change::Osc([self.osc.settings(), settings.clone()]));
        self.osc.configure(settings);
        self.outbox.mark_state_changed();
    }

    pub(crate) fn set_preset_name(&self, name: String) {
        let before = std::mem::replace(&mut *self.preset_name.lock(), name.clone());
        self.note(Change::PresetName([before, name]));
        self.outbox.mark_state_changed();
    }

    /// Adds what has been changed in another way to the open step.
    pub(crate) fn note(&self, change: Change) {
        self.history.lock().open.push(change);
    }

    /// Ends the gestures, and with them the step. It needs no frame, since a hidden window may get none.
    pub(crate) fn end_gestures(&self) {
        self.end_step(None);
    }

    fn end_step(&self, cause: Option<Way>) {
        let mut history = self.history.lock();
        for change in &history.open {
            if let Change::Value(member, param, _) = change {
                member.outbox.push(*param, Edit::End);
                self.outbox.mark_news();
            }
        }
        history.close(cause);
    }

    /// Undoes or redoes one step.
    pub(crate) fn take_back(&self, way: Way) -> TakenBack {
        self.end_gestures();
        let mut step = Vec::new();
        while step.is_empty() && self.history.lock().has_step(way) {
            step = self.history.lock().take_step(way);
            step.retain(|change| !change.is_of_deleted_plugin());
        }
        let mut outcome = TakenBack::default();
        for change in step.into_iter().rev() {
            match change {
                Change::Value(member, param, [before, after]) => {
                    match is_same(param, member.parameters.unmodulated(param), after) {
                        true => self.drag(&member, param, before),
                        false => outcome.overruled.push(param),
                    }
                }
                Change::Tag(member, source, [before, _]) => self.set_tag(&member, source, before),
                Change::PresetName([before, _]) => self.set_preset_name(before),
                Change::Osc([mut before, after]) => {
                    // A tracker can recentre too.
                    if before.centre == after.centre {
                        before.centre = self.osc.settings().centre;
                    }
                    self.set_osc(before);
                }
                Change::RoomAndHead([before, after]) => {
                    self.note(Change::RoomAndHead([after, before.clone()]));
                    outcome.room_and_head = Some(before);
                }
            }
        }
        self.end_step(Some(way));
        outcome
    }

    /// The other plugin's editor may be closed, and in some hosts it then gets no time on the main
    /// thread. So this one's window delivers for it.
    fn steer(&self, history: &mut History, member: &Arc<Member>) {
        if member.number == self.member.number {
            return;
        }
        if history.steerings.iter().all(|each| each.0.number != member.number) {
            history.steerings.push(Steering::of(member));
        }
        self.outbox.mark_news();
    }

    /// Takes this editor's edits of other plugins to their hosts. It is for the main thread.
    pub fn deliver_to_others(&self) {
        let mut history = self.history.lock();
        let due = std::mem::take(&mut history.steerings);
        if !history.open.is_empty() {
            history.steerings = due.iter().map(|each| Steering::of(&each.0)).collect();
        }
        drop(history);
        for steering in due {
            steering.deliver();
        }
    }
}

fn is_same(param: Param, value: f64, other: f64) -> bool {
    let range = param.range();
    let apart = (range.position(value) - range.position(other)).abs();
    apart < ROUNDING || (range.wraps() && apart > 1.0 - ROUNDING)
}
