//! Evidence that comes from outside: from a link, so that it shows the same proof for ever, or from the
//! user's own hand. It goes by names, outlives edits of the rules, and is used only if the checker accepts it.
//!
//! These types are part of the link format: add fields, and change none.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::settle::Settled;
use crate::assess::Assessment;
use crate::budget::Budget;
use crate::check;
use crate::proof::certificate::{
    CoversRecord, MappingRecord, RunRecord, covers_record, mapping_record, run_record,
};
use crate::proof::resolve::{self, Names};
use crate::proof::{Abort, AbortCause, Attempt, Ending, Entry, MappingStep, Order, Pair, Proof};
use crate::stored::is_default;
use crate::system::{RuleId, System, flow};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Given {
    /// In the order in which they were popped.
    pub pops: Vec<GivenPop>,
}

/// With neither a mapping nor a run, this only keeps the place of an SCC that is worked out anew.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct GivenPop {
    pub scc: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub orders: Option<(Order, Order)>,
    #[serde(skip_serializing_if = "is_default")]
    pub mapping: MappingRecord,
    #[serde(skip_serializing_if = "is_default")]
    pub covers: BTreeMap<String, CoversRecord>,
    /// The anchors to remove, if not all.
    #[serde(skip_serializing_if = "is_default")]
    pub only: Vec<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub by_hand: bool,
    /// (low order, high order, tagged)
    #[serde(skip_serializing_if = "is_default")]
    pub refuted: Vec<(Order, Order, bool)>,
    #[serde(skip_serializing_if = "is_default")]
    pub endless: Vec<RunRecord>,
}

impl Given {
    pub fn of(system: &System, proof: &Proof) -> Self {
        let entries = proof.entries.iter().map(|entry| match entry {
            Entry::Mapping(step) => GivenPop::of(system, step),
            Entry::Closure(step) => GivenPop { scc: system.labels(&step.abort.scc), ..GivenPop::default() },
        });
        let ending = proof.ending.abort().map(|abort| GivenPop {
            scc: system.labels(&abort.scc),
            refuted: if proof.endless_run().is_some() { attempt_records(&abort.refuted) } else { Vec::new() },
            endless: run_record(system, proof.endless_run().unwrap_or_default()),
            ..GivenPop::default()
        });
        Self { pops: entries.chain(ending).collect() }
    }

    /// What outlives an edit of the rules.
    pub fn hand_made(&self) -> Self {
        Self { pops: self.pops.iter().filter(|pop| pop.by_hand).cloned().collect() }
    }
}

fn attempt_records(attempts: &[Attempt]) -> Vec<(Order, Order, bool)> {
    attempts.iter().map(|attempt| (attempt.pair.low, attempt.pair.high, attempt.tagged)).collect()
}

impl GivenPop {
    pub fn of(system: &System, step: &MappingStep) -> Self {
        let mut mapping = mapping_record(system, &step.mapping);
        for at in mapping.values_mut().filter(|at| at.tags.iter().all(|&tag| tag == 0)) {
            at.tags.clear();
        }
        let all_anchors =
            check::anchors::Cycles::new(system, &step.scc, &step.strict, &step.bounded).anchors();
        Self {
            scc: system.labels(&step.scc),
            orders: Some((step.mapping.pair.low, step.mapping.pair.high)),
            mapping,
            covers: covers_record(system, &step.covers),
            only: if step.anchors == all_anchors { Vec::new() } else { system.labels(&step.anchors) },
            by_hand: step.by_hand,
            refuted: attempt_records(&step.refuted),
            endless: Vec::new(),
        }
    }

    pub fn pair(&self) -> Option<Pair> {
        self.orders.map(|(low, high)| Pair { low, high })
    }

    fn attempts(&self) -> Vec<Attempt> {
        self.refuted.iter().map(|&(low, high, tagged)| Attempt { pair: Pair { low, high }, tagged }).collect()
    }
}

/// Hands out each given pop at most once.
pub(super) struct Lender<'a> {
    system: &'a System,
    given: &'a Given,
    names: Option<Names<'a>>,
    sccs: Vec<Vec<RuleId>>,
    index_of: FxHashMap<Vec<RuleId>, usize>,
    used: Vec<bool>,
}

impl<'a> Lender<'a> {
    pub fn new(system: &'a System, given: &'a Given) -> Self {
        let names = (!given.pops.is_empty()).then(|| Names::new(system));
        let sccs: Vec<_> =
            names.iter().flat_map(|names| given.pops.iter().map(|pop| names.known_rules(&pop.scc))).collect();
        let index_of = sccs.iter().cloned().enumerate().map(|(index, scc)| (scc, index)).collect();
        Self { system, given, names, sccs, index_of, used: vec![false; given.pops.len()] }
    }

    pub fn is_empty(&self) -> bool {
        self.given.pops.is_empty()
    }

    /// The last is popped first. Given SCCs keep their order; among hand-made ones the written order stays.
    pub fn in_push_order(&self, mut sccs: Vec<Vec<RuleId>>) -> Vec<Vec<RuleId>> {
        if self.given.pops.iter().any(|pop| !pop.by_hand) {
            sccs.sort_by_key(|scc| self.index_of.get(scc).copied().unwrap_or(usize::MAX));
        }
        sccs.reverse();
        sccs
    }

    pub fn unused(&self) -> Vec<usize> {
        let has_evidence = |pop: &GivenPop| pop.orders.is_some() || !pop.endless.is_empty();
        (0..self.used.len())
            .filter(|&index| !self.used[index] && has_evidence(&self.given.pops[index]))
            .collect()
    }

    pub fn lend(&mut self, scc: &[RuleId], budget: &Budget) -> Option<Settled> {
        // After an edit, a hand-made mapping is tried on an SCC that is mostly the one it was made for.
        let is_similar = |&index: &usize| {
            self.given.pops[index].by_hand && 2 * flow::without(scc, &self.sccs[index]).len() <= scc.len()
        };
        let candidates =
            self.index_of.get(scc).copied().into_iter().chain((0..self.sccs.len()).filter(is_similar));
        let (index, settled) = candidates.filter(|&index| !self.used[index]).find_map(|index| {
            let pop = &self.given.pops[index];
            Some((index, self.mapping(pop, scc, budget).or_else(|| self.run(pop, scc))?))
        })?;
        self.used[index] = true;
        Some(settled)
    }

    fn mapping(&self, pop: &GivenPop, scc: &[RuleId], budget: &Budget) -> Option<Settled> {
        let names = self.names.as_ref()?;
        let mut mapping =
            names.surviving_mapping(pop.pair()?, &pop.mapping, &flow::points_of(self.system, scc));
        mapping.renumber_tags();
        let mut step =
            Assessment::new(self.system, scc, mapping, budget).ok()?.step(&names.known_rules(&pop.only))?;
        (step.by_hand, step.refuted) = (pop.by_hand, pop.attempts());
        let own_covers = pop
            .covers
            .iter()
            .filter_map(|(label, covers)| Some((names.rule(label).ok()?, resolve::covers(covers))));
        let as_given = MappingStep { covers: own_covers.collect(), ..step.clone() };
        let holding = [as_given, step]
            .into_iter()
            .find(|step| check::mapping_step(self.system, step, budget).is_ok())?;
        Some(Settled::Entry(Entry::Mapping(holding)))
    }

    fn run(&self, pop: &GivenPop, scc: &[RuleId]) -> Option<Settled> {
        let run = self.names.as_ref()?.run(&pop.endless).ok()?;
        check::run::check(self.system, &run)
            .ok()
            .filter(|()| run.iter().all(|step| scc.contains(&step.rule)))?;
        let refuted = pop.attempts();
        let all_refuted = Pair::ALL.into_iter().all(|pair| refuted.contains(&Attempt { pair, tagged: true }));
        let cause = if all_refuted { AbortCause::NotInMcnp } else { AbortCause::Endless };
        Some(Settled::Ending(Ending::Endless(Abort { scc: scc.to_vec(), refuted, cause }, run)))
    }
}
