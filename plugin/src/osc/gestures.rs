//! Values from the network as a host wants them: in gestures, and at a bounded pace.

use crate::shared::parameters::Entry;
use crate::{Edit, Instance};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::time::{Duration, Instant};
use zonal_core::params::Param;

/// A gesture ends when its parameter has had no new value for this long.
const PAUSE: Duration = Duration::from_millis(200);
/// How many of a parameter's values may be on their way round through the host.
const ECHOES: usize = 16;

struct Gesture {
    param: Param,
    last_change: Instant,
    is_told: bool,
    /// How many values the host has been told.
    count: usize,
}

#[derive(Default)]
pub(super) struct Gestures(Vec<Gesture>);

impl Gestures {
    /// The value sounds with the next block, and the host is told with the next tick.
    pub fn set(&mut self, instance: &Instance, param: Param, value: f64) {
        let before = instance.parameters.unmodulated(param);
        instance.set(param, value);
        if instance.parameters.unmodulated(param) == before {
            return;
        }
        let last_change = Instant::now();
        match self.0.iter_mut().find(|gesture| gesture.param == param) {
            Some(gesture) => *gesture = Gesture { last_change, is_told: false, ..*gesture },
            None => self.0.push(Gesture { param, last_change, is_told: false, count: 0 }),
        }
    }

    /// Fills the outbox, and says whether it had anything for it. With `ends_all` none goes on.
    pub fn tell(&mut self, instance: &Instance, echoes: &Echoes, ends_all: bool) -> bool {
        let mut has_news = false;
        self.0.retain_mut(|gesture| {
            let Some(entry) = instance.parameters.entry(gesture.param) else { return false };
            let is_over = ends_all || gesture.last_change.elapsed() > PAUSE;
            has_news |= is_over || !gesture.is_told;
            if gesture.count == 0 {
                instance.outbox.push(entry.param, Edit::Begin);
            }
            if !std::mem::replace(&mut gesture.is_told, true) {
                let value = entry.unmodulated();
                echoes.expect(entry, gesture.count, entry.param.range().position(value));
                instance.outbox.push(entry.param, Edit::Set(value));
                gesture.count += 1;
            }
            if is_over {
                instance.outbox.push(entry.param, Edit::End);
                echoes.forget(entry);
            }
            !is_over
        });
        echoes.are_expected.store(!self.0.is_empty(), Ordering::Relaxed);
        has_news
    }
}

/// A VST3 host sends each edit back some blocks later, when newer values may be sounding. Those
/// are known here, so that they do not pull a source backwards.
#[derive(Default)]
pub(super) struct Echoes {
    are_expected: AtomicBool,
    /// For each place in the list of parameters, the bits of its last positions.
    positions: OnceLock<Box<[[AtomicU32; ECHOES]]>>,
}

impl Echoes {
    const NONE: u32 = f32::NAN.to_bits();

    fn expect(&self, entry: &Entry, count: usize, position: f32) {
        let none = |_| [const { AtomicU32::new(Self::NONE) }; ECHOES];
        let positions = self.positions.get_or_init(|| (0..Param::COUNT).map(none).collect());
        positions[entry.place][count % ECHOES].store(position.to_bits(), Ordering::Relaxed);
        self.are_expected.store(true, Ordering::Relaxed);
    }

    fn of(&self, entry: &Entry) -> &[AtomicU32] {
        self.positions.get().map_or(&[], |positions| &positions[entry.place])
    }

    fn forget(&self, entry: &Entry) {
        for position in self.of(entry) {
            position.store(Self::NONE, Ordering::Relaxed);
        }
    }

    /// For any thread.
    #[inline]
    pub fn holds(&self, entry: &Entry, position: f64) -> bool {
        let is_it =
            |known: &AtomicU32| known.load(Ordering::Relaxed) == (position as f32).to_bits();
        self.are_expected.load(Ordering::Relaxed) && self.of(entry).iter().any(is_it)
    }
}
