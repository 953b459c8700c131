//! Putting an automaton together, and bringing its weights to one denominator.

use super::names::Names;
use super::origin::{Origin, Plain};
use super::semiring::Semiring;
use super::weighted::{ArcTable, Automaton, Letters, MAX_STEPS, State, Terminals};
use crate::diagnostic::{Error, Need, Result, too_large};
use crate::graph::{Csr, NONE};
use crate::number::{Column, Number, exceeds_digits, too_many_digits};
use crate::residue::lcm;
use crate::work::{Limits, Order};
use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use rustc_hash::FxHashMap;
use std::sync::Arc as Shared;

/// An automaton may have this many arcs, and this many bytes of big numbers, per allowed state.
const ARCS_PER_STATE: u64 = 5;
const NUMBER_BYTES_PER_STATE: u64 = 25;

/// Collects states, arcs, and initial and final weights.
///
/// ```
/// use unitrop::{Builder, Semiring};
///
/// let mut builder = Builder::new(Semiring::MaxPlus);
/// let (north, south) = (builder.state("north"), builder.state("south"));
/// builder.initial(north, 0).accepting(north, 0);
/// builder.arc(north, south, 35).arc_with_steps(south, north, 41, 2);
/// assert_eq!(builder.build()?.arc_count(), 2);
/// # Ok::<(), unitrop::Error>(())
/// ```
#[derive(Clone)]
pub struct Builder {
    semiring: Semiring,
    names: Names,
    sources: Vec<u32>,
    targets: Vec<u32>,
    steps: Vec<u32>,
    weights: Fractions,
    /// The initial states and the final states.
    ends: [Ends; 2],
    denominators: Denominators,
    origin: Shared<dyn Origin>,
    limits: Limits,
}

/// The initial or the final states, with their weights.
#[derive(Clone, Default)]
struct Ends {
    states: Vec<u32>,
    weights: Fractions,
}

/// Numerators, each with the index of its denominator. Trailing integers need no index.
#[derive(Clone, Default)]
struct Fractions {
    numerators: Column,
    denominators: Vec<u32>,
}

#[derive(Clone, Default)]
struct Denominators {
    /// Index 0 stands for the denominator 1.
    indices: FxHashMap<UBig, u32>,
    /// The size of the big numbers seen so far.
    bytes: u64,
}

impl Fractions {
    #[inline]
    fn push(&mut self, weight: &Number, known: &mut Denominators) {
        if let Some(small) = weight.to_i64() {
            return self.numerators.push_small(small);
        }
        if !weight.is_integer() {
            let denominator = weight.0.denominator();
            let index = known.indices.get(denominator).copied().unwrap_or_else(|| {
                known.bytes += denominator.bit_len() as u64 / 8;
                known.indices.insert(denominator.clone(), known.indices.len() as u32 + 1);
                known.indices.len() as u32
            });
            self.denominators.resize(self.numerators.len(), 0);
            self.denominators.push(index);
        }
        known.bytes += spilled_bytes(weight.0.numerator().bit_len());
        self.numerators.push(weight.0.numerator());
    }

    fn scaled(mut self, factors: &[IBig]) -> Column {
        if factors.len() > 1 {
            for index in 0..self.numerators.len() {
                let factor = &factors[self.denominators.get(index).map_or(0, |&denominator| denominator as usize)];
                self.numerators.set(index, self.numerators.get(index) * factor);
            }
        }
        self.numerators
    }
}

/// The heap memory of an integer of this many bits.
fn spilled_bytes(bits: usize) -> u64 {
    if bits > 128 { bits as u64 / 8 } else { 0 }
}

impl Builder {
    /// An empty automaton, under the default [`Limits`].
    pub fn new(semiring: Semiring) -> Self {
        Self::with_limits(semiring, &Limits::default())
    }

    /// An empty automaton that may grow as far as these limits allow.
    pub fn with_limits(semiring: Semiring, limits: &Limits) -> Self {
        Self::with_names(semiring, Names::default(), limits)
    }

    /// The state with this name, which is added if it is new.
    pub fn state(&mut self, name: &str) -> State {
        State(self.names.intern(name))
    }

    /// Gives a state another name, which reports show and by which it can be chosen.
    ///
    /// # Panics
    /// If the state is not of this builder.
    pub fn label(&mut self, state: State, label: &str) -> &mut Self {
        self.names.set_label(state.0, label);
        self
    }

    /// Adds an arc of one step.
    pub fn arc(&mut self, source: State, target: State, weight: impl Into<Number>) -> &mut Self {
        self.arc_with_steps(source, target, weight, 1)
    }

    /// Adds an arc that adds `steps`, from 0 to 10^9, to the length of a run.
    #[inline]
    pub fn arc_with_steps(&mut self, source: State, target: State, weight: impl Into<Number>, steps: u32) -> &mut Self {
        self.weights.push(&weight.into(), &mut self.denominators);
        self.link(source, target, steps);
        self
    }

    /// Makes a state initial. If it is already, the better weight counts.
    pub fn initial(&mut self, state: State, weight: impl Into<Number>) -> &mut Self {
        self.end(0, state, &weight.into())
    }

    /// Makes a state final. If it is already, the better weight counts.
    pub fn accepting(&mut self, state: State, weight: impl Into<Number>) -> &mut Self {
        self.end(1, state, &weight.into())
    }

    /// The automaton, unless it passes a limit or uses a state from elsewhere.
    ///
    /// # Errors
    /// If it passes a limit, or uses a state from elsewhere.
    pub fn build(self) -> Result<Automaton> {
        self.check_size()?;
        let states = self.names.len();
        let mentioned = [&self.sources, &self.targets, &self.ends[0].states, &self.ends[1].states];
        if mentioned.iter().any(|list| list.iter().max().is_some_and(|&state| state as usize >= states)) {
            return Err(Error::input("a state from another automaton was given to this builder"));
        }
        if let Some(&steps) = self.steps.iter().find(|&&steps| steps > MAX_STEPS) {
            return Err(too_many_steps(steps));
        }
        let (scale, factors) = self.common_denominator()?;
        let Self { semiring, names, sources, targets, mut steps, weights, ends, origin, .. } = self;
        if !steps.is_empty() {
            steps.resize(sources.len(), 1);
        }
        let arcs = Shared::new(ArcTable { sources, targets, steps, weights: weights.scaled(&factors) });
        let [initial, finals] = ends.map(|Ends { states: list, weights }| {
            Shared::new(best_of_each(semiring, states, list, weights.scaled(&factors)))
        });
        Ok(Automaton {
            semiring,
            names: Shared::new(names),
            arcs,
            initial,
            finals,
            scale,
            letters: Letters::Unnamed,
            arc_letters: None,
            origin,
        })
    }

    pub(crate) fn with_names(semiring: Semiring, names: Names, limits: &Limits) -> Self {
        Self {
            semiring,
            names,
            sources: Vec::new(),
            targets: Vec::new(),
            steps: Vec::new(),
            weights: Fractions::default(),
            ends: Default::default(),
            denominators: Denominators::default(),
            origin: Shared::new(Plain),
            limits: limits.clone(),
        }
    }

    pub(crate) fn with_origin(self, origin: impl Origin) -> Self {
        Self { origin: Shared::new(origin), ..self }
    }

    pub(crate) fn origin(&self) -> &dyn Origin {
        &*self.origin
    }

    /// The fast way in for readers: no [`Number`] is made.
    #[inline]
    pub(crate) fn integer_arc(&mut self, source: State, target: State, weight: i64, steps: u32) {
        self.weights.numerators.push_small(weight);
        self.link(source, target, steps);
    }

    /// The state whose name is this number.
    #[inline]
    pub(crate) fn numbered_state(&mut self, number: u32) -> State {
        State(self.names.intern_number(number))
    }

    /// Makes that state initial (side 0) or final (side 1), with the weight 0.
    #[inline]
    pub(crate) fn numbered_end(&mut self, side: usize, number: u32) {
        let state = self.names.intern_number(number);
        self.ends[side].states.push(state);
        self.ends[side].weights.numerators.push_small(0);
    }

    pub(crate) fn names(&self) -> &Names {
        &self.names
    }

    /// A new state whose name is `wish` or close to it.
    pub(crate) fn fresh_state(&mut self, wish: &str) -> State {
        State(self.names.fresh(wish))
    }

    pub(crate) fn arc_count(&self) -> usize {
        self.sources.len()
    }

    /// The arcs of a cycle that takes no steps, each with its source, if there is one. Linear time.
    pub(crate) fn cycle_without_steps(&self) -> Option<Vec<(usize, State)>> {
        let free = || (0..self.steps.len()).filter(|&arc| self.steps[arc] == 0);
        let leaving = Csr::grouped(self.names.len(), free().map(|arc| (self.sources[arc], arc as u32)));
        let mut waiting = vec![0u32; self.names.len()];
        free().for_each(|arc| waiting[self.targets[arc] as usize] += 1);
        let mut ready: Vec<u32> = (0..self.names.len() as u32).filter(|&state| waiting[state as usize] == 0).collect();
        while let Some(state) = ready.pop() {
            for target in leaving.of(state).iter().map(|&arc| self.targets[arc as usize]) {
                waiting[target as usize] -= 1;
                ready.extend((waiting[target as usize] == 0).then_some(target));
            }
        }
        // Each state that still waits does so for another such state, so going back ends in a cycle.
        let mut entered_by = vec![usize::MAX; self.names.len()];
        free()
            .filter(|&arc| waiting[self.sources[arc] as usize] > 0)
            .for_each(|arc| entered_by[self.targets[arc] as usize] = arc);
        let mut state = waiting.iter().position(|&count| count > 0)?;
        while std::mem::take(&mut waiting[state]) > 0 {
            state = self.sources[entered_by[state]] as usize;
        }
        let earlier = |&arc: &usize| {
            Some(self.sources[arc] as usize).filter(|&source| source != state).map(|source| entered_by[source])
        };
        let mut cycle: Vec<_> = std::iter::successors(Some(entered_by[state]), earlier)
            .map(|arc| (arc, State(self.sources[arc])))
            .collect();
        cycle.reverse();
        Some(cycle)
    }

    pub(crate) fn set_semiring(&mut self, semiring: Semiring) {
        self.semiring = semiring;
    }

    pub(crate) fn transpose(&mut self) {
        std::mem::swap(&mut self.sources, &mut self.targets);
    }

    pub(crate) fn make_steps_one(&mut self) {
        self.steps = Vec::new();
        self.origin = self.origin.after_an_edit().unwrap_or_else(|| self.origin.clone());
    }

    /// Readers and constructions call this as they go, so that they stop before memory runs out.
    #[inline]
    pub(crate) fn check_size(&self) -> Result<()> {
        let items = self.sources.len().max(self.ends[0].states.len()).max(self.ends[1].states.len());
        Self::allow(self.names.len() as u64, items as u64, &self.limits)?;
        allow_bytes(&self.limits, self.denominators.bytes)
    }

    /// Fails if so many more states and arcs would pass the limits.
    pub(crate) fn allow_more(&self, states: u64, arcs: u64) -> Result<()> {
        let states = states.saturating_add(self.names.len() as u64);
        Self::allow(states, arcs.saturating_add(self.arc_count() as u64), &self.limits)
    }

    /// Fails if an automaton of this size would pass the limits.
    #[inline]
    pub(crate) fn allow(states: u64, arcs: u64, limits: &Limits) -> Result<()> {
        if states > limits.table() {
            return Err(too_large("the automaton", Need::AtLeast(states.into()), "states", limits.table()));
        }
        if arcs > limits.table() * ARCS_PER_STATE {
            return Err(too_large(
                "the automaton",
                Need::AtLeast(arcs.into()),
                "arcs",
                limits.table() * ARCS_PER_STATE,
            ));
        }
        Ok(())
    }

    #[inline]
    fn link(&mut self, source: State, target: State, steps: u32) {
        if steps != 1 {
            self.steps.resize(self.sources.len(), 1);
            self.steps.push(steps);
        }
        self.sources.push(source.0);
        self.targets.push(target.0);
    }

    fn end(&mut self, side: usize, state: State, weight: &Number) -> &mut Self {
        self.ends[side].states.push(state.0);
        self.ends[side].weights.push(weight, &mut self.denominators);
        self
    }

    /// The lcm of the denominators, and what a numerator over each must be multiplied by.
    fn common_denominator(&self) -> Result<(UBig, Vec<IBig>)> {
        let weights = (self.sources.len() + self.ends[0].states.len() + self.ends[1].states.len()) as u64;
        let mut denominators: Vec<(&UBig, &u32)> = self.denominators.indices.iter().collect();
        denominators.order_by_key(|&(_, index)| index);
        let mut scale = UBig::ONE;
        for (denominator, _) in &denominators {
            scale = widened(&scale, denominator, weights, self.denominators.bytes, &self.limits)?;
        }
        let factors = [&UBig::ONE]
            .into_iter()
            .chain(denominators.iter().map(|&(denominator, _)| denominator))
            .map(|below| (&scale / below).into())
            .collect();
        Ok((scale, factors))
    }
}

fn allow_bytes(limits: &Limits, bytes: u64) -> Result<()> {
    let allowed = limits.table() * NUMBER_BYTES_PER_STATE;
    if bytes > allowed {
        Err(too_large("the exact weights", Need::AtLeast(bytes.into()), "bytes", allowed))
    } else {
        Ok(())
    }
}

/// The lcm of two denominators, if so many weights over it fit beside the bytes that are `taken`.
pub(super) fn widened(scale: &UBig, denominator: &UBig, weights: u64, taken: u64, limits: &Limits) -> Result<UBig> {
    let scale = lcm(scale, denominator);
    if exceeds_digits(scale.bit_len()) {
        return Err(too_many_digits("the common denominator of the weights"));
    }
    allow_bytes(limits, taken + weights * spilled_bytes(scale.bit_len())).map(|()| scale)
}

pub(crate) fn too_many_steps(steps: impl std::fmt::Display) -> Error {
    Error::limit(format!(
        "an arc takes {} steps, and the limit for one arc is {MAX_STEPS}",
        crate::diagnostic::abridged(steps)
    ))
}

fn best_of_each(semiring: Semiring, state_count: usize, states: Vec<u32>, weights: Column) -> Terminals {
    if states.is_sorted_by(|a, b| a < b) {
        return Terminals { states, weights };
    }
    let mut kept = Terminals::default();
    let mut place = vec![NONE; state_count];
    for (index, state) in states.into_iter().enumerate() {
        let weight = weights.get(index);
        let place = &mut place[state as usize];
        if *place == NONE {
            *place = kept.states.len() as u32;
            kept.states.push(state);
            kept.weights.push(&weight);
        } else if semiring.prefers(&weight, &kept.weights.get(*place as usize)) {
            kept.weights.set(*place as usize, weight);
        }
    }
    kept
}

impl std::fmt::Debug for Builder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Builder")
            .field("states", &self.names.len())
            .field("arcs", &self.arc_count())
            .finish_non_exhaustive()
    }
}
