//! Finding level mappings with a SAT solver. This is the only module that imports varisat.

mod cnf;
mod component;
pub mod cover;
mod evaluate;
pub mod formula;
pub mod hint;
pub mod meaning;
mod paper;
mod prune;
mod simplify;
mod solver;
mod tuned;

pub use component::Component;
use formula::Formula;
use meaning::Meaning;
use serde::{Deserialize, Serialize};
pub use solver::Effort;
use varisat::Lit;

use crate::budget::{Budget, Stop};
use crate::proof::{Attempt, MappingStep, Pair};
use crate::system::RuleId;

/// How the search for a level mapping is put to the SAT solver. Both give the same verdicts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Encoding {
    /// Pruned, and without tags where none are needed.
    #[default]
    Tuned,
    /// The paper's formula part for part, with the corrected anchor condition.
    Paper,
}

impl Encoding {
    /// The questions that together settle whether an SCC has a level mapping, most readable answer first.
    pub fn attempts(self, pairs: &[Pair], tags: bool) -> Vec<Attempt> {
        let rounds: &[bool] = match self {
            Encoding::Tuned if tags => &[false, true],
            _ => &[tags],
        };
        rounds.iter().flat_map(|&tagged| pairs.iter().map(move |&pair| Attempt { pair, tagged })).collect()
    }

    /// `None` if it is plain without a solver that there is no level mapping.
    fn encode(
        self,
        component: &Component,
        attempt: Attempt,
        budget: &Budget,
    ) -> Result<Option<Formula>, Stop> {
        match self {
            Encoding::Tuned => tuned::encode(component, attempt, budget),
            Encoding::Paper => paper::encode(component, attempt, false, budget).map(Some),
        }
    }
}

/// A level mapping that anchors some rule, with nothing in it that could be left out, and all its anchors.
pub fn find(
    component: &Component,
    encoding: Encoding,
    attempt: Attempt,
    effort: Effort,
    budget: &Budget,
) -> Result<Option<MappingStep>, Stop> {
    let Some(formula) = encoding.encode(component, attempt, budget)? else { return Ok(None) };
    let Some(model) = solver::solve(&formula.cnf, &[], effort, budget)? else { return Ok(None) };
    step_from_model(component, &formula, &model, budget).map(Some)
}

/// As [`find`], but each of `wanted` must be an anchor. Only the paper's numberings can show several at once.
pub fn find_anchoring(
    component: &Component,
    attempt: Attempt,
    wanted: &[RuleId],
    budget: &Budget,
) -> Result<Option<MappingStep>, Stop> {
    let formula = paper::encode(component, attempt, true, budget)?;
    let is_wanted =
        |&index: &usize| matches!(formula.meanings[index], Meaning::Anchor(rule) if wanted.contains(&rule));
    let assumed: Vec<_> =
        (0..formula.meanings.len()).filter(is_wanted).map(|index| Lit::from_index(index, true)).collect();
    let model = solver::solve(&formula.cnf, &assumed, Effort::UNLIMITED, budget)?;
    model.map(|model| step_from_model(component, &formula, &model, budget)).transpose()
}

/// The model may come from any solver.
pub fn step_from_model(
    component: &Component,
    formula: &Formula,
    model: &[bool],
    budget: &Budget,
) -> Result<MappingStep, Stop> {
    simplify::simplest(component, formula.level_mapping(component, model), budget)
}

/// The paper's formula with a meaning for each variable, for showing and exporting.
pub fn explained_formula(component: &Component, pair: Pair, budget: &Budget) -> Result<Formula, Stop> {
    paper::encode(component, Attempt { pair, tagged: true }, true, budget)
}

/// The value of each variable, if the formula has a model.
pub fn model(formula: &Formula, budget: &Budget) -> Result<Option<Vec<bool>>, Stop> {
    solver::solve(&formula.cnf, &[], Effort::UNLIMITED, budget)
}
