//! The symmetries of a slice, and which states of a transfer graph they map to each other.
//!
//! A rule sees only the graph around its vertex, so a symmetry maps each labelling to one of the same cost. The closed
//! walks through a state and through its image are therefore equally good, and only one of them need be searched.

use super::layers::{Layer, Spec, Stage};
use super::template::Layout;
use crate::diagnostic::Result;
use crate::graph::NONE;
use crate::model::family::graphs::Link;
use crate::model::family::problem::Problem;
use crate::work::{Limits, Method};
use rustc_hash::FxHashMap;

/// With fewer states between two slices, all of them are searched sooner than their images are found.
const MANY_STATES: usize = 200;
/// The search for symmetries gives up after so many attempts to place a vertex. Those that it has found still hold.
const MOST_ATTEMPTS: usize = 200_000;

/// For each state between two slices, the least one that the symmetries map it to. Empty if there are none.
pub(super) fn orbits(
    problem: &Problem,
    layout: &Layout,
    head: &[impl Spec],
    between: &Layer,
    stages: &[Stage],
    limits: &Limits,
) -> Result<Vec<u32>> {
    let labels = problem.labels.len();
    let is_worthwhile = between.len() >= MANY_STATES || limits.strategy().solver.is_some();
    let symmetries =
        if is_worthwhile { generators(layout.per_slice / labels, &problem.family.links(0)) } else { Vec::new() };
    if symmetries.is_empty() {
        return Ok(Vec::new());
    }
    limits.runs(Method::Symmetry);
    limits.stage("finding the states that are images of each other");
    let arrivals = arrivals(stages, layout.head);
    let mut least = Vec::from_iter(0..between.len() as u32);
    let mut meter = limits.meter();
    let mut keys = [Vec::new(), Vec::new()];
    for state in 0..between.len() {
        // A state that nothing leads to for so long is on no closed walk.
        let Some(history) = history(state, &arrivals, head.len()) else { continue };
        for symmetry in &symmetries {
            meter.spend(head.len())?;
            let mapped = |position: usize| {
                let within = position % layout.per_slice;
                history[position - within + symmetry[within / labels] * labels + within % labels]
            };
            if let Some(image) = replayed(head, &mapped, &mut keys).and_then(|key| between.find(key)) {
                let [a, b] = [state as u32, image].map(|state| root(&mut least, state));
                least[a.max(b) as usize] = a.min(b);
            }
        }
    }
    Ok((0..between.len() as u32).map(|state| root(&mut least, state)).collect())
}

fn root(parents: &mut [u32], mut state: u32) -> u32 {
    while parents[state as usize] != state {
        parents[state as usize] = parents[parents[state as usize] as usize];
        state = parents[state as usize];
    }
    state
}

/// For each stage and each state after it, a state before and a value that lead there. That state can itself be
/// reached by as long a walk as any, up to so many rounds.
fn arrivals(stages: &[Stage], rounds: usize) -> Vec<Vec<(u32, u8)>> {
    let size_after = |place: usize| stages[(place + 1) % stages.len()].len();
    let mut arrivals = Vec::from_iter((0..stages.len()).map(|place| vec![(NONE, 0); size_after(place)]));
    let mut is_reached = vec![true; stages[0].len()];
    for place in (0..rounds * stages.len()).map(|step| step % stages.len()) {
        let mut onward = vec![false; size_after(place)];
        for state in (0..is_reached.len()).filter(|&state| is_reached[state]) {
            for (value, next, _) in stages[place].arcs(state) {
                onward[next] = true;
                arrivals[place][next] = (state as u32, value as u8);
            }
        }
        is_reached = onward;
    }
    arrivals
}

/// So many values that end in this state.
fn history(mut state: usize, arrivals: &[Vec<(u32, u8)>], length: usize) -> Option<Vec<u8>> {
    let mut values = vec![0; length];
    for position in (0..length).rev() {
        let (before, value) = Some(arrivals[position % arrivals.len()][state]).filter(|&(before, _)| before != NONE)?;
        values[position] = value;
        state = before as usize;
    }
    Some(values)
}

/// The state that the head ends in with these values. It depends on no earlier ones.
fn replayed<'k>(
    head: &[impl Spec],
    value: &dyn Fn(usize) -> u8,
    [key, next]: &'k mut [Vec<u64>; 2],
) -> Option<&'k [u64]> {
    key.clear();
    key.push(0);
    for (position, step) in head.iter().enumerate() {
        next.clear();
        next.resize(step.words(), 0);
        step.child(key, value(position).into(), next)?;
        std::mem::swap(key, next);
    }
    Some(key)
}

/// Permutations of the places that keep every link, enough to give all others. From the last place back, each place is
/// mapped to every later one that the permutations so far do not take it to, while the places before it stay.
fn generators(places: usize, links: &[Link]) -> Vec<Vec<usize>> {
    let mut offsets: FxHashMap<(usize, usize), Vec<i64>> = FxHashMap::default();
    for &(from, to, further) in links {
        offsets.entry((from as usize, to as usize)).or_default().push(further.into());
        offsets.entry((to as usize, from as usize)).or_default().push(-i64::from(further));
    }
    offsets.values_mut().for_each(|all| all.sort_unstable());
    let mut search = Search { places, offsets, attempts: 0 };
    let mut found = Vec::new();
    let mut joined = Vec::from_iter(0..places as u32);
    for (place, target) in (0..places).rev().flat_map(|place| (place + 1..places).map(move |target| (place, target))) {
        let mut images = Vec::from_iter(0..place);
        if root(&mut joined, place as u32) != root(&mut joined, target as u32) && search.extend(&mut images, target) {
            for (own, &image) in images.iter().enumerate() {
                let [a, b] = [own, image].map(|place| root(&mut joined, place as u32));
                joined[a as usize] = b;
            }
            found.push(images);
        }
    }
    found
}

struct Search {
    places: usize,
    /// For two places, how many slices further on the second is joined to the first.
    offsets: FxHashMap<(usize, usize), Vec<i64>>,
    attempts: usize,
}

impl Search {
    /// Gives the next place this image, and the later ones any. Says whether that can be done.
    fn extend(&mut self, images: &mut Vec<usize>, image: usize) -> bool {
        self.attempts += 1;
        if self.attempts > MOST_ATTEMPTS || images.contains(&image) {
            return false;
        }
        let place = images.len();
        images.push(image);
        let keeps_links =
            (0..=place).all(|other| self.offsets.get(&(place, other)) == self.offsets.get(&(image, images[other])));
        let is_whole =
            keeps_links && (images.len() == self.places || (0..self.places).any(|next| self.extend(images, next)));
        if !is_whole {
            images.pop();
        }
        is_whole
    }
}
