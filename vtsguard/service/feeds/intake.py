"""The one gate through which every feed's lines pass."""

import asyncio
import time
from collections import Counter
from collections.abc import Callable, Sequence

import structlog

log = structlog.get_logger(__name__)

_SLICE_S = 0.001
_WARN_EVERY_S = 10


class Intake:
    """Feeds take turns, and the loop runs after each millisecond of lines, so a flood holds up no request or tick.

    A stream is not read while its lines wait, so TCP slows the sender and nothing is lost.
    """

    def __init__(self, sentence: Callable[[str, str, str], None], trouble: Callable[[str, str | None], None]) -> None:
        self.trouble = trouble
        self.turned_away: Counter[tuple[str, str]] = Counter()  # by feed, and datagram or connection
        self._sentence = sentence
        self._turn = asyncio.Lock()
        self._spent_s = 0.0
        self._warned_at: dict[str, float] = {}

    async def deliver(self, feed: str, sender: str, lines: Sequence[str]) -> None:
        async with self._turn:
            began = time.perf_counter() - self._spent_s
            for line in lines:
                self._sentence(feed, sender, line)
                if time.perf_counter() - began > _SLICE_S:
                    await asyncio.sleep(0)
                    began = time.perf_counter()
            self._spent_s = time.perf_counter() - began
            if not lines:
                await asyncio.sleep(0)  # noise that holds no line must not keep the loop either

    def turn_away(self, feed: str, what: str, why: str) -> None:
        self.turned_away[feed, what] += 1
        now = time.monotonic()
        if now - self._warned_at.get(feed, now - _WARN_EVERY_S) >= _WARN_EVERY_S:
            self._warned_at[feed] = now
            log.warning(f"{what} turned away", feed=feed, why=why, so_far=self.turned_away[feed, what])
