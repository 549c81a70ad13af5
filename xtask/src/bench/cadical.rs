//! The paper's algorithm with cadical as its solver. Only cadical's own time counts, not writing the formulas.

use std::path::Path;
use std::process::Command;

use anyhow::{Result, anyhow};
use mcnp::budget::Budget;
use mcnp::proof::Pair;
use mcnp::report::sat;
use mcnp::search::{self, Component};
use mcnp::system::flow;

use super::Sample;
use crate::problems::{TIMEOUT_SECONDS, measure};

/// cadical's exit codes.
const SATISFIABLE: i32 = 10;
const UNSATISFIABLE: i32 = 20;

pub fn sample(cadical: &Path, file: &Path, family: &str, scratch: &Path) -> Result<Sample> {
    let mut sample = Sample {
        family: family.to_owned(),
        verdict: "MAYBE".to_owned(),
        is_member: false,
        seconds: 0.0,
        megabytes: 0.0,
    };
    let Ok(rules) = mcnp::syntax::read(&std::fs::read_to_string(file)?) else { return Ok(sample) };
    let (system, budget) = (rules.system, Budget::without_deadline());
    let mut stack = flow::sccs(&system, &system.satisfiable_rules());
    stack.reverse();
    'popping: while let Some(scc) = stack.pop() {
        let component = Component::new(&system, &scc);
        for pair in Pair::ALL {
            // A formula too large to build costs cadical nothing more, which is in its favour.
            let Ok(formula) = search::explained_formula(&component, pair, &budget) else { return Ok(sample) };
            std::fs::write(scratch, sat::bare_dimacs(&formula))?;
            let seconds_left = (TIMEOUT_SECONDS - sample.seconds).ceil().max(1.0).to_string();
            let solved = measure(Command::new(cadical).args(["-q", "-t", &seconds_left]).arg(scratch))?;
            (sample.seconds, sample.megabytes) =
                (sample.seconds + solved.seconds, sample.megabytes.max(solved.megabytes));
            match solved.exit_code.filter(|_| sample.seconds < TIMEOUT_SECONDS) {
                Some(UNSATISFIABLE) => {}
                Some(SATISFIABLE) => {
                    let literals = solved
                        .output
                        .lines()
                        .filter_map(|line| line.strip_prefix("v "))
                        .flat_map(str::split_whitespace);
                    let model: Vec<bool> = literals.map(|literal| !literal.starts_with('-')).collect();
                    let step = search::step_from_model(&component, &formula, &model, &budget)
                        .map_err(|stop| anyhow!("{stop:?}"))?;
                    stack.extend(flow::sccs(&system, &flow::without(&scc, &step.anchors)).into_iter().rev());
                    continue 'popping;
                }
                _ => return Ok(Sample { seconds: TIMEOUT_SECONDS, ..sample }),
            }
        }
        return Ok(sample);
    }
    Ok(Sample { verdict: "YES".to_owned(), is_member: true, ..sample })
}
