//! A short table, held whole, for a reader that must look at it in several ways.

use super::rows::{Separator, Table};
use crate::diagnostic::Result;
use crate::work::Limits;

#[derive(Clone)]
pub(crate) struct Sheet {
    /// The cells of each row that is no comment.
    pub rows: Vec<Vec<String>>,
    /// The line of each row.
    pub lines: Vec<usize>,
    separator: Separator,
}

impl Sheet {
    pub(super) fn of(table: Table, limits: &Limits) -> Result<Self> {
        let mut sheet = Self { rows: Vec::new(), lines: Vec::new(), separator: table.separator };
        let mut count = 0;
        table.each_row(|row| {
            count += row.cells.len() as u64;
            limits.allow_table("the vector", count / 2)?;
            let is_a_footer_of_pandas = row.text.contains("dtype: ");
            if !row.is_comment && !is_a_footer_of_pandas {
                sheet.rows.push(row.cells.iter().map(|&cell| cell.to_owned()).collect());
                sheet.lines.push(table.place(row.line));
            }
            Ok(true)
        })?;
        Ok(sheet)
    }

    pub fn is_separated_by(&self, byte: u8) -> bool {
        self.separator == Separator::Byte(byte)
    }

    pub fn is_separated_by_blanks(&self) -> bool {
        self.separator == Separator::Blanks
    }

    /// The rows from `first` on, without the empty ones, and without the empty columns on either side.
    pub fn trimmed(&self, first: usize) -> Self {
        let is_filled = |cell: &String| !cell.is_empty();
        let filled = self.rows.iter().zip(&self.lines).skip(first).filter(|(row, _)| row.iter().any(is_filled));
        let start = filled.clone().filter_map(|(row, _)| row.iter().position(is_filled)).min().unwrap_or(0);
        let last = filled.clone().filter_map(|(row, _)| row.iter().rposition(is_filled)).max().unwrap_or(0);
        let (rows, lines) = filled.map(|(row, &line)| (row[start..row.len().min(last + 1)].to_vec(), line)).unzip();
        Self { rows, lines, separator: self.separator }
    }

    /// The columns as rows, if the rows are equally long. All of them get the line of the last row.
    pub fn transposed(&self) -> Option<Self> {
        let count = self.rows.first()?.len();
        if self.rows.iter().any(|row| row.len() != count) {
            return None;
        }
        let rows = (0..count).map(|column| self.rows.iter().map(|row| row[column].clone()).collect()).collect();
        Some(Self { rows, lines: vec![*self.lines.last()?; count], separator: self.separator })
    }
}
