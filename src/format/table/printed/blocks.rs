//! Displays that print a wide matrix in blocks of columns, one below the other.

use super::grid::Grid;
use crate::diagnostic::{Error, Result};
use crate::format::table::cells::{is_entry, is_numeral};

/// A row's line and its cells so far.
type Row<'a> = (usize, Vec<&'a str>);

fn filled(text: &str, first_line: usize) -> impl Iterator<Item = (usize, &str)> + Clone {
    (first_line..).zip(text.split('\n')).filter(|(_, text)| !text.trim().is_empty())
}

fn grid(rows: Vec<Row>) -> Result<Grid> {
    let mut grid = Grid::default();
    rows.into_iter().try_for_each(|(line, cells)| grid.push_row(cells, line)).map(|()| grid)
}

/// The first column of `Columns 1 through 7:`, `Columns 8 and 9:` or `Column 10`.
fn first_column(text: &str) -> Option<usize> {
    match text.trim().trim_end_matches(':').split_whitespace().take(5).collect::<Vec<_>>()[..] {
        ["Columns", first, "through" | "and", _] | ["Column", first] => first.parse().ok(),
        _ => None,
    }
}

/// MATLAB and Octave.
pub(super) fn parse_by_columns(text: &str, line: usize) -> Option<Result<Grid>> {
    let first = text.split('\n').next()?.trim();
    let has_factor = first.starts_with("Common scale factor")
        || first.strip_suffix('*').is_some_and(|factor| is_numeral(factor.trim()));
    if has_factor {
        let cause = "this is MATLAB's display with a common factor, which rounds; save the matrix with writematrix";
        return Some(Err(Error::input(cause).at_line(line)));
    }
    first.starts_with("Columns").then(|| first_column(first)).flatten()?;
    let mut rows: Vec<Row> = Vec::new();
    let mut next: usize = 0;
    for (line, text) in filled(text, line) {
        if let Some(column) = first_column(text) {
            if rows.iter().any(|(_, cells)| cells.len() + 1 != column) || rows.is_empty() && column != 1 {
                return Some(Err(Error::input("the columns above do not lead up to this block").at_line(line)));
            }
            next = 0;
            continue;
        }
        if next == rows.len() {
            rows.push((line, Vec::new()));
        }
        let (_, cells) = &mut rows[next];
        cells.extend(text.split_whitespace());
        next += 1;
    }
    Some(grid(rows))
}

/// R and pandas, which repeat the labels of the rows in each block. pandas may name the two axes.
pub(super) fn parse_by_labels(text: &str, line: usize) -> Option<Result<Grid>> {
    fn words(text: &str) -> Vec<&str> {
        text.trim_end().trim_end_matches('\\').split_whitespace().collect()
    }
    let is_size = |text: &str| text.starts_with('[') && text.contains(" rows x ");
    let mut lines = filled(text, line).filter(|(_, text)| !is_size(text)).peekable();
    let &(_, header) = lines.peek()?;
    let (_, second) = lines.clone().nth(1)?;
    let third = lines.clone().nth(2).map(|(_, text)| words(text)).unwrap_or_default();
    // The name of the columns stands in the corner, and that of the rows alone below it.
    let has_axes = words(second).len() == 1
        && !is_entry(second.trim())
        && second.ends_with(' ')
        && third.len() > 1
        && third[1..].iter().all(|cell| is_entry(cell));
    let is_r = header.trim_start().starts_with("[,1]") || second.trim_start().starts_with("[1,]");
    let is_wrapped = header.starts_with(' ')
        && lines.clone().skip(2).take(100_000).any(|(_, text)| text.starts_with(' '))
        && !second.starts_with(' ')
        && words(second).len() == words(header).len() + 1;
    if !has_axes && !is_r && !is_wrapped {
        return None;
    }
    let is_header =
        |text: &str| text.starts_with(' ') && !words(text).first().is_some_and(|label| label.ends_with(",]"));
    let mut top: Vec<&str> = Vec::new();
    let mut rows: Vec<Row> = Vec::new();
    let mut corner: &str = "";
    while let Some((header_line, header)) = lines.next() {
        let labels = Vec::from_iter(words(header).into_iter().skip(usize::from(has_axes && !header.starts_with(' '))));
        if labels.is_empty() {
            return Some(Err(Error::input("this block of the display has no columns").at_line(header_line)));
        }
        if has_axes {
            let (_, name_of_the_rows) = lines.next()?;
            corner = name_of_the_rows.trim();
        }
        let is_first = top.is_empty();
        top.extend(&labels);
        for index in 0.. {
            let Some((line, text)) = lines.next_if(|(_, text)| {
                !is_header(text) && words(text).len() == labels.len() + 1 && (is_first || index < rows.len())
            }) else {
                break;
            };
            let cells = words(text);
            if is_first {
                rows.push((line, cells));
            } else if let (_, earlier) = &mut rows[index]
                && earlier[0] == cells[0]
            {
                earlier.extend(&cells[1..]);
            } else {
                return Some(Err(Error::input("the rows of this block are not those of the first").at_line(line)));
            }
        }
    }
    // R's `[,2]` and `[2,]` are no names.
    let is_numbered =
        |label: &&str, number: usize, before: &str, after: &str| *label == format!("[{before}{number}{after}]");
    let has_row_labels = !rows.iter().zip(1..).all(|((_, cells), number)| is_numbered(&cells[0], number, "", ","));
    if !has_row_labels {
        rows.iter_mut().for_each(|(_, cells)| drop(cells.drain(..1)));
    }
    if !top.iter().zip(1..).all(|(label, number)| is_numbered(label, number, ",", "")) {
        rows.insert(0, (line, has_row_labels.then_some(corner).into_iter().chain(top).collect()));
    }
    Some(grid(rows))
}
