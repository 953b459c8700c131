//! `compare`, against the oracle and at differences that no sampling would find.

use crate::analysis::prime_cycles;
use crate::model::{Model, Q, big};
use crate::oracle::{Oracle, far};
use crate::random::{TAME, WILD, cases};
use crate::{limits, wfa};
use num_bigint::BigInt;
use std::cmp::Ordering;
use unitrop::{ErrorKind, Relation};

fn order(max_plus: bool, a: &Option<Q>, b: &Option<Q>) -> Ordering {
    if max_plus || a.is_some() == b.is_some() { a.cmp(b) } else { b.cmp(a) }
}

#[test]
fn witnesses_are_true_and_none_is_missed() {
    let (mut rng, mut seen) = (fastrand::Rng::with_seed(20), Vec::new());
    for ((first, mut oracle), (other, _)) in cases(21, 500, TAME).chain(cases(22, 300, WILD)).zip(cases(23, 1000, TAME))
    {
        let mut second = Model { max_plus: first.max_plus, ..if rng.u8(..4) == 0 { other } else { first.clone() } };
        if !second.arcs.is_empty() {
            let index = rng.usize(..second.arcs.len());
            second.arcs[index].weight += Q::new(rng.i32(-2..=2).into(), 2.into());
        }
        let Some(mut rival) = Oracle::try_new(&second) else { continue };
        let comparison = first.automaton().compare(&second.automaton(), &limits()).unwrap();
        seen.push(comparison.relation());
        for (witness, claimed) in [(comparison.below_at(), Ordering::Less), (comparison.above_at(), Ordering::Greater)]
        {
            let mut occurs = |start: &BigInt, count| {
                oracle
                    .values(start, count)
                    .iter()
                    .zip(&rival.values(start, count))
                    .any(|(a, b)| order(first.max_plus, a, b) == claimed)
            };
            match witness {
                Some(n) => assert!(occurs(&big(n), 1), "at {n} in\n{first}\n{second}"),
                None => assert!(!occurs(&0.into(), 400) && !occurs(&far(), 100), "{claimed:?} in\n{first}\n{second}"),
            }
        }
    }
    assert!(
        [Relation::Equal, Relation::Below, Relation::Above, Relation::Incomparable]
            .iter()
            .all(|relation| seen.contains(relation))
    );
}

#[test]
fn a_difference_at_one_length_near_ten_to_the_eighteenth_is_found() {
    let roof = "initial a; final a; a -> a 1; initial b 2000000000000000000; final b; b -> b -1";
    let flattened = format!("{roof}; initial c 999999999999999999; final c; c -> c 0");
    let comparison = wfa(roof).compare(&wfa(&flattened), &limits()).unwrap();
    assert_eq!((comparison.relation(), comparison.above_at()), (Relation::Above, Some(&"10^18".parse().unwrap())));
}

/// 0 everywhere, except where n ≡ −1 modulo each of the first primes.
fn nearly_everything(primes: usize) -> String {
    prime_cycles(primes, |p| {
        (0..p - 1).fold(format!("initial c{p}; final end; c{p} -> c{p} 0 steps {p};"), |text, r| {
            format!("{text} c{p} -> end 0 steps {r};")
        })
    })
}

#[test]
fn a_difference_deep_inside_an_exponential_period_is_found() {
    let comparison = wfa(&nearly_everything(20)).compare(&wfa("initial a; final a; a -> a"), &limits()).unwrap();
    assert_eq!(
        (comparison.relation(), comparison.above_at().unwrap().to_string().as_str()),
        (Relation::Above, "557940830126698960967415389")
    );
}

#[test]
fn what_cannot_be_settled_is_refused() {
    // The loop of rate 1 matters only below 10^18, where the cycles happen to leave no length open.
    let holes = format!("{}; initial flat 1e18; final flat; flat -> flat", nearly_everything(20));
    let outcome = wfa(&format!("{holes}; initial n; final n; n -> n 1")).compare(&wfa(&holes), &limits());
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(wfa("semiring max-plus").compare(&wfa(""), &limits()).unwrap_err().kind(), ErrorKind::Input);
}
