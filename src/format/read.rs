//! The way in: options, and the dispatch from bytes to a reader.

use super::foreign;
use super::input::{Input, Subject};
use super::problems::regex;
use super::recognise;
use super::registry::{Format, extension};
use super::shared::{Chosen, Columns, Context, DecimalMark, Labels, Reader, Settings, Start, decode};
use super::start::{self, Plan};
use crate::automaton::{Automaton, Names, RegisterAutomaton, Selection, Semiring};
use crate::diagnostic::{Error, ErrorKind, Hint, Result, message};
use crate::work::Limits;
use std::io::{self, Read};
use std::{fs::File, path::Path, str::FromStr};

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
    format: Option<Format>,
    settings: Settings,
}

macro_rules! optional_setters {
    ($($(#[$doc:meta])* $name:ident: $type:ty,)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(mut self, value: impl Into<Option<$type>>) -> Self {
            self.settings.$name = value.into();
            self
        }
    )*};
}

macro_rules! switches {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(mut self, $name: bool) -> Self {
            self.settings.$name = $name;
            self
        }
    )*};
}

impl ReadOptions {
    /// The format, where content and extension do not settle it.
    #[must_use]
    pub fn format(self, value: impl Into<Option<Format>>) -> Self {
        Self { format: value.into(), ..self }
    }

    /// Defines a name of some equations or of a graph problem, or replaces its definition. The value is in their language.
    ///
    /// ```
    /// use unitrop::{Limits, ReadOptions};
    ///
    /// let text = "f(0) = 0; f(n) = 1 + min(f(n - c) for c in coins)";
    /// let input = ReadOptions::default().set("coins", "[1, 5, 10]").read(text.as_bytes(), &Limits::default())?;
    /// assert_eq!(input.automaton().values(&[17.into()], &Limits::default())?, [Some(4.into())]);
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    #[must_use]
    pub fn set(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        let name = name.into();
        self.settings.definitions.retain(|(earlier, _)| *earlier != name);
        self.settings.definitions.push((name, value.into()));
        self
    }

    optional_setters! {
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
        /// The attribute, the column of an edge list, or the matrix of a model that holds the weights.
        weight_attribute: String,
        /// The attribute, or the column of an edge list, that holds an arc's steps.
        steps_attribute: String,
        /// The attribute of each node, in DOT or GraphML, that is added to the arcs which leave it.
        node_weight: String,
        /// The entry of a matrix, such as `0`, `99999` or `x`, that means no arc.
        absent: String,
        /// Gives every state an initial weight, in place of [`initial`](Self::initial).
        start: Start,
        /// Settles numbers such as 1,500.
        decimal_mark: DecimalMark,
        /// Settles where a matrix has labels.
        labels: Labels,
        /// The character encoding, by its WHATWG label, such as `windows-1251` or `shift_jis`.
        encoding: String,
    }

    switches! {
        /// Gives every arc one step, whatever the file says.
        unit_steps,
        /// Reads entry (i, j) of a matrix as the arc j → i, as in x(k+1) = A ⊗ x(k).
        transpose,
        /// The same, except that an automaton with its own initial and final states is read as it stands.
        transpose_matrices,
        /// Applies [`Automaton::without_loops`].
        no_loops,
        /// Applies [`Automaton::undirected`].
        undirected,
        /// Applies [`Automaton::monotone`].
        monotone,
    }

    /// Reads a file. Errors name it.
    ///
    /// # Errors
    /// If reading fails, if the content is wrong or ambiguous, or if a limit is reached.
    pub fn open(&self, path: impl AsRef<Path>, limits: &Limits) -> Result<Input> {
        let path = path.as_ref();
        self.open_subject(path, limits)?.into_input(limits).map_err(|error| error.in_file(path.display()))
    }

    /// The same, but a graph problem is not solved.
    ///
    /// # Errors
    /// If reading fails, if the content is wrong or ambiguous, or if a limit is reached.
    pub fn open_subject(&self, path: impl AsRef<Path>, limits: &Limits) -> Result<Subject> {
        let path = path.as_ref();
        let read = || {
            let mut file = File::open(path)?;
            let size = file.metadata()?.len();
            self.parse(decode::bytes(&mut file, size, limits)?, extension(path).as_deref(), limits)
        };
        read()
            .map_err(|error| match error.kind() {
                ErrorKind::Io(io::ErrorKind::NotFound) if path.to_string_lossy().contains('=') => {
                    error.with_hint("equations define a name with an index, as in `f(n) = 2n`")
                }
                _ => error,
            })
            .map_err(|error| error.in_file(path.display()))
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Reads a stream to its end.
    ///
    /// # Errors
    /// If reading fails, if the content is wrong or ambiguous, or if a limit is reached.
    pub fn read(&self, reader: impl Read, limits: &Limits) -> Result<Input> {
        self.read_subject(reader, limits)?.into_input(limits)
    }

    /// The same, but a graph problem is not solved.
    ///
    /// ```
    /// use unitrop::{Limits, ReadOptions, Subject};
    ///
    /// let text = "domination of P(m) x P(n)".as_bytes();
    /// let Subject::Problem(wide) = ReadOptions::default().set("m", "40").read_subject(text, &Limits::default())? else { panic!() };
    /// assert_eq!(wide.values(&[3.into()], &Limits::default())?, [Some(31.into())]);
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If reading fails, if the content is wrong or ambiguous, or if a limit is reached.
    pub fn read_subject(&self, mut reader: impl Read, limits: &Limits) -> Result<Subject> {
        self.parse(decode::bytes(&mut reader, 0, limits)?, None, limits)
    }

    /// Reads a regular expression exactly as it stands, where a file's last line break would be dropped.
    ///
    /// # Errors
    /// If the pattern is wrong, has look-around or a back-reference, or passes a limit.
    pub fn read_regex(&self, pattern: &str, limits: &Limits) -> Result<Input> {
        let mut context = Context::new(&self.settings, limits);
        regex::read_pattern(pattern, &mut context)?;
        Input::new(Format::Regex, context)
    }

    /// Reads the plan of a timetable for these states: a vector as for [`start`](Self::start), or the table of `spectrum`.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits, ReadOptions, Start};
    ///
    /// let a: Automaton = "semiring max-plus\nA -> B 4\nB -> A 5".parse()?;
    /// let table = Start::Text("state,cycle_time,offset\nA,6,0\nB,6,1".into());
    /// assert_eq!(ReadOptions::default().read_plan(&table, &a, &Limits::default())?.cycle_time, Some(6.into()));
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If reading fails, or if the vector does not fit the states.
    pub fn read_plan(&self, source: &Start, automaton: &Automaton, limits: &Limits) -> Result<Plan> {
        let mut own = Names::default();
        for state in automaton.own_states() {
            own.intern(&automaton.names().get(state));
        }
        let mut context = Context::new(&self.settings, limits);
        let plan = start::vector(source, Hint::PLAN, &own, &mut context)?;
        Ok(Plan { notes: context.notes.0, ..plan })
    }

    fn parse(&self, bytes: Vec<u8>, extension: Option<&str>, limits: &Limits) -> Result<Subject> {
        limits.stage("reading");
        let attributes = [
            (Hint::WEIGHT_ATTRIBUTE, &self.settings.weight_attribute),
            (Hint::STEPS_ATTRIBUTE, &self.settings.steps_attribute),
            (Hint::NODE_WEIGHT, &self.settings.node_weight),
        ];
        if let Some((setting, _)) =
            attributes.into_iter().find(|(_, name)| name.as_deref().is_some_and(|name| name.trim().is_empty()))
        {
            return Err(Error::input(message![setting, " is empty; give it the name of an attribute or a column"]));
        }
        let mut context = Context::new(&self.settings, limits);
        let named = self.format.or((extension == Some("regex")).then_some(Format::Regex));
        for &format in Format::ALL {
            if let Reader::Binary { has_magic, read } = format.descriptor().reader
                && named.map_or_else(|| has_magic(&bytes), |named| named == format)
            {
                return read(&bytes, &mut context).and_then(|()| Subject::new(format, context));
            }
        }
        foreign::refuse_bytes(&bytes)?;
        context.heed(&[Hint::ENCODING, Hint::DECIMAL]);
        let text = decode::text(bytes, self.settings.encoding.as_deref(), &mut context.notes)?;
        let format = match self.format {
            Some(format) => {
                context.claim.chosen = Chosen::ByCaller;
                recognise::read_as(format, &text, &mut context).map(|()| format)?
            }
            None => {
                foreign::refuse_lookalikes(&text, extension)?;
                recognise::read(&text, extension.and_then(|name| name.parse().ok()), &mut context)?
            }
        };
        if !matches!(format, Format::Rec | Format::Family | Format::Regex) {
            decode::note_line_separators(&text, &mut context.notes);
        }
        drop(text);
        Subject::new(format, context)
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
    ///
    /// # Errors
    /// If reading fails, if the content is wrong or ambiguous, or if a limit is reached.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Ok(ReadOptions::default().open(path, &Limits::default())?.automaton)
    }

    /// The automaton of some equations, under the default limits. [`ReadOptions`] gives control, and the notes.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits};
    ///
    /// let coins = Automaton::from_equations("f(0) = 0; f(n) = 1 + min(f(n-3), f(n-7))")?;
    /// assert_eq!(coins.values(&[11.into(), 13.into()], &Limits::default())?, [None, Some(3.into())]);
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the text is no equations, if they are not linear in min-plus or max-plus, or if a limit is reached.
    pub fn from_equations(text: &str) -> Result<Self> {
        Ok(ReadOptions::default().format(Format::Rec).read(text.as_bytes(), &Limits::default())?.automaton)
    }

    /// The automaton whose f(n) is the optimum of a graph problem on G(n), under the default limits.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits};
    ///
    /// let grids = Automaton::from_family("domination of P(3) x P(n)")?;
    /// assert_eq!(grids.values(&[1000.into()], &Limits::default())?, [Some(751.into())]);
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the text is no graph problem, or if a limit is reached.
    pub fn from_family(text: &str) -> Result<Self> {
        Ok(ReadOptions::default().format(Format::Family).read(text.as_bytes(), &Limits::default())?.automaton)
    }

    /// The automaton whose runs are the whole matches of a regular expression, with a step for each character.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits};
    ///
    /// let dates = Automaton::from_regex(r"\d{1,2}/\d{1,2}/(\d\d){1,2}")?.lengths(None, &Limits::default())?;
    /// assert_eq!((dates.least(), dates.greatest()), (Some(&6.into()), Some(&10.into())));
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the pattern is wrong, has look-around or a back-reference, or passes a limit.
    pub fn from_regex(pattern: &str) -> Result<Self> {
        Ok(ReadOptions::default().read_regex(pattern, &Limits::default())?.automaton)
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
