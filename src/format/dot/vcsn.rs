//! Vcsn's automata: nodes `I…` and `F…` mark the ends, and a label is like `<3>a, <4>[b-d]`.

use super::parser::Document;
use crate::automaton::Semiring;
use crate::error::{Error, Result};
use crate::format::acceptor::LetterSet;
use crate::format::context::Context;
use crate::number::Number;
use crate::text::quoted;
use std::collections::BTreeSet;

/// A class such as `[a-z]` may span at most this many letters.
const WIDEST_RANGE: u32 = 1000;

pub(super) fn read(document: &Document, description: &str, context: &mut Context) -> Result<()> {
    let alphabet = alphabet_of(description)?;
    context.declare(Semiring::MinPlus, description)?;
    let is_marker = |node: u32, mark: char| document.names.get(node).starts_with(mark);
    for node in (0..document.names.len() as u32).filter(|&node| !is_marker(node, 'I') && !is_marker(node, 'F')) {
        context.builder.state(&document.names.get(node));
    }
    let mut letters = LetterSet::default();
    for edge in &document.edges {
        let (line, attributes) = &document.bundles[edge.bundle as usize];
        let label = attributes.get("label").map_or("", |pair| pair.1.trim());
        context.at_line(*line, |context| {
            let [source, target] = [edge.tail, edge.head]
                .map(|node| context.builder.names().find(&document.names.get(node)).map(crate::State));
            let (Some(source), Some(target)) = (source, target) else {
                match (source, target, weight(label, context)?) {
                    (_, _, (_, rest)) if !["", "$"].contains(&rest) => {
                        return Err(Error::input(format!(
                            "an initial or final weight is like `<3>`, not {}",
                            quoted(label)
                        )));
                    }
                    (_, _, (None, _)) => &mut context.builder,
                    (None, Some(state), (Some(weight), _)) if is_marker(edge.tail, 'I') => {
                        context.builder.initial(state, weight)
                    }
                    (Some(state), None, (Some(weight), _)) if is_marker(edge.head, 'F') => {
                        context.builder.accepting(state, weight)
                    }
                    _ => return Err(Error::input("an edge may only leave an `I` node or enter an `F` node")),
                };
                return Ok(());
            };
            let mut rest = label;
            loop {
                let (weight, after_weight) = weight(rest, context)?;
                let (named, after_letters) = letters_of(after_weight, &alphabet)
                    .ok_or_else(|| Error::input(format!("{} is not a label like `<3>a, <4>b`", quoted(label))))?;
                if let Some(weight) = weight {
                    context
                        .builder
                        .arc_with_steps(source, target, weight, u32::from(!named.is_empty()))
                        .check_size()?;
                    named.iter().for_each(|letter| letters.add(letter));
                }
                match after_letters.trim_start().strip_prefix([',', '+']) {
                    Some(more) => rest = more.trim_start(),
                    None if after_letters.trim().is_empty() => return Ok(()),
                    None => {
                        return Err(Error::input(format!(
                            "the label {} has a word where one letter should be",
                            quoted(label)
                        )));
                    }
                }
            }
        })?;
    }
    context.letters = letters.finish();
    Ok(())
}

/// The letters of a context such as `lal_char(ab), zmin`, once it is known to be tropical.
fn alphabet_of(description: &str) -> Result<Vec<String>> {
    let weights = description.trim_end().rsplit(|c: char| !c.is_alphanumeric()).next().unwrap_or("").to_lowercase();
    if !["zmin", "rmin", "nmin", "b", "𝔹", "ℤmin", "ℝmin", "ℕmin"].contains(&weights.as_str()) {
        return Err(Error::input(format!(
            "the weights of {} are not tropical; only zmin, rmin, nmin and b can be read",
            quoted(description)
        )));
    }
    if !["lal", "lan", "letterset", "nullableset<l", "[", "{"]
        .iter()
        .any(|start| description.trim_start().starts_with(start))
        || description.contains("lat<")
        || description.contains(['*', '×'])
    {
        return Err(Error::input(format!("the labels of {} are not single letters", quoted(description))));
    }
    let inside = description
        .split_once(['(', '[', '{'])
        .and_then(|pair| pair.1.split_once([')', ']', '}']))
        .map_or("", |pair| pair.0);
    Ok(class(&format!("{inside}]")).map(|pair| pair.0).unwrap_or_default())
}

/// The weight in `<…>` at the start of the text, or 0 if there is none, and the rest.
fn weight<'a>(text: &'a str, context: &mut Context) -> Result<(Option<Number>, &'a str)> {
    match text.strip_prefix(['<', '⟨']).and_then(|text| text.split_once(['>', '⟩'])) {
        Some(("oo", rest)) => Ok((None, rest.trim_start())),
        Some((weight, rest)) => Ok((context.weight(weight.trim())?, rest.trim_start())),
        None => Ok((Some(Number::ZERO), text)),
    }
}

/// The letters at the start of the text, none for epsilon, and the rest.
fn letters_of<'a>(text: &'a str, alphabet: &[String]) -> Option<(Vec<String>, &'a str)> {
    if let Some(rest) = ["\\\\e", "\\e", "ε"].iter().find_map(|epsilon| text.strip_prefix(epsilon)) {
        return Some((Vec::new(), rest));
    }
    let (letters, rest) = if let Some(inside) = text.strip_prefix("[^") {
        let (excluded, rest) = class(inside)?;
        let excluded: BTreeSet<String> = excluded.into_iter().collect();
        (alphabet.iter().filter(|letter| !excluded.contains(*letter)).cloned().collect(), rest)
    } else if let Some(inside) = text.strip_prefix('[') {
        class(inside)?
    } else {
        letter(text).map(|(letter, rest)| (vec![letter], rest))?
    };
    (!letters.is_empty()).then_some((letters, rest))
}

fn letter(text: &str) -> Option<(String, &str)> {
    if let Some((word, rest)) = text.strip_prefix('\'').and_then(|text| text.split_once('\'')) {
        return Some((word.into(), rest));
    }
    let unescaped = text.strip_prefix("\\\\").or(text.strip_prefix('\\')).unwrap_or(text);
    let length = unescaped.chars().next()?.len_utf8();
    Some((unescaped[..length].into(), &unescaped[length..]))
}

/// Letters and ranges up to a `]`.
fn class(mut text: &str) -> Option<(Vec<String>, &str)> {
    let mut letters = Vec::new();
    while !text.starts_with(']') && letters.len() <= WIDEST_RANGE as usize {
        let (first, rest) = letter(text)?;
        text = rest;
        match rest.strip_prefix('-').filter(|rest| !rest.starts_with(']')).and_then(letter) {
            Some((last, rest)) => {
                letters.extend(
                    (first.chars().next()?..=last.chars().next()?).take(WIDEST_RANGE as usize).map(String::from),
                );
                text = rest;
            }
            None => letters.push(first),
        }
    }
    Some((letters, text.strip_prefix(']')?))
}
