//! Comparisons, congruences, and the lists of clauses that say where a definition or a range holds.

use super::parser::{Parser, Surroundings};
use super::spelling::Keyword;
use super::token::{Gap, Lexeme, MOD, PMOD, SAME};
use super::tree::{Expr, Kind, ListKind, Name, Op, Relation};
use crate::diagnostic::{Result, Span, clipped, quoted};

/// The clauses of a range, with the variables that it states outright.
#[derive(Default)]
pub(super) struct Clauses {
    pub variables: Vec<Name>,
    pub conditions: Vec<Expr>,
}

fn compared(relation: Relation, left: Expr, right: Expr) -> Expr {
    Expr::joined(Op::Compare(relation), vec![left, right])
}

fn denied(condition: Expr, is_denied: bool) -> Expr {
    if is_denied { Expr::joined(Op::Not, vec![condition]) } else { condition }
}

fn counts_up(first: &Expr, second: &Expr) -> bool {
    matches!((&first.kind, &second.kind), (Kind::Integer(a), Kind::Integer(b)) if a.checked_add(1) == Some(*b))
}

/// That `left` is `right`, or one of them if they are several.
fn equal_to(left: Expr, right: Expr, is_left_a_set: bool) -> Expr {
    match right.op() {
        _ if is_left_a_set || right.op() == Some(Op::List(ListKind::Set)) && right.children().is_empty() => {
            compared(Relation::Equal, left, right)
        }
        Some(Op::Interval | Op::List(ListKind::Set)) => Expr::joined(Op::Member, vec![left, right]),
        _ => compared(Relation::Equal, left, right),
    }
}

impl Parser<'_> {
    pub fn comparison(&mut self) -> Result<Expr> {
        if let Some(property) = self.property().filter(|_| self.word(1).is_some() && self.keyword(1).is_none()) {
            let span = self.advance().span;
            let subject = self.side()?;
            return Ok(has_property(subject, property, span));
        }
        let mut left = self.side()?;
        if let Some(phrase) = self.phrase(&mut left)? {
            return Ok(phrase);
        }
        let mut links = Vec::new();
        while let Some((sign, is_denied)) = self.relation() {
            let written = self.tokens.list[self.position - 1];
            let mut right = if matches!(sign, '=' | '≡' | '∈') { self.enumeration(sign)? } else { self.side()? };
            let is_congruence = matches!(sign, '=' | SAME | '≡' | '∈');
            let modulus = if is_congruence { self.modulus_after(&left, &mut right, sign == '≡')? } else { None };
            if matches!(written.lexeme, Lexeme::Mark('∈' | '∉')) {
                self.doubt_an_interval(&right);
            }
            let next = if self.is_at_a_relation() { self.copy(&right)? } else { Expr::integer(0, right.span) };
            let link = self.link(std::mem::replace(&mut left, next), sign, right, modulus)?;
            links.push(denied(link, is_denied));
        }
        match links.len() {
            0 => self.remainder_of(left),
            1 => Ok(links.remove(0)),
            _ => Ok(Expr::joined(Op::And, links)),
        }
    }

    /// On paper, `[2, 5]` and `(2, 5)` after ∈ are mostly intervals, and `[5]` is 1 to 5.
    pub fn doubt_an_interval(&mut self, set: &Expr) {
        let shown = |item: &Expr| clipped(item.span.of(self.text), 20);
        let is_square = set.span.of(self.text).trim_start_matches("\\left").starts_with(['[', '\\']);
        let (items, interval) = match set.children() {
            _ if set.op() != Some(Op::List(ListKind::Plain)) => return,
            [low, high] if is_square && counts_up(low, high) || low.op() == Some(Op::List(ListKind::Plain)) => return,
            [low, high] if is_square => ("two items", format!("{}..{}", shown(low), shown(high))),
            [low, high] => ("two items", format!("{}+1..{}-1", shown(low), shown(high))),
            [only] => ("one item", format!("1..{}", shown(only))),
            _ => return,
        };
        let written = quoted(set.span.of(self.text));
        self.doubt(set.span, &format!("{written} was read as a list of {items}; the interval is `{interval}`"));
    }

    /// `\pmod`, `\mod` and `(mod 3)` take all that stands before them.
    fn remainder_of(&mut self, value: Expr) -> Result<Expr> {
        let sign = self.span();
        let is_in_brackets = value.children().first().is_some_and(|first| first.span.start > value.span.start);
        let Some(modulus) = self.modulus()? else { return Ok(value) };
        if value.op() == Some(Op::Sum) && !is_in_brackets {
            let sum = quoted(value.span.of(self.text));
            self.doubt(sign, &format!("the remainder was taken of all of {sum}; `\\bmod` takes only the last term"));
        }
        Ok(Expr::joined(Op::Modulo, vec![value, modulus]))
    }

    fn link(&mut self, left: Expr, sign: char, mut right: Expr, modulus: Option<Expr>) -> Result<Expr> {
        if let Some(modulus) = modulus {
            if sign == '∈' && right.op() != Some(Op::List(ListKind::Set)) {
                let residues = Expr::joined(Op::Modulo, vec![right, self.copy(&modulus)?]);
                return Ok(Expr::joined(Op::Member, vec![Expr::joined(Op::Modulo, vec![left, modulus]), residues]));
            }
            let is_several = right.op() == Some(Op::List(ListKind::Set));
            let residues = if is_several { right.children_mut() } else { std::slice::from_mut(&mut right) };
            for residue in residues {
                *residue = Expr::joined(Op::Modulo, vec![residue.take(), self.copy(&modulus)?]);
            }
            return Ok(equal_to(Expr::joined(Op::Modulo, vec![left, modulus]), right, false));
        }
        Ok(match sign {
            '<' => compared(Relation::Less, left, right),
            '≤' => compared(Relation::AtMost, left, right),
            '≥' => compared(Relation::AtLeast, left, right),
            '>' => compared(Relation::Greater, left, right),
            '∈' => Expr::joined(Op::Member, vec![left, right]),
            '≡' => return Err(right.span.error("a congruence needs its modulus, as in `n ≡ 1 (mod 3)`")),
            '|' => {
                let span = left.span.to(right.span);
                compared(Relation::Equal, Expr::apply(Op::Modulo, vec![right, left], span), Expr::integer(0, span))
            }
            _ => {
                let is_a_set = self.is_written_as_a_set(&left);
                equal_to(left, right, is_a_set)
            }
        })
    }

    fn is_written_as_a_set(&self, expr: &Expr) -> bool {
        let is_a_neighbourhood = |name: Name| self.is_families() && self.tokens.names.get(name.0) == "N";
        match expr.op() {
            Some(Op::Union | Op::Intersection | Op::Difference | Op::SymmetricDifference) => true,
            Some(Op::List(ListKind::Set)) => expr.children().len() != 1,
            Some(Op::Sum) => self.is_written_as_a_set(&expr.children()[0]),
            _ => expr.is_comprehension() || expr.reference().is_some_and(|used| is_a_neighbourhood(used.name)),
        }
    }

    fn is_at_a_relation(&mut self) -> bool {
        let position = self.position;
        let is_there = self.relation().is_some();
        self.position = position;
        is_there
    }

    /// Takes the sign of a relation, and says whether it is denied.
    fn relation(&mut self) -> Option<(char, bool)> {
        let Surroundings { in_brackets, in_condition, .. } = self.surroundings;
        let has_not = self.mark(0) == Some('¬');
        let found = match if has_not { self.mark(1) } else { self.operator() }? {
            '=' if !in_brackets && (!in_condition || !self.is_on_the_line()) => return None,
            '|' if !in_condition => return None,
            sign @ ('<' | '≤' | '=' | SAME | '≥' | '>' | '≡' | '∈' | '|') => (sign, has_not),
            '≠' => ('=', !has_not),
            '≢' => ('≡', !has_not),
            '∉' => ('∈', !has_not),
            '∤' => ('|', !has_not),
            _ => return None,
        };
        self.position += 1 + usize::from(has_not);
        Some(found)
    }

    /// `(mod 3)` or `\pmod{3}`.
    fn modulus(&mut self) -> Result<Option<Expr>> {
        if self.take(PMOD) {
            return self.keeping_depth(Self::operand).map(Some);
        }
        if self.mark(0) != Some('(') || self.mark(1) != Some(MOD) {
            return Ok(None);
        }
        let opening = self.advance().span;
        self.advance();
        let modulus = self.in_brackets(&mut Self::sum)?;
        self.close(')', opening).map(|()| Some(modulus))
    }

    /// The modulus of a congruence. In `n = 1 mod 3` it has been parsed into the right side, and is taken out again.
    fn modulus_after(&mut self, left: &Expr, right: &mut Expr, is_congruence: bool) -> Result<Option<Expr>> {
        // In `n = 1, 2 mod 3` it is part of the last item.
        let is_enumerated =
            |last: &Expr| right.op() == Some(Op::List(ListKind::Set)) && last.span.end == right.span.end;
        let last = match right.children().len() {
            count if right.children().last().is_some_and(is_enumerated) => &mut right.children_mut()[count - 1],
            _ => right,
        };
        let Some([residue, _]) = self.worded_modulo(last) else { return self.modulus() };
        let is_a_variable = |part: &Expr| part.reference().is_some_and(|used| !self.is_a_constant(used.name));
        if !is_congruence && residue.any(&mut |part| is_a_variable(part)) {
            if left.op() != Some(Op::Modulo) {
                let remainder = quoted(last.span.of(self.text));
                self.doubt(last.span, &format!("{remainder} was read as a remainder; a congruence has `≡`"));
            }
            return self.modulus();
        }
        let modulus = last.children_mut()[1].take();
        *last = last.children_mut()[0].take();
        Ok(Some(modulus))
    }

    fn property(&self) -> Option<Keyword> {
        use Keyword::{Even, Negative, Odd, Positive};
        self.keyword(0).filter(|keyword| matches!(keyword, Even | Odd | Negative | Positive))
    }

    /// The rest of `n is odd` or `i from 1 to 4`.
    fn phrase(&mut self, subject: &mut Expr) -> Result<Option<Expr>> {
        if !self.is_on_the_line() || self.surroundings.in_cells {
            return Ok(None);
        }
        if self.take_keyword(Keyword::From) {
            let mut ends = vec![self.sum()?];
            if self.take_keyword(Keyword::To) {
                ends.push(self.sum()?);
            }
            return Ok(Some(Expr::joined(Op::Member, vec![subject.take(), Expr::joined(Op::Interval, ends)])));
        }
        let has_verb = self.take_keyword(Keyword::Is);
        let is_denied = has_verb && self.take('¬');
        match self.property() {
            Some(property) => Ok(Some(denied(has_property(subject.take(), property, self.advance().span), is_denied))),
            None if has_verb => Err(self.unexpected("`even`, `odd`, `negative` or `positive`")),
            None => Ok(None),
        }
    }

    /// One value, or where the surroundings allow it `1 to 4`, `1, 2, 5` or `1, …, r`.
    fn enumeration(&mut self, sign: char) -> Result<Expr> {
        let first = self.side()?;
        if !self.surroundings.may_enumerate {
            return Ok(first);
        }
        if self.take_keyword(Keyword::To) {
            return Ok(Expr::joined(Op::Interval, vec![first, self.sum()?]));
        }
        // After a whole set, a comma can only bring the next term.
        let is_a_set = matches!(first.op(), Some(Op::List(_) | Op::Interval | Op::Steps));
        let is_drawn_from = sign == '∈';
        if is_a_set || is_drawn_from && !first.is_number() && self.mark(1) != Some('…') {
            return Ok(first);
        }
        let start = first.span;
        let mut items = self.further_items(first, Self::side)?;
        match items.len() {
            _ if self.mark(0) == Some('…') => self.dotted(items, start),
            1 => Ok(items.remove(0)),
            _ => Ok(Expr::joined(Op::List(ListKind::Set), items)),
        }
    }

    /// The items of a list without brackets, up to its end or to the dots in it.
    pub fn further_items(&mut self, first: Expr, item: fn(&mut Self) -> Result<Expr>) -> Result<Vec<Expr>> {
        let mut items = vec![first];
        while self.is_at_a_further_item() {
            self.advance();
            if self.mark(0) == Some('…') {
                break;
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Whether a comma comes next, and after it dots or a number by itself.
    pub fn is_at_a_further_item(&self) -> bool {
        let number = 1 + usize::from(self.mark(1) == Some('-'));
        let after = self.token(number + 1);
        let is_alone = after.gap >= Gap::Formula && self.keyword(number + 1).is_none()
            || matches!(self.mark(number + 1), Some(',' | ';' | '.' | '}' | ')' | '(' | ']' | PMOD | MOD))
            || matches!(self.mark(number + 1), Some(super::token::ROW | super::token::FINISH));
        let is_number = self.token(number).lexeme == Lexeme::Number && is_alone;
        self.mark(0) == Some(',') && (is_number || self.mark(1) == Some('…'))
    }

    /// The rest of `1, 2, …, r`, from the dots on.
    pub fn dotted(&mut self, mut items: Vec<Expr>, start: Span) -> Result<Expr> {
        if items.is_empty() || !items.windows(2).all(|pair| counts_up(&pair[0], &pair[1])) {
            return Err(self.unexpected("an item"));
        }
        self.advance();
        items.truncate(1);
        let has_comma = self.mark(0) == Some(',') && self.token(1).gap < Gap::Formula && !self.is_clause(1);
        self.position += usize::from(has_comma);
        if self.token(0).gap < Gap::Formula && self.is_at_an_operand() {
            items.push(self.sum()?);
        }
        Ok(Expr::apply(Op::Interval, items, self.since(start)))
    }

    /// Takes `for`, `for all`, `if` and their kin. Says whether variables may follow.
    pub fn take_clause_word(&mut self) -> Option<bool> {
        if self.take_keyword(Keyword::For) {
            let is_quantifier =
                self.keyword(0) == Some(Keyword::Every) || self.is_word(0, "all") || self.is_word(0, "any");
            self.position += usize::from(is_quantifier && self.mark(1) != Some('('));
            return Some(true);
        }
        if self.is_word(0, "such") && self.is_word(1, "that") {
            self.position += 2;
            return Some(false);
        }
        let is_condition =
            self.keyword(0) == Some(Keyword::Where) && (self.surroundings.in_brackets || !self.is_definition(1));
        (self.take_keyword(Keyword::If) || is_condition && self.take_keyword(Keyword::Where)).then_some(false)
    }

    /// Clauses, as many as follow. `has_variables` says whether the first one may bring in variables.
    pub fn clauses(&mut self, mut has_variables: bool) -> Result<Clauses> {
        let mut clauses = Clauses::default();
        loop {
            self.clause(has_variables, &mut clauses)?;
            let in_brackets = self.surroundings.in_brackets;
            if !self.is_on_the_line() {
                return Ok(clauses);
            }
            let position = self.position;
            let has_sign = self.take(',') || in_brackets && (self.take(':') || self.take(';'));
            let is_clause = has_sign
                && self.is_on_the_line()
                && self.mark(0) != Some('∧')
                && self.is_clause(0)
                && (in_brackets || !self.is_definition(0));
            match self.is_on_the_line().then(|| self.take_clause_word()).flatten() {
                Some(may_bind) => has_variables = may_bind,
                None if is_clause => has_variables = false,
                None => {
                    self.position = position;
                    return Ok(clauses);
                }
            }
        }
    }

    fn clause(&mut self, has_variables: bool, clauses: &mut Clauses) -> Result<()> {
        // The `u, v` of `u, v in E` or of `\min_{u, v}`.
        let mut leading = Vec::new();
        while has_variables && self.mark(1) == Some(',') && self.word(2).is_some() && !self.is_definition(2) {
            let Some(name) = self.word(0) else { break };
            leading.push(Expr::word(name, self.span()));
            self.position += 2;
        }
        let follows_for = self.position > 2 * leading.len() && self.word_before(2 * leading.len());
        let is_a_filter =
            self.tokens.list[..self.position].last().is_some_and(|word| self.is_keyword(word, Keyword::If));
        let surroundings = Surroundings { may_enumerate: true, ..self.surroundings };
        let mut condition = self.within(surroundings, &mut Self::condition)?;
        if is_a_filter && self.surroundings.in_brackets && self.mark(0) != Some(super::token::ROW) {
            self.doubt_a_swallowed_term(&condition);
        }
        if condition.op() == Some(Op::Member) && !leading.is_empty() {
            let [target, set] = condition.children_mut() else { unreachable!("a membership has two sides") };
            if follows_for {
                leading.push(target.take());
                *target = Expr::joined(Op::List(ListKind::Plain), std::mem::take(&mut leading));
            }
            for variable in &leading {
                clauses.conditions.push(Expr::joined(Op::Member, vec![variable.clone(), self.copy(set)?]));
            }
        }
        let is_assignment = matches!(condition.op(), Some(Op::Member | Op::Compare(Relation::Equal)));
        let stated = if is_assignment { &condition.children()[0] } else { &condition };
        if has_variables {
            clauses.variables.extend(leading.iter().chain([stated]).filter_map(Expr::bare_name));
        }
        if !has_variables || condition.bare_name().is_none() {
            clauses.conditions.push(condition);
        }
        Ok(())
    }

    /// In `max(… if c != 2, 0)`, the 0 may be a value of c or the next term.
    fn doubt_a_swallowed_term(&mut self, filter: &Expr) {
        let mut last = None;
        filter.visit(&mut |part| {
            let item = part.children().last().filter(|_| part.op() == Some(Op::List(ListKind::Set)));
            let is_bare = |item: &&Expr| item.is_number() && item.span.end == filter.span.end;
            last = last.or(item.filter(is_bare).map(|item| item.span));
        });
        if let Some(last) = last.filter(|_| self.mark(0) != Some(super::token::FINISH)) {
            let filter = quoted(filter.span.of(self.text));
            let term = quoted(last.of(self.text));
            self.doubt(
                last,
                &format!("{filter} was read as one condition; if {term} is a further term, write it first"),
            );
        }
    }

    /// Whether a word stands before the last so many tokens.
    fn word_before(&self, tokens: usize) -> bool {
        matches!(self.tokens.list[self.position - tokens - 1].lexeme, Lexeme::Word(_))
    }
}

fn has_property(subject: Expr, property: Keyword, span: Span) -> Expr {
    let span = Span { start: span.start.min(subject.span.start), end: span.end.max(subject.span.end) };
    let number = |value| Expr::integer(value, span);
    let (relation, left, right) = match property {
        Keyword::Negative => (Relation::Less, subject, 0),
        Keyword::Positive => (Relation::Greater, subject, 0),
        parity => (
            Relation::Equal,
            Expr::apply(Op::Modulo, vec![subject, number(2)], span),
            i64::from(parity == Keyword::Odd),
        ),
    };
    Expr::apply(Op::Compare(relation), vec![left, number(right)], span)
}
