"""Studies written to a file and run, as variations on the bundled example."""

import json
import tomllib

from tests.support import ROOT
from vtsguard.studies.design.study import run_study

EXAMPLE = ROOT / "config" / "design-example.toml"


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {toml(item)}" for key, item in value.items() if item is not None) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml, value)) + "]"
    return json.dumps(value)


def write(path, document):
    path.write_text("\n".join(f"{key} = {toml(value)}" for key, value in document.items() if value is not None))
    return path


def example(*, ship=None, traffic=None, reach=None, **tables):
    """`ship`, `traffic` and `reach` change single keys, where None removes one. Other tables are replaced whole."""
    study = tomllib.loads(EXAMPLE.read_text(encoding="utf-8"))
    study["ship"] |= ship or {}
    study["traffic"] |= traffic or {}
    study["reaches"][0] |= reach or {}
    return study | tables


def figures(folder, study):
    return run_study(write(folder / "study.toml", study))[1]
