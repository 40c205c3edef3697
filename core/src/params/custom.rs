//! The designs that are not in the released list: own weights, a ring, and nulls.

use super::{Custom, Param, Settings, Side};
use crate::design::{self, Design, Nulls, Tuning};
use crate::error::refuse;
use crate::{BusWeights, Dimension, MAX_DEGREES, Result, text};

/// In degrees. A null comes in over this stretch, where else it would jump in as it leaves 0.
const ONSET: f64 = 1.0;

impl Param {
    /// `Custom A` and `Custom B`.
    pub const CUSTOMS: [Self; 2] = [Self::CustomA, Self::CustomB];
    /// The first and the second null of each side.
    pub const NULLS: [[Self; 2]; 2] =
        [[Self::FirstNullA, Self::SecondNullA], [Self::FirstNullB, Self::SecondNullB]];

    /// The own weights of one side, from degree 0 up.
    pub fn own_weights(side: Side) -> impl Iterator<Item = Self> + Clone {
        (0..MAX_DEGREES as u8).map(move |degree| Self::Own(side, degree))
    }

    /// The own weights of both sides. They are not among a plugin's [`params`](super::Plugin::params).
    pub fn all_own_weights() -> impl Iterator<Item = Self> + Clone {
        Side::BOTH.into_iter().flat_map(Self::own_weights)
    }
}

impl Settings {
    /// What takes the place of one side's design.
    pub fn custom(&self, side: Side) -> Custom {
        Custom::ALL[self.whole(Param::CUSTOMS[side as usize])]
    }

    /// The nulls of one side, which act under [`Custom::Nulls`].
    pub fn nulls(&self, side: Side) -> Nulls {
        Nulls(Param::NULLS[side as usize].map(|param| self.get(param)))
    }

    /// The name of what one side plays, be that a design or a custom one.
    pub fn design_name(&self, side: Side) -> &'static str {
        match self.custom(side) {
            Custom::Off => self.design(side).name,
            custom => Custom::NAMES[custom as usize],
        }
    }
}

/// The values that have one side play `weights`, at the scale that they have.
///
/// ```
/// use zonal_core::params::{Product, Settings, Side, own_values};
/// use zonal_core::{Basis, DesignSection};
///
/// let settings = Settings::new(Product::Panner).with_all(own_values(Side::A, &[1.0, 0.6])?);
/// let section = DesignSection::new(&settings, Basis::Spherical(3));
/// assert_eq!(section.weights(&settings, 0.0)[..3], [1.0, 0.6, 0.0]);
/// # Ok::<(), zonal_core::Error>(())
/// ```
pub fn own_values(side: Side, weights: &[f64]) -> Result<Vec<(Param, f64)>> {
    if weights.iter().all(|&weight| weight == 0.0) {
        refuse!("there is no weight other than zero, so nothing would be heard");
    }
    let mut values = padded(side, weights)?;
    values.push((Param::CUSTOMS[side as usize], f64::from(Custom::Own as u8)));
    Ok(values)
}

/// A value for every own weight of one side.
pub(crate) fn padded(side: Side, weights: &[f64]) -> Result<Vec<(Param, f64)>> {
    let used = weights.iter().rposition(|&weight| weight != 0.0).unwrap_or(0);
    if used >= MAX_DEGREES {
        refuse!(
            OutOfRange,
            "there is a weight of degree {used}, and a bus ends at {}",
            MAX_DEGREES - 1
        );
    }
    let value = |(degree, param): (usize, Param)| {
        let weight = param.range().check(weights.get(degree).copied().unwrap_or(0.0));
        Ok((param, weight.map_err(|error| error.at(format!("the weight of degree {degree}")))?))
    };
    Param::own_weights(side).enumerate().map(value).collect()
}

/// The values that give one side the design or the custom one of this name, in any letter case.
pub fn design_values(side: Side, name: &str) -> Result<Vec<(Param, f64)>> {
    let listed = Design::ALL.iter().map(|design| design.name);
    let names: Vec<&str> = listed.chain(Custom::NAMES[1..].iter().copied()).collect();
    let place = text::choose("choice", name, &names)?;
    let custom = Param::CUSTOMS[side as usize];
    Ok(match place.checked_sub(Design::ALL.len()) {
        Some(past) => vec![(custom, (past + 1) as f64)],
        None => vec![(Param::Design(side), place as f64), (custom, 0.0)],
    })
}

/// What gives one side its weights.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Rule {
    Design(Design, Tuning),
    Nulls(Nulls),
    Own,
}

impl Rule {
    pub fn of(settings: &Settings, side: Side) -> Self {
        match settings.custom(side) {
            Custom::Off => Self::Design(settings.design(side), settings.tuning(side)),
            Custom::Ring => Self::Design(design::RING, settings.tuning(side)),
            Custom::Nulls => Self::Nulls(settings.nulls(side)),
            Custom::Own => Self::Own,
        }
    }
}

/// A fraction of an order lets that much of the next degree through.
pub(super) fn own_up_to(order: f64, settings: &Settings, side: Side) -> BusWeights {
    std::array::from_fn(|n| {
        settings.get(Param::Own(side, n as u8)) * (order + 1.0 - n as f64).clamp(0.0, 1.0)
    })
}

pub(super) fn fill_nulls(nulls: Nulls, order: f64, dimension: Dimension, weights: &mut BusWeights) {
    let Some(coming) = nulls.0.iter().position(|&angle| 0.0 < angle && angle < ONSET) else {
        return nulls.fill(order, dimension, weights);
    };
    let [without, with] = [0.0, ONSET].map(|angle| {
        let (mut end, mut weights) = (nulls, BusWeights::default());
        end.0[coming] = angle;
        fill_nulls(end, order, dimension, &mut weights);
        weights
    });
    *weights =
        std::array::from_fn(|n| without[n] + nulls.0[coming] / ONSET * (with[n] - without[n]));
}
