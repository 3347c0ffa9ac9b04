"""The wait at a one-way canal, and what allowing some ships to meet saves (RD 3, appendix 7)."""

import math

_FIT = 0.86  # fitted to the four readings that RD takes from its lost graph
CAPITAL_CHARGE = 0.15  # a year


def mean_wait_days(ships_per_day: float, passage_days: float) -> float:
    """`ships_per_day` counts both directions. Infinite where the traffic is far beyond what the canal can carry."""
    rate = ships_per_day / 2
    load = rate * passage_days
    if load <= 0:
        return 0.0
    return _FIT * (math.expm1(load) - load) / rate if load < 700 else math.inf


def yearly_gain(ship_days: float, cost_per_ship_day: float, capital: float) -> float:
    return ship_days * cost_per_ship_day - CAPITAL_CHARGE * capital
