//! A short depth-first search that settles easy covering questions without a solver.
//!
//! It chooses n one base-p digit at a time, small prime powers first, and tests each rule as soon
//! as its digits are known. A union of thousands of cycles asks thousands of easy questions, and
//! setting up a SAT instance for each would cost far more than answering them.

use super::class::{Class, PrimePower, factorize};
use super::rule::Rule;
use super::set::ResidueSet;
use crate::diagnostic::Result;
use crate::work::{Meter, Order};
use rustc_hash::FxHashMap;

/// The search gives up after about as many operations as it takes to set up the SAT solver.
const SOLVER_START: u64 = 20_000;
const SOLVER_START_PER_RULE: u64 = 50;

pub(super) enum Outcome {
    Found(Class),
    Covered,
    GaveUp,
}

/// One digit to choose, and the rules that it completes.
struct Digit<'a> {
    level: PrimePower,
    completes: Vec<&'a Rule>,
}

pub(super) fn escape(rules: &[&Rule], wanted: &ResidueSet, meter: &mut Meter) -> Result<Outcome> {
    let fixed = factorize(wanted.modulus());
    let is_free = |level: &PrimePower| !wanted.modulus().is_multiple_of(level.power);
    let mut completes: FxHashMap<PrimePower, Vec<&Rule>> = FxHashMap::default();
    let mut highest: FxHashMap<u64, PrimePower> = fixed.iter().map(|&factor| (factor.prime, factor)).collect();
    let mut settled = Vec::new();
    for &rule in rules {
        let free = rule.factors.iter().map(|&(factor, _)| factor).filter(is_free);
        for factor in free.clone() {
            highest.entry(factor.prime).and_modify(|top| *top = factor.max(*top)).or_insert(factor);
        }
        match free.max() {
            Some(last) => completes.entry(last).or_default().push(rule),
            None => settled.push(rule),
        }
    }
    let levels = highest.values().flat_map(|top| top.levels()).filter(is_free);
    let mut digits: Vec<Digit> =
        levels.map(|level| Digit { level, completes: completes.remove(&level).unwrap_or_default() }).collect();
    digits.order_by_key(|digit| digit.level);

    let allowed = meter.spent() + SOLVER_START + SOLVER_START_PER_RULE * rules.len() as u64;
    for &residue in wanted.residues() {
        let mut n = Remainders(fixed.iter().map(|factor| (factor.prime, residue % factor.power)).collect());
        meter.spend(1 + settled.len())?;
        if settled.iter().any(|rule| n.is_covered_by(rule)) {
            continue;
        }
        match n.complete(&digits, allowed, meter)? {
            None => return Ok(Outcome::GaveUp),
            Some(false) => {}
            Some(true) => {
                let meet = |class: Class, top: &PrimePower| class.meet_coprime(n.0[&top.prime], top.power);
                return Ok(Outcome::Found(highest.values().fold(Class::everything(), meet)));
            }
        }
    }
    Ok(Outcome::Covered)
}

/// For each prime, n modulo the highest power of it that has been chosen.
struct Remainders(FxHashMap<u64, u64>);

impl Remainders {
    fn is_covered_by(&self, rule: &Rule) -> bool {
        rule.covers(|factor| self.0[&factor.prime])
    }

    /// Whether the digits can be chosen so that no rule covers n; `None` when out of allowance.
    fn complete(&mut self, digits: &[Digit], allowed: u64, meter: &mut Meter) -> Result<Option<bool>> {
        let mut chosen: Vec<u64> = Vec::with_capacity(digits.len());
        let mut value = 0;
        while let Some(Digit { level, completes }) = digits.get(chosen.len()) {
            if value == level.prime {
                let Some(previous) = chosen.pop() else { return Ok(Some(false)) };
                value = previous + 1;
                continue;
            }
            let remainder = self.0.entry(level.prime).or_default();
            *remainder = *remainder % level.below() + value * level.below();
            let objection = completes.iter().position(|rule| self.is_covered_by(rule));
            meter.spend(1 + objection.unwrap_or(completes.len()))?;
            if meter.spent() > allowed {
                return Ok(None);
            }
            if objection.is_some() {
                value += 1;
            } else {
                chosen.push(std::mem::take(&mut value));
            }
        }
        Ok(Some(true))
    }
}
