//! The tokens of the DOT language.

use crate::diagnostic::{Error, Result, quoted};
use std::borrow::Cow;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    /// A name or a number, which may be a keyword.
    Bare(&'a str),
    /// A string, without its quotes or angle brackets.
    Text(Cow<'a, str>),
    Arrow {
        is_directed: bool,
    },
    Mark(char),
    End,
}

impl Token<'_> {
    pub fn is_keyword(&self, keyword: &str) -> bool {
        matches!(self, Self::Bare(word) if word.eq_ignore_ascii_case(keyword))
    }

    pub fn describe(&self) -> String {
        match self {
            Self::Bare(text) => quoted(text),
            Self::Text(text) => quoted(text),
            Self::Arrow { is_directed } => quoted(if *is_directed { "->" } else { "--" }),
            Self::Mark(mark) => quoted(&mark.to_string()),
            Self::End => "the end of the file".into(),
        }
    }
}

pub(super) struct Tokens<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, line: 1 }
    }

    /// The next token and its line.
    pub fn next(&mut self) -> Result<(Token<'a>, usize)> {
        self.skip_blanks().map_err(|error| error.at_line(self.line))?;
        let line = self.line;
        self.token().map(|token| (token, line)).map_err(|error| error.at_line(line))
    }

    fn token(&mut self) -> Result<Token<'a>> {
        let Some(first) = self.rest.chars().next() else { return Ok(Token::End) };
        if self.rest.starts_with("->") || self.rest.starts_with("--") {
            return Ok(Token::Arrow { is_directed: self.advance(2) == "->" });
        }
        match first {
            '"' => self.joined_strings(),
            '<' => self.markup(),
            '{' | '}' | '[' | ']' | ';' | ',' | '=' | ':' => {
                self.advance(1);
                Ok(Token::Mark(first))
            }
            _ if first == '-' || is_word_character(first) => {
                // Graphviz would cut `1e-3` in two. Whoever wrote it meant one number.
                let is_number = !first.is_ascii_alphabetic();
                let continues = |&(at, c): &(usize, char)| {
                    let is_exponent_sign = is_number
                        && matches!(c, '+' | '-')
                        && self.rest[..at].ends_with(['e', 'E'])
                        && self.rest[at + 1..].starts_with(|c: char| c.is_ascii_digit());
                    at == 0 || is_word_character(c) || is_exponent_sign
                };
                let end = self
                    .rest
                    .char_indices()
                    .find(|pair| !continues(pair))
                    .map_or(self.rest.len(), |(position, _)| position);
                Ok(Token::Bare(self.advance(end)))
            }
            _ => Err(Error::input(format!("{} cannot stand outside quotes", quoted(&first.to_string())))),
        }
    }

    fn advance(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
        taken
    }

    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            self.advance(self.rest.len() - self.rest.trim_start().len());
            let comment = if self.rest.starts_with("//") || self.rest.starts_with('#') {
                self.rest.find('\n').unwrap_or(self.rest.len())
            } else if let Some(inside) = self.rest.strip_prefix("/*") {
                inside.find("*/").ok_or_else(|| Error::input("a comment is never closed"))? + 4
            } else {
                return Ok(());
            };
            self.advance(comment);
        }
    }

    fn joined_strings(&mut self) -> Result<Token<'a>> {
        let mut text = self.string()?;
        while self.rest.trim_start().strip_prefix('+').is_some_and(|rest| rest.trim_start().starts_with('"')) {
            self.advance(self.rest.find('"').unwrap_or(0));
            text.to_mut().push_str(&self.string()?);
        }
        Ok(Token::Text(text))
    }

    fn string(&mut self) -> Result<Cow<'a, str>> {
        let mut escaped = false;
        let closes = |byte: u8| {
            let was_escaped = escaped;
            escaped = byte == b'\\' && !was_escaped;
            byte == b'"' && !was_escaped
        };
        let length =
            self.rest.bytes().skip(1).position(closes).ok_or_else(|| Error::input("a quote is never closed"))?;
        let inside = &self.advance(length + 2)[1..=length];
        Ok(if inside.contains('\\') { inside.replace("\\\"", "\"").replace("\\\n", "").into() } else { inside.into() })
    }

    fn markup(&mut self) -> Result<Token<'a>> {
        let mut depth = 0i64;
        let closes = |byte: u8| {
            depth += i64::from(byte == b'<') - i64::from(byte == b'>');
            depth == 0
        };
        let end = self.rest.bytes().position(closes).ok_or_else(|| Error::input("a `<` is never closed"))?;
        Ok(Token::Text(self.advance(end + 1)[1..end].into()))
    }
}

fn is_word_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '_' | '.') || !c.is_ascii() && !c.is_whitespace()
}
