//! Potentials, or negative cycles, inside one component.
//!
//! This is Bellman–Ford with Tarjan's subtree disassembly, from a virtual source joined to every
//! state. The worst case is O(states × arcs), but only arcs of negative cost start any work, so
//! near the least rate it makes little more than one pass.

use super::agenda::Agenda;
use super::cycle::Cycle;
use super::digraph::Digraph;
use super::edge::{BATCH, CACHED, NONE};
use super::slope::{Slope, Tilt};
use crate::number::{Attempt, Overflow, Word};
use crate::work::Meter;
use crate::work::prices::operations;
use std::ops::Range;

/// A state's place in the shortest-path tree, which is threaded in preorder.
#[derive(Clone)]
struct Node {
    parent: u32,
    parent_arc: u32,
    previous: u32,
    next: u32,
    /// 0 for the virtual source and for states that have been cut out of the tree.
    depth: u32,
}

/// How a search for a cycle of negative cost ended.
pub(super) enum Probe<T> {
    Negative(Cycle<T>),
    /// There is none, and the search has potentials that prove it.
    Clear,
    OutOfBudget,
}

/// Working memory, kept from one component to the next.
#[derive(Default)]
pub(crate) struct CycleSearch<T> {
    potentials: Vec<T>,
    nodes: Vec<Node>,
    agenda: Agenda,
}

impl<T: Word> CycleSearch<T> {
    /// Potentials π for a whole graph that has no negative cycle under the tilt:
    /// cost + π(tail) − π(head) ≥ 0 on every arc inside a component.
    pub fn potentials(graph: &Digraph<T>, tilt: &impl Tilt<T>, meter: &mut Meter) -> Attempt<Vec<T>> {
        Self::potentials_given(graph, tilt, |_, _| Ok(None), meter)
    }

    /// The same, with no search in a component whose potentials under its slope are `known`.
    pub fn potentials_given(
        graph: &Digraph<T>,
        tilt: &impl Tilt<T>,
        known: impl Fn(u32, &Slope<T>) -> Result<Option<Vec<T>>, Overflow>,
        meter: &mut Meter,
    ) -> Attempt<Vec<T>> {
        let mut search = Self::default();
        let mut all = Vec::with_capacity(graph.state_count());
        for component in graph.components() {
            let members = graph.members(component);
            if let Some(slope) = tilt.of(component).filter(|_| members.len() > 1) {
                if let Some(mut known) = known(component, slope)? {
                    all.append(&mut known);
                } else {
                    let probe = search.probe(graph, members.clone(), slope, u64::MAX, meter)?;
                    assert!(matches!(probe, Probe::Clear), "no cycle is better than the least rate");
                    all.append(&mut search.potentials);
                }
            }
            all.resize(members.end as usize, T::zero());
        }
        Ok(all)
    }

    /// The potentials with which the last search showed that there is no negative cycle.
    pub(super) fn take_potentials(&mut self) -> Box<[T]> {
        std::mem::take(&mut self.potentials).into()
    }

    /// Looks for a cycle of negative cost, for up to so many operations. After the first, the search goes on
    /// for about as long again and returns the best that it met, which saves many rounds.
    pub(super) fn probe(
        &mut self,
        graph: &Digraph<T>,
        members: Range<u32>,
        slope: &Slope<T>,
        budget: u64,
        meter: &mut Meter,
    ) -> Attempt<Probe<T>> {
        let first = members.start;
        let count = members.len() as u32;
        self.reset(count);
        let mut best: Option<Cycle<T>> = None;
        let started = meter.spent();
        let mut stop_at = started.saturating_add(budget);
        let one_pass = graph.size_of(members) as u64;
        for turn in 0usize.. {
            if turn.is_multiple_of(BATCH) && count as usize > CACHED {
                self.warm(graph, first);
            }
            let Some(tail) = self.agenda.take() else { break };
            if self.nodes[tail as usize].depth == 0 {
                continue;
            }
            let positions = graph.arcs.positions(first + tail);
            meter.spend(1 + positions.len())?;
            for position in positions {
                let edge = &graph.arcs.items()[position];
                let head = edge.head.wrapping_sub(first);
                if head >= count {
                    continue;
                }
                let offer = self.potentials[tail as usize].plus(&slope.cost(edge)?)?;
                if offer >= self.potentials[head as usize] {
                    continue;
                }
                if head != tail && !self.cut_subtree(head, tail) {
                    meter.spend(operations::RELINK)?;
                    self.potentials[head as usize] = offer;
                    self.attach(head, tail, position as u32);
                    continue;
                }
                let cycle = self.closed_by(graph, first, tail, head, position as u32)?;
                if best.as_ref().map_or(Ok(true), |best| cycle.beats(best))? {
                    best = Some(cycle);
                }
                stop_at = stop_at.min(2 * meter.spent() - started + 2 * one_pass);
                if head != tail {
                    break;
                }
            }
            if meter.spent() > stop_at {
                return Ok(best.map_or(Probe::OutOfBudget, Probe::Negative));
            }
        }
        Ok(best.map_or(Probe::Clear, Probe::Negative))
    }

    fn warm(&self, graph: &Digraph<T>, first: u32) {
        let mut batch = [0; BATCH];
        let mut size = 0;
        for (slot, state) in batch.iter_mut().zip(self.agenda.upcoming()) {
            *slot = state;
            size += 1;
        }
        let tails = batch[..size].iter().copied();
        let is_set = |state: u32| self.potentials.get(state as usize).is_some_and(|potential| *potential != T::zero());
        std::hint::black_box(
            tails.clone().filter(|&tail| (self.nodes[tail as usize].depth == 0) ^ is_set(tail)).count(),
        );
        graph.arcs.warm(tails.map(|tail| first + tail), |head| is_set(head.wrapping_sub(first)));
    }

    fn reset(&mut self, count: u32) {
        self.potentials.clear();
        self.potentials.resize(count as usize, T::zero());
        self.agenda.fill(count as usize);
        self.nodes.clear();
        self.nodes.extend((0..=count).map(|state| Node {
            parent: NONE,
            parent_arc: NONE,
            previous: state.checked_sub(1).unwrap_or(count),
            next: if state == count { 0 } else { state + 1 },
            depth: u32::from(state < count),
        }));
    }

    /// Takes `root` and all its descendants out of the tree, and says whether `sought` was among them.
    #[inline]
    fn cut_subtree(&mut self, root: u32, sought: u32) -> bool {
        let Node { depth, previous, mut next, .. } = self.nodes[root as usize];
        if depth == 0 {
            return false;
        }
        self.nodes[root as usize].depth = 0;
        let mut found = false;
        while self.nodes[next as usize].depth > depth {
            found |= next == sought;
            self.nodes[next as usize].depth = 0;
            next = self.nodes[next as usize].next;
        }
        self.nodes[previous as usize].next = next;
        self.nodes[next as usize].previous = previous;
        found
    }

    #[inline]
    fn attach(&mut self, state: u32, parent: u32, parent_arc: u32) {
        let Node { next, depth, .. } = self.nodes[parent as usize];
        self.agenda.insert(state);
        self.nodes[state as usize] = Node { parent, parent_arc, previous: parent, next, depth: depth + 1 };
        self.nodes[parent as usize].next = state;
        self.nodes[next as usize].previous = state;
    }

    /// The cycle that an arc from `tail` back to its ancestor `head` closes.
    fn closed_by(
        &self,
        graph: &Digraph<T>,
        first: u32,
        tail: u32,
        head: u32,
        position: u32,
    ) -> Result<Cycle<T>, Overflow> {
        let mut positions = vec![position];
        let mut state = tail;
        while state != head {
            positions.push(self.nodes[state as usize].parent_arc);
            state = self.nodes[state as usize].parent;
        }
        positions.reverse();
        Cycle::new(graph, first + head, positions)
    }
}
