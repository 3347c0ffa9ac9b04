"""The width, depth and speed of one reach, which depend on one another."""

from dataclasses import dataclass

from vtsguard.method import depth, sizing
from vtsguard.method.angles import off_track
from vtsguard.method.hull import Hull
from vtsguard.method.lane import yaw_allowance_m
from vtsguard.method.section import Section
from vtsguard.method.speed import critical_speed_ms, highest_speed_ms
from vtsguard.method.tables import Tables
from vtsguard.studies.design.inputs import DesignShip, Reach, Ship, Traffic, Water
from vtsguard.studies.design.lanes import LOADINGS, Exposure, Lane

_MAX_ROUNDS = 100


@dataclass(frozen=True, slots=True)
class Widths:
    """At one speed."""

    speed_ms: float
    laden: Lane
    ballast: Lane
    ballast_lane_used_m: float  # less than her lane only under the 1970 text's reduction
    margins_m: float  # half a beam to each side
    slope_silting_m: float
    navigation_error_m: float
    one_way_m: float
    meeting_loadings: tuple[str, str]  # of the design ship and the other: the wider way round
    meeting_lanes_m: tuple[float, float]
    two_way_margins_m: float  # to the sides and between the lanes
    two_way_m: float


@dataclass(frozen=True, slots=True)
class Depths:
    """At one speed, below the reference level."""

    speed_ms: float
    draught_m: float
    density_m: float
    icing_m: float
    bed_m: float
    waves_m: float
    table_sinkage_m: float
    barrass_sinkage_m: float
    sinkage_m: float
    heel_deg: float
    heel_m: float
    total_m: float
    assumed: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class SizedReach:
    """Depths are below chart datum."""

    id: str
    one_way_width_m: float
    two_way_width_m: float
    width_m: float  # of the layout chosen
    navigational_depth_m: float
    design_depth_m: float
    bank_depth_m: float
    navigational_cut_m: float
    design_cut_m: float
    side_slope: float
    silted_side_slope: float
    critical_speed_ms: float
    permitted_speed_ms: float
    widths_alone: Widths
    widths_meeting: Widths
    depths_alone: Depths
    depths_meeting: Depths
    one_way_turn_widening_m: float | None
    two_way_turn_widening_m: float | None
    assumed: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class ReachTask:
    tables: Tables
    ship: DesignShip
    other_ship: Ship
    hull: Hull
    traffic: Traffic
    water: Water
    reach: Reach
    exposure: Exposure
    side_slope: float

    def size(self, two_way: bool) -> SizedReach:
        """Go round until the speed and depth that the section allows are those that it was sized for."""
        permitted_ms, water_m = self.traffic.speed_ms, 1.15 * self.ship.draught_m
        for _ in range(_MAX_ROUNDS):
            sized = self._trial(two_way, permitted_ms, water_m)
            faster = sized.permitted_speed_ms - permitted_ms
            deeper = sized.navigational_depth_m + self.water.reference_m - water_m
            if max(abs(faster), abs(deeper)) < 1e-6:
                break
            permitted_ms, water_m = permitted_ms + faster / 2, water_m + deeper / 2
        return sized

    def section(self, width_m: float, navigational_depth_m: float, silted_slope: float) -> Section:
        """At the reference level, just before it is dredged again."""
        return Section.charted(
            width_m, navigational_depth_m, self.reach.bank_depth_m, silted_slope, self.water.reference_m
        )

    def wave_angle_deg(self) -> float | None:
        reach = self.reach
        return None if reach.wave_from_deg is None else off_track(reach.wave_from_deg, reach.bearing_deg)

    def widths(self, speed_ms: float, slope_silting_m: float) -> Widths:
        lanes = {loading: self.exposure.lane(self.ship, loading, speed_ms) for loading in LOADINGS}
        own = {loading: self._at_bed(self.ship, loading, lane) for loading, lane in lanes.items()}
        other = {
            loading: self._at_bed(self.other_ship, loading, self.exposure.lane(self.other_ship, loading, speed_ms))
            for loading in LOADINGS
        }
        loadings = max(("laden", "ballast"), ("ballast", "laden"), key=lambda pair: own[pair[0]] + other[pair[1]])
        meeting = own[loadings[0]], other[loadings[1]]
        error = max(self.traffic.navigation_error_m - yaw_allowance_m(speed_ms), 0.0)
        two_way_margins = 2 * max(self.ship.beam_m, self.other_ship.beam_m)
        return Widths(
            speed_ms=speed_ms,
            laden=lanes["laden"],
            ballast=lanes["ballast"],
            ballast_lane_used_m=own["ballast"],
            margins_m=self.ship.beam_m,
            slope_silting_m=slope_silting_m,
            navigation_error_m=error,
            one_way_m=max(own.values()) + self.ship.beam_m + slope_silting_m + error,
            meeting_loadings=loadings,
            meeting_lanes_m=meeting,
            two_way_margins_m=two_way_margins,
            two_way_m=sum(meeting) + two_way_margins + slope_silting_m + error,
        )

    def _at_bed(self, ship: Ship, loading: str, lane: Lane) -> float:
        """The 1970 text lets a ship in ballast use the water over one slope. Her lane stays at least her beam."""
        if loading == "laden" or not self.traffic.ballast_lane_at_bed:
            return lane.lane_m
        cut = max(self.ship.draught_m - self.water.reference_m - self.reach.bank_depth_m, 0.0)
        rise = self.ship.draught_m - ship.ballast_draught_m
        return max(lane.lane_m - min(rise, cut) * self.side_slope, ship.beam_m)

    def _depths(self, section: Section, speed_ms: float, sinkage_factor: float) -> Depths:
        tables, hull, ship = self.tables, self.hull, self.ship
        wave_3pct = 0.0 if section.full_profile else self.reach.wave_3pct_m
        waves = depth.wave_allowance_m(tables, hull.length_m, speed_ms, wave_3pct, self.wave_angle_deg())
        sinkage = depth.sinkage_m(tables, hull, section, speed_ms)
        density = depth.density_allowance_m(hull.draught_m, self.water.density_kg_m3)
        icing = depth.icing_allowance_m(hull, self.water.icing)
        bed = depth.BED_SHARE[self.reach.bed] * hull.draught_m
        heel_deg = sizing.design_heel_deg(ship.type, ship.timber_carrier, ship.deadweight_t)
        heel = sizing.design_heel_allowance_m(hull.beam_m, heel_deg, bed)
        return Depths(
            speed_ms=speed_ms,
            draught_m=hull.draught_m,
            density_m=density,
            icing_m=icing,
            bed_m=bed,
            waves_m=waves.value,
            table_sinkage_m=depth.table_sinkage_m(tables, section, speed_ms).value,
            barrass_sinkage_m=depth.barrass_sinkage_m(hull, section, speed_ms),
            sinkage_m=sinkage_factor * sinkage.value,
            heel_deg=heel_deg,
            heel_m=heel,
            total_m=hull.draught_m + density + icing + bed + waves.value + sinkage_factor * sinkage.value + heel,
            assumed=waves.assumed + sinkage.assumed,
        )

    def _trial(self, two_way: bool, permitted_ms: float, water_m: float) -> SizedReach:
        reach, traffic, level = self.reach, self.traffic, self.water.reference_m
        alone_ms = min(traffic.speed_ms, permitted_ms)
        meeting_ms = min(traffic.meeting_speed_ms or traffic.speed_ms, permitted_ms)

        cut = max(water_m - level - reach.bank_depth_m, 0.0)
        silted_slope = reach.silted_side_slope
        if silted_slope is None:
            silted_slope = sizing.silted_slope(self.side_slope, cut)
        alone, meeting = (self.widths(v, cut * (silted_slope - self.side_slope)) for v in (alone_ms, meeting_ms))
        one_way_width = max(alone.one_way_m, meeting.one_way_m)
        two_way_width = max(meeting.two_way_m, one_way_width)
        width = two_way_width if two_way else one_way_width

        section = self.section(width, water_m - level, silted_slope)
        critical = critical_speed_ms(self.tables, section, self.hull.midship_area_m2)
        depths_alone = self._depths(section, alone_ms, 1.0)
        depths_meeting = self._depths(section, meeting_ms, depth.MEETING_FACTOR)
        governing = depths_meeting if two_way and depths_meeting.total_m > depths_alone.total_m else depths_alone
        navigational = governing.total_m - level
        design_cut = sizing.dredged_cut_m(cut, reach.yearly_silting, reach.dredging_interval_years)

        lanes = [lane for widths in (alone, meeting) for lane in (widths.laden, widths.ballast)]
        assumed = [note for lane in lanes for note in lane.worst.assumed] + [*critical.assumed, *governing.assumed]
        return SizedReach(
            id=reach.id,
            one_way_width_m=one_way_width,
            two_way_width_m=two_way_width,
            width_m=width,
            navigational_depth_m=navigational,
            design_depth_m=navigational + design_cut - cut,
            bank_depth_m=reach.bank_depth_m,
            navigational_cut_m=cut,
            design_cut_m=design_cut,
            side_slope=self.side_slope,
            silted_side_slope=silted_slope,
            critical_speed_ms=critical.value,
            permitted_speed_ms=highest_speed_ms(critical.value),
            widths_alone=alone,
            widths_meeting=meeting,
            depths_alone=depths_alone,
            depths_meeting=depths_meeting,
            one_way_turn_widening_m=self._turn_widening_m("one_way", self.ship.length_m),
            two_way_turn_widening_m=self._turn_widening_m("two_way", max(self.ship.length_m, self.other_ship.length_m)),
            assumed=tuple(dict.fromkeys(assumed)),
        )

    def _turn_widening_m(self, way: str, length_m: float) -> float | None:
        radius = self.reach.turn_radius_m
        return None if radius is None else length_m * self.tables.turn_widening[way].hazard(radius / length_m).value
