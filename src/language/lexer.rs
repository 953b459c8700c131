//! From text to tokens. Layout, fonts and comments leave nothing but the gap before the next token.

use super::margin::{self, Comments, Sequel};
use super::spelling::{
    CASES_ENVIRONMENTS, LAYOUT_ENVIRONMENTS, MATRIX_ENVIRONMENTS, MODULES, Role, Spelled, plain_subscript, role_of,
    sign_at,
};
use super::token::{
    CASES, Dialect, FINISH, Gap, Lexeme, MATRIX, Notation, ROW, Token, closing, continues_a_name, is_closing,
};
use super::tree::Name;
use crate::automaton::Names;
use crate::diagnostic::{Error, Result, Span, quoted};
use crate::work::Limits;

/// So many tokens, with their part of the tree, take the room of one entry of a table.
const TOKENS_PER_ENTRY: usize = 8;
const MOST_COMMENTS: usize = 20;

#[derive(Default)]
pub(super) struct Tokens {
    pub list: Vec<Token>,
    pub names: Names,
    /// For each name.
    pub roles: Vec<Role>,
    pub comments: Vec<Span>,
    /// The comments that may have been meant as a division.
    pub remarks: Vec<Span>,
}

/// What has been opened and not yet closed.
#[derive(Clone, Copy, PartialEq)]
enum Open {
    Bracket,
    /// Cases or a matrix, in which `&` and `\\` separate cells.
    Grid,
    /// `\substack{`, in which `\\` separates clauses.
    Stack,
    Font,
    Layout,
}

struct Lexer<'a> {
    text: &'a str,
    notation: Notation,
    position: usize,
    gap: Gap,
    tokens: Tokens,
    open: Vec<Open>,
    /// How many of those are brackets or grids.
    depth: usize,
    /// Whether the statement has the index e, so that `2e+1` is no power of ten.
    has_index_e: bool,
    comments: Comments<'a>,
}

pub(super) fn tokens(text: &str, notation: Notation, limits: &Limits) -> Result<Tokens> {
    if u32::try_from(text.len()).is_err() {
        return Err(Error::limit("the text has more than 4 GB, which is the limit for equations"));
    }
    let mut lexer = Lexer {
        text,
        notation,
        position: 0,
        gap: Gap::Line,
        tokens: Tokens::default(),
        open: Vec::new(),
        depth: 0,
        has_index_e: false,
        comments: Comments::default(),
    };
    let mut meter = limits.meter();
    while let Some(first) = lexer.rest().chars().next() {
        meter.spend(1)?;
        limits.allow_table("the text", (lexer.tokens.list.len() / TOKENS_PER_ENTRY) as u64)?;
        lexer.step(first)?;
    }
    let end = lexer.tokens.list.last().map_or(0, |last| last.span.end);
    lexer.tokens.list.push(Token { lexeme: Lexeme::End, span: Span { start: end, end }, gap: Gap::Line });
    Ok(lexer.tokens)
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    fn span(&self, length: usize) -> Span {
        Span { start: self.position as u32, end: (self.position + length) as u32 }
    }

    fn skip(&mut self, length: usize, gap: Gap) {
        self.position += length;
        self.gap = self.gap.max(gap);
    }

    fn emit(&mut self, lexeme: Lexeme, length: usize) {
        let starts_a_statement = self.depth == 0 && (self.gap == Gap::Line || lexeme == Lexeme::Mark(';'));
        self.has_index_e &= !starts_a_statement;
        self.tokens.list.push(Token { lexeme, span: self.span(length), gap: self.gap });
        self.position += length;
        self.gap = Gap::None;
    }

    fn emit_word(&mut self, word: &str, length: usize) {
        let name = self.tokens.names.intern(word);
        if name as usize == self.tokens.roles.len() {
            self.tokens.roles.push(role_of(word));
        }
        self.emit(Lexeme::Word(Name(name)), length);
    }

    fn emit_mark(&mut self, mark: char, length: usize) {
        if is_closing(mark) {
            match self.open.pop() {
                Some(Open::Font | Open::Stack) if mark == '}' => return self.skip(length, Gap::None),
                Some(Open::Bracket | Open::Grid) => self.depth -= 1,
                _ => {}
            }
        }
        self.emit(Lexeme::Mark(mark), length);
        if closing(mark).is_some() {
            self.open.push(if matches!(mark, CASES | MATRIX) { Open::Grid } else { Open::Bracket });
            self.depth += 1;
        }
    }

    fn previous(&self) -> Option<Lexeme> {
        self.tokens.list.last().map(|token| token.lexeme)
    }

    fn follows_an_operand(&self) -> bool {
        match self.previous() {
            Some(Lexeme::Word(name)) => !matches!(self.tokens.roles[name.index()], Role::Operator(_)),
            Some(Lexeme::Mark(mark)) => is_closing(mark),
            other => other == Some(Lexeme::Number),
        }
    }

    fn step(&mut self, first: char) -> Result<()> {
        let rest = self.rest();
        if first.is_whitespace() {
            let is_wide = first == '\t' || self.gap == Gap::Blank;
            let blank = if is_wide { Gap::Wide } else { Gap::Blank };
            self.skip(first.len_utf8(), if first == '\n' { Gap::Line } else { blank });
        } else if let Some(length) = self.margin(first)? {
            self.skip(length, Gap::Blank);
        } else if self.is_at_a_number(first) {
            self.emit(Lexeme::Number, self.number_length());
        } else if "()[]{},;".contains(first) {
            self.emit_mark(first, 1);
        } else if let Some((length, meaning)) = sign_at(rest) {
            self.sign(length, meaning)?;
        } else if first == '\\' {
            self.command()?;
        } else if first == '&' {
            self.ampersand()?;
        } else {
            self.word_or_mark(first);
        }
        Ok(())
    }

    /// The length of what begins here and is no part of the mathematics.
    fn margin(&mut self, first: char) -> Result<Option<usize>> {
        let rest = self.rest();
        let line_length = || rest.find('\n').unwrap_or(rest.len());
        let comment = match first {
            '#' => Some(line_length()),
            '/' if rest.starts_with("/*") => {
                Some(rest.find("*/").ok_or_else(|| self.span(2).error("this comment is not closed"))? + 2)
            }
            '/' if rest.starts_with("//") => self.begins_a_comment(2).then(line_length),
            '%' if !rest.starts_with("%inf") => self.begins_a_comment(1).then(line_length),
            _ => None,
        };
        if let Some(length) = comment.filter(|_| self.tokens.comments.len() < MOST_COMMENTS) {
            self.tokens.comments.push(self.span(length));
        }
        if comment.is_some() || self.depth > 0 {
            return Ok(comment);
        }
        if let Some(language) = rest.strip_prefix("```") {
            // The opening fence may name a language.
            let after = language.trim_start_matches(|c: char| c.is_ascii_alphabetic());
            return Ok(Some(if after.starts_with(['\n', '\r']) { rest.len() - after.len() } else { 3 }));
        }
        let bullet = (self.gap == Gap::Line).then(|| margin::bullet(rest)).flatten();
        if bullet.is_some() || first != '(' { Ok(bullet) } else { self.equation_number() }
    }

    fn begins_a_comment(&mut self, sign: usize) -> bool {
        let may_divide = self.follows_an_operand() && self.gap < Gap::Formula;
        if !may_divide || self.gap == Gap::None {
            return !may_divide;
        }
        let sequel = self.comments.sequel(&self.rest()[sign..], self.text);
        if sequel == Sequel::Remark {
            self.tokens.remarks.push(self.span(self.rest().lines().next().map_or(0, str::len)));
        }
        sequel != Sequel::Divisor
    }

    fn equation_number(&self) -> Result<Option<usize>> {
        let has_ended = matches!(self.previous(), Some(Lexeme::Mark(',' | '.' | ';')));
        let is_apart = self.gap > Gap::None && (has_ended || self.follows_an_operand());
        let Some(length) = margin::equation_number(self.rest()).filter(|_| is_apart) else { return Ok(None) };
        if self.gap > Gap::Blank || matches!(self.previous(), Some(Lexeme::Mark(_))) {
            return Ok(Some(length));
        }
        let number = quoted(&self.rest()[..length]);
        Err(self.span(length).error(format!(
            "{number} may be the number of the equation or a part of it; put two blanks before a number, or none before a part"
        )))
    }

    fn is_at_a_number(&self, first: char) -> bool {
        let is_digit = |c: char| c.is_ascii_digit();
        is_digit(first) || first == '.' && self.rest()[1..].starts_with(is_digit)
    }

    fn number_length(&self) -> usize {
        let text = self.rest();
        let after_digits = |text: &'a str| text.trim_start_matches(|c: char| c.is_ascii_digit());
        let mut rest = after_digits(text);
        // Two points begin an interval.
        while let Some(fraction) = rest.strip_prefix('.').filter(|fraction| !fraction.starts_with('.')) {
            rest = after_digits(fraction);
        }
        let has_digits = |text: &&'a str| after_digits(text).len() < text.len();
        if self.notation.has_decimal_comma == Some(true) {
            rest = rest.strip_prefix(',').filter(has_digits).map_or(rest, after_digits);
        }
        let exponent = rest.strip_prefix(['e', 'E']).map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
        rest = exponent.filter(has_digits).filter(|_| !self.has_index_e).map_or(rest, after_digits);
        text.len() - rest.len()
    }

    fn sign(&mut self, length: usize, meaning: Spelled) -> Result<()> {
        match meaning {
            Spelled::Mark(mark) => self.emit_mark(mark, length),
            Spelled::Word(word) => self.emit_word(word, length),
            Spelled::Space(gap) => self.skip(length, gap),
            Spelled::Size => {
                // `\right.` is no bracket at all.
                let is_empty = self.rest()[length..].starts_with('.');
                self.skip(length + usize::from(is_empty), Gap::None);
            }
            Spelled::Font => self.enter(length, Open::Font),
            Spelled::Label => {
                self.argument(length)?;
            }
        }
        Ok(())
    }

    /// Passes over a command and the brace after it.
    fn enter(&mut self, length: usize, kind: Open) {
        let after = &self.rest()[length..];
        match after.trim_start_matches(['*', ' ']).strip_prefix('{') {
            Some(inside) => {
                self.position = self.text.len() - inside.len();
                self.open.push(kind);
            }
            None => self.position += length,
        }
    }

    /// Passes over a command with its argument, and returns that.
    fn argument(&mut self, length: usize) -> Result<&'a str> {
        let inside = self.rest()[length..].trim_start_matches(['*', ' ']).strip_prefix('{');
        let (argument, after) = inside
            .and_then(|inside| inside.split_once('}'))
            .ok_or_else(|| self.span(length).error("this command needs an argument in braces"))?;
        self.position = self.text.len() - after.len();
        Ok(argument)
    }

    /// A backslash that begins no spelling of the table.
    fn command(&mut self) -> Result<()> {
        let after = &self.rest()[1..];
        let name = &after[..after.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(after.len())];
        match name {
            "begin" => return self.begin(),
            "end" => return self.end(),
            "substack" => self.enter(1 + name.len(), Open::Stack),
            "" if after.starts_with('\\') => self.row(),
            // Python continues a line so.
            "" if after.starts_with(['\n', '\r']) => self.skip(1 + after.len() - after.trim_start().len(), Gap::Blank),
            "" if after.starts_with(' ') => self.skip(2, Gap::Blank),
            _ => {
                let span = self.span(1 + name.len());
                let command = quoted(span.of(self.text));
                return Err(span.error(format!("{command} is not part of the language; write a plain name or sign")));
            }
        }
        Ok(())
    }

    fn begin(&mut self) -> Result<()> {
        let start = self.span("\\begin".len());
        let name = self.argument(start.range().len())?.trim_end_matches('*');
        if matches!(name, "array" | "alignat") {
            self.argument(0)?;
        }
        let is_matrix = MATRIX_ENVIRONMENTS.contains(&name) || name == "array" && self.depth > 0;
        // A lone tall brace before rows is the other way to write cases.
        let follows_a_brace = self.previous() == Some(Lexeme::Mark('{')) && self.open.last() == Some(&Open::Bracket);
        let is_braced = follows_a_brace && !CASES_ENVIRONMENTS.contains(&name);
        if is_braced {
            self.tokens.list.pop();
            self.open.pop();
            self.depth -= 1;
        }
        let length = self.position - start.start as usize;
        self.position = start.start as usize;
        if is_braced || CASES_ENVIRONMENTS.contains(&name) {
            self.gap = Gap::Blank;
            self.emit_mark(CASES, length);
        } else if is_matrix {
            self.emit_mark(MATRIX, length);
        } else if LAYOUT_ENVIRONMENTS.contains(&name) {
            self.open.push(Open::Layout);
            self.skip(length, Gap::Line);
        } else {
            return Err(self.span(length).error(format!("{} is not part of the language", quoted(name))));
        }
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        let start = self.position;
        self.argument("\\end".len())?;
        let length = self.position - start;
        self.position = start;
        if self.open.pop_if(|open| *open == Open::Layout).is_some() {
            self.skip(length, Gap::Line);
        } else {
            self.emit_mark(FINISH, length);
        }
        Ok(())
    }

    /// `\\`, maybe with a length such as `[2pt]`.
    fn row(&mut self) {
        let after = &self.rest()[2..];
        let unit =
            after.strip_prefix('[').map(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.'));
        let past_unit =
            |unit: &'a str| ["pt]", "mm]", "ex]", "em]", "cm]"].iter().find_map(|end| unit.strip_prefix(end));
        let length = self.rest().len() - unit.and_then(past_unit).unwrap_or(after).len();
        match self.open.last() {
            Some(Open::Grid) => self.emit_mark(ROW, length),
            Some(Open::Stack) => self.emit_mark(',', length),
            _ => self.skip(length, Gap::Line),
        }
    }

    fn ampersand(&mut self) -> Result<()> {
        if self.open.last() == Some(&Open::Grid) || self.notation.dialect == Dialect::Families {
            self.emit_mark('&', 1);
            return Ok(());
        }
        // As a mark of alignment it would leave a product or a sum of its two sides.
        let next = self.rest()[1..].trim_start_matches(' ');
        let would_join = next.starts_with(['+', '-']) || self.depth > 0 && next.starts_with(continues_a_name);
        let is_in_latex = self.open.contains(&Open::Layout);
        if would_join && self.follows_an_operand() && self.gap < Gap::Line && !is_in_latex {
            return Err(self
                .span(1)
                .error("`&` only aligns LaTeX; write `and` between conditions, and `∩` between sets"));
        }
        self.skip(1, Gap::Formula);
        Ok(())
    }

    fn word_or_mark(&mut self, first: char) {
        let rest = self.rest();
        let follows_an_operator = matches!(self.previous(), Some(Lexeme::Mark('∑' | '⨁')));
        let is_attached =
            self.gap == Gap::None && self.follows_an_operand() || follows_an_operator || rest.starts_with("_{");
        if let Some(module) = MODULES.iter().find(|module| rest.starts_with(**module)) {
            self.skip(module.len(), Gap::None);
        } else if is_attached && plain_subscript(first).is_some() {
            self.small_subscript();
        } else if is_attached && matches!(first, 'ⁿ' | '⁺' | 'ᵀ') {
            self.emit_mark('^', 0);
            match first {
                'ⁿ' => self.emit_word("n", first.len_utf8()),
                _ => self.emit_mark(if first == '⁺' { '+' } else { '⊤' }, first.len_utf8()),
            }
        } else if first.is_alphabetic() || first == '_' && !is_attached {
            self.word();
        } else {
            self.emit_mark(first, first.len_utf8());
        }
    }

    fn word(&mut self) {
        let rest = self.rest();
        let end_of_word = |text: &str| text.find(|c| !continues_a_name(c)).unwrap_or(text.len());
        let mut length = end_of_word(rest);
        // LaTeX has `\_` for an underscore in a name.
        while rest[length..].starts_with("\\_") {
            length += 1 + end_of_word(&rest[length + 1..]);
        }
        let (mut word, after) = rest.split_at(length);
        // A subscript that is more than a word gets tokens of its own.
        let without_subscript = match after.chars().next() {
            Some('{' | '\\') => word.strip_suffix('_').unwrap_or(word),
            Some('₊' | '₋') => word.trim_end_matches(|c| plain_subscript(c).is_some()),
            _ => word,
        };
        if !without_subscript.is_empty() {
            word = without_subscript;
        }
        let opens_an_index = matches!(self.previous(), Some(Lexeme::Mark('(' | '['))) && self.depth == 1;
        let follows_a_name = matches!(self.tokens.list[..], [.., Token { lexeme: Lexeme::Word(_), .. }, _]);
        self.has_index_e |= opens_an_index && follows_a_name && word.eq_ignore_ascii_case("e");
        if word.contains('\\') {
            self.emit_word(&word.replace('\\', ""), word.len());
        } else {
            self.emit_word(word, word.len());
        }
    }

    /// `ₙ₋₁`, as the tokens of `_{n-1}`.
    fn small_subscript(&mut self) {
        self.emit_mark('_', 0);
        self.emit_mark('{', 0);
        while let Some(plain) = self.rest().chars().next().and_then(plain_subscript) {
            let is_digit = |c: char| plain_subscript(c).is_some_and(|plain| plain.is_ascii_digit());
            let length = self.rest().chars().next().map_or(0, char::len_utf8);
            match plain {
                '+' | '-' => self.emit_mark(plain, length),
                '0'..='9' => {
                    self.emit(Lexeme::Number, self.rest().len() - self.rest().trim_start_matches(is_digit).len())
                }
                letter => self.emit_word(&letter.to_string(), length),
            }
        }
        self.emit_mark('}', 0);
    }
}
