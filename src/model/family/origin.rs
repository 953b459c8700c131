//! What an automaton keeps of the graph problem that it was made from.

use super::posed::{Description, GraphProblem};
use super::problem::Source;
use crate::automaton::{Automaton, Origin, Purpose};
use crate::diagnostic::{Error, Notes, Result, message};
use crate::work::Limits;
use serde_json::Value;
use std::sync::OnceLock;

pub(crate) struct Family {
    source: Source,
    description: Description,
    /// After a snapshot, it is read again when it is first needed.
    problem: OnceLock<GraphProblem>,
}

impl Family {
    pub(super) fn new(problem: &GraphProblem) -> Self {
        Self {
            source: problem.posed.source.clone(),
            description: problem.posed.description.clone(),
            problem: problem.clone().into(),
        }
    }

    pub fn restore(stored: Value) -> Option<Self> {
        let (source, description) = serde_json::from_value(stored).ok()?;
        Some(Self { source, description, problem: OnceLock::new() })
    }

    pub fn title(&self) -> &str {
        &self.description.title
    }

    /// How many things in a slice get labels, and what they are.
    pub fn places(&self) -> (usize, &'static str) {
        (self.description.places, if self.description.is_of_edges { "edge" } else { "vertex" })
    }

    pub(super) fn problem_of<'a>(automaton: &'a Automaton, limits: &Limits) -> Result<&'a GraphProblem> {
        automaton.origin().allow(Purpose::Answer)?;
        let family: &Self = automaton.origin_as().ok_or_else(|| {
            Error::input("labellings belong to graph problems, such as `domination of P(3) x P(n)`, and this is none")
        })?;
        if let Some(problem) = family.problem.get() {
            return Ok(problem);
        }
        let problem = GraphProblem::new(family.source.clone(), &mut Notes::default(), limits)?;
        Ok(family.problem.get_or_init(|| problem))
    }
}

impl Origin for Family {
    fn reading(&self) -> Option<&[String]> {
        Some(&self.description.reading)
    }

    fn is_a_problem(&self) -> bool {
        true
    }

    fn allow(&self, purpose: Purpose) -> Result<()> {
        match purpose {
            Purpose::Answer => Ok(()),
            Purpose::Edit(setting) => Err(Error::input(message![setting, " has no meaning for a graph problem"])),
            _ => Err(Error::input(
                "this is about the states of an automaton or a matrix, and a graph problem has only its function f; for a ring, write `C(n)`",
            )),
        }
    }

    fn stored(&self) -> (&'static str, Value) {
        ("family", serde_json::json!([self.source, self.description]))
    }
}

impl Automaton {
    /// Whether it was read from a graph problem, and so has [`labelling`](Self::labelling) and [`counts`](Self::counts).
    pub fn is_family(&self) -> bool {
        self.origin_as::<Family>().is_some()
    }
}
