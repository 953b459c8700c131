//! Automata from files, from bytes and from lists.

use crate::calls::{Bounds, USUAL, call, choose, exception, in_python_terms, weighted};
use crate::classes::{Automaton, Registers};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use std::path::PathBuf;
use unitrop::{Builder, Columns, DecimalMark, Labels, Note, Number, ReadOptions, Selection, Start};

/// Names with their weights, which may be infinite. `None` is every state.
#[derive(FromPyObject)]
struct Ends {
    weights: Option<Vec<(String, String)>>,
}

fn selection(ends: Ends) -> unitrop::Result<Selection> {
    let Some(ends) = ends.weights else { return Ok(Selection::All) };
    // Only the written form can say which semiring an infinity implies.
    if ends.iter().any(|(_, weight)| weight.ends_with("inf")) {
        return Ok(Selection::Written(ends.into_iter().map(|(name, weight)| format!("{name}={weight}")).collect()));
    }
    weighted(ends)
}

#[derive(FromPyObject)]
pub struct Options {
    #[pyo3(item)]
    format: Option<String>,
    #[pyo3(item, default)]
    semiring: Option<String>,
    #[pyo3(item, default)]
    initial: Option<Ends>,
    #[pyo3(item, default)]
    accepting: Option<Ends>,
    #[pyo3(item, default)]
    start: Option<String>,
    #[pyo3(item, default)]
    start_file: Option<PathBuf>,
    #[pyo3(item, default)]
    absent: Option<String>,
    #[pyo3(item, default)]
    no_loops: bool,
    #[pyo3(item, default)]
    undirected: bool,
    #[pyo3(item, default)]
    monotone: bool,
    #[pyo3(item, default)]
    steps_attribute: Option<String>,
    #[pyo3(item, default)]
    unit_steps: bool,
    #[pyo3(item, default)]
    transpose: bool,
    #[pyo3(item, default)]
    columns: Option<String>,
    #[pyo3(item, default)]
    symbols: Option<PathBuf>,
    #[pyo3(item, default)]
    weight_attribute: Option<String>,
    #[pyo3(item, default)]
    node_weight: Option<String>,
    #[pyo3(item, default)]
    decimal: Option<String>,
    #[pyo3(item, default)]
    labels: Option<String>,
    #[pyo3(item, default)]
    encoding: Option<String>,
    /// Names, each with the text of its value.
    #[pyo3(item, default)]
    definitions: Vec<(String, String)>,
}

impl Options {
    fn translated(self) -> unitrop::Result<ReadOptions> {
        let columns = [("acceptor", Columns::Acceptor), ("transducer", Columns::Transducer)];
        let marks = [("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];
        let labels =
            [("none", Labels::None), ("rows", Labels::Rows), ("columns", Labels::Columns), ("both", Labels::Both)];
        let defined = self
            .definitions
            .into_iter()
            .fold(ReadOptions::default(), |options, (name, value)| options.set(name, value));
        Ok(defined
            .format(self.format.map(|name| name.parse::<unitrop::Format>()).transpose()?)
            .semiring(self.semiring.map(|name| name.parse::<unitrop::Semiring>()).transpose()?)
            .initial(self.initial.map(selection).transpose()?)
            .accepting(self.accepting.map(selection).transpose()?)
            .start(self.start.map(Start::Text).or(self.start_file.map(Start::File)))
            .absent(self.absent)
            .no_loops(self.no_loops)
            .undirected(self.undirected)
            .monotone(self.monotone)
            .steps_attribute(self.steps_attribute)
            .unit_steps(self.unit_steps)
            .transpose(self.transpose)
            .columns(self.columns.map(|name| choose(&name, &columns)).transpose()?)
            .symbols(self.symbols)
            .weight_attribute(self.weight_attribute)
            .node_weight(self.node_weight)
            .decimal_mark(self.decimal.map(|name| choose(&name, &marks)).transpose()?)
            .labels(self.labels.map(|name| choose(&name, &labels)).transpose()?)
            .encoding(self.encoding))
    }
}

#[pyclass(frozen, module = "unitrop._native")]
pub struct Input(unitrop::Input);

#[pymethods]
impl Input {
    #[getter]
    fn automaton(&self) -> Automaton {
        Automaton(self.0.automaton().clone())
    }

    #[getter]
    fn registers(&self) -> Option<Registers> {
        self.0.registers().cloned().map(Registers)
    }

    #[getter]
    fn notes(&self) -> Vec<String> {
        let remarks = self.0.remarks().iter().map(|note| in_python_terms(note.message()));
        remarks.chain(self.0.letters_note().map(String::from)).collect()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        warnings(self.0.remarks())
    }
}

pub fn warnings(notes: &[Note]) -> Vec<String> {
    notes.iter().filter(|note| !note.is_routine()).map(|note| in_python_terms(note.message())).collect()
}

/// Reads the file or the equations at `path`, or else `data`.
#[pyfunction]
pub fn read(py: Python, path: Option<PathBuf>, data: &[u8], options: Options, bounds: Bounds) -> PyResult<Input> {
    let input = call(py, bounds, |limits| {
        let options = options.translated()?;
        match path {
            Some(path) if unitrop::Format::is_equations(&path) => {
                options.read(path.as_os_str().as_encoded_bytes(), limits)
            }
            Some(path) => options.open(path, limits),
            None => options.read(data, limits),
        }
    })?;
    Ok(Input(input))
}

#[pyfunction]
pub fn read_regex(py: Python, pattern: &str, bounds: Bounds) -> PyResult<Input> {
    call(py, bounds, |limits| ReadOptions::default().read_regex(pattern, limits).map(Input))
}

#[pyclass(frozen, get_all, module = "unitrop._native")]
pub struct Plan {
    times: Vec<(usize, String)>,
    cycle_time: Option<String>,
    warnings: Vec<String>,
}

#[pyfunction]
pub fn read_plan(py: Python, automaton: &Automaton, path: PathBuf, bounds: Bounds) -> PyResult<Plan> {
    call(py, bounds, |limits| {
        let plan = ReadOptions::default().read_plan(&Start::File(path), &automaton.0, limits)?;
        let planned = automaton.0.with_initial(&plan.times)?;
        Ok(Plan {
            times: planned.initial_states().map(|(state, time)| (state.index(), time.to_fraction())).collect(),
            cycle_time: plan.cycle_time.map(|time| time.to_fraction()),
            warnings: warnings(&plan.notes),
        })
    })
}

/// Arcs of one step from NumPy: the bytes of the sources and the targets, and the type and the bytes of the weights.
#[derive(FromPyObject)]
pub struct Packed {
    sources: PyBackedBytes,
    targets: PyBackedBytes,
    kind: String,
    weights: PyBackedBytes,
}

/// A finite number. A float is its shortest decimal, as everywhere.
fn unpacked(kind: &str, bytes: &[u8]) -> unitrop::Result<Number> {
    let word = || bytes.try_into().unwrap_or_default();
    match kind {
        "int64" => Ok(i64::from_ne_bytes(word()).into()),
        "float32" => f32::from_ne_bytes(bytes.try_into().unwrap_or_default()).to_string().parse(),
        _ => match f64::from_ne_bytes(word()) {
            whole if whole.fract() == 0.0 && whole.abs() < 1e15 => Ok((whole as i64).into()),
            other => other.to_string().parse(),
        },
    }
}

#[pyfunction]
pub fn restore(py: Python, snapshot: &[u8]) -> PyResult<Automaton> {
    // It was within its limits when it was made.
    call(py, Bounds { max_states: Some(u64::MAX), ..USUAL }, |limits| {
        unitrop::Automaton::from_snapshot(snapshot, limits).map(Automaton)
    })
}

/// States are positions in `names`, which must be distinct. `ends` are the initial and the final.
#[pyfunction]
pub fn build(
    py: Python,
    semiring: &str,
    names: Vec<String>,
    arcs: Vec<(usize, usize, String, u32)>,
    packed: Option<Packed>,
    ends: [Vec<(usize, String)>; 2],
    bounds: Bounds,
) -> PyResult<Automaton> {
    call(py, bounds, |limits| {
        let mut builder = Builder::with_limits(semiring.parse()?, limits);
        let states: Vec<_> = names.iter().map(|name| builder.state(name)).collect();
        for (source, target, weight, steps) in arcs {
            builder.arc_with_steps(states[source], states[target], weight.parse::<Number>()?, steps);
        }
        if let Some(Packed { sources, targets, kind, weights }) = &packed {
            let state = |bytes: &[u8; 4]| states[u32::from_ne_bytes(*bytes) as usize];
            let [(sources, _), (targets, _)] = [sources.as_chunks(), targets.as_chunks()];
            let ends = sources.iter().map(state).zip(targets.iter().map(state));
            for ((source, target), weight) in ends.zip(weights.chunks_exact(if kind == "float32" { 4 } else { 8 })) {
                builder.arc(source, target, unpacked(kind, weight)?);
            }
        }
        for (list, add) in ends.into_iter().zip([Builder::initial, Builder::accepting]) {
            for (state, weight) in list {
                add(&mut builder, states[state], weight.parse::<Number>()?);
            }
        }
        builder.build().map(Automaton)
    })
}

/// Numbers are spelled in one way everywhere, so Python does not parse them itself.
#[pyfunction]
pub fn add(py: Python, first: &str, second: &str) -> PyResult<String> {
    let sum = || Ok((&first.parse::<Number>()? + &second.parse()?).to_fraction());
    sum().map_err(|error| exception(py, &error))
}
