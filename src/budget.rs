//! The core has no clock. Its caller says when to give up, and every search asks.

use serde::{Deserialize, Serialize};

use crate::limits;

/// Why a search ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Stop {
    /// The caller's time is up.
    Time,
    /// The search would need more memory than it may use.
    Memory,
    /// A fixed allowance of work is spent. Unlike time, this is the same on every machine.
    Effort,
}

#[derive(Clone, Copy)]
pub struct Budget<'a> {
    keep_going: &'a dyn Fn() -> bool,
    memory_bytes: usize,
}

impl<'a> Budget<'a> {
    /// `keep_going` is called often, so it should cost no more than reading a clock.
    pub fn new(keep_going: &'a dyn Fn() -> bool) -> Self {
        Self { keep_going, memory_bytes: limits::DEFAULT_MEMORY_MB << 20 }
    }

    pub fn without_deadline() -> Budget<'static> {
        Budget::new(&|| true)
    }

    pub fn with_memory_mb(self, megabytes: usize) -> Self {
        Self { memory_bytes: megabytes.saturating_mul(1 << 20), ..self }
    }

    /// The same memory, and another say on when to give up.
    pub fn asking<'b>(&self, keep_going: &'b dyn Fn() -> bool) -> Budget<'b> {
        Budget { keep_going, memory_bytes: self.memory_bytes }
    }

    pub fn poll(&self) -> Result<(), Stop> {
        if (self.keep_going)() { Ok(()) } else { Err(Stop::Time) }
    }

    pub fn pace(&self) -> Pace<'a> {
        Pace { budget: *self, pairs: 0 }
    }

    /// Whether one data structure may grow to `bytes`. It gets half of the budget: the rest is for the
    /// input, the certificate and the allocator's slack.
    pub fn allow_memory(&self, bytes: usize) -> Result<(), Stop> {
        if bytes <= self.memory_bytes / 2 { Ok(()) } else { Err(Stop::Memory) }
    }
}

/// Polls in a loop whose rounds can take nanoseconds or a second, by the size of their graphs.
pub struct Pace<'a> {
    budget: Budget<'a>,
    pairs: usize,
}

impl Pace<'_> {
    /// For work on this many pairs of nodes.
    pub fn spend(&mut self, pairs: usize) -> Result<(), Stop> {
        const PAIRS_PER_POLL: usize = 1 << 20;
        self.pairs = self.pairs.saturating_add(pairs);
        if self.pairs < PAIRS_PER_POLL {
            return Ok(());
        }
        self.pairs = 0;
        self.budget.poll()
    }
}
