//! The sweep that steps the whole vector, for graphs in which most states are reached at most lengths.

use super::reweighted::Reweighted;
use super::sweep::{Record, Sweep, Swept};
use crate::number::{Attempt, Lane, Word, in_lanes, unless_overflow};
use crate::search::step::{Layout, Relays, Schedule, Stepper};
use crate::work::prices::nanoseconds;
use crate::work::{Meter, pooled};
use dashu_int::IBig;

pub(super) struct DenseSweep<'a, T> {
    reweighted: &'a Reweighted<'a, T>,
    has_declined: bool,
}

impl<'a, T> DenseSweep<'a, T> {
    pub fn new(reweighted: &'a Reweighted<T>) -> Self {
        Self { reweighted, has_declined: false }
    }
}

impl<T: Word> Sweep for DenseSweep<'_, T> {
    fn price(&self, horizon: u64, _: u128) -> Option<u128> {
        let size = self.reweighted.graph.size() as u128;
        let setup = u128::from(nanoseconds::DENSE_SETUP) * size;
        let layer = u128::from(nanoseconds::DENSE_LAYER) + size / 2;
        (!self.has_declined).then(|| setup + u128::from(horizon + 1) * layer)
    }

    fn sweep(&mut self, horizon: u64, meter: &mut Meter, record: Record) -> Attempt<Swept> {
        let layout = unless_overflow(Layout::new(self.reweighted.graph, Relays::Allowed, meter))?.flatten();
        let values = match layout.filter(|_| horizon < meter.limits().table()) {
            Some(layout) => {
                unless_overflow(in_lanes!(layout.precision, meter.limits(), |L| values::<L>(&layout, horizon, meter)))?
            }
            None => None,
        };
        let Some(values) = values else {
            self.has_declined = true;
            return Ok(Swept::Below(IBig::ZERO));
        };
        values.into_iter().for_each(|(length, value)| record(length, value.into()));
        Ok(Swept::All)
    }
}

fn values<L: Lane>(layout: &Layout, horizon: u64, meter: &mut Meter) -> Attempt<Vec<(u64, i64)>> {
    let schedule = Schedule::<L>::new(layout, meter)?;
    pooled(schedule.is_large(), meter.limits(), || {
        let mut stepper = Stepper::new(&schedule, &layout.initial)?;
        let mut values = Vec::new();
        for length in 0..=horizon {
            stepper.advance(meter)?;
            values.extend(stepper.best_exit().map(|value| (length, value)));
        }
        Ok(values)
    })
}
