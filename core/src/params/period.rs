//! A wave's period as a musical length. A beat is a quarter note, and a bar has four.

use crate::text;

const BAR: f64 = 4.0;
/// What follows a note's fraction, and what it multiplies the length by.
const KINDS: [(&str, f64); 3] = [("", 1.0), (".", 1.5), ("T", 2.0 / 3.0)];
/// Every musical length is a whole number of these in a beat.
const TICKS: f64 = 48.0;

/// Puts a value that has been through a host's 32 bits back on its tick. An hour into a song, a
/// triplet would else be a degree off.
pub(super) fn exact(period: f64) -> f64 {
    let ticks = (period * TICKS).round();
    if (period * TICKS - ticks).abs() <= 2e-6 * ticks { ticks / TICKS } else { period }
}

fn notes() -> impl Iterator<Item = (String, f64)> {
    let kinds_of = |note: u8| {
        KINDS.map(|(mark, factor)| {
            (format!("1/{note}{mark}"), exact(factor * BAR / f64::from(note)))
        })
    };
    [32, 16, 8, 4, 2].into_iter().flat_map(kinds_of).filter(|note| note.1 >= BAR / 32.0)
}

/// The lengths that a control snaps to, in beats: notes, with dotted ones and triplets, and bars.
pub fn musical_periods() -> Vec<f64> {
    let bars = [1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0, 12.0, 16.0, 32.0, 64.0, 128.0];
    notes().map(|note| note.1).chain(bars.map(|bars| bars * BAR)).collect()
}

/// Such as `1/8`, `1/4T`, `2 bars` or `5 beats`. [`Param::read`](super::Param::read) takes it back.
pub fn period_name(beats: f64) -> String {
    let beats = exact(beats);
    match notes().find(|note| note.1 == beats) {
        Some((name, _)) => name,
        None if beats == BAR => "1 bar".to_owned(),
        None if beats % (BAR / 2.0) == 0.0 => format!("{} bars", beats / BAR),
        None => format!("{} beats", text::trimmed(beats, 3)),
    }
}

pub(super) fn read(typed: &str) -> Option<f64> {
    let plain = text::number(typed, &["beats", "beat", "seconds", "s"]);
    let in_bars = || Some(BAR * text::number(typed, &["bars", "bar"])?);
    plain.or_else(in_bars).or_else(|| read_note(typed))
}

fn read_note(typed: &str) -> Option<f64> {
    let typed = typed.trim().to_uppercase();
    let (count, rest) = typed.split_once('/')?;
    let (note, factor) =
        KINDS.iter().rev().find_map(|&(mark, factor)| Some((rest.strip_suffix(mark)?, factor)))?;
    let [count, note] =
        [count, note].map(|part| part.trim().parse::<u16>().ok().filter(|&part| part > 0));
    Some(exact(factor * BAR * f64::from(count?) / f64::from(note?)))
}
