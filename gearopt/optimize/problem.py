"""A continuous design problem, the same for every solver."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from gearopt.analysis.case import Case
from gearopt.analysis.evaluation import largest, least_of, limits_of, objective_of
from gearopt.analysis.inputs import family_of
from gearopt.analysis.limit import ROUNDING, Limit, at_least, at_most
from gearopt.analysis.registry import Bounds, Term
from gearopt.optimize.outcome import Outcome
from gearopt.physics.maths import Number

Point = Mapping[str, Number]
"""A value for each variable, by dotted key."""


def objective_terms(case: Case) -> Iterable[Term]:
    return objective_of(case).terms(case)


class Assessment(NamedTuple):
    """The exact formulas at a point, or at arrays of points."""

    cost: Number
    margin: Number
    """The least margin; minus infinity where a formula has no value."""
    pairs: Number
    """The whole part of the contact ratio."""

    @property
    def feasible(self) -> Number:
        return self.margin >= -ROUNDING


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimize the largest of the terms over the variables' box, with no limit broken."""

    case: Case
    variables: Bounds
    terms: Callable[[Case], Iterable[Term]] = objective_terms
    limits: Callable[[Case], list[Limit]] = limits_of
    signed: bool = False
    """Whether the cost can be zero or negative, so that its own size is no scale for it."""

    @classmethod
    def of(cls, case: Case) -> "Problem":
        """The spec's own problem. Its discrete quantities must have values."""
        return cls(case, family_of(case).variables(case))

    @property
    def middle(self) -> dict[str, Number]:
        return {key: (low + high) / 2 for key, (low, high) in self.variables.items()}

    def at(self, point: Point) -> Case:
        return self.case.updated(point)

    def along(self, key: str, point: Point) -> "Problem":
        """The problem in one variable, with the others held where the point has them."""
        held = {name: value for name, value in point.items() if name != key}
        return replace(self, case=self.at(held), variables={key: self.variables[key]})

    def around(self, point: Point, reach: float) -> "Problem":
        """The problem near a point; the reach is a part of each variable's range."""
        box = {
            key: (max(low, point[key] - reach * (high - low)), min(high, point[key] + reach * (high - low)))
            for key, (low, high) in self.variables.items()
        }
        return replace(self, variables=box)

    def cost(self, case: Case) -> Number:
        return largest(self.terms(case))

    @np.errstate(all="ignore")
    def assess(self, point: Point) -> Assessment:
        case = self.at(point)
        cost = self.cost(case)
        margin = least_of(self.limits(case), np.where(np.isfinite(cost), np.inf, -np.inf))
        contact_ratio = family_of(case).contact_ratio
        pairs = 1.0 if contact_ratio is None else np.maximum(np.floor(np.nan_to_num(contact_ratio(case))), 0)
        values: Any = np.broadcast_arrays(cost, margin, pairs, *point.values())
        return Assessment(*(value[()] for value in values[:3]))

    def as_given(self) -> Outcome:
        """The outcome of a problem without variables."""
        found = self.assess({})
        return Outcome("optimal", {}, float(found.cost)) if found.feasible else Outcome("infeasible")


@dataclass(frozen=True)
class Shortfalls:
    """As terms: by how much each of some limits is broken."""

    limits: Callable[[Case], list[Limit]]

    def __call__(self, case: Case) -> list[Term]:
        return [Term(-limit.margin) for limit in self.limits(case)]


def contact_regime(case: Case, pairs: int) -> list[Limit]:
    """The limits that keep a smooth solver to one whole part of the contact ratio."""
    contact_ratio = family_of(case).contact_ratio
    if contact_ratio is None:
        return []
    value = contact_ratio(case)
    return [at_least("pairs.min", value, pairs, scale=1.0), at_most("pairs.max", value, pairs + 1, scale=1.0)]


def no_limits(case: Case) -> list[Limit]:
    return []


def feasibility_problem(problem: Problem) -> Problem:
    """Its optimum is the design with the most margin: at a cost above zero, none is feasible."""
    return replace(problem, terms=Shortfalls(problem.limits), limits=no_limits, signed=True)
