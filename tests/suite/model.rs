//! An automaton as plain data, with its own parser and its own numbers: nothing here uses the crate
//! except to hand text over.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;
use std::fmt;
use unitrop::{Automaton, Length, Number};

pub type Q = BigRational;

#[derive(Clone, Debug, PartialEq)]
pub struct Arc {
    pub from: usize,
    pub to: usize,
    pub weight: Q,
    pub steps: u64,
}

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub max_plus: bool,
    pub names: Vec<String>,
    pub initial: Vec<(usize, Q)>,
    pub finals: Vec<(usize, Q)>,
    pub arcs: Vec<Arc>,
}

pub fn rational(text: &str) -> Q {
    match text.split_once('.') {
        Some((whole, part)) => {
            Q::new(format!("{whole}{part}").parse().unwrap(), BigInt::from(10).pow(part.len() as u32))
        }
        None => text.parse().unwrap(),
    }
}

pub fn q(number: &Number) -> Q {
    rational(&number.to_fraction())
}

pub fn big(length: &Length) -> BigInt {
    length.to_string().parse().unwrap()
}

pub fn length(n: &BigInt) -> Length {
    n.to_string().parse().unwrap()
}

impl Model {
    pub fn parse(text: &str) -> Self {
        let mut model = Self::default();
        for line in text.lines() {
            let words: Vec<&str> = line.split('#').next().unwrap().split_whitespace().collect();
            let weight = |words: &[&str]| {
                words.first().filter(|word| **word != "steps").map_or(Q::zero(), |word| rational(word))
            };
            match words[..] {
                [] => {}
                [from, "->", to, ref rest @ ..] => {
                    let steps = if rest.contains(&"steps") { rest.last().unwrap().parse().unwrap() } else { 1 };
                    let (from, to) = (model.state(from), model.state(to));
                    model.arcs.push(Arc { from, to, weight: weight(rest), steps });
                }
                ["semiring", semiring] => model.max_plus = semiring == "max-plus",
                [keyword @ ("initial" | "final"), name, ref rest @ ..] => {
                    let end = (model.state(name), weight(rest));
                    if keyword == "initial" { &mut model.initial } else { &mut model.finals }.push(end);
                }
                _ => panic!("unexpected line {line:?}"),
            }
        }
        model
    }

    /// What the crate writes for an automaton, read back.
    pub fn of(automaton: &Automaton) -> Self {
        Self::parse(&automaton.to_string())
    }

    pub fn automaton(&self) -> Automaton {
        self.to_string().parse().unwrap()
    }

    pub fn state(&mut self, name: &str) -> usize {
        self.names.iter().rposition(|known| known == name).unwrap_or_else(|| {
            self.names.push(name.into());
            self.names.len() - 1
        })
    }

    pub fn best(&self, values: impl IntoIterator<Item = Q>) -> Option<Q> {
        if self.max_plus { values.into_iter().max() } else { values.into_iter().min() }
    }

    pub fn end_weight(&self, ends: &[(usize, Q)], name: &str) -> Option<Q> {
        self.best(ends.iter().filter(|end| self.names[end.0] == name).map(|end| end.1.clone()))
    }

    pub fn successors(&self, state: usize) -> Vec<usize> {
        self.arcs.iter().filter(|arc| arc.from == state).map(|arc| arc.to).collect()
    }

    pub fn has_unit_steps(&self) -> bool {
        self.arcs.iter().all(|arc| arc.steps == 1)
    }

    pub fn is_deterministic(&self) -> bool {
        let mut sources: Vec<usize> = self.arcs.iter().map(|arc| arc.from).collect();
        sources.sort_unstable();
        self.initial.len() <= 1 && self.has_unit_steps() && sources.windows(2).all(|pair| pair[0] != pair[1])
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "semiring {}", if self.max_plus { "max-plus" } else { "min-plus" })?;
        for (keyword, ends) in [("initial", &self.initial), ("final", &self.finals)] {
            ends.iter().try_for_each(|(state, weight)| writeln!(f, "{keyword} {} {weight}", self.names[*state]))?;
        }
        self.arcs.iter().try_for_each(|arc| {
            writeln!(f, "{} -> {} {} steps {}", self.names[arc.from], self.names[arc.to], arc.weight, arc.steps)
        })
    }
}
