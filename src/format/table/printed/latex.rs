//! Matrices and tables in LaTeX, with `&` between cells and `\\` between rows.

use super::grid::Grid;
use crate::diagnostic::{Error, Result, quoted};

const ENVIRONMENTS: [&str; 10] = [
    "matrix",
    "pmatrix",
    "bmatrix",
    "Bmatrix",
    "vmatrix",
    "smallmatrix",
    "psmallmatrix",
    "bsmallmatrix",
    "array",
    "tabular",
];
/// What may surround the matrix without changing it.
const FRAME: [&str; 25] = [
    "\\begin{table}",
    "\\end{table}",
    "\\begin{table*}",
    "\\end{table*}",
    "\\begin{center}",
    "\\end{center}",
    "\\small",
    "\\footnotesize",
    "\\noindent",
    "\\begin{equation*}",
    "\\end{equation*}",
    "\\begin{equation}",
    "\\end{equation}",
    "\\displaystyle",
    "\\left",
    "\\right",
    "\\[",
    "\\]",
    "\\(",
    "\\)",
    "\\,",
    "\\;",
    "\\quad",
    "\\centering",
    "```",
];
const RULES: [&str; 4] = ["\\hline", "\\toprule", "\\midrule", "\\bottomrule"];
const FONTS: [&str; 8] = ["\\mathbf", "\\textbf", "\\mathrm", "\\textrm", "\\mathit", "\\text", "\\phantom{-}", "\\,"];
const SYMBOLS: [(&str, &str); 10] = [
    ("\\infty", "inf"),
    ("\\varepsilon", "ε"),
    ("\\epsilon", "ε"),
    ("\\cdots", "…"),
    ("\\ldots", "…"),
    ("\\dots", "…"),
    ("\\vdots", "…"),
    ("\\ddots", "…"),
    ("\\cdot", "·"),
    ("\\_", "_"),
];

pub(super) fn parse(text: &str, line: usize) -> Option<Result<Grid>> {
    let first = text.split('\n').next()?;
    let opening = |name: &&str| {
        Some((
            text[..text.floor_char_boundary(first.len() + 200)].find(&format!("\\begin{{{name}}}"))?,
            name.to_string(),
        ))
    };
    let found = first.contains(['\\', '$', '=']).then(|| ENVIRONMENTS.iter().filter_map(opening).min()).flatten();
    let Some((start, name)) = found else {
        return (first.contains('&') && first.trim_end().ends_with("\\\\")).then(|| rows(text, line));
    };
    let read = || {
        let inside = &text[start + name.len() + "\\begin{}".len()..];
        let (mut body, after) = inside
            .split_once(&format!("\\end{{{name}}}"))
            .ok_or_else(|| Error::input(format!("`\\begin{{{name}}}` has no end")))?;
        if ["array", "tabular"].contains(&name.as_str()) {
            body = group(body.trim_start()).map_or(body, |(_, rest)| rest);
        }
        let before = without_captions(&text[..start]);
        for outside in [before.rsplit('=').next().unwrap_or(""), &without_captions(after)] {
            let left = FRAME.iter().fold(without_remarks(outside), |left, frame| left.replace(frame, ""));
            if left.contains(|c: char| !c.is_whitespace() && !"$()[].,".contains(c)) {
                return Err(Error::input(format!(
                    "{} stands beside the matrix and may change it; give the matrix alone",
                    quoted(left.trim())
                )));
            }
        }
        let offset = start + name.len() + "\\begin{}".len() + inside.len()
            - after.len()
            - format!("\\end{{{name}}}").len()
            - body.len();
        rows(body, line + text[..offset].matches('\n').count())
    };
    Some(read().map_err(|error| error.at_line(line)))
}

/// Without what a floating table says about itself: its caption, its label and its placement.
fn without_captions(text: &str) -> String {
    let mut text = text.to_owned();
    for command in ["\\caption", "\\label"] {
        if let Some((before, rest)) = text.split_once(command)
            && let Some((_, after)) = group(rest.trim_start())
        {
            text = [before, after].concat();
        }
    }
    let placed = text.split_once("\\begin{table}[").and_then(|(before, rest)| Some((before, rest.split_once(']')?.1)));
    placed.map(|(before, after)| [before, after].concat()).unwrap_or(text)
}

fn without_remarks(text: &str) -> String {
    text.split('\n').map(|line| line.split('%').next().unwrap_or("")).collect::<Vec<_>>().join("\n")
}

fn rows(body: &str, mut line: usize) -> Result<Grid> {
    let body = RULES.iter().fold(without_remarks(body), |body, rule| body.replace(rule, ""));
    let mut grid = Grid::default();
    for row in body.split("\\\\") {
        // `\\[2pt]` only adds space.
        let content =
            row.strip_prefix('[').and_then(|rest| rest.split_once(']')).map_or(row, |(_, rest)| rest).trim_start();
        let place = line + row[..row.len() - content.len()].matches('\n').count();
        if !content.is_empty() {
            grid.push_row(content.split('&').map(cell).collect::<Vec<_>>().iter().map(String::as_str), place)?;
        }
        line += row.matches('\n').count();
    }
    Ok(grid)
}

/// The inside of `{…}` at the start of the text, or its first character, and the rest.
fn group(text: &str) -> Option<(&str, &str)> {
    let Some(inside) = text.strip_prefix('{') else { return text.split_at_checked(1) };
    let mut depth = 1;
    let end = inside.find(|c| {
        depth += i64::from(c == '{') - i64::from(c == '}');
        depth == 0
    })?;
    Some((&inside[..end], &inside[end + 1..]))
}

fn cell(text: &str) -> String {
    let text = FONTS.iter().fold(text.replace('$', ""), |text, font| text.replace(font, ""));
    let text = SYMBOLS.iter().fold(text, |text, (command, symbol)| text.replace(command, symbol));
    let text = text.trim();
    let (sign, rest) = text.split_at(usize::from(text.starts_with(['-', '+'])));
    let rest = rest.trim_start();
    let fraction = ["\\frac", "\\tfrac", "\\dfrac"].iter().find_map(|command| {
        let (above, rest) = group(rest.strip_prefix(command)?.trim_start())?;
        group(rest.trim_start()).filter(|(_, after)| after.is_empty()).map(|(below, _)| format!("{above}/{below}"))
    });
    // Braces go only around a whole cell or a decimal comma, so that `2{3}` never becomes 23.
    let plain = || {
        group(rest)
            .filter(|(_, after)| rest.starts_with('{') && after.is_empty())
            .map_or(rest, |(inside, _)| inside)
            .replace("{,}", ",")
    };
    format!("{sign}{}", fraction.unwrap_or_else(plain))
}
