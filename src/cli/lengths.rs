//! The command `lengths`.

use crate::flags::Source;
use crate::session::{Outcome, Session, about, usage};
use crate::values;
use clap::{Args, ValueEnum};
use std::path::{Path, PathBuf};
use unitrop::{Bound, Json, Number, Result};

#[derive(Args)]
pub struct Lengths {
    #[command(flatten)]
    source: Source,
    /// Only the lengths at which f(n) is at least V; the least of them is when f first reaches V
    #[arg(long, value_name = "V", group = "bound", value_parser = values::weight, allow_hyphen_values = true)]
    at_least: Option<Number>,
    /// Only the lengths at which f(n) is at most V
    #[arg(long, value_name = "V", group = "bound", value_parser = values::weight, allow_hyphen_values = true)]
    at_most: Option<Number>,
    /// Only the lengths at which f(n) is V
    #[arg(long, value_name = "V", group = "bound", value_parser = values::weight, allow_hyphen_values = true)]
    equal: Option<Number>,
    /// Write the whole set in this format [default: by the extension of the output]
    #[arg(long, value_name = "FORMAT")]
    to: Option<Whole>,
    /// Write the whole set to this .smt2 or .json file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Whole {
    /// One SMT-LIB function of n
    Smt2,
    Json,
}

impl Whole {
    fn of_path(path: &Path) -> Result<Self> {
        let extension = path.extension().and_then(|extension| Self::from_str(&extension.to_string_lossy(), true).ok());
        extension.ok_or_else(|| usage("name a .smt2 or a .json file, or give --to"))
    }
}

pub fn lengths(command: &Lengths, session: &Session) -> Result<Outcome> {
    let Lengths { source, at_least, at_most, equal, to, output } = command;
    let bound = at_least.clone().map(Bound::AtLeast);
    let bound = bound.or(at_most.clone().map(Bound::AtMost)).or(equal.clone().map(Bound::Equal));
    let file = output.as_deref();
    let whole = to.map(Ok).or(file.map(Whole::of_path)).transpose()?;
    let (_, automaton) = session.read(&source.file, &source.reading)?;
    let answer = || {
        let set = automaton.lengths(bound, session.limits())?;
        match whole {
            Some(Whole::Smt2) => session.deliver(file, "smt2", &mut |out| set.write_smt2(out)),
            Some(Whole::Json) if file.is_some() || !session.json => {
                session.deliver(file, "json", &mut |out| set.write_json(out, session.limits()))
            }
            _ => session.show(&set),
        }
    };
    about(&source.file, answer())
}
