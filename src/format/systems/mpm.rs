//! cmlib's max-plus models: named matrices and sequences. The system is x(k+1) = A ⊗ x(k).

use crate::automaton::{Semiring, State};
use crate::diagnostic::{Error, Hint, Result, message, quoted, suggestion};
use crate::format::shared::{Content, Context, Descriptor, Reader};

pub(crate) const FORMAT: Descriptor = Descriptor {
    names: &["mpm"],
    reader: Reader::Signed { signature: |text| Tokens { rest: text, line: 1 }.banner().into(), read },
    writer: None,
};

const MOST_DEFINITIONS: usize = 100_000;

#[derive(Clone)]
struct Tokens<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Tokens<'a> {
    /// A mark or a word; empty at the end. Commas count as blanks.
    fn next(&mut self) -> &'a str {
        loop {
            self.advance(self.rest.len() - self.rest.trim_start_matches(|c: char| c.is_whitespace() || c == ',').len());
            let comment = match self.rest.get(..2) {
                Some("//") => self.rest.find('\n'),
                Some("/*") => self.rest[2..].find("*/").map(|end| end + 4),
                _ => break,
            };
            self.advance(comment.unwrap_or(self.rest.len()));
        }
        let ends = |&(at, c): &(usize, char)| {
            c.is_whitespace()
                || "[]()=:,".contains(c)
                || self.rest[at..].starts_with("//")
                || self.rest[at..].starts_with("/*")
        };
        let end = self.rest.char_indices().find(ends).map_or(self.rest.len(), |(position, _)| position.max(1));
        self.advance(end)
    }

    fn advance(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest;
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        taken
    }

    /// Takes these words if they come next.
    fn take(&mut self, words: &[&str]) -> bool {
        let mut ahead = self.clone();
        words.iter().all(|word| ahead.next().eq_ignore_ascii_case(word)).then(|| *self = ahead).is_some()
    }

    fn banner(&mut self) -> bool {
        self.take(&["max-plus", "model"])
    }

    fn expect(&mut self, mark: &str) -> Result<()> {
        match self.next() {
            found if found == mark => Ok(()),
            found => Err(self.unexpected(&format!("`{mark}`"), found)),
        }
    }

    fn unexpected(&self, wanted: &str, found: &str) -> Error {
        let found = if found.is_empty() { "the end of the file".into() } else { quoted(found) };
        Error::input(format!("expected {wanted}, found {found}")).at_line(self.line)
    }

    /// Calls `item` on each word up to the closing mark, and counts them.
    fn words(&mut self, closing: &str, mut item: impl FnMut(usize, &'a str, usize) -> Result<()>) -> Result<usize> {
        let mut count = 0;
        loop {
            match self.next() {
                word if word == closing => return Ok(count),
                word if word.is_empty() || "[]()=:".contains(word) => {
                    return Err(self.unexpected(&format!("`{closing}`"), word));
                }
                word => item(count, word, self.line)?,
            }
            count += 1;
        }
    }
}

struct Definition<'a> {
    name: &'a str,
    is_matrix: bool,
    /// At the labels, and after the first bracket of the entries.
    labels: Option<Tokens<'a>>,
    entries: Tokens<'a>,
    rows: usize,
    columns: usize,
}

fn read(text: &str, context: &mut Context) -> Result<()> {
    let mut tokens = Tokens { rest: text, line: 1 };
    if !tokens.banner() {
        return Err(Error::input("the file must begin with `max-plus model NAME :`"));
    }
    context.content = Content::SystemMatrix;
    context.at_line(tokens.line, |context| context.declare(Semiring::MaxPlus, "max-plus model"))?;
    tokens.next();
    tokens.expect(":")?;
    let mut definitions = Vec::new();
    let mut is_matrix = true;
    while !tokens.take(&[""]) {
        context.limits.poll()?;
        if tokens.take(&["matrices"]) {
            is_matrix = true;
        } else if tokens.take(&["vector", "sequences"]) || tokens.take(&["event", "sequences"]) {
            is_matrix = false;
        } else if definitions.len() < MOST_DEFINITIONS {
            definitions.push(definition(&mut tokens, is_matrix)?);
        } else {
            return Err(Error::limit(format!(
                "the model has more than {MOST_DEFINITIONS} definitions, which is the limit"
            )));
        }
    }
    let chosen = choose(&definitions, context)?;
    let others: Vec<&str> = definitions.iter().map(|other| other.name).filter(|&name| name != chosen.name).collect();
    if !others.is_empty() {
        context.notes.routine(format!(
            "the matrix {} was read; not used: {}",
            quoted(chosen.name),
            quoted(&others.join(", "))
        ));
    }
    add_states(chosen, context)?;
    let mut entries = chosen.entries.clone();
    for row in 0..chosen.rows as u32 {
        entries.expect("[")?;
        entries.words("]", |column, entry, line| {
            context.at_line(line, |context| {
                context.weight(entry).map(|weight| {
                    weight
                        .into_iter()
                        .for_each(|weight| context.edge([State(row), State(column as u32)], false, weight, 1))
                })
            })
        })?;
    }
    Ok(())
}

/// `NAME [(labels)] = [ … ]`, checked for its shape but not yet for its numbers.
fn definition<'a>(tokens: &mut Tokens<'a>, is_matrix: bool) -> Result<Definition<'a>> {
    let name = tokens.next();
    let labels = tokens.take(&["("]).then(|| tokens.clone());
    if labels.is_some() {
        tokens.words(")", |_, _, _| Ok(()))?;
    }
    tokens.expect("=")?;
    tokens.expect("[")?;
    let mut found = Definition { name, is_matrix, labels, entries: tokens.clone(), rows: 0, columns: 0 };
    while tokens.take(&["["]) {
        let cell_count = tokens.words("]", |_, _, _| Ok(()))?;
        if found.rows > 0 && cell_count != found.columns {
            return Err(Error::input(format!(
                "this row of {} has {cell_count} entries, where the first has {}",
                quoted(name),
                found.columns
            ))
            .at_line(tokens.line));
        }
        found.rows += 1;
        found.columns = cell_count;
    }
    if found.rows > 0 || is_matrix {
        tokens.expect("]")?
    } else {
        tokens.words("]", |_, _, _| Ok(())).map(drop)?
    }
    Ok(found)
}

/// The matrix that the caller names, or `A`, or else the only square one.
fn choose<'d, 'a>(definitions: &'d [Definition<'a>], context: &mut Context) -> Result<&'d Definition<'a>> {
    context.heed(&[Hint::WEIGHT_ATTRIBUTE]);
    let asked = context.settings.weight_attribute.as_deref();
    let matrices = definitions.iter().filter(|each| each.is_matrix);
    let named: Vec<_> = matrices.clone().filter(|matrix| matrix.name == asked.unwrap_or("A")).collect();
    let square: Vec<_> = matrices.clone().filter(|matrix| matrix.rows == matrix.columns && matrix.rows > 0).collect();
    match (&named[..], asked, &square[..]) {
        ([matrix], ..) if matrix.rows != matrix.columns => Err(Error::input(format!(
            "the matrix {} is {} × {}, and must be square",
            quoted(matrix.name),
            matrix.rows,
            matrix.columns
        ))
        .at_line(matrix.entries.line)),
        ([matrix], ..) | ([], None, [matrix]) => Ok(matrix),
        ([_, again, ..], ..) => {
            Err(Error::input(format!("the matrix {} is defined twice", quoted(again.name))).at_line(again.entries.line))
        }
        ([], Some(name), _) => Err(Error::input(format!(
            "there is no matrix {}{}",
            quoted(name),
            suggestion(name, matrices.map(|matrix| matrix.name))
        ))),
        ([], None, []) => Err(Error::input("the model has no square matrix")),
        ([], None, _) => Err(Error::input(message![
            "the model has several square matrices and none is `A`; ",
            Hint::WEIGHT_ATTRIBUTE,
            " names the one to read"
        ])),
    }
}

/// The labels name the states as far as they go. Those of a matrix B follow, and are not states.
fn add_states(matrix: &Definition, context: &mut Context) -> Result<()> {
    context.number_states(1, 0, 0)?;
    if let Some(mut labels) = matrix.labels.clone() {
        labels.words(")", |index, label, line| {
            match index < matrix.rows && context.builder.state(label).index() != index {
                true => Err(Error::input(format!("the label {} is there twice", quoted(label))).at_line(line)),
                false => Ok(()),
            }
        })?;
    }
    for number in context.builder.names().len()..matrix.rows {
        context.builder.fresh_state(&(number + 1).to_string());
    }
    Ok(())
}
