//! The place in the song at every sample, from what a host says once in a while.

use crate::dsp::{Frames, Time};
use crate::params::SongTime;

/// Some hosts round to 1920 ticks a beat. A place that is nearer than this to the expected one is no
/// news, so that their rounding is not heard as jitter.
const TICK: f64 = 1.0 / 1900.0;
/// In beats a minute.
const TEMPI: [f64; 2] = [1.0, 2000.0];
/// In beats or seconds. Further out, a sample is lost in the rounding.
const FURTHEST: f64 = 1e8;

/// What a host's transport does from the next sample on.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Song {
    /// `None` while the transport stands. Waves then run on from where they are.
    pub time: Option<SongTime>,
    /// In beats a minute. It is 120 by default.
    pub tempo: f64,
    /// What each sample adds to the tempo.
    pub tempo_step: f64,
    /// The start and the end of a loop that is playing, in beats.
    pub cycle: Option<[f64; 2]>,
}

impl Default for Song {
    fn default() -> Self {
        Self { time: None, tempo: 120.0, tempo_step: 0.0, cycle: None }
    }
}

pub(super) struct SongClock {
    rate: f64,
    /// A sample, with the place and the tempo there.
    anchor: Time,
    place: SongTime,
    tempo: f64,
    tempo_step: f64,
    /// The first sample past the end of the loop, and the loop's length in beats.
    pub wraps_at: Time,
    loop_length: f64,
}

impl SongClock {
    pub fn new(rate: f64) -> Self {
        Self {
            rate,
            anchor: Time::START,
            place: SongTime::default(),
            tempo: Song::default().tempo,
            tempo_step: 0.0,
            wraps_at: Time::NEVER,
            loop_length: 0.0,
        }
    }

    pub fn rewind(&mut self) {
        *self = Self { tempo: self.tempo, ..Self::new(self.rate) };
    }

    pub fn has_steady_tempo(&self) -> bool {
        self.tempo_step == 0.0
    }

    #[inline]
    fn frames_to(&self, sample: Time) -> f64 {
        sample.since(self.anchor).as_f64() - self.anchor.since(sample).as_f64()
    }

    #[inline]
    fn tempo_after(&self, frames: f64) -> f64 {
        (self.tempo + self.tempo_step * frames).clamp(TEMPI[0], TEMPI[1])
    }

    #[inline]
    pub fn at(&self, sample: Time) -> SongTime {
        let frames = self.frames_to(sample);
        let seconds = frames / self.rate;
        let beats = seconds * self.tempo_after(frames / 2.0) / 60.0;
        SongTime::new(self.place.beats + beats, self.place.seconds + seconds)
    }

    /// The length of one sample.
    pub fn step_at(&self, sample: Time) -> SongTime {
        SongTime::new(self.tempo_after(self.frames_to(sample)) / 60.0 / self.rate, 1.0 / self.rate)
    }

    /// Returns whether `song` is news.
    #[inline]
    pub fn follow(&mut self, song: Song, now: Time, has_jumped: bool) -> bool {
        let expected = self.at(now);
        let is_sane =
            |time: &SongTime| time.beats.abs() < FURTHEST && time.seconds.abs() < FURTHEST;
        let told = song.time.filter(is_sane);
        let place = told.unwrap_or(expected);
        let tempo = if song.tempo > 0.0 {
            song.tempo.clamp(TEMPI[0], TEMPI[1])
        } else {
            Song::default().tempo
        };
        let tempo_step = if song.tempo_step.is_finite() { song.tempo_step } else { 0.0 };
        let is_news = has_jumped
            || (tempo, tempo_step) != (self.tempo, self.tempo_step)
            || (place.beats - expected.beats).abs() > TICK
            || (place.seconds - expected.seconds).abs() * self.rate > 1.0;
        if is_news {
            *self = Self { anchor: now, place, tempo, tempo_step, ..*self };
        }
        self.wraps_at = Time::NEVER;
        if let (Some(_), Some([start, end])) = (told, song.cycle) {
            self.await_end(now, end, end - start);
        }
        is_news
    }

    fn await_end(&mut self, now: Time, end: f64, length: f64) {
        let frames = (end - self.at(now).beats) / self.step_at(now).beats;
        if frames > 0.0 && (TICK..FURTHEST).contains(&length) {
            self.loop_length = length;
            // An end on a sample belongs to the next round, even if rounding puts it just after.
            self.wraps_at =
                now + Frames((frames - 1e-3).ceil() as u64).clamp(Frames::ONE, Frames::LONGEST);
        }
    }

    /// Goes back to the start of the loop, for a host that does not cut its block there.
    pub fn wrap(&mut self, now: Time) {
        let SongTime { beats, seconds } = self.at(now);
        self.tempo = self.tempo_after(self.frames_to(now));
        self.place =
            SongTime::new(beats - self.loop_length, seconds - self.loop_length * 60.0 / self.tempo);
        self.anchor = now;
        self.wraps_at = Time::NEVER;
    }
}
