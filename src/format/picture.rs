//! Pictures in the format that a file's name asks for, through Graphviz or librsvg where need be.

use super::registry::{Format, extension};
use crate::diagnostic::{Error, ErrorKind, Result};

use crate::work::{Limits, process};
use std::io::{self, Write};
use std::path::Path;
use std::process::Command;

const BY_GRAPHVIZ: [&str; 12] = ["svg", "png", "pdf", "ps", "eps", "jpg", "jpeg", "gif", "tif", "tiff", "webp", "bmp"];
const BY_LIBRSVG: [&str; 4] = ["png", "pdf", "ps", "eps"];
/// Extensions that promise something which no command writes.
const OTHERS: [&str; 19] = [
    "json", "xml", "html", "tex", "xlsx", "xls", "ods", "docx", "npy", "npz", "mat", "gml", "pnml", "gexf", "zip",
    "xz", "bz2", "zst", "parquet",
];

pub(super) fn is_picture(extension: &str) -> bool {
    BY_GRAPHVIZ.contains(&extension)
}

/// Whether the extension says what a file holds, as `.txt` and `.out` do not.
pub(super) fn is_telling(extension: &str) -> bool {
    is_picture(extension) || OTHERS.contains(&extension) || extension.parse::<Format>().is_ok()
}

/// How to turn a drawing or a plot into the file that a name asks for.
///
/// ```
/// use unitrop::Picture;
///
/// assert_eq!(Picture::drawing("a.png")?.format(), "png");
/// assert!(Picture::plot("f.csv").is_err());
/// # Ok::<(), unitrop::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Picture {
    format: &'static str,
    converter: Option<Converter>,
}

#[derive(Clone, Copy, Debug)]
enum Converter {
    Graphviz,
    Librsvg,
}

impl Picture {
    /// For the DOT of [`Automaton::draw`](crate::Automaton::draw). Images need Graphviz's `dot`.
    ///
    /// # Errors
    /// If the name promises a format that is no picture.
    pub fn drawing(path: impl AsRef<Path>) -> Result<Self> {
        Self::new(path.as_ref(), &["dot", "gv"], &BY_GRAPHVIZ, Converter::Graphviz)
    }

    /// For the SVG of [`Analysis::plot`](crate::Analysis::plot). Other images need `rsvg-convert`.
    ///
    /// # Errors
    /// If the name promises a format that is no picture.
    pub fn plot(path: impl AsRef<Path>) -> Result<Self> {
        Self::new(path.as_ref(), &["svg"], &BY_LIBRSVG, Converter::Librsvg)
    }

    /// For a [`Labelling`](crate::Labelling): the same, and also `.tex` or `.tikz`, whose format is `tex`.
    ///
    /// # Errors
    /// If the name promises a format that is no picture.
    pub fn labelling(path: impl AsRef<Path>) -> Result<Self> {
        match extension(path.as_ref()).as_deref() {
            Some("tex" | "tikz") => Ok(Self { format: "tex", converter: None }),
            _ => Self::plot(path),
        }
    }

    fn new(path: &Path, own: &[&'static str], converted: &[&'static str], converter: Converter) -> Result<Self> {
        let Some(extension) =
            extension(path).filter(|extension| is_telling(extension) && !own.contains(&extension.as_str()))
        else {
            return Ok(Self { format: own[0], converter: None });
        };
        let refusal = || {
            Error::input(format!(
                "this picture cannot be written as {extension}; choose {}, {}",
                own[0],
                converted.join(", ")
            ))
            .in_file(path.display())
        };
        Ok(Self {
            format: converted.iter().find(|known| **known == extension).ok_or_else(refusal)?,
            converter: Some(converter),
        })
    }

    /// The name of the format, such as `svg`.
    pub fn format(&self) -> &'static str {
        self.format
    }

    /// Writes the picture, given what writes its DOT or SVG.
    ///
    /// # Errors
    /// If writing fails, or if the program that converts the picture is missing or fails.
    pub fn write(
        &self,
        out: &mut dyn Write,
        source: impl FnOnce(&mut dyn Write) -> Result<()>,
        limits: &Limits,
    ) -> Result<()> {
        let Some(converter) = self.converter else { return source(out) };
        let (program, option, package, own) = match converter {
            Converter::Graphviz => ("dot", "-T", "Graphviz", "dot"),
            Converter::Librsvg => ("rsvg-convert", "--format=", "librsvg", "svg"),
        };
        let mut input = tempfile::tempfile()?;
        source(&mut input)?;
        limits.stage(&format!("running {program}"));
        // On Ctrl-C, `dot` writes what it has and reports success. That is harmless if the same Ctrl-C ends us. A caller
        // that lives on must be the only one to hear it, and then ends the program through the limits.
        let reach = if limits.can_be_interrupted() { process::Reach::Descendants } else { process::Reach::Program };
        let mut ended =
            process::run(Command::new(program).arg(format!("{option}{}", self.format)), input, reach, limits).map_err(
                |error| match error.kind() {
                    ErrorKind::Io(io::ErrorKind::NotFound) => Error::input(format!(
                        "writing {} takes the program `{program}`; install {package}, or name a .{own} file",
                        self.format
                    )),
                    _ => error,
                },
            )?;
        if !ended.status.success() {
            return Err(Error::input(format!("`{program}` could not write {}: {}", self.format, ended.complaint)));
        }
        Ok(io::copy(&mut ended.output, out).map(drop)?)
    }
}
