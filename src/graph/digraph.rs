//! A digraph with its strongly connected components.
//!
//! Its states are numbered so that each component is a range, and arcs never lead to an earlier one.
//! Inside a component, arcs of no steps lead forward unless such arcs form a cycle.
//! Otherwise the given order stays, since models are numbered so that neighbours lie close in memory.

use super::components::Kept;
use super::csr::Csr;
use super::edge::{Edge, Hop, NONE};
use crate::number::Word;
use crate::work::Order;
use std::collections::BTreeSet;
use std::ops::Range;

pub(crate) struct Digraph<T> {
    pub arcs: Csr<Edge<T>>,
    /// Each state's number in the automaton.
    pub ids: Vec<u32>,
    component_starts: Vec<u32>,
    component_of: Vec<u32>,
}

impl<T: Word> Digraph<T> {
    /// The digraph on these components, which must come in topological order, and where each of its
    /// states was. Linear time.
    /// `order` is what [`instant_order`] gives for more states than these, if that is known and has no cycle.
    pub(super) fn on<'a>(
        components: impl Iterator<Item = &'a [u32]>,
        arcs: &Csr<Edge<T>>,
        ids: &[u32],
        kept: Kept,
        order: Option<Vec<u32>>,
    ) -> (Self, Vec<u32>) {
        // At first this holds each state's component.
        let mut renumbered = vec![NONE; arcs.len()];
        let mut component_of = Vec::new();
        let mut component_starts = vec![0];
        for (members, component) in components.zip(0..) {
            members.iter().for_each(|&origin| renumbered[origin as usize] = component);
            component_of.resize(component_of.len() + members.len(), component);
            component_starts.push(component_of.len() as u32);
        }
        let mut origins = vec![0; component_of.len()];
        let mut free = component_starts.clone();
        let place = |origin: u32| {
            let next = &mut free[renumbered[origin as usize] as usize];
            origins[*next as usize] = origin;
            *next += 1;
        };
        let is_present = |origin: &u32| renumbered[*origin as usize] != NONE;
        let present = (0..arcs.len() as u32).filter(is_present);
        if component_starts.len() > component_of.len() || !has_instant_arcs(arcs) {
            present.for_each(place);
        } else if let Some(order) = order {
            order.into_iter().filter(is_present).for_each(place);
        } else {
            let (ordered, rest) = instant_order(arcs, present, kept);
            ordered.into_iter().chain(rest).for_each(place);
        }
        drop(free);
        for (state, &origin) in origins.iter().enumerate() {
            renumbered[origin as usize] = state as u32;
        }
        let most_arcs = origins.iter().map(|&origin| arcs.positions(origin).len()).sum();
        let mut new_arcs = Csr::with_capacity(origins.len(), most_arcs);
        for &origin in &origins {
            for (_, edge) in arcs.with_positions(origin).filter(|&(position, _)| kept.has(position)) {
                let head = renumbered[edge.head as usize];
                if head != NONE {
                    new_arcs.push(Edge { head, ..edge.clone() });
                }
            }
            new_arcs.end_list();
        }
        let ids = origins.iter().map(|&origin| ids[origin as usize]).collect();
        (Self { arcs: new_arcs, ids, component_starts, component_of }, origins)
    }

    /// The digraph of one component, whose arcs all have steps. Nothing is copied.
    pub(super) fn strongly_connected(arcs: Csr<Edge<T>>, ids: Vec<u32>) -> Self {
        Self { component_starts: vec![0, ids.len() as u32], component_of: vec![0; ids.len()], arcs, ids }
    }

    /// The components that this one leads to, itself first, in order. The time is that of the result.
    pub fn reachable(&self, component: u32) -> Vec<u32> {
        let mut waiting = BTreeSet::new();
        waiting.insert(component);
        let mut found = Vec::new();
        while let Some(next) = waiting.pop_first() {
            found.push(next);
            let members = self.members(next);
            if members.end < self.states().end {
                let heads = members.clone().flat_map(|state| self.arcs.of(state)).map(|edge| edge.head);
                waiting.extend(heads.filter(|&head| head >= members.end).map(|head| self.component_of(head)));
            }
        }
        found
    }

    /// The part on some components, which must be sorted. The time is that of the result.
    pub fn part(&self, components: &[u32]) -> Self {
        let mut starts = vec![0];
        components.iter().for_each(|&each| starts.push(starts[starts.len() - 1] + self.members(each).len() as u32));
        let mut arcs = Csr::with_capacity(0, 0);
        let mut ids = Vec::new();
        let mut component_of = Vec::new();
        for (&own, index) in components.iter().zip(0..) {
            let members = self.members(own);
            for state in members.clone() {
                for edge in self.arcs.of(state) {
                    let onward = if members.contains(&edge.head) { own } else { self.component_of(edge.head) };
                    if let Ok(place) = components.binary_search(&onward) {
                        arcs.push(Edge {
                            head: starts[place] + edge.head - self.members(onward).start,
                            ..edge.clone()
                        });
                    }
                }
                arcs.end_list();
                ids.push(self.ids[state as usize]);
                component_of.push(index);
            }
        }
        Self { arcs, ids, component_starts: starts, component_of }
    }

    /// For each of an automaton's `count` states, its number here or `NONE`.
    pub fn states_by_id(&self, count: usize) -> Vec<u32> {
        let mut states = vec![NONE; count];
        self.states().for_each(|state| states[self.ids[state as usize] as usize] = state);
        states
    }

    /// The states by rising number in the automaton.
    pub fn in_given_order(&self) -> Vec<u32> {
        let bound = self.ids.iter().max().map_or(0, |&id| id as usize + 1);
        if bound <= 8 * self.state_count() {
            return self.states_by_id(bound).into_iter().filter(|&state| state != NONE).collect();
        }
        // A small part of a large automaton must not cost a pass over all of it.
        let mut states = Vec::from_iter(self.states());
        states.order_by_key(|&state| self.ids[state as usize]);
        states
    }

    /// The state with this number in the automaton, which must be here. Linear time.
    pub fn state_with_id(&self, id: u32) -> u32 {
        self.ids.iter().position(|&own| own == id).expect("the state is in the graph") as u32
    }

    pub fn state_count(&self) -> usize {
        self.ids.len()
    }

    pub fn states(&self) -> Range<u32> {
        0..self.ids.len() as u32
    }

    /// States plus arcs: the cost of one pass.
    pub fn size(&self) -> usize {
        self.state_count() + self.arcs.item_count()
    }

    /// The same for some of the states, and the arcs that leave them.
    pub fn size_of(&self, states: Range<u32>) -> usize {
        states.len() + self.arcs.positions(states.end - 1).end - self.arcs.positions(states.start).start
    }

    /// The components that have a cycle.
    pub fn cyclic_components(&self) -> impl Iterator<Item = u32> + Clone {
        self.components().filter(|&component| self.is_cyclic(component))
    }

    pub fn is_cyclic(&self, component: u32) -> bool {
        let members = self.members(component);
        members.len() > 1 || self.arcs.of(members.start).iter().any(|edge| edge.head == members.start)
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

    pub fn hop(&self, tail: u32, edge: &Edge<T>) -> Hop {
        let tail = self.ids[tail as usize];
        let head = self.ids[edge.head as usize];
        Hop { tail, head, steps: edge.steps, weight: edge.weight.widen() }
    }
}

impl<T: Clone + Default> Csr<Edge<T>> {
    /// Every arc, turned round.
    pub fn reversed(&self) -> Self {
        let mut reversed = Csr::with_sizes(self.len(), self.items().iter().map(|edge| edge.head));
        for tail in 0..self.len() as u32 {
            for edge in self.of(tail) {
                reversed.place(edge.head, Edge { head: tail, ..edge.clone() });
            }
        }
        reversed.finish()
    }
}

pub(super) fn has_instant_arcs<T>(arcs: &Csr<Edge<T>>) -> bool {
    arcs.items().iter().any(|edge| edge.steps == 0)
}

/// The states in an order in which arcs of no steps lead forward (Kahn's algorithm), and those behind a cycle of such.
pub(super) fn instant_order<T>(
    arcs: &Csr<Edge<T>>,
    states: impl Iterator<Item = u32> + Clone,
    kept: Kept,
) -> (Vec<u32>, Vec<u32>) {
    let heads = |tail: u32| {
        arcs.with_positions(tail)
            .filter(move |&(position, edge)| edge.steps == 0 && kept.has(position))
            .map(|(_, edge)| edge.head)
    };
    // A state that was not given never has all its arcs counted off, and so never joins the order.
    let mut waiting = vec![1u32; arcs.len()];
    for state in states.clone() {
        waiting[state as usize] -= 1;
        heads(state).for_each(|head| waiting[head as usize] += 1);
    }
    let mut order: Vec<u32> = states.clone().filter(|&state| waiting[state as usize] == 0).collect();
    let mut done = 0;
    let mut next = Vec::new();
    while done < order.len() {
        let level = done..order.len();
        // Each level in the given order, so that this and every later pass reads memory forwards.
        order[level.clone()].sort_unstable();
        done = level.end;
        next.extend(level.flat_map(|place| heads(order[place])));
        for head in next.drain(..) {
            waiting[head as usize] -= 1;
            if waiting[head as usize] == 0 {
                order.push(head);
            }
        }
    }
    (order, states.filter(|&state| waiting[state as usize] > 0).collect())
}
