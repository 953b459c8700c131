//! The covering question as a propositional formula.
//!
//! A variable says "n ≡ r (mod p^k)", and exists only if some class mentions it. For each prime
//! the variables form a tree, and clauses demand one true path from its root. Nothing forbids two
//! true paths: covered classes appear only negated, so extra true variables never help, and any
//! one path that includes the selected class is a solution.

use super::class::{PrimePower, factorize};
use super::set::ResidueSet;
use crate::diagnostic::Result;
use crate::work::grouped;
use std::collections::BTreeMap;
use std::io::Write;

pub(super) type Literal = i32;

/// A formula in conjunctive normal form that is satisfiable exactly when a property fails.
/// See [`Automaton::cnf`](crate::Automaton::cnf).
#[derive(Clone, Debug, Default)]
pub struct Cnf {
    variables: Literal,
    clauses: Vec<Vec<Literal>>,
    comments: Vec<String>,
}

impl Cnf {
    /// Writes the formula in DIMACS form. Comments give the meaning of the variables.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write(&self, mut out: impl Write) -> Result<()> {
        for comment in &self.comments {
            writeln!(out, "c {comment}")?;
        }
        writeln!(out, "p cnf {} {}", self.variables, self.clauses.len())?;
        for clause in &self.clauses {
            clause.iter().try_for_each(|literal| write!(out, "{literal} "))?;
            writeln!(out, "0")?;
        }
        Ok(out.flush()?)
    }

    /// The formula for a question that was settled without search.
    pub(crate) fn constant(satisfiable: bool, reason: &str) -> Self {
        let mut cnf = Self { comments: vec![reason.into()], ..Self::default() };
        let x = cnf.fresh();
        cnf.clauses = vec![vec![x], vec![if satisfiable { x } else { -x }]];
        cnf
    }

    /// Is there an n outside all of these sets?
    pub(crate) fn outside<'a>(sets: impl IntoIterator<Item = &'a ResidueSet>) -> Self {
        let mut cnf = Self::default();
        let mut n = Unknown::default();
        for set in sets {
            n.exclude(&mut cnf, set.modulus(), set.residues(), None);
        }
        n.close(&mut cnf);
        cnf.describe(&n, "n");
        cnf
    }

    /// Are there `count` layers after the first, each with a number that no earlier layer has?
    pub(crate) fn fresh_layers(layers: &[Vec<ResidueSet>], count: usize) -> Self {
        if count >= layers.len() {
            return Self::constant(false, "the automaton has too few distinct cycle rates");
        }
        let mut cnf = Self::default();
        let mut earlier_choices: Vec<(usize, Literal)> = Vec::new();
        for copy in 1..=count {
            let mut n = Unknown::default();
            // avoids[i] says that n lies outside layers 0 to i.
            let avoids: Vec<Literal> = layers.iter().map(|_| cnf.fresh()).collect();
            cnf.clauses.push(vec![avoids[0]]);
            cnf.clauses.extend(earlier_choices.drain(..).map(|(layer, choice)| vec![-choice, avoids[layer]]));
            for (layer, sets) in layers.iter().enumerate() {
                for set in sets {
                    n.exclude(&mut cnf, set.modulus(), set.residues(), Some(avoids[layer]));
                    if layer > 0 {
                        for choice in n.choices(&mut cnf, set) {
                            cnf.clauses.push(vec![-choice, avoids[layer - 1]]);
                            earlier_choices.push((layer, choice));
                        }
                    }
                }
            }
            cnf.clauses.extend(avoids.windows(2).map(|pair| vec![-pair[1], pair[0]]));
            cnf.clauses.push(earlier_choices.iter().map(|&(_, variable)| variable).collect());
            n.close(&mut cnf);
            cnf.describe(&n, &format!("n{copy}"));
        }
        cnf
    }

    pub(crate) fn titled(mut self, title: String) -> Self {
        self.comments.insert(0, title);
        self
    }

    pub(super) fn variable_count(&self) -> usize {
        self.variables as usize
    }

    pub(super) fn clauses(&self) -> &[Vec<Literal>] {
        &self.clauses
    }

    pub(super) fn require_one_of(&mut self, literals: Vec<Literal>) {
        self.clauses.push(literals);
    }

    fn fresh(&mut self) -> Literal {
        self.variables += 1;
        self.variables
    }

    fn describe(&mut self, unknown: &Unknown, name: &str) {
        for ((level, _), children) in &unknown.tree {
            let line = |(residue, variable)| format!("variable {variable}: {name} = {residue} (mod {})", level.power);
            self.comments.extend(children.iter().map(line));
        }
    }
}

/// The variables that describe one number.
#[derive(Default)]
pub(super) struct Unknown {
    /// For a level p^k and a residue modulo p^(k-1), the variables of its refinements.
    tree: BTreeMap<(PrimePower, u64), BTreeMap<u64, Literal>>,
}

impl Unknown {
    /// The variable for n ≡ `residue` modulo the factor, made along with its ancestors.
    pub fn variable(&mut self, cnf: &mut Cnf, factor: PrimePower, residue: u64) -> Literal {
        factor.levels().fold(0, |_, level| {
            let siblings = self.tree.entry((level, residue % level.below())).or_default();
            *siblings.entry(residue % level.power).or_insert_with(|| cnf.fresh())
        })
    }

    /// Keeps n out of these classes, always or whenever `condition` holds.
    pub fn exclude(&mut self, cnf: &mut Cnf, modulus: u64, residues: &[u64], condition: Option<Literal>) {
        let factors = factorize(modulus);
        for &residue in residues {
            let parts = factors.iter().map(|&factor| self.variable(cnf, factor, residue));
            let clause = parts.chain(condition).map(|literal| -literal).collect();
            cnf.clauses.push(clause);
        }
    }

    /// For each residue of the set, a variable that puts n in that class.
    pub fn choices(&mut self, cnf: &mut Cnf, set: &ResidueSet) -> Vec<Literal> {
        let levels: Vec<PrimePower> = factorize(set.modulus()).into_iter().flat_map(PrimePower::levels).collect();
        let choice = |&residue: &u64| {
            let choice = cnf.fresh();
            for &level in &levels {
                let part = self.variable(cnf, level, residue);
                cnf.clauses.push(vec![-choice, part]);
            }
            choice
        };
        set.residues().iter().map(choice).collect()
    }

    /// Demands a true child wherever every child has a variable. Elsewhere n can take a residue
    /// that no class mentions.
    pub fn close(&self, cnf: &mut Cnf) {
        for (&(level, parent), children) in &self.tree {
            if children.len() as u64 == level.prime {
                let above = PrimePower { power: level.below(), ..level };
                let condition = (above.power > 1).then(|| -self.tree[&(above, parent % above.below())][&parent]);
                cnf.clauses.push(children.values().copied().chain(condition).collect());
            }
        }
    }

    /// Reads n off a model, as a residue for each prime power, starting from the chosen class.
    pub fn decode(&self, (residue, modulus): (u64, u64), holds: impl Fn(Literal) -> bool) -> Vec<(u64, u64)> {
        let levels = grouped(self.tree.keys().map(|&(level, _)| (level.prime, level)).collect());
        let highest = levels.iter().filter_map(|(_, levels)| levels.last());
        let descend = |parent: u64, level: PrimePower| {
            if modulus.is_multiple_of(level.power) {
                return residue % level.power;
            }
            let Some(children) = self.tree.get(&(level, parent)) else { return parent };
            let mut refinements = (0..level.prime).map(|digit| parent + digit * level.below());
            let open = refinements.find(|residue| children.get(residue).is_none_or(|&variable| holds(variable)));
            open.expect("a true node has a true or unmentioned child")
        };
        highest.map(|top| (top.levels().fold(0, descend), top.power)).collect()
    }
}
