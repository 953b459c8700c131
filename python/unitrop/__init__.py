"""Exact formulas for one-letter weighted automata, min-plus and max-plus matrices, and weighted digraphs.

Throughout, f(n) is the best weight of an accepting run of length n.

>>> import unitrop
>>> coins = unitrop.from_recurrence("f(0) = 0; f(n) = 1 + min(f(n-1), f(n-3), f(n-4))")
>>> f = coins.analyze()
>>> f(10**20 + 2), f.period
(25000000000000000001, 4)

Values are `int`, `Fraction`, and `math.inf` (max-plus: `-math.inf`) where no run has that length.
Whatever may take long accepts `max_states` and `timeout` (in seconds), releases the GIL, and stops on Ctrl-C.
"""

from ._analysis import Analysis
from ._automaton import Automaton, RegisterAutomaton, reduce_intersection
from ._building import from_arcs, from_matrix, from_networkx
from ._display import Latex, Svg
from ._errors import AssumptionWarning, CycleError, Error, InputError, LimitError, PlanError, ReadWarning
from ._labelling import Labelling
from ._lengths import LengthSet, Progression
from ._native import VERSION as __version__
from ._numbers import Exact, Length, Semiring, Value, Weight
from ._problem import GraphProblem
from ._reading import from_family, from_recurrence, from_regex, problems, read, read_registers
from ._results import (
    Arc,
    Comparison,
    Dataflow,
    GapWitness,
    GrowthRate,
    NotDeterminizableError,
    Rates,
    Run,
    Segment,
    Term,
    Verdict,
    Witness,
)
from ._series import GeneratingFunction
from ._system_results import ArcSlack, CriticalComponent, Delay, Easing, Link, Orbit, Powers, Slack, Spectrum, Timetable
from ._tables import Matrix, Vector

__all__ = [
    "Analysis",
    "Arc",
    "ArcSlack",
    "AssumptionWarning",
    "Automaton",
    "Comparison",
    "CriticalComponent",
    "CycleError",
    "Dataflow",
    "Delay",
    "Easing",
    "Error",
    "Exact",
    "GapWitness",
    "GeneratingFunction",
    "GraphProblem",
    "GrowthRate",
    "InputError",
    "Labelling",
    "Latex",
    "Length",
    "LengthSet",
    "LimitError",
    "Link",
    "Matrix",
    "NotDeterminizableError",
    "Orbit",
    "PlanError",
    "Powers",
    "Progression",
    "Rates",
    "ReadWarning",
    "RegisterAutomaton",
    "Run",
    "Segment",
    "Semiring",
    "Slack",
    "Spectrum",
    "Svg",
    "Term",
    "Timetable",
    "Value",
    "Vector",
    "Verdict",
    "Weight",
    "Witness",
    "__version__",
    "from_arcs",
    "from_family",
    "from_matrix",
    "from_networkx",
    "from_recurrence",
    "from_regex",
    "problems",
    "read",
    "read_registers",
    "reduce_intersection",
]
