"""Exact formulas for one-letter weighted automata, min-plus and max-plus matrices, and weighted digraphs.

Throughout, f(n) is the best weight of an accepting run of length n.

>>> import unitrop
>>> coins = unitrop.from_arcs([("purse", "purse", 1, worth) for worth in (1, 3, 4)])
>>> f = coins.analyze()
>>> f(10**20 + 2), f.period
(25000000000000000001, 4)

Values are `int`, `Fraction`, and `math.inf` (max-plus: `-math.inf`) where no run has that length.
Whatever may take long accepts `max_states` and `timeout` (in seconds), releases the GIL, and stops on Ctrl-C.
"""

from ._analysis import Analysis
from ._automaton import Automaton, RegisterAutomaton, reduce_intersection
from ._building import from_arcs, from_matrix, from_networkx
from ._errors import Error, InputError, LimitError, NotDeterminizableError, ReadWarning
from ._native import VERSION as __version__
from ._reading import read, read_registers
from ._results import Arc, Comparison, Dataflow, GapWitness, GrowthRate, Rates, Run, Segment, Term, Verdict, Witness

__all__ = [
    "Analysis",
    "Arc",
    "Automaton",
    "Comparison",
    "Dataflow",
    "Error",
    "GapWitness",
    "GrowthRate",
    "InputError",
    "LimitError",
    "NotDeterminizableError",
    "Rates",
    "ReadWarning",
    "RegisterAutomaton",
    "Run",
    "Segment",
    "Term",
    "Verdict",
    "Witness",
    "__version__",
    "from_arcs",
    "from_matrix",
    "from_networkx",
    "read",
    "read_registers",
    "reduce_intersection",
]
