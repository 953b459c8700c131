//! Which lengths the accepting runs through a component can have, modulo its period.
//!
//! Each state gets a phase, so that every walk inside a component has length
//! phase(end) − phase(start) modulo the period. A run's length is then a sum of shifts, one for each
//! arc between components, and all further work happens on the graph of components.

use super::agenda::Agenda;
use super::csr::Csr;
use super::edge::Direction;
use super::trim::Trimmed;
use crate::diagnostic::Result;
use crate::number::Word;
use crate::residue::ResidueSet;
use crate::work::Meter;
use num_integer::{gcd, lcm};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

/// The numbers `start + k · stride` for all integers k: a cheap outer bound on a set of lengths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Progression {
    pub start: i64,
    pub stride: u64,
}

impl Progression {
    fn new(start: i64, stride: u64) -> Self {
        Self { start: if stride == 0 { start } else { start.rem_euclid(stride as i64) }, stride }
    }

    /// The least progression that holds both.
    pub fn join(self, other: Self) -> Self {
        Self::new(self.start, gcd(gcd(self.stride, other.stride), self.start.abs_diff(other.start)))
    }

    pub fn contains(self, n: u64) -> bool {
        (n as i64).abs_diff(self.start).is_multiple_of(self.stride)
    }
}

/// The ways to get from the initial states to each component, or from it to the final states.
struct Side {
    /// The next component on the way (`None` for the end of the run) and the shift in length.
    links: Csr<(Option<u32>, i64)>,
    bounds: Vec<Progression>,
    known: FxHashMap<(u32, u64), ResidueSet>,
}

pub(crate) struct Lengths {
    /// The gcd of each component's cycles; 0 if none has steps.
    periods: Vec<u64>,
    before: Side,
    after: Side,
    stored: u64,
}

/// The lengths of the runs through one component, modulo its period.
pub(crate) struct Passage {
    pub lengths: ResidueSet,
    /// How many residues the part before, and the part after, a given state can have.
    pub halves: [u64; 2],
}

impl Lengths {
    pub fn new<T: Word>(graph: &Trimmed<T>) -> Self {
        let mut phases = vec![None; graph.state_count()];
        let mut pending = Agenda::default();
        let periods: Vec<u64> =
            graph.components().map(|component| assign_phases(graph, component, &mut phases, &mut pending)).collect();
        let phase = |state: u32| phases[state as usize].unwrap_or(0);
        let mut before = Vec::new();
        let mut after = Vec::new();
        let mut shifts = Vec::new();
        for component in graph.components() {
            let members = graph.members(component);
            let residue = |state: u32| {
                if periods[component as usize] == 0 {
                    phase(state)
                } else {
                    phase(state) % periods[component as usize] as i64
                }
            };
            for (weights, links, sign) in [(&graph.initial, &mut before, -1), (&graph.finals, &mut after, 1)] {
                shifts.extend(
                    members
                        .clone()
                        .filter(|&state| weights[state as usize].is_some())
                        .map(|state| sign * residue(state)),
                );
                shifts.sort_unstable();
                shifts.dedup();
                links.extend(shifts.drain(..).map(|shift| (component, (None, shift))));
            }
            for state in members.clone().filter(|_| members.end < graph.states().end) {
                for edge in graph.arcs.of(state).iter().filter(|edge| edge.head >= members.end) {
                    let next = graph.component_of(edge.head);
                    let shift = phase(state) + i64::from(edge.steps) - phase(edge.head);
                    if after.last() != Some(&(component, (Some(next), shift))) {
                        after.push((component, (Some(next), shift)));
                        before.push((next, (Some(component), shift)));
                    }
                }
            }
        }
        let before = Side::new(before, &periods, graph.components());
        let after = Side::new(after, &periods, graph.components().rev());
        Self { periods, before, after, stored: 0 }
    }

    /// A progression that holds the length of every accepting run through the component.
    pub fn bound(&self, component: u32) -> Progression {
        let before = self.before.bounds[component as usize];
        let after = self.after.bounds[component as usize];
        Progression::new(before.start + after.start, gcd(before.stride, after.stride))
    }

    /// The same for all accepting runs, if there are any.
    pub fn overall_bound(&self) -> Option<Progression> {
        (0..self.periods.len() as u32).map(|component| self.bound(component)).reduce(Progression::join)
    }

    pub fn period(&self, component: u32) -> u64 {
        self.periods[component as usize]
    }

    /// The exact residues, for a component that has a cycle with steps.
    pub fn passage(&mut self, component: u32, meter: &mut Meter) -> Result<Passage> {
        let before = self.residues(Direction::Backward, component, meter)?;
        let after = self.residues(Direction::Forward, component, meter)?;
        let halves = [&before, &after].map(|half| half.count_modulo(self.period(component)));
        Ok(Passage { lengths: sums(&before, &after, meter)?.reduced(), halves })
    }

    /// Answers for each (component, modulus) are kept, so that thousands of cycles behind one
    /// stem do not each walk it.
    fn residues(&mut self, direction: Direction, component: u32, meter: &mut Meter) -> Result<ResidueSet> {
        let side = if direction == Direction::Backward { &mut self.before } else { &mut self.after };
        let period = self.periods[component as usize];
        let mut pending = vec![(component, period)];
        while let Some(&(component, modulus)) = pending.last() {
            if side.answer(component, modulus).is_some() {
                pending.pop();
                continue;
            }
            let links = side.links.of(component);
            meter.spend(links.len())?;
            let question = |next: u32| (next, gcd(modulus, self.periods[next as usize]));
            let waiting = pending.len();
            pending.extend(
                links.iter().filter_map(|&(next, _)| next).map(question).filter(|&(c, m)| side.answer(c, m).is_none()),
            );
            if pending.len() > waiting {
                continue;
            }
            let part = |&(next, shift): &(Option<u32>, i64)| match next.map(question) {
                Some((next, modulus)) => (side.answer(next, modulus).expect("it has just been answered"), shift),
                None => (Cow::Owned(ResidueSet::single(0, modulus)), shift),
            };
            let set = union(&links.iter().map(part).collect::<Vec<_>>(), meter)?;
            self.stored += set.len();
            meter.limits().allow_table("listing the lengths of runs", self.stored / 4)?;
            side.known.insert((component, modulus), set);
        }
        Ok(side.answer(component, period).expect("the goal leaves the stack last").into_owned())
    }
}

impl Side {
    fn new(links: Vec<(u32, (Option<u32>, i64))>, periods: &[u64], order: impl Iterator<Item = u32>) -> Self {
        let links = Csr::grouped(periods.len(), links.iter().copied());
        let mut bounds = vec![Progression::default(); periods.len()];
        for component in order {
            let shifted = |&(next, shift): &(Option<u32>, i64)| {
                let onward = next.map_or_else(Progression::default, |next| bounds[next as usize]);
                Progression::new(onward.start + shift, gcd(onward.stride, periods[component as usize]))
            };
            let bound = links.of(component).iter().map(shifted).reduce(Progression::join);
            bounds[component as usize] = bound.expect("the graph is trim");
        }
        Self { links, bounds, known: FxHashMap::default() }
    }

    fn answer(&self, component: u32, modulus: u64) -> Option<Cow<'_, ResidueSet>> {
        let Progression { start, stride } = self.bounds[component as usize];
        if stride.is_multiple_of(modulus) {
            return Some(Cow::Owned(ResidueSet::single(start.rem_euclid(modulus as i64) as u64, modulus)));
        }
        self.known.get(&(component, modulus)).map(Cow::Borrowed)
    }
}

/// Sets the phases of a component's states and returns its period. With period 1 they stay 0.
fn assign_phases<T: Word>(graph: &Trimmed<T>, component: u32, phases: &mut [Option<i64>], pending: &mut Agenda) -> u64 {
    let members = graph.members(component);
    if members.len() == 1 {
        let loops = graph.arcs.of(members.start).iter().filter(|edge| edge.head == members.start);
        return loops.fold(0, |period, edge| gcd(period, edge.steps.into()));
    }
    let mut period = 0;
    pending.clear(members.len());
    pending.insert(0);
    phases[members.start as usize] = Some(0);
    while let Some(state) = pending.take().map(|index| members.start + index) {
        let phase = phases[state as usize].expect("a state gets its phase before it waits");
        for edge in graph.arcs.of(state).iter().filter(|edge| edge.head < members.end) {
            let arrival = phase + i64::from(edge.steps);
            match phases[edge.head as usize] {
                Some(known) if arrival.abs_diff(known).is_multiple_of(period) => {}
                Some(known) => period = gcd(period, arrival.abs_diff(known)),
                None => {
                    phases[edge.head as usize] = Some(arrival);
                    pending.insert(edge.head - members.start);
                }
            }
        }
        if period == 1 {
            phases[members.start as usize..members.end as usize].fill(None);
            break;
        }
    }
    period
}

/// The union of sets, each moved by its shift.
fn union(parts: &[(Cow<ResidueSet>, i64)], meter: &mut Meter) -> Result<ResidueSet> {
    if parts.iter().any(|(set, _)| set.modulus() == 1) {
        return Ok(ResidueSet::everything());
    }
    let modulus = parts.iter().fold(1, |modulus, (set, _)| lcm(modulus, set.modulus()));
    let mut residues = Vec::new();
    for (set, shift) in parts {
        let count = set.count_modulo(modulus);
        meter.limits().allow_table("listing the lengths of runs", count)?;
        meter.spend(count as usize)?;
        let shift = shift.rem_euclid(modulus as i64) as u64;
        residues.extend(set.modulo(modulus).map(|residue| (residue + shift) % modulus));
        if residues.len() as u64 > 2 * modulus.min(meter.limits().table()) {
            residues.sort_unstable();
            residues.dedup();
            meter.limits().allow_table("listing the lengths of runs", residues.len() as u64)?;
        }
    }
    Ok(ResidueSet::new(modulus, residues).reduced())
}

/// All sums of a member of each set.
fn sums(a: &ResidueSet, b: &ResidueSet, meter: &mut Meter) -> Result<ResidueSet> {
    let modulus = gcd(a.modulus(), b.modulus());
    let folded =
        |set: &ResidueSet| ResidueSet::new(modulus, set.residues().iter().map(|residue| residue % modulus).collect());
    let a = folded(a);
    let b = folded(b);
    if a.len() + b.len() > modulus {
        return Ok(ResidueSet::everything());
    }
    let mut found = FxHashSet::default();
    for first in a.residues() {
        meter.spend(b.residues().len())?;
        found.extend(b.residues().iter().map(|second| (first + second) % modulus));
        meter.limits().allow_table("listing the lengths of runs", found.len() as u64)?;
        if found.len() as u64 == modulus {
            break;
        }
    }
    Ok(ResidueSet::new(modulus, found.into_iter().collect()))
}
