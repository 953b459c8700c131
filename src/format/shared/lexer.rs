//! Words, quoted names and punctuation on one line of `.wfa` or `.cra`, and names written back.

use crate::diagnostic::{Error, Result, is_unprintable, quoted};
use std::borrow::Cow;
use std::io::{self, Write};

const ARROWS: [&str; 4] = ["->", "→", "−>", "–>"];

/// What is left of a line.
#[derive(Clone)]
pub(crate) struct Lexer<'a>(pub &'a str);

impl<'a> Lexer<'a> {
    /// Whether only blanks or a comment remain.
    pub fn at_end(&mut self) -> bool {
        self.0 = self.0.trim_start();
        self.0.is_empty() || self.0.starts_with('#')
    }

    pub fn expect_end(&mut self) -> Result<()> {
        if self.at_end() {
            Ok(())
        } else {
            Err(Error::input(format!("{} is left over at the end of the line", quoted(self.0.trim_end()))))
        }
    }

    /// Takes one of these marks if it comes next.
    pub fn take(&mut self, marks: &[&str]) -> bool {
        self.0 = self.0.trim_start();
        marks.iter().find_map(|mark| self.0.strip_prefix(mark)).map(|rest| self.0 = rest).is_some()
    }

    pub fn take_arrow(&mut self) -> bool {
        self.take(&ARROWS)
    }

    pub fn expect(&mut self, mark: &str) -> Result<()> {
        if self.take(&[mark]) { Ok(()) } else { Err(self.missing(&format!("`{mark}`"))) }
    }

    pub fn missing(&mut self, what: &str) -> Error {
        let found = if self.at_end() { "the end of the line".into() } else { quoted(self.0.trim_end()) };
        Error::input(format!("expected {what}, found {found}"))
    }

    pub fn at_quote(&mut self) -> bool {
        !self.at_end() && self.0.starts_with(['"', '“', '„'])
    }

    /// The characters up to a blank, a comment, an arrow or one of `stops`. It may be empty.
    pub fn word(&mut self, stops: &[char]) -> &'a str {
        self.0 = self.0.trim_start();
        let ends = |&(at, c): &(usize, char)| {
            !c.is_ascii_alphanumeric()
                && (c.is_whitespace()
                    || c == '#'
                    || c == '"'
                    || stops.contains(&c)
                    || ARROWS.iter().any(|arrow| self.0[at..].starts_with(arrow)))
        };
        let (word, rest) =
            self.0.split_at(self.0.char_indices().find(ends).map_or(self.0.len(), |(position, _)| position));
        self.0 = rest;
        word
    }

    /// A word or a quoted string.
    pub fn name(&mut self, what: &str, stops: &[char]) -> Result<Cow<'a, str>> {
        if self.at_quote() {
            return self.string().map(Cow::Owned);
        }
        Some(self.word(stops)).filter(|word| !word.is_empty()).map(Cow::Borrowed).ok_or_else(|| self.missing(what))
    }

    fn string(&mut self) -> Result<String> {
        let mut chars = self.0.chars();
        let closers: &[char] = if chars.next() == Some('"') { &['"'] } else { &['”', '“'] };
        let mut name = String::new();
        loop {
            match chars.next().ok_or_else(|| Error::input("a quoted name is not closed on its line"))? {
                c if closers.contains(&c) => break,
                '\\' => name.push(escaped(&mut chars)?),
                c => name.push(c),
            }
        }
        self.0 = chars.as_str();
        Ok(name)
    }
}

fn escaped(chars: &mut std::str::Chars) -> Result<char> {
    let character = match chars.next() {
        Some('n') => Some('\n'),
        Some('r') => Some('\r'),
        Some('t') => Some('\t'),
        Some('u') => chars.as_str().split_at_checked(4).filter(|(digits, _)| !digits.starts_with('+')).and_then(
            |(digits, rest)| {
                *chars = rest.chars();
                char::from_u32(u32::from_str_radix(digits, 16).ok()?)
            },
        ),
        other => other.filter(|c| matches!(c, '"' | '\\')),
    };
    character
        .ok_or_else(|| Error::input(r#"a quoted name has an unknown escape; there are \", \\, \n, \r, \t and \uXXXX"#))
}

/// Writes a name so that it reads back the same: bare if it is a plain word, and quoted otherwise.
pub(crate) fn write_name(out: &mut impl Write, name: &str, may_be_bare: bool) -> io::Result<()> {
    if may_be_bare && !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '.' | '\'')) {
        return out.write_all(name.as_bytes());
    }
    out.write_all(b"\"")?;
    for c in name.chars() {
        match c {
            '"' | '\\' => write!(out, "\\{c}")?,
            c if is_unprintable(c) => write!(out, "\\u{:04x}", u32::from(c))?,
            c => write!(out, "{c}")?,
        }
    }
    out.write_all(b"\"")
}

/// The error for a line that begins with neither a keyword nor an arc.
pub(crate) fn unknown_statement(word: &str, keywords: &[&str]) -> Error {
    let hint = Some(crate::diagnostic::suggestion(word, keywords)).filter(|hint| !hint.is_empty());
    let hint = hint.unwrap_or_else(|| "; a title or a remark needs `#` before it".into());
    Error::input(format!(
        "a line is an arc `p -> q` or begins with one of {}, but this one begins with {}{hint}",
        keywords.join(", "),
        quoted(word)
    ))
}
