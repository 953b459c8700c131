//! The terms of the closed walks: for a critical state, that of the walks from it to itself.

use super::orbits::Orbits;
use super::pieces::Piece;
use crate::diagnostic::Result;
use crate::form::IntegerTerm;
use crate::graph::{Lengths, Trimmed};
use crate::number::{Attempt, Overflow, Word};
use crate::search::best_first::{Next, Survivors, best_first};
use crate::search::engine::{Engine, widening};
use crate::search::peel::{Offsets, Round};
use crate::search::rated::RatedGraph;
use crate::work::{Limits, Meter};
use dashu_int::IBig;
use dashu_ratio::RBig;

/// A piece that can beat the terms only below this length is left to the search at short lengths.
/// That deals with 64 nearly critical states at a time, where a term deals with one cycle.
const SHORT: u64 = 200;

#[derive(Default)]
pub(crate) struct ClosedTerms {
    /// By rising rate.
    pub terms: Vec<IntegerTerm>,
    /// For each term, the state of the automaton that its walks pass through.
    pub pivots: Vec<u32>,
    pub from: u64,
}

/// From `from` on, at the multiples of the period, no closed walk of weight above rate · n + height matters.
struct Ceiling {
    period: u64,
    rate: RBig,
    height: RBig,
}

/// The engine must be one for closed walks.
pub(crate) fn closed_terms(engine: &Engine, limits: &Limits) -> Result<ClosedTerms> {
    let limits = &engine.weighed(limits);
    widening!(engine, limits, |base| find(base, &engine.orbits, &mut limits.meter()))
}

fn find<T: Word>(base: &RatedGraph<T>, orbits: &[u32], meter: &mut Meter) -> Attempt<ClosedTerms> {
    let mut orbits = Orbits::new(orbits);
    // The best closed walk of length 0 is the empty one, which no term describes.
    let mut found = ClosedTerms { from: 1, ..ClosedTerms::default() };
    let mut ceilings = Vec::<Ceiling>::new();
    best_first(Piece::all(base), &mut |piece| {
        let states = piece.graph.state_count();
        meter.limits().stage(&format!("building the formula for closed walks ({states} states left)"));
        meter.spend(ceilings.len())?;
        let covering = ceilings.iter().filter(|ceiling| piece.period.is_multiple_of(ceiling.period));
        let end_of_relevance = covering.filter_map(|ceiling| ceiling.end_of_relevance(&piece.rate)).min();
        if let Some(end) = end_of_relevance.filter(|&end| end <= found.from.max(SHORT)) {
            found.from = found.from.max(end);
            return Ok(Next::Parts(Vec::new()));
        }
        let (ceiling, mut survivors) = add_term(&piece, &mut found, meter)?;
        orbits.spread(&piece.graph, &mut survivors.states);
        // Two ceilings are kept for each period: the first has the best rate, and the latest is likely to be close.
        let period = ceiling.period;
        match ceilings.iter_mut().filter(|other| other.period == period).nth(1) {
            Some(second) => *second = ceiling,
            None => ceilings.push(ceiling),
        }
        piece.split(&survivors, meter)
    })?;
    Ok(found)
}

impl Ceiling {
    /// The length from which on no walk of this rate, which is no better, can matter.
    fn end_of_relevance(&self, rate: &RBig) -> Option<u64> {
        if self.height < RBig::ZERO {
            return Some(0);
        }
        if *rate == self.rate {
            return None;
        }
        let crossing = (&self.height / (rate - &self.rate)).floor();
        u64::try_from(crossing + IBig::ONE).ok()
    }
}

/// Adds the term of the walks through the pivot's critical component.
fn add_term<T: Word>(piece: &Piece<T>, found: &mut ClosedTerms, meter: &mut Meter) -> Attempt<(Ceiling, Survivors)> {
    let round = Round::new(&piece.graph, &piece.rate, meter)?;
    let critical = round.critical(&[0])?;
    let pivot = piece.pivot();
    let own = critical.iter().find(|states| states.contains(&pivot)).expect("the pivot is on a best cycle");
    let cycle = round.pivot_cycle(&critical, own)?;

    // The search is over residues modulo the cycle's steps, so a short cycle is worth another pivot.
    let moved = (cycle.start() != pivot).then(|| Trimmed::around(&piece.graph, cycle.start()));
    let round = moved.as_ref().map_or(Ok(round), |graph| Round::new(graph, &piece.rate, meter))?;
    let graph = round.graph;
    let passage = Lengths::new(graph).passage(0, meter)?;
    let offsets = Offsets::search(&round, &cycle, &passage, piece.period, None, meter)?;
    found.terms.push(offsets.term()?);
    found.pivots.push(graph.ids[cycle.start() as usize]);
    found.from = found.from.max(offsets.attained_from());

    // Weights are whole numbers, so a better walk is better by 1 at least.
    let height = offsets.worst()?.expect("there was no cutoff").widen() - piece.rate.denominator();
    let mut survivors = arcs_within(&round, &T::narrow(&height)?)?;
    own.iter().for_each(|&state| survivors.states[state as usize] = false);
    let height = RBig::from_parts(height, piece.rate.denominator().clone());
    Ok((Ceiling { period: piece.period, rate: piece.rate.clone(), height }, survivors))
}

/// The arcs that can be on a closed walk of at most this cost. That is the sum of its reduced costs under any
/// potentials, and the distances from the pivot and to it are two sets of those.
fn arcs_within<T: Word>(round: &Round<T>, most: &T) -> Result<Survivors, Overflow> {
    let Round { graph, slope, from_initial, to_final, .. } = round;
    let mut survivors = Survivors::all(graph);
    for tail in graph.states() {
        for (position, edge) in graph.arcs.with_positions(tail) {
            let [tail, head] = [tail as usize, edge.head as usize];
            let forward = slope.reduced_cost(edge, &from_initial[tail].cost, &from_initial[head].cost)?;
            let backward = slope.surplus(edge, &to_final[tail].cost, &to_final[head].cost)?;
            survivors.arcs[position] = forward <= *most && backward <= *most;
        }
    }
    Ok(survivors)
}
