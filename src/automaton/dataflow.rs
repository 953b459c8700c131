//! What ties the states of an automaton to the dataflow graph that it was expanded from.

/// The states are the firings of one iteration, actor by actor.
#[derive(Clone, Debug)]
pub(crate) struct Actors {
    pub names: Vec<String>,
    /// The state of each actor's first firing.
    pub first_firings: Vec<u32>,
    pub channels: usize,
}

impl Actors {
    /// The index of the actor that a state is a firing of.
    pub fn of(&self, state: u32) -> usize {
        self.first_firings.partition_point(|&first| first <= state) - 1
    }
}
