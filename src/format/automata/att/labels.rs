//! Which labels of AT&T text read no input. Each toolkit has its own.

use crate::automaton::Semiring;
use crate::diagnostic::{Error, Hint, Result, message, quoted};
use crate::format::shared::decode::{self, lines};
use crate::format::shared::{Context, Fields, is_index};
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::Path;

pub(super) const EPSILON: &str = "<eps>";
const EPSILONS: [&str; 5] = [EPSILON, "<epsilon>", "@0@", "\\e", "@_EPSILON_SYMBOL_@"];
/// In k2, the label of the arcs into the final state.
pub(super) const K2_END: &str = "-1";

/// The input labels of a file that stand for epsilon. `labels` has each once, with its first line.
pub(super) fn epsilons<'a>(
    labels: &[(&'a str, usize)],
    is_numeric: bool,
    context: &mut Context,
) -> Result<FxHashSet<&'a str>> {
    let symbols = context.settings.symbols.as_deref().map(|path| read_symbols(path, context)).transpose()?;
    let is_spelled_out = |label: &str| EPSILONS.iter().any(|epsilon| epsilon.eq_ignore_ascii_case(label));
    let has_epsilon = labels.iter().any(|(label, _)| is_spelled_out(label));
    let is_greek = |label: &str| label != "ε" && label.starts_with(|c| ('\u{370}'..='\u{3ff}').contains(&c));
    let has_greek = labels.iter().any(|(label, _)| is_greek(label));
    let mut epsilons = FxHashSet::default();
    for &(label, line) in labels {
        let mut doubtful = |is_epsilon: bool| {
            let reading = if is_epsilon { "epsilon" } else { "a letter" };
            context.notes.warn(message![
                format!("the label {} was read as {reading}; a symbol table settles that, with ", quoted(label)),
                Hint::SYMBOLS
            ]);
            is_epsilon
        };
        let is_epsilon = match (&symbols, label) {
            (Some(symbols), _) if symbols.contains_key(label) => symbols[label],
            (Some(_), _) if !is_numeric => {
                return Err(
                    Error::input(format!("the label {} is not in the symbol table", quoted(label))).at_line(line)
                );
            }
            (_, K2_END) if is_numeric => {
                context.clues.suggest(
                    Semiring::MaxPlus,
                    "the label -1 marks a k2 automaton, whose scores are better when greater".into(),
                );
                true
            }
            _ if is_numeric => label.bytes().all(|byte| byte == b'0'),
            _ if is_flag_diacritic(label) => {
                let cause = format!(
                    "{} is a flag diacritic, which rules out paths; `hfst-eliminate-flags`, or foma's `eliminate flags`, removes them",
                    quoted(label)
                );
                return Err(Error::input(cause).at_line(line));
            }
            (_, "ε") => doubtful(!has_epsilon && !has_greek),
            (_, "eps" | "EPS" | "epsilon") => doubtful(!has_epsilon && labels.len() > 1),
            // Kaldi marks back-off arcs with #0, and tells homophones apart with #1, #2, …
            _ if label.strip_prefix('#').is_some_and(is_index) && label.len() == 2 && label <= "#1" => {
                doubtful(label == "#0")
            }
            _ => is_spelled_out(label),
        };
        if is_epsilon && is_numeric && symbols.is_none() && label != K2_END {
            context.notes.warn(message![
                "the labels are numbers, so 0 is epsilon; if it is the digit, give the symbol table with ",
                Hint::SYMBOLS
            ]);
        }
        epsilons.extend(is_epsilon.then_some(label));
    }
    if let Some(symbols) = symbols {
        context.letters.symbols.retain(|number, _| !symbols.contains_key(number));
    }
    Ok(epsilons)
}

fn is_flag_diacritic(label: &str) -> bool {
    matches!(label.as_bytes(), [b'@', b'P' | b'N' | b'R' | b'D' | b'C' | b'U' | b'E', b'.', _, .., b'@'])
}

/// For each symbol, whether it is epsilon. The context learns the symbol of each number.
fn read_symbols(path: &Path, context: &mut Context) -> Result<FxHashMap<String, bool>> {
    let mut read = || {
        let text = decode::file(path, context.settings.encoding.as_deref(), &mut context.notes, context.limits)?;
        context.limits.allow_table("the symbol table", lines(&text).count() as u64)?;
        let entry = |(line, text): (usize, &str)| {
            let by_tab = Fields::collect(text.split('\t'));
            match (&Fields::of(text)[..], &by_tab[..]) {
                (&[symbol, key], _) | (_, &[symbol, key]) if is_index(key) => {
                    context.letters.symbols.insert(key.to_owned(), symbol.to_owned());
                    Ok((symbol.to_owned(), key.bytes().all(|byte| byte == b'0')))
                }
                _ => Err(Error::input("a line of a symbol table must be `SYMBOL NUMBER`").at_line(line)),
            }
        };
        lines(&text).filter(|(_, text)| !text.trim().is_empty()).map(entry).collect::<Result<_>>()
    };
    read().map_err(|error| error.in_file(path.display()))
}
