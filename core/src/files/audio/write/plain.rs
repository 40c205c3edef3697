//! Samples that are stored as they are, after a header.

use super::spool::Spool;
use super::{Container, Sink, Spec, caf, wav};
use crate::Result;
use std::fs::File;
use std::io::{Seek, Write};

/// Writes begin and end at multiples of this, which file systems handle faster than odd places.
const STRETCH: usize = 1 << 18;

pub(super) struct Plain {
    spool: Spool,
    /// Where the header can be completed. A pipe has none.
    file: Option<File>,
    container: Container,
    spec: Spec,
    /// What has not been written yet.
    bytes: Vec<u8>,
}

fn header(container: Container, spec: &Spec, data_bytes: u64) -> Vec<u8> {
    match container {
        Container::Caf => caf::header(spec, data_bytes),
        _ => wav::header(spec, container == Container::Amb, Some(data_bytes)),
    }
}

impl Plain {
    pub fn in_file(file: File, container: Container, spec: &Spec) -> Result<Box<dyn Sink>> {
        let spool = Spool::new(file.try_clone()?)?;
        let bytes = header(container, spec, 0);
        Ok(Box::new(Self { spool, file: Some(file), container, spec: spec.clone(), bytes }))
    }

    pub fn in_stream(stream: impl Write + Send + 'static, spec: &Spec) -> Result<Box<dyn Sink>> {
        let spool = Spool::new(stream)?;
        let bytes = wav::header(spec, false, None);
        Ok(Box::new(Self {
            spool,
            file: None,
            container: Container::Wav,
            spec: spec.clone(),
            bytes,
        }))
    }
}

impl Sink for Plain {
    fn write(&mut self, channels: &[&[f32]]) -> Result<()> {
        self.spec.encoding.encode(channels, &mut self.bytes);
        match self.bytes.len() - self.bytes.len() % STRETCH {
            0 => Ok(()),
            count => self.spool.write(&mut self.bytes, count),
        }
    }

    fn finish(mut self: Box<Self>, frames: u64) -> Result<()> {
        let data_bytes = frames * (self.spec.channels * self.spec.encoding.bytes()) as u64;
        if self.file.is_some() && self.container != Container::Caf && data_bytes % 2 == 1 {
            self.bytes.push(0);
        }
        let count = self.bytes.len();
        self.spool.write(&mut self.bytes, count)?;
        self.spool.close()?;
        if let Some(file) = &mut self.file {
            file.rewind()?;
            file.write_all(&header(self.container, &self.spec, data_bytes))?;
        }
        Ok(())
    }
}
