//! Values at far lengths, with work that follows the number of useful walks and not the length.
//!
//! Each component's best cycle is a *pump*: a walk that has touched it can be made longer by any number of
//! rounds, each with the same steps and surplus. Among the walks into one state with one pump and one residue
//! modulo its steps, a longer one matters only if it has less surplus than every shorter one pumped up to its
//! length. Those that matter form a *front*. f(n) is then the best walk of a front that is no longer than n,
//! pumped up to n.
//!
//! With coins of 17000 and 17011, each front has one walk, so 17000 walks stand for 289 million lengths.
//! A walk that has touched no pump stands for its own length alone, and is kept as the sparse sweep keeps it.

use super::reweighted::Reweighted;
use crate::form::Value;
use crate::graph::{Cycle, CycleSearch, Finding, NONE, Slope, least_rate};
use crate::number::{Attempt, Overflow, Word};
use crate::search::reach::is_far;
use crate::search::route::Route;
use crate::work::prices::nanoseconds;
use crate::work::{Meter, Method, Sweep};
use dashu_int::IBig;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A walk, kept or waiting, counts as this many entries of a table. The fronts give up when a table would be full.
const ENTRIES_PER_WALK: u64 = 4;

struct Pump<T> {
    cycle: Cycle<T>,
    surplus: T,
}

/// A walk from an initial state, which is its parent and one more arc. Walks are taken in this order.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Walk<T> {
    length: u64,
    surplus: T,
    state: u32,
    /// The first pump that the walk touched, or `NONE`.
    pump: u32,
    parent: u32,
    position: u32,
}

/// Walks that pumping can turn into each other: a pump with a residue, or `NONE` with a length.
type Class = (u32, u64);

pub(super) struct Fronts<'a, T> {
    reweighted: &'a Reweighted<'a, T>,
    pumps: Vec<Pump<T>>,
    /// By rising length.
    walks: Vec<Walk<T>>,
}

impl<T: Word> Reweighted<'_, T> {
    /// The fronts up to the horizon, or `None` where a sweep is likely to be quicker. They get so many
    /// nanoseconds for each pair that the sweep would visit.
    pub(super) fn fronts(&self, horizon: u64, time_per_pair: u64, meter: &mut Meter) -> Attempt<Option<Fronts<'_, T>>> {
        let allowance = match meter.limits().strategy().sweep {
            Some(Sweep::Fronts) => u64::MAX,
            None if is_far(horizon, self.graph) => {
                u64::try_from(self.pairs_within(horizon)).unwrap_or(u64::MAX).saturating_mul(time_per_pair)
            }
            _ => return Ok(None),
        };
        meter.limits().runs(Method::Fronts);
        let mut fronts = Fronts { reweighted: self, pumps: self.pumps(meter)?, walks: Vec::new() };
        let is_complete = fronts.grow(horizon, meter.time().saturating_add(allowance), meter)?;
        tracing::debug!(horizon, walks = fronts.walks.len(), is_complete, "fronts");
        Ok(is_complete.then_some(fronts))
    }

    fn pumps(&self, meter: &mut Meter) -> Attempt<Vec<Pump<T>>> {
        let slope = Slope::new(&self.rate)?;
        let mut search = CycleSearch::default();
        let mut pumps = Vec::new();
        for component in self.graph.cyclic_components() {
            if let Finding::Least(cycle, _) = least_rate(self.graph, component, &mut search, meter)? {
                let surplus =
                    cycle.arcs(self.graph).try_fold(T::zero(), |sum, (_, edge)| sum.plus(&slope.cost(edge)?))?;
                pumps.push(Pump { cycle, surplus });
            }
        }
        Ok(pumps)
    }
}

impl<T: Word> Fronts<'_, T> {
    /// Finds the walks that matter, shortest first, and says whether it got to the end before the deadline.
    fn grow(&mut self, horizon: u64, deadline: u64, meter: &mut Meter) -> Attempt<bool> {
        let Reweighted { graph, arcs, entries, remaining, .. } = self.reweighted;
        let mut pump_at = vec![NONE; graph.state_count()];
        for (pump, index) in self.pumps.iter().zip(0..) {
            pump.cycle.arcs(graph).for_each(|(state, _)| pump_at[state as usize] = index);
        }
        let mut waiting = BinaryHeap::new();
        for (surplus, state) in entries.iter().cloned() {
            let pump = pump_at[state as usize];
            waiting.push(Reverse(Walk { length: 0, surplus, state, pump, parent: NONE, position: NONE }));
        }
        let mut least_bases: FxHashMap<(u32, Class), T> = FxHashMap::default();
        while let Some(Reverse(walk)) = waiting.pop() {
            debug_assert!(self.walks.last().is_none_or(|last| last.length <= walk.length), "walks come shortest first");
            let front = (walk.state, self.class(walk.pump, walk.length));
            let base = self.base(&walk)?;
            if least_bases.get(&front).is_some_and(|least| *least <= base) {
                continue;
            }
            least_bases.insert(front, base);
            meter.spend_time(nanoseconds::FRONT_ARC * (1 + arcs.of(walk.state).len() as u64))?;
            let is_too_large = (self.walks.len() + waiting.len()) as u64 > meter.limits().table() / ENTRIES_PER_WALK;
            if is_too_large || meter.time() > deadline || self.walks.len() >= NONE as usize {
                return Ok(false);
            }
            for (position, edge) in arcs.with_positions(walk.state) {
                let length = walk.length + u64::from(edge.steps);
                if length + remaining[edge.head as usize] <= horizon {
                    waiting.push(Reverse(Walk {
                        length,
                        surplus: walk.surplus.plus(&edge.weight)?,
                        state: edge.head,
                        pump: if walk.pump == NONE { pump_at[edge.head as usize] } else { walk.pump },
                        parent: self.walks.len() as u32,
                        position: position as u32,
                    }));
                }
            }
            self.walks.push(walk);
        }
        Ok(true)
    }

    fn class(&self, pump: u32, length: u64) -> Class {
        (pump, self.pumps.get(pump as usize).map_or(length, |pump| length % pump.cycle.steps()))
    }

    /// The surplus of all the rounds of a pump that fit into a length.
    fn surplus_of_rounds(&self, pump: u32, length: u64) -> Result<T, Overflow> {
        let Some(pump) = self.pumps.get(pump as usize) else { return Ok(T::zero()) };
        pump.surplus.times(&((length / pump.cycle.steps()) as i64).into())
    }

    /// The surplus that the walk would have if it could be pumped down to its residue. It ranks the walks of a class.
    fn base(&self, walk: &Walk<T>) -> Result<T, Overflow> {
        walk.surplus.minus(&self.surplus_of_rounds(walk.pump, walk.length)?)
    }

    /// The walks that end in a final state, by rising length.
    fn runs(&self) -> Vec<u32> {
        let is_final = |&index: &u32| self.reweighted.exits[self.walks[index as usize].state as usize].is_some();
        (0..self.walks.len() as u32).filter(is_final).collect()
    }

    /// For each of some sorted lengths that one of these runs can be pumped up to, calls `visit` with
    /// its index, the best value, and the run that gives it.
    fn pump_up(
        &self,
        runs: &[u32],
        lengths: &[u64],
        meter: &mut Meter,
        visit: &mut dyn FnMut(usize, IBig, u32),
    ) -> Attempt<()> {
        let mut leaders: FxHashMap<Class, (T, u32)> = FxHashMap::default();
        let mut pumps_seen = Vec::from_iter(runs.iter().map(|&run| self.walks[run as usize].pump));
        pumps_seen.sort_unstable();
        pumps_seen.dedup();
        let mut runs = runs.iter().map(|&run| (&self.walks[run as usize], run)).peekable();
        for (index, &length) in lengths.iter().enumerate() {
            while let Some((walk, run)) = runs.next_if(|(walk, _)| walk.length <= length) {
                let exit = self.reweighted.exits[walk.state as usize].as_ref().expect("a run ends in a final state");
                let rival = (self.base(walk)?.plus(exit)?, run);
                let leader = leaders.entry(self.class(walk.pump, walk.length)).or_insert_with(|| rival.clone());
                if rival < *leader {
                    *leader = rival;
                }
            }
            meter.spend_time(nanoseconds::PUMPING * pumps_seen.len() as u64)?;
            let mut best: Option<(T, u32)> = None;
            for &pump in &pumps_seen {
                let Some((base, run)) = leaders.get(&self.class(pump, length)) else { continue };
                let surplus = base.plus(&self.surplus_of_rounds(pump, length)?)?;
                best = best.into_iter().chain([(surplus, *run)]).min();
            }
            if let Some((surplus, run)) = best {
                visit(index, self.reweighted.value(&surplus, length), run);
            }
        }
        Ok(())
    }

    /// As [`Reweighted::improve`].
    pub fn improve(&self, lengths: &[u64], values: &mut [Value], meter: &mut Meter) -> Attempt<()> {
        self.pump_up(&self.runs(), lengths, meter, &mut |index, found, _| {
            values[index] = values[index].take().into_iter().chain([found]).min();
        })
    }

    /// As [`Reweighted::values_of_each_state`].
    pub fn values_of_each_state(
        &self,
        lengths: &[u64],
        meter: &mut Meter,
        visit: &mut dyn FnMut(usize, u32, IBig),
    ) -> Attempt<()> {
        let mut runs_into = vec![Vec::new(); self.reweighted.graph.state_count()];
        for run in self.runs() {
            runs_into[self.walks[run as usize].state as usize].push(run);
        }
        for (runs, state) in runs_into.iter().zip(0..).filter(|(runs, _)| !runs.is_empty()) {
            self.pump_up(runs, lengths, meter, &mut |index, value, _| visit(index, state, value))?;
        }
        Ok(())
    }

    /// A best run of this length, if there is one.
    pub fn route(&self, length: u64, meter: &mut Meter) -> Attempt<Option<Route>> {
        let mut best = None;
        self.pump_up(&self.runs(), &[length], meter, &mut |_, value, run| best = Some((value, run)))?;
        let Some((value, run)) = best else { return Ok(None) };
        let graph = self.reweighted.graph;
        let last = &self.walks[run as usize];
        let mut stages = Vec::from_iter(std::iter::successors(Some(last), |walk| self.walks.get(walk.parent as usize)));
        stages.reverse();
        let hop = |pair: &[&Walk<T>]| graph.hop(pair[0].state, &graph.arcs.items()[pair[1].position as usize]);
        let mut route = Route::path(value, graph.ids[stages[0].state as usize], stages.windows(2).map(hop).collect());
        if let Some(touch) = stages.iter().position(|walk| walk.pump != NONE) {
            let cycle = &self.pumps[last.pump as usize].cycle;
            let entry = cycle.arcs(graph).position(|(tail, _)| tail == stages[touch].state);
            route.after = route.before.split_off(touch);
            route.cycle = cycle.hops(graph);
            route.cycle.rotate_left(entry.expect("the walk touched the pump there"));
            route.repeat = ((length - last.length) / cycle.steps()).into();
        }
        Ok(Some(route))
    }
}
