//! Uniformly partitioned convolution from many inputs to two ears.
//!
//! Three things keep it cheap. Two inputs share one complex transform, since the real part of
//! (a + ib) ∗ (g - ih) is a ∗ g + b ∗ h. Products are summed as spectra, so only two inverse
//! transforms run. And the sums are mid and side, of which a symmetric head needs one per input.

use crate::dsp::VectorUnit;
use crate::dsp::block::Block;
use crate::dsp::io::Outputs;
use crate::dsp::kernel::spectrum::{BINS, Spectrum, accumulate, pair, split};
use realfft::{ComplexToReal, RealFftPlanner};
use rustfft::num_complex::Complex32;
use rustfft::{Fft, FftPlanner};
use std::sync::Arc;

/// The length of a partition, which is also the latency.
const PARTITION: usize = crate::head::HEADPHONE_LATENCY;
const _: () = assert!(BINS == 2 * PARTITION);

#[derive(Clone)]
#[repr(align(64))]
struct Transform([Complex32; BINS]);

impl Transform {
    const SILENT: Self = Self([Complex32::ZERO; BINS]);
}

/// Two inputs, or one twice with no filter for the second.
struct Pair {
    rows: [usize; 2],
    /// The partitions towards mid and towards side. Empty where the filters are silent.
    filters: [Vec<Spectrum>; 2],
    /// The samples of the partition that is being collected, and then zeros.
    collected: Transform,
}

pub(in crate::dsp) struct Convolver {
    unit: VectorUnit,
    pairs: Vec<Pair>,
    /// For mid and side, a ring of what the coming partitions have been given so far.
    sums: [Vec<Spectrum>; 2],
    current: usize,
    /// For mid and side, the partition that is playing and the overlap into the next.
    playing: [[f32; BINS]; 2],
    position: usize,
    forward: Arc<dyn Fft<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    scratch: Vec<Complex32>,
    transform: Transform,
    spectrum: Spectrum,
}

impl Convolver {
    /// `filters` holds the left and right impulse response of each input, all of one length.
    pub fn new(filters: &[[Vec<f32>; 2]], unit: VectorUnit) -> Self {
        let forward = FftPlanner::new().plan_fft_forward(BINS);
        let inverse = RealFftPlanner::new().plan_fft_inverse(BINS);
        let partitions = filters.first().map_or(1, |ears| ears[0].len().div_ceil(PARTITION));
        let mid_side = |[left, right]: &[Vec<f32>; 2]| {
            [1.0, -1.0].map(|sign| {
                left.iter().zip(right).map(|(l, r)| (l + sign * r) / 2.0).collect::<Vec<f32>>()
            })
        };
        let mut inputs: Vec<(usize, [Vec<f32>; 2])> =
            filters.iter().map(mid_side).enumerate().collect();
        let sounds = |filter: &[f32]| filter.iter().any(|tap| tap.abs() > 1e-9);
        inputs.sort_by_key(|(_, filters)| sounds(&filters[1]));

        let partition = |first: &[f32], second: &[f32], index: usize| {
            let tap = |filter: &[f32], at: usize| {
                filter.get(index * PARTITION + at).map_or(0.0, |tap| tap / BINS as f32)
            };
            let mut bins = [Complex32::ZERO; BINS];
            for (at, bin) in bins[..PARTITION].iter_mut().enumerate() {
                *bin = Complex32::new(tap(first, at), -tap(second, at));
            }
            forward.process(&mut bins);
            let mut spectrum = Spectrum::SILENT;
            spectrum.assign(&bins);
            spectrum
        };
        let pair = |inputs: &[(usize, [Vec<f32>; 2])]| Pair {
            rows: [inputs[0].0, inputs[inputs.len() - 1].0],
            filters: [0, 1].map(|sum| {
                let first = &inputs[0].1[sum];
                let second = inputs.get(1).map_or(&[][..], |input| &input.1[sum]);
                let count = if sounds(first) || sounds(second) { partitions } else { 0 };
                (0..count).map(|index| partition(first, second, index)).collect()
            }),
            collected: Transform::SILENT,
        };
        Self {
            unit,
            pairs: inputs.chunks(2).map(pair).collect(),
            sums: [0, 1].map(|_| vec![Spectrum::SILENT; partitions]),
            current: 0,
            playing: [[0.0; BINS]; 2],
            position: 0,
            scratch: vec![
                Complex32::ZERO;
                forward.get_immutable_scratch_len().max(inverse.get_scratch_len())
            ],
            forward,
            inverse,
            transform: Transform::SILENT,
            spectrum: Spectrum::SILENT,
        }
    }

    /// The latency and the length of the filters together.
    pub fn tail(&self) -> usize {
        (self.sums[0].len() + 1) * PARTITION
    }

    pub fn clear(&mut self) {
        for sums in self.sums.iter_mut() {
            sums.fill(Spectrum::SILENT);
        }
        self.playing = [[0.0; BINS]; 2];
        self.position = 0;
    }

    /// Writes the left and right ear.
    pub fn process(&mut self, input: &Block, mut output: Outputs) {
        let mut done = 0;
        while done < input.frames {
            let frames = (input.frames - done).min(PARTITION - self.position);
            for Pair { rows: [first, second], collected, .. } in &mut self.pairs {
                let room = &mut collected.0[self.position..][..frames];
                pair(self.unit, &input.row(*first)[done..], &input.row(*second)[done..], room);
            }
            let [mid, side] =
                self.playing.each_ref().map(|samples| &samples[self.position..][..frames]);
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
        for pair in &self.pairs {
            self.forward.process_immutable_with_scratch(
                &pair.collected.0,
                &mut self.transform.0,
                &mut self.scratch,
            );
            split(self.unit, &self.transform.0, &mut self.spectrum);
            for (filter, sums) in pair.filters.iter().zip(&mut self.sums) {
                accumulate(self.unit, &self.spectrum, filter, sums, self.current);
            }
        }
        for (sums, playing) in self.sums.iter_mut().zip(&mut self.playing) {
            // The spectrum of the real part is the even part of the sum.
            let Spectrum { real, imaginary } = &sums[self.current];
            let bins = &mut self.transform.0[..=PARTITION];
            for (bin, value) in bins.iter_mut().enumerate() {
                let mirror = (BINS - bin) % BINS;
                *value =
                    Complex32::new(real[bin] + real[mirror], imaginary[bin] - imaginary[mirror])
                        / 2.0;
            }
            let samples = &mut self.spectrum.real;
            // It fails only for wrong lengths or a complex first or last bin, and neither can occur.
            let _ = self.inverse.process_with_scratch(bins, samples, &mut self.scratch);
            for at in 0..PARTITION {
                playing[at] = playing[PARTITION + at] + samples[at];
                playing[PARTITION + at] = samples[PARTITION + at];
            }
            sums[self.current] = Spectrum::SILENT;
        }
        self.current = (self.current + 1) % self.sums[0].len();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::io::Table;

    #[test]
    fn convolver_matches_direct_convolution() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut noise =
            |length: usize| (0..length).map(|_| random.f32() - 0.5).collect::<Vec<f32>>();
        // One symmetric input, one antisymmetric, and an odd count, so that every kind of pair occurs.
        let even = noise(300);
        let odd = noise(300);
        let mut filters =
            vec![[even.clone(), even], [odd.clone(), odd.iter().map(|tap| -tap).collect()]];
        filters.extend((0..3).map(|_| [noise(300), noise(300)]));
        let signals: Vec<Vec<f32>> = filters.iter().map(|_| noise(37 * 30)).collect();

        for unit in VectorUnit::available() {
            let mut convolver = Convolver::new(&filters, unit);
            let mut input = Block::new(filters.len(), 37);
            let mut output = Block::new(64, 37);
            input.frames = 37;
            output.frames = 37;
            for start in (0..signals[0].len()).step_by(37) {
                for (row, signal) in input.rows_mut().zip(&signals) {
                    row[..37].copy_from_slice(&signal[start..][..37]);
                }
                convolver.process(&input, Outputs::of_block(&mut output, &mut Table::default()));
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
