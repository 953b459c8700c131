//! What each search promises, on small random graphs, against plain stepping.

use super::goals::TermsOnly;
use super::peel::{Offsets, Round, peel, state_terms};
use super::rated::RatedGraph;
use super::stem::{Course, Cuts, Layers, Pass, Reweighted};
use super::step::{Layout, Relays, Schedule, Stepper, stepped_values};
use crate::form::{Envelope, Value};
use crate::graph::{Csr, Edge, Lengths, Trimmed, samples};
use crate::work::Limits;
use dashu_int::{IBig, UBig};
use std::sync::Arc;

fn rated_graphs(count: usize) -> impl Iterator<Item = RatedGraph<i64>> {
    let limits = Limits::default();
    let rate = move |graph| RatedGraph::rate(Arc::new(graph), &|_, _| true, &mut limits.meter()).unwrap().unwrap();
    samples::graphs(count).map(rate)
}

fn widened(values: Vec<Option<i64>>) -> Vec<Value> {
    values.into_iter().map(|value| value.map(IBig::from)).collect()
}

#[test]
fn the_terms_of_peeling_give_f_from_their_first_length_on() {
    for base in rated_graphs(500) {
        let peeled = peel(&base, &mut TermsOnly, &Limits::default()).unwrap();
        let from = peeled.from as usize;
        for (length, value) in widened(samples::values(&base.graph, from + 200)).into_iter().enumerate().skip(from) {
            assert_eq!(Envelope(&peeled.terms).value(&length.into()), value);
        }
    }
}

#[test]
fn a_term_bounds_the_closed_walks_through_its_pivot_and_is_attained_in_the_end() {
    let limits = Limits::default();
    for base in rated_graphs(500) {
        for rated in &base.rated {
            let meter = &mut limits.meter();
            let graph = Trimmed::around(&base.graph, rated.cycle.start());
            let first = Round::new(&graph, &rated.rate, meter).unwrap();
            let critical = first.critical(&[0]).unwrap();
            let cycle = first.pivot_cycle(&critical, critical.iter().next().unwrap()).unwrap();
            let graph = Trimmed::around(&graph, cycle.start());
            let round = Round::new(&graph, &rated.rate, meter).unwrap();
            let mut lengths = Lengths::new(&graph);
            let passage = lengths.passage(0, meter).unwrap();
            let offsets = Offsets::search(&round, &cycle, &passage, lengths.period(0), None, meter).unwrap();
            let term = offsets.term().unwrap();
            let from = offsets.attained_from() as usize;
            for (length, walk) in widened(samples::values(&graph, from + 50)).into_iter().enumerate() {
                let bound = term.value(&length.into());
                assert!(walk == bound || length < from && bound.is_some() && (walk.is_none() || bound < walk));
            }
        }
    }
}

#[test]
fn each_final_state_has_its_own_terms_from_their_first_length_on() {
    let limits = Limits::default();
    for graph in samples::graphs(300) {
        let everywhere = vec![Some(0); graph.state_count()];
        let graph = Trimmed::new(graph.arcs.clone(), graph.initial.clone(), everywhere, &limits);
        let base = RatedGraph::rate_part(graph, &|_, _| true, &mut limits.meter()).unwrap();
        let found = state_terms(&base, 20, &mut limits.meter()).unwrap();
        let from = found.from as usize;
        let vectors = samples::vectors(&base.graph, &base.graph.initial, from + 50);
        for (length, vector) in vectors.into_iter().enumerate().skip(from) {
            let values = found.terms.iter().map(|terms| Envelope(terms).value(&length.into()));
            assert_eq!(Vec::from_iter(values), widened(vector));
        }
    }
}

#[test]
fn every_sweep_and_the_fronts_give_the_first_values() {
    let lengths = Vec::from_iter(0..=70);
    for base in rated_graphs(300) {
        let expected = widened(samples::values(&base.graph, 70));
        for strategy in ["sparse", "band", "dense", "fronts"] {
            let limits = Limits::default().with_strategy(strategy.parse().unwrap());
            let mut values = vec![None; lengths.len()];
            Reweighted::new(&base, &limits).unwrap().improve(&lengths, &mut values, &mut limits.meter()).unwrap();
            assert_eq!(values, expected, "{strategy}");
        }
    }
}

#[test]
fn a_pass_is_exact_within_its_threshold_and_knows_how_far_it_has_seen() {
    let limits = Limits::default();
    let mut cut_passes = 0;
    for graph in samples::graphs(500) {
        let mut arcs = Csr::with_capacity(0, 0);
        for own in graph.arcs.lists() {
            own.iter().for_each(|edge| arcs.push(Edge { weight: edge.weight.abs(), ..*edge }));
            arcs.end_list();
        }
        let free = |ends: &[Option<i64>]| Vec::from_iter(ends.iter().map(|end| end.map(|_| 0)));
        let graph = Trimmed::new(arcs, free(&graph.initial), free(&graph.finals), &limits);
        let entries = Vec::from_iter(graph.states().filter_map(|state| Some((graph.initial[state as usize]?, state))));
        let course = Course { arcs: &graph.arcs, entries: &entries, exits: &graph.finals, remaining: &[] };
        let mut found = vec![None; 31];
        let mut record = |length: u64, surplus: i64| found[length as usize] = Some(surplus);
        let pass = Layers::new(&graph.arcs).pass(&course, Cuts::new(30, Some(&20)), &mut limits.meter(), &mut record);
        let unseen_from = match pass.unwrap() {
            Pass::Cut(least) => least,
            _ => i64::MAX,
        };
        cut_passes += usize::from(unseen_from < i64::MAX);
        assert!(unseen_from > 20);
        let expected = samples::values(&graph, 30).into_iter().map(|value| value.filter(|&value| value < unseen_from));
        assert_eq!(found, Vec::from_iter(expected));
    }
    assert!(cut_passes > 100);
}

#[test]
fn each_layer_of_the_stepper_is_the_vector() {
    let limits = Limits::default();
    for graph in samples::graphs(300) {
        let meter = &mut limits.meter();
        let layout = Layout::new(&graph, Relays::Forbidden, meter).unwrap().unwrap();
        let schedule = Schedule::<i32>::new(&layout, meter).unwrap();
        let mut stepper = Stepper::new(&schedule, &layout.initial).unwrap();
        for vector in samples::vectors(&graph, &graph.initial, 60) {
            stepper.advance(meter).unwrap();
            assert_eq!(Vec::from_iter(layout.places.iter().map(|&place| stepper.value(0, place))), vector);
        }
    }
}

#[test]
fn a_regime_holds_long_after_it_is_accepted() {
    let lengths = Vec::from_iter((5000..5030u32).map(UBig::from));
    for graph in samples::graphs(200) {
        let found = stepped_values(&graph, &lengths, &Limits::default()).unwrap().unwrap();
        assert_eq!(found, widened(samples::values(&graph, 5029).split_off(5000)));
    }
}
