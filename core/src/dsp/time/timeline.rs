//! Every parameter over time: what a processor tells of it, and what the stages read.

use super::automation::Automation;
use super::changes::Pending;
use super::readout::Readout;
use super::sections::Sections;
use super::waves::Waves;
use super::{Blend, Changes, Clock, Corners, Frames, Line, Reading, Scope, Song, Time};
use crate::dsp::{ChannelSet, Setup, VectorUnit};
use crate::hold::Powers;
use crate::params::blender::Blender;
use crate::params::{Param, Settings, SongTime};
use crate::{Basis, DesignSection, Rotation};

pub(in crate::dsp) struct Timeline {
    automation: Automation,
    waves: Waves,
    sections: Sections,
    /// A head tracker's last pose. Without a tracker, what is left of one goes at once.
    pub tracked: Option<Rotation>,
    rate: f64,
    pub unit: VectorUnit,
}

/// What a processor tells.
impl Timeline {
    pub fn new(settings: Settings, Setup { rate, unit, .. }: Setup) -> Self {
        Self {
            sections: Sections::new(&settings),
            automation: Automation::new(settings, rate),
            waves: Waves::new(rate),
            tracked: None,
            rate,
            unit,
        }
    }

    /// The next sample to play.
    #[inline]
    pub fn now(&self) -> Time {
        self.automation.now
    }

    #[inline]
    pub fn advance(&mut self, frames: usize) {
        self.automation.now = self.now() + Frames::of(frames);
    }

    #[inline]
    pub fn begin_block(&mut self, frames: usize) {
        self.automation.host.block = Frames::of(frames);
        self.automation.host.is_chasing = false;
    }

    pub fn reset(&mut self) {
        self.automation.reset();
        self.waves.song.rewind();
    }

    pub fn locate(&mut self, is_silent: bool) {
        self.automation.locate(is_silent);
    }

    #[inline]
    pub fn set(&mut self, param: Param, value: f64) -> bool {
        self.automation.set(param, value)
    }

    #[inline]
    pub fn reach(&mut self, param: Param, value: f64, frames: Frames) -> bool {
        if param.index() >= self.automation.lanes.len() {
            return self.set(param, value);
        }
        self.automation.reach(param, value, frames)
    }

    #[inline]
    pub fn follow_song(&mut self, song: Song) {
        self.waves.follow(song, self.now(), self.automation.host.located_at == self.now());
    }

    #[inline]
    pub fn track_head(&mut self, pose: Option<Rotation>) {
        if std::mem::replace(&mut self.tracked, pose) != pose {
            self.automation.pending.changes.directions = ChannelSet::ALL;
        }
    }

    /// Has the next [`take_changes`](Self::take_changes) report that all has changed.
    pub fn touch(&mut self) {
        self.automation.pending.changes = Changes::ALL;
    }

    #[inline]
    pub fn has_waves(&self) -> bool {
        self.waves.are_on
    }

    /// After a time in which no change has been taken, has all go at once to where it would be.
    pub fn wake(&mut self) {
        self.waves.is_waking = true;
        let pending = &mut self.automation.pending;
        (pending.changes, pending.fade) = (Changes::ALL, Frames::ZERO);
    }

    /// What has changed since the last call, when that takes effect, and the sample of the next
    /// step that is known.
    #[inline]
    pub fn take_changes(&mut self) -> (Changes, Clock, Time) {
        let next_step = self.automation.take_due_steps();
        let now = self.now();
        let start = if self.automation.pending.starts_early { now.previous() } else { now };
        if self.waves.are_on || self.automation.pending.concerns_waves {
            self.waves.advance(&mut self.automation, start);
        }
        let Pending { changes, fade, .. } =
            std::mem::replace(&mut self.automation.pending, Pending::NONE);
        let readout = &mut self.automation.readout;
        readout.forget();
        self.sections.renew(changes.designs || changes.bands != 0, readout.moves_designs());
        let fade = fade.min(self.automation.times.step);
        (changes, Clock { now, start, fade, rate: self.rate, jumps: false }, next_step)
    }

    /// Where a wave, or a line under one, needs its next piece.
    #[inline]
    pub fn waves_due(&self) -> Time {
        self.waves.due
    }

    /// Forgets the lines that were over before the last sample.
    #[inline]
    pub fn prune(&mut self) {
        let Automation { readout, lanes, now, .. } = &mut self.automation;
        readout.prune(lanes, *now);
    }
}

/// What the stages read.
impl Timeline {
    pub fn targets(&self) -> &Settings {
        &self.automation.targets
    }

    /// Switches and choices, which do not move between samples, and all else as it was last read.
    pub fn choices(&self) -> &Settings {
        &self.automation.readout.settings
    }

    pub fn song_time(&self) -> SongTime {
        self.waves.song.at(self.now())
    }

    pub fn wave_periods(&self) -> impl Iterator<Item = f64> {
        self.waves.periods_at(self.now())
    }

    /// The way of a parameter whose scale is straight, with its wave.
    #[inline(always)]
    pub fn line(&self, param: Param) -> Line {
        self.waves.on_top_of(param, *self.own_line(param))
    }

    /// The same without its wave.
    #[inline(always)]
    pub fn own_line(&self, param: Param) -> &Line {
        &self.automation.lanes[param.index()].line
    }

    /// Whether a parameter is 0, and stays so.
    #[inline]
    pub fn is_at_zero(&self, param: Param) -> bool {
        let line = self.own_line(param);
        line.target == 0.0 && line.end <= self.now()
    }

    pub fn value_at(&self, param: Param, sample: Time) -> f64 {
        self.automation.lanes[param.index()].value_at(param.range(), sample)
    }

    /// The common settings at `sample`. It also works out the own ones of `sources`.
    #[inline]
    pub fn read(&mut self, sample: Time, sources: ChannelSet) -> &Settings {
        let Automation { readout, lanes, .. } = &mut self.automation;
        readout.read(lanes, &self.waves, sample, sources);
        &readout.settings
    }

    /// One of the sources that were last [read](Self::read).
    #[inline(always)]
    pub fn reading(&self, source: usize) -> Reading {
        self.automation.readout.reading(source)
    }

    /// Solves the designs of `scope` for the settings that were last [read](Self::read).
    #[inline]
    pub fn solve(&mut self, scope: Scope, basis: Basis) {
        let readout = &self.automation.readout;
        self.sections.solve(scope, basis, readout.sample(), &readout.settings);
    }

    /// Those designs, and those settings.
    #[inline]
    pub fn solved(&self, scope: Scope) -> (&DesignSection, &Settings) {
        (self.sections.get(scope), &self.automation.readout.settings)
    }

    /// Solves them, and blends them for `sources`. With `room`, those are held for that room.
    pub fn blend(
        &mut self,
        scope: Scope,
        basis: Basis,
        sources: ChannelSet,
        room: Option<&Powers>,
    ) {
        self.solve(scope, basis);
        let Readout { settings, moments: [moment, _], .. } = &mut self.automation.readout;
        let blends = &mut moment.blends[scope.place()];
        if !(sources - blends.known).is_empty() {
            let blender = Blender::new(self.sections.get(scope), settings);
            blends.work_out(self.unit, (&blender, settings), (sources, &moment.own), room);
        }
    }

    /// Those blends, at the place of each source.
    #[inline]
    pub fn blended(&self, scope: Scope) -> (Blender<'_>, &[Blend]) {
        let (section, settings) = self.solved(scope);
        let blends = &self.automation.readout.moments[0].blends[scope.place()];
        (Blender::new(section, settings), &blends.all)
    }

    /// Adds the ends of the lines that move the weights of all sources. Returns whether `Morph`
    /// moves, and whether anything else does.
    #[inline]
    pub fn add_common_corners(&self, scope: Scope, corners: &mut Corners) -> [bool; 2] {
        let (mut morphs, mut bends) = (false, false);
        for each in self.automation.readout.moving.iter().filter(|each| scope.follows(each.bands)) {
            let moves = corners.add(self.automation.lanes[each.index].line.end);
            morphs |= moves & (each.index == Param::Morph.index());
            bends |= moves & (each.index != Param::Morph.index());
        }
        if self.waves.are_on && scope != Scope::Crossovers {
            for (_, piece) in self.waves.of_weights() {
                // A value stops at the end of its range, anywhere along a piece.
                bends |= corners.add(piece.end) && piece.distance != 0.0;
            }
        }
        [morphs, bends]
    }

    /// The ends after `start` of the own lines of `sources`, at the place of each.
    #[inline]
    pub fn own_corners(&mut self, start: Time, sources: ChannelSet) -> &[Corners] {
        let Automation { readout, lanes, .. } = &mut self.automation;
        readout.own_corners(lanes, start, sources)
    }
}
