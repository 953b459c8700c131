//! Formats that are known but not read. Naming one, with a way out, beats a puzzling parse error.

use crate::diagnostic::{Error, Result};

const AS_CSV: &str = "save it as CSV or text in UTF-8";
const UNPACK: &str = "unpack it first; only gzip is read as it is";
const AS_GRAPHML: &str = "NetworkX, igraph and Gephi can save it as GraphML, which is read";
const AS_EDGES: &str = "write its arcs as CSV under the header from,to,weight";
const AS_TEG: &str = "write each place as a row of CSV under the header from,to,weight,tokens";

/// The first bytes, what they mark, and the way out.
const BINARY: [(&[u8], &str, &str); 15] = [
    (b"PK\x03\x04", "a zip archive or a workbook", AS_CSV),
    (b"\xd0\xcf\x11\xe0", "a workbook", AS_CSV),
    (b"\xff\xfe\0\0", "UTF-32", AS_CSV),
    (b"\0\0\xfe\xff", "UTF-32", AS_CSV),
    (b"\x93NUMPY", "a NumPy array file", "numpy.savetxt writes text, and unitrop.from_matrix takes the array"),
    (b"MATLAB 5.0 MAT", "a MATLAB data file", "writematrix writes CSV"),
    (b"\x89HDF", "an HDF5 file", AS_CSV),
    (b"PAR1\x15", "a Parquet file", AS_CSV),
    (b"RDX3\n", "an R data file", "write.csv writes CSV"),
    (b"X\n\0\0\0", "an R data file", "write.csv writes CSV"),
    (b"%PDF-", "a PDF document", AS_CSV),
    (b"HFST\0", "an HFST binary", "hfst-fst2txt writes AT&T text"),
    (b"BZh91AY", "compressed with bzip2", UNPACK),
    (b"\xfd7zXZ", "compressed with xz", UNPACK),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd", UNPACK),
];

fn refusal(what: &str, way_out: &str) -> Error {
    Error::input(format!("this is {what}; {way_out}"))
}

pub(super) fn refuse_bytes(bytes: &[u8]) -> Result<()> {
    BINARY
        .iter()
        .find(|(magic, _, _)| bytes.starts_with(magic))
        .map_or(Ok(()), |(_, kind, advice)| Err(refusal(kind, advice)))
}

/// cmlib's models other than `.mpm`. Their arrows would pass for those of a `.wfa`, so this comes before any signature.
pub(super) fn refuse_lookalikes(text: &str, extension: Option<&str>) -> Result<()> {
    let lines = text.lines().map(str::trim).filter(|line| !line.starts_with(['/', '*']) && !line.starts_with("author"));
    let words = Vec::from_iter(lines.flat_map(str::split_whitespace).take(2).map(str::to_lowercase));
    let begins = |first: &str, second: &str| matches!(&words[..], [a, b] if a == first && b == second);
    if begins("dataflow", "graph") {
        return Err(refusal("a dataflow graph of cmlib", "save it as SDF3's XML, which is read"));
    }
    if extension == Some("flowshop") || begins("flowshop", "model") || begins("flow", "shop") && text.contains('{') {
        return Err(refusal("a flow shop of cmlib", "write its timing as equations, or as a max-plus model in a .mpm"));
    }
    Ok(())
}

pub(super) fn refuse_text(text: &str) -> Result<()> {
    let start = &text.trim_start()[..text.trim_start().floor_char_boundary(4000)].to_lowercase();
    let lines = || start.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with(['#', '%']));
    let first = lines().next().unwrap_or("");
    let compact = lines().flat_map(str::split_whitespace).collect::<String>();
    let is_xml = compact.starts_with("<?xml")
        || compact.starts_with("<!")
        || compact.starts_with('<') && (compact.contains("</") || compact.contains("/>"));
    let is_json = compact.trim_start_matches('[').starts_with("{\"");
    let is_stored_entry = |line: &str| {
        let parts = line
            .strip_prefix('(')
            .and_then(|rest| rest.split_once(')'))
            .and_then(|(place, value)| Some((place.split_once(',')?, value)));
        parts.is_some_and(|((row, column), value)| {
            [row, column, value.trim().trim_start_matches("->")]
                .iter()
                .all(|part| crate::number::Number::recognise(part.trim()).is_some())
        })
    };
    let is_sparse_display = lines().take(6).any(is_stored_entry);
    let (what, way_out) = match () {
        () if is_xml && compact.contains("<pnml") => ("PNML", AS_TEG),
        () if is_xml && compact.contains("<structure") => {
            ("a JFLAP file", "write its arcs as `p -> q` lines of a .wfa")
        }
        () if is_xml && compact.contains("<gexf") => ("GEXF", AS_GRAPHML),
        () if is_xml => ("XML, but neither GraphML nor an SDF3 dataflow graph", AS_EDGES),
        () if is_json && compact.contains("\"multigraph\"") => ("NetworkX's JSON", AS_GRAPHML),
        () if is_json => ("JSON, but neither a matrix nor a net of TimedPetriNetEditor", AS_EDGES),
        () if compact.contains("graph[") && (first.starts_with("graph") || first.starts_with("creator")) => {
            ("GML", AS_GRAPHML)
        }
        () if first.starts_with("*vertices") || first.starts_with("*network") => ("a Pajek file", AS_GRAPHML),
        () if first.starts_with("@nodes") || first.starts_with("@arcs") => ("LEMON's LGF", AS_EDGES),
        () if is_sparse_display => ("the display of a sparse matrix", "save it with mmwrite, or print it in full"),
        () if compact.starts_with("structure(") => ("the output of R's dput", "write.csv writes CSV"),
        () if first.starts_with("hoa:") => ("an automaton on infinite words, in HOA", AS_EDGES),
        () if start.starts_with("##foma-net") => ("foma's own format", "its command `write att` writes AT&T text"),
        () => return Ok(()),
    };
    Err(refusal(what, way_out))
}
