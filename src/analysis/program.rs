//! The part of the path that only programs take.

use serde::{Deserialize, Serialize};

use super::{Analysis, Refusal};
use crate::abstraction::{self, Abstraction, Conclusion, Engine};
use crate::budget::Budget;
use crate::program::Work;
use crate::program::evidence::ProgramRecord;
use crate::proof::certificate::Certificate;
use crate::proof::{Proof, Verdict};
use crate::readers::{Language, Reading};
use crate::syntax::{self, RuleSpans, Rules, Span, print};
use crate::system::{Rule, System};
use crate::{check, report};

#[derive(Clone, Debug)]
pub struct ProgramInput {
    pub language: Language,
    pub text: String,
    pub reading: Reading,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ProgramAnalysis {
    pub language: Language,
    /// What was analysed. Every span of the analysis is in it.
    pub text: String,
    pub abstraction: Abstraction,
}

impl ProgramInput {
    pub(super) fn analyse(self, engine: Engine, budget: &Budget) -> Analysis {
        let Self { language, text, reading } = self;
        let abstraction::Outcome { system, proof, unused, abstraction } =
            abstraction::analyse(&reading.program, &text, engine, budget);
        let spans = system
            .rules
            .iter()
            .zip(&abstraction.rules)
            .map(|(rule, origin)| rule_spans(rule, &origin.spans, &abstraction))
            .collect();
        let rules = Rules { system, spans, warnings: reading.warnings };
        Analysis { rules, proof, unused, program: Some(ProgramAnalysis { language, text, abstraction }) }
    }

    pub(super) fn check(&self, certificate: &Certificate, budget: &Budget) -> Result<Verdict, Refusal> {
        let rejected = |reason: String| Refusal::Rejected(reason.into());
        let refused = |rejection| match rejection {
            check::program::Rejection::Stopped(stop) => Refusal::Stopped(stop),
            _ => rejected(report::program::rejection(&rejection)),
        };
        let (program, work) = (&self.reading.program, Work::new(budget));
        match (certificate.verdict, &certificate.program) {
            (Verdict::Yes, Some(ProgramRecord { rules, simulation: Some(simulation), run: None, .. })) => {
                let unreadable = |errors: Vec<syntax::Diagnostic>| {
                    rejected(format!("Its rules cannot be read: {}.", errors[0].located(rules)))
                };
                let system = syntax::read(rules).map_err(unreadable)?.system;
                check::program::simulation(program, &system, simulation, &work).map_err(refused)?;
                super::check_rules(&system, certificate, budget)
            }
            (Verdict::No, Some(ProgramRecord { simulation: None, run: Some(run), .. }))
                if certificate.in_mcnp.is_none() =>
            {
                check::program::lasso(program, run, &work).map(|_| Verdict::No).map_err(refused)
            }
            (Verdict::Maybe, _) => Err(Refusal::Rejected(report::rejection::words(
                &System::default(),
                &check::Rejection::NothingClaimed,
            ))),
            (verdict, _) => Err(rejected(format!(
                "The input is a program, and this is no evidence of a {verdict} for one."
            ))),
        }
    }
}

/// A rule of an abstraction has no text of its own, so its parts point at what it came from.
fn rule_spans(rule: &Rule, origin: &[Span], abstraction: &Abstraction) -> RuleSpans {
    let [source, target] = [rule.source, rule.target].map(|point| abstraction.points[point.0].span);
    let end = origin.iter().map(|span| span.end).max();
    let whole = origin.first().zip(end).map_or(source, |(first, end)| Span::new(first.start, end));
    RuleSpans {
        whole,
        source,
        target,
        nodes: vec![whole; rule.names.len()],
        constraints: vec![whole; rule.constraints().len()],
    }
}

impl ProgramAnalysis {
    /// What the rules' own proof says is left out, unless it is the reason for a YES.
    pub(super) fn certificate(&self, system: &System, proof: &Proof) -> Certificate {
        let name = |value: serde_json::Result<String>| value.unwrap_or_default().replace('"', "");
        let cycle = proof.endless_cycle();
        let mut record = ProgramRecord {
            language: name(serde_json::to_string(&self.language)),
            stage: name(serde_json::to_string(&self.abstraction.stage)),
            rules: print::system(system),
            ..ProgramRecord::default()
        };
        let mut certificate = Certificate::new(system, proof);
        // Another abstraction might be in MCNP, so of a program only membership is ever known.
        certificate.in_mcnp = certificate.in_mcnp.filter(|&member| member);
        match &self.abstraction.conclusion {
            Conclusion::Terminates(simulation) => record.simulation = Some(simulation.clone()),
            Conclusion::Endless(run) => record.run = Some(run.evidence.clone()),
            Conclusion::Open(_) => record.abstract_cycle = system.labels(&cycle),
        }
        if record.simulation.is_none() {
            certificate.verdict = self.abstraction.conclusion.verdict();
            certificate.in_mcnp = None;
            certificate.steps.clear();
            certificate.closures.clear();
            certificate.stopped_at.clear();
            certificate.endless.clear();
        }
        Certificate { program: Some(record), ..certificate }
    }
}
