//! From text to a checked answer. The command, the library and the page all take this one path.

mod program;

pub use program::{ProgramAnalysis, ProgramInput};
use serde::{Deserialize, Serialize};

use crate::abstraction::Engine;
use crate::budget::{Budget, Stop};
use crate::proof::certificate::Certificate;
use crate::proof::{Proof, Verdict};
use crate::prove::given::Given;
use crate::prove::trace::{self, Step};
use crate::prove::{self, Event, Options};
use crate::readers::{self, Language};
use crate::report::document::{self, Block};
use crate::report::notation::shortened;
use crate::report::verdict::{self, Summary};
use crate::report::{self, Words};
use crate::syntax::{self, Diagnostic, Rules};
use crate::system::System;
use crate::{check, limits};

/// Text that has been read without an error.
#[derive(Clone, Debug)]
pub enum Input {
    Rules(Rules),
    Program(ProgramInput),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Analysis {
    /// For a program, its abstraction, with spans and warnings that are about the program's text.
    pub rules: Rules,
    /// About `rules`. For a program, its verdict is not the answer: [`Analysis::verdict`] is.
    pub proof: Proof,
    /// The indices of the given pops whose evidence was not used.
    pub unused: Vec<usize>,
    pub program: Option<ProgramAnalysis>,
}

/// Why a certificate was not accepted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Refusal {
    NotJson(String),
    Rejected(Words),
    /// The certificate may well hold.
    Stopped(Stop),
}

impl Input {
    pub fn read(text: &str) -> Result<Self, Vec<Diagnostic>> {
        Self::read_as(text, readers::detect(text))
    }

    /// `None` for a program. A caller that needs no more than this links none of the programs' code.
    pub fn plain_rules(text: &str) -> Option<Result<Rules, Vec<Diagnostic>>> {
        (readers::detect(text) == Language::Rules).then(|| without_arithmetic(text))?
    }

    pub fn read_as(text: &str, language: Language) -> Result<Self, Vec<Diagnostic>> {
        if let Some(rules) = (language == Language::Rules).then(|| without_arithmetic(text)).flatten() {
            return rules.map(Input::Rules);
        }
        let reading = readers::read(text, language)?;
        Ok(Input::Program(ProgramInput { language, text: text.to_owned(), reading }))
    }

    pub fn analyse(
        self,
        options: &Options,
        given: &Given,
        budget: &Budget,
        observe: &mut dyn FnMut(Event),
    ) -> Analysis {
        match self {
            Input::Rules(rules) => Analysis::of_rules(rules, options, given, budget, observe),
            Input::Program(program) => program.analyse(Engine { options, given, observe }, budget),
        }
    }

    /// The verdict that the certificate proves about this input.
    pub fn check(&self, json: &str, budget: &Budget) -> Result<Verdict, Refusal> {
        let certificate = read_certificate(json)?;
        match self {
            Input::Rules(rules) => check_rules(&rules.system, &certificate, budget),
            Input::Program(program) => program.check(&certificate, budget),
        }
    }
}

fn without_arithmetic(text: &str) -> Option<Result<Rules, Vec<Diagnostic>>> {
    let (written, errors) = syntax::parse(text);
    written.iter().all(|rule| rule.arithmetic().is_none()).then(|| syntax::lower::lower(&written, errors))
}

fn check_rules(system: &System, certificate: &Certificate, budget: &Budget) -> Result<Verdict, Refusal> {
    check::certificate(system, certificate, budget).map(|proof| proof.verdict()).map_err(|rejection| {
        match rejection {
            check::Rejection::Stopped(stop) => Refusal::Stopped(stop),
            _ => Refusal::Rejected(report::rejection::words(system, &rejection)),
        }
    })
}

fn read_certificate(json: &str) -> Result<Certificate, Refusal> {
    #[derive(Deserialize)]
    struct Version {
        format: u32,
    }
    let json = json.trim_start_matches('\u{feff}');
    if !limits::json_fits(json.as_bytes()) {
        let limit = limits::JSON_MEMORY >> 20;
        return Err(Refusal::NotJson(format!(
            "the certificate would take more memory than the limit of {limit} MB"
        )));
    }
    let malformed = |error: serde_json::Error| match error.is_data() {
        // The message quotes what it did not expect, however long.
        true => Refusal::Rejected(
            format!("The certificate is malformed: {}.", shortened(&error.to_string(), 300)).into(),
        ),
        false => Refusal::NotJson(format!("the certificate is not one JSON object: {error}")),
    };
    // A later format may have another shape, and its number says more than a missing field would.
    match serde_json::from_str::<Version>(json).map_err(malformed)?.format {
        crate::proof::certificate::FORMAT => serde_json::from_str(json).map_err(malformed),
        other => Err(Refusal::Rejected(report::rejection::words(
            &Default::default(),
            &check::Rejection::UnknownFormat(other),
        ))),
    }
}

impl Analysis {
    pub fn of_rules(
        rules: Rules,
        options: &Options,
        given: &Given,
        budget: &Budget,
        observe: &mut dyn FnMut(Event),
    ) -> Self {
        let outcome = prove::prove_from(&rules.system, options, given, budget, observe);
        Self { rules, proof: outcome.proof, unused: outcome.unused, program: None }
    }

    pub fn verdict(&self) -> Verdict {
        self.program.as_ref().map_or(self.proof.verdict(), |program| program.abstraction.conclusion.verdict())
    }

    pub fn summary(&self) -> Summary {
        match &self.program {
            Some(program) => report::program::summary(&self.rules.system, &self.proof, &program.abstraction),
            None => verdict::summary(&self.rules.system, &self.proof),
        }
    }

    pub fn steps(&self) -> Vec<Step> {
        match self.program {
            Some(_) => trace::program_steps(&self.rules.system, &self.proof, self.verdict()),
            None => trace::steps(&self.rules.system, &self.proof),
        }
    }

    pub fn warnings(&self) -> &[Diagnostic] {
        &self.rules.warnings
    }

    pub fn document(&self) -> Vec<Block> {
        match &self.program {
            Some(program) => report::program::document(
                &self.rules.system,
                &self.proof,
                &program.abstraction,
                &program.text,
            ),
            None => document::proof(&self.rules.system, &self.proof),
        }
    }

    /// The rules as `.mcs`. `None` if the search ended before it had abstracted every loop of a program.
    pub fn rules_text(&self) -> Option<String> {
        let Some(ProgramAnalysis { abstraction, text, .. }) = &self.program else {
            return Some(syntax::print::system(&self.rules.system));
        };
        abstraction.is_complete.then(|| report::program::rules_text(&self.rules.system, abstraction, text))
    }

    /// `text` is what was analysed: warnings give their place in it.
    pub fn certificate(&self, file: &str, text: &str) -> Certificate {
        Certificate {
            file: file.to_owned(),
            warnings: self.warnings().iter().map(|warning| warning.located(text)).collect(),
            reason: (self.verdict() == Verdict::Maybe)
                .then(|| self.summary())
                .map(|summary| format!("{}. {}", summary.title, summary.detail)),
            ..match &self.program {
                Some(program) => program.certificate(&self.rules.system, &self.proof),
                None => Certificate::new(&self.rules.system, &self.proof),
            }
        }
    }

    /// The verdict on a line of its own, then the warnings and the proof.
    pub fn plain_text(&self, text: &str) -> String {
        let warnings: String =
            self.warnings().iter().map(|warning| format!("Warning: {}\n", warning.located(text))).collect();
        format!("{}\n{warnings}{}", self.verdict(), document::plain_text(&self.document()))
    }
}
