"""The world outside the service: ships that come and go, and a weather station."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from vtsguard.picture.geometry import Canal
from vtsguard.sim import sentences
from vtsguard.sim.ship import Call, Ship

_VOYAGE_EVERY_S = 360.0
_MOORED_EVERY_S = 180.0


class Weather(NamedTuple):
    wind_ms: float
    wind_from_deg: float
    level_m: float | None = None  # None where the port has no such instrument
    current_ms: float | None = None
    current_to_deg: float = 0.0


class Sea:
    """`calls` come in order of appearance, and may be endless."""

    def __init__(self, canal: Canal, calls: Iterable[Call], weather: Callable[[float], Weather]) -> None:
        self.canal, self.weather = canal, weather
        self.ships: dict[int, Ship] = {}
        self._calls = iter(calls)
        self.next_call = next(self._calls, None)
        self._reported: dict[int, float] = {}
        self._named: dict[int, float] = {}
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
        """One round of reports. A ship that has sailed out of range is gone once she has been heard out there."""
        lines = []
        for mmsi, ship in list(self.ships.items()):
            at_rest = ship.state == "moored" and now - self._reported.get(mmsi, 0) < _MOORED_EVERY_S
            if at_rest or not is_heard(ship):
                continue
            if now - self._named.get(mmsi, 0) >= _VOYAGE_EVERY_S:
                self._named[mmsi] = now
                lines += sentences.voyage(ship.call.ship)
            lines.append(ship.report())
            if ship.state == "moored":
                self._reported[mmsi] = now
            elif ship.state == "gone":
                del self.ships[mmsi], self._named[mmsi]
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
