//! The lengths of all runs as progressions, without a stem. It suits a few states with long arcs, as coins are.
//!
//! Take a state, the pivot, on a closed walk of ℓ steps. A run through it can be made longer by any multiple of ℓ,
//! so the shortest such run of each residue modulo ℓ stands for all the others. Then the pivot is deleted.
//!
//! A loop at the pivot can be taken at any visit, so the search leaves the loops out and adds them afterwards,
//! one by one, each in two passes round the residues. That is the round-robin method of Böcker and Lipták.

use super::engine::{Engine, widening};
use super::pairs::PairSet;
use super::rated::RatedGraph;
use super::stem::{self, Reweighted};
use crate::diagnostic::Result;
use crate::graph::{Direction, Ladder, Trimmed};
use crate::number::{Attempt, Word};
use crate::residue::Progression;
use crate::work::prices::{budget, operations};
use crate::work::{Limits, Meter, Method};
use num_integer::gcd;
use std::collections::BTreeMap;

const WHAT: &str = "finding the shortest run of each residue";
const UNREACHED: u64 = u64::MAX;

/// The engine's weights must all be 0.
pub(crate) fn run_lengths(engine: &Engine, limits: &Limits) -> Result<Vec<Progression>> {
    limits.stage(WHAT);
    limits.runs(Method::ShortestRuns);
    widening!(engine, limits, |base| find(&base.graph, limits))
}

fn find<T: Word>(whole: &Trimmed<T>, limits: &Limits) -> Attempt<Vec<Progression>> {
    let meter = &mut limits.budget(WHAT, budget::SHORTEST_RUNS);
    let mut found = Vec::new();
    let (mut graph, _) = whole.restricted(&vec![true; whole.state_count()]);
    while let Some((pivot, modulus)) = short_closed_walk(&graph) {
        meter.spend(operations::CUT_OUT * graph.size())?;
        let loops = graph.arcs.of(pivot).iter().filter(|edge| edge.head == pivot && edge.steps > 0);
        let loops = Vec::from_iter(loops.map(|edge| u64::from(edge.steps)));
        let shortest = through_the_pivot(&graph, pivot, modulus, meter)?;
        add_with_loops(&shortest, &loops, modulus, &mut found, meter)?;
        (graph, _) = graph.restricted(&Vec::from_iter(graph.states().map(|state| state != pivot)));
    }
    let Some(longest) = graph.longest_run() else { return Ok(found) };
    let rest = RatedGraph::rate_part(graph, &|_, _| true, meter)?;
    let mut lengths = Vec::new();
    let mut add = |length: u64, _, _| lengths.extend((lengths.last() != Some(&length)).then_some(length));
    Reweighted::new(&rest, limits)?.each_exit(
        0..longest + 1,
        &mut stem::budget(&limits.with_budgets_divided_by(10)),
        &mut add,
    )?;
    found.extend(Progression::runs(&lengths));
    Ok(found)
}

/// A state and the steps of a closed walk through it, if any has steps: the shortest through one state of each component.
fn short_closed_walk<T: Word>(graph: &Trimmed<T>) -> Option<(u32, u64)> {
    let arcs = graph.states().flat_map(|tail| graph.arcs.of(tail).iter().map(move |edge| (tail, edge)));
    let inner =
        arcs.filter(|(tail, edge)| edge.steps > 0 && graph.component_of(*tail) == graph.component_of(edge.head));
    let (pivot, _) = inner.min_by_key(|(tail, edge)| (edge.head != *tail, edge.steps))?;
    let around = Trimmed::around(graph, pivot);
    let there = around.fewest_steps(&around.arcs, Direction::Forward);
    let back = around.fewest_steps(&around.arcs.reversed(), Direction::Backward);
    let through = |tail: u32| {
        let stepping = around.arcs.of(tail).iter().filter(|edge| edge.steps > 0);
        stepping.map(|edge| there[tail as usize] + u64::from(edge.steps) + back[edge.head as usize]).min()
    };
    Some((pivot, around.states().filter_map(through).min()?))
}

/// For each residue, the shortest run that passes the pivot and takes no loop there.
fn through_the_pivot<T: Word>(graph: &Trimmed<T>, pivot: u32, modulus: u64, meter: &mut Meter) -> Attempt<Vec<u64>> {
    let count = graph.state_count() as u32;
    // Once a run has met the pivot, `count` is added to its states.
    let node = |state: u32, has_met: bool| if has_met || state == pivot { state + count } else { state };
    let leads_to_the_pivot = |state: u32| graph.component_of(state) <= graph.component_of(pivot);
    let mut queue = Ladder::new();
    for state in graph.states().filter(|&state| graph.initial[state as usize].is_some() && leads_to_the_pivot(state)) {
        queue.push((0u64, node(state, false)));
    }
    let mut settled = PairSet::new(2 * count as usize, modulus);
    let mut ended = PairSet::new(1, modulus);
    let mut shortest = Vec::new();
    let mut offers = 0;
    while let Some((steps, here)) = queue.pop(0, |_| {}) {
        if !settled.insert(here, steps % modulus) {
            continue;
        }
        let state = here % count;
        let has_met = here >= count;
        if has_met && graph.finals[state as usize].is_some() && ended.insert(0, steps % modulus) {
            shortest.push(steps);
        }
        meter.spend(operations::PAIR * (1 + graph.arcs.of(state).len()))?;
        for edge in graph.arcs.of(state) {
            let is_a_loop_at_the_pivot = state == pivot && edge.head == pivot;
            let next = node(edge.head, has_met);
            let steps = steps + u64::from(edge.steps);
            let is_of_use = !is_a_loop_at_the_pivot && (has_met || leads_to_the_pivot(edge.head));
            if is_of_use && !settled.contains(next, steps % modulus) {
                queue.push((steps, next));
                offers += 1;
            }
        }
        meter.limits().allow_table(WHAT, offers / 4)?;
    }
    Ok(shortest)
}

/// Adds the progressions of these runs with any of the loops added, any number of times.
fn add_with_loops(
    shortest: &[u64],
    loops: &[u64],
    modulus: u64,
    found: &mut Vec<Progression>,
    meter: &mut Meter,
) -> Result<()> {
    // The loops keep a length in its class modulo this, and reach every residue of that class.
    let common = loops.iter().fold(modulus, |common, &steps| gcd(common, steps));
    let size = modulus / common;
    let mut classes: BTreeMap<u64, Vec<u64>> = BTreeMap::new();
    shortest.iter().for_each(|&steps| classes.entry(steps % common).or_default().push(steps));
    let entries = (classes.len() as u64).saturating_mul(size);
    meter.limits().allow_table(WHAT, entries.saturating_add(found.len() as u64))?;
    found.reserve(entries as usize);
    for runs in classes.into_values() {
        let mut least = vec![UNREACHED; size as usize];
        runs.into_iter().for_each(|steps| least[(steps % modulus / common) as usize] = steps);
        for &steps in loops {
            meter.spend(least.len() / operations::ENTRIES_SCANNED)?;
            round_robin(&mut least, (steps % modulus / common) as usize, steps);
        }
        found.extend(least.into_iter().map(|first| Progression::endless(first, modulus)));
    }
    Ok(())
}

/// Takes a loop that moves each entry on by `shift`. Nothing improves the least entry of an orbit, so one
/// round from there is enough.
fn round_robin(least: &mut [u64], shift: usize, steps: u64) {
    if shift == 0 {
        return;
    }
    let orbits = gcd(least.len(), shift);
    for orbit in 0..orbits {
        let members = (orbit..least.len()).step_by(orbits);
        let mut place = members.min_by_key(|&place| least[place]).expect("an orbit has a member");
        let mut length = least[place];
        for _ in 1..least.len() / orbits {
            place += shift;
            if place >= least.len() {
                place -= least.len();
            }
            length = length.saturating_add(steps).min(least[place]);
            least[place] = length;
        }
    }
}
