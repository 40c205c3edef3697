//! The speaker setups of SpatGRIS 3 and 4. Their x is to the right and their y to the front.

use super::Warnings;
use super::outputs::{Outputs, at_position, channel_index, warn_of_channels};
use crate::error::refuse;
use crate::files::xml;
use crate::layout::{Layout, Loudspeaker};
use crate::{Result, text};
use roxmltree::Node;

/// A loudspeaker's number is in its name in version 3, and an attribute in version 4.
fn number(node: Node) -> Result<Option<f64>> {
    let name = node.tag_name().name().to_lowercase();
    match name.strip_prefix("speaker_") {
        Some(digits) => Ok(digits.parse().ok()),
        None if name == "speaker" => match xml::number(node, "SPEAKER_PATCH_ID")? {
            None => refuse!("SPEAKER_PATCH_ID is missing"),
            number => Ok(number),
        },
        None => Ok(None),
    }
}

/// Within its group, if it has one.
fn own_position(node: Node) -> Result<Option<[f64; 3]>> {
    if let Some(position) = xml::children(node, "POSITION").next() {
        let [x, y, z] = ["X", "Y", "Z"].map(|axis| xml::number(position, axis));
        return Ok(x?.zip(y?).zip(z?).map(|((x, y), z)| [x, y, z]));
    }
    let Some(written) = xml::attribute(node, "CARTESIAN_POSITION") else { return Ok(None) };
    let parts =
        written.trim().trim_matches(['(', ')']).split(',').map(|part| text::number(part, &[]));
    match parts.collect::<Option<Vec<f64>>>().as_deref() {
        Some(&[x, y, z]) => Ok(Some([x, y, z])),
        _ => refuse!("the position \"{}\" is not three numbers", text::excerpt(written)),
    }
}

fn loudspeaker(node: Node, channel: usize) -> Result<Loudspeaker> {
    let Some(mut position) = own_position(node)? else { refuse!("the position is missing") };
    for group in node.ancestors().filter(|group| xml::is_named(*group, "SPEAKER_GROUP")) {
        for angle in ["YAW", "PITCH", "ROLL"] {
            if xml::number(group, angle)?.is_some_and(|degrees| degrees != 0.0) {
                refuse!("its group has a {angle}, and turned groups are not read");
            }
        }
        let offset = own_position(group)?.unwrap_or_default();
        position = [0, 1, 2].map(|axis| position[axis] + offset[axis]);
    }
    let [right, front, up] = position;
    let gain = 10f64.powf(xml::number(node, "GAIN")?.unwrap_or(0.0) / 20.0);
    // Positions are shares of the room, and not metres.
    Ok(Loudspeaker { gain, radius: 1.0, ..at_position([front, -right, up], channel)? })
}

pub(super) fn parse(root: Node, name: &str, warnings: &mut Warnings) -> Result<Layout> {
    let mut outputs = Outputs::default();
    let mut muted = Vec::new();
    let mut filtered = Vec::new();
    let mut read = |node: Node| {
        let Some(channel) = number(node)?.map(channel_index).transpose()? else { return Ok(()) };
        let state = xml::attribute(node, "STATE").or(xml::attribute(node, "IO_STATE"));
        if state.is_some_and(|state| state.eq_ignore_ascii_case("muted")) {
            muted.push(channel);
            return Ok(());
        }
        if xml::children(node, "HIGHPASS").next().is_some()
            || xml::number(node, "FREQ")?.is_some_and(|hertz| hertz > 0.0)
        {
            filtered.push(channel);
        }
        let is_subwoofer = xml::number(node, "DIRECT_OUT_ONLY")?.is_some_and(|value| value != 0.0);
        outputs.add(channel, is_subwoofer, loudspeaker(node, channel))
    };
    for node in root.descendants().filter(Node::is_element) {
        xml::at_line(node, read(node))?;
    }
    warn_of_channels(warnings, "muted loudspeakers are left out", &muted);
    warn_of_channels(
        warnings,
        "high-pass filters are not applied, as `Subwoofer` has its own",
        &filtered,
    );
    outputs.into_layout(name)
}
