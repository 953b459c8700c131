"""Between Python's numbers and the exact text that the engine takes and gives."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import SupportsIndex, TypeAlias

from ._errors import InputError

Exact: TypeAlias = int | Fraction
Value: TypeAlias = int | Fraction | float
Weight: TypeAlias = int | Fraction | Decimal | float | str
Length: TypeAlias = SupportsIndex | float | str
Bounds: TypeAlias = tuple[int | None, float | None]


def bounds(max_states: int | None, timeout: float | None) -> Bounds:
    if any(limit is not None and not limit >= 0 for limit in (max_states, timeout)):
        raise InputError("max_states and timeout cannot be negative")
    return None if max_states is None else int(min(max_states, 2**63)), timeout


def text(number: object) -> str:
    """Exact text. For a float, NumPy's too, `str` is the shortest decimal that rounds to it."""
    if isinstance(number, bool) or not isinstance(number, (numbers.Real, Decimal, str)):
        raise InputError(f"{number!r} is not a number")
    if isinstance(number, numbers.Rational):
        # Going through Decimal avoids the interpreter's cap on the digits of an int.
        above, below = Decimal(int(number.numerator)), Decimal(int(number.denominator))
        return str(above) if below == 1 else f"{above}/{below}"
    return str(number).strip()


def integer(digits: str) -> int:
    return int(Decimal(digits))


def exact(fraction: str) -> Exact:
    above, _, below = fraction.partition("/")
    return Fraction(integer(above), integer(below)) if below else integer(above)


def values(fractions: Iterable[str | None], semiring: str) -> list[Value]:
    no_run = math.inf if semiring == "min-plus" else -math.inf
    return [no_run if fraction is None else exact(fraction) for fraction in fractions]
