//! The speaker presets of the ICST Ambisonics plugins. Their x is to the right and their y to the
//! front, and the channels follow the order of the points.

use super::Warnings;
use super::names::is_lfe_among;
use super::outputs::{Outputs, at_position, warn_of_channels};
use crate::Result;
use crate::error::refuse;
use crate::files::xml;
use crate::layout::{Layout, Loudspeaker};
use roxmltree::Node;

/// The values of `FilterType` that make a point a subwoofer.
const LOW_PASSES: [f64; 2] = [1.0, 4.0];

fn loudspeaker(point: Node, channel: usize) -> Result<Loudspeaker> {
    let [x, y, z] = ["X", "Y", "Z"].map(|axis| xml::number(point, axis));
    let (Some(right), Some(front), Some(up)) = (x?, y?, z?) else {
        refuse!("X, Y or Z is missing")
    };
    let gain = xml::number(point, "Gain")?.unwrap_or(1.0);
    Ok(Loudspeaker { gain, ..at_position([front, -right, up], channel)? })
}

/// The types of the filters that are in use.
fn filters(point: Node) -> Result<Vec<f64>> {
    if xml::number(point, "ByPass")?.is_some_and(|value| value != 0.0) {
        return Ok(Vec::new());
    }
    let names = point.attributes().map(|each| each.name());
    let types = names
        .filter(|name| name.to_lowercase().starts_with("filtertype"))
        .map(|name| xml::number(point, name));
    Ok(types
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .flatten()
        .filter(|&kind| kind != 0.0)
        .collect())
}

pub(super) fn parse(root: Node, name: &str, warnings: &mut Warnings) -> Result<Layout> {
    let points: Vec<Node> =
        xml::children(root, "Points").flat_map(|list| xml::children(list, "Point")).collect();
    let label = |point| xml::attribute(point, "Name").unwrap_or_default();
    let is_lfe = is_lfe_among(&mut points.iter().copied().map(label));
    let mut outputs = Outputs::default();
    let mut muted = Vec::new();
    let mut filtered = Vec::new();
    for (channel, &point) in points.iter().enumerate() {
        let mut read = || {
            if xml::number(point, "Mute")? == Some(1.0)
                || xml::number(point, "Enabled")? == Some(0.0)
            {
                muted.push(channel);
                return Ok(());
            }
            let filters = filters(point)?;
            if !filters.iter().all(|kind| LOW_PASSES.contains(kind)) {
                filtered.push(channel);
            }
            let is_subwoofer =
                filters.iter().any(|kind| LOW_PASSES.contains(kind)) || is_lfe(label(point));
            outputs.add(channel, is_subwoofer, loudspeaker(point, channel))
        };
        xml::at_line(point, read())?;
    }
    warn_of_channels(warnings, "muted loudspeakers are left out", &muted);
    warn_of_channels(warnings, "filters are not applied", &filtered);
    outputs.into_layout(name)
}
