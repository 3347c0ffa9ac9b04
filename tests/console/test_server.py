import asyncio
import json
import socket
import ssl
import subprocess
from urllib.parse import urlsplit

import aiohttp
import pytest
from pydantic import ValidationError

from tests.console.stage import ALBA, NOON, Stage, advisory, leg, ship
from tests.support import program
from vtsguard.console import feed, guard
from vtsguard.errors import InputError
from vtsguard.settings.console import ConsoleSettings

COMMAND = {"action": "open_leg", "leg": "1", "operator": "Watch 1"}


@pytest.fixture
async def http():
    async with aiohttp.ClientSession(connector=aiohttp.TCPConnector(limit=0)) as session:
        yield session


@pytest.mark.parametrize("listen", ["0.0.0.0:8080", "[::]:8080", "192.0.2.7:80", "vts.example:8080"])
def test_any_address_but_loopback_needs_accounts(listen):
    with pytest.raises(ValidationError, match="needs operator accounts"):
        ConsoleSettings(listen=listen)
    assert not ConsoleSettings(listen=listen, accounts="operators.txt").on_loopback


def test_a_name_for_a_proxy_needs_accounts_even_on_loopback():
    with pytest.raises(ValidationError, match="needs operator accounts"):
        ConsoleSettings(hosts=["vts.example"])


@pytest.mark.parametrize("listen", ["8080", ":8080", "localhost", "localhost:65536", "http://localhost:80", "::1:80"])
def test_a_bad_address_is_refused_with_an_example(listen):
    with pytest.raises(ValidationError, match="such as"):
        ConsoleSettings(listen=listen)


async def test_every_answer_carries_the_security_policy(stage, http):
    for path, status in [("", 200), ("js/main.js", 200), ("api/session", 200), ("js/%2e%2e/%2e%2e/site.py", 404)]:
        async with http.get(stage.url + path) as response:
            assert response.status == status
            policy = response.headers["Content-Security-Policy"]
            assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy and "unsafe" not in policy


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
        {"Host": "rebound.example:8080", "Origin": "http://rebound.example:8080"},
        {"Host": "127.0.0.1.rebound.example"},
        {"Host": "["},
    ],
)
async def test_another_site_can_neither_act_nor_read(stage, http, headers):
    assert (await http.post(stage.url + "api/command", json=COMMAND, headers=headers)).status == 403
    assert (await http.get(stage.url + "api/session", headers=headers)).status == 403
    with pytest.raises(aiohttp.WSServerHandshakeError, match="403"):
        await http.ws_connect(stage.url + "api/feed", headers=headers)
    assert not stage.submitted


async def test_a_link_on_another_site_opens_the_page(stage, http):
    headers = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    assert (await http.get(stage.url, headers=headers)).status == 200


async def test_an_action_reaches_the_engine_under_the_typed_name(stage, http):
    response = await http.post(stage.url + "api/command", json=COMMAND, headers={"Origin": stage.url.rstrip("/")})
    assert (await response.json())["topic"] == "accepted"
    assert stage.submitted == [("command", "Watch 1", json.dumps(COMMAND).encode())]


@pytest.mark.parametrize(
    ("body", "content_type", "status"),
    [
        (json.dumps(COMMAND), "text/plain", 415),
        ('{"action": "open_leg"}', "application/json", 400),
        ('{"operator": "a\\nb"}', "application/json", 400),
        ("[]", "application/json", 400),
        (b"\xff{", "application/json", 400),
        ("[" * 16_000, "application/json", 400),
        (json.dumps({**COMMAND, "reason": "x" * 20_000}), "application/json", 413),
    ],
    ids=["a form's type", "no name", "bad name", "no object", "no JSON", "deep", "long"],
)
async def test_a_bad_action_never_reaches_the_engine(stage, http, body, content_type, status):
    response = await http.post(stage.url + "api/command", data=body, headers={"Content-Type": content_type})
    assert (response.status, stage.submitted) == (status, [])


async def test_a_new_page_gets_the_state_the_tracks_and_the_log(stage, http):
    stage.publish(f"advisory/{ALBA}", advisory("wait"))
    for minute in range(3):
        stage.publish("leg/1", leg(ship(time=NOON + 60 * minute, along_m=250 * minute)))
    async with http.ws_connect(stage.url + "api/feed") as page:
        frame = await page.receive_json()
    assert set(frame["topics"]) == {"canal", "status", "leg/1", f"advisory/{ALBA}"}
    assert frame["tracks"] == {str(ALBA): [[NOON, 0], [NOON + 60, 250], [NOON + 120, 500]]}
    assert [line["text"] for line in frame["log"]] == ["ALBA, wait."]


async def test_a_slow_page_skips_to_the_present(stage, http):
    async with http.ws_connect(stage.url + "api/feed") as page:
        await page.receive_json()
        stage.publish(f"advisory/{ALBA}", advisory("go"))
        for width_m in range(500):
            stage.publish("leg/1", leg(safe_width_m=width_m))
        stage.publish(f"advisory/{ALBA}", None)
        await page.send_str("next")
        topics = (await page.receive_json())["topics"]
    assert topics["leg/1"]["safe_width_m"] == 499
    assert topics[f"advisory/{ALBA}"] is None


async def test_a_page_that_stops_answering_is_dropped(stage, http, monkeypatch):
    monkeypatch.setattr(feed, "ANSWER_S", 0.2)
    async with http.ws_connect(stage.url + "api/feed") as page:
        assert len([frame async for frame in page if frame.type is aiohttp.WSMsgType.TEXT]) <= 1


async def test_pages_past_the_limit_are_refused(stage, http, monkeypatch):
    monkeypatch.setattr(feed, "ANSWER_S", 600)
    pages = [await http.ws_connect(stage.url + "api/feed") for _ in range(feed.MAX_PAGES)]
    with pytest.raises(aiohttp.WSServerHandshakeError, match="503"):
        await http.ws_connect(stage.url + "api/feed")
    await asyncio.gather(*(page.close() for page in pages))


def test_connections_past_the_limit_are_closed(stage, monkeypatch):
    monkeypatch.setattr(guard, "MAX_CONNECTIONS", 1)
    address = "127.0.0.1", urlsplit(stage.url).port
    with socket.create_connection(address, timeout=60) as first:
        first.sendall(b"HEAD / HTTP/1.1\r\nHost: localhost\r\n\r\n")
        assert first.recv(12) == b"HTTP/1.1 200"
        with socket.create_connection(address, timeout=5) as second:
            assert second.recv(1) == b""


def test_a_connection_that_asks_nothing_is_closed(stage, monkeypatch):
    monkeypatch.setattr(guard, "PATIENCE_S", 0.1)
    with socket.create_connection(("127.0.0.1", urlsplit(stage.url).port), timeout=20) as silent:
        assert silent.recv(1) == b""


async def test_it_serves_tls_and_names_files_that_it_cannot_use(tmp_path, http):
    make = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem -out cert.pem -subj /CN=test"
    command = [program("openssl"), *make.split(), "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    with Stage(tmp_path, tls_certificate="cert.pem", tls_key="key.pem") as stage:
        assert stage.url.startswith("https://")
        assert (await http.get(stage.url, ssl=ssl.create_default_context(cafile=tmp_path / "cert.pem"))).status == 200
    swapped = Stage(tmp_path, tls_certificate="key.pem", tls_key="cert.pem")
    with pytest.raises(InputError, match=r"key\.pem.*not a PEM certificate"), swapped:
        pass
