"""The gap that a ship keeps from the one ahead (RD appendix 2)."""

from dataclasses import dataclass

from vtsguard.method.hull import Hull
from vtsguard.method.tables import Tables
from vtsguard.units import KNOT_MS

CABLE_M = 185.2


@dataclass(frozen=True, slots=True)
class Wake:
    distance_m: float  # from her bow to the leader's stern
    interval_min: float
    assumed: tuple[str, ...]


def wake(tables: Tables, follower: Hull, speed_ms: float, shallow_factor: float = 1.0) -> Wake:
    at = (speed_ms / KNOT_MS, shallow_factor * follower.gamma * follower.draught_m)
    distance, interval = tables.wake_distance.hazard(*at), tables.wake_interval.hazard(*at)
    return Wake(distance.value * CABLE_M, interval.value, distance.assumed + interval.assumed)
