//! A question about the vector x(n), and the answer to when it settles.

use crate::diagnostic::Result;
use crate::form::IntegerTerm;
use crate::residue::lcm;
use dashu_int::UBig;

/// States are given by their numbers in the automaton.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub state_count: usize,
    /// One vector from each of these alone, or else one from the initial weights.
    pub starts: Option<&'a [u32]>,
    pub shown: &'a [u32],
}

pub(crate) struct Settling {
    pub period: Option<UBig>,
    pub transient: Option<UBig>,
    /// For each shown state, terms that hold from the transient on.
    pub terms: Result<Vec<Vec<IntegerTerm>>>,
}

impl Default for Settling {
    fn default() -> Self {
        Self { period: Some(UBig::ONE), transient: Some(UBig::ZERO), terms: Ok(Vec::new()) }
    }
}

impl Settling {
    /// The period and the transient of two vectors taken together. The terms are those of the second.
    pub fn and(self, other: Self) -> Self {
        Self {
            period: self.period.zip(other.period).map(|(a, b)| lcm(&a, &b)),
            transient: self.transient.zip(other.transient).map(|(a, b)| a.max(b)),
            terms: other.terms,
        }
    }
}
