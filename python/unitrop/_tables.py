"""Exact vectors and matrices, labelled with the caller's own states."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from ._display import grid, shown, table
from ._numbers import Value, array, library, point_to_floats
from ._results import Noted

_MOST_ENTRIES = 30


def index_of(labels: Sequence[Any], name: str | None = None) -> Any:
    """A pandas index in which a tuple stays one label."""
    return library("pandas").Index([*labels], name=name, tupleize_cols=False)


class _Labels:
    """Labels in order, each also known by the way that it prints."""

    def __init__(self, labels: Iterable[Any]) -> None:
        self.all = tuple(labels)
        self._places: dict[Any, int] = {}

    def place(self, label: Any) -> int:
        if not self._places:
            self._places = {shown(each): place for place, each in enumerate(self.all)}
            self._places.update((each, place) for place, each in enumerate(self.all))
        if not isinstance(label, slice) and label in self._places:
            return self._places[label]
        if shown(label) not in self._places:
            raise KeyError(f"{label!r} is no label here; m[row][column] is an entry, and to_numpy() goes by position")
        return self._places[shown(label)]


class Vector(Noted, Mapping[Any, Value]):
    """An exact value for each state: a mapping that never changes. It can be the `start` of another call."""

    def __init__(self, states: Iterable[Any], values: Iterable[Value]) -> None:
        self._states, self._values = _Labels(states), tuple(values)

    def __getitem__(self, state: Any) -> Value:
        return self._values[self._states.place(state)]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._states.all)

    def __len__(self) -> int:
        return len(self._values)

    def __hash__(self) -> int:
        return hash(frozenset(zip(self, self._values, strict=True)))

    def tolist(self) -> list[Value]:
        """The values, in the order of the states.

        >>> m = unitrop.from_matrix([[2, 5], [3, None]], states=["press", "oven"], semiring="max-plus")
        >>> m.orbit(3).tolist()
        [11, 13]
        """
        return [*self._values]

    def to_numpy(self, dtype: Any = None) -> Any:
        """An array of int64 or float64 where that is exact, and else of objects. `dtype=float` rounds.

        >>> m = unitrop.from_matrix([[2, 5], [3, None]], states=["press", "oven"], semiring="max-plus")
        >>> m.orbit(3).to_numpy()
        array([11, 13])
        """
        return array(self._values, (len(self),), dtype)

    def to_pandas(self, dtype: Any = None) -> Any:
        """A Series, with the values as in `to_numpy`. `dtype=float` gives numbers that pandas can round.

        >>> m = unitrop.from_matrix([[2, 5], [3, None]], states=["press", "oven"], semiring="max-plus")
        >>> m.orbit(3).to_pandas().idxmax()
        'oven'
        """
        point_to_floats(self._values, dtype)
        return library("pandas").Series(self.to_numpy(dtype), index=index_of(self._states.all, "state"))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return self.to_numpy(dtype)

    def __repr__(self) -> str:
        first = itertools.islice(zip(self, self._values, strict=True), _MOST_ENTRIES)
        cells = [*(f"{state!r}: {shown(value)}" for state, value in first), *["…"] * (len(self) > _MOST_ENTRIES)]
        return self._with_assumption(f"Vector({{{', '.join(cells)}}})")

    def _repr_html_(self) -> str:
        return table(["state", "value"], zip(self, self._values, strict=True), len(self))


class Matrix:
    """Exact values in labelled rows and columns. `m[row]` is a `Vector`, and so `m[row][column]` is an entry.

    The columns are states. The rows are states too in a power, lengths in an orbit and rounds in a delay.
    """

    def __init__(
        self, rows: Iterable[Any], columns: Iterable[Any], cells: Iterable[Iterable[Value]], report: str | None = None
    ) -> None:
        self._rows, self._columns, self._report = _Labels(rows), tuple(columns), report
        self._cells = tuple(map(tuple, cells))

    @property
    def rows(self) -> list[Any]:
        return [*self._rows.all]

    @property
    def columns(self) -> list[Any]:
        return [*self._columns]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self._cells), len(self._columns)

    def __getitem__(self, row: Any) -> Vector:
        return Vector(self._columns, self._cells[self._rows.place(row)])

    def __iter__(self) -> Iterator[Vector]:
        return (Vector(self._columns, cells) for cells in self._cells)

    def __len__(self) -> int:
        return len(self._cells)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Matrix) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[object, ...]:
        return self._rows.all, self._columns, self._cells

    def tolist(self) -> list[list[Value]]:
        """The values, row by row.

        >>> m = unitrop.from_matrix([[2, 5], [3, None]], states=["press", "oven"], semiring="max-plus")
        >>> m.power(2).tolist()
        [[8, 7], [5, 8]]
        """
        return [[*row] for row in self._cells]

    def to_numpy(self, dtype: Any = None) -> Any:
        """An array of int64 or float64 where that is exact, and else of objects. `dtype=float` rounds.

        >>> m = unitrop.from_matrix([[2, 5], [3, None]], states=["press", "oven"], semiring="max-plus")
        >>> m.power(2).to_numpy().diagonal()
        array([8, 8])
        """
        return array([cell for row in self._cells for cell in row], self.shape, dtype)

    def to_pandas(self, dtype: Any = None) -> Any:
        """A data frame, with the values as in `to_numpy`. `dtype=float` gives numbers that pandas can round.

        >>> m = unitrop.from_matrix([[2, 5], [3, None]], states=["press", "oven"], semiring="max-plus")
        >>> m.power(2).to_pandas().loc["oven"].to_dict()
        {'press': 5, 'oven': 8}
        """
        point_to_floats(itertools.chain(*self._cells), dtype)
        return self._frame(dtype)

    def _frame(self, dtype: Any = None) -> Any:
        return library("pandas").DataFrame(self.to_numpy(dtype), index_of(self._rows.all), index_of(self._columns))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return self.to_numpy(dtype)

    def __repr__(self) -> str:
        return self._report or grid(["", *self._columns], self._labelled_rows(), len(self))

    def _repr_html_(self) -> str:
        return table(["", *self._columns], self._labelled_rows(), len(self))

    def _labelled_rows(self) -> Iterator[tuple[Any, ...]]:
        return ((label, *cells) for label, cells in zip(self._rows.all, self._cells, strict=True))
