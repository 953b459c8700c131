//! Exact rational numbers, and how they are spelled.

use super::digits::{MAX_DIGITS, too_many_digits};
use crate::diagnostic::{Error, Result, quoted};
use dashu_base::{BitTest, DivRem, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use std::{fmt, ops, str::FromStr};

/// An exact rational number of any size: a weight, a value or a rate.
///
/// It is read from integers, decimals and fractions. It prints as a decimal where one is exact,
/// and as a fraction otherwise.
///
/// ```
/// use unitrop::Number;
///
/// let sum = &"0.1".parse::<Number>()? + &"1/5".parse()?;
/// assert_eq!((sum.to_string(), sum.to_fraction()), ("0.3".into(), "3/10".into()));
/// assert_eq!("2.5e3".parse::<Number>()?, Number::from(2500));
/// # Ok::<(), unitrop::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Number(pub(crate) RBig);

impl Number {
    /// The number 0.
    pub const ZERO: Self = Self(RBig::ZERO);

    /// Whether the denominator is 1.
    pub fn is_integer(&self) -> bool {
        self.0.is_int()
    }

    /// The number as `p` or `p/q`, in lowest terms.
    pub fn to_fraction(&self) -> String {
        self.0.to_string()
    }

    /// The number, if it is an integer that fits.
    pub fn to_i64(&self) -> Option<i64> {
        self.is_integer().then(|| self.0.numerator().try_into().ok()).flatten()
    }

    /// The nearest float, for drawing and the like.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().value()
    }

    /// The numerator in lowest terms, which has the sign.
    ///
    /// ```
    /// use unitrop::Number;
    ///
    /// let rate = Number::from(-14) / Number::from(6);
    /// assert_eq!([rate.numerator(), rate.denominator(), rate.floor(), rate.ceil()], [-7, 3, -3, -2].map(Number::from));
    /// assert_eq!(rate.checked_div(&Number::ZERO), None);
    /// ```
    #[must_use]
    pub fn numerator(&self) -> Self {
        Self(self.0.numerator().clone().into())
    }

    /// The denominator in lowest terms, which is positive.
    #[must_use]
    pub fn denominator(&self) -> Self {
        Self(self.0.denominator().clone().into())
    }

    /// The greatest integer that is not greater.
    #[must_use]
    pub fn floor(&self) -> Self {
        Self(self.0.floor().into())
    }

    /// The least integer that is not less.
    #[must_use]
    pub fn ceil(&self) -> Self {
        Self(self.0.ceil().into())
    }

    /// The distance from 0.
    #[must_use]
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self.clone() } else { self.clone() }
    }

    /// The quotient, or `None` if the divisor is 0. There the operator `/` panics, as it does for integers.
    pub fn checked_div(&self, divisor: &Self) -> Option<Self> {
        (!divisor.is_zero()).then(|| self / divisor)
    }

    /// Whether it is 0.
    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    /// Whether it is below 0.
    pub fn is_negative(&self) -> bool {
        self.0.sign() == Sign::Negative
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        (self.0.numerator().bit_len() + self.0.denominator().bit_len()) / 8
    }

    /// The nearest decimal with this many places.
    pub(crate) fn to_places(&self, places: usize) -> String {
        let scaled = (&self.0 * UBig::from(10u8).pow(places)).round();
        let digits = (&scaled).unsigned_abs().to_string();
        let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
        let (whole, part) = digits.split_at(digits.len() - places);
        let sign = if self.is_negative() { "-" } else { "" };
        format!("{sign}{whole}{}{part}", if places == 0 { "" } else { "." })
    }

    /// How many decimal places spell the number exactly, if any count does.
    pub(crate) fn exact_places(&self) -> Option<usize> {
        let twos = self.0.denominator().trailing_zeros()?;
        let mut rest = self.0.denominator() >> twos;
        let mut fives = 0;
        // Many fives at a time first, since there may be 100,000.
        for count in [1 << 12, 1 << 6, 1] {
            if rest.bit_len() > 2 * count {
                let power = UBig::from(5u8).pow(count);
                while let (quotient, remainder) = (&rest).div_rem(&power)
                    && remainder.is_zero()
                {
                    rest = quotient;
                    fives += count;
                }
            }
        }
        rest.is_one().then_some(twos.max(fives))
    }

    /// The common case `-12.345`, in machine arithmetic.
    #[inline]
    pub(crate) fn short_decimal(text: &str) -> Option<Self> {
        let (sign, digits) = text.strip_prefix('-').map_or((Sign::Positive, text), |rest| (Sign::Negative, rest));
        let point = digits.bytes().position(|byte| byte == b'.').filter(|_| (2..=19).contains(&digits.len()))?;
        let add = |sum: u64, (at, byte): (usize, u8)| {
            if at == point { Some(sum) } else { byte.is_ascii_digit().then(|| sum * 10 + u64::from(byte - b'0')) }
        };
        let numerator = digits.bytes().enumerate().try_fold(0, add)?;
        let denominator = 10u64.pow((digits.len() - point - 1) as u32);
        Some(Self(RBig::from_parts(IBig::from_parts(sign, numerator.into()), denominator.into())))
    }

    /// Like `parse`, but text that does not look like a number at all is `None`, at no cost.
    pub(crate) fn recognise(text: &str) -> Option<Result<Self>> {
        if let Ok(small) = text.parse::<i64>() {
            return Some(Ok(small.into()));
        }
        if let Some(short) = Self::short_decimal(text) {
            return Some(Ok(short));
        }
        let Some((above, below)) = text.split_once('/') else {
            return Some(Decimal::split(text)?.value(text).map(Self));
        };
        let above = Decimal::split(above.trim())?;
        let below = Decimal::split(below.trim())?;
        Some(above.value(text).and_then(|above| match below.value(text)? {
            below if below.is_zero() => Err(Error::input(format!("{} divides by zero", quoted(text)))),
            below => Ok(Self(above / below)),
        }))
    }
}

/// The parts of `-12.5e3`.
struct Decimal<'a> {
    negative: bool,
    whole: &'a str,
    part: &'a str,
    is_exponent_negative: bool,
    exponent: &'a str,
}

impl<'a> Decimal<'a> {
    fn split(text: &'a str) -> Option<Self> {
        let unsigned = |text: &'a str| match text.strip_prefix(['-', '−', '–']) {
            Some(rest) => (true, rest),
            None => (false, text.strip_prefix('+').unwrap_or(text)),
        };
        let (negative, rest) = unsigned(text);
        let (mantissa, exponent) = rest.split_once(['e', 'E']).unwrap_or((rest, "0"));
        let (whole, part) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let (is_exponent_negative, exponent) = unsigned(exponent);
        let digits = [whole, part, exponent].iter().all(|piece| piece.bytes().all(|b| b.is_ascii_digit()));
        (digits && whole.len() + part.len() > 0 && !exponent.is_empty()).then_some(Self {
            negative,
            whole,
            part,
            is_exponent_negative,
            exponent,
        })
    }

    fn value(&self, text: &str) -> Result<RBig> {
        let part = self.part.trim_end_matches('0');
        let digits = self.whole.len() + part.len();
        let exponent = self.exponent.parse::<u32>().map_or(usize::MAX, |exponent| exponent as usize);
        if digits.saturating_add(exponent) > MAX_DIGITS {
            return Err(too_many_digits(&quoted(text)));
        }
        let magnitude = if digits <= 38 {
            UBig::from(self.whole.bytes().chain(part.bytes()).fold(0u128, |sum, b| sum * 10 + u128::from(b - b'0')))
        } else {
            [self.whole, part].concat().parse().expect("only digits remain")
        };
        let mantissa = IBig::from_parts(if self.negative { Sign::Negative } else { Sign::Positive }, magnitude);
        let power = |exponent: usize| UBig::from(10u8).pow(exponent);
        Ok(match self.is_exponent_negative {
            true => RBig::from_parts(mantissa, power(exponent + part.len())),
            false if exponent >= part.len() => (mantissa * power(exponent - part.len())).into(),
            false => RBig::from_parts(mantissa, power(part.len() - exponent)),
        })
    }
}

impl FromStr for Number {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::recognise(text).unwrap_or_else(|| {
            let has_comma = text.contains(',') && Self::recognise(&text.replace(',', "")).is_some();
            let hint =
                if has_comma { "write it without commas, as in 1234.5" } else { "write it as in 3, -0.25 or 22/7" };
            Err(Error::input(format!("{} is not a number; {hint}", quoted(text))))
        })
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(places) = f.precision() {
            return f.pad_integral(!self.is_negative(), "", self.to_places(places).trim_start_matches('-'));
        }
        if let Some(small) = self.to_i64() {
            return small.fmt(f);
        }
        // 1/2^100 is exact as a decimal too, but nobody wants to read it that way.
        let fraction = self.to_fraction();
        match self.exact_places().filter(|&places| places > 0 && places <= fraction.len() + 2) {
            Some(places) => f.pad(&self.to_places(places)),
            None => f.pad(&fraction),
        }
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// As a string: `p` or `p/q`, in lowest terms.
impl serde::Serialize for Number {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.to_i64() {
            Some(small) => serializer.serialize_str(itoa::Buffer::new().format(small)),
            None => serializer.serialize_str(&self.to_fraction()),
        }
    }
}

macro_rules! from_integer {
    ($($type:ty),*) => {$(
        impl From<$type> for Number {
            #[inline]
            fn from(value: $type) -> Self {
                Self(value.into())
            }
        }
    )*};
}
from_integer!(i32, i64, i128, u32, u64);

macro_rules! operator {
    ($($name:ident $method:ident $keeps_integers:literal),*) => {$(
        impl ops::$name for &Number {
            type Output = Number;
            fn $method(self, other: Self) -> Number {
                // Integers are by far the commonest, and need no common denominator.
                if $keeps_integers && self.is_integer() && other.is_integer() {
                    return Number(ops::$name::$method(self.0.numerator(), other.0.numerator()).into());
                }
                Number(ops::$name::$method(&self.0, &other.0))
            }
        }

        impl ops::$name for Number {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                ops::$name::$method(&self, &other)
            }
        }
    )*};
}
operator!(Add add true, Sub sub true, Mul mul true, Div div false);

impl ops::Neg for Number {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    #[test]
    fn spellings_are_read_exactly() {
        let spellings = [
            ("+7", "7"),
            (".5", "1/2"),
            ("5.", "5"),
            ("−1.50", "-3/2"),
            ("1e-3", "1/1000"),
            ("1.25E+1", "25/2"),
            ("-6/4", "-3/2"),
            ("0.1/0.3", "1/3"),
            (".0", "0"),
            ("3.000000000000000000e+00", "3"),
            ("9223372036854775808", "9223372036854775808"),
        ];
        for (text, fraction) in spellings {
            let number: Number = text.parse().unwrap();
            assert_eq!(number.to_fraction(), fraction);
            assert_eq!(number.to_string().parse::<Number>().unwrap(), number);
        }
    }

    #[test]
    fn other_text_is_refused() {
        for text in ["", "-", ".", "e", "1e", "1/0", "1/2/3", "1,5", "0x10", "nan", "--1", "1_0", "1 2"] {
            assert_eq!(text.parse::<Number>().unwrap_err().kind(), ErrorKind::Input, "{text}");
        }
        for text in ["1e999999999", "1e-99999999999999999999"] {
            assert_eq!(text.parse::<Number>().unwrap_err().kind(), ErrorKind::Limit);
        }
    }

    #[test]
    fn small_negative_decimals_keep_their_sign_and_zeros() {
        assert_eq!("-1/200".parse::<Number>().unwrap().to_string(), "-0.005");
        assert_eq!("-2/3".parse::<Number>().unwrap().to_places(3), "-0.667");
    }
}
