//! Uniformly partitioned convolution from many inputs to two ears.
//!
//! Products are summed as spectra, so only two inverse transforms run. The sums are mid and side,
//! of which a symmetric head needs one for each input. A silent input costs nothing.

use crate::dsp::VectorUnit;
use crate::dsp::block::{Aligned, LANES};
use crate::dsp::io::Outputs;
use crate::dsp::kernel::matrix::Column;
use crate::dsp::kernel::rows::spread;
use crate::dsp::kernel::spectrum::{PARTITION, Spectrum, Transform};
use fearless_simd::{dispatch, prelude::*};

const _: () = assert!(PARTITION == crate::head::HEADPHONE_LATENCY);

struct Input {
    /// Of the partition that is being collected. They count only if it `sounds`.
    samples: Aligned<[f32; PARTITION + LANES]>,
    sounds: bool,
    /// The partitions towards mid and towards side. Empty where the filters are silent.
    filters: [Vec<Spectrum>; 2],
}

pub(in crate::dsp) struct Convolver {
    transform: Box<Transform>,
    inputs: Vec<Input>,
    /// For mid and side, a ring of what the coming partitions have been given so far.
    sums: [Vec<Spectrum>; 2],
    current: usize,
    /// For mid and side, the partition that is playing and the overlap into the next.
    playing: [[[f32; PARTITION]; 2]; 2],
    position: usize,
}

impl Input {
    fn new(filters: [Vec<Spectrum>; 2]) -> Self {
        Self { samples: Aligned([0.0; _]), sounds: false, filters }
    }

    #[inline(always)]
    fn collect<S: Simd>(&mut self, simd: S, row: Option<&[f32]>, position: usize, frames: usize) {
        let (before, room) = self.samples.0.split_at_mut(position);
        let Some(row) = row else {
            return if self.sounds {
                room[..frames].fill(0.0)
            };
        };
        if !std::mem::replace(&mut self.sounds, true) && position > 0 {
            before.fill(0.0);
        }
        // Whole vectors need no call. What they write too far is written again.
        match frames.next_multiple_of(S::f32s::LEN) {
            length if length <= row.len() => spread(simd, [row], [1.0], &mut room[..length]),
            _ => room[..frames].copy_from_slice(&row[..frames]),
        }
    }
}

impl Convolver {
    /// `filters` holds the left and right impulse response of each input, all of one length.
    pub fn new(filters: &[[Vec<f32>; 2]], unit: VectorUnit) -> Self {
        let transform = Box::new(Transform::new(unit));
        let partitions = filters.first().map_or(1, |ears| ears[0].len().div_ceil(PARTITION));
        let spectra = |[left, right]: &[Vec<f32>; 2], sign: f32| {
            let mut taps: Vec<f32> =
                left.iter().zip(right).map(|(l, r)| (l + sign * r) / 2.0).collect();
            let sounds = taps.iter().any(|tap| tap.abs() > 1e-9);
            taps.resize(if sounds { partitions * PARTITION } else { 0 }, 0.0);
            taps.as_chunks().0.iter().map(|partition| transform.spectrum(partition)).collect()
        };
        Self {
            inputs: filters
                .iter()
                .map(|ears| Input::new([spectra(ears, 1.0), spectra(ears, -1.0)]))
                .collect(),
            sums: [0, 1].map(|_| vec![Spectrum::SILENT; partitions]),
            transform,
            current: 0,
            playing: [[[0.0; PARTITION]; 2]; 2],
            position: 0,
        }
    }

    /// Adds an input whose filters [`blend`](Self::blend) makes.
    pub fn add_input(&mut self) {
        self.inputs.push(Input::new(self.sums.clone()));
    }

    /// Makes an input sound as its signal would on the first inputs with these `gains`. It says
    /// no while samples wait for the filters that it has.
    pub fn blend(&mut self, input: usize, gains: &Column) -> bool {
        let (others, [blended, ..]) = self.inputs.split_at_mut(input) else { return false };
        if blended.sounds {
            return false;
        }
        for (side, sums) in blended.filters.iter_mut().enumerate() {
            sums.fill(Spectrum::SILENT);
            for (other, &gain) in others.iter().zip(gains) {
                self.transform.add_scaled(&other.filters[side], gain, sums);
            }
        }
        true
    }

    /// The latency and the length of the filters together.
    pub fn tail(&self) -> usize {
        (self.sums[0].len() + 1) * PARTITION
    }

    pub fn clear(&mut self) {
        for sums in self.sums.iter_mut() {
            sums.fill(Spectrum::SILENT);
        }
        for input in &mut self.inputs {
            input.sounds = false;
        }
        self.playing = [[[0.0; PARTITION]; 2]; 2];
        self.position = 0;
    }

    /// Writes `length` frames of the left and right ear. `row` gives each input that sounds.
    pub fn process<'a>(
        &mut self,
        length: usize,
        row: impl Fn(usize) -> Option<&'a [f32]>,
        mut output: Outputs,
    ) {
        let mut done = 0;
        while done < length {
            let frames = (length - done).min(PARTITION - self.position);
            dispatch!(self.transform.unit.level(), simd => {
                for (index, input) in self.inputs.iter_mut().enumerate() {
                    input.collect(simd, row(index).map(|row| &row[done..]), self.position, frames);
                }
            });
            let [mid, side] =
                self.playing.each_ref().map(|[samples, _]| &samples[self.position..][..frames]);
            for (ear, sign) in [1.0, -1.0].into_iter().enumerate() {
                let samples = output.channel(ear)[done..].iter_mut().zip(mid.iter().zip(side));
                for (sample, (mid, side)) in samples {
                    *sample = mid + sign * side;
                }
            }
            done += frames;
            self.position = (self.position + frames) % PARTITION;
            if self.position == 0 {
                self.convolve_partition();
            }
        }
    }

    fn convolve_partition(&mut self) {
        let sounding = self.inputs.iter().filter(|input| input.sounds);
        self.transform.accumulate(
            sounding.filter_map(|input| Some((input.samples.0.first_chunk()?, &input.filters))),
            &mut self.sums,
            self.current,
        );
        for input in &mut self.inputs {
            input.sounds = false;
        }
        for (sums, [playing, overlap]) in self.sums.iter_mut().zip(&mut self.playing) {
            let [first, second] = self.transform.invert(&mut sums[self.current]);
            *playing = std::array::from_fn(|at| overlap[at] + first[at]);
            *overlap = second;
        }
        self.current = (self.current + 1) % self.sums[0].len();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::block::Block;
    use crate::dsp::io::Table;

    #[test]
    fn convolver_matches_direct_convolution() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut noise =
            |length: usize| (0..length).map(|_| random.f32() - 0.5).collect::<Vec<f32>>();
        // One symmetric input, one antisymmetric, and three that are neither.
        let even = noise(300);
        let odd = noise(300);
        let mut filters =
            vec![[even.clone(), even], [odd.clone(), odd.iter().map(|tap| -tap).collect()]];
        filters.extend((0..3).map(|_| [noise(300), noise(300)]));
        let mut signals: Vec<Vec<f32>> = filters.iter().map(|_| noise(37 * 30)).collect();
        // Each falls silent now and then, for part of a partition or for several.
        for (index, signal) in signals.iter_mut().enumerate() {
            signal[37 * (2 * index + 1)..][..37 * (1 + 3 * index)].fill(0.0);
        }

        for unit in VectorUnit::available() {
            let mut convolver = Convolver::new(&filters, unit);
            let mut output = Block::new(64, 37);
            output.frames = 37;
            for start in (0..signals[0].len()).step_by(37) {
                let row =
                    |index: usize| (signals[index][start] != 0.0).then(|| &signals[index][start..]);
                convolver.process(37, row, Outputs::of_block(&mut output, &mut Table::default()));
                for (ear, at) in (0..2).flat_map(|ear| (0..37).map(move |at| (ear, at))) {
                    let heard = (start + at + 1).saturating_sub(PARTITION);
                    let products = filters.iter().zip(&signals).flat_map(|(filter, signal)| {
                        filter[ear]
                            .iter()
                            .zip(signal[..heard].iter().rev())
                            .map(|(tap, sample)| f64::from(tap * sample))
                    });
                    assert!(
                        (products.sum::<f64>() - f64::from(output.row(ear)[at])).abs() < 2e-5,
                        "{}",
                        unit.name()
                    );
                }
            }
        }
    }
}
