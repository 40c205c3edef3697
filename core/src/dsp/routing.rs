//! What the channels of the two buses mean. That cannot glide, so the sound dips around a change.

use super::{HEADPHONE_LATENCY, Setup};
use crate::layout::ChannelOrder;
use crate::params::{Hold, Output, Param, Plugin, Product, Settings};
use crate::{Basis, Format, microphone};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Routing {
    /// The harmonics that the stages work with.
    pub basis: Basis,
    /// The formats of the two buses. Plain channels count as AmbiX, which changes nothing.
    pub reads: Format,
    pub writes: Format,
    pub output: Output,
    pub channel_order: ChannelOrder,
    /// A Microphone's `Array` and `Mounting`.
    pub array: [u8; 2],
    /// What an encoder with two outputs plays to: two loudspeakers, or headphones.
    pub is_stereo_pan: bool,
    pub is_binaural: bool,
    /// Of the output, in samples, with the padding.
    pub latency: usize,
    /// The delay that keeps a shorter path at the latency that the host knows.
    pub padding: usize,
}

impl Routing {
    pub fn of(settings: &Settings, setup: Setup, kept_latency: usize) -> Self {
        let product = settings.product();
        let written = setup.with_output_of(settings).output_format;
        let converted = written.filter(|&written| written != settings.format());
        let only_weighs = settings.plugin() == Plugin::Shaper && converted.is_none();
        // Formats that sound alike here count as one, so that a change among them makes no dip.
        let format = match settings.format() {
            _ if setup.monitors(product) => Format::AmbiX,
            Format::N3d if only_weighs => Format::AmbiX,
            Format::CircularN2d if only_weighs => Format::CircularSn2d,
            format => format,
        };
        let is_microphone = settings.plugin() == Plugin::Microphone;
        let (reads, writes) = match product {
            _ if is_microphone && format.is_circular() => (Format::CircularSn2d, format),
            _ if is_microphone => (Format::AmbiX, format),
            Product::Panner | Product::Multi => (Format::AmbiX, format),
            Product::Shaper => (format, converted.unwrap_or(format)),
            Product::Beam | Product::Decoder => (format, Format::AmbiX),
        };
        let output = settings.output();
        let is_binaural = setup.is_binaural(settings);
        let own_latency = match product {
            Product::Decoder => output.latency(),
            _ if is_binaural => HEADPHONE_LATENCY,
            _ if is_microphone => microphone::LATENCY,
            _ => 0,
        };
        let pads = product == Product::Decoder || setup.monitors(product);
        let latency = if pads { own_latency.max(kept_latency) } else { own_latency };
        let padding = latency - own_latency;
        let channel_order = match output {
            Output::Loudspeakers => settings.channel_order(),
            _ => ChannelOrder::Auto,
        };
        let basis = setup.basis_for(settings);
        let is_stereo_pan = setup.monitors(product) && !is_binaural;
        Self {
            basis,
            reads,
            writes,
            output,
            channel_order,
            array: [Param::Array, Param::Mounting].map(|param| settings.whole(param) as u8),
            is_stereo_pan,
            is_binaural,
            latency,
            padding,
        }
    }

    /// Off where the design does nothing to the loudness.
    #[inline]
    pub fn hold(self, settings: &Settings) -> Hold {
        let hold = settings.hold();
        let product = settings.product();
        let is_unweighted = || product == Product::Decoder && !settings.weighs(self.output);
        if hold == Hold::Off || self.is_stereo_pan || is_unweighted() {
            Hold::Off
        } else {
            hold.on(product, self.output)
        }
    }

    /// The level of a degree that the stream has and [`reads`](Self::reads) leaves out.
    pub fn unseen_scale(self, settings: &Settings, degree: usize) -> f64 {
        match (settings.format(), self.reads) {
            _ if settings.product().encodes() => 1.0,
            (Format::N3d, Format::AmbiX) | (Format::CircularN2d, Format::CircularSn2d) => {
                self.basis.multiplicity(degree).sqrt()
            }
            _ => 1.0,
        }
    }

    /// Each harmonic with its output channel, where their orders differ, as FuMa's alone does.
    #[inline]
    pub fn moved_outputs(self) -> impl Iterator<Item = (usize, usize)> {
        let count = if self.writes == Format::FuMa { self.basis.count() } else { 0 };
        (0..count).map(move |harmonic| (harmonic, self.writes.channel(harmonic)))
    }
}
