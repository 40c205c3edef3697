//! Samples through a processor into a file, with automation at its frames.

use anyhow::Result;
use zonal_core::dsp::Processor;
use zonal_core::files::audio::Writer;
use zonal_core::files::automation::Automation;

/// Frames in one block. With 64 channels this many stay in the nearest caches.
const BLOCK: usize = 256;

pub struct Stream {
    processor: Processor,
    automation: Automation,
    rate: f64,
    pub writer: Writer,
    buffers: Vec<Vec<f32>>,
    pub frame: u64,
    /// The frame after the last corner of the automation that the processor knows.
    next_line: Option<u64>,
    /// What is left of the latency.
    to_skip: usize,
}

impl Stream {
    pub fn new(
        mut processor: Processor,
        automation: Automation,
        rate: f64,
        writer: Writer,
        outputs: usize,
    ) -> Self {
        for (param, value) in automation.values_at(0, rate) {
            processor.set(param, value);
        }
        let to_skip = processor.latency();
        let buffers = vec![vec![0.0; BLOCK]; outputs];
        Self { processor, automation, rate, writer, buffers, frame: 0, next_line: Some(1), to_skip }
    }

    /// In frames, the latency included.
    pub fn tail(&self) -> usize {
        self.processor.tail()
    }

    /// Sends every automated parameter on its way to the next corner.
    fn start_lines(&mut self) {
        let corner = self.automation.next_corner(self.frame - 1, self.rate);
        if let Some(corner) = corner {
            for (param, value) in self.automation.values_at(corner, self.rate) {
                self.processor.reach(param, value, (corner + 1 - self.frame) as usize);
            }
        }
        self.next_line = corner.map(|corner| corner + 1);
    }

    pub fn feed(&mut self, block: &[Vec<f32>]) -> Result<()> {
        for start in (0..block[0].len()).step_by(BLOCK) {
            let frames = BLOCK.min(block[0].len() - start);
            let mut done = 0;
            while done < frames {
                if self.next_line == Some(self.frame) {
                    self.start_lines();
                }
                let end = self
                    .next_line
                    .map_or(frames, |due| frames.min(done + (due - self.frame) as usize));
                let inputs: Vec<&[f32]> =
                    block.iter().map(|channel| &channel[start + done..start + end]).collect();
                let mut outputs: Vec<&mut [f32]> =
                    self.buffers.iter_mut().map(|channel| &mut channel[done..end]).collect();
                self.processor.process(&inputs, &mut outputs);
                self.frame += (end - done) as u64;
                done = end;
            }
            let skipped = self.to_skip.min(frames);
            self.to_skip -= skipped;
            self.writer.write(
                &self.buffers.iter().map(|channel| &channel[skipped..frames]).collect::<Vec<_>>(),
            )?;
        }
        Ok(())
    }
}
