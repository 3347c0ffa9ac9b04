"""The width that a ship sweeps (entry paper, equations 1 and 7)."""

import math


def swept_width_m(length_m: float, beam_m: float, angle_deg: float) -> float:
    """At an angle to her track. Past the angle of her diagonal she is taken to sweep all of it."""
    angle = min(math.radians(abs(angle_deg)), math.atan2(length_m, beam_m))
    return length_m * math.sin(angle) + beam_m * math.cos(angle)
