//! The worker's side: it only wraps the core, and gives it a clock.

use std::cell::{Cell, RefCell};

use mcnp::advice::{repair, unused};
use mcnp::analysis::{Analysis, Input};
use mcnp::budget::{Budget, Stop};
use mcnp::proof::{Attempt, Ending, Pair, Proof};
use mcnp::prove::{Event, Options};
use mcnp::report::picture::flow;
use mcnp::report::{notation, sat};
use mcnp::search::{self, Component, Effort, Encoding, hint};
use mcnp::sheet::{Sheet, grade, solve};
use wasm_bindgen::prelude::*;
use web_sys::DedicatedWorkerGlobalScope;

use super::protocol::{Answer, Drawn, Job, Packed, Query, Reply, pack, unpack};
use crate::browser::now;

pub const ANALYSIS_SECONDS: u32 = 30;
const QUERY_SECONDS: u32 = 10;
/// Quicker work shows no progress at all, which would only flicker.
const REPORT_EVERY_MS: f64 = 200.0;

#[wasm_bindgen]
pub fn work(job: JsValue) -> Result<(), JsValue> {
    post(&match serde_wasm_bindgen::from_value(job)? {
        Job::Analyse { text, options, given } => analyse(&text, &options, &given),
        Job::Ask { query, about, text } => {
            let deadline = now() + f64::from(QUERY_SECONDS * 1000);
            let in_time = || now() < deadline;
            let answer =
                unpack(&query).and_then(|query| ask(query, about, &text, &Budget::new(&in_time)).transpose());
            Reply::Answered(pack(
                &answer.map_or(Answer::Failed, |answer| answer.unwrap_or_else(Answer::Stopped)),
            ))
        }
    });
    Ok(())
}

fn post(reply: &Reply) {
    let scope: DedicatedWorkerGlobalScope = js_sys::global().unchecked_into();
    scope.post_message(&serde_wasm_bindgen::to_value(reply).unwrap_throw()).unwrap_throw();
}

fn drawn(analysis: Analysis) -> Packed {
    pack(&Drawn { flow: flow::layout(&analysis.rules.system), analysis })
}

fn analyse(text: &str, options: &Options, given: &str) -> Reply {
    let started = now();
    let input = match Input::read(text) {
        Ok(input) => input,
        Err(errors) => return Reply::Unreadable(pack(&errors)),
    };
    let unsent_rules = Cell::new(if let Input::Rules(rules) = &input { Some(rules.clone()) } else { None });
    let doing = RefCell::new("Abstracting the program".to_owned());
    let reported = Cell::new(started);
    let keep_going = || {
        let time = now();
        if time - reported.get() > REPORT_EVERY_MS {
            if let Some(rules) = unsent_rules.take() {
                let proof = Proof {
                    entries: Vec::new(),
                    ending: Ending::Unchecked("There is no proof yet.".to_owned()),
                };
                post(&Reply::Pictures(drawn(Analysis { rules, proof, unused: Vec::new(), program: None })));
            }
            post(&Reply::Progress(format!(
                "{} ({} s of at most {ANALYSIS_SECONDS}).",
                doing.borrow(),
                (time - started) as u32 / 1000
            )));
            reported.set(now());
        }
        time - started < f64::from(ANALYSIS_SECONDS * 1000)
    };
    let (mut settled, mut rules) = (0, 0);
    let mut observe = |event: Event| {
        *doing.borrow_mut() = match event {
            Event::Found(_) => return settled += 1,
            Event::Popped(scc) => return rules = scc.len(),
            Event::Trying(Attempt { pair, tagged }) => {
                format!(
                    "SCC {}, with {rules} rules: trying {}{}",
                    settled + 1,
                    notation::pair(pair),
                    if tagged { ", with tags" } else { "" }
                )
            }
            Event::Composing(graphs) => {
                format!("SCC {}, with {rules} rules: the complete test has {graphs} graphs", settled + 1)
            }
            Event::Checking => "Checking the proof".to_owned(),
        };
    };
    let given = serde_json::from_str(given).unwrap_or_default();
    Reply::Analysed(drawn(input.analyse(options, &given, &Budget::new(&keep_going), &mut observe)))
}

fn ask(query: Query, about: Option<Packed>, text: &str, budget: &Budget) -> Result<Option<Answer>, Stop> {
    if let Query::Exercise(markdown, id, answer) = &query {
        return Ok(exercise(markdown, id, answer.as_deref(), budget));
    }
    let Some(Drawn { analysis: Analysis { rules, proof, .. }, .. }) = about.as_ref().and_then(unpack) else {
        return Ok(None);
    };
    let system = &rules.system;
    Ok(Some(match query {
        Query::Hint(scc, mapping, switches) => Answer::Hint(hint::hint(
            &Component::new(system, &scc),
            &mapping,
            &switches.pairs(),
            switches.tags,
            budget,
        )?),
        Query::Repairs => {
            let cycle: Vec<_> =
                proof.endless_run().unwrap_or_default().iter().map(|step| step.rule).collect();
            Answer::Repairs(repair::repairs(text, &rules, &cycle, budget))
        }
        Query::Unused => Answer::Unused(unused::unused(system, &proof, budget)?),
        Query::Outcomes(scc) => {
            let component = Component::new(system, &scc);
            let outcome = |pair| {
                search::find(
                    &component,
                    Encoding::Paper,
                    Attempt { pair, tagged: true },
                    Effort::UNLIMITED,
                    budget,
                )
            };
            Answer::Outcomes(
                Pair::ALL.into_iter().map(|pair| outcome(pair).map(|found| found.is_some())).collect(),
            )
        }
        Query::Inspect(scc, pair, selection) => {
            Answer::Inspection(sat::inspect(system, &scc, pair, selection, budget)?)
        }
        Query::Dimacs(scc, pair) => Answer::Dimacs(sat::dimacs(system, &scc, pair, budget)?),
        Query::Check(certificate) => match Input::read(text) {
            Ok(input) => Answer::Checked(input.check(&certificate, budget)),
            Err(_) => return Ok(None),
        },
        Query::Exercise(..) => return Ok(None),
    }))
}

fn exercise(markdown: &str, id: &str, answer: Option<&str>, budget: &Budget) -> Option<Answer> {
    let sheet = Sheet::read(markdown).ok()?;
    let exercise = sheet.exercise(id)?;
    Some(match answer {
        Some(json) => Answer::Marked(grade::mark(exercise, &serde_json::from_str(json).ok()?, budget)),
        None => {
            let solution = solve::solution(exercise, budget)?;
            Answer::Solution(serde_json::to_string(&solution).ok()?, grade::mark(exercise, &solution, budget))
        }
    })
}
