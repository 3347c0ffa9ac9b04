"""The norms' tables, parsed when first used."""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

from vtsguard.bundled import bundled
from vtsguard.errors import InputError
from vtsguard.method.grid import Axis, Grid
from vtsguard.method.sheet import Sheet

SHIP_TYPES = (
    "tanker", "bulk_carrier", "container", "general_cargo", "car_carrier", "ro_ro", "ferry", "gas_carrier", "passenger"
)  # fmt: skip


class Particulars(NamedTuple):
    """Each c, p pair gives c (length / 200 m)^p."""

    draught_c: float
    draught_p: float
    side_laden_c: float
    side_laden_p: float
    side_ballast_c: float
    side_ballast_p: float
    block: float
    centroid_laden: float
    centroid_ballast: float


class WindLoad(NamedTuple):
    transverse: float
    bow: float
    stern: float
    cross_force: float


class TypeRows(NamedTuple):
    wind_load_laden: WindLoad
    wind_load_ballast: WindLoad
    heel_row: str | None
    gamma_large: float
    gamma_small: float


class WaveClimate(NamedTuple):
    median_m: float
    shape: float


def bundled_texts() -> dict[str, str]:
    return {path.name: path.read_text(encoding="utf-8") for path in sorted(bundled("tables").glob("*.csv"))}


class Tables:
    def __init__(self, texts: Mapping[str, str]) -> None:
        self.texts = dict(texts)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tables) and self.texts == other.texts

    def __hash__(self) -> int:
        return hash(frozenset(self.texts.items()))

    def check(self) -> None:
        """Parse every table now. Raises InputError for the first that is missing or malformed."""
        for name, member in vars(Tables).items():
            if isinstance(member, cached_property):
                getattr(self, name)

    def _sheet(self, stem: str) -> Sheet:
        name = f"{stem}.csv"
        if name not in self.texts:
            raise InputError(f"{name}: the table is missing")
        return Sheet(name, self.texts[name])

    @cached_property
    def critical_speed_shallow(self) -> Grid:
        return self._sheet("critical_speed_shallow").curve("critical speed in open water", "depth", "speed_ms")

    @cached_property
    def critical_speed_full_profile(self) -> Grid:
        return self._sheet("critical_speed_full_profile").grid("critical speed", "width", "side slope", "depth")

    @cached_property
    def wind_drift_true(self) -> Grid:
        return self._sheet("wind_drift_true").grid("wind drift", "wind angle", "wind / ship speed", "windage ratio")

    @cached_property
    def wind_drift_depth_factor(self) -> Grid:
        return self._sheet("wind_drift_depth_factor").curve("wind drift", "depth / draught", "factor")

    @cached_property
    def wind_drift_apparent(self) -> dict[str, Grid]:
        sheet = self._sheet("wind_drift_apparent")
        return {
            loading: sheet.grid("wind drift", "apparent wind / ship speed", "apparent wind angle", only=loading)
            for loading in ("laden", "ballast")
        }

    @cached_property
    def wake_distance(self) -> Grid:
        return self._sheet("wake_distance").grid("following distance", "speed", "braking coefficient × draught")

    @cached_property
    def wake_interval(self) -> Grid:
        return self._sheet("wake_interval").grid("following interval", "speed", "braking coefficient × draught")

    @cached_property
    def wave_allowance_along(self) -> Grid:
        return self._sheet("wave_allowance_along").grid("allowance for head seas", "ship length", "wave height")

    @cached_property
    def wave_allowance_beam(self) -> Grid:
        sheet = self._sheet("wave_allowance_beam")
        return sheet.grid("allowance for beam seas", "Froude number", "ship length", "wave height")

    @cached_property
    def speed_allowance(self) -> Grid:
        """An empty cell is scaled from the one above by the square of the speed."""
        sheet = self._sheet("speed_allowance")
        speeds = sheet.axis("speed", [sheet.number(row, 0, low=0.1) for row in sheet.rows])
        cuts = sheet.columns("depth of cut / depth", 1)
        cells: list[float] = []
        for n, row in enumerate(sheet.rows):
            for index in range(1, len(row.cells)):
                if n and not row.cells[index]:
                    cells.append(cells[-len(cuts.points)] * (speeds.points[n] / speeds.points[n - 1]) ** 2)
                else:
                    cells.append(sheet.number(row, index))
        return Grid("sinkage", (speeds, cuts), tuple(cells))

    @cached_property
    def wind_heel(self) -> dict[str, Grid]:
        """Each row starts from no heel in a calm."""
        sheet = self._sheet("wind_heel")
        winds: Axis = sheet.axis("wind speed", (0, *sheet.columns("wind speed", 1).points))
        return {
            name: Grid("heel", (winds,), (0, *(sheet.number(row, i, high=45) for i in range(1, len(row.cells)))))
            for name, row in sheet.named("ship_type").items()
        }

    @cached_property
    def turn_widening(self) -> dict[str, Grid]:
        sheet = self._sheet("turn_widening")
        return {way: sheet.curve("widening at a turn", "radius / ship length", way) for way in ("one_way", "two_way")}

    @cached_property
    def class_wave_load_factor(self) -> dict[str, Grid]:
        sheet = self._sheet("class_wave_load_factor")
        return {sea: sheet.curve("wave load factor", "ship length", sea) for sea in ("middle_caspian", "south_caspian")}

    @cached_property
    def side_slope_by_soil(self) -> dict[str, tuple[float, ...]]:
        """The slope inshore and the slope to seaward."""
        return self._sheet("side_slope_by_soil").records(["soil"], low=(0, 100), high=(0, 100))

    @cached_property
    def wave_climate(self) -> dict[str, WaveClimate]:
        """By `area/season`."""
        records = self._sheet("wave_climate").records(["area", "season"], median_m=(0.01, 20), shape=(0.01, 20))
        return {name: WaveClimate(*record) for name, record in records.items()}

    @cached_property
    def braking_coefficient(self) -> dict[str, float]:
        records = self._sheet("braking_coefficient").records(["ship_type"], gamma=(0.01, 10))
        return {name: gamma for name, (gamma,) in records.items()}

    @cached_property
    def wind_load_coefficients(self) -> dict[str, WindLoad]:
        records = self._sheet("wind_load_coefficients").records(
            ["ship_type"], transverse=(0.1, 3), bow=(0, 3), stern=(0, 3), cross_force=(0, 1.5)
        )
        return {name: WindLoad(*record) for name, record in records.items()}

    @cached_property
    def particulars(self) -> dict[str, Particulars]:
        sheet = self._sheet("ship_particulars_by_type")
        _require_every_type(sheet)
        power, area, centroid = (0, 4), (1, 1e5), (-0.5, 0.5)
        records = sheet.records(
            ["ship_type"],
            draught_c=(0.1, 40),
            draught_p=power,
            side_laden_c=area,
            side_laden_p=power,
            side_ballast_c=area,
            side_ballast_p=power,
            block=(0.2, 1),
            centroid_laden=centroid,
            centroid_ballast=centroid,
        )
        return {name: Particulars(*record) for name, record in records.items()}

    @cached_property
    def type_rows(self) -> dict[str, TypeRows]:
        sheet = self._sheet("ship_type_rows")
        _require_every_type(sheet)
        found = {}
        for name, row in sheet.named("ship_type").items():
            wind_load, heel, braking = (row.cells[sheet.index(c)] for c in ("wind_load", "heel", "braking"))
            loads = _one_or_two(wind_load, self.wind_load_coefficients)
            gammas = _one_or_two(braking, self.braking_coefficient)
            if loads is None:
                raise sheet.error(f"{wind_load!r} is not a row of wind_load_coefficients.csv", row.line)
            if gammas is None:
                raise sheet.error(f"{braking!r} is not a row of braking_coefficient.csv", row.line)
            if heel != "none" and heel not in self.wind_heel:
                raise sheet.error(f"{heel!r} is not a row of wind_heel.csv", row.line)
            found[name] = TypeRows(
                self.wind_load_coefficients[loads[0]],
                self.wind_load_coefficients[loads[1]],
                None if heel == "none" else heel,
                self.braking_coefficient[gammas[0]],
                self.braking_coefficient[gammas[1]],
            )
        return found


def _require_every_type(sheet: Sheet) -> None:
    names = sheet.named("ship_type")
    for ship_type in SHIP_TYPES:
        if ship_type not in names:
            raise sheet.error(f"there is no row for {ship_type!r}")


def _one_or_two(cell: str, rows: Mapping[str, object]) -> tuple[str, str] | None:
    """A cell names one row, or two joined by "or". The names may themselves hold an "or"."""
    if cell in rows:
        return cell, cell
    return next(((a, b) for a in rows for b in rows if cell == f"{a} or {b}"), None)
