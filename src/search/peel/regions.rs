//! The parts of a graph that lead to one component or from it.

use crate::graph::{Csr, Edge, Kept, NONE, Network, Trimmed};
use crate::number::{Attempt, Word};
use crate::search::best_first::{Next, Part};
use crate::search::rated::{ComponentRate, RatedGraph};
use crate::work::Meter;
use dashu_ratio::RBig;

/// A component that is yet to be dealt with.
pub(super) struct Anchor {
    pub rate: RBig,
    /// One of its states.
    pub state: u32,
    /// The rounds that were played on components which held this one, if the search numbers its rounds.
    pub ancestors: Vec<u32>,
}

impl Part for Anchor {
    fn rate(&self) -> &RBig {
        &self.rate
    }
}

impl Anchor {
    pub fn all<T: Word>(base: &RatedGraph<T>) -> Next<Self> {
        Self::each(base, &|state| state, &[])
    }

    /// `origin` gives each state's place in the whole graph.
    fn each<T: Word>(part: &RatedGraph<T>, origin: &dyn Fn(u32) -> u32, ancestors: &[u32]) -> Next<Self> {
        let anchor = |rated: &ComponentRate<T>| Self {
            rate: rated.rate.clone(),
            state: origin(part.graph.members(rated.component).start),
            ancestors: ancestors.to_vec(),
        };
        Next::Parts(part.rated.iter().map(anchor).collect())
    }
}

/// The runs through one component, as a trim graph.
pub(super) struct Region<T> {
    pub graph: Trimmed<T>,
    /// Where each of its states is in the whole graph.
    pub origins: Vec<u32>,
    /// The component, unless no run passes through it any more.
    pub focus: Option<u32>,
}

pub(super) struct Regions<'a, T> {
    graph: &'a Trimmed<T>,
    reversed: Csr<Edge<T>>,
    pub alive: Vec<bool>,
    /// How many more states and arcs the local rounds may look at.
    pub allowance: usize,
    /// Bit 0: leads to the anchor. Bit 1: is reached from it. All clear between regions.
    marks: Vec<u8>,
    places: Vec<u32>,
}

const UPSTREAM: u8 = 1;
const DOWNSTREAM: u8 = 2;

impl<'a, T: Word> Regions<'a, T> {
    pub fn new(graph: &'a Trimmed<T>, allowance: usize) -> Self {
        let states = graph.state_count();
        let alive = vec![true; states];
        let marks = vec![0; states];
        let places = vec![NONE; states];
        Self { graph, reversed: graph.arcs.reversed(), alive, allowance, marks, places }
    }

    /// Brings the survivors of a region's component back to life. Returns the components that they form.
    pub fn revive(
        &mut self,
        region: &Region<T>,
        survivors: &[bool],
        ancestors: &[u32],
        meter: &mut Meter,
    ) -> Attempt<Next<Anchor>> {
        let Region { graph, origins, focus: Some(focus) } = region else { return Ok(Next::Parts(Vec::new())) };
        if !graph.members(*focus).any(|state| survivors[state as usize]) {
            return Ok(Next::Parts(Vec::new()));
        }
        let (rest, places) = graph.restricted(survivors);
        // Three numberings meet here: that of the rest, of the region, and of the whole graph.
        let in_region = |state_of_rest: u32| places[state_of_rest as usize];
        let origin = |state_of_rest: u32| origins[in_region(state_of_rest) as usize];
        let in_focus = |state_of_rest: u32| graph.component_of(in_region(state_of_rest)) == *focus;
        rest.states().filter(|&state| in_focus(state)).for_each(|state| self.alive[origin(state) as usize] = true);
        let rest = RatedGraph::rate_part(rest, &|rest, component| in_focus(rest.members(component).start), meter)?;
        Ok(Anchor::each(&rest, &origin, ancestors))
    }

    /// Takes the anchor's component out of the graph and gives its region, unless the allowance runs out.
    pub fn around(&mut self, anchor: u32) -> Option<Region<T>> {
        let mut states = Vec::new();
        let mut arcs = Vec::new();
        for (mark, lists) in [(UPSTREAM, &self.reversed), (DOWNSTREAM, &self.graph.arcs)] {
            // With no way in from an initial state, only the component itself is of interest.
            let is_cut_off =
                mark == DOWNSTREAM && states.iter().all(|&state| self.graph.initial[state as usize].is_none());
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
                    if is_cut_off && *marks & UPSTREAM == 0 {
                        continue;
                    }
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
        let initial = ends(&self.graph.initial, UPSTREAM);
        let finals = ends(&self.graph.finals, DOWNSTREAM);
        let network =
            Network { arcs: &Csr::grouped(states.len(), arcs), initial: &initial, finals: &finals, ids: &ids };
        let (graph, kept) = network.trim(&|_| true, Kept::All);
        let origins: Vec<u32> = kept.into_iter().map(|place| states[place as usize]).collect();
        states.retain(|&state| std::mem::take(&mut self.marks[state as usize]) == UPSTREAM | DOWNSTREAM);
        states.iter().for_each(|&state| self.alive[state as usize] = false);
        let focus = origins.iter().position(|&origin| origin == anchor).map(|anchor| graph.component_of(anchor as u32));
        Some(Region { graph, origins, focus })
    }
}
