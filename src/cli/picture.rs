//! The commands that make pictures.

use crate::flags::{Source, States};
use crate::session::{Outcome, Session, about};
use crate::system::{self, Ends};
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
    let (picture, limits) = (Picture::plot(file.unwrap_or(Path::new("")))?, session.limits());
    let title = source.file.file_name().filter(|name| *name != "-").map_or("f".into(), |name| name.to_string_lossy());
    let svg = match states {
        Some(states) => system::read(source, &source.reading.options(), Ends::Initial, session)?.plot_states(
            &title,
            range,
            &states.query(),
            limits,
        ),
        None => session
            .read(&source.file, &source.reading)?
            .1
            .analyze_partly(limits)
            .and_then(|analysis| analysis.plot(&title, range, limits)),
    };
    let svg = about(&source.file, svg)?;
    session.deliver(file, picture.format(), |out| picture.write(out, |out| Ok(out.write_all(svg.as_bytes())?), limits))
}

pub fn draw(source: &Source, file: Option<&Path>, session: &Session) -> Result<Outcome> {
    let (picture, limits) = (Picture::drawing(file.unwrap_or(Path::new("")))?, session.limits());
    session.with(source, |automaton| {
        session.deliver(file, picture.format(), |out| picture.write(out, |out| automaton.draw(out, limits), limits))
    })
}
