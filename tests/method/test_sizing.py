import pytest
from pytest import approx

from tests.method.builders import TABLES
from vtsguard.method import sizing


def test_drift_of_vsn_example():
    found = [sizing.apparent_drift_deg(TABLES, loading, 2.6, 26, 52).value for loading in ("laden", "ballast")]
    assert found == approx([9, 22], abs=1)


def test_an_apparent_wind_abaft_the_beam_reads_as_one_before_it():
    assert sizing.apparent_drift_deg(TABLES, "ballast", 2, 10, 150).value == 8


@pytest.mark.parametrize(("draught", "printed"), [(2, 10), (8, 4), (4.2, 7)])
def test_set_of_vsn_example(draught, printed):
    assert sizing.shielded_set_deg(2.6, 0.48, 57, 3, draught) == approx(printed, abs=0.5)


def test_heel_and_silting_of_vsn_example():
    assert sizing.design_heel_allowance_m(18, 4, 0.32) == approx(0.31, abs=0.005)
    assert sizing.dredged_cut_m(6.2, 0.18, 0.5) == approx(6.85, abs=0.005)


def test_the_heel_allowance_is_at_least_half_that_for_the_bed():
    assert sizing.design_heel_allowance_m(18, 2, 0.32) == 0.16


@pytest.mark.parametrize(
    ("ship", "degrees"),
    [
        (("tanker", False, None), 2),
        (("container", False, None), 4),
        (("general_cargo", True, 5000), 8),
        (("general_cargo", True, None), 8),
        (("general_cargo", True, 6000), 4),
    ],
)
def test_design_heel(ship, degrees):
    assert sizing.design_heel_deg(*ship) == degrees


@pytest.mark.parametrize(("cut", "printed"), [(1, 2.0), (2, 1.93), (3.5, 1.71), (4.5, 1.57), (8, 1.5)])
def test_silted_slope_follows_the_table_of_supplement_2(cut, printed):
    assert sizing.silted_slope(10, cut) / 10 == approx(printed, abs=0.005)


@pytest.mark.parametrize(("median", "percent"), [(-0.3, 100), (0.09, 100), (0.1, 99), (0.45, 98), (0.8, 97), (2, 97)])
def test_reference_level(median, percent):
    assert sizing.reference_exceedance_percent(-0.6, median) == percent


def test_one_way_serves_while_a_passage_is_shorter_than_the_gap_between_ships():
    assert sizing.one_way_serves(2, 11.9)
    assert not sizing.one_way_serves(2, 12)
