"""The real daemon, with its journal on, behind a real Mosquitto."""

import json
import queue
import random
import socket
import subprocess
import threading
import time
from contextlib import contextmanager
from statistics import median, quantiles

import paho.mqtt.client as paho

from bench import world
from bench.offline import VTSGUARD
from tests.service.mosquitto import Mosquitto, is_listening, until
from tests.support import free_port
from vtsguard.sim import sentences
from vtsguard.units import KNOT_MS

PREFIX = "vtsguard/v1/bench/"


class Client:
    def __init__(self, port, *topics, answer=None):
        self.heard, ready = queue.Queue(), threading.Event()
        self.mqtt = paho.Client(paho.CallbackAPIVersion.VERSION2)
        self.mqtt.on_subscribe = lambda *_: ready.set()
        self.mqtt.on_message = answer or (lambda _, __, message: self.heard.put((time.perf_counter(), message)))
        self.mqtt.connect("127.0.0.1", port)
        self.mqtt.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.mqtt.subscribe([(topic, 1) for topic in topics])
        self.mqtt.loop_start()
        assert ready.wait(10)

    def wait_for(self, wanted):
        while True:
            when, message = self.heard.get(timeout=120)
            if message.payload and wanted(payload := json.loads(message.payload)):
                return when, payload

    def round_trip_ms(self, topic, payload, key):
        began = time.perf_counter()
        self.mqtt.publish(topic, json.dumps(payload), qos=1)
        when, answer = self.wait_for(lambda answer: answer.get(key) == payload["id"])
        return 1000 * (when - began), answer


@contextmanager
def service(folder):
    port = free_port()
    with Mosquitto(folder) as broker:
        more = f'[traffic]\nwarm_up_s = 1\n[[feeds]]\nname = "ais"\nurl = "tcp-listen://127.0.0.1:{port}"\n'
        more += f'[mqtt]\nurl = "{broker.url}"\n[console]\nlisten = "127.0.0.1:{free_port()}"\n'
        daemon = subprocess.Popen([*VTSGUARD, "run", world.configuration(folder, more=more)], stderr=subprocess.DEVNULL)
        try:
            until(lambda: is_listening(port), "the feed to listen")
            with socket.create_connection(("127.0.0.1", port)) as feed:
                yield broker, lambda lines: feed.sendall("".join(f"{line}\r\n" for line in lines).encode())
        finally:
            daemon.terminate()
            daemon.wait()


def near_ships(count, second):
    """Half each way, evenly spread, at 8 knots."""
    spacing_m = 2 * world.LENGTH_M / count
    return [
        world.report(211_000_000 + n, 100 + n // 2 * spacing_m + second * 8 * KNOT_MS, n % 2 == 0, 8)
        for n in range(count)
    ]


def statics(mmsis, chance):
    return [line for mmsi in mmsis for line in sentences.voyage(world.particulars(mmsi, chance))]


def latency(folder):
    for per_second in (1, 8):
        (place := folder / str(per_second)).mkdir()
        yield requests(place, per_second)


def requests(folder, per_second):
    chance, done = random.Random(1), threading.Event()
    far = [world.far_report(300_000_000 + n, chance) for n in range(980)]

    def pour(send):
        """1,000 lines a second: 16 ships under way, a wind that never repeats, and ships elsewhere."""
        began, gusts = time.monotonic(), random.Random(2)
        for second in range(600):
            lines = [
                *near_ships(16, second),
                *(sentences.wind(gusts.uniform(4, 9), gusts.uniform(220, 280)) for _ in range(4)),
                *far,
            ]
            for part in range(20):
                send(lines[part::20])
                if done.wait(max(began + second + (part + 1) / 20 - time.monotonic(), 0)):
                    return

    with service(folder) as (broker, send):
        client = Client(broker.port, PREFIX + "advisory/+", PREFIX + "status", "pong")
        echo = Client(broker.port, "ping", answer=lambda mqtt, _, message: mqtt.publish("pong", message.payload, qos=1))
        bare = [client.round_trip_ms("ping", {"id": f"e{n}"}, "id")[0] for n in range(200)]
        send(statics(range(211_000_000, 211_000_016), chance))
        pouring = threading.Thread(target=pour, args=(send,))
        pouring.start()
        try:
            client.wait_for(lambda status: status.get("ready"))
            times = []
            for n in range(324):  # 24 to fill the queue, then each replaces her own booking
                ship = world.particulars(212_000_000 + n % 24, chance)
                sizes = {"length_m": ship.length_m, "beam_m": ship.beam_m, "draught_m": ship.draught_m}
                request = {
                    "id": f"r{n}",
                    "mmsi": ship.mmsi,
                    "direction": chance.choice(("inbound", "outbound")),
                    "ship": sizes,
                }
                taken_ms, advisory = client.round_trip_ms(PREFIX + "request", request, "request_id")
                assert advisory["verdict"] in ("go", "wait"), advisory["summary"]
                times.append(taken_ms)
                time.sleep(chance.uniform(0, 2 / per_second))
        finally:
            done.set()
            pouring.join()
            for each in (client, echo):
                each.mqtt.disconnect()
    middle, worst = median(times[24:]), quantiles(times[24:], n=100)[98]
    measured = f"median {middle:.1f} ms, 99th percentile {worst:.0f} ms; a bare echo takes {median(bare):.1f} ms"
    return f"advisory, {per_second} asked a second", measured, "25 and 100 ms", middle <= 25 and worst <= 100


def ingest(folder):
    chance = random.Random(1)
    mmsis = range(300_000_000, 300_000_000 + 19_960)
    far = [world.far_report(mmsi, chance) for mmsi in mmsis]
    lines = statics([*range(211_000_000, 211_000_040), *mmsis], chance)
    for second in range(30):
        lines += [sentences.wind(chance.uniform(4, 9), 250), *near_ships(40, second), *far]
    last = world.report(999_000_001, 15_000, True, 8)
    with service(folder) as (broker, send):
        client = Client(broker.port, PREFIX + "transit", PREFIX + "status")
        began = time.perf_counter()
        send([*lines, last])
        ended, _ = client.wait_for(lambda transit: transit.get("mmsi") == 999_000_001)
        _, status = client.wait_for(lambda status: "feeds" in status)
        client.mqtt.disconnect()
    rate, lost = len(lines) / (ended - began), len(lines) + 1 - status["feeds"][0]["lines"]
    measured = f"{rate:,.0f} lines/s over {len(lines):,} lines, {lost} lost, {status['ships_tracked']:,} ships"
    yield "ingest over TCP", measured, "20,000 lines/s, none lost", rate >= 20_000 and lost == 0
