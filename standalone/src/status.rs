//! Whether the program goes on, as all of its threads see it.

use std::fmt::Display;
use std::io::Write;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

pub static STATUS: Status =
    Status { is_ending: AtomicBool::new(false), fault: OnceLock::new(), blocks: AtomicU64::new(0) };

pub struct Status {
    is_ending: AtomicBool,
    fault: OnceLock<String>,
    blocks: AtomicU64,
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

    /// The audio thread's sign of life.
    pub fn count_block(&self) {
        self.blocks.fetch_add(1, Relaxed);
    }

    pub fn blocks(&self) -> u64 {
        self.blocks.load(Relaxed)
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
