//! XML as a stream of elements. No schema is fetched and no entity of a document type is expanded.

use super::context::Context;
use crate::diagnostic::{Error, Result, quoted};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

const DEEPEST_NESTING: usize = 100;
const MOST_ATTRIBUTES: usize = 100;

/// An element, under its name without a namespace prefix.
#[derive(Default)]
pub(crate) struct Element {
    pub name: String,
    pub line: usize,
    attributes: Vec<(String, String)>,
    /// The text directly inside it, complete when it closes.
    pub text: String,
}

impl Element {
    pub fn get(&self, attribute: &str) -> Option<&str> {
        self.attributes.iter().find(|(name, _)| *name == attribute).map(|(_, value)| value.as_str())
    }

    pub fn require(&self, attribute: &str) -> Result<&str> {
        self.get(attribute).ok_or_else(|| Error::input(format!("this {} has no `{attribute}`", quoted(&self.name))))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Edge {
    Open,
    Close,
}

/// Whether the text is XML whose outermost element has this name.
pub(crate) fn has_root(text: &str, name: &str) -> bool {
    let mut reader = Reader::from_str(text.trim_start());
    while text.trim_start().starts_with('<') {
        match reader.read_event() {
            Ok(Event::Start(root) | Event::Empty(root)) => return root.local_name().as_ref() == name,
            Ok(Event::Eof) | Err(_) => break,
            Ok(_) => {}
        }
    }
    false
}

/// Calls `visit` as each element opens and closes, with the path from the root to it.
pub(crate) fn walk(
    text: &str,
    context: &mut Context,
    mut visit: impl FnMut(Edge, &[Element], &mut Context) -> Result<()>,
) -> Result<()> {
    let mut reader = Reader::from_str(text);
    let mut path = Vec::<Element>::new();
    reader.config_mut().expand_empty_elements = true;
    let mut line = 1;
    let mut counted = 0;
    let mut roots = 0;
    loop {
        let position = reader.buffer_position() as usize;
        line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..position]).count();
        counted = position;
        let mut append = |piece: &str| path.last_mut().into_iter().for_each(|element| element.text += piece);
        match reader.read_event().map_err(|error| malformed(error).at_line(line))? {
            Event::Start(start) => {
                roots += usize::from(path.is_empty());
                if roots > 1 {
                    return Err(Error::input("a second document begins here").at_line(line));
                }
                if path.len() == DEEPEST_NESTING {
                    return Err(Error::limit(format!(
                        "elements are nested more than {DEEPEST_NESTING} deep, which is the limit"
                    ))
                    .at_line(line));
                }
                path.push(element(&start, line).map_err(|error| error.at_line(line))?);
                context.at_line(line, |context| visit(Edge::Open, &path, context))?;
            }
            Event::End(_) => {
                context.at_line(path.last().map_or(line, |element| element.line), |context| {
                    visit(Edge::Close, &path, context)
                })?;
                path.pop();
            }
            Event::Text(piece) if !piece.trim_ascii().is_empty() => append(&piece),
            Event::CData(piece) => append(&piece),
            Event::GeneralRef(name) => {
                let spelled = format!("&{};", &*name);
                append(&quick_xml::escape::unescape(&spelled).map_err(|error| malformed(error).at_line(line))?);
            }
            Event::Eof => break,
            _ => {}
        }
    }
    match path.last() {
        Some(open) => Err(Error::input(format!("the file ends inside this {}", quoted(&open.name))).at_line(open.line)),
        None if roots == 0 => Err(Error::input("this is not XML")),
        None => Ok(()),
    }
}

fn malformed(error: impl std::fmt::Display) -> Error {
    Error::input(format!("the XML is not well formed: {}", crate::diagnostic::clipped(&error.to_string(), 120)))
}

fn element(start: &BytesStart, line: usize) -> Result<Element> {
    let mut element = Element { name: start.local_name().as_ref().to_owned(), line, ..Element::default() };
    for attribute in start.attributes() {
        if element.attributes.len() == MOST_ATTRIBUTES {
            return Err(Error::limit(format!(
                "an element has more than {MOST_ATTRIBUTES} attributes, which is the limit"
            )));
        }
        let attribute = attribute.map_err(malformed)?;
        let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?;
        element.attributes.push((attribute.key.as_ref().to_owned(), value.into_owned()));
    }
    Ok(element)
}
