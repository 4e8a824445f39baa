"""The figures that stand for a design in any list or table of designs."""

from collections.abc import Mapping
from typing import Any

from gearopt.analysis.result import flattened
from gearopt.spec.model import GEARS, with_changes

FIGURES = (
    "objective.value",
    *(f"design.{gear}.{name}" for name in ("teeth", "shift") for gear in GEARS),
    *(f"design.pair.{name}" for name in ("module", "center_distance", "face_width", "helix_angle")),
    "design.pair.pressure_angle",
    "wear.F",
    "wear.index",
    *(f"geometry.{name}" for name in ("working_pressure_angle", "shift_sum", "contact_ratio")),
    *(f"geometry.{gear}.{name}" for name in ("tip_diameter", "tip_thickness") for gear in GEARS),
    *(
        f"{check}.{gear}.{name}"
        for check in ("contact", "bending")
        for name in ("stress", "safety")
        for gear in GEARS
    ),
    "life.hours",
    "life.peak_pressure",
    *(f"life.{gear}.max_rate" for gear in GEARS),
)
"""Dotted keys of a result."""


def binding_limits(entries: Mapping[str, Any]) -> list[str]:
    constraints = entries.get("constraints", ()) if entries.get("design") else ()
    return [limit["name"] for limit in constraints if limit["active"]]


def figures_of(entries: Mapping[str, Any]) -> dict[str, Any]:
    sections = {key.partition(".")[0] for key in FIGURES}
    flat = flattened({name: entries[name] for name in sections if entries.get(name)})
    return {key: flat[key] for key in FIGURES if key in flat}


def summary(entries: Mapping[str, Any]) -> dict[str, Any]:
    """A result cut down to its design, its objective, the figures, what binds, and the warnings."""
    whole = {name: entries.get(name) for name in ("design", "objective", "warnings")}
    return with_changes({}, figures_of(entries)) | whole | {"binding": binding_limits(entries)}
