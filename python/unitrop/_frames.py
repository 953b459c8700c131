"""Data frames with a row to each arc, or to each state of a plan."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

from ._errors import InputError

_USUAL = {
    "source": {"from", "source", "src", "origin"},
    "target": {"to", "target", "dst", "dest", "destination"},
    "weight": {"weight", "weights", "cost", "costs"},
    "steps": {"steps", "tokens", "transit"},
}


class Headings(NamedTuple):
    """The columns that the caller names."""

    source: Hashable | None
    target: Hashable | None
    weight: Hashable | None
    steps: Hashable | None


def _words(heading: object) -> list[str]:
    """`from_event`, `FromEvent` and `From event` have the same words."""
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", str(heading))]


def _column(frame: Any, role: str, named: Hashable | None, taken: Iterable[Hashable | None]) -> Hashable | None:
    """The column that the caller names, or else the one whose heading says that it has this role."""
    headings = [*frame.columns]
    if named is not None:
        if headings.count(named) != 1:
            raise InputError(f"`{role}` must name one column, and {named!r} does not; the columns are {headings}")
        return named
    free = [heading for heading in headings if heading not in taken]
    found = [heading for heading in free if "".join(_words(heading)) in _USUAL[role]]
    if not found and role in ("source", "target"):
        found = [heading for heading in free if _USUAL[role] & {*_words(heading)[:1], *_words(heading)[-1:]}]
    if len(found) > 1 or (not found and role != "steps"):
        raise InputError(
            f"say which of the columns {headings} is the {role}, as in {role}=…; "
            "or pass frame.itertuples(index=False) to take them in their order"
        )
    return found[0] if found else None


def arcs_of(frame: Any, named: Headings) -> tuple[list[Any], list[str]]:
    """The arcs as tuples, and a note on the columns of numbers that nothing was made of."""
    used = [_column(frame, role, heading, named) for role, heading in named._asdict().items()]
    used = [heading for heading in used if heading is not None]
    filled = frame.dropna(how="all")
    arcs = [*zip(*(filled[heading].array for heading in used), strict=True)]
    unused = [heading for heading in frame.select_dtypes("number").columns if heading not in used]
    if not unused:
        return arcs, []
    advice = "" if len(used) == len(named) else "; every arc takes one step, unless steps= names a column"
    return arcs, [f"not used: the numbers in {', '.join(map(repr, unused))}{advice}"]


def timetable_of(frame: Any) -> tuple[Any, set[Any]] | None:
    """The offsets by state and the distinct cycle times, if this is a frame with the columns of a timetable."""
    headings = {"".join(_words(heading)): heading for heading in getattr(frame, "columns", ())}
    if "offset" not in headings:
        return None
    filled = frame.dropna(how="all")
    if "state" in headings:
        filled = filled.set_index(headings["state"])
    cycle_times = set(filled[headings["cycletime"]].dropna()) if "cycletime" in headings else set()
    return filled[headings["offset"]], cycle_times
