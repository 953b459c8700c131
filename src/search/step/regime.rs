//! The exact test that every entry of x(n) has reached a line, and stays on it for ever.
//!
//! Let d(n) = x(n + p) − x(n). If d is one constant on a whole window, the future repeats. If not,
//! suppose that d is the same on two windows p apart, and that between them no arc with a reached
//! tail has a greater d at its head than at its tail. Then the arc that attains a value in the later
//! lap has equal d at both ends, and no other arc ever overtakes it.

use super::history::History;
use super::lap::Lap;
use super::stepper::Stepper;
use crate::number::{Attempt, Lane};
use crate::work::Meter;
use crate::work::prices::nanoseconds;

/// From the window of `early` on, each entry gains the same amount in every period.
pub(in crate::search) struct Regime<'a, L> {
    pub period: u64,
    pub early: Stepper<'a, L>,
    pub gain: Gain<'a, L>,
}

pub(in crate::search) enum Gain<'a, L> {
    Uniform(i64),
    /// The difference to this stepper, which is one period ahead.
    Varied(Stepper<'a, L>),
}

/// A stepper that remembers enough to notice a repetition.
pub(super) struct Watched<'a, L> {
    pub stepper: Stepper<'a, L>,
    pub history: History,
    next_look: u64,
    /// Whether to gather potentials while a period is tested.
    pub wants_potentials: bool,
    /// One period of the regime that was found, if its gain is uniform and the potentials came cheaply.
    pub lap: Option<Lap>,
}

impl<'a, L: Lane> Watched<'a, L> {
    pub fn new(stepper: Stepper<'a, L>) -> Self {
        let layout = stepper.schedule.layout;
        let history = History::new(layout.reach, layout.may_diverge);
        Self { history, next_look: layout.reach as u64, stepper, wants_potentials: false, lap: None }
    }

    /// Steps until the vector has settled. `visit` sees each layer once, and may end the search with `false`.
    pub fn settle(
        &mut self,
        meter: &mut Meter,
        visit: &mut dyn FnMut(&Stepper<'a, L>) -> bool,
    ) -> Attempt<Option<Regime<'a, L>>> {
        while self.advance(meter, visit)? {
            if self.stepper.count < self.next_look {
                continue;
            }
            meter.spend_time(self.stepper.count)?;
            if let Some(period) = self.history.period() {
                match self.test(period, meter, visit)? {
                    Test::Passed(regime) => return Ok(Some(*regime)),
                    Test::Ended => break,
                    Test::Failed => {}
                }
            }
            // The history is searched for a period only now and then, at intervals that grow with the count. That is
            // cheap beside the layers in between, and finds a repetition soon after it begins.
            self.next_look =
                self.stepper.count + 1 + self.stepper.count / if self.stepper.schedule.cost > 300 { 32 } else { 8 };
        }
        Ok(None)
    }

    /// The same regime under its least period.
    pub fn shortest(&mut self, regime: Regime<'a, L>, meter: &mut Meter) -> Attempt<Regime<'a, L>> {
        if regime.period == 1 {
            return Ok(regime);
        }
        // Then every layer that the history compares is in the regime, so it misses no true period.
        (0..self.stepper.schedule.layout.reach + 3).try_for_each(|_| self.advance(meter, &mut |_| true).map(drop))?;
        for period in (1..regime.period).filter(|&period| regime.period.is_multiple_of(period)) {
            if self.history.seems_to_have(period)
                && let Test::Passed(shorter) = self.test(period, meter, &mut |_| true)?
            {
                return Ok(*shorter);
            }
        }
        Ok(regime)
    }

    fn advance(&mut self, meter: &mut Meter, visit: &mut dyn FnMut(&Stepper<'a, L>) -> bool) -> Attempt<bool> {
        meter.limits().allow_table("stepping until the values repeat", self.stepper.count)?;
        self.history.push(&self.stepper.advance(meter)?);
        Ok(visit(&self.stepper))
    }

    fn test(
        &mut self,
        period: u64,
        meter: &mut Meter,
        visit: &mut dyn FnMut(&Stepper<'a, L>) -> bool,
    ) -> Attempt<Test<'a, L>> {
        let mut early = self.stepper.clone();
        let layout = self.stepper.schedule.layout;
        meter.spend_time(nanoseconds::PERIOD_TEST * (layout.reach * layout.size()) as u64)?;
        let expected = self.history.gain(period).filter(|_| self.wants_potentials);
        let mut lap = expected.and_then(|gain| Lap::new(&early, period, gain));
        for _ in 0..period {
            if !self.advance(meter, visit)? {
                return Ok(Test::Ended);
            }
            meter.spend_time(lap.as_ref().map_or(0, |_| layout.size() as u64 / 3))?;
            lap = lap.and_then(|lap| lap.with_layer(&self.stepper).ok());
        }
        if early.window().zip(self.stepper.window()).any(|(a, b)| a.is_some() != b.is_some()) {
            return Ok(Test::Failed);
        }
        let first = gains(&early, &self.stepper).next().unwrap_or(0);
        if gains(&early, &self.stepper).all(|gain| gain == first) {
            self.lap = lap.filter(|lap| lap.gain == first);
            return Ok(Test::Passed(Box::new(Regime { period, early, gain: Gain::Uniform(first) })));
        }
        let before: Vec<i64> = gains(&early, &self.stepper).collect();
        for _ in 0..period {
            early.advance(meter)?;
            if !self.advance(meter, visit)? {
                return Ok(Test::Ended);
            }
            meter.spend_time(nanoseconds::PERIOD_TEST * (layout.size() + layout.entering.item_count()) as u64)?;
            if !no_arc_overtakes(&early, &self.stepper) {
                return Ok(Test::Failed);
            }
        }
        if !gains(&early, &self.stepper).eq(before) {
            return Ok(Test::Failed);
        }
        Ok(Test::Passed(Box::new(Regime { period, early, gain: Gain::Varied(self.stepper.clone()) })))
    }
}

enum Test<'a, L> {
    Passed(Box<Regime<'a, L>>),
    Failed,
    Ended,
}

/// d on the reached entries of the window, which must be the same ones in both.
fn gains<'s, L: Lane>(early: &'s Stepper<L>, late: &'s Stepper<L>) -> impl Iterator<Item = i64> + 's {
    early.window().zip(late.window()).filter_map(|(early, late)| Some(late? - early?))
}

/// For the newest layer. The layer that has just left the window is still there to be read.
fn no_arc_overtakes<L: Lane>(early: &Stepper<L>, late: &Stepper<L>) -> bool {
    let entering = &early.schedule.layout.entering;
    let gain = |age: u32, place: u32| Some(late.value(age as usize, place)? - early.value(age as usize, place)?);
    (0..entering.len() as u32).all(|head| {
        let Some(own) = gain(0, head) else { return true };
        entering.of(head).iter().all(|arc| gain(arc.steps, arc.head).is_none_or(|tail| own <= tail))
    })
}

impl<L: Lane> Regime<'_, L> {
    pub fn advance(&mut self, meter: &mut Meter) -> Attempt<()> {
        if let Gain::Varied(late) = &mut self.gain {
            late.advance(meter)?;
        }
        self.early.advance(meter).map(drop)
    }

    /// The value at a place in the newest layer, and what it gains in each period.
    #[inline]
    pub fn line(&self, place: u32) -> Option<(i64, i64)> {
        let value = self.early.value(0, place)?;
        match &self.gain {
            Gain::Uniform(gain) => Some((value, *gain)),
            Gain::Varied(late) => Some((value, late.value(0, place)? - value)),
        }
    }
}
