"""Every layout in every season, by the formula and by simulation, and what each layout saves in a year."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from vtsguard.method.waiting import yearly_gain
from vtsguard.studies.capacity.estimates import Estimate, estimate
from vtsguard.studies.capacity.formula import Reckoning, reckon
from vtsguard.studies.capacity.inputs import Policy, Season, Study
from vtsguard.studies.capacity.layouts import Layout
from vtsguard.studies.capacity.simulation import Outcome, simulate
from vtsguard.studies.capacity.waterway import Waterway, survey

Progress = Callable[[int, int], None]  # runs done, and runs in all


@dataclass(frozen=True, slots=True)
class Case:
    """One layout in one season."""

    season: Season
    waterway: Waterway
    reckoning: Reckoning | None  # None for the one-way layout, which the others are measured against
    outcomes: dict[Policy, Outcome]


class Saving(NamedTuple):
    ship_days: Estimate
    gain: Estimate | None


@dataclass(frozen=True, slots=True)
class Result:
    """One layout over the year. A saving is None where either of the queues compared never settles."""

    layout: Layout
    cases: list[Case]
    unrounded: float | None
    rounded: float | None
    ship_days_saved: float | None  # whichever of those two the study asks for
    yearly_gain: float | None
    simulated: dict[Policy, Saving | None]


def work_out(study: Study, layouts: Sequence[Layout], policies: Sequence[Policy], progress: Progress) -> list[Result]:
    """In the order of `layouts`: one-way, as it is, and then the variants."""
    waterways = [[survey(study, layout, season) for season in study.seasons] for layout in layouts]
    done, total = 0, len(layouts) * len(study.seasons) * len(policies) * study.simulation.runs

    def advance(runs: int) -> None:
        nonlocal done
        done += runs
        progress(done, total)

    results: list[Result] = []
    for layout, by_season in zip(layouts, waterways, strict=True):
        cases = [
            Case(
                season,
                waterway,
                reckon(study.formula, season, one_way, as_it_is, waterway) if results else None,
                {policy: simulate(waterway, season, policy, study.simulation, advance) for policy in policies},
            )
            for season, waterway, one_way, as_it_is in zip(study.seasons, by_season, *waterways[:2], strict=True)
        ]
        unrounded = _total(case.reckoning.ship_days_saved_unrounded if case.reckoning else None for case in cases)
        rounded = _total(case.reckoning.ship_days_saved_rounded if case.reckoning else None for case in cases)
        saved = rounded if study.formula.round_waits else unrounded
        gain = yearly_gain(saved, study.costs.ship_day, layout.capital) if study.costs and saved is not None else None
        simulated = {
            policy: _saving(study, layout, results[0].cases, cases, policy) if results else None for policy in policies
        }
        results.append(Result(layout, cases, unrounded, rounded, saved, gain, simulated))
    return results


def _total(parts: Iterable[float | None]) -> float | None:
    total = 0.0
    for part in parts:
        if part is None:
            return None
        total += part
    return total


def _saving(
    study: Study, layout: Layout, one_way: Sequence[Case], cases: Sequence[Case], policy: Policy
) -> Saving | None:
    """Run against run, since the two layouts met the same ships."""
    by_run = [0.0] * study.simulation.runs
    for base, case in zip(one_way, cases, strict=True):
        before, after = base.outcomes[policy].waits, case.outcomes[policy].waits
        if before is None or after is None:
            return None
        for number, (long, short) in enumerate(zip(before.by_run_days, after.by_run_days, strict=True)):
            by_run[number] += (long - short) * case.season.ships_per_day * case.season.days
    costs = study.costs
    gain = estimate([yearly_gain(saved, costs.ship_day, layout.capital) for saved in by_run]) if costs else None
    return Saving(estimate(by_run), gain)
