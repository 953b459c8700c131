"""Automata from Python's own data."""

from __future__ import annotations

import numbers
import warnings
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal

from . import _native
from ._arcs import as_tuples
from ._arguments import Packed
from ._automaton import Automaton
from ._draft import Draft
from ._ends import Ends, Start
from ._errors import InputError, ReadWarning
from ._frames import Headings, arcs_of
from ._matrices import entries, packed_arcs, plain_arcs
from ._numbers import Weight, bounds, weight_text
from ._tables import Matrix


def _finished(
    draft: Draft,
    arcs: list[tuple[int, int, str, int]],
    ends: tuple[Ends | None, Start | None, Ends | None],
    max_states: int | None,
    packed: Packed | None = None,
    notes: Sequence[str] = (),
) -> Automaton:
    weights, names = [draft.initial(*ends[:2]), draft.ends(ends[2], "final")], [*map(str, draft.indices)]
    if len(set(names)) < len(names):
        raise InputError("two different states print alike, such as 1 and '1'")
    native = _native.build(draft.semiring or "min-plus", names, arcs, packed, weights, bounds(max_states, None))
    if draft.semiring is None:
        notes = [
            *notes,
            'nothing names a semiring, so min-plus was assumed; semiring="max-plus" takes the greatest weight',
        ]
    return Automaton(native, notes, draft.indices)


def from_arcs(
    arcs: Iterable[Sequence[Any]] | Mapping[Any, Any],
    *,
    initial: Ends | None = None,
    final: Ends | None = None,
    start: Start | None = None,
    semiring: str | None = None,
    states: Iterable[Hashable] = (),
    source: Hashable | None = None,
    target: Hashable | None = None,
    weight: Hashable | None = None,
    steps: Hashable | None = None,
    max_states: int | None = None,
) -> Automaton:
    """An automaton from arcs `(source, target, weight)` or `(source, target, weight, steps)`.

    A pair has weight 0, and a dict `{(source, target): weight}` will do too. A state is anything hashable. `states`
    gives their order, and adds any that no arc mentions. A float is read as its shortest decimal.
    None, NaN and infinity mean no arc. The semiring is min-plus unless `semiring` or a
    `-math.inf` says max-plus. `initial` and `final` take a state, several, or a dict or a Series of weights, and
    are every state by default. `start` is the initial weight of every state, in order or by name.

    >>> a = unitrop.from_arcs([("p", "q", 1), ("q", "p", 2)], initial="p")
    >>> a(range(5))
    [0, 1, 3, 4, 6]

    `arcs` may be a pandas data frame with a row to each arc. `source`, `target`, `weight` and `steps` name its columns,
    unless they have headings such as `from`, `to_event`, `weight` and `steps`.

    >>> import pandas
    >>> frame = pandas.DataFrame({"from": ["p", "q"], "to": ["q", "p"], "minutes": [10, 8], "trains": [2, 1]})
    >>> unitrop.from_arcs(frame, weight="minutes", steps="trains", semiring="max-plus").rates().growth_rates
    [GrowthRate(6)]
    """
    headings = Headings(source, target, weight, steps)
    notes: list[str] = []
    if hasattr(arcs, "itertuples"):
        rows, notes = arcs_of(arcs, headings)
    elif any(heading is not None for heading in headings):
        raise InputError("`source`, `target`, `weight` and `steps` name the columns of a pandas data frame")
    else:
        rows = as_tuples(arcs)
    draft = Draft(semiring, states)
    numbered = [*filter(None, map(draft.arc, rows))]
    for note in notes:
        warnings.warn(note, ReadWarning, stacklevel=2)
    return _finished(draft, numbered, (initial, start, final), max_states, notes=notes)


def from_matrix(
    matrix: Any,
    *,
    initial: Ends | None = None,
    final: Ends | None = None,
    start: Start | None = None,
    semiring: str | None = None,
    states: Iterable[Hashable] | None = None,
    transpose: bool = False,
    absent: Weight | None = None,
    keep_zeros: bool = False,
    duplicates: Literal["parallel", "sum"] | None = None,
    max_states: int | None = None,
) -> Automaton:
    """An automaton from nested lists, a NumPy array, a SciPy sparse matrix or a pandas data frame.

    Entry (i, j) is the arc i → j, or with `transpose` j → i, as in x(k+1) = A ⊗ x(k). An entry equal to `absent` is
    no arc. Otherwise 0 is an arc in a dense matrix, and in a sparse one exactly the stored entries are arcs. BSR and
    DIA pad with zeros, so if they have any, `absent=0` or `keep_zeros` must say what those are. Entries that
    repeat a position are parallel arcs, with a warning, unless `duplicates` chooses that or their sum. The states are
    0, 1, … unless `states` or the data frame names them. The rest is as in `from_arcs`.

    >>> unitrop.from_matrix([[2, 5], [3, None]], semiring="max-plus")(range(5))
    [0, 5, 8, 13, 16]
    """
    matrix = matrix._frame() if isinstance(matrix, Matrix) else matrix
    found = entries(matrix.to_pandas() if hasattr(matrix, "to_pandas") else matrix, absent, keep_zeros, duplicates)
    if isinstance(states, (set, frozenset)):
        raise InputError("`states` names the rows in order, and a set has none")
    states = None if states is None else [*states]
    if states is not None and len(states) != len(found.names):
        raise InputError(f"the matrix has {len(found.names)} rows, but {len(states)} states are named")
    if (
        states is not None
        and states != [*found.names]
        and set(states) == set(found.names)
        and hasattr(matrix, "columns")
    ):
        raise InputError("`states` would rename the rows of the data frame with its own labels; reorder it with .loc")
    draft = Draft(semiring, found.names if states is None else states)
    found = found._replace(rows=found.columns, columns=found.rows) if transpose else found
    packed = packed_arcs(found, absent, draft)
    arcs = plain_arcs(found, absent, draft) if packed is None else []
    for warning in found.warnings:
        warnings.warn(warning, ReadWarning, stacklevel=2)
    return _finished(draft, arcs, (initial, start, final), max_states, packed, found.warnings)


def from_networkx(
    graph: Any,
    *,
    weight: str | None = "weight",
    steps: str = "steps",
    node_weight: str | None = None,
    initial: Ends | None = None,
    final: Ends | None = None,
    start: Start | None = None,
    semiring: str | None = None,
    max_states: int | None = None,
) -> Automaton:
    """An automaton from a NetworkX graph of any kind. An undirected edge is an arc each way.

    `weight` and `steps` name edge attributes. Every edge needs a weight, unless `weight` is None, which makes them
    all 0. `node_weight` names an attribute of the nodes, which is added to the arcs that leave them; the edges may
    then all be without a weight. A graph from `Automaton.to_networkx` keeps its semiring and its ends. The rest is as
    in `from_arcs`.

    >>> import networkx
    >>> ring = networkx.DiGraph([("load", "add"), ("add", "load")])
    >>> networkx.set_node_attributes(ring, {"load": 4, "add": 1}, "latency")
    >>> unitrop.from_networkx(ring, node_weight="latency", semiring="max-plus").rates().growth_rates
    [GrowthRate(5/2)]
    """
    if not hasattr(graph, "is_directed"):
        raise InputError(f"a {type(graph).__name__} is no NetworkX graph; see from_arcs and from_matrix")

    if node_weight is not None:
        if not any(node_weight in attributes for _, attributes in graph.nodes(data=True)):
            raise InputError(f"no node has the attribute {node_weight!r}")
        if weight == "weight" and not any(weight in edge[2] for edge in graph.edges(data=True)):
            weight = None

    def leaving(node: Hashable, own: object) -> object:
        if node_weight is None:
            return own
        if node_weight not in graph.nodes[node]:
            raise InputError(f"the node {node!r} has no attribute {node_weight!r}, though others do")
        return _plus(own, graph.nodes[node][node_weight])

    def arcs() -> Iterator[tuple[Hashable, Hashable, object, object]]:
        for source, target, attributes in graph.edges(data=True):
            if weight is not None and weight not in attributes:
                raise InputError(
                    f"the edge {source!r} → {target!r} has no attribute {weight!r}; `weight` names another"
                )
            if steps != "steps" and steps not in attributes:
                raise InputError(f"the edge {source!r} → {target!r} has no attribute {steps!r}")
            own = 0 if weight is None else attributes[weight]
            yield source, target, leaving(source, own), attributes.get(steps, 1)
            if not graph.is_directed() and source != target:
                yield target, source, leaving(target, own), attributes.get(steps, 1)

    def marked(end: str) -> dict[Hashable, Weight]:
        return {node: attributes[end] for node, attributes in graph.nodes(data=True) if end in attributes}

    if isinstance(ends := graph.graph.get("ends"), tuple):
        initial = marked("initial") if initial is None and start is None and "initial" in ends else initial
        final = marked("final") if final is None and "final" in ends else final
        semiring = semiring or graph.graph.get("semiring")
    automaton = from_arcs(
        arcs(), initial=initial, final=final, start=start, semiring=semiring, states=graph.nodes, max_states=max_states
    )
    automaton.notes += _unused("edges", (edge[2] for edge in graph.edges(data=True)), {weight, steps})
    automaton.notes += _unused("nodes", (node[1] for node in graph.nodes(data=True)), {"initial", "final", node_weight})
    return automaton


def _plus(edge_weight: object, node_weight: object) -> object:
    """The exact sum. An edge whose weight says that it is no arc stays none."""
    of_edge, of_node = weight_text(edge_weight), weight_text(node_weight)
    if of_node is None or of_node in ("inf", "-inf"):
        raise InputError(f"the weight of a node must be finite, and {node_weight!r} is not")
    if of_edge is None or of_edge in ("inf", "-inf"):
        return edge_weight
    return _native.add(of_edge, of_node)


def _unused(owners: str, attributes: Iterable[Mapping[Any, Any]], used: set[str | None]) -> list[str]:
    """A note on the attributes that hold numbers and that nothing was made of."""
    numeric = {name for each in attributes for name, value in each.items() if isinstance(value, numbers.Real)}
    names = ", ".join(sorted(map(repr, numeric - used)))
    return [f"not used: the numbers in {names} on the {owners}"] if names else []
