//! Which values a variable takes: those that its clauses state, or else those at which its data is defined.

use super::evaluator::{Evaluator, Range, RangeSource};
use super::program::{Binding, Rule, bounds_on};
use super::ranges::mentions_any;
use super::value::Value;
use crate::diagnostic::Result;
use crate::language::{Expr, Kind, Name, Op, Reference, Relation, Style};
use crate::number::Number;
use crate::work::distinct;

/// The search for what a variable indexes.
struct Search {
    variable: Name,
    unbound: Vec<Name>,
    /// The values that each use allows.
    found: Vec<Range>,
}

impl Evaluator<'_> {
    /// The values at which a function is defined in one position, as far as they are finitely many.
    pub fn keys(&mut self, name: Name, position: usize) -> Result<Option<Range>> {
        match self.keys.get(&(name, position)) {
            Some(Some(keys)) => return Ok(keys.clone()),
            Some(None) => {
                self.guesses += 1;
                return Ok(None);
            }
            None => drop(self.keys.insert((name, position), None)),
        }
        let guesses = self.guesses;
        let keys = self.find_keys(name, position);
        self.keys.remove(&(name, position));
        let is_outermost = || self.keys.values().all(Option::is_some);
        if let (Ok(keys), true) = (&keys, guesses == self.guesses || is_outermost()) {
            self.keys.insert((name, position), Some(keys.clone()));
        }
        keys
    }

    fn find_keys(&mut self, name: Name, position: usize) -> Result<Option<Range>> {
        let function = self.program.function(name);
        let (givens, equations): (Vec<&Rule>, Vec<&Rule>) =
            function.rules.iter().partition(|rule| rule.is_given(function.axis));
        let mut keys = Vec::new();
        let mut has_a_length = false;
        for rule in givens.into_iter().chain(equations) {
            let pattern = &rule.patterns[position];
            let is_a_vector = matches!((rule.body.op(), rule.body.children()), (Some(Op::Component(_)), [_, index, ..]) if index.variable() == pattern.variable());
            if pattern.binding == Binding::Constant {
                keys.extend(self.operand(&pattern.index)?.key());
            } else if !is_a_vector || !has_a_length {
                match self.range_in(name, rule, position)? {
                    Some(range) => {
                        has_a_length |= is_a_vector && range.source == RangeSource::Table;
                        keys.extend(range.values.iter().filter_map(Value::key));
                    }
                    // A formula with no range is defined everywhere. A sequence takes its range from its other definitions.
                    None if function.axis.is_none() && pattern.binding != Binding::Dependent => return Ok(None),
                    None => {}
                }
            }
        }
        let values: std::rc::Rc<[Value]> = distinct(keys).into_iter().map(Value::from).collect();
        Ok((!values.is_empty()).then_some(Range { values, source: RangeSource::Use }))
    }

    /// The values of one index for which a definition is meant.
    pub fn range_in(&mut self, name: Name, rule: &Rule, position: usize) -> Result<Option<Range>> {
        let pattern = &rule.patterns[position];
        let Some(variable) = pattern.variable() else { return Ok(None) };
        let axis = self.program.function(name).axis.and_then(|axis| rule.patterns[axis].variable());
        let scope = Vec::from_iter(axis.zip(self.index.clone()));
        let unbound: Vec<Name> = rule.variables().filter(|&other| scope.iter().all(|pair| pair.0 != other)).collect();
        // Nothing is known yet about where the definition applies, so nothing is a fault.
        let outer = (
            std::mem::replace(&mut self.scope, scope),
            std::mem::replace(&mut self.guard, Value::truth(true)),
            std::mem::replace(&mut self.checked, Value::FALSE),
            std::mem::replace(&mut self.breadth, 1),
        );
        let range = self.range_of_left_side(rule, position, variable, &unbound);
        (self.scope, self.guard, self.checked, self.breadth) = outer;
        range
    }

    fn range_of_left_side(
        &mut self,
        rule: &Rule,
        position: usize,
        variable: Name,
        unbound: &[Name],
    ) -> Result<Option<Range>> {
        let clauses = Vec::from_iter(rule.conditions.iter().chain(&rule.declared));
        let mut range = self
            .stated_range(&Value::truth(true), variable, &clauses, unbound)?
            .map(|values| Range { values: values.into(), source: RangeSource::Stated });
        if range.is_none() {
            range = self.range_of(variable, &clauses, &rule.body, unbound)?;
        }
        if range.as_ref().is_none_or(|range| range.source == RangeSource::Use) {
            let suggested =
                self.stated_range(&Value::truth(true), variable, &Vec::from_iter(&rule.suggested), unbound)?;
            range = suggested.map(|values| Range { values: values.into(), source: RangeSource::Use }).or(range);
        }
        let Some(Range { values, source }) = range.filter(|range| !range.values.iter().any(Value::is_unknown)) else {
            return Ok(None);
        };
        let mut indices = Vec::new();
        for value in values.iter() {
            self.scope.push((variable, value.clone()));
            indices.push(self.operand(&rule.patterns[position].index)?);
            self.scope.pop();
        }
        Ok(Some(Range { values: indices.into(), source }))
    }

    /// The least and the greatest values that the clauses allow, as far as they can be worked out.
    pub(super) fn ends(
        &mut self,
        variable: Name,
        clauses: &[&Expr],
        unbound: &[Name],
    ) -> Result<(Vec<Value>, Vec<Value>)> {
        let mut lows = Vec::new();
        let mut highs = Vec::new();
        for (relation, end) in clauses.iter().flat_map(|clause| bounds_on(variable, clause)) {
            if mentions_any(end, unbound) {
                continue;
            }
            let end = self.operand(end)?;
            match relation {
                _ if relation == Relation::Equal => return Ok((vec![end.clone()], vec![end])),
                _ if matches!(end, Value::Absent) => {}
                Relation::AtLeast => lows.push(self.ceil(&end)?),
                Relation::AtMost => highs.push(self.floor(&end)?),
                Relation::Greater => {
                    lows.push(self.floor(&end).and_then(|floor| self.add(&floor, &Value::integer(1)))?)
                }
                _ => highs.push(self.ceil(&end).and_then(|ceil| self.add(&ceil, &Value::integer(-1)))?),
            }
        }
        Ok((lows, highs))
    }

    /// The values in a set that the variable is said to be in, or between two ends that stay near each other
    /// wherever `within` holds.
    pub(super) fn stated_range(
        &mut self,
        within: &Value,
        variable: Name,
        clauses: &[&Expr],
        unbound: &[Name],
    ) -> Result<Option<Vec<Value>>> {
        for clause in clauses {
            let (Some(Op::Member), [target, set]) = (clause.op(), clause.children()) else { continue };
            if target.variable() == Some(variable) && set.op() != Some(Op::Interval) && !mentions_any(set, unbound) {
                return self.members(set).map(Some);
            }
        }
        let (lows, highs) = self.ends(variable, clauses, unbound)?;
        if let ([only @ (Value::Symbol(_) | Value::List(_))], [_]) = (&lows[..], &highs[..]) {
            return Ok(Some(vec![only.clone()]));
        }
        let mut shortest: Option<(Number, &Value, i64)> = None;
        for (low, high) in lows.iter().flat_map(|low| highs.iter().map(move |high| (low, high))) {
            let width = self.difference(high, low)?;
            let Some(width) = self.greatest(width, within)? else { continue };
            // In a window that moves with n, counting back from its end gives fixed lags.
            let (end, step) = if low.is_unknown() { (high, -1) } else { (low, 1) };
            if shortest.as_ref().is_none_or(|known| width < known.0) {
                shortest = Some((width, end, step));
            }
        }
        let Some((width, end, step)) = shortest else { return Ok(None) };
        let count =
            if width.is_negative() { 0 } else { width.floor().to_i64().map_or(u64::MAX, |width| width as u64 + 1) };
        self.allow_range(count)?;
        (0..count as i64).map(|place| self.add(end, &Value::integer(step * place))).collect::<Result<_>>().map(Some)
    }

    /// The most that a value is where the condition holds, or -1 if that is more, unless it grows without end.
    fn greatest(&mut self, value: Value, within: &Value) -> Result<Option<Number>> {
        let is_nonnegative = self.is_nonnegative(&value)?;
        let counts = self.and(&is_nonnegative, within)?;
        Ok(match self.restricted(value, &counts)? {
            Value::Number(number) => Some(number),
            value @ Value::Unknown(_) => self.algebra.values(&value)?.and_then(|mut values| values.pop()),
            _ => Some((-1).into()),
        })
    }

    /// The values at which the data that a variable indexes is defined, in the clauses and in the body.
    pub(super) fn range_of(
        &mut self,
        variable: Name,
        clauses: &[&Expr],
        body: &Expr,
        unbound: &[Name],
    ) -> Result<Option<Range>> {
        let mut search = Search { variable, unbound: unbound.to_vec(), found: Vec::new() };
        clauses.iter().chain([&body]).try_for_each(|expr| self.search(expr, true, &mut search))?;
        let (tables, others): (Vec<Range>, Vec<Range>) =
            search.found.into_iter().partition(|range| range.source == RangeSource::Table);
        let Some(first) = tables.first().or(others.first()).cloned() else { return Ok(None) };
        if first.values.iter().any(Value::is_unknown) {
            return Ok(Some(first));
        }
        let keys_of = |range: &Range| distinct(range.values.iter().filter_map(Value::key).collect());
        let is_known = |range: &&Range| !range.values.iter().any(Value::is_unknown);
        let mut keys = keys_of(&first);
        for table in tables.iter().filter(is_known) {
            let shared = keys_of(table);
            keys.retain(|key| shared.binary_search(key).is_ok());
        }
        if tables.is_empty() {
            keys.extend(others.iter().flat_map(keys_of));
        } else {
            // A stated end is kept, so that it is an error if it lies outside the table.
            let (lows, _) = self.ends(variable, clauses, unbound)?;
            let low =
                lows.iter().filter_map(Value::key).max().filter(|low| keys.first().is_some_and(|first| low < first));
            keys.extend(low);
        }
        Ok(Some(Range { values: distinct(keys).into_iter().map(Value::from).collect(), source: first.source }))
    }

    /// `is_certain` says whether the expression is evaluated for every value of the variable.
    fn search(&mut self, expr: &Expr, mut is_certain: bool, search: &mut Search) -> Result<()> {
        self.meter.spend(1)?;
        let outer = search.unbound.len();
        match (&expr.kind, expr.children()) {
            (Kind::Comprehension(each), _) if each.variables.contains(&search.variable) => return Ok(()),
            (Kind::Comprehension(each), parts) => {
                search.unbound.extend(&each.variables);
                is_certain &= !parts[1..].iter().any(|clause| clause.mentions(search.variable));
            }
            (Kind::Apply(Op::Conditional | Op::Cases | Op::Or, _), _) => is_certain = false,
            (Kind::Reference(reference), indices) => {
                for position in
                    (0..indices.len()).filter(|&position| search.is_a_shift(&indices[position])).collect::<Vec<_>>()
                {
                    let keys = self.keys_at(expr, reference, position, &search.unbound)?;
                    self.add_use(keys, &indices[position], is_certain, search)?;
                }
            }
            (Kind::Apply(op @ (Op::Entry(_) | Op::Component(_)), _), [list, index, ..])
                if search.is_a_shift(index) && !mentions_any(list, &search.unbound) =>
            {
                let base = if let Op::Component(base) = *op {
                    base.into()
                } else {
                    i64::from(*op != Op::Entry(Style::Square))
                };
                let value = if matches!(op, Op::Component(_)) { self.operand(list)? } else { self.value(list)? };
                let keys = places(&value, base).or(matches!(op, Op::Component(_))
                    .then(|| Range { values: [Value::integer(base)].into(), source: RangeSource::Use }));
                return self.add_use(keys, index, is_certain, search);
            }
            (Kind::Apply(Op::Member, _), [target, set]) if !mentions_any(set, &search.unbound) => {
                if let Some(part) = target
                    .children()
                    .iter()
                    .position(|part| part.variable() == Some(search.variable))
                    .filter(|_| matches!(target.op(), Some(Op::List(_))))
                {
                    let members = self.members(set)?;
                    let values = members.iter().filter_map(|tuple| tuple.as_list()?.items.get(part).cloned()).collect();
                    search.found.push(Range { values, source: RangeSource::Use });
                }
            }
            _ => {}
        }
        expr.children().iter().try_for_each(|child| self.search(child, is_certain, search))?;
        search.unbound.truncate(outer);
        Ok(())
    }

    /// The values that one index of a reference may have.
    fn keys_at(
        &mut self,
        expr: &Expr,
        reference: &Reference,
        position: usize,
        unbound: &[Name],
    ) -> Result<Option<Range>> {
        let name = reference.name;
        let function = self.program.function(reference.name);
        let is_known = |index: &Expr| !mentions_any(index, unbound);
        if function.arity == 0 {
            // Rows may differ in length, so the row is looked up where that can be done.
            let mut level = self.constant(name)?;
            for (depth, index) in reference.indices[..position].iter().enumerate() {
                let base = self.base(Some(name), depth, reference.style(depth))?;
                let place = if is_known(index) { self.operand(index)?.number().and_then(Number::to_i64) } else { None };
                let Some(rows) = level.as_list().map(|list| &list.items) else { return Ok(None) };
                let longest = || rows.iter().max_by_key(|row| row.as_list().map_or(0, |row| row.items.len()));
                let row =
                    place.and_then(|place| rows.get(usize::try_from(place.checked_sub(base)?).ok()?)).or_else(longest);
                level = row.cloned().unwrap_or(Value::Absent);
            }
            return Ok(places(&level, self.base(Some(name), position, reference.style(position))?));
        }
        let is_rotated = reference.indices.len() > function.arity
            && reference.subscripts() + function.arity == reference.indices.len();
        if is_rotated {
            let is_the_entry =
                position == 0 && reference.subscripts() == 1 && reference.indices[1..].iter().all(is_known);
            let arguments = reference.indices[1..]
                .iter()
                .filter(|_| is_the_entry)
                .map(|index| self.operand(index))
                .collect::<Result<Vec<_>>>()?;
            return Ok(if is_the_entry { places(&self.applied(name, &arguments)?, 1) } else { None });
        }
        if position < function.arity {
            let is_finite = function.axis != Some(position) && !function.rules.is_empty();
            return if is_finite { self.keys(name, position) } else { Ok(None) };
        }
        if !reference.indices[..position].iter().all(is_known) || function.rules.is_empty() {
            return Ok(None);
        }
        Ok(places(&self.partly(expr, reference, position)?, (reference.style(position) != Style::Square).into()))
    }

    /// Takes note of the values of the variable for which the index is one of the keys.
    fn add_use(&mut self, keys: Option<Range>, index: &Expr, is_certain: bool, search: &mut Search) -> Result<()> {
        let Some(Range { mut values, source }) = keys else { return Ok(()) };
        self.meter.spend(values.len())?;
        if index.variable().is_none() {
            let (offset, slope) = self.line(index, search.variable)?;
            let numbers = values.iter().filter(|key| key.number().is_some());
            values = numbers
                .map(|key| self.difference(key, &offset).and_then(|shifted| self.quotient(&shifted, &slope)))
                .collect::<Result<_>>()?;
        }
        search.found.push(Range { values, source: if is_certain { source } else { RangeSource::Use } });
        Ok(())
    }
}

impl Search {
    /// Whether the index is the variable, or its negative, plus something that is known.
    fn is_a_shift(&self, index: &Expr) -> bool {
        let mut open = index.children().iter().filter(|part| mentions_any(part, &self.unbound));
        match index.op() {
            Some(Op::Sum | Op::Negate | Op::List(_)) => {
                open.next().is_some_and(|part| self.is_a_shift(part)) && open.next().is_none()
            }
            _ => index.variable() == Some(self.variable),
        }
    }
}

/// The indices of a list.
fn places(value: &Value, base: i64) -> Option<Range> {
    let count = value.as_list()?.items.len() as i64;
    Some(Range {
        values: (0..count).map(|place| Value::integer(base.saturating_add(place))).collect(),
        source: RangeSource::Table,
    })
}
