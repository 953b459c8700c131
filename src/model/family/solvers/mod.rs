//! The ways to solve a graph problem.

pub(super) mod counts;
pub(super) mod layers;
mod packing;
pub(super) mod transfer;
