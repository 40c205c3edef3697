//! The JSON of the IEM Plug-in Suite.

use super::outputs::channel_index;
use super::{LayoutFile, Warnings, iem_keys};
use crate::decoder::{Decoding, Imported};
use crate::error::refuse;
use crate::files::json::{self, list, member, number, optional, required, switch};
use crate::layout::{Layout, Loudspeaker};
use crate::{Result, design, text};
use serde_json::{Value, json};

/// The values of `Weights`, and the designs that they name.
const WEIGHTINGS: [&str; 3] = ["none", "maxrE", "inPhase"];
const DESIGNS: [design::Design; 3] = [design::BASIC, design::MAX_RE, design::IN_PHASE];

pub(super) fn parse(text: &str, file_name: &str, warnings: &mut Warnings) -> Result<LayoutFile> {
    let document = json::parse(text)?;
    let name = |object: &Value| {
        let own = [object, &document]
            .into_iter()
            .filter_map(|object| member(object, &["Name"])?.as_str())
            .find(|name| !name.is_empty());
        own.unwrap_or(file_name).to_owned()
    };
    let holder = member(&document, &["LoudspeakerLayout", "GenericLayout"]).unwrap_or(&document);
    let entries =
        member(holder, &["Loudspeakers", "Elements"]).or(holder.is_array().then_some(holder));
    let decoder = member(&document, &["Decoder"]);
    iem_keys::check(&document, holder, entries, warnings);
    let subwoofer =
        decoder.and_then(|decoder| channel(member(decoder, &["SubwooferChannel"])?).ok());

    let read_layout = |entries| {
        let mut place = 0..;
        let loudspeakers =
            list(entries, "loudspeaker", |entry| loudspeaker(entry, place.next().unwrap_or(0)))?;
        let mut lfe = optional(holder, "LfeChannels", |channels| list(channels, "entry", channel))?
            .unwrap_or_default();
        lfe.extend(subwoofer.filter(|channel| {
            !lfe.contains(channel) && loudspeakers.iter().all(|each| each.channel != *channel)
        }));
        let subwoofer = |entry: &Value| loudspeaker(entry, required(entry, "Channel", channel)?);
        let subwoofers = optional(holder, "Subwoofers", |all| list(all, "subwoofer", subwoofer))?;
        Layout::new(name(holder), loudspeakers, lfe)?
            .with_subwoofers(subwoofers.unwrap_or_default())
    };
    let layout = entries.map(read_layout).transpose()?;
    let decoder = decoder
        .map(|decoder| imported(decoder, name(decoder)).map_err(|error| error.at("\"Decoder\"")));
    let decoder = decoder.map(|decoder| match (decoder?, subwoofer) {
        (matrix, Some(channel)) if matrix.channels().any(|fed| fed == channel) => {
            warnings.push(format!(
                "\"SubwooferChannel\" is not used, as the matrix feeds channel {}",
                channel + 1
            ));
            Ok(matrix)
        }
        (matrix, channel) => matrix.with_subwoofer(channel),
    });
    match (&layout, decoder) {
        (None, None) if member(&document, &["TransformationMatrix"]).is_some() => {
            refuse!("this is a matrix for IEM's MatrixMultiplier, which is not read")
        }
        (None, None) => refuse!(
            "there is neither a \"LoudspeakerLayout\" with \"Loudspeakers\" nor a \"Decoder\"{}",
            warnings.first().map_or(String::new(), |warning| format!(", and {warning}"))
        ),
        (None, Some(Err(error))) => Err(error),
        (_, decoder) => Ok(LayoutFile { layout, decoder }),
    }
}

fn channel(value: &Value) -> Result<usize> {
    channel_index(number(value)?)
}

fn loudspeaker(entry: &Value, place: usize) -> Result<Loudspeaker> {
    let is_imaginary = optional(entry, "IsImaginary", switch)?.unwrap_or(false);
    Ok(Loudspeaker {
        azimuth: required(entry, "Azimuth", number)?,
        elevation: required(entry, "Elevation", number)?,
        radius: optional(entry, "Radius", number)?.unwrap_or(1.0),
        gain: optional(entry, "Gain", number)?.unwrap_or(1.0),
        channel: if is_imaginary {
            place
        } else {
            optional(entry, "Channel", channel)?.unwrap_or(place)
        },
        is_imaginary,
    })
}

fn imported(decoder: &Value, name: String) -> Result<Imported> {
    let choice = |what: &'static str, choices: &'static [&str]| {
        move |value: &Value| text::choose(what, value.as_str().unwrap_or_default(), choices)
    };
    let rows = required(decoder, "Matrix", |matrix| {
        list(matrix, "row", |row| list(row, "column", number))
    })?;
    let takes_sn3d =
        required(decoder, "ExpectedInputNormalization", choice("normalisation", &["n3d", "sn3d"]))?
            == 1;
    let design = optional(decoder, "Weights", choice("weighting", &WEIGHTINGS))?
        .map_or(design::BASIC, |place| DESIGNS[place]);
    let is_applied = optional(decoder, "WeightsAlreadyApplied", switch)?.unwrap_or(false);
    let applied = Some(design).filter(|&design| is_applied && design != design::BASIC);
    let routing = optional(decoder, "Routing", |routing| list(routing, "entry", channel))?
        .unwrap_or_else(|| (0..rows.len()).collect());
    if routing.len() != rows.len() {
        refuse!(
            "\"Routing\" has {} channels for the {} rows of \"Matrix\"",
            routing.len(),
            rows.len()
        );
    }
    Imported::new(name, routing.into_iter().zip(rows).collect(), takes_sn3d, applied)
        .map(|imported| imported.asking_for(design))
}

/// IEM JSON for a layout, a decoder or both. A decoder of Zonal's asks for max-rE weights.
///
/// The format has spherical decoders of one band only, so any other is refused.
pub fn to_json(name: &str, layout: Option<&Layout>, decoding: Option<&Decoding>) -> Result<String> {
    let mut document = json!({ "Name": name, "Description": "Made with Zonal" });
    if let Some(decoding) = decoding {
        if decoding.basis().is_circular() {
            refuse!("IEM JSON holds spherical decoders only, and this one is circular");
        }
        if decoding.low_band().is_some() {
            refuse!("IEM JSON holds one matrix, and this decoder has one for each of two bands");
        }
        let weighting = DESIGNS.iter().position(|&design| design == decoding.design);
        let (routing, matrix): (Vec<usize>, Vec<Vec<f64>>) = decoding
            .for_own_dimension()
            .rows()
            .into_iter()
            .map(|(channel, row)| (channel + 1, row))
            .unzip();
        document["Decoder"] = json!({
            "Name": name,
            "Description": format!("A decoder of order {}, made with Zonal", decoding.basis().order()),
            "ExpectedInputNormalization": "n3d",
            "Weights": WEIGHTINGS[weighting.unwrap_or(0)],
            "WeightsAlreadyApplied": false,
            "Matrix": matrix,
            "Routing": routing,
        });
    }
    if let Some(layout) = layout {
        let entry = |each: &Loudspeaker| {
            json!({
                "Azimuth": each.azimuth,
                "Elevation": each.elevation,
                "Radius": each.radius,
                "IsImaginary": each.is_imaginary,
                "Channel": each.channel + 1,
                "Gain": each.gain,
            })
        };
        let loudspeakers: Vec<Value> = layout.loudspeakers().iter().map(entry).collect();
        document["LoudspeakerLayout"] =
            json!({ "Name": layout.name(), "Loudspeakers": loudspeakers });
        if !layout.lfe_channels().is_empty() {
            document["LoudspeakerLayout"]["LfeChannels"] =
                layout.lfe_channels().iter().map(|channel| channel + 1).collect();
        }
        if !layout.subwoofers().is_empty() {
            document["LoudspeakerLayout"]["Subwoofers"] =
                layout.subwoofers().iter().map(entry).collect();
        }
    }
    Ok(format!("{document:#}\n"))
}
