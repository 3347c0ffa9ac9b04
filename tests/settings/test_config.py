import pytest

from tests.settings.builders import CANAL, load, with_canal_keys, write
from vtsguard.errors import InputError
from vtsguard.method.tables import bundled_texts
from vtsguard.settings.loading import load_setup

FEED = '[[feeds]]\nname = "ais"\nurl = "udp://127.0.0.1:10110"\n'


def refusal(folder, text):
    with pytest.raises(InputError) as caught:
        load(folder, text)
    return str(caught.value).replace(f"{folder}/", "")


def test_a_file_typed_on_windows_gives_the_same_setup(tmp_path):
    typed = (
        with_canal_keys('Name = " Морской  канал "')
        .replace("[canal]", "[Canal]")
        .replace('id = "1"', 'ID = 1\nBed = " Rock"')
        .replace("[55.00, 19.00]", "\"55°00.0'N 019°00.0'E\"")
        .replace("[55.05, 19.00]", '["55 03,0 N", "19 00,0 E"]')
        .replace("width_m", "Width-M")
        .replace("\n", " \r\n")
    )
    clean = with_canal_keys('name = "Морской канал"').replace('id = "1"', 'id = "1"\nbed = "rock"')
    assert load_setup(write(tmp_path, typed, "typed.toml", "cp1251")) == load(tmp_path, clean)


def test_a_misspelt_key_is_one_error_with_its_line_and_the_right_key(tmp_path):
    assert refusal(tmp_path, CANAL.replace("width_m = 120", "widht_m = 120")) == (
        "canal.toml: line 17: canal.legs[id 2].widht_m: unknown key; did you mean width_m?"
    )


def test_several_faults_are_told_together_in_the_files_order(tmp_path):
    assert refusal(tmp_path, CANAL.replace("= 140", "= -5").replace("= 12\n", '= "12"\n')).splitlines() == [
        "canal.toml: line 8: canal.legs[id 1].width_m: must be at least 1, not -5",
        'canal.toml: line 18: canal.legs[id 2].depth_m: must be a number, not the text "12"',
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("depth_m = 13\n", "", "line 4: canal.legs[id 1].depth_m: is missing"),
        ("depth_m = 13", "depth_m = 0", "must be more than 0"),
        ("depth_m = 13", "depth_m = nan", "must be a finite number"),
        ("depth_m = 13", "depth_m = true", "must be a number, not true"),
        ("bank_depth_m = 6", "bank_depth_m = 14", "line 10: canal.legs[id 1].bank_depth_m: the water beside the cut"),
        ("from = [55.05, 19.0]", "from = [55.051, 19.0]", "line 15: canal.legs[id 2].from: legs 1 and 2 do not join"),
        ("to = [55.08, 19.01]", "to = [55.05, 19.0]", "has no length"),
        ("to = [55.08, 19.01]", "to = [55.0, 19.0]", "runs straight back"),
        ("to = [55.08, 19.01]", "to = [19.01, 55.08]", "[latitude, longitude]"),
        ("to = [55.08, 19.01]", "to = [95.08, 19.01]", "to[0]: must be at most 90"),
        ("to = [55.08, 19.01]", "to = [55,8, 19,1]", "with decimal points"),
        ('id = "2"', 'id = "1"', 'line 14: canal.legs[id 1].id: "1" is used twice'),
        ('id = "2"', 'id = "a/#"', "letters, digits"),
        ('id = "2"', 'id = "2\\n"', "letters, digits"),
        ('id = "2"', 'id = "2"\nbed = "rok"', 'cannot be "rok"; did you mean rock?'),
        ('id = "2"', 'id = "2"\nbed = "granite"', "use silt, sediment, firm or rock"),
        ('id = "2"', 'id = "2"\nmax_speed = 8', "did you mean max_speed_kn?"),
        ('id = "2"', 'id = "2"\nmax_wind_kn = 30', "did you mean max_wind_ms? Mind the unit"),
        ('id = "2"', 'id = "2"\nWIDTH_M = 8', "given twice"),
        ('id = "2"', 'id = "2"\nwarm_up_s = 8', "it belongs in traffic"),
        ('id = "test"', 'id = "test"\nwater_density_kg_m3 = 1.025', "at least 990"),
        ('id = "test"', 'id = "test"\ndeclared_draft_m = 9', "did you mean declared_draught_m?"),
        ('id = "test"', 'id = "test"\ntide_table = "tide.csv"', "canal.tide_table: there is no tide.csv"),
        ('id = "test"', 'id = "test"\ntide_time_zone = "local"', "canal.tide_time_zone: "),
        ("[canal]", "[trafic]\n[canal]", "did you mean traffic?"),
        ("depth_m = 13", "depth_m = 13,5", "line 9, column 13: not valid TOML"),
        ("depth_m = 13", "depth_m = 13,5", "write decimals with a point"),
        ("depth_m = 13", "depth_m = 13 m", "leave the unit out"),
        ("depth_m = 13", "depth_m = 13\ndepth_m = 14", "given twice"),
        ("depth_m = 13", "depth_m = 0x" + "f" * 5000, "too large"),
        ("depth_m = 13", "depth_m = " + "[" * 5000, "nested too deeply"),
        ('"test"', "“test”", "straight quotation marks"),
        ('"test"', "test", "put text in quotation marks"),
    ],
    ids=lambda text: text[:30],
)
def test_mistakes_are_named(tmp_path, old, new, message):
    assert message in refusal(tmp_path, CANAL.replace(old, new, 1))


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (FEED + FEED, '"ais" is used twice'),
        (FEED + '[[weather.stations]]\nname = "m"\nfeed = "AIS"', 'no feed is named "AIS"; did you mean ais?'),
        ('[[weather.stations]]\nname = "m"\ntalker = "WIMWV"', "two characters"),
        ("[weather.fallback]\nwind_from_deg = 400", "weather.fallback.wind_from_deg: must be at most 360"),
        ("[weather.fallback]\nwind_speed_ms = -1", "at least 0"),
        ('[feeds]\nname = "ais"', "[[double brackets]]"),
        ("[traffic]\nfallback_draught_m = 0", "more than 0"),
    ],
)
def test_mistakes_in_the_other_tables(tmp_path, more, message):
    assert message in refusal(tmp_path, CANAL + more)


@pytest.mark.parametrize("line", ['password = "hunter2"', 'url = "mqtt://a:hunter2@127.0.0.1"', "password = hunter2"])
def test_an_error_never_repeats_a_password(tmp_path, line):
    assert "hunter2" not in refusal(tmp_path, f"{CANAL}[mqtt]\n{line}")


def test_a_canal_needs_a_leg(tmp_path):
    assert "canal.legs: must have at least 1" in refusal(tmp_path, '[canal]\nid = "a"\nlegs = []')


def test_legs_may_miss_by_a_few_metres_and_cross_the_date_line(tmp_path):
    text = CANAL.replace("55.00, 19.00", "55, 179.99").replace("55.05, 19.00", "55.05, 180")
    text = text.replace("55.05, 19.0", "55.05004, -180").replace("19.01", "-179.99")
    assert load(tmp_path, text).config.canal.legs[1].end == (55.08, -179.99)


def test_margins_and_waits_may_be_zero(tmp_path):
    zeros = dict.fromkeys(["timing_margin_min", "warm_up_s", "restore_after_s", "min_length_m"], 0)
    traffic = load(tmp_path, CANAL + "[traffic]\n" + "\n".join(f"{key} = 0" for key in zeros)).config.traffic
    assert traffic.model_dump(include=set(zeros)) == zeros


def test_the_register_is_the_named_file_or_else_the_one_beside(tmp_path):
    assert load(tmp_path).register == {}
    write(tmp_path, "mmsi\n999000001", "ships.csv")
    (tmp_path / "data").mkdir()
    write(tmp_path, "mmsi\n999000002", "data/fleet.csv")
    assert list(load(tmp_path).register) == [999000001]
    assert list(load(tmp_path, CANAL + "[traffic]\nship_register = 'data\\fleet.csv'").register) == [999000002]
    assert "traffic.ship_register: there is no" in refusal(tmp_path, CANAL + "[traffic]\nship_register = 'no.csv'")


class TestCorrectedTables:
    CONFIG = CANAL + '[method]\ntables = "own"'

    @pytest.fixture(autouse=True)
    def folder(self, tmp_path):
        (tmp_path / "own").mkdir()

    def test_one_saved_by_a_spreadsheet_replaces_its_namesake_alone(self, tmp_path):
        text = '"# ours; surveyed";\r\nDepth_m;Speed_ms;\r\n4;4,5;\r\n;;\r\n20;9,5*;\r\n'
        write(tmp_path, text, "own/Critical_Speed_Shallow.CSV", "utf-16")
        tables = load(tmp_path, self.CONFIG).tables
        assert tables.critical_speed_shallow.held(12).value == 7
        assert tables.texts["wind_heel.csv"] == bundled_texts()["wind_heel.csv"]

    def test_a_copy_of_each_bundled_table_loads(self, tmp_path):
        for name, text in bundled_texts().items():
            write(tmp_path, text, f"own/{name}")
        assert load(tmp_path, self.CONFIG).tables.type_rows == load(tmp_path).tables.type_rows

    def test_a_misnamed_one_is_not_ignored(self, tmp_path):
        write(tmp_path, "a,b\n1,2", "own/wind_heal.csv")
        assert "did you mean wind_heel.csv?" in refusal(tmp_path, self.CONFIG)

    def test_a_bad_one_is_refused_by_line(self, tmp_path):
        write(tmp_path, "# ours\ndepth_m,speed_ms\n4,4.5\n20,fast", "own/critical_speed_shallow.csv")
        assert refusal(tmp_path, self.CONFIG).startswith("own/critical_speed_shallow.csv, line 4")
