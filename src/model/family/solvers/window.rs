//! The frontier as a *window*: the labels that some rule still needs. A rule is then applied at its last label.
//!
//! Where many rules overlap, as those of an identifying code do, this takes far fewer variables than their residuals.

use super::instance::{Instance, Part};
use super::patterns::{Pattern, Patterns};
use super::residuals::scaled;
use crate::diagnostic::Result;
use crate::model::family::diagram::Diagram;
use crate::number::Number;
use crate::search::diagram::{Move, Rewrite, Transducer};
use crate::work::{Limits, Meter, Order};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Making all transducers may take so many operations for each entry of a table.
const EFFORT: u64 = 1;

/// Once a diagram is given a value: what is paid, what is left, and whether that is only a rule.
type Outcome = (i64, Diagram, bool);

/// One label as a transducer meets it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Visit {
    /// From the position of the step.
    offset: i64,
    choices: usize,
    /// Whether it is still needed afterwards.
    is_kept: bool,
}

/// All that a transducer depends on.
#[derive(PartialEq, Eq, Hash)]
struct Recipe {
    top: usize,
    visits: Vec<Visit>,
    parts: Vec<Pattern>,
    scale: Number,
}

/// Makes transducers, and each only once, even for several graphs.
pub(super) struct Windows<'a> {
    patterns: Patterns,
    known: FxHashMap<Recipe, Arc<Transducer>>,
    meter: Meter<'a>,
}

impl<'a> Windows<'a> {
    pub fn new(limits: &'a Limits) -> Self {
        Self {
            patterns: Patterns::default(),
            known: FxHashMap::default(),
            meter: limits.budget("laying out the labels", EFFORT),
        }
    }

    /// The step of each position.
    pub fn transducers(&mut self, instance: &mut Instance) -> Result<Vec<Arc<Transducer>>> {
        let last_uses = instance.last_uses();
        let mut ending = vec![Vec::new(); last_uses.len()];
        instance.parts.iter().enumerate().for_each(|(number, part)| ending[part.last() as usize].push(number));
        let mut window: Vec<u32> = Vec::new();
        let mut steps = Vec::new();
        for (position, parts) in (0..).zip(ending) {
            self.meter.spend(window.len() / 8)?;
            let place = window.partition_point(|&other| instance.level_of(other) < instance.level_of(position));
            window.insert(place, position);
            let is_touched = |label: &u32| {
                *label == position
                    || parts.iter().any(|&part| instance.parts[part].support.binary_search(label).is_ok())
            };
            let first = window.iter().position(is_touched).unwrap_or(place);
            let last = window.iter().rposition(is_touched).unwrap_or(place);
            let is_kept = |label: u32| last_uses[label as usize] > position && instance.choices[label as usize] > 1;
            let visits = visits(&window[first..=last], position, instance, &is_kept);
            window.retain(|&label| is_kept(label));
            steps.push(self.transducer(first, visits, &parts, position, instance)?);
        }
        Ok(steps)
    }

    /// All ways to label the positions before a cut, as a transducer that writes the window there.
    pub fn entry(&mut self, instance: &mut Instance, cut: u32) -> Result<Arc<Transducer>> {
        let last_uses = instance.last_uses();
        let mut labels = Vec::from_iter(0..cut);
        labels.order_by_key(|&label| instance.level_of(label));
        let is_kept = |label: u32| last_uses[label as usize] >= cut && instance.choices[label as usize] > 1;
        let visits = visits(&labels, cut, instance, &is_kept);
        let parts = Vec::from_iter((0..instance.parts.len()).filter(|&part| instance.parts[part].last() < cut));
        self.transducer(0, visits, &parts, cut, instance)
    }

    fn transducer(
        &mut self,
        top: usize,
        visits: Vec<Visit>,
        parts: &[usize],
        origin: u32,
        instance: &mut Instance,
    ) -> Result<Arc<Transducer>> {
        let mut patterns = Vec::from_iter(
            parts.iter().map(|&part| self.patterns.of(instance.parts[part].diagram, origin, &instance.store)),
        );
        patterns.sort_unstable();
        let recipe = Recipe { top, visits, parts: patterns, scale: instance.scale.clone() };
        if let Some(known) = self.known.get(&recipe) {
            return Ok(known.clone());
        }
        let made = Arc::new(made(&recipe, parts, origin, instance, &mut self.meter)?);
        self.known.insert(recipe, made.clone());
        Ok(made)
    }
}

fn visits(labels: &[u32], origin: u32, instance: &Instance, is_kept: &dyn Fn(u32) -> bool) -> Vec<Visit> {
    let visit = |&label: &u32| Visit {
        offset: i64::from(label) - i64::from(origin),
        choices: instance.choices[label as usize],
        is_kept: is_kept(label),
    };
    labels.iter().map(visit).collect()
}

/// A state of the transducer is what is left of the parts that it has begun to read.
fn made(
    recipe: &Recipe,
    parts: &[usize],
    origin: u32,
    instance: &mut Instance,
    meter: &mut Meter,
) -> Result<Transducer> {
    let choice = recipe.visits.iter().position(|visit| visit.offset == 0).unwrap_or(0);
    let mut transducer = Transducer { top: recipe.top, rewrites: Vec::new(), choice, cost: 0 };
    let Instance { store, parts: all, scale, .. } = instance;
    let mut waiting: Vec<&Part> = parts.iter().map(|&part| &all[part]).collect();
    let mut states: Vec<Vec<Diagram>> = vec![Vec::new()];
    for visit in &recipe.visits {
        let position = (i64::from(origin) + visit.offset) as u32;
        let begun =
            Vec::from_iter(waiting.extract_if(.., |part| part.support.contains(&position)).map(|part| part.diagram));
        let mut outcomes: FxHashMap<(Diagram, usize), Option<Outcome>> = FxHashMap::default();
        let mut numbers: FxHashMap<Vec<Diagram>, usize> = FxHashMap::default();
        let mut next_states = Vec::new();
        let mut moves = Vec::new();
        for (state, value) in states.iter().flat_map(|state| (0..visit.choices).map(move |value| (state, value))) {
            meter.spend(1 + state.len())?;
            let mut left = Vec::new();
            let mut paid = Some(0i128);
            for &diagram in state.iter().chain(&begun) {
                let outcome = match outcomes.get(&(diagram, value)) {
                    Some(&known) => known,
                    None => {
                        let given = store.restricted(diagram, position, value)?;
                        let lowered = store.lowered(given)?;
                        let describe = |(least, rest): (Number, Diagram)| {
                            scaled(&least, scale).map(|least| (least, rest, store.numbers(rest).len() == 1))
                        };
                        *outcomes.entry((diagram, value)).or_insert(lowered.map(describe).transpose()?)
                    }
                };
                paid = paid.zip(outcome).map(|(paid, (least, ..))| paid + i128::from(least));
                // A rule says nothing more by being there twice, but a cost does.
                let is_needed = |&(_, rest, is_a_rule): &Outcome| {
                    store.leaf(rest).is_none() && !(is_a_rule && left.contains(&rest))
                };
                let rest = outcome.filter(is_needed).map(|(_, rest, _)| rest);
                left.extend(rest);
            }
            left.sort_unstable();
            let number = |left: Vec<Diagram>| {
                *numbers.entry(left).or_insert_with_key(|left| {
                    next_states.push(left.clone());
                    next_states.len() - 1
                })
            };
            moves.push(paid.map(|_| left).map(number).zip(paid).map(|(next, paid)| (next, value, paid)));
        }
        let least = moves.iter().flatten().map(|&(.., paid)| paid).min().unwrap_or(0);
        transducer.cost += least;
        let finished = |found: Option<(usize, usize, i128)>| {
            found.map(|(next, value, paid)| Move::new(next, value, paid - least)).transpose()
        };
        let moves = moves.into_iter().map(finished).collect::<Result<_>>()?;
        transducer.rewrites.push(Rewrite { arity: visit.choices, writes: visit.is_kept, moves });
        // Even where every way is forbidden, there must be a state 0.
        states = if next_states.is_empty() { vec![Vec::new()] } else { next_states };
    }
    Ok(transducer)
}
