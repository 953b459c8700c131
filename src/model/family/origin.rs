//! A graph problem as an automaton, and what that keeps of the problem.

use super::graphs::GraphFamily;
use super::problem::{Problem, Source};
use super::solvers::transfer::{Optimum, Sweep, Transfer, optimum};
use crate::automaton::{Automaton, Builder, Origin, Purpose, Semiring};
use crate::diagnostic::{Error, Notes, Result, counted, message};
use crate::number::Number;
use crate::work::Limits;
use serde_json::Value;
use std::sync::{Arc, OnceLock};

/// To find out which width would fit, narrower families are explored up to so many states.
const SAMPLE_STATES: u64 = 200_000;

pub(crate) struct Family {
    pub(super) source: Source,
    description: Description,
    /// After a snapshot, it is worked out again when it is first needed.
    solution: OnceLock<Arc<Solution>>,
}

#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
struct Description {
    title: String,
    reading: Vec<String>,
    /// The vertices of a slice.
    width: usize,
}

pub(super) struct Solution {
    pub shape: GraphFamily,
    pub transfer: Transfer,
    /// The transfer graph. For a chain, it is the automaton for f.
    pub graph: Automaton,
    /// The optimum for each n that is too small for it.
    pub small: Vec<Option<Optimum>>,
    /// The name and the values of each label.
    pub labels: Vec<(String, Vec<Number>)>,
}

/// An automaton whose f(n) is the optimum on G(n).
pub(crate) fn automaton(source: Source, notes: &mut Notes, limits: &Limits) -> Result<Automaton> {
    let (solution, description) = solve(&source, notes, limits)?;
    let small = Vec::from_iter(solution.small.iter().map(|best| best.as_ref().map(|best| best.cost.clone())));
    let automaton = match solution.transfer.sweep.is_ring {
        true => solution.graph.closed().formula(limits)?.automaton_after(&small, limits)?.build()?,
        false => solution.graph.clone(),
    };
    Ok(automaton.with_origin(Family { source, description, solution: Arc::new(solution).into() }))
}

fn solve(source: &Source, notes: &mut Notes, limits: &Limits) -> Result<(Solution, Description)> {
    let mut solved = None;
    source.with_problem(notes, limits, &mut |problem, notes| {
        let solution =
            Solution::new(problem, notes, limits).map_err(|error| with_a_width_that_fits(error, problem, limits))?;
        problem.note_unused(notes)?;
        let width = solution.transfer.sweep.width / problem.labels.len();
        solved =
            Some((solution, Description { title: problem.title.clone(), reading: reading(problem, width), width }));
        Ok(())
    })?;
    Ok(solved.expect("the work has succeeded"))
}

fn reading(problem: &Problem, width: usize) -> Vec<String> {
    let vertices = counted(width, "vertex").replace("vertexs", "vertices");
    let kind = if problem.shape.repetition() == super::graphs::Repetition::Ring { "ring" } else { "chain" };
    let product = if problem.title.contains('□') { "; □ is the Cartesian product" } else { "" };
    let one_line = |expr: &crate::language::Expr| {
        expr.span.of(problem.program.text).split_whitespace().collect::<Vec<_>>().join(" ")
    };
    let mut lines = vec![format!("graph     a {kind} of n slices of {vertices}{product}")];
    for (name, label) in problem.label_names().iter().zip(&problem.labels) {
        lines.push(format!(
            "label     {name} in {{{}}}",
            Vec::from_iter(label.values.iter().map(Number::to_string)).join(", ")
        ));
    }
    lines.extend(
        problem
            .cost
            .iter()
            .map(|cost| format!("{}  {}", problem.semiring.pick("minimize", "maximize"), one_line(cost))),
    );
    lines.extend(problem.rules.iter().map(|rule| format!("rule      {}", one_line(rule))));
    lines
}

impl Solution {
    fn new(problem: &Problem, notes: &mut Notes, limits: &Limits) -> Result<Self> {
        let sweep = Sweep::new(problem, &problem.shape, notes, limits)?;
        let (transfer, mut builder) = Transfer::build(sweep, problem.semiring, limits)?;
        let mut small = vec![Some(Optimum { cost: Number::ZERO, ways: 1.into(), values: Vec::new() })];
        for n in 1..transfer.sweep.from {
            small.push(optimum(problem, n, limits)?);
        }
        if !transfer.sweep.is_ring {
            add_small_values(&mut builder, &small);
        }
        let labels =
            problem.label_names().into_iter().zip(problem.labels.iter().map(|label| label.values.clone())).collect();
        Ok(Self { shape: problem.shape.clone(), transfer, graph: builder.build()?, small, labels })
    }

    pub fn semiring(&self) -> Semiring {
        self.graph.semiring()
    }
}

fn add_small_values(builder: &mut Builder, small: &[Option<Optimum>]) {
    let start = builder.state("start");
    let end = builder.state("small");
    builder.accepting(end, 0);
    for (best, n) in small.iter().zip(0..) {
        if let Some(best) = best {
            builder.arc_with_steps(start, end, best.cost.clone(), n);
        }
    }
}

/// Adds to a refusal for size which width would fit, as the growth of narrower families suggests.
fn with_a_width_that_fits(refusal: Error, problem: &Problem, limits: &Limits) -> Error {
    let mut shape = problem.shape.clone();
    let Some(asked) = shape.width_mut().map(|width| *width).filter(|_| refusal.excess().is_some()) else {
        return refusal;
    };
    let mut sizes: Vec<u64> = Vec::new();
    for width in 1..asked {
        *shape.width_mut().expect("it has a width") = width;
        let explored = Sweep::new(problem, &shape, &mut Notes::default(), limits).and_then(|sweep| {
            let (layers, _) = sweep.explore(sweep.sweep_head(limits)?.last, limits.table(), limits)?;
            Ok(layers.iter().map(super::solvers::layers::Layer::size).sum())
        });
        match explored {
            Ok(size) => sizes.push(size),
            Err(error) if error.excess().is_some() => break,
            Err(_) => sizes.push(1),
        }
        if sizes[sizes.len() - 1] > SAMPLE_STATES {
            break;
        }
    }
    // Sizes often alternate with the parity of the width, so each is foreseen from the one two before.
    while let [.., earlier, before, last] = sizes[..] {
        let next = u128::from(before) * u128::from(last) / u128::from(earlier.max(1));
        if next > limits.table().into() || sizes.len() + 1 >= asked as usize || last <= SAMPLE_STATES {
            break;
        }
        sizes.push(next as u64);
    }
    if sizes.is_empty() {
        refusal
    } else {
        refusal.with_hint(format!("in place of {asked}, a width of about {} would fit", sizes.len()))
    }
}

impl Family {
    pub fn restore(stored: Value) -> Option<Self> {
        let (source, description) = serde_json::from_value(stored).ok()?;
        Some(Self { source, description, solution: OnceLock::new() })
    }

    pub fn title(&self) -> &str {
        &self.description.title
    }

    /// The vertices of a slice.
    pub fn width(&self) -> usize {
        self.description.width
    }

    pub(super) fn of(automaton: &Automaton) -> Result<&Self> {
        automaton.origin().allow(Purpose::Answer)?;
        automaton.origin_as().ok_or_else(|| {
            Error::input("labellings belong to graph problems, such as `domination of P(3) x P(n)`, and this is none")
        })
    }

    pub(super) fn solution(&self, limits: &Limits) -> Result<&Arc<Solution>> {
        if self.solution.get().is_none() {
            let (solution, _) = solve(&self.source, &mut Notes::default(), limits)?;
            self.solution.get_or_init(|| Arc::new(solution));
        }
        Ok(self.solution.get().expect("it has just been set"))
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
