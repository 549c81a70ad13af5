//! Counted work, so that searches share their effort in the same way on every machine.

use std::cell::Cell;

use crate::budget::{Budget, Stop};

/// One unit is about one arithmetic operation on a term.
pub struct Work<'a> {
    budget: Budget<'a>,
    spent: Cell<u64>,
    limit: Cell<u64>,
}

impl<'a> Work<'a> {
    pub fn new(budget: &Budget<'a>) -> Self {
        Self { budget: *budget, spent: Cell::new(0), limit: Cell::new(u64::MAX) }
    }

    pub fn budget(&self) -> &Budget<'a> {
        &self.budget
    }

    pub fn spend(&self, units: usize) -> Result<(), Stop> {
        const POLL_SHIFT: u32 = 11;
        let before = self.spent.get();
        let after = before + 1 + units as u64;
        self.spent.set(after);
        if after > self.limit.get() {
            Err(Stop::Effort)
        } else if before >> POLL_SHIFT != after >> POLL_SHIFT {
            self.budget.poll()
        } else {
            Ok(())
        }
    }

    /// Runs `task` for at most `units`. `None` if that, or memory, was too little.
    pub fn at_most<T>(&self, units: u64, task: impl FnOnce() -> Result<T, Stop>) -> Result<Option<T>, Stop> {
        let outer = self.limit.get();
        self.limit.set(outer.min(self.spent.get().saturating_add(units)));
        let result = task();
        self.limit.set(outer);
        match result {
            Ok(value) => Ok(Some(value)),
            Err(Stop::Time) => Err(Stop::Time),
            Err(_) => self.spend(0).map(|()| None),
        }
    }
}
