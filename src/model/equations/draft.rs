//! The automaton under construction, and the ways in which a known value enters it.
//!
//! If the coefficients have the period P, each sequence has a *live* state for each phase n mod P, and its own state
//! gathers them. With constant coefficients and nothing worked out beforehand, the own state is the live one.

use super::series::{AFTER_ALL, Series, lcm};
use super::system::System;
use crate::automaton::{Builder, MAX_STEPS, Release, Semiring, State, too_many_steps};
use crate::diagnostic::{Result, abridged};
use crate::graph::NONE;
use crate::number::Number;
use crate::work::Limits;
use rustc_hash::FxHashMap;

/// So few values of a line enter one by one.
const FEW_VALUES: u64 = 4;

pub(super) struct Draft {
    pub builder: Builder,
    pub faces: Vec<u32>,
    /// The period of the coefficients.
    pub period: u64,
    /// Whether some line enters only on a residue class.
    pub has_periodic_input: bool,
    /// The data as bounds on a timetable.
    pub releases: Vec<Release>,
    /// For each sequence, its live state of each phase.
    live: Vec<State>,
    start: Option<State>,
    /// By slope, stride and count. A count of `None` has no end.
    clocks: FxHashMap<(Number, u64, Option<u64>), State>,
}

pub(super) fn steps(count: impl TryInto<u32> + std::fmt::Display + Copy) -> Result<u32> {
    count.try_into().ok().filter(|&count| count <= MAX_STEPS).ok_or_else(|| too_many_steps(count))
}

impl Draft {
    /// `has_a_prefix` says whether the first values will enter the own states, and take no part in the equations.
    pub fn new(system: &System, semiring: Semiring, period: u64, has_a_prefix: bool, limits: &Limits) -> Result<Self> {
        let count = system.sequences.len() as u32;
        Builder::allow(period.saturating_mul(count.into()), period.saturating_mul(system.term_count() as u64), limits)?;
        let builder = Builder::with_names(semiring, system.names.clone(), limits);
        let mut draft = Self {
            builder,
            faces: (0..count).collect(),
            period,
            has_periodic_input: false,
            releases: Vec::new(),
            live: Vec::new(),
            start: None,
            clocks: FxHashMap::default(),
        };
        for own in (0..count).map(State) {
            if period == 1 && !has_a_prefix {
                draft.live.push(own);
                continue;
            }
            let name = system.names.get(own.0);
            for phase in 0..period {
                let live =
                    draft.auxiliary(&if period == 1 { format!("{name}'") } else { format!("{name}@{phase}") }, own.0);
                draft.builder.arc_with_steps(live, own, 0, 0);
                draft.live.push(live);
            }
        }
        Ok(draft)
    }

    /// The state that holds a sequence at this index.
    pub fn live(&self, sequence: u32, index: i64) -> State {
        self.live[(u64::from(sequence) * self.period) as usize + index.rem_euclid(self.period as i64) as usize]
    }

    fn auxiliary(&mut self, name: &str, face: u32) -> State {
        self.faces.push(face);
        self.builder.fresh_state(name)
    }

    /// A value at one index enters through an arc of that many steps, so a far index costs nothing.
    pub fn enter(&mut self, state: State, index: i64, value: Number) -> Result<()> {
        if index == 0 {
            self.builder.initial(state, value);
            return Ok(());
        }
        let start = self.start();
        self.builder.arc_with_steps(start, state, value, steps(index)?).check_size()
    }

    fn start(&mut self) -> State {
        let start = self.start.unwrap_or_else(|| {
            let start = self.auxiliary("given", NONE);
            self.builder.initial(start, 0);
            start
        });
        *self.start.insert(start)
    }

    /// Lets data enter a sequence from an index on. Single values are left out where `is_given` says so.
    pub fn enter_series(
        &mut self,
        sequence: u32,
        series: &Series,
        from: i64,
        is_given: &dyn Fn(i64) -> bool,
    ) -> Result<()> {
        for stretch in series.stretches().filter(|stretch| stretch.end > from && !stretch.is_absent()) {
            let start = stretch.start.max(from);
            let stride = lcm(stretch.period(), self.period);
            for first in (start..stretch.end).take(steps(stride.min(stretch.length()))? as usize) {
                let Some(line) = stretch.line(first) else { continue };
                let count = (stretch.end != AFTER_ALL).then(|| stretch.end.abs_diff(first).div_ceil(stride));
                let state = self.live(sequence, first);
                if count.is_some_and(|count| count <= FEW_VALUES) {
                    let mut indices = (first..stretch.end).step_by(stride as usize).filter(|&index| !is_given(index));
                    indices.try_for_each(|index| self.enter(state, index, line.at(index)))?;
                } else {
                    let clock = self.clock(&line.slope, stride, count)?;
                    self.builder.arc_with_steps(clock, state, line.at(first), steps(first)?).check_size()?;
                }
            }
        }
        Ok(())
    }

    /// A state whose value is slope · n at n = 0, stride, 2 · stride, …, so many times.
    fn clock(&mut self, slope: &Number, stride: u64, count: Option<u64>) -> Result<State> {
        let key = (slope.clone(), stride, count);
        if let Some(&clock) = self.clocks.get(&key) {
            return Ok(clock);
        }
        let name = if slope.is_zero() { "constant".into() } else { format!("{}·n", abridged(slope)) };
        let clock = match count {
            Some(count) => self.ladder(slope, stride, count)?,
            None => {
                let clock = self.auxiliary(&if stride == 1 { name } else { format!("{name} every {stride}") }, NONE);
                self.builder.initial(clock, 0).arc_with_steps(clock, clock, slope * &stride.into(), steps(stride)?);
                self.has_periodic_input |= stride > 1;
                clock
            }
        };
        Ok(*self.clocks.entry(key).or_insert(clock))
    }

    /// Each rung may be passed at once or after 1, 2, 4, … strides, so that the last is reached after any number
    /// below the count.
    fn ladder(&mut self, slope: &Number, stride: u64, count: u64) -> Result<State> {
        let mut rung = self.start();
        let mut reached = 1;
        while reached < count {
            let more = reached.min(count - reached);
            let length = more.saturating_mul(stride);
            let next = self.auxiliary(&format!("stretch {}", self.faces.len()), NONE);
            self.builder.arc_with_steps(rung, next, 0, 0).arc_with_steps(
                rung,
                next,
                slope * &length.into(),
                steps(length)?,
            );
            rung = next;
            reached += more;
        }
        Ok(rung)
    }
}
