"""Automata from files."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Iterable, Mapping
from os import PathLike
from typing import IO, Any, Literal, TypeAlias

from . import _native
from ._automaton import Automaton, RegisterAutomaton
from ._errors import InputError, ReadWarning
from ._numbers import Bounds, Weight, bounds, text

Source: TypeAlias = str | PathLike[str] | IO[str] | IO[bytes]
States: TypeAlias = str | int | Mapping[Any, Weight] | Iterable[Hashable]


def _selection(states: States | None) -> tuple[list[str] | None] | None:
    if states is None:
        return None
    if isinstance(states, Mapping):
        return ([f"{state}={text(weight)}" for state, weight in states.items()],)
    if isinstance(states, str) or not isinstance(states, Iterable):
        return (None if states == "all" else [str(states)],)
    return ([str(state) for state in states],)


def _start(start: Iterable[Weight | None] | str | PathLike[str] | None) -> dict[str, object]:
    if start is None or isinstance(start, (str, PathLike)):
        return {"start_file": start}
    return {"start": "\n".join("." if weight is None else text(weight) for weight in start)}


def _read(source: Source, limits: Bounds, **options: object) -> tuple[Automaton, _native.Registers | None]:
    if isinstance(source, (str, PathLike)):
        native, registers, notes = _native.read(source, b"", options, limits)
    else:
        data = source.read()
        native, registers, notes = _native.read(None, data.encode() if isinstance(data, str) else data, options, limits)
    automaton = Automaton(native, (note for note, _ in notes))
    for note, is_routine in notes:
        if not is_routine:
            warnings.warn(note, ReadWarning, stacklevel=3)
    return automaton, registers


def read(
    source: Source,
    format: str | None = None,
    *,
    semiring: Literal["min-plus", "max-plus"] | None = None,
    initial: States | None = None,
    final: States | None = None,
    start: Iterable[Weight | None] | str | PathLike[str] | None = None,
    absent: Weight | None = None,
    no_loops: bool = False,
    undirected: bool = False,
    monotone: bool = False,
    unit_steps: bool = False,
    transpose: bool = False,
    columns: Literal["acceptor", "transducer"] | None = None,
    symbols: str | PathLike[str] | None = None,
    weight_attribute: str | None = None,
    steps_attribute: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    labels: Literal["none", "rows", "columns", "both"] | None = None,
    encoding: str | None = None,
    max_states: int | None = None,
    timeout: float | None = None,
) -> Automaton:
    """Reads a path or an open file in any format that the program reads. For text, pass an `io.StringIO`.

    The arguments are the program's flags. `initial` and `final` take a name, several names, a dict of weights or
    "all". `start` is a weight for every state, or the path of a file of them. `transpose`
    reads entry (i, j) of a matrix as the arc j → i, as in x(k+1) = A ⊗ x(k). The rest settle what a file leaves
    open, and an `InputError` says when one is needed. What was assumed is in the result's `notes`.
    """
    return _read(
        source,
        bounds(max_states, timeout),
        format=format,
        semiring=semiring,
        initial=_selection(initial),
        accepting=_selection(final),
        **_start(start),
        absent=None if absent is None else text(absent),
        no_loops=no_loops,
        undirected=undirected,
        monotone=monotone,
        steps_attribute=steps_attribute,
        unit_steps=unit_steps,
        transpose=transpose,
        columns=columns,
        symbols=symbols,
        weight_attribute=weight_attribute,
        decimal=decimal,
        labels=labels,
        encoding=encoding,
    )[0]


def read_registers(source: Source, *, max_states: int | None = None, timeout: float | None = None) -> RegisterAutomaton:
    """Reads a `.cra` as a register automaton, where `read` would convert it to a weighted one."""
    _, registers = _read(source, bounds(max_states, timeout), format="cra")
    if registers is None:
        raise InputError("the file holds no register automaton")
    return RegisterAutomaton(registers)
