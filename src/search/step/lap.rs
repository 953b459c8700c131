//! Potentials from one period of a vector that repeats up to a constant.
//!
//! With the rate taken off each step, the least value of each state over the period is a potential.

use super::stepper::Stepper;
use crate::number::{Lane, Overflow, Word, vectorized};
use dashu_ratio::RBig;
use num_integer::Integer;

/// With a longer period, the search for the least rate is quicker than taking every layer in.
pub(super) const LONGEST_PERIOD: u64 = 512;

pub(super) struct Lap {
    /// What the vector is expected to gain in the period.
    pub gain: i64,
    /// By place, times the rate's denominator. `i64::MAX` where nothing was reached.
    pub potentials: Vec<i64>,
    /// The rate in lowest terms.
    weight: i64,
    steps: i64,
    /// The stepper's base and count before the lap.
    first_base: i64,
    first_count: u64,
}

impl Lap {
    pub fn rate(&self) -> RBig {
        RBig::from_parts(self.weight.into(), self.steps.unsigned_abs().into())
    }

    /// A lap that begins with the stepper's next layer. `None` if the lanes are too wide to be tilted.
    pub fn new<L: Lane>(stepper: &Stepper<L>, period: u64, gain: i64) -> Option<Self> {
        let (_, first_base) = stepper.newest();
        let common = gain.gcd(&(period as i64));
        (size_of::<L>() <= 4 && period <= LONGEST_PERIOD).then(|| Self {
            gain,
            potentials: vec![i64::MAX; stepper.schedule.layout.size()],
            weight: gain / common,
            steps: period as i64 / common,
            first_base,
            first_count: stepper.count,
        })
    }

    /// Takes in the newest layer.
    pub fn with_layer<L: Lane>(mut self, stepper: &Stepper<L>) -> Result<Self, Overflow> {
        let (layer, base) = stepper.newest();
        let steps = self.steps;
        let length = (stepper.count - self.first_count) as i64;
        let shift = (base - self.first_base).times(&steps)?.minus(&self.weight.times(&length)?)?;
        <i64 as Lane>::weight(shift)?;
        // The wrapping operations below never wrap: a value has at most 31 bits and `steps` is at most 2^9, so their
        // product is within 2^40, and the line above has checked that `shift` is below 2^57.
        debug_assert!(size_of::<L>() <= 4 && steps <= LONGEST_PERIOD as i64);
        vectorized!(for (potential, &value) in self.potentials.iter_mut().zip(layer) {
            let tilted = value.into().wrapping_mul(steps).wrapping_add(shift);
            // Every potential is written, or the loop would branch and not be vectorised.
            *potential = (*potential).min(if value.is_reached() { tilted } else { i64::MAX });
        });
        Ok(self)
    }
}
