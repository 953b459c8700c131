//! TimedPetriNetEditor's `.teg`: `TimedEventGraph TRANSITIONS ARCS`, then `FROM TO: DURATION TOKENS`.

use crate::automaton::{Semiring, State};
use crate::diagnostic::{Error, Result, counted, quoted};
use crate::format::shared::decode::lines;
use crate::format::shared::{Content, Context, Descriptor, Reader};

pub(crate) const FORMAT: Descriptor = Descriptor {
    names: &["teg"],
    reader: Reader::Signed {
        signature: |text| words(text).next().is_some_and(|(_, word)| word.eq_ignore_ascii_case(BANNER)).into(),
        read,
    },
    writer: None,
};

const BANNER: &str = "TimedEventGraph";

/// Each word with its line. A record may span lines, and a line may hold several.
fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_space = |c: char| c.is_whitespace() || c == ':';
    lines(text).flat_map(move |(line, text)| {
        text.split('#')
            .next()
            .unwrap_or("")
            .split(is_space)
            .filter(|word| !word.is_empty())
            .map(move |word| (line, word))
    })
}

fn read(text: &str, context: &mut Context) -> Result<()> {
    context.content = Content::Graph;
    let mut words = words(text).peekable();
    let (header, transitions, promised) = match std::array::from_fn(|_| words.next()) {
        [Some((line, banner)), Some((_, transitions)), Some((_, arcs))] if banner.eq_ignore_ascii_case(BANNER) => {
            context.at_line(line, |context| {
                context.declare(Semiring::MaxPlus, banner)?;
                Ok((
                    line,
                    context.count(transitions, "the number of transitions")?,
                    context.count(arcs, "the number of arcs")?,
                ))
            })?
        }
        _ => return Err(Error::input("the file must begin with `TimedEventGraph TRANSITIONS ARCS`")),
    };
    context.number_states(0, transitions, promised)?;
    let mut found = 0;
    while let Some(&(line, _)) = words.peek() {
        context.at_line(line, |context| {
            let [Some(source), Some(target), Some(duration), Some(tokens)] =
                std::array::from_fn(|_| words.next().map(|(_, word)| word))
            else {
                return Err(Error::input("an arc must be `FROM TO: DURATION TOKENS`"));
            };
            let mut transition = |word: &str| match context.count(word, "a transition")? {
                id if id < transitions => Ok(State(id as u32)),
                _ => Err(Error::input(format!(
                    "there is no transition {}: the header says that there are {transitions}, from 0 on",
                    quoted(word)
                ))),
            };
            let ends = [transition(source)?, transition(target)?];
            let duration = context.number(duration)?;
            let tokens = context.steps(tokens)?;
            context.edge(ends, false, duration, tokens);
            Ok(())
        })?;
        found += 1;
    }
    if found != promised {
        return Err(Error::input(format!(
            "the header promises {}, but the file has {found}",
            counted(promised, "arc")
        ))
        .at_line(header));
    }
    context.refuse_deadlock()
}
