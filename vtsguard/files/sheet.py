"""A table saved from a spreadsheet: finds its separator and its header, and gives its rows as trimmed text."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from vtsguard.errors import InputError
from vtsguard.files.numbers import DecimalMark, decimal_marks
from vtsguard.files.text import read_text
from vtsguard.files.words import fold, quoted

_SEPARATORS = ",;\t|"
_HEADER_WITHIN_ROWS = 100
_COMMENT = re.compile(r'^ *"?#(?![,;\t|"]).*', re.MULTILINE)  # a column may be headed by a bare #
_DECIMAL_COMMA = re.compile(r"-?[0-9]+,[0-9]+\*?")
_UNITS = frozenset({"", "m", "cm", "ft", "t", "m2", "м", "см", "т", "м2", "utc", "gmt"})


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True, slots=True)
class Sheet:
    path: Path
    separator: str
    header: Row
    rows: list[Row]  # each as wide as the header

    def error(self, line: int, cause: str, column: int | None = None) -> InputError:
        place = "" if column is None else f", column {quoted(self.header.cells[column])}"
        return InputError(f"{self.path}: line {line}{place}: {cause}")

    def decimal_mark(self, columns: Iterable[int]) -> DecimalMark | None:
        """The decimal mark of these columns of numbers, or None if it cannot be told."""
        marks = decimal_marks(row.cells[column] for column in columns for row in self.rows)
        if not marks and self.separator == ",":
            return "."
        return marks.pop() if len(marks) == 1 else None


def read_sheet(path: Path, is_column: Callable[[str], bool], example_header: str) -> Sheet:
    """The header is the row in which `is_column` knows the most names. What stands above it is a title."""
    text = _COMMENT.sub("", read_text(path).replace("\x00", ""))
    known, separator, header = 0, ",", Row(0, [])
    for candidate in _SEPARATORS:
        for row in islice(_rows(text, candidate, path), _HEADER_WITHIN_ROWS):
            if (count := sum(map(is_column, row.cells))) > known:
                known, separator, header = count, candidate, row
    if not known:
        raise InputError(f"{path}: no header row; the table must begin with its column names, as {example_header}")
    below = [row for row in _rows(text, separator, path) if row.line > header.line and row.cells != header.cells]
    if below and all(fold(cell) in _UNITS for cell in below[0].cells):
        header = _with_units(header, below.pop(0).cells, is_column)
    sheet = Sheet(path, separator, header, [])
    sheet.rows.extend(_fitted(row, sheet) for row in below)
    return sheet


def plain_csv(path: Path) -> str:
    """A table that begins with its header, as CSV with commas and decimal points. Lines keep their numbers."""
    text = _COMMENT.sub("", read_text(path))
    first_line = text.lstrip().partition("\n")[0]
    rows = list(_rows(text, max(_SEPARATORS, key=first_line.count), path))
    width = max((index + 1 for row in rows for index, cell in enumerate(row.cells) if cell), default=0)
    lines = [""] * (text.count("\n") + 1)
    for row in rows:
        cells = [cell.replace(",", ".") if _DECIMAL_COMMA.fullmatch(cell) else cell for cell in row.cells[:width]]
        line = io.StringIO()
        csv.writer(line, lineterminator="").writerow(map(str.lower, cells) if row is rows[0] else cells)
        lines[row.line - 1] = line.getvalue()
    return "\n".join(lines)


def _rows(text: str, separator: str, path: Path) -> Iterator[Row]:
    """The rows that are not empty, each with the line that it starts on."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            if any(cells):
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"{path}: line {line}: a cell is far too long; is a quotation mark left open?") from None


def _with_units(header: Row, units: list[str], is_column: Callable[[str], bool]) -> Row:
    """Joins a row of units to the names above it, where a name does not end in a unit already."""
    names = list(header.cells)
    for column, (name, unit) in enumerate(zip(header.cells, units, strict=False)):
        if fold(unit) and (is_column(name + unit) or not fold(name).endswith(fold(unit))):
            names[column] = f"{name} {unit}"
    return Row(header.line, names)


def _fitted(row: Row, sheet: Sheet) -> Row:
    names = sheet.header.cells
    for column, cell in enumerate(row.cells):
        if "\n" in cell and cell.count(sheet.separator) >= max(len(names) - 1, 1):
            raise sheet.error(row.line, "a quotation mark is left open, so the next rows would be lost")
        if cell and column > 0 and not (column < len(names) and names[column]):
            hint = "; with decimal commas, separate the cells with semicolons" if sheet.separator == "," else ""
            raise sheet.error(row.line, f"{quoted(cell)} stands in column {column + 1}, which has no name{hint}")
    return Row(row.line, (row.cells + [""] * len(names))[: len(names)])
