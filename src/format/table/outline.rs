//! The outline of each row of a table, which is all that the search for a matrix looks at.

use super::cells::{MOST_TITLES, is_ellipsis};
use super::rows::Table;
use crate::diagnostic::{Error, Hint, Result, message};
use crate::format::shared::{Context, Standing};

/// A table with more rows than this is no matrix within the limits.
const MOST_ROWS: usize = 100_000;

pub(super) struct Outline {
    pub line: usize,
    pub cell_count: usize,
    /// The cells from the first to the last that are not empty.
    pub filled: std::ops::Range<usize>,
    /// The first cell that is not empty.
    pub lead: String,
    /// All cells, for the first few rows that are not empty.
    pub cells: Vec<String>,
}

/// A cell as the layout sees it: the caller's word for "no arc" is just another such mark.
fn shown<'a>(cell: &'a str, context: &Context) -> &'a str {
    if context.is_absent(cell) && !super::cells::is_entry(cell) { "." } else { cell }
}

pub(super) fn outlines(table: Table, context: &mut Context) -> Result<Vec<Outline>> {
    let mut outlines = Vec::new();
    let mut kept_whole = 0;
    table.each_row(|row| {
        context.limits.poll()?;
        if row.is_comment {
            return Ok(true);
        }
        if row.cells.len() > 2
            && row.cells.iter().any(|cell| cell.len() <= 3 && is_ellipsis(cell))
            && super::cells::is_mostly_numbers(row.text)
        {
            context.claim(Standing::Usual, "a matrix");
            return Err(super::printed::cut_short().at_line(row.line));
        }
        let is_filled = |cell: &&str| !cell.is_empty();
        let filled = row.cells.iter().position(is_filled).unwrap_or(0)
            ..row.cells.iter().rposition(is_filled).map_or(0, |last| last + 1);
        let keep = !filled.is_empty() && kept_whole <= MOST_TITLES;
        kept_whole += usize::from(keep);
        let cells =
            if keep { row.cells.iter().map(|cell| shown(cell, context).to_owned()).collect() } else { Vec::new() };
        let lead = shown(row.cells.get(filled.start).copied().unwrap_or(""), context).to_owned();
        outlines.push(Outline { line: row.line, cell_count: row.cells.len(), filled, lead, cells });
        Ok(outlines.len() <= MOST_ROWS)
    })?;
    if outlines.len() > MOST_ROWS {
        let cause = format!(
            "the table has more than {MOST_ROWS} rows, too many for a matrix; an edge list needs a header such as from,to,weight or else "
        );
        return Err(Error::input(message![cause, Hint::FORMAT.set("edges")]));
    }
    Ok(outlines)
}
