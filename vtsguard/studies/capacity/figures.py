"""The study's results as JSON. These names are kept for good, so each is written out."""

from dataclasses import asdict

from vtsguard.studies.capacity.estimates import CONFIDENCE, Estimate
from vtsguard.studies.capacity.inputs import Study
from vtsguard.studies.capacity.results import Case, Result, Saving
from vtsguard.studies.capacity.simulation import Outcome

Json = dict[str, object]


def figures(study: Study, title: str, results: list[Result], warnings: list[str]) -> Json:
    settings = study.simulation.model_dump() | {"confidence": CONFIDENCE}
    settings["max_wait_min"] = results[0].layout.setup.config.traffic.max_wait_min
    return {
        "title": title,
        **_by_formula(results[1]),
        "currency": study.costs and study.costs.currency,
        "warnings": warnings,
        "simulation": settings if results[0].simulated else None,
        "layouts": [
            {
                "name": result.layout.name,
                "capital": result.layout.capital,
                **_by_formula(result),
                "simulated": {policy: _saving(saving) for policy, saving in result.simulated.items()},
                "seasons": [_case(case) for case in result.cases],
            }
            for result in results
        ],
    }


def _by_formula(result: Result) -> Json:
    return {
        "ship_days_saved": result.ship_days_saved,
        "ship_days_saved_rounded": result.rounded,
        "ship_days_saved_unrounded": result.unrounded,
        "yearly_gain": result.yearly_gain,
    }


def _estimate(found: Estimate | None) -> Json | None:
    return found and {"mean": found.mean, "low": found.mean - found.margin, "high": found.mean + found.margin}


def _saving(saving: Saving | None) -> Json | None:
    return saving and {"ship_days_saved": _estimate(saving.ship_days), "yearly_gain": _estimate(saving.gain)}


def _case(case: Case) -> Json:
    names = [ship.name for ship in case.waterway.fleet]
    return {
        "name": case.season.name,
        "days": case.season.days,
        "ships_per_day": case.season.ships_per_day,
        "barred_share": {
            name: dict(zip(names, row, strict=True)) for name, row in zip(names, case.waterway.barred, strict=True)
        },
        "formula": case.reckoning and asdict(case.reckoning),
        "simulated": {policy: _outcome(outcome, names) for policy, outcome in case.outcomes.items()},
    }


def _outcome(outcome: Outcome, names: list[str]) -> Json:
    waits = outcome.waits
    return {
        "settles": waits is not None,
        "ships": outcome.ships,
        "carried_per_day": outcome.carried_per_day,
        "wait_days": waits and _estimate(waits.mean_days),
        "p95_wait_days": waits and waits.p95_days,
        "longest_wait_days": waits and waits.longest_days,
        "waited_share": waits and waits.waited_share,
        "put_back_share": waits and waits.put_back_share,
        "over_cap_share": waits and waits.over_cap_share,
        "class_wait_days": waits and dict(zip(names, waits.by_class_days, strict=True)),
        "daily_wait_days": outcome.daily_wait_days,
    }
