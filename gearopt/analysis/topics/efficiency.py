"""The power that tooth friction takes, as a limit, an objective and a section."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from gearopt.analysis.case import Case
from gearopt.analysis.duty import angular_speed, torque
from gearopt.analysis.friction import friction_coefficient
from gearopt.analysis.keys import FRICTION
from gearopt.analysis.limit import Limit, at_least
from gearopt.analysis.lubrication import loss_factor
from gearopt.analysis.registry import Term, limit, objective, section
from gearopt.errors import MissingInput
from gearopt.physics.maths import Number
from gearopt.spec.keys import Quantity

EFFICIENCY = Quantity('Least efficiency of the mesh, as 0.99 or "99 %"', "", 0, 1)

_ILLUSTRATIVE_FRICTION = 0.05


def mesh_efficiency(case: Case) -> Number:
    return 1 - friction_coefficient(case) * loss_factor(case)


@limit("efficiency", EFFICIENCY, cost=2)
def efficiency_limit(case: Case, least: Number) -> Iterator[Limit]:
    # Efficiencies all lie near 1, so the margin counts in percentage points.
    yield at_least("efficiency", mesh_efficiency(case), least, scale=0.01)


@objective("loss", "The part of the power that tooth friction takes", "%")
def loss(case: Case) -> Iterator[Term]:
    try:
        friction = friction_coefficient(case)
    except MissingInput as missing:
        # Any constant friction ranks designs alike.
        friction = _ILLUSTRATIVE_FRICTION
        case.assume(FRICTION, friction)
        case.warn(f"the loss takes an illustrative friction of {friction}; its model needs {missing.needs}")
    yield Term(100 * friction * loss_factor(case))


@section("efficiency")
def efficiency(case: Case) -> dict[str, Any]:
    report = {"loss_factor": loss_factor(case)}
    with suppress(MissingInput):
        report |= {"mesh": mesh_efficiency(case), "friction": friction_coefficient(case)}
        report["power_loss"] = (1 - report["mesh"]) * torque(case) * angular_speed(case) / 1e6
    return report
