//! The steps of a sweep over listed states.
//!
//! Between two steps, each open rule has one of a few residuals. It has a field of bits for the number of that, and a
//! state is all the fields, packed into words.

use super::instance::Instance;
use super::layers::Spec;
use super::residuals::Residuals;
use crate::diagnostic::Result;
use crate::work::Limits;

/// Some bits of one word.
#[derive(Clone, Copy, Default, PartialEq)]
struct Field {
    word: u32,
    shift: u32,
    bits: u32,
}

/// A diagram that looks at the step's label.
#[derive(Clone, PartialEq)]
struct Update {
    from: Field,
    to: Field,
    /// For each residual and value, the next residual and what is paid, unless a rule is broken.
    table: Vec<Option<(u32, i64)>>,
}

/// Giving one label its value.
#[derive(Clone, PartialEq)]
pub(super) struct Step {
    choices: usize,
    words: usize,
    /// The fields that stay as they are, joined where they lie side by side.
    copies: Vec<(Field, Field)>,
    updates: Vec<Update>,
}

pub(super) struct Packing {
    pub steps: Vec<Step>,
    /// The most bits in a state.
    pub bits: u32,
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

impl Spec for Step {
    fn choices(&self) -> usize {
        self.choices
    }

    fn words(&self) -> usize {
        self.words
    }

    #[inline]
    fn child(&self, state: &[u64], value: usize, next: &mut [u64]) -> Option<i64> {
        let mut paid = 0;
        for update in &self.updates {
            let (residual, cost) = update.table[update.from.read(state) as usize * self.choices + value]?;
            update.to.write(residual.into(), next);
            paid += cost;
        }
        for &(from, to) in &self.copies {
            to.write(from.read(state), next);
        }
        Some(paid)
    }
}

impl Packing {
    pub fn new(instance: &mut Instance, limits: &Limits) -> Result<Self> {
        let residuals = Residuals::new(instance, limits)?;
        let mut packing = Self { steps: Vec::new(), bits: 0 };
        let mut fields = vec![Field::default(); instance.parts.len()];
        let mut meter = limits.budget("laying out the states", 20);
        residuals.sweep(instance.choices.len(), &|part| part, &mut |position, open| {
            meter.spend(open.len())?;
            let choices = instance.choices[position as usize];
            let mut step = Step { choices, words: 1, copies: Vec::new(), updates: Vec::new() };
            let mut last = Field::default();
            for &each in open {
                let advance = residuals.advance(each, position);
                let count = advance.map_or(residuals.of(each).len(), |advance| advance.residuals.len());
                let bits = count.next_power_of_two().ilog2();
                let field = if bits == 0 { Field::default() } else { last.then(bits) };
                let before = std::mem::replace(&mut fields[each.part], field);
                match (advance, step.copies.last_mut()) {
                    (Some(advance), _) => {
                        step.updates.push(Update { from: before, to: field, table: advance.table.clone() })
                    }
                    (None, _) if bits == 0 => {}
                    (None, Some((from, to))) if from.is_just_before(before) && to.is_just_before(field) => {
                        from.bits += bits;
                        to.bits += bits;
                    }
                    (None, _) => step.copies.push((before, field)),
                }
                last = if bits == 0 { last } else { field };
            }
            step.words = last.word as usize + 1;
            packing.bits = packing.bits.max(64 * last.word + last.shift + last.bits);
            packing.steps.push(step);
            Ok(())
        })?;
        Ok(packing)
    }
}
