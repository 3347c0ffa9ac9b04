import pytest

from tests.nmea.sentences import NOON, class_a, tag, vdm
from vtsguard.errors import InputError
from vtsguard.nmea.stamps import line_stamp, parse_utc_offset, sentence_time

SHIP = vdm(class_a())
TWO_HOURS = 7200


@pytest.mark.parametrize(
    "prefix",
    [
        "2026-01-05 14:00:00, ",
        "2026-01-05T14:00:00\t",
        "2026-01-05 14:00:00 - ",
        "2026-01-05_14.00.00;",
        "[2026-01-05 14:00:00] ",
        '"2026/01/05 14:00:00","',
        "05.01.2026 14:00:00 ",
        "05.01.26 14:00:00 ",
        "05/01/2026,14:00:00.000,",
        "5/1/2026 2:00:00 PM ",
        "20260105140000 ",
        "20260105 14:00:00 ",
        "05-Jan-2026 14:00:00 ",
        "January 5, 2026 14:00:00 ",
        "Mon Jan  5 14:00:00 2026: ",
        "mole 2026-01-05 14:00:00 ",
        # These name their zone, so the offset does not apply.
        "2026-01-05T12:00:00Z ",
        "2026-01-05 12:00:00 UTC ",
        "2026-01-05T15:00:00+03:00 ",
        "2026-01-05 08:30:00 -0330 ",
        "2026-01-05 13:00:00+01,",
        "20260105T120000Z,",
        "Mon, 05 Jan 2026 12:00:00 GMT ",
        "Mon Jan  5 12:00:00 UTC 2026 ",
        f"{NOON} ",
        f"{NOON}000;N;",
        f"mole,{NOON},",
        tag(f"c:{NOON}"),
        tag("s:mole") + tag(f"c:{NOON}000"),
    ],
)
def test_the_usual_spellings(prefix):
    assert line_stamp(prefix + SHIP, TWO_HOURS) == NOON


@pytest.mark.parametrize(
    "prefix", ["2026-01-05T12:00:00.25Z ", "2026-01-05 12:00:00,250 ", f"{NOON}.25 ", f"{NOON}250 "]
)
def test_fractions_of_a_second_are_kept(prefix):
    assert line_stamp(prefix + SHIP, 0) == NOON + 0.25


@pytest.mark.parametrize("tail", [f",r003,{NOON}", f",{NOON}000", f" {NOON}", f";{NOON}.0", ",2026-01-05T12:00:00Z"])
def test_a_time_after_the_checksum(tail):
    assert line_stamp(SHIP + tail, TWO_HOURS) == NOON


def test_a_date_is_month_first_only_where_it_must_be():
    assert line_stamp(f"01/15/2026 12:00:00 {SHIP}", 0) == NOON + 10 * 86_400


@pytest.mark.parametrize("rest", ["", SHIP, f"2020-01-01 00:00:00, {SHIP}", tag("c:1600000000") + f"{SHIP},1500000000"])
def test_the_first_stamp_wins(rest):
    assert line_stamp(tag(f"s:ais,c:{NOON}000") + rest, TWO_HOURS) == NOON


@pytest.mark.parametrize("prefix", ["", "12:00:00 ", "2026-02-30 12:00:00 ", "1970-01-01 00:00:09 ", "211000001 "])
def test_what_is_no_time(prefix):
    assert line_stamp(f"{prefix}{SHIP},s28320,T33.71", 0) is None


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("PGHP,1,2026,1,5,12,0,0,50,219,1,,1,00", NOON + 0.05),
        ("GNRMC,120000.50,A,5500.0,N,01900.0,E,0,0,050126,,,A", NOON + 0.5),
        ("GPZDA,120000,05,01,2026,-02,00", NOON),
        ("GPZDA,120000,05,01,26,,", NOON),
        ("GPRMC,120000,V,,,,,,,050126,,,N", None),
        ("GPRMC,120000,A,5500.0,N,01900.0,E,0,0,,,,A", None),
        ("GPRMC,250000,A,5500.0,N,01900.0,E,0,0,050126,,,A", None),
        ("GPZDA,,,,,,", None),
        (f"GPZDA,120000,05,01,{'9' * 30},,", None),
    ],
)
def test_times_in_sentences(body, expected):
    assert sentence_time(body.split(",")) == expected


@pytest.mark.parametrize(("text", "hours"), [("+02:00", 2), ("-0330", -3.5), ("2", 2), ("Z", 0), ("UTC+5:45", 5.75)])
def test_utc_offsets(text, hours):
    assert parse_utc_offset(text) == hours * 3600


@pytest.mark.parametrize("text", ["", "CEST", "+25:00", "+02:60", "7200", "+"])
def test_a_bad_utc_offset_gets_an_example(text):
    with pytest.raises(InputError, match=r"\+02:00"):
        parse_utc_offset(text)
