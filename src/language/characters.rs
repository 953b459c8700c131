//! The one place where look-alike characters become plain ones, before anything else looks at a text.
//!
//! Word processors, PDF files and web pages leave their own line ends, blanks and hyphens, and marks that nobody can
//! see. Letters and digits stay as they are, since two names may differ in nothing else.

use crate::diagnostic::Span;
use std::borrow::Cow;

/// How far a full-width sign is from its ASCII twin.
const FULL_WIDTH_SHIFT: u32 = 0xfee0;

/// What a character stands for, or `None` if it is invisible and stands for nothing.
fn plain(c: char) -> Option<char> {
    Some(match c {
        '\n' | '\r' | '\t' => c,
        '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        '\u{2010}'..='\u{2013}' | '−' | '\u{fe63}' => '-',
        '‘' | '’' | '′' => '\'',
        '“' | '”' => '"',
        '∕' => '/',
        // MathML has an invisible sign for a product, for a comma and for a sum.
        '\u{2062}' => ' ',
        '\u{2063}' => ',',
        '\u{2064}' => '+',
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{2061}' => return None,
        '\u{2066}'..='\u{2069}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' => return None,
        '！'..='～' if !c.is_alphanumeric() => char::from_u32(c as u32 - FULL_WIDTH_SHIFT)?,
        _ if c.is_whitespace() => ' ',
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    })
}

pub(crate) fn normalized(text: &str) -> Cow<'_, str> {
    let is_plain = |c: char| matches!(c, ' '..='~') || plain(c) == Some(c);
    if text.chars().all(is_plain) { text.into() } else { text.chars().filter_map(plain).collect() }
}

/// Where a stretch of the [`normalized`] text lies in the original.
pub(crate) fn original_span(span: Span, original: &str) -> Span {
    let mut found = Span { start: original.len() as u32, end: original.len() as u32 };
    let mut position = 0;
    for (offset, c) in original.char_indices() {
        let Some(replacement) = plain(c) else { continue };
        if position == span.start {
            found.start = offset as u32;
        }
        position += replacement.len_utf8() as u32;
        if position == span.end {
            found.end = (offset + c.len_utf8()) as u32;
        }
    }
    Span { start: found.start, end: found.end.max(found.start) }
}
