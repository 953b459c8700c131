//! A square matrix in a table: one pass for its layout, and one for its entries.

use super::layout::{Layout, Shape};
use super::rows::Table;
use super::{MOST_TITLES, entry, is_numeral, title_note};
use crate::automaton::State;
use crate::error::{Error, Result};
use crate::format::context::Context;
use crate::message::{Hint, message};

/// A table with more rows than this is no matrix within the limits.
const MOST_ROWS: usize = 100_000;

pub(super) fn read(table: Table, least_order: usize, context: &mut Context) -> Result<()> {
    let shapes = shapes(table, context)?;
    for row in shapes.iter().filter(|row| !row.cells.is_empty()) {
        let text = row.cells.join(" ");
        if text.trim_end().strip_suffix('*').is_some_and(|factor| is_numeral(factor.trim())) {
            return Err(Error::input(
                "this is MATLAB's display with a common factor, which rounds; save the matrix with writematrix",
            )
            .at_line(row.line));
        }
        if text
            .trim_start()
            .strip_prefix('[')
            .is_some_and(|rest| rest.starts_with(['[', ' ', '-']) || rest.starts_with(|c: char| c.is_ascii_digit()))
        {
            return Err(Error::input("a matrix is written without brackets, one row to a line").at_line(row.line));
        }
    }
    let layout = Layout::find(&shapes, context.options.labels)?;
    let order = layout.lines.len();
    if order < least_order {
        return Err(Error::input("the table is not a square matrix"));
    }
    context.is_matrix = true;
    context.notes.extend(layout.titles.iter().map(|&row| title_note(shapes[row].line, &shapes[row].cells)));
    if layout.has_numeric_labels && context.options.labels.is_none() {
        context.notes.warn(message![
            "the numbers along the edge of the table were read as labels; ",
            Hint::LABELS.set("none"),
            " makes them entries"
        ]);
    }
    context.number_states(1, if layout.names.is_some() { 0 } else { order as u64 }, 0)?;
    for name in layout.names.iter().flatten() {
        context.builder.state(name);
    }
    let columns = layout.column_states.unwrap_or_else(|| (0..order as u32).collect());
    let mut source = 0;
    table.each_row(|row| {
        if row.line == layout.lines[source] {
            context.at_line(row.line, |context| {
                for (cell, &target) in row.cells[layout.first_column..].iter().zip(&columns) {
                    let (source, target) = (State(source as u32), State(target));
                    if let Ok(weight) = cell.parse() {
                        context.builder.integer_arc(source, target, weight, 1);
                    } else if let Some(weight) = entry(cell, context)? {
                        context.builder.arc(source, target, weight).check_size()?;
                    }
                }
                context.limits.poll()
            })?;
            source += 1;
        }
        Ok(source < order)
    })
}

fn shapes(table: Table, context: &mut Context) -> Result<Vec<Shape>> {
    let (mut shapes, mut kept_whole) = (Vec::new(), 0);
    table.each_row(|row| {
        context.limits.poll()?;
        if row.is_comment {
            return Ok(true);
        }
        let is_filled = |cell: &&str| !cell.is_empty();
        let filled = row.cells.iter().position(is_filled).unwrap_or(0)
            ..row.cells.iter().rposition(is_filled).map_or(0, |last| last + 1);
        let keep = !filled.is_empty() && kept_whole <= MOST_TITLES;
        kept_whole += usize::from(keep);
        let cells = if keep { row.cells.iter().map(|&cell| cell.to_owned()).collect() } else { Vec::new() };
        let lead = row.cells.get(filled.start).copied().unwrap_or("").to_owned();
        shapes.push(Shape { line: row.line, width: row.cells.len(), filled, lead, cells });
        Ok(shapes.len() <= MOST_ROWS)
    })?;
    if shapes.len() > MOST_ROWS {
        let cause = message![
            format!(
                "the table has more than {MOST_ROWS} rows, too many for a matrix; an edge list needs a header such as from,to,weight or else "
            ),
            Hint::FORMAT.set("edges")
        ];
        return Err(Error::input(cause));
    }
    Ok(shapes)
}
