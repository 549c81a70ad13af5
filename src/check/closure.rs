//! Checks the complete test's certificate: the listed graphs account for every path, and every loop ends.

use rustc_hash::FxHashMap;

use super::{Rejection, loops};
use crate::budget::Budget;
use crate::proof::{ClosureBlock, ClosureStep};
use crate::system::{Constraint, Graph, PointId, RuleId, System, flow};

pub fn check(system: &System, step: &ClosureStep, budget: &Budget) -> Result<(), Rejection> {
    let mut pending = vec![step.abort.scc.clone()];
    for block in &step.blocks {
        let leaves_point = |scc: &Vec<RuleId>| scc.iter().any(|&rule| system[rule].source == block.point);
        // A point that is on no cycle any more needs no graphs.
        let Some(index) = pending.iter().rposition(leaves_point) else { continue };
        let mut scc = pending.remove(index);
        check_block(system, &scc, block, budget)?;
        scc.retain(|&rule| system[rule].source != block.point);
        pending.extend(flow::sccs(system, &scc));
    }
    pending.into_iter().min().map_or(Ok(()), |left| Err(Rejection::RulesLeft(left)))
}

fn check_block(
    system: &System,
    scc: &[RuleId],
    block: &ClosureBlock,
    budget: &Budget,
) -> Result<(), Rejection> {
    let mut leaving = FxHashMap::<PointId, Vec<RuleId>>::default();
    for &rule in scc {
        leaving.entry(system[rule].source).or_default().push(rule);
    }
    let mut listed = FxHashMap::<PointId, Vec<&Graph>>::default();
    for each in &block.graphs {
        listed.entry(each.to).or_default().push(&each.graph);
    }
    let is_listed = |graph: &Graph, to| {
        listed.get(&to).is_some_and(|graphs| graphs.iter().any(|weaker| graph.implies(weaker)))
    };
    let rules_from = |point| leaving.get(&point).into_iter().flatten().copied();

    if let Some(rule) =
        rules_from(block.point).find(|&rule| !is_listed(system[rule].graph(), system[rule].target))
    {
        return Err(Rejection::RuleNotListed(block.point, rule));
    }
    for (index, each) in block.graphs.iter().enumerate() {
        if each.to == block.point && loops::why_it_ends(&each.graph).is_none() {
            return Err(Rejection::LoopFails(block.point, index));
        }
        for rule in rules_from(each.to) {
            budget.poll()?;
            if compose(&each.graph, system[rule].graph())
                .is_some_and(|graph| !is_listed(&graph, system[rule].target))
            {
                return Err(Rejection::CompositionNotListed(block.point, index, rule));
            }
        }
    }
    Ok(())
}

/// Both graphs as one over three rows, closed. Nodes count through the first row, the middle and the last.
pub fn glue(first: &Graph, second: &Graph) -> Graph {
    let shift = first.source_arity();
    let shifted =
        second.arcs().map(|arc| Constraint::new(arc.greater + shift, arc.smaller + shift, arc.strength));
    Graph::close(first.nodes(), second.target_arity(), &first.arcs().chain(shifted).collect::<Vec<_>>())
}

/// `first` and then `second`, straight from the definition. `None` if no values satisfy both.
pub fn compose(first: &Graph, second: &Graph) -> Option<Graph> {
    let glued = Some(glue(first, second)).filter(Graph::is_satisfiable)?;
    let outer = |node: usize| match node.checked_sub(first.nodes()) {
        Some(position) => Some(first.source_arity() + position),
        None => (node < first.source_arity()).then_some(node),
    };
    let arcs = glued
        .arcs()
        .filter_map(|arc| Some(Constraint::new(outer(arc.greater)?, outer(arc.smaller)?, arc.strength)));
    Some(Graph::close(first.source_arity(), second.target_arity(), &arcs.collect::<Vec<_>>()))
}
