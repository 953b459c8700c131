//! Terms for each final state by itself, from one search for each critical cycle.
//!
//! The search runs over pairs (state, steps mod ℓ), from the initial states to the cycle and on from
//! there, and so gives the cycle's term at every state that it leads to. A term that a state has
//! already is a ceiling for it. With minus the ceilings as final weights, a state through which no
//! run costs less than 0 can go.
//!
//! The terms need only hold from a *floor* on. The higher that is, the further the ceilings lie
//! below any worse cycle, so a high floor leaves little but the final lines.

use super::regions::{Anchor, Region, Regions};
use super::tilted::Round;
use crate::form::{Envelope, IntegerTerm, Tails};
use crate::graph::Ladder;
use crate::number::{Attempt, Word};
use crate::search::best_first::best_first;
use crate::search::pairs::PairSet;
use crate::search::rated::RatedGraph;
use crate::work::{Meter, Order};
use crate::work::{grouped, prices::operations};
use dashu_int::IBig;
use dashu_ratio::RBig;
use rustc_hash::FxHashSet;

const WHAT: &str = "the terms of every state";
/// A term takes the room of this many offsets beyond its own.
const TERM_SIZE: u64 = 4;

pub(in crate::search) struct StateTerms {
    /// For each state of the graph, by rising rate.
    pub terms: Vec<Vec<IntegerTerm>>,
    /// From here on, each final state's value is the best of its terms.
    pub from: u64,
}

impl StateTerms {
    pub fn tails(&self) -> Tails<'_> {
        Tails { envelopes: self.terms.iter().map(|terms| Envelope(terms)).collect(), from: self.from }
    }
}

struct Peeling {
    found: StateTerms,
    /// For each term of each state, the round that it is from.
    rounds: Vec<Vec<u32>>,
    floor: u64,
    size: u64,
}

pub(in crate::search) fn state_terms<T: Word>(
    base: &RatedGraph<T>,
    floor: u64,
    meter: &mut Meter,
) -> Attempt<StateTerms> {
    let graph = &base.graph;
    let states = base.graph.state_count();
    let found = StateTerms { terms: vec![Vec::new(); states], from: 0 };
    let mut peeling = Peeling { found, rounds: vec![Vec::new(); states], floor, size: 0 };
    let mut regions = Regions::new(graph, usize::MAX);
    let mut round = 0;
    best_first(Anchor::all(base), &mut |mut anchor| {
        let allowance = regions.allowance;
        let mut region = regions.around(anchor.state).expect("there is no allowance to run out");
        meter
            .spend(allowance - regions.allowance + operations::REGION * region.graph.size() + anchor.ancestors.len())?;
        let survivors = peeling.play(&mut region, &anchor, round, meter)?;
        anchor.ancestors.push(round);
        round += 1;
        regions.revive(&region, &survivors, &anchor.ancestors, meter)
    })?;
    let (rest, _) = graph.restricted(&regions.alive);
    let longest = rest.longest_run();
    peeling.found.from = peeling.found.from.max(longest.map_or(0, |longest| longest + 1));
    Ok(peeling.found)
}

impl Peeling {
    /// Adds the terms of the region's best cycles, and says which of its states may still matter.
    fn play<T: Word>(
        &mut self,
        region: &mut Region<T>,
        anchor: &Anchor,
        id: u32,
        meter: &mut Meter,
    ) -> Attempt<Vec<bool>> {
        let Some(focus) = region.focus else { return Ok(Vec::new()) };
        let ancestors: FxHashSet<u32> = anchor.ancestors.iter().copied().collect();
        let mut ceilings = vec![None; region.graph.state_count()];
        let mut is_capped = true;
        for (state, weight) in region.graph.finals.iter_mut().enumerate().filter(|(_, weight)| weight.is_some()) {
            let origin = region.origins[state] as usize;
            meter.spend(1 + operations::CEILING * self.rounds[origin].len())?;
            ceilings[state] = self.ceiling(origin, &anchor.rate, &ancestors);
            is_capped &= ceilings[state].is_some();
            *weight = Some(ceilings[state].as_ref().map_or(Ok(T::zero()), |ceiling| T::narrow(&-ceiling.ceil()))?);
        }
        let round = Round::new(&region.graph, &anchor.rate, meter)?;
        let mut survivors = vec![true; region.graph.state_count()];
        for state in region.graph.members(focus).filter(|_| is_capped) {
            if round.through(state)? >= T::zero() {
                survivors[state as usize] = false;
                self.found.from = self.found.from.max(self.floor);
            }
        }
        // Cycles of one length share a search.
        let critical = round.critical(&[focus])?;
        let mut pivots = Vec::new();
        for states in critical.iter() {
            if survivors[states[0] as usize] {
                let cycle = round.pivot_cycle(&critical, states)?;
                pivots.push((cycle.steps(), cycle.start()));
            }
            states.iter().for_each(|&state| survivors[state as usize] = false);
        }
        for (modulus, pivots) in grouped(pivots) {
            let pivots = FxHashSet::from_iter(pivots);
            let mut offsets = self.offsets(&round, &pivots, region.graph.members(focus).end, modulus, meter)?;
            offsets.order_by_key(|offset| (offset.state, offset.residue));
            for own in offsets.chunk_by(|a, b| a.state == b.state) {
                let (residues, costs) = own.iter().map(|offset| (offset.residue, offset.cost.widen())).unzip();
                let term = IntegerTerm::new(anchor.rate.clone(), modulus, residues, costs);
                let state = own[0].state as usize;
                let least = || RBig::from_parts(term.extremes()[0].offset.clone(), anchor.rate.denominator().clone());
                if ceilings[state].as_ref().is_some_and(|ceiling| least() >= *ceiling) {
                    self.found.from = self.found.from.max(self.floor);
                    continue;
                }
                self.size += TERM_SIZE + term.residues.len() as u64;
                meter.limits().allow_table(WHAT, self.size)?;
                self.found.terms[region.origins[state] as usize].push(term);
                self.rounds[region.origins[state] as usize].push(id);
            }
        }
        Ok(survivors)
    }

    /// A cost under the tilt of `rate` that no run to the state through this component needs to reach.
    /// A term from an ancestor has a value wherever such a run ends, since the run could visit its cycle.
    fn ceiling(&self, state: usize, rate: &RBig, ancestors: &FxHashSet<u32>) -> Option<RBig> {
        let covering = self.found.terms[state]
            .iter()
            .zip(&self.rounds[state])
            .filter(|(term, round)| term.is_total() || ancestors.contains(round));
        let height = |(term, _): (&IntegerTerm, _)| {
            let worst = RBig::from_parts(term.extremes()[1].offset.clone(), term.rate.denominator().clone());
            (&term.rate - rate) * IBig::from(self.floor) + worst
        };
        covering.map(height).min()
    }

    /// The best run through a pivot to each final state, for each residue. States from `end` on lead to no pivot.
    fn offsets<T: Word>(
        &mut self,
        round: &Round<T>,
        pivots: &FxHashSet<u32>,
        end: u32,
        modulus: u64,
        meter: &mut Meter,
    ) -> Attempt<Vec<Offset<T>>> {
        let graph = round.graph;
        let count = round.graph.state_count() as u32;
        let potential = |state: u32| &round.from_initial[state as usize].cost;
        // Once a run has met a pivot, `count` is added to its states.
        let node = |state: u32, has_met: bool| if has_met || pivots.contains(&state) { state + count } else { state };
        let mut queue = Ladder::new();
        let mut settled = PairSet::new(2 * count as usize, modulus);
        let mut offsets = Vec::new();
        for state in 0..end {
            if let Some(weight) = &graph.initial[state as usize] {
                queue.push((round.slope.scaled(weight)?.minus(potential(state))?, 0u64, node(state, false)));
            }
        }
        let mut waiting = 0u64;
        let mut visited = 0u64;
        while let Some((surplus, steps, here)) = queue.pop(0, |_| {}) {
            waiting = waiting.saturating_sub(1);
            if !settled.insert(here, steps % modulus) {
                continue;
            }
            let state = here % count;
            let has_met = here >= count;
            visited += 1;
            meter.spend(operations::PAIR * (1 + graph.arcs.of(state).len()))?;
            meter.limits().allow_table(WHAT, (visited / 2).max(waiting).max(offsets.len() as u64))?;
            if has_met && graph.finals[state as usize].is_some() {
                offsets.push(Offset { state, residue: steps % modulus, cost: surplus.plus(potential(state))? });
                self.found.from = self.found.from.max((steps + 1).saturating_sub(modulus));
            }
            for edge in graph.arcs.of(state).iter().filter(|edge| has_met || edge.head < end) {
                let next = node(edge.head, has_met);
                let steps = steps + u64::from(edge.steps);
                if !settled.contains(next, steps % modulus) {
                    queue.push((
                        surplus.plus(&round.slope.reduced_cost(edge, potential(state), potential(edge.head))?)?,
                        steps,
                        next,
                    ));
                    waiting += 1;
                }
            }
        }
        Ok(offsets)
    }
}

struct Offset<T> {
    state: u32,
    residue: u64,
    cost: T,
}
