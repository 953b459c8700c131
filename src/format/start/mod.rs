//! A start vector or a plan: a number for each state, typed out or in a table.
//!
//! An empty cell of a bare vector is a state without a number. So the text is first tried as it stands, and only
//! then without its titles, empty rows and margins.

mod bare;
mod columns;

use super::shared::{Content, Context, DecimalMark, Numerals, Start, decode};
use super::table::{self, MOST_TITLES, Sheet};
use crate::automaton::{Names, Selection, Semiring};
use crate::diagnostic::{Error, Hint, Note, Result, counted, message, quoted};
use crate::number::Number;
use bare::{Reading, are_positions, is_state};
use columns::{Columns, cell};

/// The start vector, if there is one. An infinity among any of the given weights implies a semiring.
pub(super) fn read(states: &Names, context: &mut Context) -> Result<Option<Selection>> {
    let settings = context.settings;
    context.line = 0;
    for selection in [&settings.initial, &settings.accepting] {
        let Some(Selection::Written(items)) = selection else { continue };
        for (_, weight) in
            items.iter().filter(|item| states.find(item).is_none()).filter_map(|item| item.rsplit_once('='))
        {
            Semiring::of_infinity(weight.trim()).map_or(Ok(()), |semiring| context.declare(semiring, weight))?;
        }
    }
    let Some(start) = &settings.start else { return Ok(None) };
    Ok(Some(vector(start, Hint::START, states, context)?.times))
}

/// The time of every state in round 0 of a timetable. See [`ReadOptions::read_plan`](crate::ReadOptions::read_plan).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// For [`Query::plan`](crate::Query::plan).
    pub times: Selection,
    /// The cycle time, if the plan is a table of `spectrum` in which all states have the same.
    pub cycle_time: Option<Number>,
    /// What had to be assumed.
    pub notes: Vec<Note>,
}

/// The vector that this setting gives.
pub(super) fn vector(source: &Start, setting: Hint, states: &Names, context: &mut Context) -> Result<Plan> {
    let settings = context.settings;
    let (text, file) = match source {
        Start::Text(text) => (text.clone(), None),
        Start::File(path) => {
            (decode::file(path, settings.encoding.as_deref(), &mut context.notes, context.limits)?, Some(path))
        }
    };
    // The vector must settle its own decimal mark.
    let of_the_input = std::mem::replace(&mut context.numerals, Numerals::new(settings.decimal_mark));
    let plan = Reader { setting, states, context }.read(&text);
    context.numerals = of_the_input;
    let plan = plan.map_err(|error| error.with_hint(message!["see ", setting]));
    plan.map_err(|error| file.into_iter().fold(error, |error, file| error.in_file(file.display())))
}

struct Reader<'r, 'c> {
    setting: Hint,
    states: &'r Names,
    context: &'r mut Context<'c>,
}

impl Reader<'_, '_> {
    fn read(&mut self, text: &str) -> Result<Plan> {
        let sheets = table::sheets(text, self.context)?;
        self.context.line = 0;
        for way in [Self::as_a_timetable, Self::as_it_stands, Self::below_its_titles, Self::as_decimal_commas] {
            for sheet in &sheets {
                if let Some(plan) = way(self, sheet)? {
                    return self.settle_the_decimal_mark(sheet).map(|()| plan);
                }
            }
        }
        let sheet = sheets.first().expect("some separator is always a candidate");
        let rows = match self.first_rows(sheet).last() {
            Some(&first) if first > 0 => &sheet.trimmed(first).rows,
            _ => &sheet.rows,
        };
        Err(bare::misfit(rows, self.states))
    }

    /// The table of `spectrum`, as it was written or after a spreadsheet.
    fn as_a_timetable(&mut self, sheet: &Sheet) -> Result<Option<Plan>> {
        let heads_one = |&first: &usize| columns::heads_a_timetable(&sheet.rows[first]);
        let Some(first) = self.first_rows(sheet).into_iter().find(heads_one) else { return Ok(None) };
        self.note_titles(sheet, first);
        self.in_columns(&sheet.trimmed(first))
    }

    fn as_it_stands(&mut self, sheet: &Sheet) -> Result<Option<Plan>> {
        let Some(reading) = bare::find(&sheet.rows, self.states, self.context)? else { return Ok(None) };
        if reading.names.is_some() && self.decimal_commas(sheet).is_some() {
            self.context.notes.routine(
                "each line of the vector was read as a state and its number; if its comma is a decimal mark, put it in quotes",
            );
        }
        self.select(&reading).map(Some)
    }

    fn below_its_titles(&mut self, sheet: &Sheet) -> Result<Option<Plan>> {
        // In a single line, every cell counts.
        let firsts = if sheet.rows.len() > 1 { self.first_rows(sheet) } else { Vec::new() };
        // The last two are the data, and the header if there is one.
        for &first in &firsts[firsts.len().saturating_sub(2)..] {
            let body = sheet.trimmed(first);
            if let Some(reading) = bare::find(&body.rows, self.states, self.context)? {
                self.note_titles(sheet, first);
                return self.select(&reading).map(Some);
            }
        }
        let filled_cells = |first: usize| sheet.rows[first].iter().filter(|cell| !cell.is_empty()).count();
        let first = match firsts[..] {
            [.., header, _] if filled_cells(header) > 1 => header,
            [.., data] => data,
            [] => return Ok(None),
        };
        let body = sheet.trimmed(first);
        let has_states_on_top = body.rows[0].iter().filter(|cell| self.is_a_name(cell)).count() > 1;
        let body = if has_states_on_top { body.transposed().unwrap_or(body) } else { body };
        let plan = self.in_columns(&body)?;
        if plan.is_some() {
            self.note_titles(sheet, first);
        }
        Ok(plan)
    }

    fn as_decimal_commas(&mut self, sheet: &Sheet) -> Result<Option<Plan>> {
        let has_numbers_as_names = (0..self.states.len() as u32).any(|state| self.states.number(state).is_some());
        let Some(weights) = self.decimal_commas(sheet).filter(|_| !has_numbers_as_names) else { return Ok(None) };
        self.context.notes.warn("the commas of the vector were read as decimal marks");
        self.select(&Reading { names: None, weights: weights.iter().map(String::as_str).collect(), is_a_table: true })
            .map(Some)
    }

    /// A number for each state, if the sheet may be one column that was cut at its decimal commas.
    fn decimal_commas(&self, sheet: &Sheet) -> Option<Vec<String>> {
        let may_have_them = self.context.settings.decimal_mark != Some(DecimalMark::Point);
        if !sheet.is_separated_by(b',') || sheet.rows.len() < 2 || !may_have_them {
            return None;
        }
        let data = &sheet.rows[*self.first_rows(sheet).last()?..];
        let is_uncut_above = sheet.rows[..sheet.rows.len() - data.len()].iter().all(|row| row.len() == 1);
        let lines = Vec::from_iter(data.iter().map(|row| row.join(",")));
        let are_numbers = data.iter().all(|row| row.len() <= 2) && lines.iter().all(|line| table::is_entry(line));
        (is_uncut_above && are_numbers && lines.len() == self.states.len()).then_some(lines)
    }

    /// The rows at which the vector may begin: each title or header, and then the first row that is neither.
    fn first_rows(&self, sheet: &Sheet) -> Vec<usize> {
        let mut firsts = Vec::new();
        for (index, row) in sheet.rows.iter().enumerate() {
            let filled = Vec::from_iter(row.iter().filter(|cell| !cell.is_empty()));
            let Some(lead) = filled.first() else { continue };
            firsts.push(index);
            // A state whose name is mistyped must not pass for a title, so only a sentence may have a number in it.
            let words = filled.iter().filter(|cell| !table::is_entry(cell)).count();
            let is_text = words == filled.len() || sheet.is_separated_by_blanks() && words > 2;
            let names_states =
                is_state(lead, self.states) || row.iter().filter(|cell| self.is_a_name(cell)).count() > 1;
            let assigns =
                |cell: &&String| cell.rsplit_once('=').is_some_and(|(_, value)| table::is_numeral(value.trim()));
            let is_a_typing_error = filled.iter().any(|cell| cell.starts_with(char::is_numeric) && !cell.contains(' '))
                && filled.len() <= 2;
            if !is_text || names_states || filled.iter().any(assigns) || is_a_typing_error || firsts.len() > MOST_TITLES
            {
                break;
            }
        }
        firsts
    }

    /// Whether the cell names a state, and could not as well be a weight.
    fn is_a_name(&self, cell: &str) -> bool {
        is_state(cell, self.states) && !table::is_numeral(cell)
    }

    fn note_titles(&mut self, sheet: &Sheet, first: usize) {
        for (row, line) in sheet.rows[..first].iter().zip(&sheet.lines) {
            let title = row.join(" ");
            if !title.trim().is_empty() {
                self.context
                    .notes
                    .warn(format!("line {line} of the vector was skipped as a title: {}", quoted(title.trim())));
            }
        }
    }

    fn in_columns(&mut self, sheet: &Sheet) -> Result<Option<Plan>> {
        let Some(Columns { has_header, state, time, cycle_time, unused }) = columns::find(sheet, self.states)? else {
            return Ok(None);
        };
        if !unused.is_empty() {
            self.context.notes.warn(format!("not used in the vector: the column {}", unused.join(", ")));
        }
        // `spectrum` writes decimal points, whatever the caller says of other files.
        let is_ours = sheet.rows[0].starts_with(&["state", "cycle_time", "offset"].map(String::from))
            && !sheet.is_separated_by(b';');
        let is_a_timetable = columns::heads_a_timetable(&sheet.rows[0]);
        let mut times = Vec::new();
        let mut cycle_times = Vec::new();
        for (row, &line) in sheet.rows.iter().zip(&sheet.lines).skip(usize::from(has_header)) {
            let mut number = |column: usize| match cell(row, column).parse::<Number>() {
                Ok(number) if is_ours => Ok(Some(number)),
                _ => self.weight(cell(row, column)).map_err(|error| error.at_line(line)),
            };
            cycle_times.extend(cycle_time.map(&mut number).transpose()?.flatten());
            let time = number(time)?;
            if cell(row, state).is_empty() {
                return Err(Error::input("this row names no state").at_line(line));
            }
            // The names in the table of `spectrum` are checked later, where a state's label is known too.
            if !is_a_timetable && !is_state(cell(row, state), self.states) {
                return Err(Error::input(bare::no_state(cell(row, state), self.states)).at_line(line));
            }
            times.extend(time.map(|time| (name_in(cell(row, state)), time)));
        }
        let data = &sheet.rows[usize::from(has_header)..];
        self.note_missing_states(data.iter().filter(|row| !cell(row, time).is_empty()).count());
        cycle_times.dedup();
        if cycle_times.len() > 1 {
            cycle_times.clear();
            if self.setting == Hint::PLAN {
                self.context
                    .notes
                    .warn("the states of the plan differ in their cycle times, so only its offsets are used");
            }
        }
        Ok(Some(Plan { times: Selection::Weighted(times), cycle_time: cycle_times.pop(), notes: Vec::new() }))
    }

    fn weight(&mut self, cell: &str) -> Result<Option<Number>> {
        // That 0 is no arc does not make it no start.
        if table::is_entry(cell) {
            return self.context.spelled(cell);
        }
        if self.context.is_absent(cell) { Ok(None) } else { Err(Error::input(bare::no_number(cell))) }
    }

    fn select(&mut self, Reading { names, weights, is_a_table }: &Reading) -> Result<Plan> {
        let weights = weights.iter().map(|cell| self.weight(cell)).collect::<Result<Vec<_>>>()?;
        let times = match names.as_ref().filter(|names| !(*is_a_table && are_positions(names, self.states))) {
            None => {
                self.note_the_order();
                Selection::Vector(weights)
            }
            Some(names) => {
                self.note_missing_states(names.len());
                let pairs = names.iter().zip(weights).filter_map(|(name, weight)| Some((name_in(name), weight?)));
                Selection::Weighted(pairs.collect())
            }
        };
        Ok(Plan { times, cycle_time: None, notes: Vec::new() })
    }

    fn note_the_order(&mut self) {
        let states = self.states;
        if states.are_out_of_order() {
            let first = Vec::from_iter((0..states.len().min(5) as u32).map(|index| states.get(index))).join(", ");
            self.context.notes.warn(message![
                format!(
                    "the vector follows the order in which the file first names the states ({first}{}), ",
                    if states.len() > 5 { ", …" } else { "" }
                ),
                "not that of their names; ",
                self.setting,
                " also takes name=value"
            ]);
        }
    }

    fn note_missing_states(&mut self, named: usize) {
        if named < self.states.len() && self.setting == Hint::START {
            // An input of some equations has its values all the same.
            let others =
                if self.context.content == Content::Problem { "get nothing from it" } else { "are not initial" };
            let all = counted(self.states.len(), "state");
            self.context.notes.warn(format!("the start vector names {named} of {all}; the others {others}"));
        }
    }

    /// Fails if a number such as 1,500 is in doubt.
    fn settle_the_decimal_mark(&mut self, sheet: &Sheet) -> Result<()> {
        self.context.numerals.finish()?;
        // Spreadsheets write semicolons where the point groups thousands.
        self.context.numerals.expect_commas();
        if sheet.is_separated_by(b';') && self.context.numerals.finish().is_err() {
            self.context.notes.warn(message![
                "a point before three digits in the vector was read as a decimal mark; with ",
                Hint::DECIMAL.set("comma"),
                " it groups thousands"
            ]);
        }
        Ok(())
    }
}

/// The name of the state that a cell stands for.
fn name_in(cell: &str) -> String {
    table::unmarked(&table::state_name(cell)).into_owned()
}
