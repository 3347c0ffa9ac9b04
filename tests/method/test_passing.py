import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.method.builders import CANAL, KN, angles, sections, ship, ships, speeds
from vtsguard.method.drift import shielded_current_ms
from vtsguard.method.passing import Party, algorithm_factor, passing

parties = st.builds(Party, ships(), speeds, st.floats(0, 2))


def nomogram(larger, smaller, wind, **options):
    one, other = (Party(ship(beam=beam), 8 * KN) for beam in (larger, smaller))
    return passing(CANAL, one, other, wind, 90, way="nomogram", **options)


def rd_ships(wind, current, angle, way):
    hulls = (
        ship(beam=25.3, draught=9.2, displacement_t=26_000, windage_ratio=0.7),
        ship(beam=20.8, draught=9.6, displacement_t=20_000, windage_ratio=0.5),
    )
    across = current * math.sin(math.radians(angle))
    one, other = (Party(hull, 8 * KN, shielded_current_ms(hull, CANAL, across)) for hull in hulls)
    return passing(CANAL, one, other, wind, angle, way=way)


@pytest.mark.parametrize(
    ("smaller", "wind", "limit", "allowed"),
    [(20.5, 5, 19.34263, False), (20.5, 0, 24.32314, True), (20, 4, 19.34263, False)],
)
def test_rd_examples_of_the_nomogram(smaller, wind, limit, allowed):
    found = nomogram(26, smaller, wind)
    assert (found.limit_m, found.allowed) == (approx(limit, abs=1e-5), allowed)
    assert (found.clearance_m, found.algorithm_limit_m) == (78, None)


def test_rd_examples_of_the_algorithm():
    assert rd_ships(2, 0.2, 30, "algorithm").allowed
    assert not rd_ships(10, 0.4, 90, "algorithm").allowed


def test_both_ways_together_refuse_the_first_example_of_the_algorithm():
    found = rd_ships(2, 0.2, 30, "both")
    assert not found.allowed
    assert found.limit_m == found.nomogram_limit_m < 20.8 < found.algorithm_limit_m


@pytest.mark.parametrize(
    ("windage", "current", "lane", "for_windage"), [(1, 0.5, 3.4765, 1.065), (3.5, 2, 5.049, 1.485)]
)
def test_the_algorithm_term_by_term(windage, current, lane, for_windage):
    party = Party(ship(displacement_t=10_000, windage_ratio=windage), 7 * KN, current)
    assert algorithm_factor(party, 6, 90) == approx(lane * 1.04450 * 0.85 * for_windage * 1.41486, rel=1e-4)


def test_the_winds_angle_is_folded():
    party = Party(ship(), 4)
    assert algorithm_factor(party, 5, 150) == algorithm_factor(party, 5, 30)


def test_the_fresh_wind_band_and_its_setting():
    assert nomogram(26, 10, 5.1).limit_m == nomogram(26, 10, 10).limit_m == approx((270 - 26 * 7.2) / 5.46)
    assert nomogram(26, 10, 10, fresh_wind_k=3.15).limit_m == approx(19.34263)
    assert nomogram(26, 10, 0.5).limit_m == approx(19.34263)


def test_nobody_meets_above_10_ms():
    found = nomogram(8, 8, 10.1)
    assert (found.allowed, found.too_windy, found.limit_m) == (False, True, 0)


@pytest.mark.parametrize(("sides", "room"), [(1, 110 + 65), (2, 110)])
def test_a_narrowed_side_loses_the_room_over_its_slope(sides, room):
    found = nomogram(15, 10, 0, safe_width_m=110, narrowed_sides=sides)
    assert found.limit_m == approx((room - 15 * 6.1) / 4.58)


def test_the_limit_is_never_negative():
    assert nomogram(60, 5, 0).limit_m == 0


@given(sections(), parties, parties, st.floats(0, 12), angles)
def test_the_order_of_the_ships_does_not_count(section, one, other, wind, angle):
    assert passing(section, one, other, wind, angle) == passing(section, other, one, wind, angle)


def test_of_equal_beams_the_stricter_order_counts():
    low, high = (Party(ship(beam=20, windage_ratio=windage), 4) for windage in (0.5, 3))
    k_low, k_high = (algorithm_factor(party, 3, 90) for party in (low, high))
    expected = (270 - 20 * (3.5 + k_high)) / (2.5 + 0.8 * k_low)
    assert passing(CANAL, low, high, 3, 90, way="algorithm").limit_m == approx(expected)


@given(sections(), parties, parties, st.floats(0, 12), st.floats(0, 12), angles)
def test_more_wind_never_lets_a_wider_ship_meet(section, one, other, wind, more, angle):
    assert passing(section, one, other, wind + more, angle).limit_m <= passing(section, one, other, wind, angle).limit_m
