//! Lessons and teachers' sheets: Markdown with rules to open and exercises to check. `docs/sheets.md` is the manual.

mod exercise;
pub mod grade;
mod markdown;
pub mod solve;
mod work;

pub use exercise::{Exercise, Property, Task};
pub use markdown::{Element, Node};
use serde::{Deserialize, Serialize};
pub use work::{Answer, Claim, Progress, Source, Work};

use crate::limits;

/// (file name, content), in the order of the numbers that the names start with.
const LESSONS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/lessons.rs"));

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sheet {
    pub title: String,
    pub body: Vec<Node>,
    pub exercises: Vec<Exercise>,
}

impl Sheet {
    /// Each error names its line.
    pub fn read(text: &str) -> Result<Self, Vec<String>> {
        if text.len() > limits::SHEET_BYTES {
            return Err(vec![format!(
                "the sheet is larger than the limit of {} MB",
                limits::SHEET_BYTES >> 20
            )]);
        }
        // Word processors leave non-breaking spaces, which Markdown does not take for spaces.
        markdown::read(
            &text
                .trim_start_matches('\u{feff}')
                .replace("\r\n", "\n")
                .replace('\r', "\n")
                .replace('\u{a0}', " "),
        )
    }

    pub fn exercise(&self, id: &str) -> Option<&Exercise> {
        self.exercises.iter().find(|exercise| exercise.id == id)
    }
}

/// (name, Markdown). Links use the name, so it never changes; the number before it may.
pub fn lessons() -> impl Iterator<Item = (&'static str, &'static str)> {
    LESSONS.iter().filter_map(|(file, text)| Some((file.strip_suffix(".md")?.split_once('-')?.1, *text)))
}

pub fn lesson(name: &str) -> Option<&'static str> {
    lessons().find(|(each, _)| *each == name).map(|(_, text)| text)
}

/// A lesson's title and the ids of its exercises, for a menu, without parsing it. A test keeps the two in agreement.
pub fn outline(lesson: &str) -> (&str, Vec<&str>) {
    let title = lesson.lines().next().unwrap_or_default().trim_start_matches("# ");
    (title, lesson.lines().filter_map(|line| line.strip_prefix("id: ")).collect())
}
