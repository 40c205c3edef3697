//! A set of up to 64 channels, or of the sources, rows or stages that are numbered like them.

use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct ChannelSet(u64);

impl ChannelSet {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u64::MAX);
    pub const MONO: Self = Self::first(1);
    pub const STEREO: Self = Self::first(2);

    #[inline(always)]
    pub const fn first(count: usize) -> Self {
        if count >= 64 { Self::ALL } else { Self((1 << count) - 1) }
    }

    /// `count` channels from `start` on.
    #[inline(always)]
    pub fn run(start: usize, count: usize) -> Self {
        Self(Self::first(count).0 << start)
    }

    /// From the mask of a vector whose first lane is channel `start`.
    #[inline(always)]
    pub fn of_lanes(bits: u64, start: usize) -> Self {
        Self(bits << start)
    }

    #[inline(always)]
    pub fn only(channel: usize) -> Self {
        Self(1 << channel)
    }

    #[inline(always)]
    pub fn contains(self, channel: usize) -> bool {
        self.0 >> channel & 1 == 1
    }

    #[inline(always)]
    pub fn insert(&mut self, channel: usize) {
        self.0 |= 1 << channel;
    }

    /// Without a branch.
    #[inline(always)]
    pub fn insert_if(&mut self, channel: usize, condition: bool) {
        self.0 |= u64::from(condition) << channel;
    }

    #[inline(always)]
    pub fn remove(&mut self, channel: usize) {
        self.0 &= !(1 << channel);
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    pub fn highest(self) -> Option<usize> {
        self.0.checked_ilog2().map(|channel| channel as usize)
    }

    /// The members among `count` channels from `start` on, counted from there.
    #[inline(always)]
    pub fn window(self, start: usize, count: usize) -> Self {
        Self(self.0 >> start) & Self::first(count)
    }

    /// For the mask of a vector.
    #[inline(always)]
    pub fn bits(self) -> u64 {
        self.0
    }

    /// In rising order.
    #[inline(always)]
    pub fn iter(self) -> impl Iterator<Item = usize> {
        let mut left = self.0;
        std::iter::from_fn(move || {
            let lowest = (left != 0).then(|| left.trailing_zeros() as usize);
            left &= left.wrapping_sub(1);
            lowest
        })
    }
}

impl FromIterator<usize> for ChannelSet {
    fn from_iter<I: IntoIterator<Item = usize>>(channels: I) -> Self {
        channels.into_iter().fold(Self::NONE, |set, channel| set | Self::only(channel))
    }
}

impl BitAnd for ChannelSet {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for ChannelSet {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for ChannelSet {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl Sub for ChannelSet {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}
