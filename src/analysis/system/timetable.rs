//! One timetable in which every state has the same cycle time.

use super::query::{Query, Shown, Violation};
use crate::automaton::{Automaton, Purpose, Selection, State};
use crate::diagnostic::{Error, Result};
use crate::form::{Cells, Scale};
use crate::number::Number;
use crate::search::{self, Engine};
use crate::work::Limits;

/// The times x(k) = offset + k · cycle time, which every arc allows. See [`Automaton::timetable`].
#[derive(Clone, Debug)]
pub struct Timetable {
    pub(crate) shown: Shown,
    cycle_time: Number,
    best_rate: Option<Number>,
    offsets: Cells,
    scale: Scale,
}

impl Automaton {
    /// The timetable in which every state has the query's cycle time, or else the best rate.
    ///
    /// In max-plus the offsets are the least v ≥ 0 with v(q) ≥ v(p) + weight − cycle time · steps on every arc
    /// p → q, and with no state ahead of the data of its equation in any round. In min-plus every inequality is turned round. The inner error is a cycle that beats the cycle time.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits, Number, Query};
    ///
    /// let a: Automaton = "semiring max-plus\nload -> add 4 steps 0\nadd -> add 2".parse()?;
    /// let query = Query::default().cycle_time(Number::from(3));
    /// let timetable = a.timetable(&query, &Limits::default())?.expect("no cycle beats 3");
    /// assert_eq!(timetable.offset(a.state("add").expect("it is there")), 4.into());
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is neither a cycle time nor a cycle with steps, if the query names an unknown state, if a limit is
    /// reached, or if the question has no meaning for this input.
    pub fn timetable(&self, query: &Query, limits: &Limits) -> Result<Result<Timetable, Violation>> {
        self.origin().allow(Purpose::Timetable)?;
        let shown = query.shown(self, None)?;
        let terms = self.steady_terms();
        let mut engine = Engine::whole(&terms);
        let (cycle_time, best_rate) = match cycle_time(&engine, query, limits)? {
            Ok(times) => times,
            Err(violation) => return Ok(Err(violation)),
        };
        limits.stage("finding the timetable");
        let released = terms.started_at_its_releases(&cycle_time, limits)?;
        if let Some(released) = &released {
            // The release times may need a larger denominator than the arcs do.
            engine = Engine::whole(released);
        }
        let bounds = released.as_ref().map(Self::end_weights);
        let start = |state: u32| {
            let bound = bounds.as_ref().and_then(|[initial, _]| initial(State(state)));
            Some(bound.map(|bound| engine.scale.whole(&bound)).unwrap_or_default())
        };
        let rate = engine.scale.scaled(&cycle_time);
        let offsets = search::cheapest_walks(&engine, &rate, &start, limits)?;
        let scale = Scale { denominator: &engine.scale.denominator * rate.denominator(), ..engine.scale };
        Ok(Ok(Timetable { shown, cycle_time, best_rate, offsets, scale }))
    }

    /// The same arcs, with the offset that each state needs for its release times as its initial weight.
    /// `None` if there are no release times.
    fn started_at_its_releases(&self, cycle_time: &Number, limits: &Limits) -> Result<Option<Self>> {
        let releases = self.origin().releases();
        if releases.is_empty() {
            return Ok(None);
        }
        let mut offsets = vec![Some(Number::ZERO); self.own_states().count()];
        for release in releases {
            let needed = &release.time - &(cycle_time * &release.round.into());
            self.semiring().improve(&mut offsets[release.state as usize], needed);
        }
        self.with_initial_within(&Selection::Vector(offsets), limits).map(Some)
    }
}

/// The cycle time to keep and the best rate, unless a cycle beats the former.
pub(super) fn cycle_time(
    engine: &Engine,
    query: &Query,
    limits: &Limits,
) -> Result<Result<(Number, Option<Number>), Violation>> {
    if let Some(violation) = Violation::find(engine, query.cycle_time.as_ref(), limits)? {
        return Ok(Err(violation));
    }
    let best_rate = engine.best_cycle_rate(limits)?;
    let none = || Error::input("no cycle has steps, so there is no best rate; give the cycle time as a number");
    let cycle_time = query.cycle_time.clone().or(best_rate.clone()).ok_or_else(none)?;
    Ok(Ok((cycle_time, best_rate)))
}

impl Timetable {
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

    /// The best rate of any cycle, if one has steps.
    pub fn best_rate(&self) -> Option<&Number> {
        self.best_rate.as_ref()
    }

    /// The state's time in round 0.
    ///
    /// # Panics
    /// If the state is not of this automaton.
    pub fn offset(&self, state: State) -> Number {
        self.scale.number(self.offsets.get(state.index()).expect("a walk may begin at every state"))
    }
}
