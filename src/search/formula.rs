//! A formula in CNF, and how its model reads as a level mapping.

use serde::{Deserialize, Serialize};
use varisat::{CnfFormula, ExtendFormula, Lit};

use super::Component;
use crate::budget::{Budget, Stop};
use crate::proof::{LevelMapping, Pair, Selection, Side};
use crate::system::{PointId, RuleId, Strength};

/// The conjuncts of the paper's formula, in its order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Part {
    AllOriented,
    SomeAnchor,
    Relations,
    Meanings,
    Numberings,
    Low,
    High,
    Bound,
    NonEmpty,
}

impl Part {
    pub const ALL: [Part; 9] = {
        use Part::*;
        [AllOriented, SomeAnchor, Relations, Meanings, Numberings, Low, High, Bound, NonEmpty]
    };
}

/// The paper's two node numberings, for the strict and for the bounded rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Numbering {
    Strict,
    Bounded,
}

/// An integer of the paper's encoding, which is written in bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Number {
    Tag(PointId, usize),
    Node(Numbering, PointId),
}

/// What a variable of the paper's encoding stands for. Bare numbers are nodes of the rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Meaning {
    Selected(Side, PointId, usize),
    Bit(Number, usize),
    /// The first number is above, or at least, the second: on all bits, or on so many of the lowest.
    Compares(Number, Strength, Number, Option<usize>),
    Differ(Numbering, PointId, PointId),
    Edge(RuleId, usize, Strength, usize),
    Oriented(RuleId, Strength),
    SideOriented(RuleId, Side, Strength),
    Bounded(RuleId),
    Anchor(RuleId),
    /// Every cycle through the rule is known to have a strict, or a bounded, rule.
    HalfAnchor(RuleId, Numbering),
    EitherSideStrict(RuleId),
    /// The first node is selected and has the edge that covers the second. No side means the bound.
    Covers(RuleId, Option<Side>, usize, Strength, usize),
    /// The node is covered, or is not selected.
    Covered(RuleId, Option<Side>, usize, Strength),
    /// Both nodes are selected for the bound and have the edge, or, if `false`, lack it.
    BoundPair(RuleId, usize, usize, bool),
    /// With ms and dms: the cover assigns the first node to the second.
    Assigned(RuleId, Side, usize, usize),
    /// With ms and dms: the node is selected, and all that it covers it covers strictly.
    StrictCoverer(RuleId, Side, usize),
    SomeStrictCoverer(RuleId, Side),
    NotEmpty(RuleId, Side),
}

impl Meaning {
    pub fn rule(self) -> Option<RuleId> {
        use Meaning::*;
        match self {
            Selected(..) | Bit(..) | Compares(..) | Differ(..) => None,
            Edge(rule, ..)
            | Oriented(rule, _)
            | SideOriented(rule, ..)
            | Bounded(rule)
            | Anchor(rule)
            | HalfAnchor(rule, _)
            | EitherSideStrict(rule)
            | Covers(rule, ..)
            | Covered(rule, ..)
            | BoundPair(rule, ..)
            | Assigned(rule, ..)
            | StrictCoverer(rule, ..)
            | SomeStrictCoverer(rule, _)
            | NotEmpty(rule, _) => Some(rule),
        }
    }
}

#[derive(Default)]
pub(super) struct Cnf {
    pub clauses: CnfFormula,
    literals: usize,
}

impl Cnf {
    pub fn variable(&mut self) -> Lit {
        self.clauses.new_lit()
    }

    pub fn add(&mut self, clause: &[Lit]) {
        self.literals += clause.len();
        self.clauses.add_clause(clause);
    }

    /// Counts what varisat will take as well, as measured on large formulas.
    pub fn poll(&self, budget: &Budget) -> Result<(), Stop> {
        budget.allow_memory(self.clauses.var_count() * 200 + self.clauses.len() * 40 + self.literals * 8)?;
        budget.poll()
    }
}

pub struct Formula {
    pub(super) cnf: Cnf,
    pub(super) pair: Pair,
    /// By side and slot. `None` can never be selected.
    pub(super) selected: [Vec<Option<Lit>>; 2],
    /// By slot, lowest bit first.
    pub(super) tags: Vec<Vec<Lit>>,
    /// By variable. Empty unless the formula was built to be explained.
    pub meanings: Vec<Meaning>,
    /// By clause. Empty unless the formula was built to be explained.
    pub parts: Vec<Part>,
}

pub(super) fn is_true(model: &[bool], literal: Lit) -> bool {
    model[literal.index()] == literal.is_positive()
}

/// Enough bits to tell `count` values apart.
pub(super) fn bits_for(count: usize) -> usize {
    count.next_power_of_two().trailing_zeros() as usize
}

impl Formula {
    pub fn variable_count(&self) -> usize {
        self.cnf.clauses.var_count()
    }

    pub fn clause_count(&self) -> usize {
        self.cnf.clauses.len()
    }

    /// Literals as in DIMACS: variables count from 1, and a sign negates.
    pub fn clauses(&self) -> impl Iterator<Item = impl Iterator<Item = isize>> {
        self.cnf.clauses.iter().map(|clause| clause.iter().map(|literal| literal.to_dimacs()))
    }

    pub fn level_mapping(&self, component: &Component, model: &[bool]) -> LevelMapping {
        let selection = |point| {
            let slots = component.slots(point);
            let [low, high] = self.selected.each_ref().map(|selected| {
                let chosen = |&position: &usize| {
                    selected[slots.start + position].is_some_and(|literal| is_true(model, literal))
                };
                (0..slots.len()).filter(chosen).collect()
            });
            let value = |bits: &Vec<Lit>| {
                bits.iter().rev().fold(0, |value, &bit| value * 2 + u32::from(is_true(model, bit)))
            };
            Selection { low, high, tags: self.tags[slots].iter().map(value).collect() }
        };
        LevelMapping {
            pair: self.pair,
            points: component.points.iter().map(|&point| (point, selection(point))).collect(),
        }
    }
}
