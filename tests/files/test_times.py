from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vtsguard.files.times import parse_time, parse_zone


def utc(*parts):
    return datetime(*parts, tzinfo=UTC).timestamp()


@pytest.mark.parametrize(
    "text",
    [
        "2026-10-05T13:00:00Z",
        "2026-10-05t13:00:00.000000000z",
        " 2026-10-05 13:00 UTC ",
        "2026-10-05T18:30:00+05:30",
        "2026-10-05T08:00:00-0500",
        "2026-10-05T16:00+03",
        "2026/10/05 16:00 (UTC+3)",
        "20261005T130000Z",
        "05.10.2026 13:00 GMT",
        "5.10.26 13:00Z",
        "5 Oct 2026 1300Z",
        "05-OCT-26 13:00 UTC",
        "5 октября 2026 г. 16:00 +03:00",
        "October 5th, 2026 1:00 PM UTC",
        "Mon, 05 Oct 2026 13:00:00 GMT",
    ],
)
def test_spellings(text):
    assert parse_time(text) == utc(2026, 10, 5, 13)


@pytest.mark.parametrize(
    ("text", "moment"),
    [
        ("25/01/2026 12:00Z", utc(2026, 1, 25, 12)),
        ("01/25/2026 12:00 AM Z", utc(2026, 1, 25, 0)),
        ("01/01/2026 12:00 pm Z", utc(2026, 1, 1, 12)),
        ("2026-01-31 24:00Z", utc(2026, 2, 1, 0)),
    ],
)
def test_dates_and_hours_that_can_be_read_only_one_way(text, moment):
    assert parse_time(text) == moment


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("05/01/2026 12:00Z", "ambiguous.*2026-01-05 or 2026-05-01"),
        ("26/01/05 12:00Z", "not a date and time"),
        ("2026-01-05T12:00:00", "no time zone"),
        ("2026-01-05 12:00 CST", "unknown time zone"),
        ("2026-01-05 12:00+25:00", "unknown time zone"),
        ("2026-02-30T12:00Z", "no such date"),
        ("2026-01-05T24:01Z", "no such time"),
        ("2026-01-05 13:00 PM Z", "no such time"),
        ("2026-01-05", "not a date and time"),
        ("5 Jan 2026", "not a date and time"),
        ("12:00Z", "not a date and time"),
    ],
)
def test_nothing_is_guessed(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_time(text)


def test_a_times_own_zone_outranks_the_one_given():
    assert parse_time("2026-01-05 12:00", parse_zone("UTC+3")) == utc(2026, 1, 5, 9)
    assert parse_time("2026-01-05 12:00Z", parse_zone("UTC+3")) == utc(2026, 1, 5, 12)


def test_a_named_zone_keeps_summer_time_and_refuses_the_hours_that_it_blurs():
    berlin = parse_zone("Europe/Berlin")
    assert parse_time("2026-07-01 12:00", berlin) == utc(2026, 7, 1, 10)
    assert parse_time("2026-10-25 02:00", berlin, previous=utc(2026, 10, 25, 0)) == utc(2026, 10, 25, 1)
    for text in ("2026-03-29 02:30", "2026-10-25 02:30"):
        with pytest.raises(ValueError, match="clocks change"):
            parse_time(text, berlin)


@pytest.mark.parametrize("text", ["CET", "Mars/Olympus", "../UTC", "+15", ""])
def test_unknown_zones(text):
    with pytest.raises(ValueError, match="not a known time zone"):
        parse_zone(text)


@given(st.integers(0, 4_000_000_000), st.integers(-48, 56))
def test_iso_8601_agrees_with_the_standard_library(second, quarters):
    zone = parse_zone(f"{'-' if quarters < 0 else '+'}{abs(quarters) // 4:02}:{abs(quarters) % 4 * 15:02}")
    assert parse_time(datetime.fromtimestamp(second, zone).isoformat()) == second
