//! Results that stay on the Rust side: an analysis, and a register automaton.

use crate::automaton::Automaton;
use crate::calls::{Bounds, USUAL, call, fractions, parse_all, plotted, range};
use pyo3::prelude::*;
use std::path::PathBuf;
use unitrop::{Json, Length, Limits, Verdict};

/// A verdict as JSON and as text.
pub fn verdict(verdict: &Verdict) -> unitrop::Result<(String, String)> {
    Ok((verdict.to_json(&Limits::default())?, verdict.to_string()))
}

#[pyclass(frozen, module = "unitrop._native")]
pub struct Analysis(pub unitrop::Analysis<Option<Verdict>>);

/// A term's rate, modulus, and residues with offsets.
pub type Term = (String, u64, Vec<(u64, String)>);

pub fn term(term: unitrop::Term) -> Term {
    (
        term.rate().to_fraction(),
        term.modulus(),
        term.offsets().map(|(residue, offset)| (residue, offset.to_fraction())).collect(),
    )
}

#[pymethods]
impl Analysis {
    fn report(&self) -> String {
        self.0.to_string()
    }

    fn json(&self, py: Python, bounds: Bounds) -> PyResult<String> {
        call(py, bounds, |limits| self.0.to_json(limits))
    }

    fn rates(&self, py: Python) -> PyResult<String> {
        call(py, USUAL, |limits| self.0.rates().to_json(limits))
    }

    /// Determinisable, bounded and value bounded.
    fn verdicts(&self, py: Python) -> PyResult<Vec<Option<(String, String)>>> {
        call(py, USUAL, |_| {
            let all = [Some(self.0.determinizable()), self.0.bounded().as_ref(), Some(self.0.value_bounded())];
            all.into_iter().map(|each| each.map(verdict).transpose()).collect()
        })
    }

    /// The period, the transient and where the terms take over.
    fn lengths(&self) -> (Option<String>, Option<String>, u64) {
        (self.0.period().map(Length::to_string), self.0.transient().map(Length::to_string), self.0.formula().start())
    }

    fn stem(&self) -> Option<Vec<Option<String>>> {
        self.0.formula().stem().map(fractions)
    }

    fn terms(&self) -> Vec<Term> {
        self.0.formula().terms().map(term).collect()
    }

    fn values(&self, py: Python, lengths: Vec<String>, bounds: Bounds) -> PyResult<Vec<Option<String>>> {
        call(py, bounds, |limits| self.0.formula().values(&parse_all(&lengths)?, limits).map(fractions))
    }

    fn plot(&self, py: Python, title: &str, ends: Option<(String, String)>, path: Option<PathBuf>) -> PyResult<String> {
        call(py, USUAL, |limits| plotted(self.0.plot(title, range(ends)?, limits)?, path, limits))
    }

    fn latex(&self, py: Python) -> PyResult<String> {
        call(py, USUAL, |_| self.0.latex())
    }
}

#[pyclass(frozen, module = "unitrop._native")]
pub struct Registers(pub unitrop::RegisterAutomaton);

#[pymethods]
impl Registers {
    /// The semiring, and the numbers of states and registers.
    fn facts(&self) -> (String, usize, usize) {
        (self.0.semiring().to_string(), self.0.state_count(), self.0.register_count())
    }

    fn text(&self) -> String {
        self.0.to_string()
    }

    fn write(&self, py: Python, path: PathBuf) -> PyResult<()> {
        call(py, USUAL, |_| unitrop::replace_file(path, |out| self.0.write(out)))
    }

    fn automaton(&self, py: Python, bounds: Bounds) -> PyResult<Automaton> {
        call(py, bounds, |limits| self.0.to_automaton(limits).map(Automaton))
    }
}
