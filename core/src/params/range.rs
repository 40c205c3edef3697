//! Parameter values as numbers, as host positions and as text.

use crate::error::refuse;
use crate::{Result, text, wrap_degrees};

/// Adding and taking away 1.5 · 2^52 rounds a number with no call, on SSE2 too.
pub(crate) const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// Other spellings of choices.
const ALIASES: [(&str, &str); 8] = [
    ("n3d", "ACN/N3D"),
    ("sn3d", "AmbiX"),
    ("acnsn3d", "AmbiX"),
    ("sn2d", "Circular SN2D"),
    ("n2d", "Circular N2D"),
    ("optimized", "Optimised"),
    ("epad", "Energy-preserving"),
    ("binaural", "Headphones"),
];

/// What a continuous value measures.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    /// A plain number.
    None,
    /// An opening, in degrees.
    Degrees,
    /// A direction, in degrees. It wraps round.
    Bearing,
    /// Decibels.
    Decibels,
    /// Percent.
    Percent,
}

impl Unit {
    /// What is written after the number.
    pub fn suffix(self) -> &'static str {
        match self {
            Self::None => "",
            Self::Degrees | Self::Bearing => "°",
            Self::Decibels => " dB",
            Self::Percent => " %",
        }
    }

    fn spellings(self) -> &'static [&'static str] {
        match self {
            Self::None => &[],
            Self::Degrees | Self::Bearing => text::DEGREE_UNITS,
            Self::Decibels => &["db"],
            Self::Percent => &["%", "percent"],
        }
    }
}

/// The values of a parameter.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Range {
    /// Any value between two ends.
    Continuous {
        /// The lowest value.
        min: f32,
        /// The highest value.
        max: f32,
        /// A host's position is the linear one to this power.
        skew: f32,
        /// What the value measures.
        unit: Unit,
    },
    /// A whole number from 1 to this.
    Count(usize),
    /// One of these names.
    Choice(&'static [&'static str]),
    /// Off or on.
    Switch,
}

impl Range {
    /// The lowest and the highest value.
    #[inline]
    pub fn ends(self) -> (f64, f64) {
        match self {
            Self::Continuous { min, max, .. } => (min.into(), max.into()),
            Self::Count(most) => (1.0, most as f64),
            Self::Choice(names) => (0.0, (names.len() - 1) as f64),
            Self::Switch => (0.0, 1.0),
        }
    }

    /// Whether values between whole numbers exist.
    #[inline]
    pub fn is_continuous(self) -> bool {
        matches!(self, Self::Continuous { .. })
    }

    /// Whether the two ends meet.
    #[inline]
    pub fn wraps(self) -> bool {
        matches!(self, Self::Continuous { unit: Unit::Bearing, .. })
    }

    /// The nearest value that the parameter can take. Directions wrap round.
    #[inline(always)]
    pub fn limit(self, value: f64) -> f64 {
        let (min, max) = self.ends();
        match self {
            _ if self.wraps() => wrap_degrees(value),
            Self::Continuous { .. } => value.clamp(min, max),
            _ => value.round().clamp(min, max),
        }
    }

    /// Where `value` lies on a host's scale from 0 to 1.
    pub fn position(self, value: f64) -> f32 {
        let (min, max) = self.ends();
        let linear = (value.clamp(min, max) as f32 - min as f32) / (max - min) as f32;
        if let Self::Continuous { skew, .. } = self { linear.powf(skew) } else { linear }
    }

    /// The value at a host's position. Inverse of [`position`](Self::position).
    #[inline]
    pub fn value_at(self, position: f32) -> f64 {
        let position = position.clamp(0.0, 1.0);
        match self {
            Self::Continuous { min, max, skew: 1.0, .. } => {
                self.widen(position * (max - min) + min)
            }
            Self::Continuous { min, max, skew, .. } => {
                self.widen(position.powf(skew.recip()) * (max - min) + min)
            }
            _ => self.limit(self.ends().0 + f64::from(position) * (self.ends().1 - self.ends().0)),
        }
    }

    /// A host's 32-bit value in 64 bits. One that misses a whole hundredth only through rounding is
    /// put back on it, so that order 7 is not 6.9999995 and 0 dB is a gain of exactly 1.
    #[inline]
    pub fn widen(self, value: f32) -> f64 {
        let value = f64::from(value);
        let Self::Continuous { min, max, skew, .. } = self else { return value };
        let rounding = if skew == 1.0 { 1e-7 * f64::from(max - min) } else { 6e-7 * value };
        let hundredths = (100.0 * value + ROUNDER) - ROUNDER;
        if (100.0 * value - hundredths).abs() <= 100.0 * rounding {
            hundredths / 100.0
        } else {
            value
        }
    }

    /// The value as text, without its unit.
    pub fn bare_text(self, value: f64) -> String {
        match self {
            Self::Continuous { .. } => text::trimmed(value, 2),
            Self::Count(_) => text::trimmed(value, 0),
            Self::Choice(names) => names[self.limit(value) as usize].to_owned(),
            Self::Switch => if value >= 0.5 { "On" } else { "Off" }.to_owned(),
        }
    }

    /// The value as text, with its unit.
    pub fn text(self, value: f64) -> String {
        self.bare_text(value)
            + if let Self::Continuous { unit, .. } = self { unit.suffix() } else { "" }
    }

    /// Reads a value with or without its unit, in any letter case, with a decimal point or comma.
    ///
    /// A direction wraps round. Any other number may lie outside the range.
    pub fn read(self, typed: &str) -> Result<f64> {
        let units = match self {
            Self::Choice(names) => {
                let known = ALIASES
                    .iter()
                    .find(|(alias, name)| *alias == text::simplify(typed) && names.contains(name));
                return Ok(
                    text::choose("choice", known.map_or(typed, |known| known.1), names)? as f64
                );
            }
            Self::Switch => match typed.trim().to_lowercase().as_str() {
                "on" | "true" | "yes" | "1" | "1.0" => return Ok(1.0),
                "off" | "false" | "no" | "0" | "0.0" => return Ok(0.0),
                _ => refuse!("\"{}\" is neither On nor Off", text::excerpt(typed)),
            },
            Self::Count(_) => &[],
            Self::Continuous { unit, .. } => unit.spellings(),
        };
        match text::number(typed, units) {
            Some(value) if self.wraps() => Ok(wrap_degrees(value)),
            Some(value) => Ok(value),
            None => refuse!("\"{}\" is not a number", text::excerpt(typed)),
        }
    }

    /// [`read`](Self::read), and then [`check`](Self::check).
    pub fn parse(self, typed: &str) -> Result<f64> {
        self.check(self.read(typed)?)
    }

    /// Refuses a value that the parameter cannot take.
    pub fn check(self, value: f64) -> Result<f64> {
        // An end such as 0.1 is not exact in 32 bits.
        let [min, max] = <[f64; 2]>::from(self.ends()).map(|end| self.widen(end as f32));
        if !(min..=max).contains(&value) {
            refuse!(OutOfRange, "{value} is outside {min} to {max}");
        }
        if !self.is_continuous() && value.fract() != 0.0 {
            refuse!("{value} is not a whole number");
        }
        Ok(value)
    }
}
