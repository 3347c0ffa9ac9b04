"""A simulated ship. She knows of the service only what it publishes, and does as it says."""

from bisect import bisect_right
from dataclasses import dataclass
from datetime import datetime
from math import atan2, cos, degrees, hypot, inf, radians, sin
from typing import Any, Literal

from vtsguard.picture.geometry import Canal, Direction
from vtsguard.sim import sentences
from vtsguard.sim.sentences import Particulars
from vtsguard.units import KNOT_MS, iso

_COMMITTED_M = 100.0  # with her bow nearer the entrance than this, she can no longer stop outside
_LINED_UP_M = 400.0  # from here in she keeps to her lane
_OUT_OF_RANGE_M = 500.0
_BERTHING_M = 600.0
_HASTE = 1.15  # how much faster than her plan she will go to catch her slot
_ASK_AGAIN_S = 120.0


@dataclass(frozen=True, slots=True)
class Call:
    """One ship's call at the port: when she comes, what she asks, and how well she is handled."""

    ship: Particulars
    direction: Direction
    appears_at: float
    range_m: float = 2500.0  # off her entrance when she appears
    cruise_kn: float = 9.0
    asks: bool = True  # or leaves it to the service to notice her
    asked_kn: float | None = None
    asked_for: float | None = None  # the time of entry
    anchorage_m: float = 1200.0  # how far off the entrance she waits
    splay: float = 0.12  # how steeply her way to the anchorage leaves the axis, to her starboard
    late_s: float = 0.0  # her error at the entrance
    speed_error: float = 0.0  # and in the canal, as a share of the advised speed
    heeds: bool = True  # or she sails straight in, whatever she is told
    patience_s: float = inf  # refused for this long, she goes elsewhere
    berth: tuple[float, float] | None = None  # along_m and offset_m


class Ship:
    """`run_m` is her midpoint's distance from her own entrance, negative outside."""

    def __init__(self, call: Call, canal: Canal) -> None:
        self.call, self.canal = call, canal
        self.state: Literal["outside", "inside", "moored", "leaving", "gone"] = "outside"
        self.time, self.run_m, self.speed_kn = call.appears_at, -call.range_m, call.cruise_kn
        self.gave_up = False
        self._cleared = False
        self._slot: float | None = None
        self._speeds_kn: dict[str, float] = {}
        self._refused_since: float | None = None
        # One that waits to be noticed asks after all, if she has heard nothing by the time she could be there.
        self._ask_at = call.appears_at + (0 if call.asks else call.range_m / (call.cruise_kn * KNOT_MS))
        self._asked = 0
        self._legs = canal.legs if call.direction == "inbound" else canal.legs[::-1]
        self._ends_m = [
            canal.run_m(leg.to_m if call.direction == "inbound" else leg.from_m, call.direction) for leg in self._legs
        ]
        self._stop_m = -_COMMITTED_M - call.ship.length_m / 2
        self._berth_m = canal.run_m(call.berth[0], call.direction) if call.berth else inf

    def hear_advisory(self, advisory: dict[str, Any] | None) -> None:
        if advisory is None:
            if self.state == "outside":
                self._slot, self._ask_at = None, self.time + _ASK_AGAIN_S
            return
        if self._asked or not self.call.asks:
            self._ask_at = inf
        if self.state == "outside" and not advisory["in_canal"]:
            self._slot = seconds(advisory["enter_at"]) if advisory["plan"] else None
            self._speeds_kn |= {leg["leg"]: leg["speed_kn"] for leg in advisory["plan"]}
            if advisory["plan"]:
                self._refused_since = None
            elif self._refused_since is None:
                self._refused_since = self.time
        elif advisory["verdict"] == "no_go" and (window := advisory["speed_window_kn"]):
            # Told in the canal that her speed will not do, she takes the nearest that will, with a little in hand.
            spare_kn = min(0.3, (window[1] - window[0]) / 2)
            for leg, speed_kn in self._speeds_kn.items():
                if not window[0] <= speed_kn <= window[1]:
                    self._speeds_kn[leg] = min(max(speed_kn, window[0] + spare_kn), window[1] - spare_kn)

    def hear_flag(self, flag: dict[str, Any] | None) -> None:
        self._cleared = bool(flag and flag["cleared"])

    def request(self) -> dict[str, Any] | None:
        """What she asks now, if anything: when she appears, and again if her request ends before she has entered."""
        if self.state != "outside" or self.time < self._ask_at:
            return None
        call, ship = self.call, self.call.ship
        self._asked += 1
        self._ask_at = self.time + 5 * _ASK_AGAIN_S
        request: dict[str, Any] = {"id": f"{ship.mmsi}-{self._asked}", "mmsi": ship.mmsi, "direction": call.direction}
        request["ship"] = {key: getattr(ship, key) for key in ("name", "type", "length_m", "beam_m", "draught_m")}
        if call.asked_kn:
            request["speed_kn"] = call.asked_kn
        if call.asked_for and call.asked_for > self.time:
            request["enter_at"] = iso(call.asked_for)
        return request

    def sail(self, until: float) -> list[tuple[float, float]]:
        """Move her on. Returns the time and run at each change of speed, the last being `until`."""
        if self.state == "outside" and self._refused_since is not None and self.run_m <= self._stop_m:
            if self.call.heeds and self.time - self._refused_since > self.call.patience_s:
                self.state, self.gave_up = "leaving", True
        track = []
        while self.time < until:
            self.speed_kn, mark_m = self._helm()
            speed_ms = self.speed_kn * KNOT_MS * (-1 if self.gave_up else 1)
            reached_at = self.time + (mark_m - self.run_m) / speed_ms if speed_ms else inf
            if reached_at <= until:
                self.time, self.run_m = reached_at, mark_m
                self._pass_mark()
            else:
                self.time, self.run_m = until, self.run_m + speed_ms * (until - self.time)
            track.append((self.time, self.run_m))
        return track

    def _helm(self) -> tuple[float, float]:
        """Her speed, and the run at which to think again."""
        if self.state == "outside":
            return self._approach()
        if self.state == "inside":
            step = bisect_right(self._ends_m, self.run_m)
            speed_kn = self._planned_kn(step) * (1 + self.call.speed_error)
            to_berth_m = self._berth_m - self.run_m
            if to_berth_m <= _BERTHING_M:
                return max(speed_kn * (to_berth_m / _BERTHING_M) ** 0.5, 1.5), self._berth_m
            return speed_kn, min(self._ends_m[step], self._berth_m - _BERTHING_M)
        if self.state == "moored":
            return 0.0, inf
        if self.gave_up:
            return self.call.cruise_kn, -inf if self.state == "gone" else min(-self.call.range_m, self.run_m) - 1
        return self.speed_kn, inf if self.state == "gone" else self.canal.length_m + _OUT_OF_RANGE_M

    def _approach(self) -> tuple[float, float]:
        planned_kn, anchorage_m = self._planned_kn(0), -self.call.anchorage_m
        if self.run_m > self._stop_m or not self.call.heeds:
            return self.speed_kn, 0.0
        needed_kn = 0.0
        if self._slot is not None:
            needed_kn = -self.run_m / max(self._slot + self.call.late_s - self.time, 1.0) / KNOT_MS
        # Stopped, she waits until the run in takes her planned speed. Under way, she would rather slow down than stop.
        if needed_kn >= planned_kn * (0.6 if self.speed_kn else 0.95):
            speed_kn = min(needed_kn, _HASTE * max(planned_kn, self.call.cruise_kn))
            if self.run_m < self._stop_m:
                return speed_kn, self._stop_m
            return (min(speed_kn, _HASTE * planned_kn) if self._cleared else 0.0), 0.0
        return (self.call.cruise_kn if self.run_m < anchorage_m else 0.0), anchorage_m

    def _planned_kn(self, step: int) -> float:
        return self._speeds_kn.get(self._legs[step].id, self.call.cruise_kn)

    def _pass_mark(self) -> None:
        if self.state == "leaving":
            self.state = "gone"
        elif self.run_m >= self._berth_m:
            self.state = "moored"
        elif self.run_m >= 0:
            self.state = "inside" if self.run_m < self._ends_m[-1] else "leaving"

    def report(self) -> str:
        """Her position report, from her antenna."""
        ship, way = self.call.ship, 1 if self.call.direction == "inbound" else -1
        along_m, offset_m = self.canal.run_m(self.run_m, self.call.direction), self._offset_m(self.run_m)
        sheer = 0.0 if self.state == "moored" else self._offset_m(self.run_m + 1) - offset_m
        off_axis_deg = degrees(atan2(sheer, way)) + 180 * self.gave_up
        course_deg = self.canal.leg_at(along_m).bearing_deg + off_axis_deg
        aft_m, angle = ship.antenna_to_bow_m - ship.length_m / 2, radians(off_axis_deg)
        place = self.canal.position(along_m - aft_m * cos(angle), offset_m - aft_m * sin(angle))
        speed_kn = self.speed_kn * hypot(1, sheer)
        return sentences.position(ship.mmsi, place, speed_kn, course_deg, moored=self.state == "moored")

    def _offset_m(self, run_m: float) -> float:
        """A little to her own starboard of the axis, and more so in a passing place."""
        own_side = 1 if self.call.direction == "inbound" else -1
        along_m = self.canal.run_m(run_m, self.call.direction)
        leg = self.canal.leg_at(along_m)
        lane_m = 8.0
        if leg.settings.passing == "always":
            into_m = max(min(along_m - leg.from_m, leg.to_m - along_m, _LINED_UP_M), 0.0)
            lane_m += leg.settings.width_m / 6 * into_m / _LINED_UP_M
        offset_m = own_side * (lane_m + self.call.splay * max(-run_m - _LINED_UP_M, 0.0))
        if self.call.berth:
            share = min(max(1 - (self._berth_m - run_m) / _BERTHING_M, 0.0), 1.0)
            offset_m += share * (self.call.berth[1] - offset_m)
        return offset_m


def seconds(moment: str) -> float:
    """A published time, in Unix seconds."""
    return datetime.fromisoformat(moment).timestamp()
