//! What can be ruled out for one side and direction of cover before any formula is built.
//!
//! A position that some rule cannot cover is never selected, and then covers nothing itself: a fixpoint.
//! Of what is left, only a strict link on a cycle of links can make progress. Without one, a value for
//! each slot alone would satisfy all links, and such values cannot fall round a cycle, whatever the tags.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::component::{Component, Covering};
use crate::proof::{Order, Side};
use crate::system::Strength;

pub(super) struct Candidates {
    /// By slot.
    pub selectable: Vec<bool>,
    /// By index of the rule: whether it has a strict link on a cycle of links.
    pub progresses: Vec<bool>,
}

impl Candidates {
    pub fn new(component: &Component, side: Side, order: Order) -> Self {
        let selectable = coverable(component, side, order);
        let mut links = DiGraph::<(), ()>::default();
        for _ in &selectable {
            links.add_node(());
        }
        let mut strict_links = Vec::new();
        for index in 0..component.rules.len() {
            let rule = component.rule(index);
            let (covering, slots) = (Covering::new(rule, side, order), component.node_slots(rule));
            let coverers: Vec<_> = covering.coverers.clone().filter(|&by| selectable[slots[by]]).collect();
            for node in covering.covered.clone().filter(|&node| selectable[slots[node]]) {
                for &by in &coverers {
                    let Some(strength) = covering.link(by, node) else { continue };
                    links.add_edge(NodeIndex::new(slots[by]), NodeIndex::new(slots[node]), ());
                    if strength == Strength::Strict {
                        strict_links.push((index, slots[by], slots[node]));
                    }
                }
            }
        }
        let mut thread_of = vec![0; selectable.len()];
        for (thread, slots) in kosaraju_scc(&links).into_iter().enumerate() {
            for slot in slots {
                thread_of[slot.index()] = thread;
            }
        }
        let mut progresses = vec![false; component.rules.len()];
        for (index, from, to) in strict_links {
            progresses[index] |= thread_of[from] == thread_of[to];
        }
        Self { selectable, progresses }
    }
}

fn coverable(component: &Component, side: Side, order: Order) -> Vec<bool> {
    let mut selectable = vec![true; component.slot_count()];
    let mut queued = vec![true; component.rules.len()];
    let mut queue: Vec<usize> = (0..component.rules.len()).rev().collect();
    while let Some(index) = queue.pop() {
        queued[index] = false;
        let rule = component.rule(index);
        let (covering, slots) = (Covering::new(rule, side, order), component.node_slots(rule));
        let mut shrunk = None;
        for node in covering.covered.clone() {
            let covers = |by: usize| selectable[slots[by]] && covering.link(by, node).is_some();
            if selectable[slots[node]] && !covering.coverers.clone().any(covers) {
                selectable[slots[node]] = false;
                shrunk = Some(rule.position_of(node).0);
            }
        }
        let affected = shrunk.map_or(&[][..], |point| component.touching(point));
        queue.extend(affected.iter().filter(|&&other| !std::mem::replace(&mut queued[other], true)));
    }
    selectable
}
