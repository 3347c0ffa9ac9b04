import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.method.builders import KN, TABLES, sections
from vtsguard.method.angles import off_track
from vtsguard.method.section import Section
from vtsguard.method.speed import critical_speed_ms, highest_speed_ms, schijf_limit_ms, through_water_ms
from vtsguard.method.wind import apparent_wind, wind_limit_ms


def critical(*section, area=0.0):
    return critical_speed_ms(TABLES, Section.charted(*section), area)


@pytest.mark.parametrize(("width", "printed"), [(100, 5.0), (131, 5.4), (164, 5.7)])
def test_vsn_example(width, printed):
    reading = critical(width, 9.2, 3, 4)
    assert highest_speed_ms(reading.value) == approx(printed, abs=0.1)
    assert reading.assumed == ()


def test_open_water_and_a_full_profile_read_their_own_tables():
    assert (critical(100, 10, 10, 8).value, critical(100, 10, 0, 8).value) == approx((7.3, 5.5))


def test_above_the_tables_their_edge_is_held():
    reading = critical(500, 25, 0, 20)
    assert reading.value == approx(7.6)
    assert len(reading.assumed) == 3
    assert highest_speed_ms(reading.value) == approx(12 * KN)


def test_schijf_caps_a_canal_that_is_steeper_than_the_table():
    # S = 0.5, so the limit is (2 sin 10°)^1.5 √(10 g).
    reading = critical(60, 10, 0, 0, area=300)
    assert reading.value == approx(2.027, abs=0.002)
    assert "Schijf" in reading.assumed[0]
    assert critical(100, 10, 0, 0, area=10).value == approx(5.0)


@given(st.floats(0.01, 0.9))
def test_schijf_limit_solves_the_equation_of_choked_flow(blockage):
    froude = schijf_limit_ms(Section.charted(100, 10, 0, 0), blockage * 1000) / math.sqrt(98.1)
    assert 1 - blockage + froude**2 / 2 - 1.5 * froude ** (2 / 3) == approx(0, abs=1e-9)


def test_water_under_4_m_uses_the_formula():
    assert critical(100, 3, 3, 4).value == approx(0.733 * math.sqrt(9.81 * 3))


def test_no_speed_is_allowed_in_a_dry_or_plugged_canal():
    assert critical(100, 3, 1, 4, -5).value == 0
    assert critical(20, 5, 0, 0, area=120).value == 0


@given(sections(), st.floats(0, 900), st.floats(0, 900))
def test_a_bigger_ship_never_raises_the_critical_speed(section, area, more):
    small, big = (critical_speed_ms(TABLES, section, a).value for a in (area, area + more))
    assert 0 <= big <= small + 1e-9 <= 9.6


def test_a_head_current_adds_to_the_speed_through_the_water():
    assert [through_water_ms(4, 1, angle) for angle in (0, 90, 180)] == approx([5, 4, 3])


@pytest.mark.parametrize(("angle", "limit"), [(69, 20), (70, 15), (120, 15), (121, 20), (None, 15)])
def test_wind_on_the_beam_is_limited_to_five_ship_speeds(angle, limit):
    assert wind_limit_ms(3, angle, 20, 5) == limit


def test_the_wind_limit_stays_between_zero_and_the_legs_own():
    assert (wind_limit_ms(6, 90, 20, 5), wind_limit_ms(-1, 90, 20, 5)) == (20, 0)


def test_apparent_wind_of_vsn_example():
    assert apparent_wind(2.6, 24, 57) == approx((26, 52), abs=0.6)


@pytest.mark.parametrize(("source", "track", "angle"), [(10, 350, 20), (350, 10, 20), (180, 0, 180), (315, 192, 123)])
def test_angles_are_off_the_track_on_either_side(source, track, angle):
    assert off_track(source, track) == angle
