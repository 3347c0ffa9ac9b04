"""The manoeuvring lane (VSN 3.2, 3.3)."""

from vtsguard.method.width import swept_width_m

YAW_TIME_S = 3.0


def yaw_allowance_m(speed_ms: float) -> float:
    """How far she strays before the helmsman brings her back."""
    return YAW_TIME_S * max(speed_ms, 0.0)


def lane_m(length_m: float, beam_m: float, angle_deg: float, speed_ms: float) -> float:
    """The angle is drift plus set. A one-way canal needs the lane plus one beam."""
    return swept_width_m(length_m, beam_m, angle_deg) + yaw_allowance_m(speed_ms)
