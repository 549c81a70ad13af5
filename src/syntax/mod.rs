//! Rules as text: reading them forgivingly, printing them, and editing them in place.

pub mod ast;
mod decode;
mod diagnostic;
pub mod edit;
pub mod lexer;
mod lines;
pub mod lint;
pub mod lower;
mod parser;
pub mod print;
pub(crate) mod refusal;

pub use decode::{decode, decode_within};
pub use diagnostic::{Diagnostic, Severity, Span, closest_name, earliest};
pub use lines::{Lines, line_and_column};
pub use parser::parse;
use serde::{Deserialize, Serialize};

use crate::system::System;

/// Where one rule stands in the text.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RuleSpans {
    pub whole: Span,
    pub source: Span,
    pub target: Span,
    /// The argument that declares each node.
    pub nodes: Vec<Span>,
    /// For each of the rule's constraints, the comparison or the repeated argument that it came from.
    pub constraints: Vec<Span>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Rules {
    pub system: System,
    /// One for each rule. The halves of a rule with `!=` share their text.
    pub spans: Vec<RuleSpans>,
    pub warnings: Vec<Diagnostic>,
}

/// Reads monotonicity-constraint rules, or gives every error in written order.
pub fn read(text: &str) -> Result<Rules, Vec<Diagnostic>> {
    let (written, errors) = parse(text);
    lower::lower(&written, errors)
}
