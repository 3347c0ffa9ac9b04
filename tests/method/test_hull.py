import pytest
from pytest import approx

from tests.method.builders import ship
from vtsguard.method.section import Section


def test_a_laden_ship_of_200_m_has_the_figures_of_her_row():
    hull = ship("tanker", 200, 32, 12.1)
    assert hull.side_area_m2 == approx(1950)
    assert hull.centroid == approx(-0.08)
    assert hull.windage_ratio == approx(1950 / (192 * 12.1))
    assert hull.displacement_t == approx(1.025 * 0.82 * 192 * 32 * 12.1)
    assert hull.rudder_area_m2 == approx(1.92 * (1 + 25 / 36) * 12.1)
    assert set(hull.estimated) == {"block_coefficient", "displacement_t", "side_area_m2", "rudder_area_m2"}


def test_side_area_and_centroid_move_together_as_she_lightens():
    halfway, light = ship("tanker", 200, 32, 12.1 - 625 / 200), ship("tanker", 200, 32, 3)
    assert (halfway.side_area_m2, halfway.centroid) == approx((2575, -0.06))
    assert (light.side_area_m2, light.centroid) == approx((3200, -0.04))


def test_a_light_tanker_takes_the_ballast_wind_load_and_loses_some_rudder():
    laden, light = ship("tanker", 200, 32, 12.1), ship("tanker", 200, 32, 6)
    assert (laden.wind_load.bow, light.wind_load.bow) == (0.90, 0.75)
    assert light.rudder_area_m2 / laden.rudder_area_m2 == approx(8 / 12.1)


def test_her_own_figures_replace_the_estimates():
    own = {"displacement_t": 5e4, "block_coefficient": 0.7, "side_area_m2": 2500, "rudder_area_m2": 40}
    hull = ship(**own, windage_ratio=1.1)
    assert {name: getattr(hull, name) for name in own} == own
    assert (hull.windage_ratio, hull.sinkage_block_coefficient, hull.estimated) == (1.1, 0.7, ())


def test_side_area_and_windage_ratio_each_give_the_other():
    assert ship("ferry", 100, 20, 5, windage_ratio=3).side_area_m2 == approx(1440)
    assert ship("ferry", 100, 20, 5, side_area_m2=1440).windage_ratio == approx(3)


def test_a_tanker_brakes_as_a_large_one_from_230_m():
    assert (ship(length=229).gamma, ship(length=230).gamma) == (0.31, 0.29)


def test_equal_hulls_are_one_key():
    assert len({ship(), ship(), ship(draught=10)}) == 2


def test_a_ship_without_a_draught_has_no_hull():
    with pytest.raises(ValueError, match="positive"):
        ship(draught=0)


@pytest.mark.parametrize(
    ("bank", "level", "depth", "bank_depth", "full_profile"),
    [
        (6, 1, 14, 7, False),
        (1, -2, 11, 0, False),
        (20, 0, 13, 13, False),
        (0, 2, 15, 0, True),
        (6, -14, 0, 0, False),
    ],
)
def test_the_section_follows_the_tide(bank, level, depth, bank_depth, full_profile):
    assert Section.charted(140, 13, bank, 5, level) == Section(140, depth, bank_depth, 5, full_profile)
