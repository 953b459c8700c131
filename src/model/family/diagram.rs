//! The unknown values of graph problems: functions of some labels, as reduced decision diagrams. They are
//! BDDs with several branches at a node, and with numbers in their leaves.
//!
//! A diagram asks for labels in the order of the sweep, and ends in a number. No node is there twice, and none has
//! all its children alike, so equal functions are the same node. Giving the next label its value is following one arc.

use crate::automaton::Semiring;
use crate::diagnostic::{Result, Span};
use crate::model::data::{Algebra, Value};
use crate::number::Number;
use crate::work::{Limits, Meter, distinct};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::rc::Rc;

/// A node takes the room of so many entries of a table.
const NODE_SIZE: u64 = 8;
/// The position of a leaf, which is after every label.
const LEAF: u32 = u32::MAX;

pub(super) type Diagram = u32;
type Join<'a> = &'a dyn Fn(Option<&Number>, Option<&Number>) -> Option<Number>;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Node {
    Leaf(Option<Number>),
    /// The position of a label in the sweep, and what follows for each of its values.
    Choice(u32, Rc<[Diagram]>),
}

pub(super) struct Store<'a> {
    nodes: Vec<Node>,
    numbers: FxHashMap<Node, Diagram>,
    meter: Meter<'a>,
}

pub(super) struct Diagrams<'a>(pub RefCell<Store<'a>>);

impl<'a> Diagrams<'a> {
    pub fn new(limits: &'a Limits) -> Self {
        Self(RefCell::new(Store {
            nodes: Vec::new(),
            numbers: FxHashMap::default(),
            meter: limits.budget("turning the rules into decision diagrams", 2),
        }))
    }

    /// The label at this position.
    pub fn label(&self, position: u32, values: &[Number]) -> Result<Value> {
        let store = &mut *self.0.borrow_mut();
        let leaves = values.iter().map(|value| store.node(Node::Leaf(Some(value.clone())))).collect::<Result<_>>()?;
        store.choice(position, leaves).map(|diagram| store.value(diagram))
    }

    fn joined(&self, a: &Value, b: &Value, join: Join) -> Result<Value> {
        let store = &mut *self.0.borrow_mut();
        let a = store.of(a)?;
        let b = store.of(b)?;
        store.join(a, b, join, &mut FxHashMap::default()).map(|diagram| store.value(diagram))
    }

    fn mapped(&self, value: &Value, image: &dyn Fn(Option<&Number>) -> Option<Number>) -> Result<Value> {
        self.joined(value, &Value::Absent, &|own, _| image(own))
    }
}

impl Store<'_> {
    fn node(&mut self, node: Node) -> Result<Diagram> {
        if let Some(&known) = self.numbers.get(&node) {
            return Ok(known);
        }
        self.meter.limits().allow_table("the decision diagrams of the rules", NODE_SIZE * self.nodes.len() as u64)?;
        self.nodes.push(node.clone());
        Ok(*self.numbers.entry(node).or_insert(self.nodes.len() as u32 - 1))
    }

    fn choice(&mut self, position: u32, children: Rc<[Diagram]>) -> Result<Diagram> {
        if children.iter().all(|&child| child == children[0]) {
            Ok(children[0])
        } else {
            self.node(Node::Choice(position, children))
        }
    }

    pub fn of(&mut self, value: &Value) -> Result<Diagram> {
        match value {
            Value::Unknown(unknown) => {
                Ok(*unknown.downcast_ref().expect("graph problems have no other unknown values"))
            }
            known => self.node(Node::Leaf(known.number().cloned())),
        }
    }

    fn value(&self, diagram: Diagram) -> Value {
        self.leaf(diagram).map_or_else(|| Value::Unknown(Rc::new(diagram)), |leaf| leaf.cloned().into())
    }

    pub fn leaf(&self, diagram: Diagram) -> Option<Option<&Number>> {
        if let Node::Leaf(leaf) = &self.nodes[diagram as usize] { Some(leaf.as_ref()) } else { None }
    }

    /// The position of the first label that it depends on.
    pub fn position(&self, diagram: Diagram) -> u32 {
        if let Node::Choice(position, _) = self.nodes[diagram as usize] { position } else { LEAF }
    }

    /// What is left once the label at this position, which is not after its first, has a value.
    pub fn given(&self, diagram: Diagram, position: u32, value: usize) -> Diagram {
        match &self.nodes[diagram as usize] {
            Node::Choice(own, children) if *own == position => children[value],
            _ => diagram,
        }
    }

    fn join(
        &mut self,
        a: Diagram,
        b: Diagram,
        join: Join,
        known: &mut FxHashMap<(Diagram, Diagram), Diagram>,
    ) -> Result<Diagram> {
        if let Some(&joined) = known.get(&(a, b)) {
            return Ok(joined);
        }
        self.meter.spend(1)?;
        let first = if self.position(a) <= self.position(b) { a } else { b };
        let joined = match self.nodes[first as usize].clone() {
            Node::Leaf(leaf) => self.node(Node::Leaf(join(leaf.as_ref(), self.leaf(b).flatten())))?,
            Node::Choice(position, children) => {
                let child =
                    |value| self.join(self.given(a, position, value), self.given(b, position, value), join, known);
                let children = (0..children.len()).map(child).collect::<Result<_>>()?;
                self.choice(position, children)?
            }
        };
        known.insert((a, b), joined);
        Ok(joined)
    }

    /// What is left once the label at any position has a value.
    pub fn restricted(&mut self, diagram: Diagram, position: u32, value: usize) -> Result<Diagram> {
        self.restrict(diagram, position, value, &mut FxHashMap::default())
    }

    fn restrict(
        &mut self,
        diagram: Diagram,
        position: u32,
        value: usize,
        known: &mut FxHashMap<Diagram, Diagram>,
    ) -> Result<Diagram> {
        if self.position(diagram) >= position {
            return Ok(self.given(diagram, position, value));
        }
        if let Some(&restricted) = known.get(&diagram) {
            return Ok(restricted);
        }
        self.meter.spend(1)?;
        let children =
            self.children(diagram).to_vec().into_iter().map(|child| self.restrict(child, position, value, known));
        let children = children.collect::<Result<_>>()?;
        let restricted = self.choice(self.position(diagram), children)?;
        known.insert(diagram, restricted);
        Ok(restricted)
    }

    /// What follows for each value of its first label.
    pub fn children(&self, diagram: Diagram) -> &[Diagram] {
        if let Node::Choice(_, children) = &self.nodes[diagram as usize] { children } else { &[] }
    }

    /// The positions of the labels that it depends on, and the numbers in its leaves, each in order.
    pub fn survey(&self, diagram: Diagram) -> (Vec<u32>, Vec<Number>) {
        let mut waiting = vec![diagram];
        let mut seen = FxHashSet::default();
        let mut positions = Vec::new();
        let mut numbers = Vec::new();
        while let Some(next) = waiting.pop() {
            match &self.nodes[next as usize] {
                Node::Leaf(leaf) => numbers.extend(leaf.clone()),
                Node::Choice(position, children) => {
                    positions.push(*position);
                    waiting.extend(children.iter().filter(|&&child| seen.insert(child)));
                }
            }
        }
        (distinct(positions), distinct(numbers))
    }

    pub fn numbers(&self, diagram: Diagram) -> Vec<Number> {
        let (_, numbers) = self.survey(diagram);
        numbers
    }

    /// The least that it can be, and the diagram for how much more it is. `None` if it is absent throughout.
    pub fn lowered(&mut self, diagram: Diagram) -> Result<Option<(Number, Diagram)>> {
        let Some(least) = self.numbers(diagram).into_iter().next() else { return Ok(None) };
        if least.is_zero() {
            return Ok(Some((least, diagram)));
        }
        let rest = self.join(diagram, diagram, &|own, _| Some(own? - &least), &mut FxHashMap::default())?;
        Ok(Some((least, rest)))
    }
}

impl Algebra for Diagrams<'_> {
    fn add(&self, a: &Value, b: &Value) -> Result<Value> {
        self.joined(a, b, &|a, b| Some(a? + b?))
    }

    fn multiply(&self, a: &Value, b: &Value) -> Result<Value> {
        let product = self.joined(a, b, &|a, b| Some(a? * b?))?;
        let is_huge = |number: &Number| crate::number::exceeds_digits(4 * number.size_in_bytes());
        if self.values(&product)?.unwrap_or_default().iter().any(is_huge) {
            Err(crate::number::too_many_digits("a number in the text"))
        } else {
            Ok(product)
        }
    }

    fn floor(&self, value: &Value) -> Result<Value> {
        self.mapped(value, &|own| own.map(Number::floor))
    }

    fn is_nonnegative(&self, value: &Value) -> Result<Value> {
        self.mapped(value, &|own| Some(i64::from(own.is_some_and(|own| !own.is_negative())).into()))
    }

    fn exists(&self, value: &Value) -> Result<Value> {
        self.mapped(value, &|own| Some(i64::from(own.is_some()).into()))
    }

    fn best(&self, semiring: Semiring, operands: Vec<Value>, _: Span) -> Result<Value> {
        let better = |a: Option<&Number>, b: Option<&Number>| {
            a.filter(|&a| b.is_none_or(|b| semiring.prefers(a, b))).or(b).cloned()
        };
        operands.iter().try_fold(Value::Absent, |best, next| self.joined(&best, next, &better))
    }

    fn choose(&self, alternatives: Vec<(Value, Value)>) -> Result<Value> {
        alternatives.iter().try_fold(Value::Absent, |chosen, (condition, value)| {
            let part = self.joined(condition, value, &|holds, value| {
                value.filter(|_| holds.is_some_and(|holds| !holds.is_zero())).cloned()
            })?;
            self.joined(&chosen, &part, &|a, b| a.or(b).cloned())
        })
    }

    fn values(&self, value: &Value) -> Result<Option<Vec<Number>>> {
        let store = &mut *self.0.borrow_mut();
        store.of(value).map(|diagram| Some(store.numbers(diagram)))
    }

    fn map(&self, value: &Value, image: &dyn Fn(&Number) -> Option<Number>) -> Result<Value> {
        self.mapped(value, &|own| image(own?))
    }

    fn differ(&self, a: &Value, b: &Value) -> Result<bool> {
        let store = &mut *self.0.borrow_mut();
        Ok(store.of(a)? != store.of(b)?)
    }
}
