//! Delays that put every loudspeaker at the distance of the farthest.

use super::SPEED_OF_SOUND;
use crate::dsp::delay_line::DelayLine;
use crate::dsp::io::Outputs;
use crate::dsp::time::{Clock, Fader};
use crate::dsp::{ChannelSet, Frames, Time};
use crate::layout::Layout;

pub(in crate::dsp) struct Delays {
    /// Each with its channel.
    lines: Vec<(usize, DelayLine)>,
    longest: Frames,
    /// The share that goes into the lines. It fades before them, so what they hold plays out.
    fader: Fader,
}

impl Delays {
    pub fn new(layout: &Layout, rate: f64) -> Self {
        let farthest = layout.placed().map(|each| each.radius).fold(0.0, f64::max);
        let lines: Vec<(usize, DelayLine)> = layout
            .placed()
            .map(|each| {
                let samples = ((farthest - each.radius) / SPEED_OF_SOUND * rate).round() as usize;
                (each.channel, DelayLine::new(samples))
            })
            .filter(|(_, line)| line.length() > 0)
            .collect();
        let longest =
            lines.iter().map(|(_, line)| Frames::of(line.length())).max().unwrap_or_default();
        Self { lines, longest, fader: Fader::default() }
    }

    fn is_active(&self, now: Time) -> bool {
        self.fader.is_open(now - self.longest)
    }

    pub fn switch(&mut self, is_on: bool, clock: Clock) {
        if is_on && (clock.jumps || !self.is_active(clock.now)) {
            for (_, line) in &mut self.lines {
                line.clear();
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
        for (channel, line) in self.lines.iter_mut().filter(|line| channels.contains(line.0)) {
            line.exchange(&mut output.channel(*channel)[..frames], |at, samples, slots| {
                for ((sample, level), slot) in samples.iter_mut().zip(&levels[at..]).zip(slots) {
                    let delayed = std::mem::replace(slot, level * *sample);
                    *sample = (1.0 - level) * *sample + delayed;
                }
            });
        }
    }
}
