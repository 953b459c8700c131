//! What the solvers of the covering question are given.

use super::class::{PrimePower, factorize, inverse, multiply};
use rustc_hash::FxHashSet;

/// The covered residues of one modulus.
pub(super) struct Rule {
    pub modulus: u64,
    pub covered: FxHashSet<u64>,
    /// Each prime power, with the number that is 1 modulo it and 0 modulo the others.
    pub factors: Vec<(PrimePower, u64)>,
}

impl Rule {
    pub fn new(modulus: u64) -> Self {
        let with_unit = |factor: PrimePower| {
            let others = modulus / factor.power;
            (factor, others * inverse(others % factor.power, factor.power))
        };
        let factors = factorize(modulus).into_iter().map(with_unit).collect();
        Self { modulus, covered: FxHashSet::default(), factors }
    }

    /// Whether it covers the number that has these remainders by its prime powers.
    pub fn covers(&self, remainder: impl Fn(&PrimePower) -> u64) -> bool {
        let add = |sum, (factor, unit): &(PrimePower, u64)| {
            (sum + multiply(remainder(factor), *unit, self.modulus)) % self.modulus
        };
        self.covered.contains(&self.factors.iter().fold(0, add))
    }

    pub fn sorted(&self) -> Vec<u64> {
        let mut residues: Vec<u64> = self.covered.iter().copied().collect();
        residues.sort_unstable();
        residues
    }
}
