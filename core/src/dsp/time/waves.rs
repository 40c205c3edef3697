//! The waves as straight pieces, which the timeline adds to its lines.
//!
//! A piece ends where a part of its wave does. That depends on the place in the song alone, so every
//! bounce gets the same pieces.

use super::Changes;
use super::lane::{Lane, Line};
use super::song::SongClock;
use crate::dsp::{Frames, Time};
use crate::params::{Mover, Param, Settings, Wave};

/// The longest piece while the tempo changes, and the shortest of a curve.
const WHILE_SPEEDING: Frames = Frames(256);
const SHORTEST_OF_A_CURVE: Frames = Frames(8);

#[derive(Clone, Copy)]
struct Piece {
    line: Line,
    part: f64,
}

pub(super) struct Waves {
    pub song: SongClock,
    /// For each of [`Mover::ALL`] that is on.
    pieces: [Option<Piece>; Mover::ALL.len()],
    pub are_on: bool,
    /// Whether a wave's parameters or the song have changed since the pieces were made.
    pub are_stale: bool,
}

/// When new pieces begin, as in [`Clock`](super::Clock).
#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub now: Time,
    pub start: Time,
}

impl Waves {
    pub fn new(rate: f64) -> Self {
        Self { song: SongClock::new(rate), pieces: [None; _], are_on: false, are_stale: true }
    }

    /// The offset of `param`, if a wave moves it.
    #[inline]
    pub fn line_of(&self, param: Param) -> Option<Line> {
        if self.are_on { Some(self.pieces[Mover::place_of(param)?]?.line) } else { None }
    }

    pub fn moving(&self) -> impl Iterator<Item = (Mover, Line)> {
        Mover::ALL
            .iter()
            .zip(&self.pieces)
            .filter_map(|(&mover, piece)| Some((mover, piece.as_ref()?.line)))
    }

    /// Gives each wave that is due its next piece, and says what that changes.
    pub fn advance(&mut self, settings: &Settings, lanes: &[Lane], moment: Moment) -> Changes {
        let is_stale = std::mem::take(&mut self.are_stale);
        let mut changes = Changes::default();
        for (place, &mover) in Mover::ALL.iter().enumerate() {
            let old = self.pieces[place];
            if !is_stale && old.is_none_or(|old| old.line.end > moment.now) {
                continue;
            }
            let wave = mover.shape(settings);
            let depth = lanes[mover.depth.index()].line;
            let joined = if is_stale { None } else { old };
            let new =
                (wave != Wave::Off).then(|| self.piece(mover, settings, depth, joined, moment));
            self.pieces[place] = new.map(|(piece, _)| piece);
            if old.is_some() || new.is_some() {
                let moved = Changes::of(mover.wave);
                let is_joined = new.is_some_and(|(_, is_joined)| is_joined);
                changes.add(if is_joined {
                    moved
                } else {
                    Changes { steps: moved.weights, ..moved }
                });
            }
        }
        self.are_on = self.pieces.iter().any(Option::is_some);
        changes
    }

    /// Also returns whether it starts where `old` ends.
    fn piece(
        &self,
        mover: Mover,
        settings: &Settings,
        depth: Line,
        old: Option<Piece>,
        moment: Moment,
    ) -> (Piece, bool) {
        let Moment { now, start } = moment;
        let wave = mover.shape(settings);
        let cycles = |sample| mover.cycles(settings, self.song.at(sample));
        let part = wave.part_at(cycles(now.next()));
        let is_new_part = old.is_none_or(|old| old.part != part);
        let left =
            (wave.end_of(part) - cycles(now)) / mover.periods_in(settings, self.song.step_at(now));
        let mut length = Frames(left.ceil() as u64)
            .saturating_sub(Frames::ONE)
            .clamp(Frames::ONE, Frames::LONGEST);
        match wave {
            Wave::Sine | Wave::Random => length = length.max(SHORTEST_OF_A_CURVE),
            // The corner lies between two samples.
            Wave::Triangle if is_new_part => length = Frames::ONE,
            _ => {}
        }
        if !self.song.has_steady_tempo() || depth.end > now {
            length = length.min(WHILE_SPEEDING);
        }
        let end = if depth.end > now { depth.end.min(now + length) } else { now + length };

        let offset = |sample| depth.at(sample) * wave.at(cycles(sample), part);
        let jumps = is_new_part && matches!(wave, Wave::Ramp | Wave::Square);
        let old = if jumps { None } else { old };
        let from = old.map_or_else(|| offset(start), |old| old.line.at(start));
        let target = offset(end);
        (Piece { line: Line { target, distance: target - from, start, end }, part }, old.is_some())
    }
}
