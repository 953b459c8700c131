//! The flags that many commands share, and the library options that they stand for.

use clap::{Args, ValueEnum};
use std::path::{Path, PathBuf};
use std::time::Duration;
use unitrop::{
    Columns, DecimalMark, Format, Labels, Limits, Query, ReadOptions, Selection, Semiring, Start, Strategy,
    WriteOptions,
};

#[derive(Args)]
#[command(next_help_heading = "General")]
pub struct Global {
    /// Machine-readable output
    #[arg(long, global = true)]
    pub json: bool,
    /// The most states to build; above the default, other size limits grow with it
    #[arg(long, global = true, value_name = "N", value_parser = count, default_value_t = Limits::DEFAULT_MAX_STATES)]
    pub max_states: u64,
    /// Give up after this long, with exit code 3
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Hand hard covering questions to this SAT solver, such as "cadical -q"; it gets a DIMACS file
    #[arg(long, global = true, value_name = "COMMAND")]
    pub solver: Option<String>,
    /// Show each stage and each choice of method, with times; twice for more
    #[arg(short, long, global = true, action = clap::ArgAction::Count)]
    pub verbose: u8,
    /// Override the choice of methods, for tests and measurements
    #[arg(long, global = true, value_name = "WORD,...", hide = true)]
    pub strategy: Option<Strategy>,
}

fn count(text: &str) -> unitrop::Result<u64> {
    Ok(text.parse::<unitrop::Length>()?.to_u64().unwrap_or(u64::MAX))
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("give a number of seconds, such as 10 or 0.5")
}

#[derive(Args)]
pub struct Source {
    /// A file, - for standard input, or equations or a graph problem in quotes
    pub file: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
}

/// For the commands whose whole answer is a table.
#[derive(Args)]
pub struct Tabular {
    #[command(flatten)]
    pub source: Source,
    /// Show only these states
    #[arg(long, value_name = "S,...", value_parser = States::parse, allow_negative_numbers = true)]
    pub states: Option<States>,
    /// Write the whole table to this .csv, .tsv or .json file; - is CSV on standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Clone)]
pub struct States(Selection);

impl States {
    pub fn parse(text: &str) -> Result<Self, csv::Error> {
        selection(text).map(Self)
    }

    pub fn query(&self) -> Query {
        if let Selection::Written(names) = &self.0 { Query::default().states(names) } else { Query::default() }
    }
}

pub const READING: &str = "Reading";

#[derive(Args)]
pub struct Reading {
    /// The input format: wfa, cra, att, fst, dimacs, mtx, csv, edges, dot, graphml, mpm, teg, tpne, sdf3, mata, daut, rec, family or regex
    #[arg(long, value_name = "FORMAT", help_heading = READING)]
    from: Option<Format>,
    /// FILE is a regular expression; a run is a whole match, with a step for each character
    #[arg(long, conflicts_with = "from", help_heading = READING)]
    pub regex: bool,
    /// The lightest run is the best, for files that do not say
    #[arg(long, conflicts_with = "max_plus", help_heading = READING)]
    min_plus: bool,
    /// The heaviest run is the best, for files that do not say
    #[arg(long, help_heading = READING)]
    max_plus: bool,
    /// Replace the initial states, as in a,b or a=5,b=0; `all` is every state, and double quotes protect a name
    #[arg(long, value_name = "S,...", value_parser = selection, allow_negative_numbers = true, help_heading = READING)]
    initial: Option<Selection>,
    /// Replace the final states
    #[arg(long = "final", value_name = "S,...", value_parser = selection, allow_negative_numbers = true, help_heading = READING)]
    accepting: Option<Selection>,
    /// The initial weight of every state: in order, as in 0,5,-inf, by name, as in a=0,b=5, or in a file
    #[arg(long, value_name = "VECTOR", conflicts_with = "initial", allow_hyphen_values = true, help_heading = READING)]
    start: Option<String>,
    /// Define or replace a name in equations or a graph problem, as in coins=[1,5,10]
    #[arg(long, value_name = "NAME=VALUE", value_parser = definition, help_heading = READING)]
    set: Vec<(String, String)>,
    /// The entry of a matrix that means no arc, such as 0 or 99999
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true, help_heading = READING)]
    absent: Option<String>,
    /// Ignore the diagonal
    #[arg(long, help_heading = READING)]
    no_loops: bool,
    /// Let every arc go both ways
    #[arg(long, help_heading = READING)]
    undirected: bool,
    /// Give every state a loop of weight 0 and one step, so that tokens are there from the start
    #[arg(long, help_heading = READING)]
    monotone: bool,
    /// Let f(n) be the best closed walk of n steps
    #[arg(long, help_heading = READING)]
    pub closed: bool,
    /// Give every arc one step, whatever the file says
    #[arg(long, help_heading = READING)]
    unit_steps: bool,
    /// Read entry (i, j) of a matrix as the arc j → i, as in x(k+1) = A ⊗ x(k)
    #[arg(long, help_heading = READING)]
    pub transpose: bool,
    /// Where a matrix has the names of its states
    #[arg(long, value_name = "WHERE", help_heading = READING)]
    labels: Option<Place>,
    /// The decimal mark, for numbers such as 1,500
    #[arg(long, value_name = "MARK", help_heading = READING)]
    decimal: Option<Mark>,
    /// The code page of a file that is not Unicode, such as windows-1251
    #[arg(long, value_name = "NAME", help_heading = READING)]
    encoding: Option<String>,
    /// The fourth column of an AT&T arc is its weight
    #[arg(long, conflicts_with = "transducer", help_heading = READING)]
    acceptor: bool,
    /// The fourth column of an AT&T arc is its output label
    #[arg(long, help_heading = READING)]
    transducer: bool,
    /// The symbol table for the input labels of an AT&T file
    #[arg(long, alias = "isymbols", value_name = "FILE", help_heading = READING)]
    symbols: Option<PathBuf>,
    /// The attribute, column or cmlib matrix that holds the weights
    #[arg(long, value_name = "NAME", help_heading = READING)]
    weight_attribute: Option<String>,
    /// The attribute of each node, in DOT or GraphML, to add to the arcs that leave it
    #[arg(long, value_name = "NAME", help_heading = READING)]
    node_weight: Option<String>,
    /// The attribute or column that holds an arc's steps
    #[arg(long, value_name = "NAME", conflicts_with = "unit_steps", help_heading = READING)]
    steps_attribute: Option<String>,
    /// Let decisions and constructions work on an automaton with several letters
    #[arg(long, help_heading = READING)]
    pub forget_labels: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Place {
    None,
    Rows,
    Columns,
    Both,
}

#[derive(Clone, Copy, ValueEnum)]
enum Mark {
    Point,
    Comma,
}

fn definition(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("give a name and its value, such as k=3")?;
    Ok((name.trim().into(), value.into()))
}

/// A vector as it is written out, or in a file.
pub fn vector(text: &str) -> Start {
    let path = Path::new(text);
    // A mistyped path should be reported as one, and not as a vector that is no list of numbers.
    let has_an_extension =
        path.extension().is_some_and(|extension| extension.to_string_lossy().starts_with(char::is_alphabetic));
    let looks_like_a_path = has_an_extension && !text.contains([',', '=']);
    if path.exists() || looks_like_a_path { Start::File(path.into()) } else { Start::Text(text.into()) }
}

fn selection(text: &str) -> Result<Selection, csv::Error> {
    if text == "all" {
        return Ok(Selection::All);
    }
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
    let names = reader.records().next().transpose()?.unwrap_or_default();
    Ok(Selection::Written(
        names.iter().map(|name| if text.contains('"') { name } else { name.trim() }.to_owned()).collect(),
    ))
}

impl Reading {
    /// The flags that were given and that choose initial or final states.
    pub fn chosen_ends(&self) -> impl Iterator<Item = &'static str> {
        let flags =
            [("initial", self.initial.is_some()), ("start", self.start.is_some()), ("final", self.accepting.is_some())];
        flags.into_iter().filter(|&(_, is_given)| is_given).map(|(flag, _)| flag)
    }

    pub fn options(&self) -> ReadOptions {
        let labels = |place| match place {
            Place::None => Labels::None,
            Place::Rows => Labels::Rows,
            Place::Columns => Labels::Columns,
            Place::Both => Labels::Both,
        };
        let mark = |mark| match mark {
            Mark::Point => DecimalMark::Point,
            Mark::Comma => DecimalMark::Comma,
        };
        let defined = self.set.iter().fold(ReadOptions::default(), |options, (name, value)| options.set(name, value));
        defined
            .start(self.start.as_deref().map(vector))
            .absent(self.absent.clone())
            .no_loops(self.no_loops)
            .undirected(self.undirected)
            .monotone(self.monotone)
            .steps_attribute(self.steps_attribute.clone())
            .node_weight(self.node_weight.clone())
            .format(self.from.or(self.regex.then_some(Format::Regex)))
            .semiring(self.min_plus.then_some(Semiring::MinPlus).or(self.max_plus.then_some(Semiring::MaxPlus)))
            .initial(self.initial.clone())
            .accepting(self.accepting.clone())
            .unit_steps(self.unit_steps)
            .transpose(self.transpose)
            .labels(self.labels.map(labels))
            .decimal_mark(self.decimal.map(mark))
            .encoding(self.encoding.clone())
            .columns(self.acceptor.then_some(Columns::Acceptor).or(self.transducer.then_some(Columns::Transducer)))
            .symbols(self.symbols.clone())
            .weight_attribute(self.weight_attribute.clone())
    }
}

const WRITING: &str = "Writing";

#[derive(Args)]
pub struct Writing {
    /// The output format: wfa, cra, att, fst, csv, tsv, dot or rec [default: by the extension, or wfa]
    #[arg(long, value_name = "FORMAT", help_heading = WRITING)]
    to: Option<WriteOptions>,
    /// For att and fst: round each weight to the nearest 32-bit float
    #[arg(long, help_heading = WRITING)]
    round: bool,
    /// For att and fst: write a max-plus automaton as the min-plus automaton for −f
    #[arg(long, help_heading = WRITING)]
    negate: bool,
}

impl Writing {
    /// The options for this file, or for standard output. `note` hears of a flag that changes nothing or that the name belies.
    pub fn options(&self, file: Option<&Path>, note: impl Fn(String)) -> unitrop::Result<WriteOptions> {
        let by_name = WriteOptions::for_path(file.unwrap_or(Path::new("")));
        let options = self.to.clone().map_or_else(|| by_name.clone(), Ok)?;
        let is_belied = by_name
            .map_or(true, |named| named.extension() != options.extension() && file.and_then(Format::of_path).is_some());
        if is_belied {
            note(format!("the file holds {}, as --to says, whatever its name suggests", options.extension()));
        }
        for (flag, _) in
            [("--round", self.round), ("--negate", self.negate)].into_iter().filter(|&(_, is_given)| is_given)
        {
            if !matches!(options.format(), Format::Att | Format::Fst) {
                note(format!("{flag} has no effect on {}; it is for att and fst", options.extension()));
            }
        }
        Ok(options.round(self.round).negate(self.negate))
    }
}

#[derive(Args)]
pub struct Target {
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE", help_heading = WRITING)]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub writing: Writing,
}
