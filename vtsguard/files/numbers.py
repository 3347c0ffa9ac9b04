"""Numbers as a spreadsheet writes them, in any country."""

import re
import unicodedata
from collections.abc import Iterable
from math import isfinite
from typing import Literal

from vtsguard.files.words import quoted

DecimalMark = Literal[".", ","]

_PLAIN = re.compile(r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:e[+-]?[0-9]+)?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(?P<by>[ ',.])[0-9]{3}(?:(?P=by)[0-9]{3})*(?:(?!(?P=by))[.,][0-9]+)?")
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'", "м": "m", "т": "t", "с": "c"})


def parse_number(text: str, unit: str = "", *, mark: DecimalMark | None = None, may_be_large: bool = False) -> float:
    """The number in a cell, which may end in its unit.

    "52,000" is read as a decimal unless the quantity `may_be_large`. Then the table's decimal `mark` settles it, and
    without one it is refused.
    """
    digits = unicodedata.normalize("NFKC", text).lower().translate(_SIGNS).strip().removesuffix(unit).rstrip()
    if may_be_large and _EITHER_WAY.fullmatch(digits):
        whole = digits[:-4] + digits[-3:]
        if mark is None:
            raise ValueError(f"{quoted(text)} may be {whole} or a thousandth of it; write it with no thousands mark")
        if mark not in digits:
            digits = whole
    elif not _PLAIN.fullmatch(digits):
        grouped = _GROUPED.fullmatch(digits)
        if not grouped:
            raise ValueError(f"{quoted(text)} is not a number" + (f" in {unit}" if unit else ""))
        digits = digits.replace(grouped["by"], "")
    number = float(digits.replace(",", "."))
    if not isfinite(number):
        raise ValueError(f"{quoted(text)} is too large")
    return number


def decimal_marks(cells: Iterable[str]) -> set[DecimalMark]:
    """The marks that these cells use where they can only be decimal marks."""
    marks: set[DecimalMark] = set()
    for cell in (typed.rstrip(" mtмт") for typed in cells):
        if _PLAIN.fullmatch(cell) and not _EITHER_WAY.fullmatch(cell):
            if "," in cell:
                marks.add(",")
            elif "." in cell:
                marks.add(".")
    return marks
