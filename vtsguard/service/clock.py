"""Where the live service gets its time."""

import time

# A smaller difference between the clock and the time that has really passed (a leap second, say) is let pass.
_STEP_S = 2.0


class Clock:
    """The system clock. `rate` is how many of its seconds pass in a real one."""

    rate = 1.0

    def now(self) -> float:
        return time.time()


class FastClock(Clock):
    """Starts at `start` and runs `rate` times as fast as real time."""

    def __init__(self, start: float, rate: float) -> None:
        self.rate = rate
        self._start = start
        self._origin = time.monotonic()

    def now(self) -> float:
        return self._start + (time.monotonic() - self._origin) * self.rate


class StepDetector:
    """Reads a clock against the monotonic one, to tell when it has been set."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self.last = clock.now()
        self._read_at = self._read_until = time.monotonic()

    def read(self) -> tuple[float, float]:
        """The time, and the step since the last reading: negative if set back. Without a step the time never falls."""
        before = time.monotonic()
        now = round(self._clock.now() * 1000) / 1000  # as the journal keeps it, which spares it a copy of each event
        after = time.monotonic()
        # The process may be held up between any two of these calls, so each reading has an earliest and a latest.
        earliest = self.last + (before - self._read_until) * self._clock.rate
        latest = self.last + (after - self._read_at) * self._clock.rate
        step = 0.0
        if now <= earliest - _STEP_S:
            step = now - earliest
        elif now >= latest + _STEP_S:
            step = now - latest
        elif now < self.last:
            now = self.last
        self.last, self._read_at, self._read_until = now, before, after
        return now, step
