//! From what a reader collected to an automaton: the settings that apply to every format.

use super::registry::Format;
use super::shared::{Content, Context, Settings};
use super::start;
use crate::automaton::{Automaton, Builder, Purpose, RegisterAutomaton, Selection, Semiring, State};
use crate::diagnostic::{Error, Hint, Message, Note, Notes, Result, message, quoted};
use crate::model::GraphProblem;
use crate::number::Number;
use crate::work::Limits;
use dashu_int::IBig;

/// What was read from a file, and what the reader had to assume.
#[derive(Clone, Debug)]
pub struct Input {
    pub(super) automaton: Automaton,
    pub(super) registers: Option<RegisterAutomaton>,
    format: Format,
    notes: Vec<Note>,
    sentences: Vec<String>,
    orientation: Option<Message>,
    orientation_text: Option<String>,
    is_reversed: bool,
}

/// What a file holds, where a graph problem is left unsolved. See [`ReadOptions::read_subject`](crate::ReadOptions::read_subject).
#[derive(Clone, Debug)]
pub enum Subject {
    /// Anything but a graph problem.
    Automaton(Box<Input>),
    /// A graph problem, for which each question picks its own solver.
    Problem(GraphProblem),
}

impl Subject {
    pub(super) fn new(format: Format, mut context: Context) -> Result<Self> {
        let Some(problem) = context.problem.take() else {
            return Ok(Self::Automaton(Input::new(format, context)?.into()));
        };
        check_applicable(&mut context, format)?;
        Ok(Self::Problem(problem.with_remarks(context.notes)))
    }

    /// Assumptions and warnings that a person should see.
    pub fn remarks(&self) -> &[Note] {
        match self {
            Self::Automaton(input) => input.remarks(),
            Self::Problem(problem) => problem.remarks(),
        }
    }

    /// It as an automaton, for which a graph problem is solved for all n.
    ///
    /// # Errors
    /// If the slices of a graph problem grow with n, or if a limit is reached.
    pub fn into_input(self, limits: &Limits) -> Result<Input> {
        let problem = match self {
            Self::Automaton(input) => return Ok(*input),
            Self::Problem(problem) => problem,
        };
        let automaton = problem.automaton(limits)?;
        Ok(Input::of(automaton, Format::Family, Notes(problem.remarks().to_vec())))
    }
}

impl Input {
    fn of(automaton: Automaton, format: Format, notes: Notes) -> Self {
        let sentences = notes.0.iter().map(|note| note.message().to_string()).collect();
        Self {
            automaton,
            registers: None,
            format,
            notes: notes.0,
            sentences,
            orientation: None,
            orientation_text: None,
            is_reversed: false,
        }
    }

    /// The weighted automaton. A register automaton has been converted to one.
    pub fn automaton(&self) -> &Automaton {
        &self.automaton
    }

    /// The register automaton, if the file was one and no option changed its function.
    pub fn registers(&self) -> Option<&RegisterAutomaton> {
        self.registers.as_ref()
    }

    /// The format that the file was read as.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Assumptions and warnings that a person should see.
    pub fn notes(&self) -> &[String] {
        &self.sentences
    }

    /// The same notes with their hints as data, so that a front end can word them.
    pub fn remarks(&self) -> &[Note] {
        &self.notes
    }

    /// For a matrix, a sentence on which way its entries were read. It is among the notes too.
    pub fn orientation(&self) -> Option<&str> {
        self.orientation_text.as_deref()
    }

    /// The same sentence with its hint as data.
    pub fn orientation_remark(&self) -> Option<&Message> {
        self.orientation.as_ref()
    }

    /// For a regular expression, what to tell a person whose question may be about its words, as a comparison may.
    pub fn letters_note(&self) -> Option<&'static str> {
        (self.format == Format::Regex).then_some(
            "the letters of a pattern play no part, so this is about the lengths of its matches, and not about its language",
        )
    }

    /// Whether the file lists arcs, and transposing has turned each of them round.
    pub fn is_reversed(&self) -> bool {
        self.is_reversed
    }

    pub(super) fn new(format: Format, mut context: Context) -> Result<Self> {
        context.numerals.finish()?;
        let settings = context.settings;
        let content = context.content;
        check_applicable(&mut context, format)?;
        let orientation = orient(&mut context);
        let registers = context.registers.take();
        let converted = registers.as_ref().map(|registers| registers.to_automaton(context.limits)).transpose()?;
        let mut builder = std::mem::replace(&mut context.builder, Builder::new(Semiring::MinPlus));
        let has_started = content == Content::Problem;
        let names = converted.as_ref().map_or(builder.names(), Automaton::names);
        let start = if has_started { None } else { start::read(names, &mut context)? };
        let absent = settings.absent.as_deref().and_then(|text| context.numerals.unambiguous(text));
        let is_assumed = context.clues.is_assumed();
        context.clues.note_suggestion(&mut context.notes);
        builder.set_semiring(context.semiring());
        if settings.unit_steps {
            builder.make_steps_one();
        }
        let Context { letters, mut notes, limits, node_weights, .. } = context;
        let automaton = converted.map_or_else(|| Ok::<_, Error>(letters.label(builder.build()?)), Ok)?;
        if content.is_matrix() {
            note_stand_ins(&automaton, settings, &mut notes);
        }
        let mut automaton = edited(automaton, absent, node_weights, settings, limits)?;
        Builder::allow(0, automaton.arc_count() as u64, limits)?;

        let everywhere = (!content.has_ends()).then_some(&Selection::All);
        if let Some(states) = start.as_ref().or(settings.initial.as_ref()).or(everywhere).filter(|_| !has_started) {
            let setting = if start.is_some() { Hint::START } else { Hint::INITIAL };
            automaton = automaton
                .with_initial_within(states, limits)
                .map_err(|error| error.with_hint(message!["see ", setting]))?;
        }
        if let Some(states) = settings.accepting.as_ref().or(everywhere) {
            automaton = automaton
                .with_final_within(states, limits)
                .map_err(|error| error.with_hint(message!["see ", Hint::FINAL]))?;
        }
        if format == Format::Rec {
            note_absence(&automaton, &mut notes);
        }
        note_crossed_labels(&automaton, &mut notes);
        note_ends(&automaton, settings, content, &mut notes);
        if automaton.letter_count() > 1 {
            let letters = automaton.letter_count();
            notes.warn(format!("the arcs carry {letters} different letters, so f(n) is the best weight of any word of length n; this says nothing on determinising the original"));
        }
        if is_assumed {
            notes.routine(message![
                "the file names no semiring, so min-plus was assumed; ",
                Hint::SEMIRING.set("max-plus"),
                " takes the greatest weight"
            ]);
        }
        let registers = registers.filter(|_| !settings.changes_the_function());
        let orientation_text = orientation.as_ref().map(ToString::to_string);
        let is_reversed = matches!(content, Content::Graph | Content::Dataflow)
            && (settings.transpose || settings.transpose_matrices);
        Ok(Self { registers, orientation, orientation_text, is_reversed, ..Self::of(automaton, format, notes) })
    }
}

/// Equations that never get started are mostly a slip.
fn note_absence(automaton: &Automaton, notes: &mut Notes) {
    if automaton.state_count() > 0 && !automaton.useful_states().contains(&true) {
        let cause =
            "f is absent at every index, since no given value leads to it; check those and the conditions, or see ";
        notes.warn(message![cause, Hint::FINAL]);
    }
}

/// No setting is ignored without a word.
fn check_applicable(context: &mut Context, format: Format) -> Result<()> {
    let settings = context.settings;
    for (hint, is_given) in [(Hint::TRANSPOSE, settings.transpose), (Hint::ABSENT, settings.absent.is_some())] {
        if is_given && context.content.has_ends() {
            return Err(Error::input(message![
                hint,
                " is for matrices and graphs, and this is an automaton with initial and final states"
            ]));
        }
    }
    if settings.start.is_some() && settings.initial.is_some() {
        return Err(Error::input(message![
            Hint::START,
            " and ",
            Hint::INITIAL,
            " both give the initial weights; choose one"
        ]));
    }
    settings.edits().try_for_each(|edit| context.builder.origin().allow(Purpose::Edit(edit)))?;
    for hint in settings.particular().filter(|hint| !context.heeded.contains(hint)) {
        context.notes.warn(message![hint, format!(" has no effect on this {format} file")]);
    }
    Ok(())
}

/// Turns the arcs round if asked to. For a matrix, says which way its entries were read.
fn orient(context: &mut Context) -> Option<Message> {
    let is_asked = context.settings.transpose || context.settings.transpose_matrices && !context.content.has_ends();
    if is_asked || context.content == Content::SystemMatrix {
        context.builder.transpose();
    }
    let sentence = match context.content {
        Content::Automaton | Content::Problem | Content::Graph | Content::Dataflow => return None,
        Content::Matrix | Content::SparseMatrix if !is_asked => {
            message!["entry (i, j) is read as the arc i → j (", Hint::TRANSPOSE, ": j → i)"]
        }
        _ => "entry (i, j) is read as the arc j → i, as in x(k+1) = A ⊗ x(k)".into(),
    };
    context.notes.routine(sentence.clone());
    Some(sentence)
}

fn edited(
    mut automaton: Automaton,
    absent: Option<Number>,
    node_weights: Option<Vec<(State, Number)>>,
    settings: &Settings,
    limits: &Limits,
) -> Result<Automaton> {
    if let Some(weight) = absent {
        automaton = automaton.without_weight(&weight);
    }
    if settings.no_loops {
        automaton = automaton.without_loops();
    }
    if settings.undirected {
        automaton = automaton.undirected();
    }
    // The arcs now leave the states that they will, and the free loops stay free.
    if let Some((weights, name)) = node_weights.zip(settings.node_weight.as_ref()) {
        require_weights(&automaton, &weights, name)?;
        automaton = automaton.with_source_weights(weights, limits)?;
    }
    Ok(if settings.monotone { automaton.monotone() } else { automaton })
}

/// Only a node that no arc leaves may be without its weight.
fn require_weights(automaton: &Automaton, weights: &[(State, Number)], name: &str) -> Result<()> {
    let mut has_weight = vec![false; automaton.state_count()];
    weights.iter().for_each(|(state, _)| has_weight[state.index()] = true);
    let Some(&lacking) = automaton.arc_table().sources.iter().find(|&&source| !has_weight[source as usize]) else {
        return Ok(());
    };
    let node = quoted(&automaton.shown_name(State(lacking)));
    Err(Error::input(format!(
        "the node {node} has no {}, though others do; give it one, or set a default",
        quoted(name)
    )))
}

/// People write 0, -1 or 99999 where there is no arc, and 0 on the diagonal of a table of distances.
fn note_stand_ins(automaton: &Automaton, settings: &Settings, notes: &mut Notes) {
    let table = automaton.arc_table();
    let order = automaton.state_count();
    let mut zeros = 0;
    let mut zero_loops = 0;
    for arc in (0..table.len()).filter(|&arc| table.weights.word::<i64>(arc).is_ok_and(|weight| weight == 0)) {
        zeros += 1;
        zero_loops += usize::from(table.sources[arc] == table.targets[arc]);
    }
    if order < 2 || zeros == table.len() || settings.absent.as_deref() == Some("0") {
        return;
    }
    let is_full = table.len() == order * order && settings.absent.is_none();
    if is_full && zeros > zero_loops && 3 * zeros >= table.len() {
        notes.routine(message!["0 was read as an arc of weight 0; ", Hint::ABSENT.set("0"), " makes it no arc"]);
    }
    if zero_loops == order && !settings.no_loops {
        notes.routine(message![
            "the diagonal is all 0, which lets every state wait for free; ",
            Hint::NO_LOOPS,
            " ignores it"
        ]);
    }
    // The diagonal may be left empty.
    let has_no_gaps = table.len() >= order * (order - 1) && settings.absent.is_none();
    if let Some(weight) =
        only_negative_weight(automaton).filter(|weight| has_no_gaps && ["-1", "-9", "-99"].contains(&weight.as_str()))
    {
        notes.routine(message![
            format!(
                "{weight} is the only negative entry, and was read as a weight; if it stands for no arc, give it to "
            ),
            Hint::ABSENT
        ]);
    }
    let worst = is_full.then(|| table.weights.furthest_from_zero()).flatten();
    if let Some(weight) = worst.map(|arc| automaton.arc(arc).weight.to_string()).filter(|weight| is_stand_in(weight)) {
        notes.routine(message![
            format!("{weight} was read as a weight; if it stands for no arc, give it to "),
            Hint::ABSENT
        ]);
    }
}

/// The one value that all negative weights have, if there is one.
fn only_negative_weight(automaton: &Automaton) -> Option<String> {
    let weights = &automaton.arc_table().weights;
    let mut negative = (0..weights.len()).filter(|&arc| weights.get(arc) < IBig::ZERO);
    let first = negative.next()?;
    negative.all(|arc| weights.get(arc) == weights.get(first)).then(|| automaton.arc(first).weight.to_string())
}

/// Gephi numbers its nodes from 0, whatever their labels are.
fn note_crossed_labels(automaton: &Automaton, notes: &mut Notes) {
    let crossed = automaton.names().labels().filter(|(_, label)| automaton.state(label).is_some()).min();
    notes.extend(crossed.map(|(_, label)| {
        format!("{} is the id of one state and the label of another; as a name it means the id", quoted(label))
    }));
}

fn is_stand_in(weight: &str) -> bool {
    let digits = weight.trim_start_matches('-');
    let is_round = digits.len() > 6 && digits.trim_end_matches('0') == "1";
    is_round
        || digits.len() > 2 && digits.bytes().all(|digit| digit == b'9')
        || ["2147483647", "9223372036854775807"].contains(&digits)
}

fn note_ends(automaton: &Automaton, settings: &Settings, content: Content, notes: &mut Notes) {
    let ends = [(Hint::INITIAL, automaton.initial_states().len()), (Hint::FINAL, automaton.final_states().len())];
    if let Some((end, _)) =
        ends.into_iter().find(|&(_, count)| count == 0 && automaton.arc_count() > 0 && content != Content::Problem)
    {
        notes.warn(message!["no state is ", end.setting(), ", so no length has a run; ", end, " chooses some"]);
    }
    notes.routine(match (settings.initial.is_some() || settings.start.is_some(), settings.accepting.is_some()) {
        _ if content.has_ends() || content == Content::Dataflow => return,
        (false, false) => {
            message!["every state is initial and final; ", Hint::INITIAL, " and ", Hint::FINAL, " choose others"]
        }
        (false, true) => message!["every state is initial; ", Hint::INITIAL, " chooses others"],
        (true, false) => message!["every state is final; ", Hint::FINAL, " chooses others"],
        (true, true) => return,
    });
}
