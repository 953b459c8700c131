"""Graph problems, against integer programs on graphs that NetworkX builds."""

import math
import pickle
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import unitrop
from distributed import LocalCluster
from scipy.optimize import Bounds, LinearConstraint, milp

ROOT = Path(__file__).parents[2]


def optimum(costs, matrix, low, high=np.inf):
    constraints = LinearConstraint(matrix, low, high)
    found = milp(costs, integrality=1, bounds=Bounds(0, 1), constraints=constraints, options={"mip_rel_gap": 0})
    assert found.status in (0, 2)
    return round(found.fun) if found.success else math.inf


def solved(problem, graph):
    near = nx.to_numpy_array(graph)
    own, ones = np.eye(len(graph)), np.ones(len(graph))
    return {
        "domination": lambda: optimum(ones, near + own, 1),
        "total domination": lambda: optimum(ones, near, 1),
        "efficient domination": lambda: optimum(ones, near + own, 1, 1),
        "2-domination": lambda: optimum(ones, near + 2 * own, 2),
        "distance-2 domination": lambda: optimum(ones, (near + own) @ (near + own) > 0, 1),
        "roman domination": lambda: optimum([*ones, *2 * ones], np.hstack([own, near + own]), 1),
        "packing": lambda: -optimum(-ones, near + own, 0, 1),
        "matching": lambda: len(nx.max_weight_matching(graph, maxcardinality=True)),
    }[problem]()


def petersen(n, k):
    return nx.Graph(edge for i in range(n) for edge in [(i, (i + 1) % n), (i, n + i), (n + i, n + (i + k) % n)])


GRAPHS = {
    "grid(4, n)": lambda n: nx.grid_2d_graph(4, n),
    "torus(3, n)": lambda n: nx.grid_2d_graph(3, n, periodic=True),
    "K(1, 2) x C(n)": lambda n: nx.cartesian_product(nx.complete_bipartite_graph(1, 2), nx.cycle_graph(n)),
    "Q(2) x P(n)": lambda n: nx.cartesian_product(nx.hypercube_graph(2), nx.path_graph(n)),
    "king(2, n)": lambda n: nx.strong_product(nx.path_graph(2), nx.path_graph(n)),
    "direct(P(3), C(n))": lambda n: nx.tensor_product(nx.path_graph(3), nx.cycle_graph(n)),
    "petersen(n, 2)": lambda n: petersen(n, 2),
    "circulant(n, 1, 3)": lambda n: nx.circulant_graph(n, [1, 3]),
    "line(ladder(n))": lambda n: nx.line_graph(nx.ladder_graph(n)),
}
PROBLEMS = ["domination", "total domination", "efficient domination", "2-domination", "distance-2 domination"]


@pytest.mark.parametrize("family", GRAPHS)
@pytest.mark.parametrize("problem", [*PROBLEMS, "roman domination", "packing", "matching"])
def test_mid_sized_graphs_match_a_solver(problem, family):
    f = unitrop.from_family(f"{problem} of {family}")
    assert f([4, 11]) == [solved(problem, GRAPHS[family](n)) for n in (4, 11)]


@pytest.mark.parametrize("family", GRAPHS)
def test_a_labelling_comes_back_on_its_graph(family):
    labelling = unitrop.from_family(f"domination of {family}").labelling(9)
    graph = labelling.to_networkx()
    chosen = [node for node, x in graph.nodes(data="x") if x == 1]
    assert nx.faster_could_be_isomorphic(graph, GRAPHS[family](9))
    assert nx.is_dominating_set(graph, chosen) and len(chosen) == labelling.weight


def test_a_factor_or_a_slice_may_be_a_graph():
    factor = nx.Graph([("hub", (1, 2)), ("hub", "b")])
    factor.add_node("alone")
    f = pickle.loads(pickle.dumps(unitrop.from_family("domination of G x C(n)", data={"G": factor})))
    assert nx.utils.edges_equal(
        f.labelling(5).to_networkx().edges, nx.cartesian_product(factor, nx.cycle_graph(5)).edges
    )
    piece = nx.DiGraph([("u", "u", {"offset": 1}), ("u", "v"), ("v", "v", {"offset": 2})])
    ring = unitrop.from_family("domination of ring(S)", data={"S": piece})
    assert ring.compare(unitrop.from_family("domination of petersen(n, 2)"))
    assert ("v", 4) in ring.labelling(5).labels


def test_a_conjecture_is_refuted_with_its_first_exceptions():
    grids = unitrop.from_family("domination of P(4) x P(n)")
    outcome = grids.compare(unitrop.from_recurrence("f(n) = n"), between=(4, 100))
    assert outcome.differences == ((5, 6, 5), (6, 7, 6), (9, 10, 9))


def test_the_first_results_come_out_the_same_on_a_cluster(tmp_path):
    script = [sys.executable, ROOT / "examples" / "results.py", "--widest", "4"]
    subprocess.run([*script, tmp_path / "alone.md"], check=True)
    with LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address=None, protocol="tcp") as cluster:
        subprocess.run([*script, tmp_path / "shared.md", "--cluster", cluster.scheduler_address], check=True)
    written = (tmp_path / "alone.md").read_text()
    assert written == (tmp_path / "shared.md").read_text()
    assert all(part.strip() in (ROOT / "docs" / "results.md").read_text() for part in written.split("\n#"))


def test_a_problem_is_solved_only_as_far_as_it_is_asked():
    squares = unitrop.GraphProblem("domination of P(n) x P(n)")
    assert not squares.has_a_formula
    assert squares([5, 7]) == [7, 12]
    assert nx.is_dominating_set(*chosen_in(squares.labelling(6)))
    assert pickle.loads(pickle.dumps(squares))(4) == 4
    with pytest.raises(unitrop.InputError, match="grows with n"):
        squares.analyze()
    assert unitrop.GraphProblem("domination of P(16) x P(n)").analyze()(1003) == 3614


def chosen_in(labelling):
    graph = labelling.to_networkx()
    return graph, [vertex for vertex, label in graph.nodes(data="x") if label == 1]


def test_drawing_a_problem_asks_for_a_length(tmp_path):
    grids = unitrop.from_family("domination of P(7) x P(n)")
    assert grids.draw(tmp_path / "grid.svg", length=9) == grids.labelling(9).draw()
    with pytest.raises(unitrop.InputError, match="length=12"):
        grids.draw(tmp_path / "inner.svg")
    with pytest.warns(unitrop.AssumptionWarning, match="length=12"):
        assert unitrop.from_family("domination of P(n)").draw().startswith("digraph")
