"""What a transponder, a base station and a weather station put on the wire."""

from dataclasses import dataclass
from functools import reduce
from operator import xor
from typing import Any

from pyais.encode import encode_dict

from vtsguard.settings.ships import ShipType
from vtsguard.units import KNOT_MS

_AIS_TYPES: dict[ShipType, int] = {"tanker": 80, "gas_carrier": 80, "ferry": 60, "passenger": 60}
_CARGO = 70
_UNDER_WAY, _MOORED = 0, 5
_BASE_STATION_MMSI = 9_990_001


@dataclass(frozen=True, slots=True)
class Particulars:
    """In whole metres, and the draught in tenths, as AIS carries them."""

    mmsi: int
    name: str
    type: ShipType
    length_m: int
    beam_m: int
    draught_m: float

    @property
    def antenna_to_bow_m(self) -> int:
        return round(0.8 * self.length_m)


def _ais(**fields: Any) -> list[str]:
    return encode_dict(fields, talker_id="AI", sentence_type="VDM")


def position(mmsi: int, place: tuple[float, float], speed_kn: float, course_deg: float, *, moored: bool = False) -> str:
    return _ais(
        type=1,
        mmsi=mmsi,
        status=_MOORED if moored else _UNDER_WAY,
        lat=place[0],
        lon=place[1],
        speed=_tenths(speed_kn),
        course=_tenths(round(course_deg, 1) % 360),
        heading=round(course_deg) % 360,
    )[0]


def voyage(ship: Particulars) -> list[str]:
    return _ais(
        type=5,
        mmsi=ship.mmsi,
        shipname=ship.name,
        ship_type=_AIS_TYPES.get(ship.type, _CARGO),
        to_bow=ship.antenna_to_bow_m,
        to_stern=ship.length_m - ship.antenna_to_bow_m,
        to_port=ship.beam_m // 2,
        to_starboard=ship.beam_m - ship.beam_m // 2,
        draught=_tenths(ship.draught_m),
    )


def base_station(place: tuple[float, float]) -> str:
    return _ais(type=4, mmsi=_BASE_STATION_MMSI, lat=place[0], lon=place[1])[0]


def wind(speed_ms: float, from_deg: float) -> str:
    return _instrument(f"WIMWD,{from_deg % 360:.1f},T,,M,{speed_ms / KNOT_MS:.1f},N,{speed_ms:.1f},M")


def current(speed_ms: float, to_deg: float) -> str:
    return _instrument(f"WIVDR,{to_deg % 360:.1f},T,,M,{speed_ms / KNOT_MS:.2f},N")


def water_level(level_m: float) -> str:
    return _instrument(f"WIXDR,D,{level_m:.3f},M,WATERLEVEL")


def _tenths(value: float) -> float:
    # pyais may cut off where it should round, and 8.2 * 10 is a little under 82.
    return round(value, 1) + 0.001


def _instrument(body: str) -> str:
    return f"${body}*{reduce(xor, body.encode()):02X}"
