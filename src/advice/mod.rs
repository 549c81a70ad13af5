//! Answers to "what if?": which edit would make a system terminate, and which constraints its proof can spare.

pub mod repair;
pub mod unused;
