//! The core on rules: known cases, seeded properties against independent oracles, and forged evidence.

mod advice;
mod cases;
mod complete_test;
mod editing;
mod forgery;
mod layers;
mod level_mappings;
mod links;
mod pictures;
mod practice;
mod sheets;
mod support;
mod syntax;
