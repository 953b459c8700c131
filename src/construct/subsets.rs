//! The sets of states that are reached after 0, 1, 2, … steps, and the width that they give.

use crate::automaton::Automaton;
use crate::diagnostic::Result;
use crate::graph::{Csr, NONE};
use crate::residue::{ResidueSet, lcm};
use crate::work::{Limits, Meter, grouped};
use dashu_int::UBig;

/// Operations per table entry for following the sets.
const EFFORT: u64 = 100;

impl Automaton {
    /// The width of the automaton as it stands: the most states reached at once. Only states on
    /// accepting runs count. A run in the middle of a long arc counts as a state, and a state that
    /// runs only pass through in zero steps does not.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits};
    ///
    /// let a: Automaton = "initial s\nfinal t\ns -> a\ns -> b\na -> t\nb -> t".parse()?;
    /// assert_eq!(a.width(&Limits::default())?, 2);
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the arcs carry several letters, if a limit is reached, or if a cycle of no steps makes runs better
    /// without end.
    pub fn width(&self, limits: &Limits) -> Result<usize> {
        self.require_one_letter()?;
        Ok(Subsets::new(&self.with_one_step_arcs(limits)?).orbit(limits)?.width)
    }
}

/// The sequence of sets is a stem followed by a cycle. The empty set ends it, with period 0.
pub(super) struct Orbit {
    pub stem: u64,
    pub period: UBig,
    pub width: usize,
}

/// A place on a cycle that no arc leaves.
#[derive(Clone, Copy)]
struct Seat {
    cycle: u32,
    length: u32,
    position: u32,
}

pub(super) struct Subsets {
    pub first: Vec<u32>,
    successors: Csr<u32>,
    seats: Vec<Option<Seat>>,
}

impl Subsets {
    /// For a trim automaton with one-step arcs, none parallel.
    pub fn new(automaton: &Automaton) -> Self {
        let table = automaton.arc_table();
        let states = automaton.state_count();
        let successors = Csr::grouped(states, table.sources.iter().copied().zip(table.targets.iter().copied()));
        let only_successor = |state: u32| if let &[next] = successors.of(state) { Some(next) } else { None };
        let mut visitor = vec![NONE; states];
        let mut seats = vec![None; states];
        for origin in 0..states as u32 {
            let mut at = Some(origin);
            while let Some(state) = at.filter(|&state| visitor[state as usize] == NONE) {
                visitor[state as usize] = origin;
                at = only_successor(state);
            }
            if let Some(cycle) = at.filter(|&state| visitor[state as usize] == origin) {
                let members: Vec<u32> =
                    std::iter::successors(Some(cycle), |&state| only_successor(state).filter(|&next| next != cycle))
                        .collect();
                for (&state, position) in members.iter().zip(0..) {
                    seats[state as usize] = Some(Seat { cycle, length: members.len() as u32, position });
                }
            }
        }
        let mut first = automaton.terminals()[0].states.clone();
        first.sort_unstable();
        Self { first, successors, seats }
    }

    /// The next set, sorted.
    pub fn step(&self, set: &[u32], meter: &mut Meter) -> Result<Vec<u32>> {
        let mut next: Vec<u32> = set.iter().flat_map(|&state| self.successors.of(state)).copied().collect();
        meter.spend(10 + 2 * next.len())?;
        next.sort_unstable();
        next.dedup();
        Ok(next)
    }

    /// Brent's cycle detection, which stores two sets. Once every state is on a closed cycle the
    /// period is arithmetic, so a union of cycles needs no exponential walk.
    ///
    /// # Errors
    /// If the query names an unknown state, if a limit is reached, or if the question has no meaning for this input.
    pub fn orbit(&self, limits: &Limits) -> Result<Orbit> {
        limits.stage("following the sets of reached states");
        let meter = &mut limits.budget("following the sets of reached states", EFFORT);
        let mut set = self.first.clone();
        let mut landmark = self.first.clone();
        let mut landmark_time = 0;
        let mut width = 0;
        let mut time = 0;
        let period = loop {
            width = width.max(set.len());
            if let Some(period) = self.rotation(&set) {
                return Ok(Orbit { stem: time, period, width });
            }
            set = self.step(&set, meter)?;
            time += 1;
            if set == landmark {
                break time - landmark_time;
            }
            if time.is_power_of_two() {
                landmark = set.clone();
                landmark_time = time;
            }
        };
        let mut behind = self.first.clone();
        let mut stem = 0;
        let mut ahead = (0..period).try_fold(behind.clone(), |set, _| self.step(&set, meter))?;
        while behind != ahead {
            behind = self.step(&behind, meter)?;
            ahead = self.step(&ahead, meter)?;
            stem += 1;
        }
        Ok(Orbit { stem, period: period.into(), width })
    }

    /// After how many steps the set recurs, if all of its states are on closed cycles.
    fn rotation(&self, set: &[u32]) -> Option<UBig> {
        let mut taken = Vec::new();
        for &state in set {
            let seat = self.seats[state as usize]?;
            taken.push(((seat.cycle, seat.length), u64::from(seat.position)));
        }
        let periods = grouped(taken)
            .into_iter()
            .map(|((_, length), positions)| UBig::from(ResidueSet::new(length.into(), positions).reduced().modulus()));
        Some(periods.reduce(|a, b| lcm(&a, &b)).unwrap_or_default())
    }
}
