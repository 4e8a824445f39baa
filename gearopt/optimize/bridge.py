"""Solves any smooth Pyomo NLP with IPOPT, with no executable and no file in between."""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np
from pyomo.core import Suffix

from gearopt.optimize.backends import (
    Answer,
    Backend,
    CasadiBackend,
    CyipoptBackend,
    Request,
    chosen_backend,
)
from gearopt.optimize.nlp import deferred_interrupts, translate

IPOPT_OPTIONS: Mapping[str, Any] = {
    "print_level": 0,
    "sb": "yes",
    "tol": 1e-10,
    "acceptable_tol": 1e-7,
    # These two are unscaled. At IPOPT's defaults, a badly scaled constraint can end up broken by 1e-4.
    "constr_viol_tol": 1e-8,
    "acceptable_constr_viol_tol": 1e-6,
    "max_iter": 300,
    # By default IPOPT widens every bound by a hair, and its answer then breaks a limit by that hair.
    "bound_relax_factor": 0.0,
    # Without this, a NaN in a derivative reaches the linear solver, which may crash on it.
    "check_derivatives_for_naninf": "yes",
    # On models this small, the linear solver's overhead is most of a solve. It still refines where needed.
    "min_refinement_steps": 0,
    "mumps_pivot_order": 0,
    # A stray ipopt.opt in the working folder must not change an answer.
    "option_file_name": "",
}

_STATUS = {
    "Solve_Succeeded": "optimal",
    "Solved_To_Acceptable_Level": "optimal",
    "Infeasible_Problem_Detected": "infeasible",
}


@dataclass(frozen=True)
class Solution:
    status: str
    """`optimal` or `infeasible`, both in IPOPT's local sense; anything else is `failed`."""
    objective: float
    backend: str
    seconds: float
    answer: Answer

    @property
    def iterations(self) -> int:
        return self.answer.iterations


class CompiledModel:
    """A model translated once. Each solve reads its present values, bounds and mutable parameters."""

    def __init__(self, model: Any, backend: str = "auto") -> None:
        self.model = model
        self.backend = chosen_backend(backend)
        with deferred_interrupts():
            self.nlp = translate(model)
            self._ipopt: Backend = (CyipoptBackend if self.backend == "cyipopt" else CasadiBackend)(self.nlp)
        self._g_lower = np.array([row.lower for row in self.nlp.rows])
        self._g_upper = np.array([row.upper for row in self.nlp.rows])

    def request(self, reserve: float = 0.0) -> Request:
        """The model's present numbers. `reserve` tightens every inequality."""
        bounds = [variable.bounds for variable in self.nlp.variables]
        lower = np.array([-inf if low is None else low for low, _ in bounds], dtype=float)
        upper = np.array([inf if high is None else high for _, high in bounds], dtype=float)
        # IPOPT scales the problem by its gradients at the start, before it moves that inside the bounds.
        x = np.clip([variable.value or 0.0 for variable in self.nlp.variables], lower, upper)
        p = np.array([parameter.value for parameter in self.nlp.parameters], dtype=float)
        inset = np.where(self._g_upper - self._g_lower > 2 * reserve, reserve, 0.0)
        return Request(x, p, lower, upper, self._g_lower + inset, self._g_upper - inset)

    def solve(self, options: Mapping[str, Any] | None = None, reserve: float = 0.0) -> Solution:
        """Run IPOPT, and write the last iterate to the variables, whatever the status.

        A `dual` suffix gets each constraint's price: the objective's change per unit of its bound.
        """
        start = time.perf_counter()
        answer = self._ipopt(self.request(reserve), {**IPOPT_OPTIONS, **(options or {})})
        for variable, value in zip(self.nlp.variables, answer.x.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)
        self._write_duals(answer)
        status = _STATUS.get(answer.code, "failed")
        return Solution(status, self.nlp.sign * answer.f, self.backend, time.perf_counter() - start, answer)

    def _write_duals(self, answer: Answer) -> None:
        duals = self.model.component("dual")
        if isinstance(duals, Suffix):
            duals.clear()
            for row, multiplier in zip(self.nlp.rows, answer.lam_g.tolist(), strict=True):
                duals[row.constraint] = duals.get(row.constraint, 0.0) - self.nlp.sign * multiplier


def solve_model(model: Any, backend: str = "auto", options: Mapping[str, Any] | None = None) -> Solution:
    """Solve a smooth Pyomo model from its variables' present values, and write values and duals back.

    `options` are IPOPT's. The duals go to the suffix `model.dual`, which is added if it is absent.
    """
    if model.component("dual") is None:
        model.dual = Suffix(direction=Suffix.IMPORT)
    return CompiledModel(model, backend).solve(options)
