"""A small configuration to vary."""

from vtsguard.settings.loading import load_setup

CANAL = """\
[canal]
id = "test"

[[canal.legs]]
id = "1"
from = [55.00, 19.00]
to = [55.05, 19.00]
width_m = 140
depth_m = 13
bank_depth_m = 6
side_slope = 5

[[canal.legs]]
id = "2"
from = [55.05, 19.0]
to = [55.08, 19.01]
width_m = 120
depth_m = 12
bank_depth_m = 0
side_slope = 0
"""


def write(folder, text, name="canal.toml", encoding="utf-8"):
    (folder / name).write_bytes(text.encode(encoding))
    return folder / name


def load(folder, text=CANAL):
    return load_setup(write(folder, text))


def with_canal_keys(keys):
    return CANAL.replace('id = "test"', f'id = "test"\n{keys}')
