"""The service's own log, on standard error: readable on a terminal, one JSON object a line otherwise."""

import logging
import os
import queue
import threading
import time
from contextlib import suppress

import structlog
from structlog.typing import Processor

_STDERR = 2
_MAX_WAITING_LINES = 10_000


class _BackgroundHandler(logging.Handler):
    """Writes from a thread, so that a paused terminal or a full pipe loses log lines instead of stopping the watch."""

    def __init__(self) -> None:
        super().__init__()
        self._lines: queue.Queue[bytes] = queue.Queue(_MAX_WAITING_LINES)
        threading.Thread(target=self._write, name="log", daemon=True).start()

    def emit(self, record: logging.LogRecord) -> None:
        with suppress(queue.Full):
            self._lines.put_nowait(f"{self.format(record)}\n".encode(errors="backslashreplace"))

    def flush(self) -> None:
        deadline = time.monotonic() + 1
        while self._lines.unfinished_tasks and time.monotonic() < deadline:
            time.sleep(0.005)

    def _write(self) -> None:
        while True:
            line = self._lines.get()
            with suppress(OSError):
                while line:
                    line = line[os.write(_STDERR, line) :]
            self._lines.task_done()


def configure_logging(level: str = "info", *, as_json: bool = False) -> None:
    """Send structlog's events, and the warnings of libraries, to standard error."""
    stamps: list[Processor] = [
        structlog.processors.add_log_level,
        structlog.processors.TimeStamper(fmt="iso", utc=True),
        structlog.processors.format_exc_info,  # the plain traceback: a rich one would show local variables
    ]
    renderer: Processor = structlog.processors.JSONRenderer()
    if os.isatty(_STDERR) and not as_json:
        # Values are shown by repr, so a ship's name cannot carry an escape sequence to the terminal.
        renderer = structlog.dev.ConsoleRenderer(
            colors="NO_COLOR" not in os.environ,
            repr_native_str=True,
            sort_keys=False,
            exception_formatter=structlog.dev.plain_traceback,
        )
    formatter = structlog.stdlib.ProcessorFormatter
    handler = _BackgroundHandler()
    handler.setFormatter(formatter(foreign_pre_chain=stamps, processors=[formatter.remove_processors_meta, renderer]))
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.captureWarnings(True)
    logging.getLogger("vtsguard").setLevel(level.upper())
    logging.getLogger("amqtt").setLevel(logging.CRITICAL)  # it reports every client that hangs up as an error
    structlog.configure(
        processors=[structlog.stdlib.filter_by_level, *stamps, formatter.wrap_for_formatter],
        logger_factory=structlog.stdlib.LoggerFactory(),
        wrapper_class=structlog.stdlib.BoundLogger,
    )
