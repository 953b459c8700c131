"""An automaton as a Python value: its parts, equality, pickling, conversion and display."""

from __future__ import annotations

import hashlib
import warnings
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, TypeVar, cast

from . import _native
from ._display import table
from ._draft import Draft
from ._ends import Ends, Start
from ._errors import AssumptionWarning, Error, InputError
from ._numbers import Exact, Semiring, Value, array, bounds, exact, library, no_run
from ._results import Arc, Noted

_Self = TypeVar("_Self", bound="Model")
_Result = TypeVar("_Result", bound=Noted | None)

ASSUMPTION = "min-plus was assumed"

# A notebook draws an automaton of up to this many states and arcs together, within this many seconds.
_MOST_DRAWN, _DRAWING_TIME = 600, 10


def _restored(kind: type[_Self], snapshot: bytes, notes: list[str], nodes: Sequence[Any] | None) -> _Self:
    return kind(_native.restore(snapshot), notes, nodes)


class Model:
    """What an `Automaton` is made of."""

    state_count: int
    arc_count: int
    letter_count: int
    """With more than one letter, f(n) is the best weight of any word of length n."""
    notes: list[str]
    """What had to be assumed about the input."""

    def __init__(
        self, native: _native.Automaton, notes: Iterable[str] = (), nodes: Iterable[Any] | None = None
    ) -> None:
        if not isinstance(native, _native.Automaton):
            raise TypeError("make an automaton with unitrop.read, from_arcs, from_matrix or from_networkx")
        self._native, self.notes, self._own = native, list(notes), None if nodes is None else tuple(nodes)
        self.state_count, self.arc_count, self.letter_count = native.state_count, native.arc_count, native.letter_count
        self._semiring = cast(Semiring, native.semiring)
        # For a graph problem on the caller's own graph, the node that each symbol stands for.
        self._vertices: dict[str, Any] = {}

    @property
    def semiring(self) -> Semiring:
        """Whether the least or the greatest weight is the best."""
        return self._semiring

    @cached_property
    def _names(self) -> tuple[str, ...]:
        return tuple(self._native.names())

    @property
    def _nodes(self) -> tuple[Any, ...]:
        return self._names if self._own is None else self._own

    @cached_property
    def _by_name(self) -> dict[str, Any]:
        return dict(zip(self._names, self._nodes, strict=True))

    @property
    def states(self) -> list[str]:
        """The names of the states."""
        return [*self._names]

    @property
    def nodes(self) -> list[Any]:
        """The states as the caller's own objects, in the same order. From a file, they are the names."""
        return [*self._nodes]

    def node(self, name: str) -> Any:
        """The caller's own object for the state with this name.

        >>> unitrop.from_arcs([((0, 1), (0, 1), 5)]).node("(0, 1)")
        (0, 1)
        """
        return self._by_name[name]

    def _node(self, name: str) -> Any:
        return name if self._own is None else self._by_name[name]

    @property
    def labels(self) -> dict[str, str]:
        """The other names that the file gave its states, as GraphML's labels do. A state can be chosen by either."""
        return self._native.labels()

    def _draft(self) -> Draft:
        """The states that can be chosen, which leaves out those that only serve a construction."""
        count = self._native.own_count
        return Draft(self.semiring, self._nodes[:count], self._names[:count], self.labels)

    def _noted(self, result: _Result) -> _Result:
        """The result, which will say so if the semiring is only an assumption."""
        if result is not None and any(ASSUMPTION in note for note in self.notes):
            object.__setattr__(result, "_assumption", ASSUMPTION)
        return result

    def _warn_of(self, words: str) -> None:
        """Turns the notes with these words into warnings, for a question whose answer they put in doubt."""
        for note in self.notes:
            if words in note:
                warnings.warn(note, AssumptionWarning, stacklevel=3)

    def _report(self, text: str) -> str:
        return "\n".join([*(f"note: {note}" for note in self.notes if ASSUMPTION in note), text])

    @property
    def arcs(self) -> list[Arc]:
        """Every arc."""
        return [
            Arc(self._names[a], self._names[b], exact(weight), steps) for a, b, weight, steps in self._native.arcs()
        ]

    @property
    def initial(self) -> dict[str, Exact]:
        """The initial states with their weights."""
        return self._ends(0)

    @property
    def final(self) -> dict[str, Exact]:
        """The final states with their weights."""
        return self._ends(1)

    def _ends(self, side: int) -> dict[str, Exact]:
        return {self._names[state]: exact(weight) for state, weight in self._native.ends()[side]}

    def forget_labels(self: _Self) -> _Self:
        """The same automaton over one letter. Decisions and constructions refuse several letters.

        >>> import io, warnings
        >>> warnings.simplefilter("ignore", unitrop.ReadWarning)  # about the two letters
        >>> words = unitrop.read(io.StringIO("0 0 1 1 2\\n0 0 2 2 3\\n0"), "att")
        >>> words.letter_count, words.forget_labels().letter_count
        (2, 1)
        """
        return type(self)(self._native.forget_labels(), self.notes, self._own)

    def with_ends(
        self: _Self, *, initial: Ends | None = None, final: Ends | None = None, start: Start | None = None
    ) -> _Self:
        """The same arcs with other initial or final states, given as to `from_arcs`. What is left out stays.

        >>> a = unitrop.from_arcs([("p", "q", 1), ("q", "p", 2)], initial="p", semiring="min-plus")
        >>> a.with_ends(initial="q", final="q")(range(5))
        [0, inf, 3, inf, 6]
        """
        if initial is None and final is None and start is None:
            return self
        draft = self._draft()
        chosen = [
            None if initial is None and start is None else dict(draft.initial(initial, start)),
            None if final is None else dict(draft.ends(final, "final")),
        ]
        vectors = [None if ends is None else [*map(ends.get, range(self.state_count))] for ends in chosen]
        return type(self)(self._native.with_ends(vectors), self.notes, self._own)

    def to_numpy(self, dtype: Any = None, *, transpose: bool = False) -> Any:
        """The matrix, with the best of any parallel arcs, and an infinity where there is none.

        Rows and columns are in the order of `nodes`.
        Entry (i, j) is the arc i → j, or with `transpose` j → i. The array is of int64 or float64 where that is
        exact, and else of objects; `dtype=float` rounds. Every arc must take one step.

        >>> a = unitrop.from_arcs([("p", "q", 1), ("q", "p", 2)], initial="p", semiring="min-plus")
        >>> a.to_numpy().tolist()
        [[inf, 1.0], [2.0, inf]]
        """
        order, best = self.state_count, min if self.semiring == "min-plus" else max
        cells: list[Value] = [no_run(self.semiring)] * order**2
        for source, target, weight, steps in self._native.arcs():
            if steps != 1:
                raise InputError(f"a matrix has no room for an arc of {steps} steps; to_networkx keeps them")
            place = target * order + source if transpose else source * order + target
            cells[place] = best(cells[place], exact(weight))
        return array(cells, (order, order), dtype)

    def to_networkx(self) -> Any:
        """A MultiDiGraph on the caller's own nodes, whose edges have `weight` and `steps`.

        Unless every state is initial with weight 0, those that are have the attribute `initial`, and likewise `final`.

        >>> a = unitrop.from_arcs([("p", "q", 1), ("q", "p", 2)], initial="p", semiring="min-plus")
        >>> list(a.to_networkx().edges(data="weight"))
        [('p', 'q', 1), ('q', 'p', 2)]
        """
        graph, nodes = library("networkx").MultiDiGraph(semiring=self.semiring, ends=()), self._nodes
        graph.add_nodes_from((node, {}) for node in nodes)
        for end, weights in zip(("initial", "final"), self._native.ends(), strict=True):
            if sum(weight == "0" for _, weight in weights) < len(nodes):
                graph.graph["ends"] += (end,)
                for state, weight in weights:
                    graph.nodes[nodes[state]][end] = exact(weight)
        for source, target, weight, steps in self._native.arcs():
            graph.add_edge(nodes[source], nodes[target], weight=exact(weight), steps=steps)
        return graph

    @cached_property
    def _digest(self) -> bytes:
        return hashlib.sha256(self._native.snapshot()).digest()

    def __eq__(self, other: object) -> bool:
        """Whether they have the same states, arcs and ends, in order. `compare` is about their functions."""
        return isinstance(other, Model) and (self._native is other._native or self._digest == other._digest)

    def __hash__(self) -> int:
        return hash(self._digest)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (type(self), self._native.snapshot(), self.notes, self._own), {"_vertices": self._vertices}

    def __copy__(self: _Self) -> _Self:
        twin = type(self)(self._native, self.notes, self._own)
        twin._vertices = self._vertices
        return twin

    def __repr__(self) -> str:
        return f"<Automaton: {self.semiring}, {self.state_count} states, {self.arc_count} arcs>"

    @cached_property
    def _picture(self) -> str | None:
        try:
            is_small = self.state_count + self.arc_count <= _MOST_DRAWN and not self._native.is_family
            return self._native.picture(bounds(None, _DRAWING_TIME)).decode() if is_small else None
        except (Error, OSError):
            return None

    def _repr_svg_(self) -> str | None:
        return self._picture

    def _repr_html_(self) -> str | None:
        if self._picture is not None or self._native.is_family or self.arc_count > 100 * _MOST_DRAWN:
            return None
        why = (
            "It is too large to draw."
            if self.state_count + self.arc_count > _MOST_DRAWN
            else "A drawing needs Graphviz."
        )
        return f"<p>{repr(self).strip('<>')}. {why}</p>{table(Arc._fields, self.arcs, self.arc_count)}"
