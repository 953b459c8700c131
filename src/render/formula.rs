//! The formula section of the report.

use super::phrases::{SEE_JSON, exact, fitting, line, slope};
use crate::analysis::{Analysis, Term};
use crate::automaton::Semiring;
use crate::number::{Length, Number};
use crate::text::abridged;
use std::fmt::{self, Formatter};

/// The most cases, or terms, that are written out.
const MOST_CASES: usize = 6;
const MOST_TERMS: usize = 4;
/// The longest period whose residues are sorted into cases.
const LONGEST_SORTED: u64 = 10_000;

/// The terms, for as long as they say more than the final lines do, and then those lines.
pub(super) fn write<B>(analysis: &Analysis<B>, f: &mut Formatter) -> fmt::Result {
    let settled = analysis.transient().zip(analysis.period().and_then(Length::to_u64));
    let final_lines =
        settled.and_then(|(transient, period)| Some((transient, final_lines(analysis, transient, period)?)));
    if final_lines.as_ref().is_none_or(|(transient, _)| **transient > analysis.formula().start().into()) {
        write_terms(analysis, f)?;
    }
    final_lines.iter().flat_map(|pair| &pair.1).try_for_each(|line| writeln!(f, "{line}"))
}

fn write_terms<B>(analysis: &Analysis<B>, f: &mut Formatter) -> fmt::Result {
    let (formula, semiring) = (analysis.formula(), analysis.rates().semiring());
    let terms: Vec<String> = formula.terms().take(MOST_TERMS).map(|term| describe(term, semiring)).collect();
    write!(f, "  {}: ", heading(&formula.start().into()))?;
    match &terms[..] {
        [] => return writeln!(f, "no run"),
        [only] => return writeln!(f, "f(n) = {only}"),
        _ => writeln!(f, "f(n) is the {} of", semiring.pick("least", "greatest"))?,
    }
    terms.iter().try_for_each(|term| writeln!(f, "      {term}"))?;
    match formula.terms().len() - terms.len() {
        0 => Ok(()),
        more => writeln!(f, "      … and {more} more; {SEE_JSON}"),
    }
}

fn heading(from: &Length) -> String {
    if *from == 0.into() { "for all n".into() } else { format!("for n ≥ {}", abridged(from)) }
}

/// What f is from the transient on, if that has a short form.
fn final_lines<B>(analysis: &Analysis<B>, transient: &Length, period: u64) -> Option<Vec<String>> {
    let (formula, semiring, heading) = (analysis.formula(), analysis.rates().semiring(), heading(transient));
    let line_on = |residue: u64| formula.form().final_line(&residue.into());
    let Some(mut cases) = cases(period, line_on) else {
        let [growth] = analysis.rates().growth_rates() else { return None };
        let offsets = (0..period).map(|residue| line_on(residue).map(|line| line.1));
        let is_sparse = offsets.clone().take(MOST_CASES).all(|offset| offset.is_none());
        return (!is_sparse)
            .then(|| vec![format!("  {heading}: f(n) = {}", tabulated(growth.rate(), period, offsets, semiring))]);
    };
    let text = |case: &Case| {
        case.line
            .as_ref()
            .map_or_else(|| format!("{} (no run)", semiring.infinity()), |(rate, offset)| line(rate, offset))
    };
    if let [only] = &cases[..] {
        return Some(vec![format!("  {heading}: f(n) = {}", text(only))]);
    }
    cases.sort_by_key(|case| case.residues.len());
    let width = cases.iter().map(|case| text(case).chars().count()).max().unwrap_or(0);
    let written = cases.iter().enumerate().map(|(index, case)| {
        let (residues, _) = fitting(case.residues.iter().map(u64::to_string), case.residues.len() as u64, ", ");
        let is_rest = index + 1 == cases.len() && case.residues.len() > 2;
        format!(
            "      f(n) = {:width$}   {}",
            text(case),
            if is_rest { "otherwise".into() } else { format!("if n ≡ {residues} (mod {period})") }
        )
    });
    Some([format!("  {heading}:")].into_iter().chain(written).collect())
}

/// The residues that share a line.
struct Case {
    line: Option<(Number, Number)>,
    residues: Vec<u64>,
}

fn cases(period: u64, line_on: impl Fn(u64) -> Option<(Number, Number)>) -> Option<Vec<Case>> {
    let mut cases: Vec<Case> = Vec::new();
    for residue in 0..Some(period).filter(|&period| period <= LONGEST_SORTED)? {
        let line = line_on(residue);
        match cases.iter().position(|case| case.line == line) {
            Some(index) => cases[index].residues.push(residue),
            None if cases.len() == MOST_CASES => return None,
            None => cases.push(Case { line, residues: vec![residue] }),
        }
    }
    Some(cases)
}

fn describe(term: Term, semiring: Semiring) -> String {
    let (rate, modulus) = (term.rate(), term.modulus());
    let (_, first) = term.offsets().next().expect("a term has an offset");
    if modulus == 1 {
        return line(&rate, &first);
    }
    if term.offsets().all(|(_, offset)| offset == first) {
        let (residues, _) = fitting(term.offsets().map(|pair| pair.0.to_string()), term.offsets().len() as u64, ", ");
        return format!("{} if n ≡ {residues} (mod {modulus})", line(&rate, &first));
    }
    let mut offsets = term.offsets().peekable();
    tabulated(
        &rate,
        modulus,
        (0..modulus).map(|residue| offsets.next_if(|pair| pair.0 == residue).map(|pair| pair.1)),
        semiring,
    )
}

/// A line whose offset comes from a table.
fn tabulated(rate: &Number, modulus: u64, offsets: impl Iterator<Item = Option<Number>>, semiring: Semiring) -> String {
    let (table, is_whole) =
        fitting(offsets.map(|offset| offset.as_ref().map_or(semiring.infinity().into(), exact)), modulus, ", ");
    let formula = format!("{}c(n mod {modulus})", slope(rate).map_or_else(String::new, |slope| slope + " + "));
    let separator = if formula.len() + table.len() > 60 { ",\n          " } else { ", " };
    format!("{formula}{separator}c = {table}{}", if is_whole { String::new() } else { format!(" ({SEE_JSON})") })
}
