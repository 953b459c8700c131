//! Sweeps under a rising threshold on slack, until every length is settled.

use super::reweighted::Reweighted;
use super::sparse::Sweep;
use crate::form::Value;
use crate::limits::{Limits, Meter};
use crate::number::{Attempt, Word};
use dashu_int::IBig;

/// The programme may take this many operations per entry of a table: some seconds in all.
const EFFORT: u64 = 400;

pub(in crate::search) fn budget(limits: &Limits) -> Meter<'_> {
    limits.budget("finding the values at short lengths", EFFORT)
}

impl<T: Word> Reweighted<'_, T> {
    /// Lowers each value to that of the graph's best run of its length, where that is better.
    /// The lengths must be sorted and distinct.
    pub fn improve(&self, lengths: &[u64], values: &mut [Value], meter: &mut Meter) -> Attempt<()> {
        let Some(possible) = self.lengths else { return Ok(()) };
        let (mut sweep, mut threshold, started) = (Sweep::new(self), T::zero(), meter.spent());
        // No run with less slack than this has been overlooked.
        let (mut searched, mut open) = (IBig::ZERO, lengths.len());
        loop {
            let is_settled = |index: usize| {
                !possible.contains(lengths[index])
                    || values[index].as_ref().is_some_and(|value| self.slack(value, lengths[index]) <= searched)
            };
            open = (0..open).rposition(|index| !is_settled(index)).map_or(0, |last| last + 1);
            let Some(&horizon) = lengths[..open].last() else { return Ok(()) };
            // Lengths with no run never get settled under a threshold. Once the sweeps have cost
            // a fair part of one without it, it goes.
            let unlimited = self.full_cost(horizon, possible.stride) <= 4 * u128::from(meter.spent() - started);
            meter.spend(self.graph.state_count() / 4 + 1)?;
            let (mut next, before) = (0, meter.spent());
            let record = |length: u64, slack: T| {
                next += lengths[next..open].iter().take_while(|&&wanted| wanted < length).count();
                if next < open && lengths[next] == length {
                    let found = self.value(&slack, length);
                    values[next] = values[next].take().into_iter().chain([found]).min();
                }
            };
            let Some(least_dropped) = sweep.run(horizon, (!unlimited).then_some(&threshold), None, meter, record)?
            else {
                return Ok(());
            };
            searched = least_dropped.widen();
            // The work can grow exponentially with the threshold, so costly sweeps raise it gently.
            let is_costly = meter.spent() - before > self.graph.size() as u64 / 8;
            let rise = if is_costly { threshold.widen() / 4 } else { threshold.widen() };
            threshold = T::narrow(&(threshold.widen() + rise))?.max(least_dropped);
        }
    }

    /// An upper bound on the work of a sweep without a threshold.
    fn full_cost(&self, horizon: u64, stride: u64) -> u128 {
        let cost = |state: u32| {
            let spare = horizon.checked_sub(self.earliest[state as usize] + self.remaining[state as usize])?;
            Some(u128::from(spare / stride.max(1) + 1) * (1 + self.arcs.of(state).len() as u128))
        };
        self.graph.states().filter_map(cost).sum()
    }
}
