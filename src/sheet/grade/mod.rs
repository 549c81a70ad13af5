//! Marks an answer. Nothing is compared with a stored solution: any right answer passes, and a wrong one gets a reason.

mod mapping;
mod rules;
mod run;

use mapping::{mark_anchors, mark_mapping};
pub(super) use rules::mark_property;
use rules::mark_repair;
use run::mark_run;
use serde::{Deserialize, Serialize};

use super::{Answer, Claim, Exercise, Task};
use crate::analysis::Input;
use crate::budget::{Budget, Stop};
use crate::proof::Verdict;
use crate::prove::Options;
use crate::prove::given::Given;
use crate::report::{self, Words, notation};
use crate::say;
use crate::system::System;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mark {
    /// Of the exercise's points.
    pub percent: u32,
    pub reason: Words,
}

impl Mark {
    pub fn passes(&self) -> bool {
        self.percent == 100
    }
}

/// Both sides are marks, so that `?` can end the marking early.
type Marked = Result<Mark, Mark>;

fn right(reason: Words) -> Marked {
    Ok(Mark { percent: 100, reason })
}

fn short(percent: u32, reason: Words) -> Mark {
    Mark { percent, reason }
}

fn stopped(stop: Stop) -> Mark {
    short(0, say!("The answer could not be judged: the search {}.", report::verdict::stopped(stop)))
}

fn read(text: &str) -> Result<System, Mark> {
    Input::plain_rules(text)
        .ok_or_else(|| {
            short(
                0,
                say!("This exercise needs rules that only compare variables, not a program or arithmetic."),
            )
        })?
        .map(|rules| rules.system)
        .map_err(|errors| short(0, say!("The rules cannot be read: {}.", errors[0].located(text))))
}

pub fn mark(exercise: &Exercise, answer: &Answer, budget: &Budget) -> Mark {
    let system = || read(&exercise.text);
    let marked = match (&exercise.task, answer) {
        (Task::Verdict | Task::Outcome, &Answer::Claim(claim)) => mark_claim(exercise, claim, budget),
        (Task::Mapping(wanted), Answer::Mapping(draft)) => {
            system().and_then(|system| mark_mapping(&system, wanted, draft, budget))
        }
        (Task::Anchors(mapping), Answer::Anchors(picked)) => {
            system().and_then(|system| mark_anchors(&system, mapping, picked, budget))
        }
        (Task::Run, Answer::Run(rows)) => system().and_then(|system| mark_run(&system, rows, budget)),
        (&Task::Repair(edits), Answer::Text(text)) => {
            system().and_then(|system| mark_repair(&system, &read(text)?, edits, budget))
        }
        (&Task::Write(property), Answer::Text(text)) => {
            read(text).and_then(|system| mark_property(&system, property, budget))
        }
        _ => Err(short(0, say!("This is an answer to another kind of exercise."))),
    };
    marked.unwrap_or_else(|mark| mark)
}

/// What is true of the exercise's text, as finely as it asks, and why.
pub(super) fn truth(exercise: &Exercise, budget: &Budget) -> Option<(Claim, Words)> {
    let analysis = Input::read(&exercise.text).ok()?.analyse(
        &Options::default(),
        &Given::default(),
        budget,
        &mut |_| {},
    );
    let claim = match (analysis.verdict(), &exercise.task) {
        (Verdict::Maybe, _) => return None,
        (Verdict::No, _) => Claim::Endless,
        (_, Task::Verdict) => Claim::Terminates,
        _ if analysis.proof.in_mcnp()? => Claim::InMcnp,
        _ => Claim::BeyondMcnp,
    };
    let first_gap = analysis.proof.mapping_at(0).filter(|_| claim != Claim::Endless).map(|step| {
        say!(" The first [gap] is {}.", notation::gap_in_brief(&analysis.rules.system, &step.mapping))
    });
    let summary = analysis.summary();
    Some((claim, say!("{}. {}{}", summary.title, summary.detail, first_gap.unwrap_or_default())))
}

fn mark_claim(exercise: &Exercise, claim: Claim, budget: &Budget) -> Marked {
    let (truth, why) = truth(exercise, budget).ok_or_else(|| {
        short(0, say!("The answer could not be judged: the prover did not settle this exercise."))
    })?;
    match (claim, truth) {
        _ if claim == truth => right(why),
        (Claim::Endless, _) | (_, Claim::Endless) => Err(short(0, why)),
        _ => Err(short(50, why)),
    }
}
