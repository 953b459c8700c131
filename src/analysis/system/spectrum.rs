//! Cycle times, a timetable that keeps them, and the cycles that set them.

use super::query::{Query, Shown, ask_for_fewer};
use crate::automaton::{Arc, Automaton, Purpose, Release, State};
use crate::diagnostic::{Need, Result, too_large};
use crate::graph::NONE;
use crate::number::Number;
use crate::search::{self, Eigenvectors, Engine, Spectral, Timing};
use crate::work::Limits;
use dashu_int::IBig;
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use std::fmt;
use std::sync::Arc as Shared;

/// Eigenvectors that are only searched, and mostly not kept, may have this many entries per entry of a table.
const SEARCHED_PER_ENTRY: u64 = 50;

/// The cycle time and the offset of each state, and the critical components. See [`Automaton::spectrum`].
#[derive(Clone)]
pub struct Spectrum {
    pub(crate) shown: Shown,
    engine: Shared<Engine>,
    spectral: Shared<Spectral>,
    /// What is taken off every offset, so that the timetable starts at 0.
    origin: Number,
    is_filtered: bool,
    pub(crate) lists_eigenvectors: bool,
}

/// States and arcs that lie together on closed walks of the best rate of their strongly connected component.
#[derive(Clone, Copy)]
pub struct CriticalComponent<'a> {
    spectrum: &'a Spectrum,
    index: usize,
}

impl Automaton {
    /// The cycle time of every state, a timetable that keeps them, and the critical components.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits, Query};
    ///
    /// let a: Automaton = "semiring max-plus\na -> b 3\nb -> a 2\nb -> c 1".parse()?;
    /// let spectrum = a.spectrum(&Query::default(), &Limits::default())?;
    /// let c = a.state("c").expect("it is there");
    /// assert_eq!(spectrum.cycle_time(c), Some("5/2".parse()?));
    /// assert_eq!(spectrum.critical().map(|each| each.cyclicity()).collect::<Vec<_>>(), [2]);
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the query names an unknown state, if a limit is reached, or if the question has no meaning for this input.
    pub fn spectrum(&self, query: &Query, limits: &Limits) -> Result<Spectrum> {
        self.origin().allow(Purpose::Timetable)?;
        let shown = query.shown(self, None)?;
        let engine = Engine::whole(self);
        search::rate(&engine, limits)?;
        let spectral = Shared::new(search::spectral(&engine, limits)?);
        let mut spectrum = Spectrum {
            shown,
            engine: Shared::new(engine),
            spectral,
            origin: Number::ZERO,
            is_filtered: query.names_states(),
            lists_eigenvectors: !query.skips_eigenvectors,
        };
        if spectrum.spectral.timing == Timing::Free {
            spectrum.origin = spectrum.earliest();
        }
        Ok(spectrum)
    }
}

impl Spectrum {
    /// The automaton that the states belong to.
    pub fn automaton(&self) -> &Automaton {
        &self.shown.automaton
    }

    /// The states that were asked for.
    pub fn states(&self) -> impl ExactSizeIterator<Item = State> + '_ {
        self.shown.states()
    }

    /// The best rate of a cycle from which the state can be reached, if there is one. In max-plus that is the maximum
    /// cycle mean of what leads to it.
    #[doc(alias = "eigenvalue", alias = "maximum cycle mean")]
    pub fn cycle_time(&self, state: State) -> Option<Number> {
        Some(self.engine.number(self.spectral.rates.get(self.spectral.levels[state.index()] as usize)?.clone()))
    }

    /// The state's entry in a generalised eigenvector: x(k) = offset + k · cycle time is a timetable
    /// that every arc allows. `None` without a cycle time.
    pub fn offset(&self, state: State) -> Option<Number> {
        Some(
            &self.unshifted(self.spectral.levels[state.index()], self.spectral.offsets.get(state.index())?)
                - &self.origin,
        )
    }

    /// Whether the timetable holds from k = 0 on. It holds only for large k if a constant or a line in
    /// some equations fixes it, and a term that grows more slowly is ahead at first.
    pub fn holds_from_the_start(&self) -> bool {
        let automaton = self.automaton();
        let is_missed = |release: &Release| {
            let state = State(release.state);
            let Some((offset, cycle_time)) = self.offset(state).zip(self.cycle_time(state)) else { return false };
            let planned = &offset + &(&cycle_time * &release.round.into());
            automaton.semiring().prefers(&release.time, &planned)
        };
        self.spectral.timing != Timing::AbsoluteInTheEnd && !automaton.origin().releases().iter().any(is_missed)
    }

    /// The critical components of every strongly connected component, best rate first.
    pub fn critical(&self) -> impl Iterator<Item = CriticalComponent<'_>> + Clone {
        let all = (0..self.spectral.critical.len()).map(|index| CriticalComponent { spectrum: self, index });
        all.filter(|each| each.states().next().is_some())
    }

    /// Fails if listing every eigenvector would pass the limits.
    ///
    /// # Errors
    /// If a limit is reached.
    pub fn check_eigenvectors(&self, limits: &Limits) -> Result<()> {
        let allowed = self.engine.weighed(limits).table() * if self.is_filtered { SEARCHED_PER_ENTRY } else { 1 };
        match self.eigenvectors().size(allowed, limits)? {
            size if size <= allowed => Ok(()),
            size => {
                let refusal = too_large("listing every eigenvector", Need::AtLeast(size.into()), "entries", allowed);
                Err(if self.is_filtered { refusal } else { ask_for_fewer(refusal) }
                    .with_hint("the cycle times and offsets alone, as in the CSV, need none"))
            }
        }
    }

    /// The distinct cycle times, best first, each with how many states have it. Those with none come last.
    pub(crate) fn census(&self) -> impl Iterator<Item = (Option<Number>, usize)> + Clone {
        let mut counts = vec![0; self.spectral.rates.len() + 1];
        self.automaton()
            .own_states()
            .for_each(|id| counts[self.spectral.rates.len().min(self.spectral.levels[id as usize] as usize)] += 1);
        let present = counts.into_iter().enumerate().filter(|&(_, count)| count > 0);
        present
            .map(|(level, count)| (self.spectral.rates.get(level).map(|rate| self.engine.number(rate.clone())), count))
    }

    fn unshifted(&self, level: u32, scaled: IBig) -> Number {
        let rate = &self.spectral.rates[level as usize];
        let shift = &self.spectral.shifts[level as usize];
        self.engine.number(RBig::from_parts(scaled + shift, rate.denominator().clone()))
    }

    /// The least offset, or a whole number just below it where that keeps the fractions simple.
    fn earliest(&self) -> Number {
        let mut least = vec![None; self.spectral.rates.len()];
        let semiring = self.automaton().semiring();
        for id in self.automaton().own_states().map(|id| id as usize).filter(|&id| self.spectral.levels[id] != NONE) {
            let slot = &mut least[self.spectral.levels[id] as usize];
            let offset = self.spectral.offsets.get(id);
            if slot.is_none() || semiring.prefers(&offset, slot) {
                *slot = offset;
            }
        }
        let mut each = least.into_iter().zip(0..).filter_map(|(offset, level)| Some(self.unshifted(level, offset?)));
        match (each.next(), each.min()) {
            (Some(first), Some(other)) => Number(first.min(other).0.floor().into()),
            (only, _) => only.unwrap_or_default(),
        }
    }

    fn eigenvectors(&self) -> Eigenvectors<'_> {
        Eigenvectors { engine: &self.engine, spectral: &self.spectral }
    }
}

impl<'a> CriticalComponent<'a> {
    /// The weight per step of its closed walks.
    pub fn rate(&self) -> Number {
        self.spectrum.engine.number(self.scaled_rate().clone())
    }

    /// The gcd of the steps of its closed walks.
    pub fn cyclicity(&self) -> u64 {
        self.spectrum.spectral.critical[self.index].cyclicity
    }

    /// Its states, in order.
    pub fn states(&self) -> impl Iterator<Item = State> + use<'a> {
        let spectrum = self.spectrum;
        spectrum
            .spectral
            .critical_states
            .of(self.index as u32)
            .iter()
            .filter_map(|&id| spectrum.automaton().face(id).map(State))
    }

    /// Its arcs, in order.
    pub fn arcs(&self) -> impl ExactSizeIterator<Item = Arc> + use<'a> {
        let automaton = self.spectrum.automaton();
        self.arc_indices().iter().map(|&arc| automaton.arc_between_faces(arc as usize))
    }

    /// The best walk from its first state to each state that was asked for and is reached, with the rate
    /// taken off every step. `None` if a cycle of better rate can be reached from it.
    ///
    /// # Errors
    /// If a limit is reached.
    pub fn eigenvector(&self, limits: &Limits) -> Result<Option<Vec<(State, Number)>>> {
        let spectrum = self.spectrum;
        if !spectrum.spectral.critical[self.index].has_eigenvector {
            return Ok(None);
        }
        let entries = spectrum.eigenvectors().of(self.index, limits)?;
        let number =
            |entry: IBig| spectrum.engine.number(RBig::from_parts(entry, self.scaled_rate().denominator().clone()));
        if spectrum.is_filtered {
            let mut entries: FxHashMap<u32, IBig> = entries.into_iter().collect();
            return Ok(Some(
                spectrum.states().filter_map(|state| Some((state, number(entries.remove(&state.0)?)))).collect(),
            ));
        }
        let own = entries.into_iter().filter(|&(id, _)| spectrum.automaton().face(id) == Some(id));
        Ok(Some(own.map(|(id, entry)| (State(id), number(entry))).collect()))
    }

    pub(crate) fn arc_indices(&self) -> &'a [u32] {
        self.spectrum.spectral.critical_arcs.of(self.index as u32)
    }

    fn scaled_rate(&self) -> &RBig {
        &self.spectrum.spectral.rates[self.spectrum.spectral.critical[self.index].rate as usize]
    }
}

impl fmt::Debug for Spectrum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Spectrum")
            .field("states", &self.shown.ids.len())
            .field("critical", &self.critical().count())
            .finish()
    }
}

impl fmt::Debug for CriticalComponent<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CriticalComponent")
            .field("rate", &self.rate())
            .field("cyclicity", &self.cyclicity())
            .finish_non_exhaustive()
    }
}
