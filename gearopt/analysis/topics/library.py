"""The library's entries that a spec names: checked before all else, and shown with their sources."""

from typing import Any

from gearopt.analysis.case import Case
from gearopt.analysis.catalogue import described
from gearopt.analysis.limit import Limit
from gearopt.analysis.materials import NOT_FERROUS, is_stated, material_of, treatment_of
from gearopt.analysis.oil import named_oil, viscosity_40
from gearopt.analysis.registry import limit, section
from gearopt.physics.hardness import ROCKWELL_C_RANGE
from gearopt.spec.library import Endurance, Entry, load_library
from gearopt.spec.model import GEARS


def _named(case: Case) -> dict[str, Entry]:
    entries = {gear: material_of(case, gear) for gear in GEARS} | {"lubricant": named_oil(case)}
    return {table: entry for table, entry in entries.items() if entry}


@limit("library", families=None, cost=0)
def known_names(case: Case) -> list[Limit]:
    """Sets no limit, but refuses a broken file or an unknown name even where no check would read it."""
    if "library" in case:
        load_library(case["library"])
    _named(case)
    return []


def _warn_of_conflicts(case: Case, table: str, entry: Entry) -> None:
    if table == "lubricant":
        if viscosity_40(case) != entry.values["viscosity"]:
            case.warn(f"lubricant.viscosity replaces the {entry.values['viscosity']:g} mm²/s of {entry.name}")
        return
    own, treatment = entry.values.get("treatment"), treatment_of(case, table)
    lines = [f"{table}.{name}" for name, value in entry.values.items() if isinstance(value, Endurance)]
    if own != treatment and set(lines) - case.given:
        case.warn(f"{table}.treatment is {treatment}, but the endurance limits are those of {entry.name}")
    if not lines and f"{table}.material_quality" in case.given:
        case.warn(f"{table}.material_quality has no effect on {entry.name}")


def _warn_of_rockwell(case: Case, gear: str) -> None:
    """No steel is as soft as a Rockwell C number read as Brinell."""
    key, (low, high) = f"{gear}.hardness", ROCKWELL_C_RANGE
    is_doubtful = key in case.given and low <= case[key] <= high and f"{gear}.young_modulus" not in case.given
    if is_doubtful and treatment_of(case.updated({}), gear) not in NOT_FERROUS:
        case.warn(
            f'{key} is read as {case[key]:g} HB, softer than any steel: did you mean "{case[key]:g} HRC"?'
        )


@section("library", families=None)
def sources(case: Case) -> dict[str, Any]:
    for gear in GEARS:
        _warn_of_rockwell(case, gear)
        if case.values.get(f"{gear}.treatment") in NOT_FERROUS and not is_stated(case, gear, "young_modulus"):
            case.warn(f"the {gear} is no steel, but has a steel's stiffness: give {gear}.young_modulus")
    for table, entry in _named(case).items():
        _warn_of_conflicts(case, table, entry)
    return {table: described(case, table, entry) for table, entry in _named(case).items()}
