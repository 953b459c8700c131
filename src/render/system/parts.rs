//! What the reports on every state are made of.

use crate::analysis::Shown;
use crate::automaton::{Arc, Automaton, State};
use crate::diagnostic::{LONGEST_NAME, SHORT_LIST, clipped, counted};
use crate::number::Number;
use crate::render::phrases::{as_a_time, columns, notation_of};
use std::fmt::{self, Formatter};

pub(super) const MOST_STATES: usize = 10;
pub(super) const MOST_ROWS: usize = 30;
const SCREEN_CHARACTERS: usize = 100;
const THE_REST: &str = "the JSON or a CSV has them all";

pub(super) fn name(automaton: &Automaton, state: State) -> String {
    clipped(&automaton.shown_name(state), LONGEST_NAME)
}

pub(super) fn link(automaton: &Automaton, arc: &Arc) -> String {
    format!("{} → {}", name(automaton, arc.source), name(automaton, arc.target))
}

pub(super) fn more(f: &mut Formatter, count: usize, noun: &str) -> fmt::Result {
    if count == 0 { Ok(()) } else { write!(f, "\n  … and {}; {THE_REST}", counted(count, &format!("more {noun}"))) }
}

/// A table with a column for each state. A short one goes on in further blocks, and a long one ends with the screen.
pub(super) fn write_grid(
    Shown { automaton, ids: states, asked: total }: &Shown,
    corner: &str,
    labels: impl Iterator<Item = String>,
    entry: &dyn Fn(usize, usize) -> Option<Number>,
    f: &mut Formatter,
) -> fmt::Result {
    let notation = notation_of(automaton);
    let states = &states[..states.len().min(SCREEN_CHARACTERS / 3)];
    let mut rows =
        vec![Vec::from_iter([corner.into()].into_iter().chain(states.iter().map(|&id| name(automaton, State(id)))))];
    for (row, label) in labels.enumerate() {
        let cell = |column: usize| {
            entry(row, column).map_or_else(|| notation.value(None), |value| as_a_time(&value, notation))
        };
        rows.push([label].into_iter().chain((0..states.len()).map(cell)).collect());
    }
    let characters = |column: usize| 2 + rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let mut written = 0;
    loop {
        let ends = (written + 1..=states.len()).scan(characters(0), |end, column| {
            *end += characters(column);
            Some(*end)
        });
        let fit = ends.take_while(|&end| end <= SCREEN_CHARACTERS).count().max(1).min(states.len() - written);
        let block = Vec::from_iter(rows.iter().map(|row| [&row[..1], &row[written + 1..][..fit]].concat()));
        f.write_str(&columns(&block, usize::from(corner.is_empty())..1 + fit))?;
        written += fit;
        if written == states.len() || *total > SHORT_LIST {
            return more(f, total - written, "column");
        }
        f.write_str("\n\n")?;
    }
}
