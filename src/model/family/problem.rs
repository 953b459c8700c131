//! The statements of a graph problem, read and resolved.

use super::diagram::Diagrams;
use super::graphs::{GraphFamily, Repetition};
use super::named::{NamedProblem, namings};
use super::notation::{Reader, check_signs};
use crate::automaton::Semiring;
use crate::diagnostic::{Error, Notes, Result, Span};
use crate::language::{Definition, Dialect, Expr, Heading, Name, Notation, Op, Statement, normalized, parse};
use crate::model::data::{Evaluator, Outside, Program, Text, Value, World, note_unused, resolve};
use crate::number::Number;
use crate::work::{Limits, distinct, on_a_deep_stack};

/// A label's value is kept in a byte.
const MOST_VALUES: usize = 256;
/// A slice may have so many labels in all, and so many edges.
const MOST_LABELS: u64 = 2000;
const MOST_EDGES: u64 = 200_000;

/// A graph problem as its author gave it. It is read anew for each task, which takes no time.
#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub(crate) struct Source {
    pub text: String,
    /// Names, each with the text of its value.
    pub settings: Vec<(String, String)>,
    pub has_decimal_comma: Option<bool>,
}

pub(crate) struct Problem<'a> {
    pub program: Program<'a>,
    pub(super) family: GraphFamily,
    /// Such as "domination of P(7) □ P(n)".
    pub title: String,
    pub(super) labels: Vec<Label>,
    pub semiring: Semiring,
    pub cost: Option<Expr>,
    pub rules: Vec<Expr>,
    /// The words `v`, `N` and `deg`.
    pub words: [Name; 3],
    pub graph_span: Span,
}

pub(super) struct Label {
    pub name: Name,
    /// The c of `x[c]`.
    pub index: Option<i64>,
    pub values: Vec<Number>,
}

/// Sizes and the values of labels cannot look at any graph.
struct NoGraph;

impl World for NoGraph {
    fn reference(&self, evaluator: &mut Evaluator, _: &Expr, name: Name, _: &[Value]) -> Result<Option<Value>> {
        let is_of_the_graph = evaluator.program.function(name).rules.is_empty();
        if is_of_the_graph { Err(Error::input("only a cost or a rule can look at the graph")) } else { Ok(None) }
    }
}

impl Source {
    /// Reads the problem and works on it. Errors are located in the text.
    pub(super) fn with_problem(
        &self,
        notes: &mut Notes,
        limits: &Limits,
        work: &mut (dyn FnMut(&Problem, &mut Notes) -> Result<()> + Send),
    ) -> Result<()> {
        let own = normalized(&self.text);
        let mut found = namings(&own);
        let naming = found.next();
        let named = match (&naming, found.next()) {
            (_, Some(second)) => Err(second.whole.error("a problem has been named already")),
            (Some(naming), None) => {
                NamedProblem::find(naming.name.of(&own)).map(Some).map_err(|error| error.at(naming.name))
            }
            (None, None) => Ok(None),
        };
        let bare = Text::new(&self.text, "", &[])?;
        let named = named.map_err(|error| bare.locate(error))?;
        // The name gives way to blanks, so that every span stays where it is.
        let mut plain = own.to_string();
        if let Some(naming) = naming {
            let heading = if naming.is_a_sentence { "graph" } else { "" };
            plain.replace_range(naming.whole.range(), &format!("{heading:<0$}", naming.whole.range().len()));
        }
        let supplement = named.map(|named| named.supplement()).unwrap_or_default();
        let text = Text::new(&plain, &supplement, &self.settings)?;
        let shown = Text::new(&self.text, &supplement, &self.settings)?;
        let notation = Notation { dialect: Dialect::Families, has_decimal_comma: self.has_decimal_comma };
        on_a_deep_stack(&mut || work(&Problem::read(&text, named, notation, notes, limits)?, notes))
            .map_err(|error| shown.locate(error))
    }
}

impl<'a> Problem<'a> {
    fn read(
        text: &'a Text,
        named: Option<NamedProblem>,
        notation: Notation,
        notes: &mut Notes,
        limits: &Limits,
    ) -> Result<Self> {
        let mut syntax = parse(&text.whole, notation, notes, limits)?;
        let mut headed = Vec::new();
        let mut constants = Vec::new();
        for statement in std::mem::take(&mut syntax.statements) {
            match statement {
                Statement::Headed(heading, expr) => headed.push((heading, expr)),
                Statement::Clause(clause)
                    if clause.any(&mut |part| !part.children().is_empty() && part.reference().is_some()) =>
                {
                    return Err(clause.span.error("write `rule` before a condition on labels"));
                }
                other => {
                    if let Statement::Definition(definition) = &other {
                        constants.extend(definition.left.bare_name());
                    }
                    syntax.statements.push(other);
                }
            }
        }
        let mut take = |is_it: fn(&Heading) -> bool| Vec::from_iter(headed.extract_if(.., |pair| is_it(&pair.0)));
        let graph = only(take(|heading| *heading == Heading::Graph), "graph")?;
        let graph =
            graph.ok_or_else(|| Error::input("the graph is missing; add a line such as `graph P(5) x C(n)`"))?.1;
        let objective = only(take(|heading| matches!(heading, Heading::Objective(_))), "objective")?;
        let declared = take(|heading| *heading == Heading::Label);
        if declared.is_empty() {
            return Err(Error::input(
                "the labels are missing; add a line such as `label x in 0..1` or `problem domination`",
            ));
        }

        // Further rules may speak of the number in the problem's name as k, unless the text has another use for that.
        let k = Name(syntax.names.intern("k"));
        let is_k_free = !constants.contains(&k) && !graph.mentions(k);
        let rule_with_k = headed.iter().find(|(_, rule)| is_k_free && rule.mentions(k));
        if let Some(((_, rule), value)) = rule_with_k.zip(named.and_then(|named| i64::try_from(named.k()?).ok())) {
            let left = Expr::word(k, rule.span);
            let body = Expr::integer(value, rule.span);
            syntax.statements.push(Statement::Definition(Definition {
                left,
                body,
                clauses: Vec::new(),
                is_otherwise: false,
            }));
        }
        for (heading, expr) in objective.iter().chain(&headed) {
            refuse_lone_operands(expr, *heading == Heading::Rule, &declared)?;
        }
        check_signs(&graph, &text.whole, notes)?;

        // All expressions are resolved together: the sizes, then the values and ranges of labels, the cost and the rules.
        let mut expressions = Vec::new();
        let written =
            Reader { names: &mut syntax.names, numbers: &mut expressions, constants: &constants }.graph(&graph)?;
        let words = ["v", "N", "deg"].map(|word| Name(syntax.names.intern(word)));
        let mut functions = words[1..].to_vec();
        let mut label_places = Vec::new();
        for (_, declaration) in &declared {
            let [label, values] = declaration.children() else { unreachable!("a label is declared by a membership") };
            let name = label.reference().expect("a label is a name").name;
            if functions.contains(&name) || name == words[0] || label.children().len() > 1 {
                return Err(label
                    .span
                    .error("a label needs a name of its own, with at most a range after it, as in `x[1..3]`"));
            }
            functions.push(name);
            label_places.push((name, expressions.len(), !label.children().is_empty()));
            expressions.extend([values].into_iter().chain(label.children()).cloned());
        }
        let first_of_the_graph = expressions.len();
        let semiring =
            if let Some((Heading::Objective(semiring), _)) = objective { semiring } else { Semiring::MinPlus };
        let has_a_cost = objective.is_some();
        expressions.extend(objective.into_iter().chain(headed).map(|pair| pair.1));
        let program = resolve(
            text,
            syntax,
            Outside { expressions: &mut expressions, variables: &words[..1], functions: &functions },
        )?;
        if let Some(&(_, span)) = program.infinities.iter().find(|pair| pair.0 != semiring) {
            return Err(span.error(format!(
                "this infinity would be the best value; only `{}` can forbid a labelling here",
                semiring.infinity()
            )));
        }

        let diagrams = Diagrams::new(limits);
        let mut evaluator = Evaluator::new(&program, &diagrams, &NoGraph, limits);
        let (mut family, title) = written.family(&expressions, &mut evaluator)?;
        if family.repetition() == Repetition::Once && family.is_bounded() {
            return Err(graph.span.error("this is one graph and no family; give one path or cycle the size n"));
        }
        let mut labels = Vec::new();
        for (name, place, has_indices) in label_places {
            labels.extend(Label::all(
                name,
                &expressions[place],
                has_indices.then(|| &expressions[place + 1]),
                &mut evaluator,
            )?);
        }
        if named.is_some_and(|named| named.is_on_edges()) {
            family = GraphFamily::Line(family.into());
        }
        allow_slice(&family, 1, labels.len()).map_err(|error| error.at(graph.span))?;
        let graph_span = graph.span;
        drop(evaluator);

        let mut rules = expressions.split_off(first_of_the_graph);
        let cost = has_a_cost.then(|| rules.remove(0));
        if !has_a_cost {
            notes.warn("there is no `minimize` or `maximize`, so f(n) is 0 wherever some labelling is allowed");
        }
        let is_the_named_one = |rule: &Expr| rule.span.start as usize > text.own;
        let title = match named {
            Some(named) if rules.iter().all(is_the_named_one) => format!("{} of {title}", named.title()),
            Some(named) => format!("{}, with further rules, of {title}", named.title()),
            None => format!("the {} total cost of a labelling of {title}", semiring.pick("least", "greatest")),
        };
        Ok(Self { program, family, title, labels, semiring, cost, rules, words, graph_span })
    }

    pub fn label_names(&self) -> Vec<String> {
        let name = |label: &Label| {
            self.program.names.get(label.name.0).into_owned()
                + &label.index.map_or_else(String::new, |index| format!("[{index}]"))
        };
        self.labels.iter().map(name).collect()
    }

    pub fn note_unused(&self, notes: &mut Notes) -> Result<()> {
        for label in self.labels.iter().filter(|label| !self.program.function(label.name).is_used) {
            notes.warn(format!("no cost or rule looks at the label {}", self.program.quoted(label.name)));
        }
        note_unused(&self.program, &|_| false, notes)
    }
}

fn only(mut statements: Vec<(Heading, Expr)>, what: &str) -> Result<Option<(Heading, Expr)>> {
    match &statements[..] {
        [first, _, ..] => Err(first
            .1
            .span
            .error(format!("there is another {what} besides this one, and a problem can have only one"))),
        _ => Ok(statements.pop()),
    }
}

/// `max(x(v))` and `sum(x(v)) >= 2` look as if they were about the whole graph, but v is one vertex.
fn refuse_lone_operands(expr: &Expr, is_a_rule: bool, labels: &[(Heading, Expr)]) -> Result<()> {
    let is_a_label = |name: Name| {
        labels.iter().any(|(_, declared)| declared.children()[0].reference().is_some_and(|label| label.name == name))
    };
    let is_one_value = |operand: &Expr| {
        let is_of_a_list = &mut |part: &Expr| {
            let is_a_call = part.reference().is_some_and(|used| !used.indices.is_empty() && !is_a_label(used.name));
            is_a_call || part.is_comprehension() || matches!(part.op(), Some(Op::List(_) | Op::Interval))
        };
        operand.any(&mut |part| part.reference().is_some_and(|used| is_a_label(used.name)))
            && !operand.any(is_of_a_list)
    };
    let is_global = match expr.op() {
        Some(Op::Best(_) | Op::Any) => true,
        Some(Op::Total | Op::Count) => is_a_rule,
        _ => false,
    };
    if is_global && matches!(expr.children(), [only] if is_one_value(only)) {
        return Err(expr.span.error(
            "this is about one vertex and not the whole graph, since a cost is summed and a rule holds at each v; give it a range, as in `for u in N[v]`",
        ));
    }
    expr.children().iter().try_for_each(|child| refuse_lone_operands(child, is_a_rule, labels))
}

fn allow_slice(family: &GraphFamily, n: usize, labels: usize) -> Result<()> {
    // A factor is built even where the product is empty.
    match family {
        GraphFamily::Product(_, a, b) => [a, b].into_iter().try_for_each(|factor| allow_slice(factor, n, 1))?,
        GraphFamily::Line(inner) => allow_slice(inner, n, 1)?,
        _ => {}
    }
    let (places, degree) = family.size(n);
    let sizes = [
        (places.saturating_mul(labels as u64), MOST_LABELS, "labels"),
        (places.saturating_mul(degree) / 2, MOST_EDGES, "edges"),
    ];
    match sizes.into_iter().find(|&(size, most, _)| size > most) {
        Some((size, most, unit)) => Err(Error::limit(format!(
            "a slice would have up to {size} {unit}, and the limit is {most}; widths of 15 to 25 are within reach"
        ))),
        None => Ok(()),
    }
}

/// Fails if G(n) is too large to be built whole.
pub(super) fn allow_graph(family: &GraphFamily, n: usize, labels: usize, limits: &Limits) -> Result<()> {
    /// A label with its rules takes the room of so many entries of a table.
    const LABEL_SIZE: u64 = 100;
    allow_slice(family, n, labels)?;
    let (places, _) = family.size(n);
    let slices = if family.repetition() == Repetition::Once { 1 } else { n as u64 };
    limits.allow_table("this graph", (places * labels as u64 * LABEL_SIZE).saturating_mul(slices))
}

impl Label {
    fn all(name: Name, values: &Expr, indices: Option<&Expr>, evaluator: &mut Evaluator) -> Result<Vec<Self>> {
        let members = evaluator.members(values)?;
        let numbers: Option<Vec<Number>> = members.iter().map(|value| value.number().cloned()).collect();
        let numbers = numbers
            .map(distinct)
            .filter(|numbers| !numbers.is_empty())
            .ok_or_else(|| values.span.error("the values of a label must be some numbers"))?;
        if numbers.len() > MOST_VALUES {
            return Err(Error::limit(format!("a label has {} values, and the limit is {MOST_VALUES}", numbers.len()))
                .at(values.span));
        }
        let label = |index: Option<i64>| Self { name, index, values: numbers.clone() };
        let Some(range) = indices else { return Ok(vec![label(None)]) };
        let (Some(Op::Interval), [low, high]) = (range.op(), range.children()) else {
            return Err(range.span.error("several labels of one name take a range, as in `x[1..3]`"));
        };
        let low = evaluator.integer(low)?;
        let high = evaluator.integer(high)?;
        match i128::from(high) - i128::from(low) + 1 {
            ..=0 => Err(range.span.error("this range is empty")),
            count if count > MOST_LABELS.into() => {
                Err(Error::limit(format!("a vertex has {count} labels, and the limit is {MOST_LABELS}")).at(range.span))
            }
            _ => Ok((low..=high).map(Some).map(label).collect()),
        }
    }
}
