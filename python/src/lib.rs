//! The thin layer under the Python package. Numbers cross as exact text and small results as JSON;
//! the package turns them into Python's own types.

mod automaton;
mod calls;
mod input;
mod results;
mod system;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::automaton::{Automaton, combine, reduce_intersection};
    #[pymodule_export]
    use crate::input::{build, read, restore};
    #[pymodule_export]
    use crate::results::{Analysis, Registers};
    #[pymodule_export]
    use crate::system::{orbit, plot_states, power, powers, slack, spectrum, vectors};
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
