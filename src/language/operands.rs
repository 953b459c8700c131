//! What operators work on: numbers, names with their indices, functions, and operators over a range.

use super::clauses::Clauses;
use super::parser::{Parser, Surroundings};
use super::spelling::{Keyword, Role, plain_subscript, role_of};
use super::token::{CASES, FRACTION, Gap, Lexeme, MATRIX, MOD, UNDERSET, closing};
use super::tree::{Comprehension, Expr, Kind, ListKind, Name, Op, RangeNotation, Reference, Relation, Style};
use crate::diagnostic::{ErrorKind, Result, Span, counted, quoted};
use crate::number::Number;

/// Whether the operation works on a list, which a range may give.
fn takes_a_range(op: Op) -> bool {
    matches!(op, Op::Best(_) | Op::Oplus | Op::Total | Op::Any | Op::All | Op::Count)
}

pub(super) fn over_a_range(value: Expr, clauses: Clauses, notation: RangeNotation, span: Span) -> Expr {
    let mut parts = vec![value];
    clauses.conditions.into_iter().for_each(|condition| condition.split_into(&mut parts));
    Expr { kind: Kind::Comprehension(Box::new(Comprehension { variables: clauses.variables, parts, notation })), span }
}

impl Parser<'_> {
    pub fn is_at_an_operand(&self) -> bool {
        match (self.token(0).lexeme, self.role(0)) {
            (Lexeme::Number, _) | (_, Some(Role::Name | Role::Function(_))) => true,
            (Lexeme::Mark(mark), _) => closing(mark).is_some() || matches!(mark, '-' | '+' | '|' | FRACTION),
            _ => false,
        }
    }

    pub fn operand(&mut self) -> Result<Expr> {
        let mut operand = self.primary()?;
        let start = operand.span;
        // A list may be indexed or turned round where it stands.
        while matches!(operand.op(), Some(Op::List(_) | Op::Entry(_))) && self.token(0).gap == Gap::None {
            if self.take('\'') {
                self.deepen()?;
                operand = Expr::apply(Op::Transpose, vec![operand], self.since(start));
            } else if matches!(self.mark(0), Some('[' | '_')) {
                let style = if self.take('_') { Style::Subscript } else { Style::Square };
                for index in self.indices()? {
                    self.deepen()?;
                    operand = Expr::apply(Op::Entry(style), vec![operand, index], self.since(start));
                }
            } else {
                break;
            }
        }
        Ok(operand)
    }

    fn primary(&mut self) -> Result<Expr> {
        let start = self.span();
        let mark = match self.token(0).lexeme {
            Lexeme::Number => return self.number(),
            Lexeme::Word(name) => return self.named(name),
            Lexeme::Mark(mark) => mark,
            Lexeme::End => return Err(self.unexpected("a number, a name or a bracket")),
        };
        match mark {
            '(' | '[' | '{' => self.bracketed(),
            CASES => self.cases(),
            MATRIX => self.matrix(),
            '⌊' => self.enclosed(Op::Floor, '⌋'),
            '⌈' => self.enclosed(Op::Ceil, '⌉'),
            '|' => self.enclosed(Op::Abs, '|'),
            '⨁' | '∑' => {
                self.advance();
                self.ranged(if mark == '∑' { Op::Total } else { Op::Oplus }, None, start)
            }
            '∅' => Ok(Expr::apply(Op::List(ListKind::Set), Vec::new(), self.advance().span)),
            FRACTION => self.fraction(),
            UNDERSET => self.underset(),
            _ => Err(self.unexpected("a number, a name or a bracket")),
        }
    }

    pub fn number(&mut self) -> Result<Expr> {
        let span = self.advance().span;
        let written = span.of(self.text);
        if let Ok(small) = written.parse() {
            return Ok(Expr::integer(small, span));
        }
        let mut plain: String = written.chars().map(|c| plain_subscript(c).unwrap_or(c)).collect();
        if self.notation.has_decimal_comma == Some(true) {
            let whole = plain.split([',', 'e', 'E']).next().unwrap_or_default();
            if whole.split('.').skip(1).any(|group| group.len() != 3) {
                return Err(span.error("with a decimal comma, a point can only group thousands"));
            }
            plain = plain.replace('.', "").replace(',', ".");
        }
        match plain.parse::<Number>() {
            Ok(number) => {
                Ok(Expr { kind: number.to_i64().map_or_else(|| Kind::Number(number.into()), Kind::Integer), span })
            }
            Err(error) if error.kind() == ErrorKind::Input => Err(span.error("this is not a number")),
            Err(error) => Err(error.at(span)),
        }
    }

    fn enclosed(&mut self, op: Op, close: char) -> Result<Expr> {
        let opening = self.advance().span;
        let surroundings = Surroundings { in_brackets: true, in_bars: close == '|', ..Surroundings::default() };
        let inside = self.within(surroundings, &mut Self::expression)?;
        self.close(close, opening)?;
        Ok(Expr::apply(op, vec![inside], self.since(opening)))
    }

    fn fraction(&mut self) -> Result<Expr> {
        let start = self.advance().span;
        let mut parts = Vec::new();
        for _ in 0..2 {
            // LaTeX takes one digit where there are no braces.
            if self.token(0).lexeme == Lexeme::Number && self.span().range().len() > 1 {
                return Err(self.unexpected("braces, as in `\\frac{1}{2}`"));
            }
            parts.push(self.atom()?);
        }
        Ok(Expr::apply(Op::Divide, parts, self.since(start)))
    }

    /// What `_`, `^` and `\frac` take: a group, or one word or number.
    fn atom(&mut self) -> Result<Expr> {
        match self.token(0).lexeme {
            Lexeme::Word(name) => Ok(Expr::word(name, self.advance().span)),
            Lexeme::Number => self.number(),
            Lexeme::Mark('{' | '(') => self.bracketed(),
            _ => Err(self.unexpected("a number, a name or braces")),
        }
    }

    fn named(&mut self, name: Name) -> Result<Expr> {
        let start = self.span();
        let role = if self.is_defined(name) { Role::Name } else { self.tokens.roles[name.index()] };
        let is_called = matches!(self.mark(1), Some('(' | '[' | '{' | CASES));
        match role {
            Role::Function(op) if takes_a_range(op) && self.mark(1) == Some('_') => {
                self.advance();
                self.ranged(op, None, start)
            }
            Role::Function(op) if is_called => self.call(op),
            Role::Operator(MOD) if is_called => self.call(Op::Modulo),
            Role::Function(Op::Best(_)) => {
                self.advance();
                Err(self.unexpected("a bracket and the terms, as in `min(a, b)`"))
            }
            Role::Keyword(Keyword::If) => self.if_then_else(),
            Role::Operator(_) | Role::Keyword(Keyword::For | Keyword::Else | Keyword::Otherwise) => {
                Err(self.unexpected("a number, a name or a bracket"))
            }
            _ => match self.operator_with_variable(name) {
                Some((op, variable)) => {
                    self.advance();
                    self.ranged(op, Some(variable), start)
                }
                None => self.reference(),
            },
        }
    }

    /// `max_j` is one word to the lexer, as `max_profit` is.
    fn operator_with_variable(&mut self, name: Name) -> Option<(Op, Name)> {
        let word = self.tokens.names.get(name.0);
        let (operator, variable) = word.split_once('_').filter(|_| !self.is_defined(name))?;
        let Role::Function(op @ (Op::Best(_) | Op::Total)) = role_of(operator) else { return None };
        let variable = Some(variable.to_owned()).filter(|variable| variable.starts_with(char::is_alphabetic))?;
        Some((op, Name(self.tokens.names.intern(&variable))))
    }

    fn if_then_else(&mut self) -> Result<Expr> {
        let start = self.advance().span;
        let mut parts = vec![self.condition()?];
        for (keyword, word) in [(Keyword::Then, "`then`"), (Keyword::Else, "`else`")] {
            if !self.take_keyword(keyword) {
                return Err(self.unexpected(word));
            }
            parts.push(self.within(self.surroundings, &mut Self::expression)?);
        }
        Ok(Expr::apply(Op::Conditional, parts, self.since(start)))
    }

    /// A name and all of its indices.
    pub fn reference(&mut self) -> Result<Expr> {
        let start = self.span();
        let Some(name) = self.word(0) else { return Err(self.unexpected("a name")) };
        self.advance();
        let is_glued = matches!(self.mark(0), Some('+' | '-'))
            && self.token(1).lexeme == Lexeme::Number
            && self.token(0).gap.max(self.token(1).gap) == Gap::None;
        let mut indices = Vec::new();
        while let Some(style) = self.index_style(name, indices.is_empty()) {
            self.position += match style {
                Style::Subscript => 1,
                Style::Superscript => 2,
                _ => 0,
            };
            indices.extend(self.indices()?.into_iter().map(|index| (style, index)));
            if style == Style::Superscript {
                self.close('}', start)?;
            }
        }
        if indices.len() > Reference::MOST_INDICES {
            return Err(start.error(format!("a name may have at most {} indices", Reference::MOST_INDICES)));
        }
        let mut reference = Reference::new(name, indices);
        reference.is_glued = is_glued;
        Ok(Expr { kind: Kind::Reference(reference), span: self.since(start) })
    }

    /// How the next index of a name is written, if one comes next.
    fn index_style(&self, name: Name, is_first: bool) -> Option<Style> {
        let gap = self.token(0).gap;
        let may_be_apart = is_first && !self.surroundings.in_cells && gap < Gap::Formula;
        if gap > Gap::None && !may_be_apart {
            return None;
        }
        let is_bracket_in_braces = || self.after_bracket(2, 100).is_some_and(|after| self.mark(after) == Some('}'));
        match self.mark(0)? {
            '_' => Some(Style::Subscript),
            '[' => Some(Style::Square),
            '(' if !self.is_at_a_remark() => Some(Style::Round),
            '{' if is_first && self.is_defined(name) => Some(Style::Round),
            '^' if self.mark(1) == Some('{') && self.mark(2) == Some('(') && is_bracket_in_braces() => {
                Some(Style::Superscript)
            }
            _ => None,
        }
    }

    /// The indices in a bracket, or the one that has none.
    fn indices(&mut self) -> Result<Vec<Expr>> {
        if self.mark(0).is_none() {
            return Ok(vec![self.atom()?]);
        }
        let opening = self.span();
        let indices = self.arguments()?;
        if indices.is_empty() { Err(self.since(opening).error("the index is missing")) } else { Ok(indices) }
    }

    fn call(&mut self, op: Op) -> Result<Expr> {
        let start = self.advance().span;
        let mut arguments = self.arguments()?;
        let span = self.since(start);
        let expected = match op {
            _ if takes_a_range(op) => return Ok(Expr::apply(op, arguments, span)),
            Op::Steps => 1..=3,
            Op::Zip => 2..=usize::MAX,
            Op::Modulo => 2..=2,
            _ => 1..=1,
        };
        if !expected.contains(&arguments.len()) {
            let name = quoted(start.of(self.text));
            return Err(span.error(format!("{name} cannot take {}", counted(arguments.len(), "argument"))));
        }
        if op != Op::Steps || arguments.len() == 3 {
            return Ok(Expr::apply(op, arguments, span));
        }
        // Python's `range` leaves its end out.
        let end = arguments.remove(arguments.len() - 1);
        let last = Expr::apply(Op::Sum, vec![end, Expr::integer(-1, span)], span);
        Ok(Expr::apply(Op::Interval, vec![arguments.pop().unwrap_or_else(|| Expr::integer(0, span)), last], span))
    }

    /// `\underset{i}{\min}`.
    fn underset(&mut self) -> Result<Expr> {
        let start = self.advance().span;
        let clauses = self.subscript_clauses()?;
        let (Some('{'), Some(Role::Function(op @ Op::Best(_))), Some('}')) = (self.mark(0), self.role(1), self.mark(2))
        else {
            return Err(self.unexpected("`{\\min}` or `{\\max}`"));
        };
        self.position += 3;
        self.ranged_operand(op, clauses, start)
    }

    /// What follows `\min`, `⨁` or `∑`: a range below and maybe above it, and the operand.
    fn ranged(&mut self, op: Op, variable: Option<Name>, start: Span) -> Result<Expr> {
        let mut clauses = match variable {
            Some(variable) => Clauses { variables: vec![variable], conditions: Vec::new() },
            None if self.take('_') => self.subscript_clauses()?,
            None => return Err(self.unexpected("a range below the operator, as in `_{i=1}^4`")),
        };
        if self.take('^') {
            let last = self.atom()?;
            let Some(first) =
                clauses.conditions.first_mut().filter(|first| first.op() == Some(Op::Compare(Relation::Equal)))
            else {
                return Err(last.span.error("an upper end needs a lower one, as in `_{i=1}^4`"));
            };
            let [variable, low] = first.children_mut() else { unreachable!("a comparison has two sides") };
            *first =
                Expr::joined(Op::Member, vec![variable.take(), Expr::joined(Op::Interval, vec![low.take(), last])]);
        }
        self.ranged_operand(op, clauses, start)
    }

    fn subscript_clauses(&mut self) -> Result<Clauses> {
        if let Some(variable) = self.word(0) {
            self.advance();
            return Ok(Clauses { variables: vec![variable], conditions: Vec::new() });
        }
        let opening = self.span();
        let Some(close) = self.mark(0).and_then(closing) else { return Err(self.unexpected("a range")) };
        self.advance();
        let mut clauses = Clauses::default();
        self.in_brackets(&mut |parser| {
            clauses = parser.clauses(true)?;
            Ok(Expr::integer(0, opening))
        })?;
        self.close(close, opening).map(|()| clauses)
    }

    /// Whether the bracket that comes next is only the first factor of an operand, as in `\min_i (i - 2)(i - 3)`.
    fn goes_on_after_the_bracket(&mut self, clauses: &Clauses) -> bool {
        let has_one_term =
            matches!(self.mark(0), Some('(' | '[')) && self.level(1).all(|at| self.mark(at) != Some(','));
        let Some(after) = self.after_bracket(0, usize::MAX).filter(|_| has_one_term) else { return false };
        let sign = self.token(after).span;
        match self.mark(after) {
            Some('^') => {
                self.doubt(sign, "the power was taken of each term; for that of the best one, add brackets");
                return true;
            }
            Some(MOD | '%') => self.doubt(sign, "the remainder was taken of the best term; for each one, add brackets"),
            _ => {}
        }
        let is_of_the_product = |&at: &usize| {
            let ends_it = self.mark(at).is_some_and(|mark| !"*/⊗^([{⌊⌈_".contains(mark) && mark != FRACTION);
            !ends_it && self.keyword(at).is_none() && self.token(at).gap < Gap::Formula
        };
        let Some(last) = self.level(after).take_while(is_of_the_product).last() else { return false };
        let end = self.mark(last).and_then(closing).and_then(|_| self.after_bracket(last, usize::MAX));
        let is_a_variable = |word: Name| {
            let is_stated = |clause: &Expr| !self.is_defined(word) && clause.mentions(word);
            clauses.variables.contains(&word) || clauses.conditions.first().is_some_and(is_stated)
        };
        (after..end.unwrap_or(last + 1)).filter_map(|at| self.word(at)).any(is_a_variable)
    }

    fn ranged_operand(&mut self, op: Op, clauses: Clauses, start: Span) -> Result<Expr> {
        // A bracket holds all of the operand, unless the operator is one on products.
        let is_bracketed = matches!(op, Op::Best(_)) && matches!(self.mark(0), Some('(' | '[' | '{' | CASES));
        let value = if is_bracketed && !self.goes_on_after_the_bracket(&clauses) {
            let opening = self.span();
            let mut terms = self.arguments()?;
            if terms.len() == 1 && !terms[0].is_comprehension() {
                terms.remove(0)
            } else {
                Expr::apply(op, terms, self.since(opening))
            }
        } else {
            self.within(self.surroundings, &mut Self::tropical_product)?
        };
        let span = self.since(start);
        Ok(Expr::apply(op, vec![over_a_range(value, clauses, RangeNotation::Subscript, span)], span))
    }
}
