//! What the names of loudspeakers tell: a subwoofer, or a side.

use crate::text;
use std::collections::HashMap;

/// Whether a label such as `LFE2`, `Sub L` or `Rear subwoofer` names a subwoofer.
pub(super) fn is_lfe(label: &str) -> bool {
    const KINDS: [&str; 5] = ["subwoofer", "subbass", "sub", "lfe", "sw"];
    const PLACES: [&str; 8] =
        ["left", "right", "front", "rear", "back", "centre", "center", "side"];
    let mut letters = text::simplify(label).replace(|letter: char| letter.is_ascii_digit(), "");
    for place in PLACES {
        letters = letters.replace(place, "");
    }
    let is_place =
        |rest: &str| rest.len() <= 2 && rest.chars().all(|letter| "lrfbcs".contains(letter));
    KINDS
        .iter()
        .any(|kind| letters.strip_prefix(kind).or(letters.strip_suffix(kind)).is_some_and(is_place))
}

/// The same among all `labels` of a file, where `SW` may be a point of the compass.
pub(super) fn is_lfe_among(
    labels: &mut dyn Iterator<Item = &str>,
) -> impl Fn(&str) -> bool + use<> {
    let has_compass = labels.map(text::simplify).any(|label| ["nw", "ne", "se"].contains(&&*label));
    move |label| {
        is_lfe(label)
            && !(has_compass && text::simplify(label).trim_start_matches(['s', 'w']).is_empty())
    }
}

/// Two names such as `Ls` and `Rs`, if their azimuths do not have the first further to the left.
pub(super) fn swapped_pair(named: &[(String, f64)]) -> Option<[&str; 2]> {
    let by_name: HashMap<String, _> =
        named.iter().map(|each| (text::simplify(&each.0), each)).collect();
    named.iter().find_map(|(left, azimuth)| {
        let name = text::simplify(left);
        let words = [("left", "right"), ("links", "rechts")]
            .map(|(left, right)| name.replacen(left, right, 1));
        let letters = name.match_indices('l').filter(|_| name.len() <= 5);
        let letters = letters.map(|(at, _)| format!("{}r{}", &name[..at], &name[at + 1..]));
        let mut twins = words.into_iter().chain(letters).filter(|twin| *twin != name);
        let (right, twin_azimuth) = twins.find_map(|twin| by_name.get(&twin))?;
        let [own, twins] = [azimuth, twin_azimuth].map(|angle| angle.to_radians().sin());
        (own < twins + 1e-6).then_some([left.as_str(), right])
    })
}
