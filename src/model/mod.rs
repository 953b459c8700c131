//! From a problem, as its author thinks of it, to an automaton.
//!
//! A model may leave an `Origin` on what it builds, so that answers can be given in the author's terms.

pub(crate) mod data;
pub(crate) mod dataflow;
pub(crate) mod equations;
pub(crate) mod family;
pub(crate) mod regex;

pub use dataflow::Throughput;
pub use family::{Block, GraphProblem, Labelling, NamedProblem};
