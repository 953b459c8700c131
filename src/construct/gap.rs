//! The paper's gap witness, which shows why no bounded memory of weights suffices.
//!
//! On a family of lengths that grows at the second rate, the best accepting run falls ever further
//! behind the runs that stay on the best cycle. The end of such a run is a witness, with y = 0.

use crate::analysis::{Formula, Rates};
use crate::automaton::{Automaton, Selection};
use crate::diagnostic::Result;
use crate::number::{Length, Number};
use crate::search::Engine;
use crate::work::Limits;
use dashu_int::UBig;

/// After x steps the state is worse than the best state by more than the bound, and yet a best
/// accepting run of x + y steps is there at that time. See [`Automaton::gap_witness`].
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct GapWitness {
    /// The steps before the state.
    pub x: Length,
    /// The steps after it.
    pub y: Length,
    /// The name of the state.
    pub state: String,
    /// The best weight with which x steps reach the state.
    pub state_weight: Number,
    /// The best weight of any x steps. A long arc is paid for when it is entered.
    pub best_weight: Number,
}

impl Automaton {
    /// A witness of a gap greater than the bound, or `None` if the automaton can be determinised.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits};
    ///
    /// let a: Automaton = "initial e\ninitial c\nfinal e\nfinal c\ne -> o\no -> e\nc -> c 1".parse()?;
    /// let gap = a.gap_witness(&100.into(), &Limits::default())?.expect("it cannot be determinised");
    /// assert_eq!((gap.x, gap.state.as_str()), (101.into(), "c"));
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the arcs carry several letters, if a limit is reached, or if a cycle of no steps makes runs better
    /// without end.
    pub fn gap_witness(&self, bound: &Number, limits: &Limits) -> Result<Option<GapWitness>> {
        self.require_one_letter()?;
        let engine = Engine::new(self);
        let rates = Rates::first(&engine, 2, limits)?;
        let Some(family) = rates.growth_rates().get(1).map(|growth| growth.class()) else { return Ok(None) };
        let anywhere = self.trimmed(limits)?.without_long_arcs(limits)?.with_final(&Selection::All)?;
        let accepted = Formula::terms_only(&engine, limits)?;
        let anywhere = Formula::terms_only(&Engine::new(&anywhere), limits)?;

        let semiring = self.semiring();
        let worst_exit = self.final_states().map(|(_, weight)| semiring.orient(weight)).max().unwrap_or_default();
        let first = family.first_from(&accepted.start().max(anywhere.start()).into());
        let member = |index: &UBig| Length(&first + index * &family.modulus);
        let value = |formula: &Formula, n: &Length| {
            formula.value(n, limits).map(|value| value.expect("the family's lengths have runs"))
        };
        let is_wide = |index: &UBig| -> Result<bool> {
            let n = member(index);
            Ok(&semiring.orient(&value(&accepted, &n)? - &value(&anywhere, &n)?) - &worst_exit > *bound)
        };
        // The gap need not grow steadily, so bisection gives a small witness but maybe not the least.
        let mut narrow = UBig::ZERO;
        let mut wide = UBig::ZERO;
        while !is_wide(&wide)? {
            narrow = wide.clone();
            wide = &wide * &wide + 2u8;
        }
        while &narrow + 1u8 < wide {
            let middle = (&narrow + &wide) / 2u8;
            let bound = if is_wide(&middle)? { &mut wide } else { &mut narrow };
            *bound = middle;
        }

        let x = member(&wide);
        let run = self.run(&x, limits)?.expect("the family's lengths have runs");
        let last = run.segments().last().expect("a run has a segment").walk();
        let state = last.state_at(last.arc_indices().len());
        let (_, exit) = self.final_states().find(|&(end, _)| end == state).expect("a run ends in a final state");
        let state_weight = run.weight() - &exit;
        let best_weight = value(&anywhere, &x)?;
        Ok(Some(GapWitness { x, y: 0.into(), state: self.name(state).into_owned(), state_weight, best_weight }))
    }
}
