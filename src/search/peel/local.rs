//! Rounds that see only the states that lead to one component or from it.

use super::found::{Consumer, Peeled};
use super::tilted::Round;
use crate::graph::{Csr, Edge, NONE, Network, Trimmed};
use crate::limits::Meter;
use crate::number::{Attempt, Word};
use crate::search::rated::RatedGraph;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Plays local rounds, best rate first, while they are cheap next to a whole one.
/// Returns which states are left, or `None` if no round was played.
pub(super) fn rounds<T: Word>(
    base: &RatedGraph<T>,
    peeled: &mut Peeled,
    consumer: &mut impl Consumer,
    meter: &mut Meter,
) -> Attempt<Option<Vec<bool>>> {
    let graph = &base.graph;
    let best = base.rated.iter().min_by_key(|rated| &rated.rate);
    if best.is_none_or(|best| 2 * graph.members(best.component).len() > graph.state_count()) {
        return Ok(None);
    }
    let mut queue: BinaryHeap<_> =
        base.rated.iter().map(|each| Reverse((each.rate.clone(), graph.members(each.component).start))).collect();
    let mut regions = Regions::new(graph);
    let mut played = false;
    while let Some(Reverse((rate, anchor))) = queue.pop() {
        let Some(Region { graph: region, origins, core }) = regions.around(anchor) else { break };
        played = true;
        core.iter().for_each(|&state| regions.alive[state as usize] = false);
        let Some(anchor) = origins.iter().position(|&origin| origin == anchor) else { continue };
        let focus = region.component_of(anchor as u32);
        let survivors = Round::new(&region, &rate, meter)?.play(&[focus], focus..focus + 1, peeled, consumer, meter)?;
        if !region.members(focus).any(|state| survivors.states[state as usize]) {
            continue;
        }
        let (rest, places) = region.restricted(&survivors.states);
        // Three numberings meet here: that of the rest, of the region, and of the whole graph.
        let in_region = |state_of_rest: u32| places[state_of_rest as usize];
        let origin = |state_of_rest: u32| origins[in_region(state_of_rest) as usize];
        let in_focus = |state_of_rest: u32| region.component_of(in_region(state_of_rest)) == focus;
        rest.states().filter(|&state| in_focus(state)).for_each(|state| regions.alive[origin(state) as usize] = true);
        let rest = RatedGraph::rate_part(rest, |rest, component| in_focus(rest.members(component).start), meter)?;
        queue.extend(
            rest.rated
                .iter()
                .map(|each| Reverse((each.rate.clone(), origin(rest.graph.members(each.component).start)))),
        );
    }
    Ok(played.then_some(regions.alive))
}

/// The runs through one component, as a trim graph.
struct Region<T> {
    graph: Trimmed<T>,
    /// Where each of its states is in the whole graph.
    origins: Vec<u32>,
    /// The component's states in the whole graph.
    core: Vec<u32>,
}

struct Regions<'a, T> {
    graph: &'a Trimmed<T>,
    reversed: Csr<Edge<T>>,
    alive: Vec<bool>,
    /// How many more states and arcs the local rounds may look at.
    allowance: usize,
    /// Bit 0: leads to the anchor. Bit 1: is reached from it. All clear between regions.
    marks: Vec<u8>,
    places: Vec<u32>,
}

const UPSTREAM: u8 = 1;
const DOWNSTREAM: u8 = 2;

impl<'a, T: Word> Regions<'a, T> {
    fn new(graph: &'a Trimmed<T>) -> Self {
        let states = graph.state_count();
        let (alive, marks, places) = (vec![true; states], vec![0; states], vec![NONE; states]);
        Self { graph, reversed: graph.reversed(), alive, allowance: graph.size(), marks, places }
    }

    /// The region of the anchor's component, unless the allowance runs out.
    fn around(&mut self, anchor: u32) -> Option<Region<T>> {
        let mut states = Vec::new();
        let mut arcs = Vec::new();
        for (mark, lists) in [(UPSTREAM, &self.reversed), (DOWNSTREAM, &self.graph.arcs)] {
            let mut pending = vec![anchor];
            self.marks[anchor as usize] |= mark;
            while let Some(state) = pending.pop() {
                self.allowance = self.allowance.checked_sub(1 + lists.of(state).len())?;
                if self.marks[state as usize] == mark {
                    self.places[state as usize] = states.len() as u32;
                    states.push(state);
                }
                for edge in lists.of(state).iter().filter(|edge| self.alive[edge.head as usize]) {
                    let marks = &mut self.marks[edge.head as usize];
                    if mark == UPSTREAM {
                        arcs.push((edge.head, Edge { head: state, ..edge.clone() }));
                    } else if *marks & UPSTREAM == 0 {
                        arcs.push((state, edge.clone()));
                    }
                    if *marks & mark == 0 {
                        *marks |= mark;
                        pending.push(edge.head);
                    }
                }
            }
        }
        let place = |state: u32| self.places[state as usize];
        let arcs = arcs.iter().map(|(tail, edge)| (place(*tail), Edge { head: place(edge.head), ..edge.clone() }));
        let ends = |weights: &[Option<T>], mark: u8| -> Vec<Option<T>> {
            states
                .iter()
                .map(|&state| weights[state as usize].clone().filter(|_| self.marks[state as usize] & mark != 0))
                .collect()
        };
        let ids: Vec<u32> = states.iter().map(|&state| self.graph.ids[state as usize]).collect();
        let (initial, finals) = (ends(&self.graph.initial, UPSTREAM), ends(&self.graph.finals, DOWNSTREAM));
        let network =
            Network { arcs: &Csr::grouped(states.len(), arcs), initial: &initial, finals: &finals, ids: &ids };
        let (graph, kept) = network.trim(|_| true, |_, _| true);
        let origins = kept.into_iter().map(|place| states[place as usize]).collect();
        states.retain(|&state| std::mem::take(&mut self.marks[state as usize]) == UPSTREAM | DOWNSTREAM);
        Some(Region { graph, origins, core: states })
    }
}
