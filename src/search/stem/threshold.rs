//! Sweeps under a rising threshold on surplus, until every length is settled.

use super::band::BandSweep;
use super::dense::DenseSweep;
use super::reweighted::Reweighted;
use super::sparse::{Cuts, Layers, Pass, Visit};
use super::sweep::{Record, Sweep, Swept};
use crate::form::Value;
use crate::number::{Attempt, Word};
use crate::work::prices::{budget, nanoseconds, operations};
use crate::work::{self, Limits, Meter, Method};
use dashu_int::IBig;
use std::ops::Range;

pub(in crate::search) fn budget(limits: &Limits) -> Meter<'_> {
    limits.budget("finding the values at short lengths", budget::SWEEPS).at_cost(nanoseconds::SPARSE_OPERATION)
}

impl<T: Word> Reweighted<'_, T> {
    /// Lowers each value to that of the graph's best run of its length, where that is better.
    /// The lengths must be sorted and distinct.
    pub fn improve(&self, lengths: &[u64], values: &mut [Value], meter: &mut Meter) -> Attempt<()> {
        debug_assert!(lengths.is_sorted_by(|a, b| a < b));
        let Some(&longest) = lengths.last() else { return Ok(()) };
        match self.fronts(longest, nanoseconds::FRONTS_FOR_F, meter)? {
            Some(fronts) => fronts.improve(lengths, values, meter),
            None => self.improve_by_sweeping(lengths, values, meter),
        }
    }

    /// The values at sorted and distinct lengths by the fronts alone, unless those are of no use here.
    pub fn pumped(&self, lengths: &[u64], meter: &mut Meter) -> Attempt<Option<Vec<Value>>> {
        let longest = lengths.last().copied().unwrap_or(0);
        let Some(fronts) = self.fronts(longest, nanoseconds::FRONTS_FOR_F, meter)? else { return Ok(None) };
        let mut values = vec![None; lengths.len()];
        fronts.improve(lengths, &mut values, meter).map(|()| Some(values))
    }

    /// Calls `visit` with the index of a length, a final state, and the best weight of a run of that length
    /// which ends there. The lengths must be sorted and distinct, and each state hears of them in order.
    pub fn values_of_each_state(
        &self,
        lengths: &[u64],
        meter: &mut Meter,
        visit: &mut dyn FnMut(usize, u32, IBig),
    ) -> Attempt<()> {
        let Some(&horizon) = lengths.last() else { return Ok(()) };
        if let Some(fronts) = self.fronts(horizon, nanoseconds::FRONTS_FOR_EACH_STATE, meter)? {
            return fronts.values_of_each_state(lengths, meter, visit);
        }
        self.each_exit(lengths[0]..horizon + 1, meter, &mut |length, state, value| {
            if let Ok(index) = lengths.binary_search(&length) {
                visit(index, state, value);
            }
        })
    }

    /// The same by a sweep, for a range that need not fit in memory. `visit` gets the length itself.
    pub fn each_exit(
        &self,
        lengths: Range<u64>,
        meter: &mut Meter,
        visit: &mut dyn FnMut(u64, u32, IBig),
    ) -> Attempt<()> {
        let mut on_visit = |Visit { length, state, surplus }: Visit<T>, meter: &mut Meter| {
            if let Some(exit) = self.exits[state as usize].as_ref().filter(|_| length >= lengths.start) {
                meter.spend_time(nanoseconds::EXIT)?;
                visit(length, state, self.value(&surplus.plus(exit)?, length));
            }
            Ok(())
        };
        Layers::new(&self.arcs).visit(&self.course(), Cuts::new(lengths.end - 1, None), meter, &mut on_visit)
    }

    pub(super) fn improve_by_sweeping(&self, lengths: &[u64], values: &mut [Value], meter: &mut Meter) -> Attempt<()> {
        let Some(possible) = self.lengths else { return Ok(()) };
        let mut sweeps = Sweeps::new(self);
        let started = meter.time();
        let mut threshold = T::zero();
        // No run with less surplus than this has been overlooked.
        let mut searched = IBig::ZERO;
        // The lengths from this index on are settled.
        let mut open = lengths.len();
        loop {
            let is_settled = |index: usize| {
                let is_proved = |value: &IBig| self.surplus(value, lengths[index]) <= searched;
                !possible.contains(lengths[index]) || values[index].as_ref().is_some_and(is_proved)
            };
            open = (0..open).rposition(|index| !is_settled(index)).map_or(0, |last| last + 1);
            let Some(&horizon) = lengths[..open].last() else { return Ok(()) };
            meter.spend(self.graph.state_count() / operations::ENTRIES_SCANNED + 1)?;
            let before = meter.spent();
            let mut next = 0;
            let mut record = |length: u64, found: IBig| {
                next += lengths[next..open].iter().take_while(|&&wanted| wanted < length).count();
                if next < open && lengths[next] == length {
                    values[next] = values[next].take().into_iter().chain([found]).min();
                }
            };

            // Lengths with no run never get settled under a threshold. Once the passes have cost
            // a fair part of a sweep without one, the threshold is dropped.
            let (price, kind, whole) = sweeps.cheapest(horizon, meter.limits());
            let deadline = started.saturating_add(u64::try_from(price / 4).unwrap_or(u64::MAX));
            let swept = if meter.time() >= deadline {
                tracing::debug!(horizon, ?kind, "the threshold is given up for a whole sweep");
                meter.limits().runs(kind.into());
                whole.sweep(horizon, meter, &mut record)?
            } else {
                meter.limits().runs(Method::SparseSweep);
                sweeps.sparse.within(Cuts::new(horizon, Some(&threshold)).until(deadline), meter, &mut record)?
            };
            let Swept::Below(least_dropped) = swept else { return Ok(()) };
            searched = searched.max(least_dropped);

            // The work can grow exponentially with the threshold, so costly passes raise it gently.
            let is_costly = meter.spent() - before > self.graph.size() as u64 / 8;
            let rise = if is_costly { threshold.widen() / 4 } else { threshold.widen() };
            threshold = T::narrow(&(threshold.widen() + rise).max(searched.clone()))?;
        }
    }

    /// How many pairs of a length with a state or an arc can lie on a run of at most `horizon` steps.
    pub(super) fn pairs_within(&self, horizon: u64) -> u128 {
        let pairs =
            |state: u32| Some(u128::from(self.spare(state, horizon)? + 1) * (1 + self.arcs.of(state).len() as u128));
        self.graph.states().filter_map(pairs).sum()
    }
}

/// The three ways to go through all lengths.
struct Sweeps<'a, T> {
    sparse: SparseSweep<'a, T>,
    band: BandSweep<'a, T>,
    dense: DenseSweep<'a, T>,
}

impl<'a, T: Word> Sweeps<'a, T> {
    fn new(reweighted: &'a Reweighted<T>) -> Self {
        let sparse = SparseSweep { reweighted, layers: Layers::new(&reweighted.arcs) };
        Self { sparse, band: BandSweep::new(reweighted), dense: DenseSweep::new(reweighted) }
    }

    /// The one that is forced, if it applies, and else the cheapest, with its price.
    fn cheapest(&mut self, horizon: u64, limits: &Limits) -> (u128, work::Sweep, &mut dyn Sweep) {
        let pairs = self.sparse.reweighted.pairs_within(horizon);
        let sparse_price = self.sparse.price(horizon, pairs).expect("the sparse sweep always applies");
        let mut best: (u128, _, &mut dyn Sweep) = (sparse_price, work::Sweep::Sparse, &mut self.sparse);
        let others: [(_, &mut dyn Sweep); 2] =
            [(work::Sweep::Band, &mut self.band), (work::Sweep::Dense, &mut self.dense)];
        for (kind, sweep) in others {
            let Some(price) = sweep.price(horizon, pairs) else { continue };
            let (least_price, _, _) = best;
            match limits.strategy().sweep {
                Some(forced) if forced == kind => return (0, kind, sweep),
                None if price < least_price => best = (price, kind, sweep),
                _ => {}
            }
        }
        best
    }
}

struct SparseSweep<'a, T> {
    reweighted: &'a Reweighted<'a, T>,
    layers: Layers<T>,
}

impl<T: Word> SparseSweep<'_, T> {
    fn within(&mut self, cuts: Cuts<T>, meter: &mut Meter, record: Record) -> Attempt<Swept> {
        let reweighted = self.reweighted;
        let mut as_value = |length: u64, surplus: T| record(length, reweighted.value(&surplus, length));
        Ok(match self.layers.pass(&reweighted.course(), cuts, meter, &mut as_value)? {
            Pass::Complete => Swept::All,
            Pass::Cut(least) => Swept::Below(least.widen()),
            Pass::OutOfTime => Swept::Below(IBig::ZERO),
        })
    }
}

impl<T: Word> Sweep for SparseSweep<'_, T> {
    fn price(&self, _: u64, pairs: u128) -> Option<u128> {
        let stride = self.reweighted.lengths.map_or(1, |lengths| lengths.stride.max(1));
        Some(
            u128::from(nanoseconds::SPARSE_OPERATION)
                * (pairs / u128::from(stride) + self.reweighted.graph.size() as u128),
        )
    }

    fn sweep(&mut self, horizon: u64, meter: &mut Meter, record: Record) -> Attempt<Swept> {
        self.within(Cuts::new(horizon, None), meter, record)
    }
}
