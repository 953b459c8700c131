//! Matrices in brackets, as in `[[1, 2], [3, 4]]` or `[1 2; 3 4]`, and rows that end in `;`.

use super::grid::{Grid, cut_short};
use crate::automaton::Semiring;
use crate::diagnostic::{Error, Result, quoted};
use crate::format::shared::semiring_named;
use crate::format::table::cells::is_entry;
use crate::format::table::rows::is_comment;

/// Calls and types that leave a matrix as it is.
const WRAPPERS: [&str; 17] = [
    "array",
    "asarray",
    "matrix",
    "mat",
    "tensor",
    "immutablematrix",
    "mp",
    "maxplus",
    "minplus",
    "float64",
    "float32",
    "int64",
    "int",
    "any",
    "rational{int64}",
    "rational{int}",
    "full",
];
const OPENING: [char; 6] = ['[', '{', '(', '⎡', '⎢', '⎣'];
const CLOSING: [char; 6] = [']', '}', ')', '⎤', '⎥', '⎦'];

pub(super) fn parse(text: &str, line: usize) -> Option<Result<Grid>> {
    let body = without_assignment(text);
    let mut rest = body;
    let mut calls = 0;
    let mut names = String::new();
    while let Some((name, after)) = wrapper(rest).filter(|_| calls < 4) {
        calls += usize::from(after.starts_with('('));
        names += name;
        rest = after.strip_prefix('(').unwrap_or(after).trim_start();
    }
    let line = line + text[..text.len() - rest.len()].matches('\n').count();
    let inside = rest.trim_start_matches(|c: char| OPENING.contains(&c) || c.is_whitespace());
    let first = Scanner { rest: inside, line }.cell();
    let opened = &rest[..rest.len() - inside.len()];
    // `(0, 1)` is more often the name of a state than a row.
    let is_bracketed = !opened.is_empty()
        && (opened.trim() != "(" || calls > 0)
        && (is_entry(&first) || inside.starts_with(['%', '#']));
    if is_bracketed && (!first.is_empty() || inside.starts_with(['%', '#'])) {
        if names.contains(|c: char| !c.is_alphanumeric() && !"_.{}".contains(c)) {
            return Some(Err(may_change(&body[..body.len() - rest.len()], "stands before").at_line(line)));
        }
        let semiring = if names.eq_ignore_ascii_case("mp") { Some(Semiring::MaxPlus) } else { semiring_named(&names) };
        return Some(Scanner { rest, line }.bracketed(calls).map(|grid| grid.in_semiring(semiring)));
    }
    (names.is_empty() && has_terminated_rows(body)).then(|| Scanner { rest, line }.bare())
}

fn may_change(code: &str, place: &str) -> Error {
    Error::input(format!("{} {place} the matrix and may change it; give the matrix alone", quoted(code.trim())))
}

/// The text after `A =`, `A <-` or `A :=`, and after a prompt.
pub(super) fn without_assignment(text: &str) -> &str {
    let text = text.trim_start();
    let text = [">>>", ">>", "julia>", "-->", ">"]
        .iter()
        .find_map(|prompt| text.strip_prefix(prompt))
        .unwrap_or(text)
        .trim_start();
    let after_name = text.trim_start_matches(|c: char| c.is_alphanumeric() || matches!(c, '_' | '.' | ' '));
    let is_name = text.starts_with(char::is_alphabetic);
    ["=", "<-", ":="]
        .iter()
        .find_map(|mark| after_name.strip_prefix(mark))
        .filter(|_| is_name)
        .map_or(text, str::trim_start)
}

fn wrapper(text: &str) -> Option<(&str, &str)> {
    let end = text[..text.floor_char_boundary(40)].find(['(', '['])?;
    let name = text[..end].rsplit('.').next()?;
    WRAPPERS.iter().any(|wrapper| wrapper.eq_ignore_ascii_case(name)).then(|| text.split_at(end))
}

/// Whether `;` ends rows and so does not separate cells: it is last on its lines, or there is one line.
fn has_terminated_rows(text: &str) -> bool {
    let rows = || text.split('\n').map(str::trim).filter(|row| !row.is_empty() && !is_comment(row));
    let has_several_cells = |row: &str| row.trim_end_matches(';').trim().contains([' ', '\t', ',']);
    let Some(first) = rows().next().filter(|first| first.contains(';') && !first.contains('"')) else { return false };
    match rows().nth(1) {
        None => first.split_terminator(';').all(has_several_cells) && first.trim_end_matches(';').contains(';'),
        Some(_) => rows().all(|row| has_several_cells(row) && !row.strip_suffix(';').unwrap_or(row).contains(';')),
    }
}

struct Scanner<'a> {
    rest: &'a str,
    line: usize,
}

impl Scanner<'_> {
    fn bare(mut self) -> Result<Grid> {
        let mut grid = Grid::default();
        while let Some(next) = self.peek() {
            self.item(next, true, &mut grid)?;
        }
        grid.end_row();
        Ok(grid)
    }

    fn bracketed(mut self, calls: usize) -> Result<Grid> {
        let mut grid = Grid::literal();
        let mut depth = 0;
        let opened_on = self.line;
        // NumPy wraps a long row inside its own brackets. MATLAB ends a row with the line.
        let mut is_nested = false;
        loop {
            let next = self
                .peek()
                .ok_or_else(|| Error::input("a bracket is opened here and never closed").at_line(opened_on))?;
            if OPENING.contains(&next) {
                depth += 1;
                is_nested |= depth == 2;
                if depth > 2 {
                    return Err(
                        Error::input("brackets are nested three deep, and a matrix has two levels").at_line(self.line)
                    );
                }
                self.skip(next.len_utf8());
            } else if CLOSING.contains(&next) {
                depth -= 1;
                self.skip(next.len_utf8());
                // `[[1 2] [3 4]]` has two rows in NumPy but one in MATLAB, where it could not be square.
                grid.end_row();
                // Sage and SymPy put each row in brackets, and nothing around them.
                if depth == 0 && (is_nested || !self.rest.trim_start().starts_with(OPENING)) {
                    return self.finish(calls, &grid).map(|()| grid);
                }
            } else if depth == 1 && is_nested && !matches!(next, ',' | ';' | '\n') {
                let cell = self.cell();
                let misplaced = || Error::input(format!("{} stands between the rows", quoted(&cell)));
                return Err(if cell == "..." { cut_short() } else { misplaced() }.at_line(self.line));
            } else {
                self.item(next, !is_nested, &mut grid)?;
            }
        }
    }

    /// A cell, or what separates cells or rows.
    fn item(&mut self, next: char, lines_are_rows: bool, grid: &mut Grid) -> Result<()> {
        if matches!(next, ',' | ';' | '\n') {
            let is_continued = next == ',' && self.rest[1..].trim_start_matches([' ', '\t']).starts_with(',');
            if is_continued {
                return Err(Error::input("an entry is missing between two commas; write inf or -inf for no arc")
                    .at_line(self.line));
            }
            if next == ';' || next == '\n' && lines_are_rows {
                grid.end_row();
            }
            self.skip(1);
            return Ok(());
        }
        let line = self.line;
        let cell = self.cell();
        match cell.as_str() {
            "" | "-" | "+" => {
                Err(Error::input(format!("{} is no entry; write each as one number", quoted(&next.to_string())))
                    .at_line(line))
            }
            "..." if lines_are_rows && matches!(self.peek(), Some('\n')) => {
                self.skip(1);
                Ok(())
            }
            _ => grid.push(&cell, line),
        }
    }

    /// After the matrix, only what cannot change it may follow.
    fn finish(&mut self, calls: usize, grid: &Grid) -> Result<()> {
        let is_harmless = |given: &str| {
            let is_option = ["dtype", "shape", "float", "int", "object"].iter().any(|word| given.starts_with(word));
            given.is_empty() || is_option && !(given.contains("int") && grid.table().text.contains(['.', '/']))
        };
        for _ in 0..calls {
            match self.rest.split_once(')') {
                Some((given, _)) if is_harmless(given.trim_matches(|c: char| c == ',' || c.is_whitespace())) => {
                    self.skip(given.len() + 1)
                }
                _ => break,
            }
        }
        // What begins a remark in one language divides in another, or applies a function.
        let left = self.rest.split('\n').next().unwrap_or("").trim_start();
        if left.starts_with('%') && calls > 0 || left.starts_with("//") {
            return Err(may_change(left, "follows").at_line(self.line));
        }
        while let Some(next) = self.peek() {
            if !matches!(next, ';' | '\n' | '`' | ')') {
                return Err(may_change(self.rest.split('\n').next().unwrap_or(""), "follows").at_line(self.line));
            }
            self.skip(1);
        }
        Ok(())
    }

    /// The next character after blanks and remarks.
    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start_matches(|c: char| c.is_whitespace() && c != '\n');
        let is_constant = ["%inf", "%nan", "%0", "%1"].iter().any(|constant| {
            self.rest.strip_prefix(constant).is_some_and(|after| !after.starts_with(char::is_alphanumeric))
        });
        if self.rest.starts_with(['#', '%']) && !is_constant || self.rest.starts_with("// ") {
            self.rest = &self.rest[self.rest.find('\n').unwrap_or(self.rest.len())..];
        }
        self.rest.chars().next()
    }

    fn skip(&mut self, bytes: usize) {
        self.line += self.rest[..bytes].matches('\n').count();
        self.rest = &self.rest[bytes..];
    }

    /// One entry. `-float('inf')`, `np.float64(2.5)` and `Fraction(1, 3)` give the number inside.
    fn cell(&mut self) -> String {
        let ends =
            |c: char| c.is_whitespace() || matches!(c, ',' | ';') || OPENING.contains(&c) || CLOSING.contains(&c);
        let (word, after) = self.rest.split_at(self.rest.find(ends).unwrap_or(self.rest.len()));
        let (sign, function) = word.split_at(usize::from(word.starts_with('-')));
        let is_conversion = ["float", "Fraction", "Rational", "Decimal"].contains(&function)
            || function.starts_with("np.float")
            || function.starts_with("np.int");
        let call = after.strip_prefix('(').filter(|_| is_conversion).and_then(|call| call.split_once(')'));
        self.skip(word.len() + call.map_or(0, |(inside, _)| inside.len() + 2));
        call.map_or(word.into(), |(inside, _)| {
            format!("{sign}{}", inside.replace(['\'', '"', ' '], "").replace(',', "/"))
        })
    }
}
