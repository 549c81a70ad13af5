//! Termination proofs for monotonicity-constraint systems over the integers.
//!
//! ```
//! let rules = "g1: p(i,n) :- n > i, i' > i, n >= n'; p(i',n')";
//! let answer = mcnp::prove(rules, &mcnp::Options::default())?;
//! assert_eq!(answer.verdict(), mcnp::Verdict::Yes);
//!
//! // The checker shares no code with the search.
//! assert_eq!(mcnp::check(rules, &answer.certificate())?, mcnp::Verdict::Yes);
//! # Ok::<(), mcnp::Error>(())
//! ```
//!
//! The method is that of Codish, Gonopolskiy, Ben-Amram, Fuhs and Giesl, *SAT-Based Termination Analysis Using
//! Monotonicity Constraints over the Integers* (2011), finished by a complete test. The crate does no I/O and
//! reads no clock, so it also runs as WebAssembly.
//!
//! Only what is documented here is promised. The hidden modules serve the playground and the command.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod api;
mod stored;

pub use api::{Answer, Error, Options, check, prove, prove_while};
pub use proof::Verdict;
pub use prove::Method;
pub use search::Encoding;

#[doc(hidden)]
pub mod abstraction;
#[doc(hidden)]
pub mod advice;
#[doc(hidden)]
pub mod analysis;
#[doc(hidden)]
pub mod assess;
#[doc(hidden)]
pub mod budget;
#[doc(hidden)]
pub mod check;
#[doc(hidden)]
pub mod concrete;
#[doc(hidden)]
pub mod decide;
#[doc(hidden)]
pub mod examples;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod link;
#[doc(hidden)]
pub mod program;
#[doc(hidden)]
pub mod proof;
#[doc(hidden)]
pub mod prove;
#[doc(hidden)]
pub mod readers;
#[doc(hidden)]
pub mod report;
#[doc(hidden)]
pub mod search;
#[doc(hidden)]
pub mod sheet;
#[doc(hidden)]
pub mod syntax;
#[doc(hidden)]
pub mod system;
