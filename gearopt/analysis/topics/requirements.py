"""What a designer asks of a whole pair: its ratio, its size and proportions, and its mass."""

from collections.abc import Callable, Iterator
from functools import reduce
from math import pi

import numpy as np

from gearopt.analysis.case import Case
from gearopt.analysis.keys import CENTER_DISTANCE, RATIO
from gearopt.analysis.limit import Limit, at_least, at_most
from gearopt.analysis.materials import material_property
from gearopt.analysis.mesh import (
    is_internal,
    named_gears,
    overlap_ratio,
    pair_of,
    signed_teeth,
    smaller_diameter,
    toothing_of,
    wheel_sign,
)
from gearopt.analysis.registry import Term, limit, objective
from gearopt.errors import MissingInput
from gearopt.physics.maths import Number, absolute, is_symbolic, minimum
from gearopt.spec.choices import Range
from gearopt.spec.keys import Flag, Quantity
from gearopt.spec.model import GEARS

_RING_RIM = 3.5
"""In modules: the thinnest rim under which ISO 6336-3 takes nothing off a ring's root strength."""
_CUBIC_METRE = 1e9


def wanted_ratios(case: Case) -> tuple[Number, ...]:
    """The one ratio, the listed ones, or the ends of their range; none where the spec asks for none."""
    if choice := case.choices.get(RATIO):
        return (choice.min, choice.max) if isinstance(choice, Range) else choice.values
    return (case[RATIO],) if RATIO in case else ()


@limit(
    "ratio_error",
    Quantity("Largest departure from pair.ratio, as a fraction of it", "", 0, 0.5),
    default=0.02,
    families=None,
    cost=0,
)
def ratio(case: Case, tolerance: Number) -> Iterator[Limit]:
    """A range of ratios is its own tolerance."""
    wanted, is_range = wanted_ratios(case), isinstance(case.choices.get(RATIO), Range)
    if "limits.ratio_error" in case.given and (is_range or not wanted):
        raise MissingInput(f"{RATIO} as a number or a list")
    if not wanted:
        return
    actual = case["wheel.teeth"] / case["pinion.teeth"]
    if is_range:
        yield at_least("ratio.min", actual, case.get(f"{RATIO}.min", wanted[0]), key=f"{RATIO}.min")
        yield at_most("ratio.max", actual, case.get(f"{RATIO}.max", wanted[1]), key=f"{RATIO}.max")
    else:
        error = reduce(minimum, (absolute(actual / one - 1) for one in wanted))
        yield at_most("ratio_error", error, tolerance, scale=1.0)


@limit("coprime_teeth", Flag("The tooth counts have no common factor"), families=None, cost=0)
def coprime_teeth(case: Case, _: bool) -> Iterator[Limit]:
    teeth = [case[f"{gear}.teeth"] for gear in GEARS]
    # A model never varies the teeth, so it has no use for this limit.
    if not is_symbolic(*teeth):
        first, second = (np.rint(z).astype(np.int64) for z in teeth)
        # Halfway between 1 and 2, so that the limit holds with room, and never seems to bind.
        yield at_most("coprime_teeth", 1.0 * np.gcd(first, second), 1.5, "common factor")


def _ring_outside(case: Case) -> Number:
    if "wheel.rim_thickness" in case:
        rim = case["wheel.rim_thickness"]
    else:
        case.assume("ring's rim", f"{_RING_RIM:g} modules")
        rim = _RING_RIM * toothing_of(case).m_n
    return 2 * rim - pair_of(case).wheel.d_f


@limit("outer_diameter", Quantity("Largest tip diameter; of a ring, the outside of its rim", "mm", 0.01, 2e5))
def outer_diameter(case: Case, most: Number) -> Iterator[Limit]:
    for name, gear in named_gears(case):
        yield at_most(
            f"outer_diameter.{name}", _ring_outside(case) if gear.internal else gear.d_a, most, "mm"
        )


def _center_distance(case: Case) -> Number:
    return case[CENTER_DISTANCE] if CENTER_DISTANCE in case else wheel_sign(case) * pair_of(case).a


def _declare_width_ratio(name: str, words: str, length: Callable[[Case], Number]) -> None:
    def declare(name: str, end: str, bounded: Callable[[str, Number, Number], Limit]) -> None:
        @limit(name, Quantity(f"{end} face width over {words}", "", 0.001, 1000))
        def width_ratio(case: Case, bound: Number) -> Iterator[Limit]:
            yield bounded(name, case["pair.face_width"] / length(case), bound)

    declare(f"max_{name}", "Largest", at_most)
    declare(f"min_{name}", "Least", at_least)


_declare_width_ratio("width_to_diameter", "the smaller reference diameter", smaller_diameter)
_declare_width_ratio("width_to_center_distance", "centre distance", _center_distance)
_declare_width_ratio("width_to_module", "normal module", lambda case: toothing_of(case).m_n)


@limit("specific_sliding", Quantity("Largest size of the specific sliding, at either root", "", 0.01, 100))
def specific_sliding(case: Case, most: Number) -> Iterator[Limit]:
    for name, gear in named_gears(case):
        yield at_most(f"specific_sliding.{name}", absolute(pair_of(case).root_sliding(gear)), most)


@limit("overlap_ratio", Quantity("Least overlap ratio; of a double helical pair, of one helix", "", 0, 20))
def least_overlap(case: Case, least: Number) -> Iterator[Limit]:
    yield at_least("overlap_ratio", overlap_ratio(case), least, scale=1.0)


@objective("center_distance", "The working centre distance; a tie goes to the least wear", "mm")
def least_center_distance(case: Case) -> list[Term]:
    return [Term(_center_distance(case))]


@objective("mass", "Both gears as solid cylinders to the working circle; a tie goes to the least wear", "kg")
def least_mass(case: Case) -> list[Term]:
    """Teeth and gaps are about as large, so they count as half full. A ring reaches out to its rim."""
    z_1, z_2 = signed_teeth(case)
    per_tooth = 2 * _center_distance(case) / (z_1 + z_2)
    squares = [(per_tooth * z_1) ** 2, (per_tooth * z_2) ** 2]
    if is_internal(case):
        squares[1] = _ring_outside(case) ** 2 - squares[1]
    per_width = sum(
        material_property(case, gear, "density") * d2 for gear, d2 in zip(GEARS, squares, strict=True)
    )
    return [Term(pi / 4 / _CUBIC_METRE * per_width * case["pair.face_width"])]
