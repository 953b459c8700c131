"""Automata and results behave as Python values do."""

import copy
import math
import multiprocessing
import operator
import pickle
from fractions import Fraction
from pathlib import Path

import networkx
import numpy
import pandas
import pytest
import unitrop

ROOT = Path(__file__).parents[2]


def grid():
    graph = networkx.grid_2d_graph(2, 3)
    networkx.set_edge_attributes(graph, {edge: 2 + place for place, edge in enumerate(graph.edges)}, "weight")
    return graph, unitrop.from_networkx(graph, initial=(0, 0), final=(1, 2))


def results():
    _, a = grid()
    two = unitrop.read(ROOT / "examples/two-rates.wfa")
    flow = unitrop.read(ROOT / "examples/assembly.xml")
    return [
        *(a, two, flow, unitrop.read(ROOT / "examples/coins.rec"), two.to_registers()),
        *(a.analyze(), a.analyze(closed=True), two.rates(), flow.rates(), flow.analyze().dataflow),
        *(a.run(9), a.compare(two), two.check("bounded"), two.check("bounded").witness, two.gap_witness(3)),
        *(a.analyze().terms[0], a.rates().growth_rates[0]),
        *(a.spectrum(), a.slack(), a.orbit(), a.orbit(3), a.orbit([1, 2]), a.power(), a.power(5)),
    ]


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
@pytest.mark.filterwarnings("ignore::unitrop.AssumptionWarning")
def test_results_are_copied_compared_and_hashed(duplicate):
    for result, again in zip(results(), results(), strict=True):
        twin = duplicate(result)
        assert twin == result == again and hash(twin) == hash(result) == hash(again)
        assert repr(twin) == repr(result)


@pytest.mark.filterwarnings("ignore::unitrop.AssumptionWarning")
def test_different_results_differ():
    one, two = (unitrop.from_matrix([[weight]]) for weight in (1, 2))
    for ask in (copy.copy, unitrop.Automaton.analyze, unitrop.Automaton.spectrum, lambda a: a.power(2)):
        assert ask(one) != ask(two)


def test_a_pickle_keeps_what_no_file_format_holds():
    _, a = grid()
    twin, f = pickle.loads(pickle.dumps((a, a.analyze())))
    assert twin.nodes == a.nodes and twin.run(5).walk() == a.run(5).walk()
    assert f([*range(12), 10**30 + 1, "10^9+1"]) == a([*range(12), 10**30 + 1, "10^9+1"])
    assert f.latex() == a.analyze().latex()
    flow = unitrop.read(ROOT / "examples/assembly.xml")
    assert pickle.loads(pickle.dumps(flow)).rates().dataflow == flow.rates().dataflow is not None


def test_work_is_shared_among_processes():
    automata = [unitrop.from_matrix([[weight]]) for weight in (1, 2, 3)]
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        assert [f(10) for f in pool.map(operator.methodcaller("analyze"), automata)] == [10, 20, 30]


@pytest.mark.filterwarnings("ignore::unitrop.AssumptionWarning")
def test_results_give_back_the_callers_own_nodes():
    graph, a = grid()
    run = a.run(9)
    walk = run.walk()
    assert (walk[0], walk[-1], len(walk)) == ((0, 0), (1, 2), 10)
    assert networkx.path_weight(graph, walk, "weight") == run.weight
    assert run.segments[0].states[0] == "(0, 0)" and a.node("(0, 0)") == (0, 0)
    assert set(a.rates().growth_rates[0].nodes) == {(0, 0), (1, 0)} == set(a.spectrum().critical[0].states)
    assert a.orbit(1)[(0, 1)] == graph.edges[(0, 0), (0, 1)]["weight"]
    with pytest.raises(unitrop.LimitError, match="flat walk"):
        a.run(10**18 + 1).walk()


def test_arrays_of_lengths_give_the_like():
    a = unitrop.from_arcs([(0, 0, 3, 2)])
    for f in (a, a.analyze(), a.to_registers()):
        assert f(range(3)) == [0, math.inf, 3]
        assert f(numpy.array([[0, 2], [4, 6]])).tolist() == [[0, 3], [6, 9]]
        assert f(pandas.Series([2, 3], index=["a", "b"])).to_dict() == {"a": 3, "b": math.inf}
        assert f(numpy.array([2**62, 1])).tolist() == [3 * 2**61, math.inf]
        assert f(numpy.array([2**62 + 2, 1])).tolist() == [3 * 2**61 + 3, math.inf]


def test_operators_combine_functions():
    a, b = unitrop.from_arcs([(0, 0, 3, 2)]), unitrop.from_arcs([(0, 0, 5, 3)])
    f, g = a(range(20)), b(range(20))
    assert (a | b)(range(20)) == [*map(min, f, g)]
    assert (a + b)(range(20)) == [*map(operator.add, f, g)]
    convolution = [min(f[k] + g[n - k] for k in range(n + 1)) for n in range(20)]
    assert (a @ b)(range(20)) == convolution == (a | b).combine("star")(range(20))
    assert (a | b).disambiguate().compare(a.combine("min", b))
    with pytest.raises(unitrop.InputError, match="max"):
        a.combine("max", b)
    with pytest.raises(TypeError):
        a + 1


def test_graphs_and_arrays_go_out_and_come_back():
    arcs = [((0, 0), "b", Fraction(1, 3), 2), ("b", (0, 0), 4, 1), ("b", (0, 0), 5, 0)]
    a = unitrop.from_arcs(arcs, initial={"b": 7}, final=[(0, 0)], semiring="max-plus")
    assert unitrop.from_networkx(a.to_networkx()) == a
    with pytest.raises(unitrop.InputError, match="2 steps"):
        a.to_numpy()
    matrix = numpy.array([[0.5, -math.inf], [2, 3]])
    assert unitrop.from_matrix(matrix, transpose=True).to_numpy(transpose=True).tolist() == matrix.tolist()
    third = unitrop.from_matrix([[Fraction(1, 3)]])
    assert (third.to_numpy()[0, 0], third.to_numpy(float)[0, 0]) == (Fraction(1, 3), 1 / 3)


@pytest.mark.parametrize("dtype", ["int8", "uint32", "int64", "uint64", "float16", "float32", "float64"])
def test_an_array_is_read_as_its_cells_are(dtype):
    matrix = (numpy.random.default_rng(1).random((9, 9)) * 100).astype(dtype)
    if matrix.dtype.kind == "f":
        matrix[0, :4] = math.nan, math.inf, 1e-4, -0.0
    absent = matrix[3, 3]
    cell_by_cell = unitrop.from_matrix([[*row] for row in matrix], absent=absent)
    assert unitrop.from_matrix(matrix, absent=absent).arcs == cell_by_cell.arcs
    assert ("3", "3") not in [arc[:2] for arc in cell_by_cell.arcs]
