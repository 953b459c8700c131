//! Values of f at given lengths, by the cheapest exact route.

use super::engine::Engine;
use super::formula::{Formula, short_values};
use crate::automaton::Automaton;
use crate::error::Result;
use crate::limits::Limits;
use crate::number::{Length, Number};
use std::sync::Arc;

/// Lengths up to this are quicker to step through than to find the terms for.
pub(super) const SHORT: u64 = 32;
/// The longest length that stepping can hold.
pub(super) const STEPPABLE: u64 = 1 << 61;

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
        let engine = Arc::new(Engine::new(self));
        let steppable: Option<Vec<u64>> =
            lengths.iter().map(|length| length.to_u64().filter(|&length| length < STEPPABLE)).collect();
        let stepped = |lengths: &[u64]| {
            Ok(short_values(&engine, lengths, limits)?
                .into_iter()
                .map(|value| value.map(|value| engine.number(value)))
                .collect())
        };
        match steppable {
            Some(short) if short.iter().all(|&length| length <= SHORT) => stepped(&short),
            // Where the terms pass a limit, stepping may still get there.
            Some(short) => match limits.optional(Formula::peeled(engine.clone(), limits))? {
                Some(formula) => formula.values(lengths, limits),
                None => stepped(&short),
            },
            None => Formula::peeled(engine, limits)?.values(lengths, limits),
        }
    }
}
