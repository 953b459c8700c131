//! Formulas, verdicts, witnesses and runs of random automata, against the oracle.

use crate::model::{Model, Q, big, length, q, rational};
use crate::oracle::{Oracle, far};
use crate::random::{Style, TAME, WILD, cases, models};
use crate::{limits, wfa};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};
use serde_json::Value;
use std::collections::BTreeSet;
use unitrop::{ErrorKind, GrowthRate, Json, Length, Number, Property, Run, Walk, Witness};

fn exact(values: Vec<Option<Number>>) -> Vec<Option<Q>> {
    values.iter().map(|value| value.as_ref().map(q)).collect()
}

/// Reads the JSON as its documentation says, not through the crate's own evaluation.
fn closed_form_at(json: &Value, model: &Model, n: &BigInt) -> Option<Q> {
    let number = |value: &Value| value.as_str().map(rational);
    let form = &json["closed_form"];
    if Q::from(n.clone()) < number(&form["from"]).unwrap() {
        return number(&form["stem"][n.to_usize().unwrap()]);
    }
    model.best(form["terms"].as_array().unwrap().iter().filter_map(|term| {
        let offsets = term["offsets"].as_array().unwrap();
        Some(number(&term["rate"]).unwrap() * n + number(&offsets[(n % offsets.len()).to_usize().unwrap()])?)
    }))
}

#[test]
fn values_match_the_oracle() {
    let larger = Style { most_states: 24, ..WILD };
    for (model, mut oracle) in cases(1, 1200, WILD).chain(cases(2, 100, larger)) {
        let automaton = model.automaton();
        let json: Value =
            serde_json::from_str(&automaton.analyze(&limits()).unwrap().to_json(&limits()).unwrap()).unwrap();
        let starts = [
            (BigInt::zero(), 30),
            (BigInt::from(30), 120),
            (BigInt::from(1_000_000_007), 6),
            (BigInt::from(1u64 << 63), 6),
            (far(), 12),
        ];
        for (first, count) in starts.into_iter().take(if model.names.len() > 12 { 3 } else { 5 }) {
            let (expected, lengths) = (oracle.values(&first, count), (0..count).map(|offset| &first + offset));
            let values = automaton.values(&lengths.clone().map(|n| length(&n)).collect::<Vec<_>>(), &limits()).unwrap();
            assert_eq!(exact(values), expected, "from {first} in\n{model}");
            assert_eq!(
                lengths.map(|n| closed_form_at(&json, &model, &n)).collect::<Vec<_>>(),
                expected,
                "from {first} in\n{model}"
            );
        }
    }
}

#[test]
fn only_improving_cycles_of_zero_steps_on_accepting_runs_are_refused() {
    let mut refused = 0;
    for model in models(3, 1500, WILD) {
        let outcome = model.automaton().rates(&limits());
        assert_eq!(outcome.is_ok(), Oracle::try_new(&model).is_some(), "{model}");
        if let Err(error) = outcome {
            assert!(error.kind() == ErrorKind::Input && error.to_string().contains(" -> q"), "{error}");
            refused += 1;
        }
    }
    assert!(refused > 20);
}

/// The line, as (slope, value at 0), through the values at n and n + period.
fn lines(oracle: &mut Oracle, first: &BigInt, period: usize) -> Vec<Option<(Q, Q)>> {
    let values = oracle.values(first, 2 * period);
    let line = |index: usize| {
        assert_eq!(values[index].is_some(), values[index + period].is_some(), "the domain has another period");
        let slope = (values[index + period].as_ref()? - values[index].as_ref()?) / BigInt::from(period);
        Some((slope.clone(), values[index].as_ref()? - slope * (first + index)))
    };
    let mut lines: Vec<_> = (0..period).map(line).collect();
    lines.rotate_right((first % period).to_usize().unwrap());
    lines
}

#[test]
fn period_transient_and_rates_are_the_least_and_the_true_ones() {
    for (model, mut oracle) in cases(4, 1200, WILD) {
        let analysis = model.automaton().analyze(&limits()).unwrap();
        let (period, transient) =
            (analysis.period().unwrap().to_u64().unwrap() as usize, big(analysis.transient().unwrap()));
        let last = lines(&mut oracle, &far(), period);
        for lap in [0, 1, 2, 7, 1000] {
            assert_eq!(lines(&mut oracle, &(&transient + lap * period), period), last, "{model}");
        }
        let repeats_after =
            |shorter: usize| (0..period).all(|residue| last[residue] == last[(residue + shorter) % period]);
        assert!(!(1..period).any(repeats_after), "a shorter period than {period} in\n{model}");
        if !transient.is_zero() {
            let n: BigInt = &transient - 1;
            let on_line = last[(&n % period).to_usize().unwrap()].as_ref().map(|(slope, offset)| slope * &n + offset);
            assert_ne!(oracle.value(&n), on_line, "a shorter transient than {transient} in\n{model}");
        }

        let mut slopes = Vec::from_iter(last.iter().flatten().map(|line| line.0.clone()).collect::<BTreeSet<_>>());
        if model.max_plus {
            slopes.reverse();
        }
        let rates = analysis.rates().growth_rates();
        assert_eq!(rates.iter().map(|growth| q(growth.rate())).collect::<Vec<_>>(), slopes, "{model}");
        rates.iter().for_each(|growth| replay_growth(growth, &model, &last));
    }
}

fn replay_growth(growth: &GrowthRate, model: &Model, last: &[Option<(Q, Q)>]) {
    let stride = big(growth.modulus()).gcd(&last.len().into()).to_usize().unwrap();
    let first = (big(growth.residue()) % stride).to_usize().unwrap();
    assert!(
        last[first..].iter().step_by(stride).all(|line| line.as_ref().is_some_and(|line| line.0 == q(growth.rate()))),
        "{growth:?} in\n{model}"
    );
    let (weight, steps) = replay_walk(growth.cycle(), model);
    assert_eq!(growth.cycle().states().next(), growth.cycle().states().last());
    assert_eq!(weight / BigInt::from(steps), q(growth.rate()));
}

/// Checks that each arc of the walk is in the model, and adds them up.
fn replay_walk(walk: &Walk, model: &Model) -> (Q, u64) {
    let states: Vec<_> = walk.states().collect();
    walk.arcs().zip(states.windows(2)).fold((Q::zero(), 0), |(weight, steps), (arc, ends)| {
        let is_it = |own: &&crate::model::Arc| {
            [&model.names[own.from], &model.names[own.to]] == [&ends[0], &ends[1]]
                && own.weight == q(&arc.weight)
                && own.steps == u64::from(arc.steps)
        };
        let own = model.arcs.iter().find(is_it).unwrap_or_else(|| panic!("{arc:?} is not in\n{model}"));
        (weight + &own.weight, steps + own.steps)
    })
}

/// Checks that the segments join up to an accepting run of the model, and gives its weight and length.
pub fn replay_run(run: &Run, model: &Model) -> (Q, BigInt) {
    let mut at = run.segments()[0].walk().states().next().unwrap();
    let mut weight = model.end_weight(&model.initial, &at).unwrap();
    let mut steps = BigInt::zero();
    for segment in run.segments() {
        let (walk, repeat) = (segment.walk(), big(segment.repeat()));
        assert_eq!(walk.states().next().unwrap(), at);
        assert!(repeat == 1.into() || repeat > 1.into() && walk.states().last().unwrap() == at);
        let (each_weight, each_steps) = replay_walk(walk, model);
        weight += each_weight * &repeat;
        steps += each_steps * repeat;
        at = walk.states().last().unwrap();
    }
    (weight + model.end_weight(&model.finals, &at).unwrap(), steps)
}

#[test]
fn runs_replay_to_the_best_weight() {
    for (model, mut oracle) in cases(5, 600, WILD) {
        let automaton = model.automaton();
        let lengths = [0, 1, 2, 5, 12, 47, 65, 66, 1001].map(BigInt::from).into_iter().chain([far(), far() + 1]);
        for (n, limits) in lengths.flat_map(|n| [(n.clone(), limits()), (n, crate::with("fronts"))]) {
            let run = automaton.run(length(&n), &limits).unwrap();
            assert_eq!(run.as_ref().map(|run| q(run.weight())), oracle.value(&n), "{n} in\n{model}");
            let Some(run) = run else { continue };
            assert_eq!(replay_run(&run, &model), (q(run.weight()), n), "{model}");
        }
    }
}

/// Whether a DIMACS formula has a model, by plain backtracking.
pub fn is_satisfiable(text: &str) -> bool {
    fn solve(clauses: Vec<Vec<i32>>) -> bool {
        let Some(shortest) = clauses.iter().min_by_key(|clause| clause.len()) else { return true };
        let assume = |literal: i32| {
            clauses
                .iter()
                .filter(|clause| !clause.contains(&literal))
                .map(|clause| clause.iter().copied().filter(|&other| other != -literal).collect())
                .collect()
        };
        shortest.first().is_some_and(|&literal| solve(assume(literal)) || shortest.len() > 1 && solve(assume(-literal)))
    }
    let clause = |line: &str| {
        line.split_whitespace().map(|word| word.parse().unwrap()).take_while(|&literal| literal != 0).collect()
    };
    solve(text.lines().filter(|line| !line.starts_with(['c', 'p'])).map(clause).collect())
}

#[test]
fn verdicts_their_witnesses_and_their_cnf_agree_with_the_oracle() {
    let mut noes = 0;
    for (model, mut oracle) in cases(6, 500, WILD).chain(cases(7, 500, Style { most_states: 16, ..TAME })) {
        let automaton = model.automaton();
        let analysis = automaton.analyze(&limits()).unwrap();
        let last = lines(&mut oracle, &far(), analysis.period().unwrap().to_u64().unwrap() as usize);
        let slopes: BTreeSet<&Q> = last.iter().flatten().map(|line| &line.0).collect();
        let early = oracle.values(&BigInt::zero(), 400);
        let universal = early.iter().all(Option::is_some) && last.iter().all(Option::is_some);
        let value_bounded = slopes.iter().all(|slope| slope.is_zero());
        let width = slopes.len().max(usize::from(early.iter().any(Option::is_some)));
        assert_eq!(
            (analysis.rates().min_width(), analysis.bounded().holds()),
            (width, universal && value_bounded),
            "{model}"
        );

        let named = [
            (Property::Universal, universal),
            (Property::ValueBounded, value_bounded),
            (Property::Bounded, universal && value_bounded),
            (Property::Determinizable, width <= 1),
        ];
        for (property, holds) in
            named.into_iter().chain((0..4).map(|most| (Property::WidthAtMost(most), width <= most)))
        {
            let (verdict, mut cnf) = (automaton.check(property, &limits()).unwrap(), Vec::new());
            automaton.cnf(property, &limits()).unwrap().write(&mut cnf).unwrap();
            assert_eq!(
                (verdict.holds(), !is_satisfiable(&String::from_utf8(cnf).unwrap())),
                (holds, holds),
                "{property} of\n{model}"
            );
            noes += usize::from(!holds && property == Property::WidthAtMost(2));
            match verdict.witness() {
                None => {}
                Some(Witness::NoRun(n)) => assert_eq!(oracle.value(&big(n)), None),
                Some(Witness::SomeRun(n)) => assert!(oracle.value(&big(n)).is_some()),
                Some(Witness::UnboundedValues(growth)) => {
                    assert!(*growth.rate() != Number::ZERO);
                    replay_growth(growth, &model, &last);
                }
                Some(Witness::DifferentRates(rates)) => {
                    let allowed = if let Property::WidthAtMost(most) = property { most } else { 1 };
                    assert_eq!(rates.iter().map(GrowthRate::rate).collect::<BTreeSet<_>>().len(), allowed + 1);
                    rates.iter().for_each(|growth| replay_growth(growth, &model, &last));
                }
                Some(other) => panic!("{other:?}"),
            }
        }
    }
    assert!(noes > 10, "the sample has too few automata of width 3");
}

#[test]
fn arcs_of_a_billion_steps_are_not_expanded() {
    let automaton =
        wfa("initial a; final b; a -> a 7 steps 1000000000; a -> b 1 steps 999999999; b -> b 2 steps 500000000");
    let lengths = ["999999999", "1499999999", "10^30-1", "10^30"].map(|n| n.parse::<Length>().unwrap());
    let values = automaton.values(&lengths, &limits()).unwrap();
    assert_eq!(
        exact(values),
        [Some(rational("1")), Some(rational("3")), Some(rational("3999999999999999999997")), None]
    );
    assert_eq!(automaton.analyze(&limits()).unwrap().period(), Some(&500_000_000.into()));
}

#[test]
fn a_stem_past_the_limit_is_absent_and_values_inside_it_are_still_exact() {
    let coins = wfa("initial a; final a; a -> a 1 steps 9999; a -> a 1 steps 10000");
    let analysis = coins.analyze(&limits()).unwrap();
    assert!(analysis.formula().stem().is_none());
    assert_eq!(analysis.transient(), Some(&(9998 * 9999).into()), "by Sylvester's formula");
    assert_eq!(analysis.formula().value(9999 * 700 + 10000 * 300, &limits()).unwrap(), Some(1000.into()));
    assert_eq!(analysis.formula().value(10000 * 1000 + 1, &limits()).unwrap(), None);
}

/// Cycles of the first primes, each accepting one residue, so that the lcm has 50 digits.
pub fn prime_cycles(count: usize, cycle: impl Fn(u64) -> String) -> String {
    (2..).filter(|&n| (2..n).all(|divisor| n % divisor != 0)).take(count).map(cycle).collect()
}

#[test]
fn an_lcm_of_fifty_digits_is_no_obstacle() {
    let all_but_last = |p: u64| (0..p - 1).map(|r| format!("c{p} -> end 0 steps {r};")).collect::<String>();
    let cycles = prime_cycles(32, |p| format!("initial c{p}; c{p} -> c{p} 0 steps {p}; {}", all_but_last(p)));
    let analysis = wfa(&format!("{cycles} final end; initial n; final n; n -> n 1")).analyze(&limits()).unwrap();
    let primorial: BigInt =
        prime_cycles(32, |p| format!("{p} ")).split_whitespace().map(|p| p.parse::<BigInt>().unwrap()).product();
    assert!(primorial.to_string().len() > 50);
    let slow = &analysis.rates().growth_rates()[1];
    assert_eq!((big(slow.residue()) + 1, big(slow.modulus())), (primorial.clone(), primorial.clone()));
    assert_eq!((analysis.period().map(big), analysis.transient()), (Some(primorial), Some(&0.into())));
}

#[test]
fn a_growth_rate_says_whether_it_has_other_classes() {
    let mut rng = fastrand::Rng::with_seed(253);
    let mut seen = [0; 2];
    for _ in 0..500 {
        // Each has a rate, and takes the lengths that are `first` modulo `steps`.
        let loops = Vec::from_iter((0..rng.usize(1..5)).map(|_| (rng.u64(0..3), rng.u64(1..7), rng.u64(1..7))));
        let text = |(state, (rate, first, steps)): (usize, &(u64, u64, u64))| {
            format!(
                "initial s; final {state}; s -> {state} 0 steps {first}; {state} -> {state} {} steps {steps};",
                rate * steps
            )
        };
        let text = String::from_iter(loops.iter().enumerate().map(text));
        let rate_at =
            |n: u64| loops.iter().filter(|(_, first, steps)| n % steps == first % steps).map(|(rate, ..)| *rate).min();
        let rates = crate::wfa(&text).rates(&limits()).unwrap();
        for growth in rates.growth_rates() {
            let [residue, modulus] = [growth.residue(), growth.modulus()].map(|length| length.to_u64().unwrap());
            let rate = growth.rate().to_i64().map(|rate| rate as u64);
            let has_others = (0..60).any(|n| rate_at(n) == rate && n % modulus != residue);
            assert_eq!(growth.has_other_classes(), Some(has_others), "{text}");
            seen[usize::from(has_others)] += 1;
        }
    }
    assert!(seen.iter().all(|&count| count > 100), "{seen:?}");

    let report = |steps: u32| {
        let text = format!("initial a; initial b; final a; final b; a -> a 0 steps {steps}; b -> b 1");
        crate::wfa(&text).rates(&limits()).unwrap().to_string()
    };
    assert!(report(3).contains("1 along n ≡ 1, 2 (mod 3),"), "{}", report(3));
    assert!(report(1_000_003).contains("(mod 1000003) and other classes"), "{}", report(1_000_003));
}

#[test]
fn the_transient_of_two_large_coins_is_just_past_their_last_gap() {
    for (small, large) in [(30_011u64, 30_047u64), (9973, 50_021), (100_003, 100_019)] {
        let coins = format!("initial a; final a; a -> a 1 steps {small}; a -> a 1 steps {large}");
        let analysis = crate::wfa(&coins).analyze(&limits()).unwrap();
        // Sylvester's formula. Once a length can be paid, the way with the fewest small coins is the best.
        assert_eq!(analysis.transient(), Some(&((small - 1) * (large - 1)).into()));
    }
}
