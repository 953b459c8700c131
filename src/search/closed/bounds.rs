//! The best closed walks so far, and the bounds that they put on the search of a piece.
//!
//! A closed walk of n steps in a piece weighs at least n times its least rate. So the piece need only be searched at
//! the lengths where that is better than the best walk so far, and only for walks that would beat it.

use super::pieces::Piece;
use dashu_int::IBig;
use dashu_ratio::RBig;

/// The weight of a closed walk, and a state of the automaton on it.
#[derive(Clone)]
pub(crate) struct Best {
    pub weight: IBig,
    pub state: u32,
}

/// Hears of a closed walk: its length, its cost under the tilt, and its start.
pub(super) type Offer<'a> = &'a mut dyn FnMut(u64, IBig, u32);

/// How long and how dear a walk can be, and still improve the best walk of some length.
pub(super) struct Bounds {
    /// The longest length that the piece may improve.
    pub horizon: u64,
    /// The greatest cost under the tilt that an improvement can have. `None` while some length has no walk yet.
    pub most: Option<IBig>,
}

impl Bounds {
    /// `None` if the piece can improve nothing.
    pub fn new<T>(piece: &Piece<T>, lengths: &[u64], best: &[Option<Best>], tilt: &RBig) -> Option<Self> {
        let cost = |length: u64, best: &Best, rate: &RBig| {
            (&best.weight - IBig::ONE) * rate.denominator() - rate.numerator() * length
        };
        let mut bounds = Self { horizon: 0, most: Some(IBig::ZERO) };
        for (&length, best) in
            lengths.iter().zip(best).filter(|&(length, _)| *length > 0 && length.is_multiple_of(piece.period))
        {
            if best.as_ref().is_none_or(|best| cost(length, best, &piece.rate) >= IBig::ZERO) {
                bounds = Self {
                    horizon: length,
                    most: bounds.most.zip(best.as_ref()).map(|(most, best)| most.max(cost(length, best, tilt))),
                };
            }
        }
        (bounds.horizon > 0).then_some(bounds)
    }
}
