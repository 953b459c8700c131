//! Arcs of thousands of steps, and lengths at which the terms do not hold yet.

use crate::analysis::replay_run;
use crate::model::{Model, big, q};
use crate::strategies::Forced;
use crate::{limits, wfa};
use fastrand::Rng;
use unitrop::{Length, Method, Number, Query};

/// The greatest sum that coins of 17000 and 17011 cannot pay, by Sylvester's formula.
const FROBENIUS: u64 = 17000 * 17011 - 17000 - 17011;

#[test]
fn the_last_gap_of_two_long_coins_is_found() {
    let coins = wfa("initial a; final a; a -> a 1 steps 17000; a -> a 1 steps 17011");
    let lengths = [FROBENIUS - 1, FROBENIUS, FROBENIUS + 1];
    let fewest = lengths.map(|n| {
        let large = (0..=n / 17011).rev().find(|large| (n - large * 17011) % 17000 == 0)?;
        Some(Number::from(large + (n - large * 17011) / 17000))
    });
    assert!(fewest[0].is_some() && fewest[1].is_none());
    assert_eq!(coins.values(&lengths.map(Length::from), &limits()).unwrap(), fewest);
    assert_eq!(coins.closed().values(&lengths.map(Length::from), &limits()).unwrap(), fewest);
    assert_eq!(coins.run(lengths[0], &limits()).unwrap().as_ref().map(|run| run.weight()), fewest[0].as_ref());

    let transient = Length::from(FROBENIUS + 1);
    assert_eq!(coins.analyze_partly(&limits()).unwrap().transient(), Some(&transient));
    assert_eq!(coins.orbit(&Query::default(), &limits()).unwrap().transient(), Some(&transient));
}

#[test]
fn a_short_length_needs_no_terms() {
    let automaton = wfa("initial a; final a; a -> a 1; a -> a 0 steps 20000000");
    for n in [64, 65, 100_000] {
        let expected = Some(Number::from(n));
        assert_eq!(automaton.power(n, &Query::default(), &limits()).unwrap().entry(0, 0), expected);
        assert_eq!(automaton.closed().values(&[n.into()], &limits()).unwrap(), [expected]);
    }
}

#[test]
fn the_powers_of_a_ring_need_a_row_for_each_branch_only() {
    let ring = String::from_iter((0..1000).map(|state| format!("{state} -> {} {};", (state + 1) % 1000, state % 7)));
    for (branch, transient, needed) in [("", 0, 1), ("in -> 5", 1, 1), ("5 -> out", 1, 2), ("7 -> 7 1000", 1998, 1)] {
        let (counted, rows) = crate::strategies::counting(crate::with("step"), "reading the formula off");
        let powers = wfa(&format!("{ring}{branch}")).powers(&Query::default(), &counted).unwrap();
        assert_eq!((powers.period, powers.transient), (Some(1000.into()), Some(transient.into())), "{branch}");
        assert!((1..=needed).contains(&rows.load(std::sync::atomic::Ordering::Relaxed)), "{branch}");
    }
}

/// From, to, weight and steps.
type LongArc = (usize, usize, i64, usize);

/// The runs go from the first state to the last.
fn text_of(arcs: &[LongArc], states: usize) -> String {
    let lines = arcs.iter().map(|(from, to, weight, steps)| format!("; {from} -> {to} {weight} steps {steps}"));
    format!("initial 0; final {}{}", states - 1, String::from_iter(lines))
}

/// The horizon and the 300 lengths before it, and their values.
fn by_the_plain_loop(arcs: &[LongArc], states: usize, horizon: usize) -> (Vec<Length>, Vec<Option<Number>>) {
    let mut best = vec![vec![None; states]; horizon + 1];
    best[0][0] = Some(0);
    for n in 1..=horizon {
        for &(from, to, weight, steps) in arcs.iter().filter(|arc| arc.3 <= n) {
            let offer = best[n - steps][from].map(|before| before + weight);
            best[n][to] = best[n][to].into_iter().chain(offer).min();
        }
    }
    (horizon - 300..=horizon).map(|n| (Length::from(n as u64), best[n][states - 1].map(Number::from))).unzip()
}

#[test]
fn random_long_arcs_match_the_plain_loop() {
    let mut rng = Rng::with_seed(20);
    let watched = Forced::new("peel");
    for _ in 0..40 {
        let count = rng.usize(1..4);
        let random_arc = |_| (rng.usize(..count), rng.usize(..count), rng.i64(-3..9), rng.usize(100..2000));
        let arcs = Vec::from_iter((0..count + 3).map(random_arc));
        let (lengths, expected) = by_the_plain_loop(&arcs, count, 60_000);
        let text = text_of(&arcs, count);
        assert_eq!(wfa(&text).values(&lengths, &watched.limits).unwrap(), expected, "{text}");
    }
    assert!(watched.has_run(Method::Fronts));
}

/// Both halves of a run through the best loop can then end on most residues.
#[test]
fn long_loops_before_and_after_the_best_one_match_the_plain_loop() {
    let mut rng = Rng::with_seed(21);
    let mut without_pairing = 0;
    for _ in 0..60 {
        let count = rng.usize(3..6);
        let (before, after) = (rng.usize(40..150), rng.usize(40..150));
        let mut arcs = Vec::from_iter((1..count).map(|state| (state - 1, state, rng.i64(-3..9), rng.usize(1..150))));
        arcs.push((1, 1, rng.i64(-1..2), rng.usize(150..300)));
        arcs.push((0, 0, rng.i64(2..9), before));
        arcs.push((2, 2, rng.i64(2..9), if rng.bool() { before } else { after }));
        arcs.extend((0..2).map(|_| (rng.usize(..count), rng.usize(..count), rng.i64(0..900), rng.usize(1..300))));
        let (lengths, expected) = by_the_plain_loop(&arcs, count, 60_000);
        let text = text_of(&arcs, count);
        let automaton = wfa(&text);
        let watched = Forced::new("peel");
        let analysis = automaton.analyze(&watched.limits).unwrap();
        without_pairing += usize::from(watched.has_run(Method::WholeRuns));
        assert_eq!(
            Vec::from_iter(lengths.iter().map(|n| analysis.formula().value(n.clone(), &limits()).unwrap())),
            expected,
            "{text}"
        );

        let model = Model::parse(&text.replace(';', "\n"));
        for (length, value) in lengths.iter().zip(&expected).take(3) {
            let run = automaton.run(length.clone(), &watched.limits).unwrap();
            let replayed = run.map(|run| replay_run(&run, &model));
            assert_eq!(replayed, value.as_ref().map(|value| (q(value), big(length))), "{text}");
        }
    }
    assert!(without_pairing >= 15, "{without_pairing}");
}
