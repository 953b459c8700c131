//! Tables: a square matrix or an edge list, separated by commas, semicolons, tabs, bars or blanks.
//!
//! A table does not say what it is. So each separator that occurs is tried in turn, and a reading
//! counts only if the whole table has one of the expected shapes under it.

mod cells;
mod edges;
mod header;
mod headless;
mod labels;
mod layout;
mod marks;
mod matrix;
mod networkx;
mod octave;
mod outline;
mod printed;
mod rows;
mod sheet;
mod write;

pub(crate) use marks::marked;
pub(crate) use write::Rows;

pub(super) use cells::{MOST_TITLES, heading, is_entry, is_numeral, state_name};
pub(super) use marks::unmarked;
pub(super) use sheet::Sheet;

use super::shared::decode::lines;
use super::shared::{Content, Context, DecimalMark, Descriptor, Numerals, Reader, Standing};
use crate::diagnostic::{Error, ErrorKind, Result};
use rows::{Separator, Table};

pub(super) const MATRIX_OR_EDGES: Descriptor = Descriptor {
    names: &["csv", "tsv", "tab"],
    reader: Reader::Unsigned(|text, context| read(text, Headless::Matrix, context)),
    writer: Some(|automaton, liberties, out, _| Ok(write::write(automaton, liberties.tabs, out)?)),
};

pub(super) const EDGES: Descriptor = Descriptor {
    names: &["edges", "edgelist"],
    reader: Reader::Unsigned(|text, context| read(text, Headless::Edges, context)),
    writer: None,
};

/// What a table is unless it has the header of an edge list.
#[derive(Clone, Copy, PartialEq)]
enum Headless {
    Matrix,
    Edges,
}

fn read(text: &str, headless: Headless, context: &mut Context) -> Result<()> {
    context.content = Content::Graph;
    for (line, comment) in lines(text).take_while(|(_, text)| text.trim().is_empty() || rows::is_comment(text)) {
        context.comment(line, comment);
    }
    if networkx::begins(text) {
        if headless == Headless::Matrix && context.claim.is_guess() {
            return Err(Error::input("this is an edge list"));
        }
        context.claim(Standing::Stated, "an edge list");
        return networkx::read(text, context);
    }
    // Whatever goes wrong from here to the tables does so in a text that has shown what it is.
    context.claim(Standing::Stated, "a matrix");
    if octave::is_sparse(text)? {
        return octave::read_sparse(text, context);
    }
    match printed::find(text, context)? {
        Some(printed) => best_reading(text, vec![printed.table()], headless, context),
        None => best_reading(
            text,
            Separator::candidates(text).into_iter().map(|separator| Table::new(text, separator)).collect(),
            headless,
            context,
        ),
    }
}

/// The first table that reads, unless an earlier one that failed had the better claim.
fn best_reading(text: &str, tables: Vec<Table>, headless: Headless, context: &mut Context) -> Result<()> {
    let mut best: Option<(Context, Result<()>)> = None;
    for (attempt, table) in tables.into_iter().enumerate() {
        let try_with = |mark: Option<DecimalMark>| {
            let mut trial = context.fresh();
            trial.content = Content::Graph;
            trial.numerals = Numerals::new(mark);
            trial.numerals.has_full_doubles = octave::wrote(text);
            if table.separator == Separator::Byte(b';') {
                trial.numerals.expect_commas();
            }
            // With a separator that is only second best, a single cell proves nothing.
            let outcome = read_table(table, headless, if attempt == 0 { 1 } else { 2 }, &mut trial);
            (trial, outcome.map_err(|error| error.with_line(|line| table.place(line))))
        };
        let (mut trial, mut outcome) =
            try_with(context.settings.decimal_mark.or(table.is_literal.then_some(DecimalMark::Point)));
        if let Some(mark) = trial.numerals.overruling_mark().filter(|_| outcome.is_ok()) {
            drop(trial);
            (trial, outcome) = try_with(Some(mark));
        }
        if outcome.as_ref().is_err_and(|error| error.kind() != ErrorKind::Input) {
            return outcome;
        }
        let rank = |(trial, outcome): &(Context, Result<()>)| {
            let is_taken = outcome.is_ok() && (trial.claim.standing > Standing::Remote || !trial.claim.is_guess());
            (trial.claim.standing, is_taken)
        };
        let attempt = (trial, outcome);
        if best.as_ref().is_none_or(|best| rank(&attempt) > rank(best)) {
            let (_, is_taken) = rank(best.insert(attempt));
            if is_taken {
                break;
            }
        }
    }
    let (trial, outcome) = best.expect("blanks are always a candidate");
    *context = trial;
    outcome
}

fn read_table(table: Table, headless: Headless, least_order: usize, context: &mut Context) -> Result<()> {
    let top = header::Top::of(table).inspect_err(|_| context.claim(Standing::Remote, "a table"))?;
    // Among candidates, a header is the other one's to find.
    let is_sought =
        if headless == Headless::Matrix { context.settings.labels.is_none() } else { !context.claim.is_guess() };
    match (if is_sought { header::find(table, &top, context)? } else { None }, headless) {
        (Some(columns), _) => edges::read(table, &top, &columns, context).map(drop),
        (None, Headless::Matrix) if context.claim.is_guess() && top.promises_edges() => {
            context.claim(Standing::Unfit, "a matrix");
            Err(Error::input("this is an edge list"))
        }
        (None, Headless::Matrix) => matrix::read(table, least_order, context),
        (None, Headless::Edges) => headless::read(table, &top, context),
    }
}

/// The cells of a short text under each separator that it may have, the likeliest first.
pub(super) fn sheets(text: &str, context: &mut Context) -> Result<Vec<Sheet>> {
    if octave::is_sparse(text)? {
        return Err(Error::input("this is a sparse matrix; save full(x)"));
    }
    let printed = printed::vector(text)?;
    // Cut at blanks, `0,10` would be one decimal where it is a name and a weight.
    let is_between_digits = |(at, _): (usize, &str)| {
        text[..at].ends_with(|c: char| c.is_ascii_digit()) && text[at + 1..].starts_with(|c: char| c.is_ascii_digit())
    };
    let has_blanks = |line: &str| !line.contains(',') || line.trim().contains(' ');
    let may_have_decimal_commas = text.match_indices(',').all(is_between_digits) && text.lines().all(has_blanks);
    let may_be = |separator: &Separator| {
        *separator != Separator::Blanks
            || may_have_decimal_commas
            || context.settings.decimal_mark == Some(DecimalMark::Comma)
            || text.starts_with('#')
    };
    let plain = || {
        Separator::candidates(text).into_iter().filter(may_be).map(|separator| Table::new(text, separator)).collect()
    };
    let tables: Vec<Table> = printed.as_ref().map_or_else(plain, |printed| vec![printed.table()]);
    tables.into_iter().map(|table| Sheet::of(table, context.limits)).collect()
}
