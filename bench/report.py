"""Markdown tables, and the programs that they compare."""

from __future__ import annotations

import os
import shutil
import statistics
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

from measure import ROOT, WORK, Measured

UNITROP = Path(os.environ.get("UNITROP", ROOT / "target" / "release" / "unitrop"))
PEERS = Path(__file__).with_name("peers")
MILLION = 10**6


def header(*titles: str) -> None:
    print(f"\n| {' | '.join(titles)} |\n|{'---|' * len(titles)}", flush=True)


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def seconds(value: float) -> str:
    return f"{value:.3g} s"


def spread(values: list[float], unit: str = " s") -> str:
    """The median, and the worst in brackets."""
    worst = f" ({max(values):.3g})" if len(values) > 1 else ""
    return f"{statistics.median(values):.3g}{unit}{worst}"


def ratios(ours: list[float], theirs: list[float]) -> str:
    return spread([mine / other for mine, other in zip(ours, theirs, strict=True)], "")


def times(runs: Iterable[Measured]) -> list[float]:
    return [each.seconds for each in runs]


def megabytes(*runs: Measured) -> str:
    """The most that any of them took."""
    return f"{max(each.peak_bytes for each in runs) / MILLION:.0f} MB"


def ratio(ours: float, theirs: float) -> str:
    return f"{ours / theirs:.2f}" if 100 * ours >= theirs else "< 0.01"


def need(*programs: str) -> None:
    if missing := [program for program in programs if shutil.which(program) is None]:
        sys.exit(f"not installed: {', '.join(missing)}; apt-get install time g++ liblemon-dev libfst-tools cadical")


def compiled(name: str) -> Path:
    """A peer in C++, built for this processor."""
    need("g++")
    subprocess.run(
        ["g++", "-std=c++20", "-O3", "-march=native", "-w", PEERS / f"{name}.cpp", "-o", WORK / name], check=True
    )
    return WORK / name
