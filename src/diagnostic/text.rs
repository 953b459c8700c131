//! Making text from files safe and short enough to show to a person.

use std::borrow::Cow;
use std::fmt::Display;
use unicode_normalization::UnicodeNormalization;

/// Whether a terminal or an XML parser would obey or reject this character instead of showing it.
pub(crate) fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        || matches!(c, '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

/// The text with each unprintable character spelled out as `\u{..}`.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return Cow::Borrowed(text);
    }
    let spell = |c: char| if is_unprintable(c) { c.escape_unicode().to_string() } else { c.to_string() };
    Cow::Owned(text.chars().map(spell).collect())
}

/// At most so many characters of the text, made printable.
pub(crate) fn clipped(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}…", printable(&text[..end])),
        None => printable(text).into_owned(),
    }
}

/// A piece of the input as an error message quotes it.
pub(crate) fn quoted(text: &str) -> String {
    format!("`{}`", clipped(text, 40))
}

/// A number in full, or its ends and its size where it would flood the screen.
pub(crate) fn abridged(number: impl Display) -> String {
    abridged_text(number.to_string())
}

fn abridged_text(text: String) -> String {
    if text.len() <= 42 {
        return text;
    }
    let digits = text.bytes().filter(u8::is_ascii_digit).count();
    match text.split_once('/') {
        Some((above, below)) => format!("{}/{}", abridged(above), abridged(below)),
        None => format!("{}…{} ({digits} digits)", &text[..12], &text[text.len() - 6..]),
    }
}

/// "1 state", "2 states".
pub(crate) fn counted(count: impl Display, noun: &str) -> String {
    let count = abridged(count);
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// A list or a table of up to so many items is *short*, and is never cut off.
pub(crate) const SHORT_LIST: usize = 30;
/// A report shows so many characters of a name.
pub(crate) const LONGEST_NAME: usize = 80;

/// How many of `total` items to show: all of a short list, and `of_a_long_one` otherwise.
pub(crate) fn to_show(total: usize, of_a_long_one: usize) -> usize {
    if total <= SHORT_LIST { total } else { of_a_long_one.min(total) }
}

/// The names of a cycle or a path as an error message shows them: all of a short one, and else the first.
pub(crate) fn route<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    const OF_A_LONG_ROUTE: usize = 12;
    // A cycle names its first state twice.
    let most = SHORT_LIST + 1;
    let mut names = Vec::from_iter(names.into_iter().take(most + 1).map(|name| clipped(name.as_ref(), LONGEST_NAME)));
    if names.len() > most {
        names.truncate(OF_A_LONG_ROUTE);
        names.push("…".into());
    }
    names.join(" -> ")
}

/// What a name has in common with its other spellings: another case, another way to encode its
/// accents, a stray full stop.
pub(crate) fn loose(name: &str) -> String {
    name.trim_end_matches('.').nfkc().flat_map(char::to_lowercase).collect()
}

/// `; did you mean ...?` if some candidate is a plausible correction of the word, or else nothing.
pub(crate) fn suggestion<S: AsRef<str>>(word: &str, candidates: impl IntoIterator<Item = S>) -> String {
    let word = word.to_lowercase();
    let mut nearest = None;
    for candidate in candidates.into_iter().take(1_000_000) {
        keep_the_nearer(&word, candidate.as_ref(), &mut nearest);
    }
    nearest.map_or_else(String::new, |(_, question)| question)
}

/// `nearest` has the edit distance of the best correction so far, and the question that offers it.
fn keep_the_nearer(word: &str, candidate: &str, nearest: &mut Option<(usize, String)>) {
    let allowed = word.chars().take(9).count().div_ceil(3);
    let is_comparable = word.len() <= 64 && candidate.len().abs_diff(word.len()) <= 4 * allowed;
    if !is_comparable {
        return;
    }
    let distance = strsim::osa_distance(word, &candidate.to_lowercase());
    if distance <= allowed && nearest.as_ref().is_none_or(|(least, _)| distance < *least) {
        *nearest = Some((distance, format!("; did you mean {}?", quoted(candidate))));
    }
}

/// The colour of each growth rate, best first, in plots and drawings alike. These are Okabe and
/// Ito's, which stay distinct with every common colour blindness.
pub(crate) const PALETTE: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
