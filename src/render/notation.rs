//! Numbers, lines and floors, in plain text or in LaTeX.

use super::letters::Letters;
use super::piecewise::{Line, Rounded, Style};
use crate::diagnostic::abridged;
use crate::number::Number;

#[derive(Clone, Copy)]
pub(super) struct Notation {
    pub style: Style,
    pub is_latex: bool,
    pub letters: Letters,
    /// What a length lacks where f is absent.
    pub lack: &'static str,
}

impl Notation {
    /// The same notation for a function of this name.
    pub fn beside(self, name: &str) -> Self {
        Self { letters: Letters::beside(name, self.letters.n), ..self }
    }

    pub fn line_in_n(self, line: &Line) -> String {
        self.line(line, &self.letters.n.to_string())
    }

    pub fn line_in_k(self, line: &Line) -> String {
        self.line(line, &self.letters.k.to_string())
    }

    pub fn number(self, number: &Number) -> String {
        let (above, below) = self.style.parts(number);
        self.fraction(&above, &below.to_string())
    }

    pub fn value(self, value: Option<&Number>) -> String {
        let infinity = if self.is_latex {
            self.style.semiring.pick("\\infty", "-\\infty")
        } else {
            self.style.semiring.infinity()
        };
        value.map_or(infinity.into(), |value| self.number(value))
    }

    /// `21n + 6`, `n/20` or `(143/3)n`.
    pub fn line(self, (slope, offset): &Line, variable: &str) -> String {
        if slope.is_zero() { self.number(offset) } else { self.plus(self.times(slope, variable), offset) }
    }

    pub fn rounded(self, rounded: &Rounded) -> String {
        let Rounded { factor, slope, offset, divisor, is_ceiling, constant } = rounded;
        let above =
            self.line(&(Number(slope.clone().into()), Number(offset.clone().into())), &self.letters.n.to_string());
        let body = match (self.is_latex, is_ceiling) {
            (true, true) => format!("\\left\\lceil \\frac{{{above}}}{{{divisor}}} \\right\\rceil"),
            (true, false) => format!("\\left\\lfloor \\frac{{{above}}}{{{divisor}}} \\right\\rfloor"),
            (false, true) => format!("⌈{above}/{divisor}⌉"),
            (false, false) if offset.is_zero() => format!("⌊{above}/{divisor}⌋"),
            (false, false) => format!("⌊({above})/{divisor}⌋"),
        };
        self.plus(self.times(factor, &body), constant)
    }

    /// `7k + 2r + 1`.
    pub fn ramp(self, (gain, (step, first)): &(Number, Line)) -> String {
        let start = match (gain.is_zero(), step.is_negative()) {
            (true, _) => self.times(step, &self.letters.r.to_string()),
            (false, _) if step.is_zero() => self.times(gain, &self.letters.k.to_string()),
            (false, true) => format!(
                "{} - {}",
                self.times(gain, &self.letters.k.to_string()),
                self.times(&-step.clone(), &self.letters.r.to_string())
            ),
            (false, false) => format!(
                "{} + {}",
                self.times(gain, &self.letters.k.to_string()),
                self.times(step, &self.letters.r.to_string())
            ),
        };
        self.plus(start, first)
    }

    /// `25k + 3`.
    pub fn class(self, period: u64, residue: u64) -> String {
        self.line(&(period.into(), residue.into()), &self.letters.k.to_string())
    }

    pub fn times(self, factor: &Number, what: &str) -> String {
        let (above, below) = self.style.parts(factor);
        match (above.as_str(), below.is_one()) {
            ("1" | "-1", _) => self.fraction(&above.replacen('1', what, 1), &below.to_string()),
            (_, false) if !self.is_latex => format!("({}){what}", self.number(factor)),
            _ if self.number(factor).ends_with(')') => format!("{}·{what}", self.number(factor)),
            _ => self.number(factor) + what,
        }
    }

    fn plus(self, start: String, constant: &Number) -> String {
        match constant {
            _ if constant.is_zero() => start,
            _ if constant.is_negative() => format!("{start} - {}", self.number(&-constant.clone())),
            _ => format!("{start} + {}", self.number(constant)),
        }
    }

    fn fraction(self, above: &str, below: &str) -> String {
        let short = |text: &str| if self.is_latex || !text.is_ascii() { text.to_owned() } else { abridged(text) };
        match above.strip_prefix('-') {
            _ if below == "1" => short(above),
            Some(size) if self.is_latex => format!("-\\frac{{{size}}}{{{below}}}"),
            None if self.is_latex => format!("\\frac{{{above}}}{{{below}}}"),
            _ => format!("{}/{}", short(above), short(below)),
        }
    }
}
