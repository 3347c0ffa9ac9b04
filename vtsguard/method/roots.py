"""A root finder for a smooth function that is nearly a falling straight line."""

from collections.abc import Callable

_TOLERANCE = 1e-7
_MAX_STEPS = 60


def falling_root(function: Callable[[float], float], slope: float, limit: float) -> float | None:
    """The root within ±limit on the side that the value at 0 points to, or None.

    `slope` is a guess at how fast the function falls. Secant steps do the work; one that leaves the bracket is
    replaced by a bisection.
    """
    last_x, last_y = 0.0, function(0.0)
    if last_y == 0:
        return 0.0
    sign = 1.0 if last_y > 0 else -1.0
    inner, outer, bracketed = 0.0, sign * limit, False
    x = last_y / slope
    for _ in range(_MAX_STEPS):
        if not sign * inner < sign * x < sign * outer:
            x = (inner + outer) / 2 if bracketed else outer
        y = function(x)
        if sign * y <= 0:
            outer, bracketed = x, True
        elif x == outer:
            return None
        else:
            inner = x
        step = y * (x - last_x) / (last_y - y) if y != last_y else limit
        if abs(step) < _TOLERANCE:
            return x + step
        last_x, last_y, x = x, y, x + step
    return (inner + outer) / 2 if bracketed else None
