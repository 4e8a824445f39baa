"""Where limits, objectives, result sections and families of pairs declare themselves.

Every module of `gearopt.analysis.topics` is imported on first use, so one file is all that a new limit needs.
Any function declared here may raise `MissingInput`: its check is then listed as not run.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple, TypeVar

from gearopt.analysis.case import Case, per_case
from gearopt.analysis.limit import Limit
from gearopt.discovery import import_modules_of
from gearopt.physics.maths import Number
from gearopt.spec.keys import Key

F = TypeVar("F", bound=Callable[..., Any])

INVOLUTE = ("involute",)

RATING = 2
"""The cost from which a rule needs more than the geometry."""
Bounds = dict[str, tuple[Number, Number]]


class Term(NamedTuple):
    """An objective is the largest of its terms. The denominator is positive wherever the limits hold."""

    numerator: Number
    denominator: Number = 1.0


@dataclass(frozen=True)
class Rule:
    """Makes the limits of one name. With a key, `limits.<name>` sets their bound."""

    name: str
    limits: Callable[..., Iterable[Limit]]
    key: Key | None
    default: Any
    families: Collection[str] | None
    cost: int

    @property
    def is_rating(self) -> bool:
        """Whether it needs more than the geometry."""
        return self.cost >= RATING


@dataclass(frozen=True)
class Objective:
    name: str
    terms: Callable[[Case], Iterable[Term]]
    doc: str
    unit: str
    families: Collection[str] | None
    maximized: bool
    """The terms are then the reciprocals of the quantities, whose least is the objective."""

    def value_of(self, cost: Number) -> Number:
        """A solver's cost in the objective's own terms; and so, too, the other way round."""
        return 1 / cost if self.maximized else cost

    def report(self) -> dict[str, Any]:
        return {"name": self.name, "unit": self.unit, "maximized": self.maximized}


@dataclass(frozen=True)
class Section:
    name: str
    report: Callable[[Case], Mapping[str, Any] | None]
    families: Collection[str] | None


@dataclass(frozen=True)
class Family:
    """Pairs that share one geometry: involute, curved (from a curved rack), bevel or worm."""

    name: str
    design: Callable[[Case], dict[str, Number]]
    """Every design quantity that follows from the others, by dotted key."""
    variables: Callable[[Case], Bounds]
    """The independent continuous quantities that are still open, with bounds that hold every sound design."""
    check: Callable[[Case], None]
    """Raises InputError where what is fixed cannot make a pair. On floats, before and after solving."""
    contact_ratio: Callable[[Case], Number] | None = None
    """Formulas change where this passes a whole number, so a model keeps to one side."""
    unshifted: Callable[[Case], dict[str, float]] | None = None
    """The shifts that a rating takes as zero where the spec leaves them out."""


@dataclass
class Registry:
    rules: list[Rule] = field(default_factory=list)
    objectives: list[Objective] = field(default_factory=list)
    sections: list[Section] = field(default_factory=list)
    families: dict[str, Family] = field(default_factory=dict)
    factors: dict[str, Key] = field(default_factory=dict)


_REGISTRY = Registry()


@cache
def registry() -> Registry:
    import_modules_of("gearopt.analysis.topics")
    _REGISTRY.rules.sort(key=lambda rule: (rule.cost, _place(rule.limits)))
    _REGISTRY.sections.sort(key=lambda section: _place(section.report))
    return _REGISTRY


def _place(function: Callable[..., Any]) -> tuple[bool, str]:
    """The order of a result must not depend on which topic happened to be imported first."""
    return not function.__module__.endswith(".geometry"), function.__module__


def limit(
    name: str,
    key: Key | None = None,
    default: Any = None,
    families: Collection[str] | None = INVOLUTE,
    cost: int = 1,
) -> Callable[[F], F]:
    """Declare `function(case, bound)`, or without a key `function(case)`, that yields limits.

    With a key but no default, it runs only where the spec sets `limits.<name>`. Cheap rules run first:
    cost 0 needs no geometry, 1 the geometry alone, 2 and more a rating. `families=None` serves all.
    Several rules may share a name if they serve different families.
    """

    def declare(function: F) -> F:
        _REGISTRY.rules.append(Rule(name, function, key, default, families, cost))
        return function

    return declare


def objective(
    name: str, doc: str, unit: str = "", families: Collection[str] | None = INVOLUTE, maximized: bool = False
) -> Callable[[F], F]:
    """Declare `function(case)` that yields the terms of an objective."""

    def declare(function: F) -> F:
        _REGISTRY.objectives.append(Objective(name, function, doc, unit, families, maximized))
        return function

    return declare


def section(name: str, families: Collection[str] | None = INVOLUTE) -> Callable[[F], F]:
    """Declare `function(case)` that returns a part of the result, on floats. Parts of one name are merged."""

    def declare(function: F) -> F:
        _REGISTRY.sections.append(Section(name, function, families))
        return function

    return declare


def declare_family(family: Family) -> None:
    _REGISTRY.families[family.name] = family


def declare_factors(factors: Mapping[str, Key]) -> None:
    """Make symbols known to the `[factors]` table."""
    _REGISTRY.factors.update(factors)


@per_case
def family_name(case: Case) -> str:
    kind: str = case.values["pair.kind"]
    if kind in ("bevel", "worm"):
        return kind
    profiles = (case.values.get(f"{table}.profile", "straight") for table in ("rack", "pinion", "wheel"))
    return "involute" if all(profile == "straight" for profile in profiles) else "curved"


def serves(declared: Rule | Objective | Section, case: Case) -> bool:
    return declared.families is None or family_name(case) in declared.families
