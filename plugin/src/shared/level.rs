//! A peak level that falls back slowly enough to read.

use std::time::Duration;

/// A level stays this long, which outlasts a host's block and a period of the lowest tone.
pub const METER_HOLD: Duration = Duration::from_millis(200);
/// The time between frames while only meters move.
pub const METER_FRAME: Duration = Duration::from_millis(34);
/// The bottom of every meter: -60 dBFS.
pub const FLOOR: f32 = 1e-3;
/// Levels that differ by less than this ratio, half a decibel, look the same.
pub const RESOLUTION: f32 = 1.06;
const FALL_DB_PER_SECOND: f32 = 40.0;
const PEAK_HOLD_SECONDS: f32 = 2.0;

#[derive(Clone, Copy, Default)]
pub struct Level {
    pub now: f32,
    /// The highest of the last seconds.
    pub held: f32,
    /// The highest since the user cleared it.
    pub highest: f32,
    /// For how many seconds `now` and `held` have been above the peaks.
    age: f32,
    held_age: f32,
}

impl Level {
    /// Takes the peak of the last `seconds`. Returns in how many it will move without a new one.
    pub fn advance(&mut self, peak: f32, seconds: f32) -> Option<f32> {
        self.age = if peak * RESOLUTION >= self.now { 0.0 } else { self.age + seconds };
        let falling = (self.age - METER_HOLD.as_secs_f32()).clamp(0.0, seconds.min(0.1));
        if falling > 0.0 {
            self.now = self.now.min(4.0) * 10f32.powf(-FALL_DB_PER_SECOND * falling / 20.0);
        }
        self.now = if self.now.max(peak) > FLOOR { self.now.max(peak) } else { 0.0 };
        self.highest = self.highest.max(peak);

        self.held_age += seconds;
        if self.now * RESOLUTION >= self.held || self.held_age >= PEAK_HOLD_SECONDS {
            self.held =
                if self.held_age < PEAK_HOLD_SECONDS { self.held.max(self.now) } else { self.now };
            self.held_age = 0.0;
        }
        if falling > 0.0 {
            return Some(0.0);
        }
        (self.held_age > 0.0).then_some(PEAK_HOLD_SECONDS - self.held_age)
    }

    pub fn has_clipped(&self) -> bool {
        self.highest > 1.0
    }

    /// The louder of this one, and `other` times `gain`.
    pub fn joined(self, other: Self, gain: f32) -> Self {
        Self {
            now: self.now.max(other.now * gain),
            held: self.held.max(other.held * gain),
            highest: self.highest.max(other.highest * gain),
            ..self
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn level_falls_at_40_db_a_second_under_a_peak_that_stays_for_two_and_a_clip_for_good() {
        let mut level = Level::default();
        level.advance(2.0, 0.01);
        let mut after =
            |steps| (0..steps).map(|_| (level.advance(0.0, 0.01), level)).last().unwrap();
        let (_, falling) = after(70);
        assert!((falling.now - 0.2).abs() < 0.011 && falling.held == 2.0);
        let (next, fallen) = after(200);
        assert!(fallen.held == 0.0 && fallen.has_clipped() && next.is_none());
    }
}
