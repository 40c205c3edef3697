//! Makes a stream unlike itself, and keeps each sound in its direction.
//!
//! The stream is sampled at even directions. Each of those signals gets its own delay and all-passes,
//! and is encoded where it was taken. Every SN3D degree but 0 then has the power Σ m_n p_n, where
//! p_n is the power that degree n came with.
//!
//! A half turn about one horizontal axis swaps the first direction with the last, and so on. Seen
//! from that axis, a harmonic is either the same at both or has opposite signs. So the stream is
//! *folded* into those two kinds, and each of the two matrices has half as many gains.
//!
//! Spans of a few samples would leave most lanes empty. While they follow each other, the output is
//! worked out ahead for as long as the shortest delay, and the input waits.

mod lines;

pub use lines::diffuse_tail;

use super::block::{Block, LANES, SHORT_SPAN};
use super::io::{Outputs, Table};
use super::kernel::matrix::Matrix;
use super::kernel::rows::spread;
use super::{ChannelSet, Setup, VectorUnit};
use crate::{Basis, Direction, Format, MAX_CHANNELS};
use fearless_simd::{dispatch, prelude::*};
use lines::{Lines, SHORTEST, sign};

/// With 32, a cap of 90° loses its direction at order 7.
const DIRECTIONS: usize = MAX_CHANNELS;
/// Even harmonics are folded into the rows before this one, and odd ones into the others.
const HALF: usize = DIRECTIONS / 2;

/// A harmonic, as it is turned about z.
#[derive(Clone, Copy, Default)]
struct Fold {
    /// Its row once it is folded.
    place: usize,
    /// The harmonic that it is mixed with, and how much it takes of itself and of that.
    partner: usize,
    gains: [f32; 2],
}

pub(super) struct Decorrelators {
    unit: VectorUnit,
    lines: Lines,
    sphere: Vec<Direction>,
    ring: Vec<Direction>,
    folds: [Fold; MAX_CHANNELS],
    /// For each pair of directions, the second one's sign over the first one's.
    signs: [f32; HALF],
    sampling: Matrix,
    encoding: Matrix,
    /// The rows of the stream, and the folded ones. A side signal has none of those.
    pub rows: ChannelSet,
    places: ChannelSet,
    /// The folded input that waits, and from [`SHORTEST`] on the folded output that is foreseen.
    ahead: Block,
    /// How many frames of those are past.
    played: usize,
    was_short: bool,
}

impl Decorrelators {
    pub fn new(setup: Setup) -> Self {
        Self {
            unit: setup.unit,
            lines: Lines::new(setup.rate),
            sphere: Direction::spiral(DIRECTIONS),
            ring: Direction::ring(DIRECTIONS),
            folds: [Fold::default(); _],
            signs: std::array::from_fn(|pair| (sign(pair) * sign(DIRECTIONS - 1 - pair)) as f32),
            sampling: Matrix::default(),
            encoding: Matrix::default(),
            rows: ChannelSet::NONE,
            places: ChannelSet::NONE,
            ahead: Block::new(MAX_CHANNELS, SHORT_SPAN),
            played: 0,
            was_short: false,
        }
    }

    /// Starts in silence, for harmonics at the levels of `format`.
    pub fn start(&mut self, basis: Basis, format: Format) {
        self.lines.clear();
        self.played = 0;
        self.sampling.clear();
        self.encoding.clear();
        (self.rows, self.places) = (ChannelSet::first(basis.count()), ChannelSet::NONE);
        let directions = if basis.is_circular() { &self.ring } else { &self.sphere };
        let axis = directions[DIRECTIONS - 1].azimuth_degrees() / 2.0;
        let mut next_places = [0, HALF];
        for (row, fold) in self.folds.iter_mut().enumerate().take(basis.count()) {
            let n = basis.degree(row);
            // The sines have a negative m.
            let (m, partner, is_odd_in_z) = match basis.is_circular() {
                true if row % 2 == 1 => (-(n as f64), row + 1, false),
                true => (n as f64, row.saturating_sub(1), false),
                false => {
                    (row as f64 - (n * n + n) as f64, 2 * (n * n + n) - row, (row + n) % 2 == 1)
                }
            };
            let next_place = &mut next_places[usize::from(is_odd_in_z != (m < 0.0))];
            let (sine, cosine) = (m * axis).to_radians().sin_cos();
            *fold = Fold { place: *next_place, partner, gains: [cosine as f32, sine as f32] };
            self.places.insert(*next_place);
            *next_place += 1;
        }
        for (pair, direction) in directions.iter().enumerate().take(HALF) {
            let mut gains = [0.0; MAX_CHANNELS];
            basis.evaluate(
                Direction::from_degrees(
                    direction.azimuth_degrees() - axis,
                    direction.elevation_degrees(),
                ),
                &mut gains,
            );
            for (row, (gain, Fold { place, .. })) in
                gains.into_iter().zip(self.folds).enumerate().take(basis.count())
            {
                let share = basis.multiplicity(basis.degree(row)) / (DIRECTIONS as f64).sqrt();
                let signal = place / HALF * HALF + pair;
                self.sampling.set(signal, place, (share * gain / format.scale(row)) as f32);
                if row > 0 {
                    self.encoding.set(
                        place,
                        signal,
                        (sign(pair) * gain * format.scale(row)) as f32,
                    );
                }
            }
        }
    }

    /// Starts in silence, to make a side signal of the left channel: it cancels in the sum of both.
    pub fn start_as_side(&mut self) {
        self.lines.clear();
        (self.rows, self.places) = (ChannelSet::STEREO, ChannelSet::NONE);
    }

    /// In place. `spare` is working memory of the same size.
    pub fn process(&mut self, stream: &mut Block, spare: &mut Block, table: &mut Table) {
        let (unit, all, frames) = (self.unit, ChannelSet::first(DIRECTIONS), stream.frames);
        stream.sounding = self.rows;
        if self.places.is_empty() {
            return dispatch!(unit.level(), simd => self.make_side(simd, stream));
        }
        if self.played > 0 && self.played + frames > SHORTEST {
            self.catch_up(spare, table);
        }
        let was_short = std::mem::replace(&mut self.was_short, frames < LANES);
        let (count, at) = (self.rows.len(), self.played);
        if at > 0 || (was_short && self.was_short) {
            if at == 0 {
                self.foresee(spare, table);
            }
            self.played += frames;
            fold(unit, &self.folds[..count], stream, &mut self.ahead, at);
            return unfold(unit, &self.folds[..count], &self.ahead, SHORTEST + at, stream);
        }
        let folds = &self.folds[..count];
        spare.frames = frames;
        fold(unit, folds, stream, spare, 0);
        self.sampling.multiply(unit, all, self.places, spare, Outputs::of_block(stream, table));
        dispatch!(unit.level(), simd => {
            for (pair, [first, second]) in pairs(stream) {
                sum_and_difference(simd, first, 1.0, second);
                self.lines.pass(simd, pair, first, frames);
                self.lines.pass(simd, DIRECTIONS - 1 - pair, second, frames);
                sum_and_difference(simd, first, self.signs[pair], second);
            }
        });
        self.encoding.multiply(unit, self.places, all, stream, Outputs::of_block(spare, table));
        unfold(unit, folds, spare, 0, stream);
    }

    fn foresee(&mut self, signals: &mut Block, table: &mut Table) {
        (signals.frames, self.ahead.frames) = (SHORTEST, SHORTEST);
        dispatch!(self.unit.level(), simd => {
            for (pair, [first, second]) in pairs(signals) {
                self.lines.foresee(simd, pair, first);
                self.lines.foresee(simd, DIRECTIONS - 1 - pair, second);
                sum_and_difference(simd, first, self.signs[pair], second);
            }
        });
        let (all, output) =
            (ChannelSet::first(DIRECTIONS), Outputs::of_block(&mut self.ahead, table));
        self.encoding.multiply(self.unit, self.places, all, signals, output);
        for row in self.ahead.grid_mut().into_iter().flatten() {
            row.copy_within(..SHORTEST, SHORTEST);
        }
    }

    fn catch_up(&mut self, signals: &mut Block, table: &mut Table) {
        let frames = std::mem::take(&mut self.played);
        (signals.frames, self.ahead.frames) = (SHORTEST, SHORTEST);
        let (all, output) = (ChannelSet::first(DIRECTIONS), Outputs::of_block(signals, table));
        self.sampling.multiply(self.unit, all, self.places, &self.ahead, output);
        dispatch!(self.unit.level(), simd => {
            for (pair, [first, second]) in pairs(signals) {
                sum_and_difference(simd, first, 1.0, second);
                self.lines.catch_up(pair, first, frames);
                self.lines.catch_up(DIRECTIONS - 1 - pair, second, frames);
            }
        });
    }

    #[inline(always)]
    fn make_side<S: Simd>(&mut self, simd: S, stream: &mut Block) {
        let frames = stream.frames;
        let mut rows = stream.rows_mut();
        let (Some(left), Some(right)) = (rows.next(), rows.next()) else { return };
        self.lines.pass(simd, 0, left, frames);
        spread(simd, [left], [-1.0], right);
    }
}

/// Writes the stream to `folded`, from the frame `at` on.
fn fold(unit: VectorUnit, folds: &[Fold], stream: &Block, folded: &mut Block, at: usize) {
    let (Some(rows), Some(folded)) = (stream.grid(), folded.grid_mut()) else { return };
    dispatch!(unit.level(), simd => {
        for (row, &Fold { place, partner, gains }) in rows.iter().zip(folds) {
            spread(simd, [row, &rows[partner]], gains, &mut folded[place][at..][..stream.padded()]);
        }
    });
}

/// The way back.
fn unfold(unit: VectorUnit, folds: &[Fold], folded: &Block, at: usize, stream: &mut Block) {
    let padded = stream.padded();
    let (Some(folded), Some(rows)) = (folded.grid(), stream.grid_mut()) else { return };
    dispatch!(unit.level(), simd => {
        for (row, &Fold { place, partner, gains: [own, other] }) in rows.iter_mut().zip(folds) {
            let parts = [&folded[place][at..], &folded[folds[partner].place][at..]];
            spread(simd, parts, [own, -other], &mut row[..padded]);
        }
    });
}

/// The rows of each pair of directions, which first hold its even and its odd part.
#[inline(always)]
fn pairs(signals: &mut Block) -> impl Iterator<Item = (usize, [&mut [f32]; 2])> {
    let padded = signals.padded();
    let rows = signals.grid_mut().and_then(|grid| grid.split_at_mut_checked(HALF));
    let (evens, odds) = rows.unwrap_or_default();
    evens
        .iter_mut()
        .zip(odds)
        .map(move |(even, odd)| [&mut even[..padded], &mut odd[..padded]])
        .enumerate()
}

/// In place, with the `second` row times a sign.
#[inline(always)]
fn sum_and_difference<S: Simd>(simd: S, first: &mut [f32], sign: f32, second: &mut [f32]) {
    for (first, second) in
        first.chunks_exact_mut(S::f32s::LEN).zip(second.chunks_exact_mut(S::f32s::LEN))
    {
        let (kept, signed) =
            (S::f32s::from_slice(simd, first), S::f32s::from_slice(simd, second) * sign);
        (kept + signed).store_slice(first);
        (kept - signed).store_slice(second);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each direction on its own.
    fn plain_twin(basis: Basis, format: Format, rate: f64, stream: &[Vec<f32>]) -> Vec<Vec<f32>> {
        let directions =
            if basis.is_circular() { Direction::ring } else { Direction::spiral }(DIRECTIONS);
        let mut sums = vec![vec![0.0; stream[0].len()]; stream.len()];
        for (index, &direction) in directions.iter().enumerate() {
            let mut gains = [0.0; MAX_CHANNELS];
            basis.evaluate(direction, &mut gains);
            let share =
                |row| basis.multiplicity(basis.degree(row)) * gains[row] / format.scale(row) / 8.0;
            let sample =
                |at: usize| (0..stream.len()).map(|row| share(row) as f32 * stream[row][at]).sum();
            let signal: Vec<f32> = (0..stream[0].len()).map(sample).collect();
            let signal = lines::tests::plain_twin(index, rate, &signal);
            for (row, sum) in sums.iter_mut().enumerate().skip(1) {
                for (sum, sample) in sum.iter_mut().zip(&signal) {
                    *sum += (sign(index) * gains[row] * format.scale(row)) as f32 * sample;
                }
            }
        }
        sums
    }

    #[test]
    fn folded_stream_sounds_as_each_direction_does_on_its_own_in_spans_of_any_length() {
        let mut random = fastrand::Rng::with_seed(1);
        let setup = Setup::new(16e3, 64, 64).unwrap();
        for (format, order) in [
            (Format::AmbiX, 7),
            (Format::N3d, 2),
            (Format::FuMa, 3),
            (Format::CircularN2d, 31),
            (Format::CircularSn2d, 1),
        ] {
            let basis = format.basis(order);
            let mut noise = |_| (0..6 * SHORT_SPAN).map(|_| random.f32() - 0.5).collect();
            let input: Vec<Vec<f32>> = (0..basis.count()).map(&mut noise).collect();
            let (mut decorrelators, mut heard) =
                (Decorrelators::new(setup), vec![Vec::new(); input.len()]);
            let [mut stream, mut spare] = [(); 2].map(|()| Block::new(MAX_CHANNELS, SHORT_SPAN));
            decorrelators.start(basis, format);
            while heard[0].len() < input[0].len() {
                let longest = if random.usize(..6) == 0 { SHORT_SPAN } else { 12 };
                let start = heard[0].len();
                let frames = random.usize(1..=longest).min(input[0].len() - start);
                stream.frames = frames;
                for (row, input) in stream.rows_mut().zip(&input) {
                    row[..frames].copy_from_slice(&input[start..][..frames]);
                }
                decorrelators.process(&mut stream, &mut spare, &mut Table::default());
                for (row, heard) in stream.rows_mut().zip(&mut heard) {
                    heard.extend(&row[..frames]);
                }
            }
            let expected = plain_twin(basis, format, setup.rate, &input);
            assert!(zonal_measure::difference(&heard, &expected) < 1e-4, "{format:?}");
        }
    }
}
