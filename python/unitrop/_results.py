"""Small results, as plain immutable data."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from ._numbers import Exact, exact, integer


class Arc(NamedTuple):
    """An arc, which adds `weight` to a run's weight and `steps` to its length."""

    source: str
    target: str
    weight: Exact
    steps: int


class GrowthRate(Fraction):
    """A limit point of f(n)/n. It is a `Fraction` that also knows where it comes from.

    f(n)/n tends to it along all n ≡ `residue` (mod `modulus`), and `cycle` lists the states of a cycle of this rate.
    """

    residue: int
    modulus: int
    cycle: list[str]

    @property
    def rate(self) -> Exact:
        """The bare number."""
        return self.numerator if self.denominator == 1 else Fraction(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.numerator, self.denominator), vars(self)

    def __copy__(self) -> GrowthRate:
        return self

    def __deepcopy__(self, memo: object) -> GrowthRate:
        return self

    def __repr__(self) -> str:
        return f"GrowthRate({self})"


@dataclass(frozen=True)
class Dataflow:
    """How fast a dataflow graph runs. `throughput` is in iterations per unit of time, and None if it has no bound."""

    time_per_iteration: Exact
    throughput: Exact | None
    critical_actors: list[str]


@dataclass(frozen=True)
class Rates:
    """The growth rates, best first, and the least width, which is also the fewest registers."""

    growth_rates: list[GrowthRate]
    min_width: int
    dataflow: Dataflow | None = field(default=None, repr=False)
    """What the best rate means, if the file was a dataflow graph."""


@dataclass(frozen=True)
class Witness:
    """Why a property fails: families of lengths in `growth_rates`, or one `length`."""

    kind: Literal["different-rates", "unbounded-values", "no-run", "some-run"]
    growth_rates: list[GrowthRate]
    length: int | None


@dataclass(frozen=True, eq=False, repr=False)
class Verdict:
    """Yes or no. It acts as a bool, and a no has a `witness`."""

    witness: Witness | None
    _text: str

    def __bool__(self) -> bool:
        return self.witness is None

    def __eq__(self, other: object) -> bool:
        return bool(self) == (bool(other) if isinstance(other, Verdict) else other)

    def __hash__(self) -> int:
        return hash(bool(self))

    def __repr__(self) -> str:
        return self._text


@dataclass(frozen=True)
class Term:
    """`rate * n + offsets[n % modulus]`, on the residues that `offsets` has."""

    rate: Exact
    modulus: int
    offsets: dict[int, Exact]


@dataclass(frozen=True)
class Segment:
    """A walk through `states`, taken `repeat` times. `weights` and `steps` are those of its arcs."""

    states: list[str]
    repeat: int
    weights: list[Exact]
    steps: list[int]
    letters: list[str | None] | None = field(default=None, repr=False)
    """The letter of each arc, None for epsilon, if the file had letters."""


@dataclass(frozen=True)
class Run:
    """A best run. Each segment begins where the last one ended."""

    weight: Exact
    segments: list[Segment]

    def word(self) -> Iterator[str]:
        """The letters that the run reads, one by one. There are none if the file had none."""
        for segment in self.segments:
            letters = [letter for letter in segment.letters or () if letter is not None]
            for _ in range(segment.repeat if letters else 0):
                yield from letters


@dataclass(frozen=True)
class Comparison:
    """How one function lies relative to another, with a length for each way in which they differ."""

    relation: Literal["equal", "below", "above", "incomparable"]
    below_at: int | None
    above_at: int | None


@dataclass(frozen=True)
class GapWitness:
    """After `x` steps `state` is far behind the best state, yet a best run of `x + y` steps is there."""

    x: int
    y: int
    state: str
    state_weight: Exact
    best_weight: Exact


def optional_integer(digits: str | None) -> int | None:
    return None if digits is None else integer(digits)


def _growth_rate(fields: dict[str, Any]) -> GrowthRate:
    growth = GrowthRate(exact(fields["rate"]))
    growth.residue, growth.modulus = integer(fields["residue"]), integer(fields["modulus"])
    growth.cycle = fields["cycle"]
    return growth


def rates_from(text: str) -> Rates:
    fields = json.loads(text)
    dataflow = None
    if flow := fields.get("dataflow"):
        throughput = None if flow["throughput"] is None else exact(flow["throughput"])
        dataflow = Dataflow(exact(flow["time_per_iteration"]), throughput, flow["critical_actors"])
    return Rates([_growth_rate(each) for each in fields["growth_rates"]], fields["min_width"], dataflow)


def verdict_from(text: str, sentence: str) -> Verdict:
    if (fields := json.loads(text)["witness"]) is None:
        return Verdict(None, sentence)
    rates = [_growth_rate(each) for each in fields.get("growth_rates", [])]
    return Verdict(Witness(fields["kind"], rates, optional_integer(fields.get("length"))), sentence)


def run_from(text: str) -> Run | None:
    fields = json.loads(text)
    segments = [
        Segment(
            each["states"],
            integer(each["repeat"]),
            [*map(exact, each["weights"])],
            [*map(int, each["steps"])],
            each.get("letters"),
        )
        for each in fields["segments"]
    ]
    return None if fields["weight"] is None else Run(exact(fields["weight"]), segments)


def comparison_from(text: str) -> Comparison:
    fields = json.loads(text)
    return Comparison(fields["relation"], optional_integer(fields["below_at"]), optional_integer(fields["above_at"]))
