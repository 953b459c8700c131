"""A graph problem that is solved only as far as each question needs."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from . import _native
from ._analysis import Analysis
from ._automaton import Automaton
from ._data import definitions, with_graphs_listed
from ._errors import InputError, ReadWarning
from ._function import Function
from ._labelling import Labelling
from ._numbers import Length, Value, bounds, integer, lengths_text, text, values
from ._results import Rates, rates_from


class GraphProblem(Function):
    """A local problem on a family of graphs G(n). Making it solves nothing, so single graphs of any family are within
    reach, where `from_family` needs the formula for all n. `data` is as for that.

    >>> squares = unitrop.GraphProblem("domination of P(n) x P(n)")
    >>> squares(range(1, 9))
    [1, 2, 3, 4, 7, 10, 12, 16]
    """

    title: str
    """Such as "domination of P(7) □ P(n)"."""
    has_a_formula: bool
    """Whether its slices are the same for every n. Otherwise only single graphs can be solved."""
    notes: list[str]
    """What was assumed in reading it."""

    def __init__(self, text: str, *, data: Mapping[str, object] | None = None) -> None:
        if not isinstance(text, str):
            raise InputError(f"a graph problem is a text, and not a {type(text).__name__}")
        listed, self._vertices = with_graphs_listed(data)
        self._source = text, definitions(listed)
        self._read()
        for warning in self._native.warnings:
            warnings.warn(warning, ReadWarning, stacklevel=2)

    def _read(self) -> None:
        self._native = _native.Problem(*self._source, bounds(None, None))
        self.title = self._native.title
        self.has_a_formula = self._native.has_a_formula
        self.notes = self._native.notes

    def values(
        self, lengths: Iterable[Length], *, max_states: int | None = None, timeout: float | None = None
    ) -> list[Value]:
        """The optimum on G(n) for each of these n.

        >>> unitrop.GraphProblem("domination of P(40) x P(n)").values([2, 3])
        [21, 31]
        """
        return values(self._native.values(lengths_text(lengths), bounds(max_states, timeout)), self._native.semiring)

    def labelling(
        self, length: Length, *, max_states: int | None = None, timeout: float | None = None
    ) -> Labelling | None:
        """An optimal labelling of G(n); None if no labelling is allowed.

        >>> unitrop.GraphProblem("independence of K(n)").labelling(5).weight
        1
        """
        found = self._native.labelling(text(length), bounds(max_states, timeout))
        return None if found is None else Labelling(found, self._vertices)

    def counts(
        self, lengths: Iterable[Length], *, max_states: int | None = None, timeout: float | None = None
    ) -> list[int]:
        """The number of optimal labellings for each of these n.

        >>> unitrop.GraphProblem("domination of P(n) x P(n)").counts([2, 3, 4])
        [6, 10, 2]
        """
        return [*map(integer, self._native.counts(lengths_text(lengths), bounds(max_states, timeout)))]

    def rates(self, *, max_states: int | None = None, timeout: float | None = None) -> Rates:
        """Only the growth rates, for which the smallest graphs need not be solved.

        >>> unitrop.GraphProblem("domination of P(3) x C(n)").rates().growth_rates
        [GrowthRate(3/4)]
        """
        return rates_from(self._native.rates(bounds(max_states, timeout)), str)

    def automaton(self, *, max_states: int | None = None, timeout: float | None = None) -> Automaton:
        """An automaton for f at every n, which answers all other questions.

        >>> unitrop.GraphProblem("domination of P(n)").automaton()("10^20")
        33333333333333333334
        """
        automaton = Automaton(self._native.automaton(bounds(max_states, timeout)), self.notes)
        automaton._vertices = self._vertices
        return automaton

    def analyze(self, *, max_states: int | None = None, timeout: float | None = None) -> Analysis:
        """The formula for f.

        >>> unitrop.GraphProblem("domination of P(12) x P(n)").analyze().period
        29
        """
        return self.automaton(max_states=max_states, timeout=timeout).analyze(max_states=max_states, timeout=timeout)

    def __getstate__(self) -> tuple[Any, ...]:
        return self._source, self._vertices

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._source, self._vertices = state
        self._read()

    def __repr__(self) -> str:
        return f"<GraphProblem: {self.title}>"
