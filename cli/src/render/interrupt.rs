//! Ctrl-C as an error. Returning one, and not dying, lets temporary files be removed.

use std::io::{Cursor, Read};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

const CHUNK_BYTES: usize = 1 << 16;

static HAS_COME: AtomicBool = AtomicBool::new(false);

/// From now on, Ctrl-C and SIGTERM end nothing by themselves.
pub fn catch() -> anyhow::Result<()> {
    static HANDLER: OnceLock<Result<(), ctrlc::Error>> = OnceLock::new();
    let handler =
        HANDLER.get_or_init(|| ctrlc::set_handler(|| HAS_COME.store(true, Ordering::Relaxed)));
    Ok(handler.as_ref().copied()?)
}

pub fn has_come() -> bool {
    HAS_COME.load(Ordering::Relaxed)
}

/// Ctrl-C reaches a whole pipeline, and the end of the input can be here before the signal.
pub fn let_it_arrive() {
    std::thread::sleep(Duration::from_millis(100));
}

/// Standard input, which ends at an interrupt even while nothing arrives.
pub struct Stdin {
    /// The lock only makes it fit to share.
    chunks: Mutex<Receiver<std::io::Result<Vec<u8>>>>,
    chunk: Cursor<Vec<u8>>,
}

impl Stdin {
    pub fn open() -> Self {
        let (sender, chunks) = sync_channel(4);
        std::thread::spawn(move || {
            let mut bytes = vec![0; CHUNK_BYTES];
            while let read @ (Ok(1..) | Err(_)) = std::io::stdin().read(&mut bytes)
                && sender.send(read.map(|count| bytes[..count].to_vec())).is_ok()
            {}
        });
        Self { chunks: Mutex::new(chunks), chunk: Cursor::default() }
    }
}

impl Read for Stdin {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        while self.chunk.position() == self.chunk.get_ref().len() as u64
            && !has_come()
            && let Ok(chunks) = self.chunks.get_mut()
        {
            match chunks.recv_timeout(Duration::from_millis(100)) {
                Ok(chunk) => self.chunk = Cursor::new(chunk?),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        self.chunk.read(buffer)
    }
}
