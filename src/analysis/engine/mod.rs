//! An automaton as the algorithms want it: trim, min-plus, in integers, each component rated.
//!
//! The graph is built on first use for `i64`, and again for `i128` or big integers only when some
//! computation overflows. [`widening!`] runs one generic computation on each in turn.

mod chains;

use super::Walk;
use crate::automaton::Automaton;
use crate::error::{Error, Result};
use crate::graph::{Cycle, CycleSearch, Finding, Graph, Hop, least_rate};
use crate::limits::{Limits, Meter};
use crate::number::{Attempt, Number, Stop, Word};
use crate::text::{abridged, route};
use chains::Chains;
use dashu_int::IBig;
use dashu_ratio::RBig;
use std::sync::OnceLock;

/// Evaluates `$body`, an [`Attempt`], with `$base` bound to ever wider [`Base`]s until one fits.
macro_rules! widening {
    ($engine:expr, $limits:expr, |$base:ident| $body:expr) => {{
        use $crate::number::Stop;
        let (engine, limits): (&$crate::analysis::Engine, &$crate::Limits) = ($engine, $limits);
        let mut outcome = engine.narrow(limits).and_then(|$base| $body);
        if matches!(outcome, Err(Stop::Overflow)) {
            outcome = engine.wide(limits).and_then(|$base| $body);
        }
        if matches!(outcome, Err(Stop::Overflow)) {
            outcome = engine.big(limits).and_then(|$base| $body);
        }
        outcome.map_err(|stop| match stop {
            Stop::Failed(error) => error,
            Stop::Overflow => unreachable!("big integers do not overflow"),
        })
    }};
}
pub(super) use widening;

pub(crate) struct Engine {
    automaton: Automaton,
    chains: Chains,
    narrow: OnceLock<Option<Base<i64>>>,
    wide: OnceLock<Option<Base<i128>>>,
    big: OnceLock<Option<Base<IBig>>>,
}

pub(super) struct Base<T> {
    pub graph: Graph<T>,
    /// The components that have a cycle with steps.
    pub rated: Vec<Rated<T>>,
}

pub(super) struct Rated<T> {
    pub component: u32,
    pub rate: RBig,
    pub cycle: Cycle<T>,
}

impl<T: Word> Base<T> {
    /// Rates the chosen components, or returns a negative cycle of no steps.
    pub fn rate(
        graph: Graph<T>,
        chosen: impl Fn(&Graph<T>, u32) -> bool,
        meter: &mut Meter,
    ) -> Attempt<Result<Self, Vec<Hop>>> {
        let (mut search, mut rated) = (CycleSearch::default(), Vec::new());
        for component in graph.components().filter(|&component| chosen(&graph, component)) {
            match least_rate(&graph, component, &mut search, meter)? {
                Finding::Bounded => {}
                Finding::Least(cycle) => rated.push(Rated { component, rate: cycle.rate(), cycle }),
                Finding::Bottomless(cycle) => return Ok(Err(cycle.hops(&graph))),
            }
        }
        Ok(Ok(Self { graph, rated }))
    }

    pub fn least_rate(&self) -> Option<&RBig> {
        self.rated.iter().map(|rated| &rated.rate).min()
    }
}

impl Engine {
    pub fn new(automaton: &Automaton) -> Self {
        let chains = Chains::find(automaton);
        Self {
            automaton: automaton.clone(),
            chains,
            narrow: OnceLock::new(),
            wide: OnceLock::new(),
            big: OnceLock::new(),
        }
    }

    pub fn automaton(&self) -> &Automaton {
        &self.automaton
    }

    /// The best rate of any cycle on an accepting run. Polynomial: no covering question is asked.
    pub fn best_cycle_rate(&self, limits: &Limits) -> Result<Option<Number>> {
        let rate = widening!(self, limits, |base| Ok(base.least_rate().cloned()))?;
        Ok(rate.map(|rate| self.number(rate)))
    }

    /// Turns one of the engine's scaled min-plus quantities back into the automaton's terms.
    pub fn number(&self, scaled: impl Into<RBig>) -> Number {
        let (scaled, scale) = (self.automaton.semiring().orient(scaled.into()), self.automaton.scale());
        Number(if scale.is_one() { scaled } else { scaled / scale })
    }

    /// The automaton's own arcs behind each list of hops.
    pub(super) fn walks(&self, routes: &[&[Hop]], limits: &Limits) -> Result<Vec<Walk>> {
        let arcs = self.chains.expand(&self.automaton, routes, limits)?;
        Ok(routes.iter().zip(arcs).map(|(hops, arcs)| Walk::new(&self.automaton, hops[0].tail, arcs)).collect())
    }

    pub(super) fn narrow(&self, limits: &Limits) -> Attempt<&Base<i64>> {
        self.base(&self.narrow, limits)
    }

    pub(super) fn wide(&self, limits: &Limits) -> Attempt<&Base<i128>> {
        self.base(&self.wide, limits)
    }

    pub(super) fn big(&self, limits: &Limits) -> Attempt<&Base<IBig>> {
        self.base(&self.big, limits)
    }

    fn base<'a, T: Word>(&self, slot: &'a OnceLock<Option<Base<T>>>, limits: &Limits) -> Attempt<&'a Base<T>> {
        if slot.get().is_none() {
            let base = match self.load(limits) {
                Err(Stop::Overflow) => None,
                other => Some(other?),
            };
            slot.get_or_init(|| base);
        }
        slot.get().and_then(Option::as_ref).ok_or(Stop::Overflow)
    }

    fn load<T: Word>(&self, limits: &Limits) -> Attempt<Base<T>> {
        limits.stage("finding components");
        limits.poll()?;
        let graph = self.chains.graph(&self.automaton)?;
        limits.stage("finding the best cycles");
        match Base::rate(graph, |_, _| true, &mut limits.meter())? {
            Ok(base) => Ok(base),
            Err(cycle) => Err(bottomless(&self.walks(&[&cycle], limits)?[0]).into()),
        }
    }
}

fn bottomless(cycle: &Walk) -> Error {
    Error::input(format!(
        "the cycle {} takes zero steps and has weight {}, so runs of one length get better without end",
        route(cycle.states()),
        abridged(cycle.weight())
    ))
}
