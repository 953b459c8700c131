"""The answers for every state. States in them are the caller's own objects, or the names in the file."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from os import PathLike
from typing import Any, NamedTuple

from ._display import Svg, plot_or_reason, preformatted, table
from ._numbers import Exact, array, library, point_to_floats
from ._results import Noted, Term, hash_of_fields
from ._tables import Matrix, Vector, index_of


class Link(NamedTuple):
    """An arc between the caller's own states."""

    source: Any
    target: Any
    weight: Exact
    steps: int


@dataclass(frozen=True)
class CriticalComponent:
    """States and arcs that lie together on closed walks of the best rate of their strongly connected component."""

    rate: Exact
    cyclicity: int
    """The gcd of the steps of its closed walks."""
    states: tuple[Any, ...]
    arcs: tuple[Link, ...]
    eigenvector: Vector | None
    """Infinite where it does not reach. None if a better cycle can be reached, or if none was asked for."""


def _timings(cycle_times: Vector, offsets: Vector, dtype: Any) -> Any:
    columns = {"cycle_time": cycle_times.to_numpy(dtype), "offset": offsets.to_numpy(dtype)}
    return library("pandas").DataFrame(columns, index_of([*offsets], "state"))


def _timings_html(cycle_times: Vector, offsets: Vector, report: str) -> str:
    rows = zip(offsets, offsets.tolist(), cycle_times.tolist(), strict=True)
    summary, heading, _ = report.partition(" = offset + k · cycle time")
    return preformatted(summary + heading) + table(["state", "offset", "cycle time"], rows, len(offsets))


@dataclass(frozen=True, repr=False)
class Spectrum:
    """x(k) = offset + k · cycle time is a timetable. A state that no cycle leads to has an infinity for both."""

    cycle_times: Vector
    offsets: Vector
    critical: tuple[CriticalComponent, ...]
    """Best rate first."""
    _report: str = field(compare=False)

    def to_pandas(self, dtype: Any = None) -> Any:
        """The cycle time and the offset of each state. `dtype=float` gives numbers that pandas can round.

        >>> m = unitrop.from_matrix([[2, 5], [3, None]], states=["press", "oven"], semiring="max-plus")
        >>> m.spectrum().to_pandas()["offset"].to_dict()
        {'press': 0, 'oven': 1}
        """
        point_to_floats([*self.cycle_times.values(), *self.offsets.values()], dtype)
        return _timings(self.cycle_times, self.offsets, dtype)

    def __repr__(self) -> str:
        return self._report

    def _repr_html_(self) -> str:
        return _timings_html(self.cycle_times, self.offsets, self._report)


@dataclass(frozen=True, repr=False)
class Timetable:
    """x(k) = offset + k · cycle time, with one cycle time for all states. It can be the `plan` of a delay."""

    cycle_time: Exact
    best_rate: Exact | None
    """None if no cycle has steps."""
    offsets: Vector
    _report: str = field(compare=False)

    @property
    def cycle_times(self) -> Vector:
        """The cycle time once for each state, as in a `Spectrum`."""
        return Vector(self.offsets, [self.cycle_time] * len(self.offsets))

    def to_pandas(self, dtype: Any = None) -> Any:
        """The cycle time and the offset of each state. `dtype=float` gives numbers that pandas can round.

        >>> m = unitrop.from_matrix([[2, 5], [3, None]], states=["press", "oven"], semiring="max-plus")
        >>> m.spectrum(cycle_time=5).to_pandas()["cycle_time"].to_dict()
        {'press': 5, 'oven': 5}
        """
        point_to_floats([*self.cycle_times.values(), *self.offsets.values()], dtype)
        return _timings(self.cycle_times, self.offsets, dtype)

    def __repr__(self) -> str:
        return self._report

    def _repr_html_(self) -> str:
        return _timings_html(self.cycle_times, self.offsets, self._report)


@dataclass(frozen=True, repr=False)
class Delay:
    """How late each state is in each round. It prints as a report, and a notebook adds a picture."""

    cycle_time: Exact
    plan: Vector
    """The planned time of each state in round 0."""
    absorbed: int | None
    """The round from which on nobody is late; None if the delay stays."""
    period: int | None
    """If the delay stays, the last so many rounds of `lateness` repeat for ever."""
    lateness: Matrix
    """A row for each round, until the delay is absorbed or has gone through one period."""
    _report: str = field(compare=False)
    _plot: Callable[[str, str | PathLike[str] | None], str] = field(compare=False)

    def plot(self, path: str | PathLike[str] | None = None, *, title: str = "delay") -> Svg:
        """A picture of who is how late in which round, also saved if there is a path.

        >>> line = unitrop.from_arcs([("A", "B", 10, 2), ("B", "A", 8, 1)], semiring="max-plus")
        >>> line.delay({"A": 12}, cycle_time=8).plot("delay.svg").startswith("<svg")
        True
        """
        return Svg(self._plot(title, path))

    def to_pandas(self, dtype: Any = None) -> Any:
        """The lateness, with a row for each round and a column for each state.

        >>> line = unitrop.from_arcs([("A", "B", 10, 2), ("B", "A", 8, 1)], semiring="max-plus")
        >>> line.delay({"A": 12}, cycle_time=8).to_pandas().max().to_dict()
        {'A': 12, 'B': 6}
        """
        point_to_floats((cell for row in self.lateness.tolist() for cell in row), dtype)
        return self.lateness._frame(dtype).rename_axis(index="round")

    def __repr__(self) -> str:
        return self._report

    def _repr_html_(self) -> str:
        return preformatted(self._report) + plot_or_reason(self.plot)


class ArcSlack(NamedTuple):
    """An arc, and how far its weight alone can move. The slack is None for an arc on no cycle."""

    source: Any
    target: Any
    weight: Exact
    steps: int
    slack: Exact | None


@dataclass(frozen=True)
class Easing:
    """Easing this critical arc alone by `amount` gives `rate`, and further gains nothing. None if it always pays.

    That may take a negative weight. In max-plus, where no weight is negative, `feasible_rate` and `feasible_amount`
    stop at the weight 0, as the report does. Elsewhere they are the same as the other two.
    """

    arc: Link
    rate: Exact | None
    amount: Exact | None
    feasible_rate: Exact | None = field(default=None, compare=False)
    feasible_amount: Exact | None = field(default=None, compare=False)


@dataclass(frozen=True, repr=False)
class Slack:
    """The slack of the arcs, tightest first, and what easing would gain for the first few critical ones."""

    cycle_time: Exact | None
    arcs: tuple[ArcSlack, ...]
    easings: tuple[Easing, ...]
    _report: str = field(compare=False)

    def to_pandas(self, dtype: Any = None) -> Any:
        """A row for each arc. One on no cycle has infinite slack.

        >>> m = unitrop.from_matrix([[2, 5], [3, None]], states=["press", "oven"], semiring="max-plus")
        >>> m.slack().to_pandas()["slack"].tolist()
        [0, 0, 2]
        """
        point_to_floats((cell for arc in self.arcs for cell in (arc.weight, arc.slack)), dtype)
        frame, shape = library("pandas").DataFrame([*self.arcs], columns=ArcSlack._fields), (len(self.arcs),)
        frame["weight"] = array([arc.weight for arc in self.arcs], shape, dtype)
        frame["slack"] = array([float("inf") if arc.slack is None else arc.slack for arc in self.arcs], shape, dtype)
        return frame

    def __repr__(self) -> str:
        return self._report

    def _repr_html_(self) -> str:
        return preformatted(self._report.partition("\n\nWhich are nearly")[0]) + table(
            ArcSlack._fields, self.arcs, len(self.arcs)
        )


@dataclass(frozen=True, repr=False)
class Orbit:
    """From the transient on, each state's value is the best of its terms. Either length is None past a limit."""

    period: int | None
    transient: int | None
    terms: Mapping[Any, list[Term]]
    _report: str = field(compare=False)

    __hash__ = hash_of_fields

    def to_pandas(self, dtype: Any = None) -> Any:
        """A row for each offset of each term of each state.

        >>> m = unitrop.from_matrix([[2, 5], [3, None]], states=["press", "oven"], semiring="max-plus")
        >>> m.orbit().to_pandas()["rate"].unique().tolist()
        [4]
        """
        frame = library("pandas").DataFrame(self._rows(), columns=self._HEADER)
        point_to_floats([*frame["rate"], *frame["offset"]], dtype)
        return frame if dtype is None else frame.astype({"rate": dtype, "offset": dtype})

    _HEADER = ("state", "rate", "modulus", "residue", "offset")

    def _rows(self) -> list[tuple[Any, ...]]:
        each = ((state, term) for state, terms in self.terms.items() for term in terms)
        return [(state, term.rate, term.modulus, *offset) for state, term in each for offset in term.offsets.items()]

    def __repr__(self) -> str:
        return self._report

    def _repr_html_(self) -> str:
        rows = self._rows()
        return preformatted(self._report) + table(self._HEADER, rows, len(rows))


@dataclass(frozen=True, repr=False)
class Powers(Noted):
    """When the sequence of powers has settled, over all entries. Either length is None past a limit."""

    period: int | None
    transient: int | None
