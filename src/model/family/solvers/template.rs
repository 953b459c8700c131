//! One graph of a family that stands for all long ones.
//!
//! Let the rules look R slices far. A slice 2R or more from the ends has the same steps wherever it lies. So a chain
//! is a *head*, any number of such *middle* slices, and a *tail*. A state depends only on the last few slices, so
//! the labellings of a ring of n > 2R slices are the ways to come back to a state in n middle slices.

use super::instance::{Instance, Order};
use crate::diagnostic::{Error, Notes, Result};
use crate::model::family::graphs::{GraphFamily, Repetition};
use crate::model::family::notation::FURTHEST;
use crate::model::family::problem::Problem;
use crate::work::Limits;

/// How the slices of a family are put together.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    /// The labels of one slice.
    pub per_slice: usize,
    /// The slices of the head and of the tail.
    pub head: usize,
    pub tail: usize,
    /// The least n for which G(n) is made of those. Smaller graphs are solved one by one.
    pub from: usize,
    pub repetition: Repetition,
}

/// A head, two middle slices and a tail.
pub(super) struct Template<'a> {
    pub instance: Instance<'a>,
    pub layout: Layout,
}

impl Layout {
    pub fn is_ring(&self) -> bool {
        self.repetition == Repetition::Ring
    }

    /// Of one item for each position of the template, those of the head, of a middle slice and of the tail.
    pub fn split<'s, T>(&self, items: &'s [T]) -> [&'s [T]; 3] {
        let (head, rest) = items.split_at(self.head * self.per_slice);
        [head, &rest[..self.per_slice], &rest[2 * self.per_slice..]]
    }

    /// Whether the two middle slices have equal items.
    pub fn is_steady<T: PartialEq>(&self, items: &[T]) -> bool {
        let (first, rest) = items[self.head * self.per_slice..].split_at(self.per_slice);
        *first == rest[..self.per_slice]
    }
}

impl<'a> Template<'a> {
    pub fn new(problem: &Problem, family: &GraphFamily, notes: &mut Notes, limits: &'a Limits) -> Result<Self> {
        limits.stage("expanding the rules");
        let extent = family.extent();
        let mut reach = family.stride();
        // The reach shows only when the rules are evaluated, and the graph must be long enough for it.
        let mut instance = loop {
            let graph = family.graph(4 * reach + extent + 2, false);
            let mut own_notes = notes.clone();
            let instance = Instance::new(problem, &graph, Order::BySlices, Some(&mut own_notes), limits)?;
            if instance.reach > FURTHEST {
                return Err(Error::limit(format!("the rules reach past {FURTHEST} slices, which is the limit")));
            }
            if instance.reach <= reach {
                *notes = own_notes;
                break instance;
            }
            reach = instance.reach;
        };
        let per_slice = instance.per_slice;
        if per_slice == 0 {
            return Err(Error::input("these graphs have no edge, so their line graphs have no vertex"));
        }
        let mut layout =
            Layout { per_slice, head: 2 * reach, tail: 2 * reach + extent, from: 0, repetition: family.repetition() };
        if layout.is_ring() {
            // A ring has no first slices, whose rules would lack neighbours.
            instance.parts.retain(|part| part.home as usize >= reach * per_slice);
            layout.from = layout.tail + 1;
        } else {
            layout.from = (layout.head + layout.tail).max(1);
        }
        Ok(Self { instance, layout })
    }
}

/// Works the rules out on one graph, so that their faults show and their notes are given. Nothing is solved.
/// Returns the layout, if the family has one.
pub(crate) fn check_rules(problem: &Problem, notes: &mut Notes, limits: &Limits) -> Result<Option<Layout>> {
    /// Most of these graphs have vertices of all the degrees that larger ones have.
    const SMALL: usize = 4;
    if problem.family.is_bounded() {
        return Template::new(problem, &problem.family, notes, limits).map(|template| Some(template.layout));
    }
    // An entry of a table that this graph does not reach may be meant for a larger one.
    let graph = problem.family.graph(SMALL, true);
    Instance::new(problem, &graph, Order::BySlices, Some(notes), limits)
        .or_else(|_| Instance::new(problem, &graph, Order::BySlices, None, limits))
        .map(|_| None)
}
