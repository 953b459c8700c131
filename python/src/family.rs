//! Graph problems: their names, labellings and counts.

use crate::calls::{Bounds, USUAL, call, fractions, in_python_terms, parse_all, save_picture};
use crate::classes::{Automaton, Labelling};
use crate::input::warnings;
use pyo3::prelude::*;
use std::collections::BTreeMap;
use std::path::PathBuf;
use unitrop::{Format, GraphProblem, Json, Length, NamedProblem, Number, Picture, ReadOptions, Subject};

/// The text of each named problem.
#[pyfunction]
pub fn problems() -> BTreeMap<&'static str, String> {
    NamedProblem::ALL.iter().map(|problem| (problem.name(), problem.text())).collect()
}

#[pyclass(frozen, module = "unitrop._native")]
pub struct Problem(GraphProblem);

#[pymethods]
impl Problem {
    #[new]
    fn new(py: Python, text: &str, definitions: Vec<(String, String)>, bounds: Bounds) -> PyResult<Self> {
        let options =
            definitions.into_iter().fold(ReadOptions::default(), |options, (name, value)| options.set(name, value));
        match call(py, bounds, |limits| options.format(Format::Family).read_subject(text.as_bytes(), limits))? {
            Subject::Problem(problem) => Ok(Self(problem)),
            Subject::Automaton(_) => unreachable!("the text was read as a graph problem"),
        }
    }

    #[getter]
    fn title(&self) -> &str {
        self.0.title()
    }

    #[getter]
    fn semiring(&self) -> String {
        self.0.semiring().to_string()
    }

    #[getter]
    fn has_a_formula(&self) -> bool {
        self.0.has_a_formula()
    }

    #[getter]
    fn notes(&self) -> Vec<String> {
        self.0.remarks().iter().map(|note| in_python_terms(note.message())).collect()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        warnings(self.0.remarks())
    }

    fn automaton(&self, py: Python, bounds: Bounds) -> PyResult<Automaton> {
        call(py, bounds, |limits| self.0.automaton(limits).map(Automaton))
    }

    fn rates(&self, py: Python, bounds: Bounds) -> PyResult<String> {
        call(py, bounds, |limits| self.0.rates(limits)?.to_json(limits))
    }

    fn values(&self, py: Python, lengths: Vec<String>, bounds: Bounds) -> PyResult<Vec<Option<String>>> {
        call(py, bounds, |limits| self.0.values(&parse_all(&lengths)?, limits).map(fractions))
    }

    fn labelling(&self, py: Python, length: &str, bounds: Bounds) -> PyResult<Option<Labelling>> {
        call(py, bounds, |limits| Ok(self.0.labelling(length.parse::<Length>()?, limits)?.map(Labelling)))
    }

    fn counts(&self, py: Python, lengths: Vec<String>, bounds: Bounds) -> PyResult<Vec<String>> {
        call(py, bounds, |limits| {
            Ok(self.0.counts(&parse_all(&lengths)?, limits)?.iter().map(Number::to_fraction).collect())
        })
    }
}

#[pyfunction]
pub fn labelling(py: Python, automaton: &Automaton, length: &str, bounds: Bounds) -> PyResult<Option<Labelling>> {
    call(py, bounds, |limits| Ok(automaton.0.labelling(length.parse::<Length>()?, limits)?.map(Labelling)))
}

#[pyfunction]
pub fn counts(py: Python, automaton: &Automaton, lengths: Vec<String>, bounds: Bounds) -> PyResult<Vec<String>> {
    call(py, bounds, |limits| {
        Ok(automaton.0.counts(&parse_all(&lengths)?, limits)?.iter().map(Number::to_fraction).collect())
    })
}

#[pymethods]
impl Labelling {
    #[getter]
    fn weight(&self) -> String {
        self.0.weight().to_fraction()
    }

    fn report(&self) -> String {
        self.0.to_string()
    }

    fn json(&self, py: Python) -> PyResult<String> {
        call(py, USUAL, |limits| self.0.to_json(limits))
    }

    /// The picture, which is also saved at `path` in the format that its name asks for.
    fn draw(&self, py: Python, as_tikz: bool, path: Option<PathBuf>) -> PyResult<String> {
        call(py, USUAL, |limits| {
            let picture = Picture::labelling(path.clone().unwrap_or_default())?;
            let text = if as_tikz || picture.format() == "tex" { self.0.tikz()? } else { self.0.svg()? };
            path.map(|path| save_picture(&picture, &path, text.as_bytes(), limits)).transpose().map(|_| text)
        })
    }
}
