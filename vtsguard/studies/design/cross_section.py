"""The drawing of a reach's cross-section."""

from vtsguard.studies.design.reach import SizedReach
from vtsguard.studies.report import Figure
from vtsguard.studies.svg import DANGER, INK, PALETTE, WIDTH, Svg, drawing, element, label, path

_LEFT, _RIGHT, _SURFACE, _BED, _FLOOR = 10, WIDTH - 190, 96, 276, 300
_WATER, _GROUND, _SILT, _HULL = "#d5e9f5", "#d9c9a5", "#f1e3b4", "#42525e"

Hull = tuple[float, float]  # beam and draught


def cross_section(reach: SizedReach, level_m: float, hulls: list[tuple[Hull, float]]) -> Figure:
    """`hulls` holds one ship, or two that meet, each with the width of her lane."""
    bank = min(reach.bank_depth_m, reach.navigational_depth_m)
    full_profile = reach.bank_depth_m == 0
    top = min(bank, -level_m) - 0.06 * (reach.design_depth_m + level_m) if full_profile else bank
    highest = min(top, -level_m)
    bed = max(reach.design_depth_m, reach.bank_depth_m)

    def half_width(depth_m: float) -> float:
        """The width is measured at the navigational depth, and the dredged slope runs on below it."""
        return max(reach.width_m / 2 + (reach.navigational_depth_m - depth_m) * reach.side_slope, 0.0)

    edge = 1.08 * half_width(top)
    across, down = (_RIGHT - _LEFT) / (2 * edge), (_BED - _SURFACE) / (bed - highest)

    def x(offset_m: float) -> float:
        return (_LEFT + _RIGHT) / 2 + offset_m * across

    def y(depth_m: float) -> float:
        return _SURFACE + (depth_m - highest) * down

    def sides(*depths: float) -> list[tuple[float, float]]:
        port = [(x(-half_width(depth)), y(depth)) for depth in depths]
        return port + [(x(half_width(depth)), y(depth)) for depth in reversed(depths)]

    surface, navigational = y(-level_m), y(reach.navigational_depth_m)
    parts = [element("rect", x=_LEFT, y=surface, width=_RIGHT - _LEFT, height=_FLOOR - surface, fill=_WATER)]
    if reach.navigational_cut_m > 0:
        ground = [(_LEFT, y(top)), *sides(top, reach.design_depth_m), (_RIGHT, y(top))]
        parts.append(path(sides(reach.navigational_depth_m, reach.design_depth_m), "none", _SILT))
    else:
        ground = [(_LEFT, y(bed)), (_RIGHT, y(bed))]
    parts += [
        path([(_LEFT, _FLOOR), *ground, (_RIGHT, _FLOOR)], "none", _GROUND),
        path(ground, stroke_width=1.5),
        path(sides(reach.navigational_depth_m), DANGER, stroke_dasharray="6 4"),
    ]

    lanes_m = sum(lane for _, lane in hulls)
    between = max(beam for (beam, _), _ in hulls) * (len(hulls) - 1)
    start = -(lanes_m + between) / 2
    for (beam, draught), lane in hulls:
        middle = start + lane / 2
        parts += _hull(x(middle - beam / 2), x(middle + beam / 2), surface, y(draught - level_m))
        parts += _dimension(x(start), x(start + lane), 50, f"lane {lane:.0f} m")
        parts.append(label(x(middle), surface - 22, f"{beam:g} × {draught:g} m", font_size=12))
        start += lane + between

    left, right = x(-reach.width_m / 2), x(reach.width_m / 2)
    parts += [path([(side, navigational), (side, _FLOOR + 30)], stroke_width=0.6) for side in (left, right)]
    parts += _dimension(left, right, _FLOOR + 24, f"navigational width {reach.width_m:.1f} m")
    if reach.navigational_cut_m > 0:
        parts.append(label(_LEFT + 6, _FLOOR - 6, f"slope 1:{reach.side_slope:g}", "start", font_size=12))

    levels = [(surface, f"reference level {level_m:+.2f} m", PALETTE[0])]
    if not full_profile:
        levels.append((y(reach.bank_depth_m), f"natural bed {reach.bank_depth_m:.2f} m", INK))
    levels.append((navigational, f"navigational {reach.navigational_depth_m:.2f} m", DANGER))
    levels.append((y(reach.design_depth_m), f"design {reach.design_depth_m:.2f} m", INK))
    parts += _levels(levels)
    scale = f"Depths below chart datum. Vertical scale {down / across:.1f} times the horizontal."
    parts.append(label(_LEFT, 14, scale, "start", font_size=12))
    title = f"Cross-section, {'two' if len(hulls) == 2 else 'one'}-way"
    return Figure(title, drawing(title, _FLOOR + 44, parts))


def _hull(left: float, right: float, surface: float, keel: float) -> list[Svg]:
    bilge = min(6.0, (right - left) / 4, keel - surface)
    outline = [
        (left, surface - 16),
        (left, keel - bilge),
        (left + bilge, keel),
        (right - bilge, keel),
        (right, keel - bilge),
        (right, surface - 16),
    ]
    return [path(outline, "none", _HULL)]


def _dimension(left: float, right: float, y: float, text: str) -> list[Svg]:
    ends = [path([(end, y - 5), (end, y + 5)]) for end in (left, right)]
    return [path([(left, y), (right, y)]), *ends, label((left + right) / 2, y - 6, text)]


def _levels(levels: list[tuple[float, str, str]]) -> list[Svg]:
    """Labels down the right side, moved apart where their levels lie close."""
    parts = []
    taken = 0.0
    for y, text, colour in sorted(levels, key=lambda level: level[0]):
        taken = max(y, taken + 17)
        parts += [
            path([(_RIGHT, y), (_RIGHT + 8, y), (_RIGHT + 16, taken)], colour, stroke_width=0.8),
            label(_RIGHT + 20, taken + 4, text, "start", fill=colour),
        ]
    return parts
