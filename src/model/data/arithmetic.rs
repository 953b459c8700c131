//! Sums, products, rounding, `min` and `max`, on numbers, on unknown values, and on lists entry by entry.

use super::evaluator::Evaluator;
use super::sets::Member;
use super::value::{Symbol, Type, Value, flattened};
use crate::automaton::Semiring;
use crate::diagnostic::{Error, Result, Span, counted};
use crate::language::{Expr, ListKind, Op, RangeNotation};
use crate::number::{Number, exceeds_digits, too_many_digits};

type Binary<'e, 'a> = &'e dyn Fn(&mut Evaluator<'a>, &Value, &Value) -> Result<Value>;

impl<'a> Evaluator<'a> {
    /// A number that has been worked out. Large ones cost more.
    fn made(&mut self, number: Number) -> Result<Value> {
        let bytes = number.size_in_bytes();
        if exceeds_digits(4 * bytes) {
            return Err(too_many_digits("a number in the text"));
        }
        self.meter.spend(bytes / 4).map(|()| Value::Number(number))
    }

    /// The operation on the entries of lists, or on a value that is no number.
    fn otherwise(&mut self, a: &Value, b: &Value, operation: Binary<'_, 'a>) -> Result<Value> {
        let entry =
            |side: &Value, place: usize| side.as_list().map_or(side, |list| &list.items[place]).clone().ungrouped();
        let (length, shape) = match (a, b) {
            (Value::Symbol(Symbol::Word(name)), _) | (_, Value::Symbol(Symbol::Word(name))) => {
                let word = self.program.quoted(*name);
                return Err(Error::input(format!("{word} is a symbol, and has no value to calculate with")));
            }
            (Value::Symbol(_), _) | (_, Value::Symbol(_)) => {
                return Err(Error::input("this calculates with a vertex; its label is written as in `x(u)`"));
            }
            (Value::List(a), Value::List(b)) if a.items.len() != b.items.len() => {
                let first = counted(a.items.len(), "item");
                let second = b.items.len();
                return Err(Error::input(format!("one of these lists has {first}, and the other has {second}")));
            }
            (Value::List(a), Value::List(b)) if a.shape == ListKind::Plain => (a.items.len(), b.shape),
            (Value::List(list), _) | (_, Value::List(list)) => (list.items.len(), list.shape),
            _ => return Ok(Value::Absent),
        };
        let items =
            (0..length).map(|place| operation(self, &entry(a, place), &entry(b, place))).collect::<Result<_>>()?;
        self.list(items, shape)
    }

    pub fn add(&mut self, a: &Value, b: &Value) -> Result<Value> {
        match (a, b) {
            (Value::Number(a), Value::Number(b)) => self.made(a + b),
            (Value::Number(_) | Value::Unknown(_), Value::Number(_) | Value::Unknown(_)) => self.algebra.add(a, b),
            _ => self.otherwise(a, b, &Self::add),
        }
    }

    pub fn multiply(&mut self, a: &Value, b: &Value) -> Result<Value> {
        for (factor, other) in [(a, b), (b, a)] {
            let turns_it_round = factor.number().is_some_and(|factor| factor.is_negative() || factor.is_zero());
            if turns_it_round && self.may_be_infinite(other)? {
                return Err(Error::input(
                    "this may be infinite, and so cannot be subtracted or multiplied by 0 or less",
                ));
            }
        }
        match (a, b) {
            (Value::Number(a), Value::Number(b)) => self.made(a * b),
            (Value::Number(_) | Value::Unknown(_), Value::Number(_) | Value::Unknown(_)) => self.algebra.multiply(a, b),
            _ => self.otherwise(a, b, &Self::multiply),
        }
    }

    /// Whether the value is absent somewhere that counts, in a text that writes absent as an infinity.
    fn may_be_infinite(&mut self, value: &Value) -> Result<bool> {
        Ok(self.infinity().is_some() && self.may_be_absent(value)?)
    }

    pub fn may_be_absent(&mut self, value: &Value) -> Result<bool> {
        let exists = match value {
            Value::Unknown(_) => self.algebra.exists(value)?,
            other => Value::truth(!matches!(other, Value::Absent)),
        };
        let is_missing = self.not(&exists)?;
        self.is_a_fault(&is_missing)
    }

    pub fn negated(&mut self, value: &Value) -> Result<Value> {
        self.multiply(&Value::integer(-1), value)
    }

    pub fn difference(&mut self, a: &Value, b: &Value) -> Result<Value> {
        let negated = self.negated(b)?;
        self.add(a, &negated)
    }

    pub fn quotient(&mut self, a: &Value, divisor: &Value) -> Result<Value> {
        let inverse = self.for_each_value(divisor, "a divisor", &mut |_, divisor| {
            Ok(Value::Number(Number::from(1).checked_div(divisor).ok_or_else(|| Error::input("this divides by zero"))?))
        })?;
        self.multiply(a, &inverse)
    }

    /// It has the sign of the modulus, as in Python.
    pub fn remainder(&mut self, a: &Value, modulus: &Value) -> Result<Value> {
        let quotient = self.quotient(a, modulus)?;
        let floor = self.floor(&quotient)?;
        let multiple = self.multiply(&floor, modulus)?;
        self.difference(a, &multiple)
    }

    pub fn floor(&mut self, value: &Value) -> Result<Value> {
        match value {
            Value::Number(number) => Ok(Value::Number(number.floor())),
            Value::Unknown(_) => self.algebra.floor(value),
            _ => self.otherwise(value, &Value::FALSE, &|evaluator, entry, _| evaluator.floor(entry)),
        }
    }

    pub fn ceil(&mut self, value: &Value) -> Result<Value> {
        let negated = self.negated(value)?;
        let floor = self.floor(&negated)?;
        self.negated(&floor)
    }

    /// Bars around a set give its size.
    pub fn absolute(&mut self, expr: &Expr) -> Result<Value> {
        if expr.is_comprehension() {
            return self.length(expr);
        }
        let value = self.value(expr)?;
        let is_a_group = expr.ungrouped().span != expr.span && value.clone().ungrouped().type_of() == Type::Number;
        if !is_a_group && value.as_list().is_some_and(|list| list.shape == ListKind::Set || list.items.len() != 1) {
            if value.type_of() == Type::List && value.as_list().is_some_and(|list| list.shape != ListKind::Plain) {
                self.doubt(expr.span, "is a vector, so the bars around it give its length");
            }
            return self.members_of(value, expr).and_then(|members| self.size(members));
        }
        let value = value.ungrouped();
        let is_nonnegative = self.is_nonnegative(&value)?;
        let alternatives = vec![(self.not(&is_nonnegative)?, self.negated(&value)?), (is_nonnegative, value)];
        self.choose(alternatives)
    }

    pub fn power(&mut self, base: &Value, exponent: &Value) -> Result<Value> {
        if base.as_list().is_some() {
            return Err(Error::input("a power of a matrix is not read; write the product out, as in `A ⊗ A`"));
        }
        if exponent.number() == Some(&1.into()) {
            return Ok(base.clone());
        }
        let alternates = base.number() == Some(&(-1).into());
        let exponent = if alternates { self.remainder(exponent, &Value::integer(2))? } else { exponent.clone() };
        self.for_each_value(&exponent, "an exponent", &mut |evaluator, exponent| {
            evaluator
                .for_each_value(base, "the base of a power", &mut |evaluator, base| evaluator.raised(base, exponent))
        })
    }

    fn raised(&mut self, base: &Number, exponent: &Number) -> Result<Value> {
        if !exponent.is_integer() || base.is_zero() && exponent.is_negative() {
            return Err(Error::input("an exponent must be a whole number, and for the base 0 it cannot be negative"));
        }
        let bits =
            dashu_base::BitTest::bit_len(base.0.numerator()).max(dashu_base::BitTest::bit_len(base.0.denominator()));
        let times = exponent.abs().to_i64().and_then(|times| usize::try_from(times).ok());
        let times = times
            .filter(|&times| !exceeds_digits((bits - 1).saturating_mul(times)))
            .ok_or_else(|| too_many_digits("this power"))?;
        let power =
            Number(dashu_ratio::RBig::from_parts(base.0.numerator().pow(times), base.0.denominator().pow(times)));
        self.made(if exponent.is_negative() { Number::from(1) / power } else { power })
    }

    /// `min(…)`, `max(…)` or `… ⊕ …`. Beside a vector, lists are taken entry by entry. Otherwise they supply operands.
    pub fn best_of(&mut self, semiring: Semiring, operands: &[Expr], is_oplus: bool, span: Span) -> Result<Value> {
        let is_alone = operands.len() == 1 && !operands[0].is_comprehension();
        let operands = if is_alone && is_a_join(&operands[0]) { operands[0].children() } else { operands };
        let is_a_vector =
            |operand: &Expr| self.program.is_vector(operand) && !is_written_out(operand) && !operand.is_comprehension();
        let may_have_a_vector = is_oplus || !is_alone && operands.iter().any(is_a_vector);
        let mut found = Vec::new();
        for operand in operands {
            // An item such as `a if c` is a range of its own.
            let is_spread = is_written_out(operand) && !may_have_a_vector;
            for item in if is_spread { operand.children() } else { std::slice::from_ref(operand) } {
                self.items(item, &mut |evaluator, condition, item| {
                    let item = item.ungrouped();
                    evaluator.refuse_the_other_infinity(semiring, &item)?;
                    found.push(Member { condition, item });
                    Ok(())
                })?;
            }
        }
        let count_of = |shape: ListKind| {
            found.iter().filter(|member| member.item.as_list().is_some_and(|list| list.shape == shape)).count()
        };
        let is_by_entries = is_oplus || !is_alone && (count_of(ListKind::Column) > 0 || count_of(ListKind::Row) > 1);
        let written_lists = operands.iter().filter(|operand| operand.op() == Some(Op::List(ListKind::Plain)));
        let lists = count_of(ListKind::Plain).max(written_lists.filter(|list| list.children().len() > 1).count());
        if !is_by_entries && !is_alone && lists > 1 {
            self.doubt(
                span,
                "was taken over all the entries of its lists; entry by entry, they are written as in `[1; 2]`",
            );
        }
        let mut values = Vec::with_capacity(found.len());
        for Member { condition, item } in found {
            let is_kept_whole =
                item.as_list().is_none_or(|list| is_by_entries && (is_oplus || list.shape != ListKind::Set));
            for entry in if is_kept_whole { vec![item] } else { flattened(&[item]) } {
                values.push(self.restricted(entry, &condition)?);
            }
        }
        self.best(semiring, values, span)
    }

    /// In max(3, inf), the infinity would win, but as the absent value it would be passed over.
    fn refuse_the_other_infinity(&mut self, semiring: Semiring, operand: &Value) -> Result<()> {
        match self.infinity().filter(|&own| own != semiring) {
            Some(_) if operand.as_list().is_some() => {
                let entries = flattened(std::slice::from_ref(operand));
                entries.iter().try_for_each(|entry| self.refuse_the_other_infinity(semiring, entry))
            }
            Some(own) if self.may_be_absent(operand)? => Err(Error::input(format!(
                "`{}` means {own}, where it is no value, and so cannot be under `{}`",
                own.infinity(),
                semiring.operator()
            ))),
            _ => Ok(()),
        }
    }

    pub fn best(&mut self, semiring: Semiring, mut operands: Vec<Value>, span: Span) -> Result<Value> {
        operands.retain(|operand| !matches!(operand, Value::Absent));
        if operands.iter().any(|operand| matches!(operand, Value::List(_) | Value::Symbol(_))) {
            let better =
                |evaluator: &mut Self, a: &Value, b: &Value| evaluator.best(semiring, vec![a.clone(), b.clone()], span);
            let first = operands.remove(0);
            return operands.iter().try_fold(first, |best, next| match (&best, next) {
                (Value::Number(_) | Value::Unknown(_), Value::Number(_) | Value::Unknown(_)) => {
                    better(self, &best, next)
                }
                _ => self.otherwise(&best, next, &better),
            });
        }
        if operands.iter().any(Value::is_unknown) {
            return self.algebra.best(semiring, operands, span);
        }
        let numbers = operands.iter().filter_map(Value::number);
        Ok(numbers.reduce(|best, next| if semiring.prefers(next, best) { next } else { best }).cloned().into())
    }

    /// `sum(…)`, or `count(…)` of conditions.
    pub fn total(&mut self, operands: &[Expr], counts: bool) -> Result<Value> {
        if let ([range], false) = (operands, counts)
            && let Some(sum) = self.running_sum(range)?
        {
            return Ok(sum);
        }
        let mut terms = vec![Value::FALSE];
        for operand in operands {
            let mut add = |evaluator: &mut Self, condition: &Value, item: Value| {
                for term in if counts { evaluator.counted(operand, item)? } else { flattened(&[item]) } {
                    let alternatives = vec![(evaluator.not(condition)?, Value::FALSE), (condition.clone(), term)];
                    terms.push(evaluator.choose(alternatives)?);
                }
                Ok(Value::Absent)
            };
            let mut sets = Vec::new();
            if operand.range_notation() == Some(RangeNotation::Set) {
                sets = self.possible_members(operand)?;
            } else {
                self.items(operand, &mut |evaluator, condition, item| {
                    if item.type_of() != Type::Set || operand.is_comprehension() {
                        return add(evaluator, &condition, item).map(drop);
                    }
                    for member in evaluator.members_of(item, operand)? {
                        sets.push(Member { condition: evaluator.and(&condition, &member.condition)?, ..member });
                    }
                    Ok(())
                })?;
            }
            for Member { condition, item } in sets {
                self.under(&condition, &mut |evaluator| add(evaluator, &condition, item.clone()))?;
            }
        }
        self.balanced(terms, &Self::add)
    }

    /// What an item adds to a count. Conditions count where they hold, and the values of a variable always.
    fn counted(&mut self, operand: &Expr, item: Value) -> Result<Vec<Value>> {
        let written = if operand.is_comprehension() { &operand.children()[0] } else { operand };
        let is_a_tuple = matches!(written.op(), Some(Op::List(_))) && written.children().len() > 1;
        let has_a_filter = operand.children().len() > 2;
        if operand.is_comprehension() && (is_a_tuple || written.variable().is_some() && has_a_filter) {
            return Ok(vec![Value::truth(true)]);
        }
        let are_conditions = written.is_condition() || is_a_tuple && written.children().iter().all(Expr::is_condition);
        let mut counts = Vec::new();
        for entry in flattened(&[item]) {
            let Some(holds) = self.truth_of_an_item(&entry)? else { continue };
            if !are_conditions && !holds.is_true() {
                self.doubt(written.span, "was counted only where it is not 0; `len(…)` counts all items");
            }
            counts.push(holds);
        }
        Ok(counts)
    }

    /// Joins some values in pairs, so that none grows large early on.
    pub fn balanced(&mut self, mut values: Vec<Value>, join: Binary<'_, 'a>) -> Result<Value> {
        while values.len() > 1 {
            let joined = values
                .chunks(2)
                .map(|pair| pair.get(1).map_or_else(|| Ok(pair[0].clone()), |second| join(self, &pair[0], second)));
            values = joined.collect::<Result<_>>()?;
        }
        Ok(values.pop().unwrap_or(Value::FALSE))
    }
}

fn is_written_out(operand: &Expr) -> bool {
    matches!(operand.op(), Some(Op::List(ListKind::Plain | ListKind::Set)))
}

/// Whether a sum joins lists as Python's does, as in `max([0] + [f(n-c) for c in coins])`.
fn is_a_join(sum: &Expr) -> bool {
    let terms = sum.children();
    let is_a_list = |term: &Expr| term.is_comprehension() || term.op() == Some(Op::List(ListKind::Plain));
    let is_no_vector = |term: &Expr| term.is_comprehension() || term.children().len() == 1;
    sum.op() == Some(Op::Sum) && terms.iter().all(is_a_list) && terms.iter().any(is_no_vector)
}
