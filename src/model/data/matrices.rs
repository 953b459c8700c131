//! Vectors and matrices under ⊕ and ⊗.

use super::evaluator::{Evaluator, Vector};
use super::value::{List, Value};
use crate::diagnostic::{Error, Result, Span, counted};
use crate::language::{Expr, Kind, ListKind};

fn is_matrix(list: &List) -> bool {
    list.items.first().is_some_and(|first| first.as_list().is_some())
}

impl Evaluator<'_> {
    pub fn tropical_product(&mut self, factors: &[Expr], span: Span) -> Result<Value> {
        // From the right, where the vector usually is, no product of two matrices is needed.
        let mut product = self.operand(&factors[factors.len() - 1])?;
        for factor in factors.iter().rev().skip(1) {
            let left = self.operand(factor)?;
            product = self.otimes(&left, &product, span)?;
        }
        Ok(product)
    }

    fn otimes(&mut self, a: &Value, b: &Value, span: Span) -> Result<Value> {
        let (left, right) = match (a.as_list(), b.as_list()) {
            (Some(left), Some(right)) => (left, right),
            // A row times a vector that is absent throughout.
            (Some(left), None) if matches!(b, Value::Absent) && !is_matrix(left) && left.shape != ListKind::Column => {
                return Ok(Value::Absent);
            }
            _ => return self.add(a, b),
        };
        let is_outer = left.shape == ListKind::Column && right.shape == ListKind::Row && !is_matrix(right);
        let (items, shape) = match (is_matrix(left), is_matrix(right)) {
            (true, _) => {
                (left.items.iter().map(|row| self.times_row(row, b, span)).collect::<Result<_>>()?, ListKind::Column)
            }
            (false, true) => return self.times_row(a, b, span),
            (false, false) if is_outer => {
                (left.items.iter().map(|entry| self.add(entry, b)).collect::<Result<_>>()?, ListKind::Column)
            }
            (false, false) if left.shape == ListKind::Column => {
                return Err(Error::input(
                    "a column cannot be multiplied by a column; write a row as `[1 2]`, or add the two with `+`",
                ));
            }
            (false, false) => return self.times_row(a, b, span),
        };
        self.list(items, shape)
    }

    /// A row times a vector or a matrix.
    fn times_row(&mut self, row: &Value, right: &Value, span: Span) -> Result<Value> {
        let (Some(row), Some(right)) = (row.as_list(), right.as_list()) else {
            return Err(Error::input("each row of a matrix must be a list"));
        };
        if row.items.len() != right.items.len() {
            let columns = counted(row.items.len(), "column");
            let rows = counted(right.items.len(), "row");
            return Err(Error::input(format!("the left factor has {columns}, but the right one has {rows}")));
        }
        self.meter.spend(4 * row.items.len())?;
        let present = row.items.iter().zip(&right.items).filter(|pair| !matches!(pair.0, Value::Absent));
        let pairs = present.clone().map(|(weight, entry)| Some((weight.number()?, entry)));
        if let Some(pairs) = pairs.collect::<Option<Vec<_>>>()
            && let Some(best) = self.algebra.best_of_sums(self.oplus, &pairs, span)?
        {
            return Ok(best);
        }
        let mut terms = Vec::new();
        for (weight, entry) in present {
            terms.push(self.add(weight, &entry.clone().ungrouped())?);
        }
        self.best(self.oplus, terms, span)
    }

    pub fn transposed(&mut self, value: Value) -> Result<Value> {
        let Some(list) = value.as_list() else {
            return Err(Error::input("only a vector or a matrix can be transposed"));
        };
        if !is_matrix(list) {
            return self.list(
                list.items.clone(),
                if list.shape == ListKind::Column { ListKind::Row } else { ListKind::Column },
            );
        }
        let width = list.items[0].as_list().map_or(0, |row| row.items.len());
        let entry = |row: &Value, column: usize| {
            row.as_list().filter(|row| row.items.len() == width).map(|row| row.items[column].clone())
        };
        let mut rows = Vec::new();
        for column in 0..width {
            let items = list.items.iter().map(|row| entry(row, column)).collect::<Option<_>>();
            rows.push(
                self.list(
                    items.ok_or_else(|| Error::input("the rows of this matrix differ in length"))?,
                    ListKind::Row,
                )?,
            );
        }
        self.list(rows, ListKind::Column)
    }

    /// One entry of a vector. The vector is worked out once for all of them.
    pub fn component(&mut self, operands: &[Expr], base: i64) -> Result<Value> {
        let [vector, index, Expr { kind: Kind::Symbol(owner), .. }, position] = operands else {
            unreachable!("a component has its vector, its index, and the sequence and position that this belongs to")
        };
        let others = self.scope.iter().filter(|pair| Some(pair.0) != index.variable());
        let scope: Vec<Value> = others.map(|pair| pair.1.clone()).collect();
        let mut known = self.vectors.remove(&vector.span.start);
        if let Some(last) = &known {
            let mut is_stale = self.differ(&last.guard, &self.guard.clone())?;
            for (then, now) in last.scope.iter().zip(&scope) {
                is_stale |= self.differ(then, now)?;
            }
            known = known.filter(|_| !is_stale);
        }
        let known = match known {
            Some(known) => known,
            None => Vector { scope, guard: self.guard.clone(), value: self.operand(vector)? },
        };
        let value = known.value.clone();
        self.vectors.insert(vector.span.start, known);
        let Some(list) = value.as_list() else { return Ok(value) };
        let position = self.integer(position)? as usize;
        let length = self.keys(*owner, position)?.map_or(list.items.len(), |keys| keys.values.len());
        if length != list.items.len() {
            let own = counted(list.items.len(), "component");
            let name = self.program.quoted(*owner);
            return Err(vector.span.error(format!("this vector has {own}, but {name} has {length} elsewhere")));
        }
        let place = usize::try_from(self.integer(index)?.saturating_sub(base)).ok();
        let missing =
            || Error::input(format!("the components of this vector count from {base}, and it has only {length}"));
        Ok(place.and_then(|place| list.items.get(place)).ok_or_else(missing)?.clone().ungrouped())
    }
}
