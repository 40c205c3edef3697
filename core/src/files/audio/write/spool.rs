//! Writing on a thread of its own, so that the next samples are made meanwhile.

use crate::{Error, Result};
use std::io::Write;
use std::sync::mpsc::{Receiver, SyncSender, channel, sync_channel};
use std::thread::JoinHandle;

/// How many buffers may wait. It bounds the memory when the disk is slow.
const WAITING: usize = 4;

type Thread = JoinHandle<Result<()>>;

pub(super) struct Spool {
    /// Until it is closed.
    running: Option<(SyncSender<Vec<u8>>, Thread)>,
    emptied: Receiver<Vec<u8>>,
}

impl Spool {
    pub fn new(mut output: impl Write + Send + 'static) -> Result<Self> {
        let (sender, filled) = sync_channel::<Vec<u8>>(WAITING);
        let (returner, emptied) = channel();
        let thread = std::thread::Builder::new().spawn(move || {
            for mut bytes in filled {
                output.write_all(&bytes)?;
                bytes.clear();
                returner.send(bytes).ok();
            }
            Ok(output.flush()?)
        })?;
        Ok(Self { running: Some((sender, thread)), emptied })
    }

    /// Takes the first `count` of `bytes`. An error may be that of an earlier call.
    pub fn write(&mut self, bytes: &mut Vec<u8>, count: usize) -> Result<()> {
        let mut rest = self.emptied.try_recv().unwrap_or_default();
        rest.extend(bytes.drain(count..));
        let full = std::mem::replace(bytes, rest);
        match self.running.as_ref().is_some_and(|(sender, _)| sender.send(full).is_ok()) {
            true => Ok(()),
            false => self.close(),
        }
    }

    /// Waits until all is written.
    pub fn close(&mut self) -> Result<()> {
        let thread = self.running.take().map(|(_, thread)| thread);
        thread
            .and_then(|thread| thread.join().ok())
            .ok_or_else(|| Error::new("writing has failed"))?
    }
}

impl Drop for Spool {
    fn drop(&mut self) {
        // Waiting makes sure that the file is closed before it is removed.
        self.close().ok();
    }
}
