//! The frontier as what is left of each open rule. Its *residual* is the node that its diagram has reached.
//!
//! Residuals are numbered by what a diagram is like and not by where it is, so slices with the same surroundings get
//! equal steps. What is certain to be paid is paid at once.

use super::instance::{Instance, Part};
use super::patterns::{Pattern, Patterns};
use crate::automaton::Semiring;
use crate::diagnostic::{Error, Result};
use crate::model::family::diagram::{Diagram, Store};
use crate::number::Number;
use crate::search::diagram::{Move, Rewrite, Transducer};
use crate::work::Limits;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A cost over the common denominator may have this many bits, so that those of a step add up within a word.
const COST_BITS: u32 = 44;

/// What one label does to one part.
pub(super) struct Advance {
    pub position: u32,
    /// For each residual and value, the next residual and what is paid, unless a rule is broken.
    pub table: Vec<Option<(u32, i64)>>,
    pub residuals: Vec<Diagram>,
}

/// For each part, an advance for each label that it depends on.
pub(super) struct Residuals(pub Vec<Vec<Advance>>);

/// A cost times the common denominator.
pub(super) fn scaled(cost: &Number, scale: &Number) -> Result<i64> {
    let too_large =
        || Error::limit(format!("a cost over the common denominator passes 2^{COST_BITS}, which is the limit"));
    (cost * scale).to_i64().filter(|paid| paid.unsigned_abs() >> COST_BITS == 0).ok_or_else(too_large)
}

/// The cost that a solver's total stands for. That total is in min-plus, and times the common denominator.
pub(super) fn unscaled(total: i128, scale: &Number, semiring: Semiring) -> Number {
    semiring.orient(Number::from(total) / scale.clone())
}

impl Advance {
    fn new(before: &[Diagram], position: u32, choices: usize, scale: &Number, store: &mut Store) -> Result<Self> {
        let mut numbers: FxHashMap<Diagram, u32> = FxHashMap::default();
        let mut table = Vec::new();
        let mut residuals = Vec::new();
        for (&node, value) in before.iter().flat_map(|node| (0..choices).map(move |value| (node, value))) {
            let Some((paid, rest)) = store.lowered(store.given(node, position, value))? else {
                table.push(None);
                continue;
            };
            let number = *numbers.entry(rest).or_insert_with(|| {
                residuals.push(rest);
                residuals.len() as u32 - 1
            });
            table.push(Some((number, scaled(&paid, scale)?)));
        }
        Ok(Self { position, table, residuals })
    }

    /// It reads a residual in the state of a choice, and writes the next. Also gives the cost that all moves share.
    fn rewrite(&self, choices: usize, is_last: bool) -> Result<(Rewrite, i64)> {
        let least = self.table.iter().flatten().map(|&(_, paid)| paid).min().unwrap_or(0);
        let arity = self.table.len() / choices;
        let mut moves = Vec::with_capacity(self.table.len());
        for (choice, before) in (0..choices).flat_map(|choice| (0..arity).map(move |before| (choice, before))) {
            let next = if is_last { 0 } else { choice };
            let outcome = self.table[before * choices + choice];
            moves
                .push(outcome.map(|(after, paid)| Move::new(next, after as usize, (paid - least).into())).transpose()?);
        }
        Ok((Rewrite { arity, writes: self.residuals.len() > 1, moves }, least))
    }
}

/// A part that the sweep has begun, with how many of its advances are done.
#[derive(Clone, Copy)]
pub(super) struct Open {
    pub part: usize,
    pub done: usize,
}

impl Residuals {
    pub fn new(instance: &mut Instance, limits: &Limits) -> Result<Self> {
        let Instance { store, parts, choices, scale, .. } = instance;
        let mut meter = limits.budget("laying out the states", 20);
        let mut course = |part: &Part| {
            let mut advances: Vec<Advance> = Vec::new();
            for &position in &part.support {
                let before = advances.last().map_or(std::slice::from_ref(&part.diagram), |last| &last.residuals);
                meter.spend(8 * before.len() * choices[position as usize])?;
                advances.push(Advance::new(before, position, choices[position as usize], scale, store)?);
            }
            Ok(advances)
        };
        parts.iter().map(&mut course).collect::<Result<_>>().map(Self)
    }

    /// Its advance at this position, if it has one.
    pub fn advance(&self, open: Open, position: u32) -> Option<&Advance> {
        self.0[open.part].get(open.done).filter(|advance| advance.position == position)
    }

    /// Those that it can have now. Before its first label it has just one, which is not listed.
    pub fn of(&self, open: Open) -> &[Diagram] {
        open.done.checked_sub(1).map_or(&[], |last| &self.0[open.part][last].residuals)
    }

    /// Goes through the positions, each with the parts that are open there, ordered by `rank`.
    pub fn sweep<K: Ord>(
        &self,
        positions: usize,
        rank: &dyn Fn(usize) -> K,
        visit: &mut dyn FnMut(u32, &[Open]) -> Result<()>,
    ) -> Result<()> {
        let mut beginning = vec![Vec::new(); positions];
        self.0.iter().enumerate().for_each(|(part, advances)| beginning[advances[0].position as usize].push(part));
        let mut open: Vec<Open> = Vec::new();
        for (position, new) in (0..).zip(beginning) {
            for part in new {
                open.insert(open.partition_point(|other| rank(other.part) < rank(part)), Open { part, done: 0 });
            }
            visit(position, &open)?;
            open.iter_mut().for_each(|each| each.done += usize::from(self.advance(*each, position).is_some()));
            open.retain(|each| each.done < self.0[each.part].len());
        }
        Ok(())
    }

    /// The step of each position, for a diagram that has a variable for each open part.
    pub fn transducers(&self, instance: &Instance) -> Result<Vec<Arc<Transducer>>> {
        let mut steps = Vec::new();
        let rank = |part: usize| (instance.level_of(instance.parts[part].home), part);
        self.sweep(instance.choices.len(), &rank, &mut |position, open| {
            steps.push(self.transducer(position, open, instance.choices[position as usize])?.into());
            Ok(())
        })?;
        Ok(steps)
    }

    /// The choice is read first, and the state of the transducer is then that choice.
    fn transducer(&self, position: u32, open: &[Open], choices: usize) -> Result<Transducer> {
        let is_touched = |each: &Open| self.advance(*each, position).is_some();
        let first = open.iter().position(is_touched).unwrap_or(open.len());
        let end = open.iter().rposition(is_touched).map_or(first, |last| last + 1);
        let choose = |choice: usize| Move::new(if first < end { choice } else { 0 }, 0, 0).map(Some);
        let mut step = Transducer {
            top: open[..first].iter().filter(|&&each| self.of(each).len() > 1).count(),
            rewrites: vec![Rewrite {
                arity: choices,
                writes: false,
                moves: (0..choices).map(choose).collect::<Result<_>>()?,
            }],
            choice: 0,
            cost: 0,
        };
        for (place, &each) in open.iter().enumerate().take(end).skip(first) {
            match (self.advance(each, position), self.of(each).len()) {
                (Some(advance), _) => {
                    let (rewrite, cost) = advance.rewrite(choices, place + 1 == end)?;
                    step.rewrites.push(rewrite);
                    step.cost += i128::from(cost);
                }
                (None, 0 | 1) => {}
                (None, arity) => step.rewrites.push(Rewrite::unchanged(arity, choices)),
            }
        }
        Ok(step)
    }

    /// The state between two middle slices from which the rest of a chain is like a whole one, if there is such a
    /// state. For domination it is that in which no vertex waits for a neighbour or has one. It comes as the one path
    /// of a transducer. `cut` is the first position of a middle slice, and no rule looks `reach` positions far.
    pub fn start(&self, instance: &mut Instance, cut: u32, reach: u32) -> Result<Option<Transducer>> {
        let mut open = Vec::new();
        let rank = |part: usize| (instance.level_of(instance.parts[part].home), part);
        self.sweep(instance.choices.len(), &rank, &mut |position, all| {
            open.extend(all.iter().copied().filter(|each| position == cut && each.done > 0));
            Ok(())
        })?;

        // The parts of the first slices must all be matched: by the parts that have not begun, or by residuals.
        let Instance { store, parts, scale, .. } = instance;
        let mut patterns = Patterns::default();
        let mut unmatched: FxHashMap<Pattern, isize> = FxHashMap::default();
        let mut start = Transducer::default();
        let first = parts.iter().filter(|part| part.home < reach).map(|part| (part, 0, 1));
        let waiting = parts.iter().filter(|part| part.home < cut + reach && part.support[0] >= cut);
        for (part, origin, sign) in first.chain(waiting.map(|part| (part, cut, -1))) {
            let Some((least, rest)) = store.lowered(part.diagram)? else { return Ok(None) };
            start.cost += sign as i128 * i128::from(scaled(&least, scale)?);
            if store.leaf(rest).is_none() {
                *unmatched.entry(patterns.of(rest, origin, store)).or_default() += sign;
            }
        }
        for residuals in open.into_iter().map(|each| self.of(each)) {
            let own = Vec::from_iter(residuals.iter().map(|&residual| patterns.of(residual, cut, store)));
            let wanted = own.iter().position(|pattern| unmatched.get(pattern).is_some_and(|&count| count > 0));
            let settled = || residuals.iter().position(|&residual| store.leaf(residual).is_some());
            let Some(chosen) = wanted.or_else(settled) else { return Ok(None) };
            unmatched.entry(own[chosen]).and_modify(|count| *count -= 1);
            if residuals.len() > 1 {
                start.rewrites.push(Rewrite { arity: 1, writes: true, moves: vec![Some(Move::new(0, chosen, 0)?)] });
            }
        }
        Ok(unmatched.values().all(|&count| count == 0).then_some(start))
    }
}
