//! The cost and the rules on one graph, as decision diagrams over the labels in the order of a sweep.

use crate::diagnostic::{Notes, Result};
use crate::model::family::diagram::{Diagram, Diagrams, Store};
use crate::model::family::graphs::Graph;
use crate::model::family::problem::Problem;
use crate::model::family::rules;
use crate::number::Number;
use crate::work::Limits;

/// The order in which the vertices are labelled.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    BySlices,
    /// A graph of few slices is narrower this way. What the sweep takes for a slice is then one place of every slice.
    ByPlaces,
}

impl Order {
    /// Where a label of a vertex comes in the sweep.
    pub fn position(self, graph: &Graph, labels: usize, vertex: u32, label: usize) -> u32 {
        let rank = match self {
            Self::BySlices => vertex as usize,
            Self::ByPlaces => vertex as usize % graph.width * graph.slices() + vertex as usize / graph.width,
        };
        (rank * labels + label) as u32
    }
}

/// The cost of a vertex or one of its rules, in min-plus. It is absent where a rule is broken.
pub(super) struct Part {
    pub diagram: Diagram,
    /// The position of its vertex's first label.
    pub home: u32,
    /// The positions of the labels that it depends on, in order. A constant has that of its home.
    pub support: Vec<u32>,
}

pub(super) struct Instance<'a> {
    pub store: Store<'a>,
    pub parts: Vec<Part>,
    /// For each position, how many values its label has.
    pub choices: Vec<usize>,
    /// The labels of a slice, and of a vertex.
    pub per_slice: usize,
    pub per_vertex: usize,
    /// The common denominator of the costs.
    pub scale: Number,
    /// How many of the graph's own slices a rule looks from that of its vertex.
    pub reach: usize,
}

impl Part {
    pub fn last(&self) -> u32 {
        self.support[self.support.len() - 1]
    }
}

impl<'a> Instance<'a> {
    /// With `notes`, the use of tables is checked, and what was assumed is passed on.
    pub fn new(
        problem: &Problem,
        graph: &Graph,
        order: Order,
        notes: Option<&mut Notes>,
        limits: &'a Limits,
    ) -> Result<Self> {
        let per_vertex = problem.labels.len();
        let position = |vertex: u32, label: usize| order.position(graph, per_vertex, vertex, label);
        let diagrams = Diagrams::new(limits);
        let (found, reach) = rules::expand(problem, graph, &position, &diagrams, notes, limits)?;
        let store = diagrams.0.into_inner();
        let mut scale = Number::from(1);
        let mut parts = Vec::with_capacity(found.len());
        for (vertex, diagram) in found {
            let home = position(vertex, 0);
            let (mut support, costs) = store.survey(diagram);
            support.extend(support.is_empty().then_some(home));
            for cost in costs {
                scale = &scale * &(&cost * &scale).denominator();
            }
            parts.push(Part { diagram, home, support });
        }
        // Where a slice lacks a vertex, its labels have just one value.
        let mut choices = vec![1; graph.names.len() * per_vertex];
        for (vertex, label) in graph.vertices().flat_map(|vertex| (0..per_vertex).map(move |label| (vertex, label))) {
            choices[position(vertex, label) as usize] = problem.labels[label].values.len();
        }
        let per_slice = per_vertex * if order == Order::BySlices { graph.width } else { graph.slices() };
        Ok(Self { store, parts, choices, per_slice, per_vertex, scale, reach })
    }

    /// For each position, the last one at which a part that depends on its label ends.
    pub fn last_uses(&self) -> Vec<u32> {
        let mut last_uses = Vec::from_iter(0..self.choices.len() as u32);
        for part in &self.parts {
            for &position in &part.support {
                last_uses[position as usize] = last_uses[position as usize].max(part.last());
            }
        }
        last_uses
    }

    /// The most labels that are still needed at any point of the sweep. The work grows exponentially with that.
    pub fn frontier(&self) -> usize {
        let mut changes = vec![0isize; self.choices.len()];
        for (position, last) in self.last_uses().into_iter().enumerate() {
            changes[position] += 1;
            changes[last as usize] -= 1;
        }
        let sizes = changes.into_iter().scan(0, |size, change| {
            *size += change;
            Some(*size as usize)
        });
        sizes.max().unwrap_or(0)
    }

    /// What orders the levels of a diagram: the place within the slice, last first, and only then the slice.
    /// Labels that are near each other in the graph so stay near each other, and a backward sweep moves downwards.
    pub fn level_of(&self, position: u32) -> (std::cmp::Reverse<usize>, u32) {
        (std::cmp::Reverse(position as usize % self.per_slice / self.per_vertex), position)
    }
}
