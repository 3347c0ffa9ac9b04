"""Reading a configuration together with the files that it names."""

from pathlib import Path

from vtsguard.settings.config import Config
from vtsguard.settings.parsing import read_toml
from vtsguard.settings.setup import Setup, make_setup


def load_setup(path: Path) -> Setup:
    return make_setup(read_toml(path, Config))
