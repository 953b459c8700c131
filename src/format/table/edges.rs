//! An edge list: one arc per row, with the columns named by a header.

use super::rows::{Row, Separator, Table};
use super::{MOST_TITLES, entry, is_entry, is_numeral, title_note};
use crate::automaton::{Builder, Names, State};
use crate::error::{Error, Result};
use crate::format::context::Context;
use crate::message::{Hint, message};
use crate::number::Number;
use crate::text::{counted, loose, quoted, suggestion};
use std::borrow::Cow;

const SOURCE: &[&str] = &["from", "source", "src", "tail", "origin", "fromnode", "fromnodeid"];
const TARGET: &[&str] = &["to", "target", "dst", "dest", "destination", "head", "tonode", "tonodeid"];
const WEIGHT: &[&str] = &["weight", "cost", "weights", "costs"];
const STEPS: &[&str] = &["steps", "step", "tokens", "transit", "transittime"];
/// Our own column, whose rows can mark initial and final states.
const ROLE: &[&str] = &["role"];
const KNOWN: [&[&str]; 5] = [SOURCE, TARGET, WEIGHT, STEPS, ROLE];

type AddEnd = fn(&mut Builder, State, Number) -> &mut Builder;

/// Which column holds what.
pub(super) struct Header {
    /// The arcs come after this line.
    line: usize,
    width: usize,
    source: usize,
    target: usize,
    weight: Option<usize>,
    steps: Option<usize>,
    role: Option<usize>,
    /// Gephi's column that says `Directed` or `Undirected`.
    direction: Option<usize>,
}

/// `Weight (min)` and `weight` are the same heading.
fn heading(cell: &str) -> String {
    cell.split(['(', '['])
        .next()
        .unwrap_or("")
        .chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// The state that a cell names. NumPy and pandas write the state 3 as `3.0` or `3.000e+00`.
pub(super) fn state_name(cell: &str) -> Cow<'_, str> {
    let is_float = cell.contains(['.', ','])
        && (cell.trim_end_matches('0').ends_with('.')
            || cell.ends_with(",0")
            || cell.contains("e+")
            || cell.contains("E+"));
    let number = is_float.then(|| Number::recognise(&cell.replace(',', "."))?.ok()?.to_i64()).flatten();
    number.map_or(cell.into(), |number| number.to_string().into())
}

struct TopRow {
    line: usize,
    cells: Vec<String>,
    is_comment: bool,
}

impl Header {
    /// The header, if the table has one. With `required`, a table without one gets the usual order.
    pub fn find(table: Table, required: bool, context: &mut Context) -> Result<Option<Self>> {
        if context.options.labels.is_some() && !required {
            return Ok(None);
        }
        let (mut top, mut data_rows) = (Vec::<TopRow>::new(), 0);
        table.each_row(|Row { line, cells, is_comment }| {
            // Only the last comment before the data can be its header.
            if is_comment && top.last().is_some_and(|last| last.is_comment) {
                top.pop();
            }
            if cells.iter().any(|cell| !cell.is_empty()) {
                top.push(TopRow { line, cells: cells.iter().map(|&cell| cell.to_owned()).collect(), is_comment });
                data_rows += usize::from(!is_comment);
            }
            Ok(data_rows <= MOST_TITLES + 1)
        })?;
        for (index, row) in top.iter().enumerate() {
            let next = top[index + 1..].iter().find(|row| !row.is_comment);
            if is_header(row, next) {
                context.notes.extend(
                    top[..index].iter().filter(|row| !row.is_comment).map(|row| title_note(row.line, &row.cells)),
                );
                return context.at_line(row.line, |context| Self::new(table, row, next, context)).map(Some);
            }
            if !row.is_comment && row.cells.iter().all(|cell| is_entry(cell)) {
                break;
            }
        }
        let Some(first) = top.iter().find(|row| required && !row.is_comment) else { return Ok(None) };
        let width = first.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        if !(2..=4).contains(&width) {
            return Err(Error::input(format!(
                "an edge list without a header has the columns from, to, weight and maybe steps, but this row has {}",
                counted(width, "cell")
            ))
            .at_line(first.line));
        }
        Ok(Some(Self {
            line: 0,
            width,
            source: 0,
            target: 1,
            weight: (width > 2).then_some(2),
            steps: (width > 3).then_some(3),
            role: None,
            direction: None,
        }))
    }

    fn new(table: Table, row: &TopRow, next: Option<&TopRow>, context: &mut Context) -> Result<Self> {
        // With blanks between cells, pandas' index has no heading at all.
        let indented = table.text.split('\n').nth(row.line - 1).is_some_and(|text| text.starts_with(' '));
        let has_index = table.separator == Separator::Blanks
            && next.is_some_and(|next| next.cells.len() == row.cells.len() + 1 && next.cells[0] == "0" && indented);
        let cells: Vec<&str> =
            has_index.then_some("").into_iter().chain(row.cells.iter().map(String::as_str)).collect();
        let headings: Vec<String> = cells.iter().map(|cell| heading(cell)).collect();
        let column = |names: &[&str]| {
            let mut matching = (0..cells.len()).filter(|&column| names.contains(&headings[column].as_str()));
            match (matching.next(), matching.next()) {
                (Some(a), Some(b)) => Err(Error::input(format!(
                    "the columns {} and {} mean the same",
                    quoted(cells[a]),
                    quoted(cells[b])
                ))),
                (column, _) => Ok(column),
            }
        };
        let (source, target, steps) = (column(SOURCE)?.unwrap_or(0), column(TARGET)?.unwrap_or(0), column(STEPS)?);
        let role = column(ROLE)?.filter(|&role| {
            next.is_some_and(|next| {
                next.cells.get(role).is_some_and(|cell| ["arc", "initial", "final"].contains(&cell.as_str()))
            })
        });
        let says_direction = |cell: &String| ["directed", "undirected"].contains(&heading(cell).as_str());
        let direction = column(&["type"])?
            .filter(|&column| next.and_then(|next| next.cells.get(column)).is_some_and(says_direction));
        let mut weight = match &context.options.weight_attribute {
            Some(name) => Some(cells.iter().position(|cell| cell.eq_ignore_ascii_case(name)).ok_or_else(|| {
                Error::input(format!("there is no column {}{}", quoted(name), suggestion(name, &cells)))
            })?),
            None => {
                column(WEIGHT).map_err(|error| error.with_hint(message![Hint::WEIGHT_ATTRIBUTE, " chooses one"]))?
            }
        };
        let is_unused = |column: usize, weight| {
            ![Some(source), Some(target), weight, steps, role, direction].contains(&Some(column))
                && !["", "unnamed0", "index", "id"].contains(&headings[column].as_str())
        };
        let mut others: Vec<usize> = (0..cells.len()).filter(|&column| is_unused(column, weight)).collect();
        if let Some(&column) = others.iter().find(|&&column| {
            steps.is_none()
                && strsim::osa_distance(&crate::text::clipped(&headings[column], 9), "steps") == 1
                && headings[column] != "stops"
        }) {
            return Err(Error::input(format!("there is a column {}; did you mean `steps`?", quoted(cells[column]))));
        }
        match (weight, &others[..]) {
            (Some(_), _) => {}
            (None, []) => context.notes.warn("the edge list has no weights, so every arc has weight 0"),
            (None, &[only]) => {
                context.notes.warn(format!("the column {} was read as the weight", quoted(cells[only])));
                weight = others.pop();
            }
            (None, _) => {
                return Err(Error::input(message![
                    "no column is called `weight` or `cost`; ",
                    Hint::WEIGHT_ATTRIBUTE,
                    " names the one that holds the weight"
                ]));
            }
        }
        if let Some(&first) = others.first() {
            let more = if others.len() > 1 { format!(" and {} more", others.len() - 1) } else { String::new() };
            context.notes.warn(format!("not used: the column {}{more}", quoted(cells[first])));
        }
        let width = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        Ok(Self { line: row.line, width, source, target, weight, steps, role, direction })
    }

    pub fn read(&self, table: Table, context: &mut Context) -> Result<()> {
        context.has_ends = self.role.is_some();
        table.each_row(|row| {
            if row.line > self.line && !row.is_comment && row.cells.iter().any(|cell| !cell.is_empty()) {
                context.at_line(row.line, |context| self.read_row(row.cells, context))?;
            }
            Ok(true)
        })?;
        context.notes.extend(near_twins(context.builder.names()));
        Ok(())
    }

    fn read_row(&self, cells: &[&str], context: &mut Context) -> Result<()> {
        if cells.get(self.width..).is_none_or(|rest| rest.iter().any(|cell| !cell.is_empty())) {
            return Err(Error::input(format!(
                "this row has {}, where {} were expected",
                counted(cells.len(), "cell"),
                self.width
            )));
        }
        let weight = self.weight.map_or(Ok(Some(Number::ZERO)), |column| entry(cells[column], context))?;
        let state = |column: usize, builder: &mut Builder| -> Result<State> {
            Some(cells[column])
                .filter(|cell| !cell.is_empty())
                .map(|cell| builder.state(&state_name(cell)))
                .ok_or_else(|| Error::input("a state's cell is empty"))
        };
        let (column, add): (usize, AddEnd) = match self.role.map_or("arc", |column| cells[column]) {
            "initial" => (self.target, Builder::initial),
            "final" => (self.source, Builder::accepting),
            "arc" => {
                let (source, target) =
                    (state(self.source, &mut context.builder)?, state(self.target, &mut context.builder)?);
                let steps = self
                    .steps
                    .map(|column| cells[column])
                    .filter(|cell| !cell.is_empty())
                    .map_or(Ok(1), |cell| context.steps(cell))?;
                if let Some(weight) = weight {
                    if source != target
                        && self.direction.is_some_and(|column| cells[column].eq_ignore_ascii_case("undirected"))
                    {
                        context.builder.arc_with_steps(target, source, weight.clone(), steps);
                    }
                    context.builder.arc_with_steps(source, target, weight, steps);
                }
                return Ok(());
            }
            other => return Err(Error::input(format!("a role is arc, initial or final, not {}", quoted(other)))),
        };
        let state = state(column, &mut context.builder)?;
        if let Some(weight) = weight {
            add(&mut context.builder, state, weight);
        }
        Ok(())
    }
}

/// A note on two states that may be one, typed in two ways.
fn near_twins(names: &Names) -> Option<String> {
    let mut seen = rustc_hash::FxHashMap::default();
    let mut spelled = (0..names.len() as u32).filter(|&state| names.get(state).contains(char::is_alphabetic));
    let (first, second) = spelled.find_map(|state| Some((seen.insert(loose(&names.get(state)), state)?, state)))?;
    Some(format!(
        "{} and {} are spelled almost alike, and were read as two states",
        quoted(&names.get(first)),
        quoted(&names.get(second))
    ))
}

fn is_header(row: &TopRow, next: Option<&TopRow>) -> bool {
    let headings: Vec<String> = row.cells.iter().map(|cell| heading(cell)).collect();
    let has = |names: &[&str]| headings.iter().any(|heading| names.contains(&heading.as_str()));
    if !has(SOURCE) || !has(TARGET) {
        return false;
    }
    let all_known = headings
        .iter()
        .all(|heading| heading.is_empty() || KNOWN.iter().any(|names| names.contains(&heading.as_str())));
    let Some(next) = next else { return all_known };
    // The states of a matrix may be called `source` and `target` too.
    let labels_a_row = row.cells.get(usize::from(row.cells.len() == next.cells.len())) == Some(&next.cells[0])
        && !is_numeral(&next.cells[0])
        && next.cells[1..].iter().all(|cell| is_entry(cell));
    !labels_a_row && (all_known || !row.is_comment && next.cells.len() == row.cells.len())
}
