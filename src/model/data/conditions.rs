//! Conditions, and values that depend on them.

use super::evaluator::Evaluator;
use super::value::{Symbol, Type, Value, flattened};
use crate::diagnostic::{Error, Result};
use crate::language::{Expr, ListKind, Op, RangeNotation, Relation};
use crate::number::Number;
use rustc_hash::FxHashMap;

type Image<'e, 'a> = &'e mut dyn FnMut(&mut Evaluator<'a>, &Number) -> Result<Value>;

impl<'a> Evaluator<'a> {
    /// The value of an expression as a condition. A number holds unless it is 0.
    pub fn condition(&mut self, expr: &Expr) -> Result<Value> {
        let expr = expr.ungrouped();
        let holds = match (expr.op(), expr.children()) {
            (Some(Op::Compare(relation)), [left, right]) => {
                let left = self.value(left)?;
                let right = self.value(right)?;
                self.compare_as_written(relation, &left, &right)
            }
            (Some(Op::Member), [item, set]) => self.value(item).and_then(|item| self.is_member(&item, set)),
            (Some(Op::Not), [operand]) => self.condition(operand).and_then(|holds| self.not(&holds)),
            (Some(Op::And), operands) => self.all_hold(operands, true),
            (Some(Op::Or), operands) => self.all_hold(operands, false).and_then(|none| self.not(&none)),
            (Some(op @ (Op::Any | Op::All)), operands) => self.quantified(operands, op == Op::All),
            _ if expr.range_notation() == Some(RangeNotation::ForAll) => {
                self.quantified(std::slice::from_ref(expr), true)
            }
            _ if expr.is_comprehension() => {
                Err(Error::input("this is a list and no condition; put it into `all(…)` or `any(…)`"))
            }
            _ => self.value(expr).and_then(|value| self.truth_of(&value)),
        };
        holds.map_err(|error| error.at(expr.span))
    }

    /// Whether each of the conditions has this outcome. A later one counts only where the earlier ones do.
    pub fn all_hold(&mut self, conditions: &[Expr], outcome: bool) -> Result<Value> {
        let mut all = Value::truth(true);
        for condition in conditions {
            let next = self.under(&all, &mut |evaluator| {
                let holds = evaluator.condition(condition)?;
                if outcome { Ok(holds) } else { evaluator.not(&holds) }
            })?;
            all = self.and(&all, &next.unwrap_or(Value::FALSE))?;
        }
        Ok(all)
    }

    fn quantified(&mut self, operands: &[Expr], is_all: bool) -> Result<Value> {
        // The items that settle it: those that hold for `any`, and those that fail for `all`.
        let mut settling = Vec::new();
        for operand in operands {
            self.items(operand, &mut |evaluator, condition, value| {
                // A list within a range is one condition at most, and no further range.
                if operand.is_comprehension() && value.as_list().is_some() && !operand.children()[0].is_comprehension()
                {
                    evaluator.truth_of(&value)?;
                }
                for entry in flattened(&[value]) {
                    let Some(holds) = evaluator.truth_of_an_item(&entry)? else { continue };
                    let settles = if is_all { evaluator.not(&holds)? } else { holds };
                    settling.push(evaluator.and(&condition, &settles)?);
                }
                Ok(())
            })?;
        }
        let any = self.balanced(settling, &Self::or)?;
        if is_all { self.not(&any) } else { Ok(any) }
    }

    /// Does the work with the condition added to the guard, unless nothing is left of that.
    pub fn under(
        &mut self,
        condition: &Value,
        work: &mut dyn FnMut(&mut Self) -> Result<Value>,
    ) -> Result<Option<Value>> {
        let guard = self.and(&self.guard.clone(), condition)?;
        if guard.is_false() {
            return Ok(None);
        }
        let outer = std::mem::replace(&mut self.guard, guard);
        let value = work(self);
        self.guard = outer;
        value.map(Some)
    }

    /// Whether the condition holds anywhere that faults are errors.
    pub fn is_a_fault(&mut self, condition: &Value) -> Result<bool> {
        Ok(!self.where_it_counts(condition)?.is_false())
    }

    pub fn where_it_counts(&mut self, condition: &Value) -> Result<Value> {
        let guarded = self.and(condition, &self.guard.clone())?;
        self.and(&guarded, &self.checked.clone())
    }

    pub fn and(&mut self, a: &Value, b: &Value) -> Result<Value> {
        match (a, b) {
            (Value::Number(_), other) => Ok(if a.is_true() { other.clone() } else { Value::FALSE }),
            (_, Value::Number(_)) => self.and(b, a),
            _ => self.algebra.multiply(a, b),
        }
    }

    pub fn not(&mut self, condition: &Value) -> Result<Value> {
        match condition {
            Value::Unknown(_) => self.algebra.map(condition, &|holds| Some(i64::from(holds.is_zero()).into())),
            known => Ok(Value::truth(!known.is_true())),
        }
    }

    pub fn or(&mut self, a: &Value, b: &Value) -> Result<Value> {
        let not_a = self.not(a)?;
        let not_b = self.not(b)?;
        let neither = self.and(&not_a, &not_b)?;
        self.not(&neither)
    }

    /// A number holds unless it is 0. Nothing else is true or false.
    pub fn truth_of(&mut self, value: &Value) -> Result<Value> {
        match value.clone().ungrouped() {
            number if number.type_of() == Type::Number => self.compare(Relation::Unequal, &number, &Value::FALSE),
            _ => Err(Error::input(format!(
                "this is {} and no condition; compare it, or take its size as in `|S| > 0`",
                value.type_of()
            ))),
        }
    }

    /// In `any`, `all` and `count`, a symbol holds by being there. `a if c` is no item where c fails.
    pub(super) fn truth_of_an_item(&mut self, item: &Value) -> Result<Option<Value>> {
        match item {
            Value::Symbol(_) => Ok(Some(Value::truth(true))),
            Value::Absent if self.infinity().is_none() => Ok(None),
            _ => self.truth_of(item).map(Some),
        }
    }

    pub fn is_nonnegative(&mut self, value: &Value) -> Result<Value> {
        match value {
            Value::Unknown(_) => self.algebra.is_nonnegative(value),
            Value::Number(number) => Ok(Value::truth(!number.is_negative())),
            Value::Absent => Ok(Value::FALSE),
            _ => Err(Error::input("only numbers have an order")),
        }
    }

    /// A comparison of the text's own. Brackets around one item only group, unless the other side has them too.
    pub(super) fn compare_as_written(&mut self, relation: Relation, a: &Value, b: &Value) -> Result<Value> {
        let is_about_items = matches!(relation, Relation::Equal | Relation::Unequal);
        if is_about_items && a.as_list().is_some() && b.as_list().is_some() {
            return self.compare(relation, a, b);
        }
        let sides = [a.clone().ungrouped(), b.clone().ungrouped()];
        if let [Value::Symbol(Symbol::Word(word)), Value::Unknown(_)]
        | [Value::Unknown(_), Value::Symbol(Symbol::Word(word))] = &sides
        {
            let word = self.program.quoted(*word);
            return Err(Error::input(format!("{word} has no value, so no number is equal to it; define it")));
        }
        self.compare(relation, &sides[0], &sides[1])
    }

    pub fn compare(&mut self, relation: Relation, a: &Value, b: &Value) -> Result<Value> {
        match (relation, a, b) {
            (Relation::Unequal, ..) => self.compare(Relation::Equal, a, b).and_then(|equal| self.not(&equal)),
            (Relation::Less | Relation::AtMost, ..) => self.compare(relation.mirrored(), b, a),
            (Relation::Equal, Value::List(a), Value::List(b)) => {
                if a.shape == ListKind::Set || b.shape == ListKind::Set {
                    return self.have_the_same_items(&a.items, &b.items);
                }
                if a.items.len() != b.items.len() {
                    return Ok(Value::FALSE);
                }
                let pairs = a.items.iter().zip(&b.items).map(|(a, b)| self.compare(relation, a, b));
                let mut equal = pairs.collect::<Result<Vec<_>>>()?;
                equal.push(Value::truth(true));
                self.balanced(equal, &Self::and)
            }
            (Relation::Equal, Value::List(_) | Value::Symbol(_), _)
            | (Relation::Equal, _, Value::List(_) | Value::Symbol(_)) => {
                // One set may hold both numbers and symbols, and a missing row is absent.
                let is_a_key = |side: &Value| matches!(side.type_of(), Type::Number | Type::Word);
                let is_absent = |side: &Value| matches!(side, Value::Absent);
                let are_alike = a.type_of() == b.type_of() || (is_a_key(a) && is_a_key(b));
                let is_comparable = are_alike || is_absent(a) || is_absent(b);
                if !is_comparable {
                    return Err(Error::input(format!("this compares {} with {}", a.type_of(), b.type_of())));
                }
                Ok(Value::truth(a.key().is_some() && a.key() == b.key()))
            }
            (_, Value::List(_) | Value::Symbol(_), _) | (_, _, Value::List(_) | Value::Symbol(_)) => {
                Err(Error::input("only numbers have an order"))
            }
            (_, Value::Absent, _) | (_, _, Value::Absent) => self.compare_with_absent(relation, a, b),
            _ => self.compare_numbers(relation, a, b),
        }
    }

    /// `a` is at least, greater than, or equal to `b`.
    fn compare_numbers(&mut self, relation: Relation, a: &Value, b: &Value) -> Result<Value> {
        if let (Value::Number(a), Value::Number(b)) = (a, b) {
            return Ok(Value::truth(a > b && relation != Relation::Equal || a == b && relation != Relation::Greater));
        }
        if self.may_be_absent(a)? || self.may_be_absent(b)? {
            return Err(Error::input("this compares a value that is absent at some index"));
        }
        let minus_one = Value::integer(-1);
        let negated =
            b.number().map_or_else(|| self.algebra.multiply(&minus_one, b), |b| Ok(Value::Number(-b.clone())))?;
        let excess = self.add(a, &negated)?;
        let at_least = self.is_nonnegative(&excess)?;
        if relation == Relation::AtLeast {
            return Ok(at_least);
        }
        let lack =
            if excess.is_unknown() { self.algebra.multiply(&minus_one, &excess)? } else { self.negated(&excess)? };
        let at_most = self.is_nonnegative(&lack)?;
        let other = if relation == Relation::Equal { at_most } else { self.not(&at_most)? };
        self.and(&at_least, &other)
    }

    fn compare_with_absent(&mut self, relation: Relation, a: &Value, b: &Value) -> Result<Value> {
        let is_left_absent = matches!(a, Value::Absent);
        let other_exists = match if is_left_absent { b } else { a } {
            other @ Value::Unknown(_) => self.algebra.exists(other)?,
            other => Value::truth(other.number().is_some()),
        };
        if relation == Relation::Equal {
            return self.not(&other_exists);
        }
        let infinity =
            self.infinity().ok_or_else(|| Error::input("an absent value has no place in the order of numbers"))?;
        let is_left_greater = is_left_absent == infinity.pick(true, false);
        match (relation == Relation::Greater, is_left_greater) {
            (true, true) => Ok(other_exists),
            (false, false) => self.not(&other_exists),
            (is_strict, _) => Ok(Value::truth(!is_strict)),
        }
    }

    fn is_member(&mut self, item: &Value, set: &Expr) -> Result<Value> {
        // An interval may be far too long to list.
        if set.op() == Some(Op::Interval) {
            let item = &item.clone().ungrouped();
            let mut inside = Value::truth(true);
            for (relation, end) in [Relation::AtLeast, Relation::AtMost].into_iter().zip(set.children()) {
                let end = self.operand(end)?;
                let holds = self.compare(relation, item, &end)?;
                inside = self.and(&inside, &holds)?;
            }
            let is_whole = self.is_whole(item)?;
            if set.span.of(self.program.text).starts_with("range") {
                return self.and(&inside, &is_whole);
            }
            if !is_whole.is_true() {
                self.doubt(set.span, "was taken to hold fractions too; Python's `range` has only whole numbers");
            }
            return Ok(inside);
        }
        let members = self.possible_members(set)?;
        self.is_among(item, &members)
    }

    fn is_whole(&mut self, value: &Value) -> Result<Value> {
        match value {
            Value::Number(number) => Ok(Value::truth(number.is_integer())),
            Value::Unknown(_) => self.floor(value).and_then(|floor| self.compare(Relation::AtLeast, &floor, value)),
            _ => Ok(Value::truth(true)),
        }
    }

    /// Pairs of a condition and a value, and maybe the value otherwise.
    pub fn cases(&mut self, parts: &[Expr], is_ordered: bool) -> Result<Value> {
        let mut alternatives: Vec<(Value, Value)> = Vec::new();
        let mut is_open = Value::truth(true);
        for case in parts.chunks(2) {
            let holds = match case {
                [condition, _] if is_ordered => {
                    self.under(&is_open, &mut |evaluator| evaluator.condition(condition))?
                }
                [condition, _] => Some(self.condition(condition)?),
                _ => Some(is_open.clone()),
            };
            let holds = holds.unwrap_or(Value::FALSE);
            let applies = self.and(&holds, &is_open)?;
            let body = &case[case.len() - 1];
            let counts = if is_ordered { &applies } else { &holds };
            if let Some(value) = self.under(counts, &mut |evaluator| evaluator.value(body))? {
                if !is_ordered && self.differs_from_any(&alternatives, &holds, &value)? {
                    return Err(body.span.error("this case overlaps an earlier one that has another value; make their conditions exclude each other"));
                }
                alternatives.push((applies, value));
            }
            let fails = self.not(&holds)?;
            is_open = self.and(&is_open, &fails)?;
        }
        self.choose(alternatives)
    }

    /// Whether some alternative has another value somewhere that its condition holds together with this one.
    pub fn differs_from_any(
        &mut self,
        alternatives: &[(Value, Value)],
        condition: &Value,
        value: &Value,
    ) -> Result<bool> {
        for (other_condition, other) in alternatives {
            self.meter.spend(8)?;
            let both = self.and(condition, other_condition)?;
            let both = self.and(&both, &self.guard.clone())?;
            let a = self.restricted(value.clone(), &both)?;
            let b = self.restricted(other.clone(), &both)?;
            if self.differ(&a, &b)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn differ(&mut self, a: &Value, b: &Value) -> Result<bool> {
        Ok(match (a, b) {
            (Value::Absent, Value::Absent) => false,
            (Value::Unknown(_), Value::Unknown(_)) => self.algebra.differ(a, b)?,
            (Value::List(a), Value::List(b)) if a.items.len() == b.items.len() => a
                .items
                .iter()
                .zip(&b.items)
                .try_fold(false, |found, (a, b)| Ok::<_, Error>(found || self.differ(a, b)?))?,
            _ => a.key().is_none() || a.key() != b.key(),
        })
    }

    /// The value where the condition holds, and absent elsewhere.
    pub fn restricted(&mut self, value: Value, condition: &Value) -> Result<Value> {
        if condition.is_true() { Ok(value) } else { self.choose(vec![(condition.clone(), value)]) }
    }

    /// The value whose condition holds. No two conditions hold together.
    pub fn choose(&mut self, mut alternatives: Vec<(Value, Value)>) -> Result<Value> {
        alternatives.retain(|(condition, value)| !condition.is_false() && !matches!(value, Value::Absent));
        if alternatives.iter().all(|pair| pair.0.is_true()) {
            return Ok(alternatives.pop().map_or(Value::Absent, |pair| pair.1));
        }
        alternatives.iter_mut().for_each(|pair| pair.1 = pair.1.clone().ungrouped());
        if alternatives.iter().any(|pair| matches!(pair.1, Value::Symbol(_))) {
            return Err(Error::input("which symbol this is cannot vary; use numbers in place of the symbols"));
        }
        let mut lists = alternatives.iter().filter_map(|pair| pair.1.as_list());
        let Some((length, shape)) = lists.next().map(|first| (first.items.len(), first.shape)) else {
            alternatives.retain(|pair| !matches!(pair.1, Value::Absent));
            return self.algebra.choose(alternatives);
        };
        if lists.any(|list| list.items.len() != length) {
            return Err(Error::input("the length of a list cannot vary; fill the shorter ones up with `ε`"));
        }
        let at = |place: usize| {
            let entry = |value: &Value| value.as_list().map_or(value, |list| &list.items[place]).clone();
            alternatives.iter().map(|(condition, value)| (condition.clone(), entry(value))).collect()
        };
        let items = (0..length).map(|place| self.choose(at(place))).collect::<Result<_>>()?;
        self.list(items, shape)
    }

    /// The image of whichever number the value is. `what` it is must have finitely many, where it counts.
    pub fn for_each_value(&mut self, value: &Value, what: &str, image: Image<'_, 'a>) -> Result<Value> {
        match value {
            Value::Number(number) => return image(self, number),
            Value::Absent => return Ok(Value::Absent),
            Value::Unknown(_) => {}
            _ => return Err(Error::input(format!("{what} must be a number"))),
        }
        let value = self.restricted(value.clone(), &self.guard.clone())?;
        if !value.is_unknown() {
            return self.for_each_value(&value, what, image);
        }
        let endless = || Error::input(format!("{what} cannot grow without end, or depend on a sequence"));
        let numbers = self.algebra.values(&value)?.ok_or_else(endless)?;
        self.meter.spend(numbers.len())?;
        let images = numbers.iter().map(|number| image(self, number)).collect::<Result<Vec<_>>>()?;
        self.selected(&value, &numbers, images)
    }

    /// The image that belongs to whichever of the numbers the selector is.
    fn selected(&mut self, selector: &Value, numbers: &[Number], images: Vec<Value>) -> Result<Value> {
        if images.iter().all(|image| matches!(image, Value::Number(_) | Value::Absent)) {
            let table: FxHashMap<&Number, &Number> =
                numbers.iter().zip(&images).filter_map(|(key, image)| Some((key, image.number()?))).collect();
            return self.algebra.map(selector, &|number| table.get(number).copied().cloned());
        }
        let mut alternatives = Vec::new();
        for (number, image) in numbers.iter().zip(images) {
            let marked = self.algebra.map(selector, &|other| (other == number).then_some(Number::ZERO))?;
            alternatives.push((self.is_nonnegative(&marked)?, image));
        }
        self.choose(alternatives)
    }
}
