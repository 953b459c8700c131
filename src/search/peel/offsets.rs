//! The offsets of one term: for each residue, the best run through the pivot.
//!
//! The two halves advance together by rising surplus, and each ended path is paired with those of the
//! other half. The search stops once no later pair could improve any residue.
//!
//! Pairing is quadratic in the cycle's steps if both halves end on most residues, as long arcs among few states do.
//! Then the search starts again without it: the first half runs to its end, and the second continues all its paths.

use super::half::Half;
use super::pace::Pace;
use super::tilted::Round;
use crate::form::IntegerTerm;
use crate::graph::{Cycle, Direction, Passage};
use crate::number::{Attempt, Overflow, Word};
use crate::residue::ResidueSet;
use crate::search::route::Route;
use crate::work::prices::{budget, operations};
use crate::work::{Limits, Meter, Method};
use dashu_int::{IBig, UBig};

/// The best run so far for one residue.
#[derive(Clone)]
struct Pair<T> {
    surplus: T,
    steps: u64,
    paths: [u32; 2],
}

/// The lesser half advances. One in which no path has ended yet goes first, since nothing pairs without it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Priority<'a, T> {
    has_ended: bool,
    surplus: &'a T,
    expected_work: usize,
}

pub(in crate::search) struct Offsets<'a, T> {
    round: &'a Round<'a, T>,
    cycle: &'a Cycle<T>,
    lengths: &'a ResidueSet,
    /// The cost of a run that has no surplus.
    through: T,
    halves: [Half<'a, T>; 2],
    /// One entry for each attainable residue modulo the cycle's steps.
    best: Vec<Option<Pair<T>>>,
    missing: usize,
}

impl<'a, T: Word> Offsets<'a, T> {
    /// Finds every offset that is below the cutoff. `period` is that of the cycle's component.
    pub fn search(
        round: &'a Round<T>,
        cycle: &'a Cycle<T>,
        passage: &'a Passage,
        period: u64,
        cutoff: Option<&T>,
        meter: &mut Meter,
    ) -> Attempt<Self> {
        let pivot = cycle.start();
        let modulus = cycle.steps();
        let attainable = passage.lengths.count_modulo(modulus);
        meter.limits().allow_table("one term of the formula", attainable)?;
        let [before, after] = passage.halves.map(|count| count * (modulus / period));
        let halves = [
            Half::new(round, Direction::Backward, pivot, modulus, before, meter)?,
            Half::new(round, Direction::Forward, pivot, modulus, after, meter)?,
        ];
        let through = round.through(pivot)?;
        let missing = attainable as usize;
        let cutoff_surplus = cutoff.map(|cutoff| cutoff.minus(&through)).transpose()?;
        let mut useless_surplus = cutoff_surplus.clone();
        let mut offsets =
            Self { round, cycle, lengths: &passage.lengths, through, halves, best: vec![None; missing], missing };
        let mut next_review = 0;
        let mut pairings = 0;
        let mut pace = Pace::new(meter);
        let most_pairings = offsets.most_pairings(meter.limits());
        while let Some(side) = offsets.next_side(useless_surplus.as_ref()) {
            if offsets.halves[side].advance(meter)? {
                pairings += offsets.pair_up(side, useless_surplus.as_ref(), meter)?;
            }
            if pairings > most_pairings {
                return offsets.without_pairing(cutoff_surplus.as_ref(), meter);
            }
            // A cutoff may end the search at any time, so nothing can then be foreseen.
            if cutoff.is_none() {
                pace.allow(attainable - offsets.missing as u64, attainable, meter)?;
            }
            // Finding the worst entry takes a pass over all of them, so it is done only after as much other work.
            if offsets.missing == 0 && meter.spent() >= next_review {
                useless_surplus = offsets.worst_surplus().cloned();
                next_review = meter.spent() + attainable;
            }
        }
        Ok(offsets)
    }

    /// The largest offset, if every attainable residue has one.
    pub fn worst(&self) -> Result<Option<T>, Overflow> {
        self.worst_surplus().filter(|_| self.missing == 0).map(|surplus| surplus.plus(&self.through)).transpose()
    }

    /// The length from which on every offset is attained by a run.
    pub fn attained_from(&self) -> u64 {
        self.best.iter().flatten().map(|pair| (pair.steps + 1).saturating_sub(self.cycle.steps())).max().unwrap_or(0)
    }

    pub fn term(&self) -> Result<IntegerTerm, Overflow> {
        let mut residues = Vec::new();
        let mut offsets = Vec::new();
        for pair in self.best.iter().flatten() {
            residues.push(pair.steps % self.cycle.steps());
            offsets.push(pair.surplus.plus(&self.through)?.widen());
        }
        Ok(IntegerTerm::new(self.round.rate.clone(), self.cycle.steps(), residues, offsets))
    }

    /// The run of this length that the term stands for, if it is long enough to have one.
    pub fn route(&self, length: &UBig) -> Result<Option<Route>, Overflow> {
        let pair = self.lengths.rank(length % self.cycle.steps()).and_then(|rank| self.best[rank].as_ref());
        let Some(pair) = pair.filter(|pair| UBig::from(pair.steps) <= *length) else { return Ok(None) };
        let rate = self.round.rate;
        let offset = pair.surplus.plus(&self.through)?.widen();
        let before = self.halves[0].hops(pair.paths[0]);
        Ok(Some(Route {
            value: (rate.numerator() * length + offset) / IBig::from(rate.denominator().clone()),
            start: before.first().map_or(self.round.graph.ids[self.cycle.start() as usize], |hop| hop.tail),
            before,
            cycle: self.cycle.hops(self.round.graph),
            repeat: (length - pair.steps) / self.cycle.steps(),
            after: self.halves[1].hops(pair.paths[1]),
        }))
    }

    fn worst_surplus(&self) -> Option<&T> {
        self.best.iter().flatten().map(|pair| &pair.surplus).max()
    }

    /// The half with less surplus. On a tie, the one where a new residue is likely to cost less,
    /// counting the pairing: on a ring of equal weights, alternating would be quadratic.
    fn next_side(&self, useless_surplus: Option<&T>) -> Option<usize> {
        let rank = |side: usize| {
            let half = &self.halves[side];
            let surplus = half.frontier().filter(|surplus| useless_surplus.is_none_or(|useless| *surplus < useless))?;
            let expected_work = half.drought() + self.halves[1 - side].ended.len();
            Some((side, Priority { has_ended: !half.ended.is_empty(), surplus, expected_work }))
        };
        [1, 0].into_iter().filter_map(rank).min_by(|(_, a), (_, b)| a.cmp(b)).map(|(side, _)| side)
    }

    /// How many pairs may be tried before the search does without them.
    fn most_pairings(&self, limits: &Limits) -> u64 {
        let graph = self.round.graph;
        // For each residue: a path to each state, a start and an end.
        let most_paths = (graph.state_count() as u64 + 2).saturating_mul(self.cycle.steps());
        if most_paths <= limits.table() {
            return most_paths * operations::PAIRINGS_PER_PATH;
        }
        // The other search may pass the limits, so it comes last, and never where all arcs are short.
        (graph.size() as u64).pow(2).saturating_add(budget::PAIRINGS * limits.table())
    }

    /// Pairs the newest ended path of one half with those of the other. Returns how many pairs it tried.
    fn pair_up(&mut self, side: usize, useless_surplus: Option<&T>, meter: &mut Meter) -> Attempt<u64> {
        let mine = &self.halves[side];
        let other = &self.halves[1 - side];
        let newest = *mine.ended.last().expect("a path has just ended");
        let path = &mine.paths[newest as usize];
        meter.spend(other.ended.len())?;
        let mut tried = 0;
        for &partner in &other.ended {
            let partner_path = &other.paths[partner as usize];
            let surplus = path.surplus.plus(&partner_path.surplus)?;
            let steps = path.steps + partner_path.steps;
            if useless_surplus.is_some_and(|useless| surplus >= *useless) {
                break;
            }
            tried += 1;
            let rank = self.rank(steps);
            let best = &mut self.best[rank];
            self.missing -= usize::from(best.is_none());
            if best.as_ref().is_none_or(|best| (&surplus, steps) < (&best.surplus, best.steps)) {
                *best =
                    Some(Pair { surplus, steps, paths: if side == 0 { [newest, partner] } else { [partner, newest] } });
            }
        }
        Ok(tried)
    }

    /// Finds all offsets anew, in time linear in the pairs of a state and a residue.
    fn without_pairing(mut self, useless_surplus: Option<&T>, meter: &mut Meter) -> Attempt<Self> {
        meter.limits().runs(Method::WholeRuns);
        let finish = |half: &mut Half<T>, meter: &mut Meter| -> Attempt<()> {
            while half.frontier().is_some_and(|surplus| useless_surplus.is_none_or(|useless| surplus < useless)) {
                half.advance(meter)?;
            }
            Ok(())
        };
        finish(&mut self.halves[0], meter)?;
        self.halves[1] = self.halves[0].continued(self.best.len() as u64, meter)?;
        finish(&mut self.halves[1], meter)?;

        let whole = &self.halves[1];
        self.best.fill(None);
        self.missing = self.best.len() - whole.ended.len();
        for &ended in &whole.ended {
            let run = &whole.paths[ended as usize];
            let rank = self.rank(run.steps);
            self.best[rank] =
                Some(Pair { surplus: run.surplus.clone(), steps: run.steps, paths: [run.continues, ended] });
        }
        Ok(self)
    }

    /// Where the entry for runs of so many steps is.
    #[inline]
    fn rank(&self, steps: u64) -> usize {
        self.lengths.rank(steps % self.cycle.steps()).expect("a run's length is attainable")
    }
}
