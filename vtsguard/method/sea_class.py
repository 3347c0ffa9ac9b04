"""The limits of ships of a restricted class (class paper)."""

import math
import re
from dataclasses import dataclass
from typing import Literal

from vtsguard.method.grid import Reading
from vtsguard.method.tables import Tables, WaveClimate

Sea = Literal["closed", "open", "caspian"]

SHELTER_NM = {"closed": 100.0, "caspian": 100.0, "open": 50.0}
BOSPORUS_NM = 113.0


@dataclass(frozen=True, slots=True)
class SeaClass:
    name: str
    max_wave_3pct_m: float
    keeps_near_shelter: bool
    has_exceptions: bool


CLASSES = (
    SeaClass("M-SP3.5", 3.5, keeps_near_shelter=False, has_exceptions=False),
    SeaClass("M-SP4.5", 4.5, keeps_near_shelter=True, has_exceptions=True),
    SeaClass("R2-RSN4.5", 4.5, keeps_near_shelter=True, has_exceptions=False),
)


@dataclass(frozen=True, slots=True)
class Shelter:
    status: Literal["pass", "caution", "fail"]
    limit_nm: float
    exception: str | None = None  # what turned a failure into a caution


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.upper().translate(str.maketrans("МСП", "MSP")))


def find_class(name: str) -> SeaClass | None:
    """Case, spaces and punctuation do not count, and a certificate's Cyrillic "М-СП 4,5" is understood."""
    return next((known for known in CLASSES if _key(known.name) == _key(name)), None)


def caspian_load_factor(tables: Tables, length_m: float) -> Reading:
    """The factor on the wave bending moment that any route in the Caspian needs."""
    return max(grid.hazard(length_m) for grid in tables.class_wave_load_factor.values())


def shelter(
    tables: Tables,
    sea_class: SeaClass,
    sea: Sea,
    distance_nm: float,
    *,
    bosporus_direct: bool = False,
    length_m: float | None = None,
    wave_load_factor: float | None = None,
) -> Shelter | None:
    """Judge a route by its greatest distance from shelter. None for a class to which the paper gives no distance."""
    if not sea_class.keeps_near_shelter:
        return None
    limit = SHELTER_NM[sea]
    if distance_nm <= limit:
        return Shelter("pass", limit)
    if sea_class.has_exceptions:
        if bosporus_direct and sea == "closed" and distance_nm <= BOSPORUS_NM:
            return Shelter("caution", limit, "a direct route from a Russian Black Sea port to the Bosporus")
        needed = caspian_load_factor(tables, length_m).value if sea == "caspian" and length_m else math.inf
        if wave_load_factor is not None and wave_load_factor >= needed - 1e-9:
            return Shelter("caution", limit, "a hull built for any route in the Caspian")
    return Shelter("fail", limit)


def share_exceeding(climate: WaveClimate, wave_3pct_m: float) -> float:
    """The share of the time that the 3 % wave height is above the one given."""
    if wave_3pct_m <= 0:
        return 1.0
    return math.erfc(climate.shape * math.log(wave_3pct_m / climate.median_m) / math.sqrt(2)) / 2
