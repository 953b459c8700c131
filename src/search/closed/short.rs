//! The best closed walks of given lengths, from one start after another.
//!
//! The most nearly critical starts come first, and each is deleted once it is done. The best rate of the rest
//! then rises, so that fewer and fewer lengths can still be improved: the long ones drop out first.

use super::bounds::{Best, Bounds};
use super::lanes::{BATCH, Program};
use super::local::Local;
use super::orbits::Orbits;
use super::pieces::Piece;
use crate::diagnostic::Result;
use crate::graph::{CycleSearch, Slope, Trimmed};
use crate::number::{Attempt, Overflow, Word};
use crate::search::best_first::{Next, Survivors, best_first};
use crate::search::engine::{Engine, widening};
use crate::search::peel::Round;
use crate::search::rated::RatedGraph;
use crate::search::reach::is_far;
use crate::search::stem::{self, Reweighted};
use crate::work::prices::{budget, operations};
use crate::work::{Limits, Meter, Order, Sweep, pooled};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// Starts are tried for this many times as long as it then takes to rate the rest.
const STARTS_PER_RATING: u64 = 2;
/// Setting up lanes takes at least this many nanoseconds.
const LEAST_ALLOWANCE: u64 = 2000;

/// For sorted and distinct lengths. The engine must be one for closed walks.
pub(crate) fn closed_values(engine: &Engine, lengths: &[u64], limits: &Limits) -> Result<Vec<Option<Best>>> {
    let limits = &engine.weighed(limits);
    limits.allow_table("the table of first values", lengths.len() as u64)?;
    let mut best = widening!(engine, limits, |base| pooled(base.graph.size() > 5000, limits, || find(
        base,
        lengths,
        &engine.orbits,
        limits
    )))?;
    if lengths.first() == Some(&0) && engine.automaton().state_count() > 0 {
        best[0] = Some(Best { weight: IBig::ZERO, state: 0 });
    }
    Ok(best)
}

fn find<T: Word>(base: &RatedGraph<T>, lengths: &[u64], orbits: &[u32], limits: &Limits) -> Attempt<Vec<Option<Best>>> {
    let mut orbits = Orbits::new(orbits);
    let mut best = vec![None; lengths.len()];
    let meter = &mut limits.budget("finding the short closed walks", budget::CLOSED_WALKS);
    let sweeps = &mut stem::budget(limits);
    best_first(Piece::all(base), &mut |piece| {
        let nothing = Ok(Next::Parts(Vec::new()));
        meter.spend(operations::VALUE * lengths.len())?;
        let Some(bounds) = Bounds::new(&piece, lengths, &best, &piece.rate) else { return nothing };
        let mut survivors = Survivors::all(&piece.graph);

        // A small piece with long arcs has few starts, and the searches for open walks cope with far lengths.
        if is_far(bounds.horizon, &piece.graph) || limits.strategy().sweep == Some(Sweep::Fronts) {
            let within = lengths.partition_point(|&length| length <= bounds.horizon);
            improve_through_the_pivot(&piece, &lengths[..within], &mut best, sweeps)?;
            survivors.states[piece.pivot() as usize] = false;
            return piece.split(&survivors, meter);
        }

        let states = piece.graph.state_count();
        limits.stage(&format!("finding closed walks of up to {} steps ({states} states left)", bounds.horizon));
        let mut tilted = Tilted::new(&piece, simpler_rate(&piece.rate, bounds.horizon), meter)?;
        orbits.thin_out(&piece.graph, &mut tilted.starts);
        survivors.states = tilted.try_starts(&piece, lengths, &mut best, meter)?;
        orbits.spread(&piece.graph, &mut survivors.states);
        let Some(bounds) = Bounds::new(&piece, lengths, &best, &tilted.rate) else { return nothing };
        if let Some(most) = bounds.most.as_ref().map(T::narrow).transpose()? {
            survivors.arcs = tilted.costs.iter().map(|cost| *cost <= most).collect();
        }
        piece.split(&survivors, meter)
    })?;
    Ok(best)
}

/// The closed walks through the pivot are the runs of the piece.
fn improve_through_the_pivot<T: Word>(
    piece: &Piece<T>,
    lengths: &[u64],
    best: &mut [Option<Best>],
    meter: &mut Meter,
) -> Attempt<()> {
    let rated = RatedGraph::rate_part(Trimmed::around(&piece.graph, piece.pivot()), &|_, _| true, meter)?;
    let known = best[..lengths.len()].iter().map(|best| best.as_ref().map(|best| best.weight.clone()));
    let mut values = Vec::from_iter(known);
    Reweighted::new(&rated, meter.limits())?.improve(lengths, &mut values, meter)?;
    let state = piece.graph.ids[piece.pivot() as usize];
    for (best, weight) in best.iter_mut().zip(values) {
        if weight.as_ref() != best.as_ref().map(|best| &best.weight) {
            *best = weight.map(|weight| Best { weight, state });
        }
    }
    Ok(())
}

/// A rate with a small denominator, so little better that a walk within the horizon gains less than 1/2.
fn simpler_rate(rate: &RBig, horizon: u64) -> RBig {
    let simplest = RBig::simplest_in(rate - RBig::from_parts(IBig::ONE, UBig::from(horizon) * 2u8), rate.clone());
    if simplest.denominator() < rate.denominator() { simplest } else { rate.clone() }
}

/// A piece's reduced costs under some rate that is no worse than its own.
struct Tilted<T> {
    rate: RBig,
    /// The reduced cost of each arc, by its position in the graph.
    costs: Vec<T>,
    /// The heads of the arcs that have steps, the most nearly critical last.
    starts: Vec<u32>,
}

impl<T: Word> Tilted<T> {
    fn new(piece: &Piece<T>, rate: RBig, meter: &mut Meter) -> Attempt<Self> {
        let graph = &piece.graph;
        let slope = Slope::new(&rate)?;
        let potentials = CycleSearch::potentials(graph, &slope, meter)?;
        let mut costs = Vec::with_capacity(graph.arcs.item_count());
        for (tail, edge) in graph.states().flat_map(|tail| graph.arcs.of(tail).iter().map(move |edge| (tail, edge))) {
            costs.push(slope.reduced_cost(edge, &potentials[tail as usize], &potentials[edge.head as usize])?);
        }
        let mut starts: Vec<u32> =
            graph.arcs.items().iter().filter(|edge| edge.steps > 0).map(|edge| edge.head).collect();
        starts.order_by(Ord::cmp);
        starts.dedup();
        let round = Round::with_potentials(graph, &rate, graph.arcs.reversed(), &potentials, meter.limits())?;
        let mut ranked =
            starts.into_iter().map(|state| Ok((round.through(state)?, state))).collect::<Result<Vec<_>, Overflow>>()?;
        ranked.order_by(|a, b| b.cmp(a));
        Ok(Self { starts: ranked.into_iter().map(|(_, start)| start).collect(), rate, costs })
    }

    /// Tries starts for a while, and says which states are left.
    fn try_starts(
        &mut self,
        piece: &Piece<T>,
        lengths: &[u64],
        best: &mut [Option<Best>],
        meter: &mut Meter,
    ) -> Attempt<Vec<bool>> {
        let graph = &piece.graph;
        let all = self.starts.len();
        let until = meter.time() + STARTS_PER_RATING * piece.rating_time;
        let mut alive = vec![true; graph.state_count()];
        let mut local = Local::new(graph, &self.costs);
        let mut method = match meter.limits().strategy().sweep {
            Some(Sweep::Sparse) => Method::Local,
            Some(_) => Method::in_lanes(graph, &self.costs, meter)?,
            None => Method::LocalWhileCheap,
        };
        while !self.starts.is_empty() {
            let has_made_progress = self.starts.len() < all;
            if has_made_progress && meter.time() > until {
                break;
            }
            meter.spend(operations::VALUE * lengths.len())?;
            let Some(bounds) = Bounds::new(piece, lengths, best, &self.rate) else { break };
            let mut offer = |length: u64, cost: IBig, state: u32| {
                let Ok(index) = lengths.binary_search(&length) else { return };
                let weight = (cost + self.rate.numerator() * length) / self.rate.denominator();
                if best[index].as_ref().is_none_or(|best| weight < best.weight) {
                    best[index] = Some(Best { weight, state: graph.ids[state as usize] });
                }
            };
            // The first start alone gives bounds that make the others cheaper.
            let goes_alone = bounds.most.is_none() && !has_made_progress && !matches!(method, Method::Lanes(_));
            let staying = self.starts.len().saturating_sub(if goes_alone { 1 } else { 2 * BATCH });
            let batch = &self.starts[staying..];
            let is_done = match &method {
                Method::Lanes(program) => program.run(batch, &bounds, meter, &mut offer)?,
                Method::Local => local.search_each(batch, &bounds, u64::MAX, meter, &mut offer)?,
                Method::LocalWhileCheap => {
                    let in_lanes = (graph.size() as u64).saturating_mul(bounds.horizon);
                    let share = in_lanes / BATCH.min(self.starts.len()) as u64;
                    local.search_each(batch, &bounds, share.max(LEAST_ALLOWANCE), meter, &mut offer)?
                }
            };
            if is_done {
                for start in self.starts.drain(staying..) {
                    alive[start as usize] = false;
                    local.delete(start);
                }
            } else if matches!(method, Method::LocalWhileCheap) {
                tracing::debug!("single starts reach too much, so lanes are tried");
                method = Method::in_lanes(graph, &self.costs, meter)?;
            } else {
                tracing::debug!("no lanes are wide enough, so the starts go singly");
                method = Method::Local;
            }
        }
        Ok(alive)
    }
}

enum Method {
    /// One start at a time, until one takes longer than its share of a batch in lanes would.
    LocalWhileCheap,
    Lanes(Program),
    /// Where lanes do not apply.
    Local,
}

impl Method {
    fn in_lanes<T: Word>(graph: &Trimmed<T>, costs: &[T], meter: &mut Meter) -> Attempt<Self> {
        Ok(Program::new(graph, costs, meter)?.map_or(Self::Local, Self::Lanes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::samples;

    #[test]
    fn deleting_the_starts_that_are_done_loses_no_closed_walk() {
        let lengths = Vec::from_iter(1..=40);
        for graph in samples::graphs(200) {
            let walks = Vec::from_iter(graph.states().map(|state| samples::closed_walks(&graph, state, 40)));
            let expected = lengths.iter().map(|&length| walks.iter().filter_map(|own| own[length as usize]).min());
            let expected = Vec::from_iter(expected.map(|weight| weight.map(IBig::from)));
            let base = RatedGraph::rate_part(graph, &|_, _| true, &mut Limits::default().meter()).unwrap();
            for strategy in ["sparse", "dense", "fronts"] {
                let found =
                    find(&base, &lengths, &[], &Limits::default().with_strategy(strategy.parse().unwrap())).unwrap();
                assert_eq!(Vec::from_iter(found.into_iter().map(|best| Some(best?.weight))), expected, "{strategy}");
            }
        }
    }
}
