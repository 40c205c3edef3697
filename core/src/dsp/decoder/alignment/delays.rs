//! Delays that put every loudspeaker at the distance of the farthest.

use super::SPEED_OF_SOUND;
use crate::dsp::io::Outputs;
use crate::dsp::time::{Clock, Fader};
use crate::dsp::{ChannelSet, Frames, Time};
use crate::layout::Layout;

struct DelayLine {
    channel: usize,
    /// As long as the delay.
    ring: Vec<f32>,
    position: usize,
}

pub(in crate::dsp) struct Delays {
    lines: Vec<DelayLine>,
    longest: Frames,
    /// The share that goes into the lines. It fades before them, so what they hold plays out.
    fader: Fader,
}

impl Delays {
    pub fn new(layout: &Layout, rate: f64) -> Self {
        let farthest = layout.placed().map(|each| each.radius).fold(0.0, f64::max);
        let lines: Vec<DelayLine> = layout
            .placed()
            .map(|each| {
                let samples = ((farthest - each.radius) / SPEED_OF_SOUND * rate).round() as usize;
                DelayLine { channel: each.channel, ring: vec![0.0; samples], position: 0 }
            })
            .filter(|line| !line.ring.is_empty())
            .collect();
        let longest =
            lines.iter().map(|line| Frames::of(line.ring.len())).max().unwrap_or_default();
        Self { lines, longest, fader: Fader::default() }
    }

    fn is_active(&self, now: Time) -> bool {
        self.fader.is_open(now - self.longest)
    }

    pub fn switch(&mut self, is_on: bool, clock: Clock) {
        if is_on && (clock.jumps || !self.is_active(clock.now)) {
            for line in &mut self.lines {
                line.ring.fill(0.0);
            }
        }
        self.fader.aim(is_on.into(), clock);
    }

    pub fn tail(&self, now: Time) -> usize {
        if self.is_active(now) { self.longest.count() } else { 0 }
    }

    /// Delays those of the outputs that are in `channels`.
    pub fn process(&mut self, now: Time, channels: ChannelSet, frames: usize, mut output: Outputs) {
        if !self.is_active(now) {
            return;
        }
        let levels = self.fader.levels(now);
        for line in self.lines.iter_mut().filter(|line| channels.contains(line.channel)) {
            let samples = &mut output.channel(line.channel)[..frames];
            let mut done = 0;
            while done < frames {
                let slots = &mut line.ring[line.position..];
                let count = slots.len().min(frames - done);
                for ((sample, level), slot) in
                    samples[done..].iter_mut().zip(&levels[done..]).zip(slots)
                {
                    let delayed = std::mem::replace(slot, level * *sample);
                    *sample = (1.0 - level) * *sample + delayed;
                }
                done += count;
                line.position = (line.position + count) % line.ring.len();
            }
        }
    }
}
