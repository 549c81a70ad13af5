//! From text to a checked answer. The command, the library and the page all take this one path.

use serde::{Deserialize, Serialize};

use crate::budget::Budget;
use crate::check;
use crate::proof::certificate::Certificate;
use crate::proof::{Proof, Verdict};
use crate::prove::given::Given;
use crate::prove::{self, Event, Options};
use crate::report::document::{self, Block};
use crate::report::verdict::{self, Summary};
use crate::report::{self, Words};
use crate::syntax::{self, Diagnostic, Rules};

/// Text that has been read without an error.
#[derive(Clone, Debug)]
pub enum Input {
    Rules(Rules),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Analysis {
    pub rules: Rules,
    pub proof: Proof,
    /// The indices of the given pops whose evidence was not used.
    pub unused: Vec<usize>,
}

/// Why a certificate was not accepted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Refusal {
    NotJson(String),
    Rejected(Words),
}

impl Input {
    pub fn read(text: &str) -> Result<Self, Vec<Diagnostic>> {
        syntax::read(text).map(Input::Rules)
    }

    pub fn analyse(
        self,
        options: &Options,
        given: &Given,
        budget: &Budget,
        observe: &mut dyn FnMut(Event),
    ) -> Analysis {
        let Input::Rules(rules) = self;
        let outcome = prove::prove_from(&rules.system, options, given, budget, observe);
        Analysis { rules, proof: outcome.proof, unused: outcome.unused }
    }

    /// The verdict that the certificate proves about this input.
    pub fn check(&self, json: &str, budget: &Budget) -> Result<Verdict, Refusal> {
        let Input::Rules(Rules { system, .. }) = self;
        let checked = check::certificate(system, &read_certificate(json)?, budget);
        checked
            .map(|proof| proof.verdict())
            .map_err(|rejection| Refusal::Rejected(report::rejection::words(system, &rejection)))
    }
}

fn read_certificate(json: &str) -> Result<Certificate, Refusal> {
    #[derive(Deserialize)]
    struct Version {
        format: u32,
    }
    let json = json.trim_start_matches('\u{feff}');
    let malformed = |error: serde_json::Error| match error.is_data() {
        true => Refusal::Rejected(format!("The certificate is malformed: {error}.").into()),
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
    pub fn verdict(&self) -> Verdict {
        self.proof.verdict()
    }

    pub fn summary(&self) -> Summary {
        verdict::summary(&self.rules.system, &self.proof)
    }

    pub fn warnings(&self) -> &[Diagnostic] {
        &self.rules.warnings
    }

    pub fn document(&self) -> Vec<Block> {
        document::proof(&self.rules.system, &self.proof)
    }

    /// `text` is what was analysed: warnings give their place in it.
    pub fn certificate(&self, file: &str, text: &str) -> Certificate {
        Certificate {
            file: file.to_owned(),
            warnings: self.warnings().iter().map(|warning| warning.located(text)).collect(),
            reason: (self.verdict() == Verdict::Maybe)
                .then(|| self.summary())
                .map(|summary| format!("{}. {}", summary.title, summary.detail)),
            ..Certificate::new(&self.rules.system, &self.proof)
        }
    }

    /// The verdict on a line of its own, then the warnings and the proof.
    pub fn plain_text(&self, text: &str) -> String {
        let warnings: String =
            self.warnings().iter().map(|warning| format!("Warning: {}\n", warning.located(text))).collect();
        format!("{}\n{warnings}{}", self.verdict(), document::plain_text(&self.document()))
    }
}
