//! Terms, collected from one period of values with what each gains in a period.

use super::term::IntegerTerm;
use dashu_int::IBig;
use dashu_ratio::RBig;

pub(crate) struct Lines {
    period: u64,
    /// The gain, the length and the value.
    points: Vec<(i64, u64, i64)>,
}

impl Lines {
    pub fn new(period: u64) -> Self {
        Self { period, points: Vec::new() }
    }

    pub fn len(&self) -> u64 {
        self.points.len() as u64
    }

    /// No two lines of one gain may be on the same residue.
    pub fn add(&mut self, length: u64, value: i64, gain: i64) {
        self.points.push((gain, length, value));
    }

    /// One term for each gain, by rising rate.
    pub fn into_terms(mut self) -> Vec<IntegerTerm> {
        self.points.sort_unstable_by_key(|&(gain, length, _)| (gain, length % self.period));
        let term = |points: &[(i64, u64, i64)]| {
            let (gain, _, _) = points[0];
            let rate = RBig::from_parts(gain.into(), self.period.into());
            let offset = |&(_, length, value): &(i64, u64, i64)| {
                IBig::from(value) * rate.denominator() - rate.numerator() * length
            };
            let (residues, offsets) =
                points.iter().map(|point @ (_, length, _)| (length % self.period, offset(point))).unzip();
            IntegerTerm::new(rate, self.period, residues, offsets)
        };
        self.points.chunk_by(|(gain, _, _), (next, _, _)| gain == next).map(term).collect()
    }
}
