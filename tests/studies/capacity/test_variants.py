import pytest

from tests.studies.capacity.builders import MILE_M, canal, layouts, plain, simulated

MILE_KM = MILE_M / 1000


def place(from_miles, to_miles, passing="always"):
    return {"from_km": from_miles * MILE_KM, "to_km": to_miles * MILE_KM, "passing": passing}


def with_works(study, *works, **more):
    return study | {"variants": [{"name": "New", "works": list(works), **more}]}


def q(layout):
    return layout["seasons"][0]["formula"]["q"]


@pytest.mark.parametrize(
    ("works", "longest_barred"),
    [
        ([place(3, 4)], 4 / 8),
        ([place(0, 2)], 6 / 8),
        ([place(2, 3), place(5, 6)], 2 / 8),
        ([place(0, 8), place(1, 2, "never")], 1 / 8),
        ([{"leg": "2", "passing": "always"}], 3.5 / 8),
        ([{"passing": "always"}], 0),
    ],
)
def test_works_change_only_their_own_stretch(tmp_path, works, longest_barred):
    study = plain(canal=canal((3.5, {"passing": "never"}), (4.5, {"passing": "never"})))
    found = layouts(tmp_path, with_works(study, *works), simulate=False)
    assert [q(found[name]) for name in ("Partial two-way", "New")] == pytest.approx([1, longest_barred], abs=1e-3)


@pytest.mark.parametrize(("width_m", "barred"), [(173, 1), (175, 0)])
def test_a_wider_leg_lets_ships_meet_from_the_width_that_the_nomogram_gives(tmp_path, width_m, barred):
    """Two beams of 26 m at 5 m/s need 26 (1.5 + 3.15 + 2) + 26 (0.5 + 2.52 + 2) - 130 = 173.4 m."""
    study = plain(passing="rule", method={"passing": "nomogram"})
    study["fleet"][0]["beam_m"] = 26
    assert q(layouts(tmp_path, with_works(study, {"leg": "1", "width_m": width_m}), simulate=False)["New"]) == barred


def test_a_variant_scales_a_given_q_and_bears_both_capitals(tmp_path):
    study = plain(passing="never", costs={"ship_day": 1000, "capital": 200})
    study["seasons"][0]["q"] = 0.8
    found = layouts(tmp_path, with_works(study, place(3, 4), capital=800), simulate=False)["New"]
    assert q(found) == pytest.approx(0.4, abs=1e-3)
    assert found["yearly_gain"] == pytest.approx(1000 * found["ship_days_saved"] - 150)


def test_a_variant_is_simulated_as_the_same_canal_built_so(tmp_path):
    variant = layouts(tmp_path, with_works(plain(passing="never", ships_per_day=20), place(3, 5)))
    legs = (3, {"passing": "never"}), (2, {"passing": "always"}), (3, {"passing": "never"})
    built = layouts(tmp_path, plain(canal=canal(*legs), ships_per_day=20))
    assert simulated(variant["New"]) == simulated(built["Partial two-way"])
    assert variant["Partial two-way"]["simulated"]["first_come"]["ship_days_saved"]["mean"] == 0
    assert variant["New"]["simulated"]["first_come"]["ship_days_saved"]["mean"] > 0
