import json

import pytest
from pyproj import Geod

from tests.settings.builders import CANAL, with_canal_keys, write
from tests.support import vtsguard


def report(path):
    result = vtsguard("validate", path, "--json")
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


def test_what_init_writes_is_valid_with_no_warning(tmp_path):
    assert vtsguard("init", cwd=tmp_path).returncode == 0
    result = vtsguard("validate", "canal.toml", cwd=tmp_path)
    assert result.returncode == 0
    assert "a passing place" in result.stdout
    assert "Warning" not in result.stdout
    assert vtsguard("init", "-").stdout == (tmp_path / "canal.toml").read_text()


def test_init_never_overwrites(tmp_path):
    path = write(tmp_path, "mine")
    result = vtsguard("init", path)
    assert (result.returncode, path.read_text()) == (2, "mine")
    assert "exists already" in result.stderr


def test_init_says_where_it_cannot_write(tmp_path):
    result = vtsguard("init", write(tmp_path, "mine") / "canal.toml")
    assert result.returncode == 2
    assert "cannot be written" in result.stderr


def test_a_bad_configuration_is_status_2_with_file_place_and_cause(tmp_path):
    path = write(tmp_path, CANAL.replace("side_slope = 5", "side_slop = 5"))
    result = vtsguard("validate", path)
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr == (
        f"vtsguard: {path}: line 11: canal.legs[id 1].side_slop: unknown key; did you mean side_slope?\n"
    )


def test_the_limits_agree_with_the_norms_and_with_geodesy(tmp_path):
    # The second leg becomes VSN's example, for which it prints 0.9 of the critical speed as 5.0 m/s.
    norm = "width_m = 100\ndepth_m = 9.2\nbank_depth_m = 3\nside_slope = 4\npassing = 'never'\n"
    first, second = report(write(tmp_path, CANAL[: CANAL.index("width_m = 120")] + norm))["legs"]
    bearing_deg, _, length_m = Geod(ellps="WGS84").inv(19.0, 55.05, 19.01, 55.08)
    assert (second["length_m"], second["bearing_deg"]) == (round(length_m), round(bearing_deg, 1))
    assert second["max_speed_kn"] == pytest.approx(5.0 * 3600 / 1852, abs=0.2)
    assert second["equal_beams_m"] is None
    # With equal beams RD's rule is B = (b + 2 d m) / (2 + 1.8 K + 0.8 m), here 270 / (6 + 1.8 K), rounded down.
    assert first["equal_beams_m"] == {"calm": 25.2, "wind_5_ms": 23.1, "wind_10_ms": 21.3}


def test_an_obstruction_narrows_its_leg(tmp_path):
    wreck = "[[canal.obstructions]]\nid = 'wreck'\nposition = [55.02, 19.0]\nlength_m = 60\nwidth_m = 20\n"
    leg = report(write(tmp_path, CANAL + wreck))["legs"][0]
    assert leg["safe_width_m"] == 60
    assert leg["equal_beams_m"]["calm"] == 11.7  # (60 + 13 * 5) / (6 + 1.8 * 2.6)


def test_whatever_deserves_a_second_look_is_a_warning(tmp_path):
    write(tmp_path, "time,level_m\n" + "".join(f"2001-01-05T{hour:02}:00Z,1\n" for hour in (0, 1, 2, 9)), "tide.csv")
    write(tmp_path, "mmsi,Home port\n999000001,Riga", "ships.csv")
    text = with_canal_keys("tide_table = 'tide.csv'\ndeclared_draught_m = 12.5") + (
        "max_speed_kn = 3\n"
        "[[canal.obstructions]]\nid = 'far'\nposition = [19.0, 55.02]\nlength_m = 60\nwidth_m = 20\n"
        "[traffic]\nfallback_draught_m = 3\n[weather.fallback]\nwind_speed_ms = 4\n[console]\naccounts = 'none.txt'\n"
    )
    expected = [
        "traffic.fallback_draught_m lets a guess earn a go",
        "weather.fallback lets a guess earn a go",
        "Leg 2 is held under 4 kn",
        "no water under the keel in leg 2",
        "Obstruction far lies outside",
        "ended at 2001-01-05T09:00:00Z",
        "1 gap",
        "no [[feeds]]",
        "console.accounts",
        "Home port",
    ]
    for words, warning in zip(expected, report(write(tmp_path, text))["warnings"], strict=True):
        assert words in warning
