//! The transfer graph: the states of a middle slice, joined in a circle. The labellings of a chain are its runs, and
//! those of a ring its closed walks.

use super::layers::{Layer, Spec, Stage, Trellis, expand, too_many_states};
use super::packing::{Packing, Step};
use super::residuals::unscaled;
use super::slices::{Block, Blocks};
use super::symmetry;
use super::template::{Layout, Template};
use crate::analysis::{ClosedWalks, Run};
use crate::automaton::{Automaton, Builder, Names, Semiring, State};
use crate::diagnostic::Result;
use crate::model::family::problem::Problem;
use crate::number::{Length, Number};
use crate::work::{Limits, Method};
use std::sync::Arc;

/// The layers of the head and the tail may be so many times as large as those of the circle may on average.
const LEEWAY: u64 = 8;
/// Until f is known, a state takes about so many bytes, and so many more for each value of its label.
const BYTES_PER_STATE: u64 = 60;
const BYTES_PER_CHOICE: u64 = 70;

/// The steps of a family.
#[derive(Clone)]
pub(super) struct Sweep {
    steps: Arc<[Step]>,
    scale: Number,
    pub layout: Layout,
    /// The most bits in a state.
    pub bits: u32,
}

pub(crate) struct Transfer {
    pub(super) sweep: Sweep,
    /// The states between two slices. Those that the head reaches come first.
    pub(super) between: Layer,
    /// The number of the first state of each layer, and the number of all.
    pub(super) starts: Vec<u32>,
    /// For each arc of the circle, the value that it gives its label.
    pub(super) values: Vec<u8>,
    /// For a chain, it is the automaton for f.
    pub(super) graph: Automaton,
    /// For a ring, the least state that a symmetry of the slice maps each state between two slices to.
    orbits: Arc<[u32]>,
}

impl Sweep {
    pub fn new(template: &mut Template, limits: &Limits) -> Result<Self> {
        let Packing { steps, bits } = Packing::new(&mut template.instance, limits)?;
        assert!(template.layout.is_steady(&steps), "slices that are far from the ends have the same steps");
        Ok(Self { steps: steps.into(), scale: template.instance.scale.clone(), layout: template.layout, bits })
    }

    /// As many as the limit allows, and as fit in memory.
    pub fn most_states(&self, limits: &Limits) -> u64 {
        let bytes = |step: &Step| BYTES_PER_STATE + BYTES_PER_CHOICE * step.choices() as u64 + 8 * step.words() as u64;
        let [_, middle, _] = self.layout.split(&self.steps);
        limits.table().min(limits.memory() as u64 / middle.iter().map(bytes).max().unwrap_or(1))
    }

    fn most_in_a_layer(&self, most: u64) -> u64 {
        (LEEWAY * most / self.layout.per_slice as u64).min(most)
    }

    pub fn sweep_head(&self, most: u64, limits: &Limits) -> Result<Trellis> {
        let [head, ..] = self.layout.split(&self.steps);
        Ok(Trellis::sweep(Layer::only(&[0]), head, self.most_in_a_layer(most), limits)?.0)
    }

    /// The layer is handed back, unless the tail is empty and has it.
    pub fn sweep_tail(&self, first: Layer, limits: &Limits) -> Result<(Trellis, Option<Layer>)> {
        limits.stage("labelling the last slices");
        let [.., tail] = self.layout.split(&self.steps);
        Trellis::sweep(first, tail, self.most_in_a_layer(limits.table()), limits)
    }

    /// How many states the transfer graph has, unless they are more than `most`.
    pub fn count_states(&self, most: u64, limits: &Limits) -> Result<u64> {
        let (layers, _) = self.explore(self.sweep_head(most, limits)?.last, most, limits)?;
        Ok(layers.iter().map(Layer::size).sum())
    }

    /// Goes round the circle until no state is new.
    fn explore(&self, between: Layer, most: u64, limits: &Limits) -> Result<(Vec<Layer>, Vec<Stage>)> {
        /// Fewer states are explored too soon to be worth a word.
        const MANY_STATES: u64 = 100_000;
        let [_, steps, _] = self.layout.split(&self.steps);
        let mut layers = vec![between];
        layers.extend(steps[..steps.len() - 1].iter().map(|step| Layer::new(step.words())));
        let mut stages = Vec::from_iter(steps.iter().map(|_| Stage::default()));
        let refusal = |error| limits.tolerate(error).map_or_else(|stop| stop, |_| too_many_states(most, limits));
        loop {
            let mut has_grown = false;
            for (place, (step, stage)) in steps.iter().zip(&mut stages).enumerate() {
                let next = (place + 1) % steps.len();
                let size = layers.iter().map(Layer::size).sum::<u64>();
                let room = most.checked_sub(size).ok_or_else(|| too_many_states(most, limits))? + layers[next].size();
                if size > MANY_STATES {
                    limits.stage(&format!("exploring the transfer graph ({size} states)"));
                }
                has_grown |= expand(&mut layers, [place, next], step, stage, room, limits).map_err(refusal)?;
            }
            if !has_grown {
                return Ok((layers, stages));
            }
        }
    }

    pub fn cost(&self, scaled: i128, semiring: Semiring) -> Number {
        unscaled(scaled, &self.scale, semiring)
    }

    /// The inverse of [`cost`](Self::cost).
    pub fn scaled(&self, cost: &Number, semiring: Semiring) -> i128 {
        i128::try_from(semiring.orient(cost * &self.scale).0.numerator()).expect("it is a sum of costs that fit")
    }
}

impl Transfer {
    /// It may have so many states. For a chain, `finish` gets a builder whose runs are the labellings of the graphs
    /// that have a head and a tail.
    pub(super) fn build(
        sweep: Sweep,
        problem: &Problem,
        most: u64,
        finish: &dyn Fn(Builder) -> Result<Automaton>,
        limits: &Limits,
    ) -> Result<Self> {
        let semiring = problem.semiring;
        let layout = sweep.layout;
        let head = sweep.sweep_head(most, limits)?;
        let entries = if layout.is_ring() { Vec::new() } else { head.forward() };
        let (mut layers, stages) = sweep.explore(head.last, most, limits)?;
        let mut starts = vec![0];
        layers.iter().for_each(|layer| starts.push(starts[starts.len() - 1] + layer.len() as u32));
        let mut between = layers.swap_remove(0);
        drop(layers);

        limits.runs(Method::TransferGraph);
        limits.stage(&format!("building the transfer graph ({} states)", starts[layout.per_slice]));
        let [head_steps, ..] = layout.split(&sweep.steps);
        let orbits = match layout.is_ring() {
            true => symmetry::orbits(problem, &layout, head_steps, &between, &stages, limits)?,
            false => Vec::new(),
        };
        let mut builder = Builder::with_names(semiring, Names::numbered(0, starts[layout.per_slice]), limits);
        let mut values = Vec::new();
        let is_whole = sweep.scale == 1.into();
        for (place, stage) in stages.into_iter().enumerate() {
            let first = starts[place];
            let next_first = starts[(place + 1) % layout.per_slice];
            let steps = u32::from(place + 1 == layout.per_slice);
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
        if !layout.is_ring() {
            let (tail, handed_back) = sweep.sweep_tail(between, limits)?;
            for (cost, state) in tail.distances().into_iter().zip(0..).filter(|pair| pair.0 < i128::MAX) {
                builder.accepting(State(state), sweep.cost(cost, semiring));
            }
            between = handed_back.unwrap_or(tail.last);
            // One arc takes the steps of both the head and the tail.
            let start = builder.state("start");
            let hub = builder.state("head");
            builder.initial(start, 0).arc_with_steps(start, hub, 0, (layout.head + layout.tail) as u32);
            for (entry, state) in entries.iter().zip(0..).filter(|pair| pair.0.is_reached()) {
                builder.arc_with_steps(hub, State(state), sweep.cost(entry.cost, semiring), 0);
            }
        }
        Ok(Self { sweep, between, starts, values, graph: finish(builder)?, orbits: orbits.into() })
    }

    pub fn layout(&self) -> Layout {
        self.sweep.layout
    }

    pub(super) fn closed(&self) -> ClosedWalks {
        self.closed_in(self.graph.clone())
    }

    /// The closed walks of the graph, which is given with another origin.
    pub fn closed_in(&self, graph: Automaton) -> ClosedWalks {
        ClosedWalks::with_orbits(graph, self.orbits.clone())
    }

    /// An optimal labelling. For a chain, `run` must be a best run of that length.
    pub(super) fn blocks(&self, length: &Length, run: &Run, limits: &Limits) -> Result<Vec<Block>> {
        let blocks = if self.sweep.layout.is_ring() {
            self.around_a_ring(length, limits)
        } else {
            self.along_a_chain(run, limits)
        };
        blocks.map(Blocks::finish)
    }

    fn along_a_chain(&self, run: &Run, limits: &Limits) -> Result<Blocks> {
        let arcs = run.segments().iter().flat_map(|segment| segment.walk().arcs());
        let mut states = arcs.map(|arc| arc.target.index()).filter(|&state| state < self.between.len());
        let first = states.next().expect("a run enters the circle");
        let last = states.last().unwrap_or(first);
        let head = self.sweep.sweep_head(limits.table(), limits)?;
        let mut blocks = Blocks::new(self.sweep.layout.per_slice, head.values_to(first));
        blocks.add_run(run, &self.values);
        let (tail, _) = self.sweep.sweep_tail(Layer::only(self.between.key(last)), limits)?;
        blocks.open.extend(tail.values_to(0));
        Ok(blocks)
    }

    fn around_a_ring(&self, length: &Length, limits: &Limits) -> Result<Blocks> {
        let run = self.closed().run(length, limits)?.expect("the optimum is that of a closed walk");
        // The walk may begin within a slice. The values that it ends with then belong before its first.
        let first = run.segments()[0].walk().state_at(0);
        let place = self.starts.partition_point(|&start| start <= first.0) - 1;
        let mut blocks = Blocks::new(self.sweep.layout.per_slice, vec![0; place]);
        blocks.add_run(&run, &self.values);
        blocks.turn(place);
        Ok(blocks)
    }
}
