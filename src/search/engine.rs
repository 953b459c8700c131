//! An automaton as the algorithms want it: trim, min-plus, in integers, each component rated.
//!
//! The graph is built on first use for `i64`, and again for `Wide` only when some
//! computation overflows. [`widening!`] runs one generic computation on each in turn.

use super::chains::Chains;
use super::rated::{ComponentRate, RatedGraph};
use crate::automaton::{Automaton, Purpose, Walk};
use crate::diagnostic::{Error, Result, abridged, route};
use crate::form::Scale;
use crate::graph::{Hop, Trimmed};
use crate::number::{Attempt, Number, Stop, Wide, Word};
use crate::work::{Limits, Precision};
use dashu_ratio::RBig;
use std::sync::{Arc, OnceLock};

/// Evaluates `$body`, an [`Attempt`], with `$base` bound to ever wider [`RatedGraph`]s until one fits.
macro_rules! widening {
    ($engine:expr, $limits:expr, |$base:ident| $body:expr) => {{
        use $crate::number::Stop;
        let engine: &_ = $engine;
        let limits: &_ = $limits;
        let mut outcome = engine.narrow(limits).and_then(|$base| $body);
        if matches!(outcome, Err(Stop::Overflow)) {
            outcome = engine.wide(limits).and_then(|$base| $body);
        }
        outcome.map_err(|stop| match stop {
            Stop::Failed(error) => error,
            Stop::Overflow => unreachable!("wide integers do not overflow"),
        })
    }};
}
pub(crate) use widening;

pub(crate) struct Engine {
    automaton: Automaton,
    pub scale: Scale,
    chains: Chains,
    narrow: Loaded<i64>,
    wide: Loaded<Wide>,
    /// The rates that stepping found. They come first, since whether its rival got as far is chance.
    stepped: OnceLock<RatedGraph<i64>>,
    /// The cycle of no steps for which the automaton was refused.
    endless: OnceLock<Walk>,
    /// For each of the first states, one whose closed walks are known to have the same lengths and weights.
    pub orbits: Arc<[u32]>,
}

/// What is known on one type of integer. `None` stands for an overflow.
#[derive(Default)]
struct Loaded<T> {
    graph: OnceLock<Option<Arc<Trimmed<T>>>>,
    /// With the time that rating took, which a racer is charged whether or not it did the work.
    rated: OnceLock<(Option<RatedGraph<T>>, u64)>,
}

impl Engine {
    pub fn new(automaton: &Automaton) -> Self {
        let chains = Chains::find(automaton);
        Self {
            automaton: automaton.clone(),
            scale: Scale::of(automaton),
            chains,
            narrow: Loaded::default(),
            wide: Loaded::default(),
            stepped: OnceLock::new(),
            endless: OnceLock::new(),
            orbits: Arc::default(),
        }
    }

    /// An engine for all the cycles of an automaton: every state is initial and final, so nothing
    /// is contracted, and only states without any arc may be missing.
    pub fn whole(automaton: &Automaton) -> Self {
        Self::new(&automaton.ending_at(&Vec::from_iter(0..automaton.state_count() as u32), true))
    }

    /// An engine for the value of each final state by itself.
    pub fn by_state(automaton: &Automaton) -> Self {
        let mut engine = Self::new(automaton);
        engine.chains.keeps_every_start = true;
        engine
    }

    /// A cycle that is better than this scaled rate, if there is one. Without a rate, only a cycle
    /// of no steps that improves a run counts.
    pub fn cycle_better_than(&self, rate: Option<&RBig>, limits: &Limits) -> Result<Option<Walk>> {
        let best = widening!(self, limits, |base| {
            let best = base
                .rated
                .iter()
                .min_by_key(|rated| &rated.rate)
                .filter(|best| rate.is_some_and(|rate| best.rate < *rate));
            Ok(best.map(|best| best.cycle.hops(&base.graph)))
        });
        match (best, self.endless.get()) {
            (Err(_), Some(cycle)) => Ok(Some(cycle.clone())),
            (best, _) => best?.map(|hops| Ok(self.walks(&[&hops], limits)?.remove(0).rotated())).transpose(),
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

    /// Fails if a cycle of no steps makes runs better without end.
    pub fn require_meaning(&self, limits: &Limits) -> Result<()> {
        let table = self.automaton.arc_table();
        let has_instant_arcs = (0..table.len()).any(|arc| table.steps(arc) == 0);
        if has_instant_arcs { self.best_cycle_rate(limits).map(drop) } else { Ok(()) }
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
        self.stepped.get().map_or_else(|| self.rated(&self.narrow, Precision::I64, limits), Ok)
    }

    pub(crate) fn wide(&self, limits: &Limits) -> Attempt<&RatedGraph<Wide>> {
        self.rated(&self.wide, Precision::Any, limits)
    }

    /// Takes over the rate that stepping found for the only cyclic component, if it found one.
    pub(super) fn adopt(&self, found: Option<(&Arc<Trimmed<i64>>, ComponentRate<i64>)>) {
        if let Some((graph, rate)) = found {
            self.stepped.get_or_init(|| RatedGraph { graph: graph.clone(), rated: vec![rate] });
        }
    }

    /// The graph before it is rated, if its weights fit in 64 bits.
    pub(super) fn unrated(&self, limits: &Limits) -> Option<&Arc<Trimmed<i64>>> {
        self.automaton.origin().allow(Purpose::Answer).ok()?;
        self.graph(&self.narrow, Precision::I64, limits)
    }

    /// The limits for work on numbers as large as this automaton's.
    pub fn weighed(&self, limits: &Limits) -> Limits {
        limits.for_numbers(self.automaton.weight_bits())
    }

    fn graph<'a, T: Word>(
        &self,
        loaded: &'a Loaded<T>,
        precision: Precision,
        limits: &Limits,
    ) -> Option<&'a Arc<Trimmed<T>>> {
        let load = || {
            limits.stage("finding components");
            self.chains.graph(&self.automaton, limits).ok().map(Arc::new)
        };
        (limits.strategy().precision <= precision).then(|| loaded.graph.get_or_init(load).as_ref())?
    }

    fn rated<'a, T: Word>(
        &self,
        loaded: &'a Loaded<T>,
        precision: Precision,
        limits: &Limits,
    ) -> Attempt<&'a RatedGraph<T>> {
        limits.poll()?;
        self.automaton.origin().allow(Purpose::Answer)?;
        let graph = self.graph(loaded, precision, limits).ok_or(Stop::Overflow)?;
        let mut meter = limits.meter();
        if let Some((_, time)) = loaded.rated.get() {
            meter.spend_time(*time)?;
        } else {
            limits.stage("finding the best cycles");
            limits.runs(T::METHOD);
            let rated = match RatedGraph::rate(graph.clone(), &|_, _| true, &mut meter) {
                Ok(Ok(rated)) => Some(rated),
                Ok(Err(cycle)) => {
                    let cycle = self.walks(&[&cycle], limits)?.remove(0);
                    return Err(negative_epsilon_cycle(self.endless.get_or_init(|| cycle)).into());
                }
                Err(Stop::Overflow) => None,
                Err(stop) => return Err(stop),
            };
            loaded.rated.get_or_init(|| (rated, meter.time()));
        }
        loaded.rated.get().and_then(|(rated, _)| rated.as_ref()).ok_or(Stop::Overflow)
    }
}

fn negative_epsilon_cycle(cycle: &Walk) -> Error {
    Error::input(format!(
        "the cycle {} is a deadlock: it takes zero steps and has weight {}, so runs of one length get better without end",
        route(cycle.states()),
        abridged(cycle.weight())
    ))
}
