//! The commands that write automata.

use crate::arguments::{Combination, Combine, Reduce};
use crate::flags::{Source, Target, Writing};
use crate::session::{Fill, Outcome, Session, about, usage};
use serde_json::json;
use std::io::{self, IsTerminal, Read, Seek};
use std::{fs, path::Path};
use unitrop::{
    Automaton, Determinization, Error, Format, Operation, RegisterAutomaton, Result, Semiring, Verdict, WriteOptions,
};

const PART: &str = "part-";

/// Where an automaton goes, and how. It is settled before the work, so that a bad name costs no time.
pub struct Delivery<'a> {
    file: Option<&'a Path>,
    options: WriteOptions,
    session: &'a Session,
}

impl<'a> Delivery<'a> {
    pub fn new(target: &'a Target, session: &'a Session) -> Result<Self> {
        let file = target.output.as_deref().filter(|file| *file != Path::new("-"));
        let options = target.writing.options(file, |note| session.note(note))?;
        if options.format() == Format::Fst && file.is_none() && (session.json || std::io::stdout().is_terminal()) {
            return Err(usage("fst is a binary format; write it to a file with -o, or into a pipe"));
        }
        Ok(Self { file, options, session })
    }

    pub fn automaton(&self, automaton: &Automaton) -> Result<Outcome> {
        self.write(&mut |out| self.options.write(automaton, out, self.session.limits()))
    }

    fn registers(&self, machine: &RegisterAutomaton) -> Result<Outcome> {
        self.write(&mut |out| machine.write(out))
    }

    fn write(&self, fill: Fill) -> Result<Outcome> {
        self.session.deliver(self.file, &self.options.format().to_string(), fill)
    }
}

/// Reads the source, and writes what `build` makes of it.
pub fn with(
    source: &Source,
    target: &Target,
    session: &Session,
    build: impl FnOnce(&Automaton, &Delivery) -> Result<Outcome>,
) -> Result<Outcome> {
    let delivery = Delivery::new(target, session)?;
    session.with(source, |automaton| build(automaton, &delivery))
}

pub fn determinize(automaton: &Automaton, delivery: &Delivery) -> Result<Outcome> {
    let session = delivery.session;
    match automaton.determinize(session.limits())? {
        Determinization::Done(lasso) => return delivery.automaton(&lasso),
        Determinization::Impossible(witness) if session.json => {
            return session.show(&Verdict::No(witness)).map(|_| Outcome::No);
        }
        Determinization::Impossible(witness) => {
            session.say(format_args!("not determinizable: {witness}\n`minimize` gives an automaton of least width"))
        }
    }
    Ok(Outcome::No)
}

pub fn minimize(automaton: &Automaton, delivery: &Delivery) -> Result<Outcome> {
    match delivery.options.format() {
        Format::Cra => delivery.registers(&automaton.minimize_registers(delivery.session.limits())?),
        _ => delivery.automaton(&automaton.minimize(delivery.session.limits())?),
    }
}

pub fn convert(source: &Source, target: &Target, session: &Session) -> Result<Outcome> {
    let delivery = Delivery::new(target, session)?;
    let (input, automaton) = session.read(&source.file, &source.reading)?;
    input.letters_note().inspect(|note| session.note(note));
    match input.registers().filter(|_| delivery.options.format() == Format::Cra && !source.reading.closed) {
        Some(machine) => delivery.registers(machine),
        None => about(&source.file, delivery.automaton(&automaton)),
    }
}

pub fn reduce(reduce: &Reduce, session: &Session) -> Result<Outcome> {
    let to = reduce.conclusion.property().ok_or_else(|| usage("empty-intersection can only be reduced from"))?;
    let delivery = Delivery::new(&reduce.target, session)?;
    let read = || session.read_all(&reduce.files, &reduce.reading);
    let reduced = match (reduce.premise.property(), &reduce.files[..]) {
        (None, _) => Automaton::reduce_intersection(&read()?, to, session.limits())?,
        (Some(from), [file]) => about(file, read()?[0].reduce(from, to, session.limits()))?,
        (Some(_), _) => return Err(usage("only empty-intersection takes several files")),
    };
    delivery.automaton(&reduced)
}

pub fn combine(combine: &Combine, session: &Session) -> Result<Outcome> {
    let (operation, meant) = match combine.operation {
        Combination::Best => (Operation::Best, None),
        Combination::Min => (Operation::Best, Some(Semiring::MinPlus)),
        Combination::Max => (Operation::Best, Some(Semiring::MaxPlus)),
        Combination::Sum => (Operation::Sum, None),
        Combination::Convolve => (Operation::Convolve, None),
        Combination::Star => (Operation::Star, None),
    };
    if (operation == Operation::Star) != (combine.files.len() == 1) {
        return Err(usage("star takes one automaton, and the other operations take two or more"));
    }
    let delivery = Delivery::new(&combine.target, session)?;
    let parts = session.read_all(&combine.files, &combine.reading)?;
    let combined = Automaton::combine(operation, &parts, session.limits())?;
    if let Some(meant) = meant.filter(|&meant| meant != combined.semiring()) {
        let own = combined.semiring();
        return Err(usage(&format!(
            "that operation is for {meant}, and over {own} an automaton need not exist for it; `best` is the one that fits, and --{meant} sets the semiring of a file that names none"
        )));
    }
    delivery.automaton(&combined)
}

/// All parts go into one unnamed file first, so that a refusal or Ctrl-C leaves none of them.
pub fn union(automaton: &Automaton, folder: &Path, writing: &Writing, session: &Session) -> Result<Outcome> {
    if folder == Path::new("-") {
        return Err(usage("union writes several files, so -o takes a folder"));
    }
    let in_folder = |error: std::io::Error| Error::from(error).in_file(folder.display());
    let mut entries = fs::read_dir(folder).into_iter().flatten().flatten();
    if entries.any(|entry| entry.file_name().to_string_lossy().starts_with(PART)) {
        return Err(usage(
            "the folder has parts already, which would mix with the new ones; remove them or choose another",
        )
        .in_file(folder.display()));
    }
    let options = writing.options(None, |note| session.note(note))?;
    let parts = automaton.union(session.limits())?;
    let format = options.format();
    let extension = options.extension();
    let digits = parts.len().to_string().len();
    let names: Vec<String> = (1..=parts.len()).map(|number| format!("{PART}{number:0digits$}.{extension}")).collect();
    let nearest = folder.ancestors().find(|ancestor| ancestor.is_dir()).unwrap_or(Path::new("."));
    let mut spool = tempfile::tempfile_in(nearest).map_err(in_folder)?;
    let end_of = |part| options.write(part, &spool, session.limits()).and_then(|()| Ok((&spool).stream_position()?));
    let ends = parts.iter().map(end_of).collect::<Result<Vec<u64>>>()?;
    spool.rewind().and_then(|()| fs::create_dir_all(folder)).map_err(in_folder)?;
    for (name, end) in names.iter().zip(ends) {
        let length = end - spool.stream_position()?;
        unitrop::replace_file(folder.join(name), |out| Ok(io::copy(&mut (&spool).take(length), out).map(drop)?))?;
    }
    if parts.is_empty() {
        session.note("no length has a run, so the union has no parts");
    }
    let files: Vec<String> = names.iter().map(|name| folder.join(name).display().to_string()).collect();
    session.write_to(None, &mut |out| match session.json {
        true => Ok(writeln!(out, "{}", json!({"format": format.to_string(), "files": files}))?),
        false => Ok(files.iter().try_for_each(|file| writeln!(out, "{file}"))?),
    })
}
