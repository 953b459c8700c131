//! The commands that make pictures.

use crate::flags::Source;
use crate::session::{Outcome, Session};
use std::ops::RangeInclusive;
use std::path::Path;
use unitrop::{Length, Picture, Result};

pub fn plot(
    source: &Source,
    file: Option<&Path>,
    range: Option<RangeInclusive<Length>>,
    session: &Session,
) -> Result<Outcome> {
    let (picture, limits) = (Picture::plot(file.unwrap_or(Path::new("")))?, session.limits());
    session.with(source, |automaton| {
        let title =
            source.file.file_name().filter(|name| *name != "-").map_or("f".into(), |name| name.to_string_lossy());
        let svg = automaton.analyze_partly(limits)?.plot(&title, range, limits)?;
        session
            .deliver(file, picture.format(), |out| picture.write(out, |out| Ok(out.write_all(svg.as_bytes())?), limits))
    })
}

pub fn draw(source: &Source, file: Option<&Path>, session: &Session) -> Result<Outcome> {
    let (picture, limits) = (Picture::drawing(file.unwrap_or(Path::new("")))?, session.limits());
    session.with(source, |automaton| {
        session.deliver(file, picture.format(), |out| picture.write(out, |out| automaton.draw(out, limits), limits))
    })
}
