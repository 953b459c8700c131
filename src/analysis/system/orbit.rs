//! The vector x(n): for each state, the best walk of n steps from an initial state to it.

use super::query::{Query, Shown, ask_for_fewer, has_arcs, without_idle_states};
use crate::analysis::formula::Term;
use crate::automaton::{Automaton, Semiring, State};
use crate::diagnostic::Result;
use crate::form::{Cells, IntegerTerm, Scale};
use crate::number::{Length, Number};
use crate::search::{self, Engine, Request, Settling};
use crate::work::{Limits, Order};
use dashu_base::BitTest;
use dashu_int::UBig;

/// A state whose terms are listed takes the room of this many entries of a table.
const ENTRIES_PER_STATE: u64 = 2;

/// When x(n) has settled, and each state's formula from then on. See [`Automaton::orbit`].
#[derive(Clone, Debug)]
pub struct Orbit {
    pub(crate) shown: Shown,
    period: Option<Length>,
    transient: Option<Length>,
    pub(crate) scale: Scale,
    /// Empty in a brief answer if they would pass the limits.
    pub(crate) terms: Vec<Vec<IntegerTerm>>,
}

/// x(n) at some lengths. See [`Automaton::vectors`].
#[derive(Clone, Debug)]
pub struct Vectors {
    pub(crate) shown: Shown,
    lengths: Vec<Length>,
    /// For each length, its row of the cells.
    rows: Vec<usize>,
    cells: Cells,
    scale: Scale,
}

impl Automaton {
    /// The period and the transient of x(n) over all states, and the terms of each state that is asked for.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits, Query};
    ///
    /// // b is first fed by its own loop, and only much later by a.
    /// let a: Automaton = "initial a\ninitial b\na -> a 0\nb -> b 1\na -> b 1e18".parse()?;
    /// let orbit = a.orbit(&Query::default(), &Limits::default())?;
    /// assert_eq!(orbit.transient(), Some(&"10^18".parse()?));
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the query names an unknown state, if a limit is reached, or if the question has no meaning for this input.
    pub fn orbit(&self, query: &Query, limits: &Limits) -> Result<Orbit> {
        let shown = query.shown(self, query.display_limits.map(|most| most.formulas))?;
        limits
            .allow_table("the terms of every state", ENTRIES_PER_STATE * shown.ids.len() as u64)
            .map_err(ask_for_fewer)?;
        let mut counted = without_idle_states(self, self.own_states());
        counted.extend(&shown.ids);
        counted.sort_unstable();
        counted.dedup();
        let request = Request { state_count: self.state_count(), starts: None, shown: &shown.ids };
        let Settling { period, transient, terms } =
            search::settling(&Engine::by_state(&self.ending_at(&counted, false)), &request, limits)?;
        let terms = match terms {
            Err(refusal) if query.display_limits.is_some() => limits.tolerate(refusal).map(|_| Vec::new())?,
            Err(refusal) => return Err(ask_for_fewer(limits.tolerate(refusal)?)),
            Ok(terms) => terms,
        };
        Ok(Orbit { shown, period: period.map(Length), transient: transient.map(Length), scale: Scale::of(self), terms })
    }

    /// x(n) at each of these lengths.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits, Query};
    ///
    /// let a: Automaton = "initial a\na -> b 3\nb -> a 2".parse()?;
    /// let vectors = a.vectors(&[1001.into()], &Query::default(), &Limits::default())?;
    /// assert_eq!(vectors.vector(0).collect::<Vec<_>>(), [None, Some(2503.into())]);
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the query names an unknown state, if a limit is reached, or if the question has no meaning for this input.
    pub fn vectors(&self, lengths: &[Length], query: &Query, limits: &Limits) -> Result<Vectors> {
        let shown = query.shown(self, query.display_limits.map(|most| most.columns))?;
        let mut distinct: Vec<UBig> = lengths.iter().map(|length| length.0.clone()).collect();
        distinct.order_by(Ord::cmp);
        distinct.dedup();
        allow_cells(self, distinct.last(), lengths.len() as u64 * shown.ids.len() as u64, limits)?;
        let request = Request { state_count: self.state_count(), starts: None, shown: &shown.ids };
        // A state without arcs needs no search: it has its initial weight, and then nothing.
        let has_arcs = has_arcs(self);
        let busy: Vec<u32> = shown.ids.iter().copied().filter(|&id| has_arcs[id as usize]).collect();
        let mut cells = search::vectors(&Engine::by_state(&self.ending_at(&busy, false)), &request, &distinct, limits)?;
        if busy.len() < shown.ids.len() && distinct.first().is_some_and(UBig::is_zero) {
            let [initial, _] = self.end_weights();
            let idle = shown.states().enumerate().filter(|(_, state)| !has_arcs[state.index()]);
            for (column, weight) in idle.filter_map(|(column, state)| Some((column, initial(state)?))) {
                cells.set(column, Scale::of(self).whole(&weight));
            }
        }
        let rows = lengths.iter().map(|length| distinct.partition_point(|other| *other < length.0)).collect();
        Ok(Vectors { shown, lengths: lengths.to_vec(), rows, cells, scale: Scale::of(self) })
    }

    /// What to tell a person who takes the orbit of a timetable for its rounds, where that would mislead.
    ///
    /// ```
    /// let a: unitrop::Automaton = "semiring max-plus\nA -> B 10 steps 2\nB -> A 8".parse()?;
    /// assert!(a.orbit_note().is_some_and(|note| note.contains("`delay`")));
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    pub fn orbit_note(&self) -> Option<&'static str> {
        let arcs = self.arc_table();
        let looks_further_back = (0..arcs.len()).any(|arc| arcs.steps(arc) > 1);
        // Equations give the earlier values that they need.
        let is_a_timetable = self.semiring() == Semiring::MaxPlus && !self.origin().is_a_problem();
        let note = "the rounds before 0 count as absent, so an arc of several steps carries nothing at first; \
            `delay` follows a timetable that was already running";
        (is_a_timetable && looks_further_back).then_some(note)
    }
}

/// Fails if a table of this many values, at lengths up to the given one, would pass the limits.
pub(super) fn allow_cells(automaton: &Automaton, longest: Option<&UBig>, count: u64, limits: &Limits) -> Result<()> {
    let bits = automaton.weight_bits() + longest.map_or(0, BitTest::bit_len);
    limits.allow_values(bits, count).map_err(ask_for_fewer)
}

impl Orbit {
    /// The automaton that the states belong to.
    pub fn automaton(&self) -> &Automaton {
        &self.shown.automaton
    }

    /// The lcm of the periods of all states. `None` if finding it would have passed a limit.
    pub fn period(&self) -> Option<&Length> {
        self.period.as_ref()
    }

    /// The greatest transient of any state. `None` if finding it would have passed a limit.
    pub fn transient(&self) -> Option<&Length> {
        self.transient.as_ref()
    }

    /// Each state that was asked for. From the transient on, its value is the best of its terms.
    pub fn states(&self) -> impl ExactSizeIterator<Item = (State, impl ExactSizeIterator<Item = Term<'_>>)> {
        self.shown
            .states()
            .zip(&self.terms)
            .map(|(state, terms)| (state, terms.iter().map(|term| Term { scale: &self.scale, term })))
    }
}

impl Vectors {
    /// The automaton that the states belong to.
    pub fn automaton(&self) -> &Automaton {
        &self.shown.automaton
    }

    /// The states, in the order of each vector's entries.
    pub fn states(&self) -> impl ExactSizeIterator<Item = State> + '_ {
        self.shown.states()
    }

    /// The lengths, as they were given.
    pub fn lengths(&self) -> &[Length] {
        &self.lengths
    }

    /// The vector at the length with this index. `None` is a state that no walk of that length reaches.
    ///
    /// # Panics
    /// If there is no such length.
    pub fn vector(&self, index: usize) -> impl ExactSizeIterator<Item = Option<Number>> + '_ {
        (0..self.shown.ids.len()).map(move |column| self.entry(index, column))
    }

    pub(crate) fn entry(&self, index: usize, column: usize) -> Option<Number> {
        self.cells.get(self.rows[index] * self.shown.ids.len() + column).map(|value| self.scale.number(value))
    }
}
