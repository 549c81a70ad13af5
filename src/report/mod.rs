//! Steps and proofs as words and pictures, shared by the page and the command. It decides nothing.

pub mod document;
pub mod glossary;
pub mod notation;
pub mod program;
pub mod rejection;
pub mod rule;
pub mod step;
pub mod verdict;
mod words;

pub use words::{Kind, Piece, Words};
