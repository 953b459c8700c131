//! A quick test for the commonest shape of a large graph: one strongly connected component.
//!
//! Tarjan's search waits for memory twice at every state. Here the states that a pivot reaches, and those that
//! reach it, are marked in sweeps that read the arcs in order, on two threads. A random graph needs few.

use super::components::Components;
use super::csr::Csr;
use super::edge::Edge;
use crate::work::{Limits, both};

/// Backwards, a marking also gives up after reading as many states as this many whole sweeps do.
const MOST_PASSES: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Sweeps<'a> {
    /// All the states.
    pub order: &'a [u32],
    /// A marking gives up after this many sweeps.
    pub most: usize,
    pub has_both_cores: bool,
}

impl Components {
    /// What [`Components::find`] gives if that is one component, unless the sweeps cannot tell soon.
    pub(super) fn single<T: Sync>(arcs: &Csr<Edge<T>>, roots: &[u32], sweeps: Sweeps, limits: &Limits) -> Option<Self> {
        let pivot = *roots.first()?;
        let forwards = || reached_from(arcs, pivot, sweeps);
        let backwards = || reaching(arcs, pivot, sweeps);
        let (reached, reaching) = if sweeps.has_both_cores {
            both(true, limits, forwards, backwards)
        } else {
            // The forward marking goes first, since it finds out sooner when the sweeps will not succeed.
            (Some(forwards()?), backwards())
        };
        let reached = reached?;
        let reaching = reaching?;
        let has_every_root = roots.iter().all(|&root| reached[root as usize]);
        let all_lead_back = reached.iter().zip(&reaching).all(|(&is_reached, &leads_back)| leads_back || !is_reached);
        if !has_every_root || !all_lead_back {
            return None;
        }
        let mut found = Csr::with_capacity(1, arcs.len());
        (0..arcs.len() as u32).filter(|&state| reached[state as usize]).for_each(|state| found.push(state));
        found.end_list();
        Some(Self(found))
    }
}

fn reached_from<T>(arcs: &Csr<Edge<T>>, pivot: u32, sweeps: Sweeps) -> Option<Vec<bool>> {
    let mut reached = vec![false; arcs.len()];
    reached[pivot as usize] = true;
    let mut unread = sweeps.order.to_vec();
    for _ in 0..sweeps.most {
        let before = unread.len();
        unread.retain(|&state| {
            let is_reached = reached[state as usize];
            if is_reached {
                arcs.of(state).iter().for_each(|edge| reached[edge.head as usize] = true);
            }
            !is_reached
        });
        if unread.len() == before || unread.is_empty() {
            return Some(reached);
        }
    }
    None
}

fn reaching<T>(arcs: &Csr<Edge<T>>, pivot: u32, sweeps: Sweeps) -> Option<Vec<bool>> {
    let mut reaching = vec![false; arcs.len()];
    reaching[pivot as usize] = true;
    // From the last state to the first, since most models number their states along the arcs.
    let mut unmarked = Vec::from_iter(sweeps.order.iter().copied().rev().filter(|&state| state != pivot));
    let mut allowance = MOST_PASSES * arcs.len();
    for _ in 0..sweeps.most {
        let before = unmarked.len();
        allowance = allowance.checked_sub(before)?;
        unmarked.retain(|&state| {
            let leads_back = arcs.of(state).iter().fold(false, |any, edge| any | reaching[edge.head as usize]);
            reaching[state as usize] = leads_back;
            !leads_back
        });
        if unmarked.len() == before || unmarked.is_empty() {
            return Some(reaching);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_tarjan() {
        let mut rng = fastrand::Rng::with_seed(4);
        let mut singles = 0;
        for _ in 0..1000 {
            let count = rng.u32(1..9);
            let mut arcs = Csr::with_capacity(0, 0);
            for _ in 0..count {
                (0..rng.usize(..5)).for_each(|_| arcs.push(Edge { head: rng.u32(..count), steps: 1, weight: 0 }));
                arcs.end_list();
            }
            let roots = [rng.u32(..count), rng.u32(..count)];
            let all = Components::find(&arcs, &mut roots.into_iter(), crate::graph::Kept::All);
            let expected = (all.0.len() == 1).then(|| std::collections::BTreeSet::from_iter(all.0.items()));
            let single = Components::single(
                &arcs,
                &roots,
                Sweeps { order: &Vec::from_iter(0..count), most: 10, has_both_cores: rng.bool() },
                &Limits::default(),
            );
            assert_eq!(single.as_ref().map(|single| single.0.items().iter().collect()), expected);
            singles += usize::from(single.is_some());
        }
        assert!((200..800).contains(&singles));
    }
}
