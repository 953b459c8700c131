//! How far each arc can move before it holds the system back.

use super::query::{Query, Violation, ask_for_fewer};
use crate::automaton::{Arc, Automaton, Purpose, Semiring};
use crate::diagnostic::{Result, SHORT_LIST, to_show};
use crate::form::{Cells, Scale};
use crate::number::Number;
use crate::search::{self, Eased, Engine, Wanted};
use crate::work::{Limits, Order};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// How many critical arcs are eased, up to each number of arcs. Each takes a search for the least rate.
const EASED: [(usize, usize); 2] = [(20_000, 6), (100_000, 2)];
/// With up to so many arcs, all of a short list of critical arcs are eased.
const CHEAP_TO_EASE: usize = 2000;

/// The slack of the arcs, tightest first. See [`Automaton::slack`].
#[derive(Clone, Debug)]
pub struct Slack {
    automaton: Automaton,
    cycle_time: Option<Number>,
    best_rate: Option<Number>,
    order: Vec<u32>,
    slacks: Cells,
    denominator: UBig,
    easings: Vec<Easing>,
    /// How many arcs a full answer has.
    pub(crate) asked: usize,
}

/// What easing one critical arc alone can do: lowering its weight in max-plus, raising it in min-plus.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Easing {
    /// The arc.
    pub arc: Arc,
    /// The rate at which other cycles take over. `None` if there are none, so that easing always pays.
    pub rate: Option<Number>,
    /// How far the weight must move to get there. It is 0 if another critical cycle avoids the arc.
    pub amount: Option<Number>,
    /// The same as `rate`, but for durations easing stops at the weight 0. The weights count as durations in
    /// max-plus if none is negative.
    pub feasible_rate: Option<Number>,
    /// How far the weight must move to get to `feasible_rate`.
    pub feasible_amount: Option<Number>,
}

impl Automaton {
    /// For each arc, how far its weight alone can move (up in max-plus, down in min-plus) before a cycle
    /// through it beats the cycle time, which is the best rate unless the query gives one. With
    /// [`Query::states`], only the arcs that enter or leave those. The inner error is a cycle that
    /// beats the cycle time already.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits, Query};
    ///
    /// let a: Automaton = "semiring max-plus\na -> a 5\na -> b 3\nb -> a 4".parse()?;
    /// let slack = a.slack(&Query::default(), &Limits::default())?.expect("no cycle beats the best rate");
    /// assert_eq!(slack.arcs().filter_map(|(_, slack)| slack?.to_i64()).collect::<Vec<_>>(), [0, 3, 3]);
    /// assert_eq!(slack.easings()[0].rate, Some("7/2".parse()?));
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the query names an unknown state, if a limit is reached, or if the question has no meaning for this input.
    pub fn slack(&self, query: &Query, limits: &Limits) -> Result<Result<Slack, Violation>> {
        self.origin().allow(Purpose::Matrix)?;
        self.between_sequences(true).slack_of_arcs(query, limits)
    }

    fn slack_of_arcs(&self, query: &Query, limits: &Limits) -> Result<Result<Slack, Violation>> {
        let mut ids = query.shown(self, None)?.ids;
        let engine = Engine::whole(self);
        if let Some(violation) = Violation::find(&engine, query.cycle_time.as_ref(), limits)? {
            return Ok(Err(violation));
        }
        ids.sort_unstable();
        let is_chosen =
            |state: u32| self.face(state).is_some_and(|face| !query.names_states() || ids.binary_search(&face).is_ok());
        let chosen: Vec<u32> = (0..self.state_count() as u32).filter(|&state| is_chosen(state)).collect();
        let wanted = match (chosen.len() < self.state_count(), query.display_limits) {
            (true, _) => Wanted::At(&chosen),
            (false, Some(most)) if self.arc_count() > SHORT_LIST => Wanted::Tightest(most.arcs),
            (false, _) => Wanted::All,
        };
        let best_rate = engine.best_cycle_rate(limits)?;
        let cycle_time = query.cycle_time.clone().or(best_rate.clone());
        let rate = cycle_time.as_ref().map_or(RBig::ZERO, |time| engine.scale.scaled(time));
        let slacks = match search::slacks(&engine, &rate, wanted, &engine.weighed(limits)) {
            Err(error) if matches!(wanted, Wanted::All) => {
                return Err(ask_for_fewer(limits.tolerate(error)?).with_hint("the report needs only the tightest arcs"));
            }
            found => found?,
        };
        let table = self.arc_table();
        let is_asked = |&arc: &u32| {
            let ends = [table.sources[arc as usize], table.targets[arc as usize]];
            !matches!(wanted, Wanted::At(_))
                || ends.iter().all(|&end| self.face(end).is_some()) && ends.into_iter().any(is_chosen)
        };
        let all = (0..table.len() as u32).filter(is_asked);
        let mut order: Vec<u32> = all.clone().filter(|&arc| slacks.get(arc as usize).is_some()).collect();
        order.order_by_key(|&arc| slacks.get(arc as usize));
        if !matches!(wanted, Wanted::Tightest(_)) {
            order.extend(all.clone().filter(|&arc| slacks.get(arc as usize).is_none()));
        }
        let most = EASED.iter().find(|&&(arcs, _)| table.len() <= arcs).map_or(1, |&(_, eased)| eased);
        let is_critical =
            |arc: &u32| best_rate.is_some() && cycle_time == best_rate && slacks.get(*arc as usize) == Some(IBig::ZERO);
        let critical = &order[..order.partition_point(is_critical)];
        let most = if table.len() <= CHEAP_TO_EASE { to_show(critical.len(), most) } else { most };
        let has_durations = self.has_durations();
        let ease = |&index: &u32| {
            let arc = self.arc(index as usize);
            let in_numbers = |Eased { rate, amount }| (Scale::of(self).number(rate), Number(amount / self.scale()));
            let (rate, amount) = search::ease(self, index, &rate, critical, limits)?.map(in_numbers).unzip();
            let is_a_duration = has_durations && self.is_own(arc.source.0);
            let would_go_below_zero = is_a_duration && amount.as_ref().is_none_or(|amount| *amount > arc.weight);
            let (feasible_rate, feasible_amount) = if would_go_below_zero {
                (self.best_rate_at_zero(index as usize, limits)?, Some(arc.weight.clone()))
            } else {
                (rate.clone(), amount.clone())
            };
            Ok(Easing { arc, rate, amount, feasible_rate, feasible_amount })
        };
        drop(engine);
        let easings = critical.iter().take(most).map(ease).collect::<Result<_>>()?;
        let denominator = rate.denominator() * self.scale();
        Ok(Ok(Slack {
            automaton: self.clone(),
            cycle_time,
            best_rate,
            order,
            asked: all.count(),
            slacks,
            denominator,
            easings,
        }))
    }

    /// Whether the weights can be taken for lengths of time. The data of equations, which are points in time, do not count.
    fn has_durations(&self) -> bool {
        let table = self.arc_table();
        let is_negative = |arc: usize| table.weights.get(arc) < IBig::ZERO && self.is_own(table.sources[arc]);
        self.semiring() == Semiring::MaxPlus && !(0..table.len()).any(is_negative)
    }

    /// The best rate once this arc has the weight 0.
    fn best_rate_at_zero(&self, arc: usize, limits: &Limits) -> Result<Option<Number>> {
        let engine = Engine::whole(&self.with_weightless_arc(arc));
        search::rate(&engine, limits)?;
        engine.best_cycle_rate(limits)
    }
}

impl Slack {
    /// The automaton that the arcs belong to.
    pub fn automaton(&self) -> &Automaton {
        &self.automaton
    }

    /// The cycle time that is kept. `None` if none was given and no cycle has steps.
    pub fn cycle_time(&self) -> Option<&Number> {
        self.cycle_time.as_ref()
    }

    /// The best rate of any cycle.
    pub fn best_rate(&self) -> Option<&Number> {
        self.best_rate.as_ref()
    }

    /// The arcs, tightest first, each with its slack, or with `None` if it lies on no cycle.
    /// A brief answer may stop a few arcs after those of slack 0.
    pub fn arcs(&self) -> impl ExactSizeIterator<Item = (Arc, Option<Number>)> + '_ {
        self.arcs_from(0)
    }

    /// What easing would gain, for the first few critical arcs.
    pub fn easings(&self) -> &[Easing] {
        &self.easings
    }

    /// How many arcs have slack 0.
    pub(crate) fn tight_count(&self) -> usize {
        self.order.partition_point(|&arc| self.slacks.get(arc as usize) == Some(IBig::ZERO))
    }

    pub(crate) fn arcs_from(&self, first: usize) -> impl ExactSizeIterator<Item = (Arc, Option<Number>)> + '_ {
        let slack =
            |arc: usize| self.slacks.get(arc).map(|slack| Number(RBig::from_parts(slack, self.denominator.clone())));
        self.order[first..].iter().map(move |&arc| (self.automaton.arc(arc as usize), slack(arc as usize)))
    }
}
