//! The one table of precedence. `docs/language.md` has the whole grammar.

use super::parser::Parser;
use super::token::{MOD, QUOTIENT};
use super::tree::Expr;
use crate::diagnostic::Result;

/// How tightly an operator binds, from least to most.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Level {
    Conditional,
    Implication,
    Disjunction,
    Conjunction,
    Negation,
    Comparison,
    Union,
    Intersection,
    Interval,
    Oplus,
    Sum,
    Otimes,
    Product,
    /// A product with no sign, as in `2n`.
    Adjacency,
    Sign,
    Power,
}

impl Level {
    /// The level of a sign that stands between two operands. Relations chain, and have a rule of their own.
    fn of(sign: char) -> Option<Self> {
        Some(match sign {
            '?' => Self::Conditional,
            '⇒' => Self::Implication,
            '∨' => Self::Disjunction,
            '∧' => Self::Conjunction,
            '∪' | '∖' | '△' | '|' => Self::Union,
            '∩' | '&' => Self::Intersection,
            '‥' => Self::Interval,
            '⊕' => Self::Oplus,
            '+' | '-' => Self::Sum,
            '⊗' => Self::Otimes,
            '*' | '/' | QUOTIENT | '%' | MOD => Self::Product,
            '^' => Self::Power,
            _ => return None,
        })
    }
}

impl Parser<'_> {
    /// An operand of the operators of this level: an expression of the next.
    pub fn operand_of(&mut self, level: Level) -> Result<Expr> {
        match level {
            Level::Conditional => self.logic(),
            Level::Implication => self.connected(Level::Disjunction),
            Level::Disjunction => self.connected(Level::Conjunction),
            Level::Conjunction => self.negation(),
            Level::Negation => self.comparison(),
            Level::Comparison => self.keeping_depth(Self::sets),
            Level::Union => self.intersection(),
            Level::Intersection => self.interval(),
            Level::Interval => self.best(),
            Level::Oplus => self.sum(),
            Level::Sum => self.tropical_product(),
            Level::Otimes => self.keeping_depth(Self::product),
            Level::Product => self.adjacent(),
            Level::Adjacency => self.signed(),
            Level::Sign => self.power(),
            Level::Power => self.keeping_depth(Self::operand),
        }
    }

    /// The sign that comes next, if it goes on with the expression at this level.
    pub fn sign_of(&self, level: Level) -> Option<char> {
        self.operator().filter(|&sign| Level::of(sign) == Some(level))
    }
}
