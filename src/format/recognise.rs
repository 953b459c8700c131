//! Deciding what a text is.
//!
//! A signature decides. Without one, every candidate reads the whole text and says how strong its
//! claim is. The strongest claim wins even if its reading failed, so that a matrix with a typing
//! error is never passed off as something else. A tie is refused, and a runner-up is named in a note.

use super::foreign;
use super::registry::Format;
use super::shared::{Chosen, Context, ReadText, Reader, Signature, Standing};
use crate::diagnostic::{Error, ErrorKind, Hint, Message, Result, message};

struct Candidate<'a> {
    format: Format,
    context: Context<'a>,
    outcome: Result<()>,
}

impl Candidate<'_> {
    fn standing(&self) -> Standing {
        self.context.claim.standing
    }

    /// The reading, with the setting that chooses it.
    fn choice(&self) -> Message {
        message![self.context.claim.reading.as_str(), " (", Hint::FORMAT.set(self.format.name()), ")"]
    }
}

/// Reads the text as whatever it turns out to be.
pub(super) fn read(text: &str, by_extension: Option<Format>, context: &mut Context) -> Result<Format> {
    let signed = |wanted: Signature| {
        Format::ALL.iter().rev().copied().find(|format| matches!(format.descriptor().reader, Reader::Signed { signature, .. } if signature(text) == wanted))
    };
    let format = match signed(Signature::Present) {
        _ if by_extension == Some(Format::Family) => Format::Family,
        // Statements that both of our own formats have leave the choice to the name.
        Some(Format::Wfa)
            if by_extension == Some(Format::Cra) && super::shared::statement::lines(text).count() <= 2 =>
        {
            Format::Cra
        }
        Some(format) => format,
        None if super::shared::statement::lines(text).next().is_none()
            && !matches!(by_extension, Some(Format::Csv | Format::Edges)) =>
        {
            context.notes.warn("the file is empty, so no length has a run");
            by_extension.unwrap_or(Format::Wfa)
        }
        None => {
            let has_equations =
                matches!(by_extension, None | Some(Format::Rec)) && super::problems::rec::defines_a_sequence(text);
            if has_equations && by_extension.is_some() {
                return read_as(Format::Rec, text, context).map(|()| Format::Rec);
            }
            if !has_equations {
                foreign::refuse_text(text)?;
            }
            let candidates = candidates(text, by_extension, context)?;
            let best = candidates.iter().map(Candidate::standing).max().unwrap_or(Standing::Unfit);
            // Names in a list of arcs may look like equations. So may the lines above a matrix, but those must not be lost.
            let is_a_list = |each: &Candidate| {
                each.standing() == Standing::Stated || each.standing() == Standing::Usual && each.format != Format::Csv
            };
            if has_equations && !candidates.iter().any(|each| each.outcome.is_ok() && is_a_list(each)) {
                return read_as(Format::Rec, text, context).map(|()| Format::Rec);
            }
            let named = by_extension.filter(|format| !matches!(format.descriptor().reader, Reader::Unsigned(_)));
            let is_read = candidates.iter().any(|each| each.standing() == best && each.outcome.is_ok());
            let partly_signed = || signed(Signature::Partial).filter(|_| !is_read || best < Standing::Possible);
            let is_equations = named == Some(Format::Rec) && !is_read;
            match named.or_else(partly_signed).filter(|_| best < Standing::Usual || is_equations) {
                Some(format) => format,
                None => return choose(candidates, best, context),
            }
        }
    };
    read_as(format, text, context).map(|()| format)
}

pub(super) fn read_as(format: Format, text: &str, context: &mut Context) -> Result<()> {
    match format.descriptor().reader {
        Reader::Binary { read, .. } => read(text.as_bytes(), context),
        Reader::Signed { read, .. } | Reader::Unsigned(read) => read(text, context),
    }
}

/// Each unsigned format's attempt, until one finds that the file states what it is.
fn candidates<'a>(text: &str, by_extension: Option<Format>, context: &Context<'a>) -> Result<Vec<Candidate<'a>>> {
    let unsigned = |&format: &Format| match format.descriptor().reader {
        Reader::Unsigned(read) => Some((format, read)),
        _ => None,
    };
    let mut readers: Vec<(Format, ReadText)> = Format::ALL.iter().filter_map(unsigned).collect();
    match by_extension {
        // A `.csv` may hold a matrix or an edge list. The other extensions mean one thing.
        Some(Format::Csv) => readers.retain(|&(format, _)| format != Format::Att),
        Some(named) if unsigned(&named).is_some() => readers.retain(|&(format, _)| format == named),
        _ => {}
    }
    let is_named = readers.len() == 1;
    let mut candidates = Vec::new();
    for (format, read) in readers {
        let mut trial = context.fresh();
        trial.claim.chosen = if is_named { Chosen::ByFile } else { Chosen::AsGuess };
        let outcome = read(text, &mut trial);
        if is_named {
            trial.claim.standing = Standing::Stated;
        }
        let outcome = match outcome {
            Err(error) if error.kind() != ErrorKind::Input => return Err(error),
            outcome => outcome,
        };
        candidates.push(Candidate { format, context: trial, outcome });
        if candidates.last().is_some_and(|last| last.standing() == Standing::Stated) {
            break;
        }
    }
    Ok(candidates)
}

fn choose<'a>(candidates: Vec<Candidate<'a>>, best: Standing, context: &mut Context<'a>) -> Result<Format> {
    let fitting = candidates.into_iter().filter(|each| each.standing() > Standing::Unfit || each.format == Format::Csv);
    let (mut read, failed): (Vec<_>, Vec<_>) = fitting.partition(|each| each.outcome.is_ok());
    let leaders: Vec<usize> = (0..read.len()).filter(|&index| read[index].standing() == best).collect();
    if let ([leader], true) = (&leaders[..], best > Standing::Remote) {
        let mut winner = read.remove(*leader);
        for other in read.iter().filter(|other| other.standing() >= Standing::Possible && best < Standing::Stated) {
            let note =
                message!["read as ", winner.context.claim.reading.as_str(), ", though it may be ", other.choice()];
            winner.context.notes.add(note, !other.context.claim.is_tempting);
        }
        *context = winner.context;
        return Ok(winner.format);
    }
    let choices = read.iter().map(Candidate::choice).reduce(|all, next| message![all, " or ", next]);
    let failure = failed
        .into_iter()
        .rev()
        .filter(|each| each.standing() == best || best <= Standing::Remote)
        .max_by_key(Candidate::standing);
    Err(match (failure.and_then(|each| each.outcome.err()), choices) {
        (Some(error), Some(choices)) if leaders.len() < 2 || best == Standing::Remote => {
            error.with_hint(message!["or it may be ", choices])
        }
        (_, Some(choices)) => Error::input(message!["this may be ", choices]),
        (error, None) => error.unwrap_or_else(|| Error::input("the format of this file is not known")),
    })
}
