"""Weather instruments: MWD, MWV, MDA, VDR and XDR.

pynmea2 knows where the fields lie. It heeds neither unit letters nor the status, so the values are read here.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pynmea2

from vtsguard.nmea.refusals import Refusal
from vtsguard.nmea.reports import Reading
from vtsguard.units import KNOT_MS

Values = dict[str, float]
Field = tuple[str, str]  # a value and its unit letter

_NUMBER = re.compile(r" *[+-]?(?:\d{1,9}(?:\.\d*)?|\.\d+) *", re.ASCII)


@dataclass(frozen=True, slots=True)
class _Quantity:
    units: Mapping[str, float]
    least: float
    most: float

    def read(self, text: str, unit: str) -> float | None:
        scale = self.units.get(unit.strip().upper())
        if scale is None or not _NUMBER.fullmatch(text):
            return None
        value = float(text) * scale + 0.0  # adding zero turns -0.0 into 0.0
        return value if self.least <= value <= self.most else None


_SPEED_UNITS = {"M": 1.0, "N": KNOT_MS, "K": 1 / 3.6, "S": 0.44704}
_WIND = _Quantity(_SPEED_UNITS, 0, 90)
_CURRENT = _Quantity(_SPEED_UNITS, 0, 13)
_ANGLE = _Quantity({"D": 1.0}, 0, 360)
_HEIGHT_UNITS = {"M": 1.0, "F": 0.3048}
_LEVEL = _Quantity(_HEIGHT_UNITS, -20, 30)
_WAVE = _Quantity(_HEIGHT_UNITS, 0, 30)
_VISIBILITY = _Quantity({"M": 1.0, "K": 1000.0, "N": 1852.0}, 0, 99_000)

# What the letter after a direction makes of it.
_COMPASS_WIND = {"T": "wind_from_deg", "M": "wind_from_magnetic_deg"}
_COMPASS_SET = {"T": "current_to_deg", "M": "current_to_magnetic_deg"}
# MWV's "T" is theoretical wind, less the platform's motion. It is still measured from the mark, not from north.
_MAST_WIND = {"R": "wind_from_mark_deg", "T": "wind_from_mark_deg"}

# XDR leaves the names of transducers to their makers. A name not known here could be a tank or a rudder.
_TRANSDUCERS = [
    (re.compile(names), types, field, quantity)
    for names, types, field, quantity in (
        ("WI?ND(SPEED|SPD)?|WSPD|WS|[AT]WS", "SG", "wind_speed_ms", _WIND),
        ("WI?ND(DIR|DIRECTION|ANGLE)?|WDIR|WD|[AT]WA", "AG", "wind_from_mark_deg", _ANGLE),
        ("TWD|TRUEWINDDIR(ECTION)?|WINDDIR(ECTION)?TRUE", "AG", "wind_from_deg", _ANGLE),
        ("CUR(R|RENT)?(SPEED|SPD)?|CSPD|DRIFT", "SG", "current_speed_ms", _CURRENT),
        ("CUR(R|RENT)?(DIR|DIRECTION|SET)?|CDIR|SET", "AG", "current_to_deg", _ANGLE),
        ("(W|WATER|SEA|TIDE)?(LEVEL|LVL|LEV)|TIDE(HEIGHT|GAUGE)?|WL", "DLG", "water_level_m", _LEVEL),
        ("(SIG)?WAVES?(HEIGHT|HGT|HT|H)?|HS|HM0|SWH", "DLG", "wave_height_m", _WAVE),
        ("WAVES?(DIR|DIRECTION)?", "AG", "wave_from_deg", _ANGLE),
        ("VIS(IBILITY)?|MOR", "DLG", "visibility_m", _VISIBILITY),
    )
]
_NAME_NOISE = re.compile(r"[^A-Z0-9]|(?<=[^M\d])\d+$")  # "Water_Level#1" is WATERLEVEL
_SPEED_OF = {
    "wind_from_deg": "wind_speed_ms",
    "wind_from_mark_deg": "wind_speed_ms",
    "current_to_deg": "current_speed_ms",
}


def read_instrument(fields: list[str], time: float | None, source: str) -> tuple[Reading, ...]:
    """`fields` are those of a checked sentence whose formatter is in `FORMATTERS`."""
    talker, formatter = fields[0][:2], fields[0][2:]
    sentence = getattr(pynmea2, formatter)(talker, formatter, fields[1:])
    values: dict[str, Any] = FORMATTERS[formatter](sentence)
    return (Reading(time, station=source + talker, talker=talker, **values),) if values else ()


def _field(sentence: Any, name: str) -> Field:
    """The text of a field and of the letter after it, before pynmea2 makes a number of anything like one."""
    place = sentence.name_to_idx[name]
    texts: list[str] = sentence.data[place : place + 2]
    text, letter, *_ = [*texts, "", ""]
    return text.strip(), letter.strip().upper()


def _flow(name: str, quantity: _Quantity, speeds: list[Field], angles: list[Field], letters: dict[str, str]) -> Values:
    """A speed and its direction. A speed may stand alone, but not beside a direction that is nonsense."""
    speeds, angles = [each for each in speeds if each[0]], [each for each in angles if each[0]]
    if not speeds:
        return {}
    good_speeds = [speed for each in speeds if (speed := quantity.read(*each)) is not None]
    directions = {
        letters[letter]: angle % 360
        for text, letter in angles
        if letter in letters and (angle := _ANGLE.read(text, "D")) is not None
    }
    if not good_speeds or (angles and not directions):
        raise Refusal("bad_value")
    # One speed in two units differs by rounding. If by more, one is a filler, and the higher is the safer.
    agree = max(good_speeds) - good_speeds[0] < 0.6
    return {name: good_speeds[0] if agree else max(good_speeds), **directions}


def _compass_wind(sentence: Any) -> Values:
    speeds = [_field(sentence, "wind_speed_meters"), _field(sentence, "wind_speed_knots")]
    angles = [_field(sentence, "direction_true"), _field(sentence, "direction_magnetic")]
    return _flow("wind_speed_ms", _WIND, speeds, angles, _COMPASS_WIND)


def _mast_wind(sentence: Any) -> Values:
    if _field(sentence, "status")[0].upper() != "A":
        raise Refusal("flagged_invalid")
    return _flow("wind_speed_ms", _WIND, [_field(sentence, "wind_speed")], [_field(sentence, "wind_angle")], _MAST_WIND)


def _set_and_drift(sentence: Any) -> Values:
    angles = [_field(sentence, "deg_t"), _field(sentence, "deg_m")]
    return _flow("current_speed_ms", _CURRENT, [_field(sentence, "current")], angles, _COMPASS_SET)


def _transducers(sentence: Any) -> Values:
    transducers = [sentence.get_transducer(number) for number in range(sentence.num_transducers)]
    values = _numbered_wind(transducers) if sentence.talker == "WI" else {}
    spoilt = False
    for kind, text, unit, name in transducers:
        plain_name = _NAME_NOISE.sub("", name.upper())
        for names, kinds, field, quantity in _TRANSDUCERS:
            if text and len(kind) == 1 and kind in kinds and names.fullmatch(plain_name):
                value = quantity.read(text, unit)
                if value is not None:
                    values.setdefault(field, value % 360 if quantity is _ANGLE else value)
                    break
                spoilt = True
    values = {field: value for field, value in values.items() if _SPEED_OF.get(field, field) in values}
    if spoilt and not values:
        raise Refusal("bad_value")
    return values


def _numbered_wind(transducers: list[Any]) -> Values:
    """Vaisala's weather transmitters number their wind: least, mean and greatest, or some of those, in that order."""

    def mean(kind: str) -> list[Field]:
        found = [(each.value, each.units) for each in transducers if each.type == kind and each.id.isdigit()]
        return found[1:2] or found

    return _flow("wind_speed_ms", _WIND, mean("S"), mean("A"), {"D": "wind_from_mark_deg"})


FORMATTERS: dict[str, Callable[[Any], Values]] = {
    "MWD": _compass_wind,
    "MDA": _compass_wind,
    "MWV": _mast_wind,
    "VDR": _set_and_drift,
    "XDR": _transducers,
}
