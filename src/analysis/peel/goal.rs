//! What peeling is asked for besides the terms: values, or a run, at lengths below `from`.
//!
//! When a round raises `from`, the lengths that it passes over are settled on the graph that the
//! round began with. For them f is the best of the earlier terms and of that graph's runs. That
//! graph is smaller than the whole, and its least rate is a much tighter guide for the search.

use super::{Peeled, Route};
use crate::analysis::formula::{Envelope, Value};
use crate::analysis::stem::{self, Stepper};
use crate::error::Result;
use crate::limits::{Limits, Meter};
use crate::number::{Attempt, Stop, Word};
use dashu_int::UBig;

#[derive(Clone, Copy)]
pub(in crate::analysis) enum Goal<'a> {
    Terms,
    /// Every value below `from`.
    Stem,
    /// The values at these lengths, which are sorted and distinct.
    Values(&'a [UBig]),
    Run(&'a UBig),
}

/// The progress towards a goal.
pub(super) struct Pursuit<'a> {
    goal: Goal<'a>,
    /// The values asked for below `settled`, or the limit that they passed.
    pub values: Result<Vec<Value>>,
    settled: u64,
    /// How many terms there were when `from` was `settled`.
    terms: usize,
    meter: Meter<'a>,
}

impl<'a> Pursuit<'a> {
    pub fn new(goal: Goal<'a>, limits: &'a Limits) -> Self {
        Self { goal, values: Ok(Vec::new()), settled: 0, terms: 0, meter: stem::budget(limits) }
    }

    /// Settles the lengths that `from` has passed since the last call, on the graph as it was then.
    /// Says whether the goal needs no further terms.
    pub fn catch_up<'g, T: Word + 'g>(
        &mut self,
        peeled: &mut Peeled,
        stepper: impl FnOnce() -> Attempt<Stepper<'g, T>>,
    ) -> Attempt<bool> {
        if self.values.is_ok() {
            match self.settle(peeled, stepper) {
                Err(Stop::Failed(error)) => self.values = Err(self.meter.limits().tolerate(error)?),
                outcome => outcome?,
            }
        }
        (self.settled, self.terms) = (peeled.from, peeled.branches.len());
        let is_passed = |length: &UBig| *length < peeled.from.into();
        Ok(match self.goal {
            Goal::Terms | Goal::Stem => false,
            Goal::Values(lengths) => self.values.is_err() || lengths.last().is_none_or(is_passed),
            Goal::Run(length) => is_passed(length),
        })
    }

    fn settle<'g, T: Word + 'g>(
        &mut self,
        peeled: &mut Peeled,
        stepper: impl FnOnce() -> Attempt<Stepper<'g, T>>,
    ) -> Attempt<()> {
        let passed = self.settled..peeled.from;
        let among = |lengths: &[UBig]| {
            lengths
                .iter()
                .filter_map(|length| length.try_into().ok())
                .filter(|length| passed.contains(length))
                .collect()
        };
        let lengths: Vec<u64> = match self.goal {
            Goal::Terms => Vec::new(),
            Goal::Stem => self
                .meter
                .limits()
                .allow_table("the table of first values", passed.end)
                .map(|()| passed.clone().collect())?,
            Goal::Values(lengths) => among(lengths),
            Goal::Run(length) => among(std::slice::from_ref(length)),
        };
        if lengths.is_empty() {
            return Ok(());
        }
        let earlier = Envelope(&peeled.branches[..self.terms]);
        let bound = |&length: &u64| self.meter.spend(4 * self.terms).map(|()| earlier.value(&length.into()));
        let mut values = lengths.iter().map(bound).collect::<Result<Vec<Value>>>()?;
        if let Goal::Run(_) = self.goal {
            if let Some((value, start, hops)) = stepper()?.run(lengths[0], values.remove(0), &mut self.meter)? {
                peeled.route = Some(Route::path(value, start, hops));
            }
        } else {
            stepper()?.improve(&lengths, &mut values, &mut self.meter)?;
            self.values.iter_mut().for_each(|known| known.append(&mut values));
        }
        Ok(())
    }
}
