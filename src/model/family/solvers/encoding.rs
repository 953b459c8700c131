//! Which variables a diagram is best given: the residuals of the rules, or a window of labels.
//!
//! Either can be exponentially worse than the other, and the rules do not show which. So both are tried for a while.

use super::instance::Instance;
use super::residuals::Residuals;
use super::window::Windows;
use crate::diagnostic::Result;
use crate::search::diagram::{Transducer, Vector};
use crate::work::{Encoding, Limits, Method};
use std::sync::Arc;

/// Each encoding is tried for at least so many operations. If they are close, it goes on for so many times as long.
const TRIAL: u64 = 200_000;
const LONGEST_TRIAL: u64 = 16;

pub(super) type Steps = Vec<Arc<Transducer>>;

/// The step of each position, with what it was made from.
pub(super) enum Encoded<'a> {
    Residuals(Steps, Residuals),
    Window(Steps, Box<Windows<'a>>),
}

/// Of the steps of an instance, that which a backward sweep takes after so many others.
pub(super) type Backwards<'b> = &'b dyn for<'s> Fn(&'s [Arc<Transducer>], usize) -> Option<&'s Transducer>;

impl<'a> Encoded<'a> {
    pub fn new(instance: &mut Instance, backwards: Backwards, limits: &'a Limits) -> Result<Self> {
        let by_residuals = |instance: &mut Instance| -> Result<Self> {
            let residuals = Residuals::new(instance, limits)?;
            Ok(Self::Residuals(residuals.transducers(instance)?, residuals))
        };
        let by_window = |instance: &mut Instance| -> Result<Self> {
            let mut windows = Windows::new(limits);
            Ok(Self::Window(windows.transducers(instance)?, windows.into()))
        };
        let chosen = match limits.strategy().encoding {
            Some(Encoding::Residuals) => by_residuals(instance)?,
            Some(Encoding::Window) => by_window(instance)?,
            None => match (by_residuals(instance), limits.optional(by_window(instance))?) {
                (Ok(first), Some(second))
                    if is_ahead(second.steps(), first.steps(), instance.per_slice, backwards, limits)? =>
                {
                    second
                }
                (Ok(first), _) => first,
                (Err(refusal), second) => second.ok_or(refusal)?,
            },
        };
        limits.runs(if matches!(chosen, Self::Window(..)) { Method::Window } else { Method::Residuals });
        Ok(chosen)
    }

    pub fn steps(&self) -> &Steps {
        let (Self::Residuals(steps, _) | Self::Window(steps, _)) = self;
        steps
    }
}

/// Whether the first gets further than the second for the same work. The one that has done less always moves.
fn is_ahead(first: &Steps, second: &Steps, per_slice: usize, backwards: Backwards, limits: &Limits) -> Result<bool> {
    let mut rivals = [first, second].map(|steps| (steps, Vector::new(), limits.meter()));
    let mut done = [0usize; 2];
    loop {
        let work = rivals.each_ref().map(|(_, _, meter)| meter.spent());
        let mover = usize::from(work[1] <= work[0]);
        let (steps, vector, meter) = &mut rivals[mover];
        let is_clear = done[0].abs_diff(done[1]) >= per_slice.max(done[mover] / 4);
        let is_over = meter.spent() > TRIAL * if is_clear { 1 } else { LONGEST_TRIAL };
        let Some(step) = backwards(steps, done[mover]).filter(|_| !is_over) else {
            tracing::debug!(window = done[0], residuals = done[1], "steps of each encoding for the same work");
            return Ok(done[0] > done[1]);
        };
        // One step may take far longer than the whole trial should.
        let bytes = (TRIAL * LONGEST_TRIAL * 16) as usize;
        if limits.optional(vector.step_back(step, bytes.min(limits.memory()), meter))?.is_none() {
            return Ok(mover == 1);
        }
        done[mover] += 1;
    }
}
