//! A start vector or a plan: one row or column of weights, with or without the names of the states.

use super::shared::{Content, Context, Numerals, Start, decode};
use super::table;
use crate::automaton::{Names, Selection, Semiring};
use crate::diagnostic::{Error, Hint, Note, Result, counted, message, quoted};
use crate::number::Number;
use crate::work::Order;

/// One way to read a grid of cells as a vector.
#[derive(PartialEq)]
struct Reading<'a> {
    names: Option<Vec<&'a str>>,
    weights: Vec<&'a str>,
    /// Only there may the names be the row numbers that pandas writes.
    is_a_table: bool,
}

/// The start vector, if there is one. An infinity among any of the given weights implies a semiring.
pub(super) fn read(states: &Names, context: &mut Context) -> Result<Option<Selection>> {
    let settings = context.settings;
    context.line = 0;
    for selection in [&settings.initial, &settings.accepting] {
        let Some(Selection::Written(items)) = selection else { continue };
        for (_, weight) in
            items.iter().filter(|item| states.find(item).is_none()).filter_map(|item| item.rsplit_once('='))
        {
            Semiring::of_infinity(weight.trim()).map_or(Ok(()), |semiring| context.declare(semiring, weight))?;
        }
    }
    let Some(start) = &settings.start else { return Ok(None) };
    Ok(Some(vector(start, Hint::START, states, context)?.times))
}

/// The time of every state in round 0 of a timetable. See [`ReadOptions::read_plan`](crate::ReadOptions::read_plan).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// For [`Query::plan`](crate::Query::plan).
    pub times: Selection,
    /// The cycle time, if the plan is a table of `spectrum` in which all states have the same.
    pub cycle_time: Option<Number>,
    /// What had to be assumed.
    pub notes: Vec<Note>,
}

/// The vector that this setting gives.
pub(super) fn vector(source: &Start, setting: Hint, states: &Names, context: &mut Context) -> Result<Plan> {
    let settings = context.settings;
    let (text, file) = match source {
        Start::Text(text) => (text.clone(), None),
        Start::File(path) => {
            (decode::file(path, settings.encoding.as_deref(), &mut context.notes, context.limits)?, Some(path))
        }
    };
    // The vector must settle its own decimal mark.
    let of_the_input = std::mem::replace(&mut context.numerals, Numerals::new(settings.decimal_mark));
    let mut read = || {
        let grids = table::grids(&text, context)?;
        let plan = match grids.iter().find(|grid| is_a_timetable(grid)) {
            Some(grid) => {
                let plan = from_a_timetable(&grid[1..])?;
                if setting == Hint::PLAN && plan.cycle_time.is_none() {
                    context
                        .notes
                        .warn("the states of the plan differ in their cycle times, so only its offsets are used");
                }
                plan
            }
            None => Plan { times: select(&grids, setting, states, context)?, cycle_time: None, notes: Vec::new() },
        };
        context.numerals.finish().map(|()| plan)
    };
    let plan = read().map_err(|error: Error| error.with_hint(message!["see ", setting]));
    context.numerals = of_the_input;
    plan.map_err(|error| file.into_iter().fold(error, |error, file| error.in_file(file.display())))
}

/// Whether the table is one that `spectrum` wrote.
fn is_a_timetable(grid: &[Vec<String>]) -> bool {
    grid.first().is_some_and(|header| header.starts_with(&["state", "cycle_time", "offset"].map(String::from)))
}

fn from_a_timetable(rows: &[Vec<String>]) -> Result<Plan> {
    let mut times = Vec::new();
    let mut cycle_times = Vec::new();
    for row in rows {
        let cell = |column: usize| row.get(column).filter(|cell| !cell.is_empty()).map(|cell| cell.parse::<Number>());
        cycle_times.push(cell(1).transpose()?);
        times.extend(cell(2).transpose()?.map(|time| (table::unmarked(&row[0]).into_owned(), time)));
    }
    cycle_times.dedup();
    let is_shared = cycle_times.len() == 1;
    let cycle_time = cycle_times.pop().flatten().filter(|_| is_shared);
    Ok(Plan { times: Selection::Weighted(times), cycle_time, notes: Vec::new() })
}

fn select(grids: &[Vec<Vec<String>>], setting: Hint, states: &Names, context: &mut Context) -> Result<Selection> {
    let fits = |reading: &Reading| {
        reading.weights.iter().all(|cell| table::is_entry(cell) || context.is_absent(cell))
            && match &reading.names {
                None => reading.weights.len() == states.len(),
                Some(names) => {
                    are_positions(names, states) && reading.is_a_table
                        || names.iter().all(|name| is_state(name, states))
                }
            }
    };
    let mut fitting = grids.iter().map(|grid| readings(grid, states).into_iter().filter(fits).collect::<Vec<_>>());
    let Some(mut found) = fitting.find(|readings| !readings.is_empty()) else {
        return Err(misfit(grids.first(), states));
    };
    // One row of two numbers is a vector of two states before it is a name and a weight.
    if found.iter().any(|reading| reading.names.is_none()) {
        found.retain(|reading| reading.names.is_none());
    }
    found.order_by_key(|reading| std::cmp::Reverse(reading.weights.len()));
    found.dedup();
    if found.get(1).is_some_and(|second| second.weights.len() == found[0].weights.len()) {
        return Err(Error::input(
            "the names of the vector may be in its first row or its first column; leave them out",
        ));
    }
    let Reading { names, weights, is_a_table } = &found[0];
    context.line = 0;
    // That 0 is no arc does not make it no start.
    let weight = |cell: &&str| if table::is_entry(cell) { context.spelled(cell) } else { context.entry(cell) };
    let weights = weights.iter().map(weight).collect::<Result<Vec<_>>>()?;
    let Some(names) = names.as_ref().filter(|names| !(*is_a_table && are_positions(names, states))) else {
        if states.are_out_of_order() {
            let first = Vec::from_iter((0..states.len().min(5) as u32).map(|index| states.get(index))).join(", ");
            context.notes.warn(message![
                format!(
                    "the vector follows the order in which the file first names the states ({first}{}), ",
                    if states.len() > 5 { ", …" } else { "" }
                ),
                "not that of their names; ",
                setting,
                " also takes name=value"
            ]);
        }
        return Ok(Selection::Vector(weights));
    };
    if names.len() < states.len() && setting == Hint::START {
        // An input of some equations has its values all the same.
        let others = if context.content == Content::Problem { "get nothing from it" } else { "are not initial" };
        context.notes.warn(format!(
            "the start vector names {} of {}; the others {others}",
            names.len(),
            counted(states.len(), "state")
        ));
    }
    let pairs = names
        .iter()
        .zip(weights)
        .filter_map(|(name, weight)| Some((table::unmarked(&table::state_name(name)).into_owned(), weight?)));
    Ok(Selection::Weighted(pairs.collect()))
}

/// pandas counts from 0, where the states of a matrix without labels count from 1.
fn are_positions(names: &[&str], states: &Names) -> bool {
    names.len() == states.len()
        && states.find("0").is_none()
        && names.iter().zip(0..).all(|(name, index)| name.parse() == Ok(index))
}

fn is_state(cell: &str, states: &Names) -> bool {
    states.find(&table::unmarked(&table::state_name(cell))).is_some()
}

fn readings<'a>(grid: &'a [Vec<String>], states: &Names) -> Vec<Reading<'a>> {
    fn cells(row: &[String]) -> Vec<&str> {
        row.iter().map(String::as_str).collect()
    }
    fn column(rows: &[Vec<String>], index: usize) -> Vec<&str> {
        rows.iter().map(|row| row[index].as_str()).collect()
    }
    let pairs =
        grid.iter().flatten().map(|cell| cell.rsplit_once('=').map(|(name, weight)| (name.trim(), weight.trim())));
    if let Some((names, weights)) = pairs.collect::<Option<(Vec<_>, Vec<_>)>>().filter(|_| !grid.is_empty()) {
        return vec![Reading { names: Some(names), weights, is_a_table: false }];
    }
    let mut readings = Vec::new();
    match grid {
        [row] => readings.push(Reading { names: None, weights: cells(row), is_a_table: true }),
        [names, row] if row.len() == names.len() || row.len() == names.len() + 1 => {
            // pandas and R put the label of the row before it.
            let skip = usize::from(names[0].is_empty());
            readings.push(Reading {
                names: Some(cells(&names[skip..])),
                weights: cells(&row[skip + row.len() - names.len()..]),
                is_a_table: true,
            });
        }
        _ => {}
    }
    let is_heading = |row: &[String]| match row {
        [name, _] if name.is_empty() => true,
        // A state with a mistyped weight must not pass for a heading.
        [name, _] if is_state(name, states) => false,
        _ => row.last().is_some_and(|cell| !table::is_entry(cell)),
    };
    let rows = &grid[usize::from(grid.first().is_some_and(|row| is_heading(row)))..];
    for width in [1, 2].into_iter().filter(|&width| !rows.is_empty() && rows.iter().all(|row| row.len() == width)) {
        readings.push(Reading {
            names: (width == 2).then(|| column(rows, 0)),
            weights: column(rows, width - 1),
            is_a_table: true,
        });
    }
    readings
}

fn misfit(grid: Option<&Vec<Vec<String>>>, states: &Names) -> Error {
    let readings = grid.map(|grid| readings(grid, states)).unwrap_or_default();
    let is_numeric = |reading: &&Reading| reading.weights.iter().all(|cell| table::is_entry(cell));
    let unknown = |names: &[&str]| names.iter().find(|name| states.find(name).is_none()).map(|name| quoted(name));
    let is_plausible = |reading: &&Reading| reading.names.iter().flatten().all(|name| is_state(name, states));
    let mut cells = readings.iter().filter(is_plausible).flat_map(|reading| &reading.weights);
    Error::input(match readings.iter().find(is_numeric) {
        Some(Reading { names: None, weights, .. }) => {
            format!(
                "the vector has {}, but there are {}",
                counted(weights.len(), "weight"),
                counted(states.len(), "state")
            )
        }
        Some(Reading { names: Some(names), .. }) => {
            format!("the vector names {}, which is no state", unknown(names).unwrap_or_default())
        }
        None => match cells.find(|cell| !table::is_entry(cell)) {
            Some(cell) => format!("the vector has {}, which is not a number", quoted(cell)),
            None => {
                "the vector is neither a row or column of numbers, nor a list of name=value, nor a file of one".into()
            }
        },
    })
}
