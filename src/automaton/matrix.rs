//! An automaton from a square matrix.

use super::builder::Builder;
use super::semiring::Semiring;
use super::weighted::Automaton;
use crate::diagnostic::{Error, Result, counted};
use crate::number::Number;

impl Automaton {
    /// The automaton whose arc i → j has the weight in row i and column j, where that is not `None`.
    /// The states are called 1, 2, …, and all are initial and final.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits, Semiring};
    ///
    /// let a = Automaton::from_matrix(Semiring::MaxPlus, [[Some(2), Some(5)], [Some(3), None]])?;
    /// assert_eq!(a.rates(&Limits::default())?.growth_rates()[0].rate(), &4.into());
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the matrix is not square, or is larger than the default limits allow.
    pub fn from_matrix<W: Into<Number>>(
        semiring: Semiring,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = Option<W>>>,
    ) -> Result<Self> {
        let rows = Vec::from_iter(rows);
        let mut builder = Builder::new(semiring);
        let states = Vec::from_iter((1..=rows.len() as u32).map(|number| builder.numbered_state(number)));
        for (row, &source) in rows.into_iter().zip(&states) {
            let entries = Vec::from_iter(row);
            if entries.len() != states.len() {
                let rows = counted(states.len(), "row");
                let cell_count = entries.len();
                return Err(Error::input(format!(
                    "the matrix must be square, but has {rows} and a row of {cell_count}"
                )));
            }
            for (weight, &target) in
                entries.into_iter().zip(&states).filter_map(|(entry, target)| entry.zip(Some(target)))
            {
                builder.arc(source, target, weight);
            }
            builder.initial(source, 0).accepting(source, 0).check_size()?;
        }
        builder.build()
    }
}
