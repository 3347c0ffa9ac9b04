"""Puts the report together."""

import json
from collections import Counter
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from vtsguard import __version__
from vtsguard.advice.events import Payload
from vtsguard.journal.report import diagram, plan, weather
from vtsguard.journal.report.incident import gather
from vtsguard.journal.report.meetings import meetings
from vtsguard.journal.timeline import flatten
from vtsguard.journal.wording import counted, figure, plain
from vtsguard.method.tables import bundled_texts
from vtsguard.picture.geometry import Canal
from vtsguard.units import iso

_SEVERITY = ("fail", "unknown", "caution", "pass")
_BEARS_ON_ADVICE = ("canal", "method", "traffic", "weather")


def render(folder: Path, start: float, end: float, mmsi: int | None) -> str:
    incident = gather(folder, start, end, mmsi)
    config = incident.setup.config
    canal, met = Canal(config.canal.legs), meetings(incident)
    advisories: dict[int, list[tuple[int | None, Payload]]] = {mmsi: []} if mmsi else {}
    for record, advisory in incident.advisories:
        advisories.setdefault(advisory["mmsi"], []).append((record, advisory))
    stored = json.loads(incident.setup.to_json())
    del stored["config"]["canal"]["legs"]
    day = iso(incident.start)[:10]

    def clock(moment: float | str | None) -> str:
        """The date is left out where it is the report's first."""
        text = moment or "" if moment is None or isinstance(moment, str) else iso(moment)
        return text.removeprefix(f"{day}T").replace("T", " ").removesuffix("Z")

    pages = Environment(
        loader=PackageLoader(__package__, "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=lambda value: plain(value) if type(value) is str else value,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters |= {"clock": clock, "figure": figure, "counted": counted, "deciding": _deciding}
    return pages.get_template("report.html").render(
        incident=incident,
        canal=canal,
        config=config,
        day=day,
        version=__version__,
        meetings=met,
        advisories={ship: each for ship, each in advisories.items() if each},
        bases=sorted({(c["rule"], c["basis"]) for _, advisory in incident.advisories for c in advisory["checks"]}),
        verdicts=Counter(advisory["verdict"] for _, advisory in incident.advisories),
        priorities=Counter(alert.priority for alert in incident.alerts),
        ships=[ship for ship in incident.ships.values() if ship.mmsi in advisories or any(f.leg for f in ship.fixes)],
        style_of=lambda ship: diagram.track_style(incident, ship.mmsi),
        time_distance=diagram.time_distance(incident, canal, met),
        chart=plan.chart(incident, canal, met),
        straightened=plan.straightened(incident, canal, met),
        weather_plots=list(weather.plots(incident)),
        weather_sources=weather.sources(incident),
        settings=flatten({part: stored["config"][part] for part in _BEARS_ON_ADVICE}),
        bundled_tables=stored["tables"] == bundled_texts(),
    )


def _deciding(checks: list[Payload]) -> list[Payload]:
    """Every check that failed, and the tightest of each other rule; the worst first."""
    ordered = sorted(checks, key=lambda c: (_SEVERITY.index(c["status"]), 9 if c["margin"] is None else c["margin"]))
    seen, deciding = set(), []
    for check in ordered:
        key = (check["rule"], check["other_mmsi"])
        if check["status"] == "fail" or key not in seen:
            deciding.append(check)
        seen.add(key)
    return deciding
