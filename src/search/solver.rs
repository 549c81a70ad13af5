//! varisat, made interruptible. It has no hook for that, but it stops when writing its proof fails.

use std::cell::Cell;
use std::io;
use std::rc::Rc;

use varisat::{Lit, ProofFormat};

use super::formula::Cnf;
use crate::budget::{Budget, Stop};

/// An allowance of work, in bytes of learnt clauses. Unlike time, it is the same on every machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effort(pub u64);

impl Effort {
    pub const UNLIMITED: Effort = Effort(u64::MAX);
}

pub(super) struct Solver<'a> {
    inner: varisat::Solver<'a>,
    variables: usize,
    stopped: Rc<Cell<Option<Stop>>>,
}

struct Watchdog<'a> {
    budget: Budget<'a>,
    effort_left: u64,
    stopped: Rc<Cell<Option<Stop>>>,
}

impl io::Write for Watchdog<'_> {
    fn write(&mut self, proof: &[u8]) -> io::Result<usize> {
        self.effort_left = self.effort_left.saturating_sub(proof.len() as u64);
        let stop = if self.effort_left == 0 { Some(Stop::Effort) } else { self.budget.poll().err() };
        self.stopped.set(stop);
        if stop.is_some() { Err(io::ErrorKind::TimedOut.into()) } else { Ok(proof.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The value of each variable, if there is a model.
pub(super) fn solve_once(cnf: &Cnf, effort: Effort, budget: &Budget) -> Result<Option<Vec<bool>>, Stop> {
    // DRAT is the cheapest proof to write, but varisat panics if it meets assumptions.
    Solver::new(cnf, ProofFormat::BinaryDrat, effort, budget)?.run()
}

impl<'a> Solver<'a> {
    /// A solver that answers several questions about one formula.
    pub fn incremental(cnf: &Cnf, budget: &Budget<'a>) -> Result<Self, Stop> {
        Self::new(cnf, ProofFormat::Varisat, Effort::UNLIMITED, budget)
    }

    fn new(cnf: &Cnf, format: ProofFormat, effort: Effort, budget: &Budget<'a>) -> Result<Self, Stop> {
        cnf.poll(budget)?;
        let stopped = Rc::new(Cell::new(None));
        let mut inner = varisat::Solver::new();
        inner.write_proof(
            Watchdog { budget: *budget, effort_left: effort.0, stopped: stopped.clone() },
            format,
        );
        inner.add_formula(&cnf.clauses);
        Ok(Self { inner, variables: cnf.clauses.var_count(), stopped })
    }

    /// The value of each variable, if there is a model. After an error the solver is of no further use.
    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<Option<Vec<bool>>, Stop> {
        self.inner.assume(assumptions);
        self.run()
    }

    fn run(&mut self) -> Result<Option<Vec<bool>>, Stop> {
        if !self.inner.solve().map_err(|_| self.stopped.get().unwrap_or(Stop::Time))? {
            return Ok(None);
        }
        let mut model = vec![false; self.variables];
        for literal in self.inner.model().unwrap_or_default() {
            model[literal.index()] = literal.is_positive();
        }
        Ok(Some(model))
    }
}
