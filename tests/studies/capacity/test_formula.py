"""RD's appendix 7, and the same steps for other canals."""

import json
from math import exp

import pytest

from tests.studies.capacity.builders import EXAMPLE, example, figures, layouts, plain
from tests.studies.design.builders import write
from tests.support import vtsguard


def wait_days(ships_per_day, hours):
    rate = ships_per_day / 2
    return 0.86 * (exp(rate * hours / 24) - 1 - rate * hours / 24) / rate


def test_the_printed_example():
    done = vtsguard("capacity", EXAMPLE, "--json", "--formula-only")
    found = json.loads(done.stdout)
    assert (found["ship_days_saved"], found["yearly_gain"], found["simulation"]) == (635, 2_362_645, None)
    summer, rest = (season["formula"] for season in found["layouts"][1]["seasons"])
    for steps, printed in ((summer, [27.3, 0.28, 0.18, 217]), (rest, [15.0, 0.13, 0.07, 418])):
        assert steps["passage_h"] == pytest.approx(3, abs=0.001)
        assert steps["reduced_ships_per_day"] == pytest.approx(printed[0], abs=0.051)
        assert [round(steps[name], 2) for name in ("one_way_wait_days", "wait_days")] == printed[1:3]
        assert steps["ship_days_saved_rounded"] == printed[3]


def test_waits_are_not_rounded_unless_the_study_asks(tmp_path):
    seasons = ((35, 62, 0.78), (23, 303, 0.65))
    saved = sum((wait_days(n, 4) - wait_days(q * n, 4)) * n * days for n, days, q in seasons)
    found = figures(tmp_path, example(formula={"passage_h": 4}), simulate=False)
    assert found["ship_days_saved"] == pytest.approx(saved)
    assert found["yearly_gain"] == pytest.approx(saved * 3827 - 0.15 * 450_000)
    assert ["Summer" in text and "fitted only up to 105" in text for text in found["warnings"]] == [True]


def test_without_q_it_is_the_share_of_pairs_that_may_not_meet(tmp_path):
    """In RD's nomogram example, at 5 m/s, a beam of 26 m may meet one of 19.3 m at most."""
    ship = {"type": "general_cargo", "length_m": 150, "draught_m": 8, "speed_kn": 8}
    fleet = [ship | {"name": "Wide", "beam_m": 26, "share_percent": 40}]
    fleet += [ship | {"name": "Narrow", "beam_m": 19, "share_percent": 60}]
    study = plain(passing="rule", fleet=fleet, method={"passing": "nomogram"})
    found = layouts(tmp_path, study, simulate=False)["Partial two-way"]
    assert found["seasons"][0]["barred_share"] == {"Wide": {"Wide": 1, "Narrow": 0}, "Narrow": {"Wide": 0, "Narrow": 0}}
    assert found["seasons"][0]["formula"]["q"] == pytest.approx(0.4 * 0.4)
    assert found["ship_days_saved"] == pytest.approx((wait_days(10, 1) - wait_days(1.6, 1)) * 3650, rel=1e-3)


def test_each_season_has_its_own_weather(tmp_path):
    season = {"days": 100, "ships_per_day": 10}
    seasons = [season | {"name": "Fair"}, season | {"name": "Windy", "weather": {"wind_speed_ms": 11}}]
    found = layouts(tmp_path, plain(passing="rule", seasons=seasons), simulate=False)["Partial two-way"]
    assert [each["formula"]["q"] for each in found["seasons"]] == [0, 1]  # nobody meets above 10 m/s


def test_the_canal_may_be_the_services_configuration(tmp_path):
    write(tmp_path / "canal.toml", {"canal": plain(miles=16)["canal"], "traffic": {"max_wait_min": 300}})
    found = figures(tmp_path, plain(canal=None, config="canal.toml"))
    assert found["ship_days_saved"] == pytest.approx(wait_days(10, 2) * 3650, rel=1e-3)
    assert found["simulation"]["max_wait_min"] == 300


def test_traffic_far_beyond_the_canal_has_no_figure(tmp_path):
    found = figures(tmp_path, plain(miles=100, ships_per_day=400, costs={"ship_day": 1}), simulate=False)
    assert (found["ship_days_saved"], found["yearly_gain"]) == (None, None)
