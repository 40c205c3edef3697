//! The objects of ADM-OSC 1.0: the Panner's source, or each of a Multi's.

use super::gestures::Gestures;
use super::packet::numbers;
use crate::shared::parameters::Parameters;
use rosc::OscType;
use zonal_core::Direction;
use zonal_core::params::{Field, Param};

/// The last parts of an object's addresses.
pub(super) const NAMES: [&str; 11] =
    ["azim", "elev", "dist", "aed", "x", "y", "z", "xy", "xyz", "gain", "mute"];

/// The parameters of one object.
#[derive(Clone, Copy)]
pub(super) struct Object {
    /// Azimuth, elevation and distance.
    place: [Param; 3],
    gain: Param,
    mute: Param,
}

impl Object {
    pub const PANNER: Self = Self {
        place: [Param::Azimuth, Param::Elevation, Param::Distance],
        gain: Param::Gain,
        mute: Param::Mute,
    };

    pub fn source(index: u8) -> Self {
        let field = |field| Param::Source(index, field);
        let place = [Field::Azimuth, Field::Elevation, Field::Distance].map(field);
        Self { place, gain: field(Field::Gain), mute: field(Field::Mute) }
    }

    fn polar(self, parameters: &Parameters) -> [f64; 3] {
        self.place.map(|param| parameters.unmodulated(param))
    }
}

/// A position as it was sent, which may lie outside the sphere, and the values that it gave.
/// Coordinates that come one by one build on it, until something else moves the source.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    xyz: [f64; 3],
    polar: [f64; 3],
}

impl Position {
    /// x is to the right, y to the front and z up.
    fn xyz(&self, polar @ [azimuth, elevation, distance]: [f64; 3]) -> [f64; 3] {
        let [front, left, up] = Direction::from_degrees(azimuth, elevation).xyz();
        if polar == self.polar { self.xyz } else { [-left, front, up].map(|part| part * distance) }
    }
}

/// `None` if the message is not understood.
pub(super) fn set(
    parameters: &Parameters,
    gestures: &mut Gestures,
    (object, position): (Object, &mut Position),
    name: &str,
    arguments: &[OscType],
) -> Option<()> {
    let one = || numbers(arguments).map(|[value]| value);
    let mut set = |param, value| gestures.set(parameters, param, value);
    let [azimuth, elevation, distance] = object.place;
    match name {
        "azim" => set(azimuth, one()?.clamp(-180.0, 180.0)),
        "elev" => set(elevation, one()?.clamp(-90.0, 90.0)),
        "dist" => set(distance, one()?),
        "aed" => {
            let [turn, height, share] = numbers(arguments)?;
            set(azimuth, turn.clamp(-180.0, 180.0));
            set(elevation, height.clamp(-90.0, 90.0));
            set(distance, share);
        }
        "gain" => set(object.gain, 20.0 * one()?.max(f64::MIN_POSITIVE).log10()),
        "mute" => set(object.mute, one()?),
        _ => {
            let mut xyz = position.xyz(object.polar(parameters));
            match name {
                "x" => xyz[0] = one()?,
                "y" => xyz[1] = one()?,
                "z" => xyz[2] = one()?,
                "xy" => [xyz[0], xyz[1]] = numbers(arguments)?,
                "xyz" => xyz = numbers(arguments)?,
                _ => return None,
            }
            let xyz @ [right, front, up] = xyz.map(|part| part.clamp(-1.0, 1.0));
            // On an axis an angle has no meaning, and stays as it is.
            if let Some(direction) = Direction::from_xyz([front, -right, up]) {
                if right.hypot(front) > 1e-9 {
                    set(azimuth, direction.azimuth_degrees());
                }
                set(elevation, direction.elevation_degrees());
            }
            set(distance, right.hypot(front).hypot(up));
            *position = Position { xyz, polar: object.polar(parameters) };
        }
    }
    Some(())
}

/// The answer to a message without arguments.
pub(super) fn query(
    parameters: &Parameters,
    (object, position): (Object, &Position),
    name: &str,
) -> Option<Vec<OscType>> {
    let polar @ [azimuth, elevation, distance] = object.polar(parameters);
    let direction = Direction::from_degrees(azimuth, elevation);
    let aed = [direction.azimuth_degrees(), direction.elevation_degrees(), distance];
    let xyz = position.xyz(polar);
    let value = |param| parameters.unmodulated(param);
    let values = match name {
        "azim" => &aed[..1],
        "elev" => &aed[1..2],
        "dist" => &aed[2..],
        "aed" => &aed,
        "x" => &xyz[..1],
        "y" => &xyz[1..2],
        "z" => &xyz[2..],
        "xy" => &xyz[..2],
        "xyz" => &xyz,
        "gain" => &[10f64.powf(value(object.gain) / 20.0)],
        "mute" => return Some(vec![OscType::Int(value(object.mute) as i32)]),
        _ => return None,
    };
    Some(values.iter().map(|&value| OscType::Float(value as f32)).collect())
}
