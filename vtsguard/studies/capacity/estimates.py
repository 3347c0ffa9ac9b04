"""A mean and its confidence interval, from independent runs."""

from collections.abc import Sequence
from math import atan, cos, pi, sin, sqrt
from statistics import fmean, stdev
from typing import NamedTuple

CONFIDENCE = 0.95


class Estimate(NamedTuple):
    mean: float
    margin: float  # half the interval


def estimate(values: Sequence[float]) -> Estimate:
    return Estimate(fmean(values), students_t(len(values) - 1) * stdev(values) / sqrt(len(values)))


def students_t(freedom: int) -> float:
    """The t within which, either side of zero, the share CONFIDENCE of the distribution lies."""
    low, high = 0.0, 100.0
    while high - low > 1e-6:
        middle = (low + high) / 2
        low, high = (middle, high) if _within(middle, freedom) < CONFIDENCE else (low, middle)
    return high


def _within(t: float, freedom: int) -> float:
    """The finite series that whole degrees of freedom give."""
    angle, odd = atan(t / sqrt(freedom)), freedom % 2
    series, term = 0.0, cos(angle) if odd else 1.0
    for power in range(odd, freedom - 1, 2):
        series += term
        term *= cos(angle) ** 2 * (power + 1) / (power + 2)
    return 2 / pi * (angle + sin(angle) * series) if odd else sin(angle) * series
