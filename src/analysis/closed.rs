//! The best closed walk of each length: the trace of Aⁿ.

use super::formula::Formula;
use super::rates::{GrowthRate, Rates};
use super::run::Run;
use super::summary::Analysis;
use super::verdict::{Property, Verdict, Witness};
use crate::automaton::{Automaton, Builder, MAX_STEPS, State, Walk};
use crate::diagnostic::Result;
use crate::form::{ClosedForm, Effort};
use crate::graph::{Hop, Lengths};
use crate::number::{Length, Number};
use crate::residue::Cnf;
use crate::search::{self, Best, ClosedTerms, Engine, widening};
use crate::work::{Limits, Order};
use dashu_int::UBig;
use dashu_ratio::RBig;
use std::sync::Arc;

/// The function f(n) that is the weight of the best closed walk of n steps. See [`Automaton::closed`].
/// Its methods answer as those of [`Automaton`] do.
#[derive(Clone, Debug)]
pub struct ClosedWalks {
    automaton: Automaton,
    orbits: Arc<[u32]>,
}

impl Automaton {
    /// The closed walks of this graph. Initial and final states play no part.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits};
    ///
    /// let a: Automaton = "a -> b 1\nb -> a 1\nb -> b 5".parse()?;
    /// let values = a.closed().values(&[1.into(), 2.into(), 1001.into()], &Limits::default())?;
    /// assert_eq!(values, [Some(5.into()), Some(2.into()), Some(1005.into())]);
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    pub fn closed(&self) -> ClosedWalks {
        ClosedWalks { automaton: self.between_sequences(false).without_origin(), orbits: Arc::default() }
    }
}

impl ClosedWalks {
    /// The graph.
    pub fn automaton(&self) -> &Automaton {
        &self.automaton
    }

    /// The exact formula, and every verdict.
    ///
    /// # Errors
    /// If a limit is reached, or if a cycle of no steps makes runs better without end.
    pub fn analyze(&self, limits: &Limits) -> Result<Analysis> {
        let engine = self.engine(limits)?;
        let formula = self.formula_of(&engine, limits)?;
        let stand_in = StandIn::new(&engine, limits)?;
        let bounded = stand_in.check(Property::Bounded, limits)?;
        Analysis::assemble(stand_in.rates(limits)?, formula, &engine, bounded, limits)
    }

    /// The formula alone.
    ///
    /// # Errors
    /// If a limit is reached, or if a cycle of no steps makes runs better without end.
    pub fn formula(&self, limits: &Limits) -> Result<Formula> {
        self.formula_of(&self.engine(limits)?, limits)
    }

    /// The growth rates and their cycles.
    ///
    /// # Errors
    /// If a limit is reached, or if a cycle of no steps makes runs better without end.
    pub fn rates(&self, limits: &Limits) -> Result<Rates> {
        StandIn::new(&self.engine(limits)?, limits)?.rates(limits)
    }

    /// Decides a property of f.
    ///
    /// # Errors
    /// If the arcs carry several letters, if a limit is reached, or if a cycle of no steps makes runs better
    /// without end.
    pub fn check(&self, property: Property, limits: &Limits) -> Result<Verdict> {
        self.automaton.require_one_letter()?;
        StandIn::new(&self.engine(limits)?, limits)?.check(property, limits)
    }

    /// The hard part of [`check`](Self::check), for any SAT solver.
    ///
    /// # Errors
    /// If the arcs carry several letters, if a limit is reached, or if a cycle of no steps makes runs better
    /// without end.
    pub fn cnf(&self, property: Property, limits: &Limits) -> Result<Cnf> {
        self.automaton.require_one_letter()?;
        StandIn::new(&self.engine(limits)?, limits)?.automaton.cnf(property, limits)
    }

    /// f at each of these lengths.
    ///
    /// # Errors
    /// If a limit is reached, or if a cycle of no steps makes runs better without end.
    pub fn values(&self, lengths: &[Length], limits: &Limits) -> Result<Vec<Option<Number>>> {
        let engine = self.engine(limits)?;
        let best = best_at(&engine, &Vec::from_iter(lengths.iter().map(|length| length.0.clone())), limits)?;
        Ok(best.into_iter().map(|best| best.map(|best| engine.number(best.weight))).collect())
    }

    /// A best closed walk of this length, if there is one.
    ///
    /// # Errors
    /// If a limit is reached, or if a cycle of no steps makes runs better without end.
    pub fn run(&self, length: impl Into<Length>, limits: &Limits) -> Result<Option<Run>> {
        let length = length.into();
        let Some(best) = best_at(&self.engine(limits)?, std::slice::from_ref(&length.0), limits)?.remove(0) else {
            return Ok(None);
        };
        self.automaton.ending_at(&[best.state], true).run(length, limits)
    }

    /// The closed walks of the automaton as it stands, which keeps its origin. `orbits` gives each of its first states
    /// one whose closed walks have the same lengths and weights, so that only one of the two is searched.
    pub(crate) fn with_orbits(automaton: Automaton, orbits: Arc<[u32]>) -> Self {
        Self { automaton, orbits }
    }

    fn engine(&self, limits: &Limits) -> Result<Engine> {
        let mut engine = search::closed_engine(&self.automaton);
        engine.orbits = self.orbits.clone();
        search::rate(&engine, limits).map(|()| engine)
    }

    fn formula_of(&self, engine: &Engine, limits: &Limits) -> Result<Formula> {
        let ClosedTerms { terms, from, .. } = search::closed_terms(engine, limits)?;
        let stem = engine
            .weighed(limits)
            .allow_table("the table of first values", from)
            .and_then(|()| search::closed_values(engine, &Vec::from_iter(0..from), limits));
        let stem = match stem {
            Ok(stem) => Ok(stem.into_iter().map(|best| best.map(|best| best.weight)).collect()),
            Err(error) => Err(limits.tolerate(error)?),
        };
        let form = ClosedForm { scale: engine.scale.clone(), terms, from, stem };
        Formula::tidied(&self.automaton, form, Effort::Quick, limits).map(Formula::of_closed_walks)
    }
}

fn best_at(engine: &Engine, lengths: &[UBig], limits: &Limits) -> Result<Vec<Option<Best>>> {
    let longest = lengths.iter().max().cloned().unwrap_or_default();
    limits.allow_values(
        engine.automaton().weight_bits() + dashu_base::BitTest::bit_len(&longest),
        lengths.len() as u64,
    )?;
    let by_terms = || best_given(&search::closed_terms(engine, limits)?, engine, lengths, limits);
    let no_terms = ClosedTerms { from: u64::MAX, ..ClosedTerms::default() };
    let by_sweeping = |limits: &Limits| best_given(&no_terms, engine, lengths, limits);
    search::by_terms_or_sweep(engine, &longest, &by_terms, &by_sweeping, limits)
}

/// Searches for the walks at the lengths where these terms do not hold yet.
fn best_given(found: &ClosedTerms, engine: &Engine, lengths: &[UBig], limits: &Limits) -> Result<Vec<Option<Best>>> {
    let in_stem = |length: &UBig| u64::try_from(length).ok().filter(|&length| length < found.from);
    let mut short: Vec<u64> = lengths.iter().filter_map(in_stem).collect();
    short.sort_unstable();
    short.dedup();
    let stem = search::closed_values(engine, &short, limits)?;
    let mut meter = limits.meter();
    let best = |length: &UBig| {
        meter.spend(1 + found.terms.len())?;
        let by_terms = found
            .terms
            .iter()
            .zip(&found.pivots)
            .filter_map(|(term, &state)| Some(Best { weight: term.value(length)?, state }));
        Ok(match in_stem(length) {
            Some(length) => stem[short.partition_point(|&other| other < length)].clone(),
            None => by_terms.min_by(|a, b| a.weight.cmp(&b.weight)),
        })
    };
    lengths.iter().map(best).collect()
}

/// An automaton with the same verdicts: a loop for each component, as long as its period, whose rates
/// are in the same order and have the same signs.
struct StandIn<'a> {
    automaton: Automaton,
    engine: &'a Engine,
    /// For each of its loops, the rate and the best cycle of the component.
    components: Vec<(RBig, u64, Vec<Hop>)>,
}

impl<'a> StandIn<'a> {
    fn new(engine: &'a Engine, limits: &Limits) -> Result<Self> {
        let mut components: Vec<(RBig, u64, Vec<Hop>)> = widening!(engine, limits, |base| {
            let lengths = Lengths::new(&base.graph);
            Ok(base
                .rated
                .iter()
                .map(|each| (each.rate.clone(), lengths.period(each.component), each.cycle.hops(&base.graph)))
                .collect())
        })?;
        components.order_by(|(a, _, _), (b, _, _)| a.cmp(b));
        let semiring = engine.automaton().semiring();
        let zero = components.partition_point(|(rate, _, _)| *rate < RBig::ZERO) as i64;
        let mut builder = Builder::with_limits(semiring, limits);
        let loops: Vec<_> = (0..components.len() as u32).map(|index| builder.numbered_state(index)).collect();
        // If length 1 has a closed walk then every length has, so it is the only one that needs a search.
        let first = if search::closed_values(engine, &[1], limits)?[0].is_some() { 1 } else { 2 };
        let start = builder.state("start");
        if engine.automaton().state_count() > 0 {
            builder.initial(start, 0).accepting(start, 0);
        }
        for ((rate, period, _), &state) in components.iter().zip(&loops) {
            let rank = components.partition_point(|(other, _, _)| *other < *rate) as i64 - zero
                + i64::from(*rate > RBig::ZERO);
            add_path(&mut builder, [start, state], 0, first.max(*period));
            add_path(builder.accepting(state, 0), [state, state], semiring.orient(rank), *period);
        }
        Ok(Self { automaton: builder.build()?, engine, components })
    }

    fn restore(&self, rates: &mut [GrowthRate], limits: &Limits) -> Result<()> {
        let first_state = |growth: &GrowthRate| growth.cycle().arcs().map(|arc| arc.source.index()).min().unwrap_or(0);
        let own: Vec<_> = rates.iter().map(|growth| &self.components[first_state(growth)]).collect();
        let cycles: Vec<Walk> =
            self.engine.walks(&Vec::from_iter(own.iter().map(|(_, _, hops)| hops.as_slice())), limits)?;
        for ((growth, (rate, _, _)), cycle) in rates.iter_mut().zip(own).zip(cycles) {
            growth.rate = self.engine.number(rate.clone());
            *growth.cycle = cycle.rotated();
        }
        Ok(())
    }

    fn rates(&self, limits: &Limits) -> Result<Rates> {
        let mut rates = self.automaton.rates(limits)?;
        self.restore(&mut rates.growth_rates, limits).map(|()| rates)
    }

    fn check(&self, property: Property, limits: &Limits) -> Result<Verdict> {
        let mut verdict = self.automaton.check(property, limits)?;
        match &mut verdict {
            Verdict::No(Witness::DifferentRates(rates)) => self.restore(rates, limits)?,
            Verdict::No(Witness::UnboundedValues(growth)) => self.restore(std::slice::from_mut(growth), limits)?,
            _ => {}
        }
        Ok(verdict)
    }
}

/// Arcs of so many steps in all, each step of this weight.
fn add_path(builder: &mut Builder, [mut source, target]: [State; 2], weight: i64, mut steps: u64) {
    while steps > 0 {
        let piece = steps.min(MAX_STEPS.into()) as u32;
        steps -= u64::from(piece);
        let next = if steps == 0 { target } else { builder.state(&builder.names().len().to_string()) };
        builder.arc_with_steps(source, next, weight * i64::from(piece), piece);
        source = next;
    }
}
