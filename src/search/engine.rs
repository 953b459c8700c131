//! An automaton as the algorithms want it: trim, min-plus, in integers, each component rated.
//!
//! The graph is built on first use for `i64`, and again for `i128` or big integers only when some
//! computation overflows. [`widening!`] runs one generic computation on each in turn.

use super::chains::Chains;
use super::rated::RatedGraph;
use crate::automaton::{Automaton, Walk};
use crate::error::{Error, Result};
use crate::form::Scale;
use crate::graph::Hop;
use crate::limits::Limits;
use crate::number::{Attempt, Number, Stop, Word};
use crate::text::{abridged, route};
use dashu_int::IBig;
use dashu_ratio::RBig;
use std::sync::OnceLock;

/// Evaluates `$body`, an [`Attempt`], with `$base` bound to ever wider [`RatedGraph`]s until one fits.
macro_rules! widening {
    ($engine:expr, $limits:expr, |$base:ident| $body:expr) => {{
        use $crate::number::Stop;
        let (engine, limits): (&_, &_) = ($engine, $limits);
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
pub(crate) use widening;

pub(crate) struct Engine {
    automaton: Automaton,
    pub scale: Scale,
    chains: Chains,
    narrow: OnceLock<Option<RatedGraph<i64>>>,
    wide: OnceLock<Option<RatedGraph<i128>>>,
    big: OnceLock<Option<RatedGraph<IBig>>>,
}

impl Engine {
    pub fn new(automaton: &Automaton) -> Self {
        let chains = Chains::find(automaton);
        Self {
            automaton: automaton.clone(),
            scale: Scale::of(automaton),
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
        self.scale.number(scaled)
    }

    /// The automaton's own arcs behind each list of hops.
    pub(crate) fn walks(&self, routes: &[&[Hop]], limits: &Limits) -> Result<Vec<Walk>> {
        let arcs = self.chains.expand(&self.automaton, routes, limits)?;
        Ok(routes.iter().zip(arcs).map(|(hops, arcs)| Walk::new(&self.automaton, hops[0].tail, arcs)).collect())
    }

    pub(crate) fn narrow(&self, limits: &Limits) -> Attempt<&RatedGraph<i64>> {
        self.base(&self.narrow, limits)
    }

    pub(crate) fn wide(&self, limits: &Limits) -> Attempt<&RatedGraph<i128>> {
        self.base(&self.wide, limits)
    }

    pub(crate) fn big(&self, limits: &Limits) -> Attempt<&RatedGraph<IBig>> {
        self.base(&self.big, limits)
    }

    fn base<'a, T: Word>(
        &self,
        slot: &'a OnceLock<Option<RatedGraph<T>>>,
        limits: &Limits,
    ) -> Attempt<&'a RatedGraph<T>> {
        if slot.get().is_none() {
            let base = match self.load(limits) {
                Err(Stop::Overflow) => None,
                other => Some(other?),
            };
            slot.get_or_init(|| base);
        }
        slot.get().and_then(Option::as_ref).ok_or(Stop::Overflow)
    }

    fn load<T: Word>(&self, limits: &Limits) -> Attempt<RatedGraph<T>> {
        limits.stage("finding components");
        limits.poll()?;
        let graph = self.chains.graph(&self.automaton)?;
        limits.stage("finding the best cycles");
        match RatedGraph::rate(graph, |_, _| true, &mut limits.meter())? {
            Ok(base) => Ok(base),
            Err(cycle) => Err(negative_epsilon_cycle(&self.walks(&[&cycle], limits)?[0]).into()),
        }
    }
}

fn negative_epsilon_cycle(cycle: &Walk) -> Error {
    Error::input(format!(
        "the cycle {} takes zero steps and has weight {}, so runs of one length get better without end",
        route(cycle.states()),
        abridged(cycle.weight())
    ))
}
