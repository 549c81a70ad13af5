//! Questions to the engine about a sketch, each within an allowance of work.

use rustc_hash::FxHashSet;

use super::sketch::Sketch;
use crate::budget::{Budget, Stop};
use crate::decide::{self, Decision};
use crate::program::{Linear, Work};
use crate::proof::{Proof, Verdict};
use crate::prove::given::Given;
use crate::prove::{self, Event, Method, Options};
use crate::system::{RuleId, System, flow};

/// About the work that the SAT search does between two polls.
const SAT_POLL: usize = 150;
const QUICK: u64 = 2_000_000;
const PATIENT: u64 = 60_000_000;

pub enum Judgement {
    Terminates,
    /// These pieces can be repeated for ever.
    Endless(Vec<usize>),
    Unknown,
}

/// Runs `search` with a budget that charges `cost` for each poll. `None` if `units` are too little.
fn metered<T>(
    work: &Work,
    units: u64,
    cost: usize,
    search: &dyn Fn(&Budget) -> Option<T>,
) -> Result<Option<T>, Stop> {
    let attempt = || {
        let keep_going = || work.spend(cost).is_ok();
        let found = search(&work.budget().asking(&keep_going));
        work.budget().poll().map(|()| found)
    };
    let found = work.at_most(units, attempt)?.flatten();
    work.spend(0).map(|()| found)
}

/// What the caller says about the proof of the final rules.
pub struct Engine<'a> {
    pub options: &'a Options,
    pub given: &'a Given,
    pub observe: &'a mut dyn FnMut(Event),
}

impl Engine<'_> {
    /// It ends early, as if out of time, if it needs more than `units`.
    pub(super) fn prove(self, system: &System, units: u64, work: &Work) -> prove::Outcome {
        let polls = std::cell::Cell::new(units / SAT_POLL as u64);
        let keep_going = || polls.replace(polls.get().saturating_sub(1)) > 0 && work.budget().poll().is_ok();
        prove::prove_from(system, self.options, self.given, &work.budget().asking(&keep_going), self.observe)
    }
}

fn level_mappings(
    system: &System,
    options: &Options,
    units: u64,
    work: &Work,
) -> Result<Option<Proof>, Stop> {
    let options = Options { method: Method::Mcnp, ..*options };
    metered(work, units, SAT_POLL, &|budget| {
        Some(prove::prove(system, &options, budget)).filter(|proof| proof.verdict() == Verdict::Yes)
    })
}

/// `Some(None)` if the rules terminate.
fn endless_cycle(system: &System, units: u64, work: &Work) -> Result<Option<Option<Vec<RuleId>>>, Stop> {
    let arity = system.points.iter().map(|point| point.arity()).max().unwrap_or(0);
    let sccs = flow::sccs(system, &system.satisfiable_rules());
    metered(work, units, 100 + 4 * arity * arity, &|budget| {
        for scc in &sccs {
            if let Some(cycle) = decide::cycle::short_endless(system, scc, budget).ok()? {
                return Some(Some(cycle));
            }
        }
        for scc in &sccs {
            if let Decision::Endless(cycle) =
                decide::decide(system, scc, u64::MAX, budget, &mut |_| {}).ok()?
            {
                return Some(Some(cycle));
            }
        }
        Some(None)
    })
}

pub fn judge(sketch: &Sketch, options: &Options, work: &Work) -> Result<Judgement, Stop> {
    let (system, pieces) = sketch.system(work)?;
    let mut decision = endless_cycle(&system, QUICK, work)?;
    if decision.is_none() || (decision == Some(None) && !options.uses_complete_test()) {
        if options.method != Method::Closure && level_mappings(&system, options, PATIENT, work)?.is_some() {
            return Ok(Judgement::Terminates);
        } else if decision.is_none() {
            decision = endless_cycle(&system, PATIENT, work)?;
        }
    }
    Ok(match decision {
        Some(Some(cycle)) => Judgement::Endless(cycle.into_iter().map(|rule| pieces[rule.0]).collect()),
        Some(None) if options.uses_complete_test() => Judgement::Terminates,
        _ => Judgement::Unknown,
    })
}

/// `sketch`, which terminates, without the arguments that its proof can do without.
pub fn simplified(mut sketch: Sketch, options: &Options, work: &Work) -> Result<Sketch, Stop> {
    /// A reader expects to see the loop's variables, unless they are too many to take in.
    const FEW_VARIABLES: usize = 6;
    let is_variable = |argument: &Linear| argument.as_variable().is_some();
    let variables =
        sketch.points.iter().map(|point| point.arguments.iter().filter(|each| is_variable(each)).count());
    let keeps_variables = variables.max() <= Some(FEW_VARIABLES);
    let is_kept_anyway = |argument: &Linear| keeps_variables && is_variable(argument);
    let proof = level_mappings(&sketch.system(work)?.0, options, 4 * QUICK, work)?;
    let still_terminates = |smaller: &Sketch| {
        let (system, _) = smaller.system(work)?;
        Ok(endless_cycle(&system, QUICK, work)? == Some(None)
            && (proof.is_none() || level_mappings(&system, options, QUICK, work)?.is_some()))
    };
    let mut smallest = sketch.clone();
    let mut shrink = || {
        let plain = sketch.keeping(&is_variable);
        if still_terminates(&plain)? {
            sketch = plain;
        } else if let Some(proof) = proof.as_ref().filter(|_| sketch.pieces.len() > 8 || !keeps_variables) {
            let mut used = FxHashSet::default();
            for (point, selection) in proof.mappings().flat_map(|step| &step.mapping.points) {
                used.extend(
                    selection
                        .low
                        .iter()
                        .chain(&selection.high)
                        .map(|&at| &sketch.points[point.0].arguments[at]),
                );
            }
            let smaller = sketch.keeping(&|argument| is_kept_anyway(argument) || used.contains(argument));
            sketch = smaller;
        }
        smallest = sketch.clone();
        // Derived terms go first, the latest first; then variables; then constants, with 0 last.
        let mut optional: Vec<_> =
            sketch.points.iter().flat_map(|point| point.arguments.iter().rev()).collect();
        let mut seen = FxHashSet::default();
        optional.retain(|argument| !is_kept_anyway(argument) && seen.insert(*argument));
        let (constants, others): (Vec<_>, Vec<_>) =
            optional.into_iter().partition(|each| each.as_number().is_some());
        for candidate in others.into_iter().chain(constants) {
            let smaller = smallest.keeping(&|argument| argument != candidate);
            if still_terminates(&smaller)? {
                smallest = smaller;
            }
        }
        Ok(())
    };
    // Without level mappings the complete test judges, and the user may have switched that off.
    if proof.is_some() || options.uses_complete_test() {
        work.at_most(4 * QUICK, &mut shrink)?;
    }
    Ok(smallest)
}
