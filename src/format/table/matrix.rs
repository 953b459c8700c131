//! A square matrix in a table: one pass for its layout, and one for its entries.

use super::cells::{heading, is_entry, skip_title, stated_size};
use super::header::TARGET;
use super::layout::Layout;
use super::marks::unmarked;
use super::outline::{Outline, outlines};
use super::rows::{Separator, Table};
use crate::automaton::State;
use crate::diagnostic::{Error, Hint, Result, message};
use crate::format::shared::{Content, Context, Labels, Standing};

pub(super) fn read(table: Table, least_order: usize, context: &mut Context) -> Result<()> {
    let told = context.settings.labels;
    context.heed(&[Hint::LABELS]);
    context.claim(if told.is_some() { Standing::Stated } else { Standing::Remote }, "a matrix");
    let outlines = outlines(table, context)?;
    let found = Layout::find(&outlines, told.or(table.is_literal.then_some(Labels::None)), &mut context.claim.standing);
    // A stray separator shows that the cells were cut wrongly, so that a fault in them says nothing.
    let is_stray = |cell: &String| cell.contains([',', ';']) && !is_entry(cell);
    let is_miscut = table.separator == Separator::Blanks && outlines.iter().flat_map(|row| &row.cells).any(is_stray);
    if found.is_err() && is_miscut && told.is_none() {
        context.claim.standing = Standing::Remote;
    }
    let layout = found?;
    let order = layout.lines.len();
    if order < least_order {
        return Err(Error::input("the table is not a square matrix"));
    }
    context.claim(context.claim.standing.max(Standing::Usual), format!("a {order} × {order} matrix"));
    context.content = Content::Matrix;
    skip_titles(table, &outlines, &layout, context)?;
    context.notes.extend(layout.doubt.clone().filter(|_| told.is_none()));
    if layout.corner.as_deref().is_some_and(|corner| TARGET.contains(&heading(corner).as_str()))
        && !(context.settings.transpose || context.settings.transpose_matrices)
    {
        context
            .notes
            .warn(message!["the corner suggests that the rows are the targets; if so, give ", Hint::TRANSPOSE]);
    }
    let rows = || outlines.iter().filter(|row| layout.lines.contains(&row.line));
    let is_state = |cell: &String| crate::format::shared::is_index(cell);
    let has_index = layout.first_column == 1
        && layout.doubt.is_none()
        && (2..=4).contains(&order)
        && rows().all(|row| row.cells.iter().take(3).all(is_state));
    if has_index && told.is_none() {
        context
            .notes
            .routine("read as a matrix; if it is an edge list with an index, call its columns from, to and weight");
    }
    if let Some(extra) = layout.names.as_ref().and_then(|names| names.get(order)) {
        context
            .notes
            .warn(format!("the column {} has no row, so no arc leaves that state", crate::diagnostic::quoted(extra)));
    }
    let is_total = |name: &&String| ["all", "total", "totals", "sum", "grandtotal"].contains(&heading(name).as_str());
    if let Some(name) = layout.names.as_ref().and_then(|names| names.last()).filter(is_total) {
        let name = crate::diagnostic::quoted(name);
        context.notes.warn(format!("{name} was read as a state; if its row and column hold totals, remove them"));
    }
    context.number_states(1, if layout.names.is_some() { 0 } else { order as u64 }, 0)?;
    for (index, name) in layout.names.iter().flatten().enumerate() {
        if context.builder.state(&unmarked(name)).index() != index {
            return Err(Error::input(format!("two labels stand for the state {}", crate::diagnostic::quoted(name))));
        }
    }
    let columns = layout.column_states.unwrap_or_else(|| (0..order as u32).collect());
    let mut source = 0;
    table.each_row(|row| {
        if layout.lines.get(source) == Some(&row.line) {
            context.at_line(row.line, |context| {
                context.line = table.place(row.line);
                for (cell, &target) in row.cells[layout.first_column..].iter().zip(&columns) {
                    let source = State(source as u32);
                    let target = State(target);
                    if let Ok(weight) = cell.parse() {
                        context.builder.integer_arc(source, target, weight, 1);
                    } else if let Some(weight) = context.entry(cell)? {
                        context.builder.arc(source, target, weight).check_size()?;
                    }
                }
                context.limits.poll()
            })?;
            source += 1;
        } else if row.is_comment
            && row.cells.len().abs_diff(order) <= 1
            && row.cells.len() > 1
            && row.cells[1..].iter().all(|cell| is_entry(cell))
            && row.cells[1..].iter().any(|cell| !cell.is_empty())
        {
            context.notes.warn(format!("line {} has the shape of a row but was skipped as a comment", row.line));
        }
        Ok(true)
    })
}

fn skip_titles(table: Table, outlines: &[Outline], layout: &Layout, context: &mut Context) -> Result<()> {
    for row in layout.titles.iter().map(|&row| &outlines[row]) {
        let title = row.cells.join(" ");
        if let Some([rows, columns]) = stated_size(&title).filter(|&size| size != [layout.lines.len(); 2]) {
            let cause =
                format!("the title says {rows} × {columns}, but a matrix of order {} follows", layout.lines.len());
            return Err(Error::input(cause).at_line(row.line));
        }
        skip_title(table.place(row.line), &title, context)?;
    }
    let semiring =
        layout.corner.as_deref().and_then(|corner| Some((crate::format::shared::semiring_named(corner)?, corner)));
    semiring.map_or(Ok(()), |(semiring, corner)| context.declare(semiring, corner))
}
