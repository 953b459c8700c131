//! What one cell, or one row of cells, looks like.

use crate::diagnostic::{Result, quoted};
use crate::format::shared::{Context, Numerals, Spelling, semiring_named};
use crate::number::Number;
use std::borrow::Cow;

/// How many rows may stand above the data.
pub(crate) const MOST_TITLES: usize = 20;

pub(crate) fn is_numeral(cell: &str) -> bool {
    Numerals::new(None).recognise(cell, 0).is_some()
}

/// Whether the cell can be an entry of a matrix.
pub(crate) fn is_entry(cell: &str) -> bool {
    if let Spelling::Numeral(text) = Spelling::of(cell) { is_numeral(&text) } else { true }
}

pub(super) fn has_text(cells: &[String]) -> bool {
    cells.iter().any(|cell| !is_entry(cell))
}

/// What a program prints where it has left entries out.
pub(super) fn is_ellipsis(cell: &str) -> bool {
    ["...", "..", "…", "⋯", "⋮", "⋱"].contains(&cell)
}

/// The state that a cell names. NumPy and pandas write the state 3 as `3.0` or `3.000e+00`, and R
/// writes 100000 as `1e+05`.
pub(crate) fn state_name(cell: &str) -> Cow<'_, str> {
    let is_float = cell.bytes().any(|byte| matches!(byte, b'.' | b',' | b'+'))
        && (cell.trim_end_matches('0').ends_with('.')
            || cell.ends_with(",0")
            || cell.contains("e+")
            || cell.contains("E+"));
    let number = is_float.then(|| Number::recognise(&cell.replace(',', "."))?.ok()?.to_i64()).flatten();
    number.map_or(cell.into(), |number| number.to_string().into())
}

/// `Weight (min)` and `weight` are the same heading.
pub(crate) fn heading(cell: &str) -> String {
    cell.split(['(', '['])
        .next()
        .unwrap_or("")
        .chars()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

/// Whether a line is data under some separator, and so never a title.
pub(super) fn is_mostly_numbers(text: &str) -> bool {
    let words = || text.split(|c: char| c.is_whitespace() || ",;|&[]{}\"".contains(c)).filter(|word| !word.is_empty());
    let all = words().count();
    let entries = words().filter(|word| is_entry(word)).count();
    2 * entries > all || 2 * entries == all && all > 2 && words().next().is_some_and(is_numeral)
}

/// The size in a title such as Julia's `2×2 Matrix{Int64}:`.
pub(super) fn stated_size(title: &str) -> Option<[usize; 2]> {
    let (rows, rest) = title.trim_start().split_once(['×', 'x'])?;
    let rest = rest.trim_start();
    let (columns, after) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit())?);
    after.starts_with(' ').then_some([rows.trim_end().parse().ok()?, columns.parse().ok()?])
}

/// Skips a title with a note, and takes its word on the semiring.
pub(super) fn skip_title(line: usize, title: &str, context: &mut Context) -> Result<()> {
    let is_printed = title.trim_end().ends_with('=') || stated_size(title).is_some();
    context.notes.add(format!("line {line} was skipped as a title: {}", quoted(title.trim())).into(), is_printed);
    semiring_named(title)
        .map_or(Ok(()), |semiring| context.at_line(line, |context| context.declare(semiring, title.trim())))
}
