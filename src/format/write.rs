//! The way out: options, the dispatch to a writer, and files that appear only when whole.

use super::registry::Format;
use super::settings::Liberties;
use super::{cra, dot, wfa};
use crate::automaton::{Automaton, RegisterAutomaton};
use crate::error::{Error, Result};
use crate::limits::Limits;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::{fmt, fs};

const BUFFER: usize = 1 << 16;

/// How to write an automaton. By default, whatever would change f is refused.
///
/// ```
/// use unitrop::{Automaton, Format, Limits, WriteOptions};
///
/// let third: Automaton = "initial a\nfinal a\na -> a 1/3".parse()?;
/// let (exact, mut text) = (WriteOptions::new(Format::Att), Vec::new());
/// assert!(exact.write(&third, &mut text, &Limits::default()).is_err());
/// exact.round(true).write(&third, &mut text, &Limits::default())?;
/// assert_eq!(text, b"0\t0\t1\t1\t0.33333334\n0\t0\n");
/// # Ok::<(), unitrop::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct WriteOptions {
    format: Format,
    liberties: Liberties,
}

impl WriteOptions {
    /// Exact output in this format.
    pub fn new(format: Format) -> Self {
        Self { format, liberties: Liberties::default() }
    }

    /// For `att` and `fst`: rounds each weight to the nearest 32-bit float.
    #[must_use]
    pub fn round(self, round: bool) -> Self {
        Self { liberties: Liberties { round, ..self.liberties }, ..self }
    }

    /// For `att` and `fst`: writes a max-plus automaton as the min-plus automaton for −f.
    #[must_use]
    pub fn negate(self, negate: bool) -> Self {
        Self { liberties: Liberties { negate, ..self.liberties }, ..self }
    }

    /// Writes the automaton to a stream. A refusal comes before the first byte.
    pub fn write(&self, automaton: &Automaton, mut out: impl Write, limits: &Limits) -> Result<()> {
        limits.stage("writing");
        let write = self.format.descriptor().writer.ok_or_else(|| {
            Error::input(format!(
                "{} can be read but not written; choose wfa, cra, att, fst, csv, tsv or dot",
                self.format
            ))
        })?;
        let out = &mut BufWriter::with_capacity(BUFFER, &mut out as &mut dyn Write);
        write(automaton, self.liberties, out, limits)?;
        Ok(out.flush()?)
    }
}

impl RegisterAutomaton {
    /// Writes `.cra` text.
    pub fn write(&self, out: impl Write) -> Result<()> {
        let out = &mut BufWriter::with_capacity(BUFFER, out);
        cra::write(self, out)?;
        Ok(out.flush()?)
    }
}

impl Automaton {
    /// Writes Graphviz DOT, with the initial and final states marked and the cycle that sets each
    /// growth rate in a colour of its own. The text reads back as the same automaton.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits};
    ///
    /// let a: Automaton = "initial a\nfinal a\na -> a 2\na -> a 7".parse()?;
    /// let mut text = Vec::new();
    /// a.draw(&mut text, &Limits::default())?;
    /// assert!(String::from_utf8_lossy(&text).contains("rate 2"));
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    pub fn draw(&self, out: impl Write, limits: &Limits) -> Result<()> {
        let (rates, out) = (self.rates(limits)?, &mut BufWriter::with_capacity(BUFFER, out));
        dot::write(self, rates.growth_rates(), out)?;
        Ok(out.flush()?)
    }
}

/// Writes a file so that it is either whole or untouched. A name that ends in `.gz` is compressed.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("a.wfa");
/// let refusal = unitrop::replace_file(&path, |out| {
///     writeln!(out, "initial a")?;
///     "x".parse::<unitrop::Number>().map(drop)
/// });
/// assert!(refusal.is_err() && !path.exists());
/// # Ok::<(), unitrop::Error>(())
/// ```
pub fn replace_file(path: impl AsRef<Path>, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let path = path.as_ref();
    let fill = |file: &mut fs::File| -> Result<()> {
        let mut out = BufWriter::with_capacity(BUFFER, file);
        if path.extension().is_some_and(|extension| extension == "gz") {
            let mut compressed = flate2::write::GzEncoder::new(&mut out, flate2::Compression::default());
            fill(&mut compressed)?;
            compressed.finish()?;
        } else {
            fill(&mut out)?;
        }
        Ok(out.flush()?)
    };
    let replace = || {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            // A device or a pipe cannot be replaced, only written to.
            return fill(&mut fs::OpenOptions::new().write(true).open(path)?);
        }
        let target = if existing.is_some() { fs::canonicalize(path)? } else { path.to_owned() };
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        fs::metadata(folder)?;
        let mut draft =
            tempfile::Builder::new().prefix(".unitrop").make_in(folder, |path| fs::File::create_new(path))?;
        fill(draft.as_file_mut())?;
        if let Some(metadata) = existing {
            draft.as_file().set_permissions(metadata.permissions())?;
        }
        draft.persist(&target).map(drop).map_err(|failure| failure.error.into())
    };
    replace().map_err(|error: Error| {
        if matches!(error.kind(), crate::ErrorKind::Io(_)) { error.in_file(path.display()) } else { error }
    })
}

fn display(f: &mut fmt::Formatter<'_>, write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> fmt::Result {
    let mut text = Vec::new();
    write(&mut text).map_err(|_| fmt::Error)?;
    f.write_str(&String::from_utf8_lossy(&text))
}

/// Prints `.wfa` text.
impl fmt::Display for Automaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(f, |text| wfa::write(self, text))
    }
}

/// Prints `.cra` text.
impl fmt::Display for RegisterAutomaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(f, |text| cra::write(self, text))
    }
}
