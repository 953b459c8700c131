//! JSON, streamed, since a stem may have millions of entries. Exact numbers are strings.

use crate::analysis::{Analysis, Comparison, Decision, GrowthRate, Rates, Run, Term, Verdict, Witness};
use crate::automaton::Walk;
use crate::construct::GapWitness;
use crate::error::Result;
use crate::limits::Limits;
use crate::number::{Length, Number};
use crate::text::is_unprintable;
use std::io::{self, BufWriter, Write};

/// A result that has a JSON form: the one that the program prints with `--json`.
///
/// These are [`Analysis`], [`Rates`], [`Verdict`], [`Comparison`], `Option<Run>`, and for
/// `check --gap` the pair `(Verdict, Option<GapWitness>)`.
///
/// ```
/// use unitrop::{Automaton, Json, Limits};
///
/// let a: Automaton = "initial a\nfinal a\na -> a 1/3".parse()?;
/// let text = a.rates(&Limits::default())?.to_json(&Limits::default())?;
/// assert!(text.contains(r#""rate": "1/3""#));
/// # Ok::<(), unitrop::Error>(())
/// ```
pub trait Json: sealed::Fields {
    /// Writes one JSON object. A refusal, for tables past the limits, comes before the first byte.
    fn write_json(&self, out: impl Write, limits: &Limits) -> Result<()> {
        self.check(limits)?;
        let mut out = BufWriter::new(out);
        let mut object = Object { out: &mut out, is_empty: true, separator: "\n  " };
        self.fields(&mut object, limits)?;
        out.write_all(b"\n}\n")?;
        Ok(out.flush()?)
    }

    /// The same as a string.
    fn to_json(&self, limits: &Limits) -> Result<String> {
        let mut text = Vec::new();
        self.write_json(&mut text, limits)?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    }
}

impl<T: sealed::Fields> Json for T {}

mod sealed {
    use crate::error::Result;
    use crate::limits::Limits;
    use std::io::{self, Write};

    pub trait Fields {
        fn check(&self, _: &Limits) -> Result<()> {
            Ok(())
        }
        fn fields(&self, object: &mut Object, limits: &Limits) -> io::Result<()>;
    }

    #[expect(missing_debug_implementations, reason = "it cannot be named outside the crate")]
    pub struct Object<'a> {
        pub(super) out: &'a mut dyn Write,
        pub(super) is_empty: bool,
        pub(super) separator: &'static str,
    }
}
use sealed::{Fields, Object};

type Out<'a> = &'a mut dyn Write;

impl Object<'_> {
    /// Begins a field, and gives the stream for its value.
    fn key(&mut self, key: &str) -> io::Result<Out<'_>> {
        match std::mem::take(&mut self.is_empty) {
            true => write!(self.out, "{{{}\"{key}\": ", self.separator.trim_start_matches(' '))?,
            false => write!(self.out, ",{}\"{key}\": ", self.separator)?,
        }
        Ok(self.out)
    }
}

fn object(out: Out, fields: impl FnOnce(&mut Object) -> io::Result<()>) -> io::Result<()> {
    fields(&mut Object { out, is_empty: true, separator: " " })?;
    out.write_all(b"}")
}

fn list<T>(
    out: Out,
    items: impl IntoIterator<Item = T>,
    mut item: impl FnMut(Out, T) -> io::Result<()>,
) -> io::Result<()> {
    out.write_all(b"[")?;
    for (index, each) in items.into_iter().enumerate() {
        out.write_all(if index == 0 { b"" } else { b", " })?;
        item(out, each)?;
    }
    out.write_all(b"]")
}

fn text(out: Out, text: &str) -> io::Result<()> {
    let quoted = serde_json::to_string(text)?;
    if !quoted.contains(is_unprintable) {
        return out.write_all(quoted.as_bytes());
    }
    // JSON allows some characters that a terminal would obey.
    quoted
        .chars()
        .try_for_each(|c| if is_unprintable(c) { write!(out, "\\u{:04x}", u32::from(c)) } else { write!(out, "{c}") })
}

fn number(out: Out, number: Option<&Number>) -> io::Result<()> {
    match number {
        Some(number) => write!(out, "\"{}\"", number.0),
        None => out.write_all(b"null"),
    }
}

fn length(out: Out, length: Option<&Length>) -> io::Result<()> {
    number(out, length.map(Number::from).as_ref())
}

fn names(out: Out, walk: &Walk, count: usize) -> io::Result<()> {
    list(out, walk.states().take(count), |out, name| text(out, &name))
}

fn growth_rate(out: Out, growth: &GrowthRate) -> io::Result<()> {
    object(out, |object| {
        number(object.key("rate")?, Some(growth.rate()))?;
        length(object.key("residue")?, Some(growth.residue()))?;
        length(object.key("modulus")?, Some(growth.modulus()))?;
        names(object.key("cycle")?, growth.cycle(), growth.cycle().arcs().len())
    })
}

fn term(out: Out, term: Term) -> io::Result<()> {
    object(out, |object| {
        number(object.key("rate")?, Some(&term.rate()))?;
        let mut offsets = term.offsets().peekable();
        list(object.key("offsets")?, 0..term.modulus(), |out, residue| {
            number(out, offsets.next_if(|pair| pair.0 == residue).map(|pair| pair.1).as_ref())
        })
    })
}

fn witness(out: Out, witness: Option<&Witness>) -> io::Result<()> {
    let Some(witness) = witness else { return out.write_all(b"null") };
    let (kind, rates, at) = match witness {
        Witness::DifferentRates(rates) => ("different-rates", &rates[..], None),
        Witness::UnboundedValues(growth) => ("unbounded-values", std::slice::from_ref(growth), None),
        Witness::NoRun(at) => ("no-run", &[][..], Some(at)),
        Witness::SomeRun(at) => ("some-run", &[][..], Some(at)),
    };
    object(out, |object| {
        text(object.key("kind")?, kind)?;
        if at.is_some() {
            length(object.key("length")?, at)
        } else {
            list(object.key("growth_rates")?, rates, growth_rate)
        }
    })
}

impl Fields for Rates {
    fn fields(&self, object: &mut Object, _: &Limits) -> io::Result<()> {
        text(object.key("semiring")?, &self.semiring().to_string())?;
        list(object.key("growth_rates")?, self.growth_rates(), growth_rate)?;
        write!(object.key("min_width")?, "{}", self.min_width())?;
        let Some(throughput) = self.throughput() else { return Ok(()) };
        self::object(object.key("dataflow")?, |object| {
            number(object.key("time_per_iteration")?, Some(&throughput.time_per_iteration))?;
            number(object.key("throughput")?, throughput.iterations_per_time.as_ref())?;
            list(object.key("critical_actors")?, &throughput.critical_actors, |out, name| text(out, name))
        })
    }
}

impl<B: Decision> Fields for Analysis<B> {
    fn check(&self, limits: &Limits) -> Result<()> {
        limits.allow_table(
            "listing the offsets of the terms",
            self.formula().terms().fold(0, |sum, term| term.modulus().saturating_add(sum)),
        )
    }

    fn fields(&self, top: &mut Object, limits: &Limits) -> io::Result<()> {
        self.rates().fields(top, limits)?;
        let verdicts = [
            ("determinizable", Some(self.determinizable())),
            ("bounded", self.bounded().verdict()),
            ("value_bounded", Some(self.value_bounded())),
        ];
        verdicts.iter().try_for_each(|(key, verdict)| {
            write!(top.key(key)?, "{}", serde_json::Value::from(verdict.map(Verdict::holds)))
        })?;
        length(top.key("period")?, self.period())?;
        length(top.key("transient")?, self.transient())?;
        let formula = self.formula();
        object(top.key("closed_form")?, |object| {
            length(object.key("from")?, Some(&formula.start().into()))?;
            match formula.stem().filter(|_| formula.start() <= limits.max_states()) {
                Some(stem) => list(object.key("stem")?, stem, |out, value| number(out, value.as_ref()))?,
                None => number(object.key("stem")?, None)?,
            }
            list(object.key("terms")?, formula.terms(), term)
        })?;
        object(top.key("witnesses")?, |object| {
            verdicts.iter().try_for_each(|(key, verdict)| witness(object.key(key)?, verdict.and_then(Verdict::witness)))
        })?;
        write!(top.key("letters")?, "{}", self.automaton().letter_count())
    }
}

impl Fields for Verdict {
    fn fields(&self, object: &mut Object, _: &Limits) -> io::Result<()> {
        write!(object.key("holds")?, "{}", self.holds())?;
        witness(object.key("witness")?, self.witness())
    }
}

/// A verdict on determinisability, with a gap witness.
impl Fields for (Verdict, Option<GapWitness>) {
    fn fields(&self, top: &mut Object, limits: &Limits) -> io::Result<()> {
        self.0.fields(top, limits)?;
        let Some(gap) = &self.1 else { return number(top.key("gap")?, None) };
        object(top.key("gap")?, |object| {
            length(object.key("x")?, Some(&gap.x))?;
            length(object.key("y")?, Some(&gap.y))?;
            text(object.key("state")?, &gap.state)?;
            number(object.key("state_weight")?, Some(&gap.state_weight))?;
            number(object.key("best_weight")?, Some(&gap.best_weight))
        })
    }
}

impl Fields for Option<Run> {
    fn fields(&self, top: &mut Object, _: &Limits) -> io::Result<()> {
        number(top.key("weight")?, self.as_ref().map(Run::weight))?;
        list(top.key("segments")?, self.iter().flat_map(Run::segments), |out, segment| {
            object(out, |object| {
                names(object.key("states")?, segment.walk(), usize::MAX)?;
                length(object.key("repeat")?, Some(segment.repeat()))?;
                list(object.key("weights")?, segment.walk().arcs(), |out, arc| number(out, Some(&arc.weight)))?;
                list(object.key("steps")?, segment.walk().arcs(), |out, arc| number(out, Some(&arc.steps.into())))?;
                let Some(letters) = segment.walk().letters() else { return Ok(()) };
                list(object.key("letters")?, letters, |out, letter| match letter {
                    Some(letter) => text(out, letter),
                    None => number(out, None),
                })
            })
        })
    }
}

impl Fields for Comparison {
    fn fields(&self, object: &mut Object, _: &Limits) -> io::Result<()> {
        text(object.key("relation")?, &self.relation().to_string())?;
        length(object.key("below_at")?, self.below_at())?;
        length(object.key("above_at")?, self.above_at())
    }
}
