//! The `unitrop` program. It uses only the library's public interface.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod allocator;
mod arguments;
mod build;
mod flags;
mod function;
mod help;
mod lengths;
mod picture;
mod query;
mod ranges;
mod session;
mod solver;
mod system;
mod values;

use arguments::{Cli, Command};
use clap::{CommandFactory, FromArgMatches};
use session::{Outcome, Session};
use std::io::Write;
use std::process::ExitCode;
use unitrop::{ErrorKind, Result};

const NO: u8 = 1;
const BAD_INPUT: u8 = 2;
const LIMIT: u8 = 3;

fn main() -> ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    allocator::keep_freed_pages();
    let cli = Cli::from_arg_matches(&help::command().get_matches()).unwrap_or_else(|error| error.exit());
    show_the_log(cli.global.verbose);
    let outcome = Session::new(&cli.global).and_then(|session| {
        let outcome = dispatch(cli.command, &session);
        session.end(outcome.is_ok());
        outcome
    });
    match outcome {
        Ok(Outcome::Yes) => ExitCode::SUCCESS,
        Ok(Outcome::No) => NO.into(),
        Err(error) => {
            let is_limit = error.kind() == ErrorKind::Limit;
            drop(writeln!(
                std::io::stderr(),
                "{}: {}",
                if is_limit { "limit" } else { "error" },
                session::with_flags(&error.message())
            ));
            if let Some(snippet) = error.snippet() {
                drop(writeln!(std::io::stderr(), "{snippet}"));
            }
            if is_limit { LIMIT } else { BAD_INPUT }.into()
        }
    }
}

fn show_the_log(verbosity: u8) {
    let level = match verbosity {
        0 => return,
        1 => tracing::Level::DEBUG,
        _ => tracing::Level::TRACE,
    };
    let log = tracing_subscriber::fmt().with_max_level(level).with_writer(std::io::stderr).log_internal_errors(false);
    log.with_timer(tracing_subscriber::fmt::time::uptime()).with_level(false).with_target(false).init();
}

fn dispatch(command: Command, session: &Session) -> Result<Outcome> {
    let limits = session.limits();
    match command {
        Command::Analyze { source, oeis: true, .. } => {
            query::with(&source, session, |function| query::oeis(function, session))
        }
        Command::Analyze { source, latex, verdicts, .. } => {
            query::with(&source, session, |function| query::analyze(function, latex, verdicts, session))
        }
        Command::Rates(source) => query::with(&source, session, |function| session.show(&function.rates(limits)?)),
        Command::Eval { source, lengths, count } => {
            query::with(&source, session, |function| ranges::eval(function, &lengths, count, session))
        }
        Command::Run { source, length } => {
            query::with(&source, session, |function| query::run(function, &length, session))
        }
        Command::Lengths(lengths) => lengths::lengths(&lengths, session),
        Command::Spectrum { tabular, cycle_time } => system::spectrum(&tabular, cycle_time, session),
        Command::Delay { tabular, late, cycle_time, plan } => {
            system::delay(&tabular, late, cycle_time, plan.as_deref(), session)
        }
        Command::Slack { tabular, cycle_time } => system::slack(&tabular, cycle_time, session),
        Command::Orbit { tabular, lengths } => system::orbit(&tabular, &lengths, session),
        Command::Power { tabular, exponent, cycle_time } => system::power(&tabular, exponent, cycle_time, session),
        Command::Check(check) => query::check(&check, session),
        Command::Width(source) => {
            session::refuse_closed(&source.reading)?;
            session.with(&source, |automaton| query::width(automaton, session))
        }
        Command::Compare { first, second, range, reading } => {
            query::compare([&first, &second], range, &reading, session)
        }
        Command::Union { source, output, writing } => {
            session.with(&source, |automaton| build::union(automaton, &output, &writing, session))
        }
        Command::Chrobak { source, target } => build::with(&source, &target, session, |automaton, delivery| {
            delivery.automaton(&automaton.chrobak(limits)?)
        }),
        Command::Determinize { source, target } => build::with(&source, &target, session, build::determinize),
        Command::Minimize { source, target } => build::with(&source, &target, session, build::minimize),
        Command::Disambiguate { source, target } => build::with(&source, &target, session, |automaton, delivery| {
            delivery.automaton(&automaton.disambiguate(limits)?)
        }),
        Command::Combine(combine) => build::combine(&combine, session),
        Command::Reduce(reduce) => build::reduce(&reduce, session),
        Command::Convert { source, target } => build::convert(&source, &target, session),
        Command::Plot { source, output, range, states } => {
            picture::plot(&source, output.as_deref(), range, states, session)
        }
        Command::Draw { source, output, length } => picture::draw(&source, output.as_deref(), length, session),
        Command::Problems { name } => query::problems(&name.join(" "), session),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "unitrop", &mut script);
            session.deliver(None, &shell.to_string(), &mut |out| Ok(out.write_all(&script)?))
        }
        Command::Man { output: None } => {
            session.deliver(None, "roff", &mut |out| Ok(clap_mangen::Man::new(Cli::command()).render(out)?))
        }
        Command::Man { output: Some(folder) } => {
            let written =
                std::fs::create_dir_all(&folder).and_then(|()| clap_mangen::generate_to(Cli::command(), &folder));
            written.map_err(|error| unitrop::Error::from(error).in_file(folder.display()))?;
            let summary = serde_json::json!({"format": "roff", "file": folder.to_string_lossy()});
            if session.json { session.print(summary) } else { Ok(Outcome::Yes) }
        }
    }
}
