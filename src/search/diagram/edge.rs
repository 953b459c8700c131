//! An edge of a diagram. Weights are small, so that sums of a few need no check: those that are kept are checked.

use crate::diagnostic::Error;

/// The weight of an edge to the absent node. It is more than any sum of a few real weights, and twice it still fits.
pub(super) const ABSENT_WEIGHT: u32 = 1 << 30;
/// Every real weight is below this.
pub(super) const WEIGHT_LIMIT: u32 = 1 << 27;

/// Node 0 of each level is the *absent* one, from which no state has a cost.
#[derive(Clone, Copy, Default, PartialEq)]
#[repr(C, align(8))]
pub(super) struct Edge {
    pub node: u32,
    pub weight: u32,
}

impl Edge {
    pub const ABSENT: Self = Self { node: 0, weight: ABSENT_WEIGHT };

    /// The edge that results if its node is replaced by this edge.
    #[inline(always)]
    pub fn then(self, next: Self) -> Self {
        // No weight is above 2^31, and the outcome of the absent node has the absent weight.
        Self { node: next.node, weight: self.weight.wrapping_add(next.weight).min(ABSENT_WEIGHT) }
    }

    /// Edges compare as these do: by weight first.
    #[inline(always)]
    pub fn bits(self) -> u64 {
        u64::from(self.weight) << 32 | u64::from(self.node)
    }
}

pub(super) fn too_heavy() -> Error {
    Error::limit("the costs of two states differ by more than a decision diagram can hold")
}
