//! From definitions to flat equations. Each value of a name's finite indices is one sequence, here called a *cell*.
//!
//! A cell is evaluated with n itself in its unbounded index. A reference to another cell then gives a term.

use super::indices::is_recursive;
use super::series::{BEFORE_ALL, Budget, Line, Series};
use super::system::{Sequence, System, first_index};
use super::terms::{Source, Term, TermAlgebra, Terms, merged, value_of};
use crate::automaton::{MAX_STEPS, Semiring};
use crate::diagnostic::{Error, Hint, Need, Notes, Result, Span, message, too_large};
use crate::language::{Expr, Name, Op, Relation};
use crate::model::data::{Binding, Evaluator, Key, Program, RangeSource, Rule, Value, World, note_unused};
use crate::number::Number;
use crate::work::{Limits, Order};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::collections::hash_map::Entry;
use std::rc::Rc;

/// A finite index that no range gives may lead to so few cells that a table has this many entries for each.
const ENTRIES_PER_FOUND_CELL: u64 = 100;

/// What to flatten, and how.
pub(super) struct Task<'a> {
    pub program: &'a Program<'a>,
    pub is_sequence: &'a [bool],
    /// The names whose cells are wanted.
    pub answers: &'a [Name],
    /// Those of them that the caller has asked for by name.
    pub chosen: &'a [Name],
    /// Whether the caller says what f is.
    pub is_chosen: bool,
    pub oplus: Semiring,
    /// Whether data in n that is used at a fixed lag stays a sequence of its own, as an input of a system should.
    pub keeps_inputs: bool,
    /// Whether the caller gives the values at index 0.
    pub is_restarted: bool,
    pub limits: &'a Limits,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Cell {
    name: Name,
    axis: usize,
    /// The other indices.
    keys: Vec<Key>,
}

#[derive(Default)]
struct Cells {
    /// Each with where it was first referred to, if all its finite indices were numerals there.
    list: Vec<(Cell, Option<Span>)>,
    numbers: FxHashMap<Cell, u32>,
    /// How many of the first are wanted for their own sake.
    wanted: usize,
    /// The names that were evaluated at a fixed index, with a place where.
    fixed: FxHashMap<Name, Span>,
}

struct Flattener<'a> {
    task: &'a Task<'a>,
    algebra: TermAlgebra<'a>,
    index: Series,
    cells: RefCell<Cells>,
}

/// For each definition and position whose variable indexes a table, the values that it may take.
type Domains = FxHashMap<(u32, usize), Option<FxHashSet<Key>>>;

pub(super) fn flatten(task: &Task, notes: &mut Notes) -> Result<System> {
    let program = task.program;
    let algebra = TermAlgebra {
        text: program.text,
        budget: Budget::new(task.limits),
        operator: None.into(),
        operator_of_data: None.into(),
    };
    let flattener = Flattener { task, algebra, index: Series::index(), cells: RefCell::default() };
    let mut evaluator = Evaluator::new(program, &flattener.algebra, &flattener, task.limits);
    let n = value_of(flattener.index.clone());
    evaluator.oplus = task.oplus;
    evaluator.checked = evaluator.is_nonnegative(&n)?;
    evaluator.index = Some(n.clone());

    let mut wanted = Vec::new();
    for &name in task.answers {
        wanted.extend(flattener.cells_of(name, &mut evaluator)?);
    }
    // Finding the ranges may have met cells that are of no use. The wanted ones come first.
    flattener.cells.take();
    evaluator.forget_vectors();
    for cell in wanted {
        flattener.number_of(cell, None);
    }
    flattener.cells.borrow_mut().wanted = flattener.cell_count();

    let mut sequences = Vec::new();
    let mut domains = Domains::default();
    let mut terms = 0;
    while sequences.len() < flattener.cell_count() {
        let cell = flattener.cells.borrow().list[sequences.len()].0.clone();
        let sequence = flattener.sequence(&cell, &n, &mut domains, &mut evaluator)?;
        terms += sequence.terms.list.len() as u64;
        task.limits.allow_table("the terms of the equations", terms)?;
        sequences.push(sequence);
    }
    let system = flattener.system(sequences, &mut evaluator, notes)?;
    evaluator.report(notes)?;
    let has_an_equation =
        |name: Name| program.function(name).rules.iter().any(|rule| rule.variables().next().is_some());
    let has_recursion = task.is_sequence.contains(&true);
    let is_asked_for = |name: Name| task.chosen.contains(&name) || !has_recursion && task.answers.contains(&name);
    let is_an_answer = |name: Name| is_asked_for(name) && (has_an_equation(name) || task.answers.len() == 1);
    note_unused(program, &|name| task.is_sequence[name.index()] || is_an_answer(name), notes)?;
    Ok(system)
}

impl World for Flattener<'_> {
    fn reference(
        &self,
        evaluator: &mut Evaluator,
        expr: &Expr,
        name: Name,
        arguments: &[Value],
    ) -> Result<Option<Value>> {
        let function = self.task.program.function(name);
        let Some(varying) = arguments.iter().position(Value::is_unknown) else {
            self.cells.borrow_mut().fixed.entry(name).or_insert(expr.span);
            return Ok(None);
        };
        let axis = function.axis.unwrap_or(varying);
        let others = arguments.iter().enumerate().filter(|pair| pair.0 != axis);
        let keys: Option<Vec<Key>> = others.map(|pair| pair.1.key()).collect();
        let lag = self.lag_of(&arguments[axis]);
        let is_an_input = self.task.keeps_inputs
            && !function.is_vector
            && lag.as_ref().is_some_and(|lag| !lag.is_negative() && lag.is_integer());
        if function.axis.is_none() && !(is_an_input && keys.is_some()) {
            return Ok(None);
        }
        let word = self.task.program.quoted(name);
        let unbounded = || {
            Error::input(format!(
                "only one index of {word} can be unbounded, and the others must be numbers or symbols"
            ))
        };
        let cell = Cell { name, axis, keys: keys.ok_or_else(unbounded)? };
        match lag {
            Some(lag) => self.term(cell, &lag, expr),
            None => self.piecewise(cell, arguments, expr, evaluator),
        }
        .map(Some)
    }
}

impl Flattener<'_> {
    fn cell_count(&self) -> usize {
        self.cells.borrow().list.len()
    }

    fn number_of(&self, cell: Cell, mention: Option<Span>) -> u32 {
        let mut cells = self.cells.borrow_mut();
        let Cells { list, numbers, .. } = &mut *cells;
        *numbers.entry(cell).or_insert_with_key(|cell| {
            list.push((cell.clone(), mention));
            list.len() as u32 - 1
        })
    }

    /// The c of an index that is n − c as it stands.
    fn lag_of(&self, index: &Value) -> Option<Number> {
        match &Terms::of(index).list[..] {
            [Term { source: None, constant, shape: Some(shape), .. }] => {
                let line = shape.as_line()?.filter(|line| line.slope == 1.into())?;
                Some(-(constant + &line.offset))
            }
            _ => None,
        }
    }

    fn term(&self, cell: Cell, lag: &Number, expr: &Expr) -> Result<Value> {
        if lag.is_negative() {
            return Err(Error::input(
                "this comes after the left side; put the latest value on the left, or count the index backwards",
            ));
        }
        if !lag.is_integer() {
            return Err(Error::input("an index must be a whole number"));
        }
        let name = cell.name;
        let too_far = || {
            Error::limit(format!(
                "the lag of {} passes {MAX_STEPS}, which is the limit",
                self.task.program.quoted(name)
            ))
        };
        let lag = lag.to_i64().filter(|&lag| lag <= MAX_STEPS.into()).ok_or_else(too_far)? as u32;
        let numerals = expr.children().iter().filter(|index| index.is_number()).count();
        let mention = (numerals == cell.keys.len()).then_some(expr.span);
        let sequence = self.number_of(cell, mention);
        let found = (self.cell_count() - self.cells.borrow().wanted) as u64;
        let allowed = self.task.limits.table() / ENTRIES_PER_FOUND_CELL;
        if found > allowed && self.cells.borrow().wanted > 0 {
            let refusal = too_large("following the finite indices", Need::More, "sequences", allowed);
            return Err(refusal.with_hint("if they never end, state their range, as in `s ∈ 0..9`"));
        }
        let term =
            Term { source: Some(Source { sequence, lag }), constant: Number::ZERO, shape: None, span: expr.span };
        Ok(Terms { list: vec![term], operator: None }.into_value())
    }

    /// A reference whose index is n − c on some stretches or classes, and a fixed number on the others.
    fn piecewise(&self, cell: Cell, arguments: &[Value], expr: &Expr, evaluator: &mut Evaluator) -> Result<Value> {
        let budget = &self.algebra.budget;
        let index = self.algebra.series(&arguments[cell.axis], "a sequence as an index")?;
        let mut seen = FxHashSet::default();
        let mut alternatives = Vec::new();
        for line in index.stretches().flat_map(|stretch| stretch.lines).flatten().filter(|line| seen.insert(*line)) {
            let is_this_line = |other: Option<&Line>| Some(Line::flat(i64::from(other == Some(line)).into()));
            let condition = value_of(index.mapped(&is_this_line, budget)?);
            let value = evaluator.under(&condition, &mut |evaluator| {
                if line.slope == 1.into() {
                    return self.term(cell.clone(), &-line.offset.clone(), expr);
                }
                if !line.is_flat() {
                    return Err(Error::input("an earlier value must be at a bounded distance from the left side, so `f(n/2)` and `f(2n)` have no formula of this kind"));
                }
                let mut arguments = arguments.to_vec();
                arguments[cell.axis] = Value::Number(line.offset.clone());
                self.cells.borrow_mut().fixed.entry(cell.name).or_insert(expr.span);
                evaluator.applied(cell.name, &arguments)
            })?;
            alternatives.extend(value.map(|value| (condition, value)));
        }
        evaluator.choose(alternatives)
    }

    /// The cells that the definitions of a name are meant for.
    fn cells_of(&self, name: Name, evaluator: &mut Evaluator) -> Result<Vec<Cell>> {
        let function = self.task.program.function(name);
        let axis = match function.axis {
            Some(axis) => axis,
            None => self.axis_of_data(name, evaluator)?,
        };
        if function.arity == 1 {
            return Ok(vec![Cell { name, axis, keys: Vec::new() }]);
        }
        let mut all = std::collections::BTreeSet::new();
        let mut unranged = None;
        for rule in &function.rules {
            let mut tuples = vec![Vec::new()];
            for (position, pattern) in rule.patterns.iter().enumerate().filter(|pair| pair.0 != axis) {
                let values = match pattern.binding {
                    Binding::Constant => vec![evaluator.operand(&pattern.index)?],
                    _ => evaluator.keys(name, position)?.map_or_else(Vec::new, |range| range.values.to_vec()),
                };
                unranged = unranged.or(values.is_empty().then_some(pattern.index.span));
                let count = (tuples.len() * values.len()) as u64;
                self.task
                    .limits
                    .allow_table("the sequences", count.saturating_mul(20))
                    .map_err(|error| error.at(rule.span))?;
                evaluator.meter.spend(count as usize)?;
                let longer = |tuple: &Vec<Key>| {
                    values.iter().filter_map(Value::key).map(|key| [&tuple[..], &[key]].concat()).collect::<Vec<_>>()
                };
                tuples = tuples.iter().flat_map(longer).collect();
            }
            all.extend(tuples);
        }
        match unranged.filter(|_| all.is_empty() && !function.is_used) {
            Some(span) => {
                Err(span.error("this index has no range, and indexes no data; give it one, as in `i ∈ 1..3`"))
            }
            None => Ok(all.into_iter().map(|keys| Cell { name, axis, keys }).collect()),
        }
    }

    /// In a closed formula, the unbounded index is the one that has no range.
    fn axis_of_data(&self, name: Name, evaluator: &mut Evaluator) -> Result<usize> {
        let function = self.task.program.function(name);
        let mut open = Vec::new();
        for position in (0..function.arity).filter(|_| function.arity > 1) {
            open.extend(evaluator.keys(name, position)?.is_none().then_some(position));
        }
        match open[..] {
            _ if function.arity == 1 => Ok(0),
            [axis] => Ok(axis),
            _ => Err(function.rules[0].span.error(
                "just one index of a formula can be unbounded; give each of the others a range, as in `j ∈ 0..3`",
            )),
        }
    }

    fn sequence(&self, cell: &Cell, n: &Value, domains: &mut Domains, evaluator: &mut Evaluator) -> Result<Sequence> {
        let mut arguments: Vec<Value> = cell.keys.iter().cloned().map(Value::from).collect();
        arguments.insert(cell.axis, n.clone());
        let mut rules = evaluator.candidates(cell.name, &arguments)?;
        let mut excluded = FxHashSet::default();
        for rule in rules.iter().filter(|_| !cell.keys.is_empty()) {
            if !self.is_within_its_tables(cell, rule, &arguments, domains, evaluator)? {
                excluded.insert(rule.span.start);
            }
        }
        let is_given = |rule: &Rule| rule.patterns[cell.axis].binding == Binding::Constant;
        let is_admitted = |rule: &Rule| !excluded.contains(&rule.span.start);
        rules.retain(|rule| is_given(rule) && is_admitted(rule));

        let mut sequence = Sequence { is_recursive: self.task.is_sequence[cell.name.index()], ..Sequence::default() };
        for rule in rules {
            let written = &rule.patterns[cell.axis].index;
            let index = evaluator.integer(written)?;
            if index.unsigned_abs() > MAX_STEPS.into() {
                return Err(Error::limit(format!("this index passes {MAX_STEPS}, which is the limit")).at(written.span));
            }
            arguments[cell.axis] = Value::integer(index);
            if !sequence.given.contains_key(&index) && evaluator.fits(cell.name, rule, &arguments)? {
                let value = evaluator
                    .applied_by(cell.name, &arguments, &|rule| is_given(rule) && is_admitted(rule))?
                    .ungrouped();
                sequence.given.insert(index, single(value, rule.body.span)?.number().cloned());
            }
        }

        // Where a value is given, it does not matter whether the equation could be worked out.
        let first_open = (0..).find(|index| !sequence.given.contains_key(index) || self.task.is_restarted).unwrap_or(0);
        arguments[cell.axis] = n.clone();
        let is_open = if first_open == 0 { Value::truth(true) } else { self.outside(n, first_open, evaluator)? };
        let value = evaluator.under(&is_open, &mut |evaluator| {
            evaluator.applied_by(cell.name, &arguments, &|rule| !is_given(rule) && is_admitted(rule))
        })?;
        let span =
            self.task.program.function(cell.name).rules.iter().find(|rule| !is_given(rule)).map(|rule| rule.body.span);
        let value = single(value.unwrap_or(Value::Absent).ungrouped(), span.unwrap_or_default())?;
        let terms = Terms::of(&value);
        drop(value);
        sequence.terms = self.well_founded(Rc::unwrap_or_clone(terms))?;
        Ok(sequence)
    }

    /// The condition that n is not among the first so many indices.
    fn outside(&self, n: &Value, count: i64, evaluator: &mut Evaluator) -> Result<Value> {
        let is_before = evaluator.compare(Relation::Less, n, &Value::FALSE)?;
        let is_after = evaluator.compare(Relation::AtLeast, n, &Value::integer(count))?;
        evaluator.or(&is_before, &is_after)
    }

    /// A finite index that has no stated range, and indexes a table, ends where the table does.
    fn is_within_its_tables(
        &self,
        cell: &Cell,
        rule: &Rule,
        arguments: &[Value],
        domains: &mut Domains,
        evaluator: &mut Evaluator,
    ) -> Result<bool> {
        let is_a_vector = matches!(rule.body.op(), Some(Op::Component(_)));
        for position in (0..arguments.len())
            .filter(|&position| position != cell.axis && !is_a_vector && rule.patterns[position].variable().is_some())
        {
            let place = (rule.span.start, position);
            if let Entry::Vacant(unknown) = domains.entry(place) {
                let domain = self.domain(cell, rule, position, evaluator)?;
                unknown.insert(domain.map(|values| values.iter().filter_map(Value::key).collect()));
            }
            if domains[&place]
                .as_ref()
                .zip(arguments[position].key())
                .is_some_and(|(domain, key)| !domain.contains(&key))
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn domain(
        &self,
        cell: &Cell,
        rule: &Rule,
        position: usize,
        evaluator: &mut Evaluator,
    ) -> Result<Option<Rc<[Value]>>> {
        match evaluator.range_in(cell.name, rule, position)? {
            Some(range) => return Ok((range.source == RangeSource::Table).then_some(range.values)),
            None if !rule.is_given(Some(cell.axis)) => return Ok(None),
            None => {}
        }
        // `d[0][j] = 0` is meant for the j that the equations have.
        for equation in
            self.task.program.function(cell.name).rules.iter().filter(|other| !other.is_given(Some(cell.axis)))
        {
            if evaluator.range_in(cell.name, equation, position)?.is_some_and(|range| range.source != RangeSource::Use)
            {
                return Ok(evaluator.keys(cell.name, position)?.map(|keys| keys.values));
            }
        }
        Ok(None)
    }

    /// A recursion that would go down for ever begins at 0. What it adds must stay bounded.
    fn well_founded(&self, mut terms: Terms) -> Result<Terms> {
        let budget = &self.algebra.budget;
        let has_no_start = |term: &&Term| first_index(term) == BEFORE_ALL;
        let endless =
            terms.one_per_shape().filter(has_no_start).map(|term| term.series(budget)).collect::<Result<Vec<_>>>()?;
        if !endless.is_empty() {
            let below_zero = merged(endless, &|a, b| a.or(b, budget))?.within(BEFORE_ALL, 0, budget)?;
            terms.restrict(
                &below_zero.mapped(&|line| Some(Line::flat(i64::from(line.is_none()).into())), budget)?,
                budget,
            )?;
        }
        let grows = |term: &&Term| term.shape.as_ref().is_some_and(|shape| !shape.tail().is_flat());
        let growing = terms.one_per_shape().find(grows).map(|term| term.span);
        match growing {
            Some(span) => Err(span.error("a sequence plus a multiple of the index is not min-plus linear, since it grows as a square; what is added must stay bounded")),
            None => Ok(terms),
        }
    }

    /// Puts the cells in the order of the text, and leaves out those that nothing defines.
    fn system(&self, sequences: Vec<Sequence>, evaluator: &mut Evaluator, notes: &mut Notes) -> Result<System> {
        let program = self.task.program;
        let Cells { list, wanted, fixed, .. } = self.cells.take();
        let is_empty = |number: usize| {
            number >= wanted
                && !list[number].0.keys.is_empty()
                && sequences[number].given.is_empty()
                && sequences[number].terms.list.is_empty()
        };
        if let Some(span) = (0..list.len()).filter(|&number| is_empty(number)).find_map(|number| list[number].1) {
            return Err(span.error("no definition has these indices"));
        }
        let mut order: Vec<usize> = (0..list.len()).filter(|&number| !is_empty(number)).collect();
        order.order_by(|&a, &b| {
            let key = |number: usize| (program.function(list[number].0.name).first_mention, &list[number].0.keys);
            key(a).cmp(&key(b))
        });
        let mut system = System::default();
        let mut places = vec![None; list.len()];
        for &number in &order {
            places[number] = Some(system.names.fresh(&self.name_of(&list[number].0, evaluator)?));
        }
        let mut sequences: Vec<Option<Sequence>> = sequences.into_iter().map(Some).collect();
        for mut sequence in order.iter().filter_map(|&number| sequences[number].take()) {
            sequence.terms.list.retain_mut(|term| {
                let Some(source) = &mut term.source else { return true };
                places[source.sequence as usize].map(|place| source.sequence = place).is_some()
            });
            system.sequences.push(sequence);
        }

        let Some(&main) = self.task.answers.first() else { return Ok(system) };
        let has_wanted_cells = list[..wanted].iter().any(|pair| pair.0.name == main);
        let is_a_candidate = |number: usize| list[number].0.name == main && (number < wanted || !has_wanted_cells);
        let mut own = Vec::from_iter(order.iter().copied().zip(0..).filter(|&(number, _)| is_a_candidate(number)));
        // Those that have an equation come first.
        own.order_by_key(|&(_, place): &(usize, u32)| system.sequences[place as usize].terms.list.is_empty());
        let mut own = own.into_iter();
        let no_range = || {
            program.function(main).rules[0]
                .span
                .error("no value of the finite indices is stated; give them a range, as in `i ∈ 1..3`")
        };
        let (first, place) = own.next().ok_or_else(no_range)?;
        system.main = place;
        if let Some((_, second)) = own.next().filter(|_| !self.task.is_chosen) {
            let first = system.names.get(place);
            let second = system.names.get(second);
            notes.routine(message![
                format!("f is {first}; "),
                Hint::FINAL,
                format!(" chooses another sequence, such as {second}")
            ]);
        }
        system.letter = self.letter_of(&list[first].0);
        system.operator = self.algebra.operator.get();
        system.operator_of_data = self.algebra.operator_of_data.get();
        system.has_a_base = self.task.answers.iter().any(|&name| self.has_a_base(name));
        system.fixed_reference = list.iter().find_map(|pair| fixed.get(&pair.0.name)).copied();
        Ok(system)
    }

    fn name_of(&self, cell: &Cell, evaluator: &mut Evaluator) -> Result<String> {
        let program = self.task.program;
        let mut name = program.names.get(cell.name.0).into_owned();
        // What might have been a vector may have turned out to be a number.
        let is_added = |rule: &Rule| matches!(rule.body.op(), Some(Op::Component(_)));
        let is_a_number = program.function(cell.name).rules.iter().all(is_added)
            && evaluator.keys(cell.name, 0)?.is_some_and(|keys| keys.values.len() == 1);
        cell.keys.iter().skip(is_a_number.into()).for_each(|key| name += &format!("[{}]", program.spelled(key)));
        Ok(name)
    }

    /// The user's own letter for the index, if it is one letter and stands for n itself.
    fn letter_of(&self, cell: &Cell) -> char {
        let program = self.task.program;
        let mut patterns = program.function(cell.name).rules.iter().map(|rule| &rule.patterns[cell.axis]);
        let is_scaled = |index: &Expr| index.any(&mut |part| part.op() == Some(Op::Product));
        let variable = patterns.find_map(|pattern| pattern.variable().filter(|_| !is_scaled(&pattern.index)));
        let letter = variable.and_then(|variable| program.names.get(variable.0).parse::<char>().ok());
        letter.filter(|letter| letter.is_ascii_alphabetic() && !letter.eq_ignore_ascii_case(&'e')).unwrap_or('n')
    }

    fn has_a_base(&self, name: Name) -> bool {
        let is_a_base = |body: &Expr| !is_recursive(body, self.task.is_sequence);
        let has_one = |rule: &Rule| {
            let body =
                if matches!(rule.body.op(), Some(Op::Component(_))) { &rule.body.children()[0] } else { &rule.body };
            let has_cases = matches!(body.op(), Some(Op::Conditional | Op::Cases));
            is_a_base(body) || has_cases && body.children().chunks(2).any(|case| is_a_base(&case[case.len() - 1]))
        };
        self.task.is_sequence[name.index()] && self.task.program.function(name).rules.iter().any(has_one)
    }
}

/// The value of a sequence at an index is one number.
fn single(value: Value, span: Span) -> Result<Value> {
    match value {
        Value::List(_) => {
            Err(span.error("this is a list, but a number is needed; index it, or take its `min` or `max`"))
        }
        Value::Symbol(_) => Err(span.error("this is a symbol, but a number is needed")),
        _ => Ok(value),
    }
}
