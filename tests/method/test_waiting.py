import math

import pytest
from pytest import approx

from vtsguard.method.waiting import mean_wait_days, yearly_gain

PASSAGE_DAYS = 3 / 24
SEASONS = [(35, 62, 0.78), (23, 303, 0.65)]


@pytest.mark.parametrize(("ships", "printed"), [(15, 0.07), (23, 0.13), (27.3, 0.18), (35, 0.28)])
def test_rd_readings(ships, printed):
    assert mean_wait_days(ships, PASSAGE_DAYS) == approx(printed, abs=0.006)


def test_rd_example_comes_within_its_own_rounding():
    # RD subtracts waits rounded to 0.01 day, which is worth 22 and 70 ship-days.
    busy, quiet = (
        (mean_wait_days(n, PASSAGE_DAYS) - mean_wait_days(q * n, PASSAGE_DAYS)) * n * days for n, days, q in SEASONS
    )
    assert busy == approx(217, abs=22)
    assert quiet == approx(418, abs=70)
    assert busy + quiet == approx(635, rel=0.1)


def test_rd_example_from_waits_rounded_as_it_rounds_them():
    def wait(ships):
        return round(mean_wait_days(ships, PASSAGE_DAYS), 2)

    assert [round((wait(n) - wait(q * n)) * n * days) for n, days, q in SEASONS] == [217, 418]


def test_rd_gain():
    assert yearly_gain(635, 3827, 450_000) == approx(2_362_645)


def test_no_traffic_waits_for_nothing_and_a_swamped_canal_for_ever():
    assert mean_wait_days(0, 1) == mean_wait_days(10, 0) == 0
    assert mean_wait_days(1e4, 1) == math.inf
