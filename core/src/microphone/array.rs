//! The capsules of one microphone.

use super::Baffle;
use super::model::{DEGREES, Model};
use crate::error::refuse;
use crate::layout::{Layout, Loudspeaker};
use crate::params::{Param, Settings};
use crate::{Direction, Error, MAX_CHANNELS, Result, text};
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;
use std::sync::Arc;

const RADII_MM: RangeInclusive<f64> = 3.0..=150.0;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Description {
    name: String,
    radius_mm: f64,
    baffle: Baffle,
    /// Azimuth and elevation in degrees, in the order of the channels.
    capsules: Vec<[f64; 2]>,
}

/// Capsules on a sphere.
///
/// ```
/// use zonal_core::microphone::Array;
/// use zonal_core::params::ArrayModel;
///
/// let array = Array::built_in(ArrayModel::Em32).unwrap();
/// assert_eq!((array.capsules().len(), array.order()), (32, 4));
/// ```
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(try_from = "Description", into = "Description")]
#[non_exhaustive]
pub struct Array {
    description: Description,
    pub(crate) model: Arc<Model>,
}

impl PartialEq for Array {
    fn eq(&self, other: &Self) -> bool {
        self.description == other.description
    }
}

impl From<Array> for Description {
    fn from(array: Array) -> Self {
        array.description
    }
}

impl TryFrom<Description> for Array {
    type Error = Error;

    fn try_from(Description { name, radius_mm, baffle, capsules }: Description) -> Result<Self> {
        Self::up_to(DEGREES - 1, &name, radius_mm, baffle, capsules)
    }
}

impl Array {
    /// One capsule for each real loudspeaker. The layout's radii count as metres or as millimetres.
    /// If it has none, the `Radius` of `settings` does.
    pub fn from_layout(layout: &Layout, baffle: Baffle, settings: &Settings) -> Result<Self> {
        let mut capsules: Vec<&Loudspeaker> = layout.real().collect();
        capsules.sort_by_key(|each| each.channel);
        if let Some(place) = (0..capsules.len()).find(|&place| capsules[place].channel != place) {
            refuse!(
                "the capsules have to be on channels 1 to {}, one on each, and channel {} is not",
                capsules.len(),
                place + 1
            );
        }
        let mean = capsules.iter().map(|each| each.radius).sum::<f64>() / capsules.len() as f64;
        if capsules.iter().any(|each| (each.radius / mean - 1.0).abs() > 0.1) {
            refuse!("the capsules are not on one sphere: their radii differ by more than 10 %");
        }
        let Some(radius_mm) = [1e3 * mean, mean, settings.get(Param::Radius)]
            .into_iter()
            .find(|each| RADII_MM.contains(each))
        else {
            refuse!(
                "the file gives no radius from 3 to 150 mm. Add a column \"radius (mm)\", or set Radius first"
            );
        };
        let angles = capsules.iter().map(|each| [each.azimuth, each.elevation]).collect();
        Self::up_to(DEGREES - 1, layout.name(), radius_mm, baffle, angles)
    }

    pub(super) fn up_to(
        order: usize,
        name: &str,
        radius_mm: f64,
        baffle: Baffle,
        capsules: Vec<[f64; 2]>,
    ) -> Result<Self> {
        if !RADII_MM.contains(&radius_mm) {
            refuse!(OutOfRange, "a radius of {radius_mm} mm is outside 3 to 150 mm");
        }
        if capsules.len() > MAX_CHANNELS {
            refuse!(
                OutOfRange,
                "{} capsules are more than the limit of {MAX_CHANNELS}",
                capsules.len()
            );
        }
        capsules.iter().try_for_each(|&[azimuth, elevation]| {
            Loudspeaker::new(azimuth, elevation, 0).check()
        })?;
        let directions: Vec<_> = capsules
            .iter()
            .map(|&[azimuth, elevation]| Direction::from_degrees(azimuth, elevation))
            .collect();
        let Some(model) =
            (1..=order).rev().find_map(|order| Model::new(&directions, baffle, order))
        else {
            refuse!(
                "{} carries order 0 alone. Order 1 needs four capsules that are not in one plane",
                text::excerpt(name)
            );
        };
        Ok(Self {
            description: Description { name: name.to_owned(), radius_mm, baffle, capsules },
            model: Arc::new(model),
        })
    }

    /// That of the model, or of the file.
    pub fn name(&self) -> &str {
        &self.description.name
    }

    /// The azimuth and the elevation of each, in degrees.
    pub fn capsules(&self) -> &[[f64; 2]] {
        &self.description.capsules
    }

    /// The highest that its capsules can tell apart.
    pub fn order(&self) -> usize {
        self.model.order
    }

    /// In millimetres: `Radius`, or its own while that is 0.
    pub fn radius(&self, settings: &Settings) -> f64 {
        match settings.get(Param::Radius) {
            0.0 => self.description.radius_mm,
            radius => radius.max(*RADII_MM.start()),
        }
    }

    /// Refuses a file or a track with fewer channels than it has capsules.
    pub fn check_fits(&self, channels: usize) -> Result<()> {
        let capsules = self.capsules().len();
        if channels < capsules {
            refuse!(
                "{} has {capsules} capsules, and the input has only {channels}",
                text::excerpt(self.name())
            );
        }
        Ok(())
    }
}
