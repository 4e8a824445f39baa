"""Seeded random specs of every kind, objective and method. Every constant here is illustrative."""

from typing import Any

import numpy as np

OBJECTIVES = ("wear",) * 6 + (
    "backlash",
    "sliding",
    "contact",
    "bending",
    "contact_safety",
    "bending_safety",
    "life",
    "loss",
    "mass",
    "center_distance",
)
MATERIALS = ("case-carburized steel", "through-hardened steel", "nitrided steel", "gray iron", "POM")


class Dice:
    def __init__(self, seed: int) -> None:
        self._random = np.random.default_rng([2026, seed])

    def chance(self, probability: float) -> bool:
        return bool(self._random.random() < probability)

    def between(self, low: float, high: float) -> float:
        return round(float(self._random.uniform(low, high)), 4)

    def spread(self, low: float, high: float) -> float:
        """Each decade as likely as another."""
        return float(f"{np.exp(self._random.uniform(np.log(low), np.log(high))):.4g}")

    def pick(self, *options: Any) -> Any:
        return options[self._random.integers(len(options))]


def random_spec(seed: int) -> dict[str, Any]:
    """A spec by dotted key."""
    dice = Dice(seed)
    if dice.chance(0.12):
        return _crossed_axes(dice)
    if dice.chance(0.015):
        return _curved(dice)
    spec, module = _cylindrical(dice)
    spec["solve.objective"] = dice.pick(*OBJECTIVES)
    if spec["solve.objective"] not in ("wear", "backlash", "sliding") or dice.chance(0.6):
        spec |= _duty(dice, module, spec["pinion.teeth"])
    if spec["solve.objective"] == "life" or ("load.speed" in spec and dice.chance(0.1)):
        spec |= _wear_law(dice)
    if dice.chance(0.04):
        teeth = spec["wheel.teeth"]
        spec |= {
            "wheel.teeth": {"min": teeth - 1, "max": teeth + 2},
            "pair.face_width": [8 * module, 14 * module],
        }
    spec["solve.backend"] = dice.pick("auto", "casadi")
    return spec | _rarer(dice, spec)


def _rarer(dice: Dice, spec: dict[str, Any]) -> dict[str, Any]:
    """The other objective and solver, named materials, and a search for the teeth."""
    changes: dict[str, Any] = {}
    if spec["pair.kind"] == "external" and spec["pair.helix_angle"] == 0 and dice.chance(0.05):
        changes["solve.objective"] = "form_factor"
    if dice.chance(0.04):
        changes["solve.solver"] = "golden"
    if dice.chance(0.05):
        for gear in ("pinion", "wheel"):
            changes |= {f"{gear}.{name}": None for name in ("hardness", "sigma_Hlim", "sigma_Flim")}
            changes[f"{gear}.material"] = dice.pick(*MATERIALS)
    if (
        isinstance(spec["wheel.teeth"], int)
        and isinstance(spec["pair.module"], int | float)
        and dice.chance(0.02)
    ):
        z_1, module = spec["pinion.teeth"], spec["pair.module"]
        changes |= {"pair.ratio": spec["wheel.teeth"] / z_1, "pair.module": [0.9 * module, module]}
        changes |= {"pinion.teeth": {"min": z_1 - 1, "max": z_1 + 2}, "wheel.teeth": None}
    return changes


def _cylindrical(dice: Dice) -> tuple[dict[str, Any], float]:
    internal = dice.chance(0.2)
    z_1, z_2 = round(dice.spread(11, 120)), round(dice.spread(14, 250))
    z_2 = z_1 + max(z_2 - 5, 6) if internal else z_2
    module, helix = dice.pick(0.5, 1, 2, 2.75, 4, 8), dice.between(5, 32) if dice.chance(0.4) else 0.0
    reference = module * (z_2 - z_1 if internal else z_2 + z_1) / (2 * np.cos(np.radians(helix)))
    distance = round(float(reference + module * dice.between(-0.6, 1.4)), 3)
    spec: dict[str, Any] = {
        "pair.kind": "internal" if internal else "external",
        "pair.module": module,
        "pair.helix_angle": helix,
        "pair.face_width": module * round(dice.between(6, 20)),
        "pair.center_distance": dice.pick(
            distance, distance, None, {"min": distance - module, "max": distance + module}
        ),
        "pinion.teeth": z_1,
        "wheel.teeth": z_2,
    }
    options: list[tuple[float, dict[str, Any]]] = [
        (0.2, {"pair.pressure_angle": dice.pick(14.5, 17.5, 22.5, 25)}),
        (0.1, {"pair.tip_shortening": False}),
        (0.1, {"pair.backlash": module * dice.between(0.02, 0.08)}),
        (0.1, {"rack.addendum": 1.25, "rack.dedendum": 1.5, "rack.root_radius": 0.25}),
        (0.12, {dice.pick("pinion.shift", "wheel.shift"): dice.between(-0.3, 0.6)}),
        (0.1, {"pair.face_width": {"min": 5 * module, "max": 18 * module}}),
        (0.05, {"pair.module": {"min": 0.9 * module, "max": 1.1 * module}}),
        (0.05, {"pair.pressure_angle": {"min": 17, "max": 23}}),
        (0.04, {"rack.addendum": {"min": 0.85, "max": 1.15}}),
        (0.2 if helix else 0, {"pair.helix_angle": {"min": max(helix - 6, 0), "max": helix + 6}}),
        (0.1 if helix else 0, {"pair.double_helical": True}),
        (0.1, {"limits.specific_sliding": dice.between(0.5, 3)}),
        (0.3, {"limits.tip_thickness": dice.between(0.2, 0.7)}),
        (0.3, {"limits.contact_ratio": dice.between(1.05, 1.7)}),
        (0.5, {"pinion.hardness": dice.between(220, 620), "wheel.hardness": dice.between(200, 620)}),
    ]
    for probability, changes in options:
        if dice.chance(probability):
            spec |= changes
    return spec, module


def _crossed_axes(dice: Dice) -> dict[str, Any]:
    module = dice.pick(1, 2.5, 4, 8)
    if dice.chance(0.5):
        z_1, z_2 = round(dice.spread(11, 50)), round(dice.spread(14, 120))
        spec = {"pair.kind": "bevel", "pair.shaft_angle": dice.pick(90, 90, 60, 75)}
        spec["pair.face_width"] = module * np.hypot(z_1, z_2) * dice.between(0.08, 0.17)
        spec["pair.helix_angle"] = dice.pick(0, 0, 15)
        spec["solve.objective"] = dice.pick("wear", "life", "life", "backlash", "sliding")
    else:
        z_1, z_2 = dice.pick(1, 2, 4), round(dice.spread(24, 80))
        spec = {"pair.kind": "worm", "pair.worm_profile": dice.pick("archimedean", "involute")}
        spec["pair.center_distance"] = module * (z_2 + dice.between(8, 16)) / 2
        spec["pair.face_width"] = 7 * module
        spec["solve.objective"] = dice.pick("wear", "life", "life", "loss")
    spec |= {"pair.module": module, "pinion.teeth": z_1, "wheel.teeth": z_2}
    spec |= {"load.torque": module**3 * dice.spread(0.05, 2), "load.speed": dice.spread(100, 3000)}
    return spec | {"lubricant.friction": dice.between(0.03, 0.1)} | _wear_law(dice)


def _curved(dice: Dice) -> dict[str, Any]:
    module, z_1 = dice.pick(1, 3), round(dice.spread(16, 80))
    spec = {"pair.module": module, "pinion.teeth": z_1, "wheel.teeth": round(dice.spread(20, 120))}
    spec["rack.profile"] = dice.pick("convex", "concave", "concave-convex", "arc", "cycloid")
    spec["pair.face_width"] = 12 * module
    spec["solve.objective"] = dice.pick("wear", "contact", "bending")
    spec |= _duty(dice, module, z_1)
    return spec | ({"rack.profile": "free"} if dice.chance(0.06) else {})


def _duty(dice: Dice, module: float, z_1: int) -> dict[str, Any]:
    # A line load per module from light to beyond what the teeth carry.
    force = dice.spread(3, 60) * module * 12 * module
    duty = {
        "load.torque": force * module * z_1 / 2000,
        "load.speed": dice.spread(0.3, 30) * 60000 / (np.pi * module * z_1),
        "rating.method": dice.pick("iso6336", "iso6336", "gost21354"),
        "lubricant.friction": dice.between(0.02, 0.15),
    }
    for gear in ("pinion", "wheel"):
        duty |= {f"{gear}.sigma_Hlim": dice.between(700, 1500), f"{gear}.sigma_Flim": dice.between(250, 500)}
    options: list[tuple[float, dict[str, Any]]] = [
        (0.6, {"load.hours": dice.spread(10, 50000)}),
        (0.6, {"lubricant.viscosity": dice.pick(46, 100, 220, 460), "lubricant.friction": "niemann"}),
        (0.2, {"rating.lubricant_factor": dice.pick("friction", "viscosity"), "lubricant.viscosity": 150}),
        (0.3, {"limits.contact_safety": dice.between(1, 1.4), "limits.bending_safety": dice.between(1.2, 2)}),
        (0.1, {"limits.efficiency": dice.between(0.975, 0.995)}),
        (0.1, {"limits.specific_film_thickness": dice.between(0.2, 1), "lubricant.viscosity": 220}),
        (0.1, {"limits.flash_temperature": dice.between(20, 150)}),
        (0.2, {"factors.K_A": 1.25, "factors.K_v": 1.1, "factors.K_Hbeta": 1.2}),
    ]
    for probability, changes in options:
        if dice.chance(probability):
            duty |= changes
    return duty


def _wear_law(dice: Dice) -> dict[str, Any]:
    law: dict[str, Any] = {"life.load_sharing": dice.pick("equal", "elastic")}
    law["life.rolling_speed"] = dice.pick("pitch", "local")
    for gear in ("pinion", "wheel"):
        law |= {f"{gear}.wear_C": dice.spread(1e5, 1e7), f"{gear}.wear_m": dice.between(1, 2.5)}
        law |= {f"{gear}.shear_strength": dice.between(200, 400), f"{gear}.allowed_wear": 0.3}
    return law
