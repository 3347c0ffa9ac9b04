import pytest
from pytest import approx

from tests.method.builders import TABLES
from vtsguard.method.sea_class import find_class, share_exceeding, shelter
from vtsguard.method.tables import WaveClimate


@pytest.mark.parametrize(
    ("name", "limit"), [("M-SP3.5", 3.5), ("m-sp 4,5", 4.5), ("М-СП4,5", 4.5), ("R2-RSN(4.5)", 4.5)]
)
def test_a_class_is_known_however_it_is_typed(name, limit):
    assert find_class(name).max_wave_3pct_m == limit


@pytest.mark.parametrize("name", ["M-SP", "R2-RSN", "", "M-SP5.5"])
def test_another_class_is_not_guessed(name):
    assert find_class(name) is None


@pytest.mark.parametrize(
    ("name", "sea", "miles", "more", "status"),
    [
        ("M-SP4.5", "closed", 100, {}, "pass"),
        ("M-SP4.5", "closed", 101, {}, "fail"),
        ("R2-RSN4.5", "open", 50, {}, "pass"),
        ("R2-RSN4.5", "open", 51, {}, "fail"),
        ("M-SP4.5", "closed", 113, {"bosporus_direct": True}, "caution"),
        ("M-SP4.5", "closed", 114, {"bosporus_direct": True}, "fail"),
        ("M-SP4.5", "open", 90, {"bosporus_direct": True}, "fail"),
        ("R2-RSN4.5", "closed", 113, {"bosporus_direct": True}, "fail"),
        ("M-SP4.5", "caspian", 150, {"length_m": 140, "wave_load_factor": 1.623}, "caution"),
        ("M-SP4.5", "caspian", 150, {"length_m": 140, "wave_load_factor": 1.5}, "fail"),
        ("M-SP4.5", "caspian", 150, {"length_m": 140}, "fail"),
        ("M-SP4.5", "closed", 150, {"length_m": 140, "wave_load_factor": 2}, "fail"),
    ],
)
def test_distance_from_shelter(name, sea, miles, more, status):
    assert shelter(TABLES, find_class(name), sea, miles, **more).status == status


def test_the_paper_sets_no_distance_for_the_lowest_class():
    assert shelter(TABLES, find_class("M-SP3.5"), "open", 500) is None


@pytest.mark.parametrize(
    ("name", "printed_5pct_m"),
    [
        ("middle_caspian/year", 3.9),
        ("middle_caspian/november", 4.5),
        ("south_caspian/year", 3.7),
        ("south_caspian/october", 4.0),
        ("klaipeda_baltiysk/year", 4.2),
        ("klaipeda_baltiysk/january", 5.2),
    ],
)
def test_the_heights_printed_as_5_percent(name, printed_5pct_m):
    assert 2 <= round(100 * share_exceeding(TABLES.wave_climate[name], printed_5pct_m)) <= 7


def test_the_log_normal_law():
    assert [share_exceeding(WaveClimate(2, 1), h) for h in (0, 2, 2 * 2.718282)] == approx([1, 0.5, 0.158655], abs=1e-6)
