"""What can go wrong on the water and in the feeds, done to the real daemon behind a real Mosquitto."""

import os
import socket
from itertools import pairwise

import pytest

from tests.service.client import Client
from tests.service.harness import ALBA, COASTER, NORDLAND, Service, Site, feed
from tests.service.port import NOON, Port, seconds
from tests.service.sea import BASE_STATION, particulars, position, wind
from vtsguard.service.clock import FastClock

ADVISORY, FLAG = f"advisory/{ALBA}", f"clearance/{ALBA}"


@pytest.fixture
def port(run, tmp_path, broker):
    return run(Port(tmp_path, broker))


@pytest.fixture
def fast_port(run, tmp_path, broker):
    return run(Port(tmp_path, broker, rate=50))


def has_ship(mmsi, **fields):
    return lambda leg: any(ship["mmsi"] == mmsi and fields.items() <= ship.items() for ship in leg["ships"])


def test_a_flag_is_renewed_before_it_expires(port):
    port.clear()
    since = port.client.mark()
    port.let_pass(70)
    flags = port.client.payloads(FLAG, since)
    assert len(flags) >= 3
    assert all(flag["cleared"] for flag in flags)
    assert all(0 <= seconds(b["valid_until"]) - seconds(a["valid_until"]) < 30 for a, b in pairwise(flags))
    assert seconds(flags[-1]["valid_until"]) <= port.clock.now() + 30


def test_rising_wind_withdraws_a_clearance(fast_port):
    fast_port.clear()
    since = fast_port.client.mark()
    fast_port.sea.wind_ms = 30
    advisory = fast_port.client.expect(ADVISORY, verdict="no_go", withdrawn=True, since=since)
    assert "wind" in advisory["summary"].lower()
    fast_port.flag(False, since)


def test_stale_weather_makes_a_go_unknown(fast_port):
    fast_port.clear()
    since = fast_port.client.mark()
    fast_port.sea.wind_ms = None
    assert "wind" in fast_port.client.expect(ADVISORY, verdict="unknown", since=since)["summary"].lower()
    fast_port.flag(False, since)
    fast_port.client.expect("alert/+", kind="stale_weather", since=since)


def test_a_dead_feed_is_no_empty_canal_and_its_alert_is_acknowledged_for_everyone(fast_port):
    client = fast_port.client
    fast_port.clear()
    since = client.mark()
    fast_port.sea.ais = False
    client.expect(ADVISORY, verdict="unknown", since=since)
    fast_port.flag(False, since)
    client.expect("status", lambda status: status["feeds"][0]["state"] == "dead", ready=False, since=since)

    alert = client.expect("alert/+", kind="dead_feed", state="active", since=since)
    client.command("acknowledge", alert_id=alert["id"])
    topic = f"alert/{alert['id']}"
    client.expect(topic, state="acknowledged")
    assert fast_port.subscribe().expect(topic)["acknowledged_by"] == "Watch 1"

    fast_port.sea.ais = True
    client.expect(topic, state="resolved")
    client.expect_emptied(topic)


def test_nothing_is_cleared_until_the_service_has_listened_for_a_while(run, tmp_path, broker):
    port = run(Port(tmp_path, broker, traffic="[traffic]\nwarm_up_s = 100\nrestore_after_s = 20"))
    assert port.client.request(ALBA, speed_kn=8, ship=COASTER)["verdict"] == "unknown"
    port.flag(True, since=0)
    started = seconds(port.client.payloads("status")[0]["time"])
    assert seconds(port.client.expect(ADVISORY, verdict="go")["issued_at"]) >= started + 100


def test_a_silent_ship_holds_the_canal_until_she_is_released(fast_port):
    client = fast_port.client
    ship = fast_port.sea.launch(NORDLAND, 5000, speed_kn=6, inbound=False)
    client.expect("leg/1", has_ship(NORDLAND, direction="outbound", length_m=120))
    ship.silent = True
    client.expect("alert/+", kind="lost_target", mmsi=NORDLAND)
    client.expect("leg/1", has_ship(NORDLAND, state="lost"))
    assert client.request(ALBA, speed_kn=8, ship=COASTER)["verdict"] in ("wait", "unknown")
    assert not any(flag["cleared"] for flag in client.payloads(FLAG))

    client.command("release", mmsi=NORDLAND)
    client.expect("transit", mmsi=NORDLAND, event="left", how="released")
    fast_port.flag(True, since=0)


def test_one_wild_position_neither_moves_a_ship_nor_frees_her_leg(port):
    port.sea.launch(NORDLAND, 4000, inbound=False)
    port.client.expect("leg/1", has_ship(NORDLAND, direction="outbound", length_m=120))
    port.wait_ready()
    assert port.client.request(ALBA, speed_kn=8, ship=COASTER)["verdict"] == "wait"
    since = port.client.mark()
    port.sea.send(position(NORDLAND, -30_000, 8, 180))
    sent_at = port.clock.now()
    port.client.expect("leg/1", lambda leg: seconds(leg["time"]) > sent_at + 30)
    assert all(map(has_ship(NORDLAND), port.client.payloads("leg/1", since)))
    assert not port.client.payloads("transit", since)
    assert not any(flag["cleared"] for flag in port.client.payloads(FLAG))


def test_the_flag_follows_an_override(port):
    port.clear()
    since = port.client.mark()
    port.client.command("override", mmsi=ALBA, verdict="no_go", reason="Pilot not aboard")
    advisory = port.client.expect(ADVISORY, verdict="no_go", computed_verdict="go", since=since)
    assert advisory["override"]["operator"] == "Watch 1"
    port.flag(False, since)


@pytest.mark.parametrize("step_s", [-3600, 3600])
def test_a_step_of_the_clock_does_not_keep_old_wind_fresh(fast_port, step_s):
    fast_port.clear()
    fast_port.sea.wind_ms = None
    fast_port.let_pass(20)
    since = fast_port.client.mark()
    fast_port.clock.offset_s = step_s
    # Were the wind taken for an hour younger, it would last 72 s of real time, and this would give up after 30.
    fast_port.client.expect("leg/1", lambda leg: leg["weather"]["wind_speed_ms"] is None, since=since)
    fast_port.client.expect("status", lambda status: abs(seconds(status["time"]) - fast_port.clock.now()) < 600)
    assert fast_port.client.request(NORDLAND, ship=COASTER, trial=True)["verdict"] == "unknown"
    last = fast_port.client.payloads(FLAG)[-1]
    assert last is None or not last["cleared"]


def test_a_clock_set_back_does_not_lengthen_the_life_of_a_flag(port):
    port.clear()
    port.clock.offset_s = -3600
    port.client.expect(FLAG, lambda flag: seconds(flag["valid_until"]) < NOON)
    assert seconds(port.subscribe().expect(FLAG)["valid_until"]) <= port.clock.now() + 30


def test_a_half_open_tcp_feed_is_replaced(run, tmp_path, broker):
    server = run(socket.create_server(("127.0.0.1", 0)))
    server.settimeout(30)
    site = Site(tmp_path, broker, feeds=feed("remote", f"tcp://127.0.0.1:{server.getsockname()[1]}"))
    client = run(Client(broker.url))
    run(Service(site.path, FastClock(NOON, 50)))
    run(server.accept()[0]).sendall(f"{BASE_STATION}\r\n".encode())  # and then nothing, but it stays open
    lines = [*particulars(NORDLAND), position(NORDLAND, 3000, 8, 180), position(NORDLAND, 2999, 8, 180), ""]
    run(server.accept()[0]).sendall("\r\n".join(lines).encode())
    client.expect("status", ships_tracked=1)


def test_a_tcp_feed_that_cannot_be_reached_says_why(run, tmp_path, broker):
    closed = run(socket.socket())
    closed.bind(("127.0.0.1", 0))
    site = Site(tmp_path, broker, feeds=feed("remote", f"tcp://127.0.0.1:{closed.getsockname()[1]}"))
    client = run(Client(broker.url))
    run(Service(site.path, FastClock(NOON, 20)))
    client.expect("status", lambda status: "connection refused" in (status["feeds"][0]["trouble"] or ""), ready=False)


def test_wind_comes_in_over_a_serial_line(run, tmp_path, broker):
    master, slave = (run(os.fdopen(end, "wb", buffering=0)) for end in os.openpty())
    site = Site(tmp_path, broker, feeds=feed("mast", f"serial://{os.ttyname(slave.fileno())}?baud=4800"))
    client = run(Client(broker.url))
    run(Service(site.path, FastClock(NOON, 20)))

    def blows(leg):
        master.write(f"{wind(7.5)}\r\n".encode())  # again and again, since opening a line discards what it holds
        return leg["weather"]["wind_speed_ms"] == pytest.approx(7.5, abs=0.1)

    assert client.expect("leg/1", blows)["weather"]["wind_from_deg"] == pytest.approx(270)
