//! Which names are sequences, and which of their indices is the unbounded one, their *axis*.
//!
//! A name is a sequence if it leads to a recursion. Everything else is data.

use crate::diagnostic::{Notes, Result, quoted};
use crate::graph::Csr;
use crate::language::{Expr, Kind, Name, Op, Reference, Relation, Style};
use crate::model::data::{Binding, Pattern, Program, Rule, bounds_on};
use rustc_hash::FxHashSet;

/// For each name, whether a cycle of references can be reached from it.
pub(super) fn find_recursion(program: &Program) -> Vec<bool> {
    let mut references: Vec<(u32, u32)> = Vec::new();
    for (function, user) in program.functions.iter().zip(0..).filter(|pair| pair.0.arity > 0) {
        for rule in &function.rules {
            let mut note = |part: &Expr| references.extend(part.reference().map(|used| (used.name.0, user)));
            rule.conditions.iter().chain([&rule.body]).for_each(|expr| expr.visit(&mut note));
        }
    }
    leads_to_a_cycle(program.functions.len(), &references)
}

/// Takes away what uses nothing, again and again. Each pair is what is used, and its user.
pub(super) fn leads_to_a_cycle(count: usize, uses: &[(u32, u32)]) -> Vec<bool> {
    let users = Csr::grouped(count, uses.iter().copied());
    let mut waiting = vec![0u32; count];
    uses.iter().for_each(|pair| waiting[pair.1 as usize] += 1);
    let mut settled: Vec<u32> = (0..count as u32).filter(|&name| waiting[name as usize] == 0).collect();
    while let Some(name) = settled.pop() {
        for &user in users.of(name) {
            waiting[user as usize] -= 1;
            settled.extend((waiting[user as usize] == 0).then_some(user));
        }
    }
    waiting.into_iter().map(|count| count > 0).collect()
}

pub(super) fn is_recursive(expr: &Expr, is_sequence: &[bool]) -> bool {
    expr.any(&mut |part| part.reference().is_some_and(|used| is_sequence[used.name.index()]))
}

/// Gives every sequence its axis, and makes the entries of vectors one more finite index.
pub(super) fn settle(program: &mut Program, is_sequence: &[bool]) -> Result<()> {
    let sequences: Vec<Name> = program.defined().into_iter().filter(|name| is_sequence[name.index()]).collect();
    let mut letters = FxHashSet::default();
    for &name in &sequences {
        let shortest = program.function(name).rules.iter().filter(|rule| rule.patterns.len() == 1);
        letters.extend(shortest.flat_map(Rule::variables));
        if let Ok(axis) = axis_of(program, name, is_sequence, &FxHashSet::default()) {
            letters.extend(variables_at(program, name, axis));
        }
    }
    let mut components = vec![None; program.functions.len()];
    for &name in &sequences {
        components[name.index()] = component_of(program, name, is_sequence, &letters);
    }
    for &name in &sequences {
        if let Some(component) = components[name.index()] {
            split_vectors(program, name, component);
        }
        let axis = axis_of(program, name, is_sequence, &letters)?;
        program.functions[name.index()].axis = Some(axis);
    }
    let mut doubts = std::mem::take(&mut program.doubts);
    for name in program.defined() {
        let mut rules = std::mem::take(&mut program.functions[name.index()].rules);
        let function = program.function(name);
        let is_an_answer = is_sequence[name.index()] || sequences.is_empty() && !function.is_used;
        for rule in &mut rules {
            if rule.patterns.len() != function.arity {
                let cause =
                    format!("{} has more indices in another definition; give each the same", program.quoted(name));
                return Err(rule.span.error(cause));
            }
            complete_references(&mut rule.body, program, &components);
            if is_an_answer {
                apply_declarations(rule, function.axis, program.text)?;
                check_update(rule, program.text, &mut doubts)?;
            }
            rule.is_otherwise &= !is_recursive(&rule.body, is_sequence);
        }
        if let Some(axis) = function.axis {
            exempt_boundaries(&mut rules, axis, is_sequence);
        }
        program.functions[name.index()].rules = rules;
    }
    program.doubts = doubts;
    Ok(())
}

fn variables_at<'a>(program: &'a Program, name: Name, position: usize) -> impl Iterator<Item = Name> + 'a {
    let function = program.function(name);
    let full = function.rules.iter().filter(|rule| rule.patterns.len() == function.arity);
    full.filter_map(move |rule| rule.patterns[position].variable())
}

/// What the definitions of a sequence show about one of its indices.
#[derive(Clone, Copy, Default)]
struct Signs {
    has_a_variable: bool,
    /// It has a stated range, or indexes a table.
    is_finite: bool,
    /// Sequences are referred to at a fixed distance in it.
    is_lagged: bool,
    /// Its variable is named as that of another sequence's axis.
    is_named_so: bool,
}

fn axis_of(program: &Program, name: Name, is_sequence: &[bool], letters: &FxHashSet<Name>) -> Result<usize> {
    let function = program.function(name);
    if function.arity == 1 {
        return Ok(0);
    }
    let mut signs = vec![Signs::default(); function.arity];
    for rule in function.rules.iter().filter(|rule| rule.patterns.len() == function.arity) {
        for (pattern, signs) in rule.patterns.iter().zip(&mut signs) {
            let Some(variable) = pattern.variable() else { continue };
            signs.has_a_variable = true;
            signs.is_finite |= is_finite(program, rule, variable);
            signs.is_lagged |= is_lagged(rule, pattern, variable, is_sequence);
            signs.is_named_so |= letters.contains(&variable);
        }
    }
    let preferences: [fn(&Signs) -> bool; 5] = [
        |signs| signs.is_lagged && !signs.is_finite,
        |signs| signs.is_named_so && !signs.is_finite,
        |signs| signs.is_lagged,
        |signs| signs.has_a_variable && !signs.is_finite,
        |signs| signs.has_a_variable,
    ];
    let fitting =
        |test: &fn(&Signs) -> bool| Vec::from_iter((0..signs.len()).filter(|&position| test(&signs[position])));
    let span = function.rules.iter().find(|rule| rule.specificity() == 0).unwrap_or(&function.rules[0]).span;
    match preferences.iter().map(fitting).find(|positions| !positions.is_empty()).as_deref() {
        Some([axis]) => Ok(*axis),
        _ => Err(span.error(format!(
            "only one index of {} can be unbounded; give each of the others a range, as in `j ∈ 0..3`",
            program.quoted(name)
        ))),
    }
}

fn is_finite(program: &Program, rule: &Rule, variable: Name) -> bool {
    // The `i ≤ 0` of a first case ends only that case.
    let is_a_base =
        !rule.body.any(&mut |part| part.reference().is_some_and(|used| program.function(used.name).arity > 0));
    let is_fixed = |end: &Expr| rule.variables().all(|other| !end.mentions(other));
    let is_stated = rule.conditions.iter().chain(&rule.declared).chain(&rule.suggested).any(|clause| {
        let is_an_upper_end = |(relation, end): &(Relation, &Expr)| matches!(relation, Relation::Less | Relation::AtMost) && is_fixed(end);
        let is_drawn = matches!((clause.op(), clause.children()), (Some(Op::Member), [item, set]) if item.variable() == Some(variable) && set.op() != Some(Op::Interval));
        is_drawn || !is_a_base && bounds_on(variable, clause).iter().any(is_an_upper_end)
    });
    let indexes_a_table = &mut |part: &Expr| {
        let is_table = part.reference().is_some_and(|used| program.function(used.name).arity == 0)
            || matches!(part.op(), Some(Op::Component(_)));
        let indices = &part.children()[usize::from(part.op().is_some()).min(part.children().len())..];
        is_table && indices.iter().any(|index| is_a_shift(index, variable))
    };
    is_stated || rule.body.any(indexes_a_table)
}

fn is_a_shift(index: &Expr, variable: Name) -> bool {
    let is_around = matches!(index.op(), Some(Op::Sum | Op::Best(_) | Op::List(_)));
    index.variable() == Some(variable) || is_around && index.children().iter().any(|part| is_a_shift(part, variable))
}

fn is_lagged(rule: &Rule, pattern: &Pattern, variable: Name, is_sequence: &[bool]) -> bool {
    let is_moved = |index: &Expr| {
        is_a_shift(index, variable) && (index.variable().is_none() || pattern.index.variable().is_none())
    };
    rule.body.any(&mut |part| {
        part.reference().is_some_and(|used| is_sequence[used.name.index()] && used.indices.iter().any(is_moved))
    })
}

/// Where a sequence of vectors has the index of their entries, and from what that counts.
#[derive(Clone, Copy)]
struct Component {
    position: usize,
    base: u8,
    /// Whether no definition has that index, so that references may put it where they like.
    is_added: bool,
}

fn component_of(program: &Program, name: Name, is_sequence: &[bool], letters: &FxHashSet<Name>) -> Option<Component> {
    let function = program.function(name);
    let is_whole = |rule: &Rule| rule.patterns.len() + 1 == function.arity;
    if !function.rules.iter().any(is_whole) {
        return function.is_vector.then_some(Component { position: 0, base: 1, is_added: true });
    }
    let styles = &function.rules.iter().find(|rule| rule.patterns.len() == function.arity)?.patterns;
    let axis = axis_of(program, name, is_sequence, letters).ok();
    let is_finite = |position: &usize| Some(*position) != axis;
    let subscript = (0..function.arity).filter(is_finite).find(|&position| styles[position].style == Style::Subscript);
    let position = subscript.or_else(|| (0..function.arity).rfind(is_finite))?;
    Some(Component { position, base: (styles[position].style != Style::Square).into(), is_added: false })
}

/// `x(k) = v` becomes `x_c(k) = v_c`.
fn split_vectors(program: &mut Program, name: Name, Component { position, base, is_added }: Component) {
    let variable = Name(program.names.intern("·"));
    let function = &mut program.functions[name.index()];
    function.arity += usize::from(is_added);
    function.is_vector = true;
    for rule in function.rules.iter_mut().filter(|rule| rule.patterns.len() + 1 == function.arity) {
        let span = rule.body.span;
        let index = Expr { kind: Kind::Variable(variable), span };
        rule.patterns.insert(
            position,
            Pattern { index: index.clone(), binding: Binding::Binds(variable), style: Style::Subscript },
        );
        let owner = [Expr { kind: Kind::Symbol(name), span }, Expr::integer(position as i64, span)];
        rule.body =
            Expr::apply(Op::Component(base), [rule.body.take(), index].into_iter().chain(owner).collect(), span);
    }
}

/// A reference that lacks a finite index is the vector over it. One into such a vector reads an entry.
fn complete_references(expr: &mut Expr, program: &Program, components: &[Option<Component>]) {
    expr.children_mut().iter_mut().for_each(|child| complete_references(child, program, components));
    let span = expr.span;
    let Kind::Reference(reference) = &mut expr.kind else { return };
    let function = program.function(reference.name);
    let component = components[reference.name.index()];
    let Some(axis) = function.axis else { return };
    let is_added = component.is_some_and(|component| component.is_added);
    let is_whole = reference.indices.len() + 1 == function.arity && !reference.indices.is_empty();
    let has_a_leading_entry = reference.subscripts() > 0 && reference.subscripts() < reference.indices.len();
    let has_an_added_entry = is_added && reference.indices.len() == function.arity && !has_a_leading_entry;
    if !is_whole && !has_an_added_entry {
        return;
    }
    let mut indices = reference.take_indices();
    let entry = if is_whole { None } else { indices.pop() };
    let position = component.map_or_else(
        || (0..function.arity).rfind(|&position| position != axis).unwrap_or(0),
        |component| component.position,
    );
    indices.insert(position, (Style::Subscript, Expr { kind: Kind::Whole, span }));
    *reference = Reference::new(reference.name, indices);
    if let Some((style, index)) = entry {
        *expr = Expr::apply(Op::Entry(style), vec![expr.take(), index], span);
    }
}

/// A range that stands by itself holds for every sequence with that index.
fn apply_declarations(rule: &mut Rule, axis: Option<usize>, text: &str) -> Result<()> {
    let variable = axis.or((rule.patterns.len() == 1).then_some(0)).and_then(|axis| rule.patterns[axis].variable());
    let is_on_the_axis = |clause: &Expr| variable.is_some_and(|variable| clause.mentions(variable));
    let places = Vec::from_iter(rule.declared.iter().filter(|clause| is_on_the_axis(clause)).map(|clause| clause.span));
    if let Some(other) = places.iter().find(|other| other.line(text) != places[0].line(text)) {
        return Err(other
            .error("it is not clear which equation this belongs to; put each condition on the line of its equation"));
    }
    let has_its_own = rule.conditions.iter().any(is_on_the_axis);
    rule.conditions.extend(
        std::mem::take(&mut rule.declared).into_iter().filter(|clause| !has_its_own || !is_on_the_axis(clause)),
    );
    Ok(())
}

/// `f(n) = min(f(n), …)` is a step of a loop. With a range in it, the order of the loops would decide its value.
fn check_update(rule: &Rule, text: &str, doubts: &mut Notes) -> Result<()> {
    let left = rule.span.of(text);
    let operands = rule.body.children().iter().filter(|_| matches!(rule.body.op(), Some(Op::Best(_))));
    let Some(again) = operands.map(|operand| operand.span).find(|span| span.of(text) == left) else { return Ok(()) };
    if rule.body.any(&mut |part| part.is_comprehension()) {
        return Err(again.error(
            "this updates a value in place; leave it out, and take the best over a range, as in `min(f(n-c) + 1 for c in coins)`",
        ));
    }
    let reading = format!("{} adds nothing to its own right side; it is no value from before a loop", quoted(left));
    doubts.doubt(again, text, &reading);
    Ok(())
}

/// `d[i][0] = 0` is meant to win over `d[i][j] = … for i ≥ 1`, although only that has a condition.
fn exempt_boundaries(rules: &mut [Rule], axis: usize, is_sequence: &[bool]) {
    let is_general =
        |rule: &Rule| rule.is_conditional && !rule.is_given(Some(axis)) && is_recursive(&rule.body, is_sequence);
    let general: Vec<usize> = (0..rules.len())
        .filter(|&number| rules[number].specificity() + 1 < rules[number].patterns.len() && is_general(&rules[number]))
        .collect();
    for number in general {
        let is_a_boundary = |other: &&Rule| {
            !other.is_conditional
                && !other.is_otherwise
                && !other.is_given(Some(axis))
                && other.specificity() > rules[number].specificity()
        };
        let exclusion = |boundary: &Rule| {
            let pairs = rules[number]
                .patterns
                .iter()
                .zip(&boundary.patterns)
                .filter(|pair| pair.1.binding == Binding::Constant);
            let equal = pairs.map(|(own, fixed)| {
                Expr::apply(Op::Compare(Relation::Equal), vec![own.index.clone(), fixed.index.clone()], boundary.span)
            });
            Expr::apply(Op::Not, vec![Expr::apply(Op::And, equal.collect(), boundary.span)], boundary.span)
        };
        let exclusions: Vec<Expr> = rules.iter().filter(is_a_boundary).map(exclusion).collect();
        rules[number].conditions.extend(exclusions);
    }
}
