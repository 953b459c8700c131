#!/usr/bin/env python3
"""The domination number of the grid and of the cylinder with some rows, for every number of columns.

    python examples/domination.py 5

The transfer graph decides one cell at a time. A node is the next row, with two sets of rows as bit masks: those
whose latest cell is chosen, and those whose latest cell is not dominated yet. Finishing a column is one step.
"""

import sys

import unitrop

Node = tuple[int, int, int]
BEFORE_THE_GRID: Node = (0, 0, 0)


def transfer_graph(rows: int) -> unitrop.Automaton:
    arcs, nodes, known = [], [BEFORE_THE_GRID], {BEFORE_THE_GRID}
    for node in nodes:
        row, chosen, needy = node
        here, above = 1 << row, (1 << row) >> 1
        options = [(1, chosen | here, needy & ~here & ~above)]
        # The cell to the left has no later neighbour, so if it is in need this one must be chosen.
        if not needy & here:
            options.append((0, chosen & ~here, needy if chosen & (here | above) else needy | here))
        for cost, now_chosen, now_needy in options:
            after = ((row + 1) % rows, now_chosen, now_needy)
            arcs.append((node, after, cost, int(row + 1 == rows)))
            if after not in known:
                known.add(after)
                nodes.append(after)
    finished = [node for node in nodes if node[0] == 0 and node[2] == 0]
    return unitrop.from_arcs(arcs, initial=[BEFORE_THE_GRID], final=finished, semiring="min-plus")


if __name__ == "__main__":
    height = int(sys.argv[1]) if len(sys.argv) > 1 else 5
    graph = transfer_graph(height)
    for shape, closed in (("grid", False), ("cylinder", True)):
        report = str(graph.analyze(closed=closed))
        print(
            f"The {height} × n {shape}", report[report.index("Formula") + 7 : report.index("Growth")].rstrip(), sep=""
        )
