//! From a stream to text: size limit, gzip, character encodings and line ends.

use crate::diagnostic::{Error, ErrorKind, Hint, Need, Notes, Result, message, too_large};
use crate::work::Limits;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::Read;

/// A file may have this many bytes, after decompression, per allowed state.
const BYTES_PER_STATE: u64 = 60;
const CHUNK: u64 = 1 << 24;

fn most_bytes(limits: &Limits) -> u64 {
    limits.table() * BYTES_PER_STATE
}

/// All of the stream, decompressed if it is gzip. `size` is its length if known, or else 0.
pub(crate) fn bytes(reader: &mut dyn Read, size: u64, limits: &Limits) -> Result<Vec<u8>> {
    let mut start = Vec::new();
    reader.take(2).read_to_end(&mut start)?;
    let mut whole = start.as_slice().chain(reader);
    if start != [0x1f, 0x8b] {
        return bounded(&mut whole, size, limits);
    }
    bounded(&mut flate2::read::MultiGzDecoder::new(whole), 0, limits).map_err(|error| match error.kind() {
        ErrorKind::Io(_) => Error::input(format!("the gzip data is damaged or cut short ({error})")),
        _ => error,
    })
}

fn bounded(reader: &mut dyn Read, size: u64, limits: &Limits) -> Result<Vec<u8>> {
    let most = most_bytes(limits);
    if size > most {
        return Err(too_large("the input", Need::Exactly(size.into()), "bytes", most));
    }
    let mut bytes = Vec::new();
    let mut chunk = if size > 0 { size + 1 } else { 1 << 14 };
    loop {
        // Doubling could ask for twice the limit, so large buffers grow by a fixed amount.
        bytes.reserve_exact(chunk as usize);
        if (reader.take(chunk).read_to_end(&mut bytes)? as u64) < chunk && bytes.len() as u64 <= most {
            return Ok(bytes);
        }
        if bytes.len() as u64 > most {
            return Err(too_large("the input", Need::More, "bytes", most));
        }
        limits.poll()?;
        chunk = (bytes.len() as u64).min(CHUNK);
    }
}

/// The text, with every line ended by `\n` and invisible marks removed.
pub(crate) fn text(bytes: Vec<u8>, label: Option<&str>, notes: &mut Notes) -> Result<String> {
    let mut text = characters(bytes, label, notes)?;
    if let Some(position) = memchr::memchr(0, text.as_bytes()) {
        return Err(Error::input("this is not a text file: it has a zero byte").at_line(line_at(&text, position)));
    }
    if memchr::memchr3(b'\r', 0xe2, 0xef, text.as_bytes()).is_some() {
        // In place, since the text may be large.
        let mut after_return = false;
        text.retain(|c| {
            !(std::mem::replace(&mut after_return, c == '\r') && c == '\n' || matches!(c, '\u{feff}' | '\u{200b}'))
        });
        let mut bytes = text.into_bytes();
        bytes.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
        text = String::from_utf8(bytes).expect("only ASCII was changed");
    }
    text.truncate(text.trim_end_matches('\u{1a}').len());
    Ok(text)
}

/// An editor may show U+2028 and U+2029 as the end of a line. In a table or a graph they can be part of a name.
pub(crate) fn note_line_separators(text: &str, notes: &mut Notes) {
    let is_one = |&position: &usize| text[position..].starts_with(['\u{2028}', '\u{2029}']);
    if let Some(position) = memchr::memmem::find_iter(text.as_bytes(), b"\xe2\x80").find(is_one) {
        let line = line_at(text, position);
        notes.warn(format!("line {line} has a Unicode line separator, which was not taken for the end of the line"));
    }
}

/// The text of a file that goes with the input, such as a symbol table.
pub(crate) fn file(path: &std::path::Path, label: Option<&str>, notes: &mut Notes, limits: &Limits) -> Result<String> {
    let mut read = || text(bytes(&mut std::fs::File::open(path)?, 0, limits)?, label, notes);
    read().map_err(|error| error.in_file(path.display()))
}

/// The line, counted from 1, that holds this byte.
pub(crate) fn line_at(text: &str, position: usize) -> usize {
    1 + memchr::memchr_iter(b'\n', &text.as_bytes()[..position]).count()
}

/// Each line with its number.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    // On millions of short lines this is quicker than `str::split`.
    let last = (!text.is_empty() && !text.ends_with('\n')).then_some(text.len());
    let ends = memchr::memchr_iter(b'\n', text.as_bytes()).chain(last);
    (1..).zip(ends.scan(0, |start, end| Some(&text[std::mem::replace(start, end + 1)..end])))
}

fn characters(bytes: Vec<u8>, label: Option<&str>, notes: &mut Notes) -> Result<String> {
    let declared = declared_encoding(&bytes);
    let named = label.map(|label| {
        Encoding::for_label(label.as_bytes())
            .ok_or_else(|| Error::input(format!("{} is not an encoding", crate::diagnostic::quoted(label))))
    });
    let Some(encoding) = Encoding::for_bom(&bytes)
        .map(|(encoding, _)| encoding)
        .or(named.transpose()?)
        .or_else(|| unmarked_utf16(&bytes))
        .or(declared)
    else {
        return String::from_utf8(bytes).or_else(|error| {
            notes.warn(message![
                "the file is not UTF-8 and was read as windows-1252; ",
                Hint::ENCODING,
                " names another code page"
            ]);
            convert(error.as_bytes(), WINDOWS_1252)
        });
    };
    if encoding == UTF_8 {
        return String::from_utf8(bytes).map_err(|_| damaged(UTF_8));
    }
    convert(&bytes, encoding)
}

/// Converts in pieces, since the library would otherwise reserve three times the input at once.
fn convert(bytes: &[u8], encoding: &'static Encoding) -> Result<String> {
    let mut decoder = encoding.new_decoder();
    let mut text = String::new();
    let mut rest = bytes;
    loop {
        text.try_reserve_exact(rest.len().min(CHUNK as usize) + 16)
            .map_err(|_| Error::limit("the decoded input does not fit in memory"))?;
        let (outcome, read) = decoder.decode_to_string_without_replacement(rest, &mut text, true);
        rest = &rest[read..];
        match outcome {
            encoding_rs::DecoderResult::InputEmpty => return Ok(text),
            encoding_rs::DecoderResult::OutputFull => {}
            encoding_rs::DecoderResult::Malformed(..) => {
                return Err(damaged(encoding).at_line(line_at(&text, text.len())));
            }
        }
    }
}

fn damaged(encoding: &'static Encoding) -> Error {
    Error::input(message![
        format!("the file is not valid {}; ", encoding.name()),
        Hint::ENCODING,
        " names another encoding"
    ])
}

/// The code page in `<?xml … encoding="…"?>`. Programs often leave the line as it is when they save as UTF-8.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(bytes.strip_prefix(b"<?xml")?.get(..100.min(bytes.len() - 5))?);
    let label = head.split_once("?>")?.0.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes())
        .filter(|encoding| encoding.is_ascii_compatible() && *encoding != UTF_8 && str::from_utf8(bytes).is_err())
}

/// Mostly ASCII in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes.chunks_exact(2).take(512);
    let mostly_zero =
        |side: usize| 2 * pairs.clone().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count() > pairs.len();
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(side, _)| mostly_zero(side)).map(|(_, encoding)| encoding)
}
