"""Line and bar plots, as SVG."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from vtsguard.studies.report import Figure
from vtsguard.studies.svg import DANGER, GRID, INK, PALETTE, WIDTH, Svg, drawing, element, label, path

_LEFT, _RIGHT, _TOP, _BOTTOM = 64, WIDTH - 20, 14, 254
_LEGEND_TOP, _LEGEND_LINE, _LETTER = _BOTTOM + 64, 20, 7.2
_DASHES = ("none", "8 4", "2 3", "10 3 2 3")  # so that lines differ on a black and white print


@dataclass(frozen=True, slots=True)
class Line:
    name: str
    points: Sequence[tuple[float, float]]


@dataclass(frozen=True, slots=True)
class Bars:
    name: str
    values: Sequence[float]  # one for each category; none negative


@dataclass(frozen=True, slots=True)
class Mark:
    """A limit, drawn across the plot."""

    name: str
    value: float


class _Scale:
    """An axis that runs between round numbers."""

    def __init__(self, values: Sequence[float], start: float, end: float, divisions: int) -> None:
        low, high = min(values, default=0), max(values, default=1)
        if high - low < 1e-6:
            high = low + 1
        rough = (high - low) / divisions
        decade = 10.0 ** math.floor(math.log10(rough))
        step = decade * next(size for size in (1, 2, 5, 10) if size * decade >= rough * 0.999)
        self.ticks = [n * step for n in range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)]
        self.start, self.end = start, end

    def __call__(self, value: float) -> float:
        return self.start + (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0]) * (self.end - self.start)


def line_plot(
    title: str,
    x_label: str,
    y_label: str,
    lines: Sequence[Line],
    *,
    x_marks: Sequence[Mark] = (),
    from_zero: bool = True,
) -> Figure:
    points = [point for line in lines for point in line.points]
    x = _Scale([point[0] for point in points] + [mark.value for mark in x_marks], _LEFT, _RIGHT, 12)
    y = _Scale([point[1] for point in points] + ([0] if from_zero else []), _BOTTOM, _TOP, 6)
    parts = _frame(x_label, y_label, y)
    for tick in x.ticks:
        parts += [path([(x(tick), _TOP), (x(tick), _BOTTOM - 1)], GRID), label(x(tick), _BOTTOM + 18, f"{tick:g}")]
    for mark in x_marks:
        at = x(mark.value)
        parts += [
            path([(at, _TOP), (at, _BOTTOM)], DANGER, stroke_dasharray="5 4"),
            label(at - 6, _TOP + 15, mark.name, "end", fill=DANGER),
        ]
    places, height = _legend([line.name for line in lines])
    for n, (line, (left, top)) in enumerate(zip(lines, places, strict=True)):
        colour, dashes = PALETTE[n % len(PALETTE)], _DASHES[n % len(_DASHES)]
        drawn = [(x(px), y(py)) for px, py in line.points]
        for stroke in (drawn, [(left, top - 4), (left + 26, top - 4)]):
            parts.append(path(stroke, colour, stroke_width=2.2, stroke_dasharray=dashes))
        if len(drawn) <= 15:
            parts += [element("circle", cx=px, cy=py, r=3, fill=colour) for px, py in drawn]
        parts.append(label(left + 32, top, line.name, "start"))
    return Figure(title, drawing(title, height, parts))


def bar_plot(
    title: str, x_label: str, y_label: str, categories: Sequence[str], series: Sequence[Bars], limit: Mark | None = None
) -> Figure:
    values = [value for bars in series for value in bars.values] + ([limit.value] if limit else [])
    y = _Scale([0, 1.08 * max(values, default=1)], _BOTTOM, _TOP, 6)
    parts = _frame(x_label, y_label, y)
    slot = (_RIGHT - _LEFT) / max(len(categories), 1)
    width = min(0.75 * slot / len(series), 44)
    parts += [label(_LEFT + (i + 0.5) * slot, _BOTTOM + 18, name) for i, name in enumerate(categories)]
    places, height = _legend([bars.name for bars in series] + ([limit.name] if limit else []))
    for n, (bars, (left, top)) in enumerate(zip(series, places, strict=False)):
        colour = PALETTE[n % len(PALETTE)]
        for i, value in enumerate(bars.values):
            edge = _LEFT + (i + 0.5) * slot + (n - len(series) / 2) * width
            parts.append(
                element("rect", x=edge, y=y(value), width=0.94 * width, height=_BOTTOM - y(value), fill=colour)
            )
        parts += [
            element("rect", x=left + 12, y=top - 11, width=14, height=14, fill=colour),
            label(left + 32, top, bars.name, "start"),
        ]
    if limit:
        left, top = places[-1]
        for stroke in ([(_LEFT, y(limit.value)), (_RIGHT, y(limit.value))], [(left, top - 4), (left + 26, top - 4)]):
            parts.append(path(stroke, DANGER, stroke_width=1.5, stroke_dasharray="5 4"))
        parts.append(label(left + 32, top, limit.name, "start"))
    return Figure(title, drawing(title, height, parts))


def _frame(x_label: str, y_label: str, y: _Scale) -> list[Svg]:
    parts = []
    for tick in y.ticks:
        parts += [path([(_LEFT, y(tick)), (_RIGHT, y(tick))], GRID), label(_LEFT - 8, y(tick) + 4, f"{tick:g}", "end")]
    return [
        *parts,
        path([(_LEFT, _BOTTOM), (_RIGHT, _BOTTOM)], INK),
        label((_LEFT + _RIGHT) / 2, _BOTTOM + 38, x_label),
        label(-(_TOP + _BOTTOM) / 2, 16, y_label, transform="rotate(-90)"),
    ]


def _legend(names: Sequence[str]) -> tuple[list[tuple[float, float]], float]:
    """Where each entry starts, and the height of the whole drawing."""
    places = []
    left: float = _LEFT
    top: float = _LEGEND_TOP
    for name in names:
        width = 54 + _LETTER * len(name)
        if left > _LEFT and left + width > WIDTH:
            left, top = _LEFT, top + _LEGEND_LINE
        places.append((left, top))
        left += width
    return places, top + 10
