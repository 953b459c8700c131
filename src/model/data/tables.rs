//! Reading the entries of lists. With `[ ]` they count from 0, and otherwise from 1, unless the text says where.

use super::evaluator::{Dimension, Evaluator, Usage};
use super::value::{Key, List, Value};
use crate::diagnostic::{Error, Result, Span, abridged, counted};
use crate::language::{Expr, ListKind, Name, Op, Relation, Style};

/// An index with how and where it is written.
pub(super) struct Index {
    pub value: Value,
    pub style: Style,
    pub span: Span,
}

/// Where a list is written, and its name if it has one.
#[derive(Clone, Copy)]
pub(super) struct Table {
    span: Span,
    name: Option<Name>,
}

impl Evaluator<'_> {
    /// The value of a name without indices. Nothing of it counts as read.
    pub(super) fn constant(&mut self, name: Name) -> Result<Value> {
        let value = self.applied(name, &[])?;
        let mut level = Some(&value);
        for range in &self.program.function(name).stated_ranges {
            let Some(list) = level.and_then(Value::as_list) else {
                return Err(range.span.error("this range needs a list"));
            };
            if let [low, high] = range.children() {
                let count = i128::from(self.integer(high)?) - i128::from(self.integer(low)?) + 1;
                if count != list.items.len() as i128 {
                    return Err(range.span.error(format!(
                        "these are {count} indices, but the list has {}",
                        counted(list.items.len(), "item")
                    )));
                }
            }
            level = list.items.first();
        }
        Ok(value)
    }

    pub(super) fn table(&self, name: Name) -> Option<Table> {
        Some(Table { span: self.program.function(name).rules.first()?.span, name: Some(name) })
    }

    /// The index of a list's first entry.
    pub(super) fn base(&mut self, name: Option<Name>, depth: usize, style: Style) -> Result<i64> {
        let program = self.program;
        match name.and_then(|name| program.function(name).stated_ranges.get(depth)) {
            Some(range) => self.integer(&range.children()[0]),
            None => Ok((style != Style::Square).into()),
        }
    }

    pub(super) fn length(&mut self, list: &Expr) -> Result<Value> {
        let is_constant = |name: &Name| self.program.function(*name).arity == 0;
        let value = match list.bare_name().filter(is_constant) {
            _ if list.is_comprehension() => return self.possible_members(list).and_then(|members| self.size(members)),
            Some(name) => self.constant(name)?,
            None => self.value(list)?,
        };
        match value.as_list() {
            Some(set) if set.shape == ListKind::Set => {
                self.members_of(value, list).and_then(|members| self.size(members))
            }
            Some(list) => Ok(Value::integer(list.items.len() as i64)),
            None => Err(list.span.error("this is no list, so it has no length")),
        }
    }

    /// A list that is indexed where it stands, or one that a variable holds.
    pub(super) fn entry_of(&mut self, mut expr: &Expr) -> Result<Value> {
        let mut indices = Vec::new();
        while let (Some(Op::Entry(style)), [list, index]) = (expr.op(), expr.children()) {
            indices.insert(0, Index { value: self.operand(index)?, style, span: index.span });
            expr = list;
        }
        let table = matches!(expr.op(), Some(Op::List(_))).then_some(Table { span: expr.span, name: None });
        let list = self.value(expr)?;
        self.entry(list, &indices, table, 0)
    }

    /// The entry of a value at some indices, of which so many have been applied already.
    pub(super) fn entry(
        &mut self,
        value: Value,
        indices: &[Index],
        table: Option<Table>,
        depth: usize,
    ) -> Result<Value> {
        let Some((index, rest)) = indices.split_first() else {
            if let Some(table) = table.filter(|_| value.as_list().is_some()) {
                let usage = self.usage_of(table);
                usage.whole_from = usage.whole_from.min(depth);
            }
            return Ok(value);
        };
        let list = match &value {
            Value::List(list) => list,
            Value::Absent => return Ok(Value::Absent),
            _ => return Err(self.no_list(index, table, depth)),
        };
        let base = self.base(table.and_then(|table| table.name), depth, index.style)?;
        let inside = self.inside(list, base, index, table)?;
        // An entry that only a condition keeps from being read shows no doubt about the base.
        if let Some(table) = table.filter(|_| index.value.is_unknown() && !self.guard.is_true()) {
            let places = self.algebra.values(&index.value)?.unwrap_or_default();
            for place in places.iter().filter_map(|number| usize::try_from(number.to_i64()?.checked_sub(base)?).ok()) {
                if place < list.items.len() {
                    self.note_reached(table, depth, base, index.span, place, list.items.len())?;
                }
            }
        }
        let picked = self.for_each_value(&inside, "the index of a list", &mut |evaluator, number| {
            let place = number
                .to_i64()
                .ok_or_else(|| Error::input(format!("the index {} is no whole number", abridged(number))))?;
            let place = (place - base) as usize;
            if let Some(table) = table {
                evaluator.note_reached(table, depth, base, index.span, place, list.items.len())?;
            }
            evaluator.entry(list.items[place].clone(), rest, table, depth + 1)
        });
        picked.map_err(|error| error.at(index.span))
    }

    fn no_list(&self, index: &Index, table: Option<Table>, depth: usize) -> Error {
        match table.and_then(|table| table.name).filter(|_| depth == 0) {
            Some(name) => {
                let word = self.program.names.get(name.0);
                index.span.error(format!(
                    "`{word}` is a number and takes no index; write `{word}` alone, or `{word} * (…)` for a product"
                ))
            }
            None => index.span.error("this is one index too many"),
        }
    }

    /// The index where it is within the list. It is an error if it is not, anywhere that counts.
    fn inside(&mut self, list: &List, base: i64, index: &Index, table: Option<Table>) -> Result<Value> {
        let last = base.saturating_add(list.items.len() as i64 - 1);
        if !matches!(index.value, Value::Number(_) | Value::Unknown(_)) {
            return Ok(index.value.clone());
        }
        let mut sides = Vec::new();
        for (relation, end) in [(Relation::Less, base), (Relation::Greater, last)] {
            let is_outside =
                self.compare(relation, &index.value, &Value::integer(end)).map_err(|error| error.at(index.span))?;
            sides.push(is_outside);
        }
        let is_outside = self.or(&sides[0], &sides[1])?;
        let is_known = !index.value.is_unknown();
        if is_known && is_outside.is_true() || self.is_a_fault(&is_outside)? {
            let name = table.and_then(|table| table.name).map(|name| self.program.names.get(name.0));
            let word = name.as_deref().unwrap_or("p");
            let length = list.items.len() as i64;
            let subject = name.as_ref().map_or("the list".into(), |name| format!("`{name}`"));
            let counts = self.where_it_counts(&is_outside)?;
            let strays = self.restricted(index.value.clone(), &counts)?;
            let first = if strays.is_unknown() {
                self.algebra.values(&strays).ok().flatten()
            } else {
                index.value.number().map(|only| vec![only.clone()])
            };
            let other = if sides[0].is_false() || !self.is_a_fault(&sides[0])? { base + 1 } else { base - 1 };
            return Err(index.span.error(match first.and_then(|strays| strays.into_iter().next()) {
                Some(stray) => format!(
                    "{subject} has the indices {base} to {last}, and not {}; `{word}[{other}..{}] = […]` makes it count from {other}",
                    self.program.spelled(&Key::Number(stray)),
                    other + length - 1
                ),
                None => format!("this index grows past the end of {subject}; `{word}[n mod {length}]` repeats it, and a condition such as `for n ≤ {last}` ends it"),
            }));
        }
        let is_inside = self.not(&is_outside)?;
        self.restricted(index.value.clone(), &is_inside)
    }

    fn usage_of(&mut self, table: Table) -> &mut Usage {
        let is_base_stated = table.name.is_some_and(|name| !self.program.function(name).stated_ranges.is_empty());
        let unread = Usage {
            span: table.span,
            name: table.name,
            is_base_stated,
            dimensions: Vec::new(),
            whole_from: usize::MAX,
        };
        self.usage.entry(table.span.start).or_insert(unread)
    }

    fn note_reached(
        &mut self,
        table: Table,
        depth: usize,
        base: i64,
        span: Span,
        place: usize,
        length: usize,
    ) -> Result<()> {
        let text = self.program.text;
        let dimensions = &mut self.usage_of(table).dimensions;
        if dimensions.len() == depth {
            dimensions.push(Dimension { base, first_read: span, is_reached: Vec::new() });
        }
        let dimension = &mut dimensions[depth];
        if dimension.base != base {
            let line = dimension.first_read.line(text);
            let other = dimension.base;
            return Err(span.error(format!(
                "this counts from {base}, but on line {line} the same list counts from {other}; index it in one way, or state its range as in `p[1..4] = […]`"
            )));
        }
        dimension.is_reached.resize(dimension.is_reached.len().max(length), false);
        dimension.is_reached[place] = true;
        Ok(())
    }
}
