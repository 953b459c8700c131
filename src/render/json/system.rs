//! The records of the answers for every state.

use super::record::{List, Names, Recorded, TermRecord, Values, allow_offsets, cycle, list, serialize_records, term};
use crate::analysis::{
    BrokenArc, Conflict, CriticalComponent, Delay, Matrix, Orbit, Powers, Slack, Spectrum, Timetable, Vectors,
    Violation, ask_for_fewer,
};
use crate::automaton::{Arc, Automaton, Semiring, State};
use crate::diagnostic::Result;
use crate::number::{Length, Number};
use crate::work::Limits;
use serde::{Serialize, Serializer};
use std::borrow::Cow;

serialize_records!(Conflict, Delay, Matrix, Orbit, Slack, Spectrum, Timetable, Vectors, Violation);

fn names<'a>(automaton: &'a Automaton, states: impl Iterator<Item = State> + 'a) -> Names<'a> {
    list(states.map(|state| automaton.name(state)))
}

#[derive(Serialize)]
struct ArcRecord<'a> {
    from: Cow<'a, str>,
    to: Cow<'a, str>,
    weight: Number,
    steps: Number,
}

fn arc(automaton: &Automaton, arc: Arc) -> ArcRecord<'_> {
    ArcRecord {
        from: automaton.name(arc.source),
        to: automaton.name(arc.target),
        weight: arc.weight,
        steps: arc.steps.into(),
    }
}

#[derive(Serialize)]
struct SpectrumRecord<'a> {
    semiring: Semiring,
    states: List<'a, Timing<'a>>,
    critical: List<'a, CriticalRecord<'a>>,
}

#[derive(Serialize)]
struct Timing<'a> {
    state: Cow<'a, str>,
    cycle_time: Option<Number>,
    offset: Option<Number>,
}

#[derive(Serialize)]
struct CriticalRecord<'a> {
    rate: Number,
    cyclicity: Number,
    states: Names<'a>,
    arcs: List<'a, ArcRecord<'a>>,
    eigenvector: Option<Eigenvector<'a>>,
}

/// The entries by the names of their states. They are worked out as they are written.
struct Eigenvector<'a> {
    automaton: &'a Automaton,
    component: CriticalComponent<'a>,
    limits: &'a Limits,
}

impl Serialize for Eigenvector<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.component.eigenvector(self.limits).map_err(serde::ser::Error::custom)? {
            None => serializer.serialize_none(),
            Some(entries) => {
                serializer.collect_map(entries.iter().map(|(state, entry)| (self.automaton.name(*state), entry)))
            }
        }
    }
}

impl Recorded for Spectrum {
    fn record<'a>(&'a self, limits: &'a Limits) -> Result<impl Serialize + 'a> {
        if self.lists_eigenvectors {
            self.check_eigenvectors(limits)?;
        }
        let automaton = self.automaton();
        let timing = |state| Timing {
            state: automaton.name(state),
            cycle_time: self.cycle_time(state),
            offset: self.offset(state),
        };
        let critical = move |component: CriticalComponent<'a>| CriticalRecord {
            rate: component.rate(),
            cyclicity: component.cyclicity().into(),
            states: names(automaton, component.states()),
            arcs: list(component.arcs().map(|each| arc(automaton, each))),
            eigenvector: self.lists_eigenvectors.then_some(Eigenvector { automaton, component, limits }),
        };
        Ok(SpectrumRecord {
            semiring: automaton.semiring(),
            states: list(self.states().map(timing)),
            critical: list(self.critical().map(critical)),
        })
    }
}

#[derive(Serialize)]
struct SlackRecord<'a> {
    semiring: Semiring,
    cycle_time: Option<&'a Number>,
    arcs: List<'a, ArcSlack<'a>>,
    easings: List<'a, EasingRecord<'a>>,
}

#[derive(Serialize)]
struct ArcSlack<'a> {
    #[serde(flatten)]
    arc: ArcRecord<'a>,
    slack: Option<Number>,
}

#[derive(Serialize)]
struct EasingRecord<'a> {
    #[serde(flatten)]
    arc: ArcRecord<'a>,
    rate: &'a Option<Number>,
    amount: &'a Option<Number>,
    feasible_rate: &'a Option<Number>,
    feasible_amount: &'a Option<Number>,
}

impl Recorded for Slack {
    fn record<'a>(&'a self, _: &'a Limits) -> Result<impl Serialize + 'a> {
        let automaton = self.automaton();
        let easings = self.easings().iter().map(|easing| EasingRecord {
            arc: arc(automaton, easing.arc.clone()),
            rate: &easing.rate,
            amount: &easing.amount,
            feasible_rate: &easing.feasible_rate,
            feasible_amount: &easing.feasible_amount,
        });
        Ok(SlackRecord {
            semiring: automaton.semiring(),
            cycle_time: self.cycle_time(),
            arcs: list(self.arcs().map(|(each, slack)| ArcSlack { arc: arc(automaton, each), slack })),
            easings: list(easings),
        })
    }
}

#[derive(Serialize)]
struct ViolationRecord<'a> {
    cycle_time: &'a Option<Number>,
    cycle: Names<'a>,
    weight: Number,
    steps: Length,
}

fn violation(Violation { cycle: walk, cycle_time }: &Violation) -> ViolationRecord<'_> {
    ViolationRecord { cycle_time, cycle: cycle(walk), weight: walk.weight(), steps: walk.steps().into() }
}

impl Recorded for Violation {
    fn record<'a>(&'a self, _: &'a Limits) -> Result<impl Serialize + 'a> {
        Ok(violation(self))
    }
}

#[derive(Serialize)]
struct TimetableRecord<'a> {
    semiring: Semiring,
    cycle_time: &'a Number,
    best: Option<&'a Number>,
    states: List<'a, Timing<'a>>,
}

impl Recorded for Timetable {
    fn record<'a>(&'a self, _: &'a Limits) -> Result<impl Serialize + 'a> {
        let timing = |state| Timing {
            state: self.automaton().name(state),
            cycle_time: Some(self.cycle_time().clone()),
            offset: Some(self.offset(state)),
        };
        Ok(TimetableRecord {
            semiring: self.automaton().semiring(),
            cycle_time: self.cycle_time(),
            best: self.best_rate(),
            states: list(self.states().map(timing)),
        })
    }
}

#[derive(Serialize)]
struct DelayRecord<'a> {
    cycle_time: &'a Number,
    states: Names<'a>,
    plan: List<'a, &'a Number>,
    absorbed: Option<Length>,
    /// How many of the last rounds repeat for ever, if the delay stays.
    period: Option<Length>,
    lateness: List<'a, List<'a, Number>>,
}

impl Recorded for Delay {
    fn record<'a>(&'a self, limits: &'a Limits) -> Result<impl Serialize + 'a> {
        let entries = (self.rounds() as u64).saturating_mul(self.states().len() as u64);
        limits.allow_table("the table of lateness", entries).map_err(ask_for_fewer)?;
        let row = move |round: usize| list(self.states().map(move |state| self.lateness(round, state)));
        Ok(DelayRecord {
            cycle_time: self.cycle_time(),
            states: names(self.automaton(), self.states()),
            plan: list(self.states().map(|state| self.plan(state))),
            absorbed: self.absorbed().map(|round| (round as u64).into()),
            period: self.lasting().map(|rounds| (rounds.len() as u64).into()),
            lateness: list((0..self.rounds()).map(row)),
        })
    }
}

#[derive(Serialize)]
#[serde(untagged)]
enum ConflictRecord<'a> {
    Cycle(ViolationRecord<'a>),
    Arc { cycle_time: &'a Number, arc: ArcRecord<'a>, planned: &'a Number },
}

impl Recorded for Conflict {
    fn record<'a>(&'a self, _: &'a Limits) -> Result<impl Serialize + 'a> {
        Ok(match self {
            Self::Cycle(cycle) => ConflictRecord::Cycle(violation(cycle)),
            Self::Arc(BrokenArc { automaton, arc: broken, planned, cycle_time, .. }) => {
                ConflictRecord::Arc { cycle_time, arc: arc(automaton, broken.clone()), planned }
            }
        })
    }
}

#[derive(Serialize)]
struct OrbitRecord<'a> {
    semiring: Semiring,
    period: Option<&'a Length>,
    transient: Option<&'a Length>,
    states: List<'a, StateTerms<'a>>,
}

#[derive(Serialize)]
struct StateTerms<'a> {
    state: Cow<'a, str>,
    terms: List<'a, TermRecord<'a>>,
}

impl Recorded for Orbit {
    fn record<'a>(&'a self, limits: &'a Limits) -> Result<impl Serialize + 'a> {
        allow_offsets(self.states().flat_map(|(_, terms)| terms), limits).map_err(ask_for_fewer)?;
        let automaton = self.automaton();
        let states = self
            .states()
            .map(|(state, terms)| StateTerms { state: automaton.name(state), terms: list(terms.map(term)) });
        Ok(OrbitRecord {
            semiring: automaton.semiring(),
            period: self.period(),
            transient: self.transient(),
            states: list(states),
        })
    }
}

#[derive(Serialize)]
struct VectorsRecord<'a> {
    semiring: Semiring,
    states: Names<'a>,
    values: List<'a, VectorRecord<'a>>,
}

#[derive(Serialize)]
struct VectorRecord<'a> {
    length: &'a Length,
    vector: Values<'a>,
}

impl Recorded for Vectors {
    fn record<'a>(&'a self, _: &'a Limits) -> Result<impl Serialize + 'a> {
        let vector = |(index, length)| VectorRecord { length, vector: list(self.vector(index)) };
        Ok(VectorsRecord {
            semiring: self.automaton().semiring(),
            states: names(self.automaton(), self.states()),
            values: list(self.lengths().iter().enumerate().map(vector)),
        })
    }
}

#[derive(Serialize)]
struct MatrixRecord<'a> {
    semiring: Semiring,
    states: Names<'a>,
    matrix: List<'a, Values<'a>>,
}

impl Recorded for Matrix {
    fn record<'a>(&'a self, _: &'a Limits) -> Result<impl Serialize + 'a> {
        Ok(MatrixRecord {
            semiring: self.automaton().semiring(),
            states: names(self.automaton(), self.states()),
            matrix: list((0..self.states().len()).map(|row| list(self.row(row)))),
        })
    }
}

impl Recorded for Powers {
    fn record<'a>(&'a self, _: &'a Limits) -> Result<impl Serialize + 'a> {
        Ok(self)
    }
}
