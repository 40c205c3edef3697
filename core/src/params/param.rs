//! What a parameter's row says about it.

use super::table::{Effect, PLAIN};
use super::{Param, Product, Range, Side};
use crate::Result;
use crate::design::{self, Setting, Tuning};

impl Param {
    /// The parameters that all five processors share.
    pub fn design_section() -> impl Iterator<Item = Self> {
        let side = |side| {
            std::iter::once(Self::Design(side)).chain(Setting::ALL.map(|s| Self::Tuning(side, s)))
        };
        let common = &PLAIN[Self::Morph.index()..=Self::Gain.index()];
        side(Side::A).chain(side(Side::B)).chain(common.iter().copied())
    }

    /// The side's letter, or the source's number.
    fn suffix(self) -> Option<String> {
        match self {
            Self::Design(side) | Self::Tuning(side, _) => Some(side.letter().to_owned()),
            Self::Source(source, _) => Some((usize::from(source) + 1).to_string()),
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

    /// The value in a new instance of `product`.
    pub fn default(self, product: Product) -> f64 {
        let design = match (self, product.writes_ambisonics()) {
            (Self::Design(Side::A), true) => design::BASIC,
            (Self::Design(Side::B), true) | (Self::Design(Side::A), false) => design::MAX_RE,
            (Self::Design(Side::B), false) => design::IN_PHASE,
            (Self::Tuning(_, setting), _) => return Tuning::default().get(setting),
            _ => return self.row().default,
        };
        design.place() as f64
    }

    /// Reads a typed value. The error names the parameter and the cause.
    pub fn parse(self, text: &str) -> Result<f64> {
        self.range().parse(text).map_err(|error| error.at(self.name()))
    }
}
