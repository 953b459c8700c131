//! Hashes of the layers so far, and the periods that they suggest.
//!
//! Equal hashes prove nothing. Different ones prove that the layers differ.

use super::kernel::{MIX, Survey};
use super::lap::LONGEST_PERIOD;
use std::collections::VecDeque;

/// A sequence, kept so that any stretch of it has a hash in constant time.
struct Prefixes(Vec<u64>);

impl Prefixes {
    fn push(&mut self, hash: u64) {
        self.0.push(self.0[self.0.len() - 1].wrapping_mul(MIX).wrapping_add(hash));
    }

    /// The hash of the items in this span before `end`.
    #[inline]
    fn before(&self, end: usize, Span { layers, power }: Span) -> u64 {
        self.0[end].wrapping_sub(self.0[end - layers].wrapping_mul(power))
    }
}

/// A number of layers in a row, with `MIX` to that power.
#[derive(Clone, Copy)]
struct Span {
    layers: usize,
    power: u64,
}

const ONE: Span = Span { layers: 1, power: MIX };

pub(super) struct History {
    /// Of each layer up to a constant, and of how far its least value has moved.
    shapes: Prefixes,
    /// Linear in each layer, so that its second differences vanish once every entry is on a line.
    levels: Prefixes,
    /// The least values of the latest layers, newest first. An empty layer repeats the one before.
    leasts: VecDeque<i64>,
    /// How many layers in a row must agree.
    window: Span,
    may_diverge: bool,
}

impl History {
    pub fn new(reach: usize, may_diverge: bool) -> Self {
        // Two more than needed, since a hash can be weak where the weights end in many zero bits.
        let window = Span { layers: reach + 2, power: MIX.wrapping_pow(reach as u32 + 2) };
        Self { shapes: Prefixes(vec![0]), levels: Prefixes(vec![0]), leasts: [0].into(), window, may_diverge }
    }

    pub fn push(&mut self, layer: &Survey) {
        let least = if layer.is_empty() { self.leasts[0] } else { layer.least };
        let moved = least - self.leasts[0];
        self.leasts.truncate(LONGEST_PERIOD as usize);
        self.leasts.push_front(least);
        let pattern = layer.factors.rotate_left(29).wrapping_mul(MIX);
        let shape = layer.values.wrapping_sub(layer.factors.wrapping_mul(least as u64)).rotate_left(32);
        self.shapes.push((shape ^ pattern).wrapping_mul(MIX).wrapping_add(moved as u64));
        self.levels.push(layer.values.wrapping_add(pattern));
    }

    /// How far the least value has moved in this many layers, if they are few.
    pub fn gain(&self, period: u64) -> Option<i64> {
        Some(self.leasts[0] - self.leasts.get(period as usize)?)
    }

    fn count(&self) -> usize {
        self.shapes.0.len() - 1
    }

    /// The least period that the latest layers seem to have. Linear time.
    pub fn period(&self) -> Option<u64> {
        (1..self.count() as u64).find(|&period| self.seems_to_have(period))
    }

    #[inline]
    pub fn seems_to_have(&self, period: u64) -> bool {
        let count = self.count();
        let span = self.window.layers;
        let period = period as usize;
        let each = || (count + 1 - span..=count).rev();
        let repeats = span + period <= count
            && self.repeats(count, period, self.window)
            && each().all(|end| self.repeats(end, period, ONE));
        repeats
            || self.may_diverge
                && span + 2 * period <= count
                && self.is_straight(count, period, self.window)
                && each().all(|end| self.is_straight(end, period, ONE))
    }

    /// A length at or before the last one that is off the final lines, or 0.
    pub fn before_settling(&self, period: u64, is_uniform: bool) -> u64 {
        let period = period as usize;
        let laps = if is_uniform { 1 } else { 2 };
        let differs = |&end: &usize| {
            !if is_uniform { self.repeats(end, period, ONE) } else { self.is_straight(end, period, ONE) }
        };
        // A shape also depends on the last layer before it in which anything was reached.
        let last = (laps * period + 1..=self.count()).rev().find(differs);
        last.map_or(0, |end| (end - 1 - laps * period).saturating_sub(self.window.layers) as u64)
    }

    #[inline]
    fn repeats(&self, end: usize, period: usize, span: Span) -> bool {
        self.shapes.before(end, span) == self.shapes.before(end - period, span)
    }

    #[inline]
    fn is_straight(&self, end: usize, period: usize, span: Span) -> bool {
        let [last, middle, first] = [0, period, 2 * period].map(|back| self.levels.before(end - back, span));
        last.wrapping_sub(middle) == middle.wrapping_sub(first)
    }
}
