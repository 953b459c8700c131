"""The questions about every state at once."""

from __future__ import annotations

import functools
import json
import warnings
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal, Protocol, TypeAlias, overload

from . import _native
from ._arguments import Bounds, Question
from ._display import Svg
from ._ends import Ends, Start, as_mapping, listed
from ._errors import CycleError, InputError, PlanError, ReadWarning
from ._frames import timetable_of
from ._model import ASSUMPTION, Model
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
from ._system_results import ArcSlack, CriticalComponent, Delay, Easing, Link, Orbit, Powers, Slack, Spectrum, Timetable
from ._tables import Matrix, Vector

Plan: TypeAlias = Timetable | Spectrum | Start | str | PathLike[str]


class _Scalar(Protocol):
    """One of NumPy's integers."""

    @property
    def denominator(self) -> int: ...


def _plot_delay(
    model: Model,
    late: list[tuple[str, str]],
    question: Question,
    limits: Bounds,
    title: str,
    path: str | PathLike[str] | None,
) -> str:
    return _native.plot_delay(model._native, late, question, limits, title, path)


class System(Model):
    """The methods of `Automaton` that look at all states. `states` chooses the ones to answer for."""

    def _question(self, states: Ends | None, cycle_time: Weight | None = None, **switches: bool) -> Question:
        names = None
        if states is not None:
            draft = self._draft()
            chosen = listed(states, "states", draft.indices)
            names = None if chosen is None else [self._names[draft.find(state)] for state in chosen]
        is_the_best = cycle_time is None or (isinstance(cycle_time, str) and cycle_time == "best")
        return Question(names, None if is_the_best else text(cycle_time), plan=None, **switches)

    def _at(self, names: Iterable[str]) -> list[Any]:
        return [*map(self._node, names)]

    def _link(self, arc: dict[str, str]) -> Link:
        return Link(self._node(arc["from"]), self._node(arc["to"]), exact(arc["weight"]), int(arc["steps"]))

    def _record(self, answer: _native.Answer) -> Any:
        """The JSON of an answer. If it is a cycle or an arc that rules out the answer, that is raised."""
        found = json.loads(answer.json)
        if answer.is_violation:
            message = " ".join(answer.report.removeprefix("no: ").replace("\n", ":").split())
            if "arc" in found:
                raise PlanError(message, self._link(found["arc"]), exact(found["planned"]))
            raise CycleError(message, self._at(found["cycle"]), exact(found["weight"]), int(found["steps"]))
        return found

    @overload
    def spectrum(
        self,
        cycle_time: None = None,
        *,
        states: Ends | None = None,
        eigenvectors: bool = True,
        max_states: int | None = None,
        timeout: float | None = None,
    ) -> Spectrum: ...
    @overload
    def spectrum(
        self,
        cycle_time: Weight,
        *,
        states: Ends | None = None,
        max_states: int | None = None,
        timeout: float | None = None,
    ) -> Timetable: ...
    def spectrum(
        self,
        cycle_time: Weight | None = None,
        *,
        states: Ends | None = None,
        eigenvectors: bool = True,
        max_states: int | None = None,
        timeout: float | None = None,
    ) -> Spectrum | Timetable:
        """Each state's cycle time and offset, and the critical components with their eigenvectors.

        With thousands of critical components, `eigenvectors=False` saves listing a vector for each.
        With a `cycle_time`, which may be "best", the answer is the earliest `Timetable` in which every state has it.
        That raises `CycleError` if a cycle beats the cycle time.

        >>> m = unitrop.from_matrix([[2, 5], [3, None]], states=["press", "oven"], semiring="max-plus")
        >>> m.spectrum().cycle_times
        Vector({'press': 4, 'oven': 4})
        >>> m.spectrum(cycle_time=4.5).offsets
        Vector({'press': 0, 'oven': 1/2})
        """
        self._warn_of(ASSUMPTION)
        if cycle_time is not None:
            return self._timetable(self._question(states, cycle_time), bounds(max_states, timeout))
        question = self._question(states, eigenvectors=eigenvectors)
        answer = _native.spectrum(self._native, question, bounds(max_states, timeout))
        found = self._record(answer)
        names = [timing["state"] for timing in found["states"]]
        nodes = self._at(names)

        def vector(entries: Iterable[str | None]) -> Vector:
            return Vector(nodes, values(entries, self.semiring))

        def component(each: dict[str, Any]) -> CriticalComponent:
            members, arcs = tuple(self._at(each["states"])), tuple(map(self._link, each["arcs"]))
            eigenvector = None if each["eigenvector"] is None else vector(map(each["eigenvector"].get, names))
            return CriticalComponent(exact(each["rate"]), int(each["cyclicity"]), members, arcs, eigenvector)

        cycle_times, offsets = (vector(timing[key] for timing in found["states"]) for key in ("cycle_time", "offset"))
        return Spectrum(cycle_times, offsets, tuple(map(component, found["critical"])), self._report(answer.report))

    def _timetable(self, question: Question, limits: Bounds) -> Timetable:
        answer = _native.timetable(self._native, question, limits)
        found = self._record(answer)
        nodes = self._at(timing["state"] for timing in found["states"])
        offsets = Vector(nodes, (exact(timing["offset"]) for timing in found["states"]))
        return Timetable(exact(found["cycle_time"]), optional(found["best"]), offsets, self._report(answer.report))

    def delay(
        self,
        late: Mapping[Any, Weight],
        cycle_time: Weight | None = None,
        *,
        plan: Plan | None = None,
        states: Ends | None = None,
        max_states: int | None = None,
        timeout: float | None = None,
    ) -> Delay:
        """Who suffers, by how much and for how long, if these states are so late in round 0. For max-plus only.

        The plan was kept in all earlier rounds, and nothing happens before its planned time. By default it is
        `spectrum(cycle_time)`. `plan` gives another: a result of `spectrum` or its data frame, a time for every state
        in order or by name, or the path of a file of them. The cycle time is the plan's own if it has one, or else the
        best rate. Raises `CycleError` if a cycle beats the cycle time, and `PlanError` if the plan breaks an arc.

        >>> line = unitrop.from_arcs([("A", "B", 10, 2), ("B", "A", 8, 1)], semiring="max-plus")
        >>> delay = line.delay({"A": 12}, cycle_time=8)
        >>> delay.absorbed
        4
        >>> delay.lateness
            A  B
        0  12  0
        1   0  0
        2   0  6
        3   6  0
        """
        if (amounts := as_mapping(late)) is None:
            raise InputError('`late` says how late each state is, as in {"Hill": 12}')
        draft = self._draft()
        named = [(self._names[draft.find(state)], text(amount)) for state, amount in amounts.items()]
        limits = bounds(max_states, timeout)
        question = self._question(states, cycle_time)
        if plan is not None:
            times, own_cycle_time = self._plan(plan, limits)
            question = question._replace(plan=[(self._names[state], time) for state, time in times])
            question = question._replace(cycle_time=own_cycle_time) if cycle_time is None else question
        answer = _native.delay(self._native, named, question, limits)
        found = self._record(answer)
        nodes = self._at(found["states"])
        return Delay(
            exact(found["cycle_time"]),
            Vector(nodes, map(exact, found["plan"])),
            optional_integer(found["absorbed"]),
            optional_integer(found["period"]),
            Matrix(range(len(found["lateness"])), nodes, (map(exact, row) for row in found["lateness"])),
            answer.report,
            functools.partial(_plot_delay, self, named, question, limits),
        )

    def _plan(self, plan: Plan, limits: Bounds) -> tuple[list[tuple[int, str]], str | None]:
        """The planned times, and the cycle time if the plan has just one."""
        if isinstance(plan, (str, PathLike)):
            stored = _native.read_plan(self._native, plan, limits)
            for warning in stored.warnings:
                warnings.warn(warning, ReadWarning, stacklevel=3)
            return stored.times, stored.cycle_time
        if isinstance(plan, (Timetable, Spectrum)):
            offsets, cycle_times = plan.offsets, set(plan.cycle_times.values())
        elif (timetable := timetable_of(plan)) is not None:
            offsets, cycle_times = timetable
        else:
            return self._draft().vector(plan, "plan"), None
        shared = text(cycle_times.pop()) if len(cycle_times) == 1 else None
        return self._draft().vector(offsets, "plan"), shared

    def _orbit_report(self, report: str) -> str:
        note = self._native.orbit_note
        return self._report(report if note is None else f"note: {note}\n{report}")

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

        >>> m = unitrop.from_matrix([[2, 5], [3, None]], states=["press", "oven"], semiring="max-plus")
        >>> m.slack().arcs[-1]
        ArcSlack(source='press', target='press', weight=2, steps=1, slack=2)
        """
        self._warn_of(ASSUMPTION)
        question = self._question(states, cycle_time, brief=tightest)
        answer = _native.slack(self._native, question, bounds(max_states, timeout))
        found = self._record(answer)
        arcs = tuple(ArcSlack(*self._link(arc), optional(arc["slack"])) for arc in found["arcs"])
        figures = ("rate", "amount", "feasible_rate", "feasible_amount")
        eased = tuple(Easing(self._link(arc), *(optional(arc[key]) for key in figures)) for arc in found["easings"])
        return Slack(optional(found["cycle_time"]), arcs, eased, self._report(answer.report))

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

        >>> m = unitrop.from_matrix([[2, 5], [3, None]], states=["press", "oven"], semiring="max-plus")
        >>> m.orbit(3, start=[0, 0])
        Vector({'press': 11, 'oven': 13})
        >>> m.orbit().period
        2
        """
        native = self.with_ends(start=start)._native
        question, limits = self._question(states), bounds(max_states, timeout)
        if lengths is None:
            orbit = _native.orbit(native, question, limits)
            by_state = dict(zip(self._at(orbit.states), map(terms_from, orbit.terms), strict=True))
            return Orbit(
                optional_integer(orbit.period),
                optional_integer(orbit.transient),
                by_state,
                self._orbit_report(orbit.report),
            )
        answer = _native.vectors(native, lengths_text(lengths if is_many(lengths) else [lengths]), question, limits)
        found = self._record(answer)
        labels = (integer(row["length"]) for row in found["values"])
        rows = (values(row["vector"], self.semiring) for row in found["values"])
        matrix = Matrix(labels, self._at(found["states"]), rows, self._orbit_report(answer.report))
        return matrix if is_many(lengths) else self._noted(next(iter(matrix)))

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

        >>> m = unitrop.from_matrix([[2, 5], [3, None]], states=["press", "oven"], semiring="max-plus")
        >>> m.power(2).tolist()
        [[8, 7], [5, 8]]
        >>> m.power("star", cycle_time=4).tolist()
        [[0, 1], [-1, 0]]
        """
        question, limits = self._question(states, cycle_time, transpose=transpose), bounds(max_states, timeout)
        if exponent is None:
            if cycle_time is not None:
                raise InputError("cycle_time goes with an exponent")
            found = self._record(_native.powers(self._native, question, limits))
            return self._noted(Powers(optional_integer(found["period"]), optional_integer(found["transient"])))
        digits = None if isinstance(exponent, str) and exponent in ("star", "*") else text(exponent)
        answer = _native.power(self._native, digits, question, limits)
        found = self._record(answer)
        nodes = self._at(found["states"])
        return Matrix(
            nodes, nodes, (values(row, self.semiring) for row in found["matrix"]), self._report(answer.report)
        )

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
        """A picture of x(n) with a line for each state, also saved if there is a path.

        >>> m = unitrop.from_matrix([[2, 5], [3, None]], states=["press", "oven"], semiring="max-plus")
        >>> "oven" in m.plot_states()
        True
        """
        native, limits = self.with_ends(start=start)._native, bounds(max_states, timeout)
        return Svg(_native.plot_states(native, title, range_text(between), path, self._question(states), limits))
