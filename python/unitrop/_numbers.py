"""Between Python's numbers and the exact text that the engine takes and gives."""

from __future__ import annotations

import importlib
import math
import numbers
import warnings
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, SupportsFloat, SupportsIndex, TypeAlias, cast

from ._arguments import Bounds
from ._errors import InputError

Exact: TypeAlias = int | Fraction
Value: TypeAlias = int | Fraction | float
Weight: TypeAlias = int | Fraction | Decimal | float | str | SupportsFloat
Length: TypeAlias = SupportsIndex | float | str
Semiring: TypeAlias = Literal["min-plus", "max-plus"]

_INFINITIES = {"inf": "inf", "infinity": "inf", "+inf": "inf", "-inf": "-inf", "-infinity": "-inf"}
_LONG_DENOMINATOR = 10**9
BLANKS = {"NoneType", "NAType", "MaskedConstant"}


def bounds(max_states: int | None, timeout: float | None, solver: str | None = None) -> Bounds:
    if any(limit is not None and not limit >= 0 for limit in (max_states, timeout)):
        raise InputError("max_states and timeout cannot be negative")
    return Bounds(None if max_states is None else int(min(max_states, 2**63)), timeout, solver)


def is_boolean(value: object) -> bool:
    return type(value).__name__ in ("bool", "bool_")


def text(number: object) -> str:
    """Exact text. For a float, NumPy's too, `str` is the shortest decimal that rounds to it."""
    if type(number) is int and abs(number) < 1 << 64:
        return str(number)
    if type(number).__name__ == "ndarray" and not is_many(number):
        return text(cast(Any, number)[()])
    # NumPy counts a span of time as an integer, whatever its unit.
    is_number = isinstance(number, (numbers.Real, Decimal, str)) and type(number).__name__ != "timedelta64"
    if is_boolean(number) or not is_number:
        raise InputError(f"{number!r} is not a number")
    if isinstance(number, numbers.Rational):
        # Going through Decimal avoids the interpreter's cap on the digits of an int.
        above, below = Decimal(int(number.numerator)), Decimal(int(number.denominator))
        return str(above) if below == 1 else f"{above}/{below}"
    return str(number).strip()


def weight_text(weight: object) -> str | None:
    """The same for a weight, with "inf" or "-inf" for an infinity, and None for a blank."""
    spelled = "nan" if type(weight).__name__ in BLANKS else text(weight).lower()
    return None if spelled == "nan" else _INFINITIES.get(spelled, spelled)


def is_many(lengths: object) -> bool:
    """Whether this is a collection of lengths, and not one."""
    return isinstance(lengths, Iterable) and not isinstance(lengths, (str, bytes)) and getattr(lengths, "ndim", 1) > 0


def lengths_text(lengths: Iterable[Length]) -> list[str]:
    if not is_many(lengths):
        raise InputError(f"expected several lengths, not {lengths!r}; put one length in a list")
    return [*map(text, lengths)]


def range_text(between: Sequence[Length] | None) -> tuple[str, str] | None:
    if between is None:
        return None
    if len(ends := lengths_text(between)) != 2 or isinstance(between, range):
        raise InputError("between is a pair: the first length and the last")
    return ends[0], ends[1]


def integer(digits: str) -> int:
    return int(digits) if len(digits) < 600 else int(Decimal(digits))


def optional_integer(digits: str | None) -> int | None:
    return None if digits is None else integer(digits)


def exact(fraction: str) -> Exact:
    above, _, below = fraction.partition("/")
    return Fraction(integer(above), integer(below)) if below else integer(above)


def optional(fraction: str | None) -> Exact | None:
    return None if fraction is None else exact(fraction)


def no_run(semiring: str) -> float:
    return math.inf if semiring == "min-plus" else -math.inf


def values(fractions: Iterable[str | None], semiring: str) -> list[Value]:
    absent = no_run(semiring)
    return [absent if fraction is None else exact(fraction) for fraction in fractions]


def library(name: str) -> Any:
    """NumPy, pandas, NetworkX or SymPy, which are imported only when something is converted to them."""
    return importlib.import_module(name)


def _fits_float(value: Value) -> bool:
    """Both as a binary number and as its shortest decimal, which is how it would be read back."""
    if isinstance(value, float) or (isinstance(value, int) and abs(value) <= 1 << 53):
        return True
    return -(1 << 1023) < value < 1 << 1023 and float(value) == value == Fraction(str(float(value)))


def point_to_floats(cells: Iterable[Value | None], dtype: Any) -> None:
    """Warns the caller of `to_pandas` of long fractions, which mostly come from arithmetic on floats."""
    if dtype is None and any(isinstance(cell, Fraction) and cell.denominator >= _LONG_DENOMINATOR for cell in cells):
        warnings.warn(
            "these exact values are long fractions, which pandas can neither round nor describe; "
            "to_pandas(dtype=float) gives floats, and dtype=object keeps them without this warning",
            stacklevel=3,
        )


def array(cells: Sequence[Value], shape: tuple[int, ...], dtype: Any = None) -> Any:
    """Without a dtype, the first of int64, float64 and object that holds every value exactly."""
    if dtype is None:
        if all(isinstance(cell, int) and abs(cell) < 1 << 63 for cell in cells):
            dtype = "int64"
        else:
            dtype = "float64" if all(map(_fits_float, cells)) else object
    return library("numpy").array(cells, dtype=dtype).reshape(shape)
