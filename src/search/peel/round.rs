//! One round of peeling: terms for the cycles of least rate, then pruning.

use super::found::{Ceiling, Consumer, Peeled};
use super::offsets::Offsets;
use super::pivot::CriticalComponent;
use super::tilted::Round;
use crate::graph::{Critical, Lengths, Progression};
use crate::number::{Attempt, Overflow, Word};
use crate::residue::ResidueSet;
use crate::search::best_first::Survivors;
use crate::work::prices::operations;
use crate::work::{Meter, Order};
use dashu_int::IBig;
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use std::ops::Range;

impl<T: Word> Round<'_, T> {
    /// Adds terms for the `best` components, which have the round's rate, and prunes within
    /// the `prunable` ones, all of whose runs must lie in this graph.
    pub(super) fn play(
        &self,
        best: &[u32],
        prunable: Range<u32>,
        peeled: &mut Peeled,
        consumer: &mut dyn Consumer<T>,
        meter: &mut Meter,
    ) -> Attempt<Survivors> {
        let mut lengths = Lengths::new(self.graph);
        let mut states = vec![true; self.graph.state_count()];
        let mut own_bounds: FxHashMap<u32, T> = FxHashMap::default();
        let started = meter.spent();
        let critical = self.critical(best)?;
        for candidate in &self.cheapest_first(&critical)? {
            // Deleting the first ones may cut off the rest, so a new round is worth its price.
            if meter.spent() - started > (operations::ROUND * self.graph.size()) as u64 {
                break;
            }
            let component = self.graph.component_of(candidate.states[0]);
            if own_bounds.get(&component).is_none_or(|bound| candidate.through < *bound) {
                let known = own_bounds.remove(&component);
                own_bounds.insert(
                    component,
                    self.add_term((&critical, candidate), known, &mut lengths, peeled, consumer, meter)?,
                );
            }
            candidate.states.iter().for_each(|&state| states[state as usize] = false);
        }

        let mut arcs = vec![true; self.graph.arcs.item_count()];
        let mut shared_bounds: FxHashMap<Progression, Option<T>> = FxHashMap::default();
        let heights = self.heights(peeled)?;
        for component in prunable {
            let outer = lengths.bound(component);
            let lowest = || {
                heights
                    .iter()
                    .find(|(_, set)| set.contains_progression(outer.start, outer.stride))
                    .map(|(height, _)| height.clone())
            };
            let shared = shared_bounds.entry(outer).or_insert_with(lowest).as_ref();
            let Some(bound) = shared.into_iter().chain(own_bounds.get(&component)).min() else { continue };
            for state in self.graph.members(component) {
                states[state as usize] &= self.through(state)? < *bound;
                if states[state as usize] {
                    let allowed = bound.minus(&self.from_initial[state as usize].cost)?;
                    for (position, edge) in self.graph.arcs.with_positions(state) {
                        arcs[position] =
                            self.slope.cost(edge)?.plus(&self.to_final[edge.head as usize].cost)? < allowed;
                    }
                }
            }
        }
        Ok(Survivors { states, arcs })
    }

    /// Adds the critical component's term, as far as it beats the earlier ones. Returns a cost from which on no
    /// run through its component matters; `known` is such a cost from this round.
    fn add_term(
        &self,
        (critical, candidate): (&Critical, &CriticalComponent<T>),
        known: Option<T>,
        lengths: &mut Lengths,
        peeled: &mut Peeled,
        consumer: &mut dyn Consumer<T>,
        meter: &mut Meter,
    ) -> Attempt<T> {
        let component = self.graph.component_of(candidate.states[0]);
        let passage = lengths.passage(component, meter)?;
        let modulus = passage.lengths.modulus();
        let covers = |set: &ResidueSet| {
            passage.lengths.residues().iter().all(|&residue| set.contains_progression(residue as i64, modulus))
        };
        let ceiling = self.heights(peeled)?.into_iter().find(|(_, set)| covers(set)).map(|(height, _)| height);
        let cutoff = ceiling.into_iter().chain(known).min();
        if let Some(cutoff) = cutoff.clone().filter(|cutoff| candidate.through >= *cutoff) {
            return Ok(cutoff);
        }
        let cycle = self.pivot_cycle(critical, candidate.states)?;
        let offsets = Offsets::search(self, &cycle, &passage, lengths.period(component), cutoff.as_ref(), meter)?;
        peeled.from = peeled.from.max(offsets.attained_from());
        peeled.terms.push(offsets.term()?);
        consumer.term(&offsets)?;
        let Some(worst) = offsets.worst()? else {
            return Ok(cutoff.expect("only a cutoff leaves a residue without an offset"));
        };
        let offset = RBig::from_parts(worst.widen(), self.rate.denominator().clone());
        peeled.remember(Ceiling { lengths: passage.lengths.clone(), rate: self.rate.clone(), offset });
        Ok(worst)
    }

    /// Each ceiling as a cost under this round's tilt, lowest first. A ceiling's rate is at most
    /// this round's, so a run that is no better at `from` is no better ever after.
    fn heights<'p>(&self, peeled: &'p Peeled) -> Result<Vec<(T, &'p ResidueSet)>, Overflow> {
        let height = |ceiling: &'p Ceiling| {
            let tilted = (ceiling.at(peeled.from) - self.rate * IBig::from(peeled.from)) * self.rate.denominator();
            Ok((T::narrow(&tilted.ceil())?, &ceiling.lengths))
        };
        let mut heights = peeled.ceilings.iter().map(height).collect::<Result<Vec<_>, _>>()?;
        heights.order_by(|(a, _), (b, _)| a.cmp(b));
        Ok(heights)
    }
}
