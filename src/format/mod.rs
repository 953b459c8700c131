//! Reading and writing files, one module per format.
//!
//! Bytes become text in one place (`decode`), and text becomes numbers in one place (`context`),
//! so every reader takes the same encodings and spellings. A reader refuses what it cannot be sure
//! of. A writer checks everything before its first byte, and keeps f or refuses.

mod acceptor;
mod att;
mod context;
mod cra;
mod decode;
mod detect;
mod dimacs;
mod dot;
mod fields;
mod fst;
mod lexer;
mod mtx;
mod note;
mod numerals;
mod read;
mod table;
mod wfa;
mod write;

pub use note::Note;
pub use read::{Columns, DecimalMark, Input, Labels, ReadOptions};
pub use write::{WriteOptions, replace_file};

use crate::error::{Error, Result};
use crate::text::{quoted, suggestion};
use std::{fmt, path::Path, str::FromStr};

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// This crate's text format for weighted automata.
    Wfa,
    /// This crate's text format for cost register automata.
    Cra,
    /// AT&T text, as `fstprint` and HFST write it.
    Att,
    /// OpenFst binary, of type `vector` or `const`.
    Fst,
    /// DIMACS graphs, with or without transit times. Read only.
    Dimacs,
    /// Matrix Market. Read only.
    Mtx,
    /// A square matrix, or an edge list under a header: CSV, TSV or blank-separated.
    Csv,
    /// An edge list that need not have a header: from, to, weight and maybe steps. Read only.
    Edges,
    /// Graphviz DOT, including Vcsn's.
    Dot,
}

/// Each format's name, then the other extensions and names that it goes by.
const NAMES: [(Format, &[&str]); 9] = [
    (Format::Wfa, &["wfa"]),
    (Format::Cra, &["cra"]),
    (Format::Att, &["att"]),
    (Format::Fst, &["fst"]),
    (Format::Dimacs, &["dimacs", "gr", "d"]),
    (Format::Mtx, &["mtx", "mm"]),
    (Format::Csv, &["csv", "tsv", "tab"]),
    (Format::Edges, &["edges", "edgelist"]),
    (Format::Dot, &["dot", "gv"]),
];

impl Format {
    /// The format that a file's extension suggests, looking past `.gz`.
    pub fn of_path(path: impl AsRef<Path>) -> Option<Self> {
        let name = path.as_ref().file_name()?.to_string_lossy().to_lowercase();
        name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?.1.parse().ok()
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let known = NAMES.iter().find(|(_, names)| names.iter().any(|name| name.eq_ignore_ascii_case(text)));
        known.map(|pair| pair.0).ok_or_else(|| {
            let names = NAMES.map(|(_, names)| names[0]);
            Error::input(format!(
                "{} is not a format; there are {}{}",
                quoted(text),
                names.join(", "),
                suggestion(text, names)
            ))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(NAMES.iter().find(|pair| pair.0 == *self).map_or("", |pair| pair.1[0]))
    }
}
