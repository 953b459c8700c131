"""Small results, as plain immutable data."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, fields
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeAlias, cast

from . import _native
from ._errors import Error, LimitError
from ._numbers import Exact, exact, integer, optional, optional_integer

Nodes: TypeAlias = Callable[[str], Any]
"""From the name of a state to the caller's own object for it."""

_LONGEST_WALK = 10**7


def frozen(value: object) -> object:
    """A hashable stand-in for lists and dicts."""
    if isinstance(value, dict):
        return frozenset((key, frozen(item)) for key, item in value.items())
    return tuple(map(frozen, value)) if isinstance(value, (list, tuple)) else value


def hash_of_fields(result: Any) -> int:
    return hash(tuple(frozen(getattr(result, each.name)) for each in fields(result) if each.compare))


class Noted:
    """A result that prints with the assumption about the semiring that it rests on, if there was one."""

    _assumption = ""

    def _with_assumption(self, text: str) -> str:
        return f"{text}  # {self._assumption}" if self._assumption else text

    def __repr__(self) -> str:
        shown = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(cast(Any, self)) if each.repr)
        return self._with_assumption(f"{type(self).__name__}({', '.join(shown)})")


class Arc(NamedTuple):
    """An arc, which adds `weight` to a run's weight and `steps` to its length."""

    source: str
    target: str
    weight: Exact
    steps: int


class GrowthRate(Fraction):
    """A limit point of f(n)/n. It is a `Fraction` that also knows where it comes from.

    f(n)/n tends to it along all n ≡ `residue` (mod `modulus`), and `cycle` lists the states of a cycle of this rate.
    """

    residue: int
    modulus: int
    has_other_classes: bool | None = None
    """Whether f(n)/n tends to it along other classes too. None if that was not settled."""
    cycle: list[str]
    nodes: list[Any]
    """The states of the cycle as the caller's own objects."""

    @property
    def rate(self) -> Exact:
        """The bare number."""
        return self.numerator if self.denominator == 1 else Fraction(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.numerator, self.denominator), vars(self)

    def __copy__(self) -> GrowthRate:
        copied = GrowthRate(self.numerator, self.denominator)
        vars(copied).update(vars(self), cycle=[*self.cycle], nodes=[*self.nodes])
        return copied

    def __deepcopy__(self, memo: object) -> GrowthRate:
        return self.__copy__()

    def __repr__(self) -> str:
        return f"GrowthRate({self})"


@dataclass(frozen=True)
class Dataflow:
    """How fast a dataflow graph runs. `throughput` is in iterations per unit of time, and None if it has no bound."""

    time_per_iteration: Exact
    throughput: Exact | None
    critical_actors: list[str]

    __hash__ = hash_of_fields


@dataclass(frozen=True, repr=False)
class Rates(Noted):
    """The growth rates, best first, and the least width, which is also the fewest registers."""

    growth_rates: list[GrowthRate]
    min_width: int
    dataflow: Dataflow | None = field(default=None, repr=False)
    """What the best rate means, if the file was a dataflow graph."""

    __hash__ = hash_of_fields


@dataclass(frozen=True)
class Witness:
    """Why a property fails: families of lengths in `growth_rates`, or one `length`."""

    kind: Literal["different-rates", "unbounded-values", "no-run", "some-run"]
    growth_rates: list[GrowthRate]
    length: int | None

    __hash__ = hash_of_fields


class NotDeterminizableError(Error):
    """No deterministic automaton computes the function. `witness` has two families that grow differently."""

    def __init__(self, message: str, witness: Witness | None = None) -> None:
        super().__init__(message)
        # It is None only while the exception is being unpickled.
        self.witness = cast("Witness", witness)


@dataclass(frozen=True, eq=False, repr=False)
class Verdict(Noted):
    """Yes or no. It acts as a bool, and a no has a `witness`."""

    witness: Witness | None
    _text: str

    def __bool__(self) -> bool:
        return self.witness is None

    def __eq__(self, other: object) -> bool:
        return bool(self) == (bool(other) if isinstance(other, Verdict) else other)

    def __hash__(self) -> int:
        return hash(bool(self))

    def __repr__(self) -> str:
        return self._with_assumption(self._text)


@dataclass(frozen=True)
class Term:
    """`rate * n + offsets[n % modulus]`, on the residues that `offsets` has."""

    rate: Exact
    modulus: int
    offsets: dict[int, Exact]

    __hash__ = hash_of_fields


@dataclass(frozen=True)
class Segment:
    """A walk through `states`, taken `repeat` times. `weights` and `steps` are those of its arcs."""

    states: list[str]
    repeat: int
    weights: list[Exact]
    steps: list[int]
    letters: list[str | None] | None = field(default=None, repr=False)
    """The letter of each arc, None for epsilon, if the file had letters."""
    nodes: list[Any] = field(default_factory=list, repr=False, compare=False)
    """The states as the caller's own objects."""

    __hash__ = hash_of_fields


@dataclass(frozen=True, repr=False)
class Run(Noted):
    """A best run. Each segment begins where the last one ended."""

    weight: Exact
    segments: list[Segment]

    __hash__ = hash_of_fields

    def walk(self) -> list[Any]:
        """Every state that the run visits, in order and as the caller's own objects.

        >>> a = unitrop.from_arcs([("p", "q", 1), ("q", "p", 2)], initial="p", semiring="min-plus")
        >>> a.run(4).walk()
        ['p', 'q', 'p', 'q', 'p']
        """
        if sum(len(each.steps) * each.repeat for each in self.segments) > _LONGEST_WALK:
            raise LimitError(f"a flat walk has at most {_LONGEST_WALK} arcs; `segments` has this one folded")
        return [self.segments[0].nodes[0], *(node for each in self.segments for node in each.nodes[1:] * each.repeat)]

    def word(self) -> Iterator[str]:
        """The letters that the run reads, one by one. There are none if the file had none.

        >>> import io, warnings
        >>> warnings.simplefilter("ignore", unitrop.ReadWarning)  # about the two letters
        >>> words = unitrop.read(io.StringIO("0 1 a a 2\\n1 0 b b 3\\n0"), "att")
        >>> "".join(words.run(4).word())
        'abab'
        """
        for segment in self.segments:
            letters = [letter for letter in segment.letters or () if letter is not None]
            for _ in range(segment.repeat if letters else 0):
                yield from letters


@dataclass(frozen=True, repr=False)
class Comparison(Noted):
    """How one function lies relative to another, with a length for each way in which they differ. True if equal."""

    relation: Literal["equal", "below", "above", "incomparable"]
    below_at: int | None
    above_at: int | None
    differences: tuple[tuple[int, Exact | None, Exact | None], ...] = ()
    """With `between`, the first few lengths at which the two differ, each with both values. None is no value."""

    def __bool__(self) -> bool:
        return self.relation == "equal"


@dataclass(frozen=True)
class GapWitness:
    """After `x` steps `state` is far behind the best state, yet a best run of `x + y` steps is there."""

    x: int
    y: int
    state: str
    state_weight: Exact
    best_weight: Exact


def _growth_rate(found: dict[str, Any], nodes: Nodes) -> GrowthRate:
    growth = GrowthRate(exact(found["rate"]))
    growth.residue, growth.modulus = integer(found["residue"]), integer(found["modulus"])
    growth.has_other_classes = found.get("other_classes", False)
    growth.cycle, growth.nodes = found["cycle"], [*map(nodes, found["cycle"])]
    return growth


def rates_from(text: str, nodes: Nodes) -> Rates:
    found, dataflow = json.loads(text), None
    if flow := found.get("dataflow"):
        dataflow = Dataflow(exact(flow["time_per_iteration"]), optional(flow["throughput"]), flow["critical_actors"])
    return Rates([_growth_rate(each, nodes) for each in found["growth_rates"]], found["min_width"], dataflow)


def verdict_from(verdict: _native.Answer, nodes: Nodes) -> Verdict:
    if (found := json.loads(verdict.json)["witness"]) is None:
        return Verdict(None, verdict.report)
    rates = [_growth_rate(each, nodes) for each in found.get("growth_rates", [])]
    return Verdict(Witness(found["kind"], rates, optional_integer(found.get("length"))), verdict.report)


def run_from(text: str, nodes: Nodes) -> Run | None:
    def segment(each: dict[str, Any]) -> Segment:
        numbers = integer(each["repeat"]), [*map(exact, each["weights"])], [*map(int, each["steps"])]
        return Segment(each["states"], *numbers, each.get("letters"), [*map(nodes, each["states"])])

    found = json.loads(text)
    return None if found["weight"] is None else Run(exact(found["weight"]), [*map(segment, found["segments"])])


def comparison_from(text: str) -> Comparison:
    found = json.loads(text)
    witnesses = optional_integer(found["below_at"]), optional_integer(found["above_at"])
    differences = tuple(
        (integer(each["length"]), optional(each["values"][0]), optional(each["values"][1]))
        for each in found.get("differences", ())
    )
    return Comparison(found["relation"], *witnesses, differences)


def gap_from(text: bytes) -> GapWitness | None:
    if (found := json.loads(text)) is None:
        return None
    weights = exact(found["state_weight"]), exact(found["best_weight"])
    return GapWitness(integer(found["x"]), integer(found["y"]), found["state"], *weights)


def terms_from(terms: Iterable[_native.Term]) -> list[Term]:
    return [
        Term(exact(term.rate), term.modulus, {at: exact(offset) for at, offset in term.offsets.items()})
        for term in terms
    ]
