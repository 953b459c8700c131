//! Costs under a rate, and reduced costs. To *tilt* a graph by a rate is to take that off every step, which is also
//! known as normalising a matrix by its eigenvalue.

use super::edge::Edge;
use crate::number::{Overflow, Word};
use dashu_base::DivEuclid;
use dashu_ratio::RBig;

/// A slope for each component. Searches cross between two components only if they share theirs.
pub(crate) trait Tilt<T> {
    /// `None` leaves the component out.
    fn of(&self, component: u32) -> Option<&Slope<T>>;
}

impl<T> Tilt<T> for Slope<T> {
    #[inline]
    fn of(&self, _: u32) -> Option<&Slope<T>> {
        Some(self)
    }
}

/// Some slopes, and for each component the index of its own or `NONE`.
pub(crate) struct Slopes<'a, T> {
    pub slopes: &'a [Slope<T>],
    pub indices: &'a [u32],
}

impl<T> Tilt<T> for Slopes<'_, T> {
    #[inline]
    fn of(&self, component: u32) -> Option<&Slope<T>> {
        self.slopes.get(self.indices[component as usize] as usize)
    }
}

/// A rate `weight / steps`, used to tilt a graph so that cycles of that rate cost nothing.
/// Costs come out multiplied by `steps`, which keeps them integers.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Slope<T> {
    weight: T,
    steps: T,
}

impl<T: Word> Slope<T> {
    pub fn new(rate: &RBig) -> Result<Self, Overflow> {
        Ok(Self { weight: T::narrow(rate.numerator())?, steps: T::narrow(&rate.denominator().clone().into())? })
    }

    /// The tilt under which each step costs `cost` and weights are ignored.
    pub fn per_step(cost: i64) -> Self {
        Self { weight: (-cost).into(), steps: T::zero() }
    }

    #[inline]
    pub fn cost(&self, edge: &Edge<T>) -> Result<T, Overflow> {
        self.scaled(&edge.weight)?.minus(&self.weight.times(&i64::from(edge.steps).into())?)
    }

    /// The arc's cost + π(tail) − π(head), for potentials π.
    #[inline]
    pub fn reduced_cost(&self, edge: &Edge<T>, tail: &T, head: &T) -> Result<T, Overflow> {
        self.cost(edge)?.plus(tail)?.minus(head)
    }

    /// What the arc costs beyond the best way on, given the distances to the end from its two ends.
    #[inline]
    pub fn surplus(&self, edge: &Edge<T>, from_tail: &T, from_head: &T) -> Result<T, Overflow> {
        let surplus = self.reduced_cost(edge, from_head, from_tail)?;
        debug_assert!(surplus >= T::zero(), "no arc beats the best way on");
        Ok(surplus)
    }

    /// Potentials under this slope, from some under another whose rate is no less. A lower rate only raises
    /// costs, so what is left to do is to change the denominator. Costs are integers, so rounding down does no harm.
    pub fn rescaled(&self, potentials: &[T], other: &Self) -> Result<Vec<T>, Overflow> {
        if self.steps == other.steps {
            return Ok(potentials.to_vec());
        }
        let [mine, theirs] = [self, other].map(|slope| slope.steps.widen());
        potentials.iter().map(|potential| T::narrow(&(potential.widen() * &mine).div_euclid(&theirs))).collect()
    }

    /// The cost of an initial or final weight.
    #[inline]
    pub fn scaled(&self, weight: &T) -> Result<T, Overflow> {
        weight.times(&self.steps)
    }
}
