//! One term of the closed form, in the engine's scaled min-plus integers.

use crate::residue::symmetry;
use dashu_base::{DivEuclid, Gcd};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use num_integer::gcd;

/// A scaled min-plus value of f; `None` where there is no run.
pub(crate) type Value = Option<IBig>;

/// The function (p·n + offset[n mod modulus]) / q for the rate p/q, on the residues that have an
/// offset. Its values are integers, and its modulus is its least period.
#[derive(Clone, Debug)]
pub(crate) struct IntegerTerm {
    pub rate: RBig,
    pub modulus: u64,
    /// Sorted, and never empty.
    pub residues: Vec<u64>,
    pub offsets: Vec<IBig>,
}

/// A term on one of its residues, extended to all n. Ordered by who wins for large n.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Line<'a> {
    pub rate: &'a RBig,
    /// Over the rate's denominator.
    pub offset: &'a IBig,
}

/// The n at which one line is strictly below another.
#[derive(Clone, Debug)]
pub(super) enum Lead {
    Never,
    Always,
    /// For n less than this.
    Before(UBig),
    /// For n from this on.
    From(UBig),
}

/// The lengths from `start` on, and below `end` if there is one.
#[derive(Clone)]
pub(super) struct Interval {
    pub start: UBig,
    pub end: Option<UBig>,
}

impl Interval {
    pub fn from(start: impl Into<UBig>) -> Self {
        Self { start: start.into(), end: None }
    }

    pub fn holds(&self, n: &UBig) -> bool {
        *n >= self.start && self.end.as_ref().is_none_or(|end| n < end)
    }

    /// The part on which a lead holds, if there is one.
    pub fn during(mut self, lead: &Lead) -> Option<Self> {
        match lead {
            Lead::Never => return None,
            Lead::From(start) if *start > self.start => self.start = start.clone(),
            Lead::Before(end) if self.end.as_ref().is_none_or(|own| end < own) => self.end = Some(end.clone()),
            _ => {}
        }
        self.holds(&self.start).then_some(self)
    }
}

impl Line<'_> {
    /// The value at an n on the line's own residue.
    #[inline]
    pub fn at(self, n: &UBig) -> IBig {
        let scaled = self.rate.numerator() * n + self.offset;
        if self.rate.is_int() { scaled } else { scaled / self.rate.denominator() }
    }

    pub(super) fn lead_over(self, other: Line) -> Lead {
        if self.rate == other.rate {
            return if self.offset < other.offset { Lead::Always } else { Lead::Never };
        }
        // This line is below exactly when slope · n < margin.
        let mine = self.rate.denominator();
        let theirs = other.rate.denominator();
        let slope = self.rate.numerator() * theirs - other.rate.numerator() * mine;
        let margin = other.offset * mine - self.offset * theirs;
        if slope > IBig::ZERO {
            UBig::try_from((margin - IBig::ONE).div_euclid(slope)).map_or(Lead::Never, |last| Lead::Before(last + 1u8))
        } else {
            UBig::try_from((-margin).div_euclid(-slope)).map_or(Lead::Always, |last| Lead::From(last + 1u8))
        }
    }
}

impl IntegerTerm {
    pub fn new(rate: RBig, modulus: u64, mut residues: Vec<u64>, mut offsets: Vec<IBig>) -> Self {
        assert_eq!(residues.len(), offsets.len(), "each residue has an offset");
        debug_assert!(residues.is_sorted_by(|a, b| a < b) && residues.last().is_some_and(|&last| last < modulus));
        let copies = symmetry(modulus, &residues, |a, b| offsets[a] == offsets[b]);
        residues.truncate(residues.len() / copies as usize);
        offsets.truncate(residues.len());
        Self { rate, modulus: modulus / copies, residues, offsets }
    }

    /// Each residue with its line.
    pub fn lines(&self) -> impl Iterator<Item = (u64, Line<'_>)> + Clone {
        self.residues.iter().zip(&self.offsets).map(|(&residue, offset)| (residue, Line { rate: &self.rate, offset }))
    }

    #[inline]
    pub fn line_on(&self, residue: u64) -> Option<Line<'_>> {
        let index = if self.is_total() { residue as usize } else { self.residues.binary_search(&residue).ok()? };
        Some(Line { rate: &self.rate, offset: &self.offsets[index] })
    }

    #[inline]
    pub fn line_at(&self, n: &UBig) -> Option<Line<'_>> {
        self.line_on(n % self.modulus)
    }

    pub fn value(&self, n: &UBig) -> Value {
        self.line_at(n).map(|line| line.at(n))
    }

    /// What the values gain over `steps`, a period of the function that the term is part of.
    pub fn gain(&self, steps: u64) -> IBig {
        self.rate.numerator() * steps / self.rate.denominator()
    }

    /// Whether it has a value at every length.
    pub fn is_total(&self) -> bool {
        self.residues.len() as u64 == self.modulus
    }

    /// The greatest length below `end` at which it has a value.
    pub fn last_below(&self, end: u64) -> Option<u64> {
        let lap = end - end % self.modulus;
        let rest = end % self.modulus;
        match self.residues.partition_point(|&residue| residue < rest) {
            0 => Some(lap.checked_sub(self.modulus)? + self.residues[self.residues.len() - 1]),
            count => Some(lap + self.residues[count - 1]),
        }
    }

    /// The residues, with their lines, that some n ≡ `residue` (mod `modulus`) has.
    pub(super) fn lines_meeting(&self, residue: u64, modulus: u64) -> Vec<(u64, Line<'_>)> {
        let common = gcd(modulus, self.modulus);
        if self.modulus / common < self.residues.len() as u64 {
            (residue % common..self.modulus)
                .step_by(common as usize)
                .filter_map(|own| Some((own, self.line_on(own)?)))
                .collect()
        } else {
            self.lines().filter(|(own, _)| own % common == residue % common).collect()
        }
    }

    /// The lines with the least and the greatest offset.
    pub fn extremes(&self) -> [Line<'_>; 2] {
        [self.offsets.iter().min(), self.offsets.iter().max()]
            .map(|offset| Line { rate: &self.rate, offset: offset.expect("a term has an offset") })
    }

    /// The term whose values are `factor` times these.
    pub fn times(&self, factor: &UBig) -> Self {
        let kept = factor / factor.gcd(self.rate.denominator());
        let offsets = self.offsets.iter().map(|offset| offset * &kept).collect();
        Self { rate: &self.rate * factor, modulus: self.modulus, residues: self.residues.clone(), offsets }
    }
}
