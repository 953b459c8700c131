"""The stored cases that the Rust tests use too."""

import io
import json
import math
from fractions import Fraction
from pathlib import Path

import pytest
import unitrop

CASES = [json.loads(line) for line in (Path(__file__).parents[2] / "tests/data/small.jsonl").read_text().splitlines()]


@pytest.mark.filterwarnings("ignore::unitrop.ReadWarning")
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_stored_case(case):
    automaton = unitrop.read(io.StringIO(case["wfa"]))
    f = automaton.analyze()
    assert f.growth_rates == [Fraction(rate) for rate in case["growth_rates"]]
    assert (f.period, f.transient) == (int(case["period"]), int(case["transient"]))
    for key in ("min_width", "determinizable", "bounded", "value_bounded"):
        assert getattr(f, key) == case[key]

    no_run = math.inf if automaton.semiring == "min-plus" else -math.inf
    expected = {int(n): no_run if value is None else Fraction(value) for n, value in case["values"].items()}
    assert {n: f(n) for n in expected} == expected
    rebuilt = unitrop.from_arcs(
        automaton.arcs,
        states=automaton.states,
        initial=automaton.initial,
        final=automaton.final,
        semiring=automaton.semiring,
    )
    assert rebuilt.values(expected) == list(expected.values())
