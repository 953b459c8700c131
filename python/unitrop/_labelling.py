"""An optimal labelling of one graph of a family."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from typing import Any

from . import _native
from ._display import Svg
from ._errors import LimitError
from ._numbers import Exact, exact, library


def _node(name: str, own: Mapping[str, Any]) -> Any:
    """`3,7` is the pair (3, 7), and a vertex of a line graph is the pair of the ends of its edge."""
    open_tuples: list[list[Any]] = [[]]
    for token in re.findall(r"[()]|[^(),-]+", name):
        if token == "(":
            open_tuples.append([])
        elif token == ")":
            closed = tuple(open_tuples.pop())
            open_tuples[-1].append(closed)
        else:
            open_tuples[-1].append(own[token] if token in own else int(token) if token.isdecimal() else token)
    return open_tuples[0][0] if len(open_tuples[0]) == 1 else tuple(open_tuples[0])


@dataclass(frozen=True)
class _Stored:
    """What the engine says of a labelling, for a pickle. Solving again could give another of the optimal ones."""

    weight: str
    text: str
    record: str
    pictures: tuple[str, str] | str
    """The SVG and the TikZ, or why there are none."""

    @classmethod
    def of(cls, source: _native.Labelling | _Stored) -> _Stored:
        pictures: tuple[str, str] | str
        try:
            pictures = source.draw(False, None), source.draw(True, None)
        except LimitError as refusal:
            pictures = str(refusal)
        return cls(source.weight, source.report(), source.json(), pictures)

    def report(self) -> str:
        return self.text

    def json(self) -> str:
        return self.record

    def draw(self, as_tikz: bool, path: str | PathLike[str] | None) -> str:
        if isinstance(self.pictures, str):
            raise LimitError(self.pictures)
        svg, tikz = self.pictures
        if path is not None:
            return _native.save_labelling(svg, tikz, path)
        return tikz if as_tikz else svg


class Labelling:
    """An optimal labelling, which has been checked against the rules. Made by `Automaton.labelling`.

    It prints as rows of labels, and a notebook draws it.
    """

    weight: Exact
    """Its total cost, which is f(n)."""

    def __init__(self, native: _native.Labelling | _Stored, nodes: Mapping[str, Any]) -> None:
        self._native, self._nodes = native, nodes
        self.weight = exact(native.weight)

    @cached_property
    def _graph(self) -> dict[str, Any]:
        graph: dict[str, Any] = json.loads(self._native.json())["labelling"]
        if graph["vertices"] is None:
            raise LimitError("the graph is too large to list; print the labelling to see its blocks")
        return graph

    @property
    def labels(self) -> dict[Any, dict[str, Exact]]:
        """For each vertex, the value of each label. A vertex of a product is a tuple.

        >>> unitrop.from_family("domination of P(n)").labelling(3).labels
        {0: {'x': 0}, 1: {'x': 1}, 2: {'x': 0}}
        """
        return {
            _node(vertex["name"], self._nodes): {name: exact(value) for name, value in vertex["labels"].items()}
            for vertex in self._graph["vertices"]
        }

    def to_networkx(self) -> Any:
        """The graph, with each label as an attribute of the nodes.

        >>> unitrop.from_family("domination of prism(n)").labelling(4).to_networkx().number_of_edges()
        12
        """
        graph = library("networkx").Graph()
        graph.add_nodes_from(self.labels.items())
        graph.add_edges_from([_node(end, self._nodes) for end in edge] for edge in self._graph["edges"])
        return graph

    def draw(self, path: str | PathLike[str] | None = None) -> str:
        """A picture as SVG. With a path it is also saved, as TikZ if the name ends in `.tex`.

        >>> unitrop.from_family("domination of P(n)").labelling(3).draw().startswith("<svg")
        True
        """
        picture = self._native.draw(False, path)
        return Svg(picture) if picture.startswith("<svg") else picture

    def tikz(self) -> str:
        """The same picture for LaTeX.

        >>> "tikzpicture" in unitrop.from_family("domination of P(n)").labelling(3).tikz()
        True
        """
        return self._native.draw(True, None)

    @cached_property
    def _key(self) -> tuple[str, str]:
        return self._native.report(), self._native.json()

    def __eq__(self, other: object) -> bool:
        """Whether they give the same labels to the same graph, for the same problem."""
        return isinstance(other, Labelling) and self._key == other._key and self._nodes == other._nodes

    def __hash__(self) -> int:
        return hash(self._key)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (_Stored.of(self._native), dict(self._nodes))

    def _repr_svg_(self) -> str:
        return self.draw()

    def __str__(self) -> str:
        return self._native.report()

    def __repr__(self) -> str:
        return f"<Labelling: {str(self).splitlines()[0]}>"
