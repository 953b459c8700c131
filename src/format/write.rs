//! The way out: options, and the dispatch to a writer.

use super::automata::{cra, wfa};
use super::file::BUFFER;
use super::graphs::dot;
use super::graphs::dot::Highlight;
use super::picture;
use super::registry::{Format, extension};
use super::shared::{Liberties, Out};
use crate::analysis::{GrowthRate, Query};
use crate::automaton::{Automaton, Purpose, RegisterAutomaton};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::number::Number;
use crate::work::Limits;
use rustc_hash::FxHashMap;
use std::io::Write;
use std::path::Path;
use std::{fmt, str::FromStr};

const CHOOSE: &str = "choose wfa, cra, att, fst, csv, tsv, dot or rec";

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

    /// Exact output in the format that a file's name promises, or `.wfa` if it promises none.
    /// A name that promises what cannot be written is an error.
    ///
    /// ```
    /// use unitrop::WriteOptions;
    ///
    /// assert_eq!(WriteOptions::for_path("arcs.tsv.gz")?.extension(), "tsv");
    /// assert!(WriteOptions::for_path("arcs.png").is_err());
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the name promises a format that cannot be written.
    pub fn for_path(path: impl AsRef<Path>) -> Result<Self> {
        let Some(extension) = extension(path.as_ref()).filter(|extension| picture::is_telling(extension)) else {
            return Ok(Self::new(Format::Wfa));
        };
        let way_out = if picture::is_picture(&extension) { "`draw` writes pictures" } else { CHOOSE };
        let refusal = || {
            Error::input(format!("an automaton cannot be written as {extension}; {way_out}"))
                .in_file(path.as_ref().display())
        };
        extension.parse().map_err(|_| refusal())
    }

    /// The format.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The usual extension of such a file.
    pub fn extension(&self) -> &'static str {
        if self.liberties.tabs { "tsv" } else { self.format.name() }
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
    ///
    /// # Errors
    /// If writing fails, or if the format cannot hold the automaton.
    pub fn write(&self, automaton: &Automaton, mut out: impl Write, limits: &Limits) -> Result<()> {
        self.write_dyn(automaton, &mut out, limits)
    }

    /// Not generic, so that no caller compiles all the writers again.
    fn write_dyn(&self, automaton: &Automaton, out: &mut dyn Write, limits: &Limits) -> Result<()> {
        limits.stage("writing");
        automaton.origin().allow(Purpose::Answer)?;
        let write = self.format.descriptor().writer.ok_or_else(|| unwritable(self.format))?;
        let out = &mut Out::with_capacity(BUFFER, out);
        write(automaton, self.liberties, out, limits)?;
        Ok(out.flush()?)
    }
}

fn unwritable(format: Format) -> Error {
    Error::input(format!("{format} can be read but not written; {CHOOSE}"))
}

/// Takes the name of a format. `tsv` is `csv` with tabs.
impl FromStr for WriteOptions {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let tabs = ["tsv", "tab"].iter().any(|tabbed| tabbed.eq_ignore_ascii_case(name));
        let format: Format = name.parse()?;
        if !format.is_writable() {
            return Err(unwritable(format));
        }
        Ok(Self { format, liberties: Liberties { tabs, ..Liberties::default() } })
    }
}

impl RegisterAutomaton {
    /// Writes `.cra` text.
    ///
    /// # Errors
    /// If writing fails, or if the format cannot hold the automaton.
    pub fn write(&self, mut out: impl Write) -> Result<()> {
        let out = &mut Out::with_capacity(BUFFER, &mut out);
        cra::write(self, out)?;
        Ok(out.flush()?)
    }
}

impl Automaton {
    /// Writes Graphviz DOT, with the initial and final states marked and the whole critical graph
    /// highlighted, in a colour for each rate. The text reads back as the same automaton.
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
    ///
    /// # Errors
    /// If a limit is reached, or if a cycle of no steps makes runs better without end.
    pub fn draw(&self, mut out: impl Write, limits: &Limits) -> Result<()> {
        let out = &mut Out::with_capacity(BUFFER, &mut out);
        dot::write(self, &self.highlights(limits)?, out)?;
        Ok(out.flush()?)
    }

    /// The growth rates come first, so that they have the colours that they have in a plot.
    fn highlights(&self, limits: &Limits) -> Result<Vec<Highlight>> {
        let rates = self.rates(limits)?;
        let of_growth = |growth: &GrowthRate| Highlight {
            rate: growth.rate().clone(),
            arcs: growth.cycle().arc_indices().to_vec(),
        };
        let mut highlights: Vec<Highlight> = rates.growth_rates().iter().map(of_growth).collect();
        let spectrum = match self.spectrum(&Query::default(), limits) {
            // A cycle of no steps that no run meets leaves f defined, but not the critical graph.
            Err(error) if error.kind() == ErrorKind::Input => return Ok(highlights),
            spectrum => spectrum?,
        };
        let mut places: FxHashMap<Number, usize> = highlights.iter().map(|each| each.rate.clone()).zip(0..).collect();
        for critical in spectrum.critical() {
            let place = *places.entry(critical.rate()).or_insert(highlights.len());
            highlights
                .extend((place == highlights.len()).then(|| Highlight { rate: critical.rate(), arcs: Vec::new() }));
            highlights[place].arcs.extend(critical.arc_indices());
        }
        Ok(highlights)
    }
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
