//! `lengths`, against the values by definition and against a sieve.

use crate::model::{Q, big, length};
use crate::oracle::far;
use crate::random::{TAME, WILD, cases, rounds};
use crate::strategies::Forced;
use crate::{limits, wfa};
use fastrand::Rng;
use num_bigint::BigInt;
use unitrop::{Automaton, Bound, ErrorKind, Format, Length, LengthSet, Method, ReadOptions};

/// The tame automata have settled well before half of this, and repeat well within it.
const WINDOW: usize = 2000;

fn small(length: Option<&Length>) -> Option<usize> {
    length.map(|length| length.to_u64().unwrap() as usize)
}

/// Checks the four numbers too, given that the second half of the window shows all that comes later.
fn assert_is(set: &LengthSet, members: &[bool], context: &str) {
    for (n, &is_member) in members.iter().enumerate() {
        assert_eq!(set.contains(n as u64), is_member, "{n} in {context}");
    }
    let tail = &members[members.len() / 2..];
    let greatest = members.iter().rposition(|&is_member| is_member).filter(|_| !tail.contains(&true));
    let do_gaps_end = !tail.contains(&false);
    let last_gap = members.iter().rposition(|&is_member| !is_member).filter(|_| do_gaps_end);
    let gaps = do_gaps_end.then(|| members.iter().filter(|&&is_member| !is_member).count());
    let expected = [members.iter().position(|&is_member| is_member), greatest, last_gap, gaps];
    assert_eq!([set.least(), set.greatest(), set.last_gap(), set.gaps()].map(small), expected, "{context}");
    assert!(set.progressions().iter().all(|each| each.step >= 1), "{context}");
}

#[test]
fn both_ways_find_the_lengths_that_have_a_run() {
    let forced = ["peel,dense", "peel,fronts"].map(Forced::new);
    for (model, mut oracle) in cases(210, 150, TAME) {
        let members = Vec::from_iter(oracle.values(&BigInt::ZERO, WINDOW).iter().map(Option::is_some));
        for way in &forced {
            assert_is(&model.automaton().lengths(None, &way.limits).unwrap(), &members, &model.to_string());
        }
    }
    assert_eq!(forced.map(|way| way.has_run(Method::ShortestRuns)), [false, true]);
}

type Meets = fn(&Q, &Q) -> bool;

fn bounds(value: &Q) -> [(Bound, Meets); 3] {
    let number = || value.to_string().parse().unwrap();
    [(Bound::AtLeast(number()), Q::ge), (Bound::AtMost(number()), Q::le), (Bound::Equal(number()), Q::eq)]
}

#[test]
fn a_bound_keeps_the_lengths_whose_value_meets_it() {
    let mut rng = Rng::with_seed(211);
    for (model, mut oracle) in cases(211, 100, TAME) {
        let values = oracle.values(&BigInt::ZERO, WINDOW);
        let between_two = Q::new(rng.i32(-30..30).into(), 7.into());
        let value = values[rng.usize(..12)].clone().filter(|_| rng.bool()).unwrap_or(between_two);
        for (bound, meets) in bounds(&value) {
            let context = format!("{bound:?} of\n{model}");
            let members = Vec::from_iter(values.iter().map(|own| own.as_ref().is_some_and(|own| meets(own, &value))));
            assert_is(&model.automaton().lengths(bound, &limits()).unwrap(), &members, &context);
        }
    }
}

#[test]
fn a_bound_is_met_at_huge_lengths_and_weights() {
    let mut checked = 0;
    for (model, mut oracle) in cases(212, 60, WILD) {
        let first = far() - 5;
        let values = oracle.values(&first, 11);
        let Some(value) = &values[5] else { continue };
        for (bound, meets) in bounds(value) {
            let set = model.automaton().lengths(bound, &limits()).unwrap();
            for (offset, own) in values.iter().enumerate() {
                let expected = own.as_ref().is_some_and(|own| meets(own, value));
                assert_eq!(set.contains(length(&(&first + offset))), expected, "{model}");
            }
            assert!(big(set.least().unwrap()) <= far());
            checked += 1;
        }
    }
    assert!(checked > 60);
}

fn coins(sizes: &[usize]) -> Automaton {
    wfa(&format!("initial s;final s;{}", String::from_iter(sizes.iter().map(|size| format!("s -> s 1 steps {size};")))))
}

#[test]
fn coins_agree_with_a_sieve() {
    let mut rng = Rng::with_seed(213);
    let way = Forced::new("peel,fronts");
    for _ in 0..rounds(25) {
        let sizes = Vec::from_iter((0..rng.usize(1..6)).map(|_| rng.usize(20..110)));
        let mut is_payable = vec![false; 2 * 110 * 110];
        for amount in 0..is_payable.len() {
            is_payable[amount] = amount == 0 || sizes.iter().any(|&size| size <= amount && is_payable[amount - size]);
        }
        assert_is(&coins(&sizes).lengths(None, &way.limits).unwrap(), &is_payable, &format!("{sizes:?}"));
    }
    assert!(way.has_run(Method::ShortestRuns));
}

#[test]
fn two_large_coins_have_sylvester_s_numbers() {
    let (a, b) = (100_003, 100_019);
    let set = coins(&[a, b]).lengths(None, &limits()).unwrap();
    assert_eq!([set.last_gap(), set.gaps()].map(small), [Some(a * b - a - b), Some((a - 1) * (b - 1) / 2)]);
}

#[test]
fn cycles_of_coprime_lengths_do_not_cost_their_product() {
    let primes = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71];
    let pattern = Vec::from_iter(primes.map(|prime| format!("(a{{{prime}}})*"))).join("|");
    let set = Automaton::from_regex(&pattern).unwrap().lengths(None, &limits()).unwrap();
    assert!(set.progressions().len() <= 2 * primes.len());
    assert!(set.contains(71 * 73) && !set.contains(73 * 79) && set.gaps().is_none());
}

#[test]
fn a_long_repetition_is_one_arc() {
    let automaton = Automaton::from_regex("a{1000000}").unwrap();
    assert_eq!(automaton.arc_count(), 1);
    assert_eq!(small(automaton.lengths(None, &limits()).unwrap().greatest()), Some(1_000_000));
}

#[test]
fn what_a_length_cannot_tell_is_refused() {
    let deep = format!("{}a{}", "(".repeat(100_000), ")".repeat(100_000));
    for (pattern, cause) in [
        ("a(?=b)", "look-around"),
        ("(?<!a)b", "look-around"),
        (r"(a)\1", "backreferences"),
        (r"a\bb", "\\b"),
        ("a^b", "`^`"),
        ("(a", "unclosed"),
        (&deep, "nested"),
    ] {
        let error = Automaton::from_regex(pattern).unwrap_err();
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn what_other_dialects_read_otherwise_gets_a_note() {
    for (pattern, notes) in [(r"\d{2}+", 1), ("a?+", 1), ("[a&&b]", 1), ("/a/", 1), (r"(\d{2})+a+?[a\&\&b]", 0)] {
        let input = ReadOptions::default().read_regex(pattern, &limits()).unwrap();
        assert_eq!(input.remarks().len(), notes, "{pattern}");
    }
}

#[test]
fn the_end_of_a_file_is_no_part_of_its_pattern() {
    let greatest = |automaton: &Automaton| small(automaton.lengths(None, &limits()).unwrap().greatest());
    for (text, length) in [("ab", 2), ("\u{feff}ab\r\n", 2), ("ab\r", 2), ("ab\n \n\n", 2), ("ab \n", 3)] {
        let input = ReadOptions::default().format(Format::Regex).read(text.as_bytes(), &limits()).unwrap();
        assert_eq!(greatest(input.automaton()), Some(length), "{text:?}");
    }
    assert_eq!(greatest(&Automaton::from_regex("ab\n").unwrap()), Some(3));
}

#[test]
fn nested_repetitions_stay_small_or_are_refused_before_they_are_built() {
    let nested = |repetition: &str| format!("{}(aaa|aaaaa)+{}", "(?:".repeat(80), format!("){repetition}").repeat(80));
    let plus = Automaton::from_regex(&nested("+")).unwrap();
    assert!(plus.state_count() < 200);
    assert_eq!(small(plus.lengths(None, &limits()).unwrap().last_gap()), Some(7));
    for repetition in ["{1,2}", "{2,}", "{3}"] {
        let twice = format!("{0}|{0}", nested(repetition));
        assert_eq!(Automaton::from_regex(&twice).unwrap_err().kind(), ErrorKind::Limit, "{repetition}");
    }
}

#[test]
fn a_pattern_that_a_textbook_would_read_otherwise_gets_a_note() {
    let notes =
        |pattern: &str| unitrop::ReadOptions::default().read_regex(pattern, &limits()).unwrap().notes().join("\n");
    for (pattern, words) in [
        ("(0+1)*", "union"),
        ("ab+ba", "union"),
        ("(aa + aaa)*", "union"),
        ("(?x) a* + b*", "union"),
        ("(a|ε)b", "empty word"),
        ("a ∪ b", "union"),
        ("(ab | c)*", "blanks"),
        ("(?x)a(?-x)b ", "blank"),
        ("(?x:a)\nb", "line break"),
    ] {
        assert!(notes(pattern).contains(words), "{pattern}: {}", notes(pattern));
    }
    for pattern in ["(ab)+", "a+b+", "a+|b", r"\d+x", "(?sx) a b ", "(?i)(?x) a\n b ", "(?x: a\nb )", r"a\ ", "a b"] {
        assert_eq!(notes(pattern), "", "{pattern}");
    }
}

#[test]
fn a_report_lists_no_length_and_no_progression_twice() {
    let mut rng = Rng::with_seed(252);
    let mut checked = 0;
    for _ in 0..300 {
        let a_loop = |state: usize| format!("s{state} -> s{state} {} steps {}", rng.i32(0..3), rng.u32(1..7));
        let loops = Vec::from_iter((0..4).map(a_loop)).join(";");
        let closed = crate::wfa(&loops).closed().to_automaton(&limits()).unwrap();
        let report = closed.lengths(Bound::AtMost(rng.i32(0..3).into()), &limits()).unwrap().to_string();
        let Some((_, listed)) = report.split_once("As progressions\n") else { continue };
        let (longer, singles) = listed.split_once("on their own: ").unwrap_or((listed, ""));
        let mut items =
            Vec::from_iter(longer.lines().chain(singles.split(", ")).map(str::trim).filter(|item| !item.is_empty()));
        items.sort_unstable();
        assert!(items.windows(2).all(|pair| pair[0] != pair[1]), "{loops}\n{report}");
        checked += 1;
    }
    assert!(checked > 100, "{checked}");
}
