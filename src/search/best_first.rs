//! The loop that all peeling shares: take the part of the best rate, deal with some of its runs, delete what
//! is done, and rate the rest again.
//!
//! Deleting never improves a rate, so the parts come by rising rate. A term found for one part therefore
//! stays below the runs of all later ones, once it has passed them.

use super::rated::RatedGraph;
use crate::graph::{Digraph, Kept, Network, Trimmed};
use crate::number::{Attempt, Word};
use crate::work::Meter;
use dashu_ratio::RBig;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Something with cycles that is yet to be dealt with.
pub(super) trait Part {
    /// The least rate of its cycles.
    fn rate(&self) -> &RBig;
}

/// What a round leaves to do.
pub(super) enum Next<P> {
    /// These, beside the parts that are waiting.
    Parts(Vec<P>),
    Stop,
}

/// Plays a round on each part, by rate and then by age, until none is left or a round says to stop.
pub(super) fn best_first<P: Part>(first: Next<P>, round: &mut dyn FnMut(P) -> Attempt<Next<P>>) -> Attempt<()> {
    // The heap holds ages, which are places in `by_age`, so that it is compiled once for all kinds of part.
    let mut waiting = BinaryHeap::new();
    let mut by_age = Vec::new();
    let mut next = first;
    let mut last_rate = None;
    while let Next::Parts(parts) = next {
        for part in parts {
            waiting.push(Reverse((part.rate().clone(), by_age.len())));
            by_age.push(Some(Box::new(part)));
        }
        let Some(Reverse((rate, age))) = waiting.pop() else { break };
        debug_assert!(last_rate.as_ref().is_none_or(|last| *last <= rate), "deleting never improves a rate");
        last_rate = Some(rate);
        next = round(*by_age[age].take().expect("each part waits once"))?;
    }
    Ok(())
}

/// The states and arcs that may still be on a run that matters. Arcs go by their position.
pub(super) struct Survivors {
    pub states: Vec<bool>,
    pub arcs: Vec<bool>,
}

impl Survivors {
    pub fn all<T: Word>(graph: &Digraph<T>) -> Self {
        Self { states: vec![true; graph.state_count()], arcs: vec![true; graph.arcs.item_count()] }
    }

    /// The trim graph that they form, and where each of its states was.
    pub fn trim<T: Word>(&self, network: &Network<T>) -> (Trimmed<T>, Vec<u32>) {
        let is_alive = |state: u32| self.states[state as usize];
        let is_kept = |position: usize| self.arcs[position] && is_alive(network.arcs.items()[position].head);
        network.trim(&is_alive, Kept::Where(&is_kept))
    }

    /// The same with every component rated.
    pub fn rate<T: Word>(&self, network: &Network<T>, meter: &mut Meter) -> Attempt<RatedGraph<T>> {
        let (trimmed, _) = self.trim(network);
        RatedGraph::rate_part(trimmed, &|_, _| true, meter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Named(RBig, char);

    impl Part for Named {
        fn rate(&self) -> &RBig {
            &self.0
        }
    }

    #[test]
    fn parts_come_by_rate_and_then_by_age_until_a_stop() {
        let part = |rate: i32, name: char| Named(rate.into(), name);
        let mut order = String::new();
        let mut round = |Named(_, name)| {
            order.push(name);
            Ok(match name {
                'a' => Next::Parts(vec![part(3, 'd'), part(2, 'b')]),
                'd' => Next::Stop,
                _ => Next::Parts(Vec::new()),
            })
        };
        best_first(Next::Parts(vec![part(3, 'c'), part(4, 'e'), part(1, 'a')]), &mut round).unwrap();
        assert_eq!(order, "abcd");
    }
}
