"""Several runs of one layout, season and policy, and what they show together."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil
from statistics import fmean, linear_regression

from vtsguard.studies.capacity.estimates import Estimate, estimate
from vtsguard.studies.capacity.inputs import Policy, Season, Simulation
from vtsguard.studies.capacity.traffic import DAY_S, Call, Run, arrivals, run
from vtsguard.studies.capacity.waterway import EPOCH, Waterway

_FEWEST_SHIPS = 30  # a run is lengthened until it can expect so many
_GROWING = 0.02  # days more of waiting for each day that passes


@dataclass(frozen=True, slots=True)
class Waits:
    """Of a queue that settles."""

    by_run_days: list[float]
    mean_days: Estimate
    p95_days: float
    longest_days: float
    waited_share: float
    put_back_share: float  # given a later slot than her first
    over_cap_share: float
    by_class_days: list[float | None]


@dataclass(frozen=True, slots=True)
class Outcome:
    ships: int
    waits: Waits | None  # None when the queue never settles
    carried_per_day: float | None  # and then, what the canal does carry
    daily_wait_days: list[tuple[float, float]]  # the first run's mean wait, by the day of arrival


def simulate(
    waterway: Waterway, season: Season, policy: Policy, settings: Simulation, advance: Callable[[int], None]
) -> Outcome:
    """Every layout and policy meets the very same ships, so their differences are surer than their means."""
    settings = settings.model_copy(update={"days": max(settings.days, _FEWEST_SHIPS / season.ships_per_day)})
    runs: list[Run] = []
    while len(runs) < settings.runs and not any(each.given_up for each in runs):
        stream = arrivals(f"{settings.seed} {season.name} {len(runs)}", season.ships_per_day, waterway.shares)
        runs.append(run(waterway, policy, settings, stream))
        advance(1)
    advance(settings.runs - len(runs))

    ships = sum(len(each.calls) for each in runs)
    if runs[-1].given_up or _grows(runs):
        return Outcome(ships, None, _carried_per_day(runs[-1].calls), _daily(runs[-1].calls))
    return Outcome(ships, _waits(waterway, runs), None, _daily(runs[0].calls))


def _grows(runs: Sequence[Run]) -> bool:
    """Whether, beyond doubt, the later a ship comes the longer she waits."""
    slopes = [
        linear_regression([call.arrival.ready_at - EPOCH for call in calls], [call.wait_s for call in calls]).slope
        for calls in (each.calls for each in runs)
    ]
    slope = estimate(slopes)
    return slope.mean > max(slope.margin, _GROWING)


def _carried_per_day(calls: Sequence[Call]) -> float:
    slots = [call.enter_at for call in calls]
    return (len(slots) - 1) * DAY_S / max(max(slots) - min(slots), 60.0)


def _daily(calls: Sequence[Call]) -> list[tuple[float, float]]:
    by_day: dict[int, list[float]] = {}
    for call in calls:
        by_day.setdefault(int((call.arrival.ready_at - EPOCH) // DAY_S) + 1, []).append(call.wait_s / DAY_S)
    return [(day, fmean(waits)) for day, waits in by_day.items()]


def _waits(waterway: Waterway, runs: Sequence[Run]) -> Waits:
    calls = [call for each in runs for call in each.calls]
    days = sorted(call.wait_s / DAY_S for call in calls)
    by_run = [fmean(call.wait_s for call in each.calls) / DAY_S for each in runs]
    by_class = [[call.wait_s for call in calls if call.arrival.kind == kind] for kind in range(len(waterway.fleet))]
    cap_s = waterway.setup.config.traffic.max_wait_min * 60
    return Waits(
        by_run_days=by_run,
        mean_days=estimate(by_run),
        p95_days=days[ceil(0.95 * len(days)) - 1],
        longest_days=days[-1],
        waited_share=fmean(call.wait_s > 0 for call in calls),
        put_back_share=fmean(call.enter_at > call.first_slot for call in calls),
        over_cap_share=fmean(call.wait_s > cap_s for call in calls),
        by_class_days=[fmean(waits) / DAY_S if waits else None for waits in by_class],
    )
