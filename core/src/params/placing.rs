//! Values that are set in one step: many sources or beams, or the design for a ready-made matrix.

use super::{Field, MAX_BEAMS, MAX_SOURCES, Param, Product, Settings, Side};
use crate::decoder::{Imported, Room};
use crate::design;
use crate::error::refuse;
use crate::layout::{Layout, check_channels};
use crate::{Error, Format, Result, wrap_degrees};

/// The values that give each channel of `layout` a source of a Multi, or else a beam.
///
/// A Multi sends an LFE channel to W alone, and mutes a channel that the layout leaves out. A Beam
/// has no use for either, and takes the loudspeakers in the order of their channels.
pub fn from_layout(product: Product, layout: &Layout) -> Result<Vec<(Param, f64)>> {
    let mut real: Vec<_> = layout.real().collect();
    real.sort_by_key(|each| each.channel);
    let (counter, count, most, noun) = match product {
        Product::Multi => (Param::Sources, layout.channels(), MAX_SOURCES, "channels"),
        Product::Beam => (Param::Beams, real.len(), MAX_BEAMS, "directions"),
        _ => refuse!("{} has no list of directions", product.name()),
    };
    if count > most {
        refuse!("{} has {count} {noun}, and {} takes {most}", layout.name(), product.name());
    }
    let mut values = vec![(counter, count as f64)];
    for index in 0..count {
        let mut set = |field, value| values.push((Param::Source(index as u8, field), value));
        let place = match product {
            Product::Multi => real.iter().find(|each| each.channel == index),
            _ => real.get(index),
        };
        set(Field::Azimuth, place.map_or(0.0, |each| wrap_degrees(each.azimuth)));
        set(Field::Elevation, place.map_or(0.0, |each| each.elevation));
        if product == Product::Multi {
            let is_lfe = layout.lfe_channels().contains(&index);
            set(Field::Omni, is_lfe.into());
            set(Field::Mute, (place.is_none() && !is_lfe).into());
        }
    }
    if product == Product::Multi {
        check_channels(real.iter().map(|each| each.channel))?;
    }
    Ok(values)
}

/// The values with which a Decoder plays `imported` as its file says. None, if it does not say.
pub fn from_matrix(imported: &Imported, settings: &Settings) -> Vec<(Param, f64)> {
    let Some(design) = imported.design() else { return Vec::new() };
    let order = imported.order() as f64;
    let mut values = vec![(Param::Design(Side::A), design.place() as f64)];
    let neutral = [Param::Morph, Param::Normalise, Param::Compensate, Param::Bands];
    values.extend(neutral.map(|param| (param, param.default(Product::Decoder))));
    values.extend(imported.subwoofer().map(|_| (Param::Subwoofer, 1.0)));
    // Basic is the same in every dimension, and at every order that reaches the matrix's.
    if design == design::BASIC {
        values.push((Param::Order, settings.get(Param::Order).max(order)));
    } else {
        values.extend([(Param::Order, order), (Param::Dimension, 3.0)]);
    }
    values
}

/// The Decoder's switches that are on and do nothing in `room`, each with the reason.
pub fn idle_switches(settings: &Settings, room: &Room) -> Vec<(Param, Error)> {
    let checks = [
        (Param::DelayCompensation, room.check_size()),
        (Param::NearField, room.check_size()),
        (Param::Subwoofer, room.check_subwoofers()),
    ];
    let switched_on = checks.into_iter().filter(|(param, _)| settings.is_on(*param));
    switched_on.filter_map(|(param, check)| Some((param, check.err()?))).collect()
}

/// A classic pair of first-order microphones.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pair {
    /// Cardioids at ±45 degrees.
    Xy,
    /// Figures of eight at ±45 degrees.
    Blumlein,
    /// A cardioid to the front, and a figure of eight to the left.
    MidSide,
}

impl Pair {
    /// Every pair.
    pub const ALL: [Self; 3] = [Self::Xy, Self::Blumlein, Self::MidSide];
    /// The names of [`Pair::ALL`].
    pub const NAMES: [&str; 3] = ["XY", "Blumlein", "Mid-side"];

    /// The values that make a Beam this pair, for a stream in `format`.
    pub fn values(self, format: Format) -> Vec<(Param, f64)> {
        let beams = match self {
            Self::Xy => [(45.0, false), (-45.0, false)],
            Self::Blumlein => [(45.0, true), (-45.0, true)],
            Self::MidSide => [(0.0, false), (90.0, true)],
        };
        let mut values = vec![
            (Param::Beams, 2.0),
            (Param::Design(Side::A), design::IN_PHASE.place() as f64),
            (Param::Morph, 0.0),
            (Param::Order, 1.0),
            (Param::Dimension, format.basis(1).dimension().get()),
        ];
        for (index, (azimuth, is_dipole)) in (0..).zip(beams) {
            let fields = [Field::Azimuth, Field::Elevation, Field::Gain, Field::Dipole];
            let params = fields.map(|field| Param::Source(index, field));
            values.extend(params.into_iter().zip([azimuth, 0.0, 0.0, is_dipole.into()]));
        }
        values
    }
}
