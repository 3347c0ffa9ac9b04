"""The `[method]` table."""

from typing import Literal

from vtsguard.settings.base import Model


class MethodSettings(Model):
    passing: Literal["both", "nomogram", "algorithm"] = "both"
    wind_speed_ratio: float = 5
    max_rudder_deg: float = 20
    tables: str | None = None  # a folder of corrected tables, relative to the configuration
