"""Times that loggers write beside a sentence, and times that sentences carry."""

import re
from datetime import UTC, datetime
from functools import lru_cache

from vtsguard.errors import InputError
from vtsguard.nmea.envelope import EARLIEST, LATEST, SENTENCE, tags, trailing_origin, unix_time

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH_NAME = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]{{0,6}}"
_CLOCK = r"(?P<hour>\d\d?)[:.](?P<minute>\d\d)[:.](?P<second>\d\d(?:[.,]\d{1,9})?)(?: ?(?P<half>[AP]M)\b)?"
_BARE_CLOCK = r"(?P<hour>\d\d)(?P<minute>\d\d)(?P<second>\d\d(?:\.\d{1,9})?)"
_ZONE = r"(?: ?(?P<utc>Z|UTC|GMT)(?![a-z]))?(?: ?(?P<offset>[+-]\d\d(?::?\d\d)?)(?!\d))?"
_GAP = r"[T_ \t,;-]{1,3}"
_SPELLINGS = tuple(
    re.compile(rf"(?<!\d){spelling}(?!\d){_ZONE}", re.ASCII | re.IGNORECASE)
    for spelling in (
        rf"(?P<year>\d{{4}})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?){_GAP}{_CLOCK}",
        rf"(?P<day>\d\d?)(?P<mark>[-/.])(?P<month>\d\d?)[-/.](?P<year>\d{{4}}){_GAP}{_CLOCK}",
        rf"(?P<day>\d\d?)(?P<mark>\.)(?P<month>\d\d)\.(?P<year>\d\d){_GAP}{_CLOCK}",
        rf"(?P<year>\d{{4}})(?P<month>\d\d)(?P<day>\d\d){_GAP}{_CLOCK}",
        rf"(?P<year>\d{{4}})(?P<month>\d\d)(?P<day>\d\d)[T_ -]?{_BARE_CLOCK}",
        rf"(?P<day>\d\d?)[-/ ]{_MONTH_NAME}[-/ ](?P<year>\d{{4}})[ ,:T]{{1,2}}{_CLOCK}",
        rf"{_MONTH_NAME} {{1,2}}(?P<day>\d\d?),? (?P<year>\d{{4}}){_GAP}{_CLOCK}",
        rf"{_MONTH_NAME} {{1,2}}(?P<day>\d\d?) {_CLOCK} (?:(?P<named_utc>UTC|GMT) )?(?P<year>\d{{4}})",
    )
)
_COUNT = re.compile(r"(?<![\w.])\d{10,}+(?:\.\d++)?", re.ASCII)
# The commonest spelling, which is worth a short cut: the minute is worked out once for all its lines.
_PLAIN_ISO = re.compile(r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d):([0-5]\d(?:\.\d{1,9})?)(Z?),?[ \t]?[!$]", re.ASCII)
_OFFSET = re.compile(r"(?:UTC|GMT|Z)?(?:([+-]?)(\d\d?)(?::?([0-5]\d))?)?", re.ASCII | re.IGNORECASE)
_TIME_OF_DAY = re.compile(_BARE_CLOCK, re.ASCII)
_MAX_PREFIX = 120


def parse_utc_offset(text: str) -> float:
    """Seconds by which a logger's clock is ahead of UTC, from `+02:00`, `-0330`, `+2` or `Z`."""
    offset_s = _offset_s(text.strip().replace("−", "-"))
    if offset_s is None:
        raise InputError(f"--utc-offset: {text!r} is not an offset from UTC; write it as +02:00 or -03:30")
    return offset_s


def line_stamp(line: str, utc_offset_s: float) -> float | None:
    """The first stamp on a line. `utc_offset_s` applies only to a date and time written with no zone."""
    if (plain := _PLAIN_ISO.match(line)) and (minute := _minute(plain[1])):
        return minute + float(plain[2]) - (0.0 if plain[3] else utc_offset_s)
    sentence = SENTENCE.search(line)
    head, tail = (line[: sentence.start()], line[sentence.end() :]) if sentence else (line, "")
    prefix, tagged, _ = head.partition("\\")
    if prefix and (time := _written(prefix, utc_offset_s)):
        return time
    if tagged:
        for code, value in tags(head):
            if code == "c" and (time := unix_time(value)):
                return time
        if time := _written(head.rpartition("\\")[2], utc_offset_s):
            return time
    return (trailing_origin(tail).time or _written(tail, utc_offset_s)) if tail else None


def day_first_is_a_guess(line: str) -> bool:
    """Whether the line is dated like 01/04/2016, which is 1 April to some and 4 January to others."""
    found = _SPELLINGS[1].search(line, 0, _MAX_PREFIX)
    if not found or found["mark"] == ".":
        return False
    day, month = int(found["day"]), int(found["month"])
    return day != month and max(day, month) <= 12


def sentence_time(fields: list[str]) -> float | None:
    """The UTC time in a checked `$PGHP`, `RMC` or `ZDA` sentence."""
    try:
        match fields:
            case ["PGHP", "1", year, month, day, hour, minute, second, millisecond, *_]:
                seconds = int(second) + int(millisecond or 0) / 1000
                return _utc(int(year), int(month), int(day), int(hour), int(minute), seconds)
            case [address, clock, "A", _, _, _, _, _, _, date, *_] if address[2:] == "RMC" and len(date) == 6:
                return _fix_time(clock, date[:2], date[2:4], date[4:])
            case [address, clock, day, month, year, *_] if address[2:] == "ZDA":
                return _fix_time(clock, day, month, year)
    except (ValueError, OverflowError):
        pass
    return None


def _fix_time(clock: str, day: str, month: str, year: str) -> float | None:
    found = _TIME_OF_DAY.fullmatch(clock)
    return _utc(int(year), int(month), int(day), int(found[1]), int(found[2]), float(found[3])) if found else None


def _written(text: str, utc_offset_s: float) -> float | None:
    if len(text) < 9:
        return None
    count = _COUNT.search(text, 0, _MAX_PREFIX)
    counted = unix_time(count[0]) if count else None
    if count and counted and count.start() <= 1:
        return counted
    for spelling in _SPELLINGS:
        if found := spelling.search(text, 0, _MAX_PREFIX):
            return _spelt_time(found.groupdict(), utc_offset_s)
    return counted


def _spelt_time(parts: dict[str, str], utc_offset_s: float) -> float | None:
    day, hour = int(parts["day"]), int(parts["hour"])
    month = int(parts["month"]) if parts["month"].isdigit() else _MONTHS.index(parts["month"].lower()) + 1
    half = (parts.get("half") or "").upper()
    if parts.get("mark") in ("/", "-") and month > 12:
        day, month = month, day
    if half:
        hour = hour % 12 + (12 if half == "PM" else 0)
    time = _utc(int(parts["year"]), month, day, hour, int(parts["minute"]), float(parts["second"].replace(",", ".")))
    offset_s: float | None = 0.0 if parts["utc"] or parts.get("named_utc") else utc_offset_s
    if parts["offset"]:
        offset_s = _offset_s(parts["offset"])
    return None if time is None or offset_s is None else time - offset_s


def _offset_s(text: str) -> float | None:
    found = _OFFSET.fullmatch(text)
    if not text or not found:
        return None
    seconds = int(found[2] or 0) * 3600.0 + int(found[3] or 0) * 60
    if seconds > 14 * 3600:
        return None
    return -seconds if found[1] == "-" else seconds


@lru_cache(maxsize=64)
def _minute(text: str) -> float | None:
    return _utc(int(text[:4]), int(text[5:7]), int(text[8:10]), int(text[11:13]), int(text[14:]), 0)


def _utc(year: int, month: int, day: int, hour: int, minute: int, second: float) -> float | None:
    if 0 <= year < 100:
        year += 1900 if year >= 80 else 2000
    try:
        time = datetime(year, month, day, hour, minute, tzinfo=UTC).timestamp() + second
    except ValueError:
        return None
    return time if 0 <= second < 61 and EARLIEST <= time < LATEST else None
