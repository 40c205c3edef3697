//! What the editor has changed, in steps that can be taken back.

use crate::RoomAndHead;
use crate::scene::{Member, Steering};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use zonal_core::files::osc::OscSettings;
use zonal_core::files::tags::Tag;
use zonal_core::params::Param;

const MOST_STEPS: usize = 200;

/// Each holds what was there before, and what came after. A member may be another plugin's.
pub(crate) enum Change {
    Value(Arc<Member>, Param, [f64; 2]),
    Tag(Arc<Member>, usize, [Tag; 2]),
    Osc([OscSettings; 2]),
    PresetName([String; 2]),
    RoomAndHead([Arc<RoomAndHead>; 2]),
}

impl Change {
    pub fn is_of_deleted_plugin(&self) -> bool {
        matches!(self, Self::Value(member, ..) | Self::Tag(member, ..) if member.is_deleted.load(Relaxed))
    }

    fn is_empty(&self) -> bool {
        match self {
            Self::Value(_, _, [before, after]) => before == after,
            Self::Tag(_, _, [before, after]) => before == after,
            Self::PresetName([before, after]) => before == after,
            Self::Osc([before, after]) => before == after,
            Self::RoomAndHead([before, after]) => before == after,
        }
    }
}

/// What the user has made of an offer on the status line.
pub(crate) enum Answer {
    /// With the value that it set.
    Taken(f64),
    Dismissed,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Way {
    Undo,
    Redo,
}

#[derive(Default)]
pub(crate) struct History {
    /// The step under way. Each of its values is a gesture that the host has been told has begun.
    pub open: Vec<Change>,
    /// The other plugins whose hosts have yet to hear all of a step.
    pub steerings: Vec<Steering>,
    /// What each [`Way`] would take back, the newest last.
    steps: [Vec<Vec<Change>>; 2],
}

impl History {
    /// The newest value of an open gesture.
    pub fn gesture(&mut self, member: &Member, param: Param) -> Option<&mut f64> {
        self.open.iter_mut().find_map(|change| match change {
            Change::Value(owner, own, [_, after])
                if (owner.number, *own) == (member.number, param) =>
            {
                Some(after)
            }
            _ => None,
        })
    }

    /// Ends the open step. `cause` is `None` for a new edit. An undo is itself what a redo takes back.
    pub fn close(&mut self, cause: Option<Way>) {
        let mut step = std::mem::take(&mut self.open);
        step.retain(|change| !change.is_empty());
        if step.is_empty() {
            return;
        }
        let [undos, redos] = &mut self.steps;
        if cause.is_none() {
            redos.clear();
        }
        let steps = if cause == Some(Way::Undo) { redos } else { undos };
        if steps.len() == MOST_STEPS {
            steps.remove(0);
        }
        steps.push(step);
    }

    pub fn has_step(&self, way: Way) -> bool {
        !self.steps[way as usize].is_empty()
    }

    pub fn take_step(&mut self, way: Way) -> Vec<Change> {
        self.steps[way as usize].pop().unwrap_or_default()
    }

    pub fn forget(&mut self) {
        self.steps = Default::default();
    }
}
