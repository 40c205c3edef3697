//! What a processor is built for.

use super::VectorUnit;
use super::monitor::Monitor;
use crate::error::refuse;
use crate::microphone::Array;
use crate::params::{Param, Plugin, Product, Settings};
use crate::{Basis, Format, MAX_CHANNELS, Result};

/// The sample rate and the bus widths that a processor runs at.
#[derive(Debug, Clone, Copy)]
pub struct Setup {
    pub(super) rate: f64,
    pub(super) inputs: usize,
    pub(super) outputs: usize,
    pub(super) unit: VectorUnit,
    pub(super) output_format: Option<Format>,
    host_speakers: u64,
    /// The order of a Microphone's own array.
    own_order: usize,
}

impl Setup {
    /// In Hz: 32 times 48 kHz.
    pub const HIGHEST_RATE: f64 = 1_536_000.0;

    /// Refuses a rate outside 1 to 1536 kHz, and widths outside 1 to 64.
    pub fn new(rate: f64, inputs: usize, outputs: usize) -> Result<Self> {
        if !(1e3..=Self::HIGHEST_RATE).contains(&rate) {
            refuse!(OutOfRange, "a sample rate of {rate} Hz is outside 1 to 1536 kHz");
        }
        if let Some(width) =
            [inputs, outputs].into_iter().find(|width| !(1..=MAX_CHANNELS).contains(width))
        {
            refuse!(OutOfRange, "{width} channels are outside 1 to {MAX_CHANNELS}");
        }
        Ok(Self {
            rate,
            inputs,
            outputs,
            unit: VectorUnit::detect(),
            output_format: None,
            host_speakers: 0,
            own_order: 0,
        })
    }

    /// Runs on `unit`, and not on the widest one.
    pub fn on(self, unit: VectorUnit) -> Self {
        Self { unit, ..self }
    }

    /// Has a Shaper write `format`, which must be circular only if its input is.
    pub fn converting_to(self, format: Format) -> Self {
        Self { output_format: Some(format), ..self }
    }

    /// The same, with the `Output Format` of `settings` unless it [converts](Self::converting_to).
    pub fn with_output_of(self, settings: &Settings) -> Self {
        let written = settings.format().converted_to(settings.output_format());
        Self { output_format: self.output_format.or(Some(written)), ..self }
    }

    /// Says which loudspeakers the host has named on the bus that is not Ambisonic, as a VST3
    /// speaker arrangement.
    pub fn with_host_speakers(self, host_speakers: u64) -> Self {
        Self { host_speakers, ..self }
    }

    /// Says what a Microphone takes as its `Own` array, so that the order of its bus is known.
    pub fn with_own_array(self, array: Option<&Array>) -> Self {
        Self { own_order: array.map_or(0, Array::order), ..self }
    }

    /// That arrangement, or 0.
    pub fn host_speakers(self) -> u64 {
        self.host_speakers
    }

    /// In Hz.
    pub fn rate(self) -> f64 {
        self.rate
    }

    /// The width of the input bus.
    pub fn inputs(self) -> usize {
        self.inputs
    }

    /// The width of the output bus.
    pub fn outputs(self) -> usize {
        self.outputs
    }

    /// Whether it [monitors](Self::monitors) on headphones, and not between two loudspeakers.
    pub fn is_binaural(self, settings: &Settings) -> bool {
        self.monitors(settings.product()) && settings.is_on(Param::Binaural)
    }

    /// Whether `product` pans on a stereo track here, and writes no Ambisonics.
    pub fn monitors(self, product: Product) -> bool {
        product.encodes() && self.outputs == 2
    }

    /// The [`basis`](Self::basis), cut down to the `Input Order` of `settings`, or to their array.
    pub fn basis_for(self, settings: &Settings) -> Basis {
        if settings.plugin() == Plugin::Microphone {
            let order = settings.array_model().order().unwrap_or(self.own_order);
            return settings
                .format()
                .basis(order.min(settings.format().bus_basis(self.outputs).order()));
        }
        let bus = self.with_output_of(settings).basis(settings.product(), settings.format());
        match settings.input_order() {
            Some(order) if order < bus.order() => settings.format().basis(order),
            _ => bus,
        }
    }

    /// The harmonics that `product` works with here. Their order is the bus order.
    pub fn basis(self, product: Product, format: Format) -> Basis {
        match product {
            _ if self.monitors(product) => Monitor::BASIS,
            Product::Panner | Product::Multi => format.bus_basis(self.outputs),
            Product::Shaper => {
                let written = self.output_format.unwrap_or(format).bus_basis(self.outputs);
                format.bus_basis(self.inputs.min(written.count()))
            }
            Product::Beam | Product::Decoder => format.bus_basis(self.inputs),
        }
    }
}
