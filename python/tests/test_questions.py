"""Lengths, regular expressions, generating functions, timetables and delays."""

import io
import itertools
import math
import pickle
import random
import re
from fractions import Fraction

import networkx
import numpy
import pandas
import pytest
import sympy
import unitrop
import z3

LONGEST = 9


def pattern(rng, depth):
    """Over a and é. Every part that matches something also matches a word of these."""
    if depth == 0:
        return rng.choice(["a", "é", "aé", "[aé]", ".", r"\w", "", "a{2}"])
    a, b = pattern(rng, depth - 1), pattern(rng, rng.randrange(depth))
    low = rng.randrange(4)
    bounded = f"{{{low},{low + rng.randrange(3)}}}"
    repeat = rng.choice(["*", "+", "?", "*?", f"{{{low}}}", f"{{{low},}}", bounded, bounded])
    return rng.choice([f"{a}{b}", f"(?:{a}|{b})", f"({a}{b}){repeat}", f"(?:aaa{b}){repeat}"])


@pytest.mark.filterwarnings("ignore::unitrop.AssumptionWarning")
def test_a_pattern_has_the_lengths_that_python_matches():
    rng = random.Random(250)
    for _ in range(400):
        text = pattern(rng, rng.randrange(1, 4))
        # With é for a, one word of each length stands for all.
        matcher = re.compile(text.replace("é", "a"))
        lengths = unitrop.from_regex(rng.choice(["{}", "^{}$", r"\A(?i){}\z"]).format(text)).lengths()
        expected = [n for n in range(LONGEST) if matcher.fullmatch("a" * n)]
        assert [*itertools.takewhile(lambda n: n < LONGEST, lengths)] == expected, text


def test_z3_reads_the_same_set():
    rng = random.Random(251)
    coins = unitrop.from_recurrence("f(0) = 0; f(n) = 1 + min(f(n-6), f(n-9), f(n-20))")
    sets = [coins.lengths(), coins.lengths(at_most=3), coins.lengths(at_least=4), coins.lengths(equal=-1)]
    sets += [unitrop.from_regex(pattern(rng, 3)).lengths() for _ in range(40)]
    for lengths in sets:
        claims = (f"(= (lengths {n}) {str(n in lengths).lower()})" for n in [*range(100), 10**30])
        solver = z3.Solver()
        solver.from_string(f"{lengths.to_smt2()} (assert (or (lengths (- 1)) (not (and {' '.join(claims)}))))")
        assert solver.check() == z3.unsat, lengths.to_smt2()
    for beyond, answer in ((42, z3.sat), (43, z3.unsat)):
        solver = z3.Solver()
        solver.from_string(f"{sets[0].to_smt2()} (declare-const n Int) (assert (and (> n {beyond}) (not (lengths n))))")
        assert solver.check() == answer


def test_a_set_of_lengths_is_a_value():
    boxes = unitrop.from_recurrence("f(0) = 0; f(n) = 1 + min(f(n-6), f(n-9), f(n-20))")
    payable = pickle.loads(pickle.dumps(boxes.lengths()))
    assert (payable.least, payable.greatest, payable.last_gap, payable.gaps) == (0, None, 43, 22)
    assert payable == boxes.lengths() and "the last is 43" in repr(payable) and "define-fun" in payable.to_smt2()
    assert numpy.int8(44) in payable and 43 not in payable and 44.5 not in payable and -6 not in payable
    assert [*boxes.lengths(equal=2)] == [12, 15, 18, 26, 29, 40] and not boxes.lengths(at_most=-1)
    assert [*itertools.islice(unitrop.from_arcs([(0, 1), (1, 0)]).lengths(closed=True), 3)] == [0, 2, 4]
    with pytest.raises(unitrop.InputError, match="only one"):
        boxes.lengths(at_least=1, at_most=2)


def test_sympy_expands_the_generating_function():
    f = unitrop.from_recurrence("f(0) = 0; f(n) = min(f(n-2) + 1/2, f(n-5) + 1)").analyze()
    found, x = f.generating_function(), sympy.Symbol("x")
    series = sympy.series(found.to_sympy(), x, 0, 30).removeO()
    assert [series.coeff(x, n) for n in range(30)] == [0] * found.start + f(range(found.start, 30))
    assert found.start == 4 and pickle.loads(pickle.dumps(found)) == found and "(PARI)" in repr(found)
    with pytest.raises(unitrop.InputError, match="no generating function"):
        unitrop.from_regex("(aa)*").analyze().generating_function()


def line():
    return unitrop.from_arcs([(("A", 1), "B", 10, 2), ("B", ("A", 1), 8, 1)], semiring="max-plus")


def test_a_delay_takes_a_plan_in_every_form(tmp_path):
    a, late = line(), {("A", 1): 12}
    timetable = a.spectrum(cycle_time=7)
    assert (timetable.cycle_time, timetable.best_rate, timetable.offsets.tolist()) == (7, 6, [1, 0])
    delay = a.delay(late, 7)
    assert delay.absorbed == 10 and delay.to_pandas()["B"].tolist() == [0, 0, 9, 0, 0, 6, 0, 0, 3, 0]
    timetable.to_pandas().to_csv(tmp_path / "plan.csv")
    assert a.delay(late, plan=timetable) == a.delay(late, plan=tmp_path / "plan.csv") == delay
    assert a.delay(late, 7, plan=[1, 0]) == a.delay(pandas.Series(late.values(), [("A", 1)]), 7, plan=timetable.offsets)
    assert a.delay(late, plan=timetable.to_pandas()) == delay
    assert pickle.loads(pickle.dumps(delay)).plot() == delay.plot() and delay.plot() in delay._repr_html_()

    lasting = a.delay(late, plan=a.spectrum())
    assert (lasting.cycle_time, lasting.absorbed, lasting.period) == (6, None, 3)
    assert a.delay(late, "best", plan=a.spectrum("best")).cycle_time == 6


def test_what_cannot_be_kept_is_raised():
    a = line()
    with pytest.raises(unitrop.CycleError) as beaten:
        a.spectrum(cycle_time=5)
    with pytest.raises(unitrop.PlanError) as broken:
        a.delay({"B": 1}, 7, plan=[0, 0])
    assert (beaten.value.weight, beaten.value.steps) == (18, 3)
    assert (broken.value.arc, broken.value.planned) == (("B", ("A", 1), 8, 1), 7)
    for late, plan, cause in [("B", None, "how late"), ({"B": math.nan}, None, "nan"), ({"B": 1}, {"B": 0}, "no time")]:
        with pytest.raises(unitrop.InputError, match=cause):
            a.delay(late, plan=plan)


def test_an_orbit_that_may_be_taken_for_a_timetable_points_to_delay():
    assert "`delay`" in repr(line().orbit(range(3))) and "`delay`" in repr(line().orbit())


def test_a_node_s_weight_goes_to_the_arcs_that_leave_it():
    graph = networkx.Graph([("a", "b", {"weight": 0.1}), ("b", "b", {"weight": math.inf})])
    networkx.set_node_attributes(graph, {"a": 0.2, "b": "1/3"}, "t")
    expected = [("a", "b", Fraction(3, 10), 1), ("b", "a", Fraction(13, 30), 1)]
    assert unitrop.from_networkx(graph, node_weight="t").arcs == expected
    dot = io.StringIO('graph { a [t=0.2]; b [t="1/3"]; a -- b [weight=0.1] }')
    assert sorted(unitrop.read(dot, node_weight="t", semiring="min-plus").arcs) == expected
    graph.add_edge("c", "a", weight=1)
    with pytest.raises(unitrop.InputError, match="the node 'c' has no"):
        unitrop.from_networkx(graph, node_weight="t")


def test_a_data_frame_in_the_wrong_place_gets_advice_that_works():
    frame = pandas.DataFrame({"from": ["A", "B", "C"], "to": ["B", "A", "A"], "weight": [1, 2, 3]})
    with pytest.raises(unitrop.InputError) as caught:
        unitrop.read(frame)
    by_arcs = eval(re.search(r"from_arcs\(.*False\)\)", str(caught.value))[0], {**vars(unitrop), "frame": frame})

    names = {"frame": frame.pivot(index="from", columns="to", values="weight")}
    with pytest.raises(unitrop.InputError, match="'C' has no column") as caught:
        unitrop.from_matrix(names["frame"])
    first, second = str(caught.value).split("add it with ")[1].split(" and ")
    exec(first, names)
    assert unitrop.from_matrix(eval(second, names)) == by_arcs


def test_a_plot_s_repr_is_one_short_line():
    for plot in (line().analyze().plot(), line().plot_states(), line().delay({"B": 1}).plot()):
        assert len(repr(plot)) < 100 and "\n" not in repr(plot) and plot.startswith("<svg")
