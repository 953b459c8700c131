//! What an automaton's function is, and what follows from that.
//!
//! - `engine` loads an automaton as a trim min-plus graph on the narrowest integers that work.
//! - `rates` finds the growth rates from components alone, and `verdict` decides with them.
//! - `peel` finds the terms of the closed form, and `stem` the values before they take over.
//! - `formula` is the closed form as a value: its evaluation, period, transient and comparison.

mod compare;
mod engine;
mod formula;
mod peel;
mod rates;
mod run;
mod stem;
mod summary;
mod throughput;
mod values;
mod verdict;
mod walk;

pub use compare::{Comparison, Relation};
pub(crate) use engine::Engine;
pub(crate) use formula::{Branch, Effort, Envelope, Value, undercut};
pub use formula::{Formula, Term};
pub use rates::{GrowthRate, Rates};
pub use run::{Run, Segment};
pub use summary::Analysis;
pub use throughput::Throughput;
pub(crate) use verdict::first_short_hole;
pub use verdict::{Property, Verdict, Witness};
pub use walk::Walk;
