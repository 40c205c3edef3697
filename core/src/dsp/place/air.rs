//! What air takes from the treble, by ISO 9613-1 for 20 °C and 50 % humidity.

use std::f64::consts::{LN_10, PI};

/// Equal low-passes of two poles. With fewer, the loss cannot rise as evenly as that of air.
pub(super) const SECTIONS: usize = 3;
/// In dB. Past it the filter gives up on the highest octave, to stay true below.
const DEEPEST: f64 = 20.0;

/// In dB a metre. From 2 to 16 kHz the standard's figures follow this power.
pub(super) fn absorption(hertz: f64) -> f64 {
    0.105 * (hertz / 8000.0).powf(1.8)
}

pub(super) fn tail(rate: f64) -> usize {
    (0.002 * rate) as usize + 32
}

/// The pole of a low-pass whose power is 1 / (1 + dullness · sin²(ω / 2)).
pub(super) fn pole(dullness: f64) -> f64 {
    let root = (1.0 + dullness).sqrt();
    (root - 1.0) / (root + 1.0)
}

pub(super) fn power_of(decibels: f64) -> f64 {
    (decibels * (LN_10 / 10.0)).exp()
}

/// The two frequencies that the filter is fitted at.
#[derive(Clone, Copy)]
pub(super) struct Air {
    /// Each one's absorption, and sin²(ω / 2).
    pub losses: [f64; 2],
    pub sines: [f64; 2],
}

impl Air {
    pub fn new(rate: f64) -> Self {
        let frequencies = [0.5, 1.0].map(|share| share * (0.45 * rate).min(16e3));
        Self {
            losses: frequencies.map(absorption),
            sines: frequencies.map(|hertz| (PI * hertz / rate).sin().powi(2)),
        }
    }

    /// The factors on the last two outputs of each section, for so many metres of air.
    pub fn feedback(&self, metres: f64) -> [f64; 2] {
        if metres <= 0.0 {
            return [0.0; 2];
        }
        let [lower, upper] = self.losses.map(|loss| loss * metres);
        let upper = upper.min(DEEPEST + (upper - DEEPEST) / 4.0);
        // A section's power is 1 / (1 + p s + q s²), which is that of two single poles.
        let [low, high] = self.sines;
        let slope = |decibels: f64, sine: f64| (power_of(decibels / SECTIONS as f64) - 1.0) / sine;
        let q = ((slope(upper, high) - slope(lower, low)) / (high - low)).max(0.0);
        let p = (slope(lower, low) - q * low).max(0.0);
        // Of the two roots that `pole` would take, which may be complex.
        let product = (1.0 + p + q).sqrt();
        let sum = (2.0 + p + 2.0 * product).sqrt();
        let scale = (product + sum + 1.0).recip();
        [2.0 * (product - 1.0) * scale, (sum - product - 1.0) * scale]
    }
}
