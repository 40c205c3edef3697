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
    next_event: Option<u64>,
    /// What is left of the latency.
    to_skip: usize,
}

impl Stream {
    pub fn new(
        processor: Processor,
        automation: Automation,
        rate: f64,
        writer: Writer,
        outputs: usize,
    ) -> Self {
        let (to_skip, buffers) = (processor.latency(), vec![vec![0.0; BLOCK]; outputs]);
        Self {
            processor,
            automation,
            rate,
            writer,
            buffers,
            frame: 0,
            next_event: Some(0),
            to_skip,
        }
    }

    pub fn feed(&mut self, block: &[Vec<f32>]) -> Result<()> {
        for start in (0..block[0].len()).step_by(BLOCK) {
            let (frames, mut done) = (BLOCK.min(block[0].len() - start), 0);
            while done < frames {
                if self.next_event == Some(self.frame) {
                    for (param, value) in self.automation.values_at(self.frame, self.rate) {
                        self.processor.set(param, value);
                    }
                    self.next_event = self.automation.next_event(self.frame, self.rate);
                }
                let end = self
                    .next_event
                    .map_or(frames, |event| frames.min(done + (event - self.frame) as usize));
                let inputs: Vec<&[f32]> =
                    block.iter().map(|channel| &channel[start + done..start + end]).collect();
                let mut outputs: Vec<&mut [f32]> =
                    self.buffers.iter_mut().map(|channel| &mut channel[done..end]).collect();
                self.processor.process(&inputs, &mut outputs);
                (self.frame, done) = (self.frame + (end - done) as u64, end);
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
