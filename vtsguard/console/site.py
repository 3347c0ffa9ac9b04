"""The listening socket and the page's files, which the live console and playback share."""

import asyncio
import logging
import secrets
import socket
import ssl
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from pathlib import Path

from aiohttp import web
from aiohttp.http import HttpProcessingError

from vtsguard.console.guard import MAX_BODY_BYTES, PATIENCE_S, Guard, add_headers
from vtsguard.console.sessions import Sessions
from vtsguard.errors import InputError
from vtsguard.settings.console import ConsoleSettings

_PAGE = Path(__file__).parent / "page"
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}

_log = logging.getLogger(__name__)
# What is not HTTP gets its 400. It is no fault of ours, and must not fill the log with tracebacks.
_log.addFilter(lambda record: not (record.exc_info and isinstance(record.exc_info[1], HttpProcessingError)))


def _file_routes() -> list[web.RouteDef]:
    """A route for each file, read once: no request names a path on disk, and an upgrade cannot mix two versions."""

    def route(file: Path) -> web.RouteDef:
        body, content_type = file.read_bytes(), _TYPES[file.suffix]

        async def send(_request: web.Request) -> web.Response:
            return web.Response(body=body, content_type=content_type, charset="utf-8")

        return web.get("/" + file.relative_to(_PAGE).as_posix().removesuffix("index.html"), send)

    return [route(file) for file in sorted(_PAGE.rglob("*")) if file.suffix in _TYPES]


def session_routes(sessions: Sessions, *, live: bool, playback: bool) -> list[web.RouteDef]:
    run = secrets.token_hex(8)  # lets a page tell a restart from being signed out

    async def describe(request: web.Request) -> web.Response:
        offer = {"run": run, "live": live, "playback": playback, "accounts": sessions.required}
        return web.json_response({**offer, "operator": sessions.operator(request)})

    routes = [web.get("/api/session", describe)]
    if sessions.required:
        routes += [web.post("/api/sign-in", sessions.sign_in), web.post("/api/sign-out", sessions.sign_out)]
    return routes


def _tls(settings: ConsoleSettings, base: Path) -> ssl.SSLContext | None:
    if settings.tls_certificate is None or settings.tls_key is None:
        return None
    certificate, key = base / settings.tls_certificate, base / settings.tls_key
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    try:
        context.load_cert_chain(certificate, key, password="")
    except OSError as error:
        cause = "not a PEM certificate and its unencrypted key" if isinstance(error, ssl.SSLError) else error.strerror
        raise InputError(f"{certificate} and {key}: the console cannot use them for TLS: {cause}") from None
    return context


@asynccontextmanager
async def serve_site(settings: ConsoleSettings, base: Path, routes: Sequence[web.RouteDef]) -> AsyncIterator[str]:
    """Serves the page and these routes, and gives the page's address."""
    host, port = settings.address
    tls = _tls(settings, base)
    guard = Guard([host, *settings.hosts, *([socket.gethostname()] if settings.accounts else [])])
    app = web.Application(middlewares=[guard.check], client_max_size=MAX_BODY_BYTES)
    app.on_response_prepare.append(add_headers)
    app.add_routes([*_file_routes(), *routes])
    runner = web.AppRunner(
        app, access_log=None, logger=_log, keepalive_timeout=30, shutdown_timeout=0.1, handler_cancellation=True
    )
    await runner.setup()
    try:
        server = runner.server
        assert server is not None
        listener = await asyncio.get_running_loop().create_server(
            lambda: guard.admit(server), host, port, ssl=tls, ssl_handshake_timeout=PATIENCE_S if tls else None
        )
        try:
            bound, port = listener.sockets[0].getsockname()[:2]
            shown = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(bound, host if port == settings.address[1] else bound)
            yield f"{'https' if tls else 'http'}://{f'[{shown}]' if ':' in shown else shown}:{port}/"
        finally:
            listener.close()
    finally:
        await runner.cleanup()
