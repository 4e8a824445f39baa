"""The factors of GOST 21354 that a spec may pin, and what a result shows of the other method."""

from typing import Any

from gearopt.analysis.case import Case
from gearopt.analysis.duty import torque
from gearopt.analysis.factors import pinnable
from gearopt.analysis.friction import friction_lubricant_factor
from gearopt.analysis.oil import viscosity_40
from gearopt.analysis.registry import section
from gearopt.analysis.strength import method_of
from gearopt.errors import InputError, MissingInput
from gearopt.spec.model import GEARS
from gearopt.spec.tables.iso6336 import IsoGearKeys, IsoRatingKeys

_UNUSED_BY = {
    "gost21354": {*IsoRatingKeys.model_fields, *IsoGearKeys.model_fields} - {"meshes_per_turn"},
    "iso6336": {"accuracy_grade", "shaft_misalignment", "sigma_Flimb"},
}

# Those that it shares with ISO 6336 are declared there.
pinnable(
    K_Hv="GOST: dynamic factor for contact; overrides K_v",
    K_Fv="GOST: dynamic factor for bending; overrides K_v",
    K_Hw="GOST: running-in factor of K_Hbeta",
    c2="Reliability factor of the shear criterion",
    Y_FS="GOST: tooth form and notch factor",
    Y_eps="GOST: contact ratio factor for bending",
    Y_A="GOST: factor for a load on both flanks",
    Y_delta="GOST: notch sensitivity factor",
    Y_R="GOST: roughness factor for bending",
)


@section("contact")
def both_lubricant_factors(case: Case) -> dict[str, Any]:
    """Z_L on either basis, whichever is in use."""
    viscosity_40(case)
    method_of(case).nominal_contact_stress(case)
    from gearopt.analysis.iso6336 import viscosity_lubricant_factor

    report = {gear: {"Z_L_viscosity": viscosity_lubricant_factor(case, gear)} for gear in GEARS}
    try:
        from_friction = friction_lubricant_factor(case)
    except MissingInput:
        return report
    except InputError as refusal:
        # A rating that rests on this Z_L is refused where it uses it.
        case.warn(f"Z_L from friction is not shown. {str(refusal).splitlines()[0]}")
        return report
    return {gear: {"Z_L_friction": from_friction, **report[gear]} for gear in GEARS}


@section("contact")
def keys_of_the_other_method(case: Case) -> None:
    torque(case)
    method = case["rating.method"]
    keys = (f"{table}.{name}" for table in ("rating", *GEARS) for name in _UNUSED_BY[method])
    if unused := sorted(case.given.intersection(keys)):
        case.warn(f"given, but not used by the strength rating after {method}: {', '.join(unused)}")
