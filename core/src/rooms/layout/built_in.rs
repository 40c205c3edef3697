//! The usual layouts. Surround angles and channel orders follow ITU-R BS.2051.

use super::{Layout, Loudspeaker};
use crate::MAX_CHANNELS;
use crate::{Direction, Result, text};

/// The names that menus offer. [`Layout::built_in`] also takes a ring of any other size.
pub const BUILT_IN_LAYOUTS: &[&str] = &[
    "Quad",
    "5.1",
    "7.1",
    "5.1.4",
    "7.1.2",
    "7.1.4",
    "9.1.6",
    "22.2",
    "Ring 6",
    "Ring 8",
    "Ring 12",
    "Ring 16",
    "Tetrahedron",
    "Octahedron",
    "Cube",
    "Icosahedron",
    "Dodecahedron",
];

/// Those of [`BUILT_IN_LAYOUTS`] that every release has had.
pub const BUILT_IN_NAMES: [&str; 15] = [
    "Quad",
    "5.1",
    "7.1",
    "5.1.4",
    "7.1.4",
    "22.2",
    "Ring 6",
    "Ring 8",
    "Ring 12",
    "Ring 16",
    "Tetrahedron",
    "Octahedron",
    "Cube",
    "Icosahedron",
    "Dodecahedron",
];

/// Azimuth and elevation, or no direction for an LFE channel.
type Channel = Option<(f64, f64)>;

const fn at(azimuth: i32, elevation: i32) -> Channel {
    Some((azimuth as f64, elevation as f64))
}

const QUAD: [Channel; 4] = [at(45, 0), at(-45, 0), at(135, 0), at(-135, 0)];
const FRONT: [Channel; 4] = [at(30, 0), at(-30, 0), at(0, 0), None];
const SURROUND_5: [Channel; 2] = [at(110, 0), at(-110, 0)];
const SURROUND_7: [Channel; 4] = [at(90, 0), at(-90, 0), at(135, 0), at(-135, 0)];
const TOP_5: [Channel; 4] = [at(30, 30), at(-30, 30), at(110, 30), at(-110, 30)];
const TOP_7: [Channel; 4] = [at(45, 30), at(-45, 30), at(135, 30), at(-135, 30)];
const WIDES: [Channel; 2] = [at(60, 0), at(-60, 0)];
const TOP_MIDDLE: [Channel; 2] = [at(90, 30), at(-90, 30)];
#[rustfmt::skip]
const NHK: [Channel; 24] = [
    at(60, 0), at(-60, 0), at(0, 0), None, at(135, 0), at(-135, 0),
    at(30, 0), at(-30, 0), at(180, 0), None, at(90, 0), at(-90, 0),
    at(45, 30), at(-45, 30), at(0, 30), at(0, 90), at(135, 30), at(-135, 30),
    at(90, 30), at(-90, 30), at(180, 30), at(0, -30), at(45, -30), at(-45, -30),
];

impl Layout {
    /// One of [`BUILT_IN_LAYOUTS`] in any letter case, or `Ring 3` to `Ring 64`.
    ///
    /// ```
    /// let layout = zonal_core::layout::Layout::built_in("7.1.4")?;
    /// assert_eq!((layout.real().count(), layout.channels()), (11, 12));
    /// # Ok::<(), zonal_core::Error>(())
    /// ```
    pub fn built_in(name: &str) -> Result<Self> {
        let ring = text::simplify(name).strip_prefix("ring").and_then(|count| count.parse().ok());
        if let Some(count @ 3..=MAX_CHANNELS) = ring {
            return Self::from_directions(format!("Ring {count}"), &Direction::ring(count));
        }
        let name = BUILT_IN_LAYOUTS[text::choose("built-in layout", name, BUILT_IN_LAYOUTS)?];
        let golden = (1.0 + 5f64.sqrt()) / 2.0;
        let cube = solid([1.0; 3]);
        let corners = match name {
            "Quad" => return surround(name, &[&QUAD]),
            "5.1" => return surround(name, &[&FRONT, &SURROUND_5]),
            "7.1" => return surround(name, &[&FRONT, &SURROUND_7]),
            "5.1.4" => return surround(name, &[&FRONT, &SURROUND_5, &TOP_5]),
            "7.1.4" => return surround(name, &[&FRONT, &SURROUND_7, &TOP_7]),
            "7.1.2" => return surround(name, &[&FRONT, &SURROUND_7, &TOP_MIDDLE]),
            "9.1.6" => {
                let (front, rear) = TOP_7.split_at(2);
                return surround(name, &[&FRONT, &SURROUND_7, &WIDES, front, &TOP_MIDDLE, rear]);
            }
            "22.2" => return surround(name, &[&NHK]),
            "Tetrahedron" => cube.into_iter().filter(|corner| corner.0.product() > 0.0).collect(),
            "Octahedron" => solid([1.0, 0.0, 0.0]),
            "Cube" => cube,
            "Icosahedron" => solid([golden, 1.0, 0.0]),
            _ => [cube, solid([golden, 1.0 / golden, 0.0])].concat(),
        };
        Self::from_directions(name, &corners)
    }
}

fn surround(name: &str, groups: &[&[Channel]]) -> Result<Layout> {
    let mut loudspeakers = Vec::new();
    let mut lfe_channels = Vec::new();
    for (channel, place) in groups.concat().into_iter().enumerate() {
        match place {
            Some((azimuth, elevation)) => {
                loudspeakers.push(Loudspeaker::new(azimuth, elevation, channel))
            }
            None => lfe_channels.push(channel),
        }
    }
    Layout::new(name, loudspeakers, lfe_channels)
}

/// One corner under every cyclic shift of its coordinates and every change of their signs.
fn solid(corner: [f64; 3]) -> Vec<Direction> {
    let mut corners: Vec<Direction> = Vec::new();
    for (shift, signs) in (0..3).flat_map(|shift| (0..8).map(move |signs| (shift, signs))) {
        let coordinate = |axis: usize| {
            corner[(axis + 3 - shift) % 3] * if signs >> axis & 1 == 1 { -1.0 } else { 1.0 }
        };
        let candidate = Direction::from_xyz([0, 1, 2].map(coordinate));
        corners.extend(candidate.filter(|candidate| !corners.contains(candidate)));
    }
    corners
}
