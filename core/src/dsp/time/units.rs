//! A moment on a processor's clock, and a length of time. Both count samples.

use std::ops::{Add, Div, Mul, Sub};

/// The number of a sample.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::dsp) struct Time(u64);

/// A number of samples.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::dsp) struct Frames(pub u64);

impl Time {
    pub const LONG_AGO: Self = Self(0);
    /// Where a clock starts: late enough for anything that began long ago to be over.
    pub const START: Self = Self(1 << 40);
    pub const NEVER: Self = Self(u64::MAX);

    #[inline]
    pub fn previous(self) -> Self {
        self - Frames::ONE
    }

    #[inline]
    pub fn next(self) -> Self {
        self + Frames::ONE
    }

    /// Zero if `earlier` is not earlier.
    #[inline]
    pub fn since(self, earlier: Self) -> Frames {
        Frames(self.0.saturating_sub(earlier.0))
    }

    /// This sample or the next one that lies on a grid. A grid does not depend on where blocks end.
    #[inline]
    pub fn on_grid(self, spacing: Frames) -> Self {
        Self(self.0.next_multiple_of(spacing.0))
    }

    /// How many lines of a grid lie after `earlier`, up to this sample.
    #[inline]
    pub fn grid_lines_since(self, earlier: Self, spacing: Frames) -> u64 {
        self.0 / spacing.0 - earlier.0 / spacing.0
    }
}

impl Frames {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);
    /// Longer than any line, and short enough to add to any time.
    pub const LONGEST: Self = Self(Time::START.0);

    #[inline]
    pub fn of(count: usize) -> Self {
        Self(count as u64)
    }

    #[inline]
    pub fn count(self) -> usize {
        self.0 as usize
    }

    /// By way of a signed number, which x86 converts in one instruction.
    #[inline]
    pub fn as_f64(self) -> f64 {
        self.0 as i64 as f64
    }

    #[inline]
    pub fn as_f32(self) -> f32 {
        self.0 as i64 as f32
    }

    #[inline]
    pub fn share_of(self, whole: Self) -> f64 {
        self.as_f64() / whole.as_f64()
    }

    #[inline]
    pub fn saturating_sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

macro_rules! arithmetic {
    ($($left:ident $name:ident::$method:ident $right:ident = $result:ident;)+) => {$(
        impl $name<$right> for $left {
            type Output = $result;

            #[inline(always)]
            fn $method(self, other: $right) -> $result {
                $result(self.0.$method(other.0))
            }
        }
    )+};
}

arithmetic! {
    Time Add::add Frames = Time;
    Time Sub::sub Frames = Time;
    Time Sub::sub Time = Frames;
    Frames Add::add Frames = Frames;
    Frames Sub::sub Frames = Frames;
}

impl Mul<u64> for Frames {
    type Output = Self;

    #[inline]
    fn mul(self, factor: u64) -> Self {
        Self(self.0 * factor)
    }
}

impl Div<u64> for Frames {
    type Output = Self;

    #[inline]
    fn div(self, parts: u64) -> Self {
        Self(self.0 / parts)
    }
}
