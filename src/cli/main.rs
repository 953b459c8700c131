//! The `unitrop` program. It uses only the library's public interface.

mod arguments;
mod build;
mod flags;
mod lengths;
mod query;
mod session;

use arguments::{Cli, Command};
use clap::{CommandFactory, Parser};
use session::{Outcome, Session};
use std::process::ExitCode;
use unitrop::{ErrorKind, Result};

const NO: u8 = 1;
const BAD_INPUT: u8 = 2;
const LIMIT: u8 = 3;

fn main() -> ExitCode {
    let cli = Cli::parse();
    let session = Session::new(&cli.global);
    let outcome = dispatch(cli.command, &session);
    session.end_progress();
    match outcome {
        Ok(Outcome::Yes) => ExitCode::SUCCESS,
        Ok(Outcome::No) => NO.into(),
        Err(error) => {
            let is_limit = error.kind() == ErrorKind::Limit;
            session.say(format_args!("{}: {error}", if is_limit { "limit" } else { "error" }));
            if is_limit { LIMIT } else { BAD_INPUT }.into()
        }
    }
}

fn dispatch(command: Command, session: &Session) -> Result<Outcome> {
    let limits = session.limits();
    match command {
        Command::Analyze(source) => query::analyze(&source, session),
        Command::Rates(source) => session.with(&source, |automaton| session.show(&automaton.rates(limits)?)),
        Command::Eval { source, lengths } => {
            session.with(&source, |automaton| lengths::eval(automaton, &lengths, session))
        }
        Command::Run { source, length } => session.with(&source, |automaton| query::run(automaton, &length, session)),
        Command::Check(check) => query::check(&check, session),
        Command::Width(source) => session.with(&source, |automaton| query::width(automaton, session)),
        Command::Compare { first, second, reading } => query::compare([&first, &second], &reading, session),
        Command::Union { source, output, writing } => {
            session.with(&source, |automaton| build::union(automaton, &output, &writing, session))
        }
        Command::Chrobak { source, target } => {
            session.with(&source, |automaton| build::deliver(&automaton.chrobak(limits)?, &target, session))
        }
        Command::Determinize { source, target } => {
            session.with(&source, |automaton| build::determinize(automaton, &target, session))
        }
        Command::Minimize { source, target } => {
            session.with(&source, |automaton| build::minimize(automaton, &target, session))
        }
        Command::Reduce(reduce) => build::reduce(&reduce, session),
        Command::Convert { source, target } => build::convert(&source, &target, session),
        Command::Plot { source, output, range } => session.with(&source, |automaton| {
            let title =
                source.file.file_name().filter(|name| *name != "-").map_or("f".into(), |name| name.to_string_lossy());
            let svg = automaton.analyze(limits)?.plot(&title, range, limits)?;
            session.write_to(output.as_deref(), |out| Ok(out.write_all(svg.as_bytes())?))
        }),
        Command::Draw { source, output } => {
            session.with(&source, |automaton| session.write_to(output.as_deref(), |out| automaton.draw(out, limits)))
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "unitrop", &mut script);
            session.write_to(None, |out| Ok(out.write_all(&script)?))
        }
        Command::Man { output: None } => {
            session.write_to(None, |out| Ok(clap_mangen::Man::new(Cli::command()).render(out)?))
        }
        Command::Man { output: Some(folder) } => {
            let written =
                std::fs::create_dir_all(&folder).and_then(|()| clap_mangen::generate_to(Cli::command(), &folder));
            written.map(|()| Outcome::Yes).map_err(|error| unitrop::Error::from(error).in_file(folder.display()))
        }
    }
}
