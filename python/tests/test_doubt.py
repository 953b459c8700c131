"""Input that could be taken in two ways gives the right answer or a refusal."""

import io
import math
import random

import networkx
import numpy
import pandas
import pytest
import scipy.sparse
import unitrop

ROWS = [[1, 5], [2, 7]]
CSV = ",0,1\n0,1,5\n1,2,7\n"
BUILDERS = {
    "matrix": lambda **ends: unitrop.from_matrix(ROWS, **ends),
    "arcs": lambda **ends: unitrop.from_arcs([(i, j, ROWS[i][j]) for i in (0, 1) for j in (0, 1)], **ends),
    "file": lambda **ends: unitrop.read(io.StringIO(CSV), labels="both", **ends),
    "with_ends": lambda **ends: unitrop.from_matrix(ROWS).with_ends(**ends),
}


@pytest.fixture(params=BUILDERS)
def build(request):
    return BUILDERS[request.param]


@pytest.mark.parametrize(
    "ends",
    [
        {"start": [30, 4]},
        {"start": numpy.array([30.0, 4.0])},
        {"start": numpy.array([[30], [4]])},
        {"start": pandas.Series([4, 30], index=[1, 0])},
        {"start": {1: 4, 0: 30}},
        {"initial": pandas.Series([4, 30], index=[1, 0])},
        {"initial": {1: 4, 0: 30}},
    ],
)
def test_weights_of_initial_states_are_kept(build, ends):
    assert build(**ends).initial == {"0": 30, "1": 4}


@pytest.mark.parametrize("side", ["initial", "final"])
@pytest.mark.parametrize(
    ("ends", "cause"),
    [
        (numpy.zeros(2), "looks like a weight"),
        ([0, 0], "look like weights"),
        ([0, math.inf], "looks like a weight"),
        (numpy.array([True, False]), "Boolean mask"),
        ([False, True], "Boolean mask"),
        (pandas.Series([True, False]), "Boolean mask"),
        (numpy.array([[0, 1]]), "not lists"),
    ],
)
def test_a_vector_or_a_mask_is_no_list_of_states(build, side, ends, cause):
    with pytest.raises(unitrop.InputError, match=cause):
        build(**{side: ends})


@pytest.mark.parametrize("ends", [{"start": [0]}, {"start": {0, 1}}, {"start": [0, 0], "initial": 0}])
def test_a_start_vector_must_fit(build, ends):
    with pytest.raises(unitrop.InputError, match="start"):
        build(**ends)


@pytest.mark.parametrize("seed", range(20))
def test_a_sparse_matrix_means_the_same_in_any_storage(seed):
    choose = random.Random(seed)
    cells = {(choose.randrange(6), choose.randrange(6)): choose.randint(1, 9) for _ in range(9)}
    stored = scipy.sparse.coo_array(([*cells.values()], tuple(zip(*cells, strict=True))), shape=(6, 6))
    expected = sorted((str(i), str(j), weight, 1) for (i, j), weight in cells.items())
    for storage in ("coo", "csr", "csc", "lil", "dok"):
        assert sorted(unitrop.from_matrix(stored.asformat(storage)).arcs) == expected
    for padded in (stored.todia(), stored.tobsr(blocksize=(3, 3))):
        assert sorted(unitrop.from_matrix(padded, absent=0).arcs) == expected
        with pytest.raises(unitrop.InputError, match="padding"):
            unitrop.from_matrix(padded)


def test_stored_zeros_are_arcs_when_asked():
    diagonal = scipy.sparse.dia_array(([[0, 3]], [0]), shape=(2, 2))
    assert unitrop.from_matrix(diagonal, keep_zeros=True).arcs == [("0", "0", 0, 1), ("1", "1", 3, 1)]
    product = scipy.sparse.kron(scipy.sparse.eye(1), [[1, 2], [3, 0]])
    with pytest.raises(unitrop.InputError, match="BSR"):
        unitrop.from_matrix(product)


def test_repeated_entries_stay_apart_as_in_a_matrix_market_file(tmp_path):
    repeated = scipy.sparse.coo_matrix(([3, 4], ([0, 0], [0, 0])), shape=(1, 1))
    with pytest.warns(unitrop.ReadWarning, match="duplicates="):
        automaton = unitrop.from_matrix(repeated, semiring="min-plus")
    assert automaton(1) == 3 and "parallel arcs" in automaton.notes[0]
    assert [unitrop.from_matrix(repeated, duplicates=way)(1) for way in ("parallel", "sum")] == [3, 7]
    narrow = scipy.sparse.coo_matrix((numpy.array([100, 100], "int8"), ([0, 0], [0, 0])))
    assert unitrop.from_matrix(narrow, duplicates="sum")(1) == 200
    (tmp_path / "a.mtx").write_text("%%MatrixMarket matrix coordinate integer general\n1 1 2\n1 1 3\n1 1 4\n")
    assert automaton.compare(unitrop.read(tmp_path / "a.mtx"))


def test_integers_beside_floats_are_not_rounded():
    frame = pandas.DataFrame({0: [2**53 + 1, 0], 1: [0.5, math.nan]})
    assert unitrop.from_matrix(frame).arcs[0].weight == 2**53 + 1


def test_an_assumed_semiring_is_noted():
    blanks = pandas.DataFrame([[1, None], [2, 3]])
    assert "min-plus was assumed" in repr(unitrop.from_matrix(blanks).analyze())
    assert unitrop.from_matrix(blanks, semiring="min-plus").notes == []
    assert unitrop.from_matrix([[1, math.inf], [2, 3]]).notes == []


def test_changing_what_was_handed_out_changes_nothing():
    automaton = unitrop.from_arcs([("b", "a", 1), ("a", "b", 2)], initial="b")
    f = automaton.analyze()
    for handed in (automaton.states, automaton.nodes, automaton.arcs, automaton.initial, f.growth_rates, f.terms):
        handed.clear()
    f.terms[0].offsets.clear()
    assert automaton.arcs == [("b", "a", 1, 1), ("a", "b", 2, 1)] and automaton.initial == {"b": 0}
    assert (automaton.states, len(f.growth_rates), len(f.terms[0].offsets)) == (["b", "a"], 1, 2)


def test_a_comparison_is_true_only_if_equal():
    one, two = unitrop.from_matrix([[1]]), unitrop.from_matrix([[2]])
    assert one.compare(one) and not one.compare(two)


@pytest.mark.parametrize("lengths", ["12", b"12", 12])
def test_values_takes_several_lengths(lengths):
    automaton = unitrop.from_matrix([[1]])
    for function in (automaton, automaton.analyze()):
        with pytest.raises(unitrop.InputError, match="several lengths"):
            function.values(lengths)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: unitrop.from_matrix({0: {0: 1}}), "no matrix"),
        (lambda: unitrop.from_arcs(["ab", "ba"]), "an arc is"),
        (lambda: unitrop.from_arcs(pandas.DataFrame({"ab": [1], "cd": [2]})), "itertuples"),
        (lambda: unitrop.from_arcs([("a", math.nan, 1)]), "missing value"),
        (lambda: unitrop.from_arcs([("a", "a", numpy.timedelta64(1, "m"))]), "not a number"),
        (lambda: unitrop.from_matrix(pandas.DataFrame(ROWS), states=[1, 0]), "rename"),
        (lambda: unitrop.from_matrix(ROWS, states={"a", "b"}), "a set has none"),
        (lambda: unitrop.from_matrix(pandas.DataFrame(ROWS).astype(pandas.SparseDtype(int, 0))), "absent=0"),
        (lambda: unitrop.from_matrix([[1]])(True), "not a number"),
        (lambda: unitrop.from_matrix([[1]]).analyze().plot(between="19"), "several lengths"),
    ],
)
def test_what_is_in_doubt_is_refused(build, cause):
    with pytest.raises(unitrop.InputError, match=cause):
        build()


EDGES = pandas.DataFrame({"s": [0, 1], "t": [1, 0], "w": [3, 4]})
MULTI = networkx.MultiDiGraph([(0, 1, {"weight": 3}), (1, 0, {"weight": 4})])


@pytest.mark.parametrize(
    "arcs",
    [
        EDGES.itertuples(index=False),
        EDGES.to_numpy(),
        EDGES.set_index(["s", "t"]).w,
        {(0, 1): 3, (1, 0): 4}.items(),
        MULTI.edges(data="weight"),
    ],
)
def test_collections_of_arcs_are_read(arcs):
    assert unitrop.from_arcs(arcs).arcs == [("0", "1", 3, 1), ("1", "0", 4, 1)]


@pytest.mark.parametrize(
    "arcs",
    [
        EDGES.itertuples(),
        EDGES.iterrows(),
        EDGES.set_index(["s", "t"]).w.items(),
        MULTI.edges(),
        MULTI.edges(keys=True, data="weight"),
        MULTI.edges(data="cost"),
        networkx.Graph(MULTI).edges(data="weight"),
        [0, 1, 2],
    ],
)
def test_what_only_looks_like_arcs_is_refused(arcs):
    with pytest.raises(unitrop.InputError):
        unitrop.from_arcs(arcs)


def test_a_series_of_states_is_not_taken_for_weights_in_silence():
    with pytest.warns(unitrop.ReadWarning, match="tolist"):
        unitrop.from_matrix(ROWS, initial=pandas.Series([1]))
    with pytest.raises(unitrop.InputError, match="tolist"):
        unitrop.from_matrix(ROWS, states="ab", final=pandas.Series(["b"]))


def test_a_vector_by_position_needs_numbered_states_in_order():
    arcs = [(1, 0, 2), (0, 1, 3)]
    assert unitrop.from_arcs(arcs, states=range(2), start=[0, 10]).initial == {"0": 0, "1": 10}
    with pytest.raises(unitrop.InputError, match="in doubt"):
        unitrop.from_arcs(arcs, start=[0, 10])
    with pytest.warns(unitrop.ReadWarning, match=r"first names the states \(1, 0\)"):
        unitrop.read(io.StringIO("from,to,weight\n1,0,2\n0,1,3\n"), start=[0, 10])


def test_large_numbers_are_not_rounded_on_the_way():
    start = pandas.Series([2**60 + 1, None], dtype="Int64")
    assert unitrop.from_matrix(ROWS, start=start).initial == {"0": 2**60 + 1}
    large = unitrop.from_matrix([[2**60, math.inf], [math.inf, math.inf]])
    assert unitrop.from_matrix(large.to_numpy()) == large
    assert unitrop.from_matrix(numpy.array([[2.0**63]]), absent=2**63).arcs == []


def test_a_node_added_to_an_exported_graph_is_like_the_others():
    graph = unitrop.from_matrix(ROWS).to_networkx()
    graph.add_edge(1, 2, weight=-50)
    assert unitrop.from_networkx(graph)(1) == -50


def test_the_files_locale_does_not_bear_on_pythons_own_values():
    text = io.StringIO("from;to;weight\né;b;1,5\n")
    automaton = unitrop.read(text, decimal="comma", encoding="windows-1252", start=[1.125, 5])
    assert automaton.initial == {"é": 1.125, "b": 5}


@pytest.mark.filterwarnings("ignore:f is `x`:unitrop.ReadWarning")
def test_equations_are_not_restarted_behind_their_back():
    equations = "x(k+1) = x(k) + 1; y(k+1) = max(x(k+1) + 3, y(k))"
    assert unitrop.from_recurrence(equations, start=[0, 0]).orbit([0, 1]).tolist() == [[0, 0], [1, 4]]
    with pytest.raises(unitrop.InputError, match="as they are read"):
        unitrop.from_recurrence(equations, start=[0, 100]).orbit(0, start=[0, 0])


@pytest.mark.parametrize("semiring", [None, "min-plus"])
@pytest.mark.filterwarnings("ignore::unitrop.AssumptionWarning")
def test_every_printed_result_says_whether_min_plus_was_assumed(semiring):
    a = unitrop.from_matrix([[2, 5], [3, 4]], semiring=semiring)
    about_f = [a.analyze(), a.rates(), a.run(3), a.check("bounded"), a.compare(a)]
    about_states = [a.spectrum(), a.slack(), a.orbit(), a.orbit(3), a.orbit([3]), a.power(), a.power(2)]
    for result in about_f + about_states:
        assert ("min-plus was assumed" in repr(result)) == (semiring is None)


def test_labels_choose_states_and_auxiliary_states_cannot_be_chosen():
    graph = unitrop.read("tests/data/misread/igraph-names.graphml")
    assert graph.labels == {"n0": "Mill", "n1": "Dock"} and graph.with_ends(initial="Dock")(1) == 9
    capped = unitrop.from_recurrence("f(0) = 0; f(n) = min(f(n-1) + 1, 5)")
    assert capped.with_ends(final="all")(3) == 3
    with pytest.raises(unitrop.InputError, match="no state"):
        capped.with_ends(final="constant")
