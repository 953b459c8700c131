//! The cycle of least weight per step in one component.
//!
//! A greedy guess is improved by looking for negative cycles under its rate (Dinkelbach's method),
//! until potentials prove that there are none. That takes two or three rounds on most graphs. If it
//! takes more, every other round bisects (Lawler's method), which bounds the number of rounds by
//! the size of the numbers. Ties cannot make it cycle, since each new rate is strictly less.

use super::cycle::{Cycle, compare_rates};
use super::digraph::Digraph;
use super::edge::NONE;
use super::potentials::CycleSearch;
use super::slope::Slope;
use crate::limits::Meter;
use crate::number::{Attempt, Overflow, Word};
use dashu_ratio::RBig;
use std::ops::Range;

const ROUNDS_BEFORE_BISECTING: usize = 4;

pub(crate) enum Finding<T> {
    /// No cycle has steps, and none is negative.
    Bounded,
    Least(Cycle<T>),
    /// A negative cycle of no steps: runs of one length get better without end.
    NegativeEpsilonCycle(Cycle<T>),
}

pub(crate) fn least_rate<T: Word>(
    graph: &Digraph<T>,
    component: u32,
    search: &mut CycleSearch<T>,
    meter: &mut Meter,
) -> Attempt<Finding<T>> {
    let members = graph.members(component);
    if members.len() == 1 && graph.arcs.of(members.start).iter().all(|edge| edge.head != members.start) {
        return Ok(Finding::Bounded);
    }
    let mut below = |slope: &Slope<T>| search.negative_cycle(graph, members.clone(), slope, meter);
    let guess = match greedy_cycle(graph, members.clone())? {
        None => below(&Slope::per_step(-1))?,
        guess => guess,
    };
    let Some(mut best) = guess else {
        return Ok(below(&Slope::new(&RBig::ZERO)?)?.map_or(Finding::Bounded, Finding::NegativeEpsilonCycle));
    };
    let first_rate = best.rate();
    let mut floor: Option<RBig> = None;
    for round in 0.. {
        let rate = best.rate();
        let bisecting = round >= ROUNDS_BEFORE_BISECTING && round % 2 == 0 && floor.as_ref() != Some(&rate);
        let probe = if bisecting {
            // Until a probe has failed there is no floor, and the stride doubles instead.
            let gap = floor.as_ref().map_or_else(|| (&first_rate - &rate) * RBig::from(4), |floor| &rate - floor);
            let third = gap / RBig::from(3);
            RBig::simplest_in(&rate - &third - &third, &rate - &third)
        } else {
            rate
        };
        match below(&Slope::new(&probe)?)? {
            Some(cycle) if cycle.steps() == 0 => return Ok(Finding::NegativeEpsilonCycle(cycle)),
            Some(cycle) => best = cycle,
            None if bisecting => floor = Some(probe),
            None => break,
        }
    }
    Ok(Finding::Least(best))
}

/// The best cycle with steps that arises when each state takes its own best arc.
fn greedy_cycle<T: Word>(graph: &Digraph<T>, members: Range<u32>) -> Result<Option<Cycle<T>>, Overflow> {
    let edges = graph.arcs.items();
    let mut choices = Vec::with_capacity(members.len());
    for state in members.clone() {
        let mut choice: Option<usize> = None;
        for position in graph.arcs.positions(state).filter(|&position| members.contains(&edges[position].head)) {
            let ratio = |position: usize| (&edges[position].weight, u64::from(edges[position].steps.max(1)));
            // Ties go to a loop, or else back towards the root, which tends to close short cycles.
            let rank = |position: usize| (edges[position].head != state, edges[position].head);
            let is_better = |choice: usize| {
                Ok(compare_rates(ratio(position), ratio(choice))?
                    .then_with(|| rank(position).cmp(&rank(choice)))
                    .is_lt())
            };
            if choice.map_or(Ok(true), is_better)? {
                choice = Some(position);
            }
        }
        let position = choice.expect("every state of a cyclic component has an arc inside it");
        choices.push((position as u32, edges[position].head - members.start));
    }
    let mut visitor = vec![NONE; members.len()];
    let mut best: Option<Cycle<T>> = None;
    for origin in 0..members.len() as u32 {
        let mut state = origin;
        while visitor[state as usize] == NONE {
            visitor[state as usize] = origin;
            state = choices[state as usize].1;
        }
        if visitor[state as usize] == origin {
            let onward = |&at: &u32| Some(choices[at as usize].1).filter(|&next| next != state);
            let positions = std::iter::successors(Some(state), onward).map(|at| choices[at as usize].0).collect();
            let cycle = Cycle::new(graph, members.start + state, positions)?;
            if cycle.steps() > 0 && best.as_ref().map_or(Ok(true), |best| cycle.beats(best))? {
                best = Some(cycle);
            }
        }
    }
    Ok(best)
}
