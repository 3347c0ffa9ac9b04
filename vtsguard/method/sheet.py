"""The text of one CSV table, checked and turned into records or grids."""

import csv
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product

from vtsguard.errors import InputError
from vtsguard.method.grid import Axis, Grid


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    cells: tuple[str, ...]


class Sheet:
    """Lines that start with # are comments. A * after a number marks a repaired cell and changes nothing."""

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        rows = []
        for number, line in enumerate(text.removeprefix("\ufeff").splitlines(), 1):
            if line.strip() and not line.lstrip().startswith("#"):
                try:
                    rows.append(Row(number, tuple(cell.strip() for cell in next(csv.reader([line])))))
                except csv.Error as error:
                    raise self.error(str(error), number) from None
        if len(rows) < 2:
            raise self.error("the table needs a heading and at least one row")
        self.heading, *self.rows = rows
        for row in self.rows:
            if len(row.cells) != len(self.heading.cells):
                raise self.error(f"{len(row.cells)} cells, but the heading has {len(self.heading.cells)}", row.line)

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(f"{self.name}: {cause}" if line is None else f"{self.name}, line {line}: {cause}")

    def index(self, column: str) -> int:
        if column not in self.heading.cells:
            raise self.error(f"there is no column {column!r}", self.heading.line)
        return self.heading.cells.index(column)

    def number(self, row: Row, index: int, low: float = 0, high: float = 1e6) -> float:
        try:
            value = float(row.cells[index].removesuffix("*"))
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            cause = f"cell {index + 1} is {row.cells[index]!r}, not a number from {low:g} to {high:g}"
            raise self.error(cause, row.line)
        return value

    def named(self, *key_columns: str) -> dict[str, Row]:
        """The rows by name. A name of several columns is joined with a slash."""
        indexes = [self.index(column) for column in key_columns]
        found: dict[str, Row] = {}
        for row in self.rows:
            name = "/".join(row.cells[index] for index in indexes)
            if found.setdefault(name, row) is not row:
                raise self.error(f"{name!r} is listed twice", row.line)
        return found

    def records(self, keys: Sequence[str], **ranges: tuple[float, float]) -> dict[str, tuple[float, ...]]:
        """For each named row, the numbers in the given columns, each within its range."""
        return {
            name: tuple(self.number(row, self.index(column), *limits) for column, limits in ranges.items())
            for name, row in self.named(*keys).items()
        }

    def axis(self, label: str, points: Sequence[float]) -> Axis:
        if len(points) < 2 or any(a >= b for a, b in pairwise(points)):
            raise self.error(f"{label} needs at least two values, in rising order")
        return Axis(label, tuple(points))

    def columns(self, label: str, first: int) -> Axis:
        """The numbers in the heading, from cell `first` on."""
        return self.axis(label, [self.number(self.heading, i) for i in range(first, len(self.heading.cells))])

    def curve(self, title: str, label: str, column: str) -> Grid:
        """One column against the first."""
        axis = self.axis(label, [self.number(row, 0) for row in self.rows])
        return Grid(title, (axis,), tuple(self.number(row, self.index(column)) for row in self.rows))

    def grid(self, title: str, *labels: str, only: str | None = None) -> Grid:
        """The leading columns are the first axes and the heading is the last; `only` picks rows by their name."""
        rows = [row for row in self.rows if only in (None, row.cells[0])]
        if not rows:
            raise self.error(f"there is no row for {only!r}")
        start = 0 if only is None else 1
        first_value = start + len(labels) - 1
        last_axis = self.columns(labels[-1], first_value)
        keys = [tuple(self.number(row, i) for i in range(start, first_value)) for row in rows]
        axes = [self.axis(label, sorted({key[i] for key in keys})) for i, label in enumerate(labels[:-1])]
        complete = len(keys) == math.prod(len(axis.points) for axis in axes)
        if not complete or keys != list(product(*(axis.points for axis in axes))):
            raise self.error(f"there must be one row for each {' and '.join(labels[:-1]) or 'name'}, in rising order")
        cells = tuple(self.number(row, i) for row in rows for i in range(first_value, len(row.cells)))
        return Grid(title, (*axes, last_axis), cells)
