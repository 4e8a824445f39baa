"""What any solver makes of a continuous problem."""

from dataclasses import dataclass, field
from math import inf

AGREEMENT = 1e-6
"""Two costs agree when they differ by less than this, relative."""


@dataclass(frozen=True)
class Outcome:
    status: str
    """`optimal` (the exact formulas confirm every limit), `infeasible` or `failed`."""
    point: dict[str, float] = field(default_factory=dict)
    """The variables' values. Of an infeasible problem, those that come closest, if they are known."""
    cost: float = inf
    iterations: int = 0
    starts: int = 0
    message: str = ""
    bound: float | None = None
    """A cost that no design can beat, where the solver proves one."""

    def beats(self, other: "Outcome") -> bool:
        return self.status == "optimal" and (other.status != "optimal" or is_better(self.cost, other.cost))


def is_better(cost: float, other: float, tolerance: float = AGREEMENT) -> bool:
    """Whether a cost is lower than another by more than solvers can tell."""
    return cost < other - tolerance * abs(cost) - 1e-12
