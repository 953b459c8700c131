//! Everything that is written should be used. What is not may show that the text was misread or misspelt.

use super::evaluator::Evaluator;
use super::program::Program;
use crate::diagnostic::{Notes, Result, loose};
use crate::language::Name;

/// No more names than this are listed in a note, or looked at for a slip.
const MOST_NAMES: usize = 5;

impl Evaluator<'_> {
    /// Passes on all that was assumed. Fails if a table has an entry that no index reached.
    pub fn report(&self, notes: &mut Notes) -> Result<()> {
        notes.extend(self.program.doubts.0.iter().map(|note| note.message().clone()));
        self.doubts.values().for_each(|(span, reading)| notes.doubt(*span, self.program.text, reading));
        let mut counted_from = [Vec::new(), Vec::new()];
        for usage in self.usage.values() {
            let name = usage.name.map(|name| self.program.names.get(name.0));
            for dimension in usage.dimensions.iter().take(usage.whole_from) {
                let Some(place) = dimension.is_reached.iter().position(|&is_reached| !is_reached) else { continue };
                let base = dimension.base;
                let length = dimension.is_reached.len() as i64;
                let word = name.as_deref().unwrap_or("p");
                let other = if base == 0 { 1 } else { 0 };
                return Err(usage.span.error(format!(
                    "no index reaches entry {} of this list, which counts from {base}; leave that entry out, or write `{word}[{other}..{}] = […]` if it counts from {other}",
                    base + place as i64,
                    other + length - 1,
                )));
            }
            if let (Some(name), Some(first), false) = (name, usage.dimensions.first(), usage.is_base_stated) {
                counted_from[first.base as usize].push(format!("`{name}`"));
            }
        }
        for (names, (base, way)) in counted_from.iter().zip([(0, "`[ ]`"), (1, "a subscript or `( )`")]) {
            if !names.is_empty() {
                let verb = if names.len() == 1 { "counts" } else { "count" };
                notes.routine(format!("{} {verb} from {base}, as lists do that are read with {way}", listed(names)));
            }
        }
        Ok(())
    }
}

fn listed(names: &[String]) -> String {
    match names {
        [only] => only.clone(),
        [first @ .., last] if names.len() <= MOST_NAMES => format!("{} and {last}", first.join(", ")),
        _ => format!("{} and {} more", names[..MOST_NAMES].join(", "), names.len() - MOST_NAMES),
    }
}

/// Notes the definitions that nothing uses, other than those of the names that are answers.
pub(crate) fn note_unused(program: &Program, is_an_answer: &dyn Fn(Name) -> bool, notes: &mut Notes) -> Result<()> {
    let names = program.defined();
    let is_unused = |name: &Name| !program.function(*name).is_used && !is_an_answer(*name);
    let unused: Vec<Name> = names.iter().copied().filter(is_unused).collect();
    for &name in unused.iter().take(100) {
        let word = program.names.get(name.0);
        let is_meant = |other: &&Name| !is_unused(other) && is_a_slip(&word, &program.names.get(other.0));
        if let Some(&other) = names.iter().find(is_meant) {
            let cause = format!("nothing uses {}; did you mean {}?", program.quoted(name), program.quoted(other));
            return Err(program.function(name).rules[0].span.error(cause));
        }
    }
    let mut idle: Vec<String> = unused.iter().map(|&name| program.quoted(name)).collect();
    for function in
        names.iter().map(|&name| program.function(name)).filter(|function| function.is_used && function.axis.is_none())
    {
        let is_idle = |rule: &&super::program::Rule| rule.is_given(None) && !rule.has_applied.get();
        idle.extend(function.rules.iter().filter(is_idle).map(|rule| program.excerpt(rule.span)));
    }
    if !idle.is_empty() {
        notes.warn(format!("nothing uses {}", listed(&idle)));
    }
    Ok(())
}

/// Whether one name is nearly the other. Names that differ in a digit or after an underscore are a series.
fn is_a_slip(word: &str, other: &str) -> bool {
    let stem =
        |name: &str| loose(name.split('_').next().unwrap_or_default().trim_end_matches(|c: char| c.is_ascii_digit()));
    let plain = loose(word).replace('_', "");
    let other_plain = loose(other).replace('_', "");
    let is_of_a_series =
        stem(word) == stem(other) && word.rsplit('_').next().is_some_and(|tail| tail.len() < 3 || tail == word);
    let is_long = (3..64).contains(&plain.len().min(other_plain.len()));
    plain == other_plain || is_long && !is_of_a_series && strsim::osa_distance(&plain, &other_plain) == 1
}
