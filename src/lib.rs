//! Termination proofs for monotonicity-constraint systems over the integers.

#[doc(hidden)]
pub mod budget;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod syntax;
#[doc(hidden)]
pub mod system;
