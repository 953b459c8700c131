//! The answers for every state, as plain lists. States are positions, and each result comes with its report.

use crate::automaton::Automaton;
use crate::calls::{Bounds, call, fractions, parse_all, plotted, range};
use crate::results::{Term, term};
use pyo3::prelude::*;
use std::path::PathBuf;
use unitrop::{Length, Number, Query, State, Violation};

type Values = Vec<Option<String>>;
type Arc = (usize, usize, String, u32);
/// A rate, a cyclicity, states, arcs and an eigenvector.
type Critical = (String, u64, Vec<usize>, Vec<Arc>, Option<Vec<(usize, String)>>);
/// A cycle time, each arc with its slack, and each eased arc with the rate and the amount.
type Slack = (Option<String>, Vec<(Arc, Option<String>)>, Vec<(Arc, Option<String>, Option<String>)>);
type Settling = (Option<String>, Option<String>);
type Grid = (Vec<usize>, Vec<Values>);

/// One answer, or else the states and the weight and the steps of the cycle that forbids it.
type Unless<T> = (String, Option<T>, Option<(Vec<String>, String, u64)>);

/// The chosen states, the cycle time, whether to be brief, and whether to transpose.
#[derive(FromPyObject)]
pub struct Question(Option<Vec<String>>, Option<String>, bool, bool);

impl Question {
    fn query(self) -> unitrop::Result<Query> {
        let query = Query::default()
            .cycle_time(self.1.map(|time| time.parse::<Number>()).transpose()?)
            .brief(self.2)
            .transpose(self.3);
        Ok(self.0.into_iter().fold(query, Query::states))
    }
}

pub fn arc(arc: &unitrop::Arc) -> Arc {
    (arc.source.index(), arc.target.index(), arc.weight.to_fraction(), arc.steps)
}

fn fraction(number: Option<&Number>) -> Option<String> {
    number.map(Number::to_fraction)
}

fn settling(period: Option<&Length>, transient: Option<&Length>) -> Settling {
    (period.map(Length::to_string), transient.map(Length::to_string))
}

fn unless<T: ToString, U>(outcome: Result<T, Violation>, plain: impl FnOnce(&T) -> U) -> Unless<U> {
    match outcome {
        Ok(answer) => (answer.to_string(), Some(plain(&answer)), None),
        Err(violation) => {
            let cycle = &violation.cycle;
            let states = cycle.states().take(cycle.arcs().len()).map(String::from).collect();
            (violation.to_string(), None, Some((states, cycle.weight().to_fraction(), cycle.steps())))
        }
    }
}

fn grid(matrix: &unitrop::Matrix) -> Grid {
    (
        matrix.states().map(State::index).collect(),
        (0..matrix.states().len()).map(|row| fractions(matrix.row(row))).collect(),
    )
}

/// The rows are the cycle times and the offsets.
#[pyfunction]
pub fn spectrum(
    py: Python,
    automaton: &Automaton,
    question: Question,
    eigenvectors: bool,
    bounds: Bounds,
) -> PyResult<(String, Grid, Vec<Critical>)> {
    call(py, bounds, |limits| {
        let spectrum = automaton.0.spectrum(&question.query()?, limits)?;
        eigenvectors.then(|| spectrum.check_eigenvectors(limits)).transpose()?;
        let critical = spectrum.critical().map(|each| {
            let entries = eigenvectors.then(|| each.eigenvector(limits)).transpose()?.flatten();
            let entries = entries.map(|entries| {
                entries.into_iter().map(|(state, entry)| (state.index(), entry.to_fraction())).collect()
            });
            Ok((
                each.rate().to_fraction(),
                each.cyclicity(),
                each.states().map(State::index).collect(),
                each.arcs().map(|each| arc(&each)).collect(),
                entries,
            ))
        });
        let rows = vec![
            fractions(spectrum.states().map(|state| spectrum.cycle_time(state))),
            fractions(spectrum.states().map(|state| spectrum.offset(state))),
        ];
        Ok((
            spectrum.to_string(),
            (spectrum.states().map(State::index).collect(), rows),
            critical.collect::<unitrop::Result<_>>()?,
        ))
    })
}

#[pyfunction]
pub fn slack(py: Python, automaton: &Automaton, question: Question, bounds: Bounds) -> PyResult<Unless<Slack>> {
    let plain = |slack: &unitrop::Slack| {
        let easings = slack
            .easings()
            .iter()
            .map(|each| (arc(&each.arc), fraction(each.rate.as_ref()), fraction(each.amount.as_ref())));
        (
            fraction(slack.cycle_time()),
            slack.arcs().map(|(each, slack)| (arc(&each), fraction(slack.as_ref()))).collect(),
            easings.collect(),
        )
    };
    call(py, bounds, |limits| Ok(unless(automaton.0.slack(&question.query()?, limits)?, plain)))
}

type StateTerms = Vec<(usize, Vec<Term>)>;

#[pyfunction]
pub fn orbit(
    py: Python,
    automaton: &Automaton,
    question: Question,
    bounds: Bounds,
) -> PyResult<(String, Settling, StateTerms)> {
    call(py, bounds, |limits| {
        let orbit = automaton.0.orbit(&question.query()?, limits)?;
        let terms = orbit.states().map(|(state, terms)| (state.index(), terms.map(term).collect())).collect();
        Ok((orbit.to_string(), settling(orbit.period(), orbit.transient()), terms))
    })
}

/// With the lengths in plain digits.
#[pyfunction]
pub fn vectors(
    py: Python,
    automaton: &Automaton,
    lengths: Vec<String>,
    question: Question,
    bounds: Bounds,
) -> PyResult<(String, Vec<String>, Grid)> {
    call(py, bounds, |limits| {
        let vectors = automaton.0.vectors(&parse_all(&lengths)?, &question.query()?, limits)?;
        let rows = (0..lengths.len()).map(|index| fractions(vectors.vector(index))).collect();
        Ok((
            vectors.to_string(),
            vectors.lengths().iter().map(Length::to_string).collect(),
            (vectors.states().map(State::index).collect(), rows),
        ))
    })
}

/// The star if there is no exponent.
#[pyfunction]
pub fn power(
    py: Python,
    automaton: &Automaton,
    exponent: Option<&str>,
    question: Question,
    bounds: Bounds,
) -> PyResult<Unless<Grid>> {
    call(py, bounds, |limits| {
        let query = &question.query()?;
        let matrix = match exponent {
            Some(exponent) => Ok(automaton.0.power(exponent.parse::<Length>()?, query, limits)?),
            None => automaton.0.star(query, limits)?,
        };
        Ok(unless(matrix, grid))
    })
}

#[pyfunction]
pub fn powers(py: Python, automaton: &Automaton, question: Question, bounds: Bounds) -> PyResult<Settling> {
    call(py, bounds, |limits| {
        automaton
            .0
            .powers(&question.query()?, limits)
            .map(|powers| settling(powers.period.as_ref(), powers.transient.as_ref()))
    })
}

#[pyfunction]
pub fn plot_states(
    py: Python,
    automaton: &Automaton,
    title: &str,
    ends: Option<(String, String)>,
    path: Option<PathBuf>,
    question: Question,
    bounds: Bounds,
) -> PyResult<String> {
    call(py, bounds, |limits| {
        plotted(automaton.0.plot_states(title, range(ends)?, &question.query()?, limits)?, path, limits)
    })
}
