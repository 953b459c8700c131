//! Shortest paths from the initial states or to the final states, in a tilted graph.
//!
//! Components are taken in order, with Dijkstra's algorithm inside each, on costs that the
//! potentials make non-negative. O(arcs × log states), and linear where the graph is acyclic.

use super::{Direction, Edge, Graph, Lists, Slope};
use crate::limits::Meter;
use crate::number::{Attempt, Overflow, Word};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

/// The least cost of a path, and the fewest steps among the paths of that cost.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Distance<T> {
    pub cost: T,
    pub steps: u64,
}

/// Stands in `steps` until a state has been reached. Nothing is ever added to it.
const UNREACHED: u64 = u64::MAX;

/// For each state, its distance from the initial states (forward) or to the final states
/// (backward). `arcs` must point in that direction.
pub(crate) fn distances<T: Word>(
    graph: &Graph<T>,
    arcs: &Lists<Edge<T>>,
    direction: Direction,
    slope: &Slope<T>,
    potentials: &[T],
    meter: &mut Meter,
) -> Attempt<Vec<Distance<T>>> {
    let start = |weight: &Option<T>| match weight {
        Some(weight) => slope.scaled(weight).map(|cost| Distance { cost, steps: 0 }),
        None => Ok(Distance { cost: T::zero(), steps: UNREACHED }),
    };
    let mut best: Vec<Distance<T>> = graph.sources(direction).iter().map(start).collect::<Result<_, _>>()?;
    let entry = |state: u32, distance: &Distance<T>| {
        let key = match direction {
            Direction::Forward => distance.cost.minus(&potentials[state as usize])?,
            Direction::Backward => distance.cost.plus(&potentials[state as usize])?,
        };
        Ok::<_, Overflow>(Reverse((key, distance.steps, state)))
    };
    let mut settled = vec![false; graph.state_count()];
    let mut heap = BinaryHeap::new();
    // Often every state is a source. Sorting those once keeps them out of the heap.
    let mut seeds = Vec::new();
    let count = graph.components().end;
    for turn in 0..count {
        let members = graph.members(if direction == Direction::Forward { turn } else { count - 1 - turn });
        for state in members.clone().filter(|&state| best[state as usize].steps != UNREACHED) {
            seeds.push(entry(state, &best[state as usize])?);
        }
        seeds.sort_unstable();
        while let Some(Reverse((_, _, tail))) = if seeds.last() > heap.peek() { seeds.pop() } else { heap.pop() } {
            if std::mem::replace(&mut settled[tail as usize], true) {
                continue;
            }
            meter.spend(1 + arcs.of(tail).len())?;
            let Distance { cost, steps } = best[tail as usize].clone();
            for edge in arcs.of(tail).iter().filter(|edge| !settled[edge.head as usize]) {
                let offer = Distance { cost: cost.plus(&slope.cost(edge)?)?, steps: steps + u64::from(edge.steps) };
                let known = &mut best[edge.head as usize];
                if known.steps == UNREACHED || offer < *known {
                    if members.contains(&edge.head) {
                        heap.push(entry(edge.head, &offer)?);
                    }
                    *known = offer;
                }
            }
        }
    }
    Ok(best)
}

impl<T: Word> Graph<T> {
    /// The fewest steps from the initial states (forward) or to the final states (backward).
    pub fn fewest_steps(&self, arcs: &Lists<Edge<T>>, direction: Direction) -> Vec<u64> {
        let sources = self.sources(direction);
        let mut fewest: Vec<u64> = sources.iter().map(|weight| if weight.is_some() { 0 } else { UNREACHED }).collect();
        let mut waves =
            BTreeMap::from([(0, self.states().filter(|&state| sources[state as usize].is_some()).collect::<Vec<_>>())]);
        while let Some((steps, wave)) = waves.pop_first() {
            for tail in wave {
                if fewest[tail as usize] < steps {
                    continue;
                }
                for edge in arcs.of(tail) {
                    let arrival = steps + u64::from(edge.steps);
                    if arrival < fewest[edge.head as usize] {
                        fewest[edge.head as usize] = arrival;
                        waves.entry(arrival).or_default().push(edge.head);
                    }
                }
            }
        }
        fewest
    }
}
