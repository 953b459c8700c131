//! The header of an edge list, and which column holds what.

use super::cells::{MOST_TITLES, heading, is_entry, is_mostly_numbers, is_numeral, skip_title};
use super::rows::{Row, Separator, Table};
use crate::diagnostic::{Error, Hint, Result, clipped, message, quoted, suggestion};
use crate::format::shared::{Context, Standing, is_index};

const SOURCE: &[&str] = &[
    "from",
    "source",
    "src",
    "tail",
    "origin",
    "fromnode",
    "fromnodeid",
    "fromid",
    "sourceid",
    "sourcenode",
    "srcid",
    "srcnid",
];
pub(super) const TARGET: &[&str] = &[
    "to",
    "target",
    "dst",
    "dest",
    "destination",
    "head",
    "tonode",
    "tonodeid",
    "toid",
    "targetid",
    "targetnode",
    "dstid",
    "dstnid",
];
/// Headings that name the two ends only as a pair.
const PAIRS: [[&str; 2]; 7] = [
    ["level0", "level1"],
    ["endnodes1", "endnodes2"],
    ["node1", "node2"],
    ["parent", "child"],
    ["vertex1", "vertex2"],
    ["predecessor", "successor"],
    ["startnode", "endnode"],
];
/// Words that name the two ends when the rest of the headings is the same, as in `from_event` and `to_event`.
const AFFIXES: [[&str; 2]; 6] = [
    ["from", "to"],
    ["source", "target"],
    ["source", "destination"],
    ["src", "dst"],
    ["origin", "destination"],
    ["origin", "dest"],
];
/// With these as the rest, such headings measure an arc and do not name its ends.
const MEASURES: &[&str] = &["time", "date", "day", "hour", "min", "minute", "km", "lat", "lon", "x", "y"];
/// Columns that say what kind of arc a row is.
const DESCRIPTIVE: &[&str] = &["type", "kind", "label", "name", "activity", "comment", "remark", "note", "notes"];
const WEIGHT: &[&str] = &["weight", "cost", "weights", "costs"];
const STEPS: &[&str] = &["steps", "step", "tokens", "transit", "transittime"];
/// Our own column, whose rows can mark initial and final states.
const ROLE: &[&str] = &["role"];
const KNOWN: [&[&str]; 5] = [SOURCE, TARGET, WEIGHT, STEPS, ROLE];
/// Columns that number or tell apart the rows.
const BOOKKEEPING: &[&str] = &["", "unnamed0", "index", "id", "key"];

/// The labels of a large matrix are not all compared with each other.
const MOST_SEARCHED_COLUMNS: usize = 100;
/// A note names so many columns that were not used.
const MOST_NAMED: usize = 4;

/// Which column holds what.
#[derive(Default)]
pub(super) struct Columns {
    /// The arcs come after this line.
    pub line: usize,
    pub cell_count: usize,
    pub source: usize,
    pub target: usize,
    pub weight: Option<usize>,
    pub steps: Option<usize>,
    pub role: Option<usize>,
    /// Gephi's column that says `Directed` or `Undirected`.
    pub direction: Option<usize>,
    /// Whether our writer may have made the file, in which case every name is meant as it is spelled.
    pub is_ours: bool,
}

pub(super) struct TopRow {
    pub line: usize,
    pub text: String,
    pub cells: Vec<String>,
    pub is_comment: bool,
}

/// The first rows of a table that are not empty.
pub(super) struct Top(pub Vec<TopRow>);

impl Top {
    pub fn of(table: Table) -> Result<Self> {
        let mut top = Vec::new();
        let mut data_rows = 0;
        table.each_row(|Row { line, text, cells, is_comment }| {
            if cells.iter().any(|cell| !cell.is_empty()) && (!is_comment || top.len() < 10 * MOST_TITLES) {
                let cells = cells.iter().map(|&cell| cell.to_owned()).collect();
                top.push(TopRow { line, text: text.to_owned(), cells, is_comment });
                data_rows += usize::from(!is_comment);
            }
            Ok(data_rows <= MOST_TITLES + 1)
        })?;
        Ok(Self(top))
    }

    /// Whether a comment counts the edges, as SNAP's do, and so says that this is an edge list.
    pub fn promises_edges(&self) -> bool {
        self.0.iter().any(|row| row.is_comment && row.text.contains("Nodes:") && row.text.contains("Edges:"))
    }

    pub fn data_after(&self, line: usize) -> impl Iterator<Item = &TopRow> + Clone {
        self.0.iter().filter(move |row| row.line > line && !row.is_comment)
    }
}

/// The columns under the table's header, if it has one.
pub(super) fn find(table: Table, top: &Top, context: &mut Context) -> Result<Option<Columns>> {
    for (index, row) in top.0.iter().enumerate() {
        // Only the last comment before the data can be its header.
        let is_eligible = !row.is_comment
            || top.0.get(index + 1).is_none_or(|next| {
                !next.is_comment || next.text.trim_start().starts_with("# ") && is_mostly_numbers(&next.text)
            });
        let next = top.data_after(row.line).next();
        if let Some(ends) = ends(row, next, context).filter(|_| is_eligible) {
            context.claim(Standing::Stated, "an edge list");
            if next.is_none() && top.data_after(0).count() > 1 {
                return Err(
                    Error::input("no arc follows this header, and the text above it is no table").at_line(row.line)
                );
            }
            for title in top.0[..index].iter().filter(|row| !row.is_comment) {
                skip_title(table.place(title.line), &title.cells.join(" "), context)?;
            }
            return context.at_line(row.line, |context| columns(table, top, row, ends, context)).map(Some);
        }
        let weighs_the_next_row = |weight: usize| {
            next.is_some_and(|next| next.cells.len() == row.cells.len() && is_numeral(&next.cells[weight]))
        };
        if !row.is_comment && asked_weight(row, context).is_some_and(weighs_the_next_row) {
            context.claim(Standing::Stated, "an edge list");
            let cause = "the headings do not say which columns are the ends of an arc; call them `from` and `to`";
            return Err(Error::input(cause).at_line(row.line));
        }
        if !row.is_comment && is_mostly_numbers(&row.text) {
            break;
        }
    }
    Ok(None)
}

/// Whether a line is plainly the header of an edge list, under any separator.
pub(super) fn is_plain_header(line: &str) -> bool {
    let has_delimiter = line.contains([',', ';', '\t', '|']);
    let headings: Vec<String> =
        line.split(|c| ",;\t|".contains(c) || c == ' ' && !has_delimiter).take(100).map(heading).collect();
    [SOURCE, TARGET].iter().all(|names| headings.iter().any(|heading| names.contains(&heading.as_str())))
        && (has_delimiter || headings.len() <= 4)
}

/// The columns of the source and the target, if the row is a header.
fn ends(row: &TopRow, next: Option<&TopRow>, context: &Context) -> Option<[usize; 2]> {
    let headings: Vec<String> = row.cells.iter().map(|cell| heading(cell)).collect();
    let column = |names: &[&str]| headings.iter().position(|heading| names.contains(&heading.as_str()));
    let all_known = headings
        .iter()
        .all(|heading| heading.is_empty() || KNOWN.iter().any(|names| names.contains(&heading.as_str())));
    let named = column(SOURCE)
        .zip(column(TARGET))
        .or_else(|| PAIRS.iter().find_map(|pair| column(&pair[..1]).zip(column(&pair[1..]))));
    let Some(next) = next else { return named.filter(|_| all_known).map(Into::into) };
    // The states of a matrix may be called `source`, `target` or `cost` too.
    let margin =
        row.cells.iter().zip(&next.cells).take_while(|(above, below)| above.is_empty() && below.is_empty()).count();
    let labels_a_row = row.cells.get(margin + usize::from(row.cells.len() == next.cells.len()))
        == Some(&next.cells[margin])
        && !is_numeral(&next.cells[margin])
        && next.cells[margin + 1..].iter().all(|cell| is_entry(cell));
    let is_as_wide =
        next.cells.len() == row.cells.len() || next.cells.len() == row.cells.len() + 1 && has_row_numbers(row, next);
    if labels_a_row || row.cells.iter().any(|cell| cell == "|") || !(is_as_wide || all_known && named.is_some()) {
        return None;
    }
    named.map(Into::into).or_else(|| unusual_ends(row, next, &headings, context))
}

fn asked_weight(row: &TopRow, context: &Context) -> Option<usize> {
    let name = context.settings.weight_attribute.as_ref()?;
    row.cells.iter().position(|cell| cell.eq_ignore_ascii_case(name))
}

/// The ends in a header that has none of the usual words for them.
fn unusual_ends(row: &TopRow, next: &TopRow, headings: &[String], context: &Context) -> Option<[usize; 2]> {
    let asked = asked_weight(row, context);
    let weight = asked.or_else(|| headings.iter().position(|heading| WEIGHT.contains(&heading.as_str())));
    let pairs = affixed_pairs(headings);
    let only_pair = <[_; 1]>::try_from(&pairs[..]).ok().map(|[pair]| pair);
    let Some(weight) = weight else {
        // Up to four columns in the usual order are from, to, weight and steps under any header.
        return only_pair.filter(|&pair| headings.len() > 4 || pair != [0, 1]);
    };
    if !next.cells.get(weight + next.cells.len() - row.cells.len()).is_some_and(|cell| is_entry(cell)) {
        // The fault is then in that cell, and reading it will say so.
        return asked.and(only_pair);
    }
    let may_be_an_end =
        |&column: &usize| !BOOKKEEPING.contains(&headings[column].as_str()) && !is_numeral(&row.cells[column]);
    let just_two = |columns: Vec<usize>| <[usize; 2]>::try_from(columns).ok();
    // As in `u,v,weight`.
    let before_the_weight = just_two((0..weight).filter(may_be_an_end).collect());
    let steps = context.settings.steps_attribute.as_deref();
    let has_another_use = |column: usize| {
        column == weight
            || steps.is_some_and(|name| row.cells[column].eq_ignore_ascii_case(name))
            || [STEPS, DESCRIPTIVE].iter().any(|names| names.contains(&headings[column].as_str()))
    };
    let rest = (0..headings.len()).filter(may_be_an_end).filter(|&column| !has_another_use(column));
    let is_unrelated = |column: usize| {
        !has_another_use(column)
            && !headings[column].ends_with("time")
            && only_pair.is_none_or(|pair| !pair.contains(&column))
    };
    let plain_ends = before_the_weight.filter(|ends| ends.iter().all(|&end| is_unrelated(end)));
    plain_ends.or(only_pair).or(before_the_weight).or_else(|| asked.and(just_two(rest.collect())))
}

/// The pairs of columns that are headed like `from_event` and `to_event`, or like `event_from` and `event_to`.
fn affixed_pairs(headings: &[String]) -> Vec<[usize; 2]> {
    let mut pairs = Vec::new();
    for (source, heading) in headings.iter().enumerate().take(MOST_SEARCHED_COLUMNS) {
        for [from, to] in AFFIXES {
            let is_a_thing = |rest: &&str| !MEASURES.contains(rest);
            let partners = [
                heading.strip_prefix(from).filter(is_a_thing).map(|rest| format!("{to}{rest}")),
                heading.strip_suffix(from).filter(is_a_thing).map(|rest| format!("{rest}{to}")),
            ];
            let targets =
                partners.iter().flatten().filter_map(|partner| headings.iter().position(|other| other == partner));
            pairs.extend(targets.map(|target| [source, target]));
        }
    }
    pairs.dedup();
    pairs
}

/// pandas, with blanks between cells, and R give the numbers of the rows no heading at all.
fn has_row_numbers(header: &TopRow, next: &TopRow) -> bool {
    let is_quoted = header.text.starts_with('"') && next.text.starts_with('"');
    is_index(&next.cells[0]) && !header.is_comment && (is_quoted || header.text.starts_with(' '))
}

fn columns(table: Table, top: &Top, row: &TopRow, ends: [usize; 2], context: &mut Context) -> Result<Columns> {
    context.heed(&[Hint::WEIGHT_ATTRIBUTE, Hint::STEPS_ATTRIBUTE]);
    let settings = context.settings;
    let below = top.data_after(row.line);
    let has_index = below.clone().next().is_some_and(|next| {
        next.cells.len() == row.cells.len() + 1
            && has_row_numbers(row, next)
            && (table.separator == Separator::Blanks || row.text.starts_with('"'))
    });
    let cells: Vec<&str> = has_index.then_some("").into_iter().chain(row.cells.iter().map(String::as_str)).collect();
    let headings: Vec<String> = cells.iter().map(|cell| heading(cell)).collect();
    let sample = |column: usize| below.clone().filter_map(move |row| row.cells.get(column));
    let by_name = |name: &String| {
        let missing = || Error::input(format!("there is no column {}{}", quoted(name), suggestion(name, &cells)));
        cells.iter().position(|cell| cell.eq_ignore_ascii_case(name)).ok_or_else(missing)
    };
    let [asked_weight, asked_steps] =
        [&settings.weight_attribute, &settings.steps_attribute].map(|name| name.as_ref().map(by_name).transpose());
    let asked_weight = asked_weight?;
    let asked_steps = asked_steps?;
    let column = |names: &[&str]| {
        let mut matching = (0..cells.len()).filter(|&column| {
            names.contains(&headings[column].as_str()) && ![asked_weight, asked_steps].contains(&Some(column))
        });
        match (matching.next(), matching.next()) {
            (Some(a), Some(b)) => {
                Err(Error::input(format!("the columns {} and {} mean the same", quoted(cells[a]), quoted(cells[b]))))
            }
            (column, _) => Ok(column),
        }
    };
    let [source, target] = ends.map(|end| end + usize::from(has_index));
    let source = column(SOURCE)?.filter(|_| SOURCE.contains(&headings[source].as_str())).unwrap_or(source);
    let target = column(TARGET)?.filter(|_| TARGET.contains(&headings[target].as_str())).unwrap_or(target);
    let pairs = affixed_pairs(&headings);
    if let Some(&[from, to]) = pairs.first()
        && !pairs.contains(&[source, target])
        && !SOURCE.contains(&headings[source].as_str())
    {
        let [source, target, from, to] = [source, target, from, to].map(|column| quoted(cells[column]));
        context.notes.warn(format!(
            "each arc was read as leading from {source} to {target}; if its ends are {from} and {to}, call those `from` and `to`"
        ));
    }
    if let Some(end) = [source, target].into_iter().find(|&end| ["type", "kind"].contains(&headings[end].as_str())) {
        context.notes.warn(format!("the column {} was read as an end of each arc", quoted(cells[end])));
    }
    let mut steps = if asked_steps.is_some() {
        asked_steps
    } else {
        column(STEPS).map_err(|error| error.with_hint(message![Hint::STEPS_ATTRIBUTE, " chooses one"]))?
    };
    if let Some(column) = steps.filter(|&column| headings[column] == "step" && asked_steps.is_none()) {
        let numbers_the_rows = column < source.min(target);
        context.notes.warn(match numbers_the_rows {
            true => message![
                "the column `step` was taken to number the rows; ",
                Hint::STEPS_ATTRIBUTE.set("step"),
                " makes it the steps of each arc"
            ],
            false => message!["the column `step` was read as the steps of each arc; ", Hint::UNIT_STEPS, " ignores it"],
        });
        steps = steps.filter(|_| !numbers_the_rows);
    }
    let role = column(ROLE)?
        .filter(|&role| sample(role).next().is_some_and(|cell| ["arc", "initial", "final"].contains(&cell.as_str())));
    let says_direction = |cell: &String| ["directed", "undirected", "mutual"].contains(&heading(cell).as_str());
    // Gephi leaves the type empty where it is the default, so the first rows may not show what the column is.
    let is_direction = |&column: &usize| sample(column).find(|cell| !cell.is_empty()).is_none_or(says_direction);
    let direction = column(&["type"])?.filter(is_direction);
    let weight = if asked_weight.is_some() {
        asked_weight
    } else {
        column(WEIGHT).map_err(|error| error.with_hint(message![Hint::WEIGHT_ATTRIBUTE, " chooses one"]))?
    };

    let used = [Some(source), Some(target), weight, steps, role, direction];
    let mut others: Vec<usize> = (0..cells.len())
        .filter(|&column| {
            !used.contains(&Some(column))
                && !BOOKKEEPING.contains(&headings[column].as_str())
                && headings[column] != "step"
        })
        .collect();
    let is_misspelt = |&&column: &&usize| {
        strsim::osa_distance(&clipped(&headings[column], 9), "steps") == 1 && headings[column] != "stops"
    };
    if let Some(&column) = others.iter().find(is_misspelt).filter(|_| steps.is_none()) {
        return Err(Error::input(format!("there is a column {}; did you mean `steps`?", quoted(cells[column]))));
    }
    // Gephi writes a `Label` and a `timeset` whether or not there are any.
    let may_weigh = |&column: &usize| {
        !["label", "name", "timeset", "timestamp", "date"].contains(&headings[column].as_str())
            || headings[column] == "label" && sample(column).any(|cell| is_numeral(cell))
    };
    let weight = match (weight, &others.iter().copied().filter(may_weigh).collect::<Vec<_>>()[..]) {
        (Some(_), _) => weight,
        (None, []) => None,
        (None, &[only]) => {
            context.notes.warn(format!("the column {} was read as the weight", quoted(cells[only])));
            others.retain(|&column| column != only);
            Some(only)
        }
        (None, _) => {
            return Err(Error::input(message![
                "no column is called `weight` or `cost`; ",
                Hint::WEIGHT_ATTRIBUTE,
                " names the one that holds the weight"
            ]));
        }
    };
    if !others.is_empty() {
        let named = Vec::from_iter(others.iter().take(MOST_NAMED).map(|&column| quoted(cells[column])));
        let hidden = others.len() - named.len();
        let more = if hidden > 0 { format!(" and {hidden} more") } else { String::new() };
        let note =
            format!("not used: the column{} {}{more}", if others.len() > 1 { "s" } else { "" }, named.join(", "));
        let may_count_steps = |&column: &usize| sample(column).all(|cell| is_index(cell));
        context.notes.warn(match steps.is_none() && others.iter().any(may_count_steps) {
            true => message![note, "; every arc takes one step, unless ", Hint::STEPS_ATTRIBUTE, " names a column"],
            false => note.into(),
        });
    }
    let cell_count = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
    let is_ours =
        row.line == 1 && ["from,to,weight", "from\tto\tweight"].iter().any(|start| row.text.starts_with(start));
    Ok(Columns { line: row.line, cell_count, source, target, weight, steps, role, direction, is_ours })
}
