"""The rules for sizing a new canal that the live checks do not need (VSN 1 to 5)."""

import math

from vtsguard.method.angles import off_axis
from vtsguard.method.constants import STOPPED_MS
from vtsguard.method.depth import heel_allowance_m
from vtsguard.method.drift import BROADSIDE_DEG, current_set_deg
from vtsguard.method.grid import Reading
from vtsguard.method.tables import Tables

MIN_TURN_RADIUS = 4.5  # in ship lengths
MAX_SILTING_ALLOWANCE_M = 1.2
MAX_LEVEL_RANGE_M = 1.4  # from the lowest level to the median; beyond it VSN 1.3 asks for a study of costs
SMALL_TIMBER_CARRIER_T = 6000


def one_way_serves(passage_h: float, ships_per_day: float) -> bool:
    return passage_h * ships_per_day < 24


def reference_exceedance_percent(lowest_m: float, median_m: float) -> int:
    """How often the reference level is exceeded; 100 is the lowest observed. Between rows the lower level is kept."""
    range_cm = round((median_m - lowest_m) * 100, 6)
    return next((percent for step, percent in ((140, 97), (105, 98), (70, 99)) if range_cm >= step), 100)


def apparent_drift_deg(tables: Tables, loading: str, speed_ms: float, wind_ms: float, wind_angle_deg: float) -> Reading:
    """From the apparent wind; `loading` is "laden" or "ballast"."""
    grid = tables.wind_drift_apparent[loading]
    drift, assumed = grid.hazard(wind_ms / max(speed_ms, STOPPED_MS), off_axis(wind_angle_deg))
    return Reading(min(drift, BROADSIDE_DEG), assumed)


def shielded_set_deg(
    speed_ms: float, current_ms: float, current_angle_deg: float, bank_depth_m: float, draught_m: float
) -> float:
    """For sizing, the cut's shelter scales the angle, where the live check scales the current."""
    return current_set_deg(speed_ms, current_ms, current_angle_deg) * min(max(bank_depth_m, 0.0) / draught_m, 1.0)


def silted_slope(dredged_slope: float, cut_m: float) -> float:
    """m1, the slope to which the side of a cut has slumped when it is next dredged."""
    return dredged_slope * (2.0 - 0.5 * min(max((cut_m - 1.5) / 3.5, 0.0), 1.0))


def design_heel_deg(ship_type: str, timber_carrier: bool, deadweight_t: float | None) -> float:
    if timber_carrier and (deadweight_t is None or deadweight_t < SMALL_TIMBER_CARRIER_T):
        return 8.0
    return 2.0 if ship_type == "tanker" else 4.0


def design_heel_allowance_m(beam_m: float, heel_deg: float, bed_allowance_m: float) -> float:
    """z0 of the 1970 text, which lets the heel use up the bed allowance."""
    return max(heel_allowance_m(beam_m, heel_deg) - bed_allowance_m, bed_allowance_m / 2)


def dredged_cut_m(cut_m: float, yearly_silting: float, years: float) -> float:
    """How deep to dredge so that `cut_m` is left after that many years."""
    return cut_m / math.pow(1 - yearly_silting, years)
