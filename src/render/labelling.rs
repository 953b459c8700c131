//! A labelling as rows of labels, with a column for each slice.

use super::phrases::{SEE_JSON, notation_of, with_decimal};
use crate::diagnostic::{abridged, counted};
use crate::model::Labelling;
use crate::model::family::Sample;
use crate::number::Number;
use std::fmt::{self, Display, Formatter};
use std::ops::Range;

/// So many slices fit on a line, and so many such lines in a report.
const COLUMNS: usize = 44;
const MOST_BANDS: usize = 4;

impl Labelling {
    /// The labels of a vertex as one word.
    pub(super) fn word_at(&self, sample: &Sample, vertex: u32) -> String {
        let are_digits = self.ranges().flatten().all(|value| value.to_string().len() == 1);
        Vec::from_iter(self.labels_at(sample, vertex).map(Number::to_string)).join(if are_digits { "" } else { "," })
    }

    fn write_rows(&self, sample: &Sample, slices: Range<usize>, f: &mut Formatter) -> fmt::Result {
        let graph = &sample.graph;
        let cell = |vertex: usize| {
            graph.names[vertex].as_ref().map_or_else(String::new, |_| self.word_at(sample, vertex as u32))
        };
        let width =
            (slices.start * graph.width..slices.end * graph.width).map(|vertex| cell(vertex).len()).max().unwrap_or(1);
        let columns = (2 * COLUMNS / (width + 1)).max(1);
        for (band, first) in slices.clone().step_by(columns).enumerate() {
            if band == MOST_BANDS {
                return write!(f, "\n    … ({SEE_JSON})");
            }
            if band > 0 {
                writeln!(f)?;
            }
            for place in 0..graph.width {
                let cells = (first..slices.end.min(first + columns))
                    .map(|slice| format!(" {:>width$}", cell(slice * graph.width + place)));
                write!(f, "\n   {}", String::from_iter(cells).trim_end())?;
            }
        }
        Ok(())
    }
}

impl Display for Labelling {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let optimum = with_decimal(self.weight(), notation_of(self.run.segments()[0].walk().automaton()));
        write!(f, "{}, at n = {}: {optimum}", self.title(), abridged(self.length()))?;
        if self.labels().len() > 1 {
            write!(f, "\neach vertex has the labels {}", Vec::from_iter(self.labels()).join(", "))?;
        }
        if *self.length() <= (COLUMNS as u64).into() {
            let sample = self.sample(usize::MAX);
            return self.write_rows(&sample, 0..sample.graph.slices(), f);
        }
        let sample = self.shortest_sample();
        for (number, (block, &(first, _))) in self.blocks().iter().zip(&sample.blocks).enumerate() {
            let word = if number == 0 { "first" } else { "then" };
            let slices = counted(block.slices(), "slice");
            match block.repeat() {
                once if *once == 1.into() => write!(f, "\n  {word} {slices}:")?,
                repeat => write!(f, "\n  {word} a block of {slices}, {} times:", abridged(repeat))?,
            }
            self.write_rows(&sample, first..first + block.slices(), f)?;
        }
        Ok(())
    }
}
