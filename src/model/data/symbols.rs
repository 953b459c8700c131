//! Finding the symbols: the words that nothing defines, and that stand for themselves, as vertices and modes do.

use super::source::{Source, name_of, words_of};
use crate::language::{Expr, Kind, Name, Op};
use rustc_hash::{FxHashMap, FxHashSet};

/// `has_a_value` says which words are defined, by the text or by the language.
pub(super) fn find(source: &Source, has_a_value: &dyn Fn(Name) -> bool) -> FxHashSet<Name> {
    let mut symbols = listed(source);
    symbols.extend(only_indices(source));
    symbols.retain(|&word| !has_a_value(word));
    symbols
}

/// The words in the lists of constants, and in the sets of ranges.
fn listed(source: &Source) -> FxHashSet<Name> {
    fn items(list: &Expr, words: &mut Vec<Name>) {
        for item in list.children().iter().filter(|_| matches!(list.op(), Some(Op::List(_) | Op::Edge))) {
            words.extend(item.bare_name());
            items(item, words);
        }
    }
    let in_sets = |expr: &Expr, words: &mut Vec<Name>| {
        let mut variables = Vec::new();
        expr.visit(&mut |part| match &part.kind {
            Kind::Apply(Op::Member, sides) => items(&sides[1], words),
            Kind::Comprehension(each) => variables.extend_from_slice(&each.variables),
            _ => {}
        });
        words.retain(|word| !variables.contains(word));
    };
    let mut symbols = FxHashSet::default();
    for definition in &source.definitions {
        let mut words = Vec::new();
        let variables = Vec::from_iter(definition.left.children().iter().flat_map(words_of));
        if variables.is_empty() || definition.body.children().len() > 1 {
            items(&definition.body, &mut words);
        }
        [&definition.body].into_iter().chain(&definition.clauses).for_each(|expr| in_sets(expr, &mut words));
        symbols.extend(words.into_iter().filter(|word| !variables.contains(word)));
    }
    for declaration in &source.declarations {
        let mut words = Vec::new();
        in_sets(declaration, &mut words);
        symbols.extend(words);
    }
    symbols
}

/// The words that are never anything but a whole index of a function, and that cannot be variables there.
fn only_indices(source: &Source) -> FxHashSet<Name> {
    let has_indices = |left: &&Expr| !left.children().is_empty();
    let functions: FxHashSet<Name> = source.lefts().filter(has_indices).map(name_of).collect();
    let mut otherwise_used = FxHashSet::default();
    for expr in source.lefts().chain(source.uses()) {
        expr.visit(&mut |part| {
            if !part.reference().is_some_and(|reference| functions.contains(&reference.name)) {
                otherwise_used.extend(part.children().iter().filter_map(Expr::bare_name));
            }
            if let Kind::Comprehension(each) = &part.kind {
                otherwise_used.extend(&each.variables);
            }
        });
    }
    otherwise_used.extend(source.uses().filter_map(Expr::bare_name));

    // In `dp[i][hold] = dp[i-1][free] + 1`, nothing binds `free`.
    let whole_indices = |left: &Expr| Vec::from_iter(left.children().iter().filter_map(Expr::bare_name));
    let on_a_left: FxHashSet<Name> =
        source.lefts().filter(|left| left.children().len() > 1).flat_map(whole_indices).collect();
    let mut symbols = FxHashSet::default();
    for definition in &source.definitions {
        let bound = words_of(&definition.left);
        symbols.extend(
            words_of(&definition.body).into_iter().filter(|word| !bound.contains(word) && on_a_left.contains(word)),
        );
    }

    // In `c(a, b) = 4; c(b, a) = 1`, variables would make the two contradict each other.
    let mut tables: FxHashMap<Name, Option<Vec<Vec<Name>>>> = FxHashMap::default();
    for definition in &source.definitions {
        let words = whole_indices(&definition.left);
        let is_entry = words.len() == definition.left.children().len()
            && definition.body.is_number()
            && definition.clauses.is_empty();
        let entries = tables.entry(name_of(&definition.left)).or_insert(Some(Vec::new()));
        match entries.as_mut().filter(|_| is_entry && !definition.is_otherwise) {
            Some(entries) => entries.push(words),
            None => *entries = None,
        }
    }
    // A table that nothing reads is no table, but a formula with two equations.
    let is_read = |name: Name| {
        source.uses().any(|expr| expr.any(&mut |part| part.reference().is_some_and(|used| used.name == name)))
    };
    tables.retain(|&name, entries| entries.as_ref().is_some_and(|entries| entries.len() > 1) && is_read(name));
    symbols.extend(tables.into_values().flatten().flatten().flatten());
    symbols.retain(|word| !otherwise_used.contains(word));
    symbols
}
