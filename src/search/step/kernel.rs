//! One part of one layer, in loops that the compiler turns into vector instructions.

use super::schedule::{BLOCK, Fan, PART, Part};
use crate::number::Lane;

/// Odd factors without a pattern, for the hash.
const FACTORS: [u32; PART] = {
    let mut factors = [0; PART];
    let mut index = 0;
    let mut state = 1u64;
    while index < PART {
        state = (state ^ state >> 31).wrapping_mul(MIX).wrapping_add(1);
        factors[index] = (state >> 32) as u32 | 1;
        index += 1;
    }
    factors
};
pub(super) const MIX: u64 = 0x9E37_79B9_7F4A_7C15;

/// What is learnt about the reached states of a layer as it is computed.
#[derive(Clone, Copy)]
pub(in crate::search) struct Survey {
    /// The least is above the greatest if no state is reached.
    pub least: i64,
    pub greatest: i64,
    /// The sums of factor · value, and of the factors.
    pub(super) values: u64,
    pub(super) factors: u64,
}

impl Survey {
    pub(super) const EMPTY: Self = Self { least: i64::MAX, greatest: i64::MIN, values: 0, factors: 0 };

    pub(super) fn and(self, other: Self) -> Self {
        Self {
            least: self.least.min(other.least),
            greatest: self.greatest.max(other.greatest),
            values: self.values.wrapping_add(other.values),
            factors: self.factors.wrapping_add(other.factors),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.least > self.greatest
    }
}

/// Fills `out`, the part's own entries. `past` begins with the window and ends where the stage begins.
/// `seed` holds the initial weights of the whole layer, or is empty.
#[inline(always)]
pub(super) fn compute<L: Lane>(part: &Part<L>, past: &[L], seed: &[L], out: &mut [L], scratch: &mut Vec<L>) -> Survey {
    if scratch.len() < part.gathered.len() {
        scratch.resize(part.gathered.len(), L::ABSENT);
    }
    let (slots, _) = scratch.as_chunks_mut::<8>();
    let (offsets, _) = part.gathered.as_chunks::<8>();
    for (slots, offsets) in slots.iter_mut().zip(offsets) {
        // By index, since a zip here stays a call unless there is link-time optimisation.
        for lane in 0..8 {
            slots[lane] = past[offsets[lane] as usize];
        }
    }
    // The last block goes through a spare one. With a copy of varying length in the loop, `best` could not stay in registers.
    let (whole, ragged) = out.as_chunks_mut::<BLOCK>();
    let mut spare = [L::ABSENT; BLOCK];
    let mut diagonals = part.diagonals.iter();
    let (gathered, _) = scratch.as_chunks();
    let mut gathered = gathered.iter();
    let mut columns = part.columns.iter();
    for (index, block) in part.blocks.iter().enumerate() {
        let mut best = [L::ABSENT; BLOCK];
        for (&start, weights) in diagonals.by_ref().take(block.diagonals).zip(columns.by_ref()) {
            relax(&mut best, past[start as usize..].first_chunk().expect("a diagonal lies in the past"), weights);
        }
        for (values, weights) in gathered.by_ref().take(block.gathered).zip(columns.by_ref()) {
            relax(&mut best, values, weights);
        }
        *whole.get_mut(index).unwrap_or(&mut spare) = best;
    }
    ragged.copy_from_slice(&spare[..ragged.len()]);
    for fan in &part.fans {
        out[fan.head as usize] = out[fan.head as usize].min(least(fan, past));
    }
    for arc in &part.singles {
        out[arc.head as usize] = out[arc.head as usize].min(past[arc.offset as usize].add(arc.weight));
    }
    for (slot, &weight) in out.iter_mut().zip(seed.get(part.heads.clone()).unwrap_or_default()) {
        *slot = weight.min(*slot);
    }
    // If the value at a tail is out of range, the sums along the chain may wrap. The survey then finds that value, and
    // the layer is reported as an overflow.
    for arc in &part.chained {
        let tail = out[arc.offset as usize];
        let offer = if tail.is_reached() { tail.add(arc.weight) } else { L::ABSENT };
        out[arc.head as usize] = out[arc.head as usize].min(offer);
    }
    survey(out, part.heads.start)
}

#[inline(always)]
fn relax<L: Lane>(best: &mut [L; BLOCK], values: &[L; BLOCK], weights: &[L; BLOCK]) {
    for lane in 0..BLOCK {
        best[lane] = best[lane].min(values[lane].then(weights[lane]));
    }
}

#[inline(always)]
pub(super) fn least<L: Lane>(fan: &Fan<L>, values: &[L]) -> L {
    let mut best = L::ABSENT;
    for (value, &weight) in values[fan.offset..].iter().zip(&fan.weights) {
        best = best.min(value.then(weight));
    }
    best
}

/// Also makes every absent entry exactly `ABSENT` again.
#[inline(always)]
fn survey<L: Lane>(out: &mut [L], first_place: usize) -> Survey {
    let mut least = L::ABSENT;
    let mut greatest = L::LOWEST;
    let mut values = L::Sum::default();
    let mut factors = L::Sum::default();
    for (slot, &factor) in out.iter_mut().zip(&FACTORS) {
        let value = *slot;
        let is_reached = slot.is_reached();
        *slot = if is_reached { value } else { L::ABSENT };
        least = least.min(value);
        greatest = greatest.max(if is_reached { value } else { L::LOWEST });
        let factor = if is_reached { factor } else { 0 };
        values = value.hashed(factor, values);
        factors = L::of(1).hashed(factor, factors);
    }
    if !least.is_reached() {
        return Survey::EMPTY;
    }
    let own = ((first_place as u64 + 1).wrapping_mul(MIX) >> 20) | 1;
    let [values, factors] = [values, factors].map(|sum| L::spread(sum).wrapping_mul(own));
    Survey { least: least.into(), greatest: greatest.into(), values, factors }
}
