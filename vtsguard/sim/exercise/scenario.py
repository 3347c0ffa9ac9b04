"""A random port, with its traffic, its weather and its gaps in reception. A seed fixes all of it."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from functools import cache
from math import cos, pi, radians, sin
from random import Random
from typing import Any

from vtsguard.method.tables import Tables, bundled_texts
from vtsguard.picture.geometry import Canal
from vtsguard.settings.config import Config
from vtsguard.settings.setup import Setup
from vtsguard.sim.fleet import random_ship
from vtsguard.sim.sea import Weather
from vtsguard.sim.ship import Call
from vtsguard.units import KNOT_MS

START = 1_767_571_200.0  # 2026-01-05
OVERTIME_S = 36 * 3600.0  # a ship that has not got through this long after the last call is waiting for ever
AIS_FEED, WEATHER_FEED = "ais", "met"

_DEGREE_M = 111_200.0
_TIDE_PERIOD_S = 12.42 * 3600
_WINDS = ((0.0, 0.4), (0.6, 5.0), (5.0, 10.0), (10.0, 17.0))  # m/s: the passing rule changes at each step
_WIND_SHARES = (1, 5, 3, 1.5)
_LAYOUTS = (
    ("rule",),
    ("rule", "rule"),
    ("never", "rule"),
    ("rule", "always", "rule"),
    ("never", "always", "never"),
    None,  # four short legs of any kind
)

Span = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Scenario:
    seed: int
    setup: Setup
    calls: list[Call]
    shifts: list[float]  # when each spell of weather begins
    spells: list[Weather]
    tide_m: float  # half its range; 0 for none
    report_every_s: float
    loss: float  # the share of reports that never arrive
    silences: dict[int | str, list[Span]]  # of a ship by her MMSI, or of a feed by its name

    def weather(self, time: float) -> Weather:
        spell = self.spells[bisect_right(self.shifts, time) - 1]
        return spell._replace(level_m=round(_level_m(self.tide_m, time), 2)) if self.tide_m else spell

    def is_silent(self, who: int | str, time: float) -> bool:
        return any(start <= time < end for start, end in self.silences.get(who, ()))


def draw(seed: int, ships: int) -> Scenario:
    random = Random(seed)
    config = _port(random)
    calls = _calls(random, config, ships)
    busy_until = calls[-1].appears_at + 3600
    shifts, spells = _weather(random, busy_until + OVERTIME_S)
    tide_m = random.uniform(0.4, 1.2) if random.random() < 0.1 else 0.0
    rows = range(int(START) - 3600, int(busy_until + OVERTIME_S) + 86_400, 900) if tide_m else ()
    setup = Setup(config, {}, tuple((float(time), _level_m(tide_m, time)) for time in rows), _tables())

    silences: dict[int | str, list[Span]] = {
        feed: [_span(random, START, busy_until) for _ in range(round((busy_until - START) / 43_200))]
        for feed in (AIS_FEED, WEATHER_FEED)
    }
    for call in calls:
        if random.random() < 0.1:
            silences[call.ship.mmsi] = [_span(random, call.appears_at, call.appears_at + 3600)]
    report_every_s = random.choice((30, 60, 60))
    return Scenario(seed, setup, calls, shifts, spells, tide_m, report_every_s, random.uniform(0, 0.2), silences)


@cache
def _tables() -> Tables:
    return Tables(bundled_texts())


def _level_m(tide_m: float, time: float) -> float:
    return tide_m * (0.5 + sin(2 * pi * (time - START) / _TIDE_PERIOD_S))


def _span(random: Random, first: float, last: float) -> Span:
    start = random.uniform(first, last)
    return start, start + random.uniform(60, 900)


def _port(random: Random) -> Config:
    margin_min = random.choice((1, 2, 3, 5))
    depth_m, bearing_deg = random.uniform(8, 14), random.uniform(0, 360)
    here = (random.uniform(-75, 75), random.choice((random.uniform(-180, 180), 179.99)))
    ways = random.choice(_LAYOUTS)
    legs: list[dict[str, Any]] = []
    for way in ways or random.choices(("rule", "never", "always"), k=4):
        # A passing place is of use only if it is long enough for both ships' margins.
        length_m = random.uniform(500, 1500) + (margin_min * 450 if way == "always" else 0 if ways is None else 500)
        lat = here[0] + length_m * cos(radians(bearing_deg)) / _DEGREE_M
        lon = here[1] + length_m * sin(radians(bearing_deg)) / _DEGREE_M / cos(radians(lat))
        there = (lat, (lon + 180) % 360 - 180)
        leg_depth_m = round(depth_m + random.uniform(0, 1), 1)
        legs.append(
            {
                "id": str(len(legs) + 1),
                "from": here,
                "to": there,
                "width_m": round(random.uniform(220, 300) if way == "always" else random.uniform(110, 240)),
                "depth_m": leg_depth_m,
                "bank_depth_m": random.choice((0, 0.3, 0.5, 0.7)) * leg_depth_m,
                "side_slope": random.choice((3, 4, 5, 7)),
                "bed": random.choice(("silt", "sediment", "firm", "rock")),
                "passing": way,
                "max_speed_kn": random.choice((7, 9, 10, 12, 12, 12)),
            }
        )
        here, bearing_deg = there, bearing_deg + random.uniform(-25, 25)
    return Config.model_validate(
        {
            "canal": {"id": "sim", "legs": legs, "min_inbound_interval_min": random.choice((0, 0, 0, 0, 15))},
            "method": {"passing": random.choice(("both", "both", "nomogram", "algorithm"))},
            "traffic": {"timing_margin_min": margin_min, "policy": random.choice(("first_come",) * 3 + ("convoy",))},
            "weather": {"max_age_s": 200},
            "feeds": [  # named, and never opened
                {"name": AIS_FEED, "url": "udp://127.0.0.1:10110", "carries": "ais", "max_silence_s": 200},
                {"name": WEATHER_FEED, "url": "udp://127.0.0.1:10111", "carries": "weather", "max_silence_s": 200},
            ],
        }
    )


def _calls(random: Random, config: Config, ships: int) -> list[Call]:
    margin_s = config.traffic.timing_margin_min * 60
    passage_s = Canal(config.canal.legs).length_m / (8 * KNOT_MS)
    mean_gap_s = random.uniform(0.9, 1.3) * (0.5 * passage_s + 2 * margin_s + 420)
    deepest_m = min(leg.depth_m for leg in config.canal.legs) * 0.86
    calls, at = [], START + 120
    for number in range(ships):
        # They come in bunches, or few would meet.
        at += random.uniform(0, 300) if random.random() < 0.6 else random.expovariate(0.45 / mean_gap_s)
        call = Call(
            random_ship(random, number, widest_m=32, deepest_m=deepest_m),
            random.choice(("inbound", "outbound")),
            at,
            range_m=random.uniform(1600, 4000),
            cruise_kn=random.uniform(7, 11),
            asks=random.random() < 0.6,
            anchorage_m=random.uniform(600, 1500),
            splay=random.uniform(0.1, 0.4),
            late_s=random.uniform(-margin_s, margin_s),
            speed_error=random.gauss(0, 0.1 if random.random() < 0.1 else 0.02),
            heeds=random.random() > 0.01,
            patience_s=3600,
        )
        if call.asks and random.random() < 0.3:
            call = replace(call, asked_kn=random.choice((5, 6, 7)))
        if call.asks and random.random() < 0.3:
            call = replace(call, asked_for=at + random.uniform(600, 2400))
        calls.append(call)
    return calls


def _weather(random: Random, until: float) -> tuple[list[float], list[Weather]]:
    has_current = random.random() < 0.3
    shifts: list[float] = []
    spells: list[Weather] = []
    at, from_deg = START, random.uniform(0, 360)
    while at < until:
        wind_ms = random.uniform(*random.choices(_WINDS, _WIND_SHARES)[0])
        from_deg += random.gauss(0, 50)
        current_ms = random.randint(0, 8) / 10 * KNOT_MS
        shifts.append(at)
        spells.append(
            Weather(
                round(wind_ms, 1),
                round(from_deg) % 360,
                None,
                current_ms if has_current else None,
                random.randrange(360),
            )
        )
        at += 600 + random.expovariate(1 / 5400)
    return shifts, spells
