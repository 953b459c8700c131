//! Vcsn's daut: an optional `context = …`, then `SOURCE [->] TARGET [ENTRY]`, where `$` marks the ends.

use crate::automaton::Builder;
use crate::diagnostic::{Error, Result};
use crate::format::shared::decode::lines;
use crate::format::shared::vcsn::Vcsn;
use crate::format::shared::{AddEnd, Context, Descriptor, Reader, Signature};

pub(crate) const FORMAT: Descriptor =
    Descriptor { names: &["daut"], reader: Reader::Signed { signature, read }, writer: None };

const DEFAULT_CONTEXT: &str = "lal_char, b";

/// The lines that say something. A comment at the end of one is still there.
fn statements(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let trimmed = lines(text).map(|(line, text)| (line, text.trim()));
    trimmed.filter(|(_, text)| !text.is_empty() && !text.starts_with("//"))
}

fn description(statement: &str) -> Option<&str> {
    let statement = statement.strip_prefix("vcsn_").unwrap_or(statement);
    let rest = ["context", "ctx"].iter().find_map(|keyword| statement.strip_prefix(keyword))?;
    let description = rest.trim_start().strip_prefix('=')?.split("//").next()?.trim();
    Some(description.strip_prefix('"').and_then(|inside| inside.strip_suffix('"')).unwrap_or(description))
}

fn signature(text: &str) -> Signature {
    let sample = || statements(text).take(60).map(|(_, text)| text);
    let is_initial = |statement: &str| {
        statement.starts_with('$')
            && matches!(parts(statement), Some((source, _, entry)) if source == "$" && (entry.is_empty() || entry.starts_with('<')))
    };
    // A `.wfa` or a table may have a state called `$`.
    let is_other = |statement: &str| {
        ["initial ", "final ", "semiring ", "from", "#"].iter().any(|start| statement.starts_with(start))
    };
    (sample().next().and_then(description).is_some() || sample().any(is_initial) && !sample().any(is_other)).into()
}

/// The state at the start of the text, and the rest. As in Vcsn, it ends at the first character that no name has.
fn state(text: &str) -> Option<(String, &str)> {
    let text = text.trim_start();
    let (is_quoted, mut rest) = text.strip_prefix('"').map_or((false, text), |inside| (true, inside));
    let mut name = String::new();
    loop {
        let mut chars = rest.chars();
        match chars.next() {
            Some('\\') => name.push(chars.next()?),
            Some('"') if is_quoted => return Some((name, chars.as_str())),
            Some(c) if is_quoted || (c.is_alphanumeric() || "_-.$".contains(c)) && !rest.starts_with("->") => {
                name.push(c)
            }
            _ => return (!is_quoted && !name.is_empty()).then_some((name, rest)),
        }
        rest = chars.as_str();
    }
}

fn before_comment(text: &str) -> &str {
    let ends = [text.find('#'), text.find("//")];
    text[..ends.into_iter().flatten().min().unwrap_or(text.len())].trim()
}

/// The source, the target and the entry.
fn parts(statement: &str) -> Option<(String, String, &str)> {
    let (source, rest) = state(statement)?;
    let (target, entry) = state(rest.trim_start().strip_prefix("->").unwrap_or(rest))?;
    Some((source, target, before_comment(entry)))
}

fn read(text: &str, context: &mut Context) -> Result<()> {
    let mut statements = statements(text).peekable();
    let given = statements.next_if(|(_, text)| description(text).is_some());
    let (line, described) =
        given.and_then(|(line, text)| Some((line, description(text)?))).unwrap_or((1, DEFAULT_CONTEXT));
    let vcsn = context.at_line(line, |context| Vcsn::new(described, context))?;
    for (line, text) in statements.filter(|(_, text)| !text.starts_with('#')) {
        context.at_line(line, |context| statement(text, &vcsn, context))?;
    }
    Ok(())
}

fn statement(text: &str, vcsn: &Vcsn, context: &mut Context) -> Result<()> {
    if let Some((alone, _)) = state(text).filter(|(name, rest)| before_comment(rest).is_empty() && name != "$") {
        context.builder.state(&alone);
        return Ok(());
    }
    let misshapen = || Error::input("a line must be `SOURCE -> TARGET ENTRY`, with `$` at one end at most");
    let (source, target, entry) = parts(text).ok_or_else(misshapen)?;
    let (add, state): (AddEnd, _) = match (source.as_str(), target.as_str()) {
        ("$" | "$pre", "$" | "$post") => return Err(misshapen()),
        ("$" | "$pre", state) => (Builder::initial, state),
        (state, "$" | "$post") => (Builder::accepting, state),
        (source, target) => {
            return vcsn.arcs(context.builder.state(source), context.builder.state(target), entry, context);
        }
    };
    let state = context.builder.state(state);
    if let Some(weight) = vcsn.end(entry, context)? {
        add(&mut context.builder, state, weight);
    }
    Ok(())
}
