//! The value of a name at some indices: which of its definitions applies where.

use super::evaluator::{Directory, Evaluator};
use super::program::{Binding, Pattern, Rule};
use super::tables::Index;
use super::value::{Key, Value};
use crate::diagnostic::{Error, Result, counted};
use crate::language::{Expr, Kind, ListKind, Name, Reference, Relation};
use crate::work::Order;
use std::rc::Rc;

/// Fewer definitions than this are simply tried in turn.
const MANY_RULES: usize = 8;

/// A definition whose left side fits, with its variables and where it does.
struct Match<'a> {
    rule: &'a Rule,
    scope: Vec<(Name, Value)>,
    condition: Value,
}

impl<'a> Evaluator<'a> {
    pub(super) fn reference(&mut self, expr: &Expr, reference: &Reference) -> Result<Value> {
        self.partly(expr, reference, reference.indices.len())
    }

    /// The value of a reference with only its first so many indices.
    pub(super) fn partly(&mut self, expr: &Expr, reference: &Reference, count: usize) -> Result<Value> {
        let name = reference.name;
        let function = self.program.function(reference.name);
        if let Some(position) = reference.indices.iter().position(|index| matches!(index.kind, Kind::Whole)) {
            return self.whole(expr, reference, position);
        }
        let mut indices = Vec::with_capacity(count);
        for (position, index) in reference.indices[..count].iter().enumerate() {
            let style = reference.style(position);
            let value = self.operand(index)?;
            // A pair may stand for two indices, as in `c(e)` for an edge e.
            match value.as_list().filter(|_| count == 1 && function.arity != 1) {
                Some(tuple) => indices.extend(tuple.items.iter().map(|item| Index {
                    value: item.clone(),
                    style,
                    span: index.span,
                })),
                None => indices.push(Index { value, style, span: index.span }),
            }
        }
        if function.arity == 0 {
            let value = self.constant(name)?;
            return self.entry(value, &indices, self.table(name), 0);
        }
        if indices.len() < function.arity {
            let needed = counted(function.arity, "index").replace("indexs", "indices");
            return Err(Error::input(format!("{} needs {needed}", self.program.quoted(name))));
        }
        // In `u_2(k)`, the subscript picks an entry of the vector u(k).
        if reference.subscripts() + function.arity == indices.len() {
            indices.rotate_left(reference.subscripts());
        }
        let is_provided = function.rules.is_empty();
        let further = indices.split_off(if is_provided { indices.len() } else { function.arity });
        let value = self.at(expr, name, &mut indices.into_iter().map(|index| index.value).collect::<Vec<_>>())?;
        self.entry(value, &further, None, 0)
    }

    /// The vector over all values of one index.
    fn whole(&mut self, expr: &Expr, reference: &Reference, position: usize) -> Result<Value> {
        let others = reference
            .indices
            .iter()
            .map(|index| if matches!(index.kind, Kind::Whole) { Ok(Value::Absent) } else { self.operand(index) });
        let mut arguments = others.collect::<Result<Vec<_>>>()?;
        let keys = self.keys(reference.name, position)?.map(|range| range.values).unwrap_or_default();
        let mut items = Vec::new();
        for key in keys.iter() {
            arguments[position] = key.clone();
            items.push(self.at(expr, reference.name, &mut arguments)?);
        }
        if items.is_empty() { Ok(Value::Absent) } else { self.list(items, ListKind::Column) }
    }

    /// An index that can be only a few numbers is taken to be each of them in turn.
    fn at(&mut self, expr: &Expr, name: Name, arguments: &mut [Value]) -> Result<Value> {
        let axis = self.program.function(name).axis;
        for position in (0..arguments.len()).filter(|&position| Some(position) != axis) {
            let argument = arguments[position].clone();
            if argument.is_unknown() && !self.algebra.is_index(&argument) && self.algebra.values(&argument)?.is_some() {
                let value = self.for_each_value(&argument, "an index", &mut |evaluator, number| {
                    arguments[position] = Value::Number(number.clone());
                    evaluator.at(expr, name, arguments)
                });
                arguments[position] = argument;
                return value;
            }
        }
        if arguments.iter().any(|argument| matches!(argument, Value::Absent)) {
            return Ok(Value::Absent);
        }
        let world = self.world;
        world.reference(self, expr, name, arguments)?.map_or_else(|| self.applied(name, arguments), Ok)
    }

    /// The value by all of the name's definitions. At known indices it is worked out once.
    pub fn applied(&mut self, name: Name, arguments: &[Value]) -> Result<Value> {
        let Some(keys) = arguments.iter().map(Value::key).collect::<Option<Vec<Key>>>() else {
            return self.applied_by(name, arguments, &|_| true);
        };
        let place = (name, keys);
        match self.known.get(&place) {
            Some(Some(value)) => return Ok(value.clone()),
            Some(None) => return Err(self.circular(&place)),
            None => drop(self.known.insert(place.clone(), None)),
        }
        let outer = (std::mem::replace(&mut self.guard, Value::truth(true)), std::mem::replace(&mut self.breadth, 1));
        let guesses = self.guesses;
        let value = self.applied_by(name, arguments, &|_| true);
        (self.guard, self.breadth) = outer;
        self.known.remove(&place);
        if let (Ok(value), true) = (&value, guesses == self.guesses) {
            self.meter.spend(8)?;
            self.known.insert(place, Some(value.clone()));
        }
        value
    }

    fn circular(&self, (name, keys): &(Name, Vec<Key>)) -> Error {
        let word = self.program.names.get(name.0);
        if keys.is_empty() {
            return Error::input(format!(
                "`{word}` is defined by itself; a value cannot be updated, so give it an index, as in `{word}(n)`"
            ));
        }
        let indices = Vec::from_iter(keys.iter().map(|key| self.program.spelled(key))).join(", ");
        Error::input(format!("`{word}({indices})` depends on itself; give its value"))
    }

    /// The value by those definitions that are admitted.
    pub fn applied_by(&mut self, name: Name, arguments: &[Value], admits: &dyn Fn(&Rule) -> bool) -> Result<Value> {
        let axis = self.program.function(name).axis;
        let mut rules = self.candidates(name, arguments)?;
        rules.retain(|rule| admits(rule));
        if rules.len() > 1 {
            rules.order_by_key(|rule| std::cmp::Reverse(rule.rank(axis)));
        }
        let outer = std::mem::take(&mut self.scope);
        let value = self.decide(name, &rules, arguments);
        self.scope = outer;
        value
    }

    /// Goes down the ranks, each of which applies where no higher one does.
    fn decide(&mut self, name: Name, rules: &[&'a Rule], arguments: &[Value]) -> Result<Value> {
        let axis = self.program.function(name).axis;
        let mut alternatives = Vec::new();
        let mut is_open = Value::truth(true);
        for peers in rules.chunk_by(|a, b| a.rank(axis) == b.rank(axis)) {
            if is_open.is_false() {
                break;
            }
            let mut matches = Vec::new();
            for &rule in peers {
                let fits = self.under(&is_open, &mut |evaluator| evaluator.fit(rule, axis, arguments))?;
                let condition = self.and(&is_open, &fits.unwrap_or(Value::FALSE))?;
                if !condition.is_false() {
                    matches.push(Match { rule, scope: std::mem::take(&mut self.scope), condition });
                }
            }
            // Counting them shows at once whether any two overlap.
            let count = self.balanced(matches.iter().map(|each| each.condition.clone()).collect(), &Self::add)?;
            let may_overlap =
                matches.len() > 1 && !self.compare(Relation::Greater, &count, &Value::integer(1))?.is_false();
            alternatives.extend(self.values_of(name, matches, may_overlap)?);
            let is_passed_on = self.not(&count)?;
            is_open = self.and(&is_open, &is_passed_on)?;
        }
        self.choose(alternatives)
    }

    fn values_of(&mut self, name: Name, matches: Vec<Match<'a>>, may_overlap: bool) -> Result<Vec<(Value, Value)>> {
        let mut alternatives = Vec::new();
        let mut is_open = Value::truth(true);
        for Match { rule, scope, mut condition } in matches {
            self.scope = scope;
            let Some(value) = self.under(&condition, &mut |evaluator| evaluator.value(&rule.body))? else { continue };
            rule.has_applied.set(true);
            if may_overlap {
                if self.differs_from_any(&alternatives, &condition, &value)? {
                    return Err(self.conflict(name, rule));
                }
                let fails = self.not(&condition)?;
                condition = self.and(&condition, &is_open)?;
                is_open = self.and(&is_open, &fails)?;
            }
            alternatives.push((condition, value));
        }
        Ok(alternatives)
    }

    fn conflict(&self, name: Name, rule: &Rule) -> Error {
        let is_given = rule.is_given(self.program.function(name).axis);
        let name = self.program.quoted(name);
        rule.span.error(match (is_given || rule.patterns.is_empty(), rule.is_conditional) {
            (_, true) => {
                format!("{name} has another definition whose condition holds here too; make the two exclude each other")
            }
            (true, false) => format!("{name} has another value here already"),
            (false, false) => {
                format!("{name} has an equation already; join the two with min or max, or give them conditions")
            }
        })
    }

    /// Where a definition applies to these arguments. It leaves its variables as the scope.
    fn fit(&mut self, rule: &Rule, axis: Option<usize>, arguments: &[Value]) -> Result<Value> {
        self.scope.clear();
        let mut fits = Value::truth(true);
        for (position, (pattern, argument)) in rule.patterns.iter().zip(arguments).enumerate() {
            let next = match pattern.binding {
                Binding::Binds(variable) => {
                    let is_unbounded = axis == Some(position) || self.algebra.is_index(argument);
                    let is_from_zero = is_unbounded && !rule.holds_below_zero(variable);
                    self.solve(pattern, variable, argument, is_from_zero)?
                }
                Binding::Constant | Binding::Dependent => {
                    let index = self.operand(&pattern.index)?;
                    self.compare(Relation::Equal, argument, &index).map_err(|error| error.at(pattern.index.span))?
                }
            };
            fits = self.and(&fits, &next)?;
            if fits.is_false() {
                return Ok(fits);
            }
        }
        if rule.conditions.is_empty() {
            return Ok(fits);
        }
        let holds = self.under(&fits, &mut |evaluator| evaluator.all_hold(&rule.conditions, true))?;
        self.and(&fits, &holds.unwrap_or(Value::FALSE))
    }

    /// Binds the variable so that the pattern is the argument, and gives the condition that this can be done.
    fn solve(&mut self, pattern: &Pattern, variable: Name, argument: &Value, is_from_zero: bool) -> Result<Value> {
        let mut value = argument.clone();
        let mut fits = Value::truth(true);
        if pattern.index.variable().is_none() {
            if matches!(argument, Value::Symbol(_)) {
                return Ok(Value::FALSE);
            }
            let (offset, slope) = self.line(&pattern.index, variable)?;
            let is_whole = |value: &Value| value.number().is_some_and(crate::number::Number::is_integer);
            if !is_whole(&offset)
                || !is_whole(&slope)
                || !self.compare(Relation::Greater, &slope, &Value::FALSE)?.is_true()
            {
                return Err(pattern
                    .index
                    .span
                    .error("an index on the left must be a whole number that grows with its variable"));
            }
            value = self.difference(&value, &offset)?;
            if slope.number() != Some(&1.into()) {
                let remainder = self.remainder(&value, &slope)?;
                fits = self.compare(Relation::Equal, &remainder, &Value::FALSE)?;
                value = self.quotient(&value, &slope)?;
            }
        }
        if is_from_zero {
            let is_nonnegative = self.is_nonnegative(&value)?;
            fits = self.and(&fits, &is_nonnegative)?;
        }
        self.scope.push((variable, value));
        Ok(fits)
    }

    /// The value at 0 and the slope of an expression that is a line in the variable.
    pub(super) fn line(&mut self, expr: &Expr, variable: Name) -> Result<(Value, Value)> {
        let mut at = |number: i64| {
            self.scope.push((variable, Value::integer(number)));
            let value = self.operand(expr);
            self.scope.pop();
            value
        };
        let offset = at(0)?;
        let next = at(1)?;
        Ok((offset.clone(), self.difference(&next, &offset)?))
    }

    /// Whether a definition applies at these known indices, if no other is in its way.
    pub fn fits(&mut self, name: Name, rule: &Rule, arguments: &[Value]) -> Result<bool> {
        let outer = std::mem::take(&mut self.scope);
        let fits = self.fit(rule, self.program.function(name).axis, arguments);
        self.scope = outer;
        Ok(fits?.is_true())
    }

    /// The definitions that may fit, in the order of the text.
    pub fn candidates(&mut self, name: Name, arguments: &[Value]) -> Result<Vec<&'a Rule>> {
        let rules = &self.program.function(name).rules;
        if rules.len() < MANY_RULES {
            return Ok(rules.iter().collect());
        }
        let directory = self.directory(name)?;
        let fitting = |position: usize, key: Key| {
            [Some(key), None].map(|key| directory[position].get(&key).map_or(&[][..], Vec::as_slice))
        };
        let choices =
            arguments.iter().enumerate().filter_map(|(position, argument)| Some(fitting(position, argument.key()?)));
        let mut numbers = choices
            .min_by_key(|lists| lists[0].len() + lists[1].len())
            .map_or_else(|| (0..rules.len()).collect(), |lists| lists.concat());
        numbers.sort_unstable();
        self.meter.spend(numbers.len())?;
        Ok(numbers.into_iter().map(|number| &rules[number]).collect())
    }

    fn directory(&mut self, name: Name) -> Result<Rc<Directory>> {
        if let Some(directory) = self.directories.get(&name) {
            return Ok(directory.clone());
        }
        let function = self.program.function(name);
        let mut directory: Directory = vec![Default::default(); function.arity];
        for (number, rule) in function.rules.iter().enumerate() {
            for (pattern, by_key) in rule.patterns.iter().zip(&mut directory) {
                let key = if pattern.binding == Binding::Constant { self.operand(&pattern.index)?.key() } else { None };
                by_key.entry(key).or_default().push(number);
            }
        }
        Ok(self.directories.entry(name).or_insert(Rc::new(directory)).clone())
    }
}
