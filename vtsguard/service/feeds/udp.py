"""A feed of datagrams."""

import asyncio
import socket
from collections import deque
from contextlib import suppress

from vtsguard.nmea.framing import DatagramFramer
from vtsguard.service.feeds.intake import Intake

MAX_WAITING_BYTES = 16 * 2**20
_OVERHEAD_BYTES = 200  # what Python spends on a waiting datagram, however short
_READS_PER_TURN = 2000


async def receive_datagrams(name: str, sock: socket.socket, intake: Intake) -> None:
    """UDP cannot slow its sender and the kernel's buffer is small, so a burst is read at once and waits here."""
    waiting: deque[tuple[str, bytes]] = deque()
    waiting_bytes = 0
    arrived = asyncio.Event()

    def drain() -> None:
        nonlocal waiting_bytes
        arrived.set()
        for _ in range(_READS_PER_TURN):
            try:
                data, address = sock.recvfrom(65536)
            except OSError:
                return
            waiting.append((f"{address[0]}:{address[1]}", data))
            waiting_bytes += len(data) + _OVERHEAD_BYTES
            while waiting_bytes > MAX_WAITING_BYTES:
                waiting_bytes -= len(waiting.popleft()[1]) + _OVERHEAD_BYTES
                intake.turn_away(name, "datagram", "they come faster than they can be read")

    with suppress(OSError):  # Linux grants what it can; others refuse
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4 * 2**20)
    framer = DatagramFramer()
    loop = asyncio.get_running_loop()
    loop.add_reader(sock, drain)
    try:
        while True:
            await arrived.wait()
            arrived.clear()
            while waiting:
                sender, data = waiting.popleft()
                waiting_bytes -= len(data) + _OVERHEAD_BYTES
                await intake.deliver(name, sender, framer.feed(sender, data))
    finally:
        loop.remove_reader(sock)
