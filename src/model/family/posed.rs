//! A graph problem that has been read and checked, and not yet solved.

use super::graphs::{GraphFamily, Repetition};
use super::problem::{Problem, Source};
use super::solvers::{Layout, Solution, check_rules};
use crate::automaton::Semiring;
use crate::diagnostic::{Note, Notes, Result, counted};
use crate::language::Expr;
use crate::number::Number;
use crate::work::Limits;
use std::sync::{Arc, OnceLock};

/// A local problem on a family of graphs G(n). Reading it solves nothing, and each question does only the work that
/// it needs. So single graphs can be solved where the family is too wide for a formula.
///
/// ```
/// use unitrop::{GraphProblem, Limits};
///
/// let squares: GraphProblem = "domination of P(n) x P(n)".parse()?;
/// assert_eq!(squares.values(&[8.into()], &Limits::default())?, [Some(16.into())]);
/// assert!(squares.automaton(&Limits::default()).is_err());
/// # Ok::<(), unitrop::Error>(())
/// ```
///
/// [`ReadOptions::read_subject`](crate::ReadOptions::read_subject) reads one with settings.
#[derive(Clone)]
pub struct GraphProblem {
    pub(super) posed: Arc<Posed>,
    notes: Arc<[Note]>,
}

pub(super) struct Posed {
    pub source: Source,
    pub description: Description,
    pub family: GraphFamily,
    /// `None` if the slices grow with n.
    pub layout: Option<Layout>,
    pub semiring: Semiring,
    /// The name and the values of each label.
    pub labels: Vec<(String, Vec<Number>)>,
    /// The solution for all n, once a question has needed it.
    pub solution: OnceLock<Solution>,
    /// The transfer graph, if counting has needed it and the solution is none.
    pub states: OnceLock<Solution>,
}

/// What a report says of the problem.
#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
pub(super) struct Description {
    pub title: String,
    pub reading: Vec<String>,
    /// The vertices of a slice.
    #[serde(rename = "width")]
    pub places: usize,
    /// Whether those stand for edges.
    #[serde(default)]
    pub is_of_edges: bool,
}

impl GraphProblem {
    pub(crate) fn new(source: Source, notes: &mut Notes, limits: &Limits) -> Result<Self> {
        let mut posed = None;
        source.with_problem(notes, limits, &mut |problem, notes| {
            let layout = check_rules(problem, notes, limits)?;
            problem.note_unused(notes)?;
            let values = problem.labels.iter().map(|label| label.values.clone());
            posed = Some(Posed {
                source: source.clone(),
                description: Description::new(problem, layout),
                family: problem.family.clone(),
                layout,
                semiring: problem.semiring,
                labels: problem.label_names().into_iter().zip(values).collect(),
                solution: OnceLock::new(),
                states: OnceLock::new(),
            });
            Ok(())
        })?;
        Ok(Self { posed: posed.expect("the work has succeeded").into(), notes: Arc::default() })
    }

    pub(crate) fn with_remarks(self, notes: Notes) -> Self {
        Self { notes: notes.0.into(), ..self }
    }

    /// Such as `domination of P(7) □ P(n)`.
    pub fn title(&self) -> &str {
        &self.posed.description.title
    }

    /// Min-plus if the total cost is minimised, and max-plus if it is maximised.
    pub fn semiring(&self) -> Semiring {
        self.posed.semiring
    }

    /// Assumptions and warnings from reading it, which a person should see.
    pub fn remarks(&self) -> &[Note] {
        &self.notes
    }

    /// Whether its slices are the same for every n, so that f has a formula. Those of `P(n) x P(n)` are not.
    pub fn has_a_formula(&self) -> bool {
        self.posed.layout.is_some()
    }

    /// Reads the statements again, which takes no time, and works on them.
    pub(super) fn work<T: Send>(&self, limits: &Limits, work: &(dyn Fn(&Problem) -> Result<T> + Sync)) -> Result<T> {
        let mut result = None;
        self.posed.source.with_problem(&mut Notes::default(), limits, &mut |problem, _| {
            work(problem).map(|own| result = Some(own))
        })?;
        Ok(result.expect("the work has succeeded"))
    }
}

impl Description {
    fn new(problem: &Problem, layout: Option<Layout>) -> Self {
        let places = layout.map_or(0, |layout| layout.per_slice / problem.labels.len());
        let is_of_edges = problem.family.is_of_edges();
        let members = if is_of_edges {
            counted(places, "edge")
        } else {
            counted(places, "vertex").replace("vertexs", "vertices")
        };
        let kind = if problem.family.repetition() == Repetition::Ring { "ring" } else { "chain" };
        let product = if problem.title.contains('□') { "; □ is the Cartesian product" } else { "" };
        let of_edges = if is_of_edges { "; v is an edge, and N(v) has those that meet it" } else { "" };
        let one_line = |expr: &Expr| Vec::from_iter(expr.span.of(problem.program.text).split_whitespace()).join(" ");
        let mut reading = vec![format!("graph     a {kind} of n slices of {members}{product}{of_edges}")];
        for (name, label) in problem.label_names().iter().zip(&problem.labels) {
            let values = Vec::from_iter(label.values.iter().map(Number::to_string)).join(", ");
            reading.push(format!("label     {name} in {{{values}}}"));
        }
        let objective = problem.semiring.pick("minimize", "maximize");
        reading.extend(problem.cost.iter().map(|cost| format!("{objective}  {}", one_line(cost))));
        reading.extend(problem.rules.iter().map(|rule| format!("rule      {}", one_line(rule))));
        Self { title: problem.title.clone(), reading, places, is_of_edges }
    }
}

impl std::fmt::Debug for GraphProblem {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("GraphProblem").field("title", &self.title()).finish_non_exhaustive()
    }
}
