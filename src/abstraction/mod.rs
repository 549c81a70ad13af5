//! From a program to rules, and the search for real endless runs. `docs/programs.md` describes the stages.
//!
//! The two searches take turns, with an allowance of counted work that grows. Nothing leaves here unchecked.

mod assemble;
mod congruences;
mod endless;
mod engine;
mod escalate;
mod flow;
mod invariants;
mod recipe;
mod refine;
mod sketch;
mod terms;
mod witness;

pub use assemble::{PointOrigin, RuleOrigin};
use endless::Breadth;
pub use engine::Engine;
use escalate::Escalation;
pub use escalate::Stage;
use flow::Flow;
use serde::{Deserialize, Serialize};
pub use witness::{EndlessRun, Input, Stretch};

use crate::budget::{Budget, Stop};
use crate::check::program::{self as check, Rejection};
use crate::program::evidence::{Lasso, Simulation};
use crate::program::{Program, Work};
use crate::proof::{Ending, Proof, Verdict};
use crate::prove::Options;
use crate::report;
use crate::system::System;

const FIRST_ALLOWANCE: u64 = 4_000_000;
/// On a small program, what is not found soon is not found at all, and the user is waiting.
const LAST_ALLOWANCE_PER_EDGE: u64 = 5_000_000;
/// Rules that prove nothing must not hold up the answer.
const EFFORT_TO_SHOW: u64 = 20_000_000;
const BREADTHS: [Breadth; 4] = [
    Breadth { cycles: 2, walks: 3, thorough: false },
    Breadth { cycles: 6, walks: 8, thorough: false },
    Breadth { cycles: 20, walks: 20, thorough: true },
    Breadth { cycles: 100, walks: 100, thorough: true },
];

/// What is known of the program itself.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Conclusion {
    /// The rules terminate, and this shows that they allow every run.
    Terminates(Simulation),
    Endless(Box<EndlessRun>),
    Open(Doubt),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Doubt {
    /// The rules have an endless run, which the proof gives, and none of the program was found.
    LostTooMuch,
    /// The engine did not settle the rules, for the reason that the proof gives.
    RulesOpen,
    Stopped(Stop),
    /// The checker refused the search's evidence, for this reason.
    Unchecked(String),
}

impl Conclusion {
    pub fn verdict(&self) -> Verdict {
        match self {
            Conclusion::Terminates(_) => Verdict::Yes,
            Conclusion::Endless(_) => Verdict::No,
            Conclusion::Open(_) => Verdict::Maybe,
        }
    }
}

/// How the rules came from the program.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Abstraction {
    pub conclusion: Conclusion,
    /// The highest that was tried. Where a loop stayed open, its plain rules are the ones shown.
    pub stage: Stage,
    /// Whether the system has rules for every loop. If the search ended early, it may not.
    pub is_complete: bool,
    /// One for each rule of the system.
    pub rules: Vec<RuleOrigin>,
    /// One for each point of the system.
    pub points: Vec<PointOrigin>,
}

pub struct Outcome {
    pub system: System,
    /// About the rules, not the program.
    pub proof: Proof,
    /// The indices of the given pops whose evidence was not used.
    pub unused: Vec<usize>,
    pub abstraction: Abstraction,
}

impl Outcome {
    fn without_rules(conclusion: Conclusion, stage: Stage) -> Self {
        let abstraction =
            Abstraction { conclusion, stage, is_complete: false, rules: Vec::new(), points: Vec::new() };
        let ending = Ending::Unchecked("The search ended before there were any rules.".to_owned());
        Self {
            system: System::default(),
            proof: Proof { entries: Vec::new(), ending },
            unused: Vec::new(),
            abstraction,
        }
    }
}

/// `text` is what `program` was read from.
pub fn analyse(program: &Program, text: &str, engine: Engine, budget: &Budget) -> Outcome {
    let (work, options) = (Work::new(budget), engine.options);
    let mut escalation = match Flow::new(program, &work) {
        Ok(flow) => Escalation::new(flow, options),
        Err(stop) => return Outcome::without_rules(Conclusion::Open(Doubt::Stopped(stop)), Stage::Plain),
    };
    // The search for a run has had it checked already, so running out of time cannot cost it now.
    let unhurried = Work::new(&Budget::without_deadline());
    let known = match search(program, &mut escalation, options, &work) {
        Ok(None) => None,
        Ok(Some(lasso)) => Some(match check::lasso(program, &lasso, &unhurried) {
            Ok(replay) => Conclusion::Endless(Box::new(witness::describe(program, text, lasso, &replay))),
            Err(rejection) => refused(&rejection),
        }),
        Err(stop) => Some(Conclusion::Open(Doubt::Stopped(stop))),
    };
    let outcome = match &known {
        None => conclude(program, &escalation, None, engine, &work),
        // The rules are now only shown. That takes little, and is worth doing even after the deadline.
        Some(_) => unhurried
            .at_most(EFFORT_TO_SHOW, || conclude(program, &escalation, known.clone(), engine, &unhurried))
            .and_then(|outcome| outcome.ok_or(Stop::Effort)),
    };
    outcome.unwrap_or_else(|stop| {
        Outcome::without_rules(known.unwrap_or(Conclusion::Open(Doubt::Stopped(stop))), escalation.stage)
    })
}

fn refused(rejection: &Rejection) -> Conclusion {
    Conclusion::Open(match rejection {
        Rejection::Stopped(stop) => Doubt::Stopped(*stop),
        _ => Doubt::Unchecked(report::program::rejection(rejection)),
    })
}

fn search(
    program: &Program,
    escalation: &mut Escalation,
    options: &Options,
    work: &Work,
) -> Result<Option<Lasso>, Stop> {
    // The paper's algorithm alone answers YES or MAYBE.
    let mut breadths = if options.uses_complete_test() { &BREADTHS[..] } else { &[] };
    let mut stages = [Stage::GuardTerms, Stage::Invariants].into_iter();
    let (mut allowance, mut short_of_memory) = (FIRST_ALLOWANCE, false);
    let last_allowance = LAST_ALLOWANCE_PER_EDGE * (2 + escalation.flow.edges.len() as u64);
    loop {
        let last = stages.next().unwrap_or(Stage::PointSplits);
        let mut advance = || match escalation.advance(last, work) {
            Err(Stop::Memory) => {
                short_of_memory = true;
                Ok(())
            }
            other => other,
        };
        let has_finished = work.at_most(allowance, &mut advance)?.is_some() && last == Stage::PointSplits;
        if escalation.open.is_empty() {
            return Ok(None);
        }
        let suspects: Vec<_> = escalation.open.iter().map(|task| task.edges.clone()).collect();
        if let Some((&breadth, wider)) = breadths.split_first() {
            let find = || match endless::find(program, &escalation.flow, &suspects, breadth, work) {
                Err(Stop::Memory) => Ok(None),
                other => other,
            };
            match work.at_most(allowance, find)? {
                Some(Some(lasso)) => return Ok(Some(lasso)),
                Some(None) => breadths = wider,
                None => {}
            }
        }
        if allowance >= last_allowance || breadths.is_empty() && (has_finished || escalation.is_exhausted()) {
            return if short_of_memory { Err(Stop::Memory) } else { Ok(None) };
        }
        allowance = allowance.saturating_mul(3);
    }
}

/// Builds the rules and proves them. `known` is what the search has already settled.
fn conclude(
    program: &Program,
    escalation: &Escalation,
    known: Option<Conclusion>,
    engine: Engine,
    work: &Work,
) -> Result<Outcome, Stop> {
    let (mut sketches, mut is_complete) = (Vec::new(), true);
    let solved: u64 = escalation.loops.iter().map(|each| each.solved.len() as u64).sum();
    for (index, each) in escalation.loops.iter().enumerate() {
        if escalation.open.iter().any(|task| task.part_of == index) {
            is_complete &= each.plain.is_some();
            sketches.extend(each.plain.clone());
            continue;
        }
        for sketch in &each.solved {
            // Simpler rules are a courtesy, which many loops share.
            let effort = if escalation.open.is_empty() { 10 * EFFORT_TO_SHOW } else { EFFORT_TO_SHOW / 2 };
            let simplify = || engine::simplified(sketch, engine.options, work);
            sketches.push(work.at_most(effort / solved, simplify)?.unwrap_or_else(|| sketch.clone()));
        }
    }
    let assembly = assemble::assemble(program, &escalation.flow, &sketches, work)?;
    let (system, is_solved) = (assembly.system, escalation.open.is_empty());
    let crate::prove::Outcome { proof, unused } =
        if is_solved { engine.prove(&system, work.budget()) } else { engine.illustrate(&system, work)? };
    let conclusion = known.unwrap_or_else(|| match proof.verdict() {
        Verdict::Yes if is_solved => match check::simulation(program, &system, &assembly.simulation, work) {
            Ok(()) => Conclusion::Terminates(assembly.simulation),
            Err(rejection) => refused(&rejection),
        },
        Verdict::No => Conclusion::Open(Doubt::LostTooMuch),
        Verdict::Yes => Conclusion::Open(Doubt::Stopped(Stop::Effort)),
        _ => Conclusion::Open(work.budget().poll().map_or_else(Doubt::Stopped, |()| Doubt::RulesOpen)),
    });
    let abstraction = Abstraction {
        conclusion,
        stage: escalation.stage,
        is_complete,
        rules: assembly.rules,
        points: assembly.points,
    };
    Ok(Outcome { system, proof, unused, abstraction })
}
