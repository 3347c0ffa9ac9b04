import pytest
from pytest import approx

from tests.method.builders import TABLES
from vtsguard.errors import InputError
from vtsguard.method.grid import Axis, Grid
from vtsguard.method.tables import SHIP_TYPES, Tables, bundled_texts

# Rises with speed and falls with length.
GRID = Grid("swell", (Axis("length", (100, 200)), Axis("speed", (1, 2, 4))), (10, 20, 30, 5, 10, 20))


def edited(name, old, new):
    texts = bundled_texts()
    assert old in texts[name]
    return Tables({**texts, name: texts[name].replace(old, new)})


@pytest.mark.parametrize(("at", "value"), [((100, 1), 10), ((200, 4), 20), ((150, 2), 15), ((150, 3), 20)])
def test_inside_a_table_the_reading_is_linear_and_assumes_nothing(at, value):
    assert GRID.hazard(*at) == (approx(value), ())


@pytest.mark.parametrize(
    ("at", "value", "note"),
    [
        ((100, 6), 40, "swell: speed is above the table, so it is extended"),
        ((100, 0), 10, "swell: speed is below the table, so its edge is used"),
        ((50, 2), 25, "swell: length is below the table, so it is extended"),
        ((300, 2), 10, "swell: length is above the table, so its edge is used"),
    ],
)
def test_a_table_is_extended_only_where_that_raises_the_hazard(at, value, note):
    assert GRID.hazard(*at) == (approx(value), (note,))


def test_a_held_edge_on_one_axis_does_not_cancel_an_extension_on_another():
    value, assumed = GRID.hazard(400, 6)
    assert value == approx(30)
    assert len(assumed) == 2


def test_a_held_table_is_never_extended():
    assert GRID.held(0, 9).value == 30


def test_the_bundled_tables_are_sound_and_cover_every_type():
    TABLES.check()
    assert set(TABLES.particulars) == set(TABLES.type_rows) == set(SHIP_TYPES)


def test_a_repaired_cell_reads_as_its_number():
    assert TABLES.wake_distance.hazard(5, 3.5).value == approx(5.3)


def test_a_corrected_table_is_used():
    tables = edited("critical_speed_shallow.csv", "13,8.3", "13,8.1")
    assert tables.critical_speed_shallow.held(13).value == approx(8.1)
    assert tables != TABLES
    assert Tables(bundled_texts()) == TABLES


@pytest.mark.parametrize("name", bundled_texts())
def test_check_misses_no_table(name):
    texts = bundled_texts()
    del texts[name]
    with pytest.raises(InputError, match=f"{name}: the table is missing"):
        Tables(texts).check()


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("wake_interval.csv", "6,4.0,", "6,four,", "line 4: cell 2 is 'four'"),
        ("wake_interval.csv", "6,4.0,", "6,nan,", "line 4: cell 2 is 'nan'"),
        ("wake_interval.csv", "6,4.0,", "6,-4,", "line 4: cell 2 is '-4'"),
        ("wake_interval.csv", "6,4.0,", "6,,", "line 4: cell 2 is ''"),
        ("wake_interval.csv", "6,4.0,", "6,4,0,", "line 4: 8 cells, but the heading has 7"),
        ("wake_interval.csv", "6,4.0,", "16,4.0,", "rising order"),
        ("wake_interval.csv", "speed_kn,1.0", "speed_kn,9.0", "rising order"),
        ("wind_drift_true.csv", "60,2,1.0,1.5,2.0,2.0,2.5,3.5,4.5,5.0\n", "", "one row for each wind angle and"),
        ("wind_drift_apparent.csv", "ballast,", "light,", "no row for 'ballast'"),
        ("braking_coefficient.csv", "icebreaker", "gas carrier", "'gas carrier' is listed twice"),
        ("braking_coefficient.csv", ",gamma", ",g", "no column 'gamma'"),
        ("ship_particulars_by_type.csv", "ferry,", "fairy,", "no row for 'ferry'"),
        ("ship_type_rows.csv", "LNG tanker", "LPG tanker", "'LPG tanker' is not a row of wind_load_coefficients"),
        ("ship_type_rows.csv", "ballast,none", "ballast,some", "'some' is not a row of wind_heel"),
        ("speed_allowance.csv", "2,0.05,", "2,,", "cell 2 is ''"),
    ],
)
def test_a_bad_table_is_refused_with_its_name_and_the_cause(name, old, new, message):
    with pytest.raises(InputError, match=f"^{name}.*{message}"):
        edited(name, old, new).check()
