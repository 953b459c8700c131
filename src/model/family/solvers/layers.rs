//! Exploring the states of a sweep. A *layer* holds the states between two steps, and a *stage* the arcs of one step.

use crate::diagnostic::{Error, Need, Result, too_large};
use crate::graph::NONE;
use crate::work::{Limits, both};
use dashu_int::UBig;
use hashbrown::HashTable;
use std::sync::Mutex;

/// States are expanded so many at a time, and on two cores if there are at least so many.
const BATCH: usize = 1 << 16;
const WORTH_A_THREAD: usize = 1 << 11;
/// A sweep over a finite graph may have so many arcs for each entry of a table.
const ARCS_PER_ENTRY: u64 = 8;
/// An arc of such a sweep takes so many bytes, with its share of the states.
const BYTES_PER_ARC: u64 = 40;

/// Giving one label its value, as TdZdd's `DdSpec` has it. A state is some words, of which each kind of rule has its own.
pub(super) trait Spec: Sync {
    /// How many values the label has.
    fn choices(&self) -> usize;

    /// The words of a state after the step.
    fn words(&self) -> usize;

    /// Writes the state after the step into `next`, which must be all 0. Returns the cost, unless a rule is broken.
    fn child(&self, state: &[u64], value: usize, next: &mut [u64]) -> Option<i64>;
}

/// The hash of a state chooses one of two shards, so that each core can fill one. The numbers of the states
/// do not depend on whether there are two cores.
#[derive(Clone)]
pub(super) struct Layer {
    words: usize,
    shards: [Shard; 2],
    /// For each state, its place in its shard, doubled, plus the shard.
    places: Vec<u32>,
}

#[derive(Clone, Default)]
struct Shard {
    keys: Vec<u64>,
    table: HashTable<u32>,
    /// For each place, the number of its state.
    numbers: Vec<u32>,
}

/// For each state and value in turn, the next state or `NONE`, and the cost.
#[derive(Default)]
pub(super) struct Stage {
    pub choices: usize,
    pub next: Vec<u32>,
    pub costs: Vec<i64>,
}

/// The successors of some states, as keys.
struct Successors {
    keys: Vec<u64>,
    /// `None` where a rule is broken.
    hashes: Vec<Option<u64>>,
    costs: Vec<i64>,
}

#[inline]
fn hash(key: &[u64]) -> u64 {
    let mixed = key.iter().fold(0u64, |hash, word| (hash.rotate_left(29) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    (mixed ^ (mixed >> 32)).wrapping_mul(0xd6e8_feb8_6659_fd93).rotate_left(32)
}

/// A bit that the table itself does not use.
#[inline]
fn shard_of(hash: u64) -> usize {
    (hash >> 50) as usize & 1
}

impl Shard {
    #[inline]
    fn intern(&mut self, key: &[u64], key_hash: u64) -> u32 {
        let Self { keys, table, .. } = self;
        let words = key.len();
        let is_it = |&place: &u32| (0..words).all(|word| keys[place as usize * words + word] == key[word]);
        if let Some(&place) = table.find(key_hash, is_it) {
            return place;
        }
        let place = (keys.len() / words) as u32;
        keys.extend_from_slice(key);
        table.insert_unique(key_hash, place, |&place| hash(&keys[place as usize * words..][..words]));
        place
    }

    /// The places of those successors that belong to this shard, in order.
    fn absorb(&mut self, own: usize, halves: &[Successors; 2], words: usize) -> Vec<u32> {
        let mut places = Vec::new();
        for half in halves {
            for (arc, key_hash) in half.hashes.iter().enumerate() {
                if let Some(key_hash) = key_hash.filter(|&key_hash| shard_of(key_hash) == own) {
                    places.push(self.intern(&half.keys[arc * words..][..words], key_hash));
                }
            }
        }
        places
    }
}

impl Layer {
    pub fn new(words: usize) -> Self {
        Self { words, shards: Default::default(), places: Vec::new() }
    }

    /// The layer of one state.
    pub fn only(key: &[u64]) -> Self {
        let mut layer = Self::new(key.len());
        layer.shards[shard_of(hash(key))].intern(key, hash(key));
        layer.number_new_states();
        layer
    }

    /// The number of the state with this key, if there is one.
    pub fn find(&self, key: &[u64]) -> Option<u32> {
        let shard = &self.shards[shard_of(hash(key))];
        let place =
            shard.table.find(hash(key), |&place| shard.keys[place as usize * self.words..][..self.words] == *key)?;
        Some(shard.numbers[*place as usize])
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    /// Its size in entries of a table.
    pub fn size(&self) -> u64 {
        (self.len() * self.words.div_ceil(4)) as u64
    }

    #[inline]
    pub fn key(&self, state: usize) -> &[u64] {
        let place = self.places[state] as usize;
        &self.shards[place & 1].keys[(place >> 1) * self.words..][..self.words]
    }

    fn number_new_states(&mut self) {
        for (shard, own) in self.shards.iter_mut().zip(0..) {
            for place in shard.numbers.len()..shard.keys.len() / self.words {
                shard.numbers.push(self.places.len() as u32);
                self.places.push(2 * place as u32 + own);
            }
        }
    }

    fn successors(&self, states: std::ops::Range<usize>, step: &impl Spec) -> Successors {
        let arcs = states.len() * step.choices();
        let mut found = Successors {
            keys: vec![0; arcs * step.words()],
            hashes: Vec::with_capacity(arcs),
            costs: Vec::with_capacity(arcs),
        };
        for state in states {
            let key = self.key(state);
            for value in 0..step.choices() {
                let next = &mut found.keys[found.costs.len() * step.words()..][..step.words()];
                let cost = step.child(key, value, next);
                found.hashes.push(cost.map(|_| hash(next)));
                found.costs.push(cost.unwrap_or(0));
            }
        }
        found
    }

    /// The successors of the next batch of states that the stage has no arcs for yet, if there are any.
    fn next_batch(&self, step: &impl Spec, stage: &Stage, limits: &Limits) -> Option<[Successors; 2]> {
        let start = stage.next.len() / step.choices();
        let count = (self.len() - start)
            .min(4 * BATCH / (step.choices() * step.words()).max(4))
            .max(usize::from(start < self.len()));
        let middle = start + count / 2;
        let halves = || {
            both(
                count >= WORTH_A_THREAD,
                limits,
                || self.successors(start..middle, step),
                || self.successors(middle..start + count, step),
            )
        };
        (count > 0).then(halves).map(Into::into)
    }

    /// Adds the successors to this layer, and their arcs to the stage.
    fn absorb(&mut self, halves: &[Successors; 2], stage: &mut Stage, limits: &Limits) {
        let words = self.words;
        let [first, second] = &mut self.shards;
        let first = Mutex::new(first);
        let absorb_first = || first.lock().expect("only one thread has the shard").absorb(0, halves, words);
        let places: [Vec<u32>; 2] =
            both(halves[0].costs.len() >= WORTH_A_THREAD, limits, absorb_first, || second.absorb(1, halves, words))
                .into();
        self.number_new_states();
        let mut taken = [0, 0];
        for half in halves {
            stage.costs.extend_from_slice(&half.costs);
            for key_hash in &half.hashes {
                stage.next.push(key_hash.map(shard_of).map_or(NONE, |shard| {
                    taken[shard] += 1;
                    self.shards[shard].numbers[places[shard][taken[shard] - 1] as usize]
                }));
            }
        }
    }
}

/// Gives the stage its arcs from all states of one layer to another, which may be the same. Says whether any were new.
pub(super) fn expand(
    layers: &mut [Layer],
    [from, to]: [usize; 2],
    step: &impl Spec,
    stage: &mut Stage,
    most: u64,
    limits: &Limits,
) -> Result<bool> {
    let before = stage.next.len();
    stage.choices = step.choices();
    while let Some(halves) = layers[from].next_batch(step, stage, limits) {
        limits.poll()?;
        layers[to].absorb(&halves, stage, limits);
        if layers[to].size() > most {
            return Err(too_many_states(limits.table(), limits));
        }
    }
    Ok(stage.next.len() > before)
}

/// The refusal of more than `most` states, which is fewer than the limit if memory is short.
pub(super) fn too_many_states(most: u64, limits: &Limits) -> Error {
    if most < limits.table() {
        return Error::out_of_memory("the states of this family");
    }
    too_large("this family", Need::More, "states", limits.table())
}

/// The least cost of getting somewhere, and in how many ways.
#[derive(Clone)]
pub(super) struct Tally {
    pub cost: i128,
    pub ways: UBig,
}

impl Tally {
    pub const NONE: Self = Self { cost: i128::MAX, ways: UBig::ZERO };
    pub const START: Self = Self { cost: 0, ways: UBig::ONE };

    pub fn is_reached(&self) -> bool {
        self.cost < i128::MAX
    }

    /// Takes in the ways that go through another tally and then pay this much.
    #[inline]
    pub fn offer(&mut self, other: &Self, paid: i128) {
        let Some(cost) = other.is_reached().then(|| other.cost + paid) else { return };
        if cost < self.cost {
            *self = Self { cost, ways: other.ways.clone() };
        } else if cost == self.cost {
            self.ways += &other.ways;
        }
    }
}

/// The stages of some steps in a row.
pub(super) struct Trellis {
    stages: Vec<Stage>,
    pub last: Layer,
}

impl Stage {
    /// The value, the next state and the cost of each arc from a state.
    #[inline]
    pub fn arcs(&self, state: usize) -> impl Iterator<Item = (usize, usize, i64)> + '_ {
        let first = state * self.choices;
        (0..self.choices)
            .filter(move |value| self.next[first + value] != NONE)
            .map(move |value| (value, self.next[first + value] as usize, self.costs[first + value]))
    }

    pub fn len(&self) -> usize {
        self.next.len().checked_div(self.choices).unwrap_or(0)
    }

    /// The least cost from each state on, given that from each next one.
    fn distances(&self, onward: &[i128]) -> Vec<i128> {
        let through = |(_, next, cost): (usize, usize, i64)| {
            if onward[next] == i128::MAX { i128::MAX } else { onward[next] + i128::from(cost) }
        };
        (0..self.len()).map(|state| self.arcs(state).map(through).min().unwrap_or(i128::MAX)).collect()
    }
}

impl Trellis {
    /// No layer may have more than `most` states. The first layer is handed back.
    pub fn sweep(first: Layer, steps: &[impl Spec], most: u64, limits: &Limits) -> Result<(Self, Option<Layer>)> {
        let mut stages = Vec::new();
        let mut arcs = 0;
        let mut last = first;
        let mut handed_back = None;
        for step in steps {
            let mut layers = [last, Layer::new(step.words())];
            let mut stage = Stage::default();
            arcs += (layers[0].len() * step.choices()) as u64;
            if arcs > ARCS_PER_ENTRY * limits.table() {
                return Err(too_many_states(limits.table(), limits));
            }
            if arcs * (BYTES_PER_ARC + 8 * step.words() as u64) > limits.memory() as u64 {
                return Err(too_many_states(0, limits));
            }
            expand(&mut layers, [0, 1], step, &mut stage, most, limits)?;
            stages.push(stage);
            let [before, after] = layers;
            handed_back.get_or_insert(before);
            last = after;
        }
        Ok((Self { stages, last }, handed_back))
    }

    /// From the one first state to each last one.
    pub fn forward(&self) -> Vec<Tally> {
        let mut tallies = vec![Tally::START];
        for (number, stage) in self.stages.iter().enumerate() {
            let mut onward = vec![Tally::NONE; self.stages.get(number + 1).map_or(self.last.len(), Stage::len)];
            for (state, tally) in tallies.iter().enumerate() {
                stage.arcs(state).for_each(|(_, next, cost)| onward[next].offer(tally, cost.into()));
            }
            tallies = onward;
        }
        tallies
    }

    /// From each first state to any last one.
    pub fn backward(&self) -> Vec<Tally> {
        let mut tallies = vec![Tally::START; self.last.len()];
        for stage in self.stages.iter().rev() {
            let mut earlier = vec![Tally::NONE; stage.len()];
            for (state, tally) in earlier.iter_mut().enumerate() {
                stage.arcs(state).for_each(|(_, next, cost)| tally.offer(&tallies[next], cost.into()));
            }
            tallies = earlier;
        }
        tallies
    }

    /// The same without the ways.
    pub fn distances(&self) -> Vec<i128> {
        self.stages.iter().rev().fold(vec![0; self.last.len()], |onward, stage| stage.distances(&onward))
    }

    /// The values along a cheapest path from the one first state to a last one, which must be reached.
    pub fn values_to(&self, end: usize) -> Vec<u8> {
        let mut distances =
            vec![Vec::from_iter((0..self.last.len()).map(|state| if state == end { 0 } else { i128::MAX }))];
        for stage in self.stages.iter().rev() {
            distances.push(stage.distances(&distances[distances.len() - 1]));
        }
        let mut state = 0;
        let mut values = Vec::new();
        for (stage, pair) in self.stages.iter().zip(distances.windows(2).rev()) {
            let is_cheapest =
                |&(_, next, cost): &(usize, usize, i64)| pair[0][next] == pair[1][state] - i128::from(cost);
            let (value, next, _) = stage.arcs(state).find(is_cheapest).expect("the end is reached");
            values.push(value as u8);
            state = next;
        }
        values
    }
}
