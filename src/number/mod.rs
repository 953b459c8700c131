//! Exact numbers, and the narrow integer types that carry them through inner loops.
//!
//! [`Number`] and [`Length`] are what callers see. Inside, weights are integers over one common
//! denominator, and the engine is generic in a [`Word`] whose every operation reports overflow.

mod column;
mod length;
mod rational;
mod word;

pub(crate) use column::Column;
pub use length::Length;
pub use rational::Number;
pub(crate) use word::{Attempt, Overflow, Stop, Word};

/// The most decimal digits in one number, written or implied by an exponent.
pub(crate) const MAX_DIGITS: usize = 100_000;

pub(crate) fn too_many_digits(what: &str) -> crate::Error {
    crate::Error::limit(format!("{what} has more than {MAX_DIGITS} digits, which is the limit for one number"))
}

/// Whether a number of this many bits certainly has more than [`MAX_DIGITS`] digits.
pub(crate) fn exceeds_digits(bits: usize) -> bool {
    bits > MAX_DIGITS * 3322 / 1000 + 1
}
