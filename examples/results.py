#!/usr/bin/env python3
"""Writes a page of formulas for graph problems, each checked at small n by integer programming.

Needs unitrop, NetworkX and SciPy. With --cluster, the rows are shared among the workers of a Dask cluster, which need
the same packages.
"""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any

import networkx as nx
import unitrop
from scipy.optimize import Bounds, LinearConstraint, milp

# The solver is asked about the graphs of up to so many vertices, and at least up to this n.
MOST_VERTICES, LEAST_N = 36, 4


def least(costs: Sequence[int], top: int, rows: Iterable[tuple[dict[int, int], int]]) -> float:
    """The least cost of whole numbers from 0 to `top`, if each row's sum must be at least its bound."""
    sums, bounds = zip(*rows, strict=True)
    matrix = [[row.get(column, 0) for column in range(len(costs))] for row in sums]
    constraints = LinearConstraint(matrix, bounds, math.inf)
    found = milp(costs, integrality=1, bounds=Bounds(0, top), constraints=constraints, options={"mip_rel_gap": 0})
    if found.status not in (0, 2):
        raise RuntimeError(found.message)
    return round(found.fun) if found.success else math.inf


def double_roman(graph: Any) -> float:
    """Variable 2v says that v is 2, and 2v + 1 that it is 3. No optimum needs a 1 (Beeler, Haynes and Hedetniemi)."""
    rows = [{2 * v: 2, 2 * v + 1: 2} | {2 * u + more: 1 + more for u in graph[v] for more in (0, 1)} for v in graph]
    return least([2, 3] * len(graph), 1, ((row, 2) for row in rows))


def integer_two(graph: Any) -> float:
    return least([1] * len(graph), 2, ((dict.fromkeys([v, *graph[v]], 1), 2) for v in graph))


def two_tuple_total(graph: Any) -> float:
    return least([1] * len(graph), 1, ((dict.fromkeys(graph[v], 1), 2) for v in graph))


def identifying_code(graph: Any) -> float:
    balls = [{v, *graph[v]} for v in graph]
    differences = [first ^ second for first, second in combinations(balls, 2) if first & second]
    return least([1] * len(graph), 1, ((dict.fromkeys(needed, 1), 1) for needed in balls + differences))


@dataclass(frozen=True)
class Table:
    problem: str
    factor: str
    widths: range
    solve: Callable[[Any], float]
    source: str


TABLES = [
    Table("double roman domination", "C", range(3, 12), double_roman, "Brezovnik and Žerovnik, arXiv 2604.12029"),
    Table("{2}-domination", "P", range(3, 11), integer_two, "Lee and Liu, arXiv 2502.00134"),
    Table("2-tuple total domination", "P", range(4, 15), two_tuple_total, "doi 10.3934/math.2023479"),
    Table("identifying code", "P", range(3, 9), identifying_code, "doi 10.1007/978-3-319-41168-2_7"),
]

INTRODUCTION = """# Results

These formulas were computed by `examples/results.py`. For their problems, the papers cited give bounds, a
conjecture or narrow cases; we do not claim that they are new. Each holds for every n that it names. At small n,
each was also checked against an integer program on the finite graph, built by NetworkX and solved by HiGHS through
SciPy.

Any of them can be had again as in `unitrop analyze 'double roman domination of C(5) x P(n)'`. To write this page on
several machines, give the script `--cluster` and the address of a Dask scheduler.
"""


def row(table: Table, width: int) -> str:
    """The formula for one width, after it has been checked."""
    f = unitrop.from_family(f"{table.problem} of {table.factor}({width}) x P(n)").analyze()
    factor = nx.cycle_graph(width) if table.factor == "C" else nx.path_graph(width)
    last = max(LEAST_N, MOST_VERTICES // width)
    for n in range(1, last + 1):
        expected = table.solve(nx.convert_node_labels_to_integers(nx.cartesian_product(factor, nx.path_graph(n))))
        if f(n) != expected:
            raise RuntimeError(f"{table.problem}, width {width}, n = {n}: {f(n)}, but the solver says {expected}")
    formula = str(f).split("Formula\n")[1].split("\n\n")[0]
    return f"### {table.factor}({width}) □ P(n)\n\nChecked for n up to {last}.\n\n```text\n{formula}\n```\n"


def page(widest: int, cluster: str | None) -> str:
    jobs = [(table, width) for table in TABLES for width in table.widths if width <= widest]
    if cluster is None:
        rows = [row(*job) for job in jobs]
    else:
        from distributed import Client

        with Client(cluster) as client:
            rows = client.gather([client.submit(row, *job) for job in jobs])
    parts = [INTRODUCTION]
    for (table, width), text in zip(jobs, rows, strict=True):
        if width == table.widths[0]:
            parts.append(f"## {table.problem[0].upper()}{table.problem[1:]}\n\nSee {table.source}.\n")
        parts.append(text)
    return "\n".join(parts)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path, help="the page to write")
    parser.add_argument("--widest", type=int, default=99, metavar="M", help="leave out greater widths")
    parser.add_argument("--cluster", metavar="ADDRESS", help="a Dask scheduler, such as tcp://127.0.0.1:8786")
    arguments = parser.parse_args()
    arguments.output.write_text(page(arguments.widest, arguments.cluster), encoding="utf-8")


if __name__ == "__main__":
    main()
