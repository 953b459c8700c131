//! An edge list whose columns no known header names: from, to, and maybe weight and steps.
//!
//! Almost any narrow table can be read so, and most of the work is to say how likely that is.

use super::cells::{is_entry, is_numeral, state_name};
use super::edges;
use super::header::{Columns, Top, TopRow};
use super::rows::{Separator, Table};
use crate::diagnostic::{Error, Hint, Result, counted, message, quoted};
use crate::format::shared::{Context, Standing, is_index};
use crate::work::distinct;

/// Headings for the two ends that would be names of states anywhere but in the first row.
const SHORT_PAIRS: [[&str; 2]; 5] = [["u", "v"], ["i", "j"], ["v1", "v2"], ["start", "end"], ["row", "col"]];

pub(super) fn read(table: Table, top: &Top, context: &mut Context) -> Result<()> {
    let mut data = top.data_after(0).filter(|row| {
        !row.cells[0].starts_with(['#', '%']) || row.cells.get(1).is_some_and(|cell| cell.starts_with(['#', '%']))
    });
    let Some(first) = data.next() else { return Ok(()) };
    if let Some(size) = size_above_triples(first, data.clone().next()) {
        return read_sized(table, top, first, size, context);
    }
    let remark = first
        .cells
        .iter()
        .skip(2)
        .position(|cell| cell.starts_with('#'))
        .filter(|_| table.separator == Separator::Blanks);
    let cell_count = remark
        .map_or_else(|| first.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1), |at| at + 2);
    if !(2..=4).contains(&cell_count) {
        let cause = format!(
            "an edge list without a header has the columns from, to, weight and maybe steps, but this row has {}",
            counted(cell_count, "cell")
        );
        return Err(Error::input(cause).at_line(first.line));
    }
    let has_header = data.clone().next().is_some_and(|second| is_header(first, second, cell_count));
    let konect = top
        .0
        .first()
        .and_then(|row| row.text.strip_prefix("% ")?.split_whitespace().next())
        .filter(|kind| ["asym", "sym", "bip"].contains(kind));
    let sample: Vec<&TopRow> = (!has_header).then_some(first).into_iter().chain(data).collect();
    let standing = if context.claim.is_guess() && konect.is_none() && !top.promises_edges() {
        likelihood(&sample, cell_count, table)
    } else {
        Standing::Stated
    };
    context.claim(standing, if cell_count == 4 { "an edge list with steps" } else { "an edge list" });
    if standing == Standing::Unfit {
        return Err(Error::input("the first two columns are not states"));
    }
    if konect == Some("bip") {
        return Err(Error::input(
            "this is a bipartite graph of KONECT, whose two sides share their numbers; rename one side",
        )
        .at_line(1));
    }
    let steps = (cell_count > 3 && konect.is_none()).then_some(3);
    let line = if has_header { first.line } else { 0 };
    let columns =
        Columns { line, cell_count, target: 1, weight: (cell_count > 2).then_some(2), steps, ..Columns::default() };
    let rows = edges::read(table, top, &columns, context)?;
    let meaning = ["from, to", "from, to, weight", "from, to, weight, steps"][cell_count - 2];
    if has_header {
        context.notes.warn(format!("line {} was taken as a header, and its columns as {meaning}", table.place(line)));
    } else if cell_count > 3 && konect.is_some() {
        context.notes.routine("the fourth column of a KONECT file is a time stamp, and was not used");
    } else if cell_count > 3 && !context.claim.is_told() && !context.settings.unit_steps {
        context.notes.warn(message![
            "the fourth column was read as the steps of each arc; ",
            Hint::UNIT_STEPS,
            " ignores it"
        ]);
    } else if context.claim.is_guess() {
        context.notes.routine(format!("the table has no header, and its columns were read as {meaning}"));
    }
    if !has_header && !context.claim.is_told() && is_size_line(first, rows, context) {
        let cause = message![
            format!("{} may be the size of the graph; remove it, or make it an arc with ", quoted(first.text.trim())),
            Hint::FORMAT.set("edges")
        ];
        if context.claim.is_guess() {
            return Err(Error::input(cause).at_line(first.line));
        }
        context.notes.warn(cause);
    }
    if !has_header && is_like_a_stacked_header(first, &sample) {
        context.notes.warn(format!(
            "line {} was read as an arc of weight 0; if it is a header, call its columns from, to and weight",
            table.place(first.line)
        ));
    }
    if standing == Standing::Possible {
        weigh_against_a_matrix(&sample, cell_count, rows, context);
    }
    Ok(())
}

/// `N M` above rows of three cells, as programming contests give a graph of N states and M arcs.
fn size_above_triples(first: &TopRow, second: Option<&TopRow>) -> Option<[usize; 2]> {
    let [states, arcs] = &first.cells[..] else { return None };
    let is_arc = |row: &&TopRow| row.cells.len() == 3 && row.cells[..2].iter().all(|cell| is_index(cell));
    second.filter(is_arc).and(Some([states.parse().ok()?, arcs.parse().ok()?]))
}

fn read_sized(table: Table, top: &Top, size: &TopRow, [states, arcs]: [usize; 2], context: &mut Context) -> Result<()> {
    context.claim(Standing::Unfit, "an edge list below its size");
    let columns = Columns { line: size.line, cell_count: 3, target: 1, weight: Some(2), ..Columns::default() };
    let rows = edges::read(table, top, &columns, context)?;
    let names = context.builder.names();
    let is_within = |state: u32| names.get(state).parse().is_ok_and(|number: usize| number <= states);
    let fits = rows == arcs && names.len() <= states && (0..names.len() as u32).all(is_within);
    if !fits {
        let cause = format!("the rows below are not {} between {}", counted(arcs, "arc"), counted(states, "state"));
        return Err(Error::input(cause).at_line(size.line));
    }
    // Three rows of three may as well be a matrix below its size.
    context.claim.standing = if [states, arcs] == [3, 3] { Standing::Remote } else { Standing::Possible };
    let place = table.place(size.line);
    context.notes.routine(format!("line {place} was read as the size, and each row below it as from, to, weight"));
    if rows == 3 && !context.claim.is_told() {
        context.notes.warn(format!("the three rows may as well be a 3 × 3 matrix; if they are, remove line {place}"));
    }
    Ok(())
}

/// pandas calls the values of a stacked table `0`, and its two axes whatever their names are.
fn is_like_a_stacked_header(first: &TopRow, sample: &[&TopRow]) -> bool {
    let [source, target, weight] = &first.cells[..] else { return false };
    let recurs = |name: &String| sample[1..].iter().any(|row| row.cells.iter().take(2).any(|cell| cell == name));
    weight == "0" && sample.len() > 1 && [source, target].iter().all(|name| !is_numeral(name) && !recurs(name))
}

fn is_header(first: &TopRow, second: &TopRow, cell_count: usize) -> bool {
    let is_text = |cell: &String| !is_entry(cell) || cell.eq_ignore_ascii_case("e");
    let is_pair = SHORT_PAIRS
        .iter()
        .any(|pair| pair.iter().zip(&first.cells).all(|(word, cell)| cell.eq_ignore_ascii_case(word)));
    let are_numbers = second.cells.iter().take(2).all(|cell| is_numeral(cell));
    first.cells[..cell_count].iter().all(is_text)
        && (cell_count > 2 && !is_entry(&first.cells[2])
            || are_numbers
            || is_pair && !second.cells.contains(&first.cells[1]))
}

/// What the first rows say.
fn likelihood(sample: &[&TopRow], cell_count: usize, table: Table) -> Standing {
    let is_state = |cell: &String| match is_numeral(cell) {
        true => is_index(&state_name(cell)),
        // A stray separator shows that the cells were cut wrongly.
        false => {
            (!is_entry(cell) || cell.chars().all(char::is_alphabetic) && !cell.to_lowercase().starts_with("inf"))
                && cell.contains(char::is_alphanumeric)
                && cell != "NaN"
                && !(table.separator == Separator::Blanks && cell.contains([',', ';', '|']))
        }
    };
    let has_states = sample.iter().all(|row| row.cells.iter().take(2).all(is_state));
    let has_weights =
        sample.first().is_some_and(|row| row.cells.iter().take(cell_count).skip(2).all(|cell| is_entry(cell)));
    match (has_states && has_weights, cell_count) {
        (false, _) => Standing::Unfit,
        // The fourth column may as well be a time, a key or a second weight.
        (true, 4) => Standing::Remote,
        (true, _) => Standing::Possible,
    }
}

/// `N M` or `N N M` above M rows on at most N states.
fn is_size_line(first: &TopRow, rows: usize, context: &Context) -> bool {
    let Ok(numbers) = first.cells.iter().map(|cell| cell.parse()).collect::<Result<Vec<usize>, _>>() else {
        return false;
    };
    let names = context.builder.names();
    let within = |most: usize| {
        (2..names.len() as u32).all(|state| names.get(state).parse().is_ok_and(|number: usize| number <= most))
    };
    matches!(numbers[..], [states, arcs] | [states, _, arcs] if arcs + 1 == rows && rows > numbers.len() && (numbers.len() == 2 || numbers[1] == states) && within(states))
}

/// A matrix with a column or a row too many has the shape of a short edge list.
fn weigh_against_a_matrix(sample: &[&TopRow], cell_count: usize, rows: usize, context: &mut Context) {
    let column = |index: usize| sample.iter().filter_map(move |row| Some(state_name(row.cells.get(index)?)));
    let names = context.builder.names();
    let has_numbers = column(0).chain(column(1)).all(|name| is_index(&name));
    let is_connected = rows > sample.len() && (has_numbers || cell_count > 2)
        || column(0).any(|source| column(1).any(|target| source == target));
    let are_pairs_distinct = distinct(column(0).zip(column(1)).collect()).len() == sample.len();
    let is_dense = are_pairs_distinct
        && (!has_numbers
            || column(0).chain(column(1)).all(|name| name.parse().is_ok_and(|number: usize| number <= names.len())));
    let counts_up = |from: usize| sample[0].cells.iter().zip(from..).all(|(cell, number)| *cell == number.to_string());
    let is_plainly_named = !has_numbers && cell_count > 2 && column(1).all(|name| !is_entry(&name) || name == "e");
    let is_near_a_matrix =
        rows + 1 == cell_count || rows == cell_count + 1 && (!is_dense || counts_up(1) && cell_count > 2);
    context.claim.is_tempting = is_dense && cell_count > 2;
    if !is_plainly_named && (!is_connected || rows == 1 || is_near_a_matrix) {
        context.claim.standing = Standing::Remote;
    }
}
