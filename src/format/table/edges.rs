//! The rows of an edge list: one arc each.

use super::cells::{is_entry, state_name};
use super::header::{Columns, Top};
use super::marks::unmarked;
use super::rows::{Separator, Table};
use crate::automaton::{Builder, Names, State};
use crate::diagnostic::{Error, Result, counted, loose, quoted};
use crate::format::shared::{AddEnd, Content, Context};
use crate::number::Number;

/// A row that begins with `#` or `%`: a comment, or an arc from a state such as `#3`.
struct Marked {
    line: usize,
    cells: Vec<String>,
}

struct Reader<'a> {
    columns: &'a Columns,
    is_undirected: bool,
    /// Whether each target ends in a colon, as in `0 1: 6`.
    has_colons: bool,
    rows: usize,
}

/// Reads the arcs, and returns the number of rows.
pub(super) fn read(table: Table, top: &Top, columns: &Columns, context: &mut Context) -> Result<usize> {
    let first = top.data_after(columns.line).next();
    let above = || {
        top.0.iter().take_while(|row| {
            first.is_none_or(|first| row.line < first.line) && row.line != columns.line
                || row.is_comment && first.is_some_and(|first| row.line < first.line)
        })
    };
    let is_blank_separated = table.separator == Separator::Blanks;
    let ends_in_colon = |column: usize| {
        is_blank_separated && first.and_then(|row| row.cells.get(column)).is_some_and(|cell| cell.ends_with(':'))
    };
    if let Some(row) = first.filter(|_| ends_in_colon(columns.source) && !ends_in_colon(columns.target)) {
        return Err(Error::input("this looks like an adjacency list; write one arc to a row").at_line(row.line));
    }
    let undirected = above().find(|row| says_undirected(&row.text));
    if let Some(row) = undirected {
        context.notes.routine(format!(
            "line {} says that the graph is undirected, so every arc goes both ways",
            table.place(row.line)
        ));
    }
    if columns.weight.is_none() {
        context.notes.warn("the edge list has no weights, so every arc has weight 0");
    }
    if columns.role.is_some() {
        context.content = Content::Automaton;
    }
    let has_colons = ends_in_colon(columns.target) && !ends_in_colon(columns.source);
    let mut reader = Reader { columns, is_undirected: undirected.is_some(), has_colons, rows: 0 };
    let mut marked = Vec::new();
    table.each_row(|row| {
        let is_marked = row.is_comment
            || row.cells.first().is_some_and(|cell| cell.starts_with(['#', '%']))
                && !row.text.trim_start().starts_with('"');
        let cells = if is_blank_separated { without_remark(row.cells) } else { row.cells };
        if row.line <= columns.line || cells.iter().all(|cell| cell.is_empty()) {
        } else if !is_marked {
            context.at_line(row.line, |context| reader.row(cells, context))?;
        } else if reader.has_the_shape_of_a_row(cells) {
            let mut cells: Vec<String> = cells.iter().map(|&cell| cell.to_owned()).collect();
            if let (true, Separator::Byte(separator)) = (row.is_comment, table.separator) {
                cells[0] = row.text.split(char::from(separator)).next().unwrap_or("").trim().into();
            }
            marked.push(Marked { line: row.line, cells });
            context.limits.allow_table("the comments of the edge list", 4 * marked.len() as u64)?;
        }
        Ok(true)
    })?;
    reader.settle(&marked, table, context)?;
    context.notes.extend(near_twins(context.builder.names()));
    context.notes.extend(above().find_map(|row| miscount(&row.text, reader.rows)));
    Ok(reader.rows)
}

/// The cells before a remark such as `# first`.
fn without_remark<'r>(cells: &'r [&'r str]) -> &'r [&'r str] {
    &cells[..(2..cells.len())
        .find(|&index| cells[index].starts_with('#') && cells[index] != "#N/A")
        .unwrap_or(cells.len())]
}

/// SNAP says `Undirected graph`, and KONECT `% sym`.
pub(super) fn says_undirected(text: &str) -> bool {
    let has = |wanted: &str| text.split(|c: char| !c.is_alphabetic()).any(|word| word.eq_ignore_ascii_case(wanted));
    has("undirected") && !has("directed") && !has("not") || text.starts_with("% sym ")
}

/// SNAP says `# Nodes: 3 Edges: 4`, which shows a file that was cut short.
fn miscount(text: &str, rows: usize) -> Option<String> {
    let promised: usize = text.split_once("Edges:")?.1.split_whitespace().next()?.parse().ok()?;
    (![promised, promised.saturating_mul(2), promised / 2].contains(&rows))
        .then(|| format!("a comment says that there are {}, but the file has {rows}", counted(promised, "edge")))
}

impl Reader<'_> {
    fn has_the_shape_of_a_row(&self, cells: &[&str]) -> bool {
        cells.len() == self.columns.cell_count
            && [self.columns.weight, self.columns.steps].into_iter().flatten().all(|column| is_entry(cells[column]))
    }

    /// Marked rows are arcs if the file shows elsewhere that its names may begin so.
    fn settle(&mut self, marked: &[Marked], table: Table, context: &mut Context) -> Result<()> {
        let Columns { source, target, weight, .. } = *self.columns;
        let is_marked = |name: &str| name.starts_with(['#', '%']);
        let names = context.builder.names();
        let has_marked_names = !marked.is_empty()
            && (marked.iter().any(|row| is_marked(&row.cells[source.max(target)]))
                || (0..names.len() as u32).any(|state| is_marked(&names.get(state))));
        let mut skipped = Vec::new();
        for Marked { line, cells } in marked {
            let is_known =
                |cell: &str| context.builder.names().find(cell.trim_start_matches(['#', '%', ' '])).is_some();
            // A spreadsheet has no comments, so there `#3` is a name unless `3` is one.
            let is_name = matches!(table.separator, Separator::Byte(b',' | b';'))
                && !cells[0][1..].starts_with([' ', '#', '%'])
                && !is_known(&cells[0]);
            let has_weighted_arcs = weight.is_some() && context.builder.names().len() > 0;
            if is_marked(&cells[0]) && (has_marked_names || is_name) {
                context.at_line(*line, |context| {
                    self.row(&cells.iter().map(String::as_str).collect::<Vec<_>>(), context)
                })?;
            } else if has_weighted_arcs || is_known(&cells[source]) {
                skipped.push(table.place(*line));
            }
        }
        if let Some(first) = skipped.first() {
            let more = if skipped.len() > 1 { format!(", as were {} more", skipped.len() - 1) } else { String::new() };
            context.notes.warn(format!("line {first} has the shape of an arc but was skipped as a comment{more}; put a name that begins with # in quotes"));
        }
        Ok(())
    }

    fn state(&self, cell: &str, builder: &mut Builder) -> Result<State> {
        if cell.is_empty() {
            return Err(Error::input("a state's cell is empty"));
        }
        let is_as_spelled = self.columns.is_ours && !cell.contains(['.', ',']);
        let name = if is_as_spelled { cell.into() } else { state_name(cell) };
        Ok(builder.state(&unmarked(&name)))
    }

    fn row(&mut self, cells: &[&str], context: &mut Context) -> Result<()> {
        let columns = self.columns;
        self.rows += 1;
        if cells.get(columns.cell_count..).is_none_or(|rest| rest.iter().any(|cell| !cell.is_empty())) {
            return Err(Error::input(format!(
                "this row has {}, where {} were expected",
                counted(cells.len(), "cell"),
                columns.cell_count
            )));
        }
        let weight = match columns.weight.map(|column| cells[column]) {
            None => Some(Number::ZERO),
            Some("") => {
                context.notes.warn("a row with an empty weight was read as no arc");
                None
            }
            Some(cell) => context.entry(cell)?,
        };
        let (column, add): (usize, AddEnd) = match columns.role.map_or("arc", |column| cells[column]) {
            "initial" => (columns.target, Builder::initial),
            "final" => (columns.source, Builder::accepting),
            "arc" => return self.arc(cells, weight, context),
            other => return Err(Error::input(format!("a role is arc, initial or final, not {}", quoted(other)))),
        };
        let state = self.state(cells[column], &mut context.builder)?;
        if let Some(weight) = weight {
            add(&mut context.builder, state, weight);
        }
        Ok(())
    }

    fn arc(&self, cells: &[&str], weight: Option<Number>, context: &mut Context) -> Result<()> {
        let columns = self.columns;
        let target = if self.has_colons { cells[columns.target].trim_end_matches(':') } else { cells[columns.target] };
        let ends =
            [self.state(cells[columns.source], &mut context.builder)?, self.state(target, &mut context.builder)?];
        let steps = columns.steps.map(|column| cells[column]).filter(|cell| !cell.is_empty());
        if columns.steps.is_some() && steps.is_none() {
            context.notes.warn("an empty cell for the steps was read as one step");
        }
        let steps = steps.map_or(Ok(1), |cell| context.steps(cell))?;
        let both_ways = match columns.direction.map(|column| cells[column].to_lowercase()).as_deref() {
            None => self.is_undirected,
            Some("undirected" | "mutual") => true,
            Some("directed" | "") => false,
            Some(other) => {
                return Err(Error::input(format!("a type is directed or undirected, not {}", quoted(other))));
            }
        };
        if let Some(weight) = weight {
            context.edge(ends, both_ways, weight, steps);
        }
        Ok(())
    }
}

/// A note on two states that may be one, typed in two ways.
fn near_twins(names: &Names) -> Option<String> {
    let mut seen = rustc_hash::FxHashMap::default();
    let twin = |state: u32| {
        let name = names.get(state);
        let as_number = Some(state_name(&name)).filter(|number| *number != name).and_then(|number| names.find(&number));
        Some((as_number.or_else(|| seen.insert(loose(&name), state))?, state))
    };
    let (first, second) = (0..names.len() as u32)
        .filter(|&state| names.number(state).is_none() && names.get(state).contains(char::is_alphabetic))
        .find_map(twin)?;
    Some(format!(
        "{} and {} are spelled almost alike, and were read as two states",
        quoted(&names.get(first)),
        quoted(&names.get(second))
    ))
}
