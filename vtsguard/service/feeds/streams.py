"""Feeds that are streams of bytes: TCP either way round, and serial lines."""

import asyncio
import socket
import time
from collections.abc import Callable
from contextlib import suppress

import structlog

from vtsguard.nmea.framing import Framer
from vtsguard.service.feeds.intake import Intake
from vtsguard.service.retry import Backoff, cause
from vtsguard.settings.service import Endpoint, SerialLine

log = structlog.get_logger(__name__)

MAX_CONNECTIONS = 64
_READ_BYTES = 8192
_CONNECT_S = 10
_LINE_END_S = 0.25  # a whole sentence waits this long for its line end, which some senders put first or leave out
_HELD_S = 2  # a silent link that stays open this long is taken to work
_KEEPALIVE = {"TCP_KEEPIDLE": 10, "TCP_KEEPINTVL": 5, "TCP_KEEPCNT": 3}  # a vanished peer shows in 25 s


class _Stream:
    """One open connection or line."""

    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter, sender: str) -> None:
        self.sender = sender
        self.heard_at = time.monotonic()
        self._reader = reader
        self._writer = writer
        if sock := writer.get_extra_info("socket"):
            with suppress(OSError):  # it may have been reset already, which the first read will tell
                sock.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
                for option, value in _KEEPALIVE.items():
                    if hasattr(socket, option):
                        sock.setsockopt(socket.IPPROTO_TCP, getattr(socket, option), value)

    async def read(
        self, feed: str, intake: Intake, silence_s: float | None = None, heard: Callable[[], None] = lambda: None
    ) -> OSError | None:
        """Deliver lines until the stream ends, and return the error that ended it, if any."""
        framer = Framer()
        failure = None
        while True:
            try:
                async with asyncio.timeout(_LINE_END_S if framer.finished else silence_s) as wait:
                    data = await self._reader.read(_READ_BYTES)
            except OSError as error:
                if wait.expired() and framer.finished:
                    await intake.deliver(feed, self.sender, framer.flush())
                    continue
                data, failure = b"", error
            if not data:
                await intake.deliver(feed, self.sender, framer.flush())
                return failure
            self.heard_at = time.monotonic()
            heard()
            await intake.deliver(feed, self.sender, framer.feed(data))

    def close(self) -> None:
        self._writer.close()


async def accept_connections(name: str, sock: socket.socket, intake: Intake, silence_s: float) -> None:
    streams: set[_Stream] = set()

    async def serve(stream: _Stream) -> None:
        try:
            await stream.read(name, intake)
        finally:
            streams.discard(stream)
            stream.close()
            log.debug("sender left", feed=name, sender=stream.sender)

    def admit(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        if len(streams) >= MAX_CONNECTIONS:
            quietest = min(streams, key=lambda stream: stream.heard_at)
            if time.monotonic() - quietest.heard_at < silence_s:
                intake.turn_away(name, "connection", f"the feed already has {MAX_CONNECTIONS}")
                writer.close()
                return
            streams.discard(quietest)
            quietest.close()
        host, port, *_ = writer.get_extra_info("peername") or ("unknown", 0)
        stream = _Stream(reader, writer, f"{host}:{port}")
        streams.add(stream)
        log.debug("sender connected", feed=name, sender=stream.sender)
        tasks.create_task(serve(stream), name=f"feed {name} from {stream.sender}")

    async with asyncio.TaskGroup() as tasks:
        server = await asyncio.start_server(admit, sock=sock)
        try:
            await asyncio.Event().wait()
        finally:
            server.close()


async def _open(address: Endpoint | SerialLine) -> _Stream:
    if isinstance(address, Endpoint):
        async with asyncio.timeout(_CONNECT_S):
            return _Stream(*await asyncio.open_connection(address.host, address.port), "")
    from serial_asyncio_fast import open_serial_connection

    try:
        # Two readers of one line would each get half its bytes.
        return _Stream(*await open_serial_connection(url=address.device, baudrate=address.baud, exclusive=True), "")
    except (ValueError, NotImplementedError) as error:  # pyserial's way of refusing a baud rate
        raise OSError(str(error)) from None


async def keep_open(name: str, address: Endpoint | SerialLine, intake: Intake, silence_s: float) -> None:
    """Open the link, and open it again whenever it ends or falls silent, as a half-open one does.

    A link that comes straight back is no trouble: whether its silence matters is for the engine to say.
    """
    backoff = Backoff(0.25, 10)
    reported: str | None = "not yet open"

    def report(trouble: str | None) -> None:
        nonlocal reported
        if trouble != reported:
            reported = trouble
            if trouble is None:
                log.info("feed open", feed=name)
            else:
                log.warning("feed trouble", feed=name, trouble=trouble)
            intake.trouble(name, trouble)

    while True:
        try:
            stream = await _open(address)
        except OSError as error:
            report(f"cannot open the link: {cause(error)}")
        else:
            opened_at = stream.heard_at
            held = asyncio.get_running_loop().call_later(_HELD_S, report, None)
            try:
                failure = await stream.read(name, intake, silence_s, heard=lambda: report(None))
            finally:
                held.cancel()
                stream.close()
            if stream.heard_at > opened_at or time.monotonic() - opened_at >= min(_HELD_S, silence_s):
                log.info("feed ended", feed=name, why=cause(failure) if failure else "closed by the other end")
                report(None)
                backoff.reset()
            else:
                report("the link closes as soon as it is opened")
        await backoff.wait()
