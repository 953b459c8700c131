//! A vector in a table of several columns: one has the states, one their times, and one may have the cycle time.

use super::bare::is_state;
use crate::automaton::Names;
use crate::diagnostic::{Error, Result, quoted};
use crate::format::table::{Sheet, heading, is_entry, is_numeral};

const STATE: &[&str] = &["state", "name", "node", "event", "station", "sequence"];
/// The first of these lists that has a heading decides.
const TIME: [&[&str]; 2] = [&["offset"], &["time", "start", "starttime", "plan", "planned", "weight", "value"]];
const CYCLE_TIME: &[&str] = &["cycletime"];
/// Columns that number the rows, and the one that `spectrum` adds.
const BOOKKEEPING: &[&str] = &["unnamed0", "index", "criticalcomponent"];

/// Which column holds what.
pub(super) struct Columns {
    /// Whether the first row has headings.
    pub has_header: bool,
    pub state: usize,
    pub time: usize,
    pub cycle_time: Option<usize>,
    /// The headings of the other columns that hold something.
    pub unused: Vec<String>,
}

pub(super) fn cell(row: &[String], column: usize) -> &str {
    row.get(column).map_or("", String::as_str)
}

/// Whether the row has the headings of the table of `spectrum`, in any case and order.
pub(super) fn heads_a_timetable(row: &[String]) -> bool {
    ["state", "cycletime", "offset"].iter().all(|wanted| row.iter().any(|cell| heading(cell) == *wanted))
}

/// The columns of a sheet that begins with its header or its data. `None` if no column has the states.
pub(super) fn find(sheet: &Sheet, states: &Names) -> Result<Option<Columns>> {
    let Some(first) = sheet.rows.first() else { return Ok(None) };
    let has_header = heads_a_timetable(first) || !first.iter().any(|cell| is_numeral(cell) || is_state(cell, states));
    let header = if has_header { &first[..] } else { &[] };
    let rows = &sheet.rows[usize::from(has_header)..];
    let count = rows.iter().map(Vec::len).max().unwrap_or(0);
    let cells = |column: usize| rows.iter().map(move |row| cell(row, column));
    let is_headed = |column: usize, names: &[&str]| names.contains(&heading(cell(header, column)).as_str());
    let described = |column: usize| match cell(header, column) {
        "" => format!("number {}", column + 1),
        name => quoted(name),
    };
    let only = |columns: Vec<usize>, what: &str, name: &str| match columns[..] {
        [one, other, ..] => Err(Error::input(format!(
            "the columns {} and {} may both hold the {what}; give just one of them the heading `{name}`",
            described(one),
            described(other)
        ))),
        _ => Ok(columns.first().copied()),
    };
    let matching = |test: &dyn Fn(usize) -> bool| Vec::from_iter((0..count).filter(|&column| test(column)));

    let has_states = |column: usize| cells(column).all(|cell| is_state(cell, states));
    let candidates = [
        matching(&|column| is_headed(column, &["state"])),
        matching(&|column| is_headed(column, STATE) && has_states(column)),
        matching(&has_states),
        // The caller will then say which name is wrong.
        matching(&|column| cells(column).any(|cell| is_state(cell, states) && !is_numeral(cell))),
    ];
    let candidates = candidates.into_iter().find(|columns| !columns.is_empty()).unwrap_or_default();
    let Some(state) = only(candidates, "states", "state")? else { return Ok(None) };

    let is_filled = |column: usize| cells(column).any(|cell| !cell.is_empty());
    if has_header && (header.len()..count).any(is_filled) {
        return Err(Error::input(
            "a row has more cells than the header; a number with a decimal comma needs quotes, or semicolons between the cells",
        ));
    }
    let cycle_time = only(matching(&|column| is_headed(column, CYCLE_TIME)), "cycle time", "cycle_time")?;
    let counts_the_rows =
        |column: usize| has_header && column < state && header[column].is_empty() && cells(column).all(is_numeral);
    let is_free = |column: usize| {
        column != state && Some(column) != cycle_time && !is_headed(column, BOOKKEEPING) && !counts_the_rows(column)
    };
    // A time that is mistyped, or written as 08:15, must not leave the choice to another column.
    let may_be_a_time = |cell: &str| !cell.is_empty() && is_entry(cell) || cell.starts_with(char::is_numeric);
    let by_heading = TIME.iter().map(|names| matching(&|column| is_free(column) && is_headed(column, names)));
    let by_content = matching(&|column| is_free(column) && cells(column).any(may_be_a_time));
    let candidates = by_heading.chain([by_content]).find(|columns| !columns.is_empty()).unwrap_or_default();
    let Some(time) = only(candidates, "times", "offset")? else { return Ok(None) };

    let unused = matching(&|column| is_free(column) && column != time && is_filled(column));
    Ok(Some(Columns { has_header, state, time, cycle_time, unused: unused.into_iter().map(described).collect() }))
}
