//! The commands that write automata.

use crate::arguments::Reduce;
use crate::flags::{Source, Target, Writing};
use crate::session::{Outcome, Session, about, usage};
use serde_json::json;
use std::io::{IsTerminal, Write};
use std::{fs, path::Path};
use unitrop::{Automaton, Determinization, Error, Format, RegisterAutomaton, Result, Verdict};

const PART: &str = "part-";

pub fn deliver(automaton: &Automaton, target: &Target, session: &Session) -> Result<Outcome> {
    let options = target.writing.options(target.format());
    write(target, session, |out| options.write(automaton, out, session.limits()))
}

fn deliver_registers(machine: &RegisterAutomaton, target: &Target, session: &Session) -> Result<Outcome> {
    write(target, session, |out| machine.write(out))
}

/// With `--json`, standard output gets the name of the file, or else the text in a string.
fn write(target: &Target, session: &Session, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<Outcome> {
    let (format, file) = (target.format(), target.output.as_deref().filter(|file| *file != Path::new("-")));
    if format == Format::Fst && file.is_none() && (session.json || std::io::stdout().is_terminal()) {
        return Err(usage("fst is a binary format; write it to a file with -o, or into a pipe"));
    }
    if !session.json {
        return session.write_to(file, fill);
    }
    let summary = match file {
        Some(file) => session
            .write_to(Some(file), fill)
            .map(|_| json!({"format": format.to_string(), "file": file.to_string_lossy()}))?,
        None => {
            let mut text = Vec::new();
            fill(&mut text)?;
            json!({"format": format.to_string(), "text": String::from_utf8_lossy(&text)})
        }
    };
    session.write_to(None, |out| Ok(writeln!(out, "{summary}")?))
}

pub fn determinize(automaton: &Automaton, target: &Target, session: &Session) -> Result<Outcome> {
    match automaton.determinize(session.limits())? {
        Determinization::Done(lasso) => return deliver(&lasso, target, session),
        Determinization::Impossible(witness) if session.json => {
            return session.show(&Verdict::No(witness)).map(|_| Outcome::No);
        }
        Determinization::Impossible(witness) => {
            session.say(format_args!("not determinizable: {witness}\n`minimize` gives an automaton of least width"))
        }
    }
    Ok(Outcome::No)
}

pub fn minimize(automaton: &Automaton, target: &Target, session: &Session) -> Result<Outcome> {
    match target.format() {
        Format::Cra => deliver_registers(&automaton.minimize_registers(session.limits())?, target, session),
        _ => deliver(&automaton.minimize(session.limits())?, target, session),
    }
}

pub fn convert(source: &Source, target: &Target, session: &Session) -> Result<Outcome> {
    let (input, automaton) = session.read(&source.file, &source.reading)?;
    match input.registers().filter(|_| target.format() == Format::Cra) {
        Some(machine) => deliver_registers(machine, target, session),
        None => about(&source.file, deliver(&automaton, target, session)),
    }
}

pub fn reduce(reduce: &Reduce, session: &Session) -> Result<Outcome> {
    let to = reduce.conclusion.property().ok_or_else(|| usage("empty-intersection can only be reduced from"))?;
    let read = || session.read_all(&reduce.files, &reduce.reading);
    let reduced = match (reduce.premise.property(), &reduce.files[..]) {
        (None, _) => Automaton::reduce_intersection(&read()?, to, session.limits())?,
        (Some(from), [file]) => about(file, read()?[0].reduce(from, to, session.limits()))?,
        (Some(_), _) => return Err(usage("only empty-intersection takes several files")),
    };
    deliver(&reduced, &reduce.target, session)
}

/// All parts are written aside first, so that a refusal leaves none of them.
pub fn union(automaton: &Automaton, folder: &Path, writing: &Writing, session: &Session) -> Result<Outcome> {
    let in_folder = |error: std::io::Error| Error::from(error).in_file(folder.display());
    let mut entries = fs::read_dir(folder).into_iter().flatten().flatten();
    if entries.any(|entry| entry.file_name().to_string_lossy().starts_with(PART)) {
        return Err(usage(
            "the folder has parts already, which would mix with the new ones; remove them or choose another",
        )
        .in_file(folder.display()));
    }
    let (parts, format) = (automaton.union(session.limits())?, writing.to.unwrap_or(Format::Wfa));
    let digits = parts.len().to_string().len();
    let names: Vec<String> = (1..=parts.len()).map(|number| format!("{PART}{number:0digits$}.{format}")).collect();
    let nearest = folder.ancestors().find(|ancestor| ancestor.is_dir()).unwrap_or(Path::new("."));
    let aside = tempfile::Builder::new().prefix(".unitrop").tempdir_in(nearest).map_err(in_folder)?;
    for (part, name) in parts.iter().zip(&names) {
        unitrop::replace_file(aside.path().join(name), |out| {
            writing.options(format).write(part, out, session.limits())
        })?;
    }
    fs::create_dir_all(folder).map_err(in_folder)?;
    names.iter().try_for_each(|name| fs::rename(aside.path().join(name), folder.join(name))).map_err(in_folder)?;
    if parts.is_empty() {
        session.say("note: no length has a run, so the union has no parts");
    }
    let files: Vec<String> = names.iter().map(|name| folder.join(name).display().to_string()).collect();
    session.write_to(None, |out| match session.json {
        true => Ok(writeln!(out, "{}", json!({"format": format.to_string(), "files": files}))?),
        false => Ok(files.iter().try_for_each(|file| writeln!(out, "{file}"))?),
    })
}
