//! Weighted digraphs in compact arrays, and the classical algorithms on them.
//!
//! Everything here is min-plus, on integers. A [`Graph`] is always trim, and its states are
//! numbered so that each strongly connected component is a range and arcs never lead to an earlier
//! component. Within a component the order is that of a depth-first search.

mod components;
mod distances;
mod ladder;
mod least_rate;
mod lengths;
mod lists;
mod potentials;
mod trim;

pub(crate) use components::Components;
pub(crate) use distances::{Distance, distances};
pub(crate) use least_rate::{Cycle, Finding, least_rate};
pub(crate) use lengths::{Lengths, Passage, Progression};
pub(crate) use lists::Lists;
pub(crate) use potentials::CycleSearch;
pub(crate) use trim::Network;

use crate::number::{Overflow, Word};
use dashu_int::IBig;
use dashu_ratio::RBig;
use std::ops::Range;

/// Marks the absence of a state or an arc in an array of indices.
pub(crate) const NONE: u32 = u32::MAX;

/// An arc, as seen from the state that it leaves.
#[derive(Clone, Debug, Default)]
pub(crate) struct Edge<T> {
    pub head: u32,
    pub steps: u32,
    pub weight: T,
}

/// How many states a search warms up at a time.
const BATCH: usize = 24;

impl<T> Lists<Edge<T>> {
    /// Reads the arcs of these states, and calls `touch` to read something about each head. The
    /// loads do not depend on each other, so their cache misses overlap, where the search that
    /// follows would wait for each in turn.
    #[inline]
    fn warm(&self, tails: impl Iterator<Item = u32> + Clone, touch: impl Fn(u32) -> bool) {
        let mut sum = 0;
        for tail in tails.clone() {
            sum ^= self.of(tail).first().map_or(0, |edge| edge.head) ^ self.of(tail).last().map_or(0, |edge| edge.head);
        }
        for tail in tails {
            self.of(tail).iter().take(8).for_each(|edge| sum ^= u32::from(touch(edge.head)));
        }
        std::hint::black_box(sum);
    }
}

/// Which way a search follows the arcs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

/// An arc between labelled states, which outlives the graph that it was found in.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Hop {
    pub tail: u32,
    pub head: u32,
    pub steps: u32,
    pub weight: IBig,
}

pub(crate) struct Graph<T> {
    pub arcs: Lists<Edge<T>>,
    pub initial: Vec<Option<T>>,
    pub finals: Vec<Option<T>>,
    /// Each state's number in the automaton.
    pub labels: Vec<u32>,
    component_starts: Vec<u32>,
    component_of: Vec<u32>,
}

impl<T: Word> Graph<T> {
    pub fn state_count(&self) -> usize {
        self.labels.len()
    }

    pub fn states(&self) -> Range<u32> {
        0..self.labels.len() as u32
    }

    /// States plus arcs: the cost of one pass.
    pub fn size(&self) -> usize {
        self.state_count() + self.arcs.item_count()
    }

    /// Whether work on this graph repays the start of a thread.
    pub fn is_large(&self) -> bool {
        self.size() > 50_000
    }

    pub fn components(&self) -> Range<u32> {
        0..self.component_starts.len() as u32 - 1
    }

    pub fn members(&self, component: u32) -> Range<u32> {
        self.component_starts[component as usize]..self.component_starts[component as usize + 1]
    }

    #[inline]
    pub fn component_of(&self, state: u32) -> u32 {
        self.component_of[state as usize]
    }

    /// The weights with which a search in this direction may begin.
    pub fn sources(&self, direction: Direction) -> &[Option<T>] {
        match direction {
            Direction::Forward => &self.initial,
            Direction::Backward => &self.finals,
        }
    }

    /// Every arc, turned round.
    pub fn reversed(&self) -> Lists<Edge<T>> {
        let mut reversed = Lists::with_sizes(self.state_count(), self.arcs.items().iter().map(|edge| edge.head));
        for tail in self.states() {
            for edge in self.arcs.of(tail) {
                reversed.place(edge.head, Edge { head: tail, ..edge.clone() });
            }
        }
        reversed.finish()
    }

    /// The length of the longest accepting run, in a graph where no cycle has steps.
    pub fn longest_run(&self) -> Option<u64> {
        let (mut arrivals, mut longest) = (vec![0u64; self.components().len()], None);
        for state in self.states() {
            let arrival = arrivals[self.component_of(state) as usize];
            if self.finals[state as usize].is_some() {
                longest = longest.max(Some(arrival));
            }
            for edge in self.arcs.of(state) {
                let next = &mut arrivals[self.component_of(edge.head) as usize];
                *next = (*next).max(arrival + u64::from(edge.steps));
            }
        }
        longest
    }

    pub fn hop(&self, tail: u32, edge: &Edge<T>) -> Hop {
        let (tail, head) = (self.labels[tail as usize], self.labels[edge.head as usize]);
        Hop { tail, head, steps: edge.steps, weight: edge.weight.widen() }
    }
}

/// A rate `weight / steps`, used to tilt a graph so that cycles of that rate cost nothing.
/// Costs come out multiplied by `steps`, which keeps them integers.
#[derive(Clone, Debug)]
pub(crate) struct Slope<T> {
    weight: T,
    steps: T,
}

impl<T: Word> Slope<T> {
    pub fn new(rate: &RBig) -> Result<Self, Overflow> {
        Ok(Self { weight: T::narrow(rate.numerator())?, steps: T::narrow(&rate.denominator().clone().into())? })
    }

    /// The tilt under which each step costs `cost` and weights are ignored.
    pub fn per_step(cost: i64) -> Self {
        Self { weight: (-cost).into(), steps: T::zero() }
    }

    #[inline]
    pub fn cost(&self, edge: &Edge<T>) -> Result<T, Overflow> {
        self.scaled(&edge.weight)?.minus(&self.weight.times(&i64::from(edge.steps).into())?)
    }

    /// The cost of an initial or final weight.
    #[inline]
    pub fn scaled(&self, weight: &T) -> Result<T, Overflow> {
        weight.times(&self.steps)
    }
}
