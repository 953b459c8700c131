//! The order of the states within a layer.
//!
//! States stand in levels, so that an arc of no steps leads to a later level. Within a level they
//! keep the file's order, since people number their models so that arcs run in parallel.

use crate::graph::{Csr, Edge, Trimmed};
use crate::number::{Attempt, Overflow, Word};
use crate::work::prices::nanoseconds;
use crate::work::{Meter, Precision};

/// A window of this many entries stays in the cache, and is never cut.
const SMALL_WINDOW: u64 = 1 << 22;
/// A window may have this many entries for each that a table may have.
const WINDOW_PER_ENTRY: u64 = 4;
/// States are sorted by their number of arcs in groups of this size, which keeps neighbours close.
const SORTING_GROUP: usize = 1024;

/// Whether long arcs may be cut into pieces by extra states, where that shrinks the window.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::search) enum Relays {
    Allowed,
    Forbidden,
}

pub(in crate::search) struct Layout {
    /// Where each state of the graph stands.
    pub places: Vec<u32>,
    /// For each place, the arcs that enter it, each with the place of its tail as its `head`.
    pub entering: Csr<Edge<i64>>,
    /// Where each level ends.
    pub levels: Vec<u32>,
    /// The most steps of any arc, and at least 1: how many layers the next one depends on.
    pub reach: usize,
    pub initial: Vec<(u32, i64)>,
    /// Each with its weight, by rising place.
    pub(super) finals: Vec<(u32, i64)>,
    /// Whether cycles lie in several components, so that states may grow at different rates.
    pub(super) may_diverge: bool,
    /// The narrowest lanes worth trying.
    pub precision: Precision,
}

impl Layout {
    /// `None` if arcs of no steps form a cycle, or if the window would pass the limits.
    pub fn new<T: Word>(graph: &Trimmed<T>, relays: Relays, meter: &mut Meter) -> Attempt<Option<Self>> {
        Self::weighted(graph, |_, edge| edge.weight.to_i64(), relays, meter)
    }

    /// The same with other weights, given each arc and its position.
    pub fn weighted<T: Word>(
        graph: &Trimmed<T>,
        weight: impl Fn(usize, &Edge<T>) -> Result<i64, Overflow>,
        relays: Relays,
        meter: &mut Meter,
    ) -> Attempt<Option<Self>> {
        meter.spend_time(nanoseconds::LAYOUT * graph.size() as u64)?;
        let (reach, relay_count) = choose_reach(graph, relays);
        let size = graph.state_count() as u64 + relay_count;
        let fits = size > 0 && size.saturating_mul(reach.into()) <= WINDOW_PER_ENTRY * meter.limits().table();
        let Some(levels_of) = fits.then(|| levels(graph)).flatten() else { return Ok(None) };
        meter.spend_time(nanoseconds::LAYOUT * relay_count)?;
        let (places, levels) = places(graph, &levels_of, relay_count as u32);

        let first_relay = levels[0] - relay_count as u32;
        let heads = graph.arcs.items().iter().map(|edge| places[edge.head as usize]);
        let mut entering = Csr::with_sizes(size as usize, heads.chain(first_relay..levels[0]));
        let mut relay = first_relay;
        let mut heaviest = 0;
        for state in graph.states() {
            for (position, edge) in graph.arcs.with_positions(state) {
                let mut tail = places[state as usize];
                let mut steps = edge.steps;
                let weight = weight(position, edge)?;
                while steps > reach {
                    entering.place(relay, Edge { head: tail, steps: reach, weight: 0 });
                    tail = relay;
                    steps -= reach;
                    relay += 1;
                }
                entering.place(places[edge.head as usize], Edge { head: tail, steps, weight });
                heaviest = heaviest.max(weight.unsigned_abs());
            }
        }
        let ends = |weights: &[Option<T>]| {
            let present = weights.iter().zip(&places).filter_map(|(weight, &place)| Some((place, weight.as_ref()?)));
            present.map(|(place, weight)| Ok((place, weight.to_i64()?))).collect::<Result<Vec<_>, Overflow>>()
        };
        let mut finals = ends(&graph.finals)?;
        finals.sort_unstable();
        // Heavier weights would have the values moved back into range every few layers.
        // Along arcs of no steps, the entries of one layer can lie as far apart as a chain of them weighs.
        let has_heavy_chains = heaviest.saturating_mul(levels.len() as u64) >= 1 << 16;
        let precision = if heaviest < 1 << 11 && !has_heavy_chains {
            Precision::I16
        } else if heaviest < 1 << 27 {
            Precision::I32
        } else {
            Precision::I64
        };
        Ok(Some(Self {
            initial: ends(&graph.initial)?,
            finals,
            entering: entering.finish(),
            reach: reach as usize,
            may_diverge: graph.cyclic_components().nth(1).is_some(),
            precision: precision.max(meter.limits().strategy().precision),
            places,
            levels,
        }))
    }

    /// The number of entries in a layer.
    pub fn size(&self) -> usize {
        self.entering.len()
    }
}

/// The longest reach whose window is small or close to the least, and the relays that it needs.
fn choose_reach<T: Word>(graph: &Trimmed<T>, relays: Relays) -> (u32, u64) {
    let longest = graph.arcs.items().iter().map(|edge| edge.steps).max().unwrap_or(0).max(1);
    let window = |&(reach, count): &(u32, u64)| (graph.state_count() as u64 + count).saturating_mul(reach.into());
    if relays == Relays::Forbidden || longest == 1 || window(&(longest, 0)) <= SMALL_WINDOW {
        return (longest, 0);
    }
    let long: Vec<u32> = graph.arcs.items().iter().map(|edge| edge.steps).filter(|&steps| steps > 1).collect();
    let with_count = |reach: u32| (reach, long.iter().map(|steps| u64::from((steps - 1) / reach)).sum());
    let options: Vec<_> = (0..=longest.ilog2()).map(|halvings| with_count(longest >> halvings)).collect();
    let allowed = options.iter().map(window).min().unwrap_or(0).saturating_mul(2).max(SMALL_WINDOW);
    options.into_iter().find(|option| window(option) <= allowed).expect("the least window is allowed")
}

/// For each state, the most arcs of no steps that lead to it in a row.
fn levels<T: Word>(graph: &Trimmed<T>) -> Option<Vec<u32>> {
    let mut levels = vec![0; graph.state_count()];
    for state in graph.states() {
        for edge in graph.arcs.of(state).iter().filter(|edge| edge.steps == 0) {
            if edge.head <= state {
                return None;
            }
            levels[edge.head as usize] = levels[edge.head as usize].max(levels[state as usize] + 1);
        }
    }
    Some(levels)
}

/// Without degrees, the order stays.
fn sort_by_degree(states: &mut [u32], degrees: &[u8]) {
    states.sort_by_key(|&state| degrees.get(state as usize).copied());
}

/// The place of each state and the end of each level. The relays come last in the first level.
fn places<T: Word>(graph: &Trimmed<T>, levels_of: &[u32], relay_count: u32) -> (Vec<u32>, Vec<u32>) {
    let by_id = graph.in_given_order();
    let level_count = levels_of.iter().max().map_or(0, |&last| last as usize + 1);
    let levels = Csr::grouped(level_count, by_id.iter().map(|&state| (levels_of[state as usize], state)));
    let mut degrees = Vec::new();
    if !is_banded(graph, &by_id) {
        degrees.resize(graph.state_count(), 0u8);
        graph
            .arcs
            .items()
            .iter()
            .for_each(|edge| degrees[edge.head as usize] = degrees[edge.head as usize].saturating_add(1));
    }
    let mut places = vec![0; graph.state_count()];
    let mut ends = Vec::new();
    let mut next = 0;
    let mut group = Vec::new();
    for level in 0..level_count as u32 {
        for states in levels.of(level).chunks(SORTING_GROUP) {
            states.clone_into(&mut group);
            sort_by_degree(&mut group, &degrees);
            for &state in &group {
                places[state as usize] = next;
                next += 1;
            }
        }
        next += if level == 0 { relay_count } else { 0 };
        ends.push(next);
    }
    (places, ends)
}

/// Whether, in a sample, states tend to have an arc parallel to one of the state before them.
fn is_banded<T: Word>(graph: &Trimmed<T>, by_id: &[u32]) -> bool {
    let heads = |state: u32| graph.arcs.of(state).iter().take(8).map(|edge| graph.ids[edge.head as usize]);
    let sample = by_id.windows(2).step_by(1 + by_id.len() / 256);
    let parallel = sample.clone().filter(|pair| heads(pair[0]).any(|head| heads(pair[1]).any(|next| next == head + 1)));
    4 * parallel.count() >= 3 * sample.count()
}
