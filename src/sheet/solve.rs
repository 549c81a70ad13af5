//! One right answer to an exercise, found by the prover, for "Show a solution".

use super::grade::{mark, mark_property, truth};
use super::{Answer, Exercise, Task};
use crate::advice::repair::repairs;
use crate::assess::Assessment;
use crate::budget::Budget;
use crate::link::Draft;
use crate::proof::certificate::mapping_record;
use crate::proof::{Pair, RunStep};
use crate::prove::{Options, prove};
use crate::report::notation;
use crate::search::{self, Component, Encoding};
use crate::system::System;
use crate::{examples, syntax};

/// `None` if the prover finds none, which may be the sheet's fault.
pub fn solution(exercise: &Exercise, budget: &Budget) -> Option<Answer> {
    let rules = || syntax::read(&exercise.text).ok();
    let endless_run =
        |system: &System| prove(system, &Options::default(), budget).endless_run().map(<[RunStep]>::to_vec);
    let passes = |answer: &Answer| mark(exercise, answer, budget).passes();
    match &exercise.task {
        Task::Verdict | Task::Outcome => truth(exercise, budget).map(|(claim, _)| Answer::Claim(claim)),
        Task::Mapping(wanted) => {
            let system = rules()?.system;
            let scc = system.first_scc();
            let component = Component::new(&system, &scc);
            let attempts = Encoding::Tuned.attempts(&Pair::ALL, true).into_iter();
            let mut answers = attempts.filter_map(|attempt| {
                let mapping = search::find_anchoring(&component, attempt, wanted, budget).ok()??.mapping;
                Some(Answer::Mapping(Draft::new(mapping.pair, mapping_record(&system, &mapping), Vec::new())))
            });
            answers.find(passes)
        }
        Task::Anchors(mapping) => {
            let system = rules()?.system;
            Some(Answer::Anchors(system.labels(
                &Assessment::new(&system, &system.first_scc(), mapping.clone(), budget).ok()?.anchors,
            )))
        }
        Task::Run => {
            let system = rules()?.system;
            let row = |step: RunStep| {
                let values: Vec<_> = step
                    .base
                    .iter()
                    .zip(&step.slope)
                    .map(|(&base, &slope)| notation::linear(base, slope).to_string())
                    .collect();
                (system[step.rule].label.clone(), values.join(", "))
            };
            Some(Answer::Run(endless_run(&system)?.into_iter().map(row).collect()))
        }
        Task::Repair(_) => {
            let rules = rules()?;
            let cycle: Vec<_> = endless_run(&rules.system)?.iter().map(|step| step.rule).collect();
            let found = repairs(&exercise.text, &rules, &cycle, budget).found;
            found
                .iter()
                .map(|repair| Answer::Text(syntax::edit::apply(&exercise.text, &repair.splices)))
                .find(passes)
        }
        &Task::Write(property) => {
            let has_it = |text: &&str| {
                syntax::read(text).is_ok_and(|rules| mark_property(&rules.system, property, budget).is_ok())
            };
            examples::all().map(|example| example.text).find(has_it).map(|text| Answer::Text(text.to_owned()))
        }
    }
}
