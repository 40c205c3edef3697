//! Values from the network as a host wants them: in gestures, and at a bounded pace.

use crate::shared::outbox::{Edit, Outbox};
use crate::shared::parameters::Parameters;
use std::time::{Duration, Instant};
use zonal_core::params::Param;

/// A gesture ends when its parameter has had no new value for this long.
const PAUSE: Duration = Duration::from_millis(200);

struct Gesture {
    param: Param,
    last_change: Instant,
    /// The value that the host has yet to be told.
    untold: Option<f64>,
    has_begun: bool,
}

#[derive(Default)]
pub(super) struct Gestures(Vec<Gesture>);

impl Gestures {
    /// The value sounds with the next block, and the host is told with the next tick.
    pub fn set(&mut self, parameters: &Parameters, param: Param, value: f64) {
        let before = parameters.unmodulated(param);
        parameters.set(param, value);
        let value = parameters.unmodulated(param);
        if value == before {
            return;
        }
        let new =
            Gesture { param, last_change: Instant::now(), untold: Some(value), has_begun: false };
        match self.0.iter_mut().find(|gesture| gesture.param == param) {
            Some(gesture) => *gesture = Gesture { has_begun: gesture.has_begun, ..new },
            None => self.0.push(new),
        }
    }

    /// Fills the outbox, and says whether it had anything for it.
    pub fn tell(&mut self, outbox: &Outbox) -> bool {
        let mut has_news = false;
        for gesture in &mut self.0 {
            if !std::mem::replace(&mut gesture.has_begun, true) {
                outbox.push(gesture.param, Edit::Begin);
            }
            if let Some(value) = gesture.untold.take() {
                outbox.push(gesture.param, Edit::Set(value));
                has_news = true;
            }
        }
        for gesture in self.0.extract_if(.., |gesture| gesture.last_change.elapsed() > PAUSE) {
            outbox.push(gesture.param, Edit::End);
            has_news = true;
        }
        has_news
    }

    pub fn end_all(&mut self, outbox: &Outbox) {
        self.tell(outbox);
        for gesture in self.0.drain(..) {
            outbox.push(gesture.param, Edit::End);
        }
    }
}
