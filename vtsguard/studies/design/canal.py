"""Sizing a whole canal: its reaches, and whether it needs room for ships to meet."""

from collections.abc import Iterator
from dataclasses import dataclass

from vtsguard.errors import InputError
from vtsguard.method import sizing
from vtsguard.method.angles import off_track
from vtsguard.method.depth import WAVE_3PCT_RATIO, depth_needed
from vtsguard.method.drift import MAX_DRIFT_DEG
from vtsguard.method.hull import build_hull
from vtsguard.method.speed import MAX_SPEED_KN, MIN_SPEED_KN
from vtsguard.method.tables import Tables
from vtsguard.studies.design.inputs import DesignShip, Reach, Study, Traffic
from vtsguard.studies.design.lanes import LOADINGS, Exposure
from vtsguard.studies.design.reach import ReachTask, SizedReach
from vtsguard.units import KNOT_MS


@dataclass(frozen=True, slots=True)
class WidthAtSpeed:
    speed_kn: float
    laden_deg: float
    ballast_deg: float
    one_way_m: float
    two_way_m: float


@dataclass(frozen=True, slots=True)
class ReachResult:
    sized: SizedReach
    by_speed: tuple[WidthAtSpeed, ...]
    live_check_depth_m: float  # what the service would demand of the design ship in the worst wind of the rose


@dataclass(frozen=True, slots=True)
class SizedCanal:
    ship: DesignShip
    traffic: Traffic
    reaches: tuple[ReachResult, ...]
    two_way: bool
    one_way_serves: bool
    length_km: float
    passage_h: float  # at the speeds that a one-way canal permits
    interval_h: float
    warnings: tuple[str, ...]

    def greatest(self, figure: str) -> float:
        """A figure of `SizedReach`, over all the reaches."""
        return float(max(getattr(result.sized, figure) for result in self.reaches))


def size_canal(tables: Tables, study: Study, ship: DesignShip, traffic: Traffic) -> SizedCanal:
    tasks = [_task(tables, study, ship, traffic, reach) for reach in study.reaches]
    sized = [task.size(two_way=False) for task in tasks]

    reaches_km = sum(reach.length_km for reach in study.reaches)
    length_km = traffic.canal_length_km or reaches_km
    hours = [t.reach.length_km / (3.6 * s.widths_alone.speed_ms) for t, s in zip(tasks, sized, strict=True)]
    passage_h = sum(hours) * length_km / reaches_km
    serves = sizing.one_way_serves(passage_h, traffic.ships_per_day)
    two_way = traffic.layout == "two_way" or (traffic.layout == "auto" and not serves)
    if two_way:
        sized = [task.size(two_way=True) for task in tasks]

    results = tuple(_result(task, reach, two_way) for task, reach in zip(tasks, sized, strict=True))
    warnings = [
        f"Reach {task.reach.id}: {warning}"
        for task, result in zip(tasks, results, strict=True)
        for warning in (*_weather_warnings(task, result.sized), *_section_warnings(task, result))
    ]
    if not serves and not two_way:
        warnings.append("The canal is sized for one-way traffic as asked, but it will not carry this many ships.")
    if traffic.ballast_lane_at_bed:
        warnings.append("The lane in ballast is reduced to bed level, as in the 1970 text. Supplement 3 withdrew this.")
    water = study.water
    if (water.median_level_m or 0) - (water.lowest_level_m or 0) > sizing.MAX_LEVEL_RANGE_M + 1e-6:
        warnings.append("The median level is over 1.4 m above the lowest: VSN 1.3 chooses the reference level by cost.")
    return SizedCanal(
        ship, traffic, results, two_way, serves, length_km, passage_h, 24 / traffic.ships_per_day, tuple(warnings)
    )


def _task(tables: Tables, study: Study, ship: DesignShip, traffic: Traffic, reach: Reach) -> ReachTask:
    hull = build_hull(
        tables,
        ship.type,
        ship.length_m,
        ship.beam_m,
        ship.draught_m,
        block_coefficient=ship.block_coefficient,
        displacement_t=ship.displacement_t,
        timber_carrier=ship.timber_carrier,
    )
    bank_depth = reach.bank_depth_m + study.water.high_m if reach.bank_depth_m else 0.0
    exposure = Exposure(tables, reach.winds or study.winds, reach.bearing_deg, bank_depth)
    slope = _side_slope(tables, reach)
    return ReachTask(tables, ship, study.other_ship or ship, hull, traffic, study.water, reach, exposure, slope)


def _side_slope(tables: Tables, reach: Reach) -> float:
    slope = reach.side_slope
    if slope is None:
        soils = tables.side_slope_by_soil
        if reach.soil not in soils:
            raise InputError(f"reach {reach.id!r}: soil {reach.soil!r} is not one of: {'; '.join(soils)}")
        inshore, seaward = soils[reach.soil]
        slope = seaward if reach.seaward else inshore
    if reach.silted_side_slope is not None and reach.silted_side_slope < slope:
        raise InputError(f"reach {reach.id!r}: silted_side_slope is less than the dredged slope of {slope:g}")
    return slope


def _result(task: ReachTask, sized: SizedReach, two_way: bool) -> ReachResult:
    by_speed = []
    for knots in range(int(MIN_SPEED_KN), int(MAX_SPEED_KN) + 1):
        at = task.widths(knots * KNOT_MS, sized.widths_alone.slope_silting_m)
        by_speed.append(WidthAtSpeed(knots, at.laden.angle_deg, at.ballast.angle_deg, at.one_way_m, at.two_way_m))
    live = _live_check_depth_m(task, sized, meeting=False)
    if two_way:
        live = max(live, _live_check_depth_m(task, sized, meeting=True))
    return ReachResult(sized, tuple(by_speed), live)


def _live_check_depth_m(task: ReachTask, sized: SizedReach, *, meeting: bool) -> float:
    needs = (
        depth_needed(
            task.tables,
            task.hull,
            task.section(sized.width_m, sized.navigational_depth_m, sized.silted_side_slope),
            (sized.depths_meeting if meeting else sized.depths_alone).speed_ms,
            bed=task.reach.bed,
            water_density_kg_m3=task.water.density_kg_m3,
            icing=task.water.icing,
            wind_ms=wind.speed_ms,
            wind_angle_deg=off_track(wind.from_deg, task.reach.bearing_deg),
            wave_height_m=task.reach.wave_3pct_m / WAVE_3PCT_RATIO,
            wave_angle_deg=task.wave_angle_deg(),
        )
        for wind in task.exposure.winds
    )
    return max(need.meeting_m if meeting else need.total_m for need in needs) - task.water.reference_m


def _weather_warnings(task: ReachTask, sized: SizedReach) -> Iterator[str]:
    ships = {"the ship": task.ship} | ({} if task.other_ship is task.ship else {"the other ship": task.other_ship})
    for speed in sorted({sized.widths_meeting.speed_ms, sized.widths_alone.speed_ms}):
        for name, ship in ships.items():
            for loading in LOADINGS:
                limits = [
                    _wind_limit(task.exposure.strongest_wind_ms(ship, loading, speed, wind), wind.from_deg)
                    for wind in task.exposure.winds
                    if task.exposure.drift(ship, loading, speed, wind).total_deg > MAX_DRIFT_DEG
                ]
                if limits:
                    yield (
                        f"at {speed:.1f} m/s {name} {'laden' if loading == 'laden' else 'in ballast'} would drift "
                        f"more than the 25° that the width allows for. She must not sail {', or '.join(limits)}."
                    )


def _wind_limit(strongest_ms: int | None, from_deg: float) -> str:
    if strongest_ms is None:
        return f"in the current that comes with the wind from {from_deg:03.0f}°"
    return f"in over {strongest_ms} m/s from {from_deg:03.0f}°"


def _section_warnings(task: ReachTask, result: ReachResult) -> Iterator[str]:
    sized, traffic, radius = result.sized, task.traffic, task.reach.turn_radius_m
    asked = max(traffic.speed_ms, traffic.meeting_speed_ms or 0)
    if asked > sized.permitted_speed_ms:
        yield f"{asked:g} m/s is over the permitted speed, so it is sized for {sized.permitted_speed_ms:.2f} m/s."
    if min(sized.widths_alone.speed_ms, sized.widths_meeting.speed_ms) < MIN_SPEED_KN * KNOT_MS:
        yield "it is sized for under 4 knots, a speed that the live checks refuse."
    if radius is not None and radius < sizing.MIN_TURN_RADIUS * max(task.ship.length_m, task.other_ship.length_m):
        yield "the turn's radius is under 4.5 ship lengths, which VSN 3.9 advises against; its table is extended."
    if sized.design_depth_m - sized.navigational_depth_m > sizing.MAX_SILTING_ALLOWANCE_M:
        yield "the allowance for silting is over the 1.2 m that VSN 4.7 permits. Dredge more often."
    if result.live_check_depth_m > sized.navigational_depth_m + 0.02:
        yield (
            f"in the worst wind of the rose the live depth check, which follows the later rule for heel, asks for "
            f"{result.live_check_depth_m:.2f} m. That is more than the navigational depth."
        )
