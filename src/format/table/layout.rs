//! Finding the matrix in a table: titles, margins, empty rows, and labels on either side.

use super::{MOST_TITLES, is_entry, is_numeral};
use crate::error::{Error, Result};
use crate::format::read::Labels;
use crate::message::{Hint, message};
use crate::text::{counted, loose, quoted, suggestion};
use rustc_hash::{FxHashMap, FxHashSet};

/// What the search needs to know about a row.
pub(super) struct Shape {
    pub line: usize,
    pub width: usize,
    /// The cells from the first to the last that are not empty.
    pub filled: std::ops::Range<usize>,
    /// The first cell that is not empty.
    pub lead: String,
    /// All cells, for the first few rows that are not empty.
    pub cells: Vec<String>,
}

#[derive(Default)]
pub(super) struct Layout {
    /// The line of each row of the matrix.
    pub lines: Vec<usize>,
    pub first_column: usize,
    pub names: Option<Vec<String>>,
    /// The state of each column, if it is not the row at the same position.
    pub column_states: Option<Vec<u32>>,
    /// The rows above the matrix, as indices.
    pub titles: Vec<usize>,
    /// Whether numbers were taken as labels.
    pub has_numeric_labels: bool,
}

impl Layout {
    pub fn find(rows: &[Shape], told: Option<Labels>) -> Result<Self> {
        let (mut titles, mut start, mut last_resort) = (Vec::new(), 0, None);
        loop {
            let all = &rows[start..];
            let filled: Vec<&Shape> = all.iter().filter(|row| !row.filled.is_empty()).collect();
            let indent = filled.iter().map(|row| row.filled.start).min().unwrap_or(0);
            for margin in [0, indent].into_iter().take(1 + usize::from(indent > 0)) {
                let body = Body { all, filled: &filled, margin };
                if let Some(layout) = body.fit(told)? {
                    return Ok(Self { titles, ..layout });
                }
                // Square, but with a cell that is no entry: reading it will say which.
                last_resort = last_resort.or(body.plain().filter(|layout| told.is_none() && layout.lines.len() > 1));
            }
            if titles.len() == MOST_TITLES || filled.len() < 2 || !is_title(&filled) {
                // If all of it is text, the rows skipped so far were no titles.
                let whole: Vec<&Shape> = rows.iter().filter(|row| !row.filled.is_empty()).collect();
                let is_all_text = titles.len() == MOST_TITLES || filled.len() < 2;
                let is_edges = whole
                    .iter()
                    .take(MOST_TITLES)
                    .all(|row| row.cells.len() > 2 && !row.cells[..2].iter().any(|cell| is_entry(cell)));
                return last_resort
                    .filter(|_| !is_edges)
                    .ok_or_else(|| misshapen(if is_all_text { &whole } else { &filled }));
            }
            start += all.iter().take_while(|row| row.filled.is_empty()).count() + 1;
            titles.push(start - 1);
        }
    }
}

/// Text that is neither a labelled row nor the labels of the rows below it.
fn is_title(filled: &[&Shape]) -> bool {
    let (row, below) = (filled[0], &filled[1..]);
    let (lead, rest) = (&row.lead, &row.cells[row.filled.start + 1..]);
    let is_data = row.width == below[0].width
        && rest.iter().all(|cell| is_entry(cell))
        && rest.iter().any(|cell| !cell.is_empty());
    let is_mostly_data = row.width == below[0].width
        && is_entry(lead)
        && 2 * rest.iter().filter(|cell| is_numeral(cell)).count() >= rest.len();
    let leads: FxHashSet<&String> = below.iter().map(|row| &row.lead).filter(|lead| !is_entry(lead)).collect();
    let is_header = 2 * row.cells.iter().filter(|cell| leads.contains(cell)).count() > row.filled.len().max(2);
    has_text(&row.cells) && !is_data && !is_mostly_data && !is_header
}

fn misshapen(filled: &[&Shape]) -> Error {
    let Some(first) = filled.first() else { return Error::input("the table has no entries") };
    let mut widths: Vec<usize> = filled.iter().map(|row| row.width).collect();
    widths.sort_unstable();
    let usual = widths[widths.len() / 2];
    match filled.iter().find(|row| row.width != usual) {
        Some(row) => Error::input(format!("this row has {}, where others have {usual}", counted(row.width, "cell")))
            .at_line(row.line),
        None => Error::input(message![format!("the table has {} and {}, and is no square matrix of numbers; an edge list needs a header such as from,to,weight or else ",
            counted(filled.len(), "row"),
            counted(usual, "column")
        ), Hint::FORMAT.set("edges"), ", and numbers as labels need ", Hint::LABELS])
        .at_line(first.line),
    }
}

fn has_text(cells: &[String]) -> bool {
    cells.iter().any(|cell| !is_entry(cell))
}

/// Whether the labels are just `first`, `first + 1`, and so on.
fn counts_from(first: usize, labels: &[String]) -> bool {
    labels.iter().zip(first..).all(|(label, number)| *label == number.to_string())
}

fn is_counting(labels: &[String]) -> bool {
    counts_from(0, labels) || counts_from(1, labels)
}

fn are_distinct(labels: &[String]) -> bool {
    let mut seen = FxHashSet::default();
    labels.iter().all(|label| !label.is_empty() && seen.insert(label))
}

/// The rows below the titles, without their first `margin` cells.
struct Body<'a> {
    all: &'a [Shape],
    filled: &'a [&'a Shape],
    margin: usize,
}

impl Body<'_> {
    fn fit(&self, told: Option<Labels>) -> Result<Option<Layout>> {
        let (top, side) = (self.top(), self.side());
        Ok(match told {
            Some(Labels::None) => self.plain(),
            Some(Labels::Columns) => self.column_labels(),
            Some(Labels::Rows) => self.row_labels(),
            Some(Labels::Both) => self.both_labels(true)?,
            None => self.both_labels(false)?.or_else(|| {
                let plain = || self.plain().filter(|_| !has_text(top) && !has_text(&side));
                let columns = || {
                    self.column_labels()
                        .filter(|_| !has_text(&side[1..]) && (has_text(top) || top.len() > 1 && counts_from(0, top)))
                };
                let rows = || {
                    self.row_labels().filter(|_| {
                        has_text(&side) && !side.iter().any(|label| is_numeral(label)) && !has_text(&top[1..])
                    })
                };
                plain().or_else(columns).or_else(rows)
            }),
        })
    }

    fn top(&self) -> &[String] {
        self.filled.first().map_or(&[], |row| &row.cells[self.margin..row.filled.end])
    }

    fn side(&self) -> Vec<String> {
        self.filled
            .iter()
            .map(|row| if row.filled.start == self.margin { row.lead.clone() } else { String::new() })
            .collect()
    }

    fn plain(&self) -> Option<Layout> {
        let width = self
            .all
            .iter()
            .filter(|row| self.filled.is_empty() || !row.filled.is_empty())
            .map(|row| row.width)
            .min()?
            - self.margin;
        let lines =
            square(self.all, self.margin, width).or_else(|| square(self.all, self.margin, self.filled.len()))?;
        Some(Layout { lines, first_column: self.margin, ..Layout::default() })
    }

    fn column_labels(&self) -> Option<Layout> {
        let (top, header) = (self.top(), self.filled.first()?.line);
        let lines = square(&self.all[self.all.partition_point(|row| row.line <= header)..], self.margin, top.len())?;
        are_distinct(top).then(|| labelled(lines, self.margin, top.to_vec()))
    }

    fn row_labels(&self) -> Option<Layout> {
        let (side, lines) = (self.side(), square(self.all, self.margin + 1, self.filled.len())?);
        are_distinct(&side).then(|| labelled(lines, self.margin + 1, side))
    }

    fn both_labels(&self, told: bool) -> Result<Option<Layout>> {
        let Some(header) = self.filled.first() else { return Ok(None) };
        let (top, side) = (self.top(), self.side().split_off(1));
        // R, and pandas with blanks between cells, write no corner at all.
        let (corner, top) = match top.split_first() {
            Some((corner, rest)) if rest.len() == side.len() => (corner.as_str(), rest),
            _ if top.len() == side.len() && header.width < self.filled[1].width => ("", top),
            _ => return Ok(None),
        };
        let rows = &self.all[self.all.partition_point(|row| row.line <= header.line)..];
        let Some(lines) = square(rows, self.margin + 1, side.len()) else { return Ok(None) };
        let named = [has_text(top), has_text(&side)];
        let refuse = |cause: crate::Message| Err(Error::input(cause).at_line(header.line));
        if !are_distinct(top) || !are_distinct(&side) {
            let surely_labels = told || named[1] && top.iter().all(|label| !label.is_empty() && !is_numeral(label));
            return if surely_labels {
                refuse("the labels of the rows or the columns repeat, or one is missing".into())
            } else {
                Ok(None)
            };
        }
        let layout = |names: &[String]| labelled(lines, self.margin + 1, names.to_vec());
        let free_corner = told || corner.is_empty() || !is_entry(corner);
        match named {
            _ if top == side && (free_corner || named[0]) => return Ok(Some(layout(top))),
            [true, false] if free_corner && is_counting(&side) => return Ok(Some(layout(top))),
            [false, true] if free_corner && is_counting(top) => return Ok(Some(layout(&side))),
            [false, false] if !told && free_corner && top.len() > 1 && is_counting(top) && is_counting(&side) => {
                return refuse(message![
                    "the first row and column count up, but from different numbers; make them agree, or give ",
                    Hint::LABELS.set("none"),
                    " if they are entries"
                ]);
            }
            [false, _] | [_, false] if !told => return Ok(None),
            // The first of a few rows `a,b,3` is no header.
            _ if !told
                && !corner.is_empty()
                && top.last().is_some_and(|label| is_numeral(label) && !side.contains(label)) =>
            {
                return Ok(None);
            }
            _ => {}
        }
        // A heading may be spelled a little differently from its row, if that leaves no doubt.
        let loosely = |labels: &[String]| labels.iter().map(|label| loose(label)).collect::<Vec<_>>();
        let is_loose = are_distinct(&loosely(top)) && are_distinct(&loosely(&side));
        let [columns, rows] = [top, &side].map(|labels| if is_loose { loosely(labels) } else { labels.to_vec() });
        let states: FxHashMap<&String, u32> = rows.iter().zip(0..).collect();
        match columns.iter().position(|key| !states.contains_key(key)).map(|column| &top[column]) {
            Some(label) => refuse(
                format!("the column {} has no row of that name{}", quoted(label), suggestion(label, &side)).into(),
            ),
            None => Ok(Some(Layout {
                column_states: Some(columns.iter().map(|key| states[key]).collect()),
                ..layout(&side)
            })),
        }
    }
}

fn labelled(lines: Vec<usize>, first_column: usize, names: Vec<String>) -> Layout {
    Layout { lines, first_column, has_numeric_labels: !has_text(&names), names: Some(names), ..Layout::default() }
}

/// The lines of a matrix of this order that starts at this column, if the rows hold just that.
/// A row of empty cells is a state without arcs where the matrix would be short of rows otherwise.
fn square(rows: &[Shape], first_column: usize, order: usize) -> Option<Vec<usize>> {
    let filled = || rows.iter().filter(|row| !row.filled.is_empty());
    let chosen: Vec<&Shape> = match filled().count() {
        count if count == order => filled().collect(),
        _ if rows.get(order..)?.iter().all(|row| row.filled.is_empty()) => rows[..order].iter().collect(),
        _ => return None,
    };
    let end = first_column + order;
    (order > 0 && chosen.iter().all(|row| row.filled.end <= end && end <= row.width))
        .then(|| chosen.iter().map(|row| row.line).collect())
}
