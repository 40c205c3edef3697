//! The tuning of the crossovers on every sample.

use crate::Basis;
use crate::dsp::Time;
use crate::dsp::block::Block;
use crate::dsp::kernel::split::{coefficient, ring_time, warped};
use crate::dsp::stage::Update;
use crate::dsp::time::{Gains, Scope, WeightGlide};
use crate::dsp::weigher::Weigher;
use crate::params::{MAX_BANDS, Param};

/// Crossovers glide as this root of their warped frequency. That is nearly even in octaves, and
/// takes three multiplications to undo.
const ROOT: i32 = 8;

fn root_of(frequency: f64, rate: f64) -> f32 {
    warped(frequency, rate).powf(f64::from(ROOT).recip()) as f32
}

pub(super) struct Crossovers {
    pub weigher: Weigher,
    /// The three roots, in the place of weights.
    glide: WeightGlide,
    /// The lowest and the highest root. A step that fades on top of a line can pass them.
    limits: (f32, f32),
    coefficients: Block,
    /// The number of bands and the roots that fill all of `coefficients`, while nothing moves.
    filled_for: Option<(usize, [f32; MAX_BANDS - 1])>,
    span: usize,
}

impl Crossovers {
    pub fn new(rate: f64, span: usize) -> Self {
        let (lowest, highest) = Param::Crossover1.range().ends();
        Self {
            weigher: Weigher::of_scope(Scope::Crossovers, Basis::Spherical(0), 1),
            glide: WeightGlide::default(),
            limits: (root_of(lowest, rate), root_of(highest, rate)),
            coefficients: Block::new(MAX_BANDS - 1, span),
            filled_for: None,
            span,
        }
    }

    pub fn steer(&mut self, update: &mut Update) {
        let rate = update.clock.rate;
        self.weigher.steer_levels(std::slice::from_mut(&mut self.glide), update, |settings, _| {
            let mut roots = Gains::default();
            for (root, param) in roots.iter_mut().zip(Param::CROSSOVERS) {
                *root = root_of(settings.get(param), rate);
            }
            roots
        });
    }

    /// In samples.
    pub fn tail(&self, bands: usize) -> usize {
        let roots = self.glide.target[..bands - 1].iter();
        let within_limits = roots.map(|root| root.max(self.limits.0).min(self.limits.1));
        within_limits.map(|root| ring_time(f64::from(root).powi(ROOT))).sum()
    }

    /// A row for each crossover between that many bands, from the lowest up.
    pub fn coefficients(&mut self, bands: usize, now: Time, frames: usize) -> &Block {
        let WeightGlide { from, target, timing } = &self.glide;
        let is_still = now >= timing.end();
        let wanted = is_still.then(|| (bands, std::array::from_fn(|place| target[place])));
        if wanted.is_none() || wanted != self.filled_for {
            self.filled_for = wanted;
            self.coefficients.frames = if is_still { self.span } else { frames };
            let elapsed = timing.elapsed(now).as_f32();
            let duration = timing.duration().as_f32();
            for (place, row) in self.coefficients.rows_mut().enumerate().take(bands - 1) {
                for (frame, entry) in (0u16..).zip(row) {
                    let rest = (1.0 - (elapsed + f32::from(frame)) / duration).max(0.0);
                    let root = target[place] + rest * (from[place] - target[place]);
                    *entry = coefficient(root.max(self.limits.0).min(self.limits.1).powi(ROOT));
                }
            }
            sort_rows(&mut self.coefficients, bands - 1);
        }
        self.coefficients.frames = frames;
        &self.coefficients
    }
}

/// Sorts the first rows sample by sample, so that crossovers can pass each other.
fn sort_rows(block: &mut Block, count: usize) {
    for lower in [0, 1, 0].into_iter().filter(|lower| lower + 1 < count) {
        let mut rows = block.rows_mut().skip(lower);
        let (Some(lows), Some(highs)) = (rows.next(), rows.next()) else { return };
        for (low, high) in lows.iter_mut().zip(highs) {
            let pair = [low.min(*high), low.max(*high)];
            [*low, *high] = pair;
        }
    }
}
