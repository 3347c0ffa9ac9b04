"""Which ships may meet (RD 2.6, appendices 3 to 6)."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from vtsguard.method.angles import off_axis
from vtsguard.method.hull import Hull
from vtsguard.method.section import Section
from vtsguard.units import KNOT_MS

Way = Literal["both", "nomogram", "algorithm"]

MAX_WIND_MS = 10.0
CALM_MS = 0.5
LIGHT_WIND_MS = 5.0
CALM_K = 2.60
LIGHT_WIND_K = 3.15
FRESH_WIND_K = 3.70
CLEARANCE_BEAMS = 3


class Party(NamedTuple):
    """One of two ships that meet."""

    hull: Hull
    speed_ms: float
    cross_current_ms: float = 0.0  # across the axis, shielded for her draught


@dataclass(frozen=True, slots=True)
class Passing:
    smaller_beam_m: float
    limit_m: float  # the widest ship that may meet the larger one; 0 when none may
    nomogram_limit_m: float | None  # None when that way is not in use, or the wind rules out any meeting
    algorithm_limit_m: float | None
    too_windy: bool
    clearance_m: float  # expected between the hulls when neither slows

    @property
    def allowed(self) -> bool:
        return self.smaller_beam_m <= self.limit_m


def nomogram_factor(wind_ms: float, fresh_wind_k: float = FRESH_WIND_K) -> float:
    """K, a ship's lane in beams, for winds up to 10 m/s."""
    if wind_ms < CALM_MS:
        return CALM_K
    return LIGHT_WIND_K if wind_ms <= LIGHT_WIND_MS else fresh_wind_k


def algorithm_factor(party: Party, wind_ms: float, wind_angle_deg: float) -> float:
    """K, a ship's lane in beams."""
    angle, current, windage = off_axis(wind_angle_deg), abs(party.cross_current_ms), party.hull.windage_ratio
    lane = 2.6 + 0.0063 * angle + 0.0033 * angle * current + (0.16 + 0.0018 * angle) * max(current, current**2)
    for_speed = 0.97 * math.exp(0.037 * abs(party.speed_ms / KNOT_MS - 9))
    for_wind = 0.79 + 0.01 * wind_ms
    for_windage = 0.129 * windage + 0.936 if windage < 2.5 else 0.215 * (windage - 2.5) + 1.27
    for_size = 1 + 0.56 * math.exp(-0.03 * party.hull.displacement_t / 1000)
    return lane * for_speed * for_wind * for_windage * for_size


def beam_limit_m(
    section: Section,
    larger_beam_m: float,
    larger_k: float,
    smaller_k: float,
    safe_width_m: float | None = None,
    narrowed_sides: int = 0,
) -> float:
    """The widest ship that may meet one of `larger_beam_m`. A narrowed side loses the room over its slope."""
    slope = section.side_slope
    room = (section.width_m if safe_width_m is None else safe_width_m) + (2 - narrowed_sides) * section.depth_m * slope
    return max((room - larger_beam_m * (1.5 + larger_k + 0.4 * slope)) / (0.5 + 0.8 * smaller_k + 0.4 * slope), 0.0)


def passing(
    section: Section,
    one: Party,
    other: Party,
    wind_ms: float,
    wind_angle_deg: float,
    *,
    way: Way = "both",
    fresh_wind_k: float = FRESH_WIND_K,
    safe_width_m: float | None = None,
    narrowed_sides: int = 0,
) -> Passing:
    """The ships may come in either order, and the wind's angle may be off either's track."""
    smaller_beam, larger_beam = sorted((one.hull.beam_m, other.hull.beam_m))
    clearance = CLEARANCE_BEAMS * larger_beam
    if wind_ms > MAX_WIND_MS:
        return Passing(smaller_beam, 0.0, None, None, True, clearance)

    nomogram = algorithm = None
    if way != "algorithm":
        k = nomogram_factor(wind_ms, fresh_wind_k)
        nomogram = beam_limit_m(section, larger_beam, k, k, safe_width_m, narrowed_sides)
    if way != "nomogram":
        # Of two equal beams, the ship with the larger K counts as the larger, which is the stricter order.
        (_, smaller_k), (_, larger_k) = sorted(
            (party.hull.beam_m, algorithm_factor(party, wind_ms, wind_angle_deg)) for party in (one, other)
        )
        algorithm = beam_limit_m(section, larger_beam, larger_k, smaller_k, safe_width_m, narrowed_sides)
    limit = min(found for found in (nomogram, algorithm) if found is not None)
    return Passing(smaller_beam, limit, nomogram, algorithm, False, clearance)
