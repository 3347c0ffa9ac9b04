import json
from dataclasses import replace

import pytest

from tests.settings.builders import CANAL, load
from vtsguard.settings.service import MqttSettings
from vtsguard.settings.setup import Setup, make_setup
from vtsguard.settings.ships import ShipData

# Journals hold this form. It must go on opening, so never edit it to make a test pass.
FORMAT_1 = """{"format": 1,
 "config": {"canal": {"id": "old", "name": null, "water_density_kg_m3": 1010.0, "tide_table": "gone.csv",
  "legs": [{"id": "1", "from": [55.0, 19.0], "to": [55.05, 19.0], "width_m": 140.0, "depth_m": 13.0,
            "bank_depth_m": 6.0, "side_slope": 5.0, "bed": "rock", "min_visibility_m": null}]},
  "feeds": [{"name": "ais", "url": "udp://127.0.0.1:10110", "carries": null, "max_silence_s": 120.0}]},
 "register": {"999000001": {"name": "ALBA", "sea_class": "M-SP3.5"}},
 "tide": [[0.0, 1.5], [3600.0, 2.0]],
 "tables": {"wind_heel.csv": "as it was"}}"""


def test_a_setup_comes_back_the_same(tmp_path):
    config = load(tmp_path, CANAL + '[[weather.stations]]\nname = "мачта"\nposition = "55 01 N 19 00 E"').config
    setup = make_setup(config, {999000001: ShipData(name="ÅLBA", type="ro_ro", draught_m=0)}, [(0, 1), (600, 1.25)])
    text = setup.to_json()
    assert Setup.from_json(text) == setup
    assert Setup.from_json(text).to_json() == text


def test_defaults_are_stored_so_that_a_later_release_cannot_change_the_past(tmp_path):
    assert json.loads(load(tmp_path).to_json())["config"]["traffic"]["timing_margin_min"] == 5


def test_format_1_opens_without_the_files_that_it_names():
    setup = Setup.from_json(FORMAT_1)
    assert (setup.config.canal.water_density_kg_m3, setup.config.canal.legs[0].bed) == (1010, "rock")
    assert setup.register[999000001].sea_class == "M-SP3.5"
    assert setup.tide == ((0, 1.5), (3600, 2))
    assert setup.tables.texts == {"wind_heel.csv": "as it was"}


@pytest.mark.parametrize("text", [FORMAT_1.replace('"format": 1', '"format": 99'), "[]", "{}", '{"format": 1}', "{"])
def test_another_format_or_a_damaged_one_is_a_value_error(text):
    with pytest.raises(ValueError, match=r"format 99|damaged|line 1"):
        Setup.from_json(text)


def test_a_password_in_a_url_is_not_stored(tmp_path):
    setup = load(tmp_path)
    mqtt = MqttSettings.model_construct(url="mqtts://port:hunter/2@x@127.0.0.1:8883")
    text = replace(setup, config=setup.config.model_copy(update={"mqtt": mqtt})).to_json()
    assert Setup.from_json(text).config.mqtt.url == "mqtts://127.0.0.1:8883"
