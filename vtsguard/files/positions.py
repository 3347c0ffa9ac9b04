"""Latitudes and longitudes as they are written on a chart."""

import re
import unicodedata
from typing import Literal, NamedTuple

from vtsguard.files.words import quoted

Axis = Literal["latitude", "longitude"]

_LONGEST = 80
_LIMIT_DEG = {"latitude": 90, "longitude": 180}
_HEMISPHERES = {"latitude": ("N", "S"), "longitude": ("E", "W")}
_EXAMPLE = {"latitude": "55.05 or 55°03.0'N", "longitude": "-19.5 or 019°30.0'W"}
_MARKS = str.maketrans("º˚′’‘´`″”“−–", "°°'''''\"\"\"--")
_RUSSIAN = re.compile(r"([СЮВЗ])(?:\.? ?[ШД])?\.?")
_LETTERS = {"С": "N", "Ю": "S", "В": "E", "З": "W"}
_MARK_BEFORE_DECIMALS = re.compile(r"([°'\"])([.,][0-9]+)")  # charts print 03'.5
_NUMBER = r"[0-9]+(?:[.,][0-9]+)?"
_ANGLE = re.compile(
    rf"(?P<before>[NSEW+-])? ?(?P<degrees>{_NUMBER})"
    rf"(?:(?: ?[°:-] ?| )(?P<minutes>{_NUMBER})(?:(?: ?[':-] ?| )(?P<seconds>{_NUMBER}) ?\"?| ?')?| ?°)?"
    r" ?(?P<after>[NSEW])?"
)
_RUN_TOGETHER = {
    "latitude": re.compile(r"([0-9]{2})([0-9]{2}\.[0-9]+)"),
    "longitude": re.compile(r"([0-9]{3})([0-9]{2}\.[0-9]+)"),
}


class _Angle(NamedTuple):
    degrees: float
    form: tuple[int, bool]  # how many parts it was written in, and whether with a hemisphere


def parse_angle(text: str, axis: Axis) -> float:
    """Degrees north or east."""
    return _angle(_plain(text), axis, text).degrees


def parse_position(text: str) -> tuple[float, float]:
    """A latitude and then a longitude, both written the same way."""
    plain = _plain(text)
    readings = set()
    for cut in range(1, len(plain)):
        left, right = plain[:cut], plain[cut:]
        is_decimal_comma = right[0] == "," and left[-1].isdigit() and right[1:2].isdigit() and "." not in plain
        if (right[0] in " ,;/EW" or left[-1] in "NS") and not is_decimal_comma:
            try:
                lat = _angle(left.strip(" ,;/"), "latitude", text)
                lon = _angle(right.strip(" ,;/"), "longitude", text)
            except ValueError:
                continue
            if lat.form == lon.form or (lat.form[1] and lon.form[1]):
                readings.add((lat.degrees, lon.degrees))
    if len(readings) != 1:
        raise ValueError(
            f"{quoted(text)} is not a position; write latitude and then longitude, "
            """as [55.05, 19.5] or "55°03.0'N 019°30.0'E", with minutes under 60"""
        )
    return readings.pop()


def _plain(text: str) -> str:
    if len(text) > _LONGEST:
        raise ValueError(f"{quoted(text)} is too long for a position")
    plain = unicodedata.normalize("NFKC", text.translate(_MARKS)).upper().replace("''", '"')
    plain = _RUSSIAN.sub(lambda found: _LETTERS[found[1]], plain)
    return " ".join(_MARK_BEFORE_DECIMALS.sub(r"\2\1", plain).split())


def _angle(plain: str, axis: Axis, typed: str) -> _Angle:
    found = _ANGLE.fullmatch(plain)
    if not found or (found["before"] and found["after"]):
        raise ValueError(f"{quoted(typed)} is not a {axis}; write it as {_EXAMPLE[axis]}")
    side = found["before"] or found["after"] or "+"
    if side not in ("+", "-", *_HEMISPHERES[axis]):
        raise ValueError(
            f"{quoted(typed)} is not a {axis}, which is {' or '.join(_HEMISPHERES[axis])}; latitude comes first"
        )
    parts = [part.replace(",", ".") for part in found.group("degrees", "minutes", "seconds") if part]
    if side.isalpha() and len(parts) == 1 and (joined := _RUN_TOGETHER[axis].fullmatch(parts[0])):
        parts = list(joined.groups())  # 5503.5N, as a GPS receiver gives it
    if any("." in part for part in parts[:-1]):
        raise ValueError(f"{quoted(typed)} is not a {axis}: only its last part may have decimals")
    if any(float(part) >= 60 for part in parts[1:]):
        raise ValueError(f"{quoted(typed)} is not a {axis}: minutes and seconds are under 60")
    degrees = round(sum(float(part) / 60**place for place, part in enumerate(parts)), 10)
    if degrees > _LIMIT_DEG[axis]:
        raise ValueError(f"{quoted(typed)} is not a {axis}, which is at most {_LIMIT_DEG[axis]} degrees")
    return _Angle(-degrees if side in "-SW" else degrees, (len(parts), side.isalpha()))
