//! The length of a run: a natural number of any size.

use super::digits::{exceeds_digits, too_many_digits};
use super::rational::Number;
use crate::diagnostic::{Error, Result, quoted};
use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use std::{fmt, ops, str::FromStr};

/// A natural number of any size: a length, a period or a count of repetitions.
///
/// ```
/// use unitrop::Length;
///
/// assert_eq!("1e3".parse::<Length>()?, Length::from(1000));
/// assert_eq!("2^10-1".parse::<Length>()?, Length::from(1023));
/// assert_eq!("10^100".parse::<Length>()?.to_string().len(), 101);
/// # Ok::<(), unitrop::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Length(pub(crate) UBig);

impl Length {
    /// The length, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        (&self.0).try_into().ok()
    }
}

fn not_a_length(text: &str) -> Error {
    Error::input(format!("{} is not a length; write a whole number from 0 on, as in 12, 1e18 or 10^100", quoted(text)))
}

fn natural(piece: &str, whole: &str) -> Result<UBig> {
    let number = Number::recognise(piece).ok_or_else(|| not_a_length(whole))??;
    let integer = number.is_integer().then(|| number.0.numerator().clone().try_into().ok());
    integer.flatten().ok_or_else(|| not_a_length(whole))
}

impl FromStr for Length {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((base, rest)) = text.split_once('^') else {
            return natural(text, text).map(Self);
        };
        let (exponent, shift) = rest.split_at(rest.find(['+', '-']).unwrap_or(rest.len()));
        let base = natural(base, text)?;
        let too_long = || too_many_digits(&quoted(text));
        let exponent = u32::try_from(natural(exponent, text)?).map_err(|_| too_long())? as usize;
        if exceeds_digits(base.bit_len().saturating_sub(1).saturating_mul(exponent)) {
            return Err(too_long());
        }
        let power = IBig::from(base.pow(exponent));
        let sum = match shift.split_at_checked(1) {
            Some(("+", amount)) => power + natural(amount, text)?,
            Some((_, amount)) => power - natural(amount, text)?,
            None => power,
        };
        if exceeds_digits(sum.bit_len()) {
            return Err(too_long());
        }
        sum.try_into().map(Self).map_err(|_| not_a_length(text))
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::Debug for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// As a string of digits.
impl serde::Serialize for Length {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Number::from(self).serialize(serializer)
    }
}

impl From<u64> for Length {
    fn from(value: u64) -> Self {
        Self(value.into())
    }
}

impl From<&Length> for Length {
    fn from(value: &Length) -> Self {
        value.clone()
    }
}

impl From<&Length> for Number {
    fn from(value: &Length) -> Self {
        Self(value.0.clone().into())
    }
}

impl ops::Add<u64> for &Length {
    type Output = Length;
    fn add(self, other: u64) -> Length {
        Length(&self.0 + other)
    }
}
