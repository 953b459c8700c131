"""Models as people build them, in min-plus: initial states, final states and arcs (from, to, weight, steps)."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from random import Random

Arc = tuple[int, int, int, int]
Model = tuple[Iterable[int], Iterable[int], list[Arc]]
GUARD, SAFE, OPEN = range(3)


def lines(model: Model) -> Iterator[str]:
    initial, final, arcs = model
    yield from (f"initial {q}" for q in initial)
    yield from (f"final {q}" for q in final)
    yield from (f"{p} -> {q} {w} steps {s}" for p, q, w, s in arcs)


def strip(rows: int, guard: int = 1, lone: int | None = None) -> Model:
    """Domination on a strip, a cell to an arc and a column to a step. guard=2, lone=1 is Roman domination."""

    def moves(row: int, cells: tuple[int, ...]) -> Iterator[tuple[int, tuple[int, ...]]]:
        def put(value: int, above: tuple[int, ...] = ()) -> tuple[int, ...]:
            return (*cells[: row - len(above)], *above, value, *cells[row + 1 :])

        yield guard, put(GUARD, (SAFE,) if row and cells[row - 1] == OPEN else ())
        if cells[row] == GUARD or (cells[row] == SAFE and row and cells[row - 1] == GUARD):
            yield 0, put(SAFE)
        elif cells[row] == SAFE:
            yield 0, put(OPEN)
            if lone:
                yield lone, put(SAFE)

    start = 0, (SAFE,) * rows
    ids, todo, arcs = {start: 0}, [start], []
    while todo:
        row, cells = here = todo.pop()
        for weight, after in moves(row, cells):
            there = (row + 1) % rows, after
            if there not in ids:
                ids[there] = len(ids)
                todo.append(there)
            arcs.append((ids[here], ids[there], weight, int(row == rows - 1)))
    return [0], [q for (row, cells), q in ids.items() if row == 0 and OPEN not in cells], arcs


def production_line(machines: int, seed: int = 1) -> Model:
    """Machines in a row with small buffers between them; times are negated."""
    rng, arcs = Random(seed), []
    for q in range(machines):
        time = rng.randint(10, 100)
        arcs.append((q, q, -time, 1))
        if q + 1 < machines:
            arcs += [(q, q + 1, -time, 0), (q + 1, q, 0, rng.randint(1, 4))]
    return range(machines), [machines - 1], arcs


def railway(events: int, seed: int = 2) -> Model:
    """Lines of 40 events on an hourly clock, with transfers between lines that are near each other."""
    rng, arcs, count = Random(seed), [], events // 40
    minute = [rng.randrange(60) for _ in range(40 * count)]

    def link(p: int, q: int, least: int) -> None:
        wait = (minute[q] - minute[p] - least - 1) % 60 + least + 1
        arcs.append((p, q, -(wait - rng.randint(1, max(1, wait // 4))), (minute[p] + wait - minute[q]) // 60))

    for q in range(40 * count):
        link(q, q - q % 40 + (q + 1) % 40, 3)
        link(q, (q + rng.randint(-400, 400)) % (40 * count), 2)
    return range(40 * count), range(40 * count), arcs


def ring(size: int, seed: int = 3) -> Model:
    """Every state is initial and final, as in a graph file read without flags."""
    rng = Random(seed)
    return range(size), range(size), [(q, (q + 1) % size, rng.randint(1, 1000), 1) for q in range(size)]


def replacement(ages: int, seed: int = 4) -> Model:
    """A machine costs more to run as it ages, and can be replaced at any age."""
    rng = Random(seed)
    arcs = [(q, q + 1, q + rng.randint(0, 50), 1) for q in range(ages - 1)]
    return [0], range(ages), arcs + [(q, 0, ages * ages // 200, 1) for q in range(ages)]


def rod_cutting(longest: int, seed: int = 5) -> Model:
    rng = Random(seed)
    return (
        [0],
        [0],
        [(0, 0, -(10 * piece + rng.randint(-20, 0) + math.isqrt(piece)), piece) for piece in range(1, longest + 1)],
    )


def corridor(size: int, seed: int = 6) -> Model:
    """A two-way path, from one end to the other."""
    rng = Random(seed)
    return (
        [0],
        [size - 1],
        [(p, q, rng.randint(1, 1000), 1) for i in range(size - 1) for p, q in ((i, i + 1), (i + 1, i))],
    )


def trellis(memory: int) -> Model:
    """The state graph of a rate-1/2 convolutional code without its all-zero loop; weights count ones."""
    size, taps = 1 << memory, [Random(memory + i).getrandbits(memory + 1) | 1 | 1 << memory for i in range(2)]
    words = range(1, 2 * size)
    return [0], [0], [(word >> 1, word % size, sum((word & tap).bit_count() % 2 for tap in taps), 1) for word in words]


def stages(size: int) -> Model:
    """A chain in which every loop is the best for a while."""
    arcs = [(q, q, size - q, 1) for q in range(size)] + [(q, q + 1, size - q + 3 * (q + 1), 1) for q in range(size - 1)]
    return [0], range(size), arcs


def dense(size: int, top: int, seed: int = 7) -> Model:
    rng = Random(seed)
    return (
        range(size),
        range(size),
        [(p, q, rng.randint(1, top) + abs(p - q) ** 2, 1) for p in range(size) for q in range(size)],
    )


def ring_with_stops(size: int, seed: int = 8) -> Model:
    """A ring on which one may also wait, at a higher rate, in any state."""
    rng = Random(seed)
    return (
        [0],
        [size - 1],
        [
            arc
            for q in range(size)
            for arc in ((q, (q + 1) % size, rng.randint(1, 100), 1), (q, q, rng.randint(101, 200), 1))
        ],
    )


def circulant(size: int, seed: int = 9) -> Model:
    rng = Random(seed)
    return [0], [size - 1], [(q, (q + hop) % size, rng.randint(1, 100), 1) for q in range(size) for hop in (1, 2, 3)]


def long_steps(size: int, seed: int = 10) -> Model:
    rng = Random(seed)
    arcs = [(q, (q + 1) % size, 0, rng.randint(1, 60)) for q in range(size)]
    return (
        [0],
        [size - 1],
        arcs
        + [
            (rng.randrange(size), rng.randrange(size), rng.randint(1, 1000), rng.randint(1, 1000))
            for _ in range(3 * size)
        ],
    )


def toll(size: int, seed: int = 11) -> Model:
    """Every cycle has a multiple of 7 steps, except through one dear arc. The size must be a multiple of 7."""
    rng = Random(seed)
    arcs = [(q, (q + 1) % size, rng.randint(1, 3), 1) for q in range(size)]
    arcs += [
        (q, (q + 1 + 7 * rng.randrange(size)) % size, rng.randint(1, 3), 1) for q in rng.choices(range(size), k=size)
    ]
    return [0], [size - 1], [*arcs, (5, 8, 120, 1)]


def shuffled_ring(size: int, seed: int = 12) -> Model:
    """A ring whose states and arcs come in no order, so that no two arcs run in parallel."""
    rng = Random(seed)
    order = rng.sample(range(size), size)
    return (
        range(size),
        range(size),
        rng.sample([(order[q - 1], order[q], rng.randint(1, 1000), 1) for q in range(size)], size),
    )


def torus(side: int, seed: int = 13) -> Model:
    """One-way streets on a torus."""
    rng, size = Random(seed), side * side
    onward = [(q, to) for q in range(size) for to in (q - q % side + (q + 1) % side, (q + side) % size)]
    return [0], [size - 1], [(p, q, rng.randint(1, 100), 1) for p, q in onward]


def inventory(capacity: int, seed: int = 14) -> Model:
    """Stock falls by a demand of 7 in each period, and an order of up to 40 has a fixed cost."""
    rng = Random(seed)
    moves = [(q, order) for q in range(capacity) for order in range(41) if 0 <= q + order - 7 < capacity]
    return (
        [capacity - 1],
        [0],
        [(q, q + order - 7, q // 50 + (order and 90 + rng.randint(0, 9)), 1) for q, order in moves],
    )


def expander(size: int, seed: int = 15) -> Model:
    """Three random arcs from each state, with small weights."""
    rng = Random(seed)
    heads = [(q, to) for q in range(size) for to in ((q + 1) % size, rng.randrange(size), rng.randrange(size))]
    return [0], [size - 1], [(p, q, rng.randint(1, 100), 1) for p, q in heads]


def shifts(memory: int, seed: int = 16) -> Model:
    """A de Bruijn graph with large weights, as in a decoder or a sliding window."""
    rng, size = Random(seed), 1 << memory
    return range(size), range(size), [(word >> 1, word % size, rng.randint(1, 10**6), 1) for word in range(2 * size)]


def stamps(count: int, seed: int = 17) -> Model:
    """Many large coins of nearly one value, so that the last amount that cannot be paid is large."""
    rng = Random(seed)
    return (
        [0],
        [0],
        [(0, 0, coin // 100 + rng.randint(0, 3), coin) for coin in rng.sample(range(20_000, 21_000), count)],
    )


def job_shop(jobs: int, seed: int = 18) -> Model:
    """Jobs that visit 20 machines in orders of their own, with one pallet each; times are negated."""
    rng, arcs, queues = Random(seed), [], [list[int]() for _ in range(20)]
    for job in range(jobs):
        for place, machine in enumerate(rng.sample(range(20), 20)):
            queues[machine].append(20 * job + place)
    times = [rng.randint(1, 99) for _ in range(20 * jobs)]
    for route in [*queues, *(list(range(20 * job, 20 * job + 20)) for job in range(jobs))]:
        arcs += [(p, q, -times[p], int(q == route[0])) for p, q in zip(route, route[1:] + route[:1], strict=True)]
    return range(20 * jobs), range(20 * jobs), arcs
