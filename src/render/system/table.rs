//! The answers for every state as CSV, streamed.

use crate::analysis::{Matrix, Orbit, Powers, Slack, Spectrum, Vectors};
use crate::automaton::{Automaton, State};
use crate::error::Result;
use crate::format::{Rows, safe_names};
use crate::number::{Length, Number};
use std::io::{self, Write};

/// A result that is a table: what the program writes with `-o FILE.csv`.
///
/// ```
/// use unitrop::{Automaton, Limits, Query, Table};
///
/// let (a, mut text): (Automaton, _) = ("a -> b 3\nb -> a 2".parse()?, Vec::new());
/// a.power(2, &Query::default(), &Limits::default())?.write_csv(&mut text, false)?;
/// assert_eq!(text, b"min-plus,a,b\na,5,inf\nb,inf,5\n");
/// # Ok::<(), unitrop::Error>(())
/// ```
pub trait Table: sealed::Sheet {
    /// Writes a header and the rows, with commas or with tabs.
    fn write_csv(&self, mut out: impl Write, tabs: bool) -> Result<()> {
        let mut rows = Rows::new(&mut out as &mut dyn Write, tabs);
        self.rows(&mut |cells| rows.write(cells))?;
        Ok(rows.flush()?)
    }
}

impl<T: sealed::Sheet> Table for T {}

mod sealed {
    pub type Row<'a> = &'a mut dyn FnMut(&mut dyn Iterator<Item = String>) -> std::io::Result<()>;

    pub trait Sheet {
        fn rows(&self, row: Row) -> std::io::Result<()>;
    }
}
use sealed::{Row, Sheet};

fn namer(automaton: &Automaton) -> impl Fn(State) -> String {
    let names = safe_names(automaton);
    move |state| names.get(state.0).into_owned()
}

fn header(row: Row, titles: &[&str]) -> io::Result<()> {
    row(&mut titles.iter().map(|&title| title.into()))
}

fn or_blank(cell: Option<impl ToString>) -> String {
    cell.map_or_else(String::new, |cell| cell.to_string())
}

fn or_infinite(value: Option<Number>, automaton: &Automaton) -> String {
    value.map_or_else(|| automaton.semiring().infinity().into(), |value| value.to_string())
}

impl Sheet for Spectrum {
    fn rows(&self, row: Row) -> io::Result<()> {
        let (name, mut critical) = (namer(self.automaton()), vec![None; self.automaton().state_count()]);
        for (component, number) in self.critical().zip(1u32..) {
            component.states().for_each(|state| critical[state.index()] = Some(number));
        }
        header(row, &["state", "cycle_time", "offset", "critical_component"])?;
        self.states().try_for_each(|state| {
            row(&mut [
                name(state),
                or_blank(self.cycle_time(state)),
                or_blank(self.offset(state)),
                or_blank(critical[state.index()]),
            ]
            .into_iter())
        })
    }
}

impl Sheet for Slack {
    fn rows(&self, row: Row) -> io::Result<()> {
        let name = namer(self.automaton());
        header(row, &["from", "to", "weight", "steps", "slack"])?;
        self.arcs().try_for_each(|(arc, slack)| {
            row(&mut [
                name(arc.source),
                name(arc.target),
                arc.weight.to_string(),
                arc.steps.to_string(),
                or_blank(slack),
            ]
            .into_iter())
        })
    }
}

impl Sheet for Orbit {
    fn rows(&self, row: Row) -> io::Result<()> {
        let (name, from) = (namer(self.automaton()), or_blank(self.transient()));
        header(row, &["state", "rate", "modulus", "residue", "offset", "from"])?;
        for (state, term) in self.states().flat_map(|(state, terms)| terms.map(move |term| (state, term))) {
            let start = [name(state), term.rate().to_string(), term.modulus().to_string()];
            term.offsets().try_for_each(|(residue, offset)| {
                row(&mut start.iter().cloned().chain([residue.to_string(), offset.to_string(), from.clone()]))
            })?;
        }
        Ok(())
    }
}

impl Sheet for Vectors {
    fn rows(&self, row: Row) -> io::Result<()> {
        row(&mut ["n".into()].into_iter().chain(self.states().map(namer(self.automaton()))))?;
        let values = |index: usize| self.vector(index).map(|value| or_infinite(value, self.automaton()));
        self.lengths()
            .iter()
            .map(Length::to_string)
            .enumerate()
            .try_for_each(|(index, length)| row(&mut [length].into_iter().chain(values(index))))
    }
}

/// The corner names the semiring, so that the file reads back as it was meant.
impl Sheet for Matrix {
    fn rows(&self, row: Row) -> io::Result<()> {
        let name = namer(self.automaton());
        row(&mut [self.automaton().semiring().to_string()].into_iter().chain(self.states().map(&name)))?;
        let entries = |index: usize| self.row(index).map(|entry| or_infinite(entry, self.automaton()));
        self.states()
            .enumerate()
            .try_for_each(|(index, state)| row(&mut [name(state)].into_iter().chain(entries(index))))
    }
}

impl Sheet for Powers {
    fn rows(&self, row: Row) -> io::Result<()> {
        header(row, &["period", "transient"])?;
        row(&mut [&self.period, &self.transient].into_iter().map(|length| or_blank(length.as_ref())))
    }
}
