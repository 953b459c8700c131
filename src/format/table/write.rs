//! Writing an edge list as CSV or TSV.

use super::marks::marked;
use crate::automaton::{Automaton, Semiring, State};
use crate::number::Number;
use std::io::{self, Write};

pub(crate) struct Rows<W: Write>(csv::Writer<W>);

impl<W: Write> Rows<W> {
    pub fn new(out: W, tabs: bool) -> Self {
        Self(csv::WriterBuilder::new().delimiter(if tabs { b'\t' } else { b',' }).from_writer(out))
    }

    pub fn write(&mut self, cells: impl IntoIterator<Item = impl AsRef<[u8]>>) -> io::Result<()> {
        self.0.write_record(cells).map_err(|error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        })
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

pub(super) fn write(automaton: &Automaton, tabs: bool, out: &mut impl Write) -> io::Result<()> {
    let name = |state: State| marked(&automaton.name(state));
    let everywhere = |ends: &mut dyn Iterator<Item = (State, Number)>| {
        ends.filter(|(_, weight)| weight.is_zero()).count() == automaton.state_count()
    };
    let has_roles = !everywhere(&mut automaton.initial_states()) || !everywhere(&mut automaton.final_states());
    let cell_count = if has_roles { 5 } else { 3 + usize::from(!automaton.arc_table().all_take_one_step()) };
    let mut writer = Rows::new(out, tabs);
    let mut row = |cells: [&str; 5]| writer.write(&cells[..cell_count]);
    row(["from", "to", "weight", "steps", "role"])?;
    // An absent arc says nothing but that a state exists, and which semiring this is.
    let says_semiring = automaton.semiring() == Semiring::MaxPlus;
    let is_bare = automaton.arc_count() == 0;
    for state in automaton.states().take(if is_bare { usize::MAX } else { usize::from(says_semiring) }) {
        row([&name(state), &name(state), automaton.semiring().infinity(), "1", "arc"])?;
    }
    for arc in automaton.arcs() {
        row([&name(arc.source), &name(arc.target), &arc.weight.to_string(), &arc.steps.to_string(), "arc"])?;
    }
    if has_roles {
        automaton
            .initial_states()
            .try_for_each(|(state, weight)| row(["", &name(state), &weight.to_string(), "", "initial"]))?;
        automaton
            .final_states()
            .try_for_each(|(state, weight)| row([&name(state), "", &weight.to_string(), "", "final"]))?;
    }
    writer.flush()
}
