//! The number of optimal labellings. One labelling is one run, so this is stepping with a count beside each weight.

use super::layers::{Layer, Tally};
use super::transfer::Transfer;
use crate::diagnostic::{Need, Result, too_large};
use crate::graph::Csr;
use crate::number::Number;
use crate::work::{Limits, Meter};
use dashu_base::BitTest;
use dashu_int::UBig;

/// Counting may take so many operations for each entry of a table.
const EFFORT: u64 = 500;

/// For each state of the transfer graph, the next states with the scaled costs.
type Arcs = Csr<(u32, i64)>;

impl Transfer {
    /// Fails at once if counting up to this length would take too long.
    pub fn allow_counts(&self, longest: &UBig, limits: &Limits) -> Result<()> {
        let need = longest * self.values.len().max(50);
        let allowed = EFFORT * limits.table();
        if need > allowed.into() {
            return Err(too_large("counting the labellings", Need::AtLeast(need), "operations", allowed));
        }
        Ok(())
    }

    /// A count for each length that is `wanted`. These rise, none is too short for the layout, and each comes with its optimum.
    pub fn counts(&self, wanted: &[(usize, Number)], limits: &Limits) -> Result<Vec<Number>> {
        limits.stage("counting the labellings");
        let meter = &mut limits.budget("counting the labellings", EFFORT);
        let wanted =
            Vec::from_iter(wanted.iter().map(|(n, best)| (*n, self.sweep.scaled(best, self.graph.semiring()))));
        let found = match (wanted.is_empty(), self.sweep.layout.is_ring()) {
            (true, _) => Vec::new(),
            (false, true) => self.ring_counts(&wanted, meter)?,
            (false, false) => self.chain_counts(&wanted, meter)?,
        };
        Ok(found.into_iter().map(|count| Number(count.into())).collect())
    }

    fn arcs(&self) -> Arcs {
        let scaled = |weight: &Number| self.sweep.scaled(weight, self.graph.semiring()) as i64;
        let circle: Vec<_> = self
            .graph
            .arcs()
            .take(self.values.len())
            .map(|arc| (arc.source.0, (arc.target.0, scaled(&arc.weight))))
            .collect();
        Csr::grouped(self.graph.state_count(), circle.iter().copied())
    }

    /// A count for each length that is `wanted`. These rise, and each comes with its optimum.
    fn chain_counts(&self, wanted: &[(usize, i128)], meter: &mut Meter) -> Result<Vec<UBig>> {
        let sweep = &self.sweep;
        let limits = meter.limits();
        let exits = sweep.sweep_tail(Layer::clone(&self.between), limits)?.0.backward();
        let mut tallies = sweep.sweep_head(limits.table(), limits)?.forward();
        tallies.resize(self.between.len(), Tally::NONE);
        let arcs = self.arcs();
        let mut n = sweep.layout.head + sweep.layout.tail;
        let mut counts = Vec::new();
        for &(length, optimum) in wanted {
            while n < length {
                for place in 0..sweep.layout.per_slice {
                    let first = self.starts[place];
                    let next = (place + 1) % sweep.layout.per_slice;
                    let mut onward = vec![Tally::NONE; (self.starts[next + 1] - self.starts[next]) as usize];
                    for (tally, state) in tallies.iter().zip(first..) {
                        meter.spend(2 + tally.ways.bit_len() / 128)?;
                        arcs.of(state).iter().for_each(|&(target, cost)| {
                            onward[(target - self.starts[next]) as usize].offer(tally, cost.into())
                        });
                    }
                    tallies = onward;
                }
                n += 1;
            }
            let is_optimal = |(before, after): &(&Tally, &Tally)| {
                before.is_reached() && after.is_reached() && before.cost + after.cost == optimum
            };
            counts.push(
                tallies
                    .iter()
                    .zip(&exits)
                    .filter(is_optimal)
                    .fold(UBig::ZERO, |sum, (before, after)| sum + &before.ways * &after.ways),
            );
        }
        Ok(counts)
    }

    /// The closed walks from each state between two slices. Those that can no longer be optimal are dropped.
    fn ring_counts(&self, wanted: &[(usize, i128)], meter: &mut Meter) -> Result<Vec<UBig>> {
        let width = self.sweep.layout.per_slice;
        let arcs = self.arcs();
        let longest = wanted.last().map_or(0, |&(length, _)| length);
        let states = self.starts[width] as usize;
        meter
            .limits()
            .allow_table("counting the labellings of a ring", (longest as u64 + 1).saturating_mul(states as u64) / 8)?;
        // For each number of slices still to end and each state, the least that is still to pay.
        let mut floors = vec![vec![0i128; states]];
        for left in 1..=longest {
            let mut floor = vec![i128::MAX; states];
            for state in (0..states).rev() {
                let onward = if state >= self.starts[width - 1] as usize { &floors[left - 1] } else { &floor };
                let through = |&(target, cost): &(u32, i64)| {
                    Some(onward[target as usize]).filter(|&rest| rest < i128::MAX).map(|rest| rest + i128::from(cost))
                };
                floor[state] = arcs.of(state as u32).iter().filter_map(through).min().unwrap_or(i128::MAX);
            }
            meter.spend(states)?;
            floors.push(floor);
        }
        let mut counts = Vec::new();
        let mut onward = vec![Tally::NONE; states];
        for &(length, optimum) in wanted {
            let mut count = UBig::ZERO;
            for start in (0..self.starts[1]).filter(|&start| floors[length][start as usize] <= optimum) {
                let mut front = vec![(start, Tally::START)];
                for done in 1..=length * width {
                    let floor = &floors[length - done / width];
                    let mut reached = Vec::new();
                    for (state, tally) in &front {
                        meter.spend(4 + tally.ways.bit_len() / 128)?;
                        for &(target, cost) in arcs.of(*state).iter().filter(|&&(target, cost)| {
                            floor[target as usize] <= optimum - tally.cost - i128::from(cost)
                        }) {
                            reached.extend((!onward[target as usize].is_reached()).then_some(target));
                            onward[target as usize].offer(tally, cost.into());
                        }
                    }
                    front = reached
                        .into_iter()
                        .map(|state| (state, std::mem::replace(&mut onward[state as usize], Tally::NONE)))
                        .collect();
                }
                count += front
                    .into_iter()
                    .find(|(state, tally)| *state == start && tally.cost == optimum)
                    .map_or(UBig::ZERO, |(_, tally)| tally.ways);
            }
            counts.push(count);
        }
        Ok(counts)
    }
}
