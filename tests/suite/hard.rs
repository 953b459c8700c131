//! Tiny inputs whose answers are far away, or too large to hold.

use crate::model::Model;
use crate::oracle::Oracle;
use crate::{limits, wfa};
use unitrop::{ErrorKind, Json, Length, Property, Relation, Verdict, Witness};

#[test]
fn the_transient_of_two_long_terms_needs_no_pairs_of_residues() {
    let text =
        "initial a 5000; final a; a -> a 0 steps 2601; a -> a 1; initial b; final b; b -> b 2600 steps 2600; b -> b 2";
    let analysis = wfa(text).analyze(&crate::with("peel")).unwrap();
    assert_eq!((analysis.transient(), analysis.period()), (Some(&5202.into()), Some(&2601.into())));
    // The same with a slope so small that the terms cross after many times both periods.
    let text = "initial a 90; final a; a -> a 0 steps 13; a -> a 1; initial b; final b; b -> b 1 steps 11; b -> b 2";
    let values = Oracle::new(&Model::parse(&text.replace(';', "\n"))).values(&0.into(), 1500);
    let last_off = (0..1400).rev().find(|&n| values[n] != values[n % 13 + 13 * 110]).unwrap();
    assert_eq!(wfa(text).analyze(&crate::with("peel")).unwrap().transient(), Some(&(last_off as u64 + 1).into()));
}

#[test]
fn long_terms_of_one_rate_are_compared_without_pairs() {
    let text =
        "initial a; final a; a -> a 0 steps 120007; a -> a 1; initial b; final b; b -> b 0 steps 120011; b -> b 1";
    assert_eq!(wfa(text).compare(&wfa(text), &limits()).unwrap().relation(), Relation::Equal);
}

fn two_coins_and_short_lengths(coins: [u64; 2], short: u64) -> String {
    let arcs: String = (0..short).map(|steps| format!("; s -> t 0 steps {steps}")).collect();
    format!("initial a; final a; a -> a 0 steps {}; a -> a 0 steps {}; initial s; final t{arcs}", coins[0], coins[1])
}

#[test]
fn an_early_hole_is_found_in_a_stem_that_is_too_long() {
    let automaton = wfa(&two_coins_and_short_lengths([4001, 4003], 64));
    let analysis = automaton.analyze(&limits()).unwrap();
    for verdict in [analysis.bounded(), &automaton.check(Property::Universal, &limits()).unwrap()] {
        assert!(matches!(verdict, Verdict::No(Witness::NoRun(length)) if *length == 64.into()), "{verdict}");
    }
}

#[test]
fn a_verdict_past_its_limit_leaves_the_rest_of_the_analysis() {
    // A binary counter has every length below 2^25, and a loop has the rest.
    let counter: String =
        (0..25).map(|bit| format!("c{bit} -> c{0} steps 0; c{bit} -> c{0} steps {1};", bit + 1, 1 << bit)).collect();
    let automaton =
        wfa(&format!("initial c0; final c25; {counter} c0 -> far steps {}; far -> far; final far", 1 << 25));
    assert_eq!(automaton.analyze(&limits()).unwrap_err().kind(), ErrorKind::Limit);
    let analysis = automaton.analyze_partly(&limits()).unwrap();
    assert!(analysis.bounded().is_none() && analysis.value_bounded().holds() && analysis.period() == Some(&1.into()));
    assert!(
        analysis.to_string().contains("not decided")
            && analysis.to_json(&limits()).unwrap().contains("\"bounded\": null")
    );
}

#[test]
fn a_stem_that_is_too_long_can_still_have_a_transient() {
    let analysis = wfa("initial a; final b; a -> b 1 steps 10000001; b -> b 1").analyze(&limits()).unwrap();
    assert_eq!((analysis.formula().stem().is_none(), analysis.transient()), (true, Some(&10_000_001.into())));
}

#[test]
fn a_refusal_points_only_to_what_works() {
    let giga = wfa("initial a; final a; a -> a 1 steps 1000000000").determinize(&limits()).unwrap_err().to_string();
    assert!(giga.contains("`analyze`") && !giga.contains("chrobak"), "{giga}");
    let capped = wfa("initial a; initial b 1e18; final a; final b; a -> a 1; b -> b 0");
    assert!(
        capped.determinize(&limits()).unwrap_err().to_string().contains("chrobak") && capped.chrobak(&limits()).is_ok()
    );
    let coins = wfa("initial a; final a; a -> a 1; a -> a 1 steps 20000000");
    assert_eq!(coins.values(&["10^18".parse().unwrap()], &limits()).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn tables_of_large_numbers_are_bounded_in_bytes() {
    let automaton = wfa("initial a; final a; a -> a 1e99999; initial b; final c; b -> c 0 steps 100000");
    let analysis = automaton.analyze(&limits()).unwrap();
    assert!(analysis.formula().stem().is_none());
    let lengths: Vec<Length> = (0..100_000).map(Length::from).collect();
    for refusal in [automaton.values(&lengths, &limits()).map(drop), automaton.chrobak(&limits()).map(drop)] {
        assert!(refusal.unwrap_err().to_string().contains("large numbers"));
    }
}

#[test]
fn a_term_whose_search_is_quadratic_is_refused_early() {
    let loops = String::from_iter((1..=600_000).map(|coin| format!("f -> f 1 steps {coin};")));
    let coins = wfa(&format!("initial f; final f; {loops}"));
    let refusal = coins.analyze(&crate::with("peel")).map(drop).unwrap_err();
    assert!(refusal.kind() == ErrorKind::Limit && refusal.to_string().contains("would take about"), "{refusal}");
}
