//! What brackets hold: groups, lists, sets, matrices and cases.

use super::operands::over_a_range;
use super::parser::{Parser, Surroundings};
use super::spelling::{Keyword, Role, constant_named};
use super::token::{CASES, FINISH, Gap, Lexeme, MATRIX, ROW, Token, closing};
use super::tree::{Expr, Kind, ListKind, Name, Op, RangeNotation};
use crate::diagnostic::{Hint, Result, Span, counted, message, quoted};

/// What the commas of one list have looked like.
#[derive(Default)]
struct Commas {
    between_digits: Option<Span>,
    is_any_spaced: bool,
}

/// Whether a square bracket holds cells with blanks between them. `[a -1]` may.
#[derive(PartialEq)]
enum Cells {
    Yes,
    Maybe,
    No,
}

impl Parser<'_> {
    /// Whatever begins with `(`, `[` or `{` and is no index.
    pub fn bracketed(&mut self) -> Result<Expr> {
        let opening = self.span();
        let mark = self.mark(0);
        let cells = if mark == Some('[') { self.cells() } else { Cells::No };
        if cells == Cells::Yes {
            return self.matrix();
        }
        if mark == Some('{') && self.has_branches() {
            return self.cases();
        }
        let is_wrapper = self.mark(1) == Some(MATRIX);
        let mut items = self.arguments()?;
        let span = self.since(opening);
        let has_final_comma = self.tokens.list[self.position - 2].lexeme == Lexeme::Mark(',');
        if let ([Expr { kind: Kind::Comprehension(each), .. }], Some('{')) = (&mut items[..], mark) {
            each.notation = RangeNotation::Set;
        }
        if let [only] = &items[..] {
            let is_list_already = only.is_comprehension() || only.op() == Some(Op::Interval) || is_wrapper;
            if is_list_already || mark == Some('(') && !has_final_comma {
                return Ok(Expr { span, ..items.remove(0) });
            }
            if mark == Some('[') && only.op() == Some(Op::Divide) && !only.children()[0].is_number() {
                self.doubt(span, "square brackets only group; `floor(…)` rounds down");
            }
            if cells == Cells::Maybe {
                let shown = quoted(span.of(self.text));
                self.doubt(span, &format!("{shown} was read as one sum; the entries of a vector need commas here"));
            }
        }
        Ok(Expr::apply(Op::List(if mark == Some('{') { ListKind::Set } else { ListKind::Plain }), items, span))
    }

    /// The items between the bracket that comes next and its partner.
    pub fn arguments(&mut self) -> Result<Vec<Expr>> {
        if self.mark(0) == Some(CASES) {
            return self.alternatives();
        }
        let Some(close) = self.mark(0).and_then(closing) else { return Err(self.unexpected("a bracket")) };
        let opening = self.advance().span;
        let mut items = Vec::new();
        self.in_brackets(&mut |parser| {
            items = parser.items(close, opening)?;
            Ok(Expr::integer(0, opening))
        })?;
        self.close(close, opening).map(|()| items)
    }

    fn items(&mut self, close: char, opening: Span) -> Result<Vec<Expr>> {
        let mut items = Vec::new();
        let mut commas = Commas::default();
        while self.mark(0) != Some(close) && !self.is_at_the_end() {
            if self.mark(0) == Some('…') && close == '}' && items.iter().all(Expr::is_number) {
                return Ok(vec![self.dotted(items, opening)?]);
            }
            items.push(self.item()?);
            if self.is_at_an_operand() {
                return Err(self.span().error("a comma or an operator is missing before this"));
            }
            if self.mark(0) != Some(',') {
                break;
            }
            self.comma(&mut commas)?;
        }
        let is_in_doubt = commas.is_any_spaced && self.notation.has_decimal_comma.is_none();
        if let Some(comma) = commas.between_digits.filter(|_| is_in_doubt) {
            let line = comma.line(self.text);
            self.notes.warn(message![
                format!("line {line}: a comma between digits was taken to separate terms; "),
                Hint::DECIMAL.set("comma"),
                " makes it a decimal comma"
            ]);
        }
        Ok(items)
    }

    fn comma(&mut self, commas: &mut Commas) -> Result<()> {
        let follows_a_digit = self.tokens.list[self.position - 1].lexeme == Lexeme::Number;
        let comma = self.advance();
        let next = self.token(0);
        commas.is_any_spaced |= next.gap > Gap::None;
        if !follows_a_digit || next.lexeme != Lexeme::Number || comma.gap.max(next.gap) > Gap::None {
            return Ok(());
        }
        if matches!(next.span.of(self.text).as_bytes(), [b'0', b'0'..=b'9', ..]) {
            return Err(comma.span.error("a comma separates terms, so a number cannot have one"));
        }
        commas.between_digits.get_or_insert(comma.span);
        Ok(())
    }

    /// An expression, maybe with the range over which it is taken.
    fn item(&mut self) -> Result<Expr> {
        // Python says so what the min of nothing is.
        if self.is_word(0, "default") && self.mark(1) == Some('=') {
            self.position += 2;
            let value = self.expression()?;
            let is_word = |part: &Expr| {
                part.bare_name().is_some_and(|name| constant_named(&self.tokens.names.get(name.0)).is_some())
            };
            return if value.any(&mut |part| is_word(part)) {
                Ok(value)
            } else {
                Err(value.span.error("only an infinity can be the default"))
            };
        }
        let mut value = self.expression()?;
        let start = value.span;
        let is_universal = self.keyword(0) == Some(Keyword::For) && self.is_at_a_universal_quantifier();
        let has_variables = match self.take_clause_word() {
            Some(has_variables) => has_variables,
            None if self.is_clause(1) && (self.take(':') || self.take('|')) => false,
            None => return Ok(value),
        };
        let mut clauses = self.clauses(has_variables)?;
        // `{u ∈ S : …}` has the items themselves.
        let drawn = value.children().first().filter(|_| value.op() == Some(Op::Member) && !has_variables);
        let is_stated = |name: Name| clauses.conditions.iter().any(|clause| clause.draws(name));
        if let Some(variable) = drawn.and_then(Expr::bare_name).filter(|&variable| !is_stated(variable)) {
            clauses.variables.push(variable);
            clauses.conditions.insert(0, std::mem::replace(&mut value, Expr::word(variable, start)));
        }
        // In `any(a for u in S, b)`, a condition b that is not about u may be a further operand.
        let is_apart = |clause: &&Expr| {
            let follows_a_comma = self.text[..clause.span.start as usize].trim_end().ends_with(',');
            follows_a_comma && !clauses.variables.iter().any(|&variable| clause.mentions(variable))
        };
        if let Some(stray) = clauses.conditions.iter().find(is_apart).filter(|_| has_variables && value.is_condition())
        {
            let shown = quoted(stray.span.of(self.text));
            self.doubt(
                stray.span,
                &format!("{shown} was read as a filter; if it is a further operand, write it first"),
            );
        }
        let notation = if is_universal { RangeNotation::ForAll } else { RangeNotation::After };
        Ok(over_a_range(value, clauses, notation, self.since(start)))
    }

    /// Whether the `for` that comes next is `∀`, `for all`, `for each` or `for every`.
    fn is_at_a_universal_quantifier(&self) -> bool {
        !self.span().of(self.text).starts_with(char::is_alphabetic)
            || self.is_word(1, "all")
            || self.keyword(1) == Some(Keyword::Every)
    }

    /// Whether the square bracket that comes next has blanks or `;` between cells, as in MATLAB.
    fn cells(&self) -> Cells {
        let follows_a_definition = self.position > 0 && self.tokens.list[self.position - 1].lexeme == Lexeme::Mark('=');
        let is_cell = |at: usize| self.token(at).lexeme == Lexeme::Number || self.role(at) == Some(Role::Name);
        let is_literal = |at: usize| {
            let is_constant = |name: Name| constant_named(&self.tokens.names.get(name.0)).is_some();
            self.word(at).is_none_or(is_constant)
        };
        let mut is_spaced = false;
        let mut has_signed_cell = false;
        let mut is_simple = true;
        let mut are_literals = true;
        for at in self.level(1) {
            let is_apart = at > 1 && is_cell(at - 1) && self.token(at).gap > Gap::None;
            match self.mark(at) {
                Some(';') => return Cells::Yes,
                Some('-') if self.mark(at + 1) == Some('-') => return Cells::No,
                Some('+' | '-') => has_signed_cell |= is_apart && self.token(at + 1).gap == Gap::None,
                Some('/') => {}
                _ if is_cell(at) => is_spaced |= is_apart && (is_literal(at) || self.word(at - 1).is_some()),
                _ => is_simple = false,
            }
            are_literals &= is_literal(at);
        }
        match is_simple {
            true if is_spaced || has_signed_cell && are_literals && follows_a_definition => Cells::Yes,
            true if has_signed_cell => Cells::Maybe,
            _ => Cells::No,
        }
    }

    /// `[1 2; 3 4]`, or the rows of a `pmatrix`. A single row or column is a vector.
    pub fn matrix(&mut self) -> Result<Expr> {
        let in_cells = self.mark(0) == Some('[');
        let close = if in_cells { ']' } else { FINISH };
        let opening = self.advance().span;
        let mut rows: Vec<Vec<Expr>> = vec![Vec::new()];
        // The wrong closing mark ends the rows too, and is then refused.
        while !matches!(self.mark(0), Some(']' | FINISH)) && !self.is_at_the_end() {
            let ends_a_row = self.take(';') || self.take(ROW) || in_cells && self.token(0).gap == Gap::Line;
            if ends_a_row && rows.last().is_some_and(|row| !row.is_empty()) {
                rows.push(Vec::new());
            }
            if !matches!(self.mark(0), Some(';' | ROW | ']' | FINISH)) {
                let cell = self.cell(in_cells)?;
                rows.last_mut().expect("there is a row").push(cell);
            }
        }
        self.close(close, opening)?;
        rows.retain(|row| !row.is_empty());
        let width = rows.first().map_or(0, Vec::len);
        if let Some(row) = rows.iter().find(|row| row.len() != width) {
            let cause = format!("this row has {}, and the first has {width}", counted(row.len(), "cell"));
            return Err(row[0].span.to(row[row.len() - 1].span).error(cause));
        }
        let (shape, items) = match (rows.len(), width) {
            (1, _) => (ListKind::Row, rows.remove(0)),
            (_, 1) => (ListKind::Column, rows.into_iter().flatten().collect()),
            _ => (ListKind::Column, rows.into_iter().map(|row| Expr::joined(Op::List(ListKind::Row), row)).collect()),
        };
        Ok(Expr::apply(Op::List(shape), items, self.since(opening)))
    }

    fn cell(&mut self, in_cells: bool) -> Result<Expr> {
        let surroundings = Surroundings { in_brackets: true, in_cells, ..Surroundings::default() };
        // Nearly every cell of a large matrix is a numeral before another, and needs no look at the operators.
        let is_a_numeral = |at: usize| self.token(at).lexeme == Lexeme::Number;
        let is_plain = in_cells && is_a_numeral(0) && is_a_numeral(1) && self.token(1).gap > Gap::None;
        let cell = if is_plain { self.number()? } else { self.within(surroundings, &mut Self::best)? };
        let is_apart = in_cells && self.token(0).gap > Gap::None;
        let is_closed = matches!(self.mark(0), Some(';' | ROW | ']' | FINISH)) || self.is_at_the_end();
        let has_ended = self.take(if in_cells { ',' } else { '&' }) || is_apart || is_closed;
        if has_ended { Ok(cell) } else { Err(self.unexpected("the next cell")) }
    }

    /// Whether the braces that come next hold cases, each with its condition.
    fn has_branches(&self) -> bool {
        let keywords = || self.level(1).filter_map(|at| self.keyword(at));
        let has_range = || keywords().any(|keyword| matches!(keyword, Keyword::For | Keyword::Else));
        keywords().any(|keyword| keyword == Keyword::Otherwise)
            || keywords().any(|keyword| keyword == Keyword::If) && !has_range()
    }

    /// Rows of a value and its condition.
    pub fn cases(&mut self) -> Result<Expr> {
        let opening = self.span();
        let mut branches = Vec::new();
        let mut default = None;
        for (value, condition) in self.rows()? {
            match condition {
                Some(condition) => branches.extend([condition, value]),
                None if default.is_none() => default = Some(value),
                None => return Err(value.span.error("this is the second case without a condition")),
            }
        }
        branches.extend(default);
        Ok(Expr::apply(Op::Cases, branches, self.since(opening)))
    }

    /// The rows after `\min`, which are its terms.
    fn alternatives(&mut self) -> Result<Vec<Expr>> {
        let term = |(value, condition): (Expr, Option<Expr>)| match condition {
            Some(condition) => {
                let span = value.span.to(condition.span);
                Expr::apply(Op::Conditional, vec![condition, value], span)
            }
            None => value,
        };
        let start = self.position;
        let rows = self.rows()?;
        let is_otherwise = |token: &&Token| self.is_keyword(token, Keyword::Otherwise);
        match self.tokens.list[start..self.position].iter().find(is_otherwise) {
            Some(token) => {
                Err(token.span.error("these rows are all terms, so none can be `otherwise`; give it a condition"))
            }
            None => Ok(rows.into_iter().map(term).collect()),
        }
    }

    fn rows(&mut self) -> Result<Vec<(Expr, Option<Expr>)>> {
        let close = if self.mark(0) == Some(CASES) { FINISH } else { '}' };
        let opening = self.advance().span;
        let mut rows = Vec::new();
        loop {
            while self.take(ROW) || self.take(',') || self.take(';') || self.take('.') || self.take('&') {}
            if self.mark(0) == Some(close) || self.is_at_the_end() {
                return self.close(close, opening).map(|()| rows);
            }
            // In plain braces, a line's end is the end of a row.
            let surroundings = Surroundings { in_brackets: close == FINISH, ..Surroundings::default() };
            let value = self.within(surroundings, &mut Self::logic)?;
            let mut has_condition = false;
            let condition = self.within(surroundings, &mut |parser| {
                let mut conditions = parser.row_conditions()?;
                has_condition = !conditions.is_empty();
                Ok(match conditions.len() {
                    0 => Expr::integer(0, opening),
                    1 => conditions.remove(0),
                    _ => Expr::joined(Op::And, conditions),
                })
            })?;
            rows.push((value, has_condition.then_some(condition)));
            if !matches!(self.mark(0), Some(ROW | ',' | ';' | '.' | FINISH | '}')) && self.token(0).gap < Gap::Line {
                return Err(self.unexpected("a condition, or the end of the case"));
            }
        }
    }

    fn row_conditions(&mut self) -> Result<Vec<Expr>> {
        let position = self.position;
        self.take(',');
        let has_column = self.take('&');
        self.take(':');
        if self.take_keyword(Keyword::Otherwise) || self.take_keyword(Keyword::Else) {
            return Ok(Vec::new());
        }
        let is_empty = matches!(self.mark(0), Some(ROW | FINISH));
        if self.take_clause_word().is_some() || has_column && !is_empty || self.is_clause(0) {
            return Ok(self.clauses(false)?.conditions);
        }
        self.position = position + usize::from(has_column);
        Ok(Vec::new())
    }
}
