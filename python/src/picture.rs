//! Pictures whose text the package holds.

use crate::calls::{USUAL, call, save_picture};
use pyo3::prelude::*;
use std::path::PathBuf;
use unitrop::Picture;

/// Saves whichever of a labelling's two pictures the name asks for, and hands it on.
#[pyfunction]
pub fn save_labelling(py: Python, svg: String, tikz: String, path: PathBuf) -> PyResult<String> {
    call(py, USUAL, |limits| {
        let picture = Picture::labelling(&path)?;
        let text = if picture.format() == "tex" { tikz } else { svg };
        save_picture(&picture, &path, text.as_bytes(), limits).map(|()| text)
    })
}
