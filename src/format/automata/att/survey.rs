//! What AT&T text as a whole says about itself: its columns, its dialect, and whether it is AT&T text.

use crate::automaton::Semiring;
use crate::diagnostic::{Error, Hint, Result, message};
use crate::format::shared::decode::lines;
use crate::format::shared::{Columns, Fields, Numerals, Standing, is_index};

/// foma and HFST separate by tabs alone, so there a label may be a blank or hold one.
pub(super) fn fields(line: &str) -> Fields<'_> {
    if line.bytes().any(|byte| byte == b' ' || !byte.is_ascii()) && line.contains('\t') {
        let by_tabs = Fields::collect(
            line.trim_end_matches('\t')
                .split('\t')
                .map(|field| if field.trim().is_empty() { field } else { field.trim_matches(' ') }),
        );
        if let [source, target, input, output, weight @ ..] = &by_tabs[..]
            && [source, target]
                .into_iter()
                .chain(weight)
                .all(|field| !field.is_empty() && !field.contains(char::is_whitespace))
            && !input.is_empty()
            && (input == output
                || !weight.is_empty()
                || !output.rsplit_once(' ').is_some_and(|(_, last)| is_weight(last)))
        {
            return by_tabs;
        }
    }
    Fields::of(line)
}

fn is_weight(field: &str) -> bool {
    Semiring::of_infinity(field).is_some() || Numerals::new(None).recognise(field, 0).is_some()
}

/// The lines that say something, and Kaldi's key if the automaton has one above it.
pub(super) fn body(text: &str) -> (Option<usize>, impl Iterator<Item = (usize, &str)> + Clone) {
    let filled = lines(text).filter(|(_, text)| !text.trim().is_empty());
    let mut top = filled.clone().map(|(line, text)| (line, fields(text)));
    let key = top.next().zip(top.next()).filter(|((_, key), (_, next))| {
        key.len() == 1 && !is_index(key[0]) && !key[0].starts_with('#') && is_index(next[0]) && next.len() > 2
    });
    let key = key.map(|((line, _), _)| line);
    (key, filled.skip(usize::from(key.is_some())))
}

/// How well the shape fits: final lines of one or two columns, among arcs of three to five.
pub(super) fn standing(text: &str) -> Standing {
    let (_, lines) = body(text);
    let rows = || lines.clone().filter(|&(_, text)| !text.starts_with('#') && text.trim() != "--");
    let mut lines_by_fields = [0usize; 6];
    let mut has_names = false;
    let mut has_numeric_labels = false;
    for (_, line) in rows() {
        let fields = fields(line);
        let has_empty_cell = line.starts_with('\t') || line.trim_end().contains("\t\t");
        let is_named = !fields[..if fields.len() > 2 { 2 } else { 1 }].iter().all(|state| is_index(state));
        // Only `fstprint` writes states by name, and it separates by tabs.
        if fields.len() > 5 || has_empty_cell || is_named && fields.len() > 1 && !line.contains('\t') {
            return Standing::Unfit;
        }
        has_names |= is_named;
        has_numeric_labels |= fields.get(2).is_some_and(|label| is_weight(label));
        lines_by_fields[fields.len()] += 1;
    }
    let finals = lines_by_fields[1] + lines_by_fields[2];
    let arcs = lines_by_fields[3..].iter().sum::<usize>();
    let first = rows().next().map(|(_, text)| fields(text)).unwrap_or_default();
    // A line of counts or of column numbers above a table would pass for a final state.
    // So would a value for each of the states that it counts.
    let has_state_values = first.len() == 2 && first[0].parse() == Ok(finals.saturating_sub(1));
    let is_headed = (finals == 1 || has_state_values)
        && first.len() <= 2
        && arcs > 1
        && lines_by_fields[3..].contains(&arcs)
        && (first.last().is_some_and(|count| count.parse() == Ok(arcs))
            || first[..] == ["0", "1"] && lines_by_fields[3] == 2);
    let count = finals + arcs;
    let has_triangle_shape = |field_count: &dyn Fn(usize) -> usize| {
        rows().enumerate().all(|(index, (_, text))| fields(text).len() == field_count(index))
    };
    let is_triangle = count > 2
        && rows().all(|(_, text)| fields(text).iter().all(|field| is_weight(field)))
        && (has_triangle_shape(&|index| index + 1) || has_triangle_shape(&|index| count - index));
    let is_tabbed_square = count > 1 && rows().all(|(_, text)| text.matches('\t').count() + 1 == count);
    match (finals, arcs) {
        _ if is_tabbed_square => Standing::Unfit,
        (1.., 1..) if has_names && !has_numeric_labels => Standing::Possible,
        _ if has_names => Standing::Unfit,
        (1, 0) if first.get(1).is_none_or(|weight| is_weight(weight)) => Standing::Usual,
        (_, 0) => Standing::Unfit,
        (0, _) => Standing::Remote,
        // A display indents its line of column labels, and no toolkit indents an arc.
        _ if text.starts_with(' ') && rows().any(|(_, text)| !text.starts_with(' ')) => Standing::Remote,
        _ if is_headed || is_triangle => Standing::Remote,
        _ => Standing::Usual,
    }
}

#[derive(Default)]
pub(super) struct Survey {
    /// Whether every input label is a number.
    pub is_numeric: bool,
    /// The first line with each number of columns.
    pub with_columns: [Option<usize>; 6],
    /// How many fourth columns can only be labels, and how many look like weights.
    labels: usize,
    weights: usize,
}

impl Survey {
    pub fn of(text: &str) -> Result<Self> {
        let mut survey = Self { is_numeric: true, ..Self::default() };
        let mut divider = None;
        let (key, lines) = body(text);
        let second = |line| {
            Error::input("a second automaton begins here, and a file may hold only one; split it there").at_line(line)
        };
        for (line, fields) in lines.map(|(line, text)| (line, fields(text))) {
            if let Some(divider) = divider {
                return Err(second(divider));
            }
            divider = (fields[..] == ["--"]).then_some(line);
            if fields[0].starts_with('#') {
                return Err(Error::input("AT&T text has no comments; remove this line").at_line(line));
            }
            if key.is_some() && fields.len() == 1 && !is_index(fields[0]) {
                return Err(second(line));
            }
            let too_many = || Error::input("a line of AT&T text has at most five columns").at_line(line);
            survey.with_columns.get_mut(fields.len()).ok_or_else(too_many)?.get_or_insert(line);
            survey.is_numeric &= fields.get(2).is_none_or(|&label| is_index(label) || label == super::labels::K2_END);
            if let [_, _, _, fourth] = fields[..]
                && !is_index(fourth)
            {
                *if is_weight(fourth) { &mut survey.weights } else { &mut survey.labels } += 1;
            }
        }
        Ok(survey)
    }

    pub fn columns(&self) -> Result<Columns> {
        let [_, _, _, three, four, five] = self.with_columns;
        match (three, five) {
            (Some(three), Some(five)) => Err(Error::input(format!(
                "line {three} is an acceptor's arc of three columns, but line {five} is a transducer's of five"
            ))
            .at_line(three.max(five))),
            (Some(_), None) => Ok(Columns::Acceptor),
            (None, Some(_)) => Ok(Columns::Transducer),
            // A lexicon may hold the word "infinity", but a few labels among weights are typing errors.
            _ if self.labels > self.weights => Ok(Columns::Transducer),
            _ if self.labels == 0 && self.weights > 0 => Ok(Columns::Acceptor),
            _ => four.map_or(Ok(Columns::Acceptor), |line| {
                let [acceptor, transducer] = ["acceptor", "transducer"].map(|value| Hint::COLUMNS.set(value));
                Err(Error::input(message![
                    "every arc has four columns, and the fourth may be a weight (",
                    acceptor,
                    ") or an output label (",
                    transducer,
                    ")"
                ])
                .at_line(line))
            }),
        }
    }
}
