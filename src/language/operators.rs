//! The operators that bind least, down to sums. `precedence` has their order, and `products` the others.

use super::parser::{Parser, Surroundings};
use super::precedence::Level;
use super::spelling::Keyword;
use super::token::{Gap, Lexeme};
use super::tree::{Expr, Kind, Op};
use crate::diagnostic::{Result, Span, clipped, quoted};

pub(super) fn negated(operand: Expr, sign: Span) -> Expr {
    let span = sign.to(operand.span);
    match operand.kind {
        Kind::Integer(value) if value != i64::MIN => Expr::integer(-value, span),
        _ => Expr::apply(Op::Negate, vec![operand], span),
    }
}

impl Parser<'_> {
    pub fn expression(&mut self) -> Result<Expr> {
        let value = self.operand_of(Level::Conditional)?;
        if self.sign_of(Level::Conditional).is_none() {
            return self.conditional(value);
        }
        self.advance();
        let then = self.within(self.surroundings, &mut Self::expression)?;
        if !self.take(':') {
            return Err(self.unexpected("`:` and the value otherwise"));
        }
        let otherwise = self.within(self.surroundings, &mut Self::expression)?;
        Ok(Expr::joined(Op::Conditional, vec![value, then, otherwise]))
    }

    /// The rest of `a if c else b if d else …`. A statement takes a lone `if` for its own clause.
    fn conditional(&mut self, mut value: Expr) -> Result<Expr> {
        let start = value.span;
        let position = self.position;
        let mut branches = Vec::new();
        while self.is_on_the_line() && !self.surroundings.in_cells && self.take_keyword(Keyword::If) {
            let may_enumerate = !self.surroundings.in_brackets;
            let condition = self.within(Surroundings { may_enumerate, ..self.surroundings }, &mut Self::condition)?;
            if self.mark(0) == Some(',') && self.keyword(1) == Some(Keyword::Else) {
                self.advance();
            }
            let has_else = self.take_keyword(Keyword::Else);
            if !has_else && branches.is_empty() && !self.surroundings.in_brackets {
                self.position = position;
                return Ok(value);
            }
            branches.extend([condition, value]);
            if !has_else {
                return Ok(Expr::apply(Op::Conditional, branches, self.since(start)));
            }
            value = self.operand_of(Level::Conditional)?;
        }
        if branches.is_empty() {
            return Ok(value);
        }
        branches.push(value);
        Ok(Expr::apply(Op::Conditional, branches, self.since(start)))
    }

    /// An expression in which `=` compares.
    pub fn condition(&mut self) -> Result<Expr> {
        self.within(Surroundings { in_condition: true, ..self.surroundings }, &mut Self::logic)
    }

    pub fn logic(&mut self) -> Result<Expr> {
        let premise = self.operand_of(Level::Implication)?;
        if self.sign_of(Level::Implication).is_none() {
            return Ok(premise);
        }
        let sign = self.advance().span;
        let conclusion = self.within(self.surroundings, &mut Self::logic)?;
        let sides = [premise, conclusion];
        if sign.of(self.text) == "=>" && !sides.iter().any(Expr::is_condition) {
            if !sides.iter().all(|side| self.may_be_a_condition(side)) {
                return Err(sign.error("`=>` means `implies`, and these are no conditions; at least is `>=`"));
            }
            self.doubt(sign, "`=>` was read as `implies`; at least is `>=`");
        }
        self.require_conditions(&sides, "`implies`")?;
        let [premise, conclusion] = sides;
        Ok(Expr::joined(Op::Or, vec![Expr::joined(Op::Not, vec![premise]), conclusion]))
    }

    /// Conditions that are joined by `or`, or by `and`.
    pub fn connected(&mut self, level: Level) -> Result<Expr> {
        let op = if level == Level::Disjunction { Op::Or } else { Op::And };
        let joined = self.chain(level, op)?;
        if joined.op() == Some(op) {
            self.require_conditions(joined.children(), "`and` or `or`")?;
        }
        Ok(joined)
    }

    /// A label of 0 or 1 serves as a condition, but a numeral never does.
    fn may_be_a_condition(&self, expr: &Expr) -> bool {
        expr.is_condition() || self.is_families() && expr.any(&mut |part| part.reference().is_some())
    }

    fn require_conditions(&mut self, operands: &[Expr], words: &str) -> Result<()> {
        // Queueing theory has ∨ for max, Python's `or` gives one of its operands, and English has `x = 1 or 2`.
        if let Some(stray) = operands.iter().find(|operand| !self.may_be_a_condition(operand)) {
            return Err(stray.span.error(format!(
                "this is joined by {words}, but is no condition; write a comparison, or `min(a, b)` or `max(a, b)`"
            )));
        }
        // In `x(v) = 1 or k`, the k is hardly a condition of its own.
        let is_a_word = |operand: &&Expr| operand.bare_name().is_some();
        if let Some(word) = operands.iter().find(is_a_word).filter(|_| operands.iter().any(Expr::is_condition)) {
            let shown = quoted(word.span.of(self.text));
            self.doubt(word.span, &format!("{shown} was read as the condition that it is not 0"));
        }
        Ok(())
    }

    pub fn negation(&mut self) -> Result<Expr> {
        let start = self.span();
        if !self.take('¬') {
            return self.operand_of(Level::Negation);
        }
        let operand = self.within(self.surroundings, &mut Self::negation)?;
        Ok(Expr::apply(Op::Not, vec![operand], self.since(start)))
    }

    /// Operands with a sign of this level between them.
    fn chain(&mut self, level: Level, op: Op) -> Result<Expr> {
        let first = self.operand_of(level)?;
        if self.sign_of(level).is_none() {
            return Ok(first);
        }
        let mut operands = vec![first];
        while self.sign_of(level).is_some() {
            self.advance();
            operands.push(self.operand_of(level)?);
        }
        Ok(Expr::joined(op, operands))
    }

    /// The next mark, unless it cannot continue the expression where it stands.
    pub fn operator(&self) -> Option<char> {
        let Surroundings { in_brackets, in_cells, in_bars, in_condition, may_enumerate, .. } = self.surroundings;
        let mark = self.mark(0)?;
        let gap = self.token(0).gap;
        // After the condition of a case, a new line is the next case, whatever sign it begins with.
        let begins_a_case = may_enumerate && !in_brackets && gap == Gap::Line;
        let begins_a_cell = || in_cells && gap > Gap::None && self.token(1).gap == Gap::None;
        let ends_the_expression = match mark {
            '+' | '-' => begins_a_case || begins_a_cell() || self.is_edge(),
            '|' => begins_a_case || in_bars,
            '∧' if !in_brackets && self.is_definition(1) => !in_condition || self.is_given_value(1),
            '⊕' | '⊗' => gap == Gap::Line && self.mark(1) == Some('='),
            // In equations, it separates the cells of cases and matrices.
            '&' => !self.is_families(),
            '^' if self.is_between_sets() => return Some('△'),
            _ => false,
        };
        (!ends_the_expression).then_some(mark)
    }

    /// In a graph problem, `^` is Python's sign for sets unless it has a numeral on one side.
    fn is_between_sets(&self) -> bool {
        let is_a_numeral = |ahead: usize| self.token(ahead).lexeme == Lexeme::Number;
        let follows_a_numeral = self.tokens.list[self.position - 1].lexeme == Lexeme::Number;
        let has_an_exponent = match self.mark(1) {
            Some('-') => is_a_numeral(2),
            Some('{' | '(') => is_a_numeral(2) && matches!(self.mark(3), Some('}' | ')')),
            _ => is_a_numeral(1),
        };
        let is_a_caret = self.span().of(self.text) == "^";
        self.is_families() && !self.surroundings.in_graph && is_a_caret && !follows_a_numeral && !has_an_exponent
    }

    /// Whether the definition so far ahead has numbers for its indices.
    fn is_given_value(&self, ahead: usize) -> bool {
        let mut indices = (ahead + 1..).take_while(|&at| self.mark(at) != Some('=')).peekable();
        !self.is_families() && indices.peek().is_some() && indices.all(|at| self.word(at).is_none())
    }

    fn is_edge(&self) -> bool {
        let is_in_a_list = self.surroundings.may_list_edges && self.surroundings.in_brackets;
        let is_one_sign = self.surroundings.in_graph || is_in_a_list && self.token(1).gap == Gap::None;
        is_one_sign && self.mark(0) == Some('-') && self.mark(1) == Some('-')
    }

    /// What a comparison has on each side.
    pub fn side(&mut self) -> Result<Expr> {
        self.operand_of(Level::Comparison)
    }

    pub fn sets(&mut self) -> Result<Expr> {
        let mut left = self.operand_of(Level::Union)?;
        let mut follows_a_bar = false;
        loop {
            let sign = self.sign_of(Level::Union);
            let op = match sign {
                Some('∪') => Op::Union,
                Some('|') if self.is_families() => Op::Union,
                Some('△') if follows_a_bar => {
                    return Err(self.span().error("this may be `(A | B) ^ C` or `A | (B ^ C)`; add brackets"));
                }
                Some('△') => Op::SymmetricDifference,
                Some('∖') => Op::Difference,
                _ if self.is_edge() => Op::Edge,
                _ => return Ok(left),
            };
            follows_a_bar = sign == Some('|');
            self.deepen()?;
            self.position += 1 + usize::from(op == Op::Edge);
            left = Expr::joined(op, vec![left, self.operand_of(Level::Union)?]);
        }
    }

    pub fn intersection(&mut self) -> Result<Expr> {
        self.chain(Level::Intersection, Op::Intersection)
    }

    pub fn interval(&mut self) -> Result<Expr> {
        let low = self.operand_of(Level::Interval)?;
        if self.sign_of(Level::Interval).is_none() {
            return Ok(low);
        }
        self.advance();
        let start = low.span;
        let mut ends = vec![low];
        if self.is_on_the_line() && self.is_at_an_operand() {
            ends.push(self.operand_of(Level::Interval)?);
        }
        Ok(Expr::apply(Op::Interval, ends, self.since(start)))
    }

    pub fn best(&mut self) -> Result<Expr> {
        self.chain(Level::Oplus, Op::Oplus)
    }

    pub fn sum(&mut self) -> Result<Expr> {
        let first = self.operand_of(Level::Sum)?;
        if self.sign_of(Level::Sum).is_none() {
            return Ok(first);
        }
        let mut terms = vec![first];
        while let Some(sign) = self.sign_of(Level::Sum) {
            let span = self.advance().span;
            let term = self.operand_of(Level::Sum)?;
            self.check_modulus(&terms, &term)?;
            terms.push(if sign == '-' { negated(term, span) } else { term });
        }
        Ok(Expr::joined(Op::Sum, terms))
    }

    /// The two sides of `a mod m`, if it is written with the word and in no brackets.
    pub fn worded_modulo<'e>(&self, expr: &'e Expr) -> Option<[&'e Expr; 2]> {
        let (Some(Op::Modulo), [value, modulus]) = (expr.op(), expr.children()) else { return None };
        let is_bare = expr.span.start == value.span.start && value.span.end <= modulus.span.start;
        let is_worded = || self.text[value.span.end as usize..modulus.span.start as usize].contains("mod");
        (is_bare && is_worded()).then_some([value, modulus])
    }

    /// On paper, `n + 1 mod 3` is mostly (n + 1) mod 3. In a program it never is.
    fn check_modulus(&mut self, before: &[Expr], term: &Expr) -> Result<()> {
        let Some([value, modulus]) = self.worded_modulo(term) else { return Ok(()) };
        let piece = |start: u32, end: u32| clipped(Span { start, end }.of(self.text), 30);
        let start = before[0].span.start;
        let whole = format!("`({}) mod {}`", piece(start, value.span.end), piece(modulus.span.start, modulus.span.end));
        let last = format!("`{}({})`", piece(start, value.span.start), piece(value.span.start, modulus.span.end));
        let other_name = before[before.len() - 1].bare_name().filter(|&name| !value.mentions(name));
        if value.is_number() || other_name.is_some() && value.bare_name().is_some() {
            return Err(term.span.error(format!("this may be {whole} or {last}; write one of them")));
        }
        // Nobody takes the remainder of a sequence, or of a sum with a quotient in it.
        let is_a_line = |part: &Expr| {
            !part.any(&mut |inner| {
                let has_indices = inner.reference().is_some() && !inner.children().is_empty();
                has_indices || matches!(inner.op(), Some(Op::Floor | Op::Ceil | Op::Divide | Op::Modulo))
            })
        };
        if before.iter().all(is_a_line) {
            self.doubt(term.span, &format!("this was read as {last}, and not as {whole}"));
        }
        Ok(())
    }

    pub fn tropical_product(&mut self) -> Result<Expr> {
        self.chain(Level::Otimes, Op::Otimes)
    }
}
