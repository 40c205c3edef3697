//! From a hall's size and decay to the delays and losses of the network.

use super::{CHUNK, LINES};
use crate::dsp::SPEED_OF_SOUND;
use crate::dsp::kernel::network::Losses;
use crate::params::{Param, Settings};
use crate::random::drawn;
use std::f64::consts::{PI, TAU};

/// The shortest and the longest delay, over the time that sound takes along the hall. Lines of
/// half that length ring. The first two steps together last as long as a mean line, so that the
/// tail starts as it goes on.
const TAPS: [f64; 2] = [0.1, 1.5];
const SCATTERS: [f64; 2] = [0.0, 0.5];
const LOOPS: [f64; 2] = [0.5, 3.5];
/// In Hz: where `Bass Decay`, `Decay` and `Treble Decay` hold, and where the first two meet.
const FREQUENCIES: [f64; 3] = [125.0, 1000.0, 8000.0];
const BASS_CORNER: f64 = 300.0;
/// No frequency loses less than this share of what the slowest of those three loses.
const LEAST_LOSS: f64 = 2.0 / 3.0;

/// What shapes the reverb's tail.
///
/// ```
/// use zonal_core::dsp::Hall;
/// use zonal_core::params::{Plugin, Settings};
///
/// let hall = Hall::of(&Settings::new(Plugin::Reverb));
/// assert!((hall.decay_at(8000.0, 48_000.0) - 0.75).abs() < 0.01);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Hall {
    /// In seconds, at each of [`FREQUENCIES`].
    decays: [f64; 3],
    /// In seconds: the time that sound takes along it, and that before the tail.
    crossing: f64,
    pre_delay: f64,
}

impl Hall {
    /// That of a plugin with a reverb.
    pub fn of(settings: &Settings) -> Self {
        Self::with(|param| settings.get(param))
    }

    /// The same from any source of values, which have to lie in their ranges.
    pub fn with(value: impl Fn(Param) -> f64) -> Self {
        let factors = [value(Param::BassDecay), 1.0, value(Param::TrebleDecay)];
        Self {
            decays: factors.map(|factor| factor * value(Param::Decay)),
            crossing: value(Param::Size) / SPEED_OF_SOUND,
            pre_delay: value(Param::PreDelay) / 1e3,
        }
    }

    pub(super) fn largest() -> Self {
        Self::with(|param| param.range().ends().1)
    }

    /// For how many samples it rings at a rate in Hz, which is until it has fallen by 120 dB.
    pub fn tail(&self, rate: f64) -> usize {
        // The sound goes into a chunk, comes out with the next, and ends with a whole one.
        self.ringing(rate) + 3 * CHUNK
    }

    pub(super) fn ringing(&self, rate: f64) -> usize {
        let onset = self.pre_delay + (TAPS[1] + SCATTERS[1]) * self.crossing;
        ((onset + 2.0 * self.decays[0].max(self.decays[1])) * rate) as usize + CHUNK
    }

    /// In seconds: the time in which the tail falls by 60 dB at a frequency in Hz, in a mean line.
    pub fn decay_at(&self, frequency: f64, rate: f64) -> f64 {
        let seconds = LOOPS[0].midpoint(LOOPS[1]) * self.crossing;
        -6.0 * seconds / self.loss(seconds, rate).power_at(frequency, rate).log10()
    }

    /// The filter of a line that is `seconds` long.
    fn loss(&self, seconds: f64, rate: f64) -> Loss {
        let [bass, middle, treble] =
            self.decays.map(|decay| 10f64.powf(-6.0 * seconds / decay).max(1e-20));
        let most = bass.max(middle).powf(LEAST_LOSS);
        let [low, mid, high] = FREQUENCIES.map(|hertz| (hertz / BASS_CORNER).powi(2));
        let [low_sine, mid_sine, high_sine] = FREQUENCIES.map(|hertz| squared_sine(hertz, rate));
        let mut loss = Loss { at_zero: middle, above: middle, dullness: 0.0 };
        // Each of the two filters reaches a little into the other's band.
        for _ in 0..3 {
            let ratio = (treble / middle * loss.shelf(mid) / loss.shelf(high)).min(1.0);
            let steepest = (most / middle - 1.0) / mid_sine;
            loss.dullness =
                ((1.0 - ratio) / (ratio * high_sine - mid_sine).max(1e-12)).min(steepest).min(1e5);
            let at_low = bass * (1.0 + loss.dullness * low_sine) * (1.0 + low);
            let at_mid = middle * (1.0 + loss.dullness * mid_sine) * (1.0 + mid);
            loss.at_zero =
                ((at_low * mid - at_mid * low) / (mid - low)).clamp(0.0, most.min(at_mid / 2.0));
            loss.above = ((at_mid - loss.at_zero) / mid).min(most);
        }
        loss
    }
}

fn squared_sine(hertz: f64, rate: f64) -> f64 {
    (PI * (hertz / rate).min(0.5)).sin().powi(2)
}

/// A shelf for the bass, by its power at 0 Hz and above its corner, and a low-pass of one pole.
struct Loss {
    at_zero: f64,
    above: f64,
    dullness: f64,
}

impl Loss {
    /// At the square of a frequency over the corner.
    fn shelf(&self, squared: f64) -> f64 {
        (self.at_zero + self.above * squared) / (1.0 + squared)
    }

    fn power_at(&self, hertz: f64, rate: f64) -> f64 {
        self.shelf((hertz / BASS_CORNER).powi(2))
            / (1.0 + self.dullness * squared_sine(hertz, rate))
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Tap {
    /// In samples, back from the end of what has been written.
    pub age: usize,
    pub gain: f32,
}

/// All that the network plays.
#[derive(Clone)]
pub(super) struct Tuning {
    /// Of the input, of the lines that scatter it, and of the loops.
    pub taps: [[Tap; LINES]; 3],
    pub losses: Losses,
}

impl Tuning {
    pub fn new(hall: &Hall, rate: f64) -> Self {
        // Evenly spread with a jitter, in an order of their own. Projects depend on these draws.
        let draw = |step: usize, line: usize, part: usize| {
            drawn(((step * LINES + line) * 2 + part) as i64)
        };
        let [input, scatters, loops] =
            [(0, TAPS), (1, SCATTERS), (2, LOOPS)].map(|(step, [shortest, longest])| {
                std::array::from_fn::<_, LINES, _>(|line| {
                    let place = (line * [27, 37, 19][step] % LINES) as f64
                        + 0.5
                        + 0.45 * draw(step, line, 0);
                    hall.crossing * (shortest + (longest - shortest) * place / LINES as f64)
                })
            });
        let left_after = |seconds: f64| 10f64.powf(-3.0 * seconds / hall.decays[1]);
        let mean_power = |delays: &[f64; LINES]| {
            delays.iter().map(|&delay| left_after(delay).powi(2)).sum::<f64>() / LINES as f64
        };
        // Hadamard's matrix has the gain 8. Each round of the loops adds its energy to the tail.
        let tap = |step: usize, line: usize, samples: f64, gain: f64| Tap {
            age: (samples.round() as usize).max(CHUNK),
            gain: (draw(step, line, 1).signum() * gain / 8.0) as f32,
        };
        let input_gain = ((1.0 - mean_power(&loops)) / mean_power(&input)).sqrt();
        let scatter_gain = mean_power(&scatters).sqrt().recip();
        let taps = [
            std::array::from_fn(|line| {
                tap(
                    0,
                    line,
                    (hall.pre_delay + input[line]) * rate,
                    input_gain * left_after(input[line]),
                )
            }),
            std::array::from_fn(|line| {
                tap(
                    1,
                    line,
                    scatters[line] * rate + CHUNK as f64,
                    scatter_gain * left_after(scatters[line]),
                )
            }),
            std::array::from_fn(|line| tap(2, line, loops[line] * rate, 1.0)),
        ];

        let mut losses = Losses::new((-TAU * BASS_CORNER / rate).exp() as f32);
        for (line, tap) in taps[2].iter().enumerate() {
            let loss = hall.loss(tap.age as f64 / rate, rate);
            let root = (1.0 + loss.dullness).sqrt();
            let pole = (root - 1.0) / (root + 1.0);
            let (at_zero, above) = (loss.at_zero.sqrt(), loss.above.sqrt());
            let bass = (at_zero - above) * (1.0 - f64::from(losses.bass_pole));
            losses.set(
                line,
                [above * (1.0 - pole), bass * (1.0 - pole), pole].map(|each| each as f32),
            );
        }
        Self { taps, losses }
    }
}
