//! The bus widths that the plugins offer.

use std::cmp::Reverse;
use zonal_core::MAX_CHANNELS;
use zonal_core::params::{MAX_BEAMS, Product};

/// The channels of the one input bus and the one output bus.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Widths {
    pub inputs: usize,
    pub outputs: usize,
}

impl Widths {
    /// Third order: the widest default that every host loads.
    pub const DEFAULT: usize = 16;

    /// The buses of `product` on a track of `channels`.
    pub fn on_track(product: Product, channels: usize) -> Self {
        let inputs = if product == Product::Panner { 2 } else { channels };
        Self { inputs, outputs: channels }
    }

    /// The list for hosts that choose from one, with the default first. Some take the first entry
    /// that has the right outputs or inputs, so wider inputs come first, and then even widths.
    pub fn offered(product: Product) -> Vec<Self> {
        let beside = |width| match product {
            Product::Panner => vec![(1, width), (2, width)],
            Product::Multi => vec![(width, width), (MAX_CHANNELS, width)],
            Product::Shaper => vec![(width, width)],
            Product::Beam => vec![(width, width), (width, 1), (width, 2), (width, MAX_BEAMS)],
            Product::Decoder => vec![(width, width), (width, 2), (width, MAX_CHANNELS)],
        };
        let pairs = (1..=MAX_CHANNELS).flat_map(beside);
        let mut all: Vec<Self> = pairs.map(|(inputs, outputs)| Self { inputs, outputs }).collect();
        all.sort_by_key(|&widths| {
            let is_default = widths == Self::on_track(product, Self::DEFAULT);
            (!is_default, Reverse(widths.inputs), widths.outputs != widths.inputs, widths.outputs)
        });
        all.dedup();
        all
    }

    /// The width of one of the two buses.
    pub fn of(self, is_input: bool) -> usize {
        if is_input { self.inputs } else { self.outputs }
    }
}

/// A plugin as hosts list it. Those that never set a width reach order 7 by the wide one.
#[derive(Clone, Copy)]
pub struct Variant {
    pub product: Product,
    pub channels: usize,
}

impl Variant {
    pub fn all() -> impl Iterator<Item = Self> {
        let of_width = |channels| Product::ALL.map(|product| Self { product, channels });
        [Widths::DEFAULT, MAX_CHANNELS].into_iter().flat_map(of_width)
    }

    pub fn is_wide(self) -> bool {
        self.channels != Widths::DEFAULT
    }

    pub fn name(self) -> String {
        self.product.name().to_owned() + if self.is_wide() { " (64 channels)" } else { "" }
    }

    pub fn widths(self) -> Widths {
        Widths::on_track(self.product, self.channels)
    }
}

/// One of a plugin's two buses.
#[derive(Clone, Copy, PartialEq)]
pub enum Bus {
    Input,
    Output,
}

impl Bus {
    pub const BOTH: [Self; 2] = [Self::Input, Self::Output];

    /// As the plugin formats tell them apart.
    pub fn from_is_input(is_input: bool) -> Self {
        if is_input { Self::Input } else { Self::Output }
    }

    pub fn width(self, widths: Widths) -> usize {
        widths.of(self == Self::Input)
    }
}

/// Whether one of the two buses of `product` carries harmonics.
pub fn is_ambisonic(product: Product, bus: Bus) -> bool {
    match bus {
        Bus::Input => !product.encodes(),
        Bus::Output => product.writes_ambisonics(),
    }
}

/// What hosts call a bus.
pub fn bus_name(product: Product, bus: Bus) -> &'static str {
    match (is_ambisonic(product, bus), bus) {
        (true, Bus::Input) => "Ambisonics in",
        (true, Bus::Output) => "Ambisonics out",
        (false, Bus::Input) => "Sources",
        (false, Bus::Output) => "Outputs",
    }
}
