//! The choices of a cheapest path. They are found forwards, from vectors that were worked out backwards. So a few
//! vectors are kept, and those between them are worked out again.

use super::transducer::Transducer;
use super::vector::Vector;
use crate::diagnostic::{Error, Result};
use crate::work::Meter;
use std::sync::Arc;

/// Up to so many bytes, every vector is kept.
const PLENTY: usize = 1 << 27;

pub(crate) struct Retracer {
    steps: Vec<Arc<Transducer>>,
    /// The vectors after all steps, after all but `stride`, after all but twice that, and so on.
    kept: Vec<Vector>,
    stride: usize,
    /// How many bytes may be used, and how many the kept vectors take.
    bytes: usize,
    used: usize,
}

impl Retracer {
    /// `end` is the vector after the last step. So many `bytes` may be used.
    pub fn new(steps: Vec<Arc<Transducer>>, end: Vector, bytes: usize, meter: &mut Meter) -> Result<Self> {
        let mut retracer = Self { steps, kept: vec![end.clone()], stride: 1, bytes, used: end.bytes() };
        let mut vector = end;
        for done in 1..retracer.steps.len() {
            let position = retracer.steps.len() - done;
            report(done, retracer.steps.len(), &vector, meter);
            vector.step_back(&retracer.steps[position], retracer.room(&[]), meter)?;
            if done % retracer.stride == 0 {
                retracer.keep(vector.clone())?;
            }
        }
        Ok(retracer)
    }

    fn room(&self, further: &[Vector]) -> usize {
        self.bytes.saturating_sub(self.used + further.iter().map(Vector::bytes).sum::<usize>())
    }

    /// Thins the vectors out when they take much room, until the gaps are as long as they are many.
    fn keep(&mut self, vector: Vector) -> Result<()> {
        self.used += vector.bytes();
        self.kept.push(vector);
        if self.used > PLENTY.min(self.bytes / 4) && self.kept.len() > 2 * self.stride {
            self.kept = std::mem::take(&mut self.kept).into_iter().step_by(2).collect();
            self.used = self.kept.iter().map(Vector::bytes).sum();
            self.stride *= 2;
        }
        if self.room(&[]) == 0 { Err(Error::out_of_memory("finding a labelling")) } else { Ok(()) }
    }

    /// Adds the choices of a cheapest path from this state, and returns where it ends and what its steps cost.
    /// `None` if there is no path.
    pub fn walk(
        &self,
        mut state: Vec<u32>,
        choices: &mut Vec<u8>,
        meter: &mut Meter,
    ) -> Result<Option<(Vec<u32>, i128)>> {
        let mut paid = 0;
        for (number, last) in self.kept.iter().enumerate().rev() {
            let end = self.steps.len() - number * self.stride;
            let steps = &self.steps[end.saturating_sub(self.stride)..end];
            report(end, self.steps.len(), last, meter);
            let mut between: Vec<Vector> = Vec::new();
            for step in steps.iter().skip(1).rev() {
                let mut vector = between.last().unwrap_or(last).clone();
                vector.step_back(step, self.room(&between), meter)?;
                between.push(vector);
            }
            for (step, onward) in steps.iter().zip(between.iter().rev().chain([last])) {
                let option = |choice: usize| {
                    let (next, cost) = step.apply(&state, choice)?;
                    Some((cost + onward.cost(&next)?, choice, cost, next))
                };
                let Some((_, choice, cost, next)) = (0..step.choices()).filter_map(option).min() else {
                    return Ok(None);
                };
                choices.push(choice as u8);
                paid += cost;
                state = next;
            }
        }
        Ok(Some((state, paid)))
    }
}

fn report(step: usize, steps: usize, vector: &Vector, meter: &Meter) {
    /// A step on fewer nodes is over too soon to be worth a word.
    const MANY_NODES: usize = 50_000;
    if vector.nodes() > MANY_NODES {
        meter.limits().stage(&format!("finding a labelling (label {step} of {steps}, {} nodes)", vector.nodes()));
    }
}
