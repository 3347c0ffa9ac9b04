"""docs/settings.md and the example configuration keep step with the models."""

import re
import shutil
import tomllib
from typing import get_args

import pytest
from pydantic import BaseModel

from tests.settings.builders import load
from tests.support import ROOT
from vtsguard.settings.config import Config
from vtsguard.settings.register import COLUMNS

MANUAL = (ROOT / "docs" / "settings.md").read_text(encoding="utf-8")
EXAMPLE = (ROOT / "config" / "canal-example.toml").read_text(encoding="utf-8")


def inner_model(field):
    kinds = (field.annotation, *get_args(field.annotation))
    return next((kind for kind in kinds if isinstance(kind, type) and issubclass(kind, BaseModel)), None)


def tables(model, prefix=""):
    for name, field in model.model_fields.items():
        if inner := inner_model(field):
            yield prefix + name, inner
            yield from tables(inner, f"{prefix}{name}.")


def rows_under(heading):
    section = re.search(rf"^## {heading}\n(.*?)^## ", MANUAL, re.MULTILINE | re.DOTALL)[1]
    return {key: second.strip(" `") for key, second in re.findall(r"^\| `(\w+)` \|([^|]*)\|", section, re.MULTILINE)}


@pytest.mark.parametrize(("name", "model"), list(tables(Config)))
def test_every_setting_is_in_the_manual_with_its_default(name, model):
    documented = {
        key: default if default in ("", "required") else tomllib.loads(f"value = {default}")["value"]
        for key, default in rows_under(rf"`\[+{name}\]+`").items()
    }
    assert documented == {
        field.alias or key: "required" if field.is_required() else "" if field.default in (None, ()) else field.default
        for key, field in model.model_fields.items()
        if not inner_model(field)
    }


def test_every_column_of_the_register_is_in_the_manual():
    assert tuple(rows_under("The ship register")) == COLUMNS


def test_the_example_has_no_fallback_and_warns_of_each(tmp_path):
    config = load(tmp_path, EXAMPLE).config
    assert config.traffic.fallback_draught_m is None
    assert config.weather.fallback.model_dump(exclude_none=True) == {}
    assert len(re.findall(r"# WARNING: .*\n#.*\n# (?:fallback_draught_m|\[weather.fallback\])", EXAMPLE)) == 2


def test_the_example_loads_with_every_line_uncommented(tmp_path):
    for name in ("ships.csv", "tide-example.csv"):
        shutil.copy(ROOT / "config" / name, tmp_path)
    setup = load(tmp_path, re.sub(r"^# (?=\w+ = |\[)", "", EXAMPLE, flags=re.MULTILINE))
    assert setup.config.weather.fallback.wind_speed_ms == 4
    assert setup.register[999410004].timber_carrier
    assert len(setup.tide) > 12


def test_the_defaults_shown_in_the_example_are_the_defaults(tmp_path):
    shown = re.sub(r"^# (?=\w+ = .*# (?!example))(?!ship_register)", "", EXAMPLE, flags=re.MULTILINE)
    assert "\nwarm_up_s = 30" in shown
    assert load(tmp_path, shown) == load(tmp_path, EXAMPLE)
