//! Questions about an analysis: hints, repairs, formulas, downloads, certificates and exercises.

use js_sys::Date;
use mcnp::advice::{repair, unused};
use mcnp::analysis::{Analysis, Input};
use mcnp::assess::Assessment;
use mcnp::budget::{Budget, Stop};
use mcnp::proof::{Attempt, Pair};
use mcnp::report::{export, sat};
use mcnp::search::{self, Component, Effort, Encoding, hint};
use mcnp::sheet::{Sheet, grade, solve};
use mcnp_solver::protocol::{Answer, Drawn, File, Packed, Query, unpack};

const SECONDS: f64 = 10.0;

pub fn answer(query: &Packed, about: Option<Packed>, text: &str) -> Answer {
    let deadline = Date::now() + SECONDS * 1000.0;
    let in_time = || Date::now() < deadline;
    let answer = unpack(query).and_then(|query| ask(query, about, text, &Budget::new(&in_time)).transpose());
    answer.map_or(Answer::Failed, |answer| answer.unwrap_or_else(Answer::Stopped))
}

fn ask(query: Query, about: Option<Packed>, text: &str, budget: &Budget) -> Result<Option<Answer>, Stop> {
    match &query {
        Query::Sheet(markdown) => return Ok(Some(Answer::Sheet(Sheet::read(markdown)))),
        Query::Exercise(markdown, id, answer) => {
            return Ok(exercise(markdown, id, answer.as_deref(), budget));
        }
        _ => {}
    }
    let Some(Drawn { analysis, .. }) = about.as_ref().and_then(unpack) else { return Ok(None) };
    let Analysis { rules, proof, .. } = &analysis;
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
            let cycle = proof.endless_cycle();
            Answer::Repairs(repair::repairs(text, rules, &cycle, budget))
        }
        Query::Unused => Answer::Unused(unused::unused(system, proof, budget)?),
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
        Query::File(wanted) => Answer::File(file(wanted, &analysis, text, budget)?),
        Query::Check(certificate) => match Input::read(text) {
            Ok(input) => Answer::Checked(input.check(&certificate, budget)),
            Err(_) => return Ok(None),
        },
        Query::Sheet(_) | Query::Exercise(..) => return Ok(None),
    }))
}

fn file(file: File, analysis: &Analysis, text: &str, budget: &Budget) -> Result<String, Stop> {
    let system = &analysis.rules.system;
    Ok(match file {
        File::Dimacs(scc, pair) => sat::dimacs(system, &scc, pair, budget)?,
        File::Graph { rule, mapping, as_tikz } => {
            let assessed = rule
                .zip(mapping)
                .map(|(rule, mapping)| Assessment::new(system, &[rule], mapping, budget))
                .transpose()?;
            let drawing = rule.map_or_else(
                || export::flow_graph(system),
                |rule| export::rule_graph(system, rule, assessed.as_ref()),
            );
            if as_tikz { drawing.tikz() } else { drawing.svg() }
        }
        File::Latex => export::latex_proof(system, analysis.document()),
        File::Certificate(name) => analysis.certificate(&name, text).to_json() + "\n",
    })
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
