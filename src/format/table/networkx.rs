//! NetworkX's edge lists, whose rows end in a dictionary: `0 1 {'weight': 5}`.

use super::edges::says_undirected;
use crate::diagnostic::{Error, Result, quoted};
use crate::format::shared::Context;
use crate::format::shared::attributes::AttributedEdges;
use crate::format::shared::decode::lines;

fn is_row(text: &str) -> bool {
    !text.trim().is_empty() && !text.trim_start().starts_with('#')
}

pub(super) fn begins(text: &str) -> bool {
    let first = text.split('\n').find(|line| is_row(line)).and_then(|line| line.split_once('{'));
    first.is_some_and(|(ends, rest)| {
        states(ends).is_some()
            && !ends.contains('=')
            && (rest.starts_with(['\'', '"']) && rest.contains(':') || rest.trim_end() == "}")
    })
}

pub(super) fn read(text: &str, context: &mut Context) -> Result<()> {
    let is_undirected = text.split('\n').take_while(|line| !is_row(line)).any(says_undirected);
    if is_undirected {
        context.notes.routine("a comment says that the graph is undirected, so every arc goes both ways");
    }
    let mut edges = AttributedEdges::default();
    for (line, text) in lines(text) {
        if !is_row(text) {
            context
                .notes
                .extend(text.contains("{'").then(|| "a comment with the shape of an arc was skipped".to_owned()));
            continue;
        }
        context.at_line(line, |context| {
            let misshapen = || Error::input(format!("a row is like `0 1 {{'weight': 5}}`, not {}", quoted(text)));
            let (ends, rest) = text.split_once('{').ok_or_else(misshapen)?;
            let (inside, _) = rest.rsplit_once('}').filter(|(_, after)| !is_row(after)).ok_or_else(misshapen)?;
            let attributes: Vec<_> =
                outermost(inside, |c| c == ',').map(attribute).collect::<Option<_>>().ok_or_else(misshapen)?;
            let ends = states(ends).ok_or_else(misshapen)?.map(|name| context.builder.state(name));
            edges.add(ends, is_undirected, &attributes, context)
        })?;
    }
    if !is_undirected && !context.settings.undirected {
        context.notes.routine(crate::diagnostic::message![
            "each row was read as one arc; for a NetworkX Graph, give ",
            crate::diagnostic::Hint::UNDIRECTED
        ]);
    }
    edges.finish(context)
}

/// Two names, which may be tuples such as `(0, 1)`, or hold blanks if another mark separates them.
fn states(text: &str) -> Option<[&str; 2]> {
    let separator = text.chars().last().filter(|c| " \t,;|".contains(*c))?;
    outermost(text, |c| c == separator || separator == ' ' && c == '\t').collect::<Vec<_>>().try_into().ok()
}

/// `'weight': np.float64(5.0)` gives the key and `5.0`.
fn attribute(item: &str) -> Option<(&str, &str)> {
    let key = outermost(item, |c| c == ':').next()?;
    let value = item.strip_prefix(key)?.trim_start().strip_prefix(':')?.trim();
    let wrapped = value
        .strip_prefix("np.")
        .or(value.strip_prefix("Decimal"))
        .and_then(|call| call.split_once('(')?.1.strip_suffix(')'));
    Some((key.trim_matches(['\'', '"']), wrapped.unwrap_or(value).trim_matches(['\'', '"'])))
}

/// The pieces between the separators that lie outside brackets and quotes.
fn outermost(text: &str, is_separator: impl Fn(char) -> bool) -> impl Iterator<Item = &str> {
    let mut depth = 0usize;
    let mut quote = None;
    let mut previous = ' ';
    let splits = move |c: char| {
        match (quote, c) {
            (Some(open), _) if c == open && previous != '\\' => quote = None,
            (None, '\'' | '"') if !previous.is_alphanumeric() => quote = Some(c),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        previous = c;
        quote.is_none() && depth == 0 && is_separator(c)
    };
    text.split(splits).map(str::trim).filter(|piece| !piece.is_empty())
}
