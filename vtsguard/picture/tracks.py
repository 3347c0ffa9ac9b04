"""One ship's motion in the canal's own terms."""

from dataclasses import dataclass, field
from math import atan2, cos, degrees, exp, hypot, radians, sin
from typing import NamedTuple

from vtsguard.nmea.reports import Position
from vtsguard.picture.geometry import Canal, Direction, Leg, Place, turn_deg
from vtsguard.units import KNOT_MS

STATIONARY_KN = 0.5
STATIONARY_AFTER_S = 180.0
MAKING_WAY_KN = 1.0
_SMOOTHING_S = 90.0
_REMEMBERED = 16  # reports whose positions and gaps are kept
_SWING_M = 100.0  # a stationary ship that reports a knot or two has not left until she has moved this far


@dataclass(slots=True)
class Track:
    key: int  # the MMSI, or ~MMSI for a second ship that uses the same one
    fix: Position
    heard: float
    leg: int = 0
    along_m: float = 0.0  # of her midpoint
    offset_m: float = 0.0
    speed_kn: float | None = None  # smoothed
    course_deg: float | None = None
    direction: Direction | None = None  # None while she crosses the axis, or has never been seen to move
    slow_since: float | None = None
    stationary_at: tuple[float, float] | None = None
    has_moved: bool = False
    inside: bool = False
    beside: bool = False  # her last report was out of the side of the canal, which takes two to believe
    transit: Direction | None = None  # announced as entered, and not yet as left
    farthest_m: float = 0.0  # of that transit
    approaching: Direction | None = None
    judged_kn: float = 0.0  # her speed when she last called for a fresh look
    judged_offset_m: float = 0.0
    lost: bool = False
    fades_at: float | None = None  # when a ship that went out of reception is taken to have left
    positions: list[tuple[float, float]] = field(default_factory=list)
    gaps_s: list[float] = field(default_factory=list)

    @property
    def mmsi(self) -> int:
        return self.fix.mmsi

    @property
    def stationary(self) -> bool:
        return self.stationary_at is not None

    @property
    def thinning(self) -> bool:
        """Her reports had begun to drop out, as they do towards the edge of reception."""
        return len(self.gaps_s) >= 4 and max(self.gaps_s) >= max(25.0, 2.5 * min(self.gaps_s))

    def hear(self, heard: float) -> None:
        if heard - self.heard >= 1:
            self.gaps_s.append(heard - self.heard)
            del self.gaps_s[:-_REMEMBERED]
        self.heard = heard

    def move(self, fix: Position, heard: float, place: Place, canal: Canal) -> None:
        """Take a report that has been believed. `place` is that of her midpoint."""
        gap_s = heard - self.heard
        track_deg = canal.legs[place.leg].bearing_deg
        speed_kn, course_deg = fix.speed_kn, fix.course_deg
        if (speed_kn is None or course_deg is None) and self.positions:
            ahead_m, across_m = place.along_m - self.along_m, place.offset_m - self.offset_m
            run_m = hypot(ahead_m, across_m)
            if speed_kn is None:
                speed_kn = run_m / gap_s / KNOT_MS if gap_s >= 2 else self.speed_kn
            if course_deg is None:
                course_deg = (track_deg + degrees(atan2(across_m, ahead_m))) % 360 if run_m >= 5 else self.course_deg
        if not self.positions or self.positions[-1] != (fix.lat, fix.lon):
            self.positions.append((fix.lat, fix.lon))
            del self.positions[:-_REMEMBERED]
        self.hear(heard)
        self.fix, self.lost, self.fades_at = fix, False, None
        self.leg, self.along_m, self.offset_m = place
        self.course_deg = fix.heading_deg if course_deg is None else course_deg
        if speed_kn is None:
            if fix.made_fast and not self.has_moved:
                self.speed_kn, self.stationary_at = 0.0, (self.along_m, self.offset_m)
            return
        self._smooth(speed_kn, gap_s)
        self._note_way(speed_kn, track_deg)

    def _smooth(self, speed_kn: float, gap_s: float) -> None:
        """Even out the noise of a steady speed, but follow a real change at once."""
        if self.speed_kn is None or abs(speed_kn - self.speed_kn) > 1.5:
            self.speed_kn = speed_kn
        else:
            self.speed_kn += (speed_kn - self.speed_kn) * (1 - exp(-max(gap_s, 1.0) / _SMOOTHING_S))

    def _note_way(self, speed_kn: float, track_deg: float) -> None:
        if speed_kn < STATIONARY_KN:
            if self.slow_since is None:
                self.slow_since = self.heard
            if not self.has_moved or self.heard - self.slow_since >= STATIONARY_AFTER_S:
                self.come_to_rest()
            return
        if self.stationary_at is not None:
            shift_m = hypot(self.along_m - self.stationary_at[0], self.offset_m - self.stationary_at[1])
            if speed_kn < 2 and shift_m < _SWING_M:
                return
        self.slow_since, self.stationary_at, self.has_moved = None, None, True
        if self.course_deg is not None and (speed_kn >= MAKING_WAY_KN or self.direction is None):
            off_deg = abs(turn_deg(track_deg, self.course_deg))
            if off_deg <= 60 or off_deg >= 120:
                self.direction = "inbound" if off_deg <= 60 else "outbound"
            elif self.transit is None:
                self.direction = None

    def come_to_rest(self) -> None:
        self.stationary_at, self.speed_kn, self.direction = (self.along_m, self.offset_m), 0.0, None


def midpoint(antenna: Place, leg: Leg, pointing_deg: float, ahead_m: float, starboard_m: float) -> tuple[float, float]:
    """How far along and off the axis her midpoint is, given how far it lies ahead and to starboard of her antenna."""
    angle = radians(pointing_deg - leg.bearing_deg)
    return (
        antenna.along_m + ahead_m * cos(angle) - starboard_m * sin(angle),
        antenna.offset_m + ahead_m * sin(angle) + starboard_m * cos(angle),
    )


class Approach(NamedTuple):
    """How a ship stands to one entrance."""

    distance_m: float
    beyond_m: float  # outside the entrance, along the axis
    aside_m: float
    off_course_deg: float | None  # between her course and the way in


def approach(canal: Canal, direction: Direction, place: Place, course_deg: float | None) -> Approach:
    """`place` must be measured from the entrance's leg, as it is for a ship off that end."""
    beyond_m = -canal.run_m(place.along_m, direction)
    aside_m = place.offset_m if direction == "inbound" else -place.offset_m
    # Aim a little inside the entrance, or a ship about to pass it off centre would seem to turn away.
    way_in_deg = canal.entrance(direction).track_deg(direction) + degrees(atan2(-aside_m, beyond_m + 300))
    off_deg = None if course_deg is None else abs(turn_deg(way_in_deg, course_deg))
    return Approach(hypot(beyond_m, aside_m), beyond_m, aside_m, off_deg)
