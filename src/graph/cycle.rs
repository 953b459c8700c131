//! A simple cycle, and the order of rates.

use super::digraph::Digraph;
use super::edge::{Edge, Hop};
use crate::number::{Overflow, Word};
use dashu_ratio::RBig;
use std::cmp::Ordering;

/// A simple cycle, as positions in the graph's arcs.
#[derive(Clone, Debug)]
pub(crate) struct Cycle<T> {
    start: u32,
    positions: Vec<u32>,
    weight: T,
    steps: u64,
}

impl<T: Word> Cycle<T> {
    pub fn new(graph: &Digraph<T>, start: u32, positions: Vec<u32>) -> Result<Self, Overflow> {
        let mut weight = T::zero();
        let mut steps = 0;
        for edge in positions.iter().map(|&position| &graph.arcs.items()[position as usize]) {
            weight = weight.plus(&edge.weight)?;
            steps += u64::from(edge.steps);
        }
        Ok(Self { start, positions, weight, steps })
    }

    pub fn start(&self) -> u32 {
        self.start
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The rate of a cycle that has steps: its cycle mean, or cycle ratio.
    pub fn rate(&self) -> RBig {
        RBig::from_parts(self.weight.widen(), self.steps.into())
    }

    /// Whether its rate is less, or the same with fewer steps. A negative cycle of no steps beats
    /// any cycle that has some.
    pub fn beats(&self, other: &Self) -> Result<bool, Overflow> {
        let by_rate = compare_rates((&self.weight, self.steps), (&other.weight, other.steps))?;
        Ok(by_rate.then(self.steps.cmp(&other.steps)).is_lt())
    }

    /// Each arc with the state that it leaves.
    pub fn arcs<'a>(&'a self, graph: &'a Digraph<T>) -> impl Iterator<Item = (u32, &'a Edge<T>)> {
        let edges = self.positions.iter().map(|&position| &graph.arcs.items()[position as usize]);
        edges.scan(self.start, |tail, edge| Some((std::mem::replace(tail, edge.head), edge)))
    }

    pub fn hops(&self, graph: &Digraph<T>) -> Vec<Hop> {
        self.arcs(graph).map(|(tail, edge)| graph.hop(tail, edge)).collect()
    }
}

#[inline]
pub(super) fn compare_rates<T: Word>(
    (weight, steps): (&T, u64),
    (other_weight, other_steps): (&T, u64),
) -> Result<Ordering, Overflow> {
    if steps == other_steps {
        return Ok(weight.cmp(other_weight));
    }
    Ok(weight.times(&(other_steps as i64).into())?.cmp(&other_weight.times(&(steps as i64).into())?))
}
