//! Statements: definitions, the clauses after them, and where each one ends.

use super::lexer;
use super::parser::{Parser, Surroundings};
use super::spelling::{Keyword, Role, is_a_formula};
use super::token::{Gap, Lexeme, Notation, SAME};
use super::tree::{Definition, Expr, Heading, Kind, ListKind, Name, Op, Reference, Statement, Style, Syntax};
use crate::automaton::Semiring;
use crate::diagnostic::{Hint, Notes, Result, Span, message, quoted};
use crate::work::Limits;

pub(crate) fn parse(text: &str, notation: Notation, notes: &mut Notes, limits: &Limits) -> Result<Syntax> {
    let tokens = lexer::tokens(text, notation, limits)?;
    let is_tropical = tokens.list.iter().any(|token| matches!(token.lexeme, Lexeme::Mark('⊕' | '⊗' | '⨁')));
    for &remark in &tokens.remarks {
        let shown = quoted(remark.of(text).trim_end());
        notes.doubt(remark, text, &format!("{shown} was read as a comment; as a division it needs a defined divisor"));
    }
    let mut parser = Parser::new(text, tokens, notation, notes);
    let mut statements = Vec::new();
    let mut oplus = None;
    let mut meter = limits.meter();
    while parser.skip_to_a_statement() {
        let start = parser.position;
        match parser.meaning_of_a_sign()? {
            Some(meaning) => oplus = meaning.or(oplus),
            None => parser.statement(&mut statements)?,
        }
        parser.end_statement()?;
        meter.spend(parser.position - start)?;
    }
    Ok(Syntax { names: parser.tokens.names, statements, is_tropical, oplus, comments: parser.tokens.comments })
}

impl Parser<'_> {
    /// Passes over what only separates statements. Says whether a further statement follows.
    fn skip_to_a_statement(&mut self) -> bool {
        loop {
            let is_joining_word = self.keyword(0) == Some(Keyword::Where) || self.mark(0) == Some('∧');
            let is_filler = is_joining_word && !self.is_definition(0);
            if !is_filler && !matches!(self.mark(0), Some(';' | ',' | '.')) {
                return !self.is_at_the_end();
            }
            self.advance();
        }
    }

    fn end_statement(&self) -> Result<()> {
        let is_apart = self.token(0).gap >= Gap::Formula || self.is_at_the_next_definition();
        let is_joined = self.keyword(0) == Some(Keyword::Where) || self.mark(0) == Some('∧');
        if is_apart || is_joined || matches!(self.mark(0), Some(';' | ',' | '.')) {
            return Ok(());
        }
        Err(match self.mark(0) {
            Some(':') => self.loop_refusal(),
            _ => self.unexpected("an operator, a condition or the end of the statement"),
        })
    }

    fn loop_refusal(&self) -> crate::diagnostic::Error {
        self.span().error("loops and blocks are not read; put the range after the equation, as in `f(n) = … for n ≥ 1`")
    }

    /// Takes `⊕ = min` or `⊗ = +`, which may have operands. Only the first says anything.
    fn meaning_of_a_sign(&mut self) -> Result<Option<Option<(Semiring, Span)>>> {
        let start = self.span();
        let operands = usize::from(self.word(0).is_some() && self.word(2).is_some());
        let equals = 1 + 2 * operands;
        if !matches!(self.mark(operands), Some('⊕' | '⊗')) || self.mark(equals) != Some('=') {
            return Ok(None);
        }
        let is_oplus = self.mark(operands) == Some('⊕');
        let (meaning, length) = match self.role(equals + 1) {
            Some(Role::Function(Op::Best(semiring))) if is_oplus => (Some(semiring), 1 + 5 * operands),
            _ if !is_oplus && self.mark(equals + 1 + operands) == Some('+') => (None, 1 + 2 * operands),
            _ => return Err(start.error("⊕ can only be `min` or `max`, and ⊗ only `+`")),
        };
        self.position = (self.position + equals + 1 + length).min(self.tokens.list.len() - 1);
        Ok(Some(meaning.map(|semiring| (semiring, self.since(start)))))
    }

    fn statement(&mut self, statements: &mut Vec<Statement>) -> Result<()> {
        if let Some(Role::Heading(heading)) = self.role(0).filter(|_| self.is_families() && self.mark(1) != Some('=')) {
            return self.headed(heading, statements);
        }
        if self.is_definition(0) {
            return self.definition(Vec::new(), statements);
        }
        if let Some(sign) = self.after_a_left_side(0).filter(|&at| self.mark(at) == Some(SAME) && !self.is_families()) {
            return Err(self
                .token(sign)
                .span
                .error("`==` compares; a definition has `=`, and a condition `if` before it"));
        }
        let start = self.span();
        let is_a_range = self.take_clause_word();
        if is_a_range.is_some() || self.is_clause(0) && self.mark(0) != Some('=') {
            return self.leading_clauses(start, is_a_range, statements);
        }
        // A further case of the last definition may leave its left side out.
        match statements.last() {
            Some(Statement::Definition(last)) if !last.clauses.is_empty() => {
                let left = self.copy(&last.left)?;
                let start = self.span();
                self.take('=');
                let is_else = self.take_keyword(Keyword::Else);
                let case = self.right_side(left, Vec::new())?;
                if case.clauses.is_empty() && !case.is_otherwise && !is_else {
                    return Err(start.error("a further case needs `if …` or `otherwise` after it"));
                }
                statements.push(Statement::Definition(case));
                Ok(())
            }
            None if self.is_at_a_formula() => self.formula(statements),
            _ => Err(self.unexpected("a definition, such as `f(0) = 1` or `f(n) = f(n-1) + 2`")),
        }
    }

    /// Whether the first line is an expression in n with no left side.
    fn is_at_a_formula(&self) -> bool {
        let line = self.text[self.span().start as usize..].lines().next().unwrap_or_default();
        !self.is_families() && is_a_formula(line)
    }

    /// `floor(n/2)` stands for `f(n) = floor(n/2)`.
    fn formula(&mut self, statements: &mut Vec<Statement>) -> Result<()> {
        let span = self.span();
        let [f, n] = ["f", "n"].map(|word| Name(self.tokens.names.intern(word)));
        let left = Expr { kind: Kind::Reference(Reference::new(f, vec![(Style::Round, Expr::word(n, span))])), span };
        statements.push(Statement::Definition(self.right_side(left, Vec::new())?));
        Ok(())
    }

    fn headed(&mut self, heading: Heading, statements: &mut Vec<Statement>) -> Result<()> {
        self.advance();
        self.take(':');
        if heading == Heading::Label {
            let labels = self.clauses_of_labels()?;
            statements.extend(labels.into_iter().map(|label| Statement::Headed(heading, label)));
            return Ok(());
        }
        let surroundings =
            Surroundings { in_condition: true, in_graph: heading == Heading::Graph, ..Surroundings::default() };
        statements.push(Statement::Headed(heading, self.within(surroundings, &mut Self::expression)?));
        Ok(())
    }

    /// `x in 0..2`, or `x, y in 0..1`, as one membership for each name.
    fn clauses_of_labels(&mut self) -> Result<Vec<Expr>> {
        let mut names = vec![self.reference()?];
        while self.take(',') {
            names.push(self.reference()?);
        }
        if !self.take('∈') {
            return Err(self.unexpected("`in` and the values, as in `label x in 0..2`"));
        }
        let values = self.side()?;
        self.doubt_an_interval(&values);
        names.into_iter().map(|name| Ok(Expr::joined(Op::Member, vec![name, self.copy(&values)?]))).collect()
    }

    /// Clauses by themselves, or before a definition. `word` says whether they began with `for`, or with `if`.
    fn leading_clauses(&mut self, start: Span, word: Option<bool>, statements: &mut Vec<Statement>) -> Result<()> {
        let is_introduced = word.is_some();
        let is_a_range = word == Some(true);
        let conditions = self.clauses(is_introduced)?.conditions;
        let is_followed = self.token(1).gap < Gap::Line && self.is_definition(1);
        if is_introduced && is_followed && matches!(self.mark(0), Some(',' | ':')) {
            self.advance();
            return self.definition(conditions, statements);
        }
        if is_a_range && self.mark(0) == Some(':') && self.is_definition(1) {
            return self.block(start, &conditions, statements);
        }
        statements.extend(conditions.into_iter().map(Statement::Clause));
        Ok(())
    }

    /// The equations under a line such as `For all i ≥ 2:`. They are those that are indented, or else the next one.
    fn block(&mut self, heading: Span, conditions: &[Expr], statements: &mut Vec<Statement>) -> Result<()> {
        let refusal = self.loop_refusal();
        self.advance();
        let indentation = |span: Span| {
            let line = self.text[..span.start as usize].rsplit('\n').next().unwrap_or_default();
            line.len() - line.trim_start().len()
        };
        let mut variables = Vec::new();
        conditions.iter().for_each(|condition| condition.visit(&mut |part| variables.extend(part.bare_name())));
        variables.retain(|&word| !self.is_a_constant(word));
        let is_indented = indentation(self.span()) > indentation(heading);
        loop {
            if !self.has_index_among(&variables) {
                return Err(refusal);
            }
            let leading = conditions.iter().map(|condition| self.copy(condition)).collect::<Result<_>>()?;
            self.definition(leading, statements)?;
            let end = self.position;
            self.end_statement()?;
            self.skip_to_a_statement();
            if !is_indented && self.is_definition(0) && self.has_index_among(&variables) {
                let cause =
                    "it is not clear whether the range above holds here too; indent the equations that it is for";
                return Err(self.span().error(cause));
            }
            if self.is_at_the_end() || !is_indented || indentation(self.span()) <= indentation(heading) {
                self.position = end;
                return Ok(());
            }
        }
    }

    /// Whether a left side comes next that has one of these words in an index.
    fn has_index_among(&self, words: &[Name]) -> bool {
        let is_in = |at: usize, word: Name| {
            let spelling = self.tokens.names.get(word.0);
            let is_its_subscript = |name: Name| self.tokens.names.get(name.0).ends_with(&format!("_{spelling}"));
            self.word(at).is_some_and(|name| if at == 0 { is_its_subscript(name) } else { name == word })
        };
        let end = self.after_a_left_side(0).filter(|_| self.is_definition(0)).unwrap_or(0);
        (0..end).any(|at| words.iter().any(|&word| is_in(at, word)))
    }

    fn definition(&mut self, leading: Vec<Expr>, statements: &mut Vec<Statement>) -> Result<()> {
        let mut lefts = Vec::new();
        while self.is_definition(0) {
            lefts.push(self.reference()?);
            if !self.take('=') {
                return Err(self.unexpected("`=`"));
            }
        }
        let last = lefts.pop().expect("a definition comes next");
        let definition = self.right_side(last, leading)?;
        for left in lefts {
            let clauses = definition.clauses.iter().map(|clause| self.copy(clause)).collect::<Result<_>>()?;
            let body = self.copy(&definition.body)?;
            statements.push(Statement::Definition(Definition {
                left,
                body,
                clauses,
                is_otherwise: definition.is_otherwise,
            }));
        }
        statements.push(Statement::Definition(definition));
        Ok(())
    }

    fn right_side(&mut self, left: Expr, mut clauses: Vec<Expr>) -> Result<Definition> {
        let may_list_edges = self.is_families() && left.bare_name().is_some();
        let mut body = self.within(Surroundings { may_list_edges, ..self.surroundings }, &mut Self::expression)?;
        let is_bracketed =
            self.tokens.list[self.position - 1].lexeme == Lexeme::Mark(')') && body.span.of(self.text).starts_with('(');
        if body.is_condition() && !is_bracketed && !self.is_families() {
            return Err(body.span.error("this is a comparison and no value; write `for` or `if` before a condition"));
        }
        if left.bare_name().is_some() && self.is_at_a_further_item() {
            body = self.list_without_brackets(body)?;
        }
        let mut is_otherwise = false;
        while self.is_on_the_line() {
            let position = self.position;
            let has_comma = self.take(',');
            if self.take_keyword(Keyword::Otherwise) {
                is_otherwise = true;
            } else if let Some(found) = self.trailing_clauses(&left, has_comma, !clauses.is_empty())? {
                clauses.extend(found);
            } else {
                self.position = position;
                break;
            }
        }
        let mut conditions = Vec::new();
        clauses.into_iter().for_each(|clause| clause.split_into(&mut conditions));
        Ok(Definition { left, body, clauses: conditions, is_otherwise })
    }

    /// The rest of `coins = 1, 5, 10` or `i = 1, …, r`.
    fn list_without_brackets(&mut self, first: Expr) -> Result<Expr> {
        let start = first.span;
        let items = self.further_items(first, Self::sum)?;
        if self.mark(0) == Some('…') {
            return self.dotted(items, start);
        }
        let list = Expr::joined(Op::List(ListKind::Plain), items);
        let written = list.span.of(self.text);
        let may_be_one_number = list.children().len() == 2 || written.split(',').skip(1).all(|group| group.len() == 3);
        if may_be_one_number && !written.contains(' ') {
            let cause = format!("{} may be one number or a list; put a list in brackets, and see ", quoted(written));
            return Err(list.span.error(message![cause, Hint::DECIMAL]));
        }
        Ok(list)
    }

    /// The clauses that come next, if they belong to the definition with this left side.
    fn trailing_clauses(&mut self, left: &Expr, has_comma: bool, has_clauses: bool) -> Result<Option<Vec<Expr>>> {
        let is_apart = has_comma || self.token(0).gap == Gap::Formula;
        if self.is_at_a_remark() {
            let opening = self.advance().span;
            let mut conditions = Vec::new();
            self.in_brackets(&mut |parser| {
                let has_variables = parser.take_clause_word() == Some(true);
                conditions = parser.clauses(has_variables)?.conditions;
                Ok(Expr::integer(0, opening))
            })?;
            return self.close(')', opening).map(|()| Some(conditions));
        }
        let position = self.position;
        if let Some(has_variables) = self.take_clause_word() {
            let conditions = self.clauses(has_variables)?.conditions;
            // On a line of its own, `for n ≥ 1, g(n) = …` is about what follows it.
            let is_heading =
                self.tokens.list[position].gap == Gap::Line && self.token(1).gap < Gap::Line && self.is_definition(1);
            return Ok((!is_heading).then_some(conditions));
        }
        if !is_apart || !self.is_at_an_operand() || !self.is_clause(0) {
            return Ok(None);
        }
        if !self.is_definition(0) {
            return Ok(Some(self.clauses(false)?.conditions));
        }
        if self.mark(1) != Some('=') || !self.is_index_of(left) {
            return Ok(None);
        }
        let conditions = self.clauses(false)?.conditions;
        if conditions[0].op() != Some(Op::Member) && !has_clauses {
            return Err(conditions[0]
                .span
                .error("this may be a condition or a constant; write `if` before a condition"));
        }
        Ok(Some(conditions))
    }

    /// Whether the word that comes next is among the indices of this left side.
    fn is_index_of(&self, left: &Expr) -> bool {
        let (Some(word), Kind::Reference(reference)) = (self.word(0), &left.kind) else { return false };
        let spelling = self.tokens.names.get(word.0);
        let is_subscript =
            self.tokens.names.get(reference.name.0).rsplit_once('_').is_some_and(|pair| pair.1 == spelling);
        is_subscript || reference.indices.iter().any(|index| index.mentions(word))
    }
}
