//! Giving equal keys one number, by a hash table that is made for one level and thrown away.
//!
//! Whether a key is new cannot be foreseen, and a wrong guess at a branch costs more than all the rest. So keys come in
//! *batches*. A first pass without branches settles those that lie in their own slot, and only the others are searched.
//!
//! With several cores, some bits of a key's hash choose a *shard*, and each core numbers the keys of one. The numbers
//! then differ from those that one core gives, but which keys share one does not.

use super::edge::Edge;
use crate::work::split;
use std::hint::select_unpredictable;

/// A batch has at most so many things, so that their places are bytes.
pub(super) const BATCH: usize = 256;

/// The places in a batch of those things that fail a test.
pub(super) struct Misses {
    places: [u8; BATCH],
    count: usize,
}

impl Misses {
    pub fn new() -> Self {
        Self { places: [0; BATCH], count: 0 }
    }

    #[inline(always)]
    pub fn note(&mut self, place: usize, is_a_miss: bool) {
        self.places[self.count % BATCH] = place as u8;
        self.count = self.count.wrapping_add(is_a_miss.into());
    }

    /// Hands them out, and forgets them.
    #[inline(always)]
    pub fn take(&mut self) -> impl Iterator<Item = usize> {
        self.places[..std::mem::take(&mut self.count)].iter().map(|&place| place.into())
    }
}

/// A hash of one word. It leaves 0 as it is.
#[inline(always)]
pub(super) fn mixed(word: u64) -> u64 {
    word.wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// Does the work on each piece, side by side if there are several.
pub(super) fn in_pieces<P: Send, R: Send>(pieces: impl Iterator<Item = P>, work: &(dyn Fn(P) -> R + Sync)) -> Vec<R> {
    split(pieces.collect(), &work)
}

/// An open hash table of numbers, which are 1 or more.
pub(super) struct Slots {
    slots: Vec<u32>,
    shift: u32,
}

impl Slots {
    pub fn new(most: usize) -> Self {
        let size = (most + most / 2).next_power_of_two().max(2);
        Self { slots: vec![0; size], shift: u64::BITS - size.ilog2() }
    }

    /// What the slot of this hash holds, or 0.
    #[inline(always)]
    pub fn first(&self, hash: u64) -> u32 {
        self.slots[hash.wrapping_shr(self.shift) as usize]
    }

    /// The number that passes the test, or else the empty slot where it belongs.
    #[inline(always)]
    pub fn find(&mut self, hash: u64, is_it: impl Fn(usize) -> bool) -> Result<u32, &mut u32> {
        let mask = self.slots.len().wrapping_sub(1);
        let mut place = hash.wrapping_shr(self.shift) as usize;
        loop {
            match self.slots[place] {
                0 => return Err(&mut self.slots[place]),
                number if is_it(number as usize) => return Ok(number),
                _ => place = place.wrapping_add(1) & mask,
            }
        }
    }
}

/// What takes the keys of a level, and gives each a number or a ticket for one.
pub(super) trait Sink {
    /// Puts the number or the ticket of each key into the node of its edge.
    fn add(&mut self, keys: &[u64], edges: &mut [Edge]);
}

/// The distinct keys, in the order of their numbers. The key 0 has the number 0.
pub(super) struct Numbering {
    slots: Slots,
    pub keys: Vec<u64>,
}

impl Numbering {
    pub fn new(most: usize) -> Self {
        let mut keys = Vec::with_capacity(most + 1);
        keys.push(0);
        Self { slots: Slots::new(most), keys }
    }

    #[inline(always)]
    fn add_batch<T>(&mut self, batch: &[u64], targets: &mut [T], number_of: impl Fn(&mut T) -> &mut u32) {
        let Self { slots, keys } = self;
        let mut misses = Misses::new();
        for (place, (&key, target)) in batch.iter().zip(targets.iter_mut()).enumerate() {
            let number = select_unpredictable(key == 0, 0, slots.first(mixed(key)));
            *number_of(target) = number;
            misses.note(place, keys[number as usize] != key);
        }
        for place in misses.take() {
            let key = batch[place];
            *number_of(&mut targets[place]) =
                slots.find(mixed(key), |number| keys[number] == key).unwrap_or_else(|slot| {
                    *slot = keys.len() as u32;
                    keys.push(key);
                    *slot
                });
        }
    }

    fn numbers(&mut self, keys: &[u64]) -> Vec<u32> {
        let mut numbers = vec![0; keys.len()];
        for (batch, numbers) in keys.chunks(BATCH).zip(numbers.chunks_mut(BATCH)) {
            self.add_batch(batch, numbers, |number| number);
        }
        numbers
    }
}

impl Sink for Numbering {
    fn add(&mut self, keys: &[u64], edges: &mut [Edge]) {
        for (batch, edges) in keys.chunks(BATCH).zip(edges.chunks_mut(BATCH)) {
            self.add_batch(batch, edges, |edge| &mut edge.node);
        }
    }
}

/// The keys that one core has made, by their shard. A ticket is a place among those, and then the shard.
pub(super) struct Outbox<const SHARDS: usize> {
    keys: [Vec<u64>; SHARDS],
}

impl<const SHARDS: usize> Sink for Outbox<SHARDS> {
    fn add(&mut self, keys: &[u64], edges: &mut [Edge]) {
        for (&key, edge) in keys.iter().zip(edges) {
            // No table is large enough to use these bits.
            let shard = (mixed(key) >> 24) as usize % SHARDS;
            let own = &mut self.keys[shard];
            edge.node = (own.len().wrapping_mul(SHARDS) | shard) as u32;
            own.push(key);
        }
    }
}

/// The numbers that the shards have given to the keys of one outbox.
pub(super) struct Receipt<const SHARDS: usize> {
    numbers: [Vec<u32>; SHARDS],
    /// What is added to the numbers of each shard.
    bases: [u32; SHARDS],
}

impl<const SHARDS: usize> Outbox<SHARDS> {
    pub fn new(keys: usize) -> Self {
        Self { keys: std::array::from_fn(|_| Vec::with_capacity(keys / SHARDS + keys / 8)) }
    }

    /// The distinct keys of all outboxes, and a receipt for each.
    pub fn deliver(outboxes: &[Self]) -> (Vec<u64>, Vec<Receipt<SHARDS>>) {
        let mut shards = in_pieces(0..SHARDS, &|shard| {
            let mut numbering = Numbering::new(outboxes.iter().map(|outbox| outbox.keys[shard].len()).sum());
            let numbers = Vec::from_iter(outboxes.iter().map(|outbox| numbering.numbers(&outbox.keys[shard])));
            (numbering.keys, numbers.into_iter())
        });
        // The key 0 is in the first shard, so the others have no use for their number 0.
        let mut keys = std::mem::take(&mut shards[0].0);
        let mut bases = [0; SHARDS];
        for (base, (own, _)) in bases.iter_mut().zip(&shards).skip(1) {
            *base = keys.len() as u32 - 1;
            keys.extend_from_slice(&own[1..]);
        }
        let receipt =
            |_| Receipt { numbers: std::array::from_fn(|shard| shards[shard].1.next().unwrap_or_default()), bases };
        (keys, outboxes.iter().map(receipt).collect())
    }
}

impl<const SHARDS: usize> Receipt<SHARDS> {
    #[inline(always)]
    pub fn number(&self, ticket: u32) -> u32 {
        let shard = ticket as usize % SHARDS;
        self.bases[shard].wrapping_add(self.numbers[shard][ticket as usize / SHARDS])
    }
}
