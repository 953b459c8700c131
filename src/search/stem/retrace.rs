//! From the pairs that a sweep visited back to the arcs of a best run.

use super::reweighted::Reweighted;
use super::sparse::{Cuts, SparseSweep, Visit};
use crate::form::Value;
use crate::graph::{Csr, Hop};
use crate::limits::Meter;
use crate::number::{Attempt, Word};
use crate::search::route::Route;
use rustc_hash::FxHashMap;

impl<T: Word> Reweighted<'_, T> {
    /// The best run of this length if it beats `known`.
    pub fn run(&self, length: u64, known: Value, meter: &mut Meter) -> Attempt<Option<Route>> {
        let mut values = [known.clone()];
        self.improve(&[length], &mut values, meter)?;
        let [Some(value)] = values else { return Ok(None) };
        if known.as_ref() == Some(&value) {
            return Ok(None);
        }
        let (slack, mut visits) = (T::narrow(&self.slack(&value, length))?, Vec::new());
        SparseSweep::new(self).run(Cuts::new(length, Some(&slack)), Some(&mut visits), meter, |_, _| {})?;
        let (start, hops) = self.retrace(&visits, length, &slack)?;
        Ok(Some(Route::path(value, self.graph.ids[start as usize], hops)))
    }

    /// Follows arcs that account for the slack exactly, from the end of a best run to its start.
    fn retrace(&self, visits: &[Visit<T>], length: u64, slack: &T) -> Attempt<(u32, Vec<Hop>)> {
        let slack_at: FxHashMap<(u64, u32), &T> =
            visits.iter().map(|visit| ((visit.length, visit.state), &visit.slack)).collect();
        let entry_slack: FxHashMap<u32, &T> = self.entries.iter().map(|(slack, state)| (*state, slack)).collect();
        let entering = self.graph.states().flat_map(|tail| {
            self.arcs.positions(tail).map(move |position| (self.arcs.items()[position].head, (tail, position)))
        });
        let entering = Csr::grouped(self.graph.state_count(), entering);
        // Each pair found maps to the arc by which the run goes on. Zero-step cycles make this a search.
        let mut onward: FxHashMap<(u64, u32), Option<usize>> = FxHashMap::default();
        let mut pending = Vec::new();
        for visit in visits.iter().filter(|visit| visit.length == length) {
            if self.exits[visit.state as usize].as_ref().map(|exit| exit.plus(&visit.slack)).transpose()?.as_ref()
                == Some(slack)
            {
                onward.insert((length, visit.state), None);
                pending.push((length, visit.state));
                break;
            }
        }
        let start = loop {
            let pair = pending.pop().expect("every visit descends from an initial state");
            if pair.0 == 0 && entry_slack.get(&pair.1) == slack_at.get(&pair) {
                break pair;
            }
            for &(tail, position) in entering.of(pair.1) {
                let edge = &self.arcs.items()[position];
                let Some(earlier) = pair.0.checked_sub(u64::from(edge.steps)).map(|length| (length, tail)) else {
                    continue;
                };
                let Some(before) = slack_at.get(&earlier).filter(|_| !onward.contains_key(&earlier)) else { continue };
                if before.plus(&edge.weight)? == *slack_at[&pair] {
                    onward.insert(earlier, Some(position));
                    pending.push(earlier);
                }
            }
        };
        let (mut hops, mut pair) = (Vec::new(), start);
        while let Some(position) = onward[&pair] {
            let edge = &self.graph.arcs.items()[position];
            hops.push(self.graph.hop(pair.1, edge));
            pair = (pair.0 + u64::from(edge.steps), edge.head);
        }
        Ok((start.1, hops))
    }
}
