"""The exceptions, and the engine's messages in Python's terms."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import Any


class Error(Exception):
    """The base of this package's exceptions."""


class InputError(Error, ValueError):
    """The input or the request is wrong or ambiguous. `line` is the line of the file, if there is one."""

    line: int | None = None


class LimitError(Error):
    """The work would pass `max_states`, `timeout` or a fixed limit. This is never an answer."""


class CycleError(Error):
    """A cycle beats the cycle time, so there is no timetable, no slack and no best walk. `cycle` has its states."""

    def __init__(self, message: str, cycle: Iterable[Any] = (), weight: int | Fraction = 0, steps: int = 0) -> None:
        super().__init__(message)
        self.cycle, self.weight, self.steps = [*cycle], weight, steps


class PlanError(Error):
    """A plan leaves an arc less time than it takes. `arc` is that `Link`, and `planned` is the time that it gets."""

    def __init__(self, message: str, arc: Any = None, planned: int | Fraction = 0) -> None:
        super().__init__(message)
        self.arc, self.planned = arc, planned


class ReadWarning(UserWarning):
    """The reader had to assume something about a file that may not be what was meant."""


class AssumptionWarning(UserWarning):
    """The answer rests on an assumption that this question probably did not mean, as a timetable in min-plus does."""


def from_engine(is_limit: bool, message: str, line: int | None) -> Error:
    if is_limit:
        return LimitError(message)
    error = InputError(message)
    error.line = line
    return error
