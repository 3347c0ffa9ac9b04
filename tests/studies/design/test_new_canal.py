import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.studies.design.builders import EXAMPLE, example, figures, write
from tests.support import vtsguard
from vtsguard.studies.design.study import run_study
from vtsguard.studies.page import render_page
from vtsguard.studies.terminal import render_text


@pytest.fixture(scope="module")
def printed():
    done = vtsguard("design", EXAMPLE, "--json")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.fixture
def size(tmp_path):
    return lambda **changes: figures(tmp_path, example(**changes))


def warned(found, words):
    return any(words in warning for warning in found["warnings"])


def test_the_examples_widths(printed):
    assert printed["two_way_width_m"] == approx(164, abs=1)
    assert printed["one_way_width_m"] == approx(91, abs=1.5)
    assert printed["traffic"]["layout"] == "two_way"
    widths = printed["reaches"][0]["widths_meeting"]
    assert (widths["laden"]["lane_m"], widths["ballast"]["lane_m"]) == approx((55, 79), abs=1.2)
    assert widths["ballast_lane_used_m"] == approx(67, abs=1)


def test_the_examples_worst_wind(printed):
    laden, ballast = (printed["reaches"][0]["widths_meeting"][loading]["worst"] for loading in ("laden", "ballast"))
    assert (laden["wind_ms"], laden["wind_angle_deg"]) == (24, 57)
    assert (laden["apparent_wind_ms"], laden["apparent_angle_deg"]) == approx((26, 52), abs=0.6)
    assert (laden["open_set_deg"], laden["set_deg"], ballast["set_deg"]) == approx((10, 4, 7), abs=0.5)
    assert (laden["drift_deg"], ballast["drift_deg"]) == approx((9, 22), abs=1)
    assert warned(printed, "in ballast would drift more than the 25°")


def test_the_examples_depths_differ_only_by_the_lost_graph_of_sinkage(printed):
    reach = printed["reaches"][0]
    depths = reach["depths_alone"]
    assert (depths["bed_m"], depths["waves_m"], depths["heel_m"]) == approx((0.32, 0.19, 0.31), abs=0.005)
    extra = depths["sinkage_m"] - 0.36
    assert extra == approx(0.1, abs=0.03)
    assert printed["navigational_depth_m"] - extra == approx(9.18, abs=0.005)
    assert printed["design_depth_m"] - extra == approx(9.83, abs=0.015)
    assert reach["permitted_speed_ms"] == approx(5.7, abs=0.1)


def test_by_default_the_ballast_lane_is_whole_as_supplement_3_has_it(size):
    assert size(traffic={"ballast_lane_at_bed": None})["two_way_width_m"] == approx(164 + 79 - 67, abs=1)


def test_light_traffic_gets_a_one_way_canal(size):
    found = size(traffic={"ships_per_day": 19})
    assert found["traffic"] == approx(
        {"layout": "one_way", "one_way_serves": True, "length_km": 18, "passage_h": 1.25, "interval_h": 24 / 19}
    )
    assert found["reaches"][0]["width_m"] == found["one_way_width_m"]


def test_a_one_way_canal_that_will_not_serve_is_warned_of(size):
    assert warned(size(traffic={"layout": "one_way"}), "will not carry")


def test_meeting_at_full_speed_sets_the_depth_of_a_two_way_canal_only(size):
    two_way, one_way = (size(traffic={"meeting_speed_ms": None, "layout": way}) for way in ("two_way", "one_way"))
    assert two_way["navigational_depth_m"] == approx(8.818 + 1.8 * 0.4413, abs=0.002)
    assert one_way["navigational_depth_m"] < two_way["navigational_depth_m"] - 0.1


def test_a_speed_that_the_section_does_not_permit_is_lowered(size):
    found = size(traffic={"speed_ms": 6.1, "layout": "one_way"}, reach={"bank_depth_m": 0})
    reach = found["reaches"][0]
    assert reach["depths_alone"]["speed_ms"] == approx(0.9 * reach["critical_speed_ms"], abs=1e-4)
    assert reach["depths_alone"]["waves_m"] == 0
    assert warned(found, "over the permitted speed")


def test_a_broader_other_ship_sets_the_margins_and_brings_her_own_lane(size):
    other = {"length_m": 160, "beam_m": 25, "draught_m": 7, "ballast_draught_m": 4.2}
    widths = size(other_ship=other, traffic={"ballast_lane_at_bed": False})["reaches"][0]["widths_meeting"]
    lane = 160 * math.sin(math.radians(25)) + 25 * math.cos(math.radians(25)) + 7.8
    assert widths["meeting_lanes_m"][1] == approx(lane)
    assert widths["two_way_m"] == approx(lane + widths["laden"]["lane_m"] + 50 + 6.26 + 0.2, abs=0.01)


def test_the_reference_level_is_chosen_from_the_observed_levels(size, printed):
    found = size(water={"lowest_level_m": -0.9, "level_99_m": -0.5, "median_level_m": 0})
    assert found["reference_level_m"] == -0.5
    assert found["navigational_depth_m"] == approx(printed["navigational_depth_m"] + 0.5, abs=0.01)


def test_a_high_level_takes_away_the_cuts_shelter(size):
    worst = size(water={"high_level_m": 5})["reaches"][0]["widths_meeting"]["laden"]["worst"]
    assert worst["set_deg"] == worst["open_set_deg"]


def test_a_current_may_have_its_own_direction(size):
    winds = [{"from_deg": 192, "speed_ms": 0, "current_ms": 0.26, "current_to_deg": 102}]
    worst = size(winds=winds)["reaches"][0]["widths_meeting"]["laden"]["worst"]
    assert worst["open_set_deg"] == approx(math.degrees(math.atan(0.1)))


@pytest.mark.parametrize(("seaward", "slope"), [(False, 5), (True, 7)])
def test_slopes_come_from_the_soil(size, seaward, slope):
    changes = {"side_slope": None, "silted_side_slope": None, "soil": "medium sand", "seaward": seaward}
    reach = size(reach=changes)["reaches"][0]
    assert (reach["side_slope"], reach["silted_side_slope"]) == (slope, 1.5 * slope)


def test_turns(size):
    reach = size(reach={"turn_radius_m": 6 * 130})["reaches"][0]
    assert (reach["one_way_turn_widening_m"], reach["two_way_turn_widening_m"]) == approx((10.4, 20.8))
    assert warned(size(reach={"turn_radius_m": 4 * 130}), "under 4.5 ship lengths")


def test_water_that_is_deep_enough_needs_no_cut(size):
    found = size(reach={"bank_depth_m": 12})
    assert found["reaches"][0]["design_cut_m"] == 0
    assert found["design_depth_m"] == found["navigational_depth_m"]


def test_heavy_silting_is_warned_of(size):
    assert warned(size(reach={"dredging_interval_years": 2}), "Dredge more often")


def test_a_depth_that_the_live_check_would_refuse_is_warned_of(size, printed):
    assert warned(size(ship={"type": "passenger"}), "live depth check")
    assert not warned(printed, "live depth check")


def test_the_headline_is_the_greatest_over_the_reaches(size, printed):
    first = example()["reaches"][0]
    found = size(reaches=[first, first | {"id": "II", "bed": "rock", "yearly_silting": 0}])
    assert found["navigational_depth_m"] == found["reaches"][1]["navigational_depth_m"]
    assert found["design_depth_m"] == approx(printed["design_depth_m"], abs=1e-3)


@settings(max_examples=40)
@given(
    length=st.floats(20, 500),
    draught=st.floats(0.5, 30),
    speed=st.floats(1, 6.2),
    level=st.floats(-20, 20),
    bank=st.sampled_from([0, 0.1, 5, 100]),
    slope=st.sampled_from([0, 3, 100]),
    wind=st.floats(0, 60),
    current=st.floats(0, 5),
)
def test_any_valid_study_gives_a_canal_that_holds_its_ship(
    tmp_path, length, draught, speed, level, bank, slope, wind, current
):
    study = example(
        ship={"length_m": length, "beam_m": length / 6, "draught_m": draught, "ballast_draught_m": 0.5},
        traffic={"speed_ms": speed},
        reach={"bank_depth_m": bank, "side_slope": slope, "silted_side_slope": None},
        water={"reference_level_m": level},
        winds=[{"from_deg": 100, "speed_ms": wind, "current_ms": current}],
    )
    report, found = run_study(write(tmp_path / "study.toml", study))
    json.dumps(found, allow_nan=False)
    assert found["design_depth_m"] + 1e-9 >= found["navigational_depth_m"] > 1.06 * draught - level
    assert found["two_way_width_m"] >= found["one_way_width_m"] >= 2 * length / 6
    reach = found["reaches"][0]
    assert reach["depths_alone"]["speed_ms"] <= reach["permitted_speed_ms"] + 1e-3
    assert f"{found['design_depth_m']:.2f} m" in render_text(report)
    assert "Cross-section" in render_page(report)
