"""The questions about every state at once."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from os import PathLike
from typing import Any, Literal, Protocol, TypeVar, overload

from . import _native
from ._display import Svg
from ._draft import Draft
from ._ends import Ends, Start, listed
from ._errors import CycleError, InputError
from ._model import Model
from ._numbers import (
    Length,
    Weight,
    bounds,
    exact,
    integer,
    is_many,
    lengths_text,
    optional,
    optional_integer,
    range_text,
    text,
    values,
)
from ._results import terms_from
from ._system_results import ArcSlack, CriticalComponent, Easing, Link, Orbit, Powers, Slack, Spectrum
from ._tables import Matrix, Vector

_Answer = TypeVar("_Answer")


class _Scalar(Protocol):
    """One of NumPy's integers."""

    @property
    def denominator(self) -> int: ...


class System(Model):
    """The methods of `Automaton` that look at all states. `states` chooses the ones to answer for."""

    def _question(
        self, states: Ends | None, cycle_time: Weight | None = None, brief: bool = False, transpose: bool = False
    ) -> tuple[list[str] | None, str | None, bool, bool]:
        names = None
        if states is not None:
            draft = Draft(self.semiring, self._nodes, self._names)
            chosen = listed(states, "states", draft.indices)
            names = None if chosen is None else [self._names[draft.find(state)] for state in chosen]
        return names, None if cycle_time is None else text(cycle_time), brief, transpose

    def _at(self, places: Iterable[int]) -> list[Any]:
        return [*map(self._nodes.__getitem__, places)]

    def _link(self, arc: tuple[int, int, str, int]) -> Link:
        return Link(self._nodes[arc[0]], self._nodes[arc[1]], exact(arc[2]), arc[3])

    def _unless_beaten(
        self, outcome: tuple[str, _Answer | None, tuple[list[str], str, int] | None]
    ) -> tuple[str, _Answer]:
        report, answer, cycle = outcome
        if answer is not None:
            return report, answer
        names, weight, steps = cycle or ([], "0", 0)
        raise CycleError(
            " ".join(report.removeprefix("no: ").replace("\n", ":").split()),
            map(self._node, names),
            exact(weight),
            steps,
        )

    def spectrum(
        self,
        *,
        states: Ends | None = None,
        eigenvectors: bool = True,
        max_states: int | None = None,
        timeout: float | None = None,
    ) -> Spectrum:
        """Each state's cycle time and offset, and the critical components with their eigenvectors.

        With thousands of critical components, `eigenvectors=False` saves listing a vector for each.
        """
        report, (places, rows), critical = _native.spectrum(
            self._native, self._question(states), eigenvectors, bounds(max_states, timeout)
        )
        nodes = self._at(places)

        def vector(entries: list[tuple[int, str]] | None) -> Vector | None:
            return None if entries is None else Vector(nodes, values(map(dict(entries).get, places), self.semiring))

        components = tuple(
            CriticalComponent(
                exact(rate), cyclicity, tuple(self._at(members)), tuple(map(self._link, arcs)), vector(entries)
            )
            for rate, cyclicity, members, arcs, entries in critical
        )
        cycle_times, offsets = (Vector(nodes, values(row, self.semiring)) for row in rows)
        return Spectrum(cycle_times, offsets, components, report)

    def slack(
        self,
        cycle_time: Weight | None = None,
        *,
        states: Ends | None = None,
        tightest: bool = False,
        max_states: int | None = None,
        timeout: float | None = None,
    ) -> Slack:
        """How far each arc's weight alone can move before a cycle beats the cycle time, by default the best rate.

        `tightest` gives only the critical arcs and the next few, which is far quicker on a large graph. `states`
        gives only the arcs at those. Raises `CycleError` if a cycle beats the cycle time already.
        """
        question = self._question(states, cycle_time, tightest)
        report, (time, arcs, easings) = self._unless_beaten(
            _native.slack(self._native, question, bounds(max_states, timeout))
        )
        eased = tuple(Easing(self._link(arc), optional(rate), optional(amount)) for arc, rate, amount in easings)
        return Slack(
            optional(time), tuple(ArcSlack(*self._link(arc), optional(slack)) for arc, slack in arcs), eased, report
        )

    @overload
    def orbit(
        self,
        lengths: None = None,
        *,
        start: Start | None = None,
        states: Ends | None = None,
        max_states: int | None = None,
        timeout: float | None = None,
    ) -> Orbit: ...
    @overload
    def orbit(  # type: ignore[overload-overlap]
        self,
        lengths: int | float | str | _Scalar,
        *,
        start: Start | None = None,
        states: Ends | None = None,
        max_states: int | None = None,
        timeout: float | None = None,
    ) -> Vector: ...
    @overload
    def orbit(
        self,
        lengths: Iterable[Length],
        *,
        start: Start | None = None,
        states: Ends | None = None,
        max_states: int | None = None,
        timeout: float | None = None,
    ) -> Matrix: ...
    def orbit(
        self,
        lengths: Any = None,
        *,
        start: Start | None = None,
        states: Ends | None = None,
        max_states: int | None = None,
        timeout: float | None = None,
    ) -> Orbit | Vector | Matrix:
        """x(n), the best walk of n steps from an initial state to each state, or from the vector `start`.

        One length gives a `Vector`, and several a `Matrix` with a row for each. With none, an `Orbit` says when x(n)
        has settled and gives each state's formula.
        """
        native, question, limits = (
            self.with_ends(start=start)._native,
            self._question(states),
            bounds(max_states, timeout),
        )
        if lengths is None:
            report, (period, transient), terms = _native.orbit(native, question, limits)
            by_state = {self._nodes[place]: terms_from(own) for place, own in terms}
            return Orbit(optional_integer(period), optional_integer(transient), by_state, report)
        report, digits, (places, rows) = _native.vectors(
            native, lengths_text(lengths if is_many(lengths) else [lengths]), question, limits
        )
        matrix = Matrix(map(integer, digits), self._at(places), (values(row, self.semiring) for row in rows), report)
        return matrix if is_many(lengths) else next(iter(matrix))

    @overload
    def power(
        self,
        exponent: None = None,
        *,
        cycle_time: Weight | None = None,
        transpose: bool = False,
        states: Ends | None = None,
        max_states: int | None = None,
        timeout: float | None = None,
    ) -> Powers: ...
    @overload
    def power(
        self,
        exponent: Length | Literal["star"],
        *,
        cycle_time: Weight | None = None,
        transpose: bool = False,
        states: Ends | None = None,
        max_states: int | None = None,
        timeout: float | None = None,
    ) -> Matrix: ...
    def power(
        self,
        exponent: Length | None = None,
        *,
        cycle_time: Weight | None = None,
        transpose: bool = False,
        states: Ends | None = None,
        max_states: int | None = None,
        timeout: float | None = None,
    ) -> Matrix | Powers:
        """The best walk of this many steps from each row to each column, or with `transpose` the other way.

        "star" gives the best walk of any length, and raises `CycleError` if there is none. `cycle_time` is taken off
        every step first. With no exponent, `Powers` says when the sequence of powers has settled.
        """
        question, limits = self._question(states, cycle_time, transpose=transpose), bounds(max_states, timeout)
        if exponent is None:
            if cycle_time is not None:
                raise InputError("cycle_time goes with an exponent")
            return Powers(*map(optional_integer, _native.powers(self._native, question, limits)))
        digits = None if isinstance(exponent, str) and exponent in ("star", "*") else text(exponent)
        report, (places, rows) = self._unless_beaten(_native.power(self._native, digits, question, limits))
        return Matrix(self._at(places), self._at(places), (values(row, self.semiring) for row in rows), report)

    def plot_states(
        self,
        path: str | PathLike[str] | None = None,
        *,
        start: Start | None = None,
        states: Ends | None = None,
        title: str = "x(n)",
        between: Sequence[Length] | None = None,
        max_states: int | None = None,
        timeout: float | None = None,
    ) -> Svg:
        """A picture of x(n) with a line for each state, also saved if there is a path."""
        native, limits = self.with_ends(start=start)._native, bounds(max_states, timeout)
        return Svg(_native.plot_states(native, title, range_text(between), path, self._question(states), limits))
