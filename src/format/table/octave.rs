//! What Octave's `save` writes: comments that describe a variable, and then its entries.

use crate::diagnostic::{Error, Result, quoted};
use crate::format::shared::decode::lines;
use crate::format::shared::{Content, Context, Fields};

pub(super) fn wrote(text: &str) -> bool {
    text.starts_with("# Created by Octave") || text.starts_with("# name: ") && text.contains("\n# type: ")
}

fn values<'a>(text: &'a str, key: &'a str) -> impl Iterator<Item = (usize, &'a str)> {
    lines(text).filter_map(move |(line, text)| {
        Some((line, text.strip_prefix("# ")?.strip_prefix(key)?.strip_prefix(": ")?.trim()))
    })
}

/// Whether the variable is a sparse matrix. A full one is a plain table, and the rest are refused.
pub(super) fn is_sparse(text: &str) -> Result<bool> {
    let Some((line, kind)) = wrote(text).then(|| values(text, "type").next()).flatten() else { return Ok(false) };
    if let Some((line, _)) = values(text, "name").nth(1) {
        return Err(Error::input("a second variable begins here; save the matrix alone").at_line(line));
    }
    match kind {
        "sparse matrix" | "sparse bool matrix" => Ok(true),
        "matrix" | "scalar" if values(text, "ndims").next().is_none() => Ok(false),
        _ => Err(Error::input(format!("this is an Octave variable of type {}; save full(double(A))", quoted(kind)))
            .at_line(line)),
    }
}

pub(super) fn read_sparse(text: &str, context: &mut Context) -> Result<()> {
    context.content = Content::SparseMatrix;
    context.numerals.has_full_doubles = true;
    let [rows, columns, promised] = ["rows", "columns", "nnz"].map(|key| {
        let (line, count) =
            values(text, key).next().ok_or_else(|| Error::input(format!("the line `# {key}:` is missing")))?;
        context.at_line(line, |context| context.count(count, "a size"))
    });
    let rows = rows?;
    let columns = columns?;
    let promised = promised?;
    if rows != columns {
        return Err(Error::input(format!("the matrix is {rows} × {columns}, and must be square")));
    }
    context.number_states(1, rows, promised)?;
    let mut found = 0;
    for (line, text) in lines(text).filter(|(_, text)| !text.starts_with('#') && !text.trim().is_empty()) {
        context.at_line(line, |context| {
            let [row, column, value] = Fields::of(text)[..] else {
                return Err(Error::input("an entry must be `ROW COLUMN VALUE`"));
            };
            let ends = [context.numbered_state(row)?, context.numbered_state(column)?];
            if let Some(weight) = context.entry(value)? {
                context.edge(ends, false, weight, 1);
            }
            Ok(())
        })?;
        found += 1;
    }
    if found == promised {
        Ok(())
    } else {
        Err(Error::input(format!("the file promises {promised} entries, but has {found}")))
    }
}
