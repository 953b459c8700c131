//! Results that stay on the Rust side: an analysis, and a register automaton.

use crate::automaton::Automaton;
use crate::calls::{Bounds, call, fractions, parse_all, save_picture};
use pyo3::prelude::*;
use std::path::PathBuf;
use unitrop::{Json, Length, Limits, Picture, Verdict};

/// A verdict as JSON and as text.
pub fn verdict(verdict: &Verdict) -> unitrop::Result<(String, String)> {
    Ok((verdict.to_json(&Limits::default())?, verdict.to_string()))
}

#[pyclass(frozen, module = "unitrop._native")]
pub struct Analysis(pub unitrop::Analysis);

/// A term's rate, modulus, and residues with offsets.
type Term = (String, u64, Vec<(u64, String)>);

#[pymethods]
impl Analysis {
    fn report(&self) -> String {
        self.0.to_string()
    }

    fn json(&self, py: Python, bounds: Bounds) -> PyResult<String> {
        call(py, bounds, |limits| self.0.to_json(limits))
    }

    fn rates(&self, py: Python) -> PyResult<String> {
        call(py, (None, None), |limits| self.0.rates().to_json(limits))
    }

    /// Determinisable, bounded and value bounded.
    fn verdicts(&self, py: Python) -> PyResult<Vec<(String, String)>> {
        call(py, (None, None), |_| {
            [self.0.determinizable(), self.0.bounded(), self.0.value_bounded()].into_iter().map(verdict).collect()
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
        let offsets =
            |term: unitrop::Term| term.offsets().map(|(residue, offset)| (residue, offset.to_fraction())).collect();
        self.0.formula().terms().map(|term| (term.rate().to_fraction(), term.modulus(), offsets(term))).collect()
    }

    fn values(&self, py: Python, lengths: Vec<String>, bounds: Bounds) -> PyResult<Vec<Option<String>>> {
        call(py, bounds, |limits| self.0.formula().values(&parse_all(&lengths)?, limits).map(fractions))
    }

    fn plot(&self, py: Python, title: &str, ends: Option<(String, String)>, path: Option<PathBuf>) -> PyResult<String> {
        call(py, (None, None), |limits| {
            let range =
                ends.map(|(first, last)| Ok::<_, unitrop::Error>(first.parse()?..=last.parse()?)).transpose()?;
            let svg = self.0.plot(title, range, limits)?;
            path.map(|path| save_picture(&Picture::plot(&path)?, &path, svg.as_bytes(), limits)).transpose()?;
            Ok(svg)
        })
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
        call(py, (None, None), |_| unitrop::replace_file(path, |out| self.0.write(out)))
    }

    fn automaton(&self, py: Python, bounds: Bounds) -> PyResult<Automaton> {
        call(py, bounds, |limits| self.0.to_automaton(limits).map(Automaton))
    }
}
