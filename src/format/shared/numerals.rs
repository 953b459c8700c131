//! Numbers as people write them: decimal commas and grouped thousands.
//!
//! Most such numerals can be read in only one way. One like `1,500` is read as a decimal, and at
//! the end the rest of the file must bear that out, or the file is refused.

use super::settings::DecimalMark;
use crate::diagnostic::{Error, Hint, Result, message, quoted};
use crate::number::Number;

const MARKS: [char; 2] = ['.', ','];
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

#[derive(Clone)]
pub(crate) struct Numerals {
    told: Option<usize>,
    /// The mark that this kind of file has unless it shows otherwise.
    usual: usize,
    /// For each mark, whether some numeral surely used it for decimals.
    proven: [bool; 2],
    /// For each mark, the first numeral that was only assumed to.
    assumed: [Option<(usize, String)>; 2],
    /// Whether the file prints every float with 17 digits, as Octave saves them.
    pub has_full_doubles: bool,
    pub has_shortened: bool,
}

impl Numerals {
    pub fn new(told: Option<DecimalMark>) -> Self {
        Self {
            told: told.map(|mark| usize::from(mark == DecimalMark::Comma)),
            usual: 0,
            proven: [false; 2],
            assumed: [None, None],
            has_full_doubles: false,
            has_shortened: false,
        }
    }

    /// Semicolons between cells are what spreadsheets write where the decimal mark is a comma.
    pub fn expect_commas(&mut self) {
        self.usual = 1;
    }

    /// The number, or `None` if the text does not look like one.
    pub fn recognise(&mut self, text: &str, line: usize) -> Option<Result<Number>> {
        if let Ok(small) = text.parse::<i64>() {
            return Some(Ok(small.into()));
        }
        let could_be_thousands = text.as_bytes().iter().rev().nth(3) == Some(&b'.');
        if self.told != Some(1)
            && !could_be_thousands
            && let Some(number) = Number::short_decimal(text)
        {
            self.proven[0] = true;
            return Some(Ok(number));
        }
        if text.contains('/') {
            return Number::recognise(text);
        }
        let counts = MARKS.map(|mark| text.matches(mark).count());
        let Some(last) = text.rfind(MARKS).map(|at| usize::from(text.as_bytes()[at] == b',')) else {
            return Number::recognise(&with_mark(text, 0)?);
        };
        let mark = self.told.unwrap_or(if counts[last] > 1 { 1 - last } else { last });
        let number = Number::recognise(&with_mark(text, mark)?)?;
        if self.told.is_none() && counts[0] + counts[1] == 1 && is_grouped(text, &[MARKS[mark]]) {
            self.assumed[mark].get_or_insert_with(|| (line, text.to_owned()));
        } else {
            self.proven[mark] = true;
        }
        Some(number)
    }

    /// A number from outside the file, unless the file leaves open what it means.
    pub fn unambiguous(&self, text: &str) -> Option<Number> {
        let mut trial = self.clone();
        trial.recognise(text, 0)?.ok().filter(|_| trial.finish().is_ok())
    }

    /// The shortest decimal of a 64-bit float that was printed with 17 digits or more and an
    /// exponent, where that is another number: `numpy.savetxt` writes 0.2 as `2.000000000000000111e-01`.
    pub fn printed_double(&self, text: &str) -> Option<Number> {
        if text.len() < 18 {
            return None;
        }
        let mantissa =
            text.split_once(['e', 'E']).map(|(mantissa, _)| mantissa).or(self.has_full_doubles.then_some(text))?;
        let digits = |mantissa: &str| mantissa.replace(['.', '-'], "").trim_start_matches('0').to_owned();
        let written = digits(mantissa);
        let double = text.parse::<f64>().ok().filter(|double| double.fract() != 0.0)?;
        if !(17..=21).contains(&written.len())
            || digits(format!("{double:.*e}", written.len() - 1).split('e').next()?) != written
        {
            return None;
        }
        let shortest = format!("{double:e}");
        (digits(shortest.split('e').next()?) != written.trim_end_matches('0')).then(|| shortest.parse().ok())?
    }

    /// The mark that the file surely uses, if some numeral was read with the other.
    pub fn overruling_mark(&self) -> Option<DecimalMark> {
        let overrules = |mark: usize| self.proven[mark] && !self.proven[1 - mark] && self.assumed[1 - mark].is_some();
        [DecimalMark::Point, DecimalMark::Comma]
            .into_iter()
            .enumerate()
            .find(|&(index, _)| overrules(index))
            .map(|(_, mark)| mark)
    }

    pub fn finish(&self) -> Result<()> {
        for (mark, assumed) in self.assumed.iter().enumerate() {
            let borne_out =
                !self.proven[1 - mark] && (self.proven[mark] || mark == self.usual && self.assumed[1 - mark].is_none());
            if let Some((line, text)) = assumed.as_ref().filter(|_| !borne_out) {
                let cause = message![
                    format!("{} may be a decimal or a number of thousands; ", quoted(text)),
                    Hint::DECIMAL.set("point"),
                    " or ",
                    Hint::DECIMAL.set("comma"),
                    " says which mark is the decimal one"
                ];
                return Err(Error::input(cause).at_line(*line));
            }
        }
        Ok(())
    }
}

/// The numeral in plain form, given its decimal mark, unless its groups are not of three digits.
fn with_mark(text: &str, mark: usize) -> Option<std::borrow::Cow<'_, str>> {
    let (whole, part) = text.split_once(MARKS[mark]).unwrap_or((text, ""));
    let is_separator = |c: char| c == MARKS[1 - mark] || SPACERS.contains(&c);
    let separator = whole.chars().find(|&c| is_separator(c));
    match separator {
        None if mark == 0 => Some(text.into()),
        Some(separator) if !is_grouped(whole, &[separator]) => None,
        _ => Some(
            format!("{}{}{part}", whole.replace(is_separator, ""), if whole.len() < text.len() { "." } else { "" })
                .into(),
        ),
    }
}

/// Whether this is an integer with its digits in groups of three.
fn is_grouped(text: &str, separator: &[char]) -> bool {
    let mut groups = text.trim_start_matches(['-', '+', '−', '–']).split(separator);
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let first = groups.next().unwrap_or("");
    (1..=3).contains(&first.len())
        && is_digits(first)
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && is_digits(group))
}
