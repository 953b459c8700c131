//! The closed walks from one start at a time, by the sparse sweep.

use super::bounds::{Bounds, Offer};
use crate::graph::{Csr, Digraph, Edge};
use crate::number::{Attempt, Word};
use crate::search::stem::{Course, Cuts, Layers, Pass};
use crate::work::Meter;

/// A deleted state is so many steps from an exit, which is past every horizon.
const OUT_OF_REACH: u64 = 1 << 62;

pub(super) struct Local<T> {
    /// The arcs, with their reduced costs as weights.
    arcs: Csr<Edge<T>>,
    layers: Layers<T>,
    /// Only the start of the current search is an exit, so between searches no state is.
    exits: Vec<Option<T>>,
    remaining: Vec<u64>,
}

impl<T: Word> Local<T> {
    /// `costs` are the reduced costs, by position.
    pub fn new(graph: &Digraph<T>, costs: &[T]) -> Self {
        let mut arcs = Csr::with_capacity(graph.state_count(), costs.len());
        for state in graph.states() {
            for (position, edge) in graph.arcs.with_positions(state) {
                arcs.push(Edge { weight: costs[position].clone(), ..*edge });
            }
            arcs.end_list();
        }
        let states = graph.state_count();
        Self { layers: Layers::new(&arcs), arcs, exits: vec![None; states], remaining: vec![0; states] }
    }

    pub fn delete(&mut self, state: u32) {
        self.remaining[state as usize] = OUT_OF_REACH;
    }

    /// Goes from the last start to the first. Says whether each search ended within so many nanoseconds.
    pub fn search_each(
        &mut self,
        starts: &[u32],
        bounds: &Bounds,
        allowance: u64,
        meter: &mut Meter,
        offer: Offer,
    ) -> Attempt<bool> {
        for &start in starts.iter().rev() {
            if !self.search(start, bounds, allowance, meter, offer)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn search(
        &mut self,
        start: u32,
        bounds: &Bounds,
        allowance: u64,
        meter: &mut Meter,
        offer: Offer,
    ) -> Attempt<bool> {
        let most = bounds.most.as_ref().map(T::narrow).transpose()?;
        let cuts = Cuts::new(bounds.horizon, most.as_ref()).until(meter.time().saturating_add(allowance));
        self.exits[start as usize] = Some(T::zero());
        let entries = [(T::zero(), start)];
        let course = Course { arcs: &self.arcs, entries: &entries, exits: &self.exits, remaining: &self.remaining };
        let pass = self.layers.pass(&course, cuts, meter, &mut |length, cost| offer(length, cost.widen(), start))?;
        self.exits[start as usize] = None;
        Ok(!matches!(pass, Pass::OutOfTime))
    }
}
