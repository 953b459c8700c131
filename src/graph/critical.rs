//! Critical components: the states and arcs on closed walks of reduced cost 0. Linear time.

use super::components::{Components, Kept};
use super::csr::Csr;
use super::digraph::Digraph;
use super::edge::Edge;
use crate::number::{Overflow, Word};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::num::NonZeroU64;

pub(crate) struct Critical {
    /// Those in which some closed walk has steps.
    pub components: Csr<u32>,
    /// For each arc, whether it lies on a closed walk of reduced cost 0.
    pub arcs: Vec<bool>,
}

/// An arc's tail and its position among all arcs.
pub(crate) type Step = (u32, u32);

impl Critical {
    /// Looks inside these components. `is_tight` says whether an arc from a tail has reduced cost 0.
    pub fn find<T: Word>(
        graph: &Digraph<T>,
        within: impl Iterator<Item = u32> + Clone,
        is_tight: impl Fn(u32, &Edge<T>) -> Result<bool, Overflow>,
    ) -> Result<Self, Overflow> {
        let states = || within.clone().flat_map(|component| graph.members(component));
        let mut arcs = vec![false; graph.arcs.item_count()];
        let mut entering = vec![0u32; graph.state_count()];
        for state in states() {
            let end = graph.members(graph.component_of(state)).end;
            for (position, edge) in graph.arcs.with_positions(state) {
                arcs[position] = edge.head < end && is_tight(state, edge)?;
                if arcs[position] {
                    entering[edge.head as usize] += 1;
                }
            }
        }
        // Tight arcs are mostly trees. Their leaves go without the waits for memory of a depth-first search.
        let mut leaves: VecDeque<u32> = states().filter(|&state| entering[state as usize] == 0).collect();
        while let Some(leaf) = leaves.pop_front() {
            for (position, edge) in graph.arcs.with_positions(leaf) {
                if std::mem::take(&mut arcs[position]) {
                    entering[edge.head as usize] -= 1;
                    leaves.extend((entering[edge.head as usize] == 0).then_some(edge.head));
                }
            }
        }
        let mut rest = states().filter(|&state| entering[state as usize] > 0);
        let mut components = Csr::with_capacity(0, 0);
        let mut is_member = vec![false; graph.state_count()];
        for members in Components::find(&graph.arcs, &mut rest, Kept::Where(&|position| arcs[position])).iter() {
            members.iter().for_each(|&state| is_member[state as usize] = true);
            let mut has_steps = false;
            for (position, edge) in members.iter().flat_map(|&state| graph.arcs.with_positions(state)) {
                arcs[position] = arcs[position] && is_member[edge.head as usize];
                has_steps |= arcs[position] && edge.steps > 0;
            }
            members.iter().for_each(|&state| is_member[state as usize] = false);
            if has_steps {
                members.iter().for_each(|&state| components.push(state));
                components.end_list();
            }
        }
        Ok(Self { components, arcs })
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        self.components.lists()
    }

    /// The critical arcs that leave a state, each with its position.
    pub fn leaving<'a, T>(&'a self, graph: &'a Digraph<T>, state: u32) -> impl Iterator<Item = (u32, &'a Edge<T>)> {
        graph
            .arcs
            .with_positions(state)
            .filter(|&(position, _)| self.arcs[position])
            .map(|(position, edge)| (position as u32, edge))
    }

    /// The gcd of the steps of the closed walks in a critical component. `phases` has a slot for
    /// every state, and those of this component must be empty.
    pub fn cyclicity<T>(&self, graph: &Digraph<T>, states: &[u32], phases: &mut [Option<NonZeroU64>]) -> u64 {
        let mut cyclicity = 0;
        let mut pending = vec![(states[0], NonZeroU64::MIN)];
        phases[states[0] as usize] = Some(NonZeroU64::MIN);
        while let Some((state, phase)) = pending.pop().filter(|_| cyclicity != 1) {
            for (_, edge) in self.leaving(graph, state) {
                let arrival = phase.saturating_add(edge.steps.into());
                let known = phases[edge.head as usize].get_or_insert_with(|| {
                    pending.push((edge.head, arrival));
                    arrival
                });
                cyclicity = num_integer::gcd(cyclicity, known.get().abs_diff(arrival.get()));
            }
        }
        cyclicity
    }

    /// The critical arc, then the fewest critical arcs back to its tail.
    pub fn cycle_through<T>(&self, graph: &Digraph<T>, (start, position): Step) -> Vec<Step> {
        let second = graph.arcs.items()[position as usize].head;
        let mut entered_by = FxHashMap::from_iter([(second, (start, position))]);
        let mut queue = VecDeque::from([second]);
        while !entered_by.contains_key(&start) {
            let tail = queue.pop_front().expect("a critical component is strongly connected");
            for (position, edge) in self.leaving(graph, tail) {
                entered_by.entry(edge.head).or_insert_with(|| {
                    queue.push_back(edge.head);
                    (tail, position)
                });
            }
        }
        let earlier = |&(tail, _): &Step| (tail != start).then(|| entered_by[&tail]);
        let mut cycle: Vec<_> = std::iter::successors(Some(entered_by[&start]), earlier).collect();
        cycle.reverse();
        cycle
    }
}
