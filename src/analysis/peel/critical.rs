//! The cycles of least rate, and which of them to build a term on.

use super::round::Round;
use crate::graph::{Components, Cycle, Edge};
use crate::number::{Overflow, Word};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// States that all share closed walks of cost 0, at least one of which has steps. A run through
/// any of them can visit any other for free, so one term bounds them all.
pub(super) struct Knot<T> {
    pub states: Vec<u32>,
    /// The least cost of an accepting run through them, which is the same for each.
    pub through: T,
}

pub(super) struct Knots<T> {
    /// Cheapest first.
    pub list: Vec<Knot<T>>,
    /// For each arc, whether it lies on a closed walk of cost 0.
    is_critical: Vec<bool>,
}

#[inline]
fn is_tight<T: Word>(round: &Round<T>, tail: u32, edge: &Edge<T>) -> Result<bool, Overflow> {
    Ok(round.slope.cost(edge)?.plus(&round.to_final[edge.head as usize].cost)? == round.to_final[tail as usize].cost)
}

impl<T: Word> Knots<T> {
    pub fn find(round: &Round<T>, components: &[u32]) -> Result<Self, Overflow> {
        let graph = round.graph;
        let states = || components.iter().flat_map(|&component| graph.members(component));
        let leaving = |state: u32| graph.arcs.with_positions(state);
        let mut tight = vec![false; graph.arcs.item_count()];
        for state in states() {
            let end = graph.members(graph.component_of(state)).end;
            for (position, edge) in leaving(state) {
                tight[position] = edge.head < end && is_tight(round, state, edge)?;
            }
        }
        let (mut list, mut is_member) = (Vec::new(), vec![false; graph.state_count()]);
        for members in Components::find(&graph.arcs, states(), |_, position| tight[position]).iter() {
            members.iter().for_each(|&state| is_member[state as usize] = true);
            let mut has_steps = false;
            for (position, edge) in members.iter().flat_map(|&state| leaving(state)) {
                tight[position] = tight[position] && is_member[edge.head as usize];
                has_steps |= tight[position] && edge.steps > 0;
            }
            members.iter().for_each(|&state| is_member[state as usize] = false);
            if has_steps {
                list.push(Knot { through: round.through(members[0])?, states: members.to_vec() });
            }
        }
        list.sort_by(|a, b| (&a.through, a.states.len(), a.states[0]).cmp(&(&b.through, b.states.len(), b.states[0])));
        Ok(Self { list, is_critical: tight })
    }

    /// A simple cycle of the knot with few steps, near short runs. It starts at the state that most
    /// arcs enter: other cycles tend to pass there too, which keeps the first half-search small.
    pub fn cycle(&self, knot: &Knot<T>, round: &Round<T>) -> Result<Cycle<T>, Overflow> {
        let graph = round.graph;
        let detour = |state: u32| round.from_initial[state as usize].steps + round.to_final[state as usize].steps;
        let stepping = || {
            knot.states.iter().flat_map(|&state| {
                self.leaving(round, state).filter(|arc| arc.1.steps > 0).map(move |arc| (state, arc.0, arc.1))
            })
        };
        let best_loop = stepping()
            .filter(|(state, _, edge)| edge.head == *state)
            .min_by_key(|(state, _, edge)| (edge.steps, detour(*state)));
        let best_arc = match best_loop {
            Some((_, _, edge)) if edge.steps == 1 => None,
            _ => stepping().min_by_key(|(state, _, edge)| (detour(*state), edge.steps)),
        };
        let cycles =
            [best_loop, best_arc].into_iter().flatten().map(|(state, position, _)| self.close(round, state, position));
        let mut arcs = cycles.min_by_key(|arcs| steps(round, arcs)).expect("a knot has an arc with steps");
        let pivot = (0..arcs.len())
            .min_by_key(|&index| (std::cmp::Reverse(round.reversed.of(arcs[index].0).len()), detour(arcs[index].0)));
        arcs.rotate_left(pivot.unwrap_or(0));
        Cycle::new(graph, arcs[0].0, arcs.into_iter().map(|pair| pair.1).collect())
    }

    fn leaving<'a>(
        &'a self,
        round: &Round<'a, T>,
        state: u32,
    ) -> impl Iterator<Item = (u32, &'a Edge<T>)> + use<'a, T> {
        let arcs = round.graph.arcs.with_positions(state);
        arcs.filter(|arc| self.is_critical[arc.0]).map(|(position, edge)| (position as u32, edge))
    }

    /// The arc at `position`, then the fewest arcs back to `start`, each with its tail.
    fn close(&self, round: &Round<T>, start: u32, position: u32) -> Vec<(u32, u32)> {
        let arcs = &round.graph.arcs;
        let second = arcs.items()[position as usize].head;
        let mut entered_by = FxHashMap::from_iter([(second, (start, position))]);
        let mut queue = VecDeque::from([second]);
        while !entered_by.contains_key(&start) {
            let tail = queue.pop_front().expect("a knot is strongly connected");
            for (position, edge) in self.leaving(round, tail) {
                entered_by.entry(edge.head).or_insert_with(|| {
                    queue.push_back(edge.head);
                    (tail, position)
                });
            }
        }
        let earlier = |&(tail, _): &(u32, u32)| (tail != start).then(|| entered_by[&tail]);
        let mut cycle: Vec<_> = std::iter::successors(Some(entered_by[&start]), earlier).collect();
        cycle.reverse();
        cycle
    }
}

fn steps<T: Word>(round: &Round<T>, arcs: &[(u32, u32)]) -> u64 {
    arcs.iter().map(|&(_, position)| u64::from(round.graph.arcs.items()[position as usize].steps)).sum()
}
