//! From the diagrams of one graph to the steps of a sweep, which gives the labels their values one by one.
//!
//! Between two steps, each diagram that has begun and not ended is at one of a few nodes. It has a field of bits for
//! the number of that node, and a state is all the fields, packed into words. Nodes are numbered, and fields laid out,
//! by what the diagrams are like and not by where they are. So slices with the same surroundings get equal steps.

use crate::diagnostic::{Error, Result};
use crate::model::family::diagram::{Diagram, LEAF, Store};
use crate::model::family::rules::Part;
use crate::number::Number;
use crate::work::Limits;
use rustc_hash::FxHashMap;

/// A cost over the common denominator may have this many bits, so that those of a step add up within a word.
const COST_BITS: u32 = 44;
/// In a table, a broken rule.
const BROKEN: u32 = u32::MAX;

/// Some bits of one word.
#[derive(Clone, Copy, Default, PartialEq)]
struct Field {
    word: u32,
    shift: u32,
    bits: u32,
}

/// A diagram that looks at the step's label.
#[derive(PartialEq)]
struct Update {
    from: Field,
    to: Field,
    /// For each node and value, the next node and what is paid.
    table: Vec<(u32, i64)>,
}

/// Giving one label its value.
#[derive(PartialEq)]
pub(crate) struct Step {
    /// How many values it has.
    pub choices: usize,
    /// The words of a state after the step.
    pub words: usize,
    /// The fields that stay as they are, joined where they lie side by side.
    copies: Vec<(Field, Field)>,
    updates: Vec<Update>,
}

pub(crate) struct Packing {
    pub steps: Vec<Step>,
    /// What all costs have been multiplied by.
    pub scale: Number,
    /// The most bits in a state, which says roughly how hard the sweep is.
    pub bits: u32,
}

/// A diagram that the sweep has begun.
struct Open {
    /// Its place among the parts, which orders the fields.
    part: usize,
    nodes: Vec<Diagram>,
    field: Field,
    /// The next position that it looks at.
    next: u32,
}

impl Field {
    #[inline]
    fn read(self, state: &[u64]) -> u64 {
        if self.bits == 0 { 0 } else { (state[self.word as usize] >> self.shift) & (u64::MAX >> (64 - self.bits)) }
    }

    #[inline]
    fn write(self, value: u64, state: &mut [u64]) {
        state[self.word as usize] |= value << self.shift;
    }

    fn is_just_before(self, next: Self) -> bool {
        self.word == next.word && self.shift + self.bits == next.shift
    }

    /// The field of so many bits that comes next.
    fn then(self, bits: u32) -> Self {
        let shift = self.shift + self.bits;
        if shift + bits > 64 {
            Self { word: self.word + 1, shift: 0, bits }
        } else {
            Self { word: self.word, shift, bits }
        }
    }
}

impl Step {
    /// Writes the state after the step into `next`, which must be all 0. Returns the cost, unless a rule is broken.
    #[inline]
    pub fn apply(&self, state: &[u64], value: usize, next: &mut [u64]) -> Option<i64> {
        let mut paid = 0;
        for update in &self.updates {
            let (node, cost) = update.table[update.from.read(state) as usize * self.choices + value];
            if node == BROKEN {
                return None;
            }
            update.to.write(node.into(), next);
            paid += cost;
        }
        for &(from, to) in &self.copies {
            to.write(from.read(state), next);
        }
        Some(paid)
    }
}

/// `choices` has the number of values at each position, and `home` gives the position of a vertex's first label.
pub(crate) fn plan(
    parts: &[Part],
    choices: &[usize],
    home: &dyn Fn(u32) -> u32,
    store: &mut Store,
    limits: &Limits,
) -> Result<Packing> {
    let mut scale = Number::from(1);
    let mut beginning = vec![Vec::new(); choices.len()];
    for (number, part) in parts.iter().enumerate() {
        for cost in store.numbers(part.diagram) {
            scale = &scale * &(&cost * &scale).denominator();
        }
        let first =
            Some(store.position(part.diagram)).filter(|&first| first != LEAF).unwrap_or_else(|| home(part.vertex));
        beginning[first as usize].push(number);
    }
    let mut plan = Packing { steps: Vec::new(), scale, bits: 0 };
    let mut open: Vec<Open> = Vec::new();
    let mut meter = limits.budget("laying out the states", 20);
    for (position, (&choices, new)) in (0u32..).zip(choices.iter().zip(beginning)) {
        for part in new {
            let place = open.partition_point(|other| other.part < part);
            open.insert(
                place,
                Open { part, nodes: vec![parts[part].diagram], field: Field::default(), next: position },
            );
        }
        let mut step = Step { choices, words: 1, copies: Vec::new(), updates: Vec::new() };
        let mut last = Field::default();
        for each in &mut open {
            meter.spend(1)?;
            let table =
                (each.next == position).then(|| each.advance(position, choices, &plan.scale, store)).transpose()?;
            let bits = each.nodes.len().next_power_of_two().ilog2();
            let field = if bits == 0 { Field::default() } else { last.then(bits) };
            match (table, step.copies.last_mut()) {
                (Some(table), _) => {
                    meter.spend(8 * table.len())?;
                    step.updates.push(Update { from: each.field, to: field, table });
                }
                (None, _) if bits == 0 => {}
                (None, Some((from, to))) if from.is_just_before(each.field) && to.is_just_before(field) => {
                    from.bits += bits;
                    to.bits += bits;
                }
                (None, _) => step.copies.push((each.field, field)),
            }
            each.field = field;
            last = if bits == 0 { last } else { field };
        }
        open.retain(|each| each.next != LEAF);
        step.words = last.word as usize + 1;
        plan.bits = plan.bits.max(64 * last.word + last.shift + last.bits);
        plan.steps.push(step);
    }
    Ok(plan)
}

impl Open {
    /// Moves on by one label, and returns the table for that. What is certain to be paid is paid at once.
    fn advance(&mut self, position: u32, choices: usize, scale: &Number, store: &mut Store) -> Result<Vec<(u32, i64)>> {
        let mut numbers: FxHashMap<Diagram, u32> = FxHashMap::default();
        let mut table = Vec::new();
        let mut nodes = Vec::new();
        for (&node, value) in self.nodes.iter().flat_map(|node| (0..choices).map(move |value| (node, value))) {
            let Some((paid, rest)) = store.lowered(store.given(node, position, value))? else {
                table.push((BROKEN, 0));
                continue;
            };
            let too_large =
                || Error::limit(format!("a cost over the common denominator passes 2^{COST_BITS}, which is the limit"));
            let paid =
                (&paid * scale).to_i64().filter(|paid| paid.unsigned_abs() >> COST_BITS == 0).ok_or_else(too_large)?;
            let number = *numbers.entry(rest).or_insert_with(|| {
                nodes.push(rest);
                nodes.len() as u32 - 1
            });
            table.push((number, paid));
        }
        self.next = nodes.iter().map(|&node| store.position(node)).min().unwrap_or(LEAF);
        self.nodes = nodes;
        Ok(table)
    }
}
