//! What ties the states of an automaton to the equations that it was made from.

use super::system::System;
use super::{build, flat};
use crate::automaton::{Automaton, Builder, Origin, Purpose, Release, Semiring};
use crate::diagnostic::{Error, Result, counted, message};
use crate::graph::NONE;
use crate::work::Limits;
use serde_json::{Value, json};
use std::sync::Arc;

/// Equations with more terms than this are not shown in a report.
const MOST_SHOWN: usize = 60;

#[derive(Clone)]
pub(crate) struct Sequences {
    /// The sequence that each state stands for, or `NONE` if it is only auxiliary.
    faces: Vec<u32>,
    /// Whether the arcs are just the terms of the equations.
    are_arcs_terms: bool,
    /// Whether that also holds whatever the values at index 0 are.
    may_restart: bool,
    details: Details,
    releases: Arc<[Release]>,
    /// The equations with their semiring, for as long as the automaton is as they say.
    system: Option<(Arc<System>, Semiring)>,
    /// Whether they are a closed formula that has either semiring.
    is_adaptable: bool,
}

#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
struct Details {
    letter: Option<char>,
    has_periodic_terms: bool,
    has_periodic_input: bool,
    /// The flat equations, if they are few.
    reading: Option<Vec<String>>,
}

/// The automaton of flat equations. `is_semiring_open` says that nothing in the text or from the caller chose it.
pub(crate) fn automaton(
    system: System,
    semiring: Semiring,
    is_semiring_open: bool,
    limits: &Limits,
) -> Result<Builder> {
    let (draft, are_arcs_terms) = build::build(&system, semiring, limits)?;
    let is_small = system.term_count() <= MOST_SHOWN && draft.period <= MOST_SHOWN as u64;
    let reading = if is_small { limits.optional(flat::statements(&system, semiring, limits))?.flatten() } else { None };
    let details = Details {
        letter: Some(system.letter).filter(char::is_ascii_alphabetic),
        has_periodic_terms: draft.period > 1,
        has_periodic_input: draft.has_periodic_input,
        reading,
    };
    let may_restart = are_arcs_terms && !system.has_an_instant_term() && system.fixed_reference.is_none();
    let is_adaptable = is_semiring_open && system.is_closed();
    let system = Some((Arc::new(system), semiring));
    Ok(draft.builder.with_origin(Sequences {
        faces: draft.faces,
        are_arcs_terms,
        may_restart,
        details,
        releases: draft.releases.into(),
        system,
        is_adaptable,
    }))
}

impl Sequences {
    pub fn restore(stored: Value, states: usize) -> Option<Self> {
        #[derive(serde::Deserialize)]
        struct Stored(Vec<u32>, bool, #[serde(default)] Details, #[serde(default)] Vec<(u32, u64, String)>);
        let Stored(faces, may_restart, details, releases) = serde_json::from_value(stored).ok()?;
        let is_whole = faces.len() == states && faces.iter().all(|&face| face == NONE || (face as usize) < states);
        let own_count = faces.iter().zip(0..).filter(|(face, state)| *face == state).count();
        let release = |(state, round, time): (u32, u64, String)| {
            ((state as usize) < own_count).then_some(Release { state, round, time: time.parse().ok()? })
        };
        let releases = releases.into_iter().map(release).collect::<Option<_>>()?;
        is_whole.then_some(Self {
            faces,
            are_arcs_terms: may_restart,
            may_restart,
            details,
            releases,
            system: None,
            is_adaptable: false,
        })
    }

    /// The flat equations, if this automaton is still what they say and they can be written so.
    pub fn statements(&self, automaton: &Automaton, limits: &Limits) -> Result<Option<Vec<String>>> {
        let finals = Vec::from_iter(automaton.final_states().take(2));
        match (&self.system, &finals[..]) {
            (Some((system, semiring)), [(only, weight)]) if only.0 == system.main && weight.is_zero() => {
                flat::statements(system, *semiring, limits)
            }
            _ => Ok(None),
        }
    }
}

impl Origin for Sequences {
    fn faces(&self) -> Option<&[u32]> {
        Some(&self.faces)
    }

    fn releases(&self) -> &[Release] {
        &self.releases
    }

    fn size(&self) -> Option<String> {
        Some(counted(self.faces.iter().zip(0..).filter(|(face, state)| *face == state).count(), "sequence"))
    }

    fn reading(&self) -> Option<&[String]> {
        self.details.reading.as_deref()
    }

    fn index(&self) -> char {
        self.details.letter.unwrap_or('n')
    }

    fn has_sequences(&self) -> bool {
        true
    }

    fn allow(&self, purpose: Purpose) -> Result<()> {
        let Details { has_periodic_terms, has_periodic_input, .. } = self.details;
        match purpose {
            Purpose::Edit(setting) if !self.are_arcs_terms => Err(Error::input(message![
                setting,
                " would not mean what it says with these equations; put it into them instead"
            ])),
            Purpose::NewStart if !self.may_restart => {
                Err(Error::input("these equations take a start only as they are read, or as given values"))
            }
            Purpose::Matrix | Purpose::Timetable if has_periodic_terms => Err(Error::input(
                "the coefficients vary with the index, so these equations have no one matrix; `orbit` gives the formula of each sequence",
            )),
            Purpose::Timetable if has_periodic_input => Err(Error::input(
                "the data varies periodically with the index, so no timetable keeps one cycle time; `orbit` gives the formula of each sequence",
            )),
            _ => Ok(()),
        }
    }

    fn is_closed_formula(&self) -> bool {
        self.system.as_ref().is_some_and(|pair| pair.0.is_closed())
    }

    fn after_an_edit(&self) -> Option<Arc<dyn Origin>> {
        let details = Details { reading: None, ..self.details.clone() };
        Some(Arc::new(Self { details, system: None, is_adaptable: false, ..self.clone() }))
    }

    fn in_semiring(&self, semiring: Semiring, limits: &Limits) -> Option<Result<Box<dyn std::any::Any>>> {
        let (system, _) = self.system.as_ref().filter(|_| self.is_adaptable)?;
        Some(
            automaton(System::clone(system), semiring, true, limits)
                .and_then(Builder::build)
                .map(|built| Box::new(built) as _),
        )
    }

    fn stored(&self) -> (&'static str, Value) {
        let mut parts = vec![json!(self.faces), json!(self.may_restart), json!(self.details)];
        if !self.releases.is_empty() {
            let plain = |release: &Release| json!([release.state, release.round, release.time.to_fraction()]);
            parts.push(self.releases.iter().map(plain).collect());
        }
        ("equations", parts.into())
    }
}
