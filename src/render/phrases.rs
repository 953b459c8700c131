//! Numbers, lines, families of lengths and walks, as one would write them on a board.

use crate::analysis::GrowthRate;
use crate::automaton::{Semiring, Walk};
use crate::number::Number;
use crate::text::{abridged, clipped, counted};

/// A list is cut once it is this many characters long.
const LIST_WIDTH: usize = 64;
pub(super) const SEE_JSON: &str = "see --json";

/// A fraction, unless its denominator is large and there is an exact decimal.
pub(super) fn exact(number: &Number) -> String {
    abridged(if *number.0.denominator() <= 20u8.into() { number.to_fraction() } else { number.to_string() })
}

/// `= 0.25` or `≈ 0.3333`, for a number that is shown as a fraction.
fn decimal(number: &Number) -> Option<String> {
    let rounds_to_zero = |places: &usize| !number.to_places(*places).contains(|c: char| ('1'..='9').contains(&c));
    exact(number).contains('/').then(|| match number.exact_places().filter(|&places| places <= 6) {
        Some(places) => format!("= {}", abridged(number.to_places(places))),
        None => format!("≈ {}", abridged(number.to_places(4 + (2..30).take_while(rounds_to_zero).count()))),
    })
}

pub(super) fn with_decimal(number: &Number) -> String {
    decimal(number).map_or_else(|| exact(number), |decimal| format!("{} {decimal}", exact(number)))
}

pub(super) fn value(value: Option<&Number>, semiring: Semiring) -> String {
    value.map_or_else(|| semiring.infinity().into(), with_decimal)
}

/// `2n`, `-n`, `n/20` or `(143/3)n`; nothing for the rate 0.
pub(super) fn slope(rate: &Number) -> Option<String> {
    let text = exact(rate);
    Some(match (text.as_str(), text.split_once('/')) {
        ("0", _) => return None,
        ("1", _) => "n".into(),
        ("-1", _) => "-n".into(),
        (_, Some((sign @ ("1" | "-1"), below))) => format!("{}n/{below}", sign.trim_end_matches('1')),
        (_, Some(_)) => format!("({text})n"),
        (_, None) if text.ends_with(')') => format!("{text}·n"),
        (_, None) => format!("{text}n"),
    })
}

pub(super) fn line(rate: &Number, offset: &Number) -> String {
    match slope(rate) {
        None => exact(offset),
        Some(slope) if offset.is_zero() => slope,
        Some(slope) if offset.is_negative() => format!("{slope} - {}", exact(&-offset.clone())),
        Some(slope) => format!("{slope} + {}", exact(offset)),
    }
}

/// The lengths along which a growth rate is the limit.
pub(super) fn family(growth: &GrowthRate) -> String {
    if *growth.modulus() == 1.into() {
        "all n".into()
    } else {
        format!("n ≡ {} (mod {})", abridged(growth.residue()), abridged(growth.modulus()))
    }
}

/// As many items as fit, and whether that is all `total` of them.
pub(super) fn fitting(items: impl Iterator<Item = String>, total: u64, separator: &str) -> (String, bool) {
    let (mut text, mut shown) = (String::new(), 0);
    for item in items {
        if shown > 0 && text.chars().count() + item.chars().count() > LIST_WIDTH {
            break;
        }
        text = if shown == 0 { item } else { text + separator + &item };
        shown += 1;
    }
    if shown == total { (text, true) } else { (text + separator + "…", false) }
}

pub(super) fn states(walk: &Walk) -> (String, bool) {
    fitting(walk.states().map(|name| clipped(&name, 28)), walk.states().len() as u64, " → ")
}

pub(super) fn measure(walk: &Walk) -> String {
    format!("weight {} in {}", exact(&walk.weight()), counted(walk.steps(), "step"))
}
