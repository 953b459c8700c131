//! The transfer graph: the steps of one slice, joined in a circle.
//!
//! Let the rules look R slices far. A slice 2R or more from the ends has the same steps wherever it lies. So a chain
//! is a *head*, any number of rounds of the circle, and a *tail*. A state depends only on the last few slices, so
//! the closed walks of n rounds are the labellings of a ring, once n > 2R. Smaller graphs are swept one by one.

use super::layers::{Layer, Stage, Tally, Trellis, expand, too_many_states};
use super::packing::{Packing, Step, plan};
use crate::automaton::{Builder, Names, Semiring, State};
use crate::diagnostic::{Error, Notes, Result};
use crate::model::family::diagram::Diagrams;
use crate::model::family::graphs::{Graph, GraphFamily, Repetition};
use crate::model::family::notation::FURTHEST;
use crate::model::family::problem::Problem;
use crate::model::family::rules;
use crate::number::Number;
use crate::work::Limits;

/// The layers of the head and the tail may be so many times as large as those of the circle may on average.
const LEEWAY: u64 = 8;

/// The steps of a family.
pub(crate) struct Sweep {
    steps: Vec<Step>,
    scale: Number,
    /// The labels of one slice.
    pub width: usize,
    /// The slices of the head and of the tail.
    pub head: usize,
    pub tail: usize,
    /// The least n for which the transfer graph is right.
    pub from: usize,
    pub is_ring: bool,
}

pub(crate) struct Transfer {
    pub sweep: Sweep,
    /// The states between two slices. Those that the head reaches come first.
    pub between: Layer,
    /// The number of the first state of each layer, and the number of all.
    pub starts: Vec<u32>,
    /// For each arc of the circle, the value that it gives its label.
    pub values: Vec<u8>,
}

/// The order in which the vertices are labelled.
#[derive(Clone, Copy)]
enum Order {
    BySlices,
    /// A graph of few slices is narrower this way.
    ByPlaces,
}

impl Order {
    fn position(self, graph: &Graph, labels: usize, vertex: u32, label: usize) -> u32 {
        let rank = match self {
            Self::BySlices => vertex as usize,
            Self::ByPlaces => vertex as usize % graph.width * graph.slices() + vertex as usize / graph.width,
        };
        (rank * labels + label) as u32
    }
}

/// The plan for a graph, without the parts of the vertices in the first `free` slices, and the reach of its rules.
fn plan_for(
    problem: &Problem,
    graph: &Graph,
    order: Order,
    free: usize,
    notes: Option<&mut Notes>,
    limits: &Limits,
) -> Result<(Packing, usize)> {
    let labels = problem.labels.len();
    let position = |vertex: u32, label: usize| order.position(graph, labels, vertex, label);
    let diagrams = Diagrams::new(limits);
    let (mut parts, reach) = rules::expand(problem, graph, &position, &diagrams, notes, limits)?;
    parts.retain(|part| part.vertex as usize >= free * graph.width);
    // Where a slice lacks a vertex, its labels have just one value.
    let mut choices = vec![1; graph.names.len() * labels];
    for (vertex, label) in graph.vertices().flat_map(|vertex| (0..labels).map(move |label| (vertex, label))) {
        choices[position(vertex, label) as usize] = problem.labels[label].values.len();
    }
    let plan = plan(&parts, &choices, &|vertex| position(vertex, 0), &mut diagrams.0.borrow_mut(), limits)?;
    Ok((plan, reach))
}

/// The optimum on one graph.
pub(crate) struct Optimum {
    pub cost: Number,
    pub ways: Number,
    /// The labels of the vertices in turn.
    pub values: Vec<u8>,
}

pub(crate) fn optimum(problem: &Problem, n: usize, limits: &Limits) -> Result<Option<Optimum>> {
    limits.stage(&format!("solving the graph for n = {n}"));
    let graph = problem.shape.graph(n, true);
    let mut best = (plan_for(problem, &graph, Order::BySlices, 0, None, limits)?.0, Order::BySlices);
    /// A sweep of no more bits is quick whatever the order.
    const FEW_BITS: u32 = 10;
    if best.0.bits > FEW_BITS && n > 1 {
        let other = limits.optional(plan_for(problem, &graph, Order::ByPlaces, 0, None, limits))?;
        best = other.map(|pair| (pair.0, Order::ByPlaces)).filter(|other| other.0.bits < best.0.bits).unwrap_or(best);
    }
    let (plan, order) = best;
    let (trellis, _) = Trellis::sweep(Layer::only(&[0]), &plan.steps, limits.table(), limits)?;
    let Some(Tally { cost, ways }) = trellis.forward().pop().filter(Tally::is_reached) else { return Ok(None) };
    let swept = trellis.values_to(0);
    let labels = problem.labels.len();
    let values = (0..swept.len())
        .map(|place| swept[order.position(&graph, labels, (place / labels) as u32, place % labels) as usize])
        .collect();
    Ok(Some(Optimum {
        cost: problem.semiring.orient(Number::from(cost) / plan.scale),
        ways: Number(ways.into()),
        values,
    }))
}

impl Sweep {
    pub fn new(problem: &Problem, shape: &GraphFamily, notes: &mut Notes, limits: &Limits) -> Result<Self> {
        limits.stage("expanding the rules");
        let is_ring = shape.repetition() == Repetition::Ring;
        let extent = shape.extent();
        let mut reach = 0;
        // The reach shows only when the rules are evaluated, and the graph must be long enough for it.
        let (plan, graph) = loop {
            let graph = shape.graph(4 * reach + extent + 2, false);
            let mut own_notes = notes.clone();
            let is_last = reach >= shape.stride();
            let (plan, found) = plan_for(
                problem,
                &graph,
                Order::BySlices,
                if is_ring { reach } else { 0 },
                Some(&mut own_notes).filter(|_| is_last),
                limits,
            )?;
            if found > FURTHEST {
                return Err(Error::limit(format!("the rules reach past {FURTHEST} slices, which is the limit")));
            }
            if found <= reach && is_last {
                *notes = own_notes;
                break (plan, graph);
            }
            reach = found.max(shape.stride());
        };
        let width = graph.width * problem.labels.len();
        let head = 2 * reach;
        let tail = 2 * reach + extent;
        if width == 0 {
            return Err(Error::input("these graphs have no edge, so their line graphs have no vertex"));
        }
        let first = &plan.steps[head * width..][..width];
        let second = &plan.steps[(head + 1) * width..][..width];
        assert!(first == second, "slices that are far from the ends have the same steps");
        let from = if is_ring { 2 * reach + extent + 1 } else { (head + tail).max(1) };
        Ok(Self { steps: plan.steps, scale: plan.scale, width, head, tail, from, is_ring })
    }

    fn most_in_a_layer(&self, limits: &Limits) -> u64 {
        (LEEWAY * limits.table() / self.width as u64).min(limits.table())
    }

    pub fn sweep_head(&self, limits: &Limits) -> Result<Trellis> {
        limits.stage("labelling the first slices");
        Ok(Trellis::sweep(
            Layer::only(&[0]),
            &self.steps[..self.head * self.width],
            self.most_in_a_layer(limits),
            limits,
        )?
        .0)
    }

    /// The layer is handed back, unless the tail is empty and has it.
    pub fn sweep_tail(&self, first: Layer, limits: &Limits) -> Result<(Trellis, Option<Layer>)> {
        limits.stage("labelling the last slices");
        Trellis::sweep(
            first,
            &self.steps[self.steps.len() - self.tail * self.width..],
            self.most_in_a_layer(limits),
            limits,
        )
    }

    /// Goes round the circle until no state is new.
    pub fn explore(&self, between: Layer, most: u64, limits: &Limits) -> Result<(Vec<Layer>, Vec<Stage>)> {
        let steps = &self.steps[self.head * self.width..][..self.width];
        let mut layers = vec![between];
        layers.extend(steps[..self.width - 1].iter().map(|step| Layer::new(step.words)));
        let mut stages = Vec::from_iter(steps.iter().map(|_| Stage::default()));
        loop {
            let mut has_grown = false;
            for (place, (step, stage)) in steps.iter().zip(&mut stages).enumerate() {
                let next = (place + 1) % self.width;
                let size = layers.iter().map(Layer::size).sum::<u64>();
                let room = most.checked_sub(size).ok_or_else(|| too_many_states(limits))? + layers[next].size();
                limits.stage(&format!("exploring the transfer graph ({size} states)"));
                has_grown |= expand(&mut layers, [place, next], step, stage, room, limits)?;
            }
            if !has_grown {
                return Ok((layers, stages));
            }
        }
    }

    pub fn cost(&self, scaled: i128, semiring: Semiring) -> Number {
        semiring.orient(Number::from(scaled) / self.scale.clone())
    }

    /// The inverse of [`cost`](Self::cost).
    pub fn scaled(&self, cost: &Number, semiring: Semiring) -> i128 {
        i128::try_from(semiring.orient(cost * &self.scale).0.numerator()).expect("it is a sum of costs that fit")
    }
}

impl Transfer {
    /// The transfer graph, in a builder. For a chain, its runs are the labellings of `from` slices or more.
    pub fn build(sweep: Sweep, semiring: Semiring, limits: &Limits) -> Result<(Self, Builder)> {
        let head = sweep.sweep_head(limits)?;
        let entries = if sweep.is_ring { Vec::new() } else { head.forward() };
        let (mut layers, stages) = sweep.explore(head.last, limits.table(), limits)?;
        let mut starts = vec![0];
        layers.iter().for_each(|layer| starts.push(starts[starts.len() - 1] + layer.len() as u32));
        let mut between = layers.swap_remove(0);
        drop(layers);

        limits.stage("building the transfer graph");
        let mut builder = Builder::with_names(semiring, Names::numbered(0, starts[sweep.width]), limits);
        let mut values = Vec::new();
        let is_whole = sweep.scale == 1.into();
        for (place, stage) in stages.into_iter().enumerate() {
            let first = starts[place];
            let next_first = starts[(place + 1) % sweep.width];
            let steps = u32::from(place + 1 == sweep.width);
            for state in 0..stage.len() {
                for (value, next, cost) in stage.arcs(state) {
                    let source = State(first + state as u32);
                    let target = State(next_first + next as u32);
                    if is_whole {
                        builder.integer_arc(source, target, semiring.orient(cost), steps);
                    } else {
                        builder.arc_with_steps(source, target, sweep.cost(cost.into(), semiring), steps);
                    }
                    values.push(value as u8);
                }
            }
            builder.check_size()?;
        }
        if !sweep.is_ring {
            let (tail, handed_back) = sweep.sweep_tail(between, limits)?;
            for (cost, state) in tail.distances().into_iter().zip(0..).filter(|pair| pair.0 < i128::MAX) {
                builder.accepting(State(state), sweep.cost(cost, semiring));
            }
            between = handed_back.unwrap_or(tail.last);
            // One arc takes the steps of both the head and the tail.
            let start = builder.state("start");
            let hub = builder.state("head");
            builder.initial(start, 0).arc_with_steps(start, hub, 0, (sweep.head + sweep.tail) as u32);
            for (entry, state) in entries.iter().zip(0..).filter(|pair| pair.0.is_reached()) {
                builder.arc_with_steps(hub, State(state), sweep.cost(entry.cost, semiring), 0);
            }
        }
        Ok((Self { sweep, between, starts, values }, builder))
    }

    /// How many labels of its slice have their values at this state.
    pub fn place_of(&self, state: State) -> usize {
        self.starts.partition_point(|&start| start <= state.0) - 1
    }
}
