//! Numbers, families of lengths, walks and lists, as one would write them on a board.

use super::letters::Letters;
use super::notation::Notation;
use super::piecewise::Style;
use crate::analysis::{Extent, GrowthRate};
use crate::automaton::{Automaton, Walk};
use crate::diagnostic::{LONGEST_NAME, SHORT_LIST, abridged, clipped, counted};
use crate::form::Scale;
use crate::model::family::Family;
use crate::number::{Length, Number};

/// A list is cut once it is this many characters long.
const LIST_CHARACTERS: usize = 64;
/// A short list goes on to a new line after this many.
const WRAPPED_CHARACTERS: usize = 88;
/// Up to so many classes of lengths are listed for a growth rate.
const MOST_RESIDUES: u64 = 8;
pub(super) const SEE_JSON: &str = "see the JSON";

/// The notation for an automaton's own kind of number.
pub(super) fn notation_of(automaton: &Automaton) -> Notation {
    let letters = Letters::beside("", automaton.origin().index());
    Notation {
        style: Style::of(&Scale::of(automaton)),
        is_latex: false,
        letters,
        lack: if automaton.is_family() { "no labelling" } else { "no run" },
    }
}

/// The number, and `= 0.25` or `≈ 0.3333` after one that is shown as a fraction.
pub(super) fn with_decimal(number: &Number, notation: Notation) -> String {
    let exact = notation.number(number);
    let rounds_to_zero = |places: &usize| !number.to_places(*places).contains(|c: char| ('1'..='9').contains(&c));
    match number.exact_places().filter(|&places| places <= 6) {
        _ if !exact.contains('/') => exact,
        Some(places) => format!("{exact} = {}", abridged(number.to_places(places))),
        None => format!("{exact} ≈ {}", abridged(number.to_places(4 + (2..30).take_while(rounds_to_zero).count()))),
    }
}

/// A time in a table: `29/3 ≈ 9.67`, where the fraction alone would leave the reader to divide.
pub(super) fn as_a_time(number: &Number, notation: Notation) -> String {
    const PLACES: usize = 2;
    let exact = notation.number(number);
    match number.exact_places().filter(|&places| places <= PLACES) {
        _ if !exact.contains('/') => exact,
        Some(places) => format!("{exact} = {}", abridged(number.to_places(places))),
        None => format!("{exact} ≈ {}", abridged(number.to_places(PLACES))),
    }
}

pub(super) fn rate(growth: &GrowthRate) -> String {
    with_decimal(growth.rate(), notation_of(growth.cycle().automaton()))
}

/// The lengths along which a growth rate is the limit.
pub(super) fn family(growth: &GrowthRate) -> String {
    let n = growth.cycle().automaton().origin().index();
    let class = || format!("{n} ≡ {} (mod {})", abridged(growth.residue()), abridged(growth.modulus()));
    match &*growth.extent {
        _ if *growth.modulus() == 1.into() => format!("all {n}"),
        Extent::OneClass => class(),
        Extent::Exactly(set) if set.modulus() == 1 => format!("all {n}"),
        Extent::Exactly(set) if set.len() <= MOST_RESIDUES => {
            let residues = Vec::from_iter(set.residues().iter().map(u64::to_string));
            format!("{n} ≡ {} (mod {})", residues.join(", "), set.modulus())
        }
        Extent::Exactly(_) | Extent::More => format!("{} and other classes", class()),
        Extent::Unknown => format!("{} and perhaps others", class()),
    }
}

pub(super) fn known(length: Option<&Length>) -> String {
    length.map_or("not found within the limits".into(), abridged)
}

/// As many items as fit, and whether that is all `total` of them.
pub(super) fn fitting(items: impl Iterator<Item = String>, total: u64, separator: &str) -> (String, bool) {
    let mut text = String::new();
    let mut shown = 0;
    for item in items {
        if shown > 0 && text.chars().count() + item.chars().count() > LIST_CHARACTERS {
            break;
        }
        text = if shown == 0 { item } else { text + separator + &item };
        shown += 1;
    }
    if shown == total { (text, true) } else { (text + separator + "…", false) }
}

/// A short list whole, on as many lines as it takes, and of a long one what is [`fitting`]. The lines after the first
/// are indented as a cycle is in a report.
pub(super) fn whole_if_short(items: impl Iterator<Item = String>, total: usize, separator: &str) -> (String, bool) {
    // A cycle names its first state twice.
    if total > SHORT_LIST + 1 {
        return fitting(items, total as u64, separator);
    }
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut() {
            Some(line) if line.chars().count() + item.chars().count() <= WRAPPED_CHARACTERS => {
                *line += separator;
                *line += &item;
            }
            Some(line) => {
                *line += separator.trim_end();
                lines.push(item);
            }
            None => lines.push(item),
        }
    }
    (lines.join("\n      "), true)
}

/// What [`fitting`] gives, with a word on where the rest is.
pub(super) fn or_cut((text, is_whole): (String, bool)) -> String {
    if is_whole { text } else { format!("{text} ({SEE_JSON})") }
}

/// A list of `total` items on at most so many lines.
pub(super) fn wrapped(items: impl Iterator<Item = String>, total: u64, most_lines: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut line = String::new();
    let mut shown = 0;
    for item in items {
        if !line.is_empty() && line.chars().count() + item.chars().count() > LIST_CHARACTERS {
            if lines.len() + 1 == most_lines {
                break;
            }
            lines.push(std::mem::take(&mut line) + ",");
        }
        line = if line.is_empty() { item } else { line + ", " + &item };
        shown += 1;
    }
    lines.push(if shown == total { line } else { format!("{line}, … ({SEE_JSON})") });
    lines
}

pub(super) fn states(walk: &Walk) -> (String, bool) {
    let name = |position| clipped(&walk.automaton().shown_name(walk.state_at(position)), LONGEST_NAME);
    whole_if_short((0..walk.states().len()).map(name), walk.states().len(), " → ")
}

pub(super) fn measure(walk: &Walk) -> String {
    format!("weight {} in {}", notation_of(walk.automaton()).number(&walk.weight()), counted(walk.steps(), "step"))
}

/// `max-plus, 4 states, 7 arcs`, or the size of the problem in its own terms.
pub(super) fn size(automaton: &Automaton) -> String {
    if let Some(family) = automaton.origin_as::<Family>() {
        return family.title().into();
    }
    let as_a_graph =
        || format!("{}, {}", counted(automaton.state_count(), "state"), counted(automaton.arc_count(), "arc"));
    format!("{}, {}", automaton.semiring(), automaton.origin().size().unwrap_or_else(as_a_graph))
}

/// Rows of cells in columns, indented. Those in `right` are set flush right.
pub(super) fn columns(rows: &[Vec<String>], right: std::ops::Range<usize>) -> String {
    let characters = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    let cell = |(column, cell): (usize, &String)| match right.contains(&column) {
        true => format!("  {cell:>0$}", characters(column)),
        false => format!("  {cell:<0$}", characters(column)),
    };
    rows.iter()
        .map(|row| row.iter().enumerate().map(cell).collect::<String>().trim_end().to_owned())
        .collect::<Vec<_>>()
        .join("\n")
}
