//! The last steps of a render, before its file: another sample rate, and then a loudness.

use super::interrupt;
use super::loudness::Meter;
use crate::output::warn;
use anyhow::{Context, Result};
use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Read, Seek, Write};
use std::path::Path;
use zonal_core::files::audio::{FileKind, Resampler, Spec, Writer};

/// The highest true peak, in dBTP. Meters differ by tenths, and a lossy codec adds to the peaks.
const CEILING: f64 = -1.2;
const OPUS_CEILING: f64 = -2.0;

pub struct Delivery {
    resampler: Option<Resampler>,
    resampled: Vec<Vec<f32>>,
    leveller: Option<Leveller>,
    writer: Writer,
}

impl Delivery {
    /// The sound comes at `rate`, and goes into `writer` as `spec` says.
    pub fn new(rate: f64, spec: &Spec, leveller: Option<Leveller>, writer: Writer) -> Result<Self> {
        let resampler = (rate != spec.rate).then(|| Resampler::new(rate, spec.rate, spec.channels));
        let resampled = vec![Vec::new(); spec.channels];
        Ok(Self { resampler: resampler.transpose()?, resampled, leveller, writer })
    }

    pub fn write(&mut self, block: &[&[f32]]) -> Result<()> {
        let mut block = block.to_vec();
        if let Some(resampler) = &mut self.resampler {
            self.resampled.iter_mut().for_each(Vec::clear);
            resampler.process(&block, &mut self.resampled)?;
            block = self.resampled.iter().map(Vec::as_slice).collect();
        }
        match &mut self.leveller {
            Some(leveller) => leveller.hold(&block),
            None => Ok(self.writer.write(&block)?),
        }
    }

    /// Gives the writer back, with the loudness that was reached. Warnings call the output `name`.
    pub fn finish(mut self, name: &str) -> Result<(Writer, Option<f64>)> {
        if let Some(resampler) = self.resampler.take() {
            let mut rest = vec![Vec::new(); self.resampled.len()];
            resampler.finish(&mut rest)?;
            self.write(&rest.iter().map(Vec::as_slice).collect::<Vec<_>>())?;
        }
        let reached = self.leveller.map(|leveller| leveller.release(&mut self.writer, name));
        Ok((self.writer, reached.transpose()?.flatten()))
    }
}

/// Holds the whole sound back in a nameless file, until its loudness is known.
pub struct Leveller {
    target: f64,
    ceiling: f64,
    channels: usize,
    meter: Meter,
    /// Each block's frames as a number, and then its channels in turn.
    held: BufWriter<File>,
}

impl Leveller {
    pub fn new(target: f64, spec: &Spec, kind: FileKind, output: &Path) -> Result<Self> {
        // The temporary folder is often in memory, and the output's own has room for as much.
        let folder = output.parent().map(|folder| Path::new(".").join(folder)).unwrap_or_default();
        let file = tempfile::tempfile_in(folder).or_else(|_| tempfile::tempfile())?;
        Ok(Self {
            target,
            ceiling: if kind == FileKind::Opus { OPUS_CEILING } else { CEILING },
            channels: spec.channels,
            meter: Meter::new(spec)?,
            held: BufWriter::with_capacity(1 << 18, file),
        })
    }

    fn hold(&mut self, block: &[&[f32]]) -> Result<()> {
        self.meter.add(block)?;
        let frames = block[0].len().to_le_bytes();
        let samples = block.iter().map(|channel| bytemuck::cast_slice(channel));
        let mut parts = std::iter::once(&frames[..]).chain(samples);
        parts.try_for_each(|bytes| self.held.write_all(bytes)).context("--lufs: the temporary file")
    }

    fn release(self, writer: &mut Writer, name: &str) -> Result<Option<f64>> {
        let measured = self.meter.finish()?;
        let wanted = measured.gain_for(self.target);
        let gain = wanted.unwrap_or(0.0).min(self.ceiling - measured.true_peak);
        match wanted {
            None => warn(format!(
                "{name}: it is silent or shorter than 0.4 s, so it has no loudness for --lufs"
            )),
            Some(wanted) if wanted - gain > 0.05 => warn(format!(
                "{name}: it stays {:.1} LU short of {} LUFS, so that its true peak does not pass {:.0} dBTP",
                wanted - gain,
                self.target,
                self.ceiling
            )),
            _ => {}
        }
        let factor = 10f64.powf(gain / 20.0) as f32;
        let mut held = BufReader::new(self.held.into_inner()?);
        held.rewind()?;
        let mut frames = [0; size_of::<usize>()];
        let mut block = vec![Vec::<f32>::new(); self.channels];
        while !held.fill_buf()?.is_empty() && !interrupt::has_come() {
            held.read_exact(&mut frames)?;
            for channel in &mut block {
                channel.resize(usize::from_le_bytes(frames), 0.0);
                held.read_exact(bytemuck::cast_slice_mut(channel))?;
                channel.iter_mut().for_each(|sample| *sample *= factor);
            }
            writer.write(&block)?;
        }
        Ok(measured.loudness(gain))
    }
}
