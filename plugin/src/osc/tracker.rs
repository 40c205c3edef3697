//! The addresses of head trackers, each with the signs of the program that defined it.

use super::packet::numbers;
use rosc::OscType;
use zonal_core::Rotation;
use zonal_core::files::osc::OscSettings;

const ANGLES: [&str; 3] = ["yaw", "pitch", "roll"];
const QUATERNION_PARTS: [&str; 4] = ["qw", "qx", "qy", "qz"];

pub(super) struct Tracker {
    /// Values that can come one by one, as they came.
    sparta_angles: [f64; 3],
    iem_angles: [f64; 3],
    iem_quaternion: [f64; 4],
    /// The last pose, before any flip.
    pub reading: Option<Rotation>,
}

impl Default for Tracker {
    fn default() -> Self {
        Self {
            sparta_angles: [0.0; 3],
            iem_angles: [0.0; 3],
            iem_quaternion: [1.0, 0.0, 0.0, 0.0],
            reading: None,
        }
    }
}

/// Rz(yaw) · Ry(pitch) · Rx(roll), where a positive pitch lowers the front.
fn right_handed([yaw, pitch, roll]: [f64; 3]) -> Rotation {
    Rotation::from_degrees([yaw, -pitch, roll])
}

/// Stores the one number that is sent to one of `names`.
fn store_part(parts: &mut [f64], names: &[&str], name: &str, arguments: &[OscType]) -> Option<()> {
    let place = names.iter().position(|known| *known == name)?;
    [parts[place]] = numbers(arguments)?;
    Some(())
}

impl Tracker {
    /// `None` if the message is no pose.
    pub fn read(&mut self, address: &[&str], arguments: &[OscType]) -> Option<()> {
        let reading = match *address {
            ["adm", "lis", "ypr"] => Rotation::from_degrees(numbers(arguments)?),
            ["orientation"] => {
                let [yaw, pitch, roll] = numbers(arguments)?;
                Rotation::from_degrees([-yaw, pitch, roll])
            }
            ["quaternion"] => Rotation::from_quaternion(numbers(arguments)?)?,
            ["ypr"] => {
                self.sparta_angles = numbers(arguments)?;
                right_handed(self.sparta_angles)
            }
            [angle] => {
                store_part(&mut self.sparta_angles, &ANGLES, angle, arguments)?;
                right_handed(self.sparta_angles)
            }
            ["SceneRotator", name] => self.read_scene(name, arguments)?.inverse(),
            _ => return None,
        };
        self.reading = Some(reading);
        Some(())
    }

    /// IEM's addresses turn the scene, and not the head.
    fn read_scene(&mut self, name: &str, arguments: &[OscType]) -> Option<Rotation> {
        match name {
            "ypr" => self.iem_angles = numbers(arguments)?,
            "quaternions" => {
                let parts = numbers(arguments)?;
                return Rotation::from_quaternion(parts).inspect(|_| self.iem_quaternion = parts);
            }
            _ if QUATERNION_PARTS.contains(&name) => {
                store_part(&mut self.iem_quaternion, &QUATERNION_PARTS, name, arguments)?;
                return Rotation::from_quaternion(self.iem_quaternion);
            }
            _ => store_part(&mut self.iem_angles, &ANGLES, name, arguments)?,
        }
        Some(right_handed(self.iem_angles))
    }

    /// A sensor that is worn at the tilt T and started at the heading A reads A · H · T for the head's
    /// pose H. The centre is A · T.
    pub fn pose(&self, settings: &OscSettings) -> Rotation {
        let Some(reading) = self.reading else { return Rotation::default() };
        // A flip mirrors the axis of the rotation. Negating an angle would jump at the poles.
        let corrected = |reading: Rotation| {
            let [w, x, y, z] = reading.quaternion();
            let [yaw, pitch, roll] =
                settings.flips.map(|flips| if flips == settings.is_inverted { 1.0 } else { -1.0 });
            Rotation::from_quaternion([w, roll * x, pitch * y, yaw * z]).unwrap_or_default()
        };
        let centre = corrected(settings.centre);
        let heading = Rotation::from_degrees([centre.degrees()[0], 0.0, 0.0]);
        let tilt = heading.inverse().after(centre);
        heading.inverse().after(corrected(reading)).after(tilt.inverse())
    }
}
