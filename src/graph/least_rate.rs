//! The cycle of least weight per step in one component. Its *rate* is what the literature calls the minimum cycle
//! mean, or the minimum cycle ratio where arcs differ in their steps.
//!
//! A greedy guess comes first, and then up to three methods, each of which is slow where another is quick:
//!
//! 1. Parametric shortest paths, where every arc has steps. They give up where long paths keep moving.
//! 2. *Probes* for a negative cycle under the best rate so far (Dinkelbach's method), until potentials prove that
//!    there is none. After a few, every other one bisects (Lawler's method), which bounds their number by the size
//!    of the numbers. Each is O(states · arcs).
//! 3. Howard's method, for a bounded number of iterations. It steps in where probes only creep: along chains of
//!    arcs of no steps, as in dataflow, and along a long cycle whose states are numbered in no order.

use super::cycle::Cycle;
use super::digraph::Digraph;
use super::parametric::{Proof, parametric_search};
use super::policy::{Iteration, Policy};
use super::potentials::{CycleSearch, Probe};
use super::slope::Slope;
use crate::number::{Attempt, Word};
use crate::work::Meter;
use dashu_ratio::RBig;
use std::ops::Range;

/// Howard's method takes up to 40 iterations on the benchmark's graphs.
const MOST_ITERATIONS: usize = 100;
/// In a component of fewer states, every method ends at once, and the one that allocates nothing is the quickest.
const SMALL: usize = 32;
/// A probe that takes more passes than this makes way for Howard's method.
const PASSES_BEFORE_HOWARD: u64 = 12;
const ROUNDS_BEFORE_BISECTING: usize = 4;
/// Potentials that took more passes than this are worth their memory.
const DEAR_PASSES: u64 = 2;
/// The same for the parametric search, whose operations are dearer: more than this share of one pass.
const CHEAP_SHARE: u64 = 8;

pub(crate) enum Finding<T> {
    /// No cycle has steps, and none is negative.
    Bounded,
    /// With potentials under its rate if they were dear to find, and otherwise none.
    Least(Cycle<T>, Box<[T]>),
    /// A negative cycle of no steps: runs of one length get better without end.
    NegativeEpsilonCycle(Cycle<T>),
}

pub(crate) fn least_rate<T: Word>(
    graph: &Digraph<T>,
    component: u32,
    cycles: &mut CycleSearch<T>,
    meter: &mut Meter,
) -> Attempt<Finding<T>> {
    if !graph.is_cyclic(component) {
        return Ok(Finding::Bounded);
    }
    let members = graph.members(component);
    let mut search = Search { graph, members: members.clone(), cycles, meter };
    let Some(guess) = search.guess()? else {
        let negative = search.below(&Slope::new(&RBig::ZERO)?)?;
        return Ok(negative.map_or(Finding::Bounded, Finding::NegativeEpsilonCycle));
    };
    let has_instant_arcs = members.clone().flat_map(|state| graph.arcs.of(state)).any(|edge| edge.steps == 0);
    let suits_parametric_paths = !has_instant_arcs && members.len() >= SMALL;
    if suits_parametric_paths && let Some(finding) = search.parametrically(&guess)? {
        return Ok(finding);
    }
    // Parametric paths give up where paths are long. If the states of those paths also lie far apart in memory, a
    // probe would miss the cache at each of them.
    let is_howard_first = suits_parametric_paths && graph.is_large() && !graph.arcs.has_near_heads();
    if is_howard_first && let Howard::Proved(cycle, potentials) = search.by_howard()? {
        return Ok(Finding::Least(cycle, potentials));
    }
    search.by_probing(guess, has_instant_arcs, is_howard_first)
}

struct Search<'a, 'm, T> {
    graph: &'a Digraph<T>,
    members: Range<u32>,
    cycles: &'a mut CycleSearch<T>,
    meter: &'a mut Meter<'m>,
}

/// How Howard's method ended.
enum Howard<T> {
    Proved(Cycle<T>, Box<[T]>),
    GaveUp(Option<Cycle<T>>),
}

impl<T: Word> Search<'_, '_, T> {
    /// What one pass over the component costs.
    fn size(&self) -> u64 {
        self.graph.size_of(self.members.clone()) as u64
    }

    /// A cycle of negative cost under the slope.
    fn below(&mut self, slope: &Slope<T>) -> Attempt<Option<Cycle<T>>> {
        Ok(match self.probe(slope, u64::MAX)? {
            Probe::Negative(cycle) => Some(cycle),
            Probe::Clear | Probe::OutOfBudget => None,
        })
    }

    fn probe(&mut self, slope: &Slope<T>, budget: u64) -> Attempt<Probe<T>> {
        self.cycles.probe(self.graph, self.members.clone(), slope, budget, self.meter)
    }

    /// Some cycle with steps, if there is one.
    fn guess(&mut self) -> Attempt<Option<Cycle<T>>> {
        match Policy::greedy(self.graph, self.members.clone())?.guess()? {
            None => self.below(&Slope::per_step(-1)),
            guess => Ok(guess),
        }
    }

    /// `None` if the search gives up.
    fn parametrically(&mut self, guess: &Cycle<T>) -> Attempt<Option<Finding<T>>> {
        let started = self.meter.spent();
        let Some(Proof { cycle, potentials }) = parametric_search(self.graph, self.members.clone(), guess, self.meter)?
        else {
            tracing::debug!(states = self.members.len(), "parametric shortest paths gave up");
            return Ok(None);
        };
        let was_dear = self.meter.spent() - started > self.size() / CHEAP_SHARE;
        Ok(Some(Finding::Least(cycle, if was_dear { potentials } else { Box::default() })))
    }

    /// Looks for a better cycle under one rate after another.
    fn by_probing(
        &mut self,
        mut best: Cycle<T>,
        has_instant_arcs: bool,
        mut has_tried_howard: bool,
    ) -> Attempt<Finding<T>> {
        let first_rate = best.rate();
        // No cycle is better than this.
        let mut floor: Option<RBig> = None;
        let mut round = 0;
        loop {
            let rate = best.rate();
            let is_bisecting = round >= ROUNDS_BEFORE_BISECTING && round % 2 == 0 && floor.as_ref() != Some(&rate);
            let probe = if is_bisecting { probe_between(floor.as_ref(), &rate, &first_rate) } else { rate };
            let budget = if has_tried_howard { u64::MAX } else { PASSES_BEFORE_HOWARD * self.size() };
            let started = self.meter.spent();
            let outcome = self.probe(&Slope::new(&probe)?, budget)?;
            let is_creeping = has_instant_arcs || matches!(outcome, Probe::OutOfBudget);
            match outcome {
                Probe::Negative(cycle) if cycle.steps() == 0 => return Ok(Finding::NegativeEpsilonCycle(cycle)),
                Probe::Negative(cycle) => best = cycle,
                Probe::OutOfBudget => {}
                Probe::Clear if is_bisecting => floor = Some(probe),
                Probe::Clear => {
                    let was_dear = self.meter.spent() - started > DEAR_PASSES * self.size();
                    let potentials = if was_dear { self.cycles.take_potentials() } else { Box::default() };
                    return Ok(Finding::Least(best, potentials));
                }
            }
            if is_creeping && !has_tried_howard {
                has_tried_howard = true;
                match self.by_howard()? {
                    Howard::Proved(cycle, potentials) => return Ok(Finding::Least(cycle, potentials)),
                    Howard::GaveUp(Some(cycle)) if cycle.beats(&best)? => best = cycle,
                    Howard::GaveUp(_) => {}
                }
            }
            round += 1;
        }
    }

    fn by_howard(&mut self) -> Attempt<Howard<T>> {
        let mut policy = Policy::greedy(self.graph, self.members.clone())?;
        for _ in 0..MOST_ITERATIONS {
            self.meter.spend(self.size() as usize)?;
            match policy.improve()? {
                Iteration::Improved => {}
                Iteration::Optimal(potentials) => {
                    return Ok(Howard::Proved(policy.into_best().expect("it has a cycle"), potentials));
                }
                Iteration::Blocked => break,
            }
        }
        tracing::debug!(states = self.members.len(), "Howard's method gave up");
        Ok(Howard::GaveUp(policy.into_best()))
    }
}

/// A simple fraction in the middle third between the floor and the rate. Until a probe has failed there is no
/// floor, and the stride doubles instead.
fn probe_between(floor: Option<&RBig>, rate: &RBig, first_rate: &RBig) -> RBig {
    let gap = floor.map_or_else(|| (first_rate - rate) * RBig::from(4), |floor| rate - floor);
    let third = gap / RBig::from(3);
    RBig::simplest_in(rate - &third - &third, rate - &third)
}
