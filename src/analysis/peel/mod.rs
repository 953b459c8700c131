//! The terms of the closed form: peel off a best cycle, prune, repeat.
//!
//! A round takes the cycles of least rate λ. For a state q on one of ℓ steps, it finds the best
//! run through q for each length modulo ℓ. That gives a term λ·n + offset[n mod ℓ], which is a
//! lower bound on every run through q and is attained once n is large enough. Then q goes, along
//! with all that can no longer beat the terms so far.
//!
//! The invariant: for n ≥ `from`, f(n) is the best of the terms and of the runs that remain.
//!
//! A round on the whole graph prunes most, but thousands of separate cycles cannot each afford
//! one. So rounds look only at what leads to or from their component, until those local rounds
//! have together cost as much as half of a whole one.

mod critical;
mod goal;
mod half;
mod local;
mod offsets;
mod round;

use super::engine::Base;
pub(super) use goal::Goal;

use super::formula::{Branch, Value};
use super::stem::Stepper;
use crate::error::Result;
use crate::graph::{Graph, Hop};
use crate::limits::{Limits, Meter};
use crate::number::{Attempt, Word};
use crate::residue::ResidueSet;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use goal::Pursuit;
use round::Round;

/// Earlier terms kept for pruning. More would make thousands of small rounds quadratic.
const MOST_CEILINGS: usize = 8;

/// What peeling has found so far.
#[derive(Default)]
pub(super) struct Peeled {
    pub branches: Vec<Branch>,
    pub from: u64,
    /// The best run of the length that was asked for.
    pub route: Option<Route>,
    traced: Option<UBig>,
    ceilings: Vec<Ceiling>,
}

/// A path, a cycle taken `repeat` times, and a path.
pub(super) struct Route {
    pub value: IBig,
    pub start: u32,
    pub before: Vec<Hop>,
    pub cycle: Vec<Hop>,
    pub repeat: UBig,
    pub after: Vec<Hop>,
}

impl Route {
    pub fn path(value: IBig, start: u32, hops: Vec<Hop>) -> Self {
        Self { value, start, before: hops, cycle: Vec::new(), repeat: UBig::ZERO, after: Vec::new() }
    }
}

/// For n ≥ `from` among these lengths, f(n) ≤ rate·n + offset.
struct Ceiling {
    lengths: ResidueSet,
    rate: RBig,
    offset: RBig,
}

impl Ceiling {
    fn at(&self, n: u64) -> RBig {
        &self.rate * IBig::from(n) + &self.offset
    }
}

impl Peeled {
    fn remember(&mut self, ceiling: Ceiling) {
        if let Some(rival) = self.ceilings.iter_mut().find(|rival| rival.lengths == ceiling.lengths) {
            if ceiling.at(self.from) < rival.at(self.from) {
                *rival = ceiling;
            }
        } else if self.ceilings.len() < MOST_CEILINGS || ceiling.lengths.modulus() == 1 {
            self.ceilings.push(ceiling);
        }
    }
}

/// Finds the terms, or as many as the goal needs, and the goal's values below `from`.
pub(super) fn peel<T: Word>(whole: &Base<T>, goal: Goal, limits: &Limits) -> Attempt<(Peeled, Result<Vec<Value>>)> {
    let traced = if let Goal::Run(length) = goal { Some(length.clone()) } else { None };
    let (mut peeled, mut pursuit) = (Peeled { traced, ..Peeled::default() }, Pursuit::new(goal, limits));
    let (mut remainder, meter) = (None, &mut limits.meter());
    loop {
        let base: &Base<T> = remainder.as_ref().unwrap_or(whole);
        let Some(rate) = base.least_rate() else {
            peeled.from = peeled.from.max(base.graph.longest_run().map_or(0, |longest| longest + 1));
            pursuit.catch_up(&mut peeled, || Stepper::new(base, limits))?;
            break;
        };
        limits.stage(&format!("building the formula ({} states left)", base.graph.state_count()));
        let critical: Vec<u32> =
            base.rated.iter().filter(|rated| rated.rate == *rate).map(|rated| rated.component).collect();
        let round = Round::new(&base.graph, rate, meter)?;
        let survivors = round.play(&critical, base.graph.components(), &mut peeled, meter)?;
        if pursuit.catch_up(&mut peeled, || round.into_stepper(limits))? {
            break;
        }
        let graph = base.graph.network().trim(|state| survivors.states[state as usize], |_, arc| survivors.arcs[arc]).0;
        drop((survivors, remainder.take()));
        let mut next = rated(graph, |_, _| true, meter)?;
        if let Some(alive) = local::rounds(&next, &mut peeled, meter)? {
            if pursuit.catch_up(&mut peeled, || Stepper::new(&next, limits))? {
                break;
            }
            next = rated(without_dead(&next.graph, &alive).0, |_, _| true, meter)?;
        }
        remainder = Some(next);
    }
    Ok((peeled, pursuit.values))
}

fn without_dead<T: Word>(graph: &Graph<T>, alive: &[bool]) -> (Graph<T>, Vec<u32>) {
    graph.network().trim(|state| alive[state as usize], |_, arc| alive[graph.arcs.items()[arc].head as usize])
}

fn rated<T: Word>(graph: Graph<T>, chosen: impl Fn(&Graph<T>, u32) -> bool, meter: &mut Meter) -> Attempt<Base<T>> {
    Ok(Base::rate(graph, chosen, meter)?.expect("the whole graph has no negative cycle of zero steps"))
}
