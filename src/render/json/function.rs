//! The records of the answers about f.

use super::record::{List, Names, Recorded, TermRecord, Values, allow_offsets, cycle, list, serialize_records, term};
use crate::analysis::{
    Analysis, Comparison, Decision, Difference, Formula, GeneratingFunction, GrowthRate, LengthSet, Rates, Run,
    Segment, Verdict, Witness,
};
use crate::automaton::Semiring;
use crate::construct::GapWitness;
use crate::diagnostic::Result;
use crate::model::Throughput;
use crate::number::{Length, Number};
use crate::residue::Progression;
use crate::work::Limits;
use serde::Serialize;

serialize_records!(
    GeneratingFunction,
    LengthSet,
    Analysis,
    Analysis<Option<Verdict>>,
    Comparison,
    Formula,
    Rates,
    Run,
    Verdict
);

impl Serialize for GrowthRate {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Record<'a> {
            rate: &'a Number,
            residue: &'a Length,
            modulus: &'a Length,
            #[serde(skip_serializing_if = "is_no")]
            other_classes: Option<bool>,
            cycle: Names<'a>,
        }
        fn is_no(answer: &Option<bool>) -> bool {
            *answer == Some(false)
        }
        Record {
            rate: self.rate(),
            residue: self.residue(),
            modulus: self.modulus(),
            other_classes: self.has_other_classes(),
            cycle: cycle(self.cycle()),
        }
        .serialize(serializer)
    }
}

impl Serialize for Witness {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        #[serde(tag = "kind", rename_all = "kebab-case")]
        enum Record<'a> {
            DifferentRates { growth_rates: &'a [GrowthRate] },
            UnboundedValues { growth_rates: &'a [GrowthRate] },
            NoRun { length: &'a Length },
            SomeRun { length: &'a Length },
        }
        let record = match self {
            Self::DifferentRates(growth_rates) => Record::DifferentRates { growth_rates },
            Self::UnboundedValues(growth) => Record::UnboundedValues { growth_rates: std::slice::from_ref(growth) },
            Self::NoRun(length) => Record::NoRun { length },
            Self::SomeRun(length) => Record::SomeRun { length },
        };
        record.serialize(serializer)
    }
}

#[derive(Serialize)]
struct RatesRecord<'a> {
    semiring: Semiring,
    growth_rates: &'a [GrowthRate],
    min_width: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    dataflow: Option<Throughput>,
}

fn rates(rates: &Rates) -> RatesRecord<'_> {
    RatesRecord {
        semiring: rates.semiring(),
        growth_rates: rates.growth_rates(),
        min_width: rates.min_width(),
        dataflow: rates.throughput(),
    }
}

impl Recorded for Rates {
    fn record<'a>(&'a self, _: &'a Limits) -> Result<impl Serialize + 'a> {
        Ok(rates(self))
    }
}

#[derive(Serialize)]
struct FormulaRecord<'a> {
    from: Length,
    stem: Option<Values<'a>>,
    terms: List<'a, TermRecord<'a>>,
}

fn formula<'a>(formula: &'a Formula, limits: &Limits) -> Result<FormulaRecord<'a>> {
    allow_offsets(formula.terms(), limits)?;
    let stem = formula.stem().filter(|_| formula.start() <= limits.max_states());
    Ok(FormulaRecord { from: formula.start().into(), stem: stem.map(list), terms: list(formula.terms().map(term)) })
}

impl Recorded for Formula {
    fn record<'a>(&'a self, limits: &'a Limits) -> Result<impl Serialize + 'a> {
        formula(self, limits)
    }
}

#[derive(Serialize)]
struct AnalysisRecord<'a> {
    #[serde(flatten)]
    rates: RatesRecord<'a>,
    determinizable: bool,
    bounded: Option<bool>,
    value_bounded: bool,
    period: Option<&'a Length>,
    transient: Option<&'a Length>,
    closed_form: FormulaRecord<'a>,
    witnesses: Witnesses<'a>,
    letters: usize,
}

#[derive(Serialize)]
struct Witnesses<'a> {
    determinizable: Option<&'a Witness>,
    bounded: Option<&'a Witness>,
    value_bounded: Option<&'a Witness>,
}

impl<B: Decision> Recorded for Analysis<B> {
    fn record<'a>(&'a self, limits: &'a Limits) -> Result<impl Serialize + 'a> {
        Ok(AnalysisRecord {
            rates: rates(self.rates()),
            determinizable: self.determinizable().holds(),
            bounded: self.bounded().verdict().map(Verdict::holds),
            value_bounded: self.value_bounded().holds(),
            period: self.period(),
            transient: self.transient(),
            closed_form: formula(self.formula(), limits)?,
            witnesses: Witnesses {
                determinizable: self.determinizable().witness(),
                bounded: self.bounded().verdict().and_then(Verdict::witness),
                value_bounded: self.value_bounded().witness(),
            },
            letters: self.automaton().letter_count(),
        })
    }
}

#[derive(Serialize)]
struct VerdictRecord<'a> {
    holds: bool,
    witness: Option<&'a Witness>,
    /// There only if a gap witness was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    gap: Option<&'a Option<GapWitness>>,
}

impl Recorded for Verdict {
    fn record<'a>(&'a self, _: &'a Limits) -> Result<impl Serialize + 'a> {
        Ok(VerdictRecord { holds: self.holds(), witness: self.witness(), gap: None })
    }
}

impl Recorded for (Verdict, Option<GapWitness>) {
    fn record<'a>(&'a self, _: &'a Limits) -> Result<impl Serialize + 'a> {
        let (verdict, gap) = self;
        Ok(VerdictRecord { holds: verdict.holds(), witness: verdict.witness(), gap: Some(gap) })
    }
}

#[derive(Serialize)]
pub(super) struct RunRecord<'a> {
    weight: Option<&'a Number>,
    segments: List<'a, SegmentRecord<'a>>,
}

#[derive(Serialize)]
struct SegmentRecord<'a> {
    states: Names<'a>,
    repeat: &'a Length,
    weights: Values<'a>,
    steps: Values<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    letters: Option<List<'a, Option<&'a str>>>,
}

fn segment(segment: &Segment) -> SegmentRecord<'_> {
    let walk = segment.walk();
    SegmentRecord {
        states: list(walk.states()),
        repeat: segment.repeat(),
        weights: list(walk.arcs().map(|arc| Some(arc.weight))),
        steps: list(walk.arcs().map(|arc| Some(arc.steps.into()))),
        letters: walk.letters().map(list),
    }
}

pub(super) fn run(run: Option<&Run>) -> RunRecord<'_> {
    RunRecord { weight: run.map(Run::weight), segments: list(run.into_iter().flat_map(Run::segments).map(segment)) }
}

impl Recorded for Run {
    fn record<'a>(&'a self, _: &'a Limits) -> Result<impl Serialize + 'a> {
        Ok(run(Some(self)))
    }
}

impl Recorded for Option<Run> {
    fn record<'a>(&'a self, _: &'a Limits) -> Result<impl Serialize + 'a> {
        Ok(run(self.as_ref()))
    }
}

#[derive(Serialize)]
struct ComparisonRecord<'a> {
    relation: String,
    below_at: Option<&'a Length>,
    above_at: Option<&'a Length>,
    #[serde(skip_serializing_if = "Option::is_none")]
    differences: Option<&'a [Difference]>,
}

impl Recorded for Comparison {
    fn record<'a>(&'a self, _: &'a Limits) -> Result<impl Serialize + 'a> {
        Ok(ComparisonRecord {
            relation: self.relation().to_string(),
            below_at: self.below_at(),
            above_at: self.above_at(),
            differences: self.first.as_deref(),
        })
    }
}

#[derive(Serialize)]
struct LengthSetRecord<'a> {
    least: Option<&'a Length>,
    greatest: Option<&'a Length>,
    last_gap: Option<&'a Length>,
    gaps: Option<&'a Length>,
    progressions: &'a [Progression],
}

impl Recorded for LengthSet {
    fn record<'a>(&'a self, _: &'a Limits) -> Result<impl Serialize + 'a> {
        Ok(LengthSetRecord {
            least: self.least(),
            greatest: self.greatest(),
            last_gap: self.last_gap(),
            gaps: self.gaps(),
            progressions: self.progressions(),
        })
    }
}

impl Serialize for Progression {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Record<'a> {
            first: &'a Length,
            step: Length,
            last: &'a Option<Length>,
        }
        Record { first: &self.first, step: self.step.into(), last: &self.last }.serialize(serializer)
    }
}

#[derive(Serialize)]
struct SeriesRecord<'a> {
    from: Length,
    numerator: &'a [Number],
    denominator: &'a [Number],
}

fn series(series: &GeneratingFunction) -> SeriesRecord<'_> {
    SeriesRecord { from: series.start().into(), numerator: series.numerator(), denominator: series.denominator() }
}

impl Recorded for GeneratingFunction {
    fn record<'a>(&'a self, _: &'a Limits) -> Result<impl Serialize + 'a> {
        Ok(series(self))
    }
}

impl<B: Decision> Recorded for (Analysis<B>, GeneratingFunction) {
    fn record<'a>(&'a self, limits: &'a Limits) -> Result<impl Serialize + 'a> {
        #[derive(Serialize)]
        struct Record<'a, A> {
            #[serde(flatten)]
            analysis: A,
            generating_function: SeriesRecord<'a>,
        }
        let (analysis, generating_function) = self;
        Ok(Record { analysis: analysis.record(limits)?, generating_function: series(generating_function) })
    }
}
