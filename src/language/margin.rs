//! What stands beside the mathematics and is no part of it: comments, bullets and equation numbers.

use super::spelling::{Role, role_of};
use super::token::continues_a_name;
use rustc_hash::FxHashSet;
use std::cell::OnceCell;

/// No line is searched further than this many bytes.
const REACH: usize = 400;

fn rest_of_line(text: &str) -> &str {
    text[..text.floor_char_boundary(REACH)].lines().next().unwrap_or_default()
}

/// Tells `%` and `//` that begin a comment from those that divide.
#[derive(Default)]
pub(super) struct Comments<'a> {
    /// The words that stand before the first such sign of their line.
    vocabulary: OnceCell<FxHashSet<&'a str>>,
}

/// What follows an operand and `%` or `//`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sequel {
    Divisor,
    /// Several words.
    Prose,
    /// It is taken for a comment, though it could have been meant as a divisor.
    Remark,
}

impl<'a> Comments<'a> {
    pub fn sequel(&self, rest: &str, text: &'a str) -> Sequel {
        let rest = rest_of_line(rest).trim_start();
        let unsigned = rest.strip_prefix(['-', '+']).unwrap_or(rest);
        let is_numeral = unsigned.trim_start().trim_start_matches('.').starts_with(|c: char| c.is_ascii_digit());
        let operand = if is_numeral { unsigned.trim_start().trim_start_matches('.') } else { unsigned };
        let (first, after) = operand.split_at(operand.find(|c| !continues_a_name(c)).unwrap_or(operand.len()));
        if first.is_empty() {
            let is_an_operand = operand.trim_start().starts_with(['(', '[', '{', '\\', '⌊', '⌈', '|']);
            return if is_an_operand { Sequel::Divisor } else { Sequel::Prose };
        }
        let is_known = |word: &str| self.vocabulary.get_or_init(|| vocabulary(text)).contains(word);
        let second = after.trim_start().split(|c| !continues_a_name(c)).next();
        let second = second.filter(|word| word.starts_with(char::is_alphabetic) && role_of(word) == Role::Name);
        if let Some(second) = second {
            let may_be_a_product = is_known(second) && (is_numeral || is_known(first));
            return if may_be_a_product { Sequel::Remark } else { Sequel::Prose };
        }
        let goes_on = after.trim_start().starts_with(|c: char| "([=<>+*/)]}".contains(c));
        let is_a_word = !is_numeral && !goes_on && !first.contains('_') && !is_known(first);
        if is_a_word { Sequel::Remark } else { Sequel::Divisor }
    }
}

fn vocabulary(text: &str) -> FxHashSet<&str> {
    let mut words = FxHashSet::default();
    for line in text.lines() {
        let sure = line.split(['%', '#']).next().and_then(|start| start.split("//").next()).unwrap_or_default();
        words.extend(sure.split(|c| !continues_a_name(c)));
        // A later statement on the line may define the divisor.
        let left_sides = line[sure.len()..].split(';').skip(1).filter_map(|statement| statement.split_once('='));
        words.extend(left_sides.flat_map(|pair| pair.0.split(|c| !continues_a_name(c))));
    }
    words
}

/// The length of `(2)`, `(2a)` or `(3.1)` at the start of the text.
fn numeral_in_brackets(text: &str) -> Option<usize> {
    let inside = text.strip_prefix('(').filter(|inside| inside.starts_with(|c: char| c.is_ascii_digit()))?;
    let rest = inside.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let rest = rest.strip_prefix(['a', 'b', 'c', 'd']).unwrap_or(rest).strip_prefix(')')?;
    Some(text.len() - rest.len())
}

/// The length of what may be an equation number, if the statement ends after it.
pub(super) fn equation_number(text: &str) -> Option<usize> {
    let length = numeral_in_brackets(text)?;
    let after = rest_of_line(&text[length..]).trim_start_matches([' ', '\t', '$', '`', '}', '.', ',']);
    let ends = ["\\\\", "\\]", "\\)", "\\end", "#", ";"];
    (after.is_empty() || ends.iter().any(|end| after.starts_with(end))).then_some(length)
}

/// The length of the `-`, `1.` or `(1)` with which a line that has an equation begins.
pub(super) fn bullet(text: &str) -> Option<usize> {
    let after_digits = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let numbered = || after_digits.strip_prefix(['.', ')']).filter(|_| after_digits.len() < text.len());
    let rest = text.strip_prefix(['-', '*', '•']).or_else(numbered);
    let rest = rest.or_else(|| Some(&text[numeral_in_brackets(text)?..]))?;
    // A line that continues a sum may have a `=` too, but only in its condition.
    let (left, _) = rest_of_line(rest).split_once('=')?;
    let has_condition = left.ends_with(['<', '>', '!']) || left.split(' ').any(|word| matches!(word, "if" | "for"));
    (rest.starts_with([' ', '\t']) && !has_condition).then_some(text.len() - rest.len())
}
