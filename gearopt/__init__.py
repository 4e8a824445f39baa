"""Designs gear pairs by constrained optimization, checks the answer and explains it.

Each verb takes a spec, as a path, a dict or a `Spec`, and returns an immutable `Result`.
"""

import importlib
from typing import TYPE_CHECKING, Any

from gearopt.version import __version__ as __version__

if TYPE_CHECKING:
    from gearopt import plots
    from gearopt.analysis.catalogue import library
    from gearopt.analysis.outline import gear_outlines
    from gearopt.analysis.rating import rate
    from gearopt.analysis.result import Result
    from gearopt.analysis.rexs.importing import import_rexs
    from gearopt.analysis.rexs.writing_back import write_back
    from gearopt.analysis.saved import load_result
    from gearopt.analysis.sizing.verb import size
    from gearopt.errors import InputError
    from gearopt.optimize.bridge import solve_model
    from gearopt.optimize.solve import Interrupted, demo, solve
    from gearopt.output.export import export
    from gearopt.spec.examples import examples
    from gearopt.spec.loading import example, load_spec
    from gearopt.spec.model import Spec
    from gearopt.studies.batch.arrays import solve_arrays
    from gearopt.studies.batch.verb import batch
    from gearopt.studies.crosscheck import crosscheck
    from gearopt.studies.life import life
    from gearopt.studies.lubricant import lubricant
    from gearopt.studies.pareto import pareto
    from gearopt.studies.scatter.verb import scatter
    from gearopt.studies.sensitivity.verb import sensitivity
    from gearopt.studies.sweep import sweep
    from gearopt.studies.wear_fit import fit_wear

# A name is imported when first used, so that `rate` and `--help` load no solver.
_HOMES = {
    "InputError": "errors",
    "Interrupted": "optimize.solve",
    "Result": "analysis.result",
    "Spec": "spec.model",
    "batch": "studies.batch.verb",
    "crosscheck": "studies.crosscheck",
    "demo": "optimize.solve",
    "example": "spec.loading",
    "examples": "spec.examples",
    "export": "output.export",
    "fit_wear": "studies.wear_fit",
    "gear_outlines": "analysis.outline",
    "import_rexs": "analysis.rexs.importing",
    "library": "analysis.catalogue",
    "life": "studies.life",
    "load_result": "analysis.saved",
    "load_spec": "spec.loading",
    "lubricant": "studies.lubricant",
    "pareto": "studies.pareto",
    "rate": "analysis.rating",
    "scatter": "studies.scatter.verb",
    "sensitivity": "studies.sensitivity.verb",
    "size": "analysis.sizing.verb",
    "solve": "optimize.solve",
    "solve_arrays": "studies.batch.arrays",
    "solve_model": "optimize.bridge",
    "sweep": "studies.sweep",
    "write_back": "analysis.rexs.writing_back",
}

__all__ = [
    "InputError",
    "Interrupted",
    "Result",
    "Spec",
    "batch",
    "crosscheck",
    "demo",
    "example",
    "examples",
    "export",
    "fit_wear",
    "gear_outlines",
    "import_rexs",
    "library",
    "life",
    "load_result",
    "load_spec",
    "lubricant",
    "pareto",
    "plots",
    "rate",
    "scatter",
    "sensitivity",
    "size",
    "solve",
    "solve_arrays",
    "solve_model",
    "sweep",
    "write_back",
]


def __getattr__(name: str) -> Any:
    if name == "plots":
        return importlib.import_module(f"{__name__}.plots")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
