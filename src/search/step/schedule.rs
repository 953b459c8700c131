//! The arcs, sorted by how vector instructions can follow them.
//!
//! Layers lie one after another in memory, so an arc reads at a fixed offset from the start of the
//! window. Many arcs into one head from consecutive offsets are a *fan*. Arcs into consecutive heads
//! from consecutive offsets are a *diagonal*. Both take a few instructions for 32 arcs. Of the
//! rest, what fills half a column is *gathered* into one, and what remains is followed singly.

use super::layout::Layout;
use crate::number::{Attempt, Lane, Overflow};
use crate::work::prices::nanoseconds;
use crate::work::{Meter, Order};
use std::ops::Range;

/// Heads are computed this many at a time.
pub(super) const BLOCK: usize = 32;
/// The most heads in a part, which with its gathered values stays in the first cache.
pub(super) const PART: usize = 1024;
/// A level of fewer states is not worth a stage, and is merged with its neighbours.
const WIDE_LEVEL: usize = 48;
/// The fewest arcs for which a fan, or a diagonal, beats following them singly.
const LEAST_FAN: usize = 24;
const LEAST_DIAGONAL: usize = 6;

#[derive(Clone, Copy)]
pub(super) struct Single<L> {
    /// Counted from the start of the part.
    pub head: u16,
    pub offset: u32,
    pub weight: L,
}

pub(super) struct Fan<L> {
    pub head: u16,
    pub offset: usize,
    pub weights: Vec<L>,
}

/// How many columns of each kind a block has.
pub(super) struct Block {
    pub diagonals: usize,
    pub gathered: usize,
}

#[derive(Default)]
pub(super) struct Part<L> {
    pub heads: Range<usize>,
    pub blocks: Vec<Block>,
    /// The first offset of each diagonal, and every offset of each gathered column.
    pub diagonals: Vec<u32>,
    pub gathered: Vec<u32>,
    /// The weights of all columns, block by block.
    pub columns: Vec<[L; BLOCK]>,
    pub fans: Vec<Fan<L>>,
    pub singles: Vec<Single<L>>,
    /// Arcs of no steps within the part, by rising head. Their offsets count from its start.
    pub chained: Vec<Single<L>>,
}

/// Parts that depend only on what lies before them, and so can be computed side by side.
pub(super) struct Stage<L> {
    pub parts: Vec<Part<L>>,
    /// In nanoseconds.
    pub cost: u64,
}

pub(in crate::search) struct Schedule<'a, L> {
    pub layout: &'a Layout,
    pub(super) stages: Vec<Stage<L>>,
    /// The final weights, less `exit_base`, at offsets within a layer.
    pub(super) exits: Vec<Fan<L>>,
    pub(super) exit_base: i64,
    /// What one layer takes, in nominal nanoseconds.
    pub cost: u64,
}

impl<'a, L: Lane> Schedule<'a, L> {
    pub fn new(layout: &'a Layout, meter: &mut Meter) -> Attempt<Self> {
        let mut stages = Vec::new();
        for heads in stage_ranges(&layout.levels) {
            let mut parts = Vec::new();
            for first in heads.clone().step_by(PART) {
                let own = first..heads.end.min(first + PART);
                let arcs =
                    layout.entering.positions(own.end as u32 - 1).end - layout.entering.positions(first as u32).start;
                meter.spend_time(nanoseconds::PLAN * (own.len() + arcs) as u64)?;
                parts.push(Part::new(layout, own, heads.start)?);
            }
            stages.push(Stage {
                cost: parts.iter().map(|part| part.cost(layout.reach * layout.size() * size_of::<L>())).sum(),
                parts,
            });
        }
        let exit_base = layout.finals.iter().map(|&(_, weight)| weight).min().unwrap_or(0);
        <i64 as Lane>::weight(exit_base)?;
        let mut exits = Vec::new();
        for near in layout.finals.chunk_by(|(place, _), (next, _)| next - place <= BLOCK as u32) {
            let [first, last] = [near[0], near[near.len() - 1]].map(|(place, _)| place as usize);
            let mut weights = vec![L::ABSENT; last + 1 - first];
            for &(place, weight) in near {
                weights[place as usize - first] = L::weight(weight.checked_sub(exit_base).ok_or(Overflow)?)?;
            }
            exits.push(Fan { head: 0, offset: first, weights });
        }
        let cost = 30 + stages.iter().map(|stage| stage.cost).chain(exits.iter().map(Fan::cost)).sum::<u64>();
        Ok(Self { layout, stages, exits, exit_base, cost })
    }
}

fn stage_ranges(levels: &[u32]) -> Vec<Range<usize>> {
    let mut stages = Vec::<Range<usize>>::new();
    let mut start = 0;
    let mut is_open = false;
    for end in levels.iter().map(|&end| end as usize) {
        let is_narrow = end - start < WIDE_LEVEL;
        match stages.last_mut() {
            Some(last) if is_open && is_narrow && end - last.start <= PART => last.end = end,
            _ => stages.push(start..end),
        }
        start = end;
        is_open = is_narrow;
    }
    stages
}

impl<L: Lane> Fan<L> {
    fn cost(&self) -> u64 {
        4 + (self.weights.len() * size_of::<L>() / nanoseconds::VECTOR_BYTES) as u64
    }
}

impl<L: Lane> Part<L> {
    fn new(layout: &Layout, heads: Range<usize>, stage_start: usize) -> Result<Self, Overflow> {
        let mut part = Self { heads: heads.clone(), ..Self::default() };
        let mut arcs = Vec::new();
        let mut own = Vec::new();
        let readable = layout.reach * layout.size() + stage_start;
        for first in heads.clone().step_by(BLOCK) {
            for place in first..heads.end.min(first + BLOCK) {
                let head = (place - heads.start) as u16;
                for edge in layout.entering.of(place as u32) {
                    let offset = (layout.reach - edge.steps as usize) * layout.size() + edge.head as usize;
                    let weight = L::weight(edge.weight)?;
                    match offset.checked_sub(readable) {
                        Some(within) => part.chained.push(Single { head, offset: within as u32, weight }),
                        None => own.push(Single { head, offset: offset as u32, weight }),
                    }
                }
                part.take_fans(&mut own);
                arcs.append(&mut own);
            }
            let diagonals = part.take_diagonals(&mut arcs, readable);
            let gathered = part.gather(&mut arcs);
            part.blocks.push(Block { diagonals, gathered });
        }
        Ok(part)
    }

    /// The arcs all have one head.
    fn take_fans(&mut self, arcs: &mut Vec<Single<L>>) {
        if arcs.len() < LEAST_FAN {
            return;
        }
        arcs.sort_unstable_by_key(|arc| (arc.offset, arc.weight));
        arcs.dedup_by_key(|arc| arc.offset);
        let mut rest = Vec::new();
        for run in arcs.chunk_by(|a, b| b.offset - a.offset <= 8) {
            if run.len() < LEAST_FAN {
                rest.extend_from_slice(run);
                continue;
            }
            let offset = run[0].offset as usize;
            let mut weights = vec![L::ABSENT; run[run.len() - 1].offset as usize + 1 - offset];
            run.iter().for_each(|arc| weights[arc.offset as usize - offset] = arc.weight);
            self.fans.push(Fan { head: run[0].head, offset, weights });
        }
        *arcs = rest;
    }

    /// The arcs enter one block, and stay in the order of their heads.
    fn take_diagonals(&mut self, arcs: &mut Vec<Single<L>>, readable: usize) -> usize {
        let start = |arc: &Single<L>| (arc.offset as usize).wrapping_sub(arc.head as usize % BLOCK);
        // Counting by a hash of the start shows at once where there is no diagonal.
        let mut counts = [0u8; 509];
        let slot = |arc: &Single<L>| start(arc) % 509;
        arcs.iter().for_each(|arc| counts[slot(arc)] = counts[slot(arc)].saturating_add(1));
        let may_be = |arc: &mut Single<L>| {
            counts[slot(arc)] as usize >= LEAST_DIAGONAL
                && start(arc).checked_add(BLOCK).is_some_and(|end| end <= readable)
        };
        let mut candidates: Vec<_> = arcs.extract_if(.., may_be).collect();
        let before = self.diagonals.len();
        if candidates.is_empty() {
            return 0;
        }
        candidates.order_by_key(start);
        for parallel in candidates.chunk_by(|a, b| start(a) == start(b)) {
            if parallel.len() < LEAST_DIAGONAL {
                arcs.extend_from_slice(parallel);
                continue;
            }
            let mut weights = [L::ABSENT; BLOCK];
            for arc in parallel {
                weights[arc.head as usize % BLOCK] = arc.weight.min(weights[arc.head as usize % BLOCK]);
            }
            self.diagonals.push(start(&parallel[0]) as u32);
            self.columns.push(weights);
        }
        arcs.sort_unstable_by_key(|arc| arc.head);
        self.diagonals.len() - before
    }

    /// Takes all the arcs of one block, which come by rising head.
    fn gather(&mut self, arcs: &mut Vec<Single<L>>) -> usize {
        let mut degrees = [0; BLOCK];
        arcs.iter().for_each(|arc| degrees[arc.head as usize % BLOCK] += 1);
        let (_, &mut count, _) = degrees.select_nth_unstable(BLOCK / 2);
        let first_column = self.columns.len();
        let first_offset = self.gathered.len();
        self.columns.resize(first_column + count, [L::ABSENT; BLOCK]);
        self.gathered.resize(first_offset + count * BLOCK, 0);
        for own in arcs.chunk_by(|a, b| a.head == b.head) {
            let lane = own[0].head as usize % BLOCK;
            let (in_columns, rest) = own.split_at(own.len().min(count));
            for (column, arc) in in_columns.iter().enumerate() {
                self.columns[first_column + column][lane] = arc.weight;
                self.gathered[first_offset + column * BLOCK + lane] = arc.offset;
            }
            self.singles.extend_from_slice(rest);
        }
        arcs.clear();
        count
    }

    /// In nanoseconds, as measured with 512-bit vectors.
    fn cost(&self, window_bytes: usize) -> u64 {
        let offsets = || self.gathered.iter().copied().chain(self.singles.iter().map(|arc| arc.offset));
        let jumps = offsets().zip(offsets().skip(1)).filter(|&(offset, next)| offset.abs_diff(next) > 64).count();
        let misses = jumps * (window_bytes >> 20).min(10) / 4;
        let vectors = misses + (3 * self.blocks.len() + self.columns.len()) * size_of::<L>() / 2;
        let scalars = self.gathered.len() * 2 / 5 + self.singles.len() + 2 * self.chained.len();
        20 + (vectors + scalars) as u64 + self.fans.iter().map(Fan::cost).sum::<u64>()
    }
}
