//! A generating function as the fields of an entry in the OEIS. They are meant to be pasted, so nothing is cut short.

use crate::analysis::GeneratingFunction;
use crate::number::Number;
use std::fmt::{self, Display, Formatter};

/// The OEIS asks for about 260 characters of data. This is what fits a line.
const DATA_CHARACTERS: usize = 100;
const FEWEST_TERMS: usize = 10;
/// The line of Mathematica lists so many terms past its initial values.
const FURTHER_TERMS: usize = 60;

impl Display for GeneratingFunction {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        writeln!(f, "Offset: {}", self.start())?;
        writeln!(f, "Data: {}", self.data())?;
        writeln!(f, "G.f.: {}", self.fraction())?;
        let signature = self.signature();
        let earlier = signature.iter().zip(1..).map(|(factor, lag)| (factor, format!("a(n-{lag})")));
        writeln!(f, "Recurrence: a(n) = {} for n >= {}", sum(earlier), self.recurrence_start())?;
        writeln!(f, "Signature: ({})", listed(&signature, ",", Number::to_fraction))?;
        writeln!(f, "(PARI) {}", self.pari())?;
        writeln!(f, "(Mathematica) {}", self.mathematica())?;
        write!(f, "(Python) {}", self.python())
    }
}

impl GeneratingFunction {
    fn data(&self) -> String {
        let mut terms = Vec::new();
        let mut characters = 0;
        for term in self.values().map(|value| value.to_fraction()) {
            characters += term.len() + 2;
            if characters > DATA_CHARACTERS && terms.len() >= FEWEST_TERMS {
                break;
            }
            terms.push(term);
        }
        terms.join(", ")
    }

    fn fraction(&self) -> String {
        let polynomial = |coefficients: &[Number]| {
            let power = |exponent: usize| match exponent {
                0 => String::new(),
                1 => "x".into(),
                _ => format!("x^{exponent}"),
            };
            sum(coefficients.iter().zip((0..).map(power)))
        };
        match self.denominator() {
            [_] => polynomial(self.numerator()),
            denominator => format!("({})/({})", polynomial(self.numerator()), polynomial(denominator)),
        }
    }

    /// The formula from the transient on, in a language that has these words for an integer quotient and for a table.
    fn tail(&self, laps: &str, number: fn(&Number) -> String, entry: &dyn Fn(String) -> String) -> String {
        let column = |side: usize| {
            let entries = Vec::from_iter(self.lines.iter().map(|line| line[side].clone()));
            let is_constant = entries.iter().all(|each| *each == entries[0]);
            if is_constant { number(&entries[0]) } else { entry(listed(&entries, ", ", number)) }
        };
        let laps = if self.lines.len() == 1 { "n" } else { laps };
        let growth = match column(1).as_str() {
            "0" => return column(0),
            "1" => laps.to_owned(),
            gain => format!("{gain}*{laps}"),
        };
        match column(0).as_str() {
            "0" => growth,
            base => {
                base.strip_prefix('-').map_or_else(|| format!("{growth} + {base}"), |size| format!("{growth} - {size}"))
            }
        }
    }

    fn transient(&self) -> u64 {
        self.start() + self.early.len() as u64
    }

    /// PARI counts from 1.
    fn pari(&self) -> String {
        let period = self.lines.len();
        let tail =
            self.tail(&format!("(n\\{period})"), Number::to_fraction, &|table| format!("[{table}][n%{period}+1]"));
        if self.early.is_empty() {
            return format!("a(n) = {tail}");
        }
        let early = listed(&self.early, ", ", Number::to_fraction);
        format!("a(n) = if(n < {}, [{early}][{}], {tail})", self.transient(), shifted(1 - i128::from(self.start())))
    }

    fn mathematica(&self) -> String {
        let order = self.denominator().len() - 1;
        let given = Vec::from_iter(self.values().take((self.recurrence_start() - self.start()) as usize));
        let list = |numbers: &[Number]| format!("{{{}}}", listed(numbers, ", ", Number::to_fraction));
        if order == 0 {
            return format!("PadRight[{}, {}]", list(&given), given.len() + FURTHER_TERMS);
        }
        let (before, initial) = given.split_at(given.len() - order);
        let recurrence =
            format!("LinearRecurrence[{}, {}, {}]", list(&self.signature()), list(initial), order + FURTHER_TERMS);
        if before.is_empty() { recurrence } else { format!("Join[{}, {recurrence}]", list(before)) }
    }

    fn python(&self) -> String {
        let number = |number: &Number| match number.is_integer() {
            true => number.to_fraction(),
            false => format!("Fraction({}, {})", number.numerator(), number.denominator()),
        };
        let period = self.lines.len();
        let mut body = self.tail(&format!("(n//{period})"), number, &|table| format!("[{table}][n%{period}]"));
        if !self.early.is_empty() {
            let index = shifted(-i128::from(self.start()));
            body = format!("[{}][{index}] if n < {} else {body}", listed(&self.early, ", ", number), self.transient());
        }
        // A `def` cannot follow a semicolon.
        if body.contains("Fraction") {
            format!("from fractions import Fraction; a = lambda n: {body}")
        } else {
            format!("def a(n): return {body}")
        }
    }
}

fn listed(numbers: &[Number], separator: &str, spell: fn(&Number) -> String) -> String {
    Vec::from_iter(numbers.iter().map(spell)).join(separator)
}

fn shifted(shift: i128) -> String {
    if shift == 0 { "n".into() } else { format!("n{shift:+}") }
}

/// Each factor times its word, as in `1 - 2*x + x^2`.
fn sum<'a>(terms: impl Iterator<Item = (&'a Number, String)>) -> String {
    let mut text = String::new();
    for (factor, word) in terms.filter(|(factor, _)| !factor.is_zero()) {
        let signs = if text.is_empty() { ["", "-"] } else { [" + ", " - "] };
        text += signs[usize::from(factor.is_negative())];
        let size = factor.abs().to_fraction();
        text += &match (size.as_str(), word.is_empty()) {
            (_, true) => size,
            ("1", false) => word,
            (_, false) => format!("{size}*{word}"),
        };
    }
    if text.is_empty() { "0".into() } else { text }
}
