//! Which solver a question gets. Every choice rests on counts of states and operations, and never on the clock.

use super::finite::Finite;
use super::forecast::{self, MANY_NODES, Sample, StateForecast};
use super::layers::too_many_states;
use super::slices::Block;
use super::stepping::{Milestone, Stepped, Stepper};
use super::template::Template;
use super::transfer::{Sweep, Transfer};
use crate::analysis::Run;
use crate::automaton::{Automaton, Builder};
use crate::diagnostic::{Error, Notes, Result};
use crate::model::family::graphs::GraphFamily;
use crate::model::family::problem::Problem;
use crate::number::{Length, Number};
use crate::work::{Limits, Solver};

/// A transfer graph of so many states is explored in no time, and nothing else is quicker.
const FEW_STATES: u64 = 20_000;
/// With no more bits in a state, a transfer graph is not worth a forecast.
const FEW_BITS: u32 = 26;
/// While the diagram grows, the transfer graph is tried with so many states for each node. It wins where the rules
/// allow few labellings.
const STATES_PER_NODE: u64 = 2;
const FIRST_MILESTONE: Milestone = Milestone { nodes: MANY_NODES / 8, slices: 64 };
/// Past so many slices, the transfer graph is tried with a state for so many operations of the diagram.
const MANY_SLICES: usize = 512;
const WORK_PER_STATE: u64 = 40;

/// What a solver is asked for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    /// f at every n.
    Formula,
    /// f at all but the smallest n.
    Rates,
    /// f up to this n. It may get the formula all the same.
    UpTo(usize),
    /// The transfer graph, for counting.
    States,
}

pub(crate) enum Solved {
    Transfer(Box<Transfer>),
    Stepped(Box<Stepped>),
}

pub(crate) struct Solution {
    pub solved: Solved,
    /// An automaton for f, unless stepping stopped early. For [`Goal::Rates`] it lacks the smallest n, and for a ring
    /// it is then the transfer graph.
    pub automaton: Option<Automaton>,
}

/// How the values up to some n are best found.
#[derive(PartialEq)]
pub(crate) enum Route {
    OneByOne,
    /// From the transfer graph, or by a solver that a strategy forces.
    Together,
    /// From a decision diagram, most likely.
    Stepping,
}

/// One graph is cheaper where it is narrower across than along, or where the family is wide and the graph short.
pub(crate) fn route(problem: &Problem, longest: &Length, limits: &Limits) -> Result<Route> {
    /// A longer graph of a narrow family is not worth a look of its own.
    const SHORT: usize = 40;
    let forced = limits.strategy().solver;
    if !problem.family.is_bounded() {
        return Ok(Route::OneByOne);
    }
    let (places, _) = problem.family.size(0);
    let is_short =
        |&n: &usize| n as u64 <= (2 * places).max(SHORT as u64) || forced == Some(Solver::Single) && n <= 1000;
    let Some(n) = usize::try_from(&longest.0).ok().filter(is_short) else { return Ok(Route::Together) };
    if forced.is_some() {
        return Ok(if forced == Some(Solver::Single) { Route::OneByOne } else { Route::Together });
    }
    let mut template = Template::new(problem, &problem.family, &mut Notes::default(), limits)?;
    let along = template.instance.frontier();
    let sweep = limits.optional(Sweep::new(&mut template, limits))?;
    if sweep.map(|sweep| limits.optional(sweep.count_states(FEW_STATES, limits))).transpose()?.flatten().is_some() {
        return Ok(Route::Together);
    }
    let is_ring = template.layout.is_ring();
    let otherwise = if is_ring { Route::Together } else { Route::Stepping };
    // The closed walks of a ring cost about as much as a sweep with half as many labels again.
    let rival = if is_ring { along + along / 2 } else { along };
    let own = limits.optional(Finite::new(problem, n.max(1), limits))?;
    Ok(if own.is_some_and(|own| own.frontier < rival) { Route::OneByOne } else { otherwise })
}

pub(crate) fn solve(problem: &Problem, goal: Goal, limits: &Limits) -> Result<Solution> {
    let mut template = Template::new(problem, &problem.family, &mut Notes::default(), limits)?;
    let forced = limits.strategy().solver;
    let needs_states = template.layout.is_ring() || goal == Goal::States || forced == Some(Solver::Transfer);
    let chooser = Chooser { problem, sweep: Sweep::new(&mut template, limits), goal, limits };
    if needs_states {
        return chooser.by_all_states();
    }
    let is_free = forced != Some(Solver::Diagram) && limits.strategy().encoding.is_none();
    if is_free && let Some(solution) = limits.optional(chooser.by_states(FEW_STATES))? {
        return Ok(solution);
    }
    match chooser.by_diagrams(&mut template) {
        Err(refusal) => {
            let refusal = limits.tolerate(refusal)?;
            tracing::debug!(%refusal, "the decision diagram met a limit");
            limits.optional(chooser.by_all_states())?.ok_or(refusal)
        }
        solved => solved,
    }
}

struct Chooser<'c> {
    problem: &'c Problem<'c>,
    sweep: Result<Sweep>,
    goal: Goal,
    limits: &'c Limits,
}

impl Chooser<'_> {
    fn sweep(&self) -> Result<&Sweep> {
        self.sweep.as_ref().map_err(Error::clone)
    }

    /// f(n) for each n below the first that a solver gives.
    fn small_values(&self, first: usize) -> Result<Vec<Option<Number>>> {
        let mut values = vec![Some(Number::ZERO)];
        for n in (1..first).filter(|_| self.goal != Goal::Rates) {
            values.push(Finite::new(self.problem, n, self.limits)?.value()?);
        }
        Ok(values)
    }

    fn with_small_values(&self, mut builder: Builder, first: usize) -> Result<Automaton> {
        let start = builder.state("start");
        let end = builder.state("small");
        builder.accepting(end, 0);
        for (value, n) in self.small_values(first)?.into_iter().zip(0..) {
            if let Some(value) = value {
                builder.arc_with_steps(start, end, value, n);
            }
        }
        builder.build()
    }

    fn by_states(&self, most: u64) -> Result<Solution> {
        let limits = self.limits;
        let sweep = self.sweep()?;
        let layout = sweep.layout;
        let finish = |builder: Builder| {
            if layout.is_ring() { builder.build() } else { self.with_small_values(builder, layout.from) }
        };
        let transfer = Transfer::build(sweep.clone(), self.problem, most, &finish, limits)?;
        let automaton = if layout.is_ring() && self.goal != Goal::Rates {
            let formula = transfer.closed().formula(limits)?;
            formula.automaton_after(&self.small_values(layout.from)?, limits)?.build()?
        } else {
            transfer.graph.clone()
        };
        Ok(Solution { solved: Solved::Transfer(transfer.into()), automaton: Some(automaton) })
    }

    /// The transfer graph with as many states as the limits allow.
    fn by_all_states(&self) -> Result<Solution> {
        let limits = self.limits;
        let sweep = self.sweep()?;
        let most = sweep.most_states(limits);
        let Some(asked) = self.problem.family.width() else { return self.by_states(most) };
        let states = &mut |width: u32, most: u64| {
            let mut template = self.template_of(&self.problem.family.with_width(width))?;
            Sweep::new(&mut template, limits)?.count_states(most, limits)
        };
        let early = (sweep.bits > FEW_BITS).then(|| StateForecast::new(asked, states, limits)).transpose()?;
        let outcome = match &early {
            Some(forecast) if forecast.is_hopeless(most) => Err(too_many_states(most, limits)),
            _ => self.by_states(most),
        };
        // The closed walks of a ring take minutes long before its states reach the limit.
        let offered = if sweep.layout.is_ring() { most / 10 } else { most };
        match outcome {
            Err(refusal) if refusal.excess().is_some() => {
                let forecast = early.map_or_else(|| StateForecast::new(asked, states, limits), Ok)?;
                Err(forecast.with_an_offer(refusal, offered))
            }
            outcome => outcome,
        }
    }

    fn template_of(&self, family: &GraphFamily) -> Result<Template<'_>> {
        Template::new(self.problem, family, &mut Notes::default(), self.limits)
    }

    /// Steps the diagram, and at each milestone asks whether the transfer graph would do better.
    fn by_diagrams(&self, template: &mut Template) -> Result<Solution> {
        let limits = self.limits;
        let longest = if let Goal::UpTo(n) = self.goal { n } else { usize::MAX };
        let is_forced = limits.strategy().solver == Some(Solver::Diagram);
        let mut stepper = Stepper::new(self.problem, &self.problem.family, template, limits)?;
        let mut milestone = FIRST_MILESTONE;
        let mut spread = u32::MAX;
        let mut doublings = 0;
        while !stepper.advance(milestone, longest)? {
            let mut states = 0;
            if stepper.slices() >= milestone.slices {
                // Twice the slices should not give half as much spread again.
                doublings = if stepper.spread() / 3 > spread / 2 { doublings + 1 } else { 0 };
                spread = stepper.spread();
                if doublings >= 2 && longest / 8 > stepper.slices() {
                    return Err(Error::limit(
                        "the costs of different states drift apart, so the decision diagram never repeats, and the states are too many to list",
                    ));
                }
                states = if stepper.slices() >= MANY_SLICES { stepper.meter.spent() / WORK_PER_STATE } else { 0 };
                milestone.slices *= 2;
            } else {
                if milestone.nodes == MANY_NODES {
                    self.refuse_if_hopeless()?;
                }
                states += if is_forced { 0 } else { STATES_PER_NODE * milestone.nodes as u64 };
                milestone.nodes *= 2;
            }
            if states > FEW_STATES {
                let attempt = self.sweep().and_then(|sweep| self.by_states(states.min(sweep.most_states(limits))));
                if let Some(solution) = limits.optional(attempt)? {
                    return Ok(solution);
                }
            }
        }
        let stepped = stepper.finish();
        let automaton = stepped.is_complete().then(|| self.with_small_values(stepped.builder(limits), stepped.first()));
        Ok(Solution { automaton: automaton.transpose()?, solved: Solved::Stepped(stepped.into()) })
    }

    fn refuse_if_hopeless(&self) -> Result<()> {
        let Some(asked) = self.problem.family.width() else { return Ok(()) };
        let sample = &mut |width: u32| {
            let family = self.problem.family.with_width(width);
            let mut stepper = Stepper::new(self.problem, &family, &mut self.template_of(&family)?, self.limits)?;
            // A few slices show the size, which is all that can be foreseen.
            let longest = if let Goal::UpTo(n) = self.goal { n } else { usize::MAX };
            let is_done = stepper.advance(Milestone { nodes: MANY_NODES, slices: 2 * width as usize + 12 }, longest)?;
            let is_whole = is_done || stepper.most_nodes < MANY_NODES;
            Ok(is_whole.then(|| Sample { nodes: stepper.most_nodes as u64, work: stepper.meter.spent() }))
        };
        forecast::allow_diagrams(asked, "a width", sample, self.limits)
    }
}

impl Solution {
    pub fn automaton(&self) -> &Automaton {
        self.automaton.as_ref().expect("only stepping up to some n stops early")
    }

    /// An optimal labelling of a graph that has one and is not too short for the layout. `run` is a best one of the automaton.
    pub fn blocks(&self, length: &Length, run: &Run, limits: &Limits) -> Result<Vec<Block>> {
        match &self.solved {
            Solved::Transfer(transfer) => transfer.blocks(length, run, limits),
            Solved::Stepped(stepped) => stepped.blocks(length, limits),
        }
    }
}
