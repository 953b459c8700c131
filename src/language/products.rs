//! The operators that bind most: products and quotients, signs and powers.

use super::operators::negated;
use super::parser::{Parser, Surroundings};
use super::precedence::Level;
use super::spelling::{Keyword, Role};
use super::token::{FRACTION, Gap, Lexeme, MATRIX, MOD, QUOTIENT, UNDERSET};
use super::tree::{Expr, Op};
use crate::automaton::Semiring;
use crate::diagnostic::{Result, Span, quoted};

impl Parser<'_> {
    pub fn product(&mut self) -> Result<Expr> {
        let mut left = self.operand_of(Level::Product)?;
        loop {
            if self.is_at_a_product_sign() {
                let mut factors = vec![left];
                while self.is_at_a_product_sign() {
                    self.advance();
                    factors.push(self.operand_of(Level::Product)?);
                }
                left = Expr::joined(Op::Product, factors);
            }
            let Some(sign) = self.sign_of(Level::Product) else { return Ok(left) };
            self.deepen()?;
            let gap = self.advance().gap;
            let divisor = self.operand_of(Level::Adjacency)?;
            self.check_division(sign, gap, &left, &divisor)?;
            left =
                Expr::joined(if matches!(sign, '/' | QUOTIENT) { Op::Divide } else { Op::Modulo }, vec![left, divisor]);
            if sign == QUOTIENT {
                left = Expr::joined(Op::Floor, vec![left]);
            }
        }
    }

    fn is_at_a_product_sign(&self) -> bool {
        let joins_graphs = || self.mark(0) == Some('□') || self.is_word(0, "x") || self.is_word(0, "box");
        self.operator() == Some('*') || self.surroundings.in_graph && self.is_on_the_line() && joins_graphs()
    }

    fn check_division(&mut self, sign: char, gap: Gap, left: &Expr, divisor: &Expr) -> Result<()> {
        if self.is_at_a_factor() {
            return Err(self
                .span()
                .error("this may belong to the divisor or not, as in `1/(2n)` and `(1/2)n`; add brackets"));
        }
        let may_be_a_comment = matches!(sign, QUOTIENT | '%') && gap > Gap::None && !self.surroundings.in_brackets;
        if may_be_a_comment && left.is_number() {
            return Err(divisor.span.error(
                "this may be a divisor or a comment; put the division in brackets, or begin a comment with `#`",
            ));
        }
        if may_be_a_comment && gap == Gap::Wide {
            let shown = quoted(divisor.span.of(self.text));
            self.doubt(divisor.span, &format!("{shown} was read as a divisor; a comment begins with `#`"));
        }
        Ok(())
    }

    pub fn adjacent(&mut self) -> Result<Expr> {
        let first = self.operand_of(Level::Adjacency)?;
        if !self.is_at_a_factor() {
            return Ok(first);
        }
        if first.is_number() && self.mark(0) == Some(FRACTION) && self.token(2).lexeme == Lexeme::Number {
            return Err(self.span().error("this may be a product or a mixed number; write `*` or `+` before it"));
        }
        let mut factors = vec![first];
        while self.is_at_a_factor() {
            if self.token(0).gap == Gap::Line {
                self.doubt(self.span(), "this line was multiplied into the one above; a new item needs a comma");
            }
            factors.push(self.operand_of(Level::Sign)?);
        }
        Ok(Expr::joined(Op::Adjacent, factors))
    }

    /// Whether what comes next would be multiplied in without a sign.
    fn is_at_a_factor(&self) -> bool {
        let Surroundings { in_brackets, in_cells, in_graph, .. } = self.surroundings;
        let gap = self.token(0).gap;
        let is_apart = gap >= Gap::Formula && !in_brackets || gap > Gap::None && in_cells;
        if is_apart || in_graph && self.is_at_a_product_sign() {
            return false;
        }
        match (self.role(0), self.mark(0)) {
            (Some(Role::Name | Role::Function(_)), _) => in_brackets || !self.is_at_the_next_definition(),
            (None, Some('(')) => !self.is_at_a_remark(),
            (None, Some('⌊' | '⌈' | '⨁' | '∑' | FRACTION | UNDERSET | MATRIX)) => true,
            _ => false,
        }
    }

    /// Whether a definition follows with no mark before it, as in `a = 1.  b = 2`.
    pub fn is_at_the_next_definition(&self) -> bool {
        let follows_a_point = || self.since(Span::default()).of(self.text).ends_with('.');
        (self.token(0).gap >= Gap::Wide || follows_a_point()) && self.is_definition(0)
    }

    /// Whether the next bracket holds `mod 3`, or the condition of a statement.
    pub fn is_at_a_remark(&self) -> bool {
        let is_modulus = self.mark(1) == Some(MOD) && !matches!(self.mark(2), Some('(' | '['));
        let may_be_clause = !self.surroundings.in_brackets && self.token(0).gap > Gap::None;
        let has_keyword = matches!(self.keyword(1), Some(Keyword::For | Keyword::If | Keyword::Otherwise));
        self.mark(0) == Some('(') && (is_modulus || may_be_clause && (has_keyword || self.is_clause(1)))
    }

    pub fn signed(&mut self) -> Result<Expr> {
        let start = self.span();
        let mut is_negative = false;
        while let Some(sign @ ('+' | '-')) = self.mark(0) {
            is_negative ^= sign == '-';
            self.advance();
        }
        let operand = self.operand_of(Level::Sign)?;
        Ok(if is_negative { negated(operand, start) } else { operand })
    }

    pub fn power(&mut self) -> Result<Expr> {
        let base = self.operand_of(Level::Power)?;
        let start = base.span;
        if self.sign_of(Level::Power).is_none() {
            return Ok(base);
        }
        self.advance();
        // The sign in `(x)^+`, `A^*` and `v^T` may be in braces.
        let braces = usize::from(self.mark(0) == Some('{') && self.mark(2) == Some('}'));
        let is_transposed = self.mark(braces) == Some('⊤') || self.is_word(braces, "T") && !base.is_number();
        let is_list = matches!(base.op(), Some(Op::List(_))) && base.children().len() > 1;
        let (op, operands) = match self.mark(braces) {
            Some('*') => {
                let cause = "the star of a matrix is not read; for x(k) = A* ⊗ b, write `x(k) = A ⊗ x(k) ⊕ b`";
                return Err(self.span().error(cause));
            }
            Some('+') if !base.is_number() => (Op::Best(Semiring::MaxPlus), vec![base, Expr::integer(0, self.span())]),
            _ if is_transposed && (is_list || base.reference().is_some()) => (Op::Transpose, vec![base]),
            _ => return self.exponent(base),
        };
        self.position += 1 + 2 * braces;
        Ok(Expr::apply(op, operands, self.since(start)))
    }

    fn exponent(&mut self, base: Expr) -> Result<Expr> {
        let start = base.span;
        // A power of ⊗ is a multiple.
        if self.mark(0) == Some('{') && self.mark(1) == Some('⊗') {
            let opening = self.advance().span;
            self.advance();
            let exponent = self.in_brackets(&mut Self::sum)?;
            self.close('}', opening)?;
            let scalar = Expr::apply(Op::Power, vec![base, Expr::integer(1, opening)], start);
            return Ok(Expr::apply(Op::Product, vec![scalar, exponent], self.since(start)));
        }
        let exponent = match self
            .word(0)
            .filter(|&name| !self.is_families() && !self.is_defined(name) && self.role(0) == Some(Role::Name))
        {
            // In `(-1)^n(n+1)`, the bracket is no index of n.
            Some(name) => Expr::word(name, self.advance().span),
            None => self.within(self.surroundings, &mut Self::signed)?,
        };
        if self.mark(0) == Some('^') {
            let cause = format!("a power of a power needs brackets around {}", quoted(self.since(start).of(self.text)));
            return Err(self.span().error(cause));
        }
        Ok(Expr::joined(Op::Power, vec![base, exponent]))
    }
}
