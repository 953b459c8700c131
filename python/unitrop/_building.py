"""Automata from Python's own data. NumPy, SciPy, pandas and NetworkX are recognised but never imported."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal, TypeAlias

from . import _native
from ._automaton import Automaton
from ._errors import InputError, LimitError
from ._numbers import Weight, bounds, text

Semiring: TypeAlias = Literal["min-plus", "max-plus"]
Ends: TypeAlias = Mapping[Any, Weight] | Iterable[Hashable] | Hashable

_MOST_STEPS = 10**9
_INFINITIES = {"inf": "min-plus", "infinity": "min-plus", "-inf": "max-plus", "-infinity": "max-plus"}


class _Draft:
    """States, and the semiring as far as infinite weights have implied it."""

    def __init__(self, semiring: str | None, states: Iterable[Hashable]) -> None:
        self.semiring = semiring
        self.indices: dict[Hashable, int] = {}
        for state in states:
            if state in self.indices:
                raise InputError(f"the state {state!r} is named twice")
            self.index(state)

    def index(self, state: Hashable) -> int:
        return self.indices.setdefault(state, len(self.indices))

    def weight(self, weight: object) -> str | None:
        """The weight as text, or None if it says that there is no arc."""
        spelled = "nan" if weight is None else text(weight).lower()
        if implied := _INFINITIES.get(spelled):
            self.semiring = self.semiring or implied
            if self.semiring != implied:
                raise InputError(f"the weight {spelled} means {implied}, but the semiring is {self.semiring}")
        return None if implied or spelled == "nan" else spelled

    def arcs(self, arcs: Iterable[Sequence[Any]]) -> Iterator[tuple[int, int, str, int]]:
        for arc in arcs:
            if isinstance(arc, str) or not 2 <= len(arc) <= 4:
                raise InputError(f"an arc is (source, target, weight) or (source, target, weight, steps), not {arc!r}")
            source, target, weight, steps = [*arc] + [0, 1][len(arc) - 2 :]
            if isinstance(steps, str) or not (steps >= 0 and steps % 1 == 0):
                raise InputError(f"the steps of an arc must be a whole number from 0 on, not {steps!r}")
            if steps > _MOST_STEPS:
                raise LimitError(f"an arc takes {steps} steps, and the limit for one arc is {_MOST_STEPS}")
            ends, spelled = (self.index(source), self.index(target)), self.weight(weight)
            if spelled is not None:
                yield *ends, spelled, int(steps)

    def ends(self, ends: Ends | None) -> list[tuple[int, str]]:
        if ends is None or isinstance(ends, str) and ends == "all":
            return [(index, "0") for index in self.indices.values()]
        is_one = (
            isinstance(ends, str) or not isinstance(ends, Iterable) or isinstance(ends, tuple) and ends in self.indices
        )
        states: Any = [ends] if is_one else ends
        weights = states if isinstance(states, Mapping) else dict.fromkeys(states, 0)
        if unknown := [state for state in weights if state not in self.indices]:
            raise InputError(f"there is no state {unknown[0]!r}")
        spelled = {self.indices[state]: self.weight(weight) for state, weight in weights.items()}
        return [(index, weight) for index, weight in spelled.items() if weight is not None]


def from_arcs(
    arcs: Iterable[Sequence[Any]],
    *,
    initial: Ends | None = None,
    final: Ends | None = None,
    semiring: Semiring | None = None,
    states: Iterable[Hashable] = (),
    max_states: int | None = None,
) -> Automaton:
    """An automaton from arcs `(source, target, weight)` or `(source, target, weight, steps)`.

    A state is anything hashable, and results call it by its `str`. `states` adds any that no arc mentions.
    A float is read as its shortest decimal. None, NaN and infinity mean no arc; `-math.inf` implies max-plus,
    which is otherwise chosen with `semiring`. `initial` and `final` take a state, several, or a dict of weights,
    and are every state by default.
    """
    draft = _Draft(semiring, states)
    listed, ends = list(draft.arcs(arcs)), [draft.ends(initial), draft.ends(final)]
    names = [str(state) for state in draft.indices]
    if len(set(names)) < len(names):
        raise InputError("two different states print alike, such as 1 and '1'")
    return Automaton(_native.build(draft.semiring or "min-plus", names, listed, ends, bounds(max_states, None)))


def _entries(matrix: Any) -> tuple[Sequence[Hashable], Iterable[tuple[int, int, object]]]:
    """The default names of the states, and each entry with its row and column."""
    names: Sequence[Hashable]
    if hasattr(matrix, "tocoo"):
        sparse = matrix.tocoo(copy=True)
        sparse.sum_duplicates()
        names, widths = range(sparse.shape[0]), {sparse.shape[-1] if len(sparse.shape) == 2 else 0}
        entries: Iterable[tuple[int, int, object]] = zip(
            sparse.row.tolist(), sparse.col.tolist(), sparse.data, strict=True
        )
    else:
        if hasattr(matrix, "columns"):
            names = list(matrix.index)
            if sorted(map(str, matrix.columns)) != sorted(map(str, names)):
                raise InputError("the rows and columns of the data frame have different labels")
            columns = {str(label): list(matrix[label].to_numpy()) for label in matrix.columns}
            rows = list(zip(*(columns[str(name)] for name in names), strict=True))
        else:
            # Rows of a numpy.matrix are matrices again; its attribute A is a plain array.
            rows = list(getattr(matrix, "A", matrix))
            names = range(len(rows))
        widths = {len(row) if hasattr(row, "__len__") and not isinstance(row, str) else 0 for row in rows}
        cells = ((i, j, cell) for i, row in enumerate(rows) for j, cell in enumerate(row))
        entries = (entry for entry in cells if type(entry[2]).__name__ != "MaskedConstant")
    if widths - {len(names)}:
        raise InputError(
            f"the matrix must be square, but has {len(names)} rows and a row of {max(widths - {len(names)})}"
        )
    return names, entries


def from_matrix(
    matrix: Any,
    *,
    initial: Ends | None = None,
    final: Ends | None = None,
    semiring: Semiring | None = None,
    states: Sequence[Hashable] | None = None,
    transpose: bool = False,
    max_states: int | None = None,
) -> Automaton:
    """An automaton from nested lists, a NumPy array, a SciPy sparse matrix or a pandas data frame.

    Entry (i, j) is the arc i → j, or with `transpose` j → i, as in x(k+1) = A ⊗ x(k). In a dense matrix 0 is an arc
    of weight 0; in a sparse one, exactly the stored entries are arcs. The states are 0, 1, … unless `states` or the
    data frame names them. The rest is as in `from_arcs`.
    """
    default, entries = _entries(matrix)
    names = default if states is None else states
    if len(names) != len(default):
        raise InputError(f"the matrix has {len(default)} rows, but {len(names)} states are named")
    arcs = ((names[j], names[i], cell) if transpose else (names[i], names[j], cell) for i, j, cell in entries)
    return from_arcs(arcs, initial=initial, final=final, semiring=semiring, states=names, max_states=max_states)


def from_networkx(
    graph: Any,
    *,
    weight: str | None = "weight",
    steps: str = "steps",
    initial: Ends | None = None,
    final: Ends | None = None,
    semiring: Semiring | None = None,
    max_states: int | None = None,
) -> Automaton:
    """An automaton from a NetworkX graph of any kind. An undirected edge is an arc each way.

    `weight` and `steps` name edge attributes. Every edge needs a weight, unless `weight` is None, which makes them
    all 0. The rest is as in `from_arcs`.
    """

    def arcs() -> Iterator[tuple[Hashable, Hashable, object, object]]:
        for source, target, attributes in graph.edges(data=True):
            if weight is not None and weight not in attributes:
                raise InputError(
                    f"the edge {source!r} → {target!r} has no attribute {weight!r}; `weight` names another"
                )
            rest = 0 if weight is None else attributes[weight], attributes.get(steps, 1)
            yield source, target, *rest
            if not graph.is_directed() and source != target:
                yield target, source, *rest

    return from_arcs(arcs(), initial=initial, final=final, semiring=semiring, states=graph.nodes, max_states=max_states)
