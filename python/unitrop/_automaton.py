"""Weighted automata and register automata."""

from __future__ import annotations

import operator
import warnings
from collections.abc import Iterable
from os import PathLike
from typing import Any, Literal, cast

from . import _native
from ._analysis import Analysis
from ._errors import AssumptionWarning, InputError
from ._function import Function
from ._labelling import Labelling
from ._lengths import LengthSet
from ._numbers import Length, Semiring, Value, Weight, bounds, integer, lengths_text, text, values
from ._results import (
    Comparison,
    GapWitness,
    NotDeterminizableError,
    Rates,
    Run,
    Verdict,
    comparison_from,
    gap_from,
    rates_from,
    run_from,
    verdict_from,
)
from ._system import System

_LETTERS = "the letters of a pattern play no part"
_UNION = "the union that textbooks write"
# Graphviz takes minutes over the automaton of a graph problem that has more states and arcs.
_MOST_LAID_OUT = 1000


def _property(name: str) -> str:
    return name.replace("_", "-").replace("determinisable", "determinizable")


def _question(name: str, at_most: int | None) -> tuple[str, int | None]:
    if (name in ("width", "registers")) != (at_most is not None) or (at_most is not None and at_most < 0):
        raise InputError('at_most, a number from 0 on, goes with "width" and "registers" and nothing else')
    return _property(name), None if at_most is None else min(operator.index(at_most), 2**32 - 1)


def _require_automata(values: Iterable[object], use: str) -> None:
    for value in values:
        if isinstance(value, Automaton):
            continue
        advice = ""
        if isinstance(value, (str, PathLike)):
            advice = '; from_recurrence("f(n) = …"), from_family, from_regex or read makes one'
        elif isinstance(value, RegisterAutomaton):
            advice = "; to_automaton() makes one"
        raise InputError(f"only automata can be {use}, and this is of the type {type(value).__name__}{advice}")


class Automaton(System, Function):
    """A weighted automaton over one letter: equally a min-plus or max-plus matrix, or a weighted digraph.

    Get one from `read`, `from_recurrence`, `from_family`, `from_regex`, `from_arcs`, `from_matrix` or
    `from_networkx`. It never changes. Call it with a length for f there; for many calls, `analyze` once.
    `a | b` is the best of two functions, `a + b` their sum, and `a @ b` their convolution.

    With `closed`, f(n) is the best closed walk of n steps. `solver` is the command of a SAT solver, such as
    "cadical -q", for the hard covering questions.
    """

    def analyze(
        self,
        *,
        closed: bool = False,
        solver: str | None = None,
        max_states: int | None = None,
        timeout: float | None = None,
    ) -> Analysis:
        """The exact formula for f, its growth rates, period and transient, and every verdict.

        >>> coins = unitrop.from_recurrence("f(0) = 0; f(n) = 1 + min(f(n-3), f(n-5))")
        >>> f = coins.analyze()
        >>> f.period, f.transient, f(10**20)
        (5, 8, 20000000000000000000)
        """
        return Analysis(self, closed, bounds(max_states, timeout, solver))

    def rates(
        self,
        *,
        closed: bool = False,
        solver: str | None = None,
        max_states: int | None = None,
        timeout: float | None = None,
    ) -> Rates:
        """Only the growth rates and the least width, which need no formula.

        >>> two = unitrop.from_arcs([("p", "p", 0, 2), ("q", "q", 1)], semiring="min-plus")
        >>> two.rates()
        Rates(growth_rates=[GrowthRate(0), GrowthRate(1)], min_width=2)
        """
        return self._noted(rates_from(self._native.rates(closed, bounds(max_states, timeout, solver)), self._node))

    def values(
        self,
        lengths: Iterable[Length],
        *,
        closed: bool = False,
        max_states: int | None = None,
        timeout: float | None = None,
    ) -> list[Value]:
        """f at each of these lengths.

        >>> coins = unitrop.from_recurrence("f(0) = 0; f(n) = 1 + min(f(n-3), f(n-5))")
        >>> coins.values([7, 8, "10^20"])
        [inf, 2, 20000000000000000000]
        """
        return values(self._native.values(lengths_text(lengths), closed, bounds(max_states, timeout)), self.semiring)

    def run(
        self, length: Length, *, closed: bool = False, max_states: int | None = None, timeout: float | None = None
    ) -> Run | None:
        """A best run of this length, as path, cycle × count, path; None if there is no run.

        >>> a = unitrop.from_arcs([("p", "q", 1), ("q", "p", 2)], initial="p", semiring="min-plus")
        >>> a.run(3).walk()
        ['p', 'q', 'p', 'q']
        """
        return self._noted(run_from(self._native.run(text(length), closed, bounds(max_states, timeout)), self._node))

    def lengths(
        self,
        *,
        at_least: Weight | None = None,
        at_most: Weight | None = None,
        equal: Weight | None = None,
        closed: bool = False,
        max_states: int | None = None,
        timeout: float | None = None,
    ) -> LengthSet:
        """The lengths that have a run, or with one of the three bounds, those at which f has a value that meets it.

        >>> coins = unitrop.from_recurrence("f(0) = 0; f(n) = 1 + min(f(n-3), f(n-5))")
        >>> coins.lengths().last_gap
        7
        >>> coins.lengths(at_least=1000).least
        4992
        """
        keywords = {"at_least": at_least, "at_most": at_most, "equal": equal}
        given = [(keyword, text(value)) for keyword, value in keywords.items() if value is not None]
        if len(given) > 1:
            raise InputError("give only one of at_least, at_most and equal")
        self._warn_of(_UNION)
        limits = bounds(max_states, timeout)
        native = self._native.closed(limits) if closed else self._native
        found = _native.lengths(native, given[0] if given else None, limits)
        # Without a bound the weights play no part, and so the semiring has none.
        return LengthSet(found, self._report(found.report()) if given else found.report())

    def check(
        self,
        property: str,
        *,
        at_most: int | None = None,
        closed: bool = False,
        solver: str | None = None,
        max_states: int | None = None,
        timeout: float | None = None,
    ) -> Verdict:
        """Decides "determinizable", "bounded", "value-bounded", "universal", or "width" or "registers" `at_most`.

        >>> two = unitrop.from_arcs([("p", "p", 0, 2), ("q", "q", 1)], semiring="min-plus")
        >>> bool(two.check("determinizable")), bool(two.check("width", at_most=2))
        (False, True)
        """
        self._warn_of(_LETTERS)
        verdict = self._native.check(*_question(property, at_most), closed, bounds(max_states, timeout, solver))
        return self._noted(verdict_from(verdict, self._node))

    def cnf(
        self,
        property: str,
        *,
        at_most: int | None = None,
        closed: bool = False,
        max_states: int | None = None,
        timeout: float | None = None,
    ) -> str:
        """The same question as DIMACS CNF for any SAT solver: satisfiable exactly when the answer is no.

        >>> two = unitrop.from_arcs([("p", "p", 0, 2), ("q", "q", 1)], semiring="min-plus")
        >>> "p cnf" in two.cnf("determinizable")
        True
        """
        return self._native.cnf(*_question(property, at_most), closed, bounds(max_states, timeout)).decode()

    def gap_witness(
        self, bound: Weight, *, max_states: int | None = None, timeout: float | None = None
    ) -> GapWitness | None:
        """The paper's witness of a gap greater than the bound; None if the automaton can be determinised.

        >>> two = unitrop.from_arcs([("p", "p", 0, 2), ("q", "q", 1)], semiring="min-plus")
        >>> gap = two.gap_witness(10)
        >>> gap.state, gap.state_weight - gap.best_weight > 10
        ('q', True)
        """
        return gap_from(self._native.gap_witness(text(bound), bounds(max_states, timeout)))

    def compare(
        self,
        other: Automaton,
        *,
        between: tuple[Length, Length | None] | None = None,
        max_states: int | None = None,
        timeout: float | None = None,
    ) -> Comparison:
        """Whether f is equal to, below, above or incomparable with the other's, over all lengths.

        `between` is the first and the last length to look at, or None in place of the last.

        >>> grids = unitrop.from_family("domination of P(4) x P(n)")
        >>> grids.compare(unitrop.from_recurrence("f(n) = n"), between=(10, None)).relation
        'equal'
        """
        _require_automata([other], "compared")
        self._warn_of(_LETTERS)
        other._warn_of(_LETTERS)
        ends = None if between is None else (text(between[0]), None if between[1] is None else text(between[1]))
        return self._noted(comparison_from(self._native.compare(other._native, ends, bounds(max_states, timeout))))

    def closed(self, *, max_states: int | None = None, timeout: float | None = None) -> Automaton:
        """An automaton whose f(n) is the best closed walk of n steps in this one.

        >>> unitrop.from_arcs([("a", "b", 1), ("b", "a", 2)]).closed()(range(5))
        [0, inf, 3, inf, 6]
        """
        return Automaton(self._native.closed(bounds(max_states, timeout)), self.notes)

    def labelling(
        self, length: Length, *, max_states: int | None = None, timeout: float | None = None
    ) -> Labelling | None:
        """For a graph problem, an optimal labelling of G(n); None if no labelling is allowed.

        >>> print(unitrop.from_family("domination of P(n)").labelling(6))
        domination of P(n), at n = 6: 2
            0 1 0 0 1 0
        """
        found = _native.labelling(self._native, text(length), bounds(max_states, timeout))
        return None if found is None else Labelling(found, self._vertices)

    def counts(
        self, lengths: Iterable[Length], *, max_states: int | None = None, timeout: float | None = None
    ) -> list[int]:
        """For a graph problem, the number of optimal labellings at each of these lengths.

        >>> unitrop.from_family("domination of P(n)").counts(range(1, 6))
        [1, 2, 1, 4, 3]
        """
        return [*map(integer, _native.counts(self._native, lengths_text(lengths), bounds(max_states, timeout)))]

    def width(self, *, max_states: int | None = None, timeout: float | None = None) -> int:
        """The most states that this automaton, as it stands, reaches at once.

        >>> two = unitrop.from_arcs([("p", "p", 0, 2), ("q", "q", 1)], semiring="min-plus")
        >>> two.width()
        2
        """
        return self._native.width(bounds(max_states, timeout))

    def union(self, *, max_states: int | None = None, timeout: float | None = None) -> list[Automaton]:
        """Deterministic automata whose best value is f.

        >>> two = unitrop.from_arcs([("p", "p", 0, 2), ("q", "q", 1)], semiring="min-plus")
        >>> sorted(part(4) for part in two.union())
        [0, 4]
        """
        return [Automaton(part) for part in self._native.union(bounds(max_states, timeout))]

    def chrobak(self, *, max_states: int | None = None, timeout: float | None = None) -> Automaton:
        """The weighted Chrobak normal form: one stem and one branch into disjoint cycles.

        >>> coins = unitrop.from_recurrence("f(0) = 0; f(n) = 1 + min(f(n-3), f(n-5))")
        >>> coins.chrobak().compare(coins).relation
        'equal'
        """
        return Automaton(self._native.chrobak(bounds(max_states, timeout)))

    def determinize(self, *, max_states: int | None = None, timeout: float | None = None) -> Automaton:
        """The deterministic automaton with the fewest states. Raises `NotDeterminizableError` if there is none.

        >>> coins = unitrop.from_recurrence("f(0) = 0; f(n) = 1 + min(f(n-3), f(n-5))")
        >>> coins.determinize().width()
        1
        """
        found = self._native.determinize(bounds(max_states, timeout))
        if isinstance(found, _native.Answer):
            raise NotDeterminizableError(found.report.removeprefix("no: "), verdict_from(found, self._node).witness)
        return Automaton(found)

    def minimize(self, *, max_states: int | None = None, timeout: float | None = None) -> Automaton:
        """An equivalent automaton of the least width. It may have more states.

        >>> coins = unitrop.from_recurrence("f(0) = 0; f(n) = 1 + min(f(n-3), f(n-5))")
        >>> coins.minimize().width()
        1
        """
        return Automaton(self._native.minimize(bounds(max_states, timeout)))

    def disambiguate(self, *, max_states: int | None = None, timeout: float | None = None) -> Automaton:
        """An equivalent automaton with at most one accepting run of each length.

        >>> two = unitrop.from_arcs([("p", "p", 0, 2), ("q", "q", 1)], semiring="min-plus")
        >>> two.disambiguate()(range(5))
        [0, 1, 0, 3, 0]
        """
        return Automaton(self._native.disambiguate(bounds(max_states, timeout)))

    def combine(
        self,
        operation: Literal["best", "min", "max", "sum", "convolve", "star"],
        *others: Automaton,
        max_states: int | None = None,
        timeout: float | None = None,
    ) -> Automaton:
        """The best, the sum or the convolution of this function and the others, or the star of this one alone.

        >>> coins = unitrop.from_recurrence("f(0) = 0; f(n) = 1 + min(f(n-3), f(n-5))")
        >>> coins.combine("sum", coins)(8)
        4
        """
        _require_automata(others, "combined")
        name = "best" if f"{operation}-plus" == self.semiring else operation
        parts = [part._native for part in (self, *others)]
        return Automaton(_native.combine(name, parts, bounds(max_states, timeout)))

    def minimize_registers(self, *, max_states: int | None = None, timeout: float | None = None) -> RegisterAutomaton:
        """An equivalent register automaton with the fewest registers.

        >>> two = unitrop.from_arcs([("p", "p", 0, 2), ("q", "q", 1)], semiring="min-plus")
        >>> two.minimize_registers().register_count
        2
        """
        return RegisterAutomaton(self._native.registers(True, bounds(max_states, timeout)))

    def to_registers(self, *, max_states: int | None = None, timeout: float | None = None) -> RegisterAutomaton:
        """An equivalent register automaton with as many registers as `width`.

        >>> two = unitrop.from_arcs([("p", "p", 0, 2), ("q", "q", 1)], semiring="min-plus")
        >>> two.to_registers()(range(5))
        [0, 1, 0, 3, 0]
        """
        return RegisterAutomaton(self._native.registers(False, bounds(max_states, timeout)))

    def reduce(
        self, source: str, target: str, *, max_states: int | None = None, timeout: float | None = None
    ) -> Automaton:
        """An automaton that has the property `target` exactly when this one has the property `source`.

        Reductions run universal → bounded → value-bounded → determinizable, and determinizable → value-bounded.

        >>> two = unitrop.from_arcs([("p", "p", 0, 2), ("q", "q", 1)], semiring="min-plus")
        >>> bool(two.reduce("determinizable", "value-bounded").check("value-bounded"))
        False
        """
        return Automaton(self._native.reduce(_property(source), _property(target), bounds(max_states, timeout)))

    def write(
        self,
        path: str | PathLike[str],
        format: str | None = None,
        *,
        round: bool = False,
        negate: bool = False,
        max_states: int | None = None,
        timeout: float | None = None,
    ) -> None:
        """Saves as "wfa", "cra", "att", "fst", "csv", "tsv", "dot" or "rec", by default as the extension says.

        What a format cannot hold is refused. For OpenFst, `round` allows the nearest 32-bit floats, and `negate`
        writes a max-plus automaton as the min-plus one for -f.

        >>> a = unitrop.from_arcs([("p", "q", 1), ("q", "p", 2)], initial="p", semiring="min-plus")
        >>> a.write("a.wfa")
        >>> unitrop.read("a.wfa")(3)
        4
        """
        self._native.write(path, format, round, negate, bounds(max_states, timeout))

    def to_text(
        self,
        format: str = "wfa",
        *,
        round: bool = False,
        negate: bool = False,
        max_states: int | None = None,
        timeout: float | None = None,
    ) -> str:
        """What `write` would save, for every format but the binary "fst".

        >>> a = unitrop.from_arcs([("p", "q", 1), ("q", "p", 2)], initial="p", semiring="min-plus")
        >>> print(a.to_text(), end="")
        semiring min-plus
        initial p
        final p
        final q
        p -> q 1
        q -> p 2
        """
        if format.lower() == "fst":
            raise InputError("fst is a binary format; use write")
        return self._native.write(None, format, round, negate, bounds(max_states, timeout)).decode()

    def draw(
        self,
        path: str | PathLike[str] | None = None,
        *,
        length: Length | None = None,
        max_states: int | None = None,
        timeout: float | None = None,
    ) -> str:
        """Graphviz DOT, with the critical graph highlighted.

        With a path it is also saved, through Graphviz if the name asks for a picture such as SVG or PNG.
        For a graph problem, `length` asks for the picture of an optimal labelling of that graph, as SVG.

        >>> a = unitrop.from_arcs([("p", "q", 1), ("q", "p", 2)], initial="p", semiring="min-plus")
        >>> a.draw().startswith("digraph")
        True
        """
        if length is not None:
            labelling = self.labelling(length, max_states=max_states, timeout=timeout)
            if labelling is None:
                raise InputError(f"no labelling is allowed at n = {length}, so there is nothing to draw")
            return labelling.draw(path)
        if self._native.is_family:
            advice = "say which graph of the family to draw, as in length=12"
            if path is not None and self.state_count + self.arc_count > _MOST_LAID_OUT:
                raise InputError(advice)
            warnings.warn(f"this is the automaton behind the graph problem; {advice}", AssumptionWarning, stacklevel=2)
        return self._native.draw(path, bounds(max_states, timeout)).decode()

    analyse, determinise, minimise = analyze, determinize, minimize

    def __or__(self, other: Automaton) -> Automaton:
        return self.combine("best", other) if isinstance(other, Automaton) else NotImplemented

    def __add__(self, other: Automaton) -> Automaton:
        return self.combine("sum", other) if isinstance(other, Automaton) else NotImplemented

    def __matmul__(self, other: Automaton) -> Automaton:
        return self.combine("convolve", other) if isinstance(other, Automaton) else NotImplemented


def _restored_registers(cra: str) -> RegisterAutomaton:
    registers = _native.read(None, cra.encode(), {"format": "cra"}, bounds(2**63, None)).registers
    return RegisterAutomaton(cast(_native.Registers, registers))


class RegisterAutomaton(Function):
    """A cost register automaton: call it with a length. `str` gives its `.cra` text.

    Get one from `read_registers`, `Automaton.to_registers` or `Automaton.minimize_registers`.
    """

    def __init__(self, native: _native.Registers) -> None:
        self._native = native
        self.state_count, self.register_count = native.state_count, native.register_count
        self.semiring = cast(Semiring, native.semiring)

    def to_automaton(self, *, max_states: int | None = None, timeout: float | None = None) -> Automaton:
        """An equivalent weighted automaton, whose width is at most the number of registers.

        >>> two = unitrop.from_arcs([("p", "p", 0, 2), ("q", "q", 1)], semiring="min-plus")
        >>> two.to_registers().to_automaton().compare(two).relation
        'equal'
        """
        return Automaton(self._native.automaton(bounds(max_states, timeout)))

    def values(self, lengths: Iterable[Length]) -> list[Value]:
        """The output after each of these numbers of steps.

        >>> two = unitrop.from_arcs([("p", "p", 0, 2), ("q", "q", 1)], semiring="min-plus")
        >>> two.to_registers().values([100, 101])
        [0, 101]
        """
        return self.to_automaton().values(lengths)

    def write(self, path: str | PathLike[str]) -> None:
        """Saves as `.cra`.

        >>> two = unitrop.from_arcs([("p", "p", 0, 2), ("q", "q", 1)], semiring="min-plus")
        >>> two.to_registers().write("two.cra")
        >>> unitrop.read("two.cra")(101)
        101
        """
        self._native.write(path)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, RegisterAutomaton) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored_registers, (str(self),)

    def __str__(self) -> str:
        return self._native.text()

    def __repr__(self) -> str:
        return f"<RegisterAutomaton: {self.semiring}, {self.state_count} states, {self.register_count} registers>"


def reduce_intersection(
    parts: Iterable[Automaton], target: str, *, max_states: int | None = None, timeout: float | None = None
) -> Automaton:
    """An automaton that has the property `target` exactly when these deterministic automata share no length.

    >>> even = unitrop.from_arcs([(0, 1), (1, 0)], initial=0, final=0)
    >>> odd = even.with_ends(final=1)
    >>> bool(unitrop.reduce_intersection([even, odd], "determinizable").check("determinizable"))
    True
    """
    parts = [*parts]
    _require_automata(parts, "intersected")
    return Automaton(
        _native.reduce_intersection([part._native for part in parts], _property(target), bounds(max_states, timeout))
    )
