from typing import get_args

import pytest

from vtsguard.errors import InputError
from vtsguard.method.tables import SHIP_TYPES
from vtsguard.settings.parsing import validate
from vtsguard.settings.ships import ShipData, ShipType


def ship(**particulars):
    return validate(particulars, ShipData)


def test_the_types_are_those_of_the_tables():
    assert [ship(type=name).type for name in get_args(ShipType)] == list(SHIP_TYPES)


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("Bulk carrier", "bulk_carrier"),
        ("RO/RO", "ro_ro"),
        ("Container Ship", "container"),
        ("LNG tanker", "gas_carrier"),
        ("Танкер", "tanker"),
    ],
)
def test_types_as_people_write_them(typed, name):
    assert ship(type=typed).type == name


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("m-sp 3.5", "M-SP3.5"),
        ("М-СП3,5", "M-SP3.5"),
        ("M-CП 4,5", "M-SP4.5"),
        ("R2-RSN(4,5)", "R2-RSN4.5"),
        ("Unrestricted", "unrestricted"),
    ],
)
def test_classes_as_registers_write_them(typed, name):
    assert ship(sea_class=typed).sea_class == name


@pytest.mark.parametrize(
    ("length_m", "beam_m", "draught_m", "displacement_t"),
    [
        (458, 69, 24.6, 657_000),
        (382, 124, 27, 1_000_000),
        (269.5, 11.4, 0.6, 1600),
        (18, 5.5, 4.5, 8),
        (183, 32, 0, None),
    ],
)
def test_extreme_but_real_ships_pass(length_m, beam_m, draught_m, displacement_t):
    assert ship(length_m=length_m, beam_m=beam_m, draught_m=draught_m, displacement_t=displacement_t).beam_m == beam_m


@pytest.mark.parametrize(
    ("change", "key"),
    [
        ({"length_m": 32, "beam_m": 140}, "beam_m"),
        ({"beam_m": 3.2}, "beam_m"),
        ({"beam_m": 0}, "beam_m"),
        ({"length_m": 1830}, "length_m"),
        ({"draught_m": 110}, "draught_m"),
        ({"draught_m": -1}, "draught_m"),
        ({"displacement_t": 52}, "displacement_t"),
        ({"displacement_t": 520_000}, "displacement_t"),
        ({"block_coefficient": 82}, "block_coefficient"),
        ({"side_area_m2": 2.9}, "side_area_m2"),
        ({"type": "cargo"}, "type"),
        ({"sea_class": "R2-RSN"}, "sea_class"),
    ],
)
def test_particulars_that_cannot_be_name_their_key(change, key):
    with pytest.raises(InputError, match=f"^{key}: "):
        ship(**{"length_m": 183, "beam_m": 32, "draught_m": 11} | change)
