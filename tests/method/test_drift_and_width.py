import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.method.builders import CANAL, TABLES, angles, sections, ship, ships, speeds, winds
from vtsguard.method.drift import current_set_deg, shielded_current_ms, wind_drift_deg
from vtsguard.method.lane import lane_m
from vtsguard.method.section import Section
from vtsguard.method.width import swept_width_m


def drift(wind, angle=90, depth=18, speed=4):
    hull = ship(draught=10, windage_ratio=2)
    return wind_drift_deg(TABLES, hull, Section.charted(140, depth, 6, 5), speed, wind, angle)


def test_drift_is_the_deep_water_figure_times_the_depth_factor():
    assert drift(12) == (approx(6.0 * 0.48), ())


def test_a_storm_extends_the_table_and_says_so():
    reading = drift(28)
    assert reading.value == approx(14.0 * 0.48)
    assert "extended" in reading.assumed[0]


def test_wind_from_ahead_keeps_the_edge_of_the_table():
    assert drift(12, angle=0).value == drift(12, angle=30).value


def test_deep_water_gives_no_more_than_the_deep_water_figure():
    assert drift(12, depth=100).value == approx(6.0)


def test_a_calm_gives_no_drift():
    assert drift(0) == (0, ())


@pytest.mark.parametrize("speed", [0, -1])
def test_a_ship_without_headway_drifts_broadside(speed):
    assert drift(5, speed=speed).value == 90


@given(ships(), sections(), speeds, winds, winds, angles)
def test_more_wind_never_gives_less_drift(hull, section, speed, wind, more, angle):
    light, strong = (wind_drift_deg(TABLES, hull, section, speed, w, angle).value for w in (wind, wind + more))
    assert 0 <= light <= strong + 1e-9 <= 90.001


@pytest.mark.parametrize(("ratio", "angle", "printed"), [(0.5, 30, 24.0), (0.3, 90, 16.5), (0.2, 120, 9.0)])
def test_rd_examples_of_set(ratio, angle, printed):
    assert current_set_deg(4, 4 * ratio, angle) == approx(printed, abs=0.5)


@pytest.mark.parametrize(("speed", "current", "angle"), [(2, 3, 0), (2, 2, 0), (2, 3, 30), (0, 1, 150), (-1, 1, 90)])
def test_a_current_that_she_cannot_stem_sets_her_broadside(speed, current, angle):
    assert current_set_deg(speed, current, angle) == 90


def test_the_cut_shields_only_a_ship_that_reaches_into_it():
    assert shielded_current_ms(ship(draught=9.375), CANAL, 1) == approx(0.8)
    assert shielded_current_ms(ship(draught=5), CANAL, 1) == 1
    assert shielded_current_ms(ship(draught=9.375), CANAL, 1, shielding=False) == 1


@pytest.mark.parametrize(
    ("speed", "angle", "printed"), [(2.6, 13, 55), (2.6, 25, 79), (4.1, 7, 46), (4.1, 20, 73), (6.2, 12, 63)]
)
def test_vsn_examples_of_the_lane(speed, angle, printed):
    assert lane_m(130, 18, angle, speed) == approx(printed, abs=1)


def test_swept_width():
    assert [swept_width_m(200, 30, angle) for angle in (0, 30, -30)] == approx([30, 125.98, 125.98], abs=0.01)


@given(angles, st.floats(0, 90))
def test_a_larger_angle_never_sweeps_less(angle, more):
    assert 30 <= swept_width_m(200, 30, angle) <= swept_width_m(200, 30, angle + more) + 1e-9
    assert swept_width_m(200, 30, angle) <= math.hypot(200, 30) + 1e-9
