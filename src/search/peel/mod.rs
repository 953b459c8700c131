//! The terms of the closed form: peel off a best cycle, prune, repeat.
//!
//! A round takes the cycles of least rate λ. For a state q on one of ℓ steps, it finds the best
//! run through q for each length modulo ℓ. That gives a term λ·n + offset[n mod ℓ], which is a
//! lower bound on every run through q and is attained once n is large enough. Then q goes, along
//! with all that can no longer beat the terms so far.
//!
//! The invariant: for n ≥ `from`, f(n) is the best of the terms and of the runs that remain.
//!
//! A round on the whole graph prunes most, but thousands of separate cycles cannot each afford
//! one. So rounds look only at what leads to or from their component, until those local rounds
//! have together cost as much as half of a whole one.
//!
//! A round costs O(arcs · log states) once the least rate is known, plus O(ℓ · arcs · log) for each
//! term at worst. There are at most as many rounds as states.

mod every_state;
mod found;
mod half;
mod local;
mod offsets;
mod pace;
mod pivot;
mod regions;
mod round;
mod rounds;
mod tilted;

pub(super) use every_state::{StateTerms, state_terms};
pub(super) use found::{Consumer, MakeGraph, Stretch};
pub(super) use offsets::Offsets;
pub(super) use rounds::peel;
pub(super) use tilted::Round;
