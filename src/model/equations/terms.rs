//! The unknown values of equations: the best of some terms, each an earlier value plus data, or data alone.

use super::series::{Budget, Line, Series};
use crate::automaton::Semiring;
use crate::diagnostic::{Error, Result, Span};
use crate::model::data::{Algebra, Value};
use crate::number::Number;
use crate::work::{distinct, grouped};
use std::cell::Cell;
use std::rc::Rc;

/// A sum of two minima of data is multiplied out if that gives no more terms than this.
const MOST_PRODUCTS: usize = 1000;

/// A sequence, so many steps before the left side.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Source {
    pub sequence: u32,
    pub lag: u32,
}

/// source + constant + shape(n). It takes part where its shape has a value.
#[derive(Clone)]
pub(super) struct Term {
    pub source: Option<Source>,
    pub constant: Number,
    /// `None` is 0 everywhere. Many terms share one, which mostly says where their equation holds.
    pub shape: Option<Series>,
    /// Where the source is written.
    pub span: Span,
}

/// A min of data is kept as its terms for as long as may be, since they can cross at any index, however far.
#[derive(Clone, Default)]
pub(super) struct Terms {
    pub list: Vec<Term>,
    /// `None` if no two terms have a value at once.
    pub operator: Option<Semiring>,
}

pub(super) struct TermAlgebra<'a> {
    pub text: &'a str,
    pub budget: Budget<'a>,
    /// The first `min` or `max` that has a sequence under it, and the first that has only data.
    pub operator: Cell<Option<(Semiring, Span)>>,
    pub operator_of_data: Cell<Option<Semiring>>,
}

fn not_linear(what: &str) -> Error {
    Error::input(format!(
        "{what} is not min-plus linear; each term may be one sequence plus bounded data, or data alone"
    ))
}

impl Term {
    pub fn data(constant: Number, shape: Option<Series>) -> Self {
        Self { source: None, constant, shape, span: Span::default() }
    }

    /// What it adds to its source at this index, if it takes part there.
    pub fn at(&self, n: i64) -> Option<Number> {
        self.shape.as_ref().map_or(Some(self.constant.clone()), |shape| Some(&shape.at(n)? + &self.constant))
    }

    /// What it adds to its source.
    pub fn series(&self, budget: &Budget) -> Result<Series> {
        let constant = Line::flat(self.constant.clone());
        match &self.shape {
            None => Ok(Series::of_line(Some(constant))),
            Some(shape) if self.constant.is_zero() => Ok(shape.clone()),
            Some(shape) => shape.mapped(&|line| line.map(|line| line.plus(&constant)), budget),
        }
    }
}

impl Terms {
    pub fn of(value: &Value) -> Rc<Self> {
        match value {
            Value::Unknown(unknown) => unknown.clone().downcast().expect("equations have no other unknown values"),
            Value::Number(number) => Rc::new(Self { list: vec![Term::data(number.clone(), None)], operator: None }),
            _ => Rc::default(),
        }
    }

    pub fn has_sources(&self) -> bool {
        self.list.iter().any(|term| term.source.is_some())
    }

    /// The terms with sources, less each that has the lag and the shape of the one before. A row of a matrix has just one.
    pub fn one_per_shape(&self) -> impl Iterator<Item = &Term> {
        let is_alike = |a: &Term, b: &Term| {
            let has_same_shape = match (&a.shape, &b.shape) {
                (Some(first), Some(second)) => first.is_shared_with(second),
                (first, second) => first.is_none() && second.is_none(),
            };
            has_same_shape && a.source.map(|source| source.lag) == b.source.map(|source| source.lag)
        };
        self.list.chunk_by(is_alike).map(|alike| &alike[0]).filter(|term| term.source.is_some())
    }

    pub fn into_value(mut self) -> Value {
        self.list.retain(|term| !term.shape.as_ref().is_some_and(Series::is_absent));
        match &self.list[..] {
            [] => return Value::Absent,
            [only] => {
                let zero = Number::ZERO;
                let flat = only.shape.as_ref().map_or(Some(&zero), |shape| {
                    shape.as_line()?.filter(|line| line.is_flat()).map(|line| &line.offset)
                });
                if let Some(offset) = flat.filter(|_| only.source.is_none()) {
                    return Value::Number(&only.constant + offset);
                }
                self.operator = None;
            }
            _ => {}
        }
        Value::Unknown(Rc::new(self))
    }

    /// The best of the terms, sources aside, as one series.
    pub fn merged(&self, budget: &Budget) -> Result<Series> {
        let all = self.list.iter().map(|term| term.series(budget)).collect::<Result<_>>()?;
        merged(all, &|a, b| self.operator.map_or_else(|| a.or(b, budget), |operator| a.best(b, operator, budget)))
    }

    /// Adds a series to each term.
    pub fn add_to_each(&mut self, addend: &Series, budget: &Budget) -> Result<()> {
        let mut last: Option<(Series, Series)> = None;
        for term in &mut self.list {
            let sum = match (term.shape.take(), &last) {
                (None, _) => addend.clone(),
                (Some(shape), Some((before, after))) if shape.is_shared_with(before) => after.clone(),
                (Some(shape), _) => last.insert((shape.clone(), shape.plus(addend, budget)?)).1.clone(),
            };
            term.shape = Some(sum);
        }
        self.list.retain(|term| !term.shape.as_ref().is_some_and(Series::is_absent));
        Ok(())
    }

    /// Keeps each term only where the condition holds.
    pub fn restrict(&mut self, condition: &Series, budget: &Budget) -> Result<()> {
        let mask = condition
            .mapped(&|holds| holds.filter(|holds| !holds.offset.is_zero()).map(|_| Line::flat(Number::ZERO)), budget)?;
        self.add_to_each(&mask, budget)
    }
}

/// Joins series in pairs, so that none grows large early on.
pub(super) fn merged(mut all: Vec<Series>, join: &dyn Fn(&Series, &Series) -> Result<Series>) -> Result<Series> {
    while all.len() > 1 {
        all = all
            .chunks(2)
            .map(|pair| pair.get(1).map_or_else(|| Ok(pair[0].clone()), |second| join(&pair[0], second)))
            .collect::<Result<_>>()?;
    }
    Ok(all.pop().unwrap_or_else(|| Series::of_line(None)))
}

pub(super) fn value_of(series: Series) -> Value {
    Terms { list: vec![Term::data(Number::ZERO, Some(series))], operator: None }.into_value()
}

impl TermAlgebra<'_> {
    /// The value as data. `what` is done with it cannot be done with a sequence.
    pub fn series(&self, value: &Value, what: &str) -> Result<Series> {
        let terms = Terms::of(value);
        if terms.has_sources() { Err(not_linear(what)) } else { terms.merged(&self.budget) }
    }

    fn condition(&self, value: &Value) -> Result<Series> {
        let cause = "a condition is on indices and data, never on a sequence; choose with `min` or `max`";
        if Terms::of(value).has_sources() { Err(Error::input(cause)) } else { self.series(value, "") }
    }

    /// The terms of a value, as just one if they are data under another operator than this.
    fn terms_under(&self, value: Value, operator: Option<Semiring>) -> Result<Vec<Term>> {
        let terms = Terms::of(&value);
        drop(value);
        if terms.operator.is_none() || terms.operator == operator || terms.has_sources() {
            return Ok(Rc::unwrap_or_clone(terms).list);
        }
        Ok(vec![Term::data(Number::ZERO, Some(terms.merged(&self.budget)?))])
    }

    fn declare(&self, semiring: Semiring, span: Span) -> Result<()> {
        match self.operator.get() {
            Some((first, place)) if first != semiring => {
                let operator = first.operator();
                let line = place.line(self.text);
                // The inner one is met first, and is the more likely to be the odd one out.
                let is_inner = span.start <= place.start && place.end <= span.end;
                let (operator, at) = if is_inner { (semiring.operator(), place) } else { (operator, span) };
                Err(at.error(format!("there is a `{operator}` of sequences on line {line}, and equations with both min and max are not min-plus linear")))
            }
            Some(_) => Ok(()),
            None => {
                self.operator.set(Some((semiring, span)));
                Ok(())
            }
        }
    }
}

impl Algebra for TermAlgebra<'_> {
    fn add(&self, a: &Value, b: &Value) -> Result<Value> {
        let left = Terms::of(a);
        let right = Terms::of(b);
        if left.has_sources() && right.has_sources() {
            return Err(not_linear("a sum of two sequences"));
        }
        let has_more = right.has_sources() || !left.has_sources() && right.list.len() > left.list.len();
        let (main, data) = if has_more { (right, left) } else { (left, right) };
        let is_multiplied_out =
            !main.has_sources() && main.operator == data.operator && main.list.len() * data.list.len() <= MOST_PRODUCTS;
        let single;
        let addends = if data.list.len() == 1 || is_multiplied_out {
            &data.list[..]
        } else {
            single = [Term::data(Number::ZERO, Some(data.merged(&self.budget)?))];
            &single
        };
        let mut sum = Terms { list: Vec::new(), operator: main.operator };
        for addend in addends {
            let mut part = Terms::clone(&main);
            part.list.iter_mut().for_each(|term| term.constant = &term.constant + &addend.constant);
            addend.shape.iter().try_for_each(|shape| part.add_to_each(shape, &self.budget))?;
            if sum.list.is_empty() { sum.list = part.list } else { sum.list.extend(part.list) }
        }
        Ok(sum.into_value())
    }

    fn multiply(&self, a: &Value, b: &Value) -> Result<Value> {
        let (factor, other) = if b.number().is_some() { (b, a) } else { (a, b) };
        let what = match factor.number().map(Number::to_i64) {
            Some(Some(1)) => return Ok(other.clone()),
            Some(Some(-1)) => "subtracting a sequence",
            _ => "a multiple of a sequence",
        };
        let mut terms = Rc::unwrap_or_clone(Terms::of(other));
        let Some(factor) = factor.number().filter(|factor| !factor.is_zero() && !terms.has_sources()) else {
            return self.series(a, what)?.times(&self.series(b, what)?, &self.budget).map(value_of);
        };
        for term in &mut terms.list {
            let scaled =
                term.series(&self.budget)?.mapped(&|line| line.map(|line| line.times(factor)), &self.budget)?;
            *term = Term::data(Number::ZERO, Some(scaled));
        }
        if factor.is_negative() {
            terms.operator = terms.operator.map(|operator| operator.opposite());
        }
        Ok(terms.into_value())
    }

    fn floor(&self, value: &Value) -> Result<Value> {
        self.series(value, "rounding a sequence")?.floor(&self.budget).map(value_of)
    }

    fn is_nonnegative(&self, value: &Value) -> Result<Value> {
        self.condition(value)?.is_nonnegative(&self.budget).map(value_of)
    }

    fn exists(&self, value: &Value) -> Result<Value> {
        // A sequence is taken to be there. Whatever asks is refused soon, and for a better reason.
        if Terms::of(value).has_sources() {
            return Ok(Value::truth(true));
        }
        let is_there = |line: Option<&Line>| Some(Line::flat(i64::from(line.is_some()).into()));
        let any = Terms { operator: None, ..Terms::clone(&Terms::of(value)) };
        any.merged(&self.budget)?.mapped(&is_there, &self.budget).map(value_of)
    }

    fn best(&self, semiring: Semiring, operands: Vec<Value>, span: Span) -> Result<Value> {
        let mut best = Terms { list: Vec::with_capacity(operands.len()), operator: Some(semiring) };
        for operand in operands {
            best.list.extend(self.terms_under(operand, Some(semiring))?);
            self.budget.limits.allow_table("the terms of an equation", best.list.len() as u64)?;
        }
        if best.has_sources() {
            self.declare(semiring, span)?;
        } else {
            self.operator_of_data.set(self.operator_of_data.get().or(Some(semiring)));
        }
        Ok(best.into_value())
    }

    fn best_of_sums(&self, semiring: Semiring, pairs: &[(&Number, &Value)], span: Span) -> Result<Option<Value>> {
        let mut best = Terms { list: Vec::with_capacity(pairs.len()), operator: Some(semiring) };
        for &(weight, value) in pairs {
            let Value::Unknown(unknown) = value else { return Ok(None) };
            // Data may be under the other operator, and is left to the general way.
            let Some(terms) = unknown.downcast_ref::<Terms>().filter(|terms| terms.has_sources()) else {
                return Ok(None);
            };
            for term in &terms.list {
                best.list.push(Term { constant: &term.constant + weight, shape: term.shape.clone(), ..*term });
            }
            self.budget.limits.allow_table("the terms of an equation", best.list.len() as u64)?;
        }
        if !pairs.is_empty() {
            self.declare(semiring, span)?;
        }
        Ok(Some(best.into_value()))
    }

    fn choose(&self, alternatives: Vec<(Value, Value)>) -> Result<Value> {
        let lead = alternatives
            .iter()
            .map(|pair| Terms::of(&pair.1))
            .find(|terms| terms.has_sources() || alternatives.len() == 1);
        let operator = if lead.as_ref().is_some_and(|lead| lead.has_sources()) {
            self.operator.get().map(|pair| pair.0)
        } else {
            lead.as_ref().and_then(|only| only.operator)
        };
        let is_data = lead.is_none();
        drop(lead);
        let mut chosen = Terms { list: Vec::new(), operator };
        for (condition, value) in alternatives {
            let mut part = Terms { list: self.terms_under(value, operator)?, operator };
            part.restrict(&self.condition(&condition)?, &self.budget)?;
            if chosen.list.is_empty() { chosen.list = part.list } else { chosen.list.extend(part.list) }
        }
        Ok(if is_data { value_of(chosen.merged(&self.budget)?) } else { chosen.into_value() })
    }

    fn values(&self, value: &Value) -> Result<Option<Vec<Number>>> {
        let terms = Terms::of(value);
        let series = if terms.has_sources() { return Ok(None) } else { terms.merged(&self.budget)? };
        if !series.is_bounded() {
            return Ok(None);
        }
        let flat = series.pointwise(&|value| Some(value.clone()), &self.budget)?;
        let lines = flat.stretches().flat_map(|stretch| stretch.lines).flatten();
        Ok(Some(distinct(lines.map(|line| line.offset.clone()).collect())))
    }

    fn map(&self, value: &Value, image: &dyn Fn(&Number) -> Option<Number>) -> Result<Value> {
        self.condition(value)?.pointwise(image, &self.budget).map(value_of)
    }

    fn differ(&self, a: &Value, b: &Value) -> Result<bool> {
        let a = Terms::of(a);
        let b = Terms::of(b);
        if Rc::ptr_eq(&a, &b) {
            return Ok(false);
        }
        let sides = [a, b];
        let mut terms = Vec::new();
        for (side, own) in sides.iter().enumerate() {
            terms.extend(own.list.iter().map(|term| (term.source, (side, term))));
        }
        let gap = |a: Option<&Line>, b: Option<&Line>| {
            Ok(match (a, b) {
                (Some(a), Some(b)) => Some(a.plus(&b.times(&(-1).into()))),
                _ => Some(Line::flat(i64::from(a.is_some() || b.is_some()).into())),
            })
        };
        for (_, alike) in grouped(terms) {
            let mut halves = <[Terms; 2]>::default();
            for (side, term) in alike {
                halves[side].operator = sides[side].operator;
                halves[side].list.push(term.clone());
            }
            let [a, b] = halves;
            if !value_of(a.merged(&self.budget)?.zip(&b.merged(&self.budget)?, &gap, &self.budget)?).is_false() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn is_index(&self, value: &Value) -> bool {
        let terms = if value.is_unknown() { Terms::of(value) } else { return false };
        match &terms.list[..] {
            _ if terms.has_sources() => false,
            [only] => only.shape.as_ref().is_some_and(|shape| !shape.is_bounded()),
            _ => !terms.merged(&self.budget).is_ok_and(|series| series.is_bounded()),
        }
    }

    fn running_sum(&self, last: &Value, term: &Value) -> Result<Value> {
        let end = self.series(last, "a sum up to a sequence")?;
        if end.as_line().flatten().is_none_or(|line| line.slope != 1.into()) {
            return Err(Error::input("a sum that grows must end at the index, plus or minus a number"));
        }
        self.series(term, "a sum of sequences")?.running_sum(&self.budget).map(value_of)
    }
}
