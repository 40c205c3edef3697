//! What the readers of layouts share.

use super::Warnings;
use crate::error::refuse;
use crate::layout::{Layout, Loudspeaker};
use crate::{Direction, Error, Result};

/// A channel number from 1, as an index.
pub(super) fn channel_index(number: f64) -> Result<usize> {
    if number.fract() != 0.0 || !(1.0..=1e6).contains(&number) {
        refuse!("{number} is not a channel: they count from 1");
    }
    Ok(number as usize - 1)
}

/// x is to the front, y to the left and z up.
pub(super) fn at_position(xyz: [f64; 3], channel: usize) -> Result<Loudspeaker> {
    let direction = Direction::from_xyz(xyz)
        .ok_or_else(|| Error::new("the point is at the listener, so it has no direction"))?;
    let radius = xyz[0].hypot(xyz[1]).hypot(xyz[2]);
    Ok(Loudspeaker {
        radius,
        ..Loudspeaker::new(direction.azimuth_degrees(), direction.elevation_degrees(), channel)
    })
}

/// The loudspeakers of a file, as they are read one by one.
#[derive(Default)]
pub(super) struct Outputs {
    loudspeakers: Vec<Loudspeaker>,
    lfe_channels: Vec<usize>,
    subwoofers: Vec<Loudspeaker>,
}

impl Outputs {
    /// A subwoofer needs no place.
    pub fn add(
        &mut self,
        channel: usize,
        is_subwoofer: bool,
        placed: Result<Loudspeaker>,
    ) -> Result<()> {
        if is_subwoofer {
            self.lfe_channels.push(channel);
            self.subwoofers.extend(placed);
        } else {
            self.loudspeakers.push(placed?);
        }
        Ok(())
    }

    pub fn into_layout(self, name: &str) -> Result<Layout> {
        Layout::new(name, self.loudspeakers, self.lfe_channels)?.with_subwoofers(self.subwoofers)
    }
}

/// Warns of the channels that `what` holds for, if there are any.
pub(super) fn warn_of_channels(warnings: &mut Warnings, what: &str, channels: &[usize]) {
    let numbers: Vec<String> =
        channels.iter().take(12).map(|channel| (channel + 1).to_string()).collect();
    if !channels.is_empty() {
        let more = if channels.len() > numbers.len() { " and more" } else { "" };
        warnings.push(format!("{what}: channel {}{more}", numbers.join(", ")));
    }
}
