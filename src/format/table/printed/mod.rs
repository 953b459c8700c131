//! Matrices as they are typed into a program or printed by one, turned into plain tables.

mod blocks;
mod grid;
mod latex;
mod literal;
mod r;

use super::cells::{MOST_TITLES, is_mostly_numbers, skip_title};
use super::header::is_plain_header;
use super::rows::is_comment;
use crate::diagnostic::{Error, Result};
use crate::format::shared::Context;
use crate::format::shared::decode::lines;
pub(super) use grid::{Grid, cut_short};

/// Given the text from some line on, and that line's number: `None` if no such matrix begins there.
type Parser = fn(&str, usize) -> Option<Result<Grid>>;

const PARSERS: [Parser; 6] =
    [boxed, latex::parse, blocks::parse_by_columns, blocks::parse_by_labels, r::parse, literal::parse];

/// The matrix, if the text has one of these forms below its titles.
pub(super) fn find(text: &str, context: &mut Context) -> Result<Option<Grid>> {
    let mut position = 0;
    let mut titles = Vec::new();
    for (line, title) in lines(text) {
        let rest = &text[position..];
        position += title.len() + 1;
        if title.trim().is_empty() || is_comment(title) || title.starts_with("```") {
            continue;
        }
        if let Some(grid) = PARSERS.iter().find_map(|parse| parse(rest, line)) {
            titles.into_iter().try_for_each(|(line, title)| skip_title(line, title, context))?;
            let grid = grid?;
            if let Some(semiring) = grid.semiring {
                context.clues.suggest(semiring, format!("line {line} makes a {semiring} matrix"));
            }
            return Ok(Some(grid));
        }
        if title.split_once('=').is_some_and(|(name, _)| ["e", "E", "eps", "epsilon", "ε"].contains(&name.trim())) {
            return Err(Error::input("names are not given values; write the value in the matrix").at_line(line));
        }
        if is_mostly_numbers(title) || is_plain_header(title) || titles.len() == MOST_TITLES {
            break;
        }
        titles.push((line, title));
    }
    Ok(None)
}

/// A table in a frame of box-drawing characters.
fn boxed(text: &str, line: usize) -> Option<Result<Grid>> {
    const BARS: [char; 3] = ['│', '┃', '║'];
    let is_drawn = |text: &str| text.trim_start().starts_with(|c| ('\u{2500}'..='\u{257f}').contains(&c));
    let read = || {
        let mut grid = Grid::default();
        for (line, text) in (line..).zip(text.split('\n')).filter(|(_, text)| !text.trim().is_empty()) {
            match text.trim().strip_prefix(BARS).and_then(|inside| inside.strip_suffix(BARS)) {
                Some(inside) => grid.push_row(inside.split(BARS).map(str::trim), line)?,
                None if is_drawn(text) && !text.contains(char::is_alphanumeric) => {}
                None => return Err(Error::input("this line is no part of the framed table").at_line(line)),
            }
        }
        Ok(grid)
    };
    is_drawn(text).then(read).filter(|_| text.contains(BARS))
}

/// A printed vector, if the text is one.
pub(super) fn vector(text: &str) -> Result<Option<Grid>> {
    // R prints the position of the first entry before each line.
    if text.trim_start().starts_with("[1] ") {
        let mut grid = Grid::literal();
        return grid.push_row(text.split_whitespace().filter(|word| !word.starts_with('[')), 1).map(|()| Some(grid));
    }
    literal::parse(text.trim_start(), 1).filter(|_| text.contains(['[', '{'])).transpose()
}
