//! Waves on top of the parameters' own lines.

use super::Timeline;
use crate::dsp::time::waves::Moment;
use crate::dsp::time::{Changes, Song};
use crate::dsp::{ChannelSet, Time};
use crate::params::{MAX_SOURCES, Mover, Product, SongTime};

impl Timeline {
    #[inline]
    pub fn follow_song(&mut self, song: Song) {
        let is_news = self.waves.song.follow(song, self.now, self.located_at == self.now);
        if self.waves.are_on {
            self.waves.are_stale |= is_news;
            self.waves_due = self.waves_due.min(self.waves.song.wraps_at);
        }
    }

    pub fn song_time(&self) -> SongTime {
        self.waves.song.at(self.now)
    }

    fn sources(&self) -> usize {
        if self.targets.product() == Product::Multi { MAX_SOURCES } else { 1 }
    }

    #[inline(never)]
    pub(super) fn advance_waves(&mut self, start: Time) {
        let now = self.now;
        self.piece_start = start;
        if now >= self.waves.song.wraps_at {
            self.waves.song.wrap(now);
            self.waves.are_stale = true;
            self.fade = self.fade.min(self.times.locate);
        }
        if self.waves.are_stale {
            self.take_waves_off();
        } else if now < self.waves_due && self.changes == Changes::default() {
            return;
        }
        let changes = self.waves.advance(&self.current, &self.lanes, Moment { now, start });
        self.changes.add(changes);

        let was_due = now >= self.waves_due;
        self.waves_due = if self.waves.are_on { self.waves.song.wraps_at } else { Time::NEVER };
        for (mover, piece) in self.waves.moving() {
            self.waves_due = self.waves_due.min(piece.end);
            if !mover.target.range().wraps() {
                continue;
            }
            // A direction's sum with its wave bends where its own line ends.
            if was_due {
                self.changes.directions = ChannelSet::ALL;
            }
            for source in 0..self.sources() {
                let end =
                    self.lanes[mover.target_in(self.targets.product(), source).index()].line.end;
                if end > start {
                    self.waves_due = self.waves_due.min(end);
                }
            }
        }
    }

    /// Has `current` hold the waves' own settings, and the values without them.
    fn take_waves_off(&mut self) {
        let product = self.targets.product();
        for &mover in Mover::ALL {
            for param in [mover.period, mover.phase] {
                self.current.set(param, self.lanes[param.index()].target);
            }
        }
        for (mover, _) in self.waves.moving() {
            for param in (0..self.sources()).map(|source| mover.target_in(product, source)) {
                self.current.set(param, self.lanes[param.index()].target);
            }
        }
    }

    /// Adds to `current` the waves that move the weights of `source`.
    #[inline(never)]
    pub(super) fn add_waves(&mut self, sample: Time, source: usize) {
        for (mover, piece) in self.waves.moving().filter(|(mover, _)| !mover.target.range().wraps())
        {
            let param = mover.target_in(self.targets.product(), source);
            let own = self.lanes[param.index()].value_at(param.range(), sample);
            self.current.set(param, own + piece.at(sample));
        }
    }
}
