//! Local problems on families of graphs. `model` does the work.

use crate::diagnostic::{Error, Hint, Notes, Result, message};
use crate::format::shared::{Content, Context, DecimalMark, Descriptor, Reader};
use crate::model::family::{GraphProblem, Source, is_a_family};
use crate::work::Limits;
use std::str::FromStr;

pub(crate) const FORMAT: Descriptor = Descriptor {
    names: &["family"],
    reader: Reader::Signed { signature: |text| is_a_family(text).into(), read },
    writer: None,
};

fn read(text: &str, context: &mut Context) -> Result<()> {
    let settings = context.settings;
    let ends = [
        (Hint::INITIAL, settings.initial.is_some()),
        (Hint::FINAL, settings.accepting.is_some()),
        (Hint::START, settings.start.is_some()),
    ];
    if let Some(setting) =
        ends.into_iter().filter_map(|(end, is_given)| is_given.then_some(end)).chain(settings.edits()).next()
    {
        return Err(Error::input(message![setting, " has no meaning for a graph problem"]));
    }
    context.heed(&[Hint::SET]);
    context.content = Content::Problem;
    let has_decimal_comma = settings.decimal_mark.map(|mark| mark == DecimalMark::Comma);
    let source = Source { text: text.into(), settings: settings.definitions.clone(), has_decimal_comma };
    let problem = GraphProblem::new(source, &mut context.notes, context.limits)?;
    context.declare(problem.semiring(), problem.semiring().pick("minimize", "maximize"))?;
    context.problem = Some(problem);
    Ok(())
}

/// Reads a graph problem with the default options and limits.
impl FromStr for GraphProblem {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let source = Source { text: text.into(), settings: Vec::new(), has_decimal_comma: None };
        let mut notes = Notes::default();
        Ok(Self::new(source, &mut notes, &Limits::default())?.with_remarks(notes))
    }
}
