//! Min and max recurrences, from a syntax tree to an automaton.
//!
//! - `indices` finds the sequences and their unbounded indices.
//! - `flatten` evaluates each equation with n unknown. Data is then a `series`, and a right side is some `terms`.
//! - What is left is a `system` of flat equations, which `flat` can write.
//! - `build` makes the automaton, with a `draft` and a `prefix` of values that are worked out one by one.

mod build;
mod draft;
mod flat;
mod flatten;
mod indices;
mod prefix;
mod sequences;
mod series;
mod solve;
mod system;
mod terms;

pub(crate) use sequences::{Sequences, automaton};
pub(crate) use solve::{Equations, Options};
