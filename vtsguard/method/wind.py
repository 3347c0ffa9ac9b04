"""The wind in which a ship keeps control (RD 1.4)."""

import math

BEAM_SECTOR_DEG = (70.0, 120.0)


def in_beam_sector(wind_angle_deg: float | None) -> bool:
    """A wind of unknown direction may be in it."""
    return wind_angle_deg is None or BEAM_SECTOR_DEG[0] <= wind_angle_deg <= BEAM_SECTOR_DEG[1]


def wind_limit_ms(speed_ms: float, wind_angle_deg: float | None, max_wind_ms: float, speed_ratio: float) -> float:
    """The most wind allowed from that angle; `max_wind_ms` is the leg's limit from any direction."""
    if in_beam_sector(wind_angle_deg):
        return min(max_wind_ms, speed_ratio * max(speed_ms, 0.0))
    return max_wind_ms


def apparent_wind(speed_ms: float, wind_ms: float, wind_angle_deg: float) -> tuple[float, float]:
    """Its speed in m/s and its angle off the track in degrees."""
    angle = math.radians(wind_angle_deg)
    along, across = speed_ms + wind_ms * math.cos(angle), wind_ms * math.sin(angle)
    return math.hypot(along, across), math.degrees(math.atan2(across, along))
