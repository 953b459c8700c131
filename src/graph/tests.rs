//! What each search promises, on small random graphs.

use super::critical::Critical;
use super::distances::distances;
use super::edge::Direction;
use super::least_rate::{Finding, least_rate};
use super::lengths::Lengths;
use super::policy::{Iteration, Policy};
use super::potentials::{CycleSearch, Probe};
use super::samples;
use super::slope::Slope;
use super::trim::Trimmed;
use crate::work::Limits;
use dashu_int::IBig;
use dashu_ratio::RBig;
use std::ops::Range;

/// `potentials` are those of the members.
fn assert_feasible(graph: &Trimmed<i64>, members: Range<u32>, rate: &RBig, potentials: &[i64]) {
    let slope = Slope::new(rate).unwrap();
    let potential = |state: u32| &potentials[(state - members.start) as usize];
    for tail in members.clone() {
        for edge in graph.arcs.of(tail).iter().filter(|edge| members.contains(&edge.head)) {
            assert!(slope.reduced_cost(edge, potential(tail), potential(edge.head)).unwrap() >= 0);
        }
    }
}

/// Calls `check` with each cyclic component of many graphs, and its least rate.
fn each_component(mut check: impl FnMut(&Trimmed<i64>, u32, RBig)) {
    for graph in samples::graphs(500) {
        for component in graph.cyclic_components() {
            check(&graph, component, samples::least_rate(&graph, graph.members(component)).unwrap());
        }
    }
}

#[test]
fn arcs_never_lead_to_an_earlier_component_and_members_reach_each_other() {
    for graph in samples::graphs(500) {
        for (tail, edge) in samples::arcs(&graph) {
            let start = Vec::from_iter(graph.states().map(|state| (state == edge.head).then_some(0)));
            let leads_back = samples::vectors(&graph, &start, 32).iter().any(|vector| vector[tail].is_some());
            let order = graph.component_of(tail as u32).cmp(&graph.component_of(edge.head));
            assert!(if leads_back { order.is_eq() } else { order.is_lt() });
        }
    }
}

#[test]
fn the_least_rate_is_that_of_the_best_closed_walk() {
    let limits = Limits::default();
    each_component(|graph, component, rate| {
        let found = least_rate(graph, component, &mut CycleSearch::default(), &mut limits.meter()).unwrap();
        assert!(matches!(found, Finding::Least(cycle, _) if cycle.rate() == rate));
    });
}

#[test]
fn a_probe_finds_a_better_cycle_or_potentials_that_rule_one_out() {
    let limits = Limits::default();
    each_component(|graph, component, rate| {
        let mut search = CycleSearch::default();
        let mut probe = |rate: &RBig| {
            let slope = Slope::new(rate).unwrap();
            search.probe(graph, graph.members(component), &slope, u64::MAX, &mut limits.meter()).unwrap()
        };
        let worse = &rate + RBig::from_parts(1.into(), 1000u32.into());
        assert!(matches!(probe(&worse), Probe::Negative(cycle) if cycle.rate() < worse));
        assert!(matches!(probe(&rate), Probe::Clear));
        assert_feasible(graph, graph.members(component), &rate, &search.take_potentials());
    });
}

#[test]
fn howards_method_ends_with_potentials_that_serve_under_any_lower_rate() {
    each_component(|graph, component, rate| {
        let mut policy = Policy::greedy(graph, graph.members(component)).unwrap();
        let potentials = loop {
            match policy.improve().unwrap() {
                Iteration::Improved => {}
                Iteration::Optimal(potentials) => break potentials,
                Iteration::Blocked => panic!("no cycle of a sample is without steps"),
            }
        };
        assert_eq!(policy.into_best().unwrap().rate(), rate);
        for lower in [rate.clone(), &rate - RBig::from_parts(1.into(), 97u32.into()), rate.floor().into()] {
            let rescaled = Slope::new(&lower).unwrap().rescaled(&potentials, &Slope::new(&rate).unwrap()).unwrap();
            assert_feasible(graph, graph.members(component), &lower, &rescaled);
        }
    });
}

#[test]
fn a_distance_is_the_least_cost_with_the_fewest_steps() {
    let limits = Limits::default();
    for graph in samples::graphs(500) {
        let rate = samples::least_rate(&graph, graph.states()).unwrap_or_default();
        let slope = Slope::new(&rate).unwrap();
        let meter = &mut limits.meter();
        let potentials = CycleSearch::potentials(&graph, &slope, meter).unwrap();
        let found = distances(&graph, &graph.arcs, &graph.initial, Direction::Forward, &slope, &potentials, meter);
        let vectors = samples::vectors(&graph, &graph.initial, 32);
        let fewest_steps = graph.fewest_steps(&graph.arcs, Direction::Forward);
        for (state, distance) in found.unwrap().into_iter().enumerate() {
            let walks = vectors.iter().zip(0u64..).filter_map(|(vector, steps)| Some((vector[state]?, steps)));
            let tilted = |(weight, steps): (i64, u64)| {
                (IBig::from(weight) * rate.denominator() - rate.numerator() * steps, steps)
            };
            assert_eq!(Some((distance.cost.into(), distance.steps)), walks.clone().map(tilted).min());
            assert_eq!(Some(fewest_steps[state]), walks.map(|(_, steps)| steps).min());
        }
    }
}

#[test]
fn the_critical_states_are_those_on_a_closed_walk_of_the_least_rate() {
    let limits = Limits::default();
    each_component(|graph, component, rate| {
        let members = graph.members(component);
        let slope = Slope::new(&rate).unwrap();
        let mut search = CycleSearch::default();
        search.probe(graph, members.clone(), &slope, u64::MAX, &mut limits.meter()).unwrap();
        let potentials = search.take_potentials();
        let potential = |state: u32| &potentials[(state - members.start) as usize];
        let critical = Critical::find(graph, [component].into_iter(), |tail, edge| {
            Ok(slope.reduced_cost(edge, potential(tail), potential(edge.head))? == 0)
        });
        let critical = critical.unwrap();
        for state in members.clone() {
            let is_on_a_best_walk = samples::least_rate(graph, [state].into_iter()).as_ref() == Some(&rate);
            assert_eq!(critical.components.items().contains(&state), is_on_a_best_walk);
        }
    });
}

#[test]
fn the_long_runs_have_just_the_residues_of_some_component() {
    let limits = Limits::default();
    for graph in samples::graphs(500) {
        let mut lengths = Lengths::new(&graph);
        let passage = |component: u32| lengths.passage(component, &mut limits.meter()).unwrap().lengths;
        let sets = Vec::from_iter(graph.cyclic_components().map(passage));
        for (length, value) in samples::values(&graph, 400).into_iter().enumerate().skip(360) {
            assert_eq!(value.is_some(), sets.iter().any(|set| set.contains_progression(length as i64, set.modulus())));
        }
    }
}
