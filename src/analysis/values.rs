//! Values of f at given lengths, by the cheapest exact route.

use super::engine::{Engine, widening};
use super::formula::{Envelope, Value};
use super::peel::{Goal, peel};
use super::stem::{self, Stepper};
use crate::automaton::Automaton;
use crate::error::Result;
use crate::limits::Limits;
use crate::number::{Length, Number};
use dashu_int::UBig;

/// Lengths up to this are quicker to step through than to find the terms for.
const SHORT: u64 = 32;
/// The longest length that stepping can hold.
const STEPPABLE: u64 = 1 << 61;

impl Automaton {
    /// f at each of these lengths; `None` where no run has that length.
    ///
    /// ```
    /// use unitrop::{Automaton, Length, Limits};
    ///
    /// let a: Automaton = "initial a\nfinal a\na -> b 1\nb -> a 1/2".parse()?;
    /// let values = a.values(&[Length::from(3), "10^30".parse()?], &Limits::default())?;
    /// assert_eq!(values, [None, Some("7.5e29".parse()?)]);
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    pub fn values(&self, lengths: &[Length], limits: &Limits) -> Result<Vec<Option<Number>>> {
        let engine = Engine::new(self);
        let values = scaled_values(&engine, lengths.iter().map(|length| length.0.clone()).collect(), limits)?;
        Ok(values.into_iter().map(|value| value.map(|value| engine.number(value))).collect())
    }
}

/// The engine's values at these lengths, in any order.
pub(super) fn scaled_values(engine: &Engine, lengths: Vec<UBig>, limits: &Limits) -> Result<Vec<Value>> {
    let Some(longest) = lengths.iter().max() else { return Ok(Vec::new()) };
    if !lengths.is_sorted_by(|a, b| a < b) {
        let mut distinct = lengths.clone();
        distinct.sort_unstable();
        distinct.dedup();
        let values = scaled_values(engine, distinct.clone(), limits)?;
        return Ok(lengths
            .iter()
            .map(|length| values[distinct.partition_point(|other| other < length)].clone())
            .collect());
    }
    let peeling = || widening!(engine, limits, |base| peel(base, Goal::Values(&lengths), limits));
    let Some((peeled, early)) = unless_stepping(longest, peeling, limits)? else {
        let lengths: Vec<u64> = lengths.iter().filter_map(|length| length.try_into().ok()).collect();
        return widening!(engine, limits, |base| {
            let mut values = vec![None; lengths.len()];
            Stepper::new(base, limits)?.improve(&lengths, &mut values, &mut stem::budget(limits)).map(|()| values)
        });
    };
    let (mut values, mut meter) = (early?, limits.meter());
    for length in &lengths[values.len()..] {
        meter.spend(1 + peeled.branches.len())?;
        values.push(Envelope(&peeled.branches).value(length));
    }
    Ok(values)
}

/// The result of peeling, or `None` where stepping is the way to this length: because it is short,
/// or because the terms pass a limit and stepping may not.
pub(super) fn unless_stepping<T>(
    length: &UBig,
    peeling: impl FnOnce() -> Result<T>,
    limits: &Limits,
) -> Result<Option<T>> {
    match u64::try_from(length) {
        Ok(..=SHORT) => Ok(None),
        Ok(..STEPPABLE) => limits.optional(peeling()),
        _ => peeling().map(Some),
    }
}
