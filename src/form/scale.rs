//! The way back from scaled min-plus integers to an automaton's own numbers.

use crate::automaton::{Automaton, Semiring};
use crate::number::Number;
use dashu_int::UBig;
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

    pub fn number(&self, scaled: impl Into<RBig>) -> Number {
        let scaled = self.semiring.orient(scaled.into());
        Number(if self.denominator.is_one() { scaled } else { scaled / &self.denominator })
    }
}
