//! What a definition from the caller, as with `--set`, takes the place of.
//!
//! `coins = […]` replaces all that the text says about its name. `f(0) = 5` replaces only that value, and `f(n) = …`
//! only the equations.

use super::source::{Text, has_stated_ranges, name_of, words_of};
use crate::language::{Definition, Expr, Kind, Name, Op};
use rustc_hash::{FxHashMap, FxHashSet};

fn is_a_setting(definition: &Definition, settings_from: usize) -> bool {
    definition.left.span.start as usize >= settings_from
}

/// Applies the settings of whole names.
pub(super) fn replace_names(definitions: &mut Vec<Definition>, settings_from: usize) {
    let has_an_equation = |name: Name| {
        let is_one = |each: &Definition| each.left.children().iter().any(|index| !words_of(index).is_empty());
        definitions.iter().any(|each| name_of(&each.left) == name && !has_stated_ranges(each) && is_one(each))
    };
    // Beside an equation, `f(0..2) = […]` only gives values.
    let is_whole = |each: &&Definition| {
        each.left.children().is_empty() || has_stated_ranges(each) && !has_an_equation(name_of(&each.left))
    };
    let settings = definitions.iter().filter(|each| is_a_setting(each, settings_from));
    let replaced: FxHashSet<Name> = settings.filter(is_whole).map(|each| name_of(&each.left)).collect();
    // A list that replaces `p[1..4]` counts from where that did.
    let mut ranges: FxHashMap<Name, Expr> = FxHashMap::default();
    definitions.retain(|definition| {
        let is_kept = is_a_setting(definition, settings_from) || !replaced.contains(&name_of(&definition.left));
        if !is_kept && has_stated_ranges(definition) {
            ranges.insert(name_of(&definition.left), definition.left.clone());
        }
        is_kept
    });
    for definition in definitions.iter_mut().filter(|definition| definition.left.children().is_empty()) {
        if let Some(mut left) = ranges.remove(&name_of(&definition.left)) {
            for range in left.children_mut() {
                *range = Expr::joined(Op::Interval, vec![range.children_mut()[0].take()]);
            }
            definition.left.kind = left.kind;
        }
    }
}

/// What one index of a left side covers.
#[derive(PartialEq)]
enum Cover {
    All,
    Number(i64),
    Word(Name),
    /// Anything else, such as `3k + 1`, as it is written.
    Other(String),
}

/// Applies the settings that have indices. `is_fixed` says which words are constants or symbols.
pub(super) fn replace_cases(definitions: &mut Vec<Definition>, text: &Text, is_fixed: &dyn Fn(Name) -> bool) {
    let cover = |definition: &Definition| {
        // A constant's name is a variable where the right side has it too.
        let is_a_variable = |word: &Name| !is_fixed(*word) || definition.body.mentions(*word);
        let cover_of = |index: &Expr| {
            let is_scaled = index.any(&mut |part| matches!(part.op(), Some(Op::Product | Op::Adjacent)));
            match (&index.kind, index.bare_name()) {
                _ if !is_scaled && words_of(index).iter().any(is_a_variable) => Cover::All,
                (Kind::Integer(number), _) => Cover::Number(*number),
                (_, Some(word)) => Cover::Word(word),
                _ => Cover::Other(index.span.of(&text.whole).replace(' ', "")),
            }
        };
        Vec::from_iter(definition.left.children().iter().map(cover_of))
    };
    let is_own = |each: &Definition| !is_a_setting(each, text.settings_from);
    let settings = definitions.iter().filter(|each| !is_own(each) && !each.left.children().is_empty());
    for (name, covered) in Vec::from_iter(settings.map(|each| (name_of(&each.left), cover(each)))) {
        let is_of_the_name = |each: &Definition| is_own(each) && name_of(&each.left) == name;
        let is_replaced = |each: &Definition| is_of_the_name(each) && cover(each) == covered;
        // A formula replaces a number, a list, or a table that has no formula of its own.
        let replaces_all = covered.iter().all(|index| *index == Cover::All) && !definitions.iter().any(is_replaced);
        let is_given = |each: &Definition| cover(each).iter().any(|index| matches!(index, Cover::Number(_)));
        let is_a_sequence = |each: &Definition| {
            name_of(&each.left) == name
                && each.body.any(&mut |part| part.reference().is_some_and(|used| used.name == name))
        };
        let keeps_given_values = definitions.iter().any(is_a_sequence);
        definitions.retain(|each| {
            let is_overruled = replaces_all && is_of_the_name(each) && !(keeps_given_values && is_given(each));
            !is_replaced(each) && !is_overruled
        });
    }
}
