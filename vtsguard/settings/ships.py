"""Ship particulars, as a request or the port's register gives them."""

from typing import Literal

from vtsguard.settings.base import Model, Text

ShipType = Literal[
    "tanker", "bulk_carrier", "container", "general_cargo", "car_carrier", "ro_ro", "ferry", "gas_carrier", "passenger"
]


class ShipData(Model):
    name: Text | None = None
    type: ShipType | None = None
    length_m: float | None = None
    beam_m: float | None = None
    draught_m: float | None = None
    displacement_t: float | None = None
    block_coefficient: float | None = None
    side_area_m2: float | None = None
    windage_ratio: float | None = None
    rudder_area_m2: float | None = None
    timber_carrier: bool | None = None
    sea_class: Text | None = None
    wave_load_factor: float | None = None  # the factor on the wave bending moment that her hull was built to
    special: Literal["tow", "unusual", "nuclear"] | None = None  # outside what the norms cover
