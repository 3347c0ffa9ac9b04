"""Made-up ships, drawn at random."""

from random import Random
from typing import NamedTuple

from vtsguard.settings.ships import ShipType
from vtsguard.sim.sentences import Particulars

FIRST_MMSI = 999_000_001  # no country issues an MMSI that begins with 999
_FORENAMES = ("AMBER", "BALTIC", "CORAL", "DELTA", "EAST", "FAIR", "GREY", "HANSA", "IRON", "JADE", "KEEN", "LUNAR")
_SURNAMES = ("TERN", "STAR", "WAVE", "FJORD", "PETREL", "BAY", "LIGHT", "TRADER", "SOUND", "GULL", "REACH")


class _Build(NamedTuple):
    lengths_m: tuple[int, int]
    length_to_beam: float
    beam_to_draught: float  # laden


_BUILDS: dict[ShipType, _Build] = {
    "general_cargo": _Build((70, 160), 6.6, 2.5),
    "tanker": _Build((80, 200), 6.2, 2.7),
    "bulk_carrier": _Build((90, 200), 6.3, 2.7),
    "container": _Build((100, 210), 6.6, 2.8),
    "ro_ro": _Build((100, 190), 6.5, 3.5),
    "car_carrier": _Build((120, 200), 6.0, 3.5),
    "gas_carrier": _Build((80, 180), 6.0, 2.9),
    "ferry": _Build((70, 170), 5.8, 4.2),
}


def random_ship(random: Random, number: int, *, widest_m: float, deepest_m: float) -> Particulars:
    """The `number`th of a fleet. Each has her own MMSI."""
    ship_type = random.choice(list(_BUILDS))
    build = _BUILDS[ship_type]
    beam_m = min(random.uniform(*build.lengths_m) / build.length_to_beam, widest_m)
    length_m = beam_m * build.length_to_beam * random.uniform(0.93, 1.07)
    draught_m = min(beam_m / build.beam_to_draught * random.uniform(0.7, 1.0), deepest_m)
    name = f"{_FORENAMES[number % len(_FORENAMES)]} {_SURNAMES[number % len(_SURNAMES)]}"
    return Particulars(FIRST_MMSI + number, name, ship_type, round(length_m), round(beam_m), round(draught_m, 1))
