//! A column of values: its parameter, and the unit that its heading gives.

use crate::error::refuse;
use crate::files::table::{Notation, Size, heading};
use crate::params::{Param, Plugin, Range, Unit};
use crate::{Result, text};

/// How a number that is written becomes the parameter's own.
#[derive(Clone, Copy)]
enum Scale {
    Own,
    Times(f64),
    /// Times this, it is a factor, of which the parameter has the decibels.
    Amplitude(f64),
}

#[derive(Clone, Copy)]
pub(super) struct Column {
    pub param: Param,
    pub has_unit: bool,
    scale: Scale,
}

/// Whether a heading is a parameter's name, a slip away from one, part of one, or that of another
/// plugin. Passing over such a column would lose what was meant.
pub(super) fn resembles_a_parameter(cell: &str, plugin: Plugin) -> bool {
    let name = heading(cell).0;
    let resembles = |param: &Param| {
        let own = text::simplify(&param.name());
        let slips = if own.len() > 4 { 2 } else { 1 };
        name.len() >= 2
            && (own.starts_with(&name)
                || name.starts_with(&own)
                || name.ends_with(&own)
                || (name.len().abs_diff(own.len()) <= slips
                    && strsim::osa_distance(&name, &own) <= slips))
    };
    let others = [Plugin::Panner, Plugin::Shaper];
    [plugin].iter().chain(&others).any(|plugin| plugin.params().iter().any(resembles))
}

impl Column {
    /// `shared_unit` counts where the name has none.
    pub fn named(cell: &str, shared_unit: &str, plugin: Plugin) -> Result<Self> {
        let (name, unit) = heading(cell);
        let is_of_head = plugin == Plugin::Decoder && ["yaw", "pitch", "roll"].contains(&&*name);
        let param = plugin.param_named(&if is_of_head { format!("head {name}") } else { name })?;
        let unit = if unit.is_empty() { shared_unit } else { &unit };
        let Range::Continuous { unit: own, .. } = param.range() else {
            return Ok(Self { param, has_unit: true, scale: Scale::Own });
        };
        let is_angle = matches!(own, Unit::Degrees | Unit::Bearing);
        let scale = match (unit, own) {
            ("", _) | ("db" | "dbfs", Unit::Decibels) | ("percent" | "pct", Unit::Percent) => {
                Scale::Own
            }
            ("deg" | "degree" | "degrees" | "grad" | "º", _) if is_angle => Scale::Own,
            ("rad" | "radian" | "radians", _) if is_angle => Scale::Times(1f64.to_degrees()),
            ("hz", _) if param.is_frequency() => Scale::Own,
            ("khz", _) if param.is_frequency() => Scale::Times(1000.0),
            ("s" | "sec" | "seconds" | "beats", _) if param.is_period() => Scale::Own,
            ("s" | "sec" | "seconds", _) if param == Param::Decay => Scale::Own,
            ("ms", _) if param == Param::Decay => Scale::Times(1e-3),
            ("s" | "sec" | "seconds", _) if param == Param::PreDelay => Scale::Times(1e3),
            ("metres" | "meters", _) if param.unit_suffix() == " m" => Scale::Own,
            _ if unit == param.unit_suffix().trim() => Scale::Own,
            // The last is from a heading such as `morph (0-1)`.
            ("linear" | "lin" | "factor" | "01", Unit::Decibels) => Scale::Amplitude(1.0),
            ("linear" | "lin" | "factor" | "01", Unit::Percent) => Scale::Times(100.0),
            ("percent" | "pct", Unit::Decibels) => Scale::Amplitude(0.01),
            ("percent" | "pct", Unit::None) if param.range().ends() == (0.0, 1.0) => {
                Scale::Times(0.01)
            }
            ("linear" | "lin", Unit::None) => Scale::Own,
            _ if unit.bytes().all(|byte| byte.is_ascii_digit()) => Scale::Own,
            _ => refuse!(
                "the unit \"{}\" is not known for {}, whose values are such as {}",
                text::excerpt(unit),
                param.name(),
                param.text(param.range().ends().1)
            ),
        };
        Ok(Self { param, has_unit: !unit.is_empty(), scale })
    }

    pub fn value(self, cell: &str, notation: &Notation) -> Result<f64> {
        let Self { param, scale, .. } = self;
        let is_large = param.is_frequency() && matches!(scale, Scale::Own);
        let cell = notation.plain(cell, if is_large { Size::Large } else { Size::Small })?;
        let value = match (scale, text::number(&cell, &["%", "rad", "khz"])) {
            (Scale::Own, _) => {
                text::number(&cell, text::DEGREE_UNITS).filter(|_| param.range().wraps())
            }
            (Scale::Times(factor), Some(number)) => Some(factor * number),
            // Silence has no decibels, and gets the lowest.
            (Scale::Amplitude(factor), Some(number @ 0.0..)) => {
                Some((20.0 * (factor * number).log10()).max(param.range().ends().0))
            }
            _ => refuse!(
                "{}: \"{}\" is not a number in the unit of its heading",
                param.name(),
                text::excerpt(&cell)
            ),
        };
        match value {
            // A direction is kept as written, so that 0 to 720 goes round twice.
            Some(angle) if param.range().wraps() && angle.abs() < 1e9 => Ok(angle),
            Some(value) => param.range().check(value).map_err(|error| error.at(param.name())),
            None => param.parse(&cell),
        }
    }
}
