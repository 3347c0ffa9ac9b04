"""The `[canal]` table."""

from typing import Literal

from pydantic import Field

from vtsguard.settings.base import Identifier, LatLon, Model, Text


class LegSettings(Model):
    id: Identifier
    start: LatLon = Field(alias="from")
    end: LatLon = Field(alias="to")
    width_m: float
    depth_m: float
    bank_depth_m: float
    side_slope: float
    bed: Literal["silt", "sediment", "firm", "rock"] = "silt"
    passing: Literal["rule", "never", "always"] = "rule"
    max_speed_kn: float = 12
    max_wind_ms: float = 20
    min_visibility_m: float | None = None


class Obstruction(Model):
    """A rectangle that lies along the axis, placed by its middle."""

    id: Identifier
    name: Text | None = None
    position: LatLon
    length_m: float
    width_m: float


class CanalSettings(Model):
    id: Identifier
    name: Text | None = None
    water_density_kg_m3: float = 1025
    icing: bool = False
    declared_draught_m: float | None = None
    min_inbound_interval_min: float = 0
    tide_table: str | None = None  # a CSV file, relative to the configuration
    legs: tuple[LegSettings, ...]
    obstructions: tuple[Obstruction, ...] = ()
