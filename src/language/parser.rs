//! The parser's place among the tokens, and its ways to look ahead. The grammar is in the files beside this one.

use super::lexer::Tokens;
use super::spelling::{Keyword, Role};
use super::token::{Dialect, Gap, Lexeme, Notation, SAME, Token, closing, is_closing};
use super::tree::{Expr, Name};
use crate::diagnostic::{Error, Notes, Result, Span, quoted};

/// Everything that walks the tree recurses, so this bounds the stack.
const DEEPEST: usize = 100;
/// No left side has more tokens than this.
const LONGEST_LEFT_SIDE: usize = 200;

/// What some tokens mean depends on where they stand.
#[derive(Clone, Copy, Default)]
pub(super) struct Surroundings {
    /// A line's end is then a mere blank.
    pub in_brackets: bool,
    /// In `[1 -2; 3 4]`, a blank separates cells.
    pub in_cells: bool,
    /// The next `|` closes an absolute value.
    pub in_bars: bool,
    /// `=` then compares.
    pub in_condition: bool,
    /// `i = 1, 2, 3` is then one clause.
    pub may_enumerate: bool,
    /// `x` is then the product of graphs.
    pub in_graph: bool,
    /// In brackets, `1--2` is then an edge.
    pub may_list_edges: bool,
}

pub(super) struct Parser<'a> {
    pub text: &'a str,
    pub notation: Notation,
    pub tokens: Tokens,
    pub position: usize,
    pub surroundings: Surroundings,
    pub notes: &'a mut Notes,
    /// For each name, whether it stands on some left side. It is then no function or keyword of the language.
    is_defined: Vec<bool>,
    /// For each name, whether it stands by itself on some left side.
    is_a_constant: Vec<bool>,
    depth: usize,
    /// How many nodes may still be copied. A copy of a copy could double the tree at each level.
    copies_left: usize,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, tokens: Tokens, notation: Notation, notes: &'a mut Notes) -> Self {
        let mut parser = Self {
            text,
            notation,
            position: 0,
            surroundings: Surroundings::default(),
            notes,
            is_defined: vec![false; tokens.roles.len()],
            is_a_constant: vec![false; tokens.roles.len()],
            depth: 0,
            copies_left: 1000 + 4 * tokens.list.len(),
            tokens,
        };
        parser.find_defined_names();
        parser
    }

    fn find_defined_names(&mut self) {
        let mut open = 0usize;
        // After a heading such as `rule`, the sign `=` compares and defines nothing.
        let mut is_under_a_heading = false;
        for at in 0..self.tokens.list.len() {
            let token = self.token(at);
            if open == 0 && (token.gap >= Gap::Line || matches!(token.lexeme, Lexeme::Mark(';'))) {
                is_under_a_heading = false;
            }
            match token.lexeme {
                Lexeme::Mark(mark) if closing(mark).is_some() => open += 1,
                Lexeme::Mark(mark) if is_closing(mark) => open = open.saturating_sub(1),
                Lexeme::Word(_) if is_under_a_heading => {}
                Lexeme::Word(name)
                    if self.is_families() && matches!(self.tokens.roles[name.index()], Role::Heading(_)) =>
                {
                    is_under_a_heading = open == 0;
                }
                Lexeme::Word(name) if open == 0 && self.may_begin_a_statement(at) && self.is_definition(at) => {
                    // In `if (n) = 0`, the blank shows that `if` is meant as itself.
                    let is_keyword =
                        matches!(self.tokens.roles[name.index()], Role::Keyword(Keyword::If | Keyword::For));
                    self.is_defined[name.index()] |= !is_keyword || self.token(at + 1).gap == Gap::None;
                    self.is_a_constant[name.index()] |= self.mark(at + 1) == Some('=');
                }
                _ => {}
            }
        }
    }

    /// Only for use before parsing begins, while `ahead` counts from the first token.
    fn may_begin_a_statement(&self, ahead: usize) -> bool {
        let follows_a_sign = || matches!(self.mark(ahead - 1), Some(';' | ',' | '.' | '=' | ':' | '∧'));
        self.token(ahead).gap >= Gap::Wide || follows_a_sign() || self.keyword(ahead - 1) == Some(Keyword::Where)
    }

    pub fn token(&self, ahead: usize) -> Token {
        self.tokens.list[(self.position + ahead).min(self.tokens.list.len() - 1)]
    }

    pub fn span(&self) -> Span {
        self.token(0).span
    }

    /// From this span to the end of the last token that was taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens.list[self.position.saturating_sub(1)].span)
    }

    pub fn advance(&mut self) -> Token {
        let token = self.token(0);
        self.position += usize::from(token.lexeme != Lexeme::End);
        token
    }

    pub fn is_at_the_end(&self) -> bool {
        self.token(0).lexeme == Lexeme::End
    }

    pub fn is_families(&self) -> bool {
        self.notation.dialect == Dialect::Families
    }

    pub fn word(&self, ahead: usize) -> Option<Name> {
        if let Lexeme::Word(name) = self.token(ahead).lexeme { Some(name) } else { None }
    }

    pub fn is_word(&self, ahead: usize, word: &str) -> bool {
        self.word(ahead).is_some_and(|name| self.tokens.names.get(name.0).eq_ignore_ascii_case(word))
    }

    pub fn is_defined(&self, name: Name) -> bool {
        self.is_defined.get(name.index()) == Some(&true)
    }

    pub fn is_a_constant(&self, name: Name) -> bool {
        self.is_a_constant.get(name.index()) == Some(&true)
    }

    pub fn is_keyword(&self, token: &Token, keyword: Keyword) -> bool {
        matches!(token.lexeme, Lexeme::Word(name) if self.tokens.roles[name.index()] == Role::Keyword(keyword))
    }

    /// The role of a word. One that the text defines is a name wherever an index is attached to it.
    pub fn role(&self, ahead: usize) -> Option<Role> {
        let name = self.word(ahead)?;
        let next = self.token(ahead + 1);
        let has_index = next.gap == Gap::None && matches!(next.lexeme, Lexeme::Mark('(' | '[' | '{' | '_'));
        Some(if self.is_defined(name) && has_index { Role::Name } else { self.tokens.roles[name.index()] })
    }

    /// A mark, or a word that stands for one.
    pub fn mark(&self, ahead: usize) -> Option<char> {
        match (self.token(ahead).lexeme, self.role(ahead)) {
            (Lexeme::Mark(mark), _) | (_, Some(Role::Operator(mark))) => Some(mark),
            _ => None,
        }
    }

    pub fn keyword(&self, ahead: usize) -> Option<Keyword> {
        if let Some(Role::Keyword(keyword)) = self.role(ahead) { Some(keyword) } else { None }
    }

    pub fn take(&mut self, mark: char) -> bool {
        let is_there = self.mark(0) == Some(mark);
        self.position += usize::from(is_there);
        is_there
    }

    pub fn take_keyword(&mut self, keyword: Keyword) -> bool {
        let is_there = self.keyword(0) == Some(keyword);
        self.position += usize::from(is_there);
        is_there
    }

    /// Whether the next token is on the statement's line, or brackets make that of no account.
    pub fn is_on_the_line(&self) -> bool {
        self.surroundings.in_brackets || self.token(0).gap < Gap::Line
    }

    /// Takes the mark that closes the bracket at `opening`.
    pub fn close(&mut self, mark: char, opening: Span) -> Result<()> {
        match self.take(mark) {
            true => Ok(()),
            false if self.is_at_the_end() => Err(opening.error("this bracket is not closed")),
            false => Err(self.unexpected(&format!("the bracket that closes {}", quoted(opening.of(self.text))))),
        }
    }

    /// Notes which of two fair readings was taken at this place.
    pub fn doubt(&mut self, span: Span, reading: &str) {
        self.notes.doubt(span, self.text, reading);
    }

    /// Says what to write instead, where the next token belongs to a notation that is not read.
    pub fn unexpected(&self, expected: &str) -> Error {
        let advice = match (self.mark(0), self.keyword(0)) {
            (Some('…'), _) => {
                "dots stand for no rule; write out every item, or give a range as in `min(f(n-i) for i in 1..4)`"
            }
            (Some('→'), _) => "a function is defined as in `f(n) = 2n`, without an arrow",
            (Some(super::token::UPDATE), _) => {
                "a value cannot be updated; give each step its own index, as in `x(n) = x(n-1) + 2`"
            }
            (_, Some(Keyword::Code)) => {
                "this belongs to a program; write only the equations, as in `f(n) = f(n-1) + 2`"
            }
            _ => return self.span().error(format!("expected {expected}")),
        };
        self.span().error(advice)
    }

    /// Parses one level deeper, in these surroundings.
    pub fn within(
        &mut self,
        surroundings: Surroundings,
        parse: &mut dyn FnMut(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let outer = std::mem::replace(&mut self.surroundings, surroundings);
        let depth = self.depth;
        let parsed = self.deepen().and_then(|()| parse(self));
        self.surroundings = outer;
        self.depth = depth;
        parsed
    }

    pub fn in_brackets(&mut self, parse: &mut dyn FnMut(&mut Self) -> Result<Expr>) -> Result<Expr> {
        let Surroundings { in_graph, may_list_edges, .. } = self.surroundings;
        self.within(Surroundings { in_brackets: true, in_graph, may_list_edges, ..Surroundings::default() }, parse)
    }

    /// Counts a level of the tree that no bracket shows, as in `a/b/c`.
    pub fn deepen(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > DEEPEST {
            Err(self.span().error(format!("this is nested more than {DEEPEST} deep")))
        } else {
            Ok(())
        }
    }

    /// Parses something that may [`deepen`](Self::deepen), and comes back up.
    pub fn keeping_depth(&mut self, parse: fn(&mut Self) -> Result<Expr>) -> Result<Expr> {
        let depth = self.depth;
        let parsed = parse(self);
        self.depth = depth;
        parsed
    }

    pub fn copy(&mut self, expr: &Expr) -> Result<Expr> {
        let mut size = 0;
        expr.visit(&mut |_| size += 1);
        let too_often = || expr.span.error("this would be repeated too often; give it a name");
        self.copies_left = self.copies_left.checked_sub(size).ok_or_else(too_often)?;
        Ok(expr.clone())
    }

    /// How far ahead the token is that follows the bracket which opens at `ahead`, if that is within `reach`.
    pub fn after_bracket(&self, ahead: usize, reach: usize) -> Option<usize> {
        let mut open = 0usize;
        for at in ahead..ahead.saturating_add(reach) {
            match self.token(at).lexeme {
                Lexeme::End => break,
                Lexeme::Mark(mark) if closing(mark).is_some() => open += 1,
                Lexeme::Mark(mark) if is_closing(mark) && open <= 1 => return Some(at + 1),
                Lexeme::Mark(mark) if is_closing(mark) => open -= 1,
                _ => {}
            }
        }
        None
    }

    /// The places from `ahead` on that are in no further bracket, up to the end of the present one.
    pub fn level(&self, ahead: usize) -> impl Iterator<Item = usize> {
        let next = |&at: &usize| match self.mark(at).and_then(closing) {
            Some(_) => self.after_bracket(at, usize::MAX),
            None => Some(at + 1),
        };
        let is_inside = |&at: &usize| self.token(at).lexeme != Lexeme::End && !self.mark(at).is_some_and(is_closing);
        std::iter::successors(Some(ahead), next).take_while(is_inside)
    }

    /// Whether a name, its indices and `=` begin so far ahead.
    pub fn is_definition(&self, ahead: usize) -> bool {
        self.after_a_left_side(ahead).is_some_and(|at| self.token(at).lexeme == Lexeme::Mark('='))
    }

    /// How far ahead the token is that follows the name at `ahead` and its indices.
    pub fn after_a_left_side(&self, ahead: usize) -> Option<usize> {
        self.word(ahead)?;
        let mut at = ahead + 1;
        while at < ahead + LONGEST_LEFT_SIDE {
            let opens_next = matches!(self.token(at + 1).lexeme, Lexeme::Mark('(' | '{'));
            at = match self.token(at).lexeme {
                Lexeme::Mark('(' | '[' | '{') if self.token(at).gap < Gap::Formula => {
                    self.after_bracket(at, LONGEST_LEFT_SIDE)?
                }
                Lexeme::Mark('_' | '^') if opens_next => at + 1,
                Lexeme::Mark('_') => at + 2,
                _ => return Some(at),
            };
        }
        None
    }

    /// Whether a condition begins so far ahead, as far as its signs show.
    pub fn is_clause(&self, ahead: usize) -> bool {
        for at in self.level(ahead) {
            let has_left_the_line = at > ahead && !self.surroundings.in_brackets && self.token(at).gap == Gap::Line;
            match (self.mark(at), self.keyword(at)) {
                _ if has_left_the_line => break,
                (Some(',' | ';' | '?' | super::token::ROW), _)
                | (_, Some(Keyword::For | Keyword::If | Keyword::Otherwise)) => break,
                (Some('<' | '≤' | '=' | SAME | '≠' | '≥' | '>' | '≡' | '≢' | '∈' | '∉'), _) => {
                    return true;
                }
                (_, Some(Keyword::Even | Keyword::Odd | Keyword::From)) if at > ahead => return true,
                _ => {}
            }
        }
        false
    }
}
