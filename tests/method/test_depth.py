import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.method.builders import CANAL, KN, TABLES, angles, sections, ship, ships, winds
from vtsguard.method import depth
from vtsguard.method.section import Section

CARGO = ship("general_cargo", 130, 18, 8)
FULL_PROFILE = Section.charted(140, 13, 0, 5)


def need(hull=CARGO, section=CANAL, knots=8, **conditions):
    return depth.depth_needed(TABLES, hull, section, knots * KN, **conditions)


def test_vsn_example():
    found = need(section=Section.charted(164, 9.2, 3, 4), knots=4 / KN, wave_height_m=2 / 1.32, wave_angle_deg=0)
    assert (found.bed_m, found.waves_m) == approx((0.32, 0.19))
    assert found.sinkage_m == approx(0.36 + 0.1, abs=0.03)  # the norm read 0.36 from a graph that is lost


def test_the_total_is_the_sum_and_a_meeting_adds_to_the_sinkage_alone():
    found = need(bed="rock", water_density_kg_m3=1000, icing=True, wind_ms=22, wave_height_m=2 / 1.32, wave_angle_deg=0)
    fixed = 8 + 0.16 + 0.1 + 0.56 + 0.19 + 0.3141
    assert found.total_m == approx(fixed + 0.73 * 0.64, abs=1e-3)
    assert found.meeting_m == approx(fixed + 1.8 * 0.73 * 0.64, abs=1e-3)


@pytest.mark.parametrize(("bed", "metres"), [("silt", 0.32), ("sediment", 0.40), ("firm", 0.48), ("rock", 0.56)])
def test_bed(bed, metres):
    assert need(bed=bed).bed_m == approx(metres)


def test_dense_water_earns_nothing():
    assert need(water_density_kg_m3=1035).density_m == 0


def test_icing_counts_up_to_20000_tonnes():
    assert [need(ship(displacement_t=t), icing=True).icing_m for t in (20_000, 20_001)] == [0.1, 0]


@pytest.mark.parametrize(
    ("angle", "metres"), [(0, 0.15), (15, 0.15), (165, 0.15), (16, 0.50), (90, 0.50), (None, 0.50)]
)
def test_waves_off_the_axis_take_the_beam_table(angle, metres):
    assert depth.wave_allowance_m(TABLES, 150, 0, 2.0, angle).value == approx(metres)


def test_a_full_profile_or_a_flat_sea_needs_no_wave_allowance():
    assert need(section=FULL_PROFILE, wave_height_m=3).waves_m == need().waves_m == 0


def test_a_short_ship_in_high_waves_extends_the_table():
    reading = depth.wave_allowance_m(TABLES, 50, 0, 5.5, 0)
    assert reading.value == approx(2 * 2.2 - 1.9)
    assert len(reading.assumed) == 2


@pytest.mark.parametrize(("knots", "metres"), [(10, 1.10), (11, 1.331), (12, 1.584), (15, 2.475)])
def test_empty_cells_and_higher_speeds_go_with_the_square_of_the_speed(knots, metres):
    assert depth.table_sinkage_m(TABLES, FULL_PROFILE, knots * KN).value == approx(metres)


@pytest.mark.parametrize(("width", "confinement"), [(1000, 1), (160, 5.74 * 0.2**0.76), (60, 2), (10, 2)])
def test_barrass_grows_with_the_blockage_within_its_bounds(width, confinement):
    hull = ship(beam=32, draught=10, block_coefficient=0.8)
    assert depth.barrass_sinkage_m(hull, Section.charted(width, 10, 0, 0), 10 * KN) == approx(0.8 * confinement)


def test_the_table_governs_a_fine_hull():
    assert need(ship("ferry", 100, 16, 4), FULL_PROFILE).sinkage_m == approx(0.60)


@pytest.mark.parametrize(
    ("ship_type", "wind", "angle", "degrees"),
    [
        ("container", 16, 60, 3),
        ("container", 16, 120, 3),
        ("container", 16, None, 3),
        ("container", 16, 59, 0),
        ("container", 4.5, 90, 0.5),
        ("car_carrier", 25, 90, 10),
        ("tanker", 22, 90, 0),
        ("bulk_carrier", 22, 90, 0),
    ],
)
def test_heel(ship_type, wind, angle, degrees):
    assert depth.heel_deg(TABLES, ship(ship_type), wind, angle).value == approx(degrees)


def test_a_timber_carrier_heels_in_any_wind():
    assert need(ship("general_cargo", 130, 18, 8, timber_carrier=True), wind_angle_deg=0).heel_m == approx(0.7844, 1e-3)


@given(ships(), sections(), st.floats(0, 16), st.floats(0, 4), winds, st.floats(0, 6), angles)
def test_worse_weather_never_needs_less_water(hull, section, knots, more, wind, waves, angle):
    mild, worse = (
        need(hull, section, knots, wind_ms=wind + extra, wave_height_m=waves + extra, wave_angle_deg=angle).total_m
        for extra in (0, more)
    )
    assert hull.draught_m * 1.04 < mild <= worse + 1e-9


def test_the_ships_for_which_rd_demands_the_calculation():
    assert depth.calculation_demanded(CARGO, 8) == ()
    assert len(depth.calculation_demanded(CARGO, 7.9)) == 1
    assert len(depth.calculation_demanded(ship("ferry", 130, 18, 5), None)) == 2
