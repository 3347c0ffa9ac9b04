"""Finds forbidden meetings and broken wake gaps in the ships' true tracks. It knows nothing of the planner."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise
from math import inf
from typing import NamedTuple

from vtsguard.picture.geometry import Canal, Leg
from vtsguard.settings.setup import Setup
from vtsguard.sim.exercise import conduct, rules
from vtsguard.sim.exercise.record import Record, Timetable, Voyage, between
from vtsguard.sim.exercise.rules import Mover, Station
from vtsguard.sim.exercise.tally import Tally
from vtsguard.sim.sea import Weather
from vtsguard.units import KNOT_MS, iso

ALERT_WITHIN_S = 15.0  # of the report that shows a meeting to be forbidden
_IN_LINE_S = 3600.0  # ships that enter further apart than this are counted, but not as a pair in line


class Transit(NamedTuple):
    voyage: Voyage
    entered_at: float
    left_at: float
    kept_to: Timetable | None  # the plan that she was cleared on, if she kept to it

    @property
    def mmsi(self) -> int:
        return self.voyage.call.ship.mmsi


class Meeting(NamedTuple):
    pair: tuple[Transit, Transit]
    time: float
    legs: list[Leg]  # all on which their hulls were abreast

    def __str__(self) -> str:
        return f"{self.pair[0].mmsi} and {self.pair[1].mmsi} at {iso(self.time)}"


def judge(setup: Setup, record: Record) -> Tally:
    return _Judge(setup, record).verdict()


def kept_to(voyage: Voyage, length_m: float, margin_s: float) -> Timetable | None:
    """She crossed the entrance with her flag up, and stayed within the margin of the plan then behind that flag."""
    entered_at = voyage.time_at(0.0)
    plan = next((flag.cleared_on for flag in reversed(voyage.flags) if flag.time <= entered_at), None)
    if plan is None:
        return None
    runs_m = (run_m for run_m in (*plan.runs_m, *voyage.runs_m) if 0 <= run_m <= length_m + 1)
    errors_s = (voyage.time_at(run_m) - between(plan.runs_m, plan.times, run_m) for run_m in runs_m)
    return plan if max(map(abs, errors_s)) <= margin_s else None


class _Judge:
    def __init__(self, setup: Setup, record: Record) -> None:
        self.setup, self.record, self.tally = setup, record, Tally()
        self.canal = Canal(setup.config.canal.legs)
        self.measured = Station(record.samples)
        self.reported = Station([sample for sample in record.samples if sample.heard])

    def verdict(self) -> Tally:
        transits = sorted(self._transits(), key=lambda transit: transit.entered_at)
        self.tally.counts.update(transits=len(transits), kept=sum(each.kept_to is not None for each in transits))
        for number, first in enumerate(transits):
            for second in transits[number + 1 :]:
                if second.entered_at > first.left_at + _IN_LINE_S:
                    break
                if first.voyage.call.direction == second.voyage.call.direction:
                    self._judge_line(first, second)
                elif meeting := self._meeting(first, second):
                    self._judge_meeting(meeting)
        conduct.review(self.setup, self.record, self.canal.length_m, self.tally)
        return self.tally

    def _transits(self) -> Iterator[Transit]:
        length_m, margin_s = self.canal.length_m, self.setup.config.traffic.timing_margin_min * 60
        for voyage in self.record.voyages.values():
            if (left_at := voyage.time_at(length_m + 1)) < inf:
                yield Transit(voyage, voyage.time_at(0.0), left_at, kept_to(voyage, length_m, margin_s))

    def _meeting(self, first: Transit, second: Transit) -> Meeting | None:
        one, other, length_m = first.voyage, second.voyage, self.canal.length_m
        early, late = max(one.times[0], other.times[0]), min(one.times[-1], other.times[-1])

        def have_met(time: float) -> bool:
            return one.run_at(time) + other.run_at(time) >= length_m

        if early >= late or have_met(early) or not have_met(late):
            return None
        while late - early > 0.01:
            middle = (early + late) / 2
            early, late = (early, middle) if have_met(middle) else (middle, late)
        # Their bows meet, and their sterns part, this far to either side of where their midpoints pass.
        one_ms, other_ms = one.speed_ms(late), other.speed_ms(late)
        reach_m = (one.call.ship.length_m * other_ms + other.call.ship.length_m * one_ms) / 2 / (one_ms + other_ms)
        along_m = self.canal.run_m(one.run_at(late), one.call.direction)
        legs = [leg for leg in self.canal.legs if leg.from_m < along_m + reach_m and along_m - reach_m < leg.to_m]
        return Meeting((first, second), late, legs) if legs else None

    def _why_forbidden(self, meeting: Meeting, weather: Weather, *, as_advised: bool = False) -> str | None:
        # A tide can be foreseen, so the level is always that of the meeting.
        weather = weather._replace(level_m=self.measured.at(meeting.time).level_m)
        for leg in meeting.legs:
            one, other = (
                Mover(
                    voyage.call,
                    plan.speeds_kn[leg.id] * KNOT_MS if plan and as_advised else voyage.speed_ms(meeting.time),
                )
                for voyage, _, _, plan in meeting.pair
            )
            if why := rules.why_forbidden(self.setup, leg, (one, other), weather):
                return why
        return None

    def _judge_meeting(self, meeting: Meeting) -> None:
        counts, (first, second) = self.tally.counts, meeting.pair
        forbidden = self._why_forbidden(meeting, self.measured.at(meeting.time))
        if not (first.kept_to and second.kept_to):
            counts.update(meetings_unkept=1, forbidden_unkept=bool(forbidden))
            return
        in_passing_place = all(leg.settings.passing == "always" for leg in meeting.legs)
        counts.update(meetings=1, meetings_in_passing_place=in_passing_place)
        # The last moment at which the service could have kept them apart.
        then = self.reported.at(min(second.entered_at, meeting.time) - 1)
        if why := self._why_forbidden(meeting, then, as_advised=True):
            self.tally.fault("forbidden_meeting", f"{meeting}: {why}")
        elif forbidden:
            by_weather = self._why_forbidden(meeting, self.measured.at(meeting.time), as_advised=True)
            counts["forbidden_by_weather" if by_weather else "forbidden_by_speed"] += 1
            self._judge_alert(meeting, forbidden)

    def _judge_alert(self, meeting: Meeting, why: str) -> None:
        """An alert is due once the reports show both ships in the canal, in weather that forbids their meeting."""
        times, since = self.reported.times, inf
        for time in reversed(
            times[bisect_left(times, meeting.pair[1].entered_at - 600) : bisect_right(times, meeting.time)]
        ):
            if not self._why_forbidden(meeting, self.reported.at(time)):
                break
            since = time
        for transit in meeting.pair:
            since = max(since, next((time for time in transit.voyage.heard if time > transit.entered_at), inf))
        due, ships = since + ALERT_WITHIN_S, frozenset(transit.mmsi for transit in meeting.pair)
        standing = [
            alert for alert in self.record.alerts if alert.raised_at <= min(due, meeting.time) < alert.resolved_at
        ]
        if any(alert.kind == "forbidden_meeting" and alert.ships == ships for alert in standing):
            self.tally.counts["alerted"] += 1
        elif due > meeting.time:
            self.tally.counts["too_sudden"] += 1
        elif any(
            alert.kind in ("dead_feed", "stale_weather") or (alert.kind == "lost_target" and alert.ships <= ships)
            for alert in standing
        ):
            self.tally.counts["blind"] += 1
        else:
            self.tally.fault("late_alert", f"{meeting}: {why}, and an alert was due by {iso(due)}")

    def _judge_line(self, leader: Transit, follower: Transit) -> None:
        why = self._why_too_close(leader, follower)
        if not (leader.kept_to and follower.kept_to):
            self.tally.counts.update(lines_unkept=1, broken_unkept=bool(why))
            return
        self.tally.counts.update(lines=1, lines_together=follower.entered_at < leader.left_at)
        if why:
            self.tally.fault("broken_wake_gap", f"{follower.mmsi} behind {leader.mmsi}: {why}")

    def _why_too_close(self, leader: Transit, follower: Transit) -> str | None:
        ahead, astern = leader.voyage, follower.voyage
        hulls_m = (ahead.call.ship.length_m + astern.call.ship.length_m) / 2
        inside = (time for time in astern.times if follower.entered_at < time < follower.left_at)
        for start, end in pairwise((follower.entered_at, *inside, follower.left_at)):
            least_m, least_s = rules.gaps_required(self.setup, Mover(astern.call, astern.speed_ms((start + end) / 2)))
            for time in (start, end):
                run_m = astern.run_at(time)
                if (gap_s := time - ahead.time_at(run_m)) < least_s:
                    return f"{gap_s:.0f} s where {least_s:.0f} are required, at {iso(time)}"
                if time <= leader.left_at and (gap_m := ahead.run_at(time) - run_m - hulls_m) < least_m:
                    return f"{gap_m:.0f} m where {least_m:.0f} are required, at {iso(time)}"
        return None
