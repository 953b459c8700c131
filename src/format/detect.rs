//! Telling the format of a text: by its content first, and by its extension second.

use super::fields::Fields;
use super::lexer::Lexer;
use super::note::Notes;
use super::read::ReadOptions;
use super::{Format, att, dot, mtx};
use crate::error::{Error, Result};
use crate::message::{Hint, message};

/// How many lines that say something are looked at.
const SAMPLE: usize = 60;

pub(super) fn format(
    text: &str,
    by_extension: Option<Format>,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Format> {
    let start = text.trim_start();
    if start.get(..mtx::BANNER.len()).is_some_and(|start| start.eq_ignore_ascii_case(mtx::BANNER)) {
        return Ok(Format::Mtx);
    }
    if dot::begins(start) {
        return Ok(Format::Dot);
    }
    let lines = || text.split('\n').filter(|line| !line.trim().is_empty() && !line.trim_start().starts_with('#'));
    if lines().map(str::trim).filter(|line| !line.starts_with(['c', 'C', '%'])).take(SAMPLE).any(is_dimacs_header) {
        return Ok(Format::Dimacs);
    }
    let sample: Vec<&str> = lines().take(SAMPLE).collect();
    if sample.first().is_some_and(|line| line.starts_with("from,to,")) {
        return Ok(Format::Csv);
    }
    let statements: Vec<Format> = sample.iter().filter_map(|line| statement(line)).collect();
    let ours = if statements.contains(&Format::Cra) { Format::Cra } else { Format::Wfa };
    if 2 * statements.len() > sample.len() {
        return Ok(if by_extension == Some(Format::Cra) && sample.len() <= 2 { Format::Cra } else { ours });
    }
    if let Some(format) = by_extension.filter(|format| matches!(format, Format::Att | Format::Csv | Format::Edges)) {
        return Ok(format);
    }
    if sample.is_empty() {
        notes.warn("the file is empty, so no length has a run");
        return Ok(by_extension.unwrap_or(Format::Wfa));
    }
    if options.columns.is_some() || options.symbols.is_some() {
        return Ok(Format::Att);
    }
    let is_square_row = |line: &&str| line.matches('\t').count() + 1 == sample.len();
    if sample.iter().all(is_square_row) && sample.iter().any(|line| line.starts_with('\t') || line.ends_with('\t')) {
        return Ok(Format::Csv);
    }
    match att_shape(lines()) {
        Shape::Att => {
            notes.routine(message!["read as AT&T text; ", Hint::FORMAT, " names another format"]);
            Ok(Format::Att)
        }
        Shape::Unclear if by_extension.is_none() => Err(Error::input(message![
            "this may be AT&T text (",
            Hint::FORMAT.set("att"),
            "), an edge list without a header (",
            Hint::FORMAT.set("edges"),
            ") or a matrix (",
            Hint::FORMAT.set("csv"),
            ")"
        ])),
        _ if sample.len() > 1
            && statement(sample[sample.len() - 1]).is_none()
            && sample[1..].iter().all(|line| line.contains([',', ';', '\t'])) =>
        {
            Ok(Format::Csv)
        }
        _ => Ok(by_extension.unwrap_or(if statements.is_empty() { Format::Csv } else { ours })),
    }
}

fn is_dimacs_header(line: &str) -> bool {
    let fields = Fields::of(line);
    matches!(fields[..], ["p" | "P", name, states, arcs] if name.contains(char::is_alphabetic) && super::context::infinity(name).is_none() && !["e", "eps", "ε"].contains(&name) && att::is_index(states) && att::is_index(arcs))
}

/// Which of our own formats the line is a statement of, if any.
fn statement(line: &str) -> Option<Format> {
    let mut lexer = Lexer(line);
    let first = lexer.name("", &[',', ';']).ok()?;
    let keyword = if lexer.take_arrow() { "->".into() } else { first.get(..first.len().min(9))?.to_ascii_lowercase() };
    let name = lexer.name("", &[',', ';']).ok()?;
    // A state of a `.wfa` may end in a colon, but no weight can follow in place of an expression.
    let has_expression = (name.contains(':') || lexer.take(&[":"]))
        && (line.contains('=') || keyword == "final" && !lexer.at_end() && lexer.0.starts_with(char::is_alphabetic));
    match keyword.as_str() {
        "register" => Some(Format::Cra),
        "->" | "final" if has_expression && !line.contains(['"', '#']) => Some(Format::Cra),
        "->" | "final" | "initial" | "semiring" => Some(Format::Wfa),
        _ => None,
    }
}

enum Shape {
    Att,
    Unclear,
    Other,
}

/// AT&T text has final lines of one or two columns among arcs of three to five. A table does not.
fn att_shape<'a>(lines: impl Iterator<Item = &'a str>) -> Shape {
    let (mut counts, mut first) = ([0usize; 6], None);
    for line in lines.filter(|line| line.trim() != "--") {
        let fields = att::fields(line);
        let states = &fields[..if fields.len() > 2 { 2 } else { 1 }];
        let has_empty_cell = line.trim().as_bytes().windows(2).any(|pair| pair == b"\t\t");
        if fields.len() > 5 || has_empty_cell || !states.iter().all(|state| att::is_index(state)) {
            return Shape::Other;
        }
        counts[fields.len()] += 1;
        first.get_or_insert(fields);
    }
    let (rows, first) = (counts.iter().sum::<usize>(), first.unwrap_or_default());
    let is_numbered =
        first.len() > 1 && first.iter().zip(0..).all(|(label, index): (&&str, u8)| *label == index.to_string());
    let is_square = rows > 1 && counts.get(rows) == Some(&rows);
    let has_header = is_numbered
        && rows == first.len() + 1
        && (counts[first.len()] == rows || counts.get(rows) == Some(&(rows - 1)));
    // A line of counts above a matrix or a list of edges would pass for a final state.
    let is_counted = first.len() <= 2
        && rows > 2
        && counts[3..].contains(&(rows - 1))
        && first.last().is_some_and(|count| count.parse() == Ok(rows - 1));
    match counts {
        _ if is_square || has_header => Shape::Other,
        _ if is_counted => Shape::Unclear,
        [_, 0, 0, ..] | [_, 1, 0, 0, 0, 0] => Shape::Unclear,
        [_, 0, pairs, 0, 0, 0] if pairs > 1 => Shape::Unclear,
        _ => Shape::Att,
    }
}
