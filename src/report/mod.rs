//! Steps and proofs as words and pictures, shared by the page and the command. It decides nothing.

pub mod document;
pub mod export;
pub mod glossary;
pub mod latex;
pub mod notation;
pub mod picture;
pub mod practice;
pub mod program;
pub mod rejection;
pub mod rule;
pub mod sat;
pub mod step;
mod subject;
pub mod verdict;
mod words;

pub use subject::Subject;
pub use words::{Kind, Piece, Words};
