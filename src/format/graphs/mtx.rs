//! Matrix Market files. Every stored entry is an arc, a stored 0 too.

use crate::automaton::State;
use crate::diagnostic::{Error, Result, quoted, suggestion};
use crate::format::shared::decode::lines;
use crate::format::shared::{Content, Context, Descriptor, Reader, Signature};
use crate::number::Number;

/// It follows `%%`, though some programs write one `%`.
const BANNER: &str = "matrixmarket";

pub(crate) const FORMAT: Descriptor =
    Descriptor { names: &["mtx", "mm"], reader: Reader::Signed { signature, read }, writer: None };

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
}

struct Layout {
    is_array: bool,
    is_pattern: bool,
    symmetry: Symmetry,
}

fn signature(text: &str) -> Signature {
    let banner =
        text.trim_start().strip_prefix('%').and_then(|rest| rest.trim_start_matches(['%', ' ']).get(..BANNER.len()));
    banner.is_some_and(|banner| banner.eq_ignore_ascii_case(BANNER)).into()
}

fn read(text: &str, context: &mut Context) -> Result<()> {
    let mut lines = lines(text).map(|(line, text)| (line, text.trim())).filter(|(_, text)| !text.is_empty());
    let (line, banner) = lines.next().unwrap_or((1, ""));
    let layout = context.at_line(line, |_| Layout::parse(banner.trim_start_matches('%')))?;
    context.content = if layout.is_array { Content::Matrix } else { Content::SparseMatrix };
    lines.clone().take_while(|(_, text)| text.starts_with('%')).for_each(|(line, text)| context.comment(line, text));
    let mut lines = lines.filter(|(_, text)| !text.starts_with('%'));
    let (size_line, size) = lines.next().ok_or_else(|| Error::input("the line with the matrix's size is missing"))?;
    let (order, promised) = context.at_line(size_line, |context| layout.size(size, context))?;

    let first_row = |column: u32| match layout.symmetry {
        Symmetry::General => 0,
        Symmetry::Symmetric => column,
        Symmetry::Skew => column + 1,
    };
    let mut places =
        (0..order).flat_map(|column| (first_row(column)..order).map(move |row| (State(row), State(column))));
    let mut found = 0;
    for (line, text) in lines {
        context.at_line(line, |context| {
            let mut fields = text.split_whitespace();
            if layout.is_array {
                return fields.try_for_each(|field| {
                    let (row, column) = places.next().ok_or_else(|| {
                        Error::input(format!("the matrix has {promised} entries, and this is one more"))
                    })?;
                    found += 1;
                    let weight = context.entry(field)?;
                    layout.add(row, column, weight, context)
                });
            }
            let (row, column, weight) = match (std::array::from_fn(|_| fields.next()), layout.is_pattern) {
                ([Some(row), Some(column), None, None], true) => (row, column, Some(Number::from(1))),
                ([Some(row), Some(column), Some(weight), None], false) => (row, column, context.entry(weight)?),
                _ => {
                    return Err(Error::input(format!(
                        "an entry must be `ROW COLUMN{}`",
                        if layout.is_pattern { "" } else { " VALUE" }
                    )));
                }
            };
            found += 1;
            layout.add(context.numbered_state(row)?, context.numbered_state(column)?, weight, context)
        })?;
    }
    if found != promised {
        return Err(Error::input(format!("the size line promises {promised} entries, but the file has {found}"))
            .at_line(size_line));
    }
    if layout.is_array && layout.symmetry == Symmetry::Skew {
        // An array has every entry, and those on this diagonal are 0 without being stored.
        (0..order).for_each(|state| context.builder.integer_arc(State(state), State(state), 0, 1));
    }
    Ok(())
}

impl Layout {
    fn parse(banner: &str) -> Result<Self> {
        let words: Vec<String> = banner.split_whitespace().take(6).map(str::to_lowercase).collect();
        let [BANNER, "matrix", storage, field, symmetry] = words.iter().map(String::as_str).collect::<Vec<_>>()[..]
        else {
            return Err(Error::input("the first line must be like `%%MatrixMarket matrix coordinate real general`"));
        };
        let choose = |word: &str, choices: &[&str]| {
            let refusal = || {
                Error::input(format!(
                    "{} is not one of {}{}",
                    quoted(word),
                    choices.join(", "),
                    suggestion(word, choices)
                ))
            };
            choices.iter().position(|choice| *choice == word).ok_or_else(refusal)
        };
        let is_array = choose(storage, &["coordinate", "array"])? == 1;
        let is_pattern =
            choose(field, &["integer", "real", "double", "unsigned-integer", "pattern"][..5 - usize::from(is_array)])?
                == 4;
        let symmetry = [Symmetry::General, Symmetry::Symmetric, Symmetry::Skew]
            [choose(symmetry, &["general", "symmetric", "skew-symmetric"])?];
        Ok(Self { is_array, is_pattern, symmetry })
    }

    /// The order of the matrix and the number of stored entries.
    fn size(&self, text: &str, context: &mut Context) -> Result<(u32, u64)> {
        let numbers = text
            .split_whitespace()
            .take(4)
            .map(|field| context.count(field, "a size"))
            .collect::<Result<Vec<u64>>>()?;
        let (rows, columns, stored) = match (&numbers[..], self.is_array) {
            (&[rows, columns], true) => (rows, columns, None),
            (&[rows, columns, stored], false) => (rows, columns, Some(stored)),
            _ => {
                return Err(Error::input(format!(
                    "the size line must be `ROWS COLUMNS{}`",
                    if self.is_array { "" } else { " ENTRIES" }
                )));
            }
        };
        if rows != columns {
            return Err(Error::input(format!("the matrix is {rows} × {columns}, and must be square")));
        }
        context.number_states(1, rows, stored.unwrap_or(rows.saturating_mul(rows)))?;
        let stored = stored.unwrap_or(match self.symmetry {
            Symmetry::General => rows * rows,
            Symmetry::Symmetric => rows * (rows + 1) / 2,
            Symmetry::Skew => rows * rows.saturating_sub(1) / 2,
        });
        Ok((rows as u32, stored))
    }

    fn add(&self, row: State, column: State, weight: Option<Number>, context: &mut Context) -> Result<()> {
        if self.symmetry == Symmetry::Skew && weight.as_ref().is_none_or(|weight| row == column && !weight.is_zero()) {
            return Err(Error::input("a skew-symmetric matrix has no infinite entry, and only zeros on its diagonal"));
        }
        let Some(weight) = weight else { return Ok(()) };
        if self.symmetry != Symmetry::General && row != column {
            context.builder.arc(
                column,
                row,
                if self.symmetry == Symmetry::Skew { -weight.clone() } else { weight.clone() },
            );
        }
        context.builder.arc(row, column, weight);
        context.builder.check_size()
    }
}
