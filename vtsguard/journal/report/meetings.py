"""Where ships really met or overtook, found from their tracks and not from any plan."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, product

from vtsguard.journal.report.incident import SILENCE_S, UNDER_WAY_KN, Fix, Incident, Ship
from vtsguard.units import KNOT_MS

_SAME_MEETING_S = 300  # ships abreast can change places several times


@dataclass(frozen=True, slots=True)
class Meeting:
    ships: tuple[Ship, Ship]  # the inbound ship first, or the overtaking one
    fixes: tuple[Fix, Fix]
    overtaking: bool
    allowed: bool | None  # as the service last foresaw it
    silence_s: float  # between the reports on either side, for the ship that was heard less

    @property
    def time(self) -> float:
        return self.fixes[0].time

    @property
    def estimated(self) -> bool:
        return self.silence_s > SILENCE_S

    @property
    def between_sides_m(self) -> float | None:
        one, other = (ship.beam_m for ship in self.ships)
        return abs(self.fixes[0].offset_m - self.fixes[1].offset_m) - (one + other) / 2 if one and other else None


def meetings(incident: Incident) -> list[Meeting]:
    moving = [ship for ship in incident.ships.values() if ship.moved and not ship.small]
    found = []
    for one, other in combinations(moving, 2):
        for run, other_run in product(one.runs, other.runs):
            last = None
            for time in _abreast(run, other_run):
                if last is None or time - last > _SAME_MEETING_S:
                    found += _meeting(incident, time, (one, run), (other, other_run))
                last = time
    return sorted(found, key=lambda meeting: meeting.time)


def _meeting(incident: Incident, time: float, *pair: tuple[Ship, list[Fix]]) -> list[Meeting]:
    """Nothing if either ship lay still, or they were outside the canal."""
    rated = [(_rate_ms(run, time), ship, fix_at(run, time)) for ship, run in pair]
    if any(abs(rate) < UNDER_WAY_KN * KNOT_MS or fix.leg is None for rate, _, fix in rated):
        return []
    overtaking = rated[0][0] * rated[1][0] > 0
    rated.sort(key=lambda each: abs(each[0]) if overtaking else each[0], reverse=True)
    (_, one, fix), (_, other, other_fix) = rated
    foreseen = incident.foreseen.get(frozenset((one.mmsi, other.mmsi)), [])
    recent = [allowed for when, allowed in foreseen if time - _SAME_MEETING_S <= when <= time]
    silence_s = max(after.time - before.time for before, after in (_around(run, time) for _, run in pair))
    return [
        Meeting(
            (one, other), (fix, other_fix), overtaking, recent[-1] if recent and not overtaking else None, silence_s
        )
    ]


def _abreast(run: list[Fix], other: list[Fix]) -> Iterator[float]:
    start, end = max(run[0].time, other[0].time), min(run[-1].time, other[-1].time)
    if start >= end:
        return
    before: tuple[float, float] | None = None
    for time in sorted({fix.time for fix in run + other if start <= fix.time <= end}):
        apart_m = fix_at(run, time).along_m - fix_at(other, time).along_m
        if before and (before[1] < 0) != (apart_m < 0):
            yield before[0] + (time - before[0]) * before[1] / (before[1] - apart_m)
        before = time, apart_m


def _around(run: list[Fix], time: float) -> tuple[Fix, Fix]:
    index = min(max(bisect_right(run, time, key=lambda fix: fix.time), 1), len(run) - 1)
    return run[index - 1], run[index]


def _rate_ms(run: list[Fix], time: float) -> float:
    a, b = _around(run, time)
    return (b.along_m - a.along_m) / (b.time - a.time)


def fix_at(run: list[Fix], time: float) -> Fix:
    """Her place between two reports; before the first or after the last, that report's."""
    a, b = _around(run, time)
    share = min(max((time - a.time) / (b.time - a.time), 0), 1) if b.time > a.time else 0
    along_m, offset_m = a.along_m + share * (b.along_m - a.along_m), a.offset_m + share * (b.offset_m - a.offset_m)
    return (a if share < 0.5 else b)._replace(time=time, along_m=along_m, offset_m=offset_m)
