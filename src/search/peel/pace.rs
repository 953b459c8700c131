//! Giving up early on a term whose search is plainly quadratic, and would run for hours.
//!
//! With nearly every coin up to the largest, each sum of two coins ties with a single one, and all of them are tried.

use crate::diagnostic::{Need, Result, too_large};
use crate::work::Meter;
use crate::work::prices::budget;

/// Nothing is concluded from less than this share of the budget.
const EVIDENCE: u64 = 2000;

/// The work of one search, looked at each time that the residues which it has found double.
pub(super) struct Pace {
    started: u64,
    next_look: u64,
    last_work: u64,
}

impl Pace {
    pub fn new(meter: &Meter) -> Self {
        Self { started: meter.spent(), next_look: 1, last_work: 0 }
    }

    /// The search has `found` so many residues, and must go on until it has all that are `attainable`.
    pub fn allow(&mut self, found: u64, attainable: u64, meter: &Meter) -> Result<()> {
        if found < self.next_look {
            return Ok(());
        }
        let work = meter.spent() - self.started;
        let allowed = meter.limits().table().saturating_mul(budget::QUADRATIC_TERM);
        let has_nearly_quadrupled = work / 7 >= self.last_work / 2;
        let projected = work.saturating_mul((attainable / found).saturating_pow(2));
        if work > allowed / EVIDENCE && has_nearly_quadrupled && projected > allowed {
            return Err(too_large("one term of the formula", Need::About(projected.into()), "operations", allowed));
        }
        self.next_look = 2 * found;
        self.last_work = work;
        Ok(())
    }
}
