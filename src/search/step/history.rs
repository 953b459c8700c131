//! Hashes of the layers so far, and the periods that they suggest.
//!
//! Equal hashes prove nothing. Different ones prove that the layers differ.

use super::kernel::{MIX, Survey};

/// A sequence, kept so that any stretch of it has a hash in constant time.
struct Prefixes(Vec<u64>);

impl Prefixes {
    fn push(&mut self, hash: u64) {
        self.0.push(self.0[self.0.len() - 1].wrapping_mul(MIX).wrapping_add(hash));
    }

    /// The hash of the `span` items before `end`. `power` is `MIX` to the `span`.
    #[inline]
    fn before(&self, end: usize, (span, power): (usize, u64)) -> u64 {
        self.0[end].wrapping_sub(self.0[end - span].wrapping_mul(power))
    }
}

const ONE: (usize, u64) = (1, MIX);

pub(super) struct History {
    /// Of each layer up to a constant, and of how far its least value has moved.
    shapes: Prefixes,
    /// Linear in each layer, so that its second differences vanish once every entry is on a line.
    levels: Prefixes,
    least: i64,
    /// How many layers in a row must agree.
    window: (usize, u64),
    may_diverge: bool,
}

impl History {
    pub fn new(reach: usize, may_diverge: bool) -> Self {
        // Two more than needed, since a hash can be weak where the weights end in many zero bits.
        let window = (reach + 2, MIX.wrapping_pow(reach as u32 + 2));
        Self { shapes: Prefixes(vec![0]), levels: Prefixes(vec![0]), least: 0, window, may_diverge }
    }

    pub fn push(&mut self, layer: &Survey) {
        let least = if layer.is_empty() { self.least } else { layer.least };
        let moved = least - std::mem::replace(&mut self.least, least);
        let pattern = layer.factors.rotate_left(29).wrapping_mul(MIX);
        let shape = layer.values.wrapping_sub(layer.factors.wrapping_mul(least as u64)).rotate_left(32);
        self.shapes.push((shape ^ pattern).wrapping_mul(MIX).wrapping_add(moved as u64));
        self.levels.push(layer.values.wrapping_add(pattern));
    }

    /// The least period that the latest layers seem to have. Linear time.
    pub fn period(&self) -> Option<u64> {
        let count = self.shapes.0.len() - 1;
        let (span, spare) = (self.window.0, count.checked_sub(self.window.0)?);
        let repeats =
            |end: usize, period: usize, span| self.shapes.before(end, span) == self.shapes.before(end - period, span);
        let holds = |test: &dyn Fn(usize, usize, (usize, u64)) -> bool, period: usize| {
            (count + 1 - span..=count).rev().all(|end| test(end, period, ONE))
        };
        let straight = |end: usize, period: usize, span| self.is_straight(end, period, span);
        let fits = |&period: &usize| {
            repeats(count, period, self.window) && holds(&repeats, period)
                || self.may_diverge
                    && 2 * period <= spare
                    && straight(count, period, self.window)
                    && holds(&straight, period)
        };
        (1..=spare).find(fits).map(|period| period as u64)
    }

    #[inline]
    fn is_straight(&self, end: usize, period: usize, span: (usize, u64)) -> bool {
        let [last, middle, first] = [0, period, 2 * period].map(|back| self.levels.before(end - back, span));
        last.wrapping_sub(middle) == middle.wrapping_sub(first)
    }
}
