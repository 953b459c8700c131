//! An optimal labelling, from a best run of the transfer graph.

use super::graphs::Graph;
use super::origin::{Family, Solution};
use super::rules;
use super::solvers::layers::Layer;
use crate::analysis::Run;
use crate::automaton::Automaton;
use crate::diagnostic::{Error, Need, Notes, Result, too_large};
use crate::number::{Length, Number};
use crate::work::Limits;
use std::sync::Arc;

/// A labelling of more vertices than this is checked with its blocks repeated fewer times.
const MOST_CHECKED: usize = 5000;
/// A vertex with its name and its edges takes the room of so many entries of a table.
const VERTEX_SIZE: u64 = 20;

/// An optimal labelling of G(n), as blocks of slices, some of which repeat. See [`Automaton::labelling`].
#[derive(Clone)]
pub struct Labelling {
    solution: Arc<Solution>,
    pub(crate) run: Run,
    pub(crate) title: String,
    length: Length,
    blocks: Vec<Block>,
}

/// Some slices in a row, and how often they are taken.
#[derive(Clone, Debug)]
pub struct Block {
    /// For each slice, place and label, which of its values it has.
    values: Vec<u8>,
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

/// A labelled graph, as far as it is spelled out.
pub(crate) struct Sample {
    pub graph: Graph,
    values: Vec<u8>,
    /// For each block, its first slice and how often it is there.
    pub blocks: Vec<(usize, usize)>,
}

impl Automaton {
    /// For a graph problem, an optimal labelling of G(n), or `None` if none is allowed. It has been checked against the rules.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits};
    ///
    /// let labelling = Automaton::from_family("domination of P(n)")?.labelling(3, &Limits::default())?.expect("there is one");
    /// let chosen: Vec<_> = labelling.vertices(&Limits::default())?.into_iter().filter(|vertex| vertex.1 == [1.into()]).collect();
    /// assert_eq!(chosen[0].0, "1");
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If this is no graph problem, or if a limit is reached.
    pub fn labelling(&self, length: impl Into<Length>, limits: &Limits) -> Result<Option<Labelling>> {
        let family = Family::of(self)?;
        let length = length.into();
        let solution = family.solution(limits)?;
        let Some(run) = self.run(&length, limits)? else { return Ok(None) };
        let small = usize::try_from(&length.0).ok().and_then(|n| solution.small.get(n)?.as_ref());
        let mut folded = Folded { width: solution.transfer.sweep.width, blocks: Vec::new(), open: Vec::new() };
        match small {
            Some(best) => folded.open.clone_from(&best.values),
            None if solution.transfer.sweep.is_ring => solution.around_a_ring(&length, &mut folded, limits)?,
            None => solution.along_a_chain(&run, &mut folded, limits)?,
        }
        folded.close();
        let labelling =
            Labelling { solution: solution.clone(), run, title: family.title().into(), length, blocks: folded.blocks };
        labelling.check(family, limits).map(|()| Some(labelling))
    }
}

/// Values that are being cut into blocks of whole slices.
struct Folded {
    width: usize,
    blocks: Vec<Block>,
    /// The values since the last block.
    open: Vec<u8>,
}

impl Folded {
    fn close(&mut self) {
        let values = std::mem::take(&mut self.open);
        self.push(values, 1.into());
    }

    fn push(&mut self, values: Vec<u8>, repeat: Length) {
        let slices = values.len() / self.width;
        self.blocks.extend((slices > 0).then_some(Block { values, slices, repeat }));
    }

    /// A cycle may begin within a slice. It is then turned to begin with the next.
    fn add(&mut self, values: &[u8], repeat: &Length) {
        let lead = self.open.len().next_multiple_of(self.width) - self.open.len();
        let whole = &repeat.0 - u8::from(lead > 0);
        if whole < 2u8.into() {
            return self.open.extend(values.repeat(usize::try_from(&repeat.0).expect("it is at most 2")));
        }
        self.open.extend(&values[..lead]);
        self.close();
        self.push([&values[lead..], &values[..lead]].concat(), Length(whole));
        if lead > 0 {
            self.open.extend(&values[lead..]);
        }
    }

    fn add_run(&mut self, run: &Run, values: &[u8]) {
        for segment in run.segments() {
            let own = segment.walk().arc_indices().iter().filter_map(|&arc| values.get(arc as usize).copied());
            self.add(&Vec::from_iter(own), segment.repeat());
        }
    }
}

impl Solution {
    fn along_a_chain(&self, run: &Run, folded: &mut Folded, limits: &Limits) -> Result<()> {
        let transfer = &self.transfer;
        let sweep = &self.transfer.sweep;
        let mut states = run
            .segments()
            .iter()
            .flat_map(|segment| segment.walk().arcs())
            .map(|arc| arc.target.index())
            .filter(|&state| state < transfer.between.len());
        let first = states.next().expect("a run enters the circle");
        let last = states.last().unwrap_or(first);
        folded.open = sweep.sweep_head(limits)?.values_to(first);
        folded.add_run(run, &transfer.values);
        folded.open.extend(sweep.sweep_tail(Layer::only(transfer.between.key(last)), limits)?.0.values_to(0));
        Ok(())
    }

    fn around_a_ring(&self, length: &Length, folded: &mut Folded, limits: &Limits) -> Result<()> {
        let run = self.graph.closed().run(length, limits)?.expect("the optimum is that of a closed walk");
        // The walk may begin within a slice. The values that it ends with then belong before its first.
        let place = self.transfer.place_of(run.segments()[0].walk().state_at(0));
        folded.open = vec![0; place];
        folded.add_run(&run, &self.transfer.values);
        let ending = folded.open.split_off(folded.open.len() - place);
        folded.blocks.first_mut().map_or(&mut folded.open, |first| &mut first.values)[..place].copy_from_slice(&ending);
        Ok(())
    }
}

impl Labelling {
    /// Its total cost, which is f(n).
    pub fn weight(&self) -> &Number {
        self.run.weight()
    }

    /// The n of G(n).
    pub fn length(&self) -> &Length {
        &self.length
    }

    /// The names of the labels that each vertex has.
    pub fn labels(&self) -> impl ExactSizeIterator<Item = &str> {
        self.solution.labels.iter().map(|label| label.0.as_str())
    }

    /// The slices from first to last.
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// The name of each vertex, with its labels.
    ///
    /// # Errors
    /// If the graph is too large to list.
    pub fn vertices(&self, limits: &Limits) -> Result<Vec<(String, Vec<Number>)>> {
        let whole = self.whole(limits)?;
        Ok(whole
            .graph
            .vertices()
            .map(|vertex| (whole.graph.name(vertex).into(), self.labels_at(&whole, vertex).cloned().collect()))
            .collect())
    }

    /// The edges, by the names of their ends.
    ///
    /// # Errors
    /// If the graph is too large to list.
    pub fn edges(&self, limits: &Limits) -> Result<Vec<[String; 2]>> {
        let graph = self.whole(limits)?.graph;
        Ok(graph.edges().map(|(a, b)| [a, b].map(|end| graph.name(end).into())).collect())
    }

    pub(crate) fn labels_at<'a>(&'a self, sample: &'a Sample, vertex: u32) -> impl Iterator<Item = &'a Number> + 'a {
        let labels = &self.solution.labels;
        labels
            .iter()
            .zip(&sample.values[vertex as usize * labels.len()..])
            .map(|(label, &value)| &label.1[usize::from(value)])
    }

    /// The values that each label may have.
    pub(crate) fn ranges(&self) -> impl Iterator<Item = &[Number]> {
        self.solution.labels.iter().map(|label| &label.1[..])
    }

    pub(crate) fn is_ring(&self) -> bool {
        self.solution.transfer.sweep.is_ring
    }

    /// The most slices that an edge spans, other than round the back of a ring.
    pub(crate) fn stride(&self) -> usize {
        self.solution.shape.stride()
    }

    pub(crate) fn whole(&self, limits: &Limits) -> Result<Sample> {
        let vertices = &self.length.0 * self.solution.transfer.sweep.width;
        let allowed = limits.table() / VERTEX_SIZE;
        if vertices > allowed.into() {
            Err(too_large("listing the graph", Need::Exactly(vertices), "labels", allowed))
        } else {
            Ok(self.sample(usize::MAX))
        }
    }

    /// The labelled graph in which no block is taken more often than this.
    pub(crate) fn sample(&self, most: usize) -> Sample {
        let mut values = Vec::new();
        let mut blocks = Vec::new();
        let mut slices = 0;
        for block in &self.blocks {
            let times = usize::try_from(&block.repeat.0).map_or(most, |times| times.min(most));
            blocks.push((slices, times));
            values.extend(block.values.repeat(times));
            slices += times * block.slices;
        }
        Sample { graph: self.solution.shape.graph(slices, true), values, blocks }
    }

    /// The fewest times that a block must be taken for every neighbourhood of the whole graph to occur.
    pub(crate) fn enough(&self) -> usize {
        let shortest = self.blocks.iter().filter(|block| block.repeat > 1.into()).map(Block::slices).min().unwrap_or(1);
        self.solution.transfer.sweep.from.div_ceil(shortest) + 1
    }

    /// Evaluates the rules and the cost on plain numbers, which shares nothing with the sweep.
    fn check(&self, family: &Family, limits: &Limits) -> Result<()> {
        limits.stage("checking the labelling");
        let is_small = &self.length.0 * self.solution.transfer.sweep.width <= MOST_CHECKED.into();
        let sample = self.sample(if is_small { usize::MAX } else { self.enough() });
        family.source.with_problem(&mut Notes::default(), limits, &mut |problem, _| match rules::total(
            problem,
            &sample.graph,
            &sample.values,
            limits,
        )? {
            Some(total) if !is_small || total == *self.weight() => Ok(()),
            _ => Err(Error::input("the labelling that was found fails its check, which is a fault of this program")),
        })
    }
}

impl std::fmt::Debug for Labelling {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Labelling").field("length", &self.length).field("weight", self.weight()).finish_non_exhaustive()
    }
}
