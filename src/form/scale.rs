//! The way back from scaled min-plus integers to an automaton's own numbers.

use super::term::Line;
use crate::automaton::{Automaton, Semiring};
use crate::number::Number;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

#[derive(Clone, Debug)]
pub(crate) struct Scale {
    pub semiring: Semiring,
    pub denominator: UBig,
}

impl Scale {
    pub fn of(automaton: &Automaton) -> Self {
        Self { semiring: automaton.semiring(), denominator: automaton.scale().clone() }
    }

    /// A weight of the automaton as one of the engine's integers.
    pub fn whole(&self, weight: &Number) -> IBig {
        let (whole, denominator) = self.scaled(weight).into_parts();
        debug_assert!(denominator.is_one(), "the scale has room for every weight");
        whole
    }

    /// The rate and the offset of a line.
    pub fn line(&self, line: Line) -> (Number, Number) {
        (
            self.number(line.rate.clone()),
            self.number(RBig::from_parts(line.offset.clone(), line.rate.denominator().clone())),
        )
    }

    /// The way there, for a rate.
    pub fn scaled(&self, rate: &Number) -> RBig {
        self.semiring.orient(&rate.0 * &self.denominator)
    }

    pub fn number(&self, scaled: impl Into<RBig>) -> Number {
        let scaled = self.semiring.orient(scaled.into());
        Number(if self.denominator.is_one() { scaled } else { scaled / &self.denominator })
    }
}
