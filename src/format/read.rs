//! The way in: options, and the dispatch from bytes to a reader.

use super::context::Context;
use super::note::Note;
use super::{Format, att, cra, decode, detect, dimacs, dot, fst, mtx, table, wfa};
use crate::automaton::{Automaton, RegisterAutomaton, Selection, Semiring};
use crate::error::{Error, Result};
use crate::limits::Limits;
use std::{fs::File, io::Read, path::Path, str::FromStr};

/// What the fourth column of an AT&T arc is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Columns {
    /// A weight.
    Acceptor,
    /// An output label.
    Transducer,
}

/// What separates the whole part of a number from its decimals. The other mark groups thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// As in 1,234.5.
    Point,
    /// As in 1.234,5.
    Comma,
}

/// Where a matrix has the names of its states.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Labels {
    /// Nowhere: every cell is an entry.
    None,
    /// In the first column.
    Rows,
    /// In the first row.
    Columns,
    /// In both.
    Both,
}

/// How to read a file. The defaults take everything from the file itself.
///
/// ```
/// use unitrop::{Limits, ReadOptions, Selection, Semiring};
///
/// let options = ReadOptions::default().transpose(true).initial(Selection::named(["1"]));
/// let input = options.read("2,5\n3,-inf\n".as_bytes(), &Limits::default())?;
/// assert_eq!(input.automaton().semiring(), Semiring::MaxPlus);
/// assert!(input.notes().iter().any(|note| note.contains("every state is final")));
/// # Ok::<(), unitrop::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub(super) format: Option<Format>,
    pub(super) semiring: Option<Semiring>,
    pub(super) initial: Option<Selection>,
    pub(super) accepting: Option<Selection>,
    pub(super) unit_steps: bool,
    pub(super) transpose: bool,
    pub(super) columns: Option<Columns>,
    pub(super) symbols: Option<std::path::PathBuf>,
    pub(super) weight_attribute: Option<String>,
    pub(super) decimal_mark: Option<DecimalMark>,
    pub(super) labels: Option<Labels>,
    pub(super) encoding: Option<String>,
}

macro_rules! optional_setters {
    ($($(#[$doc:meta])* $name:ident: $type:ty,)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(mut self, value: impl Into<Option<$type>>) -> Self {
            self.$name = value.into();
            self
        }
    )*};
}

impl ReadOptions {
    optional_setters! {
        /// The format, where content and extension do not settle it.
        format: Format,
        /// The semiring, for files that state none. It is an error to contradict a file.
        semiring: Semiring,
        /// Replaces the file's initial states.
        initial: Selection,
        /// Replaces the file's final states.
        accepting: Selection,
        /// Settles an AT&T file whose arcs all have four columns.
        columns: Columns,
        /// The symbol table for the input labels of an AT&T file.
        symbols: std::path::PathBuf,
        /// The DOT attribute, or the column of an edge list, that holds the weight.
        weight_attribute: String,
        /// Settles numbers such as 1,500.
        decimal_mark: DecimalMark,
        /// Settles where a matrix has labels.
        labels: Labels,
        /// The character encoding, by its WHATWG label, such as `windows-1251` or `shift_jis`.
        encoding: String,
    }

    /// Gives every arc one step, whatever the file says.
    #[must_use]
    pub fn unit_steps(self, unit_steps: bool) -> Self {
        Self { unit_steps, ..self }
    }

    /// Reads entry (i, j) of a matrix as the arc j → i, as in x(k+1) = A ⊗ x(k).
    #[must_use]
    pub fn transpose(self, transpose: bool) -> Self {
        Self { transpose, ..self }
    }

    /// Reads a file. Errors name it.
    pub fn open(&self, path: impl AsRef<Path>, limits: &Limits) -> Result<Input> {
        let path = path.as_ref();
        let read = || {
            let file = File::open(path)?;
            let size = file.metadata()?.len();
            self.parse(decode::bytes(file, size, limits)?, Format::of_path(path), limits)
        };
        read().map_err(|error| error.in_file(path.display()))
    }

    /// Reads a stream to its end.
    pub fn read(&self, reader: impl Read, limits: &Limits) -> Result<Input> {
        self.parse(decode::bytes(reader, 0, limits)?, None, limits)
    }

    fn parse(&self, bytes: Vec<u8>, by_extension: Option<Format>, limits: &Limits) -> Result<Input> {
        limits.stage("reading");
        let mut context = Context::new(self, limits);
        if self.format == Some(Format::Fst) || self.format.is_none() && fst::has_magic(&bytes) {
            fst::read(&bytes, &mut context)?;
            return context.finish(Format::Fst, None);
        }
        let text = decode::text(bytes, self.encoding.as_deref(), &mut context.notes)?;
        let format = self.format.map_or_else(|| detect::format(&text, by_extension, self, &mut context.notes), Ok)?;
        let mut registers = None;
        match format {
            Format::Wfa => wfa::read(&text, &mut context)?,
            Format::Cra => registers = Some(cra::read(&text, &mut context)?),
            Format::Att => att::read(&text, &mut context)?,
            Format::Fst => fst::read(text.as_bytes(), &mut context)?,
            Format::Dimacs => dimacs::read(&text, &mut context)?,
            Format::Mtx => mtx::read(&text, &mut context)?,
            Format::Csv | Format::Edges => table::read(&text, format == Format::Edges, &mut context)?,
            Format::Dot => dot::read(&text, &mut context)?,
        }
        drop(text);
        context.finish(format, registers)
    }
}

/// What was read from a file, and what the reader had to assume.
#[derive(Clone, Debug)]
pub struct Input {
    pub(super) automaton: Automaton,
    pub(super) registers: Option<RegisterAutomaton>,
    pub(super) format: Format,
    pub(super) notes: Vec<Note>,
    pub(super) sentences: Vec<String>,
    pub(super) orientation: Option<String>,
}

impl Input {
    /// The weighted automaton. A register automaton has been converted to one.
    pub fn automaton(&self) -> &Automaton {
        &self.automaton
    }

    /// The register automaton, if the file was one and no option changed its function.
    pub fn registers(&self) -> Option<&RegisterAutomaton> {
        self.registers.as_ref()
    }

    /// The format that the file was read as.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Assumptions and warnings that a person should see.
    pub fn notes(&self) -> &[String] {
        &self.sentences
    }

    /// The same notes with their hints as data, for a front end that has no flags.
    pub fn remarks(&self) -> &[Note] {
        &self.notes
    }

    /// For a matrix, a sentence on which way its entries were read. It is among the notes too.
    pub fn orientation(&self) -> Option<&str> {
        self.orientation.as_deref()
    }
}

impl Automaton {
    /// Reads a file of any format with the default options and limits.
    /// [`ReadOptions`] gives control, and the reader's notes.
    ///
    /// ```
    /// let a = unitrop::Automaton::read("examples/timetable.csv")?;
    /// assert_eq!(a.state_count(), 4);
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Ok(ReadOptions::default().open(path, &Limits::default())?.automaton)
    }
}

/// Parses `.wfa` text.
impl FromStr for Automaton {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(ReadOptions::default().format(Format::Wfa).read(text.as_bytes(), &Limits::default())?.automaton)
    }
}

/// Parses `.cra` text.
impl FromStr for RegisterAutomaton {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let input = ReadOptions::default().format(Format::Cra).read(text.as_bytes(), &Limits::default())?;
        Ok(input.registers.expect("the cra reader gives a register automaton"))
    }
}
