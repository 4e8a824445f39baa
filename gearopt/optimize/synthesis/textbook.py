"""The gain of a solved design over the one that the textbook route gives for the same spec."""

from typing import Any

import numpy as np

from gearopt.analysis.case import Case
from gearopt.analysis.evaluation import limits_of, objective_of, objective_value
from gearopt.analysis.limit import broken_names
from gearopt.analysis.result import flattened
from gearopt.analysis.sizing.verb import size
from gearopt.errors import InputError
from gearopt.spec.choices import Range
from gearopt.spec.model import Spec


@np.errstate(all="ignore")
def textbook_comparison(spec: Spec, case: Case, value: float) -> dict[str, Any] | None:
    """The improvement is the part of the textbook's objective that is saved or, if it is maximized, added."""
    try:
        design = size(spec).design
    except InputError:
        return None
    values = {key: x for key, x in flattened(design).items() if key != "pair.ratio"}
    # The choices stay, so that wear is measured as in the search.
    theirs = case.updated(values)
    reference = objective_value(theirs)
    picked = {key: c for key, c in case.choices.items() if key in values and not isinstance(c, Range)}
    outside = [key for key, choice in picked.items() if not np.isclose(values[key], choice.values).any()]
    outside += [key for key, x in values.items() if key in case and case[key] != x]
    change = 100 * (value / reference - 1)
    return {
        "design": design,
        "objective": reference,
        "improvement_percent": change if objective_of(case).maximized else -change,
        "breaks": broken_names(limits_of(theirs)),
        "outside": outside,
    }
