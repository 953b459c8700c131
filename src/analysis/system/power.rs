//! The powers of the matrix, its star, and when the powers settle.

use super::orbit::allow_cells;
use super::query::{Query, Shown, Violation, without_idle_states};
use crate::automaton::{Automaton, Purpose, State};
use crate::diagnostic::Result;
use crate::form::{Cells, Scale};
use crate::number::{Length, Number};
use crate::search::{self, Engine, Request};
use crate::work::Limits;

/// Settling every row is not tried if rows × size passes this many times the entries of a table.
const ROW_WORK_PER_ENTRY: u64 = 300;

/// A power of the matrix, or its star. See [`Automaton::power`] and [`Automaton::star`].
#[derive(Clone, Debug)]
pub struct Matrix {
    pub(crate) shown: Shown,
    /// `None` for the star.
    pub(crate) exponent: Option<Length>,
    pub(crate) cycle_time: Option<Number>,
    pub(crate) is_transposed: bool,
    pub(crate) is_reversed: bool,
    cells: Cells,
    scale: Scale,
    /// What is taken off every entry.
    shift: Option<Number>,
}

/// When the sequence of powers has settled, over all entries. See [`Automaton::powers`].
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Powers {
    /// The lcm of the periods of all entries. `None` if finding it would have passed a limit.
    pub period: Option<Length>,
    /// The greatest transient of any entry. `None` if finding it would have passed a limit.
    pub transient: Option<Length>,
}

impl Automaton {
    /// Aⁿ: the best walk of n steps from each state to each.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits, Query};
    ///
    /// let a: Automaton = "a -> b 3\nb -> a 2".parse()?;
    /// let power = a.power(1001, &Query::default(), &Limits::default())?;
    /// assert_eq!((power.entry(0, 0), power.entry(0, 1)), (None, Some(2503.into())));
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the query names an unknown state, if a limit is reached, or if the question has no meaning for this input.
    pub fn power(&self, exponent: impl Into<Length>, query: &Query, limits: &Limits) -> Result<Matrix> {
        self.origin().allow(Purpose::Matrix)?;
        let shown = query.shown(self, query.display_limits.map(|most| most.order))?;
        let exponent = exponent.into();
        let ids = &shown.ids[..];
        let matrix = self.between_sequences(false);
        allow_cells(self, Some(&exponent.0), (ids.len() as u64).pow(2), limits)?;
        let cells = match search::squared_power(&matrix, &exponent.0, ids, limits)? {
            Some(cells) => cells,
            None => {
                let request = Request { state_count: self.state_count(), starts: Some(ids), shown: ids };
                search::vectors(
                    &Engine::by_state(&matrix.ending_at(ids, true)),
                    &request,
                    std::slice::from_ref(&exponent.0),
                    limits,
                )?
            }
        };
        let shift = query.cycle_time.as_ref().map(|time| time * &Number::from(&exponent));
        Ok(Matrix { exponent: Some(exponent), shift, ..Matrix::new(shown, query, cells, Scale::of(self)) })
    }

    /// A*: the best walk of any length from each state to each. The inner error is a cycle that makes
    /// walks better without end.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits, Number, Query};
    ///
    /// let a: Automaton = "semiring max-plus\na -> b 3\nb -> a 2".parse()?;
    /// assert!(a.star(&Query::default(), &Limits::default())?.is_err());
    /// let recovery = a.star(&Query::default().cycle_time(Number::from(4)), &Limits::default())?;
    /// assert_eq!(recovery.expect("no cycle beats 4").entry(0, 1), Some((-1).into()));
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the query names an unknown state, if a limit is reached, or if the question has no meaning for this input.
    pub fn star(&self, query: &Query, limits: &Limits) -> Result<Result<Matrix, Violation>> {
        self.origin().allow(Purpose::Matrix)?;
        let shown = query.shown(self, query.display_limits.map(|most| most.order))?;
        let engine = Engine::whole(&self.between_sequences(false));
        let time = query.cycle_time.clone().unwrap_or_default();
        if let Some(violation) = Violation::find(&engine, Some(&time), limits)? {
            return Ok(Err(Violation { cycle_time: query.cycle_time.clone(), ..violation }));
        }
        let rate = engine.scale.scaled(&time);
        allow_cells(self, None, (shown.ids.len() as u64).pow(2), &limits.for_numbers(8 * time.size_in_bytes()))?;
        let cells = search::star(&engine, &rate, &shown.ids, limits)?;
        let scale = Scale { semiring: self.semiring(), denominator: self.scale() * rate.denominator() };
        Ok(Ok(Matrix::new(shown, query, cells, scale)))
    }

    /// The period and the transient of the sequence of powers. With [`Query::states`], of those rows and columns.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits, Query};
    ///
    /// let a: Automaton = "semiring max-plus\na -> a 0\na -> b -2000\nb -> a -2000\nb -> b -1".parse()?;
    /// assert_eq!(a.powers(&Query::default(), &Limits::default())?.transient, Some(4000.into()));
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the query names an unknown state, if a limit is reached, or if the question has no meaning for this input.
    pub fn powers(&self, query: &Query, limits: &Limits) -> Result<Powers> {
        self.origin().allow(Purpose::Matrix)?;
        let ids = query.shown(self, None)?.ids;
        let ids = without_idle_states(&self.ending_at(&ids, true), ids.into_iter());
        let request = Request { state_count: self.state_count(), starts: Some(&ids), shown: &[] };
        let settled = match ids.len() as u64 * self.arc_count() as u64 > ROW_WORK_PER_ENTRY * limits.table() {
            true => None,
            false => limits.optional(search::settling(
                &Engine::by_state(&self.between_sequences(false).ending_at(&ids, true)),
                &request,
                limits,
            ))?,
        };
        let (period, transient) = settled.map_or((None, None), |settled| (settled.period, settled.transient));
        Ok(Powers { period: period.map(Length), transient: transient.map(Length) })
    }
}

impl Matrix {
    fn new(shown: Shown, query: &Query, cells: Cells, scale: Scale) -> Self {
        Self {
            shown,
            exponent: None,
            cycle_time: query.cycle_time.clone(),
            is_transposed: query.is_transposed,
            is_reversed: query.is_reversed,
            cells,
            scale,
            shift: None,
        }
    }

    /// The automaton that the states belong to.
    pub fn automaton(&self) -> &Automaton {
        &self.shown.automaton
    }

    /// The states, in the order of the rows and of the columns.
    pub fn states(&self) -> impl ExactSizeIterator<Item = State> + '_ {
        self.shown.states()
    }

    /// An entry, or `None` where there is no walk.
    ///
    /// # Panics
    /// If there is no such row or column.
    pub fn entry(&self, row: usize, column: usize) -> Option<Number> {
        let order = self.shown.ids.len();
        let (from, to) = if self.is_transposed { (column, row) } else { (row, column) };
        assert!(from < order && to < order, "the matrix has {order} rows and columns");
        let entry = self.scale.number(self.cells.get(from * order + to)?);
        Some(self.shift.iter().fold(entry, |entry, shift| &entry - shift))
    }

    /// The entries of a row.
    pub fn row(&self, row: usize) -> impl ExactSizeIterator<Item = Option<Number>> + '_ {
        (0..self.shown.ids.len()).map(move |column| self.entry(row, column))
    }
}
