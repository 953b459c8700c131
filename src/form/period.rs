//! The least period of the line that wins in the end.
//!
//! It divides L, the lcm of the moduli. If L is small, a table of the winners shows it. Otherwise
//! each prime's exponent is settled by covering questions: a shift is a period exactly when, for
//! every line, it maps the lengths won by that line or a better one into themselves.

use super::envelope::Envelope;
use super::term::Line;
use crate::diagnostic::Result;
use crate::residue::{Cover, ResidueSet, factorize};
use crate::work::{Meter, Order, grouped};
use dashu_int::UBig;
use rustc_hash::FxHashMap;

/// One residue of one term.
struct LineOnClass<'a> {
    line: Line<'a>,
    modulus: u64,
    residue: u64,
}

impl<'a> Envelope<'a> {
    pub fn period(self, meter: &mut Meter) -> Result<UBig> {
        if let [only] = self.0 {
            return Ok(only.modulus.into());
        }
        let lcm = self.lcm();
        let table = meter.limits().table();
        let painting =
            |lcm: u64| self.0.iter().map(|term| lcm / term.modulus * term.residues.len() as u64).sum::<u64>();
        match u64::try_from(&lcm) {
            Ok(lcm) if lcm <= table && painting(lcm) <= 10 * table => Ok(self.period_by_table(lcm).into()),
            _ => self.period_by_covering(&lcm, meter),
        }
    }

    /// All of them, the best line first.
    fn lines_on_classes(self) -> Vec<LineOnClass<'a>> {
        let all = self
            .0
            .iter()
            .flat_map(|term| term.lines().map(|(residue, line)| LineOnClass { line, modulus: term.modulus, residue }));
        let mut all: Vec<LineOnClass> = all.collect();
        all.order_by_key(|each| (each.line, each.modulus, each.residue));
        all
    }

    fn period_by_table(self, lcm: u64) -> u64 {
        let mut winners = vec![0u32; lcm as usize];
        for (tied, rank) in self.lines_on_classes().chunk_by(|a, b| a.line == b.line).rev().zip(1..) {
            for each in tied {
                winners[each.residue as usize..]
                    .iter_mut()
                    .step_by(each.modulus as usize)
                    .for_each(|winner| *winner = rank);
            }
        }
        let mut period = lcm as usize;
        for level in factorize(lcm).into_iter().flat_map(|factor| factor.levels()) {
            let shorter = period / level.prime as usize;
            if winners[shorter..period] == winners[..period - shorter] {
                period = shorter;
            }
        }
        period as u64
    }

    fn period_by_covering(self, lcm: &UBig, meter: &mut Meter) -> Result<UBig> {
        // For each prime: its power in the lcm, and the power that the period is known to need.
        let mut powers: FxHashMap<u64, (u64, u64)> = FxHashMap::default();
        for factor in self.0.iter().flat_map(|term| factorize(term.modulus)) {
            let (full, _) = powers.entry(factor.prime).or_insert((1, 1));
            *full = factor.power.max(*full);
        }
        let mut cover = Cover::default();
        let mut outside = UBig::ZERO;
        for tied in self.lines_on_classes().chunk_by(|a, b| a.line == b.line) {
            tied.iter().for_each(|each| cover.insert(each.residue, each.modulus));
            meter.spend(cover.modulus_count())?;
            if cover.contains(&outside) {
                let Some(class) = cover.escape(&ResidueSet::everything(), meter)? else { break };
                outside = class.residue;
            }
            let mut by_prime = Vec::new();
            for alike in tied.chunk_by(|a, b| a.modulus == b.modulus) {
                for factor in factorize(alike[0].modulus) {
                    by_prime.push((factor.prime, (factor.power, alike)));
                }
            }
            for (prime, groups) in grouped(by_prime) {
                let (full, needed) = powers.get_mut(&prime).expect("every prime was listed");
                // All classes must pass under one and the same shift, so a failure starts afresh.
                'shifts: loop {
                    let shift = lcm / (*full / *needed);
                    for (_, alike) in groups.iter().filter(|(power, _)| *power > *needed) {
                        let modulus = alike[0].modulus;
                        let shift = &shift % alike[0].modulus;
                        let shifted = alike.iter().map(|each| (each.residue + shift) % modulus).collect();
                        if cover.escape(&ResidueSet::new(modulus, shifted), meter)?.is_some() {
                            *needed *= prime;
                            continue 'shifts;
                        }
                    }
                    break;
                }
            }
            if powers.values().all(|(full, needed)| full == needed) {
                break;
            }
        }
        Ok(powers.values().fold(UBig::ONE, |period, (_, needed)| period * *needed))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::form::term::IntegerTerm;
    use crate::work::Limits;

    /// Small automata never have an lcm large enough to reach the solver, so it is called directly.
    #[test]
    fn both_ways_to_find_the_period_agree() {
        let mut rng = fastrand::Rng::with_seed(2);
        let limits = Limits::default();
        for _ in 0..20_000 {
            let random_branch = |_| {
                let modulus = [1, 2, 3, 4, 6, 8, 9, 10, 12][rng.usize(..9)];
                let residues: Vec<u64> = (0..modulus).filter(|&residue| residue + 1 == modulus || rng.bool()).collect();
                let offsets = residues.iter().map(|_| rng.i64(0..2).into()).collect();
                IntegerTerm::new(rng.i64(0..2).into(), modulus, residues, offsets)
            };
            let mut terms: Vec<IntegerTerm> = (0..4).map(random_branch).collect();
            terms.order_by(|a, b| a.rate.cmp(&b.rate));
            let envelope = Envelope(&terms);
            let lcm = Envelope(&terms).lcm();
            let by_covering = envelope.period_by_covering(&lcm, &mut limits.meter()).unwrap();
            assert_eq!(by_covering, envelope.period_by_table(lcm.try_into().unwrap()).into(), "{terms:?}");
        }
    }
}
