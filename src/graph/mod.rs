//! Weighted digraphs in compact arrays, and the classical algorithms on them.
//!
//! Everything here is min-plus, on integers.

mod agenda;
mod components;
mod connected;
mod critical;
mod csr;
mod cycle;
mod digraph;
mod dijkstra;
mod distances;
mod edge;
mod ladder;
mod least_rate;
mod lengths;
mod parametric;
mod policy;
mod potentials;
mod slope;
mod trim;

pub(crate) use components::{Components, Kept};
pub(crate) use critical::{Critical, Step};
pub(crate) use csr::Csr;
pub(crate) use cycle::Cycle;
pub(crate) use digraph::Digraph;
pub(crate) use dijkstra::Dijkstra;
pub(crate) use distances::{Distance, distances, distances_from};
pub(crate) use edge::{BATCH, CACHED, Direction, Edge, Hop, NONE};
pub(crate) use ladder::Ladder;
pub(crate) use least_rate::{Finding, least_rate};
pub(crate) use lengths::{Lengths, Passage, Progression};
pub(crate) use potentials::CycleSearch;
pub(crate) use slope::{Slope, Slopes, Tilt};
pub(crate) use trim::{Network, Trimmed};

#[cfg(test)]
pub(crate) mod samples;
#[cfg(test)]
mod tests;
