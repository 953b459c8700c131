//! The program's surroundings: limits, progress, notes, standard input and standard output.

use crate::flags::{Global, Reading, Source};
use crate::solver::Solver;
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::json;
use std::cell::RefCell;
use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use unitrop::{Automaton, Error, ErrorKind, Format, Input, Json, Limits, Message, Note, ReadOptions, Result, Subject};

/// Work that ends sooner than this shows no progress.
const QUIET_START: Duration = Duration::from_millis(400);
const FRAME: Duration = Duration::from_millis(100);

/// What writes some output, once.
pub type Fill<'a> = &'a mut dyn FnMut(&mut dyn Write) -> Result<()>;

pub enum Outcome {
    Yes,
    No,
}

impl From<bool> for Outcome {
    fn from(holds: bool) -> Self {
        if holds { Self::Yes } else { Self::No }
    }
}

/// Which of an automaton's ends a command looks at.
#[derive(Clone, Copy, PartialEq)]
pub enum Ends {
    Both,
    Initial,
    Neither,
}

impl Ends {
    fn ignores(self, setting: &str) -> bool {
        self != Self::Both && setting == "final" || self == Self::Neither && ["initial", "start"].contains(&setting)
    }
}

/// A message of the library, with each setting as its flag.
pub fn with_flags(message: &Message) -> String {
    message.worded(|hint| hint.to_string())
}

pub fn refuse_closed(reading: &Reading) -> Result<()> {
    if reading.closed {
        Err(usage("--closed changes only f, and this is about the states; it works with every command about f"))
    } else {
        Ok(())
    }
}

pub struct Session {
    pub json: bool,
    pub max_states: u64,
    limits: Limits,
    solver: Option<Solver>,
    noted: RefCell<HashSet<String>>,
    /// The spinner and the current stage, until the work is over.
    progress: Arc<Mutex<Option<(ProgressBar, String)>>>,
}

/// A mistake in the command line that only shows once it is put together.
pub fn usage(cause: &str) -> Error {
    Error::new(ErrorKind::Input, cause)
}

impl Session {
    pub fn new(global: &Global) -> Result<Self> {
        let mut limits =
            Limits::default().with_max_states(global.max_states).with_strategy(global.strategy.unwrap_or_default());
        if let Some(deadline) = global.timeout.and_then(|timeout| Instant::now().checked_add(timeout)) {
            limits = limits.with_deadline(deadline);
        }
        let progress = Arc::new(Mutex::new(None));
        // The log would run through the spinner's line.
        if io::stderr().is_terminal() && global.verbose == 0 {
            spin(&progress);
        }
        let solver = global.solver.as_ref().map(|_| Solver::default());
        if let Some((solver, command)) = solver.as_ref().zip(global.solver.as_ref()) {
            limits = solver.attach(command, limits)?;
        }
        let told = progress.clone();
        let limits = limits.with_progress(move |name| {
            if let Ok(Some((_, stage))) = told.lock().as_deref_mut() {
                name.clone_into(stage);
            }
        });
        Ok(Self {
            json: global.json,
            max_states: global.max_states,
            limits,
            solver,
            noted: RefCell::default(),
            progress,
        })
    }

    pub fn end(&self, has_answered: bool) {
        self.end_progress();
        let Some(solver) = &self.solver else { return };
        solver.pass_on_signal();
        if has_answered && !solver.has_run() {
            self.note("no covering question was hard enough for the solver, so it was not run");
        }
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    fn end_progress(&self) {
        if let Some((spinner, _)) = self.progress.lock().ok().and_then(|mut progress| progress.take()) {
            spinner.finish_and_clear();
        }
    }

    /// Writes a line to standard error. If that is closed, there is nobody to tell.
    pub fn say(&self, message: impl Display) {
        let say = || drop(writeln!(io::stderr(), "{message}"));
        match self.progress.lock().as_deref() {
            Ok(Some((spinner, _))) if !spinner.message().is_empty() => spinner.suspend(say),
            _ => say(),
        }
    }

    /// Says it once, however many inputs it is true of.
    pub fn note(&self, note: impl Display) {
        let note = note.to_string();
        if self.noted.borrow_mut().insert(note.clone()) {
            self.say(format_args!("note: {note}"));
        }
    }

    /// Reads a file or standard input, and passes on the reader's notes. With `--closed`, the automaton
    /// is one for the closed walks.
    pub fn read(&self, file: &Path, reading: &Reading) -> Result<(Input, Automaton)> {
        let (input, automaton) =
            self.read_as(file, reading, &reading.options(), if reading.closed { Ends::Neither } else { Ends::Both })?;
        // Beside a graph, a formula is a guess at its closed walks.
        if !reading.closed || automaton.is_closed_formula() {
            return Ok((input, automaton));
        }
        Ok((input, about(file, automaton.closed().to_automaton(&self.limits))?))
    }

    /// The same with other options. Nothing is said of ends that play no part, unless a flag chose them.
    pub fn read_as(
        &self,
        file: &Path,
        reading: &Reading,
        options: &ReadOptions,
        ends: Ends,
    ) -> Result<(Input, Automaton)> {
        self.solved(self.read_subject(file, reading, options, ends)?, file, reading)
    }

    /// The automaton of what has been read, for which a graph problem is solved.
    pub fn solved(&self, subject: Subject, file: &Path, reading: &Reading) -> Result<(Input, Automaton)> {
        let input = about(file, subject.into_input(&self.limits))?;
        let automaton =
            if reading.forget_labels { input.automaton().forget_labels() } else { input.automaton().clone() };
        Ok((input, automaton))
    }

    /// Reads a file and passes on the reader's notes, but solves nothing.
    pub fn read_subject(&self, file: &Path, reading: &Reading, options: &ReadOptions, ends: Ends) -> Result<Subject> {
        let subject = match file.to_str() {
            Some("-") => {
                options.read_subject(io::stdin().lock(), &self.limits).map_err(|error| error.in_file(name_of(file)))?
            }
            Some(pattern) if is_a_pattern(file, reading) => {
                let input = options.read_regex(pattern, &self.limits).map_err(|error| error.in_file("the pattern"))?;
                Subject::Automaton(input.into())
            }
            Some(text) if !reading.regex && Format::is_equations(file) => {
                about(file, options.read_subject(text.as_bytes(), &self.limits))?
            }
            _ => options.open_subject(file, &self.limits)?,
        };
        match &subject {
            Subject::Automaton(input) if reading.closed && input.format() == Format::Regex => {
                return Err(usage("a regular expression has matches, and no closed walks"));
            }
            // Solving it could take long, only for the question to be refused.
            Subject::Problem(_) if ends != Ends::Both => {
                let cause = "this is about the states of an automaton or a matrix, and a graph problem has only its function f; for a ring, write `C(n)`";
                return about(file, Err(usage(cause)));
            }
            _ => {}
        }
        if reading.regex && file.is_file() && Format::of_path(file) != Some(Format::Regex) {
            self.note(format_args!("the pattern was read from the file {}", file.display()));
        }
        reading
            .chosen_ends()
            .filter(|flag| ends.ignores(flag))
            .for_each(|flag| self.note(format_args!("--{flag} has no effect here")));
        for message in subject.remarks().iter().map(Note::message) {
            let ignored = message.hints().filter(|hint| ends.ignores(hint.setting())).count();
            if ignored == 0 {
                self.note(with_flags(message));
            } else if ignored < message.hints().count() {
                self.note("every state starts at 0; --start or --initial says otherwise");
            }
        }
        Ok(subject)
    }

    pub fn read_all(&self, files: &[impl AsRef<Path>], reading: &Reading) -> Result<Vec<Automaton>> {
        if files.iter().filter(|file| file.as_ref() == Path::new("-")).count() > 1 {
            return Err(usage("standard input can be read only once"));
        }
        files.iter().map(|file| self.read_automaton(file.as_ref(), reading)).collect()
    }

    /// For a command that could be taken to be about the words of a pattern.
    fn read_automaton(&self, file: &Path, reading: &Reading) -> Result<Automaton> {
        let (input, automaton) = self.read(file, reading)?;
        input.letters_note().inspect(|note| self.note(note));
        Ok(automaton)
    }

    /// Reads the source and works on it. Errors about the automaton name its file.
    pub fn with(&self, source: &Source, work: impl FnOnce(&Automaton) -> Result<Outcome>) -> Result<Outcome> {
        about(&source.file, work(&self.read_automaton(&source.file, &source.reading)?))
    }

    /// Prints a result as JSON or for people.
    pub fn show(&self, result: &(impl Json + Display)) -> Result<Outcome> {
        self.show_either(result, result)
    }

    /// Prints the reason for a no.
    pub fn show_no(&self, reason: &(impl Json + Display)) -> Result<Outcome> {
        self.show(reason).map(|_| Outcome::No)
    }

    pub fn show_either(&self, json: &impl Json, text: impl Display) -> Result<Outcome> {
        self.write_to(None, &mut |out| {
            if self.json { json.write_json(out, &self.limits) } else { Ok(writeln!(out, "{text}")?) }
        })
    }

    /// Writes a file or standard output. With `--json`, that gets the name of the file, or else the text in a string.
    pub fn deliver(&self, file: Option<&Path>, format: &str, fill: Fill) -> Result<Outcome> {
        if !self.json {
            return self.write_to(file, fill);
        }
        let summary = match file.filter(|file| *file != Path::new("-")) {
            Some(file) => {
                self.write_to(Some(file), fill).map(|_| json!({"format": format, "file": file.to_string_lossy()}))?
            }
            None => {
                let mut text = Vec::new();
                fill(&mut text)?;
                json!({"format": format, "text": String::from_utf8_lossy(&text)})
            }
        };
        self.print(summary)
    }

    /// Prints a line, or a small JSON value on one.
    pub fn print(&self, line: impl Display) -> Result<Outcome> {
        self.write_to(None, &mut |out| Ok(writeln!(out, "{line}")?))
    }

    /// Writes a whole file, or to standard output. A reader that has gone away is no error.
    pub fn write_to(&self, file: Option<&Path>, fill: Fill) -> Result<Outcome> {
        let written = match file.filter(|file| *file != Path::new("-")) {
            Some(file) => unitrop::replace_file(file, fill),
            None => {
                self.end_progress();
                let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
                fill(&mut out).and_then(|()| Ok(out.flush()?))
            }
        };
        match written {
            Err(error) if error.kind() == ErrorKind::Io(io::ErrorKind::BrokenPipe) => Ok(Outcome::Yes),
            Err(error) if matches!(error.kind(), ErrorKind::Io(_)) => Err(error.in_file("standard output")),
            other => other.map(|()| Outcome::Yes),
        }
    }
}

/// A name that ends in `.regex` is far more likely to be a mistyped file than a pattern.
fn is_a_pattern(argument: &Path, reading: &Reading) -> bool {
    reading.regex && !argument.is_file() && Format::of_path(argument) != Some(Format::Regex)
}

fn name_of(file: &Path) -> String {
    match file.to_str() {
        Some("-") => "standard input".into(),
        _ if Format::is_equations(file) => "the text".into(),
        _ => file.display().to_string(),
    }
}

/// Names the file in an error about its content.
pub fn about<T>(file: &Path, result: Result<T>) -> Result<T> {
    result.map_err(|error| if matches!(error.kind(), ErrorKind::Io(_)) { error } else { error.in_file(name_of(file)) })
}

/// Shows a spinner with the current stage, until `progress` is emptied.
fn spin(progress: &Arc<Mutex<Option<(ProgressBar, String)>>>) {
    let style = ProgressStyle::with_template("{spinner} {wide_msg} {elapsed}")
        .unwrap_or_else(|_| ProgressStyle::default_spinner());
    if let Ok(mut progress) = progress.lock() {
        *progress = Some((ProgressBar::new_spinner().with_style(style), String::new()));
    }
    let shown = progress.clone();
    // Without a thread there is no spinner, which costs nothing else.
    drop(std::thread::Builder::new().spawn(move || {
        std::thread::sleep(QUIET_START);
        let frame = || {
            let progress = shown.lock().ok()?;
            let (spinner, stage) = progress.as_ref()?;
            spinner.set_message(stage.clone());
            spinner.tick();
            Some(())
        };
        while frame().is_some() {
            std::thread::sleep(FRAME);
        }
    }));
}
