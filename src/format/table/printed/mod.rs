//! Matrices as they are typed into a program or printed by one, turned into plain tables.

mod blocks;
mod grid;
mod latex;
mod literal;
mod r;

use super::cells::{MOST_TITLES, is_mostly_numbers, skip_title};
use super::header::is_plain_header;
use super::rows::is_comment;
use crate::error::Result;
use crate::format::context::Context;
use crate::format::decode::lines;
pub(super) use grid::{Grid, cut_short};

/// Given the text from some line on, and that line's number: `None` if no such matrix begins there.
type Parser = fn(&str, usize) -> Option<Result<Grid>>;

const PARSERS: [Parser; 5] =
    [latex::parse, blocks::parse_by_columns, blocks::parse_by_labels, r::parse, literal::parse];

/// The matrix, if the text has one of these forms below its titles.
pub(super) fn find(text: &str, context: &mut Context) -> Result<Option<Grid>> {
    let (mut position, mut titles) = (0, Vec::new());
    for (line, title) in lines(text) {
        let rest = &text[position..];
        position += title.len() + 1;
        if title.trim().is_empty() || is_comment(title) || title.starts_with("```") {
            continue;
        }
        if let Some(grid) = PARSERS.iter().find_map(|parse| parse(rest, line)) {
            titles.into_iter().try_for_each(|(line, title)| skip_title(line, title, context))?;
            return grid.map(Some);
        }
        if is_mostly_numbers(title) || is_plain_header(title) || titles.len() == MOST_TITLES {
            break;
        }
        titles.push((line, title));
    }
    Ok(None)
}

/// A vector in brackets, if the text is one.
pub(super) fn vector(text: &str) -> Result<Option<Grid>> {
    literal::parse(text.trim_start(), 1).filter(|_| text.contains(['[', '{'])).transpose()
}
