//! The definitions of a text by name, with every word in them resolved.

use super::value::{Key, Symbol};
use crate::automaton::{Names, Semiring};
use crate::diagnostic::{Notes, Span, abridged, quoted};
use crate::language::{Expr, Kind, ListKind, Name, Op, Reference, Relation, Style};
use std::cell::Cell;

pub(crate) struct Program<'a> {
    pub text: &'a str,
    pub names: Names,
    /// For each name. One that nothing defines has no rules.
    pub functions: Vec<Function>,
    pub is_tropical: bool,
    /// The first `inf` and the first `-inf`, each with the semiring in which it is absent.
    pub infinities: Vec<(Semiring, Span)>,
    /// Where a name was resolved in one of two fair ways.
    pub doubts: Notes,
}

/// A constant is a function of no indices.
#[derive(Default)]
pub(crate) struct Function {
    pub rules: Vec<Rule>,
    pub arity: usize,
    /// For a sequence, the position of its unbounded index.
    pub axis: Option<usize>,
    /// The `1..4` of `p[1..4] = […]`.
    pub stated_ranges: Vec<Expr>,
    /// Whether its values may be lists, as far as its definitions show.
    pub is_vector: bool,
    /// Where the text first has its name.
    pub first_mention: Option<u32>,
    /// Whether another definition refers to it.
    pub is_used: bool,
}

/// One definition.
pub(crate) struct Rule {
    /// That of the left side.
    pub span: Span,
    pub patterns: Vec<Pattern>,
    pub conditions: Vec<Expr>,
    /// Whether it ranks as one with a condition.
    pub is_conditional: bool,
    pub is_otherwise: bool,
    /// What statements by themselves say about its variables.
    pub declared: Vec<Expr>,
    /// The ranges that other definitions give to variables of the same names, in case nothing else gives one.
    pub suggested: Vec<Expr>,
    pub body: Expr,
    pub has_applied: Cell<bool>,
}

/// An index on a left side.
pub(crate) struct Pattern {
    pub index: Expr,
    pub binding: Binding,
    pub style: Style,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Binding {
    Constant,
    /// It is a line in this variable, such as `3k + 1`.
    Binds(Name),
    /// It follows from other indices, as the second does in `c(i, i)`.
    Dependent,
}

impl Program<'_> {
    pub fn function(&self, name: Name) -> &Function {
        &self.functions[name.index()]
    }

    /// The names that have definitions, in the order of their first mention.
    pub fn defined(&self) -> Vec<Name> {
        let has_rules = |name: &Name| !self.function(*name).rules.is_empty();
        let mut names: Vec<Name> = (0..self.functions.len() as u32).map(Name).filter(has_rules).collect();
        crate::work::Order::order_by_key(&mut names[..], |&name| self.function(name).first_mention);
        names
    }

    pub fn quoted(&self, name: Name) -> String {
        quoted(&self.names.get(name.0))
    }

    pub fn excerpt(&self, span: Span) -> String {
        quoted(span.of(self.text))
    }

    pub fn spelled(&self, key: &Key) -> String {
        match key {
            Key::Number(number) => abridged(number),
            Key::Symbol(Symbol::Word(name)) => self.names.get(name.0).into_owned(),
            Key::Symbol(Symbol::Vertex(_)) => "a vertex".into(),
        }
    }

    /// Finds out which functions may give lists.
    pub fn mark_vectors(&mut self) {
        let names = self.defined();
        loop {
            let is_new = |name: &&Name| {
                let function = self.function(**name);
                !function.is_vector && function.rules.iter().any(|rule| self.is_vector(&rule.body))
            };
            let found: Vec<Name> = names.iter().filter(is_new).copied().collect();
            if found.is_empty() {
                return;
            }
            found.into_iter().for_each(|name| self.functions[name.index()].is_vector = true);
        }
    }

    pub fn is_vector(&self, expr: &Expr) -> bool {
        looks_like_a_vector(expr, &|reference| {
            let function = self.functions.get(reference.name.index());
            function.is_some_and(|function| function.is_vector && function.arity == reference.indices.len())
        })
    }
}

/// Whether the value may be a list, given which references are lists.
pub(super) fn looks_like_a_vector(expr: &Expr, is_list: &dyn Fn(&Reference) -> bool) -> bool {
    use Op::{Adjacent, Best, Cases, Conditional, Divide, List, Negate, Oplus, Otimes, Product, Sum, Transpose};
    let is_vector = |part: &Expr| looks_like_a_vector(part, is_list);
    // Under an operator, a range or a list only supplies the operands.
    let has_vector_operand = |part: &Expr| match &part.kind {
        Kind::Comprehension(each) => is_vector(&each.parts[0]),
        _ => expr.children().len() > 1 && is_vector(part),
    };
    match &expr.kind {
        Kind::Reference(reference) => is_list(reference),
        Kind::Comprehension(_) => true,
        Kind::Apply(List(shape), items) if items.len() > 1 => *shape != ListKind::Set,
        Kind::Apply(Best(_) | Oplus, operands) => operands.iter().any(has_vector_operand),
        Kind::Apply(
            List(_) | Sum | Negate | Product | Adjacent | Divide | Otimes | Transpose | Conditional | Cases,
            parts,
        ) => parts.iter().any(is_vector),
        _ => false,
    }
}

impl Rule {
    pub fn variables(&self) -> impl Iterator<Item = Name> + '_ {
        self.patterns.iter().filter_map(Pattern::variable)
    }

    /// How many of its indices are constants.
    pub fn specificity(&self) -> usize {
        self.patterns.iter().filter(|pattern| pattern.binding == Binding::Constant).count()
    }

    /// A given value is one at a constant index, which for a sequence must be the unbounded one.
    pub fn is_given(&self, axis: Option<usize>) -> bool {
        axis.map_or_else(|| self.specificity() > 0, |axis| self.patterns[axis].binding == Binding::Constant)
    }

    /// Of two rules that both apply, the one of the greater rank wins.
    pub fn rank(&self, axis: Option<usize>) -> (bool, usize, usize) {
        match self.is_given(axis) {
            true => (true, self.specificity(), self.is_conditional.into()),
            false => (false, self.is_conditional.into(), self.specificity()),
        }
    }

    /// An equation holds from 0 on, unless its conditions speak of where the variable lies, as `n ≤ 0` does.
    pub fn holds_below_zero(&self, variable: Name) -> bool {
        let has_cases = matches!(self.body.op(), Some(Op::Conditional | Op::Cases));
        let cases = self.body.children().chunks_exact(2).map(|pair| &pair[0]).filter(|_| has_cases);
        let places_it = |condition: &Expr| condition.any(&mut |part| !bounds_on(variable, part).is_empty());
        self.is_otherwise || self.conditions.iter().chain(cases).any(places_it)
    }
}

impl Pattern {
    pub fn variable(&self) -> Option<Name> {
        if let Binding::Binds(variable) = self.binding { Some(variable) } else { None }
    }
}

/// What a condition says outright about a variable: `1 ≤ i` gives "at least 1".
pub(crate) fn bounds_on(variable: Name, condition: &Expr) -> Vec<(Relation, &Expr)> {
    let is_it = |side: &Expr| side.ungrouped().variable() == Some(variable);
    match (condition.op(), condition.children()) {
        (Some(Op::Compare(Relation::Unequal)), _) => Vec::new(),
        (Some(Op::Compare(relation)), [left, right]) if is_it(left) => vec![(relation, right)],
        (Some(Op::Compare(relation)), [left, right]) if is_it(right) => vec![(relation.mirrored(), left)],
        (Some(Op::Member), [left, right]) if is_it(left) && right.op() == Some(Op::Interval) => {
            [Relation::AtLeast, Relation::AtMost].into_iter().zip(right.children()).collect()
        }
        _ => Vec::new(),
    }
}
