//! The closed walks from 64 starts at once, one in each lane of a vector.
//!
//! Reduced costs are never negative, so a sum may saturate: what passes the greatest cost that matters
//! is as good as absent. That cost is usually small enough for one byte. A state that only arcs of no
//! steps read shares its row with others, which keeps a layer in the cache.

use super::bounds::{Bounds, Offer};
use crate::graph::{Csr, Edge, NONE, Trimmed};
use crate::number::{Attempt, Word, unless_overflow, vectorized};
use crate::search::step::{Layout, Relays};
use crate::work::{Limits, Meter, Order, split, ways};
use dashu_int::IBig;

pub(super) const BATCH: usize = 64;
/// The rows of one batch may take this many bytes for each entry of a table.
const BYTES_PER_ENTRY: u64 = 32;

trait Cost: Copy + Ord + Default + Send + Sync + Into<u64> + TryFrom<u64> {
    const ABSENT: Self;
    fn plus(self, other: Self) -> Self;
}

macro_rules! cost {
    ($($type:ty),*) => {$(
        impl Cost for $type {
            const ABSENT: Self = Self::MAX;
            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.saturating_add(other)
            }
        }
    )*};
}
cost!(u8, u16, u32, u64);

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Row<C>([C; BATCH]);

/// A row in one of the regions: 0 is for the shared rows, and 1 + s for the layer s steps ago.
#[derive(Clone, Copy)]
struct Address {
    region: u32,
    row: u32,
}

pub(super) struct Program {
    /// For each state, its place in the order of computing.
    places: Vec<u32>,
    /// For each place, where its result goes, and its arcs.
    results: Vec<Address>,
    arcs: Csr<(Address, u64)>,
    shared_rows: usize,
    kept_rows: usize,
    reach: usize,
    /// How many arcs a walk can take for each step.
    depth: u64,
}

impl Program {
    /// `None` if arcs of no steps form a cycle, or if the costs or the steps are too large.
    pub fn new<T: Word>(graph: &Trimmed<T>, costs: &[T], meter: &mut Meter) -> Attempt<Option<Self>> {
        let weight = |position: usize, _: &Edge<T>| costs[position].to_i64();
        let Some(layout) = unless_overflow(Layout::weighted(graph, weight, Relays::Forbidden, meter))?.flatten() else {
            return Ok(None);
        };
        let places = 0..layout.size() as u32;
        // The last place that reads each one, or `NONE` if a later layer does.
        let mut last_reader = Vec::from_iter(places.clone());
        for (place, arc) in
            places.clone().flat_map(|place| layout.entering.of(place).iter().map(move |arc| (place, arc)))
        {
            last_reader[arc.head as usize] =
                last_reader[arc.head as usize].max(if arc.steps > 0 { NONE } else { place });
        }
        let mut results = Vec::<Address>::new();
        let mut arcs = Csr::with_capacity(layout.size(), layout.entering.item_count());
        let mut free = Vec::new();
        let mut counts = [0, 0];
        let mut fresh = |region: usize| {
            counts[region] += 1;
            counts[region] - 1
        };
        for place in places.clone() {
            for arc in layout.entering.of(place) {
                if last_reader[arc.head as usize] == place && arc.head != place {
                    last_reader[arc.head as usize] = arc.head;
                    free.push(results[arc.head as usize].row);
                }
            }
            results.push(match last_reader[place as usize] {
                NONE => Address { region: 1, row: fresh(1) },
                _ => Address { region: 0, row: free.pop().unwrap_or_else(|| fresh(0)) },
            });
        }
        for place in places {
            for arc in layout.entering.of(place) {
                let Address { region, row } = results[arc.head as usize];
                arcs.push((Address { region: region + arc.steps, row }, arc.weight as u64));
            }
            arcs.end_list();
        }
        let [shared_rows, kept_rows] = counts.map(|count| count as usize);
        let depth = layout.levels.len() as u64;
        Ok(Some(Self { places: layout.places, results, arcs, shared_rows, kept_rows, reach: layout.reach, depth }))
    }

    /// Goes from up to two batches of starts to the horizon. Says whether any lanes were wide enough.
    pub fn run(&self, starts: &[u32], bounds: &Bounds, meter: &mut Meter, offer: Offer) -> Attempt<bool> {
        let dearest = || self.arcs.items().iter().map(|&(_, cost)| cost).max().unwrap_or(0);
        let most = bounds.most.clone().unwrap_or_else(|| IBig::from(dearest()) * self.depth * (bounds.horizon + 1));
        match u64::try_from(most) {
            Ok(..0xff) => self.run_in::<u8>(starts, bounds.horizon, meter, offer),
            Ok(..0xffff) => self.run_in::<u16>(starts, bounds.horizon, meter, offer),
            Ok(..0xffff_ffff) => self.run_in::<u32>(starts, bounds.horizon, meter, offer),
            Ok(most) if most < u64::MAX => self.run_in::<u64>(starts, bounds.horizon, meter, offer),
            _ => Ok(false),
        }
    }

    fn run_in<C: Cost>(&self, starts: &[u32], horizon: u64, meter: &mut Meter, offer: Offer) -> Attempt<bool> {
        let limits = meter.limits();
        let rows = self.shared_rows + (self.reach + 1) * self.kept_rows;
        if (rows * size_of::<Row<C>>()) as u64 > BYTES_PER_ENTRY * limits.table() || horizon > limits.table() {
            return Ok(false);
        }
        let layer_time = ((self.results.len() + self.arcs.item_count()) * size_of::<C>() + self.reach) as u64;
        meter.spend_time(layer_time.saturating_mul(horizon + 1))?;
        let work = |starts: &[u32]| self.batch::<C>(starts, horizon, rows, limits);
        let found = if ways(limits) > 1 {
            split(starts.chunks(BATCH).collect(), &work)
        } else {
            starts.chunks(BATCH).map(work).collect()
        };
        for found in found {
            let reached = (0..).zip(found?).filter(|&(_, (cost, _))| cost != C::ABSENT);
            reached.for_each(|(length, (cost, start))| offer(length, cost.into().into(), start));
        }
        Ok(true)
    }

    /// For each length, the least cost of a closed walk and its start.
    fn batch<C: Cost>(&self, starts: &[u32], horizon: u64, rows: usize, limits: &Limits) -> Attempt<Vec<(C, u32)>> {
        let mut stops: Vec<(usize, usize)> =
            starts.iter().enumerate().map(|(lane, &start)| (self.places[start as usize] as usize, lane)).collect();
        stops.order_by(Ord::cmp);
        let mut rows = vec![Row([C::ABSENT; BATCH]); rows];
        let mut bases = vec![0; self.reach + 2];
        let mut found = Vec::new();
        for length in 0..=horizon as usize {
            limits.poll()?;
            for (age, base) in bases[1..].iter_mut().enumerate() {
                *base = self.shared_rows + (length + self.reach + 1 - age) % (self.reach + 1) * self.kept_rows;
            }
            let mut best = (C::ABSENT, 0);
            let mut done = 0;
            for &(place, lane) in &stops {
                vectorized!(self.compute(done..place + 1, &mut rows, &bases));
                let Address { region, row } = self.results[place];
                let own = &mut rows[bases[region as usize] + row as usize].0[lane];
                *own = if length == 0 { C::default() } else { *own };
                best = best.min((*own, starts[lane]));
                done = place + 1;
            }
            vectorized!(self.compute(done..self.results.len(), &mut rows, &bases));
            found.push(best);
        }
        Ok(found)
    }

    #[inline(always)]
    fn compute<C: Cost>(&self, places: std::ops::Range<usize>, rows: &mut [Row<C>], bases: &[usize]) {
        for (place, result) in places.clone().zip(&self.results[places]) {
            let mut best = [C::ABSENT; BATCH];
            for &(Address { region, row }, cost) in self.arcs.of(place as u32) {
                let tail = &rows[bases[region as usize] + row as usize].0;
                let cost = C::try_from(cost).unwrap_or(C::ABSENT);
                for lane in 0..BATCH {
                    best[lane] = best[lane].min(tail[lane].plus(cost));
                }
            }
            rows[bases[result.region as usize] + result.row as usize].0 = best;
        }
    }
}
