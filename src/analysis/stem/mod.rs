//! Values at short lengths, by dynamic programming over pairs (length, state).
//!
//! The plain programme costs length × arcs. Two cuts make it far cheaper. A pair is dropped if it
//! cannot reach a final state by the last length that is still unknown. And it is dropped if its
//! slack, the cost above the best run of any length in the tilted graph, passes a threshold: values
//! found under the threshold are exact, and the threshold doubles for the lengths that remain.
//! Lengths with large slack tend to be short ones, so one cut takes over as the other weakens.

mod calendar;
mod sweep;

use super::engine::Base;
use crate::graph::{CycleSearch, Direction, Edge, Graph, Hop, Lengths, Lists, Progression, Slope, distances};
use crate::limits::{Limits, Meter, both};
use crate::number::{Attempt, Word};
use dashu_int::IBig;
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use sweep::{Sweep, Visit};

/// The programme may take this many operations per entry of a table: some seconds in all.
const EFFORT: u64 = 400;

/// The graph with each weight replaced by its slack, which is never negative.
pub(super) struct Stepper<'a, T> {
    graph: &'a Graph<T>,
    arcs: Lists<Edge<T>>,
    /// Initial states by rising slack.
    entries: Vec<(T, u32)>,
    exits: Vec<Option<T>>,
    /// The fewest steps from an initial state, and to a final one.
    earliest: Vec<u64>,
    remaining: Vec<u64>,
    /// Holds the length of every run; `None` if there is no run.
    lengths: Option<Progression>,
    rate: RBig,
    least_cost: T,
}

impl<'a, T: Word> Stepper<'a, T> {
    pub fn new(base: &'a Base<T>, limits: &Limits) -> Attempt<Self> {
        limits.stage("finding the first values");
        let (graph, rate) = (&base.graph, base.least_rate().cloned().unwrap_or_default());
        let slope = Slope::new(&rate)?;
        let (reversed, potentials) =
            both(graph.is_large(), || graph.reversed(), || CycleSearch::potentials(graph, &slope, &mut limits.meter()));
        let fewest_steps = || {
            (graph.fewest_steps(&graph.arcs, Direction::Forward), graph.fewest_steps(&reversed, Direction::Backward))
        };
        let to_final = || distances(graph, &reversed, Direction::Backward, &slope, &potentials?, &mut limits.meter());
        let ((earliest, remaining), to_final) = both(graph.is_large(), fewest_steps, to_final);
        let to_final: Vec<T> = to_final?.into_iter().map(|distance| distance.cost).collect();
        drop(reversed);

        let mut arcs = Lists::with_capacity(graph.state_count(), graph.arcs.item_count());
        let (mut entries, mut exits) = (Vec::new(), Vec::with_capacity(graph.state_count()));
        for (state, best) in graph.states().zip(&to_final) {
            for edge in graph.arcs.of(state) {
                arcs.push(Edge {
                    weight: slope.cost(edge)?.plus(&to_final[edge.head as usize])?.minus(best)?,
                    ..*edge
                });
            }
            arcs.end_list();
            if let Some(weight) = &graph.initial[state as usize] {
                entries.push((slope.scaled(weight)?.plus(best)?, state));
            }
            exits.push(
                graph.finals[state as usize].as_ref().map(|weight| slope.scaled(weight)?.minus(best)).transpose()?,
            );
        }
        entries.sort_unstable();
        let least_cost = entries.first().map(|entry| entry.0.clone()).unwrap_or_default();
        for entry in &mut entries {
            entry.0 = entry.0.minus(&least_cost)?;
        }
        Ok(Self {
            graph,
            arcs,
            entries,
            exits,
            earliest,
            remaining,
            lengths: Lengths::new(graph).overall_bound(),
            rate,
            least_cost,
        })
    }

    /// f at each of these lengths, which must be sorted and distinct.
    pub fn values(&self, lengths: &[u64], limits: &Limits) -> Attempt<Vec<Option<IBig>>> {
        let slacks = self.slacks(lengths, &mut limits.budget("finding the values at short lengths", EFFORT))?;
        Ok(slacks
            .iter()
            .zip(lengths)
            .map(|(slack, &length)| slack.as_ref().map(|slack| self.value(slack, length)))
            .collect())
    }

    /// A best run of this length, as its value, its first state's label and its arcs.
    pub fn run(&self, length: u64, limits: &Limits) -> Attempt<Option<(IBig, u32, Vec<Hop>)>> {
        let meter = &mut limits.budget("finding the run", EFFORT);
        let Some(slack) = self.slacks(&[length], meter)?.remove(0) else { return Ok(None) };
        let mut visits: Vec<Visit<T>> = Vec::new();
        Sweep::new(self).run(length, Some(&slack), Some(&mut visits), meter, |_, _| {})?;
        let (start, hops) = self.retrace(&visits, length, &slack)?;
        Ok(Some((self.value(&slack, length), self.graph.labels[start as usize], hops)))
    }

    fn value(&self, slack: &T, length: u64) -> IBig {
        (self.rate.numerator() * length + self.least_cost.widen() + slack.widen()) / self.rate.denominator()
    }

    fn slacks(&self, lengths: &[u64], meter: &mut Meter) -> Attempt<Vec<Option<T>>> {
        let mut slacks = vec![None; lengths.len()];
        let Some(possible) = self.lengths else { return Ok(slacks) };
        let (mut sweep, mut threshold) = (Sweep::new(self), T::zero());
        let mut open = lengths.len();
        loop {
            while open > 0 && (slacks[open - 1].is_some() || !possible.contains(lengths[open - 1])) {
                open -= 1;
            }
            let Some(&horizon) = lengths[..open].last() else { return Ok(slacks) };
            // Lengths with no run never get settled under a threshold. Once the sweeps have cost
            // a fair part of one without it, it goes.
            let unlimited = self.full_cost(horizon, possible.stride) <= 4 * u128::from(meter.spent());
            meter.spend(self.graph.state_count())?;
            let mut next = 0;
            let record = |length: u64, slack: T| {
                while next < open && lengths[next] < length {
                    next += 1;
                }
                if next < open && lengths[next] == length {
                    slacks[next] = Some(slack);
                }
            };
            let Some(least_dropped) = sweep.run(horizon, (!unlimited).then_some(&threshold), None, meter, record)?
            else {
                return Ok(slacks);
            };
            threshold = threshold.plus(&threshold)?.max(least_dropped);
        }
    }

    /// An upper bound on the work of a sweep without a threshold.
    fn full_cost(&self, horizon: u64, stride: u64) -> u128 {
        let cost = |state: u32| {
            let spare = horizon.checked_sub(self.earliest[state as usize] + self.remaining[state as usize])?;
            Some(u128::from(spare / stride.max(1) + 1) * (1 + self.arcs.of(state).len() as u128))
        };
        self.graph.states().filter_map(cost).sum()
    }

    /// Follows arcs that account for the slack exactly, from the end of a best run to its start.
    fn retrace(&self, visits: &[Visit<T>], length: u64, slack: &T) -> Attempt<(u32, Vec<Hop>)> {
        let slack_at: FxHashMap<(u64, u32), &T> =
            visits.iter().map(|visit| ((visit.length, visit.state), &visit.slack)).collect();
        let entry_slack: FxHashMap<u32, &T> = self.entries.iter().map(|(slack, state)| (*state, slack)).collect();
        let entering = self.graph.states().flat_map(|tail| {
            self.arcs.positions(tail).map(move |position| (self.arcs.items()[position].head, (tail, position)))
        });
        let entering = Lists::grouped(self.graph.state_count(), entering);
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
