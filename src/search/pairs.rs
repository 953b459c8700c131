//! A set of pairs (state, residue), which turns into a flat array once it has a fair share of all.

use rustc_hash::FxHashSet;

pub(super) struct PairSet {
    modulus: u64,
    /// How many pairs there are.
    all: u128,
    few: FxHashSet<(u32, u64)>,
    /// Empty while the pairs are few.
    bits: Vec<u64>,
}

impl PairSet {
    /// An empty set for the states below `states`. `NONE` counts as one more state.
    pub fn new(states: usize, modulus: u64) -> Self {
        Self { modulus, all: (states as u128 + 1) * u128::from(modulus), few: FxHashSet::default(), bits: Vec::new() }
    }

    #[inline]
    pub fn contains(&self, state: u32, residue: u64) -> bool {
        if self.bits.is_empty() {
            return self.few.contains(&(state, residue));
        }
        let (word, bit) = self.place(state, residue);
        self.bits[word] & bit != 0
    }

    /// Says whether the pair is new.
    #[inline]
    pub fn insert(&mut self, state: u32, residue: u64) -> bool {
        if self.bits.is_empty() {
            // A hashed pair takes about as much room as 256 bits.
            if 256 * (self.few.len() as u128) < self.all {
                return self.few.insert((state, residue));
            }
            self.bits = vec![0; self.all.div_ceil(64) as usize];
            for (state, residue) in std::mem::take(&mut self.few) {
                self.insert(state, residue);
            }
        }
        let (word, bit) = self.place(state, residue);
        let is_new = self.bits[word] & bit == 0;
        self.bits[word] |= bit;
        is_new
    }

    #[inline]
    fn place(&self, state: u32, residue: u64) -> (usize, u64) {
        let index = u64::from(state.wrapping_add(1)) * self.modulus + residue;
        ((index / 64) as usize, 1 << (index % 64))
    }
}
