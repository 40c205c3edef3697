//! Sources and beams: a direction and weights each, at rest or on the move.

mod moving;

pub(super) use moving::{Signals, Writing};

use super::block::{Block, LONG_SPAN};
use super::io::Table;
use super::kernel::crowd::SMALLEST_CROWD;
use super::kernel::encode::Constants;
use super::kernel::matrix::Column;
use super::kernel::path::Angles;
use super::time::{Clock, Gains, Line, Timing, WeightGlide};
use super::{ChannelSet, Frames, Time, VectorUnit};
use crate::{Basis, Direction, MAX_CHANNELS, MAX_DEGREES};

/// Only a circle has more than eight degrees. In bands it takes shorter spans, so that its 32 rows
/// fit into the memory of eight long ones.
const SPAN_OF_MANY_DEGREES: usize = LONG_SPAN / 4;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Voice {
    pub angles: Angles,
    pub weights: WeightGlide,
    /// The harmonics at azimuth 0, and the elevation that they are for.
    meridian: (Option<f64>, Constants),
}

impl Voice {
    pub fn target(&self) -> Direction {
        let Angles { azimuth, elevation, roll, offset } = &self.angles;
        Direction::beside(azimuth.target, elevation.target, roll.target, offset.target)
    }

    fn tilts(&self, now: Time) -> bool {
        self.angles.elevation.timing.is_moving(now) || self.angles.is_offset(now)
    }

    fn turns(&self, now: Time) -> bool {
        let Angles { azimuth, elevation, roll, offset } = &self.angles;
        let timings = [&azimuth.timing, &elevation.timing, &roll.timing, &offset.timing];
        Timing::first_to_settle(timings, now) != Time::NEVER
    }

    /// The next sample at which one of the glides ends.
    #[inline(always)]
    fn settles_after(&self, now: Time) -> Time {
        let Angles { azimuth, elevation, roll, offset } = &self.angles;
        let timings = [
            &azimuth.timing,
            &elevation.timing,
            &roll.timing,
            &offset.timing,
            &self.weights.timing,
        ];
        Timing::first_to_settle(timings, now)
    }
}

impl AsMut<WeightGlide> for Voice {
    fn as_mut(&mut self) -> &mut WeightGlide {
        &mut self.weights
    }
}

/// The voices of one processor, and the harmonics that they are written in.
pub(super) struct Voices {
    pub all: Vec<Voice>,
    /// Each voice with a glide under way.
    pub moving: ChannelSet,
    /// In bands: each voice that counts as at rest, since no more than its weights can be moving.
    pub placed: ChannelSet,
    /// Each voice whose weights are not zero.
    pub audible: ChannelSet,
    pub basis: Basis,
    unit: VectorUnit,
    /// The format's level for each harmonic.
    scales: [f64; MAX_CHANNELS],
    /// The leading coefficients of the harmonics, times `scales`.
    leading: Constants,
    /// Voices that have changed since they were last looked at, and the next end of a glide.
    pub changed: ChannelSet,
    next_settling: Time,
    /// Each voice with an angle that needs another piece.
    unfinished: ChannelSet,
    /// One for each voice that is encoded at once.
    paths: Vec<Block>,
    /// The same, for a banded signal: a row for each degree.
    degrees: [Block; 2],
    /// The same, for a voice that only morphs: its angles, and its harmonics there.
    places: Vec<(Option<[f64; 4]>, Column)>,
    span: usize,
    /// For a throng, or a crowd that tilts.
    sums: Option<Box<(Block, Table)>>,
    /// Stands in for every voice's weights while the bands apply their own.
    unweighted: Option<WeightGlide>,
}

impl Voices {
    pub fn new(count: usize, span: usize, unit: VectorUnit) -> Self {
        let voice = Voice {
            angles: Angles::default(),
            weights: WeightGlide::default(),
            meridian: (None, [0.0; 64]),
        };
        Self {
            all: vec![voice; count],
            moving: ChannelSet::NONE,
            placed: ChannelSet::NONE,
            audible: ChannelSet::NONE,
            basis: Basis::Spherical(0),
            unit,
            scales: [1.0; MAX_CHANNELS],
            leading: [0.0; 64],
            changed: ChannelSet::NONE,
            next_settling: Time::LONG_AGO,
            unfinished: ChannelSet::NONE,
            paths: (0..count.min(2)).map(|_| Block::new(3, span)).collect(),
            degrees: [0, 1].map(|_| Block::new(MAX_DEGREES, span.min(SPAN_OF_MANY_DEGREES))),
            places: vec![(None, [0.0; _]); 2],
            span,
            sums: (count >= SMALLEST_CROWD)
                .then(|| Box::new((Block::new(MAX_CHANNELS, span), Table::default()))),
            unweighted: None,
        }
    }

    /// Leaves the weights to the bands, or takes them back. It comes before [`Self::settle`].
    #[inline]
    pub fn set_banded(&mut self, is_banded: bool) {
        if is_banded != self.is_banded() {
            self.unweighted = is_banded.then(|| WeightGlide::still([1.0; MAX_DEGREES]));
            (self.changed, self.placed) = (ChannelSet::first(self.all.len()), ChannelSet::NONE);
        }
    }

    #[inline]
    pub fn is_banded(&self) -> bool {
        self.unweighted.is_some()
    }

    /// The latest end of a span that starts `now`.
    #[inline]
    pub fn longest_span(&self, now: Time) -> Time {
        match self.is_banded() && self.basis.order() >= 8 {
            true => now + Frames::of(SPAN_OF_MANY_DEGREES),
            false => Time::NEVER,
        }
    }

    #[inline]
    fn weights(&self, index: usize) -> &WeightGlide {
        self.unweighted.as_ref().unwrap_or(&self.all[index].weights)
    }

    pub fn set_basis(&mut self, basis: Basis, scale: impl Fn(usize) -> f64) {
        (self.basis, self.placed) = (basis, ChannelSet::NONE);
        let span = if basis.order() < 8 { self.span } else { self.span.min(SPAN_OF_MANY_DEGREES) };
        for block in &mut self.degrees {
            block.lay_out_for(span);
        }
        self.scales = std::array::from_fn(scale);
        for voice in self.all.iter_mut() {
            voice.meridian.0 = None;
        }
        for place in &mut self.places {
            place.0 = None;
        }
        let mut leading = [1.0; MAX_CHANNELS];
        if !basis.is_circular() {
            // On the horizon a sectoral harmonic is its coefficient. The recurrence gives the others.
            basis.evaluate(Direction::from_degrees(0.0, 0.0), &mut leading);
            for (m, n) in
                (0..basis.order()).flat_map(|m| (m + 1..=basis.order()).map(move |n| (m, n)))
            {
                let growth = (2 * n - 1) as f64 / ((n * n - m * m) as f64).sqrt();
                leading[n * n + n + m] = leading[n * n - n + m] * growth;
            }
        }
        self.leading = self.constants(&leading);
    }

    /// Picks the cosine harmonics out of `gains`, scales them, and lays them out for the kernel.
    fn constants(&self, gains: &[f64; MAX_CHANNELS]) -> Constants {
        std::array::from_fn(|place| {
            let m = place / 8;
            let n = place % 8;
            let index = if self.basis.is_circular() { 2 * place } else { n * n + n + m };
            if index < self.basis.count() {
                (gains[index] * self.scales[index]) as f32
            } else {
                0.0
            }
        })
    }

    /// Has the voices in `mask`, and those that are due, follow their `lines` of azimuth, elevation,
    /// and maybe roll and offset. Returns the sample at which the next one is due.
    #[inline]
    pub fn steer<const N: usize>(
        &mut self,
        mask: ChannelSet,
        clock: Clock,
        lines: impl Fn(usize) -> [Line; N],
    ) -> Time {
        let mut next_knot = Time::NEVER;
        for index in ((mask | self.unfinished) & ChannelSet::first(self.all.len())).iter() {
            let angles = &mut self.all[index].angles;
            if (mask.contains(index) || angles.knot() <= clock.now)
                && angles.follow(lines(index), clock)
            {
                self.changed.insert(index);
                self.placed.remove(index);
            }
            let knot = angles.knot();
            self.unfinished.remove(index);
            self.unfinished.insert_if(index, knot != Time::NEVER);
            next_knot = next_knot.min(knot);
        }
        next_knot
    }

    /// Returns the voices that have come to rest, and the next sample at which a glide ends.
    pub fn settle(&mut self, now: Time) -> (ChannelSet, Time) {
        let mut rested = ChannelSet::NONE;
        if !self.changed.is_empty() || now >= self.next_settling {
            self.moving |= std::mem::take(&mut self.changed);
            self.next_settling = Time::NEVER;
            for index in self.moving.iter() {
                let voice = &self.all[index];
                let settles = voice.settles_after(now);
                self.next_settling = self.next_settling.min(settles);
                rested.insert_if(index, settles == Time::NEVER);
                self.audible.remove(index);
                self.audible.insert_if(index, voice.weights.is_audible(now));
            }
            self.moving = self.moving - rested;
            if self.is_banded() {
                for index in ((self.moving & self.audible) - self.placed).iter() {
                    rested.insert_if(index, !self.all[index].turns(now));
                }
                self.placed |= rested & self.audible;
            }
        }
        (rested, self.next_settling)
    }

    /// The gain of each harmonic for a voice at rest.
    pub fn still_gains(&self, index: usize) -> Column {
        self.gains_with(index, &self.weights(index).target)
    }

    fn gains_with(&self, index: usize, weights: &Gains) -> Column {
        let mut gains = [0.0; MAX_CHANNELS];
        self.basis.evaluate(self.all[index].target(), &mut gains);
        let weight = |index| f64::from(weights[self.basis.degree(index).min(self.basis.order())]);
        std::array::from_fn(|index| (gains[index] * self.scales[index] * weight(index)) as f32)
    }
}
