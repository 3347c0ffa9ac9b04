"""Drift and set in each wind of the rose, and the lane that the worst of them needs."""

from collections.abc import Sequence
from dataclasses import dataclass

from vtsguard.method.angles import off_track
from vtsguard.method.drift import MAX_DRIFT_DEG, current_set_deg
from vtsguard.method.lane import lane_m
from vtsguard.method.sizing import apparent_drift_deg, shielded_set_deg
from vtsguard.method.tables import Tables
from vtsguard.method.wind import apparent_wind
from vtsguard.studies.design.inputs import Ship, Wind

LOADINGS = ("laden", "ballast")


@dataclass(frozen=True, slots=True)
class Drift:
    """In one wind, going whichever way along the reach is worse."""

    wind_from_deg: float
    wind_ms: float
    wind_angle_deg: float
    current_ms: float
    apparent_wind_ms: float
    apparent_angle_deg: float
    drift_deg: float
    open_set_deg: float  # without the cut's shelter
    set_deg: float
    total_deg: float
    assumed: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Lane:
    worst: Drift
    angle_deg: float  # held to 25
    lane_m: float
    winds: tuple[Drift, ...]


@dataclass(frozen=True, slots=True)
class Exposure:
    """The weather on one reach."""

    tables: Tables
    winds: Sequence[Wind]
    bearing_deg: float
    bank_depth_m: float  # at the high level

    def lane(self, ship: Ship, loading: str, speed_ms: float) -> Lane:
        drifts = tuple(self.drift(ship, loading, speed_ms, wind) for wind in self.winds)
        worst = max(drifts, key=lambda drift: drift.total_deg)
        angle = min(worst.total_deg, MAX_DRIFT_DEG)
        return Lane(worst, angle, lane_m(ship.length_m, ship.beam_m, angle, speed_ms), drifts)

    def drift(self, ship: Ship, loading: str, speed_ms: float, wind: Wind) -> Drift:
        ways = (self._on_track(ship, loading, speed_ms, wind, self.bearing_deg + turn) for turn in (0, 180))
        return max(ways, key=lambda drift: (round(drift.total_deg, 6), drift.apparent_wind_ms))

    def strongest_wind_ms(self, ship: Ship, loading: str, speed_ms: float, wind: Wind) -> int | None:
        """The whole m/s up to which drift plus set stays within 25°. None if the current alone takes more."""
        strongest = None
        for wind_ms in range(int(wind.speed_ms) + 1):
            lighter = wind.model_copy(update={"speed_ms": wind_ms})
            if self.drift(ship, loading, speed_ms, lighter).total_deg > MAX_DRIFT_DEG:
                break
            strongest = wind_ms
        return strongest

    def _on_track(self, ship: Ship, loading: str, speed_ms: float, wind: Wind, track_deg: float) -> Drift:
        wind_angle, current_angle = off_track(wind.from_deg, track_deg), off_track(wind.current_from_deg, track_deg)
        apparent_ms, apparent_deg = apparent_wind(speed_ms, wind.speed_ms, wind_angle)
        drift, assumed = apparent_drift_deg(self.tables, loading, speed_ms, apparent_ms, apparent_deg)
        set_deg = shielded_set_deg(
            speed_ms, wind.current_ms, current_angle, self.bank_depth_m, ship.draught_when(loading)
        )
        return Drift(
            wind_from_deg=wind.from_deg,
            wind_ms=wind.speed_ms,
            wind_angle_deg=wind_angle,
            current_ms=wind.current_ms,
            apparent_wind_ms=apparent_ms,
            apparent_angle_deg=apparent_deg,
            drift_deg=drift,
            open_set_deg=current_set_deg(speed_ms, wind.current_ms, current_angle),
            set_deg=set_deg,
            total_deg=drift + set_deg,
            assumed=assumed,
        )
