"""The world outside the service: ships that come and go, and a weather station."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import inf
from typing import Any, NamedTuple

from vtsguard.picture.geometry import Canal
from vtsguard.sim import sentences
from vtsguard.sim.ship import Call, Ship

_VOYAGE_EVERY_S = 360.0
_RESTING_EVERY_S = 180.0
_REPEATS = 2  # one report alone may be taken for a wild one


class Weather(NamedTuple):
    wind_ms: float
    wind_from_deg: float
    level_m: float | None = None  # None where the port has no such instrument
    current_ms: float | None = None
    current_to_deg: float = 0.0


@dataclass(slots=True)
class _Sent:
    position_at: float = -inf
    voyage_at: float = -inf
    at_rest: int = 0  # reports in a row
    away: int = 0


class Sea:
    """`calls` come in order of appearance, and may be endless."""

    def __init__(self, canal: Canal, calls: Iterable[Call], weather: Callable[[float], Weather]) -> None:
        self.canal, self.weather = canal, weather
        self.ships: dict[int, Ship] = {}
        self._calls = iter(calls)
        self.next_call = next(self._calls, None)
        self._sent: defaultdict[int, _Sent] = defaultdict(_Sent)
        self._base_station = sentences.base_station(canal.position(canal.length_m / 2, 1000))

    def hear(self, topic: str, payload: dict[str, Any] | None) -> None:
        """Take a message of the service. `topic` is without the canal's prefix."""
        kind, _, mmsi = topic.partition("/")
        if kind in ("advisory", "clearance") and mmsi.isdecimal() and (ship := self.ships.get(int(mmsi))):
            (ship.hear_advisory if kind == "advisory" else ship.hear_flag)(payload)

    def advance(self, now: float) -> dict[int, list[tuple[float, float]]]:
        """Move every ship on, and return what each has sailed."""
        while self.next_call and self.next_call.appears_at <= now:
            self.ships[self.next_call.ship.mmsi] = Ship(self.next_call, self.canal)
            self.next_call = next(self._calls, None)
        return {mmsi: ship.sail(now) for mmsi, ship in self.ships.items()}

    def ais(self, now: float, is_heard: Callable[[Ship], bool] = lambda _: True) -> list[str]:
        """One round of reports. A ship that has sailed away is forgotten once she has been heard out there."""
        lines = []
        for mmsi, ship in list(self.ships.items()):
            sent = self._sent[mmsi]
            resting = sent.at_rest >= _REPEATS and ship.speed_kn == 0 and now - sent.position_at < _RESTING_EVERY_S
            if resting or not is_heard(ship):
                continue
            if now - sent.voyage_at >= _VOYAGE_EVERY_S:
                sent.voyage_at = now
                lines += sentences.voyage(ship.call.ship)
            lines.append(ship.report())
            sent.position_at, sent.at_rest = now, 0 if ship.speed_kn else sent.at_rest + 1
            sent.away += ship.state == "gone"
            if sent.away >= _REPEATS:
                del self.ships[mmsi], self._sent[mmsi]
        return lines or [self._base_station]

    def instruments(self, now: float) -> list[str]:
        weather = self.weather(now)
        lines = [sentences.wind(weather.wind_ms, weather.wind_from_deg)]
        if weather.level_m is not None:
            lines.append(sentences.water_level(weather.level_m))
        if weather.current_ms is not None:
            lines.append(sentences.current(weather.current_ms, weather.current_to_deg))
        return lines

    def requests(self) -> list[dict[str, Any]]:
        return [request for ship in self.ships.values() if (request := ship.request())]
