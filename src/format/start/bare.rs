//! A vector with nothing around it: one row or column of weights, with or without the names of the states.

use crate::automaton::Names;
use crate::diagnostic::{Error, Result, counted, quoted, suggestion};
use crate::format::shared::Context;
use crate::format::table;
use crate::work::Order;

/// One way to read a grid of cells as a vector.
#[derive(PartialEq)]
pub(super) struct Reading<'a> {
    pub names: Option<Vec<&'a str>>,
    pub weights: Vec<&'a str>,
    /// Only there may the names be the row numbers that pandas writes.
    pub is_a_table: bool,
}

/// The reading that fits the states, if there is one.
pub(super) fn find<'a>(grid: &'a [Vec<String>], states: &Names, context: &Context) -> Result<Option<Reading<'a>>> {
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
    let mut found = Vec::from_iter(readings(grid, states).into_iter().filter(fits));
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
    Ok(found.into_iter().next())
}

/// pandas counts from 0, where the states of a matrix without labels count from 1.
pub(super) fn are_positions(names: &[&str], states: &Names) -> bool {
    names.len() == states.len()
        && states.find("0").is_none()
        && names.iter().zip(0..).all(|(name, index)| name.parse() == Ok(index))
}

pub(super) fn is_state(cell: &str, states: &Names) -> bool {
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
    for cell_count in
        [1, 2].into_iter().filter(|&cell_count| !rows.is_empty() && rows.iter().all(|row| row.len() == cell_count))
    {
        readings.push(Reading {
            names: (cell_count == 2).then(|| column(rows, 0)),
            weights: column(rows, cell_count - 1),
            is_a_table: true,
        });
    }
    readings
}

/// Why no reading fits.
pub(super) fn misfit(grid: &[Vec<String>], states: &Names) -> Error {
    let readings = readings(grid, states);
    let is_numeric = |reading: &&Reading| reading.weights.iter().all(|cell| table::is_entry(cell));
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
            no_state(names.iter().find(|name| !is_state(name, states)).unwrap_or(&""), states)
        }
        None => match cells.find(|cell| !table::is_entry(cell)) {
            Some(cell) => no_number(cell),
            None => {
                "the vector is neither a row or column of numbers, nor a list of name=value, nor a file of one".into()
            }
        },
    })
}

pub(super) fn no_state(cell: &str, states: &Names) -> String {
    let names = (0..states.len() as u32).map(|state| states.get(state));
    format!("the vector names {}, which is no state{}", quoted(cell), suggestion(cell, names))
}

pub(super) fn no_number(cell: &str) -> String {
    format!("the vector has {}, which is not a number", quoted(cell))
}
