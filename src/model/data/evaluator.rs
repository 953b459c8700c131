//! The state of an evaluation. Its work is in the files beside this one.

use super::algebra::Algebra;
use super::program::Program;
use super::value::{Key, Value};
use crate::automaton::Semiring;
use crate::diagnostic::{Result, Span};
use crate::language::{Expr, Name};
use crate::work::{Limits, Meter};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::rc::Rc;

/// The budget, in steps of evaluation for each entry that a table may have.
const STEPS_PER_ENTRY: u64 = 10;

/// The functions that a model gives a meaning of its own, such as sequences or the labels of vertices.
pub(crate) trait World {
    /// The value of a reference, or `None` if the name is to be evaluated by its definitions.
    fn reference(
        &self,
        evaluator: &mut Evaluator,
        expr: &Expr,
        name: Name,
        arguments: &[Value],
    ) -> Result<Option<Value>>;
}

pub(crate) struct Evaluator<'a> {
    pub program: &'a Program<'a>,
    pub algebra: &'a dyn Algebra,
    pub world: &'a dyn World,
    /// What ⊕ stands for.
    pub oplus: Semiring,
    /// The unbounded index, if the model has one.
    pub index: Option<Value>,
    /// The variables, innermost last.
    pub scope: Vec<(Name, Value)>,
    /// The condition under which the present expression counts. Elsewhere its value may be anything.
    pub guard: Value,
    /// Where else it must hold for a fault to be an error. Below the index 0, a table just has no entry.
    pub checked: Value,
    pub meter: Meter<'a>,
    /// How deeply expressions are nested now, through definitions too.
    pub(super) depth: usize,
    /// The product of the sizes of the ranges that are being gone through.
    pub(super) breadth: u64,
    /// The values at known indices. `None` while one is being worked out.
    pub(super) known: FxHashMap<(Name, Vec<Key>), Option<Value>>,
    /// For functions with many definitions, which of them have which constant at which position.
    pub(super) directories: FxHashMap<Name, Rc<Directory>>,
    /// The vector that each whole-vector definition last gave, by where it is written.
    pub(super) vectors: FxHashMap<u32, Vector>,
    /// The values that each position of a function takes. `None` while they are being worked out.
    pub(super) keys: FxHashMap<(Name, usize), Option<Option<Range>>>,
    /// How often keys were asked for while they were being worked out.
    pub(super) guesses: usize,
    /// What has been read of each table, by where it is written.
    pub(super) usage: BTreeMap<u32, Usage>,
    /// The places that were read in one of two fair ways, each with which.
    pub(super) doubts: BTreeMap<u32, (Span, String)>,
}

/// For each position, the definitions by their constant there, under `None` those with a variable.
pub(super) type Directory = Vec<FxHashMap<Option<Key>, Vec<usize>>>;

pub(super) struct Vector {
    pub scope: Vec<Value>,
    pub guard: Value,
    pub value: Value,
}

/// The values that a variable takes.
#[derive(Clone)]
pub(crate) struct Range {
    pub values: Rc<[Value]>,
    pub source: RangeSource,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum RangeSource {
    Stated,
    /// The variable indexes a table whatever else is the case, so it can take no other values.
    Table,
    /// These are the values at which something that it indexes is defined.
    Use,
}

pub(super) struct Usage {
    pub span: Span,
    pub name: Option<Name>,
    pub is_base_stated: bool,
    /// For each of its indices.
    pub dimensions: Vec<Dimension>,
    /// From this index on, it has been used whole.
    pub whole_from: usize,
}

pub(super) struct Dimension {
    pub base: i64,
    /// The first index that was read with that base.
    pub first_read: Span,
    pub is_reached: Vec<bool>,
}

impl<'a> Evaluator<'a> {
    pub fn new(program: &'a Program<'a>, algebra: &'a dyn Algebra, world: &'a dyn World, limits: &'a Limits) -> Self {
        Self {
            program,
            algebra,
            world,
            oplus: Semiring::MaxPlus,
            index: None,
            scope: Vec::new(),
            guard: Value::truth(true),
            checked: Value::truth(true),
            meter: limits.budget("working out the definitions", STEPS_PER_ENTRY),
            depth: 0,
            breadth: 1,
            known: FxHashMap::default(),
            directories: FxHashMap::default(),
            vectors: FxHashMap::default(),
            keys: FxHashMap::default(),
            guesses: 0,
            usage: BTreeMap::new(),
            doubts: BTreeMap::new(),
        }
    }

    /// Notes which of two fair readings an expression was given. `reading` is what follows the expression in the note.
    pub(super) fn doubt(&mut self, span: Span, reading: &str) {
        let program = self.program;
        self.doubts.entry(span.start).or_insert_with(|| (span, format!("{} {reading}", program.excerpt(span))));
    }

    /// For a model that is about to number its unknowns anew.
    pub fn forget_vectors(&mut self) {
        self.vectors.clear();
    }

    /// Makes every definition be worked out again, for a model that watches what they look at.
    pub fn forget_values(&mut self) {
        self.known.retain(|place, _| place.1.is_empty());
    }

    /// The semiring in which the text's own infinity is the absent value, if it has one.
    pub(super) fn infinity(&self) -> Option<Semiring> {
        self.program.infinities.first().map(|pair| pair.0)
    }
}
