//! Solving a chain by stepping a decision diagram back from its end, one slice after another, until it repeats.

use super::encoding::{Encoded, Steps};
use super::instance::{Instance, Order};
use super::residuals::unscaled;
use super::slices::{Block, Blocks};
use super::template::{Layout, Template};
use super::window::Windows;
use crate::automaton::{Builder, Semiring};
use crate::diagnostic::Result;
use crate::model::family::graphs::GraphFamily;
use crate::model::family::problem::Problem;
use crate::number::{Length, Number};
use crate::search::diagram::{Repeat, RepeatFinder, Retracer, Transducer, Vector};
use crate::work::prices::budget;
use crate::work::{Limits, Meter, Method, pooled};
use dashu_int::UBig;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// With so many nodes, each step is worth a word on the progress.
const NODES_WORTH_REPORTING: usize = 200_000;

/// How a vector gives a value of f. Stepping it through the head each time would take several times as long as all else.
struct Entry {
    /// How many slices it adds to those of the vector.
    slices: usize,
    /// The vector is stepped back through these, and then entered by the cheapest of the ways in.
    steps: Steps,
    ways_in: Arc<Transducer>,
    /// From so many slices of the vector on, the value is that of a graph of the family.
    from: usize,
}

/// The values of f as far as the diagram has been stepped.
pub(crate) struct Stepped {
    pub layout: Layout,
    steps: Steps,
    scale: Number,
    semiring: Semiring,
    entry: Entry,
    /// For each number of slices of the vector from `entry.from` on, in min-plus and times the scale.
    values: Vec<Option<i128>>,
    /// Its rounds are counted from the vector of the tail.
    repeat: Option<Repeat>,
}

/// Stepping pauses when it reaches either, so that the caller can think again.
#[derive(Clone, Copy)]
pub(super) struct Milestone {
    pub nodes: usize,
    pub slices: usize,
}

pub(super) struct Stepper<'a> {
    found: Stepped,
    vector: Vector,
    /// How many steps have been taken.
    done: usize,
    finder: RepeatFinder,
    pub most_nodes: usize,
    pub meter: Meter<'a>,
}

/// The step that comes after so many, counted from the end of a chain that has no beginning.
fn backwards<'s>(layout: &Layout, steps: &'s [Arc<Transducer>], done: usize) -> &'s Transducer {
    let [_, middle, tail] = layout.split(steps);
    match done.checked_sub(tail.len()) {
        None => &tail[tail.len() - 1 - done],
        Some(further) => &middle[middle.len() - 1 - further % middle.len()],
    }
}

impl Entry {
    fn new(
        problem: &Problem,
        family: &GraphFamily,
        template: &mut Template,
        encoded: &mut Encoded,
        limits: &Limits,
    ) -> Result<Self> {
        let Template { instance, layout } = template;
        let cut = (layout.head * layout.per_slice) as u32;
        let quick = match encoded {
            Encoded::Residuals(_, residuals) => {
                let start = limits.optional(residuals.start(instance, cut, cut / 2))?.flatten();
                start.map(|start| Self {
                    slices: 0,
                    steps: Vec::new(),
                    ways_in: start.into(),
                    from: layout.tail.max(1),
                })
            }
            Encoded::Window(steps, windows) => {
                limits.optional(Self::of_a_window(problem, family, template, steps, windows, limits))?
            }
        };
        let layout = &template.layout;
        let [head, ..] = layout.split(encoded.steps());
        let by_steps = || Self {
            slices: layout.head,
            steps: head.to_vec(),
            ways_in: Arc::default(),
            from: layout.from - layout.head,
        };
        Ok(quick.unwrap_or_else(by_steps))
    }

    /// Only the first slices whose steps differ from the middle ones are entered. Graphs that are shorter than a head
    /// and a tail may then fit too, which is seen by making their steps.
    fn of_a_window(
        problem: &Problem,
        family: &GraphFamily,
        template: &mut Template,
        steps: &Steps,
        windows: &mut Windows,
        limits: &Limits,
    ) -> Result<Self> {
        let layout = template.layout;
        let [head, middle, _] = layout.split(steps);
        let slices = head.chunks(layout.per_slice).rposition(|slice| slice != middle).map_or(0, |last| last + 1);
        let cut = slices * layout.per_slice;
        let ways_in = windows.entry(&mut template.instance, cut as u32)?;
        let mut from = layout.from - slices;
        while from > 1 {
            let graph = family.graph(slices + from - 1, false);
            let mut shorter = Instance::new(problem, &graph, Order::BySlices, None, limits)?;
            let own = windows.transducers(&mut shorter)?;
            let is_alike = |(done, step): (usize, &Arc<Transducer>)| **step == *backwards(&layout, steps, done);
            let has_the_same_end =
                shorter.scale == template.instance.scale && own[cut..].iter().rev().enumerate().all(is_alike);
            if !has_the_same_end || windows.entry(&mut shorter, cut as u32)? != ways_in {
                break;
            }
            from -= 1;
        }
        Ok(Self { slices, steps: Vec::new(), ways_in, from })
    }

    fn value(&self, vector: &Vector, bytes: usize, meter: &mut Meter) -> Result<Option<i128>> {
        if self.steps.is_empty() {
            return vector.least_through(&self.ways_in, bytes, meter);
        }
        let bytes = bytes.saturating_sub(vector.bytes());
        let mut earlier = vector.clone();
        self.steps.iter().rev().try_for_each(|step| earlier.step_back(step, bytes, meter))?;
        earlier.least_through(&self.ways_in, bytes, meter)
    }
}

impl<'a> Stepper<'a> {
    pub fn new(problem: &Problem, family: &GraphFamily, template: &mut Template, limits: &'a Limits) -> Result<Self> {
        let layout = template.layout;
        let long_enough = layout.per_slice * (layout.tail + 50);
        let mut encoded = Encoded::new(
            &mut template.instance,
            &|steps, done| (done < long_enough).then(|| backwards(&layout, steps, done)),
            limits,
        )?;
        assert!(layout.is_steady(encoded.steps()), "slices that are far from the ends have the same steps");
        let entry = Entry::new(problem, family, template, &mut encoded, limits)?;
        let found = Stepped {
            layout,
            steps: encoded.steps().clone(),
            scale: template.instance.scale.clone(),
            semiring: problem.semiring,
            entry,
            values: Vec::new(),
            repeat: None,
        };
        let meter = limits.budget("stepping the decision diagram", budget::DIAGRAM);
        Ok(Self { found, vector: Vector::new(), done: 0, finder: RepeatFinder::default(), most_nodes: 0, meter })
    }

    pub fn slices(&self) -> usize {
        self.done / self.found.layout.per_slice
    }

    /// The most that one variable adds to the cost of a state. It grows for ever if states grow at different rates.
    pub fn spread(&self) -> u32 {
        self.vector.heaviest_edge()
    }

    /// Steps to the milestone. Says whether it has finished before: the vector repeats, or f(`longest`) is known.
    pub fn advance(&mut self, milestone: Milestone, longest: usize) -> Result<bool> {
        let limits = self.meter.limits();
        limits.runs(Method::Diagram);
        pooled(true, limits, || {
            while self.vector.nodes() < milestone.nodes && self.slices() < milestone.slices {
                self.step()?;
                let is_far_enough = self.found.first() + self.found.values.len() > longest;
                if self.found.is_complete() || is_far_enough {
                    return Ok(true);
                }
            }
            Ok(false)
        })
    }

    pub fn finish(self) -> Stepped {
        self.found
    }

    fn step(&mut self) -> Result<()> {
        let Stepped { layout, steps, entry, values, repeat, .. } = &mut self.found;
        let limits = self.meter.limits();
        let for_copies = limits.memory() / 8;
        let bytes = limits.memory() - for_copies;
        self.vector.step_back(backwards(layout, steps, self.done), bytes, &mut self.meter)?;
        self.done += 1;
        self.most_nodes = self.most_nodes.max(self.vector.nodes());
        let slices = self.done / layout.per_slice;
        let ends_a_slice = self.done.is_multiple_of(layout.per_slice);
        if ends_a_slice {
            self.vector.reduce(&mut self.meter)?;
            if slices >= entry.from {
                values.push(entry.value(&self.vector, bytes, &mut self.meter)?);
            }
            if slices >= layout.tail.max(1) && repeat.is_none() {
                *repeat = self.finder.observe(&self.vector, for_copies);
            }
        }
        if ends_a_slice || self.vector.nodes() > NODES_WORTH_REPORTING {
            let (repeated, levels) = self.finder.progress();
            let nodes = self.vector.nodes();
            limits.stage(&format!(
                "stepping a decision diagram (slice {slices}, {nodes} nodes, {repeated} of {levels} levels repeat)"
            ));
        }
        Ok(())
    }
}

impl Stepped {
    /// The least n whose value it has.
    pub fn first(&self) -> usize {
        self.entry.slices + self.entry.from
    }

    /// How many slices the vector has that begins the repetition.
    fn settled(&self, repeat: &Repeat) -> usize {
        self.layout.tail.max(1) + repeat.from
    }

    /// Where in the values the first whole period begins that repeats.
    fn first_period(&self, repeat: &Repeat) -> usize {
        self.settled(repeat).saturating_sub(self.entry.from)
    }

    /// Whether it knows f(n) for all n from the first on.
    pub fn is_complete(&self) -> bool {
        self.repeat.as_ref().is_some_and(|repeat| self.values.len() >= self.first_period(repeat) + repeat.period)
    }

    fn number(&self, scaled: i128) -> Number {
        unscaled(scaled, &self.scale, self.semiring)
    }

    /// f(n), if stepping has come so far.
    pub fn value(&self, n: usize) -> Option<Option<Number>> {
        self.values.get(n.checked_sub(self.first())?).map(|value| value.map(|value| self.number(value)))
    }

    /// An automaton for f from the first n on, which has the states `start` and `small`. It must be complete.
    pub fn builder(&self, limits: &Limits) -> Builder {
        let repeat = self.repeat.as_ref().expect("the vector repeats");
        let mut builder = Builder::with_limits(self.semiring, limits);
        let [start, end, round] = ["start", "small", "period"].map(|name| builder.state(name));
        builder.initial(start, 0).accepting(round, 0);
        builder.arc_with_steps(round, round, self.number(repeat.gain), repeat.period as u32);
        let periodic = self.first_period(repeat);
        for (place, value) in self.values[..periodic + repeat.period].iter().enumerate() {
            if let Some(value) = *value {
                let target = if place < periodic { end } else { round };
                builder.arc_with_steps(start, target, self.number(value), (self.first() + place) as u32);
            }
        }
        builder
    }

    /// An optimal labelling of a graph that has one, and is as long as a head and a tail. It must be complete.
    pub fn blocks(&self, length: &Length, limits: &Limits) -> Result<Vec<Block>> {
        let repeat = self.repeat.as_ref().expect("the vector repeats");
        let [head, middle, tail] = self.layout.split(&self.steps);
        let slices = |first: &'_ [Arc<Transducer>], middles: usize, last: &'_ [Arc<Transducer>]| {
            Vec::from_iter(first.iter().chain(middle.iter().cycle().take(middles * middle.len())).chain(last).cloned())
        };
        let middles = &length.0 - (self.layout.head + self.layout.tail);
        let transient = self.settled(repeat) - self.layout.tail;
        let mut meter = limits.budget("finding a labelling", budget::DIAGRAM);
        let mut blocks = Blocks::new(self.layout.per_slice, Vec::new());
        let walk = |steps: Steps, end: Vector, state: Vec<u32>, blocks: &mut Blocks, meter: &mut Meter| {
            let walked = Retracer::new(steps, end, limits.memory(), meter)?.walk(state, &mut blocks.open, meter)?;
            Ok::<_, crate::diagnostic::Error>(walked.expect("the graph has a labelling").0)
        };
        limits.runs(Method::Diagram);
        pooled(true, limits, || {
            if middles < (transient + repeat.period).into() {
                let all = slices(head, usize::try_from(&middles).expect("it is small"), tail);
                return walk(all, Vector::new(), Vec::new(), &mut blocks, &mut meter).map(drop);
            }
            let periods = (&middles - transient) / repeat.period;
            let extra = (&middles - transient) % repeat.period;
            let state = walk(slices(head, extra, &[]), repeat.vector.clone(), Vec::new(), &mut blocks, &mut meter)?;
            let period =
                Retracer::new(slices(&[], repeat.period, &[]), repeat.vector.clone(), limits.memory(), &mut meter)?;
            let state = go_round(&period, periods, state, &mut blocks, self.layout.per_slice, &mut meter)?;
            drop(period);
            walk(slices(&[], transient, tail), Vector::new(), state, &mut blocks, &mut meter).map(drop)
        })?;
        Ok(blocks.finish())
    }
}

/// Walks through so many periods. Once a state comes again, so do the labels, and that gives the repeated block.
fn go_round(
    period: &Retracer,
    count: UBig,
    mut state: Vec<u32>,
    blocks: &mut Blocks,
    per_slice: usize,
    meter: &mut Meter,
) -> Result<Vec<u32>> {
    let mut states = Vec::new();
    let mut seen = FxHashMap::default();
    let mut labels: Vec<Vec<u8>> = Vec::new();
    while count > labels.len().into() && !seen.contains_key(&state) {
        seen.insert(state.clone(), labels.len());
        states.push(state.clone());
        let mut own = Vec::new();
        state = period.walk(state, &mut own, meter)?.expect("the graph has a labelling").0;
        labels.push(own);
    }
    let Some(&first) = seen.get(&state) else {
        blocks.open.extend(labels.concat());
        return Ok(state);
    };
    blocks.open.extend(labels[..first].concat());
    let cycle = labels[first..].concat();
    // The labels may repeat sooner than the vector does.
    let is_a_period = |&size: &usize| cycle.len().is_multiple_of(size) && cycle[size..] == cycle[..cycle.len() - size];
    let size = (per_slice..=cycle.len()).step_by(per_slice).find(is_a_period).unwrap_or(cycle.len());
    let rounds = (&count - first) / (labels.len() - first);
    let rest = (&count - first) % (labels.len() - first);
    let further = labels[first..first + rest].concat();
    let whole = further.len() / size;
    blocks.add(&cycle[..size], &Length(rounds * (cycle.len() / size) + whole));
    blocks.open.extend(&further[whole * size..]);
    Ok(states.swap_remove(first + rest))
}
