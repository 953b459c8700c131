//! From statements to a program: the definitions of each name, with the variables of their left sides.

use super::binding::{Binder, is_bounded};
use super::program::{Binding, Function, Pattern, Program, Rule};
use super::source::{Source, Text, has_stated_ranges, name_of, words_of};
use super::{settings, subscripts, symbols};
use crate::diagnostic::{Notes, Result, counted};
use crate::language::{
    Definition, Expr, Kind, ListKind, Name, Op, Reference, Statement, Style, Syntax, constant_named,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::Cell;

/// What the model brings to a text.
#[derive(Default)]
pub(crate) struct Outside<'a> {
    /// The expressions of its own statements, which are resolved in place.
    pub expressions: &'a mut [Expr],
    /// The variables that those may use.
    pub variables: &'a [Name],
    /// The functions that it defines.
    pub functions: &'a [Name],
}

pub(crate) fn resolve<'a>(text: &'a Text, syntax: Syntax, outside: Outside) -> Result<Program<'a>> {
    let mut source =
        Source { names: syntax.names, definitions: Vec::new(), declarations: Vec::new(), others: outside.expressions };
    for statement in syntax.statements {
        match statement {
            Statement::Definition(definition) => source.definitions.push(definition),
            Statement::Clause(clause) | Statement::Headed(_, clause) => clause.split_into(&mut source.declarations),
        }
    }
    declare_ranges(&mut source, &text.whole);
    // A graph problem has no use for subscripts, and may well have labels such as `x_1`.
    if outside.functions.is_empty() {
        subscripts::settle(&mut source)?;
    }
    settings::replace_names(&mut source.definitions, text.settings_from);
    spread_given_values(&mut source.definitions, &text.whole)?;
    make_indexed_sets_lists(&mut source);

    let mut is_defined = vec![false; source.names.len()];
    source
        .lefts()
        .map(name_of)
        .chain(outside.functions.iter().copied())
        .for_each(|name| is_defined[name.index()] = true);
    let has_a_value = |word: Name| {
        let is_builtin = constant_named(&source.names.get(word.0)).is_some() && source.names.get(word.0) != "e";
        is_defined[word.index()] || is_builtin || outside.variables.contains(&word)
    };
    let symbols = symbols::find(&source, &has_a_value);
    let constants: FxHashSet<Name> = source.lefts().filter_map(Expr::bare_name).collect();
    let is_fixed = |word: Name| symbols.contains(&word) || constants.contains(&word);
    settings::replace_cases(&mut source.definitions, text, &is_fixed);
    let Source { names, definitions, declarations, others } = source;
    let functions = std::iter::repeat_with(Function::default).take(names.len()).collect();
    let mut program = Program {
        text: &text.whole,
        names,
        functions,
        is_tropical: syntax.is_tropical,
        infinities: Vec::new(),
        doubts: Notes::default(),
    };
    let mut binder = Binder {
        program: &mut program,
        is_defined,
        symbols,
        infinities: FxHashMap::default(),
        declarations: declarations.into_iter().map(|clause| (clause, false)).collect(),
        pending: Vec::new(),
        scope: Vec::new(),
        indices: 0,
        owner: None,
        is_under_best: false,
    };
    binder.define(definitions, outside.functions)?;
    binder.scope = outside.variables.to_vec();
    binder.indices = 0;
    others.iter_mut().try_for_each(|expr| binder.bind(expr))?;
    if let Some((clause, _)) = binder.declarations.iter().find(|pair| !pair.1) {
        return Err(clause.span.error("this is no definition, and is about no index or variable of one"));
    }
    program.mark_vectors();
    Ok(program)
}

/// `i = 1, …, r` defines no constant if i is an index somewhere. It is the range of that index.
fn declare_ranges(source: &mut Source, text: &str) {
    let mut indices: FxHashSet<Name> = source.lefts().flat_map(Expr::children).flat_map(words_of).collect();
    for expr in source.lefts().chain(source.uses()) {
        expr.visit(&mut |part| match &part.kind {
            Kind::Comprehension(each) if each.is_subscript() => indices.extend(&each.variables),
            Kind::Reference(reference) => {
                let word = source.names.get(reference.name.0);
                let letter = word.rsplit_once('_').map(|pair| pair.1).filter(|tail| tail.chars().count() == 1);
                indices.extend(letter.and_then(|letter| source.names.find(letter)).map(Name));
                indices.extend(reference.indices.iter().filter_map(Expr::bare_name));
            }
            _ => {}
        });
    }
    let is_a_range = |definition: &mut Definition| {
        let is_unbracketed = !definition.body.span.of(text).starts_with(['(', '[', '\\']);
        let is_a_set = match definition.body.op() {
            Some(Op::Interval | Op::List(ListKind::Set)) => true,
            op => op == Some(Op::List(ListKind::Plain)) && is_unbracketed,
        };
        is_a_set
            && definition.clauses.is_empty()
            && definition.left.bare_name().is_some_and(|name| indices.contains(&name))
    };
    for Definition { left, body, .. } in source.definitions.extract_if(.., is_a_range) {
        source.declarations.push(Expr::joined(Op::Member, vec![left, body]));
    }
}

/// C and Mathematica write a list in braces. Only an index shows that it is no set.
fn make_indexed_sets_lists(source: &mut Source) {
    fn make_a_list(expr: &mut Expr) {
        if let Kind::Apply(Op::List(shape @ ListKind::Set), items) = &mut expr.kind {
            *shape = ListKind::Plain;
            items.iter_mut().for_each(make_a_list);
        }
    }
    let is_a_set = |each: &Definition| each.body.op() == Some(Op::List(ListKind::Set));
    if !source.definitions.iter().any(is_a_set) {
        return;
    }
    let mut indexed = FxHashSet::default();
    for expr in source.uses() {
        expr.visit(&mut |part| {
            indexed.extend(part.reference().filter(|used| !used.indices.is_empty()).map(|used| used.name))
        });
    }
    for Definition { left, body, .. } in &mut source.definitions {
        if left.bare_name().is_some_and(|name| indexed.contains(&name)) {
            make_a_list(body);
        }
    }
}

/// Beside an equation for f, `f(0..2) = [0, 1, 1]` gives three values. `x(0) = x_0` says nothing.
fn spread_given_values(definitions: &mut Vec<Definition>, text: &str) -> Result<()> {
    let first_index = |expr: &Expr| match (expr.reference(), expr.children()) {
        (Some(reference), [Expr { kind: Kind::Integer(index), .. }]) => Some((reference.name, *index)),
        _ => None,
    };
    definitions.retain(|each| first_index(&each.left).is_none() || first_index(&each.left) != first_index(&each.body));
    let others = definitions.iter().filter(|each| !has_stated_ranges(each)).map(|each| name_of(&each.left));
    let others: FxHashSet<Name> =
        if definitions.iter().any(has_stated_ranges) { others.collect() } else { return Ok(()) };
    let is_spread = |each: &mut Definition| has_stated_ranges(each) && others.contains(&name_of(&each.left));
    for Definition { left, body, .. } in Vec::from_iter(definitions.extract_if(.., is_spread)) {
        let is_list = matches!(body.op(), Some(Op::List(_)));
        let values = match (left.children(), left.children()[0].children()) {
            ([_], [Expr { kind: Kind::Integer(low), .. }, Expr { kind: Kind::Integer(high), .. }]) => {
                let count = high.checked_sub(*low).filter(|&more| is_list && more == body.children().len() as i64 - 1);
                count.map(|_| (*low..=*high).zip(body.children()))
            }
            _ => None,
        };
        let cause = || {
            format!(
                "give {} a list of as many values, or write a condition",
                crate::diagnostic::quoted(left.span.of(text))
            )
        };
        for (index, value) in values.ok_or_else(|| left.span.error(cause()))? {
            let reference = Reference::new(name_of(&left), vec![(Style::Round, Expr::integer(index, left.span))]);
            let left = Expr { kind: Kind::Reference(reference), span: left.span };
            definitions.push(Definition { left, body: value.clone(), clauses: Vec::new(), is_otherwise: false });
        }
    }
    Ok(())
}

/// The words of left sides that are variables although a constant has their name.
struct Shadows {
    /// Those that some definition has on both sides.
    on_both_sides: FxHashSet<Name>,
    /// The functions and positions at which some definition has a variable beyond doubt.
    settled: FxHashSet<(Name, usize)>,
    /// The names of functions. Without indices they have no value, so they are always variables.
    functions: FxHashSet<Name>,
}

impl Binder<'_, '_> {
    fn define(&mut self, mut definitions: Vec<Definition>, provided: &[Name]) -> Result<()> {
        if let Some(clash) = definitions.iter().find(|each| provided.contains(&name_of(&each.left))) {
            return Err(clash.left.span.error("this name has a meaning already; choose another"));
        }
        provided.iter().for_each(|name| self.program.functions[name.index()].arity = 1);
        self.name_infinities(&mut definitions);
        let shadows = self.shadows(&definitions);
        let mut order = Vec::new();
        for definition in definitions {
            let name = name_of(&definition.left);
            order.push((name, self.program.function(name).rules.len()));
            self.add(definition, &shadows)?;
        }
        self.program.mark_vectors();
        let suggestions = self.share_clauses(&order);
        order.into_iter().try_for_each(|(name, number)| self.bind_rule(name, number, &suggestions))?;
        self.owner = None;
        Ok(())
    }

    /// `INF = float('inf')` is only another spelling, so that `-INF` has its meaning too.
    fn name_infinities(&mut self, definitions: &mut Vec<Definition>) {
        definitions.retain(|definition| {
            let Some((name, semiring)) = definition.left.bare_name().zip(self.infinity(&definition.body)) else {
                return true;
            };
            self.is_defined[name.index()] = false;
            self.infinities.insert(name, semiring);
            false
        });
    }

    fn shadows(&self, definitions: &[Definition]) -> Shadows {
        let has_variables = |each: &&Definition| !each.left.children().is_empty() && !has_stated_ranges(each);
        let functions = definitions.iter().filter(has_variables).map(|each| name_of(&each.left)).collect();
        let mut shadows = Shadows { on_both_sides: FxHashSet::default(), settled: FxHashSet::default(), functions };
        for definition in definitions {
            for (position, index) in definition.left.children().iter().enumerate() {
                let words = words_of(index);
                if words.iter().any(|&word| self.is_free(word)) {
                    shadows.settled.insert((name_of(&definition.left), position));
                }
                shadows.on_both_sides.extend(words.into_iter().filter(|&word| definition.body.mentions(word)));
            }
        }
        shadows
    }

    /// Adds a definition to its function, with the variables of its left side found but nothing bound.
    fn add(&mut self, definition: Definition, shadows: &Shadows) -> Result<()> {
        let has_stated_ranges = has_stated_ranges(&definition);
        let Definition { left, body, clauses, is_otherwise } = definition;
        let (span, Kind::Reference(mut reference)) = (left.span, left.kind) else {
            unreachable!("a left side is a name")
        };
        let name = reference.name;
        let mut indices = reference.take_indices();
        if has_stated_ranges {
            self.program.functions[name.index()].stated_ranges = indices.drain(..).map(|pair| pair.1).collect();
        }
        let mut patterns: Vec<Pattern> = Vec::new();
        for (position, (style, index)) in indices.into_iter().enumerate() {
            let may_shadow = !shadows.settled.contains(&(name, position));
            let is_variable = |word: &Name| {
                let is_shadow = may_shadow && self.is_defined[word.index()] && shadows.on_both_sides.contains(word);
                let is_letter_e = self.program.names.get(word.0) == "e"
                    && !self.is_defined[word.index()]
                    && !self.symbols.contains(word);
                self.is_free(*word) || shadows.functions.contains(word) || is_shadow || is_letter_e
            };
            let mut words: Vec<Name> = words_of(&index).into_iter().filter(is_variable).collect();
            let is_constant = words.is_empty();
            words.retain(|&word| patterns.iter().all(|earlier| earlier.variable() != Some(word)));
            words.dedup();
            let binding = match words[..] {
                [] if is_constant => Binding::Constant,
                [] => Binding::Dependent,
                [variable] if is_linear(&index, variable) => Binding::Binds(variable),
                _ => {
                    return Err(index
                        .span
                        .error("an index on the left is a number, or a line in one variable such as `k + 1` or `3k`"));
                }
            };
            patterns.push(Pattern { index, binding, style });
        }
        let function = &mut self.program.functions[name.index()];
        if let Some(first) = function.rules.first().filter(|first| first.patterns.is_empty() != patterns.is_empty()) {
            let other = first.span;
            let count = counted(first.patterns.len(), "index").replace("indexs", "indices");
            let cause = format!(
                "{} has {count} on line {}; give the two different names, or change the list as a whole",
                self.program.quoted(name),
                other.line(self.program.text)
            );
            return Err(span.error(cause));
        }
        function.arity = function.arity.max(patterns.len());
        function.first_mention.get_or_insert(span.start);
        let declared = Vec::new();
        let suggested = Vec::new();
        let has_applied = Cell::new(false);
        function.rules.push(Rule {
            span,
            patterns,
            conditions: clauses,
            is_conditional: false,
            is_otherwise,
            declared,
            suggested,
            body,
            has_applied,
        });
        Ok(())
    }

    /// A clause after a definition that has no use for it stands by itself. Returns the ranges of left sides.
    fn share_clauses(&mut self, order: &[(Name, usize)]) -> FxHashMap<Name, Expr> {
        let mut suggestions = FxHashMap::default();
        for &(name, number) in order {
            let clauses = std::mem::take(&mut self.program.functions[name.index()].rules[number].conditions);
            for clause in clauses {
                let rule = &self.program.function(name).rules[number];
                let mut free = Vec::new();
                self.free_words(&clause, &mut free);
                let is_its_own =
                    |word: &Name| rule.variables().any(|variable| variable == *word) || rule.body.mentions(*word);
                if !free.is_empty() && !free.iter().any(is_its_own) {
                    self.declarations.push((clause, false));
                    continue;
                }
                if let (Some(Op::Member), [variable]) = (clause.op(), &free[..]) {
                    suggestions.entry(*variable).or_insert_with(|| clause.clone());
                }
                self.program.functions[name.index()].rules[number].conditions.push(clause);
            }
        }
        suggestions
    }

    fn bind_rule(&mut self, name: Name, number: usize, suggestions: &FxHashMap<Name, Expr>) -> Result<()> {
        let function = &mut self.program.functions[name.index()];
        let mut ranges = std::mem::take(&mut function.stated_ranges);
        let rule = &mut function.rules[number];
        let mut patterns = std::mem::take(&mut rule.patterns);
        let clauses = std::mem::take(&mut rule.conditions);
        // A number stays in its place, where `is_a_multiple` looks for it.
        let mut body = if rule.body.is_number() { rule.body.clone() } else { rule.body.take() };
        self.owner = Some(name);
        self.scope = patterns.iter().filter_map(Pattern::variable).collect();
        self.indices = self.scope.len();

        let mut conditions = Vec::new();
        for clause in clauses {
            let mut free = Vec::new();
            self.free_words(&clause, &mut free);
            if free.is_empty() { conditions.push(clause) } else { self.pending.push((clause, false)) }
        }
        self.bind(&mut body)?;
        if let Some((mut clause, _)) = std::mem::take(&mut self.pending).into_iter().find(|pair| !pair.1) {
            self.bind(&mut clause)?;
        }
        let mut declared = Vec::new();
        let mut suggested = Vec::new();
        for variable in self.scope.clone() {
            let clauses = self.clauses_about(variable);
            if !is_bounded(variable, &conditions) {
                declared.extend(clauses);
                suggested.extend(suggestions.get(&variable).cloned());
            }
        }
        let indices = patterns.iter_mut().map(|pattern| &mut pattern.index);
        let clauses = conditions.iter_mut().chain(&mut declared).chain(&mut suggested);
        indices.chain(clauses).chain(&mut ranges).try_for_each(|expr| self.bind(expr))?;

        let is_selective = |pattern: &Pattern| {
            let has_factor = pattern.index.any(&mut |part| matches!(part.op(), Some(Op::Product | Op::Otimes)));
            pattern.binding == Binding::Dependent || pattern.variable().is_some() && has_factor
        };
        let function = &mut self.program.functions[name.index()];
        function.stated_ranges = ranges;
        let rule = &mut function.rules[number];
        rule.is_conditional = !rule.is_otherwise && (!conditions.is_empty() || patterns.iter().any(is_selective));
        rule.patterns = patterns;
        rule.conditions = conditions;
        rule.body = body;
        rule.declared = declared;
        rule.suggested = suggested;
        Ok(())
    }
}

/// Whether the index is a multiple of the variable plus something without it.
fn is_linear(index: &Expr, variable: Name) -> bool {
    let mut with_it = index.children().iter().filter(|part| part.mentions(variable));
    match index.op() {
        None => index.bare_name() == Some(variable),
        Some(Op::Sum | Op::Negate | Op::List(_)) => with_it.all(|part| is_linear(part, variable)),
        Some(Op::Product | Op::Adjacent) => {
            with_it.next().is_some_and(|part| is_linear(part, variable)) && with_it.next().is_none()
        }
        _ => false,
    }
}
