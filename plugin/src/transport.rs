//! Notices loops, locates and starts in the positions that a host reports.

use zonal_core::dsp::Song;
use zonal_core::params::SongTime;

/// The share of a block by which hosts may round a position, or change their speed.
const SLACK: f64 = 0.125;

/// Where a host's transport is.
#[derive(Debug, Clone, Copy)]
pub struct Playhead {
    /// In any unit of time.
    pub position: f64,
    /// How much of that unit one frame is.
    pub per_frame: f64,
    pub is_playing: bool,
}

/// From what a host knows of its place and its tempo. Either count stands in for the other.
#[inline]
pub fn song(beats: Option<f64>, seconds: Option<f64>, tempo: Option<f64>) -> Song {
    let mut song = Song::default();
    song.tempo = tempo.filter(|&tempo| tempo > 0.0).unwrap_or(song.tempo);
    song.time = match (beats, seconds) {
        (Some(beats), Some(seconds)) => Some(SongTime::new(beats, seconds)),
        (Some(beats), None) => Some(SongTime::new(beats, beats * 60.0 / song.tempo)),
        (None, Some(seconds)) => Some(SongTime::new(seconds * song.tempo / 60.0, seconds)),
        (None, None) => None,
    };
    song
}

#[derive(Default)]
pub struct Transport {
    last: Option<Playhead>,
    /// The frames that have been processed since.
    frames: usize,
    /// How fast the position last moved, which is not 1 in a host that plays at another rate.
    speed: Option<f64>,
}

impl Transport {
    #[inline]
    pub fn advance(&mut self, frames: usize) {
        self.frames += frames;
    }

    /// Takes the position of the next frame, and says whether it breaks with the last.
    #[inline]
    pub fn has_jumped(&mut self, playhead: Playhead) -> bool {
        let frames = std::mem::take(&mut self.frames) as f64;
        let Some(last) = self.last.replace(playhead) else { return false };
        let moved = (playhead.position - last.position) / last.per_frame;
        if !moved.is_finite() {
            return false;
        }
        let fits = |speed: f64| (moved - speed * frames).abs() <= 2.0 + SLACK * frames;
        if !last.is_playing {
            // Some hosts send the values for a new place only when they start to play.
            return playhead.is_playing || !(fits(0.0) || fits(1.0));
        }
        let has_stopped = !playhead.is_playing && fits(0.0);
        let is_steady = fits(1.0) || self.speed.is_some_and(fits);
        // A loop of one block would else pass for a speed of zero.
        self.speed = Some(moved / frames).filter(|&speed| speed.abs() > SLACK);
        !(is_steady || has_stopped)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The blocks of 100 frames that begin with a jump. A negative position is one at a standstill.
    fn jumps(positions: &[f64]) -> Vec<usize> {
        let mut transport = Transport::default();
        let mut has_jumped = |position: f64| {
            transport.advance(100);
            let is_playing = position >= 0.0;
            transport.has_jumped(Playhead { position: position.abs(), per_frame: 1.0, is_playing })
        };
        (0..positions.len()).filter(|&block| has_jumped(positions[block])).collect()
    }

    #[test]
    fn loops_locates_and_starts_are_jumps() {
        assert_eq!(jumps(&[0.0, 100.0, 200.0, 0.0, 100.0, 350.0, 450.0]), [3, 5]);
        assert_eq!(jumps(&[100.0, -200.0, -200.0, -900.0, -900.0, 900.0, 1000.0]), [3, 5]);
    }

    #[test]
    fn rounding_and_another_playback_rate_are_no_jumps() {
        assert_eq!(jumps(&[0.0, 101.0, 199.0, 300.0, -300.0, f64::NAN]), [0; 0]);
        assert_eq!(jumps(&[0.0, 200.0, 400.0, 605.0, 815.0, 0.0]), [1, 5]);
    }
}
