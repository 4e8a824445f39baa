"""Blok's flash temperature: the brief rise of a flank's temperature as a sliding contact passes over it."""

from gearopt.physics.maths import Number, absolute, sqrt

LEAST_PECLET = 5.0
"""Blok's formula takes the heat source to be fast: both flanks' Péclet numbers are at least this."""


def effusivity(conductivity: Number, density: Number, specific_heat: Number) -> Number:
    """B = √(λ ρ c), in W √s / (m² K), from W/(m K), kg/m³ and J/(kg K)."""
    return sqrt(conductivity * density * specific_heat)


def flash_temperature(
    friction: Number, load: Number, half_width: Number, v_1: Number, v_2: Number, B_1: Number, B_2: Number
) -> Number:
    """ΔT = 1.11 f w |v1 − v2| / ((B1 √v1 + B2 √v2) √(2 b_H)), in K (Blok 1937).

    `load` is in N/mm, Hertz's `half_width` in mm, the flanks' speeds past the contact in mm/s, and B is
    each flank's `effusivity`.
    """
    heat = friction * load * absolute(v_1 - v_2)
    return 1.11e3 * heat / ((B_1 * sqrt(v_1) + B_2 * sqrt(v_2)) * sqrt(2 * half_width))


def peclet_number(
    speed: Number, half_width: Number, conductivity: Number, density: Number, specific_heat: Number
) -> Number:
    """Pe = v b_H ρ c / λ, from mm/s and mm."""
    return 1e-6 * speed * half_width * density * specific_heat / conductivity
