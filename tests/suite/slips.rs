//! One test for each place where the paper cannot be followed to the letter (see docs/theory.md).

use crate::constructions::chrobak_shape;
use crate::model::Model;
use crate::oracle::{Oracle, assert_same_function};
use crate::{limits, wfa};
use unitrop::{Automaton, Property};

const ACYCLIC: &str = "initial a; final c; a -> b 1; b -> c 1; a -> c 5";

fn assert_equivalent(original: &Automaton, built: &Automaton) {
    assert_same_function(&mut Oracle::new(&Model::of(original)), &Model::of(built), &original.to_string());
}

#[test]
fn the_union_of_an_acyclic_automaton_is_its_stem() {
    let parts = wfa(ACYCLIC).union(&limits()).unwrap();
    assert_eq!(parts.len(), 1);
    assert_equivalent(&wfa(ACYCLIC), &parts[0]);
}

#[test]
fn a_part_s_cycle_has_as_many_states_as_the_cycle_it_stands_for() {
    let parts = wfa("initial s; final b; s -> a 1; a -> b 2; b -> c 3; c -> a 5").union(&limits()).unwrap();
    assert_eq!(chrobak_shape(&Model::of(&parts[0])).1.iter().map(Vec::len).collect::<Vec<_>>(), [3]);
}

#[test]
fn cycles_that_pay_differently_share_one_stem() {
    for head_start in [0, 9] {
        let automaton =
            wfa(&format!("initial a {head_start}; initial b; final a; final b; a -> c; c -> a; b -> d 1; d -> b 1"));
        let form = automaton.chrobak(&limits()).unwrap();
        assert_eq!(chrobak_shape(&Model::of(&form)).1.len(), if head_start == 0 { 1 } else { 2 });
        assert_equivalent(&automaton, &form);
    }
}

#[test]
fn a_finite_domain_needs_width_one() {
    assert_eq!(wfa(ACYCLIC).rates(&limits()).unwrap().min_width(), 1);
    assert!(!wfa(ACYCLIC).check(Property::WidthAtMost(0), &limits()).unwrap().holds());
    assert_eq!(wfa(ACYCLIC).minimize(&limits()).unwrap().width(&limits()).unwrap(), 1);
}

#[test]
fn reductions_cope_with_a_best_cycle_through_every_state_and_with_none() {
    let reduce = |text| wfa(text).reduce(Property::Determinizable, Property::ValueBounded, &limits()).unwrap();
    assert_equivalent(
        &wfa("initial a; final a; a -> b 2; b -> c -1; c -> a -1"),
        &reduce("initial a; final a; a -> b 1; b -> c; c -> a"),
    );
    assert_equivalent(&wfa(ACYCLIC), &reduce(ACYCLIC));
    let doubled = wfa(ACYCLIC).reduce(Property::ValueBounded, Property::Determinizable, &limits()).unwrap();
    assert!(doubled.check(Property::Determinizable, &limits()).unwrap().holds());
}

#[test]
fn a_split_arc_leads_on_to_its_target() {
    let doubled = wfa(ACYCLIC).reduce(Property::ValueBounded, Property::Determinizable, &limits()).unwrap();
    let values = doubled.values(&Vec::from_iter((0..7).map(Into::into)), &limits()).unwrap();
    assert_eq!(values, [None, Some(0), Some(5), Some(0), Some(2), Some(0), None].map(|value| value.map(Into::into)));
}

#[test]
fn initial_and_final_weights_survive_only_where_length_zero_needs_them() {
    let form = |text| wfa(text).minimize(&limits()).unwrap().to_string();
    assert_eq!(form("initial a 3; final a 4; a -> a 1"), "semiring min-plus\ninitial 0 7\nfinal 0\n0 -> 0 1\n");
    assert_eq!(form("initial a 3; final b 4; a -> b 1"), "semiring min-plus\ninitial 0\nfinal 1\n0 -> 1 8\n");
}
