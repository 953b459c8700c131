//! How a delay spreads through a timetable, and when it is absorbed.
//!
//! An arc's *buffer* is the time that the plan leaves on it beyond its weight. A state is late by the most that
//! any arc passes on, which is the lateness of its tail less its buffer, and never by less than 0. That is the
//! orbit of a max-plus system again, with minus the buffers as weights and one more state that holds the 0.

use super::orbit::Vectors;
use super::query::{Query, Shown, Violation};
use super::timetable::{Timetable, cycle_time};
use crate::automaton::{Arc, Automaton, Builder, Names, Purpose, Release, Selection, Semiring, State, too_many_steps};
use crate::diagnostic::{Error, Hint, Result, abridged, message, quoted};
use crate::graph::NONE;
use crate::number::{Length, Number};
use crate::search::{self, Engine};
use crate::work::Limits;
use dashu_ratio::RBig;

/// How late each state is in each round. See [`Automaton::delay`].
#[derive(Clone, Debug)]
pub struct Delay {
    pub(crate) shown: Shown,
    cycle_time: Number,
    /// For every state.
    plan: Vec<Number>,
    /// From this round on, the lateness repeats.
    settled: usize,
    /// The period of the lasting pattern, unless the delay is absorbed.
    period: Option<usize>,
    /// For each state, its column of the table, or `NONE` if it is never late.
    columns: Vec<u32>,
    table: Vectors,
}

/// Why no plan can be kept even without a delay.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Conflict {
    /// A cycle beats the cycle time.
    Cycle(Violation),
    /// The given plan leaves an arc less time than it takes.
    Arc(BrokenArc),
}

/// An arc that a plan leaves too little time. Data in equations, such as a constant, is an arc from an auxiliary state
/// that stands at time 0: its weight is the value of the data, and its steps are the round.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BrokenArc {
    /// The automaton that it belongs to.
    pub automaton: Automaton,
    /// The arc.
    pub arc: Arc,
    /// The time that the plan leaves it.
    pub planned: Number,
    /// The cycle time of the plan.
    pub cycle_time: Number,
    /// Whether it stands for data.
    pub(crate) is_data: bool,
}

impl Automaton {
    /// What follows if these states are late by their weights in round 0. For max-plus only.
    ///
    /// The plan is offset + k · cycle time, and was kept in all earlier rounds. It is the query's
    /// [`plan`](Query::plan), or else the [`timetable`](Self::timetable). Nothing happens before its planned time.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits, Number, Query, Selection};
    ///
    /// let a: Automaton = "semiring max-plus\nA -> B 10 steps 2\nB -> A 8".parse()?;
    /// let late = Selection::Weighted(vec![("A".into(), 12.into())]);
    /// let query = Query::default().cycle_time(Number::from(8));
    /// let delay = a.delay(&late, &query, &Limits::default())?.expect("the cycle time can be kept");
    /// assert_eq!(delay.absorbed(), Some(4));
    /// assert_eq!(delay.lateness(2, a.state("B").expect("it is there")), 6.into());
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the automaton is min-plus, if a state is unknown or early, if the plan leaves a state out, if a limit is
    /// reached, or if the question has no meaning for this input.
    pub fn delay(&self, late: &Selection, query: &Query, limits: &Limits) -> Result<Result<Delay, Conflict>> {
        if self.semiring() != Semiring::MaxPlus {
            return Err(Error::input(message![
                "a delay spreads in max-plus, where each state waits for the last arc, but this is min-plus; see ",
                Hint::SEMIRING.set("max-plus")
            ]));
        }
        self.origin().allow(Purpose::Timetable)?;
        let shown = query.shown(self, None)?;
        let late = self.select(late)?;
        if let Some((state, _)) = late.iter().find(|(_, amount)| amount.is_negative()) {
            return Err(Error::input(format!(
                "{} cannot be early, since nothing happens before its planned time",
                quoted(&self.name(*state))
            )));
        }
        let system = self.steady_terms();
        let (cycle_time, plan) = match system.plan(query, limits)? {
            Ok(plan) => plan,
            Err(violation) => return Ok(Err(Conflict::Cycle(violation))),
        };

        let mut buffers = system.blank(limits);
        for arc in system.arcs() {
            let rounds = &cycle_time * &arc.steps.into();
            let planned = &(&plan[arc.target.index()] - &plan[arc.source.index()]) + &rounds;
            if planned < arc.weight {
                let is_data = system.is_auxiliary(arc.source) && !system.is_auxiliary(arc.target);
                let broken = BrokenArc { automaton: system.clone(), arc, planned, cycle_time, is_data };
                return Ok(Err(Conflict::Arc(broken)));
            }
            buffers.arc_with_steps(arc.source, arc.target, &arc.weight - &planned, arc.steps);
        }
        if let Some(broken) = self.missed_release(&plan, &cycle_time, limits)? {
            return Ok(Err(Conflict::Arc(broken)));
        }
        for (state, amount) in late {
            buffers.initial(state, amount);
        }
        let (lateness, columns) = among_the_late(&buffers.build()?, limits)?;

        let orbit = lateness.orbit(&Query::default(), limits)?;
        let unknown = || Error::limit("when the delay settles was not found within the limits");
        let (settled, period) = orbit.transient().zip(orbit.period()).ok_or_else(unknown)?;
        let stays = orbit
            .terms
            .iter()
            .flatten()
            .any(|term| term.rate.is_zero() && term.offsets.iter().any(|offset| !offset.is_zero()));
        let rounds = if stays { Length(&settled.0 + &period.0) } else { settled.clone() };
        let fate = if stays { "settles into a lasting pattern" } else { "is absorbed" };
        let rounds = rounds.to_u64().unwrap_or(u64::MAX);
        limits
            .allow_table("the table of lateness", rounds.saturating_mul(lateness.state_count() as u64))
            .map_err(|refusal| refusal.with_hint(format!("the delay {fate} in round {}", abridged(settled))))?;
        let table = lateness.vectors(&Vec::from_iter((0..rounds).map(Length::from)), &Query::default(), limits)?;
        let settled = settled.to_u64().expect("it is no more than the rounds") as usize;
        let period = stays.then_some(rounds as usize - settled);
        Ok(Ok(Delay { shown, cycle_time, plan, settled, period, columns, table }))
    }

    /// The cycle time, and the time of every state in round 0.
    fn plan(&self, query: &Query, limits: &Limits) -> Result<Result<(Number, Vec<Number>), Violation>> {
        let Some(given) = &query.plan else {
            let offsets = |timetable: Timetable| {
                (timetable.cycle_time().clone(), self.states().map(|state| timetable.offset(state)).collect())
            };
            return Ok(self.timetable(query, limits)?.map(offsets));
        };
        let mut times = vec![None; self.state_count()];
        for (state, time) in self.select(given).map_err(|error| error.with_hint(message!["see ", Hint::PLAN]))? {
            times[state.index()] = Some(time);
        }
        if let Some(state) = self.own_states().find(|&state| times[state as usize].is_none()) {
            return Err(Error::input(format!("the plan has no time for {}", quoted(&self.name(State(state))))));
        }
        // A clock of some equations is at 0.
        let times = times.into_iter().map(Option::unwrap_or_default).collect();
        Ok(match &query.cycle_time {
            Some(time) => Ok((time.clone(), times)),
            None => cycle_time(&Engine::whole(self), query, limits)?.map(|(best, _)| (best, times)),
        })
    }

    /// The first release time that the plan is ahead of, as an arc from a new state.
    fn missed_release(&self, plan: &[Number], cycle_time: &Number, limits: &Limits) -> Result<Option<BrokenArc>> {
        let planned = |release: &Release| &plan[release.state as usize] + &(cycle_time * &release.round.into());
        let Some(release) = self.origin().releases().iter().find(|release| planned(release) < release.time) else {
            return Ok(None);
        };
        let steps = u32::try_from(release.round).map_err(|_| too_many_steps(release.round))?;
        let mut builder = Builder::with_names(Semiring::MaxPlus, self.names().clone(), limits);
        let data = builder.fresh_state("data");
        builder.arc_with_steps(data, State(release.state), release.time.clone(), steps);
        let automaton = builder.build()?;
        Ok(Some(BrokenArc {
            arc: automaton.arc(0),
            automaton,
            planned: planned(release),
            cycle_time: cycle_time.clone(),
            is_data: true,
        }))
    }

    /// As many states, and nothing else.
    fn blank(&self, limits: &Limits) -> Builder {
        Builder::with_names(Semiring::MaxPlus, Names::numbered(0, self.state_count() as u32), limits)
    }
}

/// The system for the lateness of only those states that are ever late, and each state's number in it.
/// In a large network they are few.
fn among_the_late(buffers: &Automaton, limits: &Limits) -> Result<(Automaton, Vec<u32>)> {
    limits.stage("finding who is ever late");
    let engine = Engine::whole(buffers);
    let [initial, _] = buffers.end_weights();
    let start = |state: u32| initial(State(state)).map(|amount| engine.scale.whole(&amount));
    let worst = search::cheapest_walks(&engine, &RBig::ZERO, &start, limits)?;

    let mut builder = Builder::with_limits(Semiring::MaxPlus, limits);
    let on_time = builder.numbered_state(0);
    builder.initial(on_time, 0).arc(on_time, on_time, 0);
    let mut columns = vec![NONE; buffers.state_count()];
    for state in buffers.states() {
        let is_ever_late = worst.get(state.index()).is_some_and(|scaled| engine.number(scaled) > Number::ZERO);
        if is_ever_late {
            let own = builder.numbered_state(builder.names().len() as u32);
            builder.arc_with_steps(on_time, own, 0, 0).initial(own, initial(state).unwrap_or_default());
            columns[state.index()] = own.0;
        }
    }
    for arc in buffers.arcs() {
        let [source, target] = [arc.source, arc.target].map(|end| columns[end.index()]);
        if source != NONE && target != NONE {
            builder.arc_with_steps(State(source), State(target), arc.weight, arc.steps);
        }
    }
    Ok((builder.build()?, columns))
}

impl Delay {
    /// The automaton that the states belong to.
    pub fn automaton(&self) -> &Automaton {
        &self.shown.automaton
    }

    /// The states that were asked for.
    pub fn states(&self) -> impl ExactSizeIterator<Item = State> + '_ {
        self.shown.states()
    }

    /// The time from one round to the next.
    pub fn cycle_time(&self) -> &Number {
        &self.cycle_time
    }

    /// The state's planned time in round 0.
    ///
    /// # Panics
    /// If the state is not of this automaton.
    pub fn plan(&self, state: State) -> &Number {
        &self.plan[state.index()]
    }

    /// The round from which on nobody is ever late, unless the delay stays.
    pub fn absorbed(&self) -> Option<usize> {
        self.period.is_none().then_some(self.settled)
    }

    /// If the delay stays, the rounds of the first period of its lasting pattern.
    pub fn lasting(&self) -> Option<std::ops::Range<usize>> {
        self.period.map(|period| self.settled..self.settled + period)
    }

    /// How many rounds say it all: those before the delay is absorbed, or up to the end of that first period.
    pub fn rounds(&self) -> usize {
        self.table.lengths().len()
    }

    /// How late the state is in any round.
    ///
    /// # Panics
    /// If the state is not of this automaton.
    pub fn lateness(&self, round: usize, state: State) -> Number {
        let round = match self.period {
            _ if round < self.settled => round,
            Some(period) => self.settled + (round - self.settled) % period,
            None => return Number::ZERO,
        };
        if !self.is_ever_late(state) {
            return Number::ZERO;
        }
        self.table.entry(round, self.columns[state.index()] as usize).expect("no state is less than 0 late")
    }

    /// Whether the state is late in some round.
    ///
    /// # Panics
    /// If the state is not of this automaton.
    pub fn is_ever_late(&self, state: State) -> bool {
        self.columns[state.index()] != NONE
    }
}
