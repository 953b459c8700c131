//! The syntax tree.

use crate::automaton::{Names, Semiring};
use crate::diagnostic::Span;
use crate::number::Number;

/// A word of the text, as its place in [`Syntax::names`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Name(pub u32);

impl Name {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone)]
pub(crate) struct Expr {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone)]
pub(crate) enum Kind {
    Integer(i64),
    Number(Box<Number>),
    Reference(Reference),
    Apply(Op, Box<[Expr]>),
    Comprehension(Box<Comprehension>),
    // The rest are made when names are resolved.
    Variable(Name),
    Symbol(Name),
    Absent,
    /// In place of an index: all of its values, as a vector.
    Whole,
}

/// A name with its indices, if it has any.
#[derive(Clone)]
pub(crate) struct Reference {
    pub name: Name,
    /// Two bits for each index.
    styles: u16,
    /// Whether a sign and a digit follow without a blank, as in `f_n-1`.
    pub is_glued: bool,
    pub indices: Box<[Expr]>,
}

/// How an index is written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Style {
    Round,
    Square,
    Subscript,
    /// As in `x^{(k)}`.
    Superscript,
}

/// The list of the values of an expression over a range.
#[derive(Clone)]
pub(crate) struct Comprehension {
    /// The parser lists those that are stated outright. The others are added when names are resolved.
    pub variables: Vec<Name>,
    /// The expression, and then the clauses of the range.
    pub parts: Vec<Expr>,
    pub notation: RangeNotation,
}

/// How a range is written.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum RangeNotation {
    /// Under an operator, as in `\min_i`, where no bracket need close the expression.
    Subscript,
    /// After the expression, with `for` or `:`.
    After,
    /// After it, and in braces that make a set.
    Set,
    /// After it, with `for all`. As a condition, that needs no `all(…)` around it.
    ForAll,
}

impl Comprehension {
    pub fn is_subscript(&self) -> bool {
        self.notation == RangeNotation::Subscript
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Op {
    Sum,
    Negate,
    Product,
    /// Factors with no sign between them.
    Adjacent,
    Divide,
    Modulo,
    Power,
    Floor,
    Ceil,
    Abs,
    Best(Semiring),
    Oplus,
    Otimes,
    Transpose,
    /// The sum of a list.
    Total,
    Any,
    All,
    Count,
    Length,
    Zip,
    Enumerate,
    Compare(Relation),
    Member,
    And,
    Or,
    Not,
    Union,
    Intersection,
    Difference,
    SymmetricDifference,
    /// The integers from the first operand to the second, or without end.
    Interval,
    /// Python's `range` with a step.
    Steps,
    List(ListKind),
    /// A list and an index into it.
    Entry(Style),
    /// Pairs of a condition and a value, and then maybe the value otherwise. The first that holds applies.
    Conditional,
    /// The same where the order says nothing, so that cases which overlap must agree.
    Cases,
    /// An entry of a vector that is counted from this base: the vector, the index, and the sequence and position that
    /// the index is of. A number stands for a vector that has it everywhere.
    Component(u8),
    /// `u[i] -- v[i]`.
    Edge,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Relation {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ListKind {
    Plain,
    Set,
    Row,
    Column,
}

/// `left = body`, where the clauses hold.
pub(crate) struct Definition {
    pub left: Expr,
    pub body: Expr,
    pub clauses: Vec<Expr>,
    /// Whether it ends in `otherwise`.
    pub is_otherwise: bool,
}

/// The first word of a statement about a graph problem.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Heading {
    Graph,
    Label,
    Objective(Semiring),
    Rule,
}

pub(crate) enum Statement {
    Definition(Definition),
    /// A range or a condition by itself, such as `s ∈ {0, 1, 2}`.
    Clause(Expr),
    Headed(Heading, Expr),
}

pub(crate) struct Syntax {
    pub names: Names,
    pub statements: Vec<Statement>,
    /// Whether the text has ⊕ or ⊗.
    pub is_tropical: bool,
    /// What a statement such as `⊕ = min` says.
    pub oplus: Option<(Semiring, Span)>,
    /// The first few comments.
    pub comments: Vec<Span>,
}

impl Relation {
    /// The relation with its sides exchanged.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Greater => Self::Less,
            symmetric => symmetric,
        }
    }
}

impl Reference {
    pub const MOST_INDICES: usize = 8;

    /// Styles past the first [`MOST_INDICES`](Self::MOST_INDICES) are not kept.
    pub fn new(name: Name, indices: Vec<(Style, Expr)>) -> Self {
        let mut styles = 0;
        for (position, (style, _)) in indices.iter().enumerate().take(Self::MOST_INDICES) {
            styles |= (*style as u16) << (2 * position);
        }
        Self { name, styles, is_glued: false, indices: indices.into_iter().map(|pair| pair.1).collect() }
    }

    pub fn style(&self, position: usize) -> Style {
        let bits = self.styles.checked_shr(2 * position as u32).unwrap_or(0) & 3;
        [Style::Round, Style::Square, Style::Subscript, Style::Superscript][bits as usize]
    }

    /// How many of the first indices are subscripts.
    pub fn subscripts(&self) -> usize {
        (0..self.indices.len()).take_while(|&position| self.style(position) == Style::Subscript).count()
    }

    /// Takes the indices out, to put them back with [`new`](Self::new).
    pub fn take_indices(&mut self) -> Vec<(Style, Expr)> {
        let indices = std::mem::take(&mut self.indices).into_iter().enumerate();
        indices.map(|(position, index)| (self.style(position), index)).collect()
    }
}

impl Expr {
    pub fn apply(op: Op, operands: Vec<Self>, span: Span) -> Self {
        Self { kind: Kind::Apply(op, operands.into()), span }
    }

    /// An operation whose span is that of its operands, of which there must be some.
    pub fn joined(op: Op, operands: Vec<Self>) -> Self {
        let span = operands[0].span.to(operands[operands.len() - 1].span);
        Self::apply(op, operands, span)
    }

    pub fn integer(value: i64, span: Span) -> Self {
        Self { kind: Kind::Integer(value), span }
    }

    pub fn word(name: Name, span: Span) -> Self {
        Self { kind: Kind::Reference(Reference::new(name, Vec::new())), span }
    }

    /// Moves the expression out, and leaves a 0.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::integer(0, self.span))
    }

    pub fn children(&self) -> &[Self] {
        match &self.kind {
            Kind::Reference(reference) => &reference.indices,
            Kind::Apply(_, operands) => operands,
            Kind::Comprehension(each) => &each.parts,
            _ => &[],
        }
    }

    pub fn children_mut(&mut self) -> &mut [Self] {
        match &mut self.kind {
            Kind::Reference(reference) => &mut reference.indices,
            Kind::Apply(_, operands) => operands,
            Kind::Comprehension(each) => &mut each.parts,
            _ => &mut [],
        }
    }

    pub fn op(&self) -> Option<Op> {
        if let Kind::Apply(op, _) = self.kind { Some(op) } else { None }
    }

    pub fn reference(&self) -> Option<&Reference> {
        if let Kind::Reference(reference) = &self.kind { Some(reference) } else { None }
    }

    /// The name, if that is all there is.
    pub fn bare_name(&self) -> Option<Name> {
        self.reference().filter(|reference| reference.indices.is_empty()).map(|reference| reference.name)
    }

    pub fn variable(&self) -> Option<Name> {
        if let Kind::Variable(name) = self.kind { Some(name) } else { None }
    }

    pub fn is_number(&self) -> bool {
        matches!(self.kind, Kind::Integer(_) | Kind::Number(_))
    }

    pub fn is_comprehension(&self) -> bool {
        matches!(self.kind, Kind::Comprehension(_))
    }

    pub fn range_notation(&self) -> Option<RangeNotation> {
        if let Kind::Comprehension(each) = &self.kind { Some(each.notation) } else { None }
    }

    /// Without brackets that only group. The parser cannot tell `[x]` from a list of one.
    pub fn ungrouped(&self) -> &Self {
        match &self.kind {
            Kind::Apply(Op::List(_), items) if items.len() == 1 => items[0].ungrouped(),
            _ => self,
        }
    }

    /// Whether it is written as something that is true or false.
    pub fn is_condition(&self) -> bool {
        use Op::{All, And, Any, Compare, Member, Not, Or};
        matches!(self.ungrouped().op(), Some(Compare(_) | Member | And | Or | Not | Any | All))
            || self.range_notation() == Some(RangeNotation::ForAll) && self.children()[0].is_condition()
    }

    /// Whether the test holds for the expression or for any part of it.
    pub fn any(&self, test: &mut dyn FnMut(&Self) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.any(test))
    }

    /// Visits the expression and all of its parts, outermost first.
    pub fn visit(&self, visitor: &mut dyn FnMut(&Self)) {
        visitor(self);
        self.children().iter().for_each(|child| child.visit(visitor));
    }

    /// Whether the name occurs in it as a word by itself, before or after names are resolved.
    pub fn mentions(&self, name: Name) -> bool {
        self.any(&mut |part| part.variable().or(part.bare_name()) == Some(name))
    }

    /// Whether it is a clause that gives the variable its values, as `(u, v) ∈ E` does.
    pub fn draws(&self, variable: Name) -> bool {
        self.op() == Some(Op::Member) && self.children()[0].mentions(variable)
    }

    /// Adds the conditions that this one is the `and` of.
    pub fn split_into(self, conditions: &mut Vec<Self>) {
        match self.kind {
            Kind::Apply(Op::And, parts) => parts.into_iter().for_each(|part| part.split_into(conditions)),
            _ => conditions.push(self),
        }
    }
}
