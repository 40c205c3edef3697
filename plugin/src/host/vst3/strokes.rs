//! Joins the values of a gesture by lines, on their way to the host.
//!
//! The editor has one value a frame. A host that records by sampling, as Ardour does every 30 ms,
//! would catch some of them twice, and play them back in steps. So each value is reached over the
//! time that the next one is likely to take.

use crate::Edit;
use std::collections::VecDeque;
use std::time::{Duration, Instant};
use zonal_core::params::Param;
use zonal_core::wrap_degrees;

/// Values further apart than this are separate moves.
const LONGEST_GAP: Duration = Duration::from_millis(200);

/// The line that a gesture is on.
struct Stroke {
    param: Param,
    from: f64,
    to: f64,
    start: Instant,
    length: Duration,
    told: f64,
}

impl Stroke {
    fn at(&self, now: Instant) -> f64 {
        let range = self.param.range();
        let left = self.length.saturating_sub(now - self.start);
        if left.is_zero() || !range.is_continuous() {
            return self.to;
        }
        let way = self.to - self.from;
        let way = if range.wraps() { wrap_degrees(way) } else { way };
        range.limit(self.to - way * left.div_duration_f64(self.length))
    }

    fn head_for(&mut self, value: f64, now: Instant) {
        let gap = now - self.start;
        self.from = self.at(now);
        self.to = value;
        self.start = now;
        if !gap.is_zero() && gap <= LONGEST_GAP {
            // A mean, as frames are uneven.
            self.length = if self.length.is_zero() { gap } else { (3 * self.length + gap) / 4 };
        }
    }
}

#[derive(Default)]
pub(super) struct Strokes {
    under_way: Vec<Stroke>,
    due: VecDeque<(Param, Edit)>,
}

impl Strokes {
    /// Takes the edits that have come since the last call, and moves every line on.
    pub fn advance(&mut self, edits: impl Iterator<Item = (Param, Edit)>, now: Instant) {
        for (param, edit) in edits {
            let place = self.under_way.iter().position(|stroke| stroke.param == param);
            match (edit, place) {
                (Edit::Set(value), Some(place)) => {
                    self.under_way[place].head_for(value, now);
                    continue;
                }
                (Edit::Set(to), None) => {
                    let length = Duration::ZERO;
                    self.under_way.push(Stroke {
                        param,
                        from: to,
                        to,
                        start: now,
                        length,
                        told: to,
                    });
                }
                (_, Some(place)) => {
                    let Stroke { to, told, .. } = self.under_way.swap_remove(place);
                    self.due.extend((to != told).then_some((param, Edit::Set(to))));
                }
                (_, None) => {}
            }
            self.due.push_back((param, edit));
        }
        for stroke in &mut self.under_way {
            let value = stroke.at(now);
            if std::mem::replace(&mut stroke.told, value) != value {
                self.due.push_back((stroke.param, Edit::Set(value)));
            }
        }
    }

    /// Ends every gesture at its last value.
    pub fn end_all(&mut self, now: Instant) {
        let ends: Vec<_> = self.under_way.iter().map(|stroke| (stroke.param, Edit::End)).collect();
        self.advance(ends.into_iter(), now);
    }

    /// The next edit for the host.
    pub fn pop(&mut self) -> Option<(Param, Edit)> {
        self.due.pop_front()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slow_frames_through_the_back_reach_the_host_at_an_even_speed_and_end_on_their_value() {
        let start = Instant::now();
        let mut strokes = Strokes::default();
        let mut told = Vec::new();
        for tick in 0..=60u32 {
            let value = Edit::Set(wrap_degrees(150.0 + f64::from(tick)));
            let edits = match tick {
                0 => vec![Edit::Begin, value],
                60 => vec![value, Edit::End],
                _ if tick % 5 == 0 => vec![value],
                _ => vec![],
            };
            let now = start + tick * Duration::from_millis(16);
            strokes.advance(edits.into_iter().map(|edit| (Param::Azimuth, edit)), now);
            told.extend(std::iter::from_fn(|| strokes.pop()).map(|(_, edit)| edit));
        }
        let [Edit::Begin, line @ .., Edit::Set(-150.0), Edit::End] = &told[..] else {
            panic!("{told:?}")
        };
        assert_eq!(line.len(), 55);
        for (edit, degrees) in line.iter().zip(150..) {
            let Edit::Set(value) = edit else { panic!("{edit:?}") };
            assert!(wrap_degrees(value - f64::from(degrees)).abs() < 1e-9, "{line:?}");
        }
    }
}
