//! A graph in which each weight is its surplus: what taking the arc costs beyond the best way on.

use super::sparse::Course;
use crate::graph::{Csr, Direction, Distance, Edge, Lengths, Progression, Slope, Trimmed, distances};
use crate::number::{Attempt, Word};
use crate::search::rated::RatedGraph;
use crate::work::{Limits, both};
use dashu_int::IBig;
use dashu_ratio::RBig;

/// The graph with each weight replaced by its surplus, which is never negative.
pub(in crate::search) struct Reweighted<'a, T> {
    pub(super) graph: &'a Trimmed<T>,
    pub(super) arcs: Csr<Edge<T>>,
    /// Initial states by rising surplus.
    pub(super) entries: Vec<(T, u32)>,
    pub(super) exits: Vec<Option<T>>,
    /// The fewest steps from an initial state, and to a final one.
    pub(super) earliest: Vec<u64>,
    pub(super) remaining: Vec<u64>,
    /// Holds the length of every run; `None` if there is no run.
    pub(super) lengths: Option<Progression>,
    pub(super) rate: RBig,
    least_cost: T,
}

impl<'a, T: Word> Reweighted<'a, T> {
    pub fn new(base: &'a RatedGraph<T>, limits: &Limits) -> Attempt<Self> {
        let graph = &base.graph;
        let rate = base.least_rate().cloned().unwrap_or_default();
        let slope = Slope::new(&rate)?;
        let meter = &mut limits.meter();
        let (reversed, potentials) =
            both(graph.is_large(), limits, || graph.arcs.reversed(), || base.potentials(&slope, meter));
        let to_final = distances(graph, &reversed, &graph.finals, Direction::Backward, &slope, &potentials?, meter)?;
        Self::with_distances(graph, rate, reversed, to_final, limits)
    }

    /// `to_final` must be the distances under the tilt of `rate`.
    pub fn with_distances(
        graph: &'a Trimmed<T>,
        rate: RBig,
        reversed: Csr<Edge<T>>,
        to_final: Vec<Distance<T>>,
        limits: &Limits,
    ) -> Attempt<Self> {
        limits.stage("finding the first values");
        let slope = Slope::new(&rate)?;
        let mut to_final: Vec<T> = to_final.into_iter().map(|distance| distance.cost).collect();
        to_final.shrink_to_fit();
        let (earliest, remaining) = both(
            graph.is_large(),
            limits,
            || graph.fewest_steps(&graph.arcs, Direction::Forward),
            || graph.fewest_steps(&reversed, Direction::Backward),
        );
        drop(reversed);

        let mut arcs = Csr::with_capacity(graph.state_count(), graph.arcs.item_count());
        let mut entries = Vec::new();
        let mut exits = Vec::with_capacity(graph.state_count());
        for (state, best) in graph.states().zip(&to_final) {
            for edge in graph.arcs.of(state) {
                arcs.push(Edge { weight: slope.surplus(edge, best, &to_final[edge.head as usize])?, ..*edge });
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
        let least_cost = entries.first().map(|(surplus, _)| surplus.clone()).unwrap_or_default();
        for (surplus, _) in &mut entries {
            *surplus = surplus.minus(&least_cost)?;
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

    pub(super) fn course(&self) -> Course<'_, T> {
        let remaining = if self.remaining.iter().all(|&steps| steps == 0) { &[] } else { &self.remaining[..] };
        Course { arcs: &self.arcs, entries: &self.entries, exits: &self.exits, remaining }
    }

    /// How many steps a run of at most `horizon` through the state can have beyond the fewest.
    #[inline]
    pub(super) fn spare(&self, state: u32, horizon: u64) -> Option<u64> {
        horizon.checked_sub(self.earliest[state as usize] + self.remaining[state as usize])
    }

    pub(super) fn value(&self, surplus: &T, length: u64) -> IBig {
        (self.rate.numerator() * length + self.least_cost.widen() + surplus.widen()) / self.rate.denominator()
    }

    pub(super) fn surplus(&self, value: &IBig, length: u64) -> IBig {
        value * self.rate.denominator() - self.rate.numerator() * length - self.least_cost.widen()
    }
}
