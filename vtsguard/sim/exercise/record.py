"""What really happened in a run, and what the service published meanwhile. The judge sees nothing else."""

from bisect import bisect_left, bisect_right
from collections import Counter
from dataclasses import dataclass, field
from math import inf
from typing import Any, NamedTuple

from vtsguard.sim.sea import Weather
from vtsguard.sim.ship import Call, seconds


class Timetable(NamedTuple):
    """The plan of an advisory: when she is to be at her entrance and at the end of each leg."""

    runs_m: list[float]
    times: list[float]
    speeds_kn: dict[str, float]


class Flag(NamedTuple):
    time: float
    cleared_on: Timetable | None  # None while it is down, or is up for a ship that is already in the canal
    up: bool
    ended: bool  # its topic was emptied, as her request was over


@dataclass(slots=True)
class Voyage:
    """A ship's true track, straight between its points, as runs from her own entrance."""

    call: Call
    times: list[float]
    runs_m: list[float]
    heard: list[float] = field(default_factory=list)  # when her reports got through
    flags: list[Flag] = field(default_factory=list)  # every change, of the flag or of the plan behind it
    verdicts: list[tuple[float, str]] = field(default_factory=list)  # every change before she entered
    withdrawals: int = 0
    gave_up: bool = False

    def run_at(self, time: float) -> float:
        return between(self.times, self.runs_m, time)

    def time_at(self, run_m: float) -> float:
        """When she first got so far; inf if she never did."""
        if self.gave_up or run_m > self.runs_m[-1]:
            return inf
        return between(self.runs_m, self.times, run_m)

    def speed_ms(self, time: float) -> float:
        after = min(max(bisect_right(self.times, time), 1), len(self.times) - 1)
        return (self.runs_m[after] - self.runs_m[after - 1]) / (self.times[after] - self.times[after - 1])


def between(xs: list[float], ys: list[float], x: float) -> float:
    """On the straight line between two points; level beyond the ends."""
    after = bisect_left(xs, x)
    if after == 0 or after == len(xs):
        return ys[0] if after == 0 else ys[-1]
    return ys[after - 1] + (ys[after] - ys[after - 1]) * (x - xs[after - 1]) / (xs[after] - xs[after - 1])


class Sample(NamedTuple):
    time: float
    weather: Weather
    heard: bool


@dataclass(slots=True)
class Alert:
    kind: str
    ships: frozenset[int]
    raised_at: float
    text: str
    resolved_at: float = inf


@dataclass(slots=True)
class Record:
    voyages: dict[int, Voyage] = field(default_factory=dict)
    samples: list[Sample] = field(default_factory=list)  # all that the weather station measured
    alerts: list[Alert] = field(default_factory=list)
    rejections: list[str] = field(default_factory=list)
    traffic: Counter[str] = field(default_factory=Counter)  # sentences and advisories
    ended_at: float = 0.0
    _advisories: dict[int, dict[str, Any]] = field(default_factory=dict)
    _alerts: dict[str, Alert] = field(default_factory=dict)

    def sailed(self, call: Call, points: list[tuple[float, float]]) -> None:
        if (voyage := self.voyages.get(call.ship.mmsi)) is None:
            voyage = self.voyages[call.ship.mmsi] = Voyage(call, [call.appears_at], [-call.range_m])
        for time, run_m in points:
            if time > voyage.times[-1]:
                voyage.times.append(time)
                voyage.runs_m.append(run_m)

    def published(self, time: float, topic: str, payload: dict[str, Any] | None) -> None:
        kind, _, name = topic.partition("/")
        if kind == "clearance":
            self._flag(time, int(name), payload)
        elif payload is None:
            self._advisories.pop(int(name) if kind == "advisory" else 0, None)
        elif kind == "advisory":
            self._advisory(time, payload)
        elif kind == "alert":
            self._alert(time, payload)
        elif kind == "rejected":
            self.rejections.append(payload["error"])

    def _advisory(self, time: float, advisory: dict[str, Any]) -> None:
        voyage, before = self.voyages[advisory["mmsi"]], self._advisories.get(advisory["mmsi"])
        self._advisories[advisory["mmsi"]] = advisory
        self.traffic["advisories"] += 1
        voyage.withdrawals += advisory["withdrawn"] and not (before and before["withdrawn"])
        if not advisory["in_canal"] and not (voyage.verdicts and voyage.verdicts[-1][1] == advisory["verdict"]):
            voyage.verdicts.append((time, advisory["verdict"]))

    def _flag(self, time: float, mmsi: int, flag: dict[str, Any] | None) -> None:
        up, advisory, timetable = bool(flag and flag["cleared"]), self._advisories.get(mmsi), None
        if flag and up and advisory and advisory["id"] == flag["advisory_id"] and not advisory["in_canal"]:
            legs = advisory["plan"]
            timetable = Timetable(
                [0.0, *(abs(leg["to_m"] - legs[0]["from_m"]) for leg in legs)],
                [seconds(legs[0]["enter_at"]), *(seconds(leg["leave_at"]) for leg in legs)],
                {leg["leg"]: leg["speed_kn"] for leg in legs},
            )
        flags = self.voyages[mmsi].flags
        if not flags or flags[-1][1:] != (timetable, up, flag is None):
            flags.append(Flag(time, timetable, up, flag is None))

    def _alert(self, time: float, alert: dict[str, Any]) -> None:
        if alert["state"] == "resolved":
            self._alerts.pop(alert["id"]).resolved_at = time
        elif alert["id"] not in self._alerts:
            ships = frozenset(mmsi for mmsi in (alert["mmsi"], alert["other_mmsi"]) if mmsi)
            self._alerts[alert["id"]] = Alert(alert["kind"], ships, time, alert["text"])
            self.alerts.append(self._alerts[alert["id"]])
