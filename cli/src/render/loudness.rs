//! Loudness and true peak by ITU-R BS.1770. A scene is heard through the built-in head.

use super::stream::Stream;
use anyhow::Result;
use ebur128::{Channel, EbuR128, Mode};
use std::sync::Arc;
use zonal_core::decoder::Room;
use zonal_core::dsp::{DecoderSet, Processor, Setup};
use zonal_core::files::audio::{Content, Spec};
use zonal_core::head::Head;
use zonal_core::layout::Layout;
use zonal_core::params::{Output, Param, Plugin, Settings};
use zonal_core::{Format, wrap_degrees};

const ABSOLUTE_GATE: f64 = -70.0;
const RELATIVE_GATE: f64 = -10.0;

pub struct Meter {
    /// For a scene: its way to the ears, and the peaks of its own channels.
    scene: Option<(Stream, EbuR128)>,
    heard: Blocks,
}

/// The crate's own gates are fixed, and a gain moves blocks across them. So they are kept here.
struct Blocks {
    meter: EbuR128,
    frames: usize,
    /// Of each 400 ms, every 100 ms, in LUFS.
    levels: Vec<f64>,
}

pub struct Measured {
    levels: Vec<f64>,
    /// In dBTP.
    pub true_peak: f64,
}

/// Loudspeakers beside the listener count 1.5 dB more, and an LFE does not count.
fn weighting(layout: &Layout, channel: usize) -> Channel {
    match layout.real().find(|each| each.channel == channel) {
        None => Channel::Unused,
        Some(each)
            if each.elevation.abs() < 30.0
                && (60.0..=120.0).contains(&wrap_degrees(each.azimuth).abs()) =>
        {
            Channel::LeftSurround
        }
        Some(_) => Channel::Center,
    }
}

/// As `zonal decode --binaural` plays it.
fn headphones(format: Format, order: usize, has_pair: bool, rate: f64) -> Result<Stream> {
    let mut settings = Settings::new(Plugin::Decoder).with(Param::Order, f64::MAX);
    settings.choose(format);
    settings.choose(Output::Headphones);
    let setup = Setup::new(rate, format.basis(order).count(), 2)?;
    let set = DecoderSet::new(&mut Room::default(), &Head::built_in(), setup, &[format]);
    let processor = Processor::decoder(settings, setup, set, Arc::default());
    Stream::new(processor, Arc::default(), rate, 2, has_pair)
}

fn true_peak(meter: &EbuR128) -> f64 {
    let peaks = (0..meter.channels()).flat_map(|channel| meter.true_peak(channel));
    20.0 * peaks.fold(0.0, f64::max).log10()
}

impl Meter {
    pub fn new(spec: &Spec) -> Result<Self> {
        let meter = |channels: Vec<Channel>| -> Result<EbuR128> {
            let mut meter =
                EbuR128::new(channels.len() as u32, spec.rate as u32, Mode::M | Mode::TRUE_PEAK)?;
            meter.set_channel_map(&channels)?;
            Ok(meter)
        };
        let (scene, channels) = match &spec.content {
            &Some(Content::Ambisonic { format, order, has_head_locked }) => {
                let ears = headphones(format, order, has_head_locked, spec.rate)?;
                (
                    Some((ears, meter(vec![Channel::Unused; spec.channels])?)),
                    vec![Channel::Center; 2],
                )
            }
            Some(Content::Loudspeakers(Some(layout))) => {
                (None, (0..spec.channels).map(|channel| weighting(layout, channel)).collect())
            }
            _ => (None, vec![Channel::Center; spec.channels]),
        };
        Ok(Self { scene, heard: Blocks { meter: meter(channels)?, frames: 0, levels: Vec::new() } })
    }

    pub fn add(&mut self, block: &[&[f32]]) -> Result<()> {
        let Some((ears, peaks)) = &mut self.scene else { return self.heard.add(block) };
        peaks.add_frames_planar_f32(block)?;
        let pair = block.last_chunk().copied().unwrap_or([block[0]; 2]);
        ears.feed(block, pair, |ears| self.heard.add(ears))
    }

    pub fn finish(mut self) -> Result<Measured> {
        let mut meters = Vec::new();
        if let Some((ears, peaks)) = self.scene {
            ears.finish(false, |ears| self.heard.add(ears))?;
            meters.push(peaks);
        }
        meters.push(self.heard.meter);
        // The last samples are still in the filter that finds the peaks between them.
        for meter in &mut meters {
            meter.add_frames_f32(&vec![0.0; 64 * meter.channels() as usize])?;
        }
        let true_peak = meters.iter().map(true_peak).fold(f64::MIN, f64::max);
        Ok(Measured { levels: self.heard.levels, true_peak })
    }
}

impl Blocks {
    fn add(&mut self, block: &[&[f32]]) -> Result<()> {
        let step = (self.meter.rate() as usize + 5) / 10;
        let mut start = 0;
        while start < block[0].len() {
            let end = block[0].len().min(start + step - self.frames % step);
            let part: Vec<&[f32]> = block.iter().map(|channel| &channel[start..end]).collect();
            self.meter.add_frames_planar_f32(&part)?;
            self.frames += end - start;
            if self.frames.is_multiple_of(step) && self.frames >= 4 * step {
                self.levels.push(self.meter.loudness_momentary()?);
            }
            start = end;
        }
        Ok(())
    }
}

impl Measured {
    /// The integrated loudness in LUFS, after `gain` in dB.
    pub fn loudness(&self, gain: f64) -> Option<f64> {
        let mean_above = |gate: f64| {
            let levels = self.levels.iter().map(|level| level + gain).filter(|&level| level > gate);
            let powers: Vec<f64> = levels.map(|level| 10f64.powf(level / 10.0)).collect();
            (!powers.is_empty())
                .then(|| 10.0 * (powers.iter().sum::<f64>() / powers.len() as f64).log10())
        };
        mean_above(ABSOLUTE_GATE.max(mean_above(ABSOLUTE_GATE)? + RELATIVE_GATE))
    }

    /// The gain in dB that gives `target`. Each try may move blocks across the gates.
    pub fn gain_for(&self, target: f64) -> Option<f64> {
        (0..4).try_fold(0.0, |gain, _| Some(gain + target - self.loudness(gain)?))
    }
}
