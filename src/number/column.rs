//! A long list of exact weights at eight bytes each, for as long as they allow it.

use super::rational::Number;
use super::word::{Overflow, Word};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// Integers: the numerators of weights whose denominators the owner keeps.
#[derive(Clone, Debug)]
pub(crate) enum Column {
    Narrow(Vec<i64>),
    Wide(Vec<IBig>),
}

impl Default for Column {
    fn default() -> Self {
        Self::Narrow(Vec::new())
    }
}

impl Column {
    pub fn len(&self) -> usize {
        match self {
            Self::Narrow(values) => values.len(),
            Self::Wide(values) => values.len(),
        }
    }

    /// The size of the largest entry, and at least 64.
    pub fn bits(&self) -> usize {
        match self {
            Self::Narrow(_) => 64,
            Self::Wide(values) => values.iter().map(dashu_base::BitTest::bit_len).fold(64, usize::max),
        }
    }

    /// The index of the last entry of greatest absolute value.
    pub fn furthest_from_zero(&self) -> Option<usize> {
        match self {
            Self::Narrow(values) => (0..values.len()).max_by_key(|&index| values[index].unsigned_abs()),
            Self::Wide(values) => {
                (0..values.len()).max_by(|&a, &b| dashu_base::AbsOrd::abs_cmp(&values[a], &values[b]))
            }
        }
    }

    #[inline]
    pub fn push_small(&mut self, value: i64) {
        match self {
            Self::Narrow(values) => values.push(value),
            Self::Wide(values) => values.push(value.into()),
        }
    }

    #[inline]
    pub fn push(&mut self, value: &IBig) {
        match i64::try_from(value) {
            Ok(small) => self.push_small(small),
            Err(_) => self.widened().push(value.clone()),
        }
    }

    pub fn set(&mut self, index: usize, value: IBig) {
        match (&mut *self, i64::try_from(&value)) {
            (Self::Narrow(values), Ok(small)) => values[index] = small,
            _ => self.widened()[index] = value,
        }
    }

    #[inline]
    pub fn get(&self, index: usize) -> IBig {
        match self {
            Self::Narrow(values) => values[index].into(),
            Self::Wide(values) => values[index].clone(),
        }
    }

    #[inline]
    pub fn word<T: Word>(&self, index: usize) -> Result<T, Overflow> {
        match self {
            Self::Narrow(values) => Ok(values[index].into()),
            Self::Wide(values) => T::narrow(&values[index]),
        }
    }

    /// The sum of the entries at some indices.
    pub fn sum(&self, indices: &[u32]) -> IBig {
        match self {
            Self::Narrow(values) => indices.iter().map(|&at| i128::from(values[at as usize])).sum::<i128>().into(),
            Self::Wide(values) => indices.iter().map(|&at| &values[at as usize]).sum(),
        }
    }

    pub fn over(&self, index: usize, denominator: &UBig) -> Number {
        let numerator = self.get(index);
        Number(if denominator.is_one() { numerator.into() } else { RBig::from_parts(numerator, denominator.clone()) })
    }

    fn widened(&mut self) -> &mut Vec<IBig> {
        if let Self::Narrow(values) = self {
            *self = Self::Wide(values.iter().map(|&value| value.into()).collect());
        }
        match self {
            Self::Wide(values) => values,
            Self::Narrow(_) => unreachable!("the column has just been widened"),
        }
    }
}
