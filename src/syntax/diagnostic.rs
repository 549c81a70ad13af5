//! Errors and warnings, tied to a place in the text.

use serde::{Deserialize, Serialize};

use crate::limits;

/// Byte offsets into the UTF-8 text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    pub fn to(self, last: Span) -> Self {
        Self::new(self.start, last.end)
    }

    /// The end counts as inside, as it does for a caret.
    pub fn touches(self, offset: usize) -> bool {
        (self.start..=self.end).contains(&offset)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Diagnostic {
    pub severity: Severity,
    pub span: Span,
    /// The cause, as a phrase without a full stop.
    pub message: String,
    /// What to do about it, as a phrase without a full stop.
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, span, message: message.into(), help: None }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message) }
    }

    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub fn message_and_help(&self) -> String {
        match &self.help {
            Some(help) => format!("{}; {help}", self.message),
            None => self.message.clone(),
        }
    }

    /// One line: the place, the cause and the suggestion.
    pub fn located(&self, text: &str) -> String {
        let (line, column) = line_and_column(text, self.span.start);
        format!("line {line}, column {column}: {}", self.message_and_help())
    }
}

pub fn too_many_words(span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("there are more words and signs than the limit of {}", limits::WORDS))
}

pub fn within_name_limit(name: Span) -> Result<(), Diagnostic> {
    if name.end - name.start <= limits::NAME_BYTES {
        return Ok(());
    }
    Err(Diagnostic::error(
        name,
        format!("this name is longer than the limit of {} bytes", limits::NAME_BYTES),
    ))
}

/// Both count from 1, columns in characters. A line ends at LF, CRLF or a lone CR.
pub fn line_and_column(text: &str, offset: usize) -> (usize, usize) {
    let before = text[..text.floor_char_boundary(offset)].trim_start_matches('\u{feff}');
    // Without branches, since a hundred errors can each stand after millions of lines.
    let pairs = std::iter::zip(before.as_bytes(), before.as_bytes().get(1..).unwrap_or_default());
    let ends_line = |(&one, &next): (&u8, &u8)| u32::from((one == b'\n') | (one == b'\r') & (next != b'\n'));
    let breaks = pairs.map(ends_line).sum::<u32>() as usize + usize::from(before.ends_with(['\n', '\r']));
    let line = ['\n', '\r'].into_iter().fold(before, |rest, end| rest.rsplit(end).next().unwrap_or(rest));
    (breaks + 1, line.chars().count() + 1)
}

/// Where each line but the first begins.
pub fn line_starts(text: &str) -> Vec<usize> {
    let ends_line = |&(at, end): &(usize, &str)| end == "\n" || !text[at + 1..].starts_with('\n');
    text.match_indices(['\n', '\r']).filter(ends_line).map(|(at, _)| at + 1).collect()
}

/// The candidate that `name` is most likely a slip for. Earlier candidates win ties.
pub fn closest_name<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Edit distance is quadratic, and nobody mistypes a name this long.
    const LONGEST: usize = 80;
    let lowercase = name.to_lowercase();
    let primes = |name: &str| name.len() - name.trim_end_matches('\'').len();
    candidates
        .into_iter()
        .filter(|candidate| name.len().max(candidate.len()) <= LONGEST)
        .map(|candidate| {
            let edits = strsim::osa_distance(&lowercase, &candidate.to_lowercase());
            // Among equally close names, `m` is nearer to `n` than to `i`.
            let initial = |name: &str| name.chars().next().map_or(0, u32::from);
            (
                (edits, primes(name) != primes(candidate), initial(name).abs_diff(initial(candidate))),
                candidate,
            )
        })
        .filter(|((edits, ..), _)| *edits <= 1 + name.chars().count() / 4)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}
