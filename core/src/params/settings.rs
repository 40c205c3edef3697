//! A value for every parameter of one processor.

use super::{Choice, Compensate, Hold, Input, Normalise, Output, Param, Plugin, Product, Side};
use crate::decoder::Method;
use crate::design::{Design, Tuning};
use crate::error::refuse;
use crate::layout::ChannelOrder;
use crate::{Dimension, Format, Result};

/// The values of one processor's parameters, always finite and within their ranges.
#[derive(Debug, Clone, PartialEq)]
pub struct Settings {
    plugin: Plugin,
    /// The plugin's, which the audio thread often asks for.
    product: Product,
    values: Box<[f64; Param::COUNT]>,
}

impl Settings {
    /// The defaults of a [`Plugin`] or a [`Product`].
    pub fn new(plugin: impl Into<Plugin>) -> Self {
        let plugin = plugin.into();
        let mut values = Box::new([0.0; Param::COUNT]);
        for param in plugin.all_params() {
            values[param.index()] = plugin.default_of(param);
        }
        Self { plugin, product: plugin.product(), values }
    }

    /// Whose settings these are.
    pub fn plugin(&self) -> Plugin {
        self.plugin
    }

    /// The kind of processor that they are for.
    #[inline]
    pub fn product(&self) -> Product {
        self.product
    }

    /// The value in the parameter's own unit.
    #[inline(always)]
    pub fn get(&self, param: Param) -> f64 {
        self.values[param.index()]
    }

    /// Stores the nearest valid value and says whether it is new. NaN and infinity are ignored.
    #[inline]
    pub fn set(&mut self, param: Param, value: f64) -> bool {
        if !value.is_finite() {
            return false;
        }
        let value = param.range().limit(value);
        std::mem::replace(&mut self.values[param.index()], value) != value
    }

    /// For a value that is known to be valid, by the parameter's [index](Param::index). Returns the old one.
    #[inline]
    pub(crate) fn restore(&mut self, index: usize, value: f64) -> f64 {
        std::mem::replace(&mut self.values[index], value)
    }

    /// Refuses a parameter that the product lacks, and a value that it cannot take. Directions wrap.
    pub(crate) fn check(&self, param: Param, value: f64) -> Result<()> {
        if !self.plugin.has(param) {
            refuse!(NoSuchParameter, "{} has no {}", self.plugin.name(), param.name());
        }
        let range = param.range();
        let value = if range.wraps() && value.is_finite() { range.limit(value) } else { value };
        range.check(value).map(drop).map_err(|error| error.at(param.name()))
    }

    /// [`set`](Self::set), but it refuses a parameter that the product lacks, and a value that is
    /// outside its range.
    pub fn try_set(&mut self, param: Param, value: f64) -> Result<bool> {
        self.check(param, value)?;
        Ok(self.set(param, value))
    }

    /// Sets the parameter that `choice` belongs to, and says whether the value is new.
    pub fn choose<C: Choice>(&mut self, choice: C) -> bool {
        self.set(C::PARAM, choice.value())
    }

    /// Sets the design at one end of the morph, and says whether it is new.
    pub fn choose_design(&mut self, side: Side, design: Design) -> Result<bool> {
        let Ok(values) = super::design_values(side, design.name) else {
            refuse!(UnknownName, "the processors do not offer {}", design.name)
        };
        Ok(values.into_iter().fold(false, |is_new, (param, value)| self.set(param, value) | is_new))
    }

    /// [`set`](Self::set), for building settings in one expression.
    pub fn with(mut self, param: Param, value: f64) -> Self {
        self.set(param, value);
        self
    }

    /// [`with`](Self::with) for each of `values`, in order.
    pub fn with_all(self, values: impl IntoIterator<Item = (Param, f64)>) -> Self {
        values.into_iter().fold(self, |settings, (param, value)| settings.with(param, value))
    }

    /// A count, or the place of a choice.
    #[inline]
    pub fn whole(&self, param: Param) -> usize {
        // No range is wider, and 32 bits are converted faster.
        self.get(param) as u32 as usize
    }

    /// The state of a switch.
    #[inline(always)]
    pub fn is_on(&self, param: Param) -> bool {
        self.get(param) != 0.0
    }

    /// A gain in dB as a factor.
    pub fn factor(&self, param: Param) -> f64 {
        let decibels = self.get(param);
        if decibels == 0.0 { 1.0 } else { (decibels * (std::f64::consts::LN_10 / 20.0)).exp() }
    }

    /// The same for a level whose lowest value means off.
    pub fn level(&self, param: Param) -> f64 {
        if self.get(param) > param.range().ends().0 { self.factor(param) } else { 0.0 }
    }

    /// The design at one end of the morph, unless a [`custom`](Self::custom) one takes its place.
    pub fn design(&self, side: Side) -> Design {
        Design::ALL[self.whole(Param::Design(side))]
    }

    /// The settings of the design at one end of the morph.
    pub fn tuning(&self, side: Side) -> Tuning {
        Tuning::from_params(|setting| self.get(Param::Tuning(side, setting)))
    }

    /// The dimension of the designs.
    pub fn dimension(&self) -> Dimension {
        Dimension::nearest(self.get(Param::Dimension))
    }

    /// The number of frequency bands.
    pub fn bands(&self) -> usize {
        self.whole(Param::Bands)
    }

    /// What the blend keeps constant.
    pub fn normalise(&self) -> Normalise {
        Normalise::ALL[self.whole(Param::Normalise)]
    }

    /// For whom loudness and tone are held.
    #[inline]
    pub fn hold(&self) -> Hold {
        Hold::ALL[self.whole(Param::Hold)]
    }

    /// Whether the design section acts on a Decoder's `output`. Headphone filters are made for
    /// unweighted signals, and the stereo pair is fixed.
    pub fn weighs(&self, output: Output) -> bool {
        match output {
            Output::Headphones => self.is_on(Param::WeightHeadphones),
            Output::Stereo => false,
            Output::Loudspeakers => true,
        }
    }

    /// The weights to divide out.
    pub fn compensate(&self) -> Compensate {
        Compensate::ALL[self.whole(Param::Compensate)]
    }

    /// What a Panner takes from its input.
    pub fn input(&self) -> Input {
        Input::ALL[self.whole(Param::Input)]
    }

    /// What a Decoder plays to.
    pub fn output(&self) -> Output {
        Output::ALL[self.whole(Param::Output)]
    }

    /// How a Decoder makes its loudspeaker matrix.
    pub fn method(&self) -> Method {
        Method::ALL[self.whole(Param::Method)]
    }

    /// The order of a built-in surround layout's channels.
    pub fn channel_order(&self) -> ChannelOrder {
        ChannelOrder::ALL[self.whole(Param::ChannelOrder)]
    }

    /// The order that the stream really holds, unless that is left to the track.
    pub fn input_order(&self) -> Option<usize> {
        Some(self.whole(Param::InputOrder)).filter(|&order| order > 0)
    }

    /// What a Shaper's `Output Format` names, unless that is the same as the input.
    pub fn output_format(&self) -> Option<Format> {
        self.whole(Param::OutputFormat).checked_sub(1).map(|place| Format::ALL[place])
    }

    /// What a Microphone takes.
    pub fn array_model(&self) -> super::ArrayModel {
        super::ArrayModel::ALL[self.whole(Param::Array)]
    }

    /// The Ambisonic format.
    pub fn format(&self) -> Format {
        Format::ALL[self.whole(Param::Format)]
    }
}
