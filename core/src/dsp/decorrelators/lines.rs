//! A delay and three of Schroeder's all-passes for each direction. They smear a sound in time and
//! keep its spectrum.

use crate::MAX_CHANNELS;
use crate::dsp::block::{LANES, SHORT_SPAN};
use crate::random::drawn;
use fearless_simd::prelude::*;

/// The shortest and the longest, in seconds. Longer ones are heard as echoes on drums.
const DELAYS: [f64; 2] = [0.75e-3, 7e-3];
const LOOPS: [f64; 2] = [0.75e-3, 5.5e-3];
/// In samples. A loop that is shorter than a vector could not be worked out a vector at a time.
pub(super) const SHORTEST: usize = 2 * LANES;
/// An all-pass is (z^-L - g) / (1 - g z^-L), with this g.
const LOOP_GAIN: f32 = 0.5;
/// Where the lengths are drawn from. Of 200 sets, this one is the most even at the ears.
/// Projects depend on it.
const DRAW: usize = 184;
/// After this many rounds of the longest loop, the sound has fallen by 120 dB.
const ROUNDS_OF_A_TAIL: f64 = 22.0;

/// For how many samples `Diffuse` can ring at a rate in Hz.
pub fn diffuse_tail(rate: f64) -> usize {
    let longest_loop = (LOOPS[1] * rate).max(SHORTEST as f64);
    (ROUNDS_OF_A_TAIL * longest_loop).ceil() as usize
}

fn draw(direction: usize, part: usize) -> f64 {
    drawn(((DRAW * MAX_CHANNELS + direction) * 5 + part) as i64)
}

/// Every all-pass has the gain 1 at 0 Hz, so signs keep the bass apart.
pub(super) fn sign(direction: usize) -> f64 {
    draw(direction, 4).signum()
}

/// The delay, and then the loops.
fn lengths(direction: usize, rate: f64) -> [usize; 4] {
    std::array::from_fn(|part| {
        let [shortest, longest] = if part == 0 { DELAYS } else { LOOPS };
        let seconds = shortest + (longest - shortest) * (draw(direction, part) + 1.0) / 2.0;
        ((seconds * rate).round() as usize).max(SHORTEST)
    })
}

/// The four lines of one direction.
struct Window {
    start: usize,
    /// From the start: where each line is read, and where it is written.
    places: [[usize; 2]; 4],
}

/// All windows slide along one stretch of memory, each into the room that another leaves. One that
/// passes the end is moved to the front, so no line ever has to be split.
pub(super) struct Lines {
    windows: Vec<Window>,
    memory: Vec<f32>,
    front: usize,
    length: usize,
}

impl Lines {
    pub fn new(rate: f64) -> Self {
        let (mut length, mut widest) = (0, 0);
        let window = |direction| {
            let mut head = 0;
            let places = lengths(direction, rate).map(|line| {
                // The room before each line takes what the one before writes past its head.
                head = (head + SHORTEST + line).next_multiple_of(LANES);
                [head - line, head]
            });
            widest = widest.max(head + SHORT_SPAN);
            length += head + SHORT_SPAN;
            Window { start: length - head - SHORT_SPAN, places }
        };
        let windows = (0..MAX_CHANNELS).map(window).collect();
        let memory = vec![0.0; LANES + length + SHORT_SPAN + widest];
        let front = memory.as_ptr().align_offset(LANES * size_of::<f32>()).min(LANES);
        Self { windows, memory, front, length }
    }

    pub fn clear(&mut self) {
        self.memory.fill(0.0);
    }

    /// In place, on the first `frames` of a padded row.
    #[inline(always)]
    pub fn pass<S: Simd>(&mut self, simd: S, direction: usize, row: &mut [f32], frames: usize) {
        self.filter(simd, direction, &mut row[..frames.next_multiple_of(S::f32s::LEN)]);
        self.slide(direction, frames);
    }

    /// Writes the next outputs, which the delay has made independent of the next inputs.
    #[inline(always)]
    pub fn foresee<S: Simd>(&mut self, simd: S, direction: usize, row: &mut [f32]) {
        self.filter(simd, direction, &mut row[..SHORTEST]);
    }

    /// Takes the inputs of the first `frames` that were foreseen.
    #[inline(always)]
    pub fn catch_up(&mut self, direction: usize, row: &[f32], frames: usize) {
        let Window { start, places: [[_, head], ..] } = self.windows[direction];
        self.memory[self.front + start + head..][..SHORTEST].copy_from_slice(&row[..SHORTEST]);
        self.slide(direction, frames);
    }

    #[inline(always)]
    fn filter<S: Simd>(&mut self, simd: S, direction: usize, row: &mut [f32]) {
        let Window { start, places } = self.windows[direction];
        let window = &mut self.memory[self.front + start..];
        let parts = row.chunks_exact_mut(S::f32s::LEN);
        for (part, at) in parts.zip((0..SHORT_SPAN).step_by(S::f32s::LEN)) {
            let (window, mut sound) = (&mut window[at..], S::f32s::from_slice(simd, part));
            for (line, [tail, head]) in places.into_iter().enumerate() {
                let delayed = S::f32s::from_slice(simd, &window[tail..tail + S::f32s::LEN]);
                let fed = if line == 0 { sound } else { delayed.mul_add(LOOP_GAIN, sound) };
                fed.store_slice(&mut window[head..head + S::f32s::LEN]);
                sound = if line == 0 { delayed } else { fed.mul_add(-LOOP_GAIN, delayed) };
            }
            sound.store_slice(part);
        }
    }

    #[inline(always)]
    fn slide(&mut self, direction: usize, frames: usize) {
        let Window { start, places: [.., [_, end]] } = &mut self.windows[direction];
        *start += frames;
        if *start >= self.length {
            self.memory[self.front..].copy_within(*start..*start + *end, *start - self.length);
            *start -= self.length;
        }
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    /// The difference equations of one direction.
    pub fn plain_twin(direction: usize, rate: f64, input: &[f32]) -> Vec<f32> {
        let [delay, loops @ ..] = lengths(direction, rate);
        let mut sound = [&vec![0.0; delay][..], input].concat()[..input.len()].to_vec();
        for length in loops {
            let mut fed = vec![0.0; length];
            for (at, sample) in sound.iter_mut().enumerate() {
                fed.push(*sample + 0.5 * fed[at]);
                *sample = fed[at] - 0.5 * fed[at + length];
            }
        }
        sound
    }

    #[test]
    fn spans_of_any_length_give_the_bits_of_the_difference_equations_on_every_vector_unit() {
        const RATE: f64 = 11_025.0;
        let mut random = fastrand::Rng::with_seed(1);
        // Every window passes the end of the memory.
        let input: Vec<f32> =
            (0..Lines::new(RATE).length + 2000).map(|_| random.f32() - 0.5).collect();
        let expected: Vec<_> =
            (0..MAX_CHANNELS).map(|direction| plain_twin(direction, RATE, &input)).collect();
        for unit in crate::dsp::VectorUnit::available() {
            let (mut lines, mut heard) = (Lines::new(RATE), vec![Vec::new(); MAX_CHANNELS]);
            let mut rest = &input[..];
            while let Some(span) =
                rest.split_off(..random.usize(1..80).min(SHORT_SPAN).min(rest.len().max(1)))
            {
                for (direction, heard) in heard.iter_mut().enumerate() {
                    let mut row = [9.0; SHORT_SPAN];
                    row[..span.len()].copy_from_slice(span);
                    fearless_simd::dispatch!(unit.level(), simd => {
                        if span.len() <= SHORTEST && span.len() % 2 == 0 {
                            let input = row;
                            lines.foresee(simd, direction, &mut row);
                            lines.catch_up(direction, &input, span.len());
                        } else {
                            lines.pass(simd, direction, &mut row, span.len());
                        }
                    });
                    heard.extend(&row[..span.len()]);
                }
            }
            assert_eq!(zonal_measure::difference(&heard, &expected), 0.0, "{}", unit.name());
        }
    }
}
