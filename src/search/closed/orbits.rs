//! States that a symmetry maps to each other form an *orbit*. Once the closed walks through one of them are dealt with,
//! so are those through all.

use crate::graph::Trimmed;

pub(super) struct Orbits<'a> {
    /// For each of the first states of the automaton, the least state of its orbit. Later ones are alone in theirs.
    least: &'a [u32],
    is_done: Vec<bool>,
}

impl<'a> Orbits<'a> {
    pub fn new(least: &'a [u32]) -> Self {
        Self { least, is_done: vec![false; least.len()] }
    }

    fn of<T>(&self, graph: &Trimmed<T>, state: u32) -> Option<usize> {
        self.least.get(graph.ids[state as usize] as usize).map(|&least| least as usize)
    }

    /// Keeps the last of these states from each orbit that is not done.
    pub fn thin_out<T>(&self, graph: &Trimmed<T>, states: &mut Vec<u32>) {
        let mut is_taken = self.is_done.clone();
        states.reverse();
        states
            .retain(|&state| self.of(graph, state).is_none_or(|orbit| !std::mem::replace(&mut is_taken[orbit], true)));
        states.reverse();
    }

    /// The states that are no longer alive are done. Takes the rest of their orbits away too, and of all earlier ones.
    pub fn spread<T>(&mut self, graph: &Trimmed<T>, alive: &mut [bool]) {
        if self.least.is_empty() {
            return;
        }
        for (state, _) in (0..).zip(&*alive).filter(|(_, is_alive)| !**is_alive) {
            if let Some(orbit) = self.of(graph, state) {
                self.is_done[orbit] = true;
            }
        }
        for (state, is_alive) in (0..).zip(alive) {
            *is_alive &= self.of(graph, state).is_none_or(|orbit| !self.is_done[orbit]);
        }
    }
}
