//! Cutting a digraph down to the states that lie on accepting runs. Linear time.

use super::components::{Components, Kept};
use super::connected::Sweeps;
use super::csr::Csr;
use super::digraph::{Digraph, has_instant_arcs, instant_order};
use super::edge::{Direction, Edge};
use crate::number::Word;
use crate::work::{Limits, both};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// With more states than this, a second thread repays its start.
const LARGE: usize = 20_000;
/// The test for a single component gives up after so many sweeps, or after fewer if Tarjan's search has begun.
const MOST_SWEEPS: usize = 40;
const SWEEPS_IN_ORDER: usize = 3;

/// A borrowed digraph with initial and final weights, in any order and not yet trim.
pub(crate) struct Network<'a, T> {
    pub arcs: &'a Csr<Edge<T>>,
    pub initial: &'a [Option<T>],
    pub finals: &'a [Option<T>],
    pub ids: &'a [u32],
}

impl<T: Word> Network<'_, T> {
    /// The trim part of what the filters leave, and where each of its states was.
    /// No arc into a dropped state may be kept.
    pub fn trim(&self, keep_state: &dyn Fn(u32) -> bool, kept: Kept) -> (Trimmed<T>, Vec<u32>) {
        self.cut(&self.components(keep_state, kept), kept, None)
    }

    /// The components of all of it. With `has_order`, also the order in which arcs of no steps lead forward, if there is one.
    fn whole_components(&self, has_order: bool, limits: &Limits) -> (Components, Option<Vec<u32>>) {
        let states = 0..self.arcs.len() as u32;
        let is_large = states.len() > LARGE;
        let by_sweeps = |sweeps: Sweeps| {
            let roots = Vec::from_iter(states.clone().filter(|&state| self.initial[state as usize].is_some()));
            Components::single(self.arcs, &roots, sweeps, limits)
        };
        if !has_order {
            // Where arcs stay close, Tarjan's search finds what it needs in the cache.
            let suits_sweeps = is_large && !self.arcs.has_near_heads();
            let single = suits_sweeps
                .then(|| by_sweeps(Sweeps { order: self.ids, most: MOST_SWEEPS, has_both_cores: true }))
                .flatten();
            return (single.unwrap_or_else(|| self.components(&|_| true, Kept::All)), None);
        }
        // One sweep in that order follows every chain of arcs of no steps, so a few may show a single component.
        // Tarjan's search runs meanwhile. If the sweeps succeed, it is shown no more arcs, and so ends at once.
        let is_single = AtomicBool::new(false);
        let by_order = || {
            let (order, behind_a_cycle) = instant_order(self.arcs, states.clone(), Kept::All);
            let order = behind_a_cycle.is_empty().then_some(order);
            let single = order
                .as_ref()
                .filter(|_| is_large)
                .and_then(|order| by_sweeps(Sweeps { order, most: SWEEPS_IN_ORDER, has_both_cores: false }));
            is_single.store(single.is_some(), Relaxed);
            (single, order)
        };
        let is_wanted = || !is_single.load(Relaxed);
        let by_tarjan = || self.components(&|_| is_wanted(), Kept::Where(&|_| is_wanted()));
        let (all, (single, order)) = both(is_large, limits, by_tarjan, by_order);
        (single.unwrap_or(all), order)
    }

    fn components(&self, keep_state: &dyn Fn(u32) -> bool, kept: Kept) -> Components {
        let is_root = |&state: &u32| self.initial[state as usize].is_some() && keep_state(state);
        Components::find(self.arcs, &mut (0..self.arcs.len() as u32).filter(is_root), kept)
    }

    fn cut(&self, components: &Components, kept: Kept, order: Option<Vec<u32>>) -> (Trimmed<T>, Vec<u32>) {
        let kept_arcs = |tail: u32| {
            self.arcs
                .positions(tail)
                .filter(move |&position| kept.has(position))
                .map(|position| &self.arcs.items()[position])
        };

        let mut useful = vec![false; self.arcs.len()];
        for members in components.iter() {
            let leads_on = |&state: &u32| {
                self.finals[state as usize].is_some() || kept_arcs(state).any(|edge| useful[edge.head as usize])
            };
            if members.iter().any(leads_on) {
                members.iter().for_each(|&state| useful[state as usize] = true);
            }
        }

        let useful_components = components.iter().rev().filter(|members| useful[members[0] as usize]);
        let (digraph, origins) = Digraph::on(useful_components, self.arcs, self.ids, kept, order);
        let gather = |weights: &[Option<T>]| origins.iter().map(|&origin| weights[origin as usize].clone()).collect();
        (Trimmed { digraph, initial: gather(self.initial), finals: gather(self.finals) }, origins)
    }
}

/// A digraph in which every state lies on a run from an initial state to a final one.
pub(crate) struct Trimmed<T> {
    digraph: Digraph<T>,
    pub initial: Vec<Option<T>>,
    pub finals: Vec<Option<T>>,
}

impl<T> std::ops::Deref for Trimmed<T> {
    type Target = Digraph<T>;

    fn deref(&self) -> &Digraph<T> {
        &self.digraph
    }
}

impl<T: Word> Trimmed<T> {
    /// The trim part of a whole automaton, on two threads.
    pub fn new(arcs: Csr<Edge<T>>, initial: Vec<Option<T>>, finals: Vec<Option<T>>, limits: &Limits) -> Self {
        let states = 0..arcs.len() as u32;
        let ids = Vec::from_iter(states.clone());
        let network = Network { arcs: &arcs, initial: &initial, finals: &finals, ids: &ids };
        let has_order = has_instant_arcs(&arcs);
        let (components, order) = network.whole_components(has_order, limits);

        let is_one_component = components.0.len() == 1 && components.0.item_count() == states.len();
        if is_one_component && !has_order && finals.iter().any(Option::is_some) {
            return Self { digraph: Digraph::strongly_connected(arcs, ids), initial, finals };
        }
        let (trimmed, _) = network.cut(&components, Kept::All, order);
        trimmed
    }

    pub fn network(&self) -> Network<'_, T> {
        Network { arcs: &self.arcs, initial: &self.initial, finals: &self.finals, ids: &self.ids }
    }

    /// One component by itself, with one of its states as the only initial and final one.
    pub fn around(graph: &Digraph<T>, state: u32) -> Self {
        let component = graph.component_of(state);
        let ends: Vec<Option<T>> = graph.members(component).map(|each| (each == state).then(T::zero)).collect();
        Self { digraph: graph.part(&[component]), initial: ends.clone(), finals: ends }
    }

    /// The runs from one state alone. The time is that of what it reaches.
    pub fn starting_at(&self, start: u32) -> Self {
        let components = self.reachable(self.component_of(start));
        let part = self.part(&components);
        let states = || components.iter().flat_map(|&each| self.members(each));
        let initial: Vec<Option<T>> = states().map(|state| (state == start).then(T::zero)).collect();
        // All of it leads to a final state, since the whole does.
        Self { digraph: part, initial, finals: states().map(|state| self.finals[state as usize].clone()).collect() }
    }

    /// The trim part of the living states, and where each of its states was.
    pub fn restricted(&self, alive: &[bool]) -> (Self, Vec<u32>) {
        let leads_to_the_living = |arc: usize| alive[self.arcs.items()[arc].head as usize];
        self.network().trim(&|state| alive[state as usize], Kept::Where(&leads_to_the_living))
    }

    /// The weights with which a search in this direction may begin.
    pub fn sources(&self, direction: Direction) -> &[Option<T>] {
        match direction {
            Direction::Forward => &self.initial,
            Direction::Backward => &self.finals,
        }
    }

    /// The length of the longest accepting run, in a graph where no cycle has steps.
    pub fn longest_run(&self) -> Option<u64> {
        let mut arrivals = vec![0u64; self.components().len()];
        let mut longest = None;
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
}
