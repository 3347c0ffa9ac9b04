"""The daemon as a Unix process: signals, and what systemd wants to hear."""

import asyncio
import os
import signal
import socket
from contextlib import suppress
from pathlib import Path

from vtsguard.errors import InputError
from vtsguard.service.daemon import Daemon
from vtsguard.settings.loading import load_setup

_WATCHDOG_S = 2


def _notify(state: str) -> None:
    """Tell systemd, if it started us, by the protocol of sd_notify(3)."""
    if address := os.environ.get("NOTIFY_SOCKET"):
        with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as sock:
            sock.setblocking(False)
            sock.sendto(state.encode(), "\0" + address[1:] if address.startswith("@") else address)


async def _pat_watchdog() -> None:
    while True:
        _notify("WATCHDOG=1")
        await asyncio.sleep(_WATCHDOG_S)


async def _reload_when_asked(daemon: Daemon, asked: asyncio.Event) -> None:
    while True:
        await asked.wait()
        asked.clear()
        await daemon.reload()


async def serve(config_path: Path) -> bool:
    """Run until SIGTERM or SIGINT. False if the service had to stop by itself."""
    stop, reload = asyncio.Event(), asyncio.Event()
    loop = asyncio.get_running_loop()
    for number, event in ((signal.SIGTERM, stop), (signal.SIGINT, stop), (signal.SIGHUP, reload)):
        loop.add_signal_handler(number, event.set)

    setup = load_setup(config_path)
    try:
        async with Daemon(setup, base=config_path.parent, config_path=config_path) as daemon:
            _notify("READY=1")
            async with asyncio.TaskGroup() as group:
                work = (stop.wait(), daemon.failed(), _reload_when_asked(daemon, reload), _pat_watchdog())
                tasks = [group.create_task(each) for each in work]
                await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
                for task in tasks:
                    task.cancel()
            _notify("STOPPING=1")
    except InputError as error:
        raise InputError(f"{config_path}: {error}") from None
    return stop.is_set()
