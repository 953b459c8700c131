//! The labels of a long graph, as blocks of slices that repeat.

use crate::analysis::Run;
use crate::number::Length;

/// Some slices in a row, and how often they are taken.
#[derive(Clone, Debug)]
pub struct Block {
    /// For each slice, place and label, which of its values it has.
    pub(crate) values: Vec<u8>,
    slices: usize,
    repeat: Length,
}

impl Block {
    /// How many slices it has.
    pub fn slices(&self) -> usize {
        self.slices
    }

    /// How often it is taken, at least once.
    pub fn repeat(&self) -> &Length {
        &self.repeat
    }
}

/// Values that are being cut into blocks of whole slices.
pub(super) struct Blocks {
    per_slice: usize,
    closed: Vec<Block>,
    /// The values since the last block.
    pub open: Vec<u8>,
}

impl Blocks {
    pub fn new(per_slice: usize, open: Vec<u8>) -> Self {
        Self { per_slice, closed: Vec::new(), open }
    }

    pub fn finish(mut self) -> Vec<Block> {
        self.close();
        self.closed
    }

    fn close(&mut self) {
        let values = std::mem::take(&mut self.open);
        self.push(values, 1.into());
    }

    fn push(&mut self, values: Vec<u8>, repeat: Length) {
        let slices = values.len().checked_div(self.per_slice).unwrap_or(0);
        self.closed.extend((slices > 0).then_some(Block { values, slices, repeat }));
    }

    /// A cycle may begin within a slice. It is then turned to begin with the next.
    pub fn add(&mut self, values: &[u8], repeat: &Length) {
        let lead = self.open.len().next_multiple_of(self.per_slice) - self.open.len();
        if repeat.0 < (2 + u8::from(lead > 0)).into() {
            return self.open.extend(values.repeat(usize::try_from(&repeat.0).expect("it is at most 2")));
        }
        self.open.extend(&values[..lead]);
        self.close();
        self.push([&values[lead..], &values[..lead]].concat(), Length(&repeat.0 - u8::from(lead > 0)));
        if lead > 0 {
            self.open.extend(&values[lead..]);
        }
    }

    /// `values` has the value that each arc gives its label. Later arcs give none.
    pub fn add_run(&mut self, run: &Run, values: &[u8]) {
        for segment in run.segments() {
            let own = segment.walk().arc_indices().iter().filter_map(|&arc| values.get(arc as usize).copied());
            self.add(&Vec::from_iter(own), segment.repeat());
        }
    }

    /// Moves the last so many values to the front, where as many stand in for them.
    pub fn turn(&mut self, count: usize) {
        let ending = self.open.split_off(self.open.len() - count);
        self.closed.first_mut().map_or(&mut self.open, |first| &mut first.values)[..count].copy_from_slice(&ending);
    }
}
