"""What can be called with lengths."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any, overload

from ._numbers import Length, Value, array, is_many, library


class Function(ABC):
    """A function of the length."""

    @abstractmethod
    def values(self, lengths: Iterable[Length]) -> list[Value]:
        """f at each of these lengths."""

    # Text is a sequence too, but is one length.
    @overload
    def __call__(self, length: int | float | str) -> Value: ...  # type: ignore[overload-overlap]
    @overload
    def __call__(self, length: Sequence[Length]) -> list[Value]: ...
    @overload
    def __call__(self, length: Length | Iterable[Length]) -> Any: ...
    def __call__(self, length: Any) -> Any:
        """f at a length, which may be text such as "10^100". A list, an array or a Series of lengths gives the like."""
        if not is_many(length):
            return self.values([length])[0]
        if not hasattr(length, "shape"):
            return self.values(length)
        found = array(self.values(library("numpy").ravel(length)), length.shape)
        return type(length)(found, index=length.index) if type(length).__name__ == "Series" else found
