"""The parts of the benchmark that begin with a problem as its author states it."""

from __future__ import annotations

import json
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from pathlib import Path
from random import Random

import zoo
from inputs import Lines
from measure import SEEDS, agree, draws, generated, run
from models import model_file
from report import UNITROP, compiled, header, megabytes, ratio, ratios, row, seconds, spread


def knapsack(seed: int, as_equations: bool) -> Lines:
    """10,000 items, each of which may be taken any number of times."""
    rng = Random(seed)
    items = [(rng.randint(1, 1000), rng.randint(1, 10_000)) for _ in range(10_000)]
    if as_equations:
        yield f"w = {[size for size, _ in items]}"
        yield f"v = {[value for _, value in items]}"
        yield "f(0) = 0; f(n) = max(f(n - w[i]) + v[i] for i in range(len(w)))"
    else:
        yield "semiring max-plus\ninitial f\nfinal f"
        yield from (f"f -> f {value} steps {size}" for size, value in items)


def matrix(seed: int, as_equations: bool) -> Lines:
    """x(k+1) = A ⊗ x(k), of order 300."""
    rng, order = Random(seed), 300
    rows = [[rng.randint(1, 1000) for _ in range(order)] for _ in range(order)]
    if as_equations:
        yield "A = [" + ";\n".join(" ".join(map(str, entries)) for entries in rows) + "]"
        yield f"x(k+1) = A ⊗ x(k); x(0) = {[0] * order}"
    else:
        yield "semiring max-plus\nfinal 0"
        yield from (f"initial {state}" for state in range(order))
        yield from (f"{j} -> {i} {rows[i][j]}" for i in range(order) for j in range(order))


def equations() -> None:
    header("`analyze` on", "As equations", "As a `.wfa`")
    models: list[tuple[str, Callable[[int, bool], Lines]]] = [
        ("A knapsack of 10,000 items", knapsack),
        ("A 300 × 300 matrix equation", matrix),
    ]
    for name, model in models:
        times: dict[str, list[float]] = {"rec": [], "wfa": []}
        for seed in SEEDS:
            answers = []
            for kind, measured in times.items():
                file = generated(f"{model.__name__}-{seed}.{kind}", partial(model, seed, kind == "rec"))
                measured.append(run(UNITROP, "analyze", file).seconds)
                answers.append(json.loads(run(UNITROP, "eval", file, "10^9", "--json").text())["values"])
            agree(name, *answers)
        row(name, spread(times["rec"]), spread(times["wfa"]))


def ten_coins(seed: int) -> Lines:
    yield f"coins = {Random(seed).sample(range(1_000_000, 1_100_000), 10)}"
    yield "f(0) = 0; f(n) = 1 + min(f(n - c) for c in coins)"


def frobenius() -> None:
    program = compiled("round_robin")
    ours, theirs = [], []
    for file in draws(ten_coins, suffix=".rec"):
        peer, measured = run(program, stdin=file), run(UNITROP, "lengths", file)
        last, count = peer.text().split()
        agree(file.name, f"{count} in all, and the last is {last}\n" in measured.text(), True)
        ours.append(measured.seconds)
        theirs.append(peer.seconds)
    header("Work", "`lengths`", "`round_robin.cpp`", "Ratio")
    row("The Frobenius number of ten coins near a million", spread(ours), spread(theirs), ratios(ours, theirs))


def families() -> None:
    header("`analyze` on", "Time", "Memory", "The transfer graph built by hand", "Ratio")
    pairs = [
        ("domination of P(12) x P(n)", (zoo.strip, 12), []),
        ("roman domination of P(10) x C(n)", (zoo.strip, 10, 2, 1), ["--closed"]),
    ]
    for sentence, call, flags in pairs:
        name, file = model_file(call)
        ours, theirs = run(UNITROP, "analyze", sentence), run(UNITROP, "analyze", file, *flags)
        values = [run(UNITROP, "eval", *source, "10^9").text() for source in ([sentence], [file, *flags])]
        agree(sentence, *values)
        by_hand = f"{name}: {seconds(theirs.seconds)}"
        row(f"`{sentence}`", seconds(ours.seconds), megabytes(ours), by_hand, ratio(ours.seconds, theirs.seconds))
    ours = run(UNITROP, "analyze", "double roman domination of C(9) x P(n)")
    row("`double roman domination of C(9) x P(n)`", seconds(ours.seconds), megabytes(ours), "", "")


# The name in `diagram.cpp`, the sentence, and widths on a path and a cycle at which that program takes seconds.
WIDE_PROBLEMS = [
    ("domination", "domination of {}", 18, 17),
    ("total", "total domination of {}", 18, 18),
    ("2-domination", "2-domination of {}", 21, 16),
    ("roman", "roman domination of {}", 18, 15),
    ("italian", "italian domination of {}", 12, 10),
    ("double-roman", "double roman domination of {}", 11, 10),
    ("distance-2", "distance-2 domination of {}", 14, 13),
    ("identifying", "identifying code of {}", 8, 8),
    ("knight", "domination of {}", 8, None),
]


def wide_row(program: Path, problem: str, sentence: str, width: int, is_cycle: bool) -> None:
    graph = f"knight({width}, n)" if problem == "knight" else f"{'C' if is_cycle else 'P'}({width}) x P(n)"
    peer = run(program, problem, width, *["cycle"] * is_cycle)
    ours = run(UNITROP, "analyze", sentence.format(graph), "--json")
    period, gain, _ = map(int, peer.text().split())
    agree(sentence, Fraction(json.loads(ours.text())["growth_rates"][0]["rate"]), Fraction(gain, period))
    figures = [seconds(ours.seconds), megabytes(ours), seconds(peer.seconds), megabytes(peer)]
    row(f"`{sentence.format(graph)}`", *figures, ratio(ours.seconds, peer.seconds))


def diagrams() -> None:
    program = compiled("diagram")
    header("`analyze` on", "Time", "Memory", "`diagram.cpp`", "Its memory", "Ratio")
    for problem, sentence, on_a_path, on_a_cycle in WIDE_PROBLEMS:
        wide_row(program, problem, sentence, on_a_path, is_cycle=False)
        if on_a_cycle is not None:
            wide_row(program, problem, sentence, on_a_cycle, is_cycle=True)


def widest() -> None:
    """It proves the formula of Gonçalves, Pinlou, Rao and Thomassé for these numbers of rows."""
    program = compiled("frontier")
    header("Rows", "Time", "Memory", "`frontier.cpp`", "Its memory")
    for rows in (16, 20, 24):
        sentence, formula = f"domination of P({rows}) x P(n)", f"f(n) = floor({rows + 2}(n + 2)/5) - 4"
        ours = run(UNITROP, "compare", sentence, formula, "--range", f"{rows}..")
        # The peer's table for 24 rows has two billion entries.
        peer = run(program, rows) if rows <= 20 else None
        theirs = [seconds(peer.seconds), megabytes(peer)] if peer else ["", ""]
        row(rows, seconds(ours.seconds), megabytes(ours), *theirs)


def rings_and_single_graphs() -> None:
    header("Command", "Time", "Memory")
    for command, sentence, *lengths in [
        ("eval", "domination of P(40) x P(n)", "3"),
        ("eval", "domination of P(n) x P(n)", "1..16"),
        ("analyze", "domination of C(12) x C(n)"),
        ("analyze", "domination of P(12) x C(n)"),
    ]:
        ours = run(UNITROP, command, sentence, *lengths)
        row(f"`{' '.join([command, repr(sentence), *lengths])}`", seconds(ours.seconds), megabytes(ours))
