//! Shortest paths from the initial states or to the final states, in a tilted graph.
//!
//! Components are taken in order, with Dijkstra's algorithm inside each, on costs that the
//! potentials make non-negative. O(arcs × log states), and linear where the graph is acyclic.

use super::csr::Csr;
use super::digraph::Digraph;
use super::dijkstra::Dijkstra;
use super::edge::{BATCH, Direction, Edge};
use super::slope::{Slope, Tilt};
use super::trim::Trimmed;
use crate::number::{Attempt, Overflow, Word};
use crate::work::Meter;
use std::collections::BTreeMap;
use std::num::NonZeroU64;
use std::ops::Range;

/// The least cost of a path, and the fewest steps among the paths of that cost.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Distance<T> {
    pub cost: T,
    pub steps: u64,
}

/// Stands in `steps` until a state has been reached. Nothing is ever added to it.
const UNREACHED: u64 = u64::MAX;

impl<T> Distance<T> {
    pub fn reached(&self) -> Option<&T> {
        (self.steps != UNREACHED).then_some(&self.cost)
    }
}

/// The same as [`distances`], forward from one state.
pub(crate) fn distances_from<T: Word>(
    graph: &Digraph<T>,
    start: u32,
    tilt: &impl Tilt<T>,
    potentials: &[T],
    meter: &mut Meter,
) -> Attempt<Vec<Distance<T>>> {
    let sources: Vec<Option<T>> = graph.states().map(|state| (state == start).then(T::zero)).collect();
    distances(graph, &graph.arcs, &sources, Direction::Forward, tilt, potentials, meter)
}

/// For each state, its distance from the sources (forward) or to them (backward).
/// `arcs` must point in that direction.
pub(crate) fn distances<T: Word>(
    graph: &Digraph<T>,
    arcs: &Csr<Edge<T>>,
    sources: &[Option<T>],
    direction: Direction,
    tilt: &impl Tilt<T>,
    potentials: &[T],
    meter: &mut Meter,
) -> Attempt<Vec<Distance<T>>> {
    let bias = |potential: &T| match direction {
        Direction::Forward => T::zero().minus(potential),
        Direction::Backward => Ok(potential.clone()),
    };
    let biases = potentials.iter().map(bias).collect::<Result<_, _>>()?;
    let mut search = Search { graph, arcs, tilt, dijkstra: Dijkstra::with_biases(biases) };
    for (state, weight) in graph.states().zip(sources) {
        if let (Some(weight), Some(slope)) = (weight, tilt.of(graph.component_of(state))) {
            let key = slope.scaled(weight)?.plus(search.dijkstra.bias(state))?;
            search.dijkstra.lower(state, (key, NonZeroU64::MIN));
        }
    }
    let count = graph.components().end;
    for turn in 0..count {
        let component = if direction == Direction::Forward { turn } else { count - 1 - turn };
        search.within(component, meter)?;
    }
    let mut found = Vec::with_capacity(graph.state_count());
    for (key, bias) in search.dijkstra.into_nodes() {
        found.push(match key {
            Some((key, steps)) => Distance { cost: key.minus(&bias)?, steps: steps.get() - 1 },
            None => Distance { cost: T::zero(), steps: UNREACHED },
        });
    }
    Ok(found)
}

/// The cost plus the state's bias, which no arc inside a component lowers, and one more than the steps.
type Key<T> = (T, NonZeroU64);

struct Search<'a, T, L> {
    graph: &'a Digraph<T>,
    arcs: &'a Csr<Edge<T>>,
    tilt: &'a L,
    dijkstra: Dijkstra<Key<T>, T>,
}

impl<T: Word, L: Tilt<T>> Search<'_, T, L> {
    /// Settles the states of a component, into which all earlier ones have made their offers.
    fn within(&mut self, component: u32, meter: &mut Meter) -> Attempt<()> {
        let Some(slope) = self.tilt.of(component) else { return Ok(()) };
        let members = self.graph.members(component);
        // Where most states are sources, most are never improved. So those that have a key go first, in the
        // order of memory, and only the improved ones go through the queue.
        let entries = Vec::from_iter(members.clone().filter(|&state| self.dijkstra.key(state).is_some()));
        for batch in entries.chunks(BATCH) {
            self.dijkstra.warm(batch, self.arcs);
            for &state in batch {
                let key = self.dijkstra.key(state).expect("it is an entry").clone();
                self.leave(state, key, &members, slope, meter)?;
            }
        }
        let mut last_settled = None;
        while let Some((state, key)) = self.dijkstra.settle(self.arcs) {
            debug_assert!(
                last_settled.replace(key.clone()).is_none_or(|last| last <= key),
                "under the potentials no arc lowers a key"
            );
            self.leave(state, key, &members, slope, meter)?;
        }
        Ok(())
    }

    #[inline]
    fn leave(
        &mut self,
        tail: u32,
        (key, steps): Key<T>,
        members: &Range<u32>,
        slope: &Slope<T>,
        meter: &mut Meter,
    ) -> Attempt<()> {
        let cost = key.minus(self.dijkstra.bias(tail))?;
        meter.spend(1 + self.arcs.of(tail).len())?;
        for edge in self.arcs.of(tail) {
            let is_inside = members.contains(&edge.head);
            let shares_the_slope = |other: &Slope<T>| std::ptr::eq(other, slope);
            if !is_inside && !self.tilt.of(self.graph.component_of(edge.head)).is_some_and(shares_the_slope) {
                continue;
            }
            let key = cost.plus(&slope.cost(edge)?)?.plus(self.dijkstra.bias(edge.head))?;
            let offer = (key, steps.checked_add(edge.steps.into()).ok_or(Overflow)?);
            if is_inside {
                self.dijkstra.offer(edge.head, offer);
            } else {
                self.dijkstra.lower(edge.head, offer);
            }
        }
        Ok(())
    }
}

impl<T: Word> Trimmed<T> {
    /// The fewest steps from the initial states (forward) or to the final states (backward).
    /// Nearly all arcs take one step, so whole waves of states share a key and need no queue.
    pub fn fewest_steps(&self, arcs: &Csr<Edge<T>>, direction: Direction) -> Vec<u64> {
        let sources = self.sources(direction);
        let mut fewest: Vec<u64> = sources.iter().map(|weight| if weight.is_some() { 0 } else { UNREACHED }).collect();
        if !fewest.contains(&UNREACHED) {
            return fewest;
        }
        let mut waves = BTreeMap::new();
        waves.insert(0, Vec::from_iter(self.states().filter(|&state| sources[state as usize].is_some())));
        let mut one_step_on = Vec::new();
        while let Some((steps, mut wave)) = waves.pop_first() {
            wave.retain(|&state| fewest[state as usize] == steps);
            for batch in wave.chunks(BATCH) {
                arcs.warm(batch.iter().copied(), |head| fewest[head as usize] == 0);
                for edge in batch.iter().flat_map(|&tail| arcs.of(tail)) {
                    let arrival = steps + u64::from(edge.steps);
                    if arrival < fewest[edge.head as usize] {
                        fewest[edge.head as usize] = arrival;
                        if edge.steps == 1 { &mut one_step_on } else { waves.entry(arrival).or_default() }
                            .push(edge.head);
                    }
                }
            }
            if !one_step_on.is_empty() {
                waves.entry(steps + 1).or_default().append(&mut one_step_on);
            }
        }
        fewest
    }
}
