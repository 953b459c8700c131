//! Whether a subscript is an index, as in `x_k`, or a part of a name, as in `x_max`.
//!
//! Every underscore first becomes a subscript. Then those that nothing shows to be indices are folded back into
//! their names, so that `x_a`, `x_{a}` and `xₐ` end as the same thing either way.

use super::program::looks_like_a_vector;
use super::source::{Source, name_of, words_of};
use crate::automaton::Names;
use crate::diagnostic::{Result, Span};
use crate::language::{Definition, Expr, Kind, Name, Op, Reference, Style, constant_named, plain_subscript};
use rustc_hash::{FxHashMap, FxHashSet};

/// A subscript that is one word or one number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Tail {
    Word(Name),
    Number(i64),
}

/// What the whole text shows about its subscripts.
#[derive(Default)]
struct Evidence {
    /// The words that are used as variables somewhere.
    variables: FxHashSet<Name>,
    /// The letters that only subscripts such as that of `a_{ij}` show to be variables.
    letters: FxHashSet<char>,
    /// The words that are items of lists.
    listed: FxHashSet<Name>,
    /// The names that stand on a left side with no subscript, with how many indices.
    defined: FxHashMap<Name, usize>,
    defined_with_tails: FxHashSet<(Name, Tail)>,
    used: FxHashSet<Name>,
    used_with_tails: FxHashSet<(Name, Tail)>,
    /// The names that have a variable in some subscript, with how many indices that subscript has.
    indexed: FxHashMap<Name, usize>,
    vectors: FxHashSet<Name>,
    /// Whether some subscript is in braces and has a sum, so that the author knows how to write one.
    has_sums: bool,
}

pub(super) fn settle(source: &mut Source) -> Result<()> {
    if !has_subscripts(source) {
        return Ok(());
    }
    let spellings = unfold(source)?;
    let evidence = Evidence::of(source);
    source.rewrite(&mut |expr, names| {
        let span = expr.span;
        let Kind::Reference(reference) = &mut expr.kind else { return Ok(()) };
        let Some(tail) = tail_of(reference) else { return Ok(()) };
        let is_index = evidence.is_index(reference, tail, names);
        if is_index && reference.is_glued && !evidence.has_sums && matches!(tail, Tail::Word(_)) {
            return Err(span.error(
                "what follows may belong to the subscript, as in `f_{n-1}`, or not, as in `f_n - 1`; write one of them",
            ));
        }
        let mut indices = reference.take_indices();
        let mut name = reference.name;
        if let Some(parts) = evidence.parts(name, tail, names, span).filter(|_| is_index) {
            indices.splice(..1, parts.into_iter().map(|part| (Style::Subscript, part)));
        } else if !is_index {
            indices.remove(0);
            let plain = format!("{}_{}", names.get(name.0), spelled(tail, names));
            name = spellings.get(&plain).copied().unwrap_or_else(|| Name(names.intern(&plain)));
        }
        *reference = Reference::new(name, indices);
        Ok(())
    })
}

fn spelled(tail: Tail, names: &Names) -> String {
    match tail {
        Tail::Word(word) => names.get(word.0).into_owned(),
        Tail::Number(number) => number.to_string(),
    }
}

fn tail_of(reference: &Reference) -> Option<Tail> {
    match &reference.indices.first().filter(|_| reference.subscripts() == 1)?.kind {
        Kind::Integer(number) if *number >= 0 => Some(Tail::Number(*number)),
        Kind::Reference(word) if word.indices.is_empty() => Some(Tail::Word(word.name)),
        _ => None,
    }
}

/// `x_k` or `xₖ` as its two parts.
fn split(word: &str) -> Option<(&str, String)> {
    let base = word.trim_end_matches(|c| plain_subscript(c).is_some());
    let (base, tail) = match base.len() < word.len() {
        true => (base, word[base.len()..].chars().filter_map(plain_subscript).collect()),
        false => word.rsplit_once('_').map(|(base, tail)| (base, tail.to_owned()))?,
    };
    let is_numeral = tail.parse::<i64>().is_ok_and(|number| number.to_string() == tail);
    let is_word = tail.starts_with(char::is_alphabetic) && !tail.contains('\'');
    (!base.is_empty() && (is_numeral || is_word || tail.is_empty())).then_some((base, tail))
}

fn has_subscripts(source: &Source) -> bool {
    let is_subscripted = &mut |part: &Expr| part.reference().is_some_and(|each| each.subscripts() > 0);
    (0..source.names.len() as u32).any(|name| split(&source.names.get(name)).is_some())
        || source.lefts().chain(source.uses()).any(|expr| expr.any(is_subscripted))
}

/// The defined words that are names as they stand, though they could be split.
fn whole_names(source: &Source) -> FxHashSet<Name> {
    let names = &source.names;
    let mut subscripted = FxHashSet::default();
    // The words that are followed by an index in their own subscript's letter, as in `x_n(n-1)`.
    let mut repeating = FxHashSet::default();
    let letter_of = |name: Name| Some(Name(names.find(&split(&names.get(name.0))?.1)?));
    for expr in source.lefts().chain(source.uses()) {
        expr.visit(&mut |part| {
            let Some(reference) = part.reference() else { return };
            if reference.subscripts() > 0 {
                subscripted.insert(reference.name);
            } else if let ([index], Some(letter)) = (part.children(), letter_of(reference.name)) {
                repeating.extend(index.mentions(letter).then_some(reference.name));
            }
        });
    }
    let defined: FxHashSet<Name> = source.lefts().map(name_of).collect();
    let mut whole = FxHashSet::default();
    let mut spellings: FxHashMap<String, FxHashSet<Name>> = FxHashMap::default();
    for definition in &source.definitions {
        let name = name_of(&definition.left);
        let word = names.get(name.0);
        let (base, tail) = split(&word).unwrap_or((&word, String::new()));
        let is_subscripted = names.find(base).is_some_and(|base| subscripted.contains(&Name(base)));
        let has_its_subscript =
            letter_of(name).is_some_and(|word| !defined.contains(&word) && definition.body.mentions(word));
        let is_a_long_word = tail.chars().count() > 1 && tail.starts_with(char::is_alphabetic);
        let is_a_function_of_it = has_its_subscript && definition.left.children().is_empty();
        let has_one_index = definition.left.children().len() == 1;
        let has_other_letters = words_of(&definition.left).iter().any(|&word| Some(word) != letter_of(name));
        if is_a_long_word && !is_subscripted && !is_a_function_of_it {
            whole.insert(name);
        }
        if repeating.contains(&name) && (!has_one_index || has_other_letters) {
            repeating.remove(&name);
        }
        if has_one_index && !is_subscripted {
            spellings.entry(format!("{base}_{tail}")).or_default().insert(name);
        }
    }
    whole.extend(source.lefts().map(name_of).filter(|name| repeating.contains(name)));
    // Two spellings that are both defined, such as `x_1` and `x₁`, or `x` and `x_`, are two names.
    whole.extend(spellings.into_values().filter(|alike| alike.len() > 1).flatten());
    whole
}

/// Returns how the names on left sides were spelled, by their spelling with an underscore.
fn unfold(source: &mut Source) -> Result<FxHashMap<String, Name>> {
    let whole = whole_names(source);
    let mut spellings = FxHashMap::default();
    for name in source.lefts().map(name_of) {
        spellings.extend(split(&source.names.get(name.0)).map(|(base, tail)| (format!("{base}_{tail}"), name)));
    }
    source.rewrite(&mut |expr, names| {
        let span = expr.span;
        let Kind::Reference(reference) = &mut expr.kind else { return Ok(()) };
        let word = names.get(reference.name.0).into_owned();
        let Some((base, tail)) = split(&word).filter(|_| reference.subscripts() == 0) else { return Ok(()) };
        if whole.contains(&reference.name) || constant_named(&word).is_some() {
            return Ok(());
        }
        let base = Name(names.intern(base));
        // A bare underscore is that of `f_(n-1)`, or of Mathematica's `n_`.
        let mut indices = reference.take_indices();
        let is_glued = reference.is_glued;
        if !tail.is_empty() {
            let index = tail
                .parse()
                .map_or_else(|_| Expr::word(Name(names.intern(&tail)), span), |number| Expr::integer(number, span));
            indices.insert(0, (Style::Subscript, index));
        }
        *reference = Reference::new(base, indices);
        reference.is_glued = is_glued;
        Ok(())
    })?;
    Ok(spellings)
}

impl Evidence {
    fn of(source: &Source) -> Self {
        let mut evidence = Self::default();
        for reference in source.lefts().filter_map(Expr::reference) {
            match tail_of(reference) {
                Some(tail) => drop(evidence.defined_with_tails.insert((reference.name, tail))),
                None => drop(evidence.defined.insert(reference.name, reference.indices.len())),
            }
        }
        source.lefts().for_each(|left| evidence.gather(left, &source.names, false));
        for expr in source.uses() {
            evidence.gather(expr, &source.names, false);
            expr.visit(&mut |part| evidence.note_use(part));
        }
        evidence.infer_variables(&source.names);
        source.definitions.iter().for_each(|definition| evidence.infer_from_both_sides(definition));
        for expr in source.lefts().chain(source.uses()) {
            expr.visit(&mut |part| {
                part.reference().into_iter().for_each(|each| evidence.note_index(each, &source.names))
            });
        }
        // Twice, since a vector may be one through a constant that is defined after it.
        for definition in source.definitions.iter().chain(&source.definitions) {
            if looks_like_a_vector(&definition.body, &|each| {
                each.indices.is_empty() && evidence.vectors.contains(&each.name)
            }) {
                evidence.vectors.insert(name_of(&definition.left));
            }
        }
        evidence
    }

    /// Collects the variables and the listed words. Within a subscript, even a constant's name may be a variable.
    fn gather(&mut self, expr: &Expr, names: &Names, in_subscript: bool) {
        if let Some(word) = expr.bare_name() {
            let has_a_value = self.defined.contains_key(&word) || constant_named(&names.get(word.0)).is_some();
            if in_subscript || !has_a_value {
                self.variables.insert(word);
            }
        }
        if let Kind::Comprehension(each) = &expr.kind {
            self.variables.extend(&each.variables);
        }
        let is_list = matches!(expr.op(), Some(Op::List(_))) && expr.children().len() > 1;
        for (position, child) in expr.children().iter().enumerate() {
            let is_subscript = expr.reference().is_some_and(|reference| position < reference.subscripts());
            let is_target = expr.op() == Some(Op::Member) && position == 0;
            match child.bare_name() {
                Some(_) if is_subscript => {}
                Some(word) if is_list => drop(self.listed.insert(word)),
                _ if is_target => self.variables.extend(words_of(child)),
                _ => self.gather(child, names, is_subscript || in_subscript && expr.reference().is_none()),
            }
            self.has_sums |= is_subscript && child.op() == Some(Op::Sum);
        }
    }

    /// In `w_i`, where w is a list and nothing defines w_i, the subscript can only be a variable.
    fn infer_variables(&mut self, names: &Names) {
        for &(name, tail) in &self.used_with_tails {
            let Tail::Word(word) = tail else { continue };
            let is_known =
                self.variables.contains(&word) || self.listed.contains(&word) || self.defined.contains_key(&word);
            if !is_known && self.defined.get(&name) == Some(&0) && !self.defined_with_tails.contains(&(name, tail)) {
                self.letters.extend(names.get(word.0).chars().filter(|_| names.get(word.0).chars().count() <= 2));
            }
        }
        self.variables.extend(self.letters.iter().filter_map(|letter| names.find(&letter.to_string())).map(Name));
    }

    /// In `c_{i,j} = z_i - z_j`, where nothing defines z_j as a name, j can only be a variable.
    fn infer_from_both_sides(&mut self, Definition { left, body, .. }: &Definition) {
        let subscripts = left.reference().map_or(0, Reference::subscripts);
        for word in left.children()[..subscripts].iter().filter_map(Expr::bare_name) {
            let is_read_at_it = |used: &Reference| {
                let tail = Tail::Word(word);
                tail_of(used) == Some(tail) && !self.defined_with_tails.contains(&(used.name, tail))
            };
            let is_a_symbol = self.listed.contains(&word) || self.defined.contains_key(&word);
            if !is_a_symbol && body.any(&mut |part| part.reference().is_some_and(is_read_at_it)) {
                self.variables.insert(word);
            }
        }
    }

    fn note_use(&mut self, expr: &Expr) {
        let Some(reference) = expr.reference() else { return };
        // `f_n-1` beside `f_n = …` must be refused, and not taken for a constant.
        if let Some(tail @ Tail::Word(word)) = tail_of(reference).filter(|_| reference.is_glued)
            && self.defined_with_tails.contains(&(reference.name, tail))
            && self.defined_with_tails.contains(&(reference.name, Tail::Number(0)))
        {
            self.variables.insert(word);
        }
        match tail_of(reference) {
            Some(tail) => drop(self.used_with_tails.insert((reference.name, tail))),
            None if !reference.indices.is_empty() => drop(self.used.insert(reference.name)),
            None => {}
        }
    }

    fn note_index(&mut self, reference: &Reference, names: &Names) {
        let count = match tail_of(reference) {
            Some(Tail::Word(word)) if self.variables.contains(&word) => 1,
            Some(Tail::Word(word)) if self.is_run_together(word, names) => names.get(word.0).chars().count(),
            Some(_) => 0,
            None => reference.subscripts(),
        };
        if count > 0 {
            let known = self.indexed.entry(reference.name).or_default();
            *known = count.max(*known);
        }
    }

    /// Whether the word is several variables or digits, as in `T_{ij}`.
    fn is_run_together(&self, word: Name, names: &Names) -> bool {
        let is_variable = |c: char| {
            self.letters.contains(&c)
                || names.find(c.encode_utf8(&mut [0; 4])).is_some_and(|name| self.variables.contains(&Name(name)))
        };
        let spelling = names.get(word.0);
        let is_known =
            self.variables.contains(&word) || self.defined.contains_key(&word) || self.listed.contains(&word);
        !is_known
            && (2..=3).contains(&spelling.chars().count())
            && spelling.chars().all(|c| c.is_ascii_digit() || is_variable(c))
    }

    fn is_index(&self, reference: &Reference, tail: Tail, names: &Names) -> bool {
        let name = reference.name;
        if let Tail::Word(word) = tail {
            if self.variables.contains(&word) || self.is_run_together(word, names) {
                return true;
            }
            if !self.listed.contains(&word) && self.defined.get(&word) != Some(&0) {
                return false;
            }
        }
        let arity = self.defined.get(&name).copied();
        let is_defined_so = self.defined_with_tails.contains(&(name, tail));
        let further = reference.indices.len() - 1;
        let is_whole_vector =
            arity.map_or_else(|| self.used.contains(&name), |arity| arity == further && self.vectors.contains(&name));
        let is_component = further > 0 && is_whole_vector;
        // Beside `x(n) = …`, the statement `x_0 = 5` gives a value. `x_1 = 5` may be a constant that is used.
        let is_constant = tail != Tail::Number(0) && self.used_with_tails.contains(&(name, tail));
        let is_given_value = further == 0 && arity == Some(1) && !is_constant;
        self.indexed.contains_key(&name) || arity.is_some() && !is_defined_so || is_component || is_given_value
    }

    /// The indices of a subscript that runs several together.
    fn parts(&self, name: Name, tail: Tail, names: &mut Names, span: Span) -> Option<Vec<Expr>> {
        let spelling = spelled(tail, names);
        let is_several = match tail {
            Tail::Word(word) => self.is_run_together(word, names),
            Tail::Number(_) => spelling.len() > 1 && self.indexed.get(&name) == Some(&spelling.len()),
        };
        let part = |c: char| match c.to_digit(10) {
            Some(digit) => Expr::integer(digit.into(), span),
            None => Expr::word(Name(names.intern(c.encode_utf8(&mut [0; 4]))), span),
        };
        is_several.then(|| spelling.chars().map(part).collect())
    }
}
