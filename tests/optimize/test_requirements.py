"""Limits and objectives of a whole pair, against closed forms."""

from math import cos, pi, radians, sin

import pytest

import gearopt

PAIR = {
    "pair": {"module": 2, "face_width": 30},
    "pinion": {"teeth": 20, "shift": 0},
    "wheel": {"teeth": 62, "shift": 0},
}


def rated(changes):
    return gearopt.rate(gearopt.load_spec(PAIR, changes))


@pytest.mark.parametrize(
    ("key", "name", "value", "passes", "fails"),
    [
        ("outer_diameter", "outer_diameter.wheel", 128, 128, 127),
        ("max_width_to_diameter", "max_width_to_diameter", 0.75, 0.8, 0.7),
        ("min_width_to_diameter", "min_width_to_diameter", 0.75, 0.7, 0.8),
        ("max_width_to_center_distance", "max_width_to_center_distance", 30 / 82, 0.4, 0.3),
        ("min_width_to_center_distance", "min_width_to_center_distance", 30 / 82, 0.3, 0.4),
        ("max_width_to_module", "max_width_to_module", 15, 16, 14),
        ("min_width_to_module", "min_width_to_module", 15, 14, 16),
        ("coprime_teeth", "coprime_teeth", 2, False, True),
    ],
)
def test_limits_on_size(key, name, value, passes, fails):
    assert rated({f"limits.{key}": passes}).status == "ok"
    (broken,) = [limit for limit in rated({f"limits.{key}": fails}).constraints if not limit.holds]
    assert (broken.name, broken.value) == (name, pytest.approx(value))


def test_overlap_and_sliding():
    (overlap,) = [
        c for c in rated({"pair.helix_angle": 10, "limits.overlap_ratio": 1}).constraints if not c.holds
    ]
    assert overlap.value == pytest.approx(30 * sin(radians(10)) / (2 * pi))
    (sliding,) = [c for c in rated({"limits.specific_sliding": 2}).constraints if not c.holds]
    rho_2 = (64**2 - (62 * cos(radians(20))) ** 2) ** 0.5
    assert sliding.value == pytest.approx(rho_2 / 3.1 / (82 * sin(radians(20)) - rho_2) - 1)


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ({"pair.ratio": 3.15}, "ok"),
        ({"pair.ratio": 3}, "violated"),
        ({"pair.ratio": 3, "limits.ratio_error": 0.04}, "ok"),
        ({"pair.ratio": [2, 3.15]}, "ok"),
        ({"pair.ratio": [2, 4]}, "violated"),
        ({"pair.ratio": {"min": 3, "max": 3.2}}, "ok"),
        ({"pair.ratio": {"min": 3.11, "max": 3.2}}, "violated"),
    ],
)
def test_ratio_holds_in_a_rating(changes, status):
    assert rated(changes).status == status


def test_mass_is_that_of_the_pitch_cylinders():
    per_square = 7830e-9 * pi / 4 * 30
    assert rated({"solve.objective": "mass"}).objective.value == pytest.approx(per_square * (40**2 + 124**2))
    ring = {"solve.objective": "mass", "pair.kind": "internal", "wheel.rim_thickness": 10, "wheel.teeth": 80}
    assert rated(ring).objective.value == pytest.approx(per_square * (40**2 + 185**2 - 160**2))


def test_shifts_that_mass_leaves_open_go_to_the_least_wear():
    spec = gearopt.load_spec(PAIR, {"pinion.shift": None, "wheel.shift": None, "pair.center_distance": 83})
    lightest = gearopt.solve(spec.updated({"solve.objective": "mass"}))
    assert lightest.wear.F == pytest.approx(gearopt.solve(spec).wear.F, rel=1e-6)
