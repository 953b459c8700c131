//! From the pairs that a sweep visited back to the arcs of a best run.

use super::reweighted::Reweighted;
use super::sparse::{Cuts, Layers, Visit};
use crate::form::Value;
use crate::graph::{Csr, Hop, NONE};
use crate::number::{Attempt, Word};
use crate::search::route::Route;
use crate::work::prices::nanoseconds;
use crate::work::{Meter, Order};
use rustc_hash::FxHashMap;

/// How a best run goes on from a visit: by which arc, and to which visit.
#[derive(Clone, Copy)]
struct Onward {
    position: u32,
    visit: u32,
}

impl<T: Word> Reweighted<'_, T> {
    /// The best run of this length if it beats `known`.
    pub fn run(&self, length: u64, known: Value, meter: &mut Meter) -> Attempt<Option<Route>> {
        if let Some(fronts) = self.fronts(length, nanoseconds::FRONTS_FOR_F, meter)? {
            let is_better = |route: &Route| known.as_ref().is_none_or(|known| route.value < *known);
            return Ok(fronts.route(length, meter)?.filter(is_better));
        }
        let mut values = [known.clone()];
        self.improve_by_sweeping(&[length], &mut values, meter)?;
        let [Some(value)] = values else { return Ok(None) };
        if known.as_ref() == Some(&value) {
            return Ok(None);
        }
        let surplus = T::narrow(&self.surplus(&value, length))?;
        let mut visits = Vec::new();
        let mut keep = |visit, meter: &mut Meter| {
            visits.push(visit);
            Ok(meter.limits().allow_table("the search at short lengths", visits.len() as u64)?)
        };
        Layers::new(&self.arcs).visit(&self.course(), Cuts::new(length, Some(&surplus)), meter, &mut keep)?;
        let (start, hops) = self.retrace(visits, length, &surplus)?;
        Ok(Some(Route::path(value, self.graph.ids[start as usize], hops)))
    }

    /// Follows arcs that account for the surplus exactly, from the end of a best run to its start.
    fn retrace(&self, mut visits: Vec<Visit<T>>, length: u64, surplus: &T) -> Attempt<(u32, Vec<Hop>)> {
        visits.order_by_key(|visit| (visit.length, visit.state));
        let find = |length: u64, state: u32| {
            visits.binary_search_by_key(&(length, state), |visit| (visit.length, visit.state)).ok()
        };
        let entry_surplus: FxHashMap<u32, &T> = self.entries.iter().map(|(surplus, state)| (*state, surplus)).collect();
        let entering = self.graph.states().flat_map(|tail| {
            self.arcs.positions(tail).map(move |position| (self.arcs.items()[position].head, (tail, position as u32)))
        });
        let entering = Csr::grouped(self.graph.state_count(), entering);
        let mut last = None;
        for (index, visit) in visits.iter().enumerate().rev().take_while(|(_, visit)| visit.length == length) {
            let total = self.exits[visit.state as usize].as_ref().map(|exit| exit.plus(&visit.surplus)).transpose()?;
            last = (total.as_ref() == Some(surplus)).then_some(index).or(last);
        }
        let last = last.expect("the best run ends somewhere");
        // Going back along any arc that fits could circle for ever on a cycle of no steps, so each visit is marked.
        let mut onward = vec![Onward { position: NONE, visit: NONE }; visits.len()];
        let mut pending = vec![last];
        let first = loop {
            let index = pending.pop().expect("every visit descends from an initial state");
            let visit = &visits[index];
            if visit.length == 0 && entry_surplus.get(&visit.state) == Some(&&visit.surplus) {
                break index;
            }
            for &(tail, position) in entering.of(visit.state) {
                let edge = &self.arcs.items()[position as usize];
                let earlier = visit.length.checked_sub(edge.steps.into()).and_then(|length| find(length, tail));
                let Some(earlier) = earlier.filter(|&earlier| earlier != last && onward[earlier].position == NONE)
                else {
                    continue;
                };
                if visits[earlier].surplus.plus(&edge.weight)? == visit.surplus {
                    onward[earlier] = Onward { position, visit: index as u32 };
                    pending.push(earlier);
                }
            }
        };
        let taken = std::iter::successors(Some(first), |&index| Some(onward[index].visit as usize))
            .take_while(|&index| index != last);
        let mut hops = Vec::with_capacity(taken.clone().count());
        hops.extend(taken.map(|index| {
            self.graph.hop(visits[index].state, &self.graph.arcs.items()[onward[index].position as usize])
        }));
        Ok((visits[first].state, hops))
    }
}
