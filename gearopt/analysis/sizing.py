"""`size`: the textbook route. Contact strength gives the centre distance, and proportions give the rest."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from math import cos, inf, isclose, radians
from typing import Any, NamedTuple

import numpy as np

from gearopt.analysis.case import Case
from gearopt.analysis.duty import torque
from gearopt.analysis.evaluation import (
    cost_of,
    least_of,
    limits_of,
    margin_of,
    shape_limits,
)
from gearopt.analysis.gost21354.conditions import helicality
from gearopt.analysis.gost21354.contact import lubricant_factor, material_strength
from gearopt.analysis.gost21354.load_factors import contact_face_factor
from gearopt.analysis.inputs import case_of, family_of
from gearopt.analysis.keys import CENTER_DISTANCE, HELIX_ANGLE, MODULE_KEYS, SHIFTS, TEETH, WIDTH
from gearopt.analysis.materials import known_property
from gearopt.analysis.mesh import MM_PER_INCH, is_internal, wheel_sign
from gearopt.analysis.rating import describe, fixed_case
from gearopt.analysis.registry import family_name
from gearopt.analysis.result import Result
from gearopt.analysis.sizing_steps import (
    Step,
    center_distance_step,
    face_width_step,
    module_steps,
    nearest,
    offered,
    teeth_steps,
)
from gearopt.errors import InputError, MissingInput
from gearopt.physics.gost21354 import least_center_distance, sizing_constant
from gearopt.spec.choices import Range
from gearopt.spec.loading import SpecSource, load_spec
from gearopt.spec.model import GEARS, Spec, declared_keys

_ROUNDED = (CENTER_DISTANCE, WIDTH, *MODULE_KEYS, *TEETH)
_OF_ONE_DESIGN = (
    *SHIFTS,
    *(f"{gear}.{name}" for gear in GEARS for name in ("generating_shift", "tip_diameter")),
)
_SHIFT_STEP = 0.001
_MOST_LAYOUTS = 24
_MOST_LARGER_DISTANCES = 8
_MOST_ITERATIONS = 60
_FEWEST_PROVISIONAL_TEETH = 12


class _Layout(NamedTuple):
    steps: list[Step]
    spec: Spec
    """With every design quantity fixed."""
    sound: bool
    """Whether the teeth keep the limits on their geometry."""


@np.errstate(all="ignore")
def size(spec: SpecSource) -> Result:
    """Size a pair for its ratio and load, and rate it. The status is `ok`, or `violated` as for `rate`."""
    spec = load_spec(spec)
    settled, warnings = _settled(spec)
    case = case_of(settled)
    ratio = _ratio(case)
    calculated, terms, provisional = _calculated_distance(case, ratio)
    layout = _first_sound_layout(settled, case, ratio, calculated)
    rating = describe(fixed_case(layout.spec))
    if rating["status"] != "ok":
        warnings.append(_advice(settled, ratio, layout.steps[0].chosen))
    steps = {step.key.removeprefix("pair.").replace(".", "_"): step for step in layout.steps}
    if "diametral_pitch" in steps:
        steps["module"] = steps.pop("diametral_pitch")
    proportions = {name: case[f"sizing.{name}"] for name in ("psi_ba", "psi_bm")}
    defaults = {f"sizing.{name}": x for name, x in proportions.items() if f"sizing.{name}" not in case.given}
    # Under GOST the rating lists the same assumptions, with the values of the final design.
    if case["rating.method"] != "gost21354":
        defaults |= {f"{name} (in sizing)": value for name, value in provisional.notes.assumed.items()}
    return Result(
        {
            "command": "size",
            **rating,
            "sizing": {
                "ratio": ratio,
                **proportions,
                **terms,
                **{name: s.report() for name, s in steps.items()},
            },
            "defaults": rating["defaults"] | defaults,
            "warnings": [*warnings, *case.notes.warnings, *_teeth_outside(case, layout), *rating["warnings"]],
            "spec": spec.to_dict(),
        }
    )


def _advice(spec: Spec, ratio: float, distance: float) -> str:
    """Why the route's design breaks a limit, and the next centre distance at which it breaks none."""
    cause = "the route sizes for contact alone, after GOST 21354, with a typical dynamic factor and no K_A"
    case = case_of(spec).updated({CENTER_DISTANCE: None})
    with suppress(InputError):
        for _ in range(_MOST_LARGER_DISTANCES):
            layout = _first_sound_layout(spec, case, ratio, 1.001 * distance)
            if layout.steps[0].chosen <= distance:
                break
            distance = layout.steps[0].chosen
            if all(margin_of(limit) >= 0 for limit in limits_of(fixed_case(layout.spec))):
                return (
                    f"{cause}. With {CENTER_DISTANCE} = {distance:g} it keeps every limit; "
                    "`solve` may find a smaller pair"
                )
    return f"{cause}. Use `solve`, which chooses the sizes under every limit"


def _settled(spec: Spec) -> tuple[Spec, list[str]]:
    """The spec with one value for each quantity that the route does not choose, and a word on each change."""
    case = case_of(spec)
    if family_name(case) != "involute":
        raise InputError(
            f"pair.kind, rack.profile: `size` covers involute cylindrical pairs, not {family_name(case)}"
        )
    changes: dict[str, Any] = {key: None for key in _OF_ONE_DESIGN if key in case.given}
    warnings = [f"`size` splits the shifts itself, and leaves out {', '.join(changes)}"] if changes else []
    for key, choice in case.choices.items():
        if key in _ROUNDED or key in changes:
            continue
        if key == "pair.ratio":
            values = (choice.min, choice.max) if isinstance(choice, Range) else choice.values
            usual = (min(values) + max(values)) / 2
        else:
            usual = declared_keys()[key][1]
            usual = declared_keys()[f"rack.{key.partition('.')[2]}"][1] if usual is None else usual
        changes[key] = nearest(offered(case, key, (), usual), usual)
        warnings.append(f"`size` does not choose {key}: it takes {changes[key]:g}")
    return spec.updated(changes), warnings


def _ratio(case: Case) -> float:
    if all(key in case for key in TEETH):
        ratio = float(case["wheel.teeth"] / case["pinion.teeth"])
    else:
        ratio = float(case["pair.ratio"])
    if is_internal(case) and ratio <= 1:
        raise InputError(f"pair.ratio: an internal pair needs a ratio above 1, not {ratio:g}")
    return ratio


def _calculated_distance(case: Case, ratio: float) -> tuple[float, dict[str, Any], Case]:
    """Equation 67. Its factors depend on the size, so they are those of an unrounded pair of that size."""
    T_2, psi_ba, sign = torque(case) * ratio, case["sizing.psi_ba"], wheel_sign(case)
    rated = [gear for gear in GEARS if known_property(case, gear, "sigma_Hlim") is not None]
    if not rated:
        raise MissingInput("sigma_Hlim or a material, for the pinion and the wheel")
    weakest = min(known_property(case, gear, "sigma_Hlim") or inf for gear in rated)
    distance = least_center_distance(sizing_constant(0), ratio, sign, T_2, 1.0, weakest, psi_ba)
    for _ in range(_MOST_ITERATIONS):
        trial = _provisional(case, ratio, distance)
        flanks = [(material_strength(trial, gear), lubricant_factor(trial, gear)) for gear in rated]
        strength, Z_L = min(flanks, key=lambda flank: flank[0] * flank[1])
        K_a, K_Hbeta = sizing_constant(helicality(trial)), contact_face_factor(trial)
        allowable = strength / case["limits.contact_safety"]
        last, distance = (
            distance,
            least_center_distance(K_a, ratio, sign, T_2, K_Hbeta, allowable * Z_L, psi_ba),
        )
        if isclose(distance, last, rel_tol=1e-7):
            terms = {
                "K_a": K_a,
                "wheel_torque": T_2 / 1e3,
                "K_Hbeta": K_Hbeta,
                "allowable": allowable,
                "Z_L": Z_L,
            }
            return float(distance), terms, trial
    raise InputError("factors.K_Hbeta: the centre distance does not settle with a computed one; pin it")


def _provisional(case: Case, ratio: float, distance: float) -> Case:
    """An unshifted pair of the route's proportions. Its tooth counts need not be whole."""
    width = case["sizing.psi_ba"] * distance
    d_1 = 2 * distance / (ratio + wheel_sign(case))
    z_times_m = d_1 * cos(radians(case[HELIX_ANGLE]))
    fewest = (
        _FEWEST_PROVISIONAL_TEETH if not is_internal(case) else max(40 / ratio, _FEWEST_PROVISIONAL_TEETH)
    )
    module = min(width / case["sizing.psi_bm"], z_times_m * min(ratio, 1) / fewest)
    sizes = {
        "pair.face_width": width,
        "pair.module": module,
        "pair.diametral_pitch": None,
        CENTER_DISTANCE: None,
    }
    teeth = {"pinion.teeth": z_times_m / module, "wheel.teeth": ratio * z_times_m / module}
    return case.updated(sizes | teeth | dict.fromkeys(SHIFTS, 0.0) | {"rating.method": "gost21354"})


def _fixed_teeth(case: Case, ratio: float) -> tuple[Step, Step] | None:
    if not any(key in case for key in TEETH):
        return None
    z_1 = case["pinion.teeth"] if "pinion.teeth" in case else case["wheel.teeth"] / ratio
    pinion, wheel = (
        Step(key, z, round(z), "fixed in the spec" if key in case else "from the ratio")
        for key, z in zip(TEETH, (z_1, ratio * z_1), strict=True)
    )
    return pinion, wheel


def _candidates(case: Case, ratio: float, calculated: float) -> Iterator[list[Step]]:
    """The textbook's own choice first."""
    distance = center_distance_step(case, calculated)
    width, fixed = face_width_step(case, distance.chosen), _fixed_teeth(case, ratio)
    teeth_sum = fixed[1].chosen + wheel_sign(case) * fixed[0].chosen if fixed else None
    for module in module_steps(case, distance.chosen, width.chosen, teeth_sum):
        for teeth in [fixed] if fixed else teeth_steps(case, ratio, distance.chosen, module.chosen):
            yield [distance, width, module, *teeth]


def _first_sound_layout(spec: Spec, case: Case, ratio: float, calculated: float) -> _Layout:
    """Where no layout is sound, the first that can be rated: its rating then says what it breaks."""
    unsound, refusal = None, None
    for steps in islice(_candidates(case, ratio, calculated), _MOST_LAYOUTS):
        try:
            layout = _with_shifts(spec, steps)
        except InputError as error:
            refusal = refusal or error
            continue
        if layout.sound:
            return layout
        unsound = unsound or layout
    if unsound is None:
        raise InputError(f"the route's sizes make no pair; change sizing.psi_bm, or free a size. {refusal}")
    return unsound


def _with_shifts(spec: Spec, steps: list[Step]) -> _Layout:
    """Balance the specific sliding, as far as the limits on the geometry allow."""
    sizes = {step.key: step.chosen for step in steps}
    if "pair.diametral_pitch" in sizes:
        sizes["pair.diametral_pitch"] = round(MM_PER_INCH / sizes["pair.diametral_pitch"], 9)
    sized = spec.updated(sizes)
    case = case_of(sized)
    family_of(case).check(case)
    low, high = family_of(case).variables(case)[SHIFTS[0]]
    shifts = np.round(np.arange(round(low / _SHIFT_STEP), round(high / _SHIFT_STEP) + 1) * _SHIFT_STEP, 3)
    trials = case.updated({SHIFTS[0]: shifts})
    margin = least_of(shape_limits(trials), np.full(len(shifts), inf))
    sound = margin >= 0
    best = np.argmin(np.where(sound, cost_of(trials, "sliding"), inf)) if sound.any() else np.argmax(margin)
    fixed = sized.updated({SHIFTS[0]: float(shifts[best])})
    fixed_case(fixed)
    return _Layout(steps, fixed, bool(sound.any()))


def _teeth_outside(case: Case, layout: _Layout) -> Iterator[str]:
    for step in layout.steps:
        if (
            step.key in TEETH
            and step.key in case.choices
            and step.chosen not in offered(case, step.key, (), 0)
        ):
            yield f"{step.key}: the route gives {step.chosen:g}, which is not among the spec's values"
