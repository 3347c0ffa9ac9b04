"""The norm's way: the mean wait from the traffic, the passage time and q (RD 3, appendix 7)."""

from dataclasses import dataclass

from vtsguard.method.waiting import mean_wait_days
from vtsguard.studies.capacity.inputs import Formula, Season
from vtsguard.studies.capacity.waterway import Waterway

READ_UP_TO = 35 * 3  # ships a day times hours: the heaviest traffic at which RD reads its graph
_LONGEST_DAYS = 365.0


@dataclass(frozen=True, slots=True)
class Reckoning:
    """One layout in one season. A wait is None where it would be longer than a year."""

    passage_h: float
    q: float
    q_source: str
    reduced_ships_per_day: float
    one_way_wait_days: float | None
    wait_days: float | None
    ship_days_saved_unrounded: float | None
    ship_days_saved_rounded: float | None  # as the norm does: whole ship-days, from waits rounded to 0.01 day


def reckon(settings: Formula, season: Season, one_way: Waterway, as_it_is: Waterway, waterway: Waterway) -> Reckoning:
    passage_h = settings.passage_h or one_way.mean_passage_h
    q, source = _q(season, as_it_is, waterway)
    own_h = passage_h * waterway.mean_passage_h / one_way.mean_passage_h
    before, after = wait_days(season.ships_per_day, passage_h), wait_days(q * season.ships_per_day, own_h)
    unrounded = rounded = None
    if before is not None and after is not None:
        passages = season.ships_per_day * season.days
        unrounded = (before - after) * passages
        rounded = round((round(before, 2) - round(after, 2)) * passages)
    return Reckoning(own_h, q, source, q * season.ships_per_day, before, after, unrounded, rounded)


def wait_days(ships_per_day: float, passage_h: float) -> float | None:
    days = mean_wait_days(ships_per_day, passage_h / 24)
    return days if days <= _LONGEST_DAYS else None


def _q(season: Season, as_it_is: Waterway, waterway: Waterway) -> tuple[float, str]:
    """A given q is for the canal as it is. A variant's is in proportion, so that the two can be compared."""
    if season.q is None:
        return waterway.mean_barred, "estimated"
    if waterway is as_it_is:
        return season.q, "given"
    if not as_it_is.mean_barred:
        return max(season.q, waterway.mean_barred), "scaled"
    return min(season.q * waterway.mean_barred / as_it_is.mean_barred, 1.0), "scaled"
