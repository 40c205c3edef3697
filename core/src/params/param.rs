//! What a parameter's row says about it.

use super::table::{Effect, PLAIN};
use super::{Field, MAX_SOURCES, Mover, Param, Plugin, Product, Range, Side, period};
use crate::design::Setting;
use crate::error::refuse;
use crate::{Result, text};

impl Param {
    /// [`Param::Source`], but it refuses a source that no product has.
    pub fn source(index: usize, field: Field) -> Result<Self> {
        if index >= MAX_SOURCES {
            refuse!(OutOfRange, "source {index} is outside 0 to {}", MAX_SOURCES - 1);
        }
        Ok(Self::Source(index as u8, field))
    }

    /// The parameters that all five processors share.
    pub fn design_section() -> impl Iterator<Item = Self> {
        let common = &PLAIN[Self::Morph.index()..=Self::Gain.index()];
        Self::of_designs()
            .chain(common.iter().copied())
            .chain(Self::of_bands())
            .chain(PLAIN[Self::EvenMorph.index()..=Self::SecondNullB.index()].iter().copied())
    }

    /// The design section, and what acts with it in the processors that have it.
    pub fn of_the_pattern() -> impl Iterator<Item = Self> {
        Self::design_section().chain([Self::Hold, Self::Diffuse])
    }

    /// `Bands`, and the parameters that act only while it is above 1.
    pub fn of_bands() -> impl Iterator<Item = Self> {
        PLAIN[Self::Bands.index()..=Self::BandGain4.index()].iter().copied()
    }

    /// Each side's design and its settings.
    pub(super) fn of_designs() -> impl Iterator<Item = Self> {
        Side::BOTH.into_iter().flat_map(|side| {
            std::iter::once(Self::Design(side)).chain(Setting::ALL.map(|s| Self::Tuning(side, s)))
        })
    }

    /// The side's letter, or the source's number.
    fn suffix(self) -> Option<String> {
        match self {
            Self::Design(side) | Self::Tuning(side, _) => Some(side.letter().to_owned()),
            Self::Source(source, _) => Some((usize::from(source) + 1).to_string()),
            Self::Own(side, degree) => Some(format!("{}{degree}", side.letter())),
            _ => None,
        }
    }

    /// The name that hosts show, such as `Angle A` or `Azimuth 12`.
    pub fn name(self) -> String {
        let name = self.row().name;
        self.suffix().map_or_else(|| name.to_owned(), |suffix| format!("{name} {suffix}"))
    }

    /// The key in saved state and presets, such as `angle_a`.
    pub fn id(self) -> String {
        let id = self.row().id;
        self.suffix()
            .map_or_else(|| id.to_owned(), |suffix| format!("{id}_{}", suffix.to_lowercase()))
    }

    /// What hosts list it under in `product`, such as `Design A` or `Source 12`.
    pub fn group(self, product: Product) -> String {
        let Some(suffix) = self.suffix() else { return self.row().group.to_owned() };
        match (self, product) {
            // In a source's own group, it would shift the places that JUCE hosts count.
            (Self::Source(source, Field::Distance | Field::Range), _) => {
                format!("{}s {} to {}", self.row().name, source / 8 * 8 + 1, source / 8 * 8 + 8)
            }
            (Self::Source(..), Product::Beam) => format!("Beam {suffix}"),
            (Self::Source(..), _) => format!("Source {suffix}"),
            _ => format!("Design {suffix}"),
        }
    }

    /// The values that the parameter takes.
    #[inline]
    pub fn range(self) -> Range {
        self.row().range
    }

    #[inline]
    pub(crate) fn effect(self) -> Effect {
        self.row().effect
    }

    /// Whether it says what the channels mean or what has to be built. A host hears of a change on
    /// its main thread, and a rendered file has one value from start to end.
    #[inline]
    pub fn is_set_up(self) -> bool {
        matches!(self.effect(), Effect::SetUp | Effect::ManualSetUp)
    }

    /// Whether hosts offer it for automation.
    pub fn is_automatable(self) -> bool {
        !matches!(self.effect(), Effect::ManualSetUp)
    }

    /// The value in a new instance of `product`.
    pub fn default(self, product: Product) -> f64 {
        Plugin::from(product).default_of(self)
    }

    /// What is written after a value.
    pub fn unit_suffix(self) -> &'static str {
        match self.range() {
            _ if self.is_frequency() => " Hz",
            _ if self == Self::Decay => " s",
            _ if self == Self::Radius => " mm",
            _ if self == Self::PreDelay => " ms",
            _ if matches!(self, Self::Size | Self::Range | Self::Source(_, Field::Range)) => " m",
            Range::Continuous { unit, .. } => unit.suffix(),
            _ => "",
        }
    }

    /// Whether it is in hertz, which [`Unit`](super::Unit) cannot say.
    pub fn is_frequency(self) -> bool {
        self == Self::SubwooferFrequency || Self::CROSSOVERS.contains(&self)
    }

    /// Whether it belongs to the waves.
    #[inline(always)]
    pub(crate) fn is_of_waves(self) -> bool {
        (Self::AzimuthWave.index()..=Self::FreeWaves.index()).contains(&self.index())
    }

    pub(crate) fn is_period(self) -> bool {
        Mover::ALL.iter().any(|mover| mover.period == self)
    }

    /// A value without its unit.
    pub fn bare_text(self, value: f64) -> String {
        match self.is_period() || matches!(self, Self::Own(..)) {
            true => text::trimmed(value, 3),
            false => self.range().bare_text(value),
        }
    }

    /// A value with its unit.
    pub fn text(self, value: f64) -> String {
        self.bare_text(value) + self.unit_suffix()
    }

    /// As [`Range::read`], with the parameter's own unit. A period can be a length such as `1/8` or
    /// `2 bars`.
    pub fn read(self, typed: &str) -> Result<f64> {
        let in_own_unit = match self {
            _ if self.is_period() => period::read(typed),
            _ if self.is_frequency() => text::number(typed, &["hz"]),
            Self::Decay
            | Self::PreDelay
            | Self::Size
            | Self::Radius
            | Self::Range
            | Self::Source(_, Field::Range) => text::number(typed, &[self.unit_suffix().trim()]),
            _ => None,
        };
        in_own_unit.map_or_else(|| self.range().read(typed), Ok)
    }

    /// Reads a typed value. The error names the parameter and the cause.
    pub fn parse(self, text: &str) -> Result<f64> {
        let value = self.read(text).and_then(|value| self.range().check(value));
        value.map_err(|error| error.at(self.name()))
    }
}
