"""The formula for f, with everything that follows from it."""

from __future__ import annotations

import html
from collections.abc import Iterable
from functools import cached_property
from os import PathLike

from . import _native
from ._errors import LimitError
from ._numbers import Length, Value, bounds, exact, text, values
from ._results import Dataflow, GrowthRate, Term, Verdict, optional_integer, rates_from, verdict_from


class Svg(str):
    """SVG text, which a notebook shows as a picture."""

    def _repr_svg_(self) -> str:
        return str(self)


class Analysis:
    """The function f of an automaton: call it with a length. Made by `Automaton.analyze`.

    It prints as a report, and a notebook shows the report with a plot.
    """

    growth_rates: list[GrowthRate]
    """Each limit point of f(n)/n, best first."""
    min_width: int
    """The least width of an equivalent automaton, and the fewest registers."""
    dataflow: Dataflow | None
    """What the best rate means, if the file was a dataflow graph."""
    period: int | None
    """The least P such that in the end f is a line on each class mod P; None past the limits."""
    transient: int | None
    """The least length from which on f follows those lines; None past the limits."""
    start: int
    """The length at which `terms` take over from `stem`."""
    determinizable: Verdict
    bounded: Verdict
    value_bounded: Verdict

    def __init__(self, native: _native.Analysis, semiring: str, notes: list[str]) -> None:
        self._native, self.semiring, self._notes = native, semiring, notes
        rates, (period, transient, self.start) = rates_from(native.rates()), native.lengths()
        self.growth_rates, self.min_width, self.dataflow = rates.growth_rates, rates.min_width, rates.dataflow
        self.period, self.transient = optional_integer(period), optional_integer(transient)
        self.determinizable, self.bounded, self.value_bounded = (verdict_from(*each) for each in native.verdicts())

    def __call__(self, length: Length) -> Value:
        """f at this length, which may also be text such as "10^100"."""
        return self.values([length])[0]

    def values(
        self, lengths: Iterable[Length], *, max_states: int | None = None, timeout: float | None = None
    ) -> list[Value]:
        """f at each of these lengths. The limits matter only where `stem` is None."""
        return values(self._native.values([*map(text, lengths)], bounds(max_states, timeout)), self.semiring)

    @cached_property
    def stem(self) -> list[Value] | None:
        """f below `start`; None if finding it would have passed a limit."""
        stem = self._native.stem()
        return None if stem is None else values(stem, self.semiring)

    @cached_property
    def terms(self) -> list[Term]:
        """From `start` on, f is the best of these."""
        return [
            Term(exact(rate), modulus, {residue: exact(offset) for residue, offset in offsets})
            for rate, modulus, offsets in self._native.terms()
        ]

    def plot(
        self, path: str | PathLike[str] | None = None, *, title: str = "f", between: tuple[Length, Length] | None = None
    ) -> Svg:
        """A picture of f, also saved if there is a path. It shows the transient and a few periods, or `between`."""
        ends = None if between is None else (text(between[0]), text(between[1]))
        return Svg(self._native.plot(title, ends, path))

    def to_json(self, *, max_states: int | None = None) -> str:
        """What `unitrop analyze --json` prints."""
        return self._native.json(bounds(max_states, None))

    def __repr__(self) -> str:
        report = self._native.report()
        return "\n".join([*(f"note: {note}" for note in self._notes), report])

    def _repr_html_(self) -> str:
        try:
            picture = str(self.plot())
        except LimitError as error:
            picture = f"<p>no plot: {html.escape(str(error))}</p>"
        return f"<pre>{html.escape(repr(self))}</pre>{picture}"
