//! The bus widths that the plugins offer.

use std::cmp::Reverse;
use zonal_core::MAX_CHANNELS;
use zonal_core::params::{Param, Plugin};

/// The channels of the one input bus and the one output bus.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Widths {
    pub inputs: usize,
    pub outputs: usize,
}

impl Widths {
    /// Third order: the widest default that every host loads.
    pub const DEFAULT: usize = 16;

    /// The buses of `plugin` on a track of `channels`.
    pub fn on_track(plugin: impl Into<Plugin>, channels: usize) -> Self {
        let [inputs, outputs] = plugin.into().widths_on(channels).next().unwrap_or([channels; 2]);
        Self { inputs, outputs }
    }

    /// The list for hosts that choose from one, with the default first. Some take the first entry
    /// that has the right outputs or inputs, so wider inputs come first, and then even widths.
    pub fn offered(plugin: impl Into<Plugin>) -> Vec<Self> {
        let plugin = plugin.into();
        let pairs = (1..=MAX_CHANNELS).flat_map(|channels| plugin.widths_on(channels));
        let mut all: Vec<Self> = pairs.map(|[inputs, outputs]| Self { inputs, outputs }).collect();
        all.sort_by_key(|&widths| {
            let is_default = widths == Self::on_track(plugin, Self::DEFAULT);
            (!is_default, Reverse(widths.inputs), widths.outputs != widths.inputs, widths.outputs)
        });
        all.dedup();
        all
    }

    /// Whether `plugin` can run with these.
    pub fn suit(self, plugin: Plugin) -> bool {
        plugin.follows_track() || plugin.widths_on(0).any(|own| own == [self.inputs, self.outputs])
    }

    /// The width of one of the two buses.
    pub fn of(self, is_input: bool) -> usize {
        if is_input { self.inputs } else { self.outputs }
    }
}

/// A plugin as hosts list it. Those that never set a width reach order 7 by the wide one.
#[derive(Clone, Copy)]
pub struct Variant {
    pub plugin: Plugin,
    pub channels: usize,
}

impl Variant {
    /// Those of each release come after all earlier ones.
    pub fn all() -> impl Iterator<Item = Self> {
        let of_release = |plugins: &'static [Plugin]| {
            let usual = plugins.iter().map(|&plugin| Self { plugin, channels: Widths::DEFAULT });
            let can_widen = usual.clone().filter(|variant| variant.plugin.follows_track());
            usual.chain(can_widen.map(|variant| Self { channels: MAX_CHANNELS, ..variant }))
        };
        Plugin::ALL.chunk_by(|first, second| first.since() == second.since()).flat_map(of_release)
    }

    pub fn is_wide(self) -> bool {
        self.channels != Widths::DEFAULT
    }

    pub fn name(self) -> String {
        self.plugin.name().to_owned() + if self.is_wide() { " (64 channels)" } else { "" }
    }

    pub fn widths(self) -> Widths {
        Widths::on_track(self.plugin, self.channels)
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

    /// Whether its channels are the spherical harmonics of an order from 1 up, and no others.
    pub fn holds_whole_orders(self, plugin: Plugin, widths: Widths) -> bool {
        let width = self.width(widths);
        is_ambisonic(plugin, self) && width > 1 && width.isqrt().pow(2) == width
    }

    pub fn width(self, widths: Widths) -> usize {
        widths.of(self == Self::Input)
    }
}

/// Whether one of the two buses of `plugin` can carry harmonics.
pub fn is_ambisonic(plugin: Plugin, bus: Bus) -> bool {
    let product = plugin.product();
    plugin.has(Param::Format)
        && if bus == Bus::Input {
            !product.encodes() && !plugin.has(Param::Array)
        } else {
            product.writes_ambisonics()
        }
}

/// What hosts call a bus.
pub fn bus_name(plugin: Plugin, bus: Bus) -> &'static str {
    match (is_ambisonic(plugin, bus), bus) {
        (true, Bus::Input) => "Ambisonics in",
        (true, Bus::Output) => "Ambisonics out",
        (false, Bus::Input) if plugin.has(Param::Array) => "Capsules",
        (false, Bus::Input) => "Sources",
        (false, Bus::Output) => "Outputs",
    }
}
