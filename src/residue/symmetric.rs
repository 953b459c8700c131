//! Interchangeable residues, which a SAT solver would otherwise try in every order.
//!
//! If swapping the residues v and v + 1 at every prime at once maps the cover to itself, for all v
//! below some k, then any solution can be renamed so that 0, 1, … first appear in that order along
//! a fixed list of primes. Demanding this (value precedence) spares the solver up to k! copies of
//! each dead end. The colours of a graph are the standard example.

use super::class::PrimePower;
use super::cnf::{Cnf, Unknown};
use super::rule::Rule;
use super::set::ResidueSet;
use crate::work::{distinct, grouped};

const MOST_VALUES: u64 = 32;
/// Later primes would add long clauses that rule out next to nothing.
const MOST_PRIMES: usize = 48;

/// Adds the precedence clauses, if the question has such a symmetry.
pub(super) fn break_symmetry(rules: &[&Rule], wanted: &ResidueSet, n: &mut Unknown, cnf: &mut Cnf) {
    let factors = || rules.iter().flat_map(|rule| &rule.factors).map(|&(factor, _)| factor);
    if wanted.modulus() > 1 || factors().any(|factor| factor.power != factor.prime) {
        return;
    }
    let room = factors().map(|factor| factor.prime).min().unwrap_or(0).min(MOST_VALUES);
    let values = (1..room).take_while(|&value| rules.iter().all(|rule| survives_swap(rule, value - 1, value))).count()
        as u64
        + 1;
    let primes = if values > 1 { tightly_knit(rules) } else { Vec::new() };
    for (index, &prime) in primes.iter().enumerate() {
        for value in 1..values {
            let mut has = |prime: u64, value: u64| n.variable(cnf, PrimePower { power: prime, prime }, value);
            let mut clause: Vec<_> = primes[..index].iter().map(|&earlier| has(earlier, value - 1)).collect();
            clause.push(-has(prime, value));
            cnf.require_one_of(clause);
        }
    }
}

fn survives_swap(rule: &Rule, a: u64, b: u64) -> bool {
    rule.covered.iter().all(|residue| {
        rule.covers(|factor| {
            let part = residue % factor.prime;
            if part == a || part == b { a + b - part } else { part }
        })
    })
}

/// Primes in an order where each shares as many rules as possible with those before it.
fn tightly_knit(rules: &[&Rule]) -> Vec<u64> {
    let mut pairs = Vec::new();
    for rule in rules {
        for (first, _) in &rule.factors {
            pairs.extend(rule.factors.iter().map(|(second, _)| (first.prime, second.prime)));
        }
    }
    let mut neighbours = grouped(distinct(pairs));
    let mut order: Vec<u64> = Vec::new();
    while order.len() < MOST_PRIMES {
        let closeness = |&place: &usize| {
            let (_, near) = &neighbours[place];
            (order.iter().filter(|prime| near.binary_search(prime).is_ok()).count(), near.len())
        };
        let Some(next) = (0..neighbours.len()).max_by_key(closeness) else { break };
        let (prime, _) = neighbours.remove(next);
        order.push(prime);
    }
    order
}
