//! An optimal labelling of one graph of a family.

use super::graphs::{Graph, Repetition};
use super::posed::GraphProblem;
use super::rules;
use super::solvers::Block;
use crate::analysis::Run;
use crate::diagnostic::{Error, Need, Result, too_large};
use crate::number::{Length, Number};
use crate::work::Limits;
use dashu_int::UBig;

/// A labelling of more vertices than this is checked with its blocks repeated fewer times.
const MOST_CHECKED: usize = 5000;
/// A vertex with its name and its edges takes the room of so many entries of a table.
const VERTEX_SIZE: u64 = 20;

/// An optimal labelling of G(n), as blocks of slices, some of which repeat. See [`GraphProblem::labelling`].
#[derive(Clone)]
pub struct Labelling {
    problem: GraphProblem,
    pub(crate) run: Run,
    length: Length,
    blocks: Vec<Block>,
}

/// A labelled graph, as far as it is spelled out.
pub(crate) struct Sample {
    pub graph: Graph,
    values: Vec<u8>,
    /// For each block, its first slice and how often it is there.
    pub blocks: Vec<(usize, usize)>,
}

impl Labelling {
    /// `run` has its weight. It is checked against the rules before it is handed out.
    pub(super) fn checked(
        problem: &GraphProblem,
        length: Length,
        run: Run,
        blocks: Vec<Block>,
        limits: &Limits,
    ) -> Result<Self> {
        let labelling = Self { problem: problem.clone(), run, length, blocks };
        labelling.check(limits).map(|()| labelling)
    }

    pub(crate) fn title(&self) -> &str {
        self.problem.title()
    }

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
        self.problem.posed.labels.iter().map(|(name, _)| name.as_str())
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
        let labels = &self.problem.posed.labels;
        labels
            .iter()
            .zip(&sample.values[vertex as usize * labels.len()..])
            .map(|((_, values), &value)| &values[usize::from(value)])
    }

    /// The values that each label may have.
    pub(crate) fn ranges(&self) -> impl Iterator<Item = &[Number]> {
        self.problem.posed.labels.iter().map(|(_, values)| &values[..])
    }

    pub(crate) fn is_ring(&self) -> bool {
        self.problem.posed.family.repetition() == Repetition::Ring
    }

    /// The most slices that an edge spans, other than round the back of a ring.
    pub(crate) fn stride(&self) -> usize {
        self.problem.posed.family.stride()
    }

    /// How many labels the whole graph has room for.
    fn size(&self) -> UBig {
        self.blocks.iter().map(|block| &block.repeat().0 * block.values.len()).sum()
    }

    pub(crate) fn whole(&self, limits: &Limits) -> Result<Sample> {
        let allowed = limits.table() / VERTEX_SIZE;
        match self.size() {
            size if size > allowed.into() => {
                Err(too_large("listing the graph", Need::Exactly(size), "labels", allowed))
            }
            _ => Ok(self.sample(usize::MAX)),
        }
    }

    /// The labelled graph in which each block is taken as seldom as it can be, if every kind of neighbourhood in the
    /// whole graph is to occur. Shorter, a ring would have edges that coincide.
    pub(crate) fn shortest_sample(&self) -> Sample {
        let repeated = self.blocks.iter().filter(|block| *block.repeat() > 1.into());
        let shortest = repeated.map(Block::slices).min().unwrap_or(1);
        self.sample(self.problem.posed.layout.map_or(1, |layout| layout.from).div_ceil(shortest) + 1)
    }

    /// The labelled graph in which no block is taken more often than this.
    pub(crate) fn sample(&self, most: usize) -> Sample {
        let mut values = Vec::new();
        let mut blocks = Vec::new();
        let mut slices = 0;
        for block in &self.blocks {
            let times = usize::try_from(&block.repeat().0).map_or(most, |times| times.min(most));
            blocks.push((slices, times));
            values.extend(block.values.repeat(times));
            slices += times * block.slices();
        }
        // Where the slices grow with n, nothing repeats, and a graph may be one slice.
        let n = if self.problem.has_a_formula() {
            slices
        } else {
            usize::try_from(&self.length.0).expect("it was solved whole")
        };
        Sample { graph: self.problem.posed.family.graph(n, true), values, blocks }
    }

    /// Evaluates the rules and the cost on plain numbers. That shares the reading of the rules and the graph with the
    /// solvers, so it catches a fault of theirs, but no misreading.
    fn check(&self, limits: &Limits) -> Result<()> {
        limits.stage("checking the labelling");
        let is_whole =
            self.size() <= MOST_CHECKED.into() || self.blocks.iter().all(|block| *block.repeat() == 1.into());
        let sample = if is_whole { self.sample(usize::MAX) } else { self.shortest_sample() };
        if sample.values.is_empty() {
            return Ok(());
        }
        match self.problem.work(limits, &|problem| rules::total(problem, &sample.graph, &sample.values, limits))? {
            Some(total) if !is_whole || total == *self.weight() => Ok(()),
            _ => Err(Error::input("the labelling that was found fails its check, which is a fault of this program")),
        }
    }
}

impl std::fmt::Debug for Labelling {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Labelling").field("length", &self.length).field("weight", self.weight()).finish_non_exhaustive()
    }
}
