//! The integers that vector instructions work on: 16, 32 or 64 bits, with a value for "absent".
//!
//! Weights stay below `UNIT` in size and values between −7 and 5 units, so one addition cannot
//! leave the type, and a sum is absent exactly if it passes 6 units. Kernels rely on that to add
//! without a check, and test the range once for each result.

use super::word::Overflow;

pub(crate) trait Lane: Copy + Ord + Default + Send + Sync + Into<i64> + std::fmt::Debug + 'static {
    /// A hash that is linear in the values, modulo a power of two.
    type Sum: Copy + Default;
    const UNIT: i64;
    const ABSENT: Self;
    const LOWEST: Self;
    const HIGHEST: Self;

    /// The value must be within ±7 units.
    fn of(value: i64) -> Self;
    /// The caller must know that the sum fits, or throw it away.
    fn add(self, other: Self) -> Self;
    fn is_reached(self) -> bool;
    /// `sum + self · factor`.
    fn hashed(self, factor: u32, sum: Self::Sum) -> Self::Sum;
    /// The hash in the upper bits of a word, where it is linear modulo 2^64.
    fn spread(sum: Self::Sum) -> u64;

    fn weight(weight: i64) -> Result<Self, Overflow> {
        if weight.unsigned_abs() < Self::UNIT as u64 { Ok(Self::of(weight)) } else { Err(Overflow) }
    }

    /// A value followed by a weight, either of which may be absent.
    #[inline(always)]
    fn then(self, weight: Self) -> Self {
        if weight == Self::ABSENT { Self::ABSENT } else { self.add(weight) }
    }

    #[inline(always)]
    fn get(self) -> Option<i64> {
        self.is_reached().then(|| self.into())
    }
}

macro_rules! lane {
    ($type:ty, $sum:ty, $unit_bits:literal) => {
        impl Lane for $type {
            type Sum = $sum;
            const UNIT: i64 = 1 << $unit_bits;
            const ABSENT: Self = 7 << $unit_bits;
            const LOWEST: Self = -7 << $unit_bits;
            const HIGHEST: Self = 5 << $unit_bits;

            #[inline(always)]
            fn of(value: i64) -> Self {
                debug_assert!(value.abs() <= 7 * Self::UNIT);
                value as Self
            }
            #[inline(always)]
            fn add(self, other: Self) -> Self {
                self.wrapping_add(other)
            }
            #[inline(always)]
            fn is_reached(self) -> bool {
                self <= 6 << $unit_bits
            }
            #[inline(always)]
            fn hashed(self, factor: u32, sum: $sum) -> $sum {
                sum.wrapping_add((self as $sum).wrapping_mul(factor.into()))
            }
            #[inline(always)]
            fn spread(sum: $sum) -> u64 {
                u64::from(sum) << (64 - <$sum>::BITS)
            }
        }
    };
}

lane!(i16, u32, 12);
lane!(i32, u32, 28);
// Three bits are left over, so that a base can be added and two such values subtracted.
lane!(i64, u64, 57);

/// Evaluates `$body`, an `Attempt`, with the type `$lane` ever wider from `$precision` on until it fits.
macro_rules! in_lanes {
    ($precision:expr, $limits:expr, |$lane:ident| $body:expr) => {{
        use $crate::{number::word::Stop, work::Method, work::Precision};
        let precision: Precision = $precision;
        let mut outcome = Err(Stop::Overflow);
        if precision <= Precision::I16 {
            type $lane = i16;
            $limits.runs(Method::Integers(16));
            outcome = $body;
        }
        if precision <= Precision::I32 && matches!(outcome, Err(Stop::Overflow)) {
            type $lane = i32;
            $limits.runs(Method::Integers(32));
            outcome = $body;
        }
        if precision <= Precision::I64 && matches!(outcome, Err(Stop::Overflow)) {
            type $lane = i64;
            $limits.runs(Method::Integers(64));
            outcome = $body;
        }
        outcome
    }};
}
pub(crate) use in_lanes;

/// Compiles `$body` for each set of vector instructions, and runs the best that the processor has.
/// Whatever it calls must be `#[inline(always)]` to benefit.
macro_rules! vectorized {
    ($body:expr) => {
        $crate::number::lane::dispatch(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use vectorized;

/// The bound makes the closure a plain `FnOnce`. Any other is called through a shim that is not inlined.
#[multiversion::multiversion(targets(
    "x86_64+avx512f+avx512bw+avx512cd+avx512dq+avx512vl+bmi1+bmi2+lzcnt+popcnt",
    "x86_64+avx2+bmi1+bmi2+lzcnt+popcnt"
))]
pub(crate) fn dispatch<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}
