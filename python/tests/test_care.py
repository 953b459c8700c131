"""What could be misread, lost or half written in silence."""

import copy
import io
import os
import pickle
import subprocess
import sys
import warnings

import pandas
import pytest
import unitrop


def test_a_comparison_of_patterns_says_that_it_is_about_lengths():
    with pytest.warns(unitrop.AssumptionWarning, match="not about its language"):
        assert unitrop.from_regex("ab").compare(unitrop.from_regex("cd"))
    with pytest.warns(unitrop.AssumptionWarning, match="union"):
        unitrop.from_regex("(00+111)*").lengths()


# Like Graphviz, it answers Ctrl-C with what it has so far, and with success. It presses the key itself.
CONVERTER = """#!{python}
import os, signal, sys, time
signal.signal(signal.SIGINT, lambda *_: (os.write(1, b"<svg><g"), os._exit(0)))
os.killpg(os.getpgid(os.getppid()), signal.SIGINT)
time.sleep(60)
"""
INTERRUPTED = """
import unitrop
a = unitrop.from_arcs([("p", "p", 1)], semiring="min-plus")
try:
    {call}
except KeyboardInterrupt:
    print("interrupted")
"""


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal to a process group")
@pytest.mark.parametrize(
    ("program", "name", "call"), [("dot", "a.svg", "a.draw"), ("rsvg-convert", "a.png", "a.analyze().plot")]
)
def test_ctrl_c_leaves_a_picture_as_it_was(tmp_path, program, name, call):
    (tmp_path / program).write_text(CONVERTER.format(python=sys.executable))
    (tmp_path / program).chmod(0o755)
    (tmp_path / name).write_text("precious")
    ended = subprocess.run(
        [sys.executable, "-c", INTERRUPTED.format(call=f"{call}({name!r})")],
        cwd=tmp_path,
        env={**os.environ, "PATH": str(tmp_path)},
        start_new_session=True,
        capture_output=True,
        text=True,
    )
    assert (ended.stdout, (tmp_path / name).read_text()) == ("interrupted\n", "precious"), ended.stderr


@pytest.mark.parametrize("other", ["floor(n/2)", 3, None])
def test_what_is_no_automaton_is_refused_by_name(other):
    a = unitrop.from_recurrence("f(n) = n")
    for call in (a.compare, lambda x: a.combine("sum", x), lambda x: unitrop.reduce_intersection([a, x], "bounded")):
        with pytest.raises(unitrop.InputError, match=type(other).__name__):
            call(other)


@pytest.mark.parametrize("length", [5, 10**9])
def test_a_labelling_is_a_value(tmp_path, length):
    grids = unitrop.from_family("domination of P(2) x P(n)")
    labelling = grids.labelling(length)
    assert labelling == grids.labelling(length) != grids.labelling(length + 1)
    for twin in (pickle.loads(pickle.dumps(labelling)), copy.deepcopy(copy.copy(labelling))):
        assert twin == labelling and hash(twin) == hash(labelling)
        assert (twin.weight, str(twin), twin.draw()) == (labelling.weight, str(labelling), labelling.draw())
        assert twin.draw(tmp_path / "a.tex") == (tmp_path / "a.tex").read_text() == labelling.tikz()
        assert length > 5 or twin.labels == labelling.labels


def test_a_timetable_that_assumes_min_plus_warns():
    arcs = [("A", "B", 10), ("B", "A", 8)]
    for ask in (lambda a: a.spectrum(), lambda a: a.spectrum("best"), lambda a: a.slack()):
        with pytest.warns(unitrop.AssumptionWarning, match='semiring="max-plus"') as caught:
            ask(unitrop.from_arcs(arcs))
        assert caught[0].filename == __file__
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            ask(unitrop.from_arcs(arcs, semiring="min-plus"))


def test_long_fractions_in_pandas_point_to_floats():
    line = unitrop.from_arcs([("A", "B", 11 * 1.07), ("B", "A", 0.1 + 0.2), ("A", "A", 1)], semiring="max-plus")
    spectrum = line.spectrum()
    delay = line.delay({"A": 20}, cycle_time=7)
    for result in (spectrum, spectrum.offsets, line.spectrum(6.5), line.slack(), line.power(2), line.orbit(), delay):
        with pytest.warns(UserWarning, match="dtype=float") as caught:
            result.to_pandas()
        assert [each.filename for each in caught] == [__file__]
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            assert "mean" in result.to_pandas(dtype=float).round(2).describe().index


EVENTS = "from_event,to_event,type,min_duration,trains\nA,B,run,24.5,0\n,,,,\nB,A,turn,7,2\n"


def test_a_frame_of_arcs_is_read_as_its_file_is():
    frame = pandas.read_csv(io.StringIO(EVENTS))
    with pytest.warns(unitrop.ReadWarning, match="type"):
        read = unitrop.read(io.StringIO(EVENTS), weight_attribute="min_duration", steps_attribute="trains")
    assert unitrop.from_arcs(frame, weight="min_duration", steps="trains").arcs == read.arcs
    turned = unitrop.from_arcs(frame, source="to_event", target="from_event", weight="min_duration", steps="trains")
    assert turned.arcs == [("B", "A", 24.5, 0), ("A", "B", 7, 2)]

    with pytest.warns(unitrop.ReadWarning, match="'trains'.*steps="):
        unitrop.from_arcs(frame, weight="min_duration")
    for keywords, cause in [({}, "weight="), ({"weight": "minutes"}, "'minutes'")]:
        with pytest.raises(unitrop.InputError, match=cause):
            unitrop.from_arcs(frame, **keywords)
    with pytest.raises(unitrop.InputError, match="source="):
        unitrop.from_arcs(frame.assign(from_line=1), weight="min_duration")


def test_a_frame_of_a_plan_goes_by_its_column_of_states():
    line = unitrop.from_arcs([(0, 1, 4), (1, 0, 1)], semiring="max-plus")
    plan = pandas.read_csv(io.StringIO("State,Cycle time,Offset\n1,6,3\n,,\n0,6,0\n"))
    delay = line.delay({0: 1}, plan=plan)
    assert (delay.cycle_time, dict(delay.plan)) == (6, {0: 0, 1: 3})
