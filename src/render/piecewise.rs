//! The simplest way to write a function that is a line on each residue class.

use crate::automaton::Semiring;
use crate::form::{Envelope, Scale};
use crate::number::Number;
use crate::work::Order;
use dashu_base::Gcd;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// More lines than this are a table, and not cases.
const MOST_CASES: usize = 4;
/// With a longer period, only the beginning of the table is worked out.
pub(super) const LONGEST_PERIOD: u64 = 10_000;

/// A slope and the value at 0.
pub(super) type Line = (Number, Number);

pub(super) enum Piecewise {
    /// No value at all, or one line.
    Line(Option<Line>),
    Rounded(Rounded),
    /// The residues that share a line, the largest group last. The slopes are the input's kind of number.
    Cases {
        period: u64,
        cases: Vec<(Option<Line>, Vec<u64>)>,
    },
    /// For each residue r that has a value, f(period · k + r) as a line in k. It may stop short of the period.
    Table {
        period: u64,
        rows: Vec<(u64, Line)>,
        is_whole: bool,
    },
}

/// factor · ⌊(slope · n + offset) / divisor⌋ + constant, or the same with a ceiling.
pub(super) struct Rounded {
    pub factor: Number,
    pub slope: IBig,
    pub offset: IBig,
    pub divisor: u64,
    pub is_ceiling: bool,
    pub constant: Number,
}

impl Piecewise {
    /// The final lines of some terms, which repeat with this period.
    pub fn of(envelope: Envelope, period: u64, scale: &Scale) -> Self {
        let line = |residue: u64| Some((residue, scale.line(envelope.final_line(&residue.into())?)));
        let (lines, is_whole): (Vec<(u64, Line)>, _) = match envelope.0 {
            [only] => (
                only.residues.iter().take(LONGEST_PERIOD as usize).filter_map(|&residue| line(residue)).collect(),
                only.residues.len() as u64 <= LONGEST_PERIOD,
            ),
            _ => ((0..period.min(LONGEST_PERIOD)).filter_map(line).collect(), period <= LONGEST_PERIOD),
        };
        let at = |residue: u64, (slope, offset): &Line| &(slope * &residue.into()) + offset;
        let rows: Vec<(u64, Line)> = lines
            .iter()
            .map(|(residue, line @ (slope, _))| (*residue, (slope * &period.into(), at(*residue, line))))
            .collect();
        if period == 1 || lines.is_empty() && is_whole {
            return Self::Line(lines.into_iter().next().map(|(_, line)| line));
        }
        let simpler = || Rounded::fit(&rows, period).map(Self::Rounded).or_else(|| cases(&lines, period, scale));
        (period <= LONGEST_PERIOD).then(simpler).flatten().unwrap_or(Self::Table { period, rows, is_whole })
    }

    /// f(period · k + r) as a line in r, without the gain, if it is one. A list would only count upwards.
    pub fn ramp(&self) -> Option<(Number, Line)> {
        let Self::Table { period, rows, is_whole: true } = self else { return None };
        let [(_, (_, first)), (_, (_, second)), ..] = &rows[..] else { return None };
        let step = second - first;
        let is_on_it = |(residue, (_, value)): &(u64, Line)| *value == &(&step * &(*residue).into()) + first;
        let gain = self.gain(*period).filter(|_| rows.len() as u64 == *period && rows.iter().all(is_on_it))?;
        Some((gain, (step, first.clone())))
    }

    /// What every value gains in a period, if all gain the same.
    pub fn gain(&self, period: u64) -> Option<Number> {
        let over_a_period = |(slope, _): &Line| slope * &period.into();
        let gains: Vec<Number> = match self {
            Self::Line(line) => line.iter().map(over_a_period).collect(),
            Self::Rounded(rounded) => vec![&rounded.factor * &Number(rounded.slope.clone().into())],
            Self::Cases { cases, .. } => {
                cases.iter().filter_map(|(line, _)| line.as_ref().map(over_a_period)).collect()
            }
            Self::Table { rows, .. } => rows.iter().map(|(_, (gain, _))| gain.clone()).collect(),
        };
        gains.first().filter(|first| gains.iter().all(|gain| gain == *first)).cloned()
    }
}

fn cases(lines: &[(u64, Line)], period: u64, scale: &Scale) -> Option<Piecewise> {
    let mut cases = Vec::<(Option<Line>, Vec<u64>)>::new();
    let mut rest = lines.iter().peekable();
    for residue in 0..period {
        let line = rest.next_if(|(own, _)| *own == residue).map(|(_, line)| line.clone());
        match cases.iter().position(|(own, _)| *own == line) {
            Some(index) => {
                let (_, residues) = &mut cases[index];
                residues.push(residue);
            }
            None if cases.len() == MOST_CASES
                || line.as_ref().is_some_and(|(slope, _)| !(&slope.0 * &scale.denominator).is_int()) =>
            {
                return None;
            }
            None => cases.push((line, vec![residue])),
        }
    }
    cases.order_by_key(|(_, residues)| residues.len());
    Some(Piecewise::Cases { period, cases })
}

impl Rounded {
    /// In units of the gcd of its differences, a floor of a line stays within less than 1 of that line.
    fn fit(rows: &[(u64, Line)], period: u64) -> Option<Self> {
        let (_, (gain, first)) = rows.first().filter(|_| rows.len() as u64 == period)?;
        if gain.is_zero() || rows.iter().any(|(_, (own, _))| own != gain) {
            return None;
        }
        let unit = rows
            .iter()
            .map(|(_, (_, value))| &value.0 - &first.0)
            .fold(gain.0.clone(), |unit, step| common_unit(&unit, &step));
        let constant = &first.0 - &unit * (&first.0 / &unit).floor();
        let whole = |number: RBig| (number / &unit).numerator().clone();
        let slope = whole(gain.0.clone());
        let offsets = rows.iter().map(|(residue, (_, value))| whole(&value.0 - &constant) * period - &slope * *residue);
        let least = offsets.clone().min()?;
        let greatest = offsets.max()?;
        let is_ceiling = least.is_zero();
        let factor = Number(unit);
        let constant = Number(constant);
        (&greatest - &least < period.into()).then(|| Self {
            factor,
            slope,
            offset: if is_ceiling { least } else { greatest },
            divisor: period,
            is_ceiling,
            constant,
        })
    }
}

/// The greatest positive number of which both are whole multiples. The first must not be 0.
fn common_unit(a: &RBig, b: &RBig) -> RBig {
    let numerator: UBig = (a.numerator() * b.denominator()).gcd(&(b.numerator() * a.denominator()));
    RBig::from_parts(numerator.into(), a.denominator() * b.denominator())
}

/// Writes numbers in the kind that the input has: decimals if those are exact for it, and else fractions.
#[derive(Clone, Copy)]
pub(super) struct Style {
    is_decimal: bool,
    pub semiring: Semiring,
}

impl Style {
    pub fn of(scale: &Scale) -> Self {
        let places = Number(RBig::from_parts(IBig::ONE, scale.denominator.clone())).exact_places();
        Self { is_decimal: places.is_some_and(|places| (1..=30).contains(&places)), semiring: scale.semiring }
    }

    /// A decimal or a whole number, and what it is divided by. A rate keeps a decimal weight above its steps.
    pub fn parts(self, number: &Number) -> (String, UBig) {
        let mut divisor = number.0.denominator().clone();
        if self.is_decimal {
            divisor >>= divisor.trailing_zeros().unwrap_or(0);
            while &divisor % 5u8 == 0 {
                divisor /= 5u8;
            }
        }
        let above = Number(&number.0 * &divisor);
        (above.to_places(above.exact_places().unwrap_or(0)), divisor)
    }
}
