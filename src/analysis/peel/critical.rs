//! The cycles of least rate, and which of them to build a term on.

use super::round::Round;
use crate::graph::{Components, Cycle, Edge};
use crate::number::{Overflow, Word};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// States that all share closed walks of cost 0, at least one of which has steps. A run through
/// any of them can visit any other for free, so one term bounds them all.
pub(super) struct Knot<T> {
    /// Sorted.
    pub states: Vec<u32>,
    /// The least cost of an accepting run through them, which is the same for each.
    pub through: T,
}

/// The knots in these components, cheapest first.
pub(super) fn knots<T: Word>(round: &Round<T>, components: &[u32]) -> Result<Vec<Knot<T>>, Overflow> {
    let graph = round.graph;
    let states = || components.iter().flat_map(|&component| graph.members(component));
    let mut tight = vec![false; graph.arcs.item_count()];
    for state in states() {
        let end = graph.members(graph.component_of(state)).end;
        for (position, edge) in graph.arcs.positions(state).zip(graph.arcs.of(state)) {
            tight[position] = edge.head < end && is_tight(round, state, edge)?;
        }
    }
    let mut knots = Vec::new();
    for members in Components::find(&graph.arcs, states(), |_, position| tight[position]).iter() {
        let leaving = |&state: &u32| {
            graph
                .arcs
                .positions(state)
                .filter(|&position| tight[position])
                .map(|position| &graph.arcs.items()[position])
        };
        if members.len() == 1 && !leaving(&members[0]).any(|edge| edge.head == members[0]) {
            continue;
        }
        let mut states = members.to_vec();
        states.sort_unstable();
        if members.iter().flat_map(leaving).any(|edge| edge.steps > 0 && states.binary_search(&edge.head).is_ok()) {
            knots.push(Knot { through: round.through(states[0])?, states });
        }
    }
    knots.sort_by(|a, b| (&a.through, a.states.len(), a.states[0]).cmp(&(&b.through, b.states.len(), b.states[0])));
    Ok(knots)
}

#[inline]
fn is_tight<T: Word>(round: &Round<T>, tail: u32, edge: &Edge<T>) -> Result<bool, Overflow> {
    Ok(round.slope.cost(edge)?.plus(&round.to_final[edge.head as usize].cost)? == round.to_final[tail as usize].cost)
}

impl<T: Word> Knot<T> {
    /// A simple cycle of the knot with few steps, near short runs. It starts at the state that most
    /// arcs enter: other cycles tend to pass there too, which keeps the first half-search small.
    pub fn cycle(&self, round: &Round<T>) -> Result<Cycle<T>, Overflow> {
        let graph = round.graph;
        let detour = |state: u32| round.from_initial[state as usize].steps + round.to_final[state as usize].steps;
        let (mut best_loop, mut best_arc) = (None, None);
        for &state in &self.states {
            for (position, edge) in
                graph.arcs.positions(state).zip(graph.arcs.of(state)).filter(|pair| pair.1.steps > 0)
            {
                let (slot, rank) = match edge.head == state {
                    true => (&mut best_loop, (u64::from(edge.steps), detour(state), state, position as u32)),
                    false => (&mut best_arc, (detour(state), u64::from(edge.steps), state, position as u32)),
                };
                if slot.is_none_or(|best| rank < best) && self.follows(round, state, edge)? {
                    *slot = Some(rank);
                }
            }
        }
        let candidates = [best_loop, best_arc]
            .into_iter()
            .flatten()
            .map(|(_, _, state, position)| self.close(round, state, position));
        let cycles = candidates.collect::<Result<Vec<_>, _>>()?;
        let mut arcs = cycles.into_iter().min_by_key(|arcs| steps(round, arcs)).expect("a knot has an arc with steps");
        let pivot = (0..arcs.len())
            .min_by_key(|&index| (std::cmp::Reverse(round.reversed.of(arcs[index].0).len()), detour(arcs[index].0)));
        arcs.rotate_left(pivot.unwrap_or(0));
        Cycle::new(graph, arcs[0].0, arcs.into_iter().map(|pair| pair.1).collect())
    }

    fn follows(&self, round: &Round<T>, tail: u32, edge: &Edge<T>) -> Result<bool, Overflow> {
        Ok(is_tight(round, tail, edge)? && self.states.binary_search(&edge.head).is_ok())
    }

    /// The arc at `position`, then the fewest arcs back to `start`, each with its tail.
    fn close(&self, round: &Round<T>, start: u32, position: u32) -> Result<Vec<(u32, u32)>, Overflow> {
        let arcs = &round.graph.arcs;
        let second = arcs.items()[position as usize].head;
        let mut entered_by = FxHashMap::from_iter([(second, (start, position))]);
        let mut queue = VecDeque::from([second]);
        while !entered_by.contains_key(&start) {
            let tail = queue.pop_front().expect("a knot is strongly connected");
            for (position, edge) in arcs.positions(tail).zip(arcs.of(tail)) {
                if !entered_by.contains_key(&edge.head) && self.follows(round, tail, edge)? {
                    entered_by.insert(edge.head, (tail, position as u32));
                    queue.push_back(edge.head);
                }
            }
        }
        let earlier = |&(tail, _): &(u32, u32)| (tail != start).then(|| entered_by[&tail]);
        let mut cycle: Vec<_> = std::iter::successors(Some(entered_by[&start]), earlier).collect();
        cycle.reverse();
        Ok(cycle)
    }
}

fn steps<T: Word>(round: &Round<T>, arcs: &[(u32, u32)]) -> u64 {
    arcs.iter().map(|&(_, position)| u64::from(round.graph.arcs.items()[position as usize].steps)).sum()
}
