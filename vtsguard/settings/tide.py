"""The tide table: predicted levels above chart datum, as a series or as high and low waters."""

import re
from collections.abc import Sequence
from datetime import tzinfo
from itertools import pairwise
from math import cos, pi
from pathlib import Path
from typing import NamedTuple

from vtsguard.errors import InputError
from vtsguard.files.numbers import parse_number
from vtsguard.files.sheet import Sheet, read_sheet
from vtsguard.files.times import AmbiguousDate, NoZone, parse_time, parse_zone
from vtsguard.files.words import fold
from vtsguard.settings.weather import MAX_LEVEL_M

Point = tuple[float, float]  # time and level

LONGEST_STEP_S = 3 * 3600  # the engine makes no prediction across a longer one
_LONGEST_HALF_TIDE_S = 15 * 3600  # a diurnal tide takes about 12.4 h to rise
_STEPS_IN_HALF_TIDE = 18  # straight lines then stray from the cosine by 0.2 % of the range
_DAY_S = 86_400

_ZONE_IN_NAME = re.compile(r"(?:utc|gmt)(?: ?[+−-][0-9:]+)?|(?<=\()[+−-][0-9:]+|[a-z]+(?:/[a-z_]+)+", re.IGNORECASE)
_TIME = re.compile("time|datetime|dateandtime|timestamp|время|датавремя|датаивремя")
_DATE = re.compile("date|day|дата")
_LEVEL = re.compile(
    "(?:predicted)?(?:water|tide|tidal|sea)?(?:level|height|tide|prediction|уровень|высота)(m|cm|ft|м|см|)"
)
_UNITS = {"m": ("m", 1), "м": ("m", 1), "cm": ("cm", 0.01), "см": ("cm", 0.01), "ft": ("ft", 0.3048)}
_HEADER = "time,level_m"


class _Columns(NamedTuple):
    when: list[int]  # one column, or a date's and then a time's
    level: int
    unit: str
    zone: tzinfo | None


def read_tide(path: Path, zone: tzinfo | None = None) -> tuple[Point, ...]:
    """Points in rising order of time. `zone` serves where neither a time nor its column's name gives one."""
    sheet = read_sheet(path, lambda name: _role(name) is not None, _HEADER)
    columns = _columns(sheet)
    points = _in_order(sheet, _times(sheet, columns.when, columns.zone or zone), _levels(sheet, columns))
    if len(points) < 2:
        raise InputError(f"{path}: a tide table needs at least two rows below its header")
    return fill_between_turns(points)


def fill_between_turns(points: Sequence[Point]) -> tuple[Point, ...]:
    """Joins high and low waters with the cosine curve. A series, or a gap where a turn is missing, is left alone."""
    steps_s = sorted(later[0] - earlier[0] for earlier, later in pairwise(points))
    usual_s = steps_s[len(steps_s) // 2]
    if usual_s <= LONGEST_STEP_S:
        return tuple(points)
    rises = [later[1] - earlier[1] for earlier, later in pairwise(points)]
    filled = [points[0]]
    for index, ((start, level_m), end) in enumerate(pairwise(points)):
        beside = [rises[other] for other in (index - 1, index + 1) if 0 <= other < len(rises)]
        # At an end of the table no neighbour shows that the point is a turn, so the step must be of the usual length.
        longest_s = _LONGEST_HALF_TIDE_S if len(beside) == 2 else min(1.5 * usual_s, _LONGEST_HALF_TIDE_S)
        if 3600 <= end[0] - start <= longest_s and all(rise * rises[index] < 0 for rise in beside):
            for step in range(1, _STEPS_IN_HALF_TIDE):
                share = step / _STEPS_IN_HALF_TIDE
                risen_m = rises[index] * (1 - cos(pi * share)) / 2
                filled.append((round(start + share * (end[0] - start), 0), round(level_m + risen_m, 3)))
        filled.append(end)
    return tuple(filled)


def _role(name: str) -> str | None:
    if _LEVEL.fullmatch(fold(name)):
        return "level"
    bare = fold(_ZONE_IN_NAME.sub("", name.replace("/", " ") if fold(name).startswith("datetime") else name))
    return "time" if _TIME.match(bare) and "zone" not in bare else "date" if _DATE.fullmatch(bare) else None


def _columns(sheet: Sheet) -> _Columns:
    line, names = sheet.header
    found: dict[str, int] = {}
    for index, name in enumerate(names):
        if (role := _role(name)) and found.setdefault(role, index) != index:
            raise sheet.error(line, f"there are two columns for the {role}; keep one", index)
    when = [found[role] for role in ("date", "time") if role in found]
    if not when or "level" not in found:
        raise sheet.error(
            line, f"the header has no column for the {'level' if when else 'time'}; write it as {_HEADER}"
        )
    unit = _LEVEL.sub(r"\1", fold(names[found["level"]]))
    if not unit:
        raise sheet.error(line, "the name gives no unit; call the column level_m, level_cm or level_ft", found["level"])
    zone = None
    for index in when:
        if named := _ZONE_IN_NAME.search(re.sub("(?i)date ?/ ?time", "", names[index])):
            try:
                if any(map(str.isdigit, named.string[named.end() :])):
                    raise ValueError('the zone is unclear; name the column as "time (UTC+03:00)"')
                zone = parse_zone(named[0])
            except ValueError as error:
                raise sheet.error(line, str(error), index) from None
    return _Columns(when, found["level"], unit, zone)


def _levels(sheet: Sheet, columns: _Columns) -> list[float]:
    unit, metres = _UNITS[columns.unit]
    levels = []
    for row in sheet.rows:
        cell = row.cells[columns.level]
        try:
            if not cell:
                raise ValueError("the level is missing")
            level_m = round(parse_number(cell, unit) * metres, 4)
            if abs(level_m) > MAX_LEVEL_M:
                raise ValueError(f"a level of {level_m:g} m cannot be; is the column in centimetres (level_cm)?")
        except ValueError as error:
            raise sheet.error(row.line, str(error), columns.level) from None
        levels.append(level_m)
    return levels


def _times(sheet: Sheet, when: list[int], zone: tzinfo | None) -> list[float]:
    """Of day first and month first, takes the one under which the table runs on from day to day."""
    try:
        return _times_as(sheet, when, zone, day_first=None)
    except _Undecided as undecided:
        readings = []
        for day_first in (True, False):
            try:
                readings.append(_times_as(sheet, when, zone, day_first))
            except InputError as error:
                failure = error
        if not readings:
            raise failure from None
        unbroken = [times for times in readings if all(abs(b - a) <= _DAY_S for a, b in pairwise(times))]
        if len(readings) == 1 or len(unbroken) == 1:
            return (unbroken or readings)[0]
        raise InputError(str(undecided)) from None


class _Undecided(InputError):
    """A date may be read two ways."""


def _times_as(sheet: Sheet, when: list[int], zone: tzinfo | None, day_first: bool | None) -> list[float]:
    times: list[float] = []
    date = ""
    for row in sheet.rows:
        text = row.cells[when[-1]]
        if len(when) == 2:
            date = row.cells[when[0]] or date  # printed tables give each date once
            text = f"{date} {text}"
        try:
            times.append(parse_time(text, zone, day_first=day_first, previous=times[-1] if times else None))
        except AmbiguousDate as error:
            raise _Undecided(sheet.error(row.line, str(error), when[0])) from None
        except NoZone as error:
            advice = 'or name the column "time (UTC)", or set canal.tide_time_zone'
            raise sheet.error(row.line, f"{error}, {advice}", when[-1]) from None
        except ValueError as error:
            raise sheet.error(row.line, str(error), when[-1]) from None
    return times


def _in_order(sheet: Sheet, times: list[float], levels: list[float]) -> list[Point]:
    """A table may run either way. One row out of order is more likely a slip in its date, so it is not sorted in."""
    rows = list(zip(times, levels, (row.line for row in sheet.rows), strict=True))
    if sum(later < earlier for earlier, later in pairwise(times)) > len(times) / 2 - 0.5:
        rows.reverse()
    for (time, level_m, line), (next_time, next_level_m, next_line) in pairwise(rows):
        if next_time < time:
            raise sheet.error(next_line, f"this time is out of order with that on line {line}")
        if next_time == time and next_level_m != level_m:
            raise sheet.error(next_line, f"this time is also on line {line}, with another level")
    return list({time: level_m for time, level_m, _ in rows}.items())
