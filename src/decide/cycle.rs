//! Single cycles. Nearly every real system that does not terminate has a short endless one.

use rustc_hash::FxHashSet;

use super::{compose, loop_terminates};
use crate::budget::{Budget, Stop};
use crate::system::flow::Flow;
use crate::system::{Graph, RuleId, System};

/// Whether the rules, which must form a cycle, can be repeated in this order for ever.
pub fn is_endless(system: &System, cycle: &[RuleId]) -> bool {
    composed(system, cycle).is_some_and(|graph| !loop_terminates(&graph))
}

/// The graph of a path of rules, or `None` if it cannot be taken.
pub fn composed(system: &System, path: &[RuleId]) -> Option<Graph> {
    let (&first, rest) = path.split_first()?;
    let start = Some(system[first].graph().clone()).filter(Graph::is_satisfiable)?;
    rest.iter().try_fold(start, |graph, &rule| compose(&graph, system[rule].graph()))
}

/// Tries a shortest cycle through each rule, shortest first. Finding none proves nothing.
pub fn short_endless(system: &System, scc: &[RuleId], budget: &Budget) -> Result<Option<Vec<RuleId>>, Stop> {
    let flow = Flow::new(system, scc);
    let mut tried = FxHashSet::default();
    let mut cycles = Vec::new();
    for &rule in scc {
        if !tried.contains(&rule) {
            budget.poll()?;
            let cycle = flow.cycle_through(rule).unwrap_or_default();
            tried.extend(cycle.iter().copied());
            cycles.push(cycle);
        }
    }
    cycles.sort_by_key(Vec::len);
    for cycle in cycles {
        budget.poll()?;
        if is_endless(system, &cycle) {
            return Ok(Some(cycle));
        }
    }
    Ok(None)
}

/// Wherever an endless cycle meets a point twice, keeps just one of the two loops if that is endless too.
pub(super) fn shortened(system: &System, mut cycle: Vec<RuleId>, budget: &Budget) -> Vec<RuleId> {
    const TRIES: usize = 300;
    let mut tries = 0..TRIES;
    loop {
        let source = |index: usize| system[cycle[index]].source;
        let repeats =
            (0..cycle.len()).flat_map(|from| (from + 1..cycle.len()).rev().map(move |to| (from, to)));
        let shorter = (repeats.filter(|&(from, to)| source(from) == source(to)))
            .flat_map(|(from, to)| [[&cycle[..from], &cycle[to..]].concat(), cycle[from..to].to_vec()])
            .take_while(|_| tries.next().is_some() && budget.poll().is_ok())
            .find(|part| is_endless(system, part));
        match shorter {
            Some(shorter) => cycle = shorter,
            None => return cycle,
        }
    }
}
