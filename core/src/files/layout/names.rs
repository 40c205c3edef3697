//! Tells subwoofers by their names.

use crate::text;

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
