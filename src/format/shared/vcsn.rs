//! Vcsn's contexts and its entries like `<3>a, <4>[b-d]`, which its DOT and its daut share.

use super::context::Context;
use crate::automaton::{Semiring, State};
use crate::diagnostic::{Error, Result, quoted};
use crate::number::Number;
use crate::work::distinct;

/// A class such as `[a-z]` may span at most this many letters.
const WIDEST_RANGE: u32 = 1000;

/// A context such as `lal_char(ab), zmin`, once it is known to be tropical.
pub(crate) struct Vcsn {
    /// `None` where arcs have no labels.
    alphabet: Option<Vec<String>>,
    is_boolean: bool,
}

impl Vcsn {
    pub fn new(description: &str, context: &mut Context) -> Result<Self> {
        let description = description.trim();
        let weights = description.rsplit(|c: char| !c.is_alphanumeric()).next().unwrap_or("").to_lowercase();
        let is_boolean = ["b", "𝔹"].contains(&weights.as_str());
        let semiring = match weights.trim_start_matches(['z', 'r', 'n', 'ℤ', 'ℝ', 'ℕ']) {
            "max" => Semiring::MaxPlus,
            operator if operator == "min" || is_boolean => Semiring::MinPlus,
            _ => {
                return Err(Error::input(format!(
                    "the weights of {} are not tropical; only zmin, rmin, nmin, zmax and b can be read",
                    quoted(description)
                )));
            }
        };
        context.declare(semiring, description)?;
        if description.starts_with("lao") || description.starts_with("oneset") {
            context.notes.warn("the arcs have no labels, and each was read as one step");
            return Ok(Self { alphabet: None, is_boolean });
        }
        let (kind, inside) = description.split_once(['(', '[', '{']).unwrap_or((description, ""));
        let (inside, after) = inside.rsplit_once([')', ']', '}']).unwrap_or_default();
        let has_letters =
            kind.is_empty() || ["lal", "lan", "letterset", "nullableset<l"].iter().any(|start| kind.starts_with(start));
        if !has_letters || description.contains("lat<") || description.contains('×') || after.contains('*') {
            return Err(Error::input(format!("the labels of {} are not single letters", quoted(description))));
        }
        let alphabet = class(&format!("{}]", inside.replace("\\]", "]").replace(']', "\\]")))
            .map(|(first, _)| first)
            .unwrap_or_default();
        Ok(Self { alphabet: Some(alphabet), is_boolean })
    }

    /// An initial or final weight, such as `<3>`.
    pub fn end(&self, entry: &str, context: &mut Context) -> Result<Option<Number>> {
        match self.weight(entry, context)? {
            (weight, "" | "$") => Ok(weight),
            _ => Err(Error::input(format!("an initial or final weight is like `<3>`, not {}", quoted(entry)))),
        }
    }

    /// Adds an arc for each item of the entry.
    pub fn arcs(&self, source: State, target: State, entry: &str, context: &mut Context) -> Result<()> {
        let mut rest = entry;
        loop {
            let (weight, after_weight) = self.weight(rest, context)?;
            let (letters, after_letters) = match &self.alphabet {
                Some(alphabet) => letters_of(after_weight, alphabet)
                    .ok_or_else(|| Error::input(format!("{} is not a label like `<3>a, <4>b`", quoted(entry))))?,
                None => (Vec::new(), after_weight.strip_prefix("\\e").unwrap_or(after_weight)),
            };
            if let Some(weight) = weight {
                let steps = u32::from(!letters.is_empty() || self.alphabet.is_none());
                context.builder.arc_with_steps(source, target, weight, steps).check_size()?;
                letters.iter().for_each(|letter| context.letter(letter));
            }
            match after_letters.trim_start().strip_prefix([',', '+']) {
                Some(more) => rest = more.trim_start(),
                None if after_letters.trim().is_empty() => return Ok(()),
                None => {
                    return Err(Error::input(format!(
                        "the label {} has a word where one letter should be",
                        quoted(entry)
                    )));
                }
            }
        }
    }

    /// The weight in `<…>` at the start of the text, or 0 if there is none, and the rest.
    fn weight<'a>(&self, text: &'a str, context: &mut Context) -> Result<(Option<Number>, &'a str)> {
        let Some((weight, rest)) = text.strip_prefix(['<', '⟨']).and_then(|text| text.split_once(['>', '⟩']))
        else {
            return Ok((Some(Number::ZERO), text));
        };
        let weight = match (weight.trim(), self.is_boolean) {
            ("0", true) => None,
            ("1", true) => Some(Number::ZERO),
            (other, true) => return Err(Error::input(format!("a weight in b is 0 or 1, not {}", quoted(other)))),
            (weight, false) => context.weight(&weight.replace("oo", "inf"))?,
        };
        Ok((weight, rest.trim_start()))
    }
}

/// The letters at the start of the text, none for epsilon, and the rest.
fn letters_of<'a>(text: &'a str, alphabet: &[String]) -> Option<(Vec<String>, &'a str)> {
    if let Some(rest) = ["\\e", "ε"].iter().find_map(|epsilon| text.strip_prefix(epsilon)) {
        return Some((Vec::new(), rest));
    }
    let (letters, rest) = if let Some(inside) = text.strip_prefix("[^") {
        let (excluded, rest) = class(inside)?;
        let excluded = distinct(excluded);
        (alphabet.iter().filter(|letter| excluded.binary_search(letter).is_err()).cloned().collect(), rest)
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
    let unescaped = text.strip_prefix('\\').unwrap_or(text);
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
