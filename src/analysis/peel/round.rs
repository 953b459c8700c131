//! One round of peeling: terms for the cycles of least rate, then pruning.

use super::critical::{Knot, Knots};
use super::offsets::Offsets;
use super::{Ceiling, Peeled};
use crate::analysis::stem::Stepper;
use crate::graph::{CycleSearch, Direction, Distance, Edge, Graph, Lengths, Lists, Progression, Slope, distances};
use crate::limits::{Limits, Meter, both};
use crate::number::{Attempt, Overflow, Word};
use crate::residue::ResidueSet;
use dashu_int::IBig;
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A graph tilted by its least rate, with every state's distance from the start and to the end.
pub(super) struct Round<'a, T> {
    pub graph: &'a Graph<T>,
    pub reversed: Lists<Edge<T>>,
    pub rate: &'a RBig,
    pub slope: Slope<T>,
    pub from_initial: Vec<Distance<T>>,
    pub to_final: Vec<Distance<T>>,
}

/// The states and arcs that may still be on a run that beats the terms.
pub(super) struct Survivors {
    pub states: Vec<bool>,
    pub arcs: Vec<bool>,
}

impl<'a, T: Word> Round<'a, T> {
    pub fn new(graph: &'a Graph<T>, rate: &'a RBig, meter: &mut Meter) -> Attempt<Self> {
        let (slope, limits) = (Slope::new(rate)?, meter.limits());
        meter.spend(graph.size())?;
        let (reversed, potentials) =
            both(graph.is_large(), || graph.reversed(), || CycleSearch::potentials(graph, &slope, meter));
        let potentials = potentials?;
        let search = |arcs, direction| distances(graph, arcs, direction, &slope, &potentials, &mut limits.meter());
        let (from_initial, to_final) = both(
            graph.is_large(),
            || search(&graph.arcs, Direction::Forward),
            || search(&reversed, Direction::Backward),
        );
        Ok(Self { graph, rate, from_initial: from_initial?, to_final: to_final?, reversed, slope })
    }

    /// The search at short lengths, which needs the same distances.
    pub fn into_stepper(self, limits: &Limits) -> Attempt<Stepper<'a, T>> {
        drop(self.from_initial);
        Stepper::with_distances(self.graph, self.rate.clone(), self.reversed, self.to_final, limits)
    }

    /// The least cost of an accepting run through the state.
    pub fn through(&self, state: u32) -> Result<T, Overflow> {
        self.from_initial[state as usize].cost.plus(&self.to_final[state as usize].cost)
    }

    /// Adds terms for the `critical` components, which have the round's rate, and prunes within
    /// the `prunable` ones, all of whose runs must lie in this graph.
    pub fn play(
        &self,
        critical: &[u32],
        prunable: Range<u32>,
        peeled: &mut Peeled,
        meter: &mut Meter,
    ) -> Attempt<Survivors> {
        let mut lengths = Lengths::new(self.graph);
        let mut states = vec![true; self.graph.state_count()];
        let mut own_bounds: FxHashMap<u32, T> = FxHashMap::default();
        let started = meter.spent();
        let knots = Knots::find(self, critical)?;
        for knot in &knots.list {
            // Deleting the first knots may cut off the rest, so a new round is worth its price.
            if meter.spent() - started > 4 * self.graph.size() as u64 {
                break;
            }
            let component = self.graph.component_of(knot.states[0]);
            if own_bounds.get(&component).is_none_or(|bound| knot.through < *bound) {
                let known = own_bounds.remove(&component);
                own_bounds.insert(component, self.add_term(&knots, knot, known, &mut lengths, peeled, meter)?);
            }
            knot.states.iter().for_each(|&state| states[state as usize] = false);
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
                    .map(|pair| pair.0.clone())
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
        arcs.iter_mut().zip(self.graph.arcs.items()).for_each(|(kept, edge)| *kept &= states[edge.head as usize]);
        Ok(Survivors { states, arcs })
    }

    /// Adds the knot's term, as far as it beats the earlier ones. Returns a cost from which on no
    /// run through the knot's component matters; `known` is such a cost from this round.
    fn add_term(
        &self,
        knots: &Knots<T>,
        knot: &Knot<T>,
        known: Option<T>,
        lengths: &mut Lengths,
        peeled: &mut Peeled,
        meter: &mut Meter,
    ) -> Attempt<T> {
        let component = self.graph.component_of(knot.states[0]);
        let passage = lengths.passage(component, meter)?;
        let modulus = passage.lengths.modulus();
        let covers = |set: &ResidueSet| {
            passage.lengths.residues().iter().all(|&residue| set.contains_progression(residue as i64, modulus))
        };
        let ceiling = self.heights(peeled)?.into_iter().find(|(_, set)| covers(set)).map(|pair| pair.0);
        let cutoff = ceiling.into_iter().chain(known).min();
        if let Some(cutoff) = cutoff.clone().filter(|cutoff| knot.through >= *cutoff) {
            return Ok(cutoff);
        }
        let cycle = knots.cycle(knot, self)?;
        let offsets = Offsets::search(self, &cycle, &passage, lengths.period(component), cutoff.as_ref(), meter)?;
        peeled.from = peeled.from.max(offsets.attained_from());
        peeled.branches.push(offsets.branch()?);
        if let Some(route) = peeled.traced.as_ref().map(|length| offsets.route(length)).transpose()?.flatten()
            && peeled.route.as_ref().is_none_or(|best| route.value < best.value)
        {
            peeled.route = Some(route);
        }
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
        heights.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(heights)
    }
}
