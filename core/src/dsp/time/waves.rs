//! The waves as straight pieces, which the timeline adds to its lines.
//!
//! A piece ends where a part of its wave does. That depends on the place in the song alone, so every
//! bounce gets the same pieces.

use super::automation::Automation;
use super::lane::Lane;
use super::song::SongClock;
use super::{Changes, Frames, Line, Song, Time, at_rate};
use crate::dsp::ChannelSet;
use crate::params::{MAX_SOURCES, Mover, Pace, Param, Product, Settings, Wave};

/// The longest piece while the tempo changes, and the shortest of a curve.
const WHILE_SPEEDING: Frames = Frames(256);
const SHORTEST_OF_A_CURVE: Frames = Frames(8);
/// Up to this many, each part of a curve gets its knot.
const FEW_SOURCES: usize = 8;

#[derive(Clone, Copy)]
struct Piece {
    line: Line,
    part: f64,
    course: Course,
}

/// How a wave goes through its cycles.
#[derive(Clone, Copy)]
struct Course {
    pace: Pace,
    /// In cycles: how far `Free Waves` has taken it from where the place in the song would have it.
    lead: f64,
}

pub(super) struct Waves {
    pub song: SongClock,
    /// For each of [`Mover::ALL`] that is on.
    pieces: [Option<Piece>; Mover::ALL.len()],
    pub are_on: bool,
    /// Whether the song has changed since the pieces were made.
    has_new_song: bool,
    /// Whether pieces have been left out, since nothing sounded.
    pub is_waking: bool,
    rate: f64,
    /// Where the pieces of the last update began, and where a wave or a line under one needs the next.
    start: Time,
    pub due: Time,
}

/// When new pieces begin, as in [`Clock`](super::Clock).
#[derive(Clone, Copy)]
struct Moment {
    now: Time,
    start: Time,
    /// Whether the song starts, loops or has been located here.
    has_jumped: bool,
    /// Whether the pieces go on as if they had been played all along.
    is_waking: bool,
    /// Whether each knot would solve the designs of several bands.
    solves_bands: bool,
}

/// What a wave moves, in each source.
fn targets(mover: Mover, product: Product) -> impl Iterator<Item = Param> {
    let sources = if product == Product::Multi { MAX_SOURCES } else { 1 };
    (0..sources).map(move |source| mover.target_in(product, source))
}

impl Waves {
    pub fn new(rate: f64) -> Self {
        Self {
            song: SongClock::new(rate),
            pieces: [None; _],
            are_on: false,
            has_new_song: false,
            is_waking: false,
            rate,
            start: Time::START,
            due: Time::NEVER,
        }
    }

    #[inline]
    pub fn follow(&mut self, song: Song, now: Time, has_jumped: bool) {
        let is_news = self.song.follow(song, now, has_jumped);
        if self.are_on {
            self.has_new_song |= is_news;
            self.due = self.due.min(self.song.wraps_at);
        }
    }

    /// A parameter's `own` line, with its wave if it has one.
    #[inline(always)]
    pub fn on_top_of(&self, param: Param, own: Line) -> Line {
        let piece = if self.are_on {
            Mover::place_of(param).and_then(|place| self.pieces[place].as_ref())
        } else {
            None
        };
        match piece {
            Some(piece) => own.plus(piece.line, self.start),
            None => own,
        }
    }

    fn moving(&self) -> impl Iterator<Item = (Mover, Line)> {
        Mover::ALL
            .iter()
            .zip(&self.pieces)
            .filter_map(|(&mover, piece)| Some((mover, piece.as_ref()?.line)))
    }

    /// How many periods each wave has gone through, or 0 if it is off.
    pub fn periods_at(&self, sample: Time) -> impl Iterator<Item = f64> {
        let time = self.song.at(sample);
        let periods = move |Piece { course, .. }| course.pace.periods_in(time) + course.lead;
        self.pieces.iter().map(move |piece| piece.map_or(0.0, periods))
    }

    /// Those that move weights, and not directions.
    pub fn of_weights(&self) -> impl Iterator<Item = (Mover, Line)> {
        self.moving().filter(|(mover, _)| !mover.target.range().wraps())
    }

    /// Gives `param` its value with its wave, if it has one.
    #[inline(always)]
    pub fn add_to(&self, settings: &mut Settings, param: Param, lanes: &[Lane], sample: Time) {
        let source = if let Param::Source(source, _) = param { source.into() } else { 0 };
        if let Some(place) = Mover::place_of(param)
            && let Some(piece) = &self.pieces[place]
            && Mover::ALL[place].target_in(settings.product(), source) == param
        {
            let own = lanes[param.index()].value_at(param.range(), sample);
            settings.set(param, own + piece.line.at(sample));
        }
    }

    /// Has `settings` hold the waves' own values, and the others without them.
    fn take_off(&self, settings: &mut Settings, lanes: &[Lane]) {
        let product = settings.product();
        let own = Mover::ALL.iter().flat_map(|mover| [mover.period, mover.phase]);
        for param in own.chain(self.moving().flat_map(|(mover, _)| targets(mover, product))) {
            settings.set(param, lanes[param.index()].target);
        }
    }

    /// Goes on from `start`, and adds what that changes to what is pending.
    #[inline(never)]
    pub fn advance(&mut self, automation: &mut Automation, start: Time) {
        let Automation { now, times, ref lanes, ref mut readout, ref mut pending, .. } =
            *automation;
        self.start = start;
        let is_waking = std::mem::take(&mut self.is_waking);
        let mut is_stale =
            std::mem::take(&mut self.has_new_song) || pending.concerns_waves || is_waking;
        let has_jumped = now == automation.host.located_at || now >= self.song.wraps_at;
        if now >= self.song.wraps_at {
            self.song.wrap(now);
            is_stale = true;
            pending.fade = pending.fade.min(times.locate);
        }
        if is_stale {
            self.take_off(&mut readout.settings, lanes);
        } else if now < self.due && pending.changes == Changes::NONE {
            return;
        }
        pending.changes.add(self.renew(
            &readout.settings,
            lanes,
            Moment {
                now,
                start,
                has_jumped,
                is_waking: is_waking && !has_jumped,
                solves_bands: readout.settings.bands() > 1 && readout.moves_designs(),
            },
            is_stale,
        ));

        let mut due = if self.are_on { self.song.wraps_at } else { Time::NEVER };
        for (mover, piece) in self.moving() {
            due = due.min(piece.end);
            if !mover.target.range().wraps() {
                continue;
            }
            // A direction's sum with its wave bends where its own line ends.
            if now >= self.due {
                pending.changes.directions = ChannelSet::ALL;
            }
            let ends = targets(mover, readout.settings.product())
                .map(|param| lanes[param.index()].line.end);
            due = ends.filter(|&end| end > start).fold(due, Time::min);
        }
        self.due = due;
    }

    /// Gives each wave that is due its next piece, and says what that changes.
    fn renew(
        &mut self,
        settings: &Settings,
        lanes: &[Lane],
        moment: Moment,
        is_stale: bool,
    ) -> Changes {
        let mut changes = Changes::default();
        for (place, &mover) in Mover::ALL.iter().enumerate() {
            let old = self.pieces[place];
            if !is_stale && old.is_none_or(|old| old.line.end > moment.now) {
                continue;
            }
            let wave = mover.shape(settings);
            let depth = lanes[mover.depth.index()].line;
            let joined = if is_stale { None } else { old };
            let course = self.course(mover, settings, old, moment);
            let new = (wave != Wave::Off)
                .then(|| self.piece((mover, course), settings, depth, joined, moment));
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

    /// With `Free Waves`, it goes on from where `old` has brought it.
    fn course(
        &self,
        mover: Mover,
        settings: &Settings,
        old: Option<Piece>,
        moment: Moment,
    ) -> Course {
        let pace = mover.pace(settings);
        let old = old.filter(|_| settings.is_on(Param::FreeWaves) && !moment.has_jumped);
        let lead = old.map_or(0.0, |Piece { course, .. }| {
            let time = self.song.at(moment.now);
            course.lead + (course.pace.periods_in(time) - pace.periods_in(time))
        });
        Course { pace, lead }
    }

    /// Where a knot is costly, a curve whose parts take so few `samples` has
    /// its knots on a grid.
    fn grid(
        &self,
        mover: Mover,
        settings: &Settings,
        moment: Moment,
        samples: f64,
    ) -> Option<Frames> {
        let moves_weights = !mover.target.range().wraps();
        let sources = if moves_weights && moment.solves_bands {
            MAX_SOURCES
        } else {
            settings.whole(Param::Sources)
        };
        let grid = at_rate(Frames::of(sources.next_power_of_two()), self.rate);
        // Weights that bend have knots on that grid in any case.
        let longest = if moves_weights { 4.0 } else { 1.0 } * grid.as_f64();
        (sources > FEW_SOURCES && samples < longest).then_some(grid)
    }

    /// Also returns whether it starts where `old` ends.
    fn piece(
        &self,
        (mover, course): (Mover, Course),
        settings: &Settings,
        depth: Line,
        old: Option<Piece>,
        moment: Moment,
    ) -> (Piece, bool) {
        let Moment { now, start, .. } = moment;
        let wave = mover.shape(settings);
        let cycles = |sample| mover.cycles(settings, self.song.at(sample)) + course.lead;
        let part = wave.part_at(cycles(now.next()));
        let is_new_part = old.is_none_or(|old| old.part != part);
        let step = course.pace.periods_in(self.song.step_at(now));
        let left = (wave.end_of(part) - cycles(now)) / step;
        let mut length = Frames(left.ceil() as u64)
            .saturating_sub(Frames::ONE)
            .clamp(Frames::ONE, Frames::LONGEST);
        let mut begins = wave.end_of(part - 1.0);
        let grid = self.grid(mover, settings, moment, (wave.end_of(part) - begins) / step);
        match wave {
            Wave::Sine | Wave::Random if let Some(grid) = grid => {
                length = now.next().on_grid(grid) - now;
                begins = cycles(now + length) - step * grid.as_f64();
            }
            Wave::Sine | Wave::Random => length = length.max(SHORTEST_OF_A_CURVE),
            // The corner lies between two samples. A piece that starts anew has none to pass.
            Wave::Triangle if is_new_part && old.is_some() => length = Frames::ONE,
            _ => {}
        }
        if !self.song.has_steady_tempo() || depth.end > now {
            length = length.min(WHILE_SPEEDING);
        }
        let end = if depth.end > now { depth.end.min(now + length) } else { now + length };

        let offset = |sample| depth.at(sample) * wave.at(cycles(sample), part);
        let jumps = is_new_part && matches!(wave, Wave::Ramp | Wave::Square);
        let old = if jumps { None } else { old };
        let target = offset(end);
        let from = match old {
            Some(old) => old.line.at(start),
            None if moment.is_waking && cycles(end) > begins => {
                let first = depth.at(start) * wave.at(begins, part);
                first + (target - first) * (cycles(start) - begins) / (cycles(end) - begins)
            }
            None => offset(start),
        };
        (
            Piece { line: Line { target, distance: target - from, start, end }, part, course },
            old.is_some(),
        )
    }
}
