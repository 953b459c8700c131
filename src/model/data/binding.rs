//! What each word of an expression refers to, and which variables each range binds.

use super::program::Program;
use crate::automaton::Semiring;
use crate::diagnostic::{Error, Result, Span, suggestion};
use crate::language::{
    Comprehension, Constant, Expr, Kind, Name, Op, RangeNotation, Reference, Style, constant_named, vocabulary,
};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) struct Binder<'p, 'a> {
    pub program: &'p mut Program<'a>,
    /// For each name, whether the text or the model defines it.
    pub is_defined: Vec<bool>,
    pub symbols: FxHashSet<Name>,
    /// The constants that are only another name for an infinity.
    pub infinities: FxHashMap<Name, Semiring>,
    /// The clauses that stand by themselves, each with whether it has been of use.
    pub declarations: Vec<(Expr, bool)>,
    /// The clauses after the present definition that are about no index of its left side.
    pub pending: Vec<(Expr, bool)>,
    pub scope: Vec<Name>,
    /// How many of the first variables in scope are indices of the left side.
    pub indices: usize,
    /// The name that is being defined.
    pub owner: Option<Name>,
    pub is_under_best: bool,
}

/// Whether the expression is a range, or has one.
fn has_a_range(expr: &Expr) -> bool {
    expr.any(&mut |part| part.is_comprehension())
}

impl Binder<'_, '_> {
    fn constant(&self, word: Name) -> Option<Constant> {
        constant_named(&self.program.names.get(word.0))
            .filter(|&constant| constant != Constant::Unit || self.program.is_tropical)
    }

    /// Whether the word has no meaning here yet.
    pub fn is_free(&self, word: Name) -> bool {
        let is_known = self.scope.contains(&word) || self.is_defined[word.index()] || self.symbols.contains(&word);
        !is_known && !self.infinities.contains_key(&word) && self.constant(word).is_none()
    }

    /// The free words that are not under a further range.
    pub fn free_words(&self, expr: &Expr, words: &mut Vec<Name>) {
        match expr.bare_name() {
            Some(word) if self.is_free(word) && !words.contains(&word) => words.push(word),
            _ if expr.is_comprehension() => {}
            _ => expr.children().iter().for_each(|child| self.free_words(child, words)),
        }
    }

    pub fn bind(&mut self, expr: &mut Expr) -> Result<()> {
        if let Some(semiring) = self.infinity(expr) {
            if self.program.infinities.iter().all(|known| known.0 != semiring) {
                self.program.infinities.push((semiring, expr.span));
            }
            expr.kind = Kind::Absent;
            return Ok(());
        }
        match &mut expr.kind {
            Kind::Reference(_) => self.reference(expr),
            Kind::Comprehension(each) => self.range(each, expr.span),
            Kind::Apply(Op::Best(_), operands) => self.best(operands),
            Kind::Apply(op, operands) => {
                let is_endless = *op == Op::Interval
                    && operands.get(1).and_then(|end| self.infinity(end)) == Some(Semiring::MinPlus);
                if is_endless {
                    *operands = [operands[0].take()].into();
                }
                if *op == Op::Sum {
                    self.absorb(operands);
                }
                operands.iter_mut().try_for_each(|operand| self.bind(operand))?;
                if *op == Op::Adjacent {
                    *op = self.meaning_of_adjacency(operands, expr.span)?;
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// The semiring in which the expression is the absent value, if it is `inf` or `-inf`.
    pub fn infinity(&self, expr: &Expr) -> Option<Semiring> {
        if let (Some(Op::Negate), [operand]) = (expr.op(), expr.children()) {
            return self.infinity(operand).map(|semiring| semiring.opposite());
        }
        let word = expr.bare_name().filter(|word| !self.scope.contains(word))?;
        let is_a_constant = self.is_defined[word.index()] && self.program.function(word).arity == 0;
        let is_infinity = !is_a_constant && self.constant(word) == Some(Constant::Infinity);
        self.infinities.get(&word).copied().or(is_infinity.then_some(Semiring::MinPlus))
    }

    fn reference(&mut self, expr: &mut Expr) -> Result<()> {
        let span = expr.span;
        let Kind::Reference(reference) = &mut expr.kind else { return Ok(()) };
        let name = reference.name;
        let has_indices = !reference.indices.is_empty();
        let is_defined = self.is_defined[name.index()];
        // An index on a left side is no list. So in `K(w) = … w_i …`, the second w is the list of that name.
        let is_a_table = self.program.function(name).is_vector && !self.scope[self.indices..].contains(&name);
        let is_function = is_defined && has_indices && (self.program.function(name).arity > 0 || is_a_table);
        if self.scope.contains(&name) && !is_function {
            *expr = indexed(Expr { kind: Kind::Variable(name), span }, reference.take_indices());
            return self.bind(expr);
        }
        if !is_defined {
            return self.undefined(expr);
        }
        if self.is_a_multiple(reference) {
            *expr = indexed(Expr::word(name, span), reference.take_indices());
            return self.bind(expr);
        }
        let function = &mut self.program.functions[name.index()];
        function.is_used |= self.owner != Some(name);
        function.first_mention = Some(function.first_mention.map_or(span.start, |first| first.min(span.start)));
        reference.indices.iter_mut().try_for_each(|index| self.bind(index))
    }

    /// Whether this is a constant times a bracket, as `T(k/2 + 1)` is where T is a number.
    fn is_a_multiple(&self, reference: &Reference) -> bool {
        let function = self.program.function(reference.name);
        let is_a_number = function.arity == 0 && matches!(&function.rules[..], [rule] if rule.body.is_number());
        // `u(k - 1)` may as well be meant as a sequence that is constant. The evaluator refuses that.
        let is_like_an_index = |index: &Expr| {
            index.children().is_empty()
                || index.op() == Some(Op::Sum) && index.children().iter().all(|part| part.children().is_empty())
        };
        is_a_number
            && reference.style(0) == Style::Round
            && matches!(&reference.indices[..], [index] if !is_like_an_index(index))
    }

    fn undefined(&mut self, expr: &mut Expr) -> Result<()> {
        let span = expr.span;
        let Kind::Reference(reference) = &mut expr.kind else { return Ok(()) };
        let name = reference.name;
        if reference.indices.is_empty() {
            let meaning = match self.constant(name) {
                _ if self.symbols.contains(&name) && self.constant(name) != Some(Constant::Unit) => {
                    Some(Kind::Symbol(name))
                }
                Some(Constant::Epsilon) => Some(Kind::Absent),
                Some(Constant::Unit) => Some(Kind::Integer(0)),
                Some(Constant::Naturals) => Some(Kind::Apply(Op::Interval, [Expr::integer(0, span)].into())),
                _ => None,
            };
            if let Some(meaning) = meaning {
                expr.kind = meaning;
                return Ok(());
            }
        }
        let Some((last, others)) = self.factors(name).and_then(|factors| Some((*factors.last()?, factors))) else {
            return Err(self.no_value(name, !reference.indices.is_empty(), span));
        };
        let mut factors: Vec<Expr> =
            others[..others.len() - 1].iter().map(|&factor| Expr::word(factor, span)).collect();
        reference.name = last;
        factors.push(expr.take());
        *expr = Expr::apply(Op::Adjacent, factors, span);
        self.bind(expr)
    }

    /// The known names that a word such as `Fz` is made of, if there is just one way.
    fn factors(&self, word: Name) -> Option<Vec<Name>> {
        let spelling = self.program.names.get(word.0);
        let is_known = |name: &Name| self.scope.contains(name) || self.is_defined[name.index()];
        let known = |part: &str| self.program.names.find(part).map(Name).filter(is_known);
        if spelling.len() > 40 {
            return None;
        }
        let cuts = spelling.char_indices().skip(1).map(|pair| spelling.split_at(pair.0));
        let mut ways: Vec<Vec<Name>> =
            cuts.filter_map(|(first, rest)| Some(vec![known(first)?, known(rest)?])).collect();
        if ways.is_empty() {
            ways.extend(spelling.chars().map(|letter| known(&letter.to_string())).collect::<Option<Vec<_>>>());
        }
        // A word that is nearly a known name is more likely a slip than a product.
        let is_a_slip = spelling.chars().count() > 3 && !suggestion(&spelling, self.known_names()).is_empty();
        ways.pop().filter(|_| ways.is_empty() && !is_a_slip)
    }

    fn known_names(&self) -> impl Iterator<Item = std::borrow::Cow<'_, str>> {
        let defined = (0..self.is_defined.len() as u32).filter(|&name| self.is_defined[name as usize]);
        defined.chain(self.scope.iter().map(|name| name.0)).map(|name| self.program.names.get(name))
    }

    pub fn no_value(&self, name: Name, has_indices: bool, span: Span) -> Error {
        let word = self.program.names.get(name.0);
        let is_constant = self.owner.is_some_and(|owner| self.program.function(owner).arity == 0);
        let mut advice = if word.chars().count() > 1 { suggestion(&word, self.known_names()) } else { String::new() };
        if advice.is_empty() && word.chars().count() > 2 {
            advice = suggestion(&word, vocabulary());
        }
        if advice.is_empty() && !has_indices {
            advice = match &self.scope[..] {
                [] if is_constant => {
                    format!("; a name that depends on it needs it as an index, as in `best({word}) = …`")
                }
                [index] => format!("; define it, as in `{word} = 3`, or use the index {}", self.program.quoted(*index)),
                _ => format!("; define it, as in `{word} = 3`"),
            };
        }
        let lack = if has_indices { "no equation and no given value" } else { "no value" };
        span.error(format!("{} has {lack}{advice}", self.program.quoted(name)))
    }

    /// Beside ⊕ and ⊗, no sign before a sequence or a vector is ⊗, while `6k` is still six times k.
    fn meaning_of_adjacency(&self, factors: &[Expr], span: Span) -> Result<Op> {
        let is_function = |part: &Expr| part.reference().is_some_and(|each| self.program.function(each.name).arity > 0);
        let is_of_the_semiring =
            |factor: &Expr| self.program.is_vector(factor) || factor.any(&mut |part| is_function(part));
        fn counts(expr: &Expr) -> bool {
            expr.variable().is_some() || expr.reference().is_none() && expr.children().iter().any(counts)
        }
        if !self.program.is_tropical {
            Ok(Op::Product)
        } else if factors.iter().any(is_of_the_semiring) {
            Ok(Op::Otimes)
        } else if factors.iter().any(counts) {
            Ok(Op::Product)
        } else {
            Err(span.error("beside ⊕ and ⊗, this may be a sum or a product; write `⊗` or `*`"))
        }
    }

    /// In `\min_c f(n-c) + w_c`, the range goes on over the terms that need its variable.
    fn absorb(&self, terms: &mut Box<[Expr]>) {
        for position in 0..terms.len() {
            let (before, after) = terms.split_at_mut(position + 1);
            let Kind::Apply(Op::Best(_), operands) = &mut before[position].kind else { continue };
            let [Expr { kind: Kind::Comprehension(each), .. }] = &mut operands[..] else { continue };
            let variables = if each.is_subscript() { self.variables(each) } else { Vec::new() };
            let needs_one = |term: &&mut Expr| {
                !has_a_range(term)
                    && variables.iter().any(|&variable| !self.scope.contains(&variable) && term.mentions(variable))
            };
            let mut absorbed: Vec<Expr> = after.iter_mut().filter(needs_one).map(Expr::take).collect();
            if !absorbed.is_empty() {
                absorbed.insert(0, each.parts[0].take());
                each.parts[0] = Expr::joined(Op::Sum, absorbed);
            }
        }
    }

    /// In `min(f(n - c))`, a word that is declared or indexes a table runs over its range.
    fn best(&mut self, operands: &mut [Expr]) -> Result<()> {
        let is_outermost = !std::mem::replace(&mut self.is_under_best, true);
        for operand in operands {
            let mut variables = Vec::new();
            if is_outermost {
                self.free_words(operand, &mut variables);
                variables.retain(|&word| self.has_a_range(word, operand));
            }
            if !variables.is_empty() {
                let each = Comprehension { variables, parts: vec![operand.take()], notation: RangeNotation::After };
                operand.kind = Kind::Comprehension(Box::new(each));
            }
            self.bind(operand)?;
        }
        self.is_under_best = !is_outermost;
        Ok(())
    }

    fn has_a_range(&self, word: Name, operand: &Expr) -> bool {
        let is_declared = self.pending.iter().chain(&self.declarations).any(|clause| clause.0.mentions(word));
        let indexes_a_table = &mut |part: &Expr| {
            let is_table = part.reference().is_some_and(|each| self.program.function(each.name).arity == 0);
            is_table && part.children().iter().any(|index| index.bare_name() == Some(word))
        };
        // Under a further `min` or `max`, it is not plain which of the two ranges over it.
        fn is_open(expr: &Expr, word: Name) -> bool {
            let is_inner = matches!(expr.op(), Some(Op::Best(_)));
            expr.reference().is_some() && expr.mentions(word)
                || !is_inner && expr.children().iter().any(|child| is_open(child, word))
        }
        (is_declared || operand.any(indexes_a_table)) && is_open(operand, word)
    }

    /// The variables that a range states, and the free words of its clauses that can only be variables.
    fn variables(&self, each: &Comprehension) -> Vec<Name> {
        let mut variables = each.variables.clone();
        for clause in &each.parts[1..] {
            match (clause.op(), clause.children()) {
                (Some(Op::Member), [item, set]) if set.bare_name().is_some() => self.free_words(item, &mut variables),
                _ => self.free_words(clause, &mut variables),
            }
        }
        // In `for c in S if c = k`, nothing else speaks of k, so it is a constant that lacks its definition.
        let is_drawn = |word: Name| each.parts[1..].iter().any(|clause| clause.draws(word));
        let is_used = |word: Name| each.parts.iter().filter(|part| part.mentions(word)).count() > 1;
        variables.retain(|&word| each.variables.contains(&word) || is_drawn(word) || is_used(word));
        // In `{f(n - c) : c ∈ C}`, c is a variable even if a constant has its name.
        let first_item = each.parts.get(1).filter(|first| first.op() == Some(Op::Member));
        let hidden = first_item.and_then(|first| first.children()[0].bare_name());
        variables.extend(hidden.filter(|word| variables.is_empty() && !self.scope.contains(word)));
        variables
    }

    /// In `for (w, v) in items`, a part that has a value already only selects among the items.
    fn doubt_selections(&mut self, each: &Comprehension) {
        let targets = each.parts[1..].iter().filter(|clause| clause.op() == Some(Op::Member));
        for part in targets.flat_map(|clause| clause.children()[0].children()) {
            let is_a_constant = |word: &Name| {
                self.is_defined[word.index()] && !self.scope.contains(word) && !each.variables.contains(word)
            };
            if let Some(word) = part.bare_name().filter(is_a_constant) {
                let word = self.program.quoted(word);
                let reading = format!("{word} is defined, so only the items that have its value were taken");
                self.program.doubts.doubt(part.span, self.program.text, &reading);
            }
        }
    }

    fn range(&mut self, each: &mut Comprehension, span: Span) -> Result<()> {
        each.variables = self.variables(each);
        self.doubt_selections(each);
        if each.variables.is_empty() && each.is_subscript() {
            return Err(span.error("this range has no variable of its own; choose a letter that is not in use"));
        }
        let outer = self.scope.len();
        self.scope.extend(&each.variables);
        for &variable in &each.variables {
            if !is_bounded(variable, &each.parts[1..]) {
                let clauses = self.clauses_about(variable);
                each.parts.extend(clauses);
            }
        }
        each.parts.iter_mut().try_for_each(|part| self.bind(part))?;
        self.scope.truncate(outer);
        Ok(())
    }

    /// What the clauses after the definition say about a variable in scope, or else those by themselves.
    pub fn clauses_about(&mut self, variable: Name) -> Vec<Expr> {
        let applies = |clause: &(Expr, bool)| {
            let mut free = Vec::new();
            self.free_words(&clause.0, &mut free);
            clause.0.mentions(variable) && free.is_empty()
        };
        let is_pending = self.pending.iter().any(applies);
        let chosen: Vec<bool> =
            if is_pending { &self.pending } else { &self.declarations }.iter().map(applies).collect();
        let mut found = Vec::new();
        for (clause, _) in if is_pending { &mut self.pending } else { &mut self.declarations }
            .iter_mut()
            .zip(chosen)
            .filter(|pair| pair.1)
        {
            clause.1 = true;
            found.push(clause.0.clone());
        }
        found
    }
}

/// Whether the clauses give the variable a set, or an end on each side.
pub(super) fn is_bounded(variable: Name, clauses: &[Expr]) -> bool {
    let is_compared = |clause: &&Expr| clause.children().iter().any(|side| side.bare_name() == Some(variable));
    clauses.iter().any(|clause| clause.draws(variable)) || clauses.iter().filter(is_compared).count() > 1
}

/// A variable or a number, with what looked like its indices: a factor in round brackets, or else entries.
fn indexed(base: Expr, indices: Vec<(Style, Expr)>) -> Expr {
    let span = base.span;
    let op_of =
        |style: Style, count: usize| if style == Style::Round && count == 1 { Op::Adjacent } else { Op::Entry(style) };
    let count = indices.len();
    indices.into_iter().fold(base, |base, (style, index)| Expr::apply(op_of(style, count), vec![base, index], span))
}
