//! The commands that answer a question.

use crate::arguments::{Check, Question};
use crate::flags::{Reading, Source};
use crate::function::Function;
use crate::session::{Outcome, Session, about, usage};
use serde_json::json;
use std::path::Path;
use unitrop::{Automaton, Length, NamedProblem, Property, Result};

/// Reads the source and asks about its function. Errors name its file.
pub fn with(source: &Source, session: &Session, work: impl FnOnce(&Function) -> Result<Outcome>) -> Result<Outcome> {
    about(&source.file, work(&Function::read(source, session)?))
}

pub fn analyze(function: &Function, latex: bool, verdicts: bool, session: &Session) -> Result<Outcome> {
    function.letters_note.inspect(|note| session.note(note));
    let analysis = function.analyze(session.limits())?;
    if latex {
        let text = analysis.latex()?;
        return session.deliver(None, "latex", &mut |out| Ok(writeln!(out, "{text}")?));
    }
    if verdicts { session.show_either(&analysis, format_args!("{analysis:#}")) } else { session.show(&analysis) }
}

pub fn oeis(function: &Function, session: &Session) -> Result<Outcome> {
    let analysis = function.analyze(session.limits())?;
    let series = analysis.generating_function(session.limits())?;
    let both = (analysis, series);
    let (_, series) = &both;
    session.show_either(&both, series)
}

pub fn run(function: &Function, length: &Length, session: &Session) -> Result<Outcome> {
    if let Some(problem) = function.problem() {
        let labelling = problem.labelling(length, session.limits())?;
        session
            .show_either(&labelling, labelling.as_ref().map_or_else(|| no_labelling(length), ToString::to_string))?;
        return Ok(labelling.is_some().into());
    }
    let run = function.run(length, session.limits())?;
    session
        .show_either(&run, run.as_ref().map_or_else(|| format!("no run has length {length}"), ToString::to_string))?;
    Ok(run.is_some().into())
}

pub fn no_labelling(length: &Length) -> String {
    format!("no labelling is allowed at n = {length}")
}

pub fn problems(name: &str, session: &Session) -> Result<Outcome> {
    let record =
        |problem: &NamedProblem| json!({"name": problem.name(), "meaning": problem.meaning(), "text": problem.text()});
    if !name.is_empty() {
        let problem = NamedProblem::find(name)?;
        return if session.json { session.print(record(&problem)) } else { session.print(problem.text().trim_end()) };
    }
    if session.json {
        return session.print(json!({"problems": Vec::from_iter(NamedProblem::ALL.iter().map(record))}));
    }
    let lines = NamedProblem::ALL.iter().map(|problem| format!("{:<26}{}", problem.name(), problem.meaning()));
    session.print(Vec::from_iter(lines).join("\n"))
}

pub fn width(automaton: &Automaton, session: &Session) -> Result<Outcome> {
    let width = automaton.width(session.limits())?;
    if session.json { session.print(json!({"width": width})) } else { session.print(width) }
}

pub fn check(check: &Check, session: &Session) -> Result<Outcome> {
    let property = match (check.property, check.at_most) {
        (Question::Width | Question::Registers, Some(width)) => Property::WidthAtMost(width),
        (Question::Determinizable, None) => Property::Determinizable,
        (Question::Bounded, None) => Property::Bounded,
        (Question::ValueBounded, None) => Property::ValueBounded,
        (Question::Universal, None) => Property::Universal,
        _ => return Err(usage("--at-most goes with `check width` and `check registers`")),
    };
    if check.gap.is_some() && property != Property::Determinizable {
        return Err(usage("--gap goes with `check determinizable`"));
    }
    if check.gap.is_some() && check.source.reading.closed {
        return Err(usage("--gap is about the states of an automaton, and does not work with --closed"));
    }
    let limits = session.limits();
    with(&check.source, session, |function| {
        function.letters_note.inspect(|note| session.note(note));
        // Written first, so that it is there for another solver if ours runs out of time.
        if let Some(file) = &check.cnf {
            let cnf = function.cnf(property, limits)?;
            session.write_to(Some(file), &mut |out| cnf.write(out))?;
        }
        let verdict = function.check(property, limits)?;
        let holds = verdict.holds();
        let text = verdict.to_string();
        match &check.gap {
            None => session.show(&verdict)?,
            Some(_) if holds => session.show_either(&(verdict, None), text)?,
            Some(bound) => {
                let gap = function.automaton(limits)?.gap_witness(bound, limits)?;
                let text = gap.iter().fold(text, |text, gap| format!("{text}\n{gap}"));
                session.show_either(&(verdict, gap), text)?
            }
        };
        Ok(holds.into())
    })
}

pub fn compare(
    files: [&Path; 2],
    range: Option<(Length, Option<Length>)>,
    reading: &Reading,
    session: &Session,
) -> Result<Outcome> {
    let automata = session.read_all(&files, reading)?;
    let comparison = match range {
        Some((first, last)) => automata[0].compare_within(&automata[1], first, last, session.limits())?,
        None => automata[0].compare(&automata[1], session.limits())?,
    };
    session.show(&comparison)?;
    Ok((comparison.relation() == unitrop::Relation::Equal).into())
}
