"""A quick slice of `python -m benchmarks.trust`."""

import numpy as np
import pytest

import gearopt
from benchmarks.random_specs import random_spec
from benchmarks.trust import examine
from gearopt.analysis.inputs import case_of
from gearopt.optimize.problem import Problem

ONCE_WRONG = (116, 4334, 5486, 9960, 1470, 2089)
"""An optimum in a sharp corner, two in a thin piece of the feasible set, one in a narrow valley,
and two whose remedy opens only a sliver."""


@pytest.mark.parametrize("seed", [*range(40), *ONCE_WRONG])
def test_random_spec(seed):
    assert examine(seed).fault == ""


def test_a_thin_good_strip_beside_a_large_poor_region_is_found():
    """Only along the strip is the contact ratio above 2, which takes 30 % off the root stress."""
    spec = gearopt.load_spec({}, random_spec(9867) | {"pair.face_width": 14, "wheel.teeth": 112})
    assert gearopt.solve(spec).geometry.contact_ratio >= 2


def test_the_array_path_finds_the_narrow_valley_too():
    spec = gearopt.load_spec({}, random_spec(9960))
    problem = Problem.of(case_of(spec))
    scan = problem.assess({"pinion.shift": np.linspace(-2, 1, 3001)})
    found = gearopt.solve_arrays(spec, {"pinion.teeth": [53]})
    assert found["objective.value"][0] <= scan.cost[scan.feasible].min()
