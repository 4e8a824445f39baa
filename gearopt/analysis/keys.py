"""The dotted keys that many modules name."""

from gearopt.spec.model import GEARS

TEETH = tuple(f"{gear}.teeth" for gear in GEARS)
SHIFTS = tuple(f"{gear}.shift" for gear in GEARS)
MODULE_KEYS = ("pair.module", "pair.diametral_pitch")
CENTER_DISTANCE = "pair.center_distance"
WIDTH = "pair.face_width"
RATIO = "pair.ratio"
PRESSURE_ANGLE = "pair.pressure_angle"
HELIX_ANGLE = "pair.helix_angle"
FRICTION = "lubricant.friction"

WORKING_ANGLE = "geometry.working_pressure_angle"
"""Not a spec key. A solver varies it in place of the centre distance: every formula is then defined."""
