//! Tables: a square matrix or an edge list, separated by commas, semicolons, tabs, bars or blanks.
//!
//! A table does not say what it is. So each separator that occurs is tried in turn, and a reading
//! counts only if the whole table has one of the expected shapes under it.

mod edges;
mod layout;
mod matrix;
mod rows;
mod write;

pub(super) use write::write;

use super::context::Context;
use super::numerals::Numerals;
use super::read::DecimalMark;
use crate::error::{Error, ErrorKind, Result};
use crate::text::quoted;
use rows::{Separator, Table};

/// How many rows may stand above the data.
const MOST_TITLES: usize = 20;
const NAN_NOTE: &str = "NaN was read as no arc";

pub(super) fn read(text: &str, is_edge_list: bool, context: &mut Context) -> Result<()> {
    let mut first_failure = None;
    for (attempt, separator) in Separator::candidates(text).into_iter().enumerate() {
        let try_with = |mark: Option<DecimalMark>| {
            let (table, mut trial) = (Table { text, separator }, Context::new(context.options, context.limits));
            (trial.has_ends, trial.numerals) = (false, Numerals::new(mark));
            if separator == Separator::Byte(b';') {
                trial.numerals.expect_commas();
            }
            match edges::Header::find(table, is_edge_list, &mut trial)? {
                Some(header) => header.read(table, &mut trial)?,
                // With a separator that is only second best, a single cell proves nothing.
                None => matrix::read(table, if attempt == 0 { 1 } else { 2 }, &mut trial)?,
            }
            Ok::<_, Error>(trial)
        };
        let outcome = try_with(context.options.decimal_mark).and_then(|trial| match trial.numerals.overruling_mark() {
            None => Ok(trial),
            mark => {
                drop(trial);
                try_with(mark)
            }
        });
        match outcome {
            Ok(mut trial) => {
                trial.notes.0.splice(0..0, std::mem::take(&mut context.notes.0));
                *context = trial;
                return Ok(());
            }
            Err(error) if error.kind() != ErrorKind::Input => return Err(error),
            Err(error) => drop(first_failure.get_or_insert(error)),
        }
    }
    Err(first_failure.unwrap_or_else(|| Error::input("the table is empty")))
}

/// Spellings of "no arc" that say nothing about the semiring.
fn is_absent(cell: &str) -> bool {
    ["", ".", "ε", "ϵ", "Ε", "eps", "epsilon", "nan"].iter().any(|word| word.eq_ignore_ascii_case(cell))
}

fn is_numeral(cell: &str) -> bool {
    Numerals::new(None).recognise(cell, 0).is_some()
}

/// Whether the cell can be an entry of a matrix.
fn is_entry(cell: &str) -> bool {
    is_numeral(cell) || is_absent(cell) || cell.eq_ignore_ascii_case("e") || super::context::infinity(cell).is_some()
}

fn entry(cell: &str, context: &mut Context) -> Result<Option<crate::Number>> {
    match cell {
        "e" | "E" => Ok(Some(crate::Number::ZERO)),
        _ if is_absent(cell) => {
            if cell.eq_ignore_ascii_case("nan") {
                context.notes.warn(NAN_NOTE);
            }
            Ok(None)
        }
        _ => context.weight(cell),
    }
}

fn title_note(line: usize, cells: &[String]) -> String {
    format!("line {line} was skipped as a title: {}", quoted(cells.join(" ").trim()))
}
