//! The number of optimal labellings. One labelling is one run, so this is stepping with a count beside each weight.

use super::layers::{Layer, Tally};
use crate::automaton::Automaton;
use crate::diagnostic::{Need, Result, too_large};
use crate::graph::Csr;
use crate::model::family::origin::{Family, Solution};
use crate::number::{Length, Number};
use crate::work::{Limits, Meter, distinct};
use dashu_base::BitTest;
use dashu_int::UBig;

/// Counting may take so many operations for each entry of a table.
const EFFORT: u64 = 500;

/// For each state of the transfer graph, the next states with the scaled costs.
type Arcs = Csr<(u32, i64)>;

impl Automaton {
    /// For a graph problem, the number of optimal labellings at each of these lengths. It is 0 where none is allowed.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits};
    ///
    /// let paths = Automaton::from_family("domination of P(n)")?;
    /// assert_eq!(paths.counts(&[3.into(), 4.into()], &Limits::default())?, [1.into(), 4.into()]);
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If this is no graph problem, or if a limit is reached. Counts have no formula here, so the work grows with n.
    pub fn counts(&self, lengths: &[Length], limits: &Limits) -> Result<Vec<Number>> {
        let solution = Family::of(self)?.solution(limits)?;
        let longest = lengths.iter().max().cloned().unwrap_or(0.into());
        let arcs = solution.transfer.values.len().max(50);
        let need = &longest.0 * arcs;
        let allowed = EFFORT * limits.table();
        if need > allowed.into() {
            return Err(too_large("counting the labellings", Need::AtLeast(need), "operations", allowed));
        }
        let plain = Vec::from_iter(lengths.iter().filter_map(|length| usize::try_from(&length.0).ok()));
        let optima = self.values(lengths, limits)?;
        let is_wanted = |pair: &(usize, Option<Number>)| pair.0 >= solution.small.len();
        let scaled =
            |(n, best): (usize, Option<Number>)| Some((n, solution.transfer.sweep.scaled(&best?, self.semiring())));
        let wanted = distinct(plain.iter().copied().zip(optima).filter(is_wanted).filter_map(scaled).collect());

        limits.stage("counting the labellings");
        let meter = &mut limits.budget("counting the labellings", EFFORT);
        let found = match (wanted.is_empty(), solution.transfer.sweep.is_ring) {
            (true, _) => Vec::new(),
            (false, true) => solution.ring_counts(&wanted, meter)?,
            (false, false) => solution.chain_counts(&wanted, meter)?,
        };
        let count = |n: usize| match solution.small.get(n) {
            Some(best) => best.as_ref().map(|best| best.ways.clone()),
            None => {
                wanted.binary_search_by_key(&n, |pair| pair.0).ok().map(|place| Number(found[place].clone().into()))
            }
        };
        Ok(plain.into_iter().map(|n| count(n).unwrap_or_default()).collect())
    }
}

impl Solution {
    fn arcs(&self) -> Arcs {
        let scaled = |weight: &Number| self.transfer.sweep.scaled(weight, self.semiring()) as i64;
        let circle: Vec<_> = self
            .graph
            .arcs()
            .take(self.transfer.values.len())
            .map(|arc| (arc.source.0, (arc.target.0, scaled(&arc.weight))))
            .collect();
        Csr::grouped(self.graph.state_count(), circle.iter().copied())
    }

    /// A count for each length that is `wanted`. These rise, and each comes with its optimum.
    fn chain_counts(&self, wanted: &[(usize, i128)], meter: &mut Meter) -> Result<Vec<UBig>> {
        let transfer = &self.transfer;
        let sweep = &self.transfer.sweep;
        let limits = meter.limits();
        let exits = sweep.sweep_tail(Layer::clone(&transfer.between), limits)?.0.backward();
        let mut tallies = sweep.sweep_head(limits)?.forward();
        tallies.resize(transfer.between.len(), Tally::NONE);
        let arcs = self.arcs();
        let mut n = sweep.head + sweep.tail;
        let mut counts = Vec::new();
        for &(length, optimum) in wanted {
            while n < length {
                for place in 0..sweep.width {
                    let first = transfer.starts[place];
                    let next = (place + 1) % sweep.width;
                    let mut onward = vec![Tally::NONE; (transfer.starts[next + 1] - transfer.starts[next]) as usize];
                    for (tally, state) in tallies.iter().zip(first..) {
                        meter.spend(2 + tally.ways.bit_len() / 128)?;
                        arcs.of(state).iter().for_each(|&(target, cost)| {
                            onward[(target - transfer.starts[next]) as usize].offer(tally, cost.into())
                        });
                    }
                    tallies = onward;
                }
                n += 1;
            }
            let is_optimal = |pair: &(&Tally, &Tally)| {
                pair.0.is_reached() && pair.1.is_reached() && pair.0.cost + pair.1.cost == optimum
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
        let transfer = &self.transfer;
        let width = self.transfer.sweep.width;
        let arcs = self.arcs();
        let longest = wanted.last().map_or(0, |pair| pair.0);
        let states = transfer.starts[width] as usize;
        meter
            .limits()
            .allow_table("counting the labellings of a ring", (longest as u64 + 1).saturating_mul(states as u64) / 8)?;
        // For each number of slices still to end and each state, the least that is still to pay.
        let mut floors = vec![vec![0i128; states]];
        for left in 1..=longest {
            let mut floor = vec![i128::MAX; states];
            for state in (0..states).rev() {
                let onward = if state >= transfer.starts[width - 1] as usize { &floors[left - 1] } else { &floor };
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
            for start in (0..transfer.starts[1]).filter(|&start| floors[length][start as usize] <= optimum) {
                let mut front = vec![(start, Tally::START)];
                for done in 1..=length * width {
                    let floor = &floors[length - done / width];
                    let mut reached = Vec::new();
                    for (state, tally) in &front {
                        meter.spend(4 + tally.ways.bit_len() / 128)?;
                        for &(target, cost) in arcs
                            .of(*state)
                            .iter()
                            .filter(|arc| floor[arc.0 as usize] <= optimum - tally.cost - i128::from(arc.1))
                        {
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
                    .find(|pair| pair.0 == start && pair.1.cost == optimum)
                    .map_or(UBig::ZERO, |pair| pair.1.ways);
            }
            counts.push(count);
        }
        Ok(counts)
    }
}
