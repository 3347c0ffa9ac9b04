"""Linear interpolation in a table of any dimension, and what happens outside it."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

_MEMO_ENTRIES = 500


class Reading(NamedTuple):
    value: float
    assumed: tuple[str, ...] = ()  # one line for each argument that lay outside its table


@dataclass(frozen=True, slots=True)
class Axis:
    label: str
    points: tuple[float, ...]  # rising; at least two


@dataclass(frozen=True, slots=True)
class Grid:
    title: str
    axes: tuple[Axis, ...]
    cells: tuple[float, ...]  # the last axis runs fastest
    _memo: dict[tuple[bool, tuple[float, ...]], Reading] = field(default_factory=dict, compare=False, init=False)

    def hazard(self, *at: float) -> Reading:
        """Read a figure for which more is worse: beyond an edge the table is extended only if that raises it."""
        return self._read(at, extend=True)

    def held(self, *at: float) -> Reading:
        """Read a figure that keeps its edge value beyond the table."""
        return self._read(at, extend=False)

    def _read(self, at: tuple[float, ...], *, extend: bool) -> Reading:
        found = self._memo.get((extend, at))
        if found is None:
            if len(self._memo) >= _MEMO_ENTRIES:
                self._memo.clear()
            found = self._memo[extend, at] = self._interpolate(at, extend)
        return found

    def _interpolate(self, at: Sequence[float], extend: bool) -> Reading:
        corners = [0]
        shares = []
        for axis, x in zip(self.axes, at, strict=True):
            points = axis.points
            size = len(points)
            low = bisect_right(points, x, 1, size - 1) - 1
            shares.append((x - points[low]) / (points[low + 1] - points[low]))
            corners = [corner * size + index for corner in corners for index in (low, low + 1)]

        values = [self.cells[corner] for corner in corners]
        assumed: tuple[str, ...] = ()
        for axis in reversed(self.axes):
            share = shares.pop()
            between = [values[i] + share * (values[i + 1] - values[i]) for i in range(0, len(values), 2)]
            if not -1e-9 <= share <= 1 + 1e-9:
                edge = values[0::2] if share < 0 else values[1::2]
                between = list(map(max, between, edge)) if extend else edge
                side = "below" if share < 0 else "above"
                how = "its edge is used" if between == edge else "it is extended"
                assumed = (f"{self.title}: {axis.label} is {side} the table, so {how}", *assumed)
            values = between
        return Reading(values[0], assumed)
