//! Values at short lengths, by dynamic programming over pairs (length, state).
//!
//! The plain programme costs length × arcs. Two cuts make it far cheaper. A pair is dropped if it
//! cannot reach a final state by the last length that is still unknown. And it is dropped if its
//! slack, the cost above the best run of any length in the tilted graph, passes a threshold: values
//! found under the threshold are exact, and the threshold rises for the lengths that remain.
//! Lengths with large slack tend to be short ones, so one cut takes over as the other weakens.

mod calendar;
mod retrace;
mod sweep;

use super::engine::Base;
use super::formula::Value;
use crate::graph::{CycleSearch, Direction, Distance, Edge, Graph, Hop, Lengths, Lists, Progression, Slope, distances};
use crate::limits::{Limits, Meter, both};
use crate::number::{Attempt, Word};
use dashu_int::IBig;
use dashu_ratio::RBig;
use sweep::Sweep;

/// The programme may take this many operations per entry of a table: some seconds in all.
const EFFORT: u64 = 400;

pub(super) fn budget(limits: &Limits) -> Meter<'_> {
    limits.budget("finding the values at short lengths", EFFORT)
}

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
        let (graph, rate) = (&base.graph, base.least_rate().cloned().unwrap_or_default());
        let (slope, meter) = (Slope::new(&rate)?, &mut limits.meter());
        let (reversed, potentials) =
            both(graph.is_large(), || graph.reversed(), || CycleSearch::potentials(graph, &slope, meter));
        let to_final = distances(graph, &reversed, Direction::Backward, &slope, &potentials?, meter)?;
        Self::with_distances(graph, rate, reversed, to_final, limits)
    }

    /// `to_final` must be the distances under the tilt of `rate`.
    pub fn with_distances(
        graph: &'a Graph<T>,
        rate: RBig,
        reversed: Lists<Edge<T>>,
        to_final: Vec<Distance<T>>,
        limits: &Limits,
    ) -> Attempt<Self> {
        limits.stage("finding the first values");
        let slope = Slope::new(&rate)?;
        let mut to_final: Vec<T> = to_final.into_iter().map(|distance| distance.cost).collect();
        to_final.shrink_to_fit();
        let (earliest, remaining) = both(
            graph.is_large(),
            || graph.fewest_steps(&graph.arcs, Direction::Forward),
            || graph.fewest_steps(&reversed, Direction::Backward),
        );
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

    /// Lowers each value to that of the graph's best run of its length, where that is better.
    /// The lengths must be sorted and distinct.
    pub fn improve(&self, lengths: &[u64], values: &mut [Value], meter: &mut Meter) -> Attempt<()> {
        let Some(possible) = self.lengths else { return Ok(()) };
        let (mut sweep, mut threshold, started) = (Sweep::new(self), T::zero(), meter.spent());
        // No run with less slack than this has been overlooked.
        let (mut searched, mut open) = (IBig::ZERO, lengths.len());
        loop {
            let is_settled = |index: usize| {
                !possible.contains(lengths[index])
                    || values[index].as_ref().is_some_and(|value| self.slack(value, lengths[index]) <= searched)
            };
            open = (0..open).rposition(|index| !is_settled(index)).map_or(0, |last| last + 1);
            let Some(&horizon) = lengths[..open].last() else { return Ok(()) };
            // Lengths with no run never get settled under a threshold. Once the sweeps have cost
            // a fair part of one without it, it goes.
            let unlimited = self.full_cost(horizon, possible.stride) <= 4 * u128::from(meter.spent() - started);
            meter.spend(self.graph.state_count() / 4 + 1)?;
            let (mut next, before) = (0, meter.spent());
            let record = |length: u64, slack: T| {
                next += lengths[next..open].iter().take_while(|&&wanted| wanted < length).count();
                if next < open && lengths[next] == length {
                    let found = self.value(&slack, length);
                    values[next] = values[next].take().into_iter().chain([found]).min();
                }
            };
            let Some(least_dropped) = sweep.run(horizon, (!unlimited).then_some(&threshold), None, meter, record)?
            else {
                return Ok(());
            };
            searched = least_dropped.widen();
            // The work can grow exponentially with the threshold, so costly sweeps raise it gently.
            let is_costly = meter.spent() - before > self.graph.size() as u64 / 8;
            threshold = T::narrow(&(threshold.widen() * if is_costly { 5 } else { 8 } / 4))?.max(least_dropped);
        }
    }

    /// The best run of this length if it beats `known`: its value, first state's label and arcs.
    pub fn run(&self, length: u64, known: Value, meter: &mut Meter) -> Attempt<Option<(IBig, u32, Vec<Hop>)>> {
        let mut values = [known.clone()];
        self.improve(&[length], &mut values, meter)?;
        let [Some(value)] = values else { return Ok(None) };
        if known.as_ref() == Some(&value) {
            return Ok(None);
        }
        let (slack, mut visits) = (T::narrow(&self.slack(&value, length))?, Vec::new());
        Sweep::new(self).run(length, Some(&slack), Some(&mut visits), meter, |_, _| {})?;
        let (start, hops) = self.retrace(&visits, length, &slack)?;
        Ok(Some((value, self.graph.labels[start as usize], hops)))
    }

    fn value(&self, slack: &T, length: u64) -> IBig {
        (self.rate.numerator() * length + self.least_cost.widen() + slack.widen()) / self.rate.denominator()
    }

    fn slack(&self, value: &IBig, length: u64) -> IBig {
        value * self.rate.denominator() - self.rate.numerator() * length - self.least_cost.widen()
    }

    /// An upper bound on the work of a sweep without a threshold.
    fn full_cost(&self, horizon: u64, stride: u64) -> u128 {
        let cost = |state: u32| {
            let spare = horizon.checked_sub(self.earliest[state as usize] + self.remaining[state as usize])?;
            Some(u128::from(spare / stride.max(1) + 1) * (1 + self.arcs.of(state).len() as u128))
        };
        self.graph.states().filter_map(cost).sum()
    }
}
