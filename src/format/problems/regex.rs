//! A regular expression. `model` does the work.
//!
//! Any text may be one, so only a name or the caller says that it is. It is read as bytes, since the marks that
//! other texts lose in decoding are characters here.

use crate::diagnostic::{Error, Result};
use crate::format::shared::{Context, Descriptor, Reader};
use crate::model::regex;

/// Far more than any pattern has. The parser takes some hundred bytes for each.
const LONGEST: usize = 1 << 22;

pub(crate) const FORMAT: Descriptor =
    Descriptor { names: &["regex"], reader: Reader::Binary { has_magic: |_| false, read }, writer: None };

fn read(bytes: &[u8], context: &mut Context) -> Result<()> {
    let text = str::from_utf8(bytes).ok().filter(|text| !text.contains('\0'));
    let text = text.ok_or_else(|| Error::input("a regular expression must be text in UTF-8"))?;
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    // Blanks at the end of the last line are a part of the pattern, but that line's end and any empty lines are not.
    let filled = text.trim_end().len();
    let end = text[filled..].find(['\r', '\n']).map_or(text.len(), |blanks| filled + blanks);
    read_pattern(&text[..end], context)
}

pub(in crate::format) fn read_pattern(pattern: &str, context: &mut Context) -> Result<()> {
    if pattern.len() > LONGEST {
        return Err(Error::limit(format!("the pattern has more than {LONGEST} bytes, which is the limit")));
    }
    let has_slashes =
        pattern.len() > 2 && pattern.starts_with('/') && pattern.trim_end_matches(char::is_lowercase).ends_with('/');
    let slashes = has_slashes.then_some("the slashes around the pattern are characters to match");
    context.notes.extend(slashes);
    context.clues.is_min_plus_by_default = true;
    let built = regex::build(pattern, &mut context.builder, &mut context.notes);
    built.map_err(|error| slashes.into_iter().fold(error, Error::with_hint))
}
