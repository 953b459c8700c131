//! The value of each kind of expression.

use super::evaluator::Evaluator;
use super::value::{Symbol, Type, Value};
use crate::diagnostic::{Error, Result, Span};
use crate::language::{Expr, Kind, ListKind, Op};
use crate::number::Number;

/// Each level takes a few kilobytes of the stack.
const DEEPEST: usize = 2000;

impl Evaluator<'_> {
    pub fn value(&mut self, expr: &Expr) -> Result<Value> {
        self.depth += 1;
        let value = match self.depth > DEEPEST {
            true => Err(Error::limit(format!(
                "definitions lead to each other more than {DEEPEST} deep, which is the limit"
            ))),
            false => self.meter.spend(1).and_then(|()| self.evaluate(expr)),
        };
        self.depth -= 1;
        value.map_err(|error| error.at(expr.span))
    }

    /// The value, where brackets around one item only group.
    pub fn operand(&mut self, expr: &Expr) -> Result<Value> {
        self.value(expr).map(Value::ungrouped)
    }

    /// The value of an expression that must be a whole number which fits a machine word.
    pub fn integer(&mut self, expr: &Expr) -> Result<i64> {
        match self.operand(expr)? {
            Value::Number(number) if number.is_integer() => number
                .to_i64()
                .ok_or_else(|| Error::limit("this number is past 2^63, the limit for an index").at(expr.span)),
            _ => Err(expr.span.error("this must be a whole number")),
        }
    }

    fn evaluate(&mut self, expr: &Expr) -> Result<Value> {
        match &expr.kind {
            Kind::Integer(value) => Ok(Value::integer(*value)),
            Kind::Number(number) => Ok(Value::Number(Number::clone(number))),
            Kind::Absent => Ok(Value::Absent),
            Kind::Symbol(name) => Ok(Value::Symbol(Symbol::Word(*name))),
            Kind::Variable(name) => {
                let bound = self.scope.iter().rev().find(|pair| pair.0 == *name);
                bound
                    .map(|pair| pair.1.clone())
                    .ok_or_else(|| Error::input(format!("{} has no value here", self.program.quoted(*name))))
            }
            Kind::Reference(reference) => self.reference(expr, reference),
            Kind::Comprehension(_) if expr.is_condition() => self.condition(expr),
            Kind::Comprehension(_) => self.listed(expr),
            Kind::Apply(op, operands) => self.operation(*op, operands, expr),
            Kind::Whole => Err(Error::input("an index is missing")),
        }
    }

    fn operation(&mut self, op: Op, operands: &[Expr], expr: &Expr) -> Result<Value> {
        match op {
            Op::Sum => self.sum(operands),
            Op::Negate => self.operand(&operands[0]).and_then(|value| self.negated(&value)),
            Op::Product | Op::Adjacent => self.product(operands),
            Op::Divide | Op::Modulo | Op::Power => {
                if op == Op::Power {
                    self.doubt_a_power(expr);
                }
                let left = self.operand(&operands[0])?;
                let right = self.operand(&operands[1])?;
                match op {
                    Op::Divide => self.quotient(&left, &right),
                    Op::Modulo => self.remainder(&left, &right),
                    _ => self.power(&left, &right),
                }
            }
            Op::Floor => self.operand(&operands[0]).and_then(|value| self.floor(&value)),
            Op::Ceil => self.operand(&operands[0]).and_then(|value| self.ceil(&value)),
            Op::Abs => self.absolute(&operands[0]),
            Op::Best(semiring) => self.best_of(semiring, operands, false, expr.span),
            Op::Oplus => self.best_of(self.oplus, operands, true, expr.span),
            Op::Otimes => self.tropical_product(operands, expr.span),
            Op::Transpose => self.value(&operands[0]).and_then(|value| self.transposed(value)),
            Op::Total | Op::Count => self.total(operands, op == Op::Count),
            Op::Compare(_) | Op::Member | Op::And | Op::Or | Op::Not | Op::Any | Op::All => self.condition(expr),
            Op::Conditional | Op::Cases => self.cases(operands, op == Op::Conditional),
            Op::Entry(_) => self.entry_of(expr),
            Op::Component(base) => self.component(operands, base.into()),
            Op::List(shape) => {
                let items = operands.iter().map(|item| self.value(item)).collect::<Result<_>>()?;
                self.list(items, shape)
            }
            Op::Interval | Op::Steps => self.progression(op, operands, expr.span),
            Op::Length => self.length(&operands[0]),
            Op::Zip | Op::Enumerate => self.zipped(operands, op == Op::Enumerate),
            Op::Union | Op::Intersection | Op::Difference | Op::SymmetricDifference => {
                let first = self.value(&operands[0])?;
                operands[1..].iter().try_fold(first, |left, next| {
                    let right = self.value(next)?;
                    self.combined_sets(op, &left, &right)
                })
            }
            Op::Edge => {
                let ends = operands.iter().map(|end| self.operand(end)).collect::<Result<_>>()?;
                self.list(ends, ListKind::Plain)
            }
        }
    }

    /// In max-plus algebra, λ³ is λ ⊗ λ ⊗ λ. A power that is written with ⊗ has the exponent 1 here.
    fn doubt_a_power(&mut self, power: &Expr) {
        let is_plain =
            |operand: &Expr, value: i64| matches!(operand.ungrouped().kind, Kind::Integer(own) if own == value);
        let [base, exponent] = power.children() else { unreachable!("a power has a base and an exponent") };
        if self.program.is_tropical && !is_plain(base, -1) && !is_plain(base, 10) && !is_plain(exponent, 1) {
            self.doubt(power.span, "was read as an ordinary power; that of ⊗ is a multiple, as in `λ^{⊗ 3}`");
        }
    }

    fn sum(&mut self, terms: &[Expr]) -> Result<Value> {
        let mut sum = self.value(&terms[0])?;
        for (before, term) in terms.iter().zip(&terms[1..]) {
            let next = match (term.op(), term.children()) {
                (Some(Op::Negate), [subtracted]) if sum.as_list().is_some() => self.without(&sum, subtracted),
                _ => self.value(term).and_then(|next| self.plus(sum, next, [before, term])),
            };
            sum = next.map_err(|error| error.at(term.span))?;
        }
        Ok(sum)
    }

    /// A list or a set minus something: their difference as sets if either is one, and else entry by entry.
    fn without(&mut self, list: &Value, subtracted: &Expr) -> Result<Value> {
        let other = self.value(subtracted)?;
        let has_a_set = list.type_of() == Type::Set || other.type_of() == Type::Set;
        if has_a_set && !are_groups(list, &other) {
            return self.combined_sets(Op::Difference, list, &other);
        }
        self.difference(&list.clone().ungrouped(), &other.ungrouped())
    }

    /// Vectors are added entry by entry. Where that cannot be meant, two lists are joined, as in Python.
    fn plus(&mut self, left: Value, right: Value, written: [&Expr; 2]) -> Result<Value> {
        let span = written[0].span.to(written[1].span);
        let plain =
            |value: &Value| value.as_list().filter(|list| list.shape == ListKind::Plain).map(|list| list.items.len());
        if let (Some(a), Some(b)) = (plain(&left), plain(&right)) {
            if written.iter().any(|side| side.is_comprehension()) || a != b && a.min(b) <= 1 {
                let items = [&left, &right].into_iter().filter_map(Value::as_list).flat_map(|list| &list.items);
                return self.list(items.cloned().collect(), ListKind::Plain);
            }
            let are_numerals = written.iter().all(|side| side.ungrouped().is_number());
            if (a > 1 || are_numerals) && !self.program.is_tropical {
                self.doubt(span, "was added entry by entry, and not joined as in Python");
            }
        }
        let is_a_set = |side: &Value| side.clone().ungrouped().type_of() == Type::Set;
        if is_a_set(&left) && is_a_set(&right) {
            self.doubt(span, "was added entry by entry; the union is written with `∪`");
        }
        self.add(&left.ungrouped(), &right.ungrouped())
    }

    fn product(&mut self, factors: &[Expr]) -> Result<Value> {
        let mut product = self.value(&factors[0])?;
        for (before, factor) in factors.iter().zip(&factors[1..]) {
            let next = self.value(factor)?;
            let between = self.program.text.get(before.span.end as usize..factor.span.start as usize);
            let may_repeat = |list: &Value, times: &Value| {
                list.as_list().is_some_and(|list| list.shape == ListKind::Plain)
                    && times.number().is_some_and(Number::is_integer)
            };
            let is_a_group = |side: &Expr| side.children().len() == 1 && side.ungrouped().op().is_some();
            let has_a_star = between.is_some_and(|between| between.trim() == "*") && !self.program.is_tropical;
            if has_a_star
                && (may_repeat(&product, &next) && !is_a_group(before)
                    || may_repeat(&next, &product) && !is_a_group(factor))
            {
                self.doubt(before.span.to(factor.span), "was multiplied entry by entry, and not repeated as in Python");
            }
            product = product.ungrouped();
            let next = next.ungrouped();
            let is_only_a_blank = between.is_some_and(|between| !between.is_empty() && between.trim().is_empty());
            let result = if product.as_list().is_some() && next.as_list().is_some() {
                Err(factor.span.error("a product with a matrix is written with `⊗` or `\\otimes`"))
            } else {
                self.multiply(&product, &next)
            };
            product = result.map_err(|error| match is_only_a_blank {
                true => error.with_hint(format!("a comma may be missing before {}", self.program.excerpt(factor.span))),
                false => error,
            })?;
        }
        Ok(product)
    }

    pub fn list(&mut self, items: Vec<Value>, shape: ListKind) -> Result<Value> {
        /// An item takes the memory of so many steps.
        const ITEM_COST: usize = 8;
        self.meter.spend(ITEM_COST * items.len())?;
        Ok(Value::list(items, shape))
    }

    /// `1..4`, or Python's `range(0, 10, 2)`.
    fn progression(&mut self, op: Op, ends: &[Expr], span: Span) -> Result<Value> {
        let numbers = ends.iter().map(|end| self.integer(end).map(i128::from)).collect::<Result<Vec<_>>>()?;
        let (first, step, count) = match numbers[..] {
            [low, high] if op == Op::Interval => (low, 1, high - low + 1),
            [start, end, step] if step != 0 => (start, step, (end - start + step - step.signum()) / step),
            [_] => return Err(span.error("this range has no end")),
            _ => return Err(span.error("the step of a range cannot be 0")),
        };
        self.allow_range(u64::try_from(count.max(0)).unwrap_or(u64::MAX))?;
        self.list((0..count).map(|place| Value::Number((first + place * step).into())).collect(), ListKind::Plain)
    }

    fn zipped(&mut self, lists: &[Expr], is_numbered: bool) -> Result<Value> {
        let mut columns = lists.iter().map(|list| self.members(list)).collect::<Result<Vec<_>>>()?;
        let length = columns[0].len();
        if let Some(other) = columns.iter().position(|column| column.len() != length) {
            return Err(lists[other]
                .span
                .error(format!("this has {} items, and the first has {length}", columns[other].len())));
        }
        if is_numbered {
            columns.insert(0, (0..length as i64).map(Value::integer).collect());
        }
        let tuple =
            |place: usize| Value::list(columns.iter().map(|column| column[place].clone()).collect(), ListKind::Plain);
        self.list((0..length).map(tuple).collect(), ListKind::Plain)
    }
}

/// Whether both are numbers, in braces that only group or in none, as LaTeX has them in `{a} - {b}`.
fn are_groups(left: &Value, right: &Value) -> bool {
    let is_a_number = |side: &Value| !matches!(side.clone().ungrouped(), Value::List(_) | Value::Symbol(_));
    is_a_number(left) && is_a_number(right)
}
