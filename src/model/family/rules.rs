//! The cost and the rules at each vertex of one graph: with unknown labels, or with those of a labelling.

use super::diagram::{Diagram, Diagrams};
use super::graphs::Graph;
use super::notation::FURTHEST;
use super::problem::Problem;
use crate::diagnostic::{Error, Notes, Result};
use crate::language::{Expr, ListKind, Name, Op, Style};
use crate::model::data::{Evaluator, Symbol, Value, World};
use crate::number::Number;
use crate::work::Limits;
use std::cell::Cell;

/// What a label of a vertex is: its diagram, or its value.
type Labels<'a> = &'a dyn Fn(u32, usize) -> Result<Value>;

struct Surroundings<'a> {
    problem: &'a Problem<'a>,
    graph: &'a Graph,
    labels: Labels<'a>,
    /// The most slices that an edge spans.
    stride: usize,
    /// The slice of the vertex v, and the furthest that anything has looked from such a slice.
    slice: Cell<usize>,
    reach: Cell<usize>,
}

impl<'a> Surroundings<'a> {
    fn new(problem: &'a Problem<'a>, graph: &'a Graph, labels: Labels<'a>) -> Self {
        Self { problem, graph, labels, stride: problem.family.stride(), slice: 0.into(), reach: 0.into() }
    }
}

impl Surroundings<'_> {
    fn symbol(&self, vertex: u32) -> Value {
        Value::Symbol(Symbol::Vertex(vertex))
    }

    fn vertex(&self, value: &Value) -> Result<u32> {
        match value {
            Value::Symbol(Symbol::Vertex(vertex)) => Ok(*vertex),
            _ => Err(Error::input("this needs a vertex, such as `v`, or a `u` from `for u in N(v)`")),
        }
    }

    /// The vertices within a distance, the centre first.
    fn ball(&self, centre: u32, radius: usize) -> Vec<u32> {
        let away = (centre as usize / self.graph.width).abs_diff(self.slice.get());
        self.reach.set(self.reach.get().max(away + radius * self.stride));
        let mut ball = vec![centre];
        let mut seen = rustc_hash::FxHashSet::from_iter([centre]);
        let mut rim = 0..1;
        for _ in 0..radius {
            for place in rim.clone() {
                ball.extend(self.graph.neighbours[ball[place] as usize].iter().filter(|&&next| seen.insert(next)));
            }
            rim = rim.end..ball.len();
        }
        ball
    }

    fn neighbourhood(&self, expr: &Expr, arguments: &[Value], evaluator: &mut Evaluator) -> Result<Value> {
        let radius = match arguments {
            [_] => Some(1),
            [_, Value::Number(radius)] if radius.is_integer() && !radius.is_negative() => {
                radius.to_i64().map(|radius| radius as usize)
            }
            _ => {
                return Err(Error::input(
                    "a neighbourhood is `N(v)` or `N[v]`, or `N(v, r)` or `N[v, r]` for a whole number r",
                ));
            }
        };
        let too_far = || Error::limit(format!("this reaches past {FURTHEST} slices, which is the limit for a rule"));
        let radius =
            radius.filter(|&radius| radius.saturating_mul(self.stride.max(1)) <= FURTHEST).ok_or_else(too_far)?;
        let is_closed =
            expr.reference().is_some_and(|reference| reference.style(reference.indices.len() - 1) == Style::Square);
        let ball = self.ball(self.vertex(&arguments[0])?, radius);
        evaluator
            .list(ball[usize::from(!is_closed)..].iter().map(|&vertex| self.symbol(vertex)).collect(), ListKind::Set)
    }

    /// The cost of a vertex and its rules, each as a part of the total. A top-level `all` or `and` gives several.
    fn parts(&self, vertex: u32, evaluator: &mut Evaluator) -> Result<Vec<Value>> {
        let Problem { cost, rules, semiring, words, .. } = self.problem;
        self.slice.set(vertex as usize / self.graph.width);
        evaluator.scope = vec![(words[0], self.symbol(vertex))];
        let mut parts = Vec::new();
        if let Some(cost) = cost {
            let value = evaluator.operand(cost)?;
            if matches!(value, Value::List(_) | Value::Symbol(_)) {
                return Err(cost.span.error("a cost must be a number"));
            }
            parts.push(evaluator.algebra.map(&value, &|cost| Some(semiring.orient(cost.clone())))?);
        }
        let mut waiting = Vec::from_iter(rules.iter().rev().map(Expr::ungrouped));
        let mut conditions = Vec::new();
        while let Some(rule) = waiting.pop() {
            match (rule.op(), rule.children()) {
                // A later operand may rely on an earlier one only if it divides or reads a table.
                (Some(Op::And), operands) if !may_fail(rule, self.problem) => {
                    waiting.extend(operands.iter().rev().map(Expr::ungrouped))
                }
                (Some(Op::All), [range]) if range.is_comprehension() => {
                    evaluator.items(range, &mut |evaluator, is_there, value| {
                        let is_not_there = evaluator.not(&is_there)?;
                        let holds = evaluator.truth_of(&value.ungrouped())?;
                        conditions.push(evaluator.or(&is_not_there, &holds)?);
                        Ok(())
                    })?
                }
                _ => conditions.push(evaluator.condition(rule)?),
            }
        }
        for condition in conditions {
            parts.push(evaluator.algebra.map(&condition, &|holds| (!holds.is_zero()).then_some(Number::ZERO))?);
        }
        Ok(parts)
    }
}

fn may_fail(rule: &Expr, problem: &Problem) -> bool {
    let is_defined = |part: &Expr| {
        part.reference()
            .is_some_and(|used| !used.indices.is_empty() && !problem.program.function(used.name).rules.is_empty())
    };
    rule.any(&mut |part| {
        is_defined(part) || matches!(part.op(), Some(Op::Divide | Op::Modulo | Op::Entry(_) | Op::Best(_)))
    })
}

impl World for Surroundings<'_> {
    fn reference(
        &self,
        evaluator: &mut Evaluator,
        expr: &Expr,
        name: Name,
        arguments: &[Value],
    ) -> Result<Option<Value>> {
        let [_, neighbourhood, degree] = self.problem.words;
        if !self.problem.program.function(name).rules.is_empty() {
            return Ok(None);
        }
        let (index, vertex) = match arguments {
            _ if name == neighbourhood => return self.neighbourhood(expr, arguments, evaluator).map(Some),
            [vertex] if name == degree => {
                return Ok(Some(Value::integer(self.ball(self.vertex(vertex)?, 1).len() as i64 - 1)));
            }
            [vertex] => (None, vertex),
            [Value::Number(index), vertex] => (Some(index.to_i64()), vertex),
            _ => return Err(Error::input("this takes one vertex")),
        };
        let label = self.problem.labels.iter().position(|label| label.name == name && label.index.map(Some) == index);
        let missing = || {
            Error::input(format!("there is no such label; the labels are {}", self.problem.label_names().join(", ")))
        };
        (self.labels)(self.vertex(vertex)?, label.ok_or_else(missing)?).map(Some)
    }
}

/// All the parts of the total on a graph, each with its vertex, and how many slices they look from their own.
///
/// `position` says where a label of a vertex comes in the sweep. With `notes`, the use of tables is checked.
pub(super) fn expand(
    problem: &Problem,
    graph: &Graph,
    position: &dyn Fn(u32, usize) -> u32,
    diagrams: &Diagrams,
    notes: Option<&mut Notes>,
    limits: &Limits,
) -> Result<(Vec<(u32, Diagram)>, usize)> {
    let labels = |vertex: u32, label: usize| diagrams.label(position(vertex, label), &problem.labels[label].values);
    let surroundings = Surroundings::new(problem, graph, &labels);
    let mut evaluator = Evaluator::new(&problem.program, diagrams, &surroundings, limits);
    let mut parts = Vec::new();
    for vertex in graph.vertices() {
        // What a definition looked at counts towards the reach of every slice that uses it.
        if vertex as usize / graph.width != surroundings.slice.get() {
            evaluator.forget_values();
        }
        for value in surroundings.parts(vertex, &mut evaluator)?.into_iter().filter(|part| !part.is_false()) {
            parts.push((vertex, diagrams.0.borrow_mut().of(&value)?));
        }
    }
    notes.map(|notes| evaluator.report(notes)).transpose()?;
    Ok((parts, surroundings.reach.get()))
}

/// The total cost of a labelling, or `None` if it breaks a rule. The rules are evaluated on plain numbers.
pub(super) fn total(problem: &Problem, graph: &Graph, values: &[u8], limits: &Limits) -> Result<Option<Number>> {
    let count = problem.labels.len();
    let labels = |vertex: u32, label: usize| {
        Ok(Value::Number(problem.labels[label].values[usize::from(values[vertex as usize * count + label])].clone()))
    };
    let surroundings = Surroundings::new(problem, graph, &labels);
    let diagrams = Diagrams::new(limits);
    let mut evaluator = Evaluator::new(&problem.program, &diagrams, &surroundings, limits);
    let mut total = Number::ZERO;
    for vertex in graph.vertices() {
        for part in surroundings.parts(vertex, &mut evaluator)? {
            let Some(cost) = part.number() else { return Ok(None) };
            total = &total + cost;
        }
    }
    Ok(Some(problem.semiring.orient(total)))
}
