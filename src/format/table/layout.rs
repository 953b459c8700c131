//! Finding the matrix in a table: titles, margins, empty rows, and labels on either side.

use super::cells::{MOST_TITLES, has_text, is_entry, is_mostly_numbers, is_numeral, stated_size};
use super::labels::{Edge, Finding, are_distinct, counts_from};
use super::outline::Outline;
use crate::diagnostic::{Error, Hint, Message, Result, counted, message};
use crate::format::shared::{Labels, Standing, semiring_named};
use crate::work::Order;
use rustc_hash::FxHashSet;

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
    pub corner: Option<String>,
    /// A note on numbers that may as well have been labels, or entries.
    pub doubt: Option<Message>,
}

impl Layout {
    fn has_a_row_for_each_column(&self) -> bool {
        self.names.as_ref().is_none_or(|names| names.len() == self.lines.len())
    }

    /// A refusal raises `standing` if the table is a matrix with something wrong in it.
    pub fn find(rows: &[Outline], told: Option<Labels>, standing: &mut Standing) -> Result<Self> {
        let mut titles = Vec::new();
        let mut start = 0;
        let mut last_resort = None;
        // When the caller says that there are labels, the words of a title pass for them. So a misfit is only kept
        // in case the rows below it make no better matrix.
        let mut fallback: Option<Result<Self>> = None;
        loop {
            let all = &rows[start..];
            let filled: Vec<&Outline> = all.iter().filter(|row| !row.filled.is_empty()).collect();
            let indent = filled.iter().map(|row| row.filled.start).min().unwrap_or(0);
            let may_be_title = titles.len() < MOST_TITLES && filled.len() > 1;
            let is_caption = may_be_title && is_caption(filled[0]);
            for margin in [0, indent].into_iter().take(1 + usize::from(indent > 0)).filter(|_| !is_caption) {
                let body = Body { all, filled: &filled, margin };
                // Some text and a number prove nothing, unless the text announces a matrix.
                let is_announced = |layout: &Self| {
                    layout.lines.len() > 1 || titles.last().is_none_or(|&title| self::is_caption(&rows[title]))
                };
                let doubtful = match body.fit(told).map(|layout| layout.filter(is_announced)) {
                    Ok(None) => None,
                    Ok(Some(layout)) if layout.has_a_row_for_each_column() => {
                        return Ok(Self { titles, ..layout });
                    }
                    Ok(Some(layout)) => Some(Ok(Self { titles: titles.clone(), ..layout })),
                    Err(error) if told.is_some() => Some(Err(error)),
                    Err(error) => {
                        *standing = Standing::Usual.max(*standing);
                        return Err(error);
                    }
                };
                fallback = fallback.or(doubtful);
                // Square, but with a cell that is no entry: reading it will say which.
                last_resort = last_resort
                    .or(body.plain().filter(|layout| told.is_none() && layout.lines.len() > 1 && body.has_few_words()));
            }
            if !is_caption && (!may_be_title || !is_title(&filled, told)) {
                // If all of it is text, the rows skipped so far were no titles.
                let whole: Vec<&Outline> = rows.iter().filter(|row| !row.filled.is_empty()).collect();
                return fallback
                    .or(last_resort.map(Ok))
                    .unwrap_or_else(|| Err(misshapen(if may_be_title { &filled } else { &whole })));
            }
            start += all.iter().take_while(|row| row.filled.is_empty()).count() + 1;
            titles.push(start - 1);
        }
    }
}

/// A title that could otherwise pass for labels: `A =`, or Julia's `2×2 Matrix{Int64}:`.
fn is_caption(row: &Outline) -> bool {
    let text = row.cells.join(" ");
    let is_announcement =
        text.trim_end().ends_with([':', '=']) && row.cells.iter().filter(|cell| cell.ends_with(':')).count() <= 1;
    let names_semiring = semiring_named(&text).is_some()
        && (row.filled.len() == 1 || row.cells.iter().any(|cell| cell.to_lowercase().starts_with("matri")));
    (is_announcement || names_semiring) && !is_mostly_numbers(&text) || stated_size(&text).is_some()
}

/// Text that is neither a labelled row nor the labels of the rows below it.
fn is_title(filled: &[&Outline], told: Option<Labels>) -> bool {
    let row = filled[0];
    let below = &filled[1..];
    // A row that is narrower than those below it is itself the heading.
    let is_above_heading = below.get(1).is_some_and(|second| second.cell_count == below[0].cell_count + 1);
    let rest = &row.cells[row.filled.start + 1..];
    let is_as_wide = row.cell_count == below[0].cell_count && !is_above_heading;
    let is_data = is_as_wide && rest.iter().all(|cell| is_entry(cell)) && rest.iter().any(|cell| !cell.is_empty());
    let leads: FxHashSet<&String> = below.iter().map(|row| &row.lead).filter(|lead| !is_entry(lead)).collect();
    let names_rows = 2 * row.cells.iter().filter(|cell| leads.contains(cell)).count() > row.filled.len().max(2);
    let may_head = !matches!(told, Some(Labels::None | Labels::Rows));
    let heads_columns = may_head
        && is_as_wide
        && row.filled.len() > 1
        && row.filled.end == row.cell_count
        && !has_text(&below[0].cells);
    has_text(&row.cells) && !is_data && !is_mostly_numbers(&row.cells.join(" ")) && !names_rows && !heads_columns
}

fn misshapen(filled: &[&Outline]) -> Error {
    let Some(first) = filled.first() else { return Error::input("the table has no entries") };
    let mut cell_counts: Vec<usize> = filled.iter().map(|row| row.cell_count).collect();
    cell_counts.order_by(Ord::cmp);
    let usual = cell_counts[cell_counts.len() / 2];
    match filled.iter().find(|row| row.cell_count != usual) {
        Some(row) => Error::input(format!("this row has {}, where others have {usual}", counted(row.cell_count, "cell")))
            .at_line(row.line),
        None => Error::input(message![format!("the table has {} and {}, and is no square matrix of numbers; an edge list needs a header such as from,to,weight or else ",
            counted(filled.len(), "row"),
            counted(usual, "column")
        ), Hint::FORMAT.set("edges"), ", and numbers as labels need ", Hint::LABELS])
        .at_line(first.line),
    }
}

/// The rows below the titles, without their first `margin` cells.
struct Body<'a> {
    all: &'a [Outline],
    filled: &'a [&'a Outline],
    margin: usize,
}

impl Body<'_> {
    fn fit(&self, told: Option<Labels>) -> Result<Option<Layout>> {
        let top = self.top();
        let side = self.side();
        let plain = || self.plain().filter(|_| !has_text(top) && !has_text(&side));
        let columns = || {
            self.column_labels()
                .filter(|_| !has_text(&side[1..]) && (has_text(top) || top.len() > 1 && counts_from(0, top)))
        };
        let rows = || {
            self.row_labels()
                .filter(|_| has_text(&side) && !side.iter().any(|label| is_numeral(label)) && !has_text(&top[1..]))
        };
        Ok(match told {
            Some(Labels::None) => self.plain(),
            Some(Labels::Columns) => self.column_labels(),
            Some(Labels::Rows) => self.row_labels(),
            Some(Labels::Both) => self.both_labels(true)?.ok(),
            None => self.both_labels(false)?.map_or_else(
                |doubt| {
                    // Under pandas' header, a row of empty cells is a state without arcs.
                    let is_headed = counts_from(0, top) && self.all.len() == top.len() + 1;
                    is_headed
                        .then(columns)
                        .flatten()
                        .or_else(|| plain().map(|layout| Layout { doubt, ..layout }))
                        .or_else(columns)
                        .or_else(rows)
                },
                Some,
            ),
        })
    }

    /// Whether the cells that are no entries are few enough to be typing errors.
    fn has_few_words(&self) -> bool {
        let cells = || self.filled.iter().flat_map(|row| &row.cells);
        4 * cells().filter(|cell| !is_entry(cell)).count() <= cells().count()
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
        let cell_count = self
            .all
            .iter()
            .filter(|row| self.filled.is_empty() || !row.filled.is_empty())
            .map(|row| row.cell_count)
            .min()?
            - self.margin;
        let lines =
            square(self.all, self.margin, cell_count).or_else(|| square(self.all, self.margin, self.filled.len()))?;
        Some(Layout { lines, first_column: self.margin, ..Layout::default() })
    }

    fn column_labels(&self) -> Option<Layout> {
        let top = self.top();
        let header = self.filled.first()?.line;
        let lines = square(&self.all[self.all.partition_point(|row| row.line <= header)..], self.margin, top.len())?;
        are_distinct(top).then(|| labelled(lines, self.margin, top.to_vec()))
    }

    fn row_labels(&self) -> Option<Layout> {
        let side = self.side();
        let lines = square(self.all, self.margin + 1, self.filled.len())?;
        are_distinct(&side).then(|| labelled(lines, self.margin + 1, side))
    }

    /// The layout, or else maybe a note on why the edge was not taken for labels.
    fn both_labels(&self, told: bool) -> Result<Result<Layout, Option<Message>>> {
        let [header, first, ..] = self.filled else { return Ok(Err(None)) };
        let top = self.top();
        let side = self.side().split_off(1);
        // R, and pandas with blanks between cells, write no corner at all.
        let has_corner =
            if told && !top.is_empty() { header.cell_count >= first.cell_count } else { top.len() == side.len() + 1 };
        let (corner, top) = match top.split_first() {
            Some((corner, rest)) if has_corner => (corner.as_str(), rest),
            _ if (told || top.len() == side.len()) && header.cell_count < first.cell_count => ("", top),
            _ => return Ok(Err(None)),
        };
        let rows = &self.all[self.all.partition_point(|row| row.line <= header.line)..];
        let columns = self.margin + 1..self.margin + 1 + top.len();
        let Some(lines) = block(rows, columns.clone(), side.len()).filter(|_| !top.is_empty()) else {
            return Ok(Err(None));
        };
        let inside = self.filled[1..].iter().filter_map(|row| row.cells.get(columns.clone())).collect();
        let edge = Edge { corner, top, side: &side, inside, may_be_entries: has_corner && is_entry(corner) };
        Ok(match edge.examine(told).map_err(|error| error.at_line(header.line))? {
            Finding::Labels(names, column_states) => {
                Ok(Layout { column_states, corner: Some(corner.into()), ..labelled(lines, columns.start, names) })
            }
            Finding::Entries(doubt) => Err(doubt),
        })
    }
}

fn labelled(lines: Vec<usize>, first_column: usize, names: Vec<String>) -> Layout {
    let doubt = (!has_text(&names)).then(|| {
        message![
            "the numbers along the edge of the table were read as labels; ",
            Hint::LABELS.set("none"),
            " makes them entries"
        ]
    });
    Layout { lines, first_column, doubt, names: Some(names), ..Layout::default() }
}

/// The lines of a matrix of this order that starts at this column, if the rows hold just that.
fn square(rows: &[Outline], first_column: usize, order: usize) -> Option<Vec<usize>> {
    block(rows, first_column..first_column + order, order)
}

/// The lines of `order` rows that fill these columns and no more.
/// A row of empty cells is a state without arcs where the matrix would be short of rows otherwise.
fn block(rows: &[Outline], columns: std::ops::Range<usize>, order: usize) -> Option<Vec<usize>> {
    let filled = || rows.iter().filter(|row| !row.filled.is_empty());
    let chosen: Vec<&Outline> = match filled().count() {
        count if count == order => filled().collect(),
        _ if rows.get(order..)?.iter().all(|row| row.filled.is_empty()) => rows[..order].iter().collect(),
        _ => return None,
    };
    let end = columns.end;
    (order > 0 && chosen.iter().all(|row| row.filled.end <= end && end <= row.cell_count))
        .then(|| chosen.iter().map(|row| row.line).collect())
}
