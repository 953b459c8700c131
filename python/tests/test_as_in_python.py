"""A text that is also valid Python has Python's value, unless it is refused or gets a warning."""

import math
import random
import re
import warnings
from fractions import Fraction

import unitrop

NUMBERS = [
    "{n} + {n}",
    "{n} - {n}",
    "{k} * {n}",
    "-{n}",
    "{n} // {d}",
    "{n} % {d}",
    "{n}%{d}",
    "{n} / {d}",
    "({n})",
    "{k} ** 2",
    "abs({n})",
    "floor({n})",
    "min({n}, {n})",
    "max({l})",
    "min({l})",
    "sum({l})",
    "len({l})",
    "({n} if {c} else {n})",
    "({c})",
    "sum(i for i in {l} if {c})",
    "max(i + {n} for i in {l})",
    "[{n}, {n}][n % 2]",
]
LISTS = [
    "[{n}]",
    "[{n}, {n}]",
    "({n}, {n}, {n})",
    "{{{n}, {n}, {n}}}",
    "range({k}, 7)",
    "[i % 2 for i in {l}]",
    "{{i % 3 for i in {l}}}",
    "[i for i in {l} if i > {k}]",
    "{l} + {l}",
    "{l} * 2",
    "{{1, 2, 3}} - {{{k}}}",
]
CONDITIONS = [
    "{n} < {n}",
    "{n} == {n}",
    "{n} != {n}",
    "{n} <= {n} < {n}",
    "{n} in {l}",
    "{n} not in {l}",
    "not {c}",
    "{c} and {c}",
    "{c} or {c}",
    "any(i > {n} for i in {l})",
    "all({l})",
    "{l}",
]
LEAVES = {"n": ["n", "n", "{k}"], "l": ["[1, 2, 2]", "[0, 3]", "{{2, 5}}"], "c": ["n > {k}", "n % 2"]}


def expression(rng, kind, depth):
    if kind in "kd":
        return str(rng.choice([0, 1, 2, 3] if kind == "k" else [2, 3, -2]))
    pattern = rng.choice({"n": NUMBERS, "l": LISTS, "c": CONDITIONS}[kind] if depth else LEAVES[kind])
    filled = re.sub(r"{([nlckd])}", lambda part: expression(rng, part[1], rng.randrange(max(depth, 1))), pattern)
    return filled if kind == "l" and "{{" not in pattern else filled.replace("{{", "{").replace("}}", "}")


def in_python(text):
    exact = text.replace(" / ", " * one / ")
    names = {"floor": math.floor, "one": Fraction(1)}
    try:
        return [Fraction(eval(exact, {**names, "n": n})) for n in range(9)]
    except (TypeError, ValueError, SyntaxError):
        return None


def test_python_expressions_keep_their_values():
    rng = random.Random(25)
    agreed = 0
    for _ in range(4000):
        text = expression(rng, "n", 3)
        expected = in_python(text)
        if expected is None:
            continue
        with warnings.catch_warnings():
            warnings.simplefilter("error", unitrop.ReadWarning)
            try:
                found = unitrop.from_recurrence(f"f(n) = {text}").values(range(9))
            except (unitrop.InputError, unitrop.ReadWarning):
                continue
        assert list(found) == expected, text
        agreed += 1
    assert agreed > 1500
