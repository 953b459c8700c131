//! Going through a range: each way to give its variables values for which its clauses may hold.

use super::evaluator::Evaluator;
use super::program::bounds_on;
use super::sets::Member;
use super::value::Value;
use crate::diagnostic::{Need, Result, counted, too_large};
use crate::language::{Comprehension, Expr, Kind, ListKind, Name, Op, RangeNotation, Relation};

/// What an item of a range may grow into takes the room of so many entries of a table.
const ITEM_SIZE: u64 = 4;

/// It gets the condition under which an item is there, and the item.
pub(super) type Visitor<'e, 'a> = &'e mut dyn FnMut(&mut Evaluator<'a>, Value, Value) -> Result<()>;

pub(super) fn mentions_any(expr: &Expr, variables: &[Name]) -> bool {
    !variables.is_empty() && expr.any(&mut |part| part.variable().is_some_and(|variable| variables.contains(&variable)))
}

impl<'a> Evaluator<'a> {
    /// Visits what an operand supplies: the items of a range, or else itself. `a if c` is a range of one.
    pub fn items(&mut self, expr: &Expr, visitor: Visitor<'_, 'a>) -> Result<()> {
        match (&expr.kind, expr.children()) {
            (Kind::Comprehension(each), [_, clauses @ ..]) => self
                .draw(each, &Vec::from_iter(clauses), &each.variables, Value::truth(true), visitor)
                .map_err(|error| error.at(expr.span)),
            (Kind::Apply(Op::Conditional, _), [condition, value]) => {
                let holds = self.condition(condition)?;
                let visit = &mut |evaluator: &mut Self| {
                    let value = evaluator.value(value)?;
                    visitor(evaluator, holds.clone(), value).map(|()| Value::Absent)
                };
                self.under(&holds, visit).map(drop)
            }
            _ => self
                .value(expr)
                .and_then(|value| visitor(self, Value::truth(true), value))
                .map_err(|error| error.at(expr.span)),
        }
    }

    /// A range as a list.
    pub(super) fn listed(&mut self, range: &Expr) -> Result<Value> {
        let mut items = Vec::new();
        self.items(range, &mut |_, condition, value| {
            items.push(value);
            let varies = "which items this list has cannot vary; put it straight into `min`, `max`, `sum` or `count`";
            if condition.is_true() { Ok(()) } else { Err(range.span.error(varies)) }
        })?;
        let is_a_set = range.range_notation() == Some(RangeNotation::Set);
        self.list(items, if is_a_set { ListKind::Set } else { ListKind::Plain })
    }

    /// Fails at once if a range of this size is too much, within the ranges that are being gone through.
    pub(super) fn allow_range(&self, count: u64) -> Result<u64> {
        let total = self.breadth.saturating_mul(count);
        let allowed = self.meter.limits().table() / ITEM_SIZE;
        if total > allowed {
            Err(too_large("this range", Need::AtLeast(total.into()), "values", allowed))
        } else {
            Ok(total.max(1))
        }
    }

    /// Applies the clauses that can be decided, and then gives a further variable each of its values.
    fn draw(
        &mut self,
        each: &Comprehension,
        clauses: &[&Expr],
        unbound: &[Name],
        condition: Value,
        visitor: Visitor<'_, 'a>,
    ) -> Result<()> {
        let Some(ready) = clauses.iter().position(|clause| !mentions_any(clause, unbound)) else {
            if !unbound.is_empty() {
                return self.branch(each, clauses, unbound, &condition, visitor);
            }
            let value = self.value(&each.parts[0])?;
            return visitor(self, condition, value);
        };
        let holds = self.condition(clauses[ready])?;
        let others = [&clauses[..ready], &clauses[ready + 1..]].concat();
        self.draw_under(&holds, each, &others, unbound, &condition, visitor)
    }

    fn draw_under(
        &mut self,
        holds: &Value,
        each: &Comprehension,
        clauses: &[&Expr],
        unbound: &[Name],
        condition: &Value,
        visitor: Visitor<'_, 'a>,
    ) -> Result<()> {
        let both = self.and(condition, holds)?;
        let draw = &mut |evaluator: &mut Self| {
            evaluator.draw(each, clauses, unbound, both.clone(), visitor).map(|()| Value::Absent)
        };
        self.under(holds, draw).map(drop)
    }

    fn branch(
        &mut self,
        each: &Comprehension,
        clauses: &[&Expr],
        unbound: &[Name],
        condition: &Value,
        visitor: Visitor<'_, 'a>,
    ) -> Result<()> {
        let is_a_source = |clause: &&Expr| {
            let is_listed = |set: &Expr| set.op() != Some(Op::Interval) && !mentions_any(set, unbound);
            clause.op() == Some(Op::Member)
                && is_listed(&clause.children()[1])
                && is_a_target(&clause.children()[0], unbound)
        };
        let variable;
        let (target, values, clauses) = match clauses.iter().position(is_a_source) {
            Some(source) => {
                let [target, set] = clauses[source].children() else { unreachable!("a membership has two sides") };
                (target, self.possible_members(set)?, [&clauses[..source], &clauses[source + 1..]].concat())
            }
            None => {
                let (name, values) = self.next_variable(each, clauses, unbound)?;
                variable = Expr { kind: Kind::Variable(name), span: each.parts[0].span };
                (&variable, values.into_iter().map(Member::certain).collect(), clauses.to_vec())
            }
        };
        let rest: Vec<Name> = unbound.iter().copied().filter(|&variable| !target.mentions(variable)).collect();
        let scope = self.scope.len();
        let breadth = self.allow_range(values.len() as u64)?;
        let outer = std::mem::replace(&mut self.breadth, breadth);
        for Member { condition: is_there, item } in values {
            self.meter.spend(2)?;
            let fits = self.unpack(target, item, unbound, scope)?;
            let fits = self.and(&is_there, &fits)?;
            self.draw_under(&fits, each, &clauses, &rest, condition, visitor)?;
            self.scope.truncate(scope);
        }
        self.breadth = outer;
        Ok(())
    }

    /// The first variable whose values are known, with them.
    fn next_variable(
        &mut self,
        each: &Comprehension,
        clauses: &[&Expr],
        unbound: &[Name],
    ) -> Result<(Name, Vec<Value>)> {
        for &variable in unbound {
            if let Some(range) = self.stated_range(&self.checked.clone(), variable, clauses, unbound)? {
                return Ok((variable, range));
            }
        }
        for &variable in unbound {
            if let Some(range) = self.range_of(variable, clauses, &each.parts[0], unbound)? {
                return Ok((variable, range.values.to_vec()));
            }
        }
        // A range up to n that no table ends may still be short, where a condition keeps n small.
        if let Some(range) = self.stated_range(&self.guard.clone(), unbound[0], clauses, unbound)? {
            return Ok((unbound[0], range));
        }
        let word = self.program.names.get(unbound[0].0);
        let bounds = clauses.iter().flat_map(|clause| bounds_on(unbound[0], clause));
        let ends = Vec::from_iter(bounds.map(|pair| pair.1));
        let stray = unbound[1..].iter().find(|&&other| ends.iter().any(|end| end.mentions(other)));
        Err(crate::diagnostic::Error::input(match stray {
            Some(&stray) => {
                format!("{} has no value, so the range of `{word}` has no end; define it", self.program.quoted(stray))
            }
            None if ends.len() > 1 => format!(
                "the range of `{word}` grows without end, and no table ends it; a term may have one earlier value, at a lag that stays bounded"
            ),
            None => format!("`{word}` has no range, and indexes no data; give it one, as in `{word} ∈ 1..4`"),
        }))
    }

    /// Binds the variables in a target such as `(u, v)`. What is bound already must be equal to its part.
    fn unpack(&mut self, target: &Expr, value: Value, unbound: &[Name], outer: usize) -> Result<Value> {
        let is_new =
            |variable: &Name| unbound.contains(variable) && self.scope[outer..].iter().all(|pair| pair.0 != *variable);
        if let Some(variable) = target.variable().filter(is_new) {
            self.scope.push((variable, value));
            return Ok(Value::truth(true));
        }
        if !matches!(target.op(), Some(Op::List(_))) {
            let own = self.operand(target)?;
            return self.compare(Relation::Equal, &own, &value);
        }
        let parts = target.children();
        let tuple = value.as_list().filter(|tuple| tuple.items.len() == parts.len());
        let tuple = tuple.ok_or_else(|| {
            target.span.error(format!("not every item of the set has {}", counted(parts.len(), "part")))
        })?;
        // A pair in braces has no order, so one of its two readings would be missed.
        if tuple.shape == ListKind::Set {
            return Err(target
                .span
                .error("a set has no first and second part; write the pairs in round brackets, both ways round"));
        }
        let mut fits = Value::truth(true);
        for (part, item) in parts.iter().zip(&tuple.items) {
            let next = self.unpack(part, item.clone(), unbound, outer)?;
            fits = self.and(&fits, &next)?;
        }
        Ok(fits)
    }

    /// A sum from a fixed index up to n, of data that does not otherwise depend on n.
    pub(super) fn running_sum(&mut self, range: &Expr) -> Result<Option<Value>> {
        let Kind::Comprehension(each) = &range.kind else { return Ok(None) };
        let ([variable], [term, clauses @ ..]) = (&each.variables[..], &each.parts[..]) else { return Ok(None) };
        let varying: Vec<Name> = self.scope.iter().filter(|pair| pair.1.is_unknown()).map(|pair| pair.0).collect();
        let all = Vec::from_iter(clauses);
        let (lows, highs) = self.ends(*variable, &all, &[*variable])?;
        let (Some(low), [last @ Value::Unknown(_)]) = (lows.iter().find(|low| !low.is_unknown()), &highs[..]) else {
            return Ok(None);
        };
        let is_a_bound = |clause: &Expr| !bounds_on(*variable, clause).is_empty();
        let depends_on_n = mentions_any(term, &varying)
            || clauses.iter().any(|clause| !is_a_bound(clause) && mentions_any(clause, &varying));
        if depends_on_n
            || lows.iter().any(Value::is_unknown)
            || self
                .range_of(*variable, &all, term, &[*variable])?
                .is_some_and(|range| range.source != super::evaluator::RangeSource::Use)
        {
            return Ok(None);
        }
        let outer = std::mem::replace(&mut self.guard, Value::truth(true));
        self.scope.push((*variable, last.clone()));
        let has_begun = self.compare(Relation::AtLeast, last, low)?;
        let holds = self.under(&has_begun, &mut |evaluator| evaluator.all_hold(clauses, true))?.unwrap_or(Value::FALSE);
        let counts = self.and(&has_begun, &holds)?;
        let value = self.under(&counts, &mut |evaluator| evaluator.operand(term))?.unwrap_or(Value::FALSE);
        self.scope.pop();
        self.guard = outer;
        let alternatives = vec![(self.not(&counts)?, Value::FALSE), (counts, value)];
        match self.choose(alternatives)? {
            term @ Value::Unknown(_) => self.algebra.running_sum(last, &term).map(Some),
            constant => Ok(constant.is_false().then_some(constant)),
        }
    }
}

/// Whether the expression only names variables, or tuples of them and of things that are known.
fn is_a_target(expr: &Expr, unbound: &[Name]) -> bool {
    let is_a_tuple =
        matches!(expr.op(), Some(Op::List(_))) && expr.children().iter().all(|part| is_a_target(part, unbound));
    expr.variable().is_some() || is_a_tuple || !mentions_any(expr, unbound)
}
