#!/usr/bin/env python3
"""Runs unitrop beside its peers on seeded inputs, checks that they agree, and prints Markdown tables.

Needs Linux, g++ and Debian's time, liblemon-dev, libfst-tools and cadical. Inputs are kept in target/bench.
"""

from __future__ import annotations

import argparse
import dataclasses
import math
import os
import statistics
import subprocess
from functools import partial
from pathlib import Path

import colouring
import graphs
import inputs
import models
import problems
from measure import ROOT, WORK, Measured, agree, draws, generated, run
from report import MILLION, PEERS, UNITROP, header, megabytes, need, ratios, row, seconds, spread, times


def speedup(work: str, ours: list[Measured], theirs: list[Measured]) -> None:
    both = [f"{spread(times(runs))}, {megabytes(*runs)}" for runs in (ours, theirs)]
    row(work, *both, f"{statistics.median(times(theirs)) / statistics.median(times(ours)):.0f} ×")


def gemm() -> None:
    manifest, target = PEERS / "squaring" / "Cargo.toml", WORK / "squaring"
    native = {**os.environ, "RUSTFLAGS": "-C target-cpu=native"}
    build = [
        "cargo",
        "build",
        "-q",
        "--release",
        "--examples",
        "--manifest-path",
        str(manifest),
        "--target-dir",
        str(target),
    ]
    subprocess.run(build, check=True, env=native)
    theirs, values, powers = [], [], []
    for file in draws(inputs.dense, 1024, suffix=".csv"):
        peer = run(target / "release" / "examples" / "squaring", file, 36)
        value, squaring = peer.text().split()
        theirs.append(dataclasses.replace(peer, seconds=float(squaring)))
        values.append(run(UNITROP, "eval", file, "2^36"))
        agree(file.name, values[-1].text().split()[1], value)
        powers.append(run(UNITROP, "power", file, "2^36", "-o", "-"))
        cells = (cell for line in powers[-1].text().splitlines()[1:] for cell in line.split(",")[1:])
        agree(file.name, min(map(int, cells)), int(value))
    header("Work on a dense 1024 × 1024 matrix", "unitrop", "tropical-gemm", "Faster by")
    speedup("`eval` at 2^36", values, theirs)
    speedup("`power` at 2^36, written as CSV", powers, theirs)


def openfst() -> None:
    need("fstcompile")
    source, their_file, our_file = WORK / "primes.fst", WORK / "theirs.fst", WORK / "ours.fst"
    subprocess.run(["fstcompile", generated("primes.att", partial(inputs.prime_cycles, 7)), source], check=True)
    theirs = run("sh", "-c", 'fstdeterminize "$0" | fstminimize - "$1"', source, their_file)
    ours = run(UNITROP, "determinize", source, "-o", our_file)
    agree(source.name, subprocess.run(["fstequivalent", our_file, their_file], check=False).returncode, 0)
    header("Work", "unitrop", "OpenFst", "Faster by")
    speedup("`determinize` on cycles of seven primes", [ours], [theirs])


def scaling() -> None:
    header("Family", "Size", "Time", "Ten times the size", "Memory", "Growth")
    families: list[tuple[str, inputs.Family, int, bool]] = [
        ("random sparse", inputs.sparse, MILLION, True),
        ("grid", inputs.grid, MILLION, True),
        ("union of cycles", inputs.cycles, MILLION, False),
        ("chain of rings", inputs.components, MILLION, True),
        ("chain of rings with chords", inputs.tangles, MILLION, True),
        ("chain of loops", inputs.loops, MILLION, True),
        ("all weights equal", inputs.ties, MILLION, True),
        ("ring with a chord", inputs.chord, MILLION, True),
        ("language model", inputs.language_model, 400_000, False),
        ("making change", inputs.change, 10_000, False),
    ]
    for name, family, large, is_graph in families:
        runs = []
        for size in (large // 10, large):
            last = math.isqrt(size) ** 2 if family is inputs.grid else size
            flags = ["--initial", 1, "--final", last] if is_graph else []
            runs.append([run(UNITROP, "analyze", file, "--json", *flags) for file in draws(family, size)])
        before, after = map(times, runs)
        row(name, f"{large // 10:,}", spread(before), spread(after), megabytes(*runs[1]), ratios(after, before))


def public() -> None:
    """Real files, from the folder that UNITROP_DATA names."""
    if (folder := os.environ.get("UNITROP_DATA")) is None:
        print("\nleft out: the public files, since UNITROP_DATA is not set")
        return
    header("Command", "Time", "Memory")
    for command in (
        "analyze rome99.gr --initial 1 --final 3353",
        "eval rome99.gr 10^100 --initial 1 --final 3353",
        "analyze dasdan-s38417.d --max-plus",
        "analyze dasdan-s38417.d",
        "rates ../models/autogen1.xml",
    ):
        name, file, *flags = command.split()
        ours = run(UNITROP, name, Path(folder) / file, *flags)
        row(f"`{command.replace('../models/', '')}`", seconds(ours.seconds), megabytes(ours))


def main() -> None:
    parts = {
        part.__name__: part
        for part in (
            models.loop,
            graphs.parametric,
            graphs.lemon,
            graphs.large,
            graphs.hard_shapes,
            models.system,
            gemm,
            models.closed,
            problems.equations,
            problems.frobenius,
            problems.families,
            problems.diagrams,
            problems.widest,
            problems.rings_and_single_graphs,
            openfst,
            colouring.cadical,
            scaling,
            public,
        )
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"some of {', '.join(parts)}; all by default")
    chosen = parser.parse_args().parts or list(parts)
    if unknown := [name for name in chosen if name not in parts]:
        parser.error(f"there is no part {unknown[0]}")
    need("time")
    WORK.mkdir(parents=True, exist_ok=True)
    if "UNITROP" not in os.environ:
        subprocess.run(["cargo", "build", "-q", "--release"], cwd=ROOT, check=True)
    for name in chosen:
        parts[name]()


if __name__ == "__main__":
    main()
