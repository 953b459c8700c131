//! The thin layer under the Python package. Numbers cross as exact text and small results as JSON;
//! the package turns them into Python's own types.

mod automaton;
mod calls;
mod classes;
mod family;
mod input;
mod lengths;
mod log;
mod picture;
mod results;
mod system;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::automaton::{combine, reduce_intersection};
    #[pymodule_export]
    use crate::classes::{Analysis, Answer, Automaton, Labelling, LengthSet, Registers, Term};
    #[pymodule_export]
    use crate::family::{Problem, counts, labelling, problems};
    #[pymodule_export]
    use crate::input::{Input, Plan, add, build, read, read_plan, read_regex, restore};
    #[pymodule_export]
    use crate::lengths::lengths;
    #[pymodule_export]
    use crate::picture::save_labelling;
    #[pymodule_export]
    use crate::results::Series;
    #[pymodule_export]
    use crate::system::{
        Orbit, delay, orbit, plot_delay, plot_states, power, powers, slack, spectrum, timetable, vectors,
    };
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
