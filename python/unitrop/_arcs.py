"""The collections that hold arcs, and those that only look as if they did."""

from __future__ import annotations

import numbers
from collections.abc import ItemsView, Iterable, Mapping
from typing import Any

from ._ends import as_mapping
from ._errors import InputError


def as_tuples(arcs: Any) -> list[Any]:
    if hasattr(arcs, "columns") or hasattr(arcs, "edges") or not isinstance(arcs, Iterable):
        raise InputError("pass tuples or a pandas data frame, or use from_networkx")
    if type(arcs).__module__.startswith("networkx") and _loses_something(arcs):
        raise InputError("these edges would lose their weights or a direction; pass the graph to from_networkx")
    if (weights := dict(arcs) if isinstance(arcs, ItemsView) else as_mapping(arcs)) is not None:
        return _from_mapping(weights)
    rows = [*arcs]
    if rows and getattr(rows[0], "_fields", [None])[0] == "Index":
        raise InputError("these rows begin with the index of their data frame; use itertuples(index=False)")
    if rows and all(map(_is_item, rows)):
        raise InputError("these look like ((source, target), weight), or like iterrows(); pass a dict or plain tuples")
    return rows


def _loses_something(view: Any) -> bool:
    """For a view of the edges of a NetworkX graph."""
    kind, edges = type(view).__name__, [*view]
    is_directed = kind.startswith(("Out", "In"))
    has_keys = getattr(view, "keys", None) is True or kind.endswith("MultiEdgeView")
    lacks_weights = "Data" in kind and any(len(edge) < 3 or edge[2] is None for edge in edges)
    return bool(edges) and (not is_directed or has_keys or lacks_weights)


def _from_mapping(weights: dict[Any, Any]) -> list[Any]:
    if any(isinstance(weight, Mapping) and weight for weight in weights.values()):
        raise InputError("these edges have attributes, which would be lost; pass the graph to from_networkx")
    if not all(isinstance(pair, tuple) and len(pair) == 2 for pair in weights):
        raise InputError("the keys of a dict of arcs are pairs (source, target)")
    return [(*pair, 0 if isinstance(weight, Mapping) else weight) for pair, weight in weights.items()]


def _is_item(row: Any) -> bool:
    if not isinstance(row, tuple) or len(row) != 2:
        return False
    is_weighted_pair = isinstance(row[0], tuple) and len(row[0]) == 2 and isinstance(row[1], numbers.Number)
    return is_weighted_pair or hasattr(row[1], "to_numpy")
