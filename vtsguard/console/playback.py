"""Serves a journal to the page: beside the live picture, or alone and read-only."""

import asyncio
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from subprocess import DEVNULL, PIPE

import structlog
from aiohttp import web

from vtsguard.console.sessions import Sessions
from vtsguard.console.site import serve_site, session_routes
from vtsguard.settings.console import ConsoleSettings

MAX_WAITING = 8
PATIENCE_S = 120

log = structlog.get_logger()


class Playback:
    """Reads in one child process at a time, so that neither a long read nor a damaged journal touches the engine."""

    def __init__(self, journal: Path, sessions: Sessions) -> None:
        self._journal = journal.absolute()
        self._sessions = sessions
        self._turn = asyncio.Lock()
        self._waiting = 0
        self.routes = [web.get("/api/playback", self._serve), web.get("/api/playback/{start:[0-9]{1,10}}", self._serve)]

    async def _serve(self, request: web.Request) -> web.Response:
        self._sessions.demand(request)
        if self._waiting >= MAX_WAITING:
            raise web.HTTPServiceUnavailable(text="Too many pages are reading the journal. Try again shortly.")
        self._waiting += 1
        try:
            async with asyncio.timeout(PATIENCE_S), self._turn:
                body = await self._read(*request.match_info.values())
        except TimeoutError:
            raise web.HTTPServiceUnavailable(text=f"The journal was not read within {PATIENCE_S} s.") from None
        finally:
            self._waiting -= 1
        return web.Response(body=body, content_type="application/json", headers={"Content-Encoding": "gzip"})

    async def _read(self, *start: str) -> bytes:
        # -P keeps the working folder off the module path. A session of its own keeps Ctrl-C for the parent.
        command = [sys.executable, "-P", "-m", "vtsguard.console.reels", str(self._journal), *start]
        child = await asyncio.create_subprocess_exec(
            *command, stdin=DEVNULL, stdout=PIPE, stderr=PIPE, start_new_session=True
        )
        try:
            body, errors = await child.communicate()
        finally:
            if child.returncode is None:
                child.kill()
                await child.communicate()
        cause = errors.decode(errors="replace").strip()
        if child.returncode == 2:
            raise web.HTTPConflict(text=cause)
        if child.returncode:
            log.error("playback failed", status=child.returncode, cause=cause[-2000:])
            raise web.HTTPInternalServerError(text="The journal could not be read. The service's log has the cause.")
        return body


@asynccontextmanager
async def serve_playback(journal: Path, port: int) -> AsyncIterator[str]:
    """Serves the page on loopback with no way to act, and gives its address."""
    sessions = Sessions(None)
    routes = [*session_routes(sessions, live=False, playback=True), *Playback(journal, sessions).routes]
    async with serve_site(ConsoleSettings(listen=f"127.0.0.1:{port}"), Path(), routes) as url:
        yield url
