//! The frequency bands of the design section, for every stage that applies weights.
//!
//! A stage has its input split here, and then asks for the sum of the bands with the weights of a
//! source and a degree. With one band none of this runs.

mod crossovers;

use super::block::Block;
use super::kernel::mix::{Sum, mix};
use super::kernel::rows::{add_faded, fade};
use super::kernel::split::{ColumnGlide, Splitter, ring_time, warped};
use super::stage::Update;
use super::time::{Changes, Clock, Scope, Timing, WeightGlide};
use super::weigher::{Request, Weigher};
use super::{Setup, VectorUnit};
use crate::Basis;
use crate::dsp::{ChannelSet, Frames, Time};
use crate::params::{MAX_BANDS, Param};
use crossovers::Crossovers;

/// The place of the signal that is not split, after the bands.
const WHOLE: usize = MAX_BANDS;

/// For how many samples the bands can ring at a rate in Hz, wherever their crossovers go.
pub fn longest_band_tail(rate: f64) -> usize {
    let (lowest, highest) = Param::Crossover1.range().ends();
    (MAX_BANDS - 1) * ring_time(warped(lowest, rate)).max(ring_time(warped(highest, rate)))
}

/// The sizes that a stage needs.
#[derive(Clone, Copy)]
pub(super) struct Capacity {
    pub sources: usize,
    pub rows: usize,
    pub span: usize,
}

/// A change in the number of bands. Each number has its own phase, so their outputs crossfade.
#[derive(Default)]
struct Crossfade {
    /// For one to four bands, the level at the start.
    from: [f32; MAX_BANDS],
    timing: Timing,
}

pub(super) struct Bands {
    unit: VectorUnit,
    count: usize,
    crossfade: Crossfade,
    /// In samples, for the crossovers as they stand.
    tail: usize,
    /// The most bands that are heard, as of the last update.
    steered: usize,
    crossovers: Crossovers,
    weighers: Vec<Weigher>,
    /// For each band and then the [`WHOLE`]: a glide for each source, and the signal. In a crossfade
    /// the signals from `WHOLE` on are first the working memory for fewer bands.
    weights: Vec<Vec<WeightGlide>>,
    signals: Vec<Block>,
    /// The first source's weights for each row of a stream, once they have been asked for.
    columns: Vec<ColumnGlide>,
    has_columns: bool,
    /// For two, three and four bands.
    splitters: Vec<Splitter>,
}

impl Bands {
    pub fn new(setup: Setup, basis: Basis, capacity: Capacity) -> Self {
        let Capacity { sources, rows, span } = capacity;
        let weigher = |band| Weigher::of_scope(Scope::Band(band), basis, sources);
        Self {
            unit: setup.unit,
            count: 1,
            crossfade: Crossfade::default(),
            tail: 0,
            steered: 1,
            crossovers: Crossovers::new(setup.rate, span),
            weighers: (0..MAX_BANDS).map(weigher).collect(),
            weights: vec![vec![WeightGlide::default(); sources]; MAX_BANDS + 1],
            signals: (0..2 * MAX_BANDS - 1).map(|_| Block::new(rows, span)).collect(),
            columns: vec![ColumnGlide::silent(); MAX_BANDS],
            has_columns: false,
            splitters: (1..MAX_BANDS).map(|_| Splitter::default()).collect(),
        }
    }

    /// The sample at which a crossfade ends, if one is under way.
    #[inline]
    pub fn settles_after(&self, now: Time) -> Option<Time> {
        self.crossfade.timing.settles_after(now)
    }

    /// Whether the stage has to take its weights from here.
    #[inline]
    pub fn is_active(&self, now: Time) -> bool {
        self.count > 1 || self.settles_after(now).is_some()
    }

    fn is_heard(&self, count: usize, now: Time) -> bool {
        count == self.count
            || (self.crossfade.from[count - 1] != 0.0 && self.settles_after(now).is_some())
    }

    /// The level of one number of bands, at the start and the end of the crossfade.
    fn levels(&self, count: usize) -> [f32; 2] {
        [self.crossfade.from[count - 1], (count == self.count).into()]
    }

    fn change_count(&mut self, count: usize, clock: Clock) {
        if count > 1 && (clock.jumps || !self.is_heard(count, clock.now)) {
            self.splitters[count - 2] = Splitter::default();
        }
        let progress = self.crossfade.timing.progress(clock.start) as f32;
        let heard = std::array::from_fn(|place| {
            let [from, to] = self.levels(place + 1);
            to + (1.0 - progress) * (from - to)
        });
        self.crossfade = match clock.jumps {
            true => Crossfade::default(),
            false => Crossfade {
                from: heard,
                timing: Timing::new(clock.start, clock.fade.max(Frames::ONE)),
            },
        };
        self.count = count;
    }

    /// Plays `count` bands, and returns the sample at which it is due again. `whole` has the stage's
    /// own glides, and `answer` is as for [`Weigher::steer`].
    #[inline]
    pub fn update<'a>(
        &mut self,
        count: usize,
        update: &mut Update,
        whole: impl Iterator<Item = &'a WeightGlide>,
        answer: &mut dyn FnMut(&mut Request),
    ) -> Time {
        let clock = update.clock;
        if !self.is_active(clock.now) {
            self.steered = 1;
        }
        if clock.jumps || count != self.count {
            self.change_count(count, clock);
        }
        if !self.is_active(clock.now) {
            self.tail = 0;
            return Time::NEVER;
        }
        if self.is_heard(1, clock.now) {
            for (copy, glide) in self.weights[WHOLE].iter_mut().zip(whole) {
                copy.clone_from(glide);
            }
        }
        self.steer(update, answer)
    }

    fn steer(&mut self, update: &mut Update, answer: &mut dyn FnMut(&mut Request)) -> Time {
        let Update { changes, clock, .. } = *update;
        let most = (1..=MAX_BANDS).rfind(|&count| self.is_heard(count, clock.now)).unwrap_or(1);
        let before = std::mem::replace(&mut self.steered, most);
        // What has not been heard starts at its values.
        let timing_of = |is_new| match is_new {
            true => (Changes::ALL, Clock { jumps: true, ..clock }),
            false => (changes, clock),
        };
        let (changes, clock) = timing_of(before == 1);
        let mut of_crossovers = update.with(changes, clock);
        if self.crossovers.weigher.has_work(&of_crossovers) || most != before {
            self.crossovers.steer(&mut of_crossovers);
            self.tail = self.crossovers.tail(self.count);
        }
        let mut next_knot = self.crossovers.weigher.next_knot();
        for (band, weigher) in self.weighers.iter_mut().enumerate().take(most) {
            let (changes, clock) = timing_of(before == 1 || band >= before);
            let mut update = update.with(changes, clock);
            if weigher.has_work(&update) {
                weigher.steer(&mut self.weights[band], &mut update, answer);
                self.has_columns = false;
            }
            next_knot = next_knot.min(weigher.next_knot());
        }
        next_knot
    }

    #[inline]
    pub fn tail(&self) -> usize {
        self.tail
    }

    /// Splits a span, and returns each row that sounds or still rings.
    pub fn split(&mut self, now: Time, input: &mut Block) -> ChannelSet {
        if self.settles_after(now).is_some() {
            return self.split_and_crossfade(now, input);
        }
        let coefficients = self.crossovers.coefficients(self.count, now, input.frames);
        let bands = &mut self.signals[..self.count];
        self.splitters[self.count - 2].split(self.unit, coefficients, input, bands);
        bands[0].sounding
    }

    fn split_and_crossfade(&mut self, now: Time, input: &mut Block) -> ChannelSet {
        let (unit, timing, frames) = (self.unit, self.crossfade.timing, input.frames);
        let clear = |signal: &mut Block, kept: ChannelSet| {
            signal.frames = frames;
            let others = signal.rows_mut().enumerate().filter(|&(row, _)| !kept.contains(row));
            others.for_each(|(_, row)| row.fill(0.0));
        };
        let mut sounding = input.sounding;
        self.signals[..MAX_BANDS].iter_mut().for_each(|signal| clear(signal, ChannelSet::NONE));
        for count in (2..=MAX_BANDS).rev() {
            if !self.is_heard(count, now) {
                continue;
            }
            let levels = self.levels(count);
            let coefficients = self.crossovers.coefficients(count, now, frames);
            let (sums, spares) = self.signals.split_at_mut(WHOLE);
            let bands = if count == MAX_BANDS { &mut *sums } else { &mut spares[..count] };
            self.splitters[count - 2].split(unit, coefficients, input, bands);
            let rows = bands[0].sounding;
            sounding |= rows;
            for (band, sum) in sums.iter_mut().enumerate().take(count) {
                if count == MAX_BANDS {
                    clear(sum, rows);
                    fade(unit, levels, &timing, now, rows, sum);
                } else {
                    add_faded(unit, levels, &timing, now, &spares[band], sum);
                }
            }
        }
        clear(&mut self.signals[WHOLE], ChannelSet::NONE);
        add_faded(unit, self.levels(1), &timing, now, input, &mut self.signals[WHOLE]);
        sounding
    }

    /// Those of the last split.
    pub fn frames(&self) -> usize {
        self.signals[0].frames
    }

    fn heard_signals(&self, now: Time) -> &[Block] {
        &self.signals[..if self.settles_after(now).is_some() { WHOLE + 1 } else { self.count }]
    }

    /// Whether all weights of a source are zero, and stay so.
    pub fn is_silent(&self, now: Time, source: usize) -> bool {
        let is_zero = |glide: &WeightGlide| now >= glide.timing.end() && glide.target == [0.0; _];
        self.weights[..self.heard_signals(now).len()].iter().all(|band| is_zero(&band[source]))
    }

    /// One source of the last split in each band, with that band's weights.
    pub fn parts(&self, now: Time, source: usize) -> impl Iterator<Item = (&[f32], &WeightGlide)> {
        let bands = self.heard_signals(now).iter().zip(&self.weights);
        bands.map(move |(signal, weights)| (signal.row(source), &weights[source]))
    }

    /// Writes rows of `output` from the last split.
    pub fn mix(&self, now: Time, sums: &mut dyn Iterator<Item = Sum>, output: &mut Block) {
        let signals = self.heard_signals(now);
        output.frames = signals[0].frames;
        mix(self.unit, signals, &self.weights, now, sums, output);
    }

    /// Gives a stream the weights of the first source, in place.
    pub fn weigh(&mut self, now: Time, basis: Basis, stream: &mut Block) {
        if self.settles_after(now).is_some() {
            let rows = self.split(now, stream);
            return self.mix_stream(now, 0, basis, rows, stream);
        }
        if !std::mem::replace(&mut self.has_columns, true) {
            for (column, glides) in self.columns.iter_mut().zip(&self.weights) {
                column.spread(&glides[0], basis);
            }
        }
        let coefficients = self.crossovers.coefficients(self.count, now, stream.frames);
        let weights = (&self.columns[..self.count], now);
        self.splitters[self.count - 2].split_and_sum(self.unit, coefficients, stream, weights);
    }

    /// Writes the harmonics in `rows`, with the weights of one source or beam.
    pub fn mix_stream(
        &self,
        now: Time,
        source: usize,
        basis: Basis,
        rows: ChannelSet,
        output: &mut Block,
    ) {
        let sum = |row| {
            let degree = basis.degree(row);
            Sum { source, degrees: degree..degree + 1, from: row, to: row }
        };
        self.mix(now, &mut rows.iter().map(sum), output);
        output.sounding = rows;
    }
}
