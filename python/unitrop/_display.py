"""What a notebook shows."""

from __future__ import annotations

import html
import itertools
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction

from ._errors import LimitError

_MOST_ROWS, _MOST_COLUMNS, _MOST_DIGITS = 30, 31, 40


class Svg(str):
    """SVG text, which a notebook shows as a picture."""

    def _repr_svg_(self) -> str:
        return str(self)

    def __repr__(self) -> str:
        return f"<Svg: {len(self)} characters; str() gives them, and a notebook shows the picture>"


class Latex(str):
    """A display in LaTeX, which a notebook typesets."""

    def _repr_latex_(self) -> str:
        return self.replace("\\[", "$$").replace("\\]", "$$")


def shown(cell: object) -> str:
    """A cell as text, with a number of very many digits cut short."""
    if isinstance(cell, Fraction) and cell.denominator > 1:
        return f"{shown(cell.numerator)}/{shown(cell.denominator)}"
    if type(cell) is not int or len(digits := str(Decimal(cell))) <= _MOST_DIGITS:
        return "" if cell is None else str(cell)
    return f"{digits[:12]}…{digits[-6:]} ({len(digits)} digits)"


def _texts(cells: Sequence[object]) -> list[str]:
    return [*map(shown, cells[:_MOST_COLUMNS]), *["…"] * (len(cells) > _MOST_COLUMNS)]


def table(header: Sequence[object], rows: Iterable[Sequence[object]], count: int) -> str:
    """The first rows and columns of a table of `count` rows, as HTML."""

    def line(cells: Sequence[object], tag: str) -> str:
        texts = _texts(cells)
        tags = itertools.chain(["th"], itertools.repeat(tag))
        return (
            "<tr>"
            + "".join(f"<{own}>{html.escape(text)}</{own}>" for text, own in zip(texts, tags, strict=False))
            + "</tr>"
        )

    body = "".join(line(row, "td") for row in itertools.islice(rows, _MOST_ROWS))
    rest = f"<p>… and {count - _MOST_ROWS} more rows</p>" if count > _MOST_ROWS else ""
    return f"<table><thead>{line(header, 'th')}</thead><tbody>{body}</tbody></table>{rest}"


def grid(header: Sequence[object], rows: Iterable[Sequence[object]], count: int) -> str:
    """The same as plain text."""
    lines = [_texts(cells) for cells in [header, *itertools.islice(rows, _MOST_ROWS)]]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    aligned = ["  ".join(map(str.rjust, line, widths)) for line in lines]
    return "\n".join(aligned + [f"… and {count - _MOST_ROWS} more rows"] * (count > _MOST_ROWS))


def preformatted(text: str) -> str:
    return f"<pre>{html.escape(text)}</pre>"


def plot_or_reason(plot: Callable[[], Svg]) -> str:
    """A plot as HTML. One that passes a limit should not hide the report beside it."""
    try:
        return str(plot())
    except LimitError as error:
        return f"<p>no plot: {html.escape(str(error))}</p>"
