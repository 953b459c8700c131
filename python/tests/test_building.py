import math
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import networkx
import numpy
import pandas
import pytest
import scipy.sparse
import unitrop

ROWS = [[0.1, 2, math.inf], [math.inf, math.inf, 0], [-1, math.inf, math.inf]]
ARCS = [("0", "0", Fraction(1, 10), 1), ("0", "1", 2, 1), ("1", "2", 0, 1), ("2", "0", -1, 1)]


@pytest.mark.parametrize(
    "matrix",
    [
        ROWS,
        [[Decimal("0.1"), "2", None], [None, math.nan, Fraction(0)], [-1, None, None]],
        numpy.array(ROWS),
        numpy.array(ROWS, dtype=numpy.float32),
        numpy.ma.masked_equal(numpy.nan_to_num(ROWS, posinf=99), 99),
        pandas.DataFrame(ROWS)[[2, 0, 1]],
        scipy.sparse.csr_array(([0.1, 2, 0, -1], ([0, 0, 1, 2], [0, 1, 2, 0])), shape=(3, 3)),
        scipy.sparse.coo_matrix(([0.1, 2, 0, -1], ([0, 0, 1, 2], [0, 1, 2, 0])), shape=(3, 3)),
    ],
    ids=lambda matrix: type(matrix).__name__,
)
def test_every_kind_of_matrix_gives_the_same_arcs(matrix):
    assert sorted(unitrop.from_matrix(matrix).arcs) == ARCS


def test_minus_infinity_implies_max_plus_and_transpose_turns_arcs():
    automaton = unitrop.from_matrix(
        [[-math.inf, 3], [-math.inf, 1]], states="ab", transpose=True, initial="b", final={"a": 0.5}
    )
    assert (automaton.semiring, automaton.values(range(3))) == ("max-plus", [-math.inf, Fraction(7, 2), Fraction(9, 2)])


def test_graphs_keep_direction_parallel_edges_and_steps():
    directed = networkx.MultiDiGraph([(1, 1, {"weight": 5, "steps": 2}), (1, 1, {"weight": 3})])
    assert unitrop.from_networkx(directed)(5) == 13
    grid = networkx.grid_2d_graph(2, 2)
    assert unitrop.from_networkx(grid, weight=None, initial=(1, 1), final=(0, 0)).values(range(4)) == [
        math.inf,
        math.inf,
        0,
        math.inf,
    ]
    with pytest.raises(unitrop.InputError, match="no attribute 'weight'"):
        unitrop.from_networkx(grid)


def test_numbers_of_any_size_cross_both_ways():
    automaton = unitrop.from_arcs([("a", "a", Fraction(10**6000, 3))])
    assert automaton(3 * 10**5000) == 10**11000
    assert type(automaton(3)) is int
    assert automaton("10^3") == automaton(1e3) == automaton(numpy.int64(1000))


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: unitrop.from_matrix([[1, 2]]), "square"),
        (lambda: unitrop.from_matrix([1, 2]), "square"),
        (lambda: unitrop.from_matrix(numpy.eye(2, dtype=bool)), "not a number"),
        (lambda: unitrop.from_matrix([[math.inf, -math.inf], [0, 0]]), "means max-plus"),
        (lambda: unitrop.from_arcs([(1, "1", 0)]), "print alike"),
        (lambda: unitrop.from_arcs([(1, 2, 0, 1.5)]), "whole number"),
        (lambda: unitrop.from_arcs([(1, 2, "heavy")]), "not a number"),
        (lambda: unitrop.from_arcs([(1, 2, 0)], initial=3), "no state 3"),
        (lambda: unitrop.from_arcs([(1, 1, 0)])(-1), "not a length"),
    ],
)
def test_bad_data_is_refused(build, cause):
    with pytest.raises(unitrop.InputError, match=cause):
        build()


def test_no_other_library_is_imported():
    script = "import sys, unitrop; unitrop.from_matrix([[1]]).analyze(); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "unitrop" in modules and not {"numpy", "scipy", "networkx", "pandas"} & set(modules)
