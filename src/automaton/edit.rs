//! Automata that differ from another in their arcs or their ends. States keep their numbers.

use super::builder::widened;
use super::origin::{Plain, Poisoned, Purpose};
use super::semiring::Semiring;
use super::weighted::{ArcLetters, ArcTable, Automaton, Selection, State, Terminals};
use crate::diagnostic::{Error, Hint, Result, counted, quoted, suggestion};
use crate::number::{Column, Number};
use crate::work::{Limits, Order};
use dashu_int::{IBig, UBig};
use rustc_hash::FxHashSet;
use std::sync::Arc as Shared;

/// An arc of the edited automaton.
#[derive(Clone, Copy)]
enum NewArc {
    Kept(usize),
    Reversed(usize),
    BetweenFaces(usize),
    Weightless(usize),
    FreeLoop(u32),
}

impl Automaton {
    /// The same automaton with these initial states instead. It is refused for equations that a new start would falsify.
    ///
    /// # Errors
    /// If a state is unknown or has two weights, or if a new start would falsify the input.
    pub fn with_initial(&self, states: &Selection) -> Result<Self> {
        self.origin.allow(Purpose::NewStart)?;
        self.with_initial_within(states, &Limits::default())
    }

    /// The same automaton with these final states instead.
    ///
    /// # Errors
    /// If a state is unknown or has two weights.
    pub fn with_final(&self, states: &Selection) -> Result<Self> {
        self.origin.allow(Purpose::States)?;
        self.with_final_within(states, &Limits::default())
    }

    pub(crate) fn with_initial_within(&self, states: &Selection, limits: &Limits) -> Result<Self> {
        let (automaton, initial) = self.with_ends(states, limits)?;
        Ok(Self { initial, ..automaton }.marked_as_edited())
    }

    pub(crate) fn with_final_within(&self, states: &Selection, limits: &Limits) -> Result<Self> {
        let (automaton, finals) = self.with_ends(states, limits)?;
        Ok(Self { finals, ..automaton })
    }

    /// Checks the result of [`monotone`](Self::monotone), [`undirected`](Self::undirected),
    /// [`without_loops`](Self::without_loops) or [`without_weight`](Self::without_weight).
    ///
    /// # Errors
    /// If the edit would not mean what it says, as with equations whose arcs are not simply their terms.
    /// Without this call, the first question about the edited automaton gives the same error.
    pub fn checked(self) -> Result<Self> {
        self.origin.allow(Purpose::Answer).map(|()| self)
    }

    /// The same automaton without the arcs from a state to itself: a matrix without its diagonal.
    #[must_use]
    pub fn without_loops(&self) -> Self {
        self.edited(Hint::NO_LOOPS, (0..self.arc_count()).filter(|&arc| !self.is_loop(arc)).map(NewArc::Kept))
    }

    /// The same automaton without the arcs of this weight.
    #[must_use]
    pub fn without_weight(&self, weight: &Number) -> Self {
        let scaled = &weight.0 * &self.scale;
        let differs = |&arc: &usize| !scaled.is_int() || self.arcs.weights.get(arc) != *scaled.numerator();
        self.edited(Hint::ABSENT, (0..self.arc_count()).filter(differs).map(NewArc::Kept))
    }

    /// The same automaton with every arc going both ways.
    #[must_use]
    pub fn undirected(&self) -> Self {
        let table = &self.arcs;
        let all = 0..self.arc_count();
        let key = |tail: u32, head: u32, arc: usize| (tail, head, table.steps(arc), table.weights.get(arc));
        let present: FxHashSet<_> = all.clone().map(|arc| key(table.sources[arc], table.targets[arc], arc)).collect();
        let one_way = all.clone().filter(|&arc| !present.contains(&key(table.targets[arc], table.sources[arc], arc)));
        self.edited(Hint::UNDIRECTED, all.map(NewArc::Kept).chain(one_way.map(NewArc::Reversed)))
    }

    /// The same automaton with a loop of weight 0 and one step at every state, so that no state's
    /// value ever gets worse. In an event graph, tokens are then there from the start.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits};
    ///
    /// let a: Automaton = "initial a\nfinal a\na -> a -5 steps 2".parse()?;
    /// assert_eq!(a.monotone().values(&[3.into()], &Limits::default())?, [Some((-5).into())]);
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    #[must_use]
    pub fn monotone(&self) -> Self {
        let loops = self.states().map(|state| NewArc::FreeLoop(state.0));
        self.edited(Hint::MONOTONE, (0..self.arc_count()).map(NewArc::Kept).chain(loops))
    }

    /// The input's own state with this name or else this label, or an error that suggests one.
    pub(crate) fn require_state(&self, name: &str) -> Result<State> {
        if let Some(state) = self.state(name).filter(|state| self.is_own(state.0)) {
            return Ok(state);
        }
        // A sequence such as `d[1]` may be asked for as `d_1` or `d(1)`.
        let parts = |name: &str| {
            Vec::from_iter(
                name.split(|c: char| "_[](){}, ".contains(c)).filter(|part| !part.is_empty()).map(str::to_owned),
            )
        };
        let mut alike = self
            .own_states()
            .filter(|&state| self.origin.has_sequences() && parts(&self.names.get(state)) == parts(name));
        if let (Some(only), None) = (alike.next(), alike.next()) {
            return Ok(State(only));
        }
        let mut labelled = self.names.labels().filter(|&(_, label)| label == name);
        let cause = match (labelled.next(), labelled.next()) {
            (Some((only, _)), None) => return Ok(State(only)),
            (Some(_), Some(_)) => format!("several states have the label {}; give the id of one", quoted(name)),
            (None, _) => {
                let known = self
                    .own_states()
                    .flat_map(|state| [Some(self.names.get(state)), self.names.label(state).map(Into::into)]);
                let hint = self.names.describe_range().unwrap_or_else(|| suggestion(name, known.flatten()));
                format!("there is no state {}{hint}", quoted(name))
            }
        };
        Err(Error::input(cause))
    }

    /// For equations, their terms as arcs between the sequences themselves, which given values may have split in two.
    /// The inputs are what is fed in from outside: given values and lines in the index.
    pub(crate) fn between_sequences(&self, keep_inputs: bool) -> Self {
        if self.origin.faces().is_none() {
            return self.clone();
        }
        let is_term = |&arc: &usize| {
            let source = self.arcs.sources[arc];
            let target = self.arcs.targets[arc];
            self.face(source).map_or(keep_inputs, |face| face == source || face != target)
        };
        self.with_arcs((0..self.arc_count()).filter(is_term).map(NewArc::BetweenFaces))
    }

    /// The terms of equations that hold at every index: those between the sequences, and the lines that clocks feed in.
    pub(crate) fn steady_terms(&self) -> Self {
        let terms = self.between_sequences(true);
        if self.origin.faces().is_none() {
            return terms;
        }
        let source = |arc: usize| terms.arcs.sources[arc];
        let clocks = FxHashSet::from_iter((0..terms.arc_count()).filter(|&arc| terms.is_loop(arc)).map(source));
        let is_steady = |&arc: &usize| terms.is_own(source(arc)) || clocks.contains(&source(arc));
        terms.with_arcs((0..terms.arc_count()).filter(is_steady).map(NewArc::Kept))
    }

    /// The same automaton with a weight added to each arc that leaves one of these states.
    pub(crate) fn with_source_weights(&self, weights: Vec<(State, Number)>, limits: &Limits) -> Result<Self> {
        let (automaton, added) = self.with_room_for(weights, limits)?;
        let mut by_state = vec![IBig::ZERO; self.state_count()];
        added.states.iter().enumerate().for_each(|(index, &state)| by_state[state as usize] = added.weights.get(index));
        let mut sums = Column::default();
        for (arc, &source) in self.arcs.sources.iter().enumerate() {
            sums.push(&(automaton.arcs.weights.get(arc) + &by_state[source as usize]));
        }
        Ok(Self { arcs: Shared::new(automaton.arcs.with_weights(sums)), ..automaton })
    }

    /// The same arcs as a plain graph, unless their model has no one matrix.
    pub(crate) fn without_origin(self) -> Self {
        match self.origin.allow(Purpose::Matrix) {
            Ok(()) => self.with_origin(Plain),
            Err(refusal) => self.with_origin(Poisoned(refusal)),
        }
    }

    pub(crate) fn without_arc(&self, arc: usize) -> Self {
        self.with_arcs((0..self.arc_count()).filter(|&other| other != arc).map(NewArc::Kept))
    }

    /// The same automaton with the weight 0 on one arc.
    pub(crate) fn with_weightless_arc(&self, arc: usize) -> Self {
        let kind = |each: usize| if each == arc { NewArc::Weightless(each) } else { NewArc::Kept(each) };
        self.with_arcs((0..self.arc_count()).map(kind))
    }

    fn is_loop(&self, arc: usize) -> bool {
        self.arcs.sources[arc] == self.arcs.targets[arc]
    }

    /// An edit that the model refuses leaves an automaton which gives that refusal to every question.
    fn edited(&self, edit: Hint, arcs: impl Iterator<Item = NewArc>) -> Self {
        match self.origin.allow(Purpose::Edit(edit)) {
            Ok(()) => self.with_arcs(arcs).marked_as_edited(),
            Err(refusal) => self.clone().with_origin(Poisoned(refusal)),
        }
    }

    fn marked_as_edited(self) -> Self {
        Self { origin: self.origin.after_an_edit().unwrap_or_else(|| self.origin.clone()), ..self }
    }

    /// The automata over one semiring, as far as closed formulas among them can take that of the others.
    pub(crate) fn in_one_semiring(parts: &[&Self], limits: &Limits) -> Result<Vec<Self>> {
        let adapted = |part: &Self, semiring: Semiring| -> Result<Option<Self>> {
            if part.semiring == semiring {
                return Ok(Some(part.clone()));
            }
            let Some(other) = part.origin.in_semiring(semiring, limits).transpose()? else { return Ok(None) };
            let finals = part.final_states().map(|(state, weight)| (part.name(state).into_owned(), weight));
            let other = other.downcast::<Self>().expect("an origin gives an automaton");
            other.with_final_within(&Selection::Weighted(finals.collect()), limits).map(Some)
        };
        let first = parts.first().map_or(Semiring::MinPlus, |first| first.semiring);
        for semiring in [first, first.opposite()] {
            if let Some(all) = parts.iter().map(|part| adapted(part, semiring)).collect::<Result<Option<Vec<_>>>>()? {
                return Ok(all);
            }
        }
        Ok(parts.iter().copied().cloned().collect())
    }

    fn with_arcs(&self, arcs: impl Iterator<Item = NewArc>) -> Self {
        let (old, mut new, mut letters) = (&*self.arcs, ArcTable::default(), Vec::new());
        let face = |state: u32| self.face(state).unwrap_or(state);
        for kind in arcs {
            let (source, target, arc) = match kind {
                NewArc::Kept(arc) | NewArc::Weightless(arc) => (old.sources[arc], old.targets[arc], Some(arc)),
                NewArc::Reversed(arc) => (old.targets[arc], old.sources[arc], Some(arc)),
                NewArc::BetweenFaces(arc) => (face(old.sources[arc]), face(old.targets[arc]), Some(arc)),
                NewArc::FreeLoop(state) => (state, state, None),
            };
            new.sources.push(source);
            new.targets.push(target);
            let weighed = arc.filter(|_| !matches!(kind, NewArc::Weightless(_)));
            new.weights.push(&weighed.map_or(IBig::ZERO, |arc| old.weights.get(arc)));
            if !old.all_take_one_step() {
                new.steps.push(arc.map_or(1, |arc| old.steps(arc)));
            }
            if let Some(known) = &self.arc_letters {
                letters.push(arc.map_or(crate::graph::NONE, |arc| known.of_arc[arc]));
            }
        }
        let relabelled =
            |known: &Shared<ArcLetters>| ArcLetters { of_arc: letters, spellings: known.spellings.clone() };
        Self {
            arcs: Shared::new(new),
            arc_letters: self.arc_letters.as_ref().map(relabelled).map(Shared::new),
            ..self.clone()
        }
    }

    fn with_ends(&self, selection: &Selection, limits: &Limits) -> Result<(Self, Shared<Terminals>)> {
        if *selection != Selection::All {
            return self.with_room_for(self.select(selection)?, limits);
        }
        Ok((self.clone(), free_ends(self.own_states().collect())))
    }

    /// The same automaton with these distinct states, of weight 0, as its final states, and as its initial ones too if `both`.
    pub(crate) fn ending_at(&self, states: &[u32], both: bool) -> Self {
        let finals = free_ends(states.to_vec());
        Self { initial: if both { finals.clone() } else { self.initial.clone() }, finals, ..self.clone() }
    }

    /// The chosen states, in order and each once, with their weights.
    pub(crate) fn select(&self, selection: &Selection) -> Result<Vec<(State, Number)>> {
        let plain = |name: &str| Ok((self.require_state(name)?, Number::ZERO));
        let mut chosen: Vec<(State, Number)> = match selection {
            Selection::All => return Ok(self.own_states().map(|state| (State(state), Number::ZERO)).collect()),
            Selection::Named(names) => names.iter().map(|name| plain(name)).collect::<Result<_>>()?,
            Selection::Weighted(pairs) => pairs
                .iter()
                .map(|(name, weight)| Ok((self.require_state(name)?, weight.clone())))
                .collect::<Result<_>>()?,
            Selection::Written(items) => {
                items.iter().filter_map(|item| self.written(item).transpose()).collect::<Result<_>>()?
            }
            Selection::Vector(weights)
                if weights.len() == self.state_count() || weights.len() == self.own_states().count() =>
            {
                self.states().zip(weights).filter_map(|(state, weight)| Some((state, weight.clone()?))).collect()
            }
            Selection::Vector(weights) => {
                let given = counted(weights.len(), "weight");
                let states = counted(self.state_count(), "state");
                return Err(Error::input(format!("the vector has {given}, but the automaton has {states}")));
            }
        };
        if let Some((state, _)) = chosen.iter().find(|(state, _)| !self.is_own(state.0)) {
            return Err(Error::input(format!(
                "{} only serves the construction, and cannot be chosen",
                quoted(&self.name(*state))
            )));
        }
        chosen.order_by(Ord::cmp);
        chosen.dedup();
        match chosen.array_windows().find(|[(state, _), (next, _)]| state == next) {
            Some([(state, _), _]) => {
                Err(Error::input(format!("the state {} is given two weights", quoted(&self.name(*state)))))
            }
            None => Ok(chosen),
        }
    }

    /// `NAME` or `NAME=WEIGHT`. `None` if the weight is the semiring's infinity.
    fn written(&self, item: &str) -> Result<Option<(State, Number)>> {
        let Some((name, weight)) = item
            .rsplit_once('=')
            .filter(|_| self.state(item).is_none() && self.names.labels().all(|(_, label)| label != item))
        else {
            return Ok(Some((self.require_state(item)?, Number::ZERO)));
        };
        let state = self.require_state(name).or_else(|_| self.require_state(name.trim()))?;
        match Semiring::of_infinity(weight.trim()) {
            Some(semiring) if semiring == self.semiring => Ok(None),
            _ => Ok(Some((state, weight.trim().parse()?))),
        }
    }

    /// The automaton over a denominator that also fits these weights, and the weights over it.
    fn with_room_for(&self, ends: Vec<(State, Number)>, limits: &Limits) -> Result<(Self, Shared<Terminals>)> {
        let mut scale = self.scale.clone();
        let weights = (self.arc_count() + ends.len()) as u64;
        for (_, weight) in &ends {
            if !(&scale % weight.0.denominator()).is_zero() {
                scale = widened(&scale, weight.0.denominator(), weights, 0, limits)?;
            }
        }
        let mut terminals = Terminals::default();
        for (state, weight) in ends {
            terminals.states.push(state.0);
            terminals.weights.push(&(weight.0.numerator() * (&scale / weight.0.denominator())));
        }
        Ok((self.over(scale), Shared::new(terminals)))
    }

    /// The same automaton with its weights kept over a multiple of their denominator.
    fn over(&self, scale: UBig) -> Self {
        if scale == self.scale {
            return self.clone();
        }
        let factor = &scale / &self.scale;
        let scaled = |column: &Column| {
            let mut scaled = Column::default();
            (0..column.len()).for_each(|index| scaled.push(&(column.get(index) * &factor)));
            scaled
        };
        let ends =
            |ends: &Terminals| Shared::new(Terminals { states: ends.states.clone(), weights: scaled(&ends.weights) });
        let arcs = Shared::new(self.arcs.with_weights(scaled(&self.arcs.weights)));
        Self { arcs, initial: ends(&self.initial), finals: ends(&self.finals), scale, ..self.clone() }
    }
}

fn free_ends(states: Vec<u32>) -> Shared<Terminals> {
    Shared::new(Terminals { weights: Column::Narrow(vec![0; states.len()]), states })
}
