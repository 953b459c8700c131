//! The members of lists and sets. A set has each of its items once, even where they depend on what is unknown.

use super::evaluator::Evaluator;
use super::value::{Key, Type, Value, flattened};
use crate::diagnostic::{Error, Result};
use crate::language::{Expr, ListKind, Op, RangeNotation, Relation};
use rustc_hash::FxHashSet;

/// An item, with the condition under which it is there.
pub(super) struct Member {
    pub condition: Value,
    pub item: Value,
}

impl Member {
    pub fn certain(item: Value) -> Self {
        Self { condition: Value::truth(true), item }
    }
}

impl Evaluator<'_> {
    /// The items of a list, or of a set each once. Which they are cannot vary.
    pub fn members(&mut self, set: &Expr) -> Result<Vec<Value>> {
        let members = self.possible_members(set)?;
        if members.iter().any(|member| !member.condition.is_true()) {
            return Err(set
                .span
                .error("which items this has cannot vary here; put it into `min`, `max`, `sum` or `count`"));
        }
        Ok(members.into_iter().map(|member| member.item).collect())
    }

    pub(super) fn possible_members(&mut self, set: &Expr) -> Result<Vec<Member>> {
        if !set.is_comprehension() {
            let value = self.value(set)?;
            if value.type_of() == Type::Number {
                self.doubt(set.span, "is one number, and was read as the set of it; a range is written as in `1..5`");
            }
            return self.members_of(value, set);
        }
        let mut members = Vec::new();
        self.items(set, &mut |_, condition, item| {
            members.push(Member { condition, item });
            Ok(())
        })?;
        if set.range_notation() == Some(RangeNotation::Set) { self.each_once(members) } else { Ok(members) }
    }

    /// The members of the value of an expression. What is no list is the set of itself.
    pub(super) fn members_of(&mut self, value: Value, expr: &Expr) -> Result<Vec<Member>> {
        let Some(list) = value.as_list() else { return Ok(vec![Member::certain(value)]) };
        self.meter.spend(list.items.len())?;
        let members = Vec::from_iter(list.items.iter().cloned().map(Member::certain));
        if list.shape != ListKind::Set {
            return Ok(members);
        }
        let distinct = self.each_once(members)?;
        let is_of_numbers = list.items.iter().all(|item| item.type_of() != Type::Vertex && !item.is_unknown());
        let is_constant = expr.bare_name().is_some() || expr.children().iter().all(Expr::is_number);
        if distinct.len() < list.items.len() && is_of_numbers && is_constant {
            self.doubt(expr.span, "is a set, so what it has twice counts once; a list in `[ ]` keeps its repeats");
        }
        Ok(distinct)
    }

    /// Each member is there only where no earlier one is equal to it.
    fn each_once(&mut self, members: Vec<Member>) -> Result<Vec<Member>> {
        let mut certain = FxHashSet::default();
        let mut kept: Vec<Member> = Vec::new();
        let mut are_all_certain = true;
        for Member { mut condition, item } in members {
            let keys: Option<Vec<Key>> = flattened(std::slice::from_ref(&item)).iter().map(Value::key).collect();
            let mut keys = keys.filter(|_| condition.is_true());
            if item.type_of() == Type::Set {
                keys.iter_mut().for_each(|keys| keys.sort());
            }
            are_all_certain &= keys.is_some();
            if keys.is_some_and(|keys| !certain.insert(keys)) {
                continue;
            }
            if !are_all_certain {
                let is_a_repeat = self.is_among(&item, &kept)?;
                let is_new = self.not(&is_a_repeat)?;
                condition = self.and(&condition, &is_new)?;
            }
            kept.extend((!condition.is_false()).then_some(Member { condition, item }));
        }
        Ok(kept)
    }

    pub(super) fn is_among(&mut self, item: &Value, members: &[Member]) -> Result<Value> {
        self.meter.spend(members.len())?;
        let mut matches = Vec::new();
        for member in members {
            let is_equal =
                &mut |evaluator: &mut Self| evaluator.compare_as_written(Relation::Equal, item, &member.item);
            let is_equal = self.under(&member.condition, is_equal)?.unwrap_or(Value::FALSE);
            matches.push(self.and(&member.condition, &is_equal)?);
        }
        self.balanced(matches, &Self::or)
    }

    pub(super) fn size(&mut self, members: Vec<Member>) -> Result<Value> {
        self.balanced(members.into_iter().map(|member| member.condition).collect(), &Self::add)
    }

    /// Whether each has all the items of the other.
    pub(super) fn have_the_same_items(&mut self, a: &[Value], b: &[Value]) -> Result<Value> {
        let mut found = vec![Value::truth(true)];
        for (own, other) in [(a, b), (b, a)] {
            let other = Vec::from_iter(other.iter().cloned().map(Member::certain));
            for item in own {
                found.push(self.is_among(item, &other)?);
            }
        }
        self.balanced(found, &Self::and)
    }

    /// The union, intersection, difference or symmetric difference of two sets.
    pub(super) fn combined_sets(&mut self, op: Op, left: &Value, right: &Value) -> Result<Value> {
        if left.type_of() == Type::Number && right.type_of() == Type::Number {
            let advice = match op {
                Op::SymmetricDifference => "write `**` for a power, and `!=` for an exclusive or",
                _ => "write `or` and `and` between conditions",
            };
            return Err(Error::input(format!("this sign is for sets, and these are numbers; {advice}")));
        }
        let left = keys_of(left)?;
        let right = keys_of(right)?;
        let types = [&left, &right].map(|keys| keys.first().map(|key| Value::from(key.clone()).type_of()));
        if let [Some(a), Some(b)] = types
            && (a == Type::Vertex) != (b == Type::Vertex)
        {
            return Err(Error::input(format!("one of these sets has {a}, and the other {b}")));
        }
        let [in_left, in_right] = [&left, &right].map(|keys| keys.iter().collect::<FxHashSet<&Key>>());
        let mut seen = FxHashSet::default();
        let is_kept = |key: &&Key| match (op, in_left.contains(key), in_right.contains(key)) {
            (Op::Intersection, a, b) => a && b,
            (Op::SymmetricDifference, a, b) => a != b,
            (Op::Difference, a, b) => a && !b,
            _ => true,
        };
        let all = left.iter().chain(&right).filter(|key| seen.insert(*key));
        self.list(all.filter(is_kept).cloned().map(Value::from).collect(), ListKind::Set)
    }
}

/// A single value is the set of it.
fn keys_of(set: &Value) -> Result<Vec<Key>> {
    let items = set.as_list().map_or(std::slice::from_ref(set), |list| &list.items);
    let keys: Option<Vec<Key>> = items.iter().map(Value::key).collect();
    keys.ok_or_else(|| Error::input("these sets may hold only fixed numbers, symbols and vertices"))
}
