from pytest import approx

from tests.method.builders import KN, TABLES, ship
from vtsguard.method.wake import wake

CARGO = ship("general_cargo", 130, 18, 8)


def test_rd_example():
    gap = wake(TABLES, CARGO, 8 * KN)
    assert (gap.distance_m / 185.2, gap.interval_min, gap.assumed) == (approx(11.98), approx(12.7), ())


def test_the_shallow_water_factor_scales_the_column():
    assert wake(TABLES, CARGO, 8 * KN, shallow_factor=1.25).distance_m == approx(14.7 * 185.2)


def test_a_fast_deep_ship_extends_the_table():
    gap = wake(TABLES, ship("general_cargo", 200, 30, 4 / 0.35), 12 * KN)
    assert gap.distance_m / 185.2 == approx(2 * 25.8 - 21.7)
    assert all("extended" in note for note in gap.assumed)


def test_a_slow_or_stopped_ship_keeps_the_gap_of_5_knots():
    slow, stopped, edge = (wake(TABLES, CARGO, knots * KN) for knots in (4, 0, 5))
    assert slow.distance_m == stopped.distance_m == approx(edge.distance_m)
    assert slow.assumed
