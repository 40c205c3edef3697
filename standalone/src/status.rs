//! Whether the program goes on, as all of its threads see it.

use parking_lot::Mutex;
use std::fmt::Display;
use std::io::Write;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// How often the threads look at it.
pub const TICK: std::time::Duration = std::time::Duration::from_millis(30);

pub static STATUS: Status = Status {
    is_ending: AtomicBool::new(false),
    fault: OnceLock::new(),
    loss: Mutex::new(None),
    server_has_gone: AtomicBool::new(false),
    blocks: AtomicU64::new(0),
    dropouts: AtomicU64::new(0),
};

pub struct Status {
    is_ending: AtomicBool,
    fault: OnceLock<String>,
    /// Why the device or the server has stopped playing.
    loss: Mutex<Option<String>>,
    /// JACK says so in a callback that may do no more than a signal handler.
    pub server_has_gone: AtomicBool,
    blocks: AtomicU64,
    pub dropouts: AtomicU64,
}

impl Status {
    pub fn end(&self) {
        self.is_ending.store(true, Relaxed);
    }

    /// Ends the program with an error. The first one counts.
    pub fn fail(&self, fault: impl Display) {
        self.fault.get_or_init(|| fault.to_string());
        self.end();
    }

    pub fn is_ending(&self) -> bool {
        self.is_ending.load(Relaxed)
    }

    pub fn fault(&self) -> Option<&str> {
        self.fault.get().map(String::as_str)
    }

    /// The first cause counts, until the sound is back.
    pub fn lose_sound(&self, cause: impl Display) {
        self.loss.lock().get_or_insert_with(|| cause.to_string());
    }

    pub fn loss(&self) -> Option<String> {
        if self.server_has_gone.load(Relaxed) {
            self.lose_sound("the JACK server has gone away");
        }
        self.loss.lock().clone()
    }

    pub fn regain_sound(&self) {
        self.server_has_gone.store(false, Relaxed);
        *self.loss.lock() = None;
    }

    /// The audio thread's sign of life.
    pub fn count_block(&self) {
        self.blocks.fetch_add(1, Relaxed);
    }

    pub fn blocks(&self) -> u64 {
        self.blocks.load(Relaxed)
    }

    pub fn count_dropout(&self) {
        self.dropouts.fetch_add(1, Relaxed);
    }
}

/// Without the codes that a terminal obeys.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// One line on standard error. A service may have closed it.
pub fn say(line: impl Display) {
    writeln!(std::io::stderr(), "{}", printable(&line.to_string())).ok();
}
