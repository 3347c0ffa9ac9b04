"""Drift by wind and set by current (RD appendix 1, VSN 3.4)."""

import math

from vtsguard.method.constants import STOPPED_MS
from vtsguard.method.grid import Reading
from vtsguard.method.hull import Hull
from vtsguard.method.section import Section
from vtsguard.method.tables import Tables

MAX_DRIFT_DEG = 25.0  # drift plus set
BROADSIDE_DEG = 90.0


def wind_drift_deg(
    tables: Tables, hull: Hull, section: Section, speed_ms: float, wind_ms: float, wind_angle_deg: float
) -> Reading:
    if wind_ms <= 0:
        return Reading(0.0)
    deep = tables.wind_drift_true.hazard(wind_angle_deg, wind_ms / max(speed_ms, STOPPED_MS), hull.windage_ratio)
    factor = tables.wind_drift_depth_factor.hazard(section.depth_m / hull.draught_m)
    # The table is for deep water, so the factor, however far it is extended, stops at 1.
    return Reading(min(deep.value * min(factor.value, 1.0), BROADSIDE_DEG), deep.assumed + factor.assumed)


def shielded_current_ms(hull: Hull, section: Section, current_ms: float, shielding: bool = True) -> float:
    """The current that she feels when the lower part of her hull is inside the cut."""
    if shielding and section.bank_depth_m < hull.draught_m:
        return current_ms * math.sqrt(section.bank_depth_m / hull.draught_m)
    return current_ms


def current_set_deg(speed_ms: float, current_ms: float, current_angle_deg: float) -> float:
    """The angle is the one that the current comes from. A current that she cannot stem gives 90°."""
    if current_ms <= 0:
        return 0.0
    angle = math.radians(current_angle_deg)
    headway = speed_ms - current_ms * math.cos(angle)
    if speed_ms <= 0 or headway <= 0:
        return BROADSIDE_DEG
    return math.degrees(math.atan(current_ms * abs(math.sin(angle)) / headway))
