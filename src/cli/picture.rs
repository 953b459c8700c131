//! The commands that make pictures.

use crate::flags::{Source, States};
use crate::function::Function;
use crate::query::no_labelling;
use crate::session::{Ends, Outcome, Session, about, refuse_closed, usage};
use std::ops::RangeInclusive;
use std::path::Path;
use unitrop::{Length, Picture, Result};

pub fn plot(
    source: &Source,
    file: Option<&Path>,
    range: Option<RangeInclusive<Length>>,
    states: Option<States>,
    session: &Session,
) -> Result<Outcome> {
    let picture = Picture::plot(file.unwrap_or(Path::new("")))?;
    let limits = session.limits();
    let title = title(source, "f");
    let svg = match states {
        Some(states) => {
            refuse_closed(&source.reading)?;
            let automaton = session.read_as(&source.file, &source.reading, &source.reading.options(), Ends::Initial)?.1;
            automaton.orbit_note().inspect(|note| session.note(note));
            automaton.plot_states(&title, range, &states.query(), limits)
        }
        None => {
            Function::read(source, session)?.analyze(limits).and_then(|analysis| analysis.plot(&title, range, limits))
        }
    };
    deliver(&picture, &about(&source.file, svg)?, file, session)
}

/// The name of the file, if the source is one.
pub fn title(source: &Source, otherwise: &str) -> String {
    let name = source.file.file_name().filter(|_| source.file.is_file());
    name.map_or(otherwise.into(), |name| name.to_string_lossy().into())
}

/// Writes a picture, given its SVG or its TikZ.
pub fn deliver(picture: &Picture, text: &str, file: Option<&Path>, session: &Session) -> Result<Outcome> {
    session.deliver(file, picture.format(), &mut |out| {
        picture.write(out, |out| Ok(out.write_all(text.as_bytes())?), session.limits())
    })
}

pub fn draw(source: &Source, file: Option<&Path>, length: Option<Length>, session: &Session) -> Result<Outcome> {
    refuse_closed(&source.reading)?;
    let path = file.unwrap_or(Path::new(""));
    let limits = session.limits();
    let picture = if length.is_some() { Picture::labelling(path) } else { Picture::drawing(path) };
    crate::query::with(source, session, |function| {
        let (problem, length) = match (function.problem(), length) {
            (Some(problem), Some(length)) => (problem, length),
            (Some(_), None) => return Err(usage("say which graph of the family to draw, as in --length 12")),
            (None, Some(_)) => {
                return Err(usage(
                    "--length is for graph problems, such as `domination of P(3) x P(n)`, and this is none",
                ));
            }
            (None, None) => {
                let picture = picture?;
                let automaton = function.automaton(limits)?;
                return session.deliver(file, picture.format(), &mut |out| {
                    picture.write(out, |out| automaton.draw(out, limits), limits)
                });
            }
        };
        let picture = picture?;
        let Some(labelling) = problem.labelling(&length, limits)? else {
            session.say(no_labelling(&length));
            return Ok(Outcome::No);
        };
        let text = if picture.format() == "tex" { labelling.tikz()? } else { labelling.svg()? };
        deliver(&picture, &text, file, session)
    })
}
