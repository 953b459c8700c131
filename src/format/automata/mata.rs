//! Mata's explicit automata: `@NFA-explicit`, `%Initial` and `%Final` lines, and arcs `source label target`.

use crate::automaton::{Builder, State};
use crate::diagnostic::{Error, Result, quoted};
use crate::format::shared::decode::lines;
use crate::format::shared::{Context, Descriptor, Reader};
use crate::number::Number;
use crate::work::Order;
use rustc_hash::FxHashSet;
use std::borrow::Cow;

pub(crate) const FORMAT: Descriptor = Descriptor {
    names: &["mata"],
    reader: Reader::Signed {
        signature: |text| statements(text).next().is_some_and(|(_, first)| is_section(&first)).into(),
        read,
    },
    writer: None,
};

const OPERATORS: &str = "&|!()";
/// Mata writes its own epsilon as the greatest symbol.
const EPSILON: &str = "4294967295";

fn is_section(text: &str) -> bool {
    ["@NFA", "@DFA", "@AFA", "@NTA", "@NFT"]
        .iter()
        .any(|kind| text.get(..4).is_some_and(|start| start.eq_ignore_ascii_case(kind)))
}

/// The lines that say something, without comments, each joined to the next if it ends in a backslash.
fn statements(text: &str) -> impl Iterator<Item = (usize, Cow<'_, str>)> {
    let mut lines = lines(text).filter_map(|(line, text)| {
        let (text, goes_on) = text.trim().strip_suffix('\\').map_or((text, false), |rest| (rest, true));
        Some((line, before_comment(text).trim(), goes_on)).filter(|(_, text, _)| !text.is_empty())
    });
    std::iter::from_fn(move || {
        let (line, first, mut goes_on) = lines.next()?;
        let mut text = Cow::Borrowed(first);
        while goes_on && let Some((_, more, again)) = lines.next() {
            text.to_mut().extend([" ", more]);
            goes_on = again;
        }
        Some((line, text))
    })
}

/// Outside quotes, `#` begins a comment even in the middle of a word.
fn before_comment(text: &str) -> &str {
    let mut rest = text;
    while let Some(position) = rest.find(['#', '"']) {
        if rest[position..].starts_with('#') {
            return &text[..text.len() - rest.len() + position];
        }
        rest = in_quotes(&rest[position..]).map_or("", |(_, after)| after);
    }
    text
}

/// What is between the quote that begins the text and its partner, and the rest.
fn in_quotes(text: &str) -> Option<(&str, &str)> {
    let inside = text.strip_prefix('"')?;
    let mut is_escaped = false;
    let end = inside.find(|c| {
        let closes = c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        closes
    })?;
    Some((&inside[..end], &inside[end + 1..]))
}

/// Words, which quotes may hold together. An operator or a bracket is a word of its own.
fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = Some(text.trim_start()).filter(|text| !text.is_empty())?;
        let end = text.find(|c: char| c.is_whitespace() || OPERATORS.contains(c)).unwrap_or(text.len());
        let (word, rest) = in_quotes(text).unwrap_or_else(|| text.split_at(end.max(1)));
        text = rest;
        Some(word)
    })
}

/// Some states, or all but some.
struct Choice {
    is_complement: bool,
    states: FxHashSet<State>,
}

fn read(text: &str, context: &mut Context) -> Result<()> {
    context.clues.is_min_plus_by_default = true;
    match statements(text).next() {
        Some((_, kind))
            if ["@NFA-explicit", "@DFA-explicit", "@NFA"].iter().any(|known| known.eq_ignore_ascii_case(&kind)) => {}
        Some((line, kind)) if is_section(&kind) => {
            return Err(Error::input(format!(
                "only @NFA-explicit is read; in {} a label or a target may be a formula",
                quoted(&kind)
            ))
            .at_line(line));
        }
        _ => return Err(Error::input("the file must begin with `@NFA-explicit`")),
    }
    let mut epsilons = FxHashSet::from_iter([EPSILON.to_owned()]);
    for (_, text) in
        statements(text).filter(|(_, text)| words(text).next().is_some_and(|key| key.eq_ignore_ascii_case("%epsilon")))
    {
        epsilons.extend(words(&text).skip(1).map(String::from));
        context.limits.allow_table("the labels for epsilon", 8 * epsilons.len() as u64)?;
    }
    let mut ends: [Vec<Choice>; 2] = Default::default();
    for (line, text) in statements(text).skip(1) {
        context.at_line(line, |context| {
            match text.strip_prefix('%').map(|rest| rest.split_once(char::is_whitespace).unwrap_or((rest, ""))) {
                Some((key, rest)) => {
                    match key.to_lowercase().split('-').next() {
                        Some("initial") => ends[0].push(choice(rest, false, context)?),
                        Some("final") => ends[1].push(choice(rest, true, context)?),
                        Some("states") => words(rest).try_for_each(|name| state(name, context).map(drop))?,
                        Some("alphabet" | "epsilon" | "name") => {}
                        _ => return Err(Error::input(format!("the key {} is not known", quoted(key)))),
                    }
                    Ok(())
                }
                None if is_section(&text) => {
                    Err(Error::input("a second automaton begins here, and a file may hold only one"))
                }
                None => arc(&text, &epsilons, context),
            }
        })?;
    }
    for (choices, add) in ends.iter().zip([Builder::initial, Builder::accepting]) {
        let mut meter = context.limits.budget("reading the formulas", 30);
        for choice in choices {
            let all = (0..if choice.is_complement { context.builder.names().len() as u32 } else { 0 }).map(State);
            meter.spend(all.len())?;
            let mut chosen: Vec<State> = if choice.is_complement {
                all.filter(|state| !choice.states.contains(state)).collect()
            } else {
                choice.states.iter().copied().collect()
            };
            chosen.order_by(Ord::cmp);
            for state in chosen {
                add(&mut context.builder, state, Number::ZERO).check_size()?;
            }
        }
    }
    Ok(())
}

fn state(name: &str, context: &mut Context) -> Result<State> {
    let state = context.builder.state(name);
    context.builder.check_size().map(|()| state)
}

fn arc(text: &str, epsilons: &FxHashSet<String>, context: &mut Context) -> Result<()> {
    let mut words = words(text);
    let [Some(source), Some(label), Some(target), None] = std::array::from_fn(|_| words.next()) else {
        return Err(Error::input(format!("an arc must be `SOURCE LABEL TARGET`, not {}", quoted(text))));
    };
    let source = state(source, context)?;
    let target = state(target, context)?;
    let is_letter = !epsilons.contains(label);
    context.builder.integer_arc(source, target, 0, u32::from(is_letter));
    if is_letter {
        context.letter(label);
    }
    Ok(())
}

/// `q0 q1`, `q0 | q1`, or for final states also `!q0 & !q1` and `\true`.
fn choice(formula: &str, may_be_complement: bool, context: &mut Context) -> Result<Choice> {
    let formula = formula.trim();
    let is_constant = |name: &str| formula.trim_start_matches('\\') == name && formula.starts_with('\\');
    let is_complement = may_be_complement && (formula.starts_with('!') || is_constant("true"));
    let names: Vec<&str> = match is_complement {
        _ if is_constant("false") || is_complement && is_constant("true") => Vec::new(),
        true => formula.split('&').map(|literal| literal.trim().strip_prefix('!').map_or("&", str::trim)).collect(),
        false => words(formula).filter(|&word| word != "|").collect(),
    };
    let has_quotes = formula.contains('"');
    let is_operator = |name: &&str| match has_quotes {
        true => name.len() == 1 && OPERATORS.contains(name),
        false => name.contains(|c| OPERATORS.contains(c) || c == '\\' || c == ' '),
    };
    if names.iter().any(is_operator) || is_complement && has_quotes {
        return Err(Error::input(format!(
            "the formula {} is not read; list the states, or for final states write `!p & !q`",
            quoted(formula)
        )));
    }
    Ok(Choice { is_complement, states: names.into_iter().map(|name| state(name, context)).collect::<Result<_>>()? })
}
