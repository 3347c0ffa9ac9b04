"""The real daemon, in a thread on any clock or as a process of its own, on ports that belong to the test."""

import asyncio
import json
import os
import socket
import subprocess
import sys
import threading
import urllib.error
import urllib.request

from tests.service.mosquitto import until
from tests.support import free_port
from vtsguard.service.daemon import Daemon
from vtsguard.settings.loading import load_setup

ALBA = 211_000_001
NORDLAND = 211_000_002
COASTER = {"type": "general_cargo", "length_m": 120, "beam_m": 18, "draught_m": 6}

CANAL = """
[canal]
id = "{canal}"

[[canal.legs]]
id = "1"
from = [55.00, 19.00]
to = [55.05, 19.00]
width_m = 140
depth_m = 13
bank_depth_m = 6
side_slope = 5
passing = "never"
max_wind_ms = 15
"""


class Site:
    """A folder with a configuration: one leg of 5.6 km, a UDP feed `ais` and a UDP feed `mast`.

    Each keyword is the text of that table, in place of the one given here. Without a broker, the embedded one is used.
    """

    def __init__(self, folder, broker=None, canal="test", **tables):
        folder.mkdir(exist_ok=True)
        self.path = folder / "canal.toml"
        self.ais_port = self.weather_port = free_port(socket.SOCK_DGRAM)
        while self.weather_port == self.ais_port:
            self.weather_port = free_port(socket.SOCK_DGRAM)
        self.tables = {
            "canal": CANAL.format(canal=canal),
            "feeds": feed("ais", f"udp://127.0.0.1:{self.ais_port}")
            + feed("mast", f"udp://127.0.0.1:{self.weather_port}"),
            "traffic": "[traffic]\nwarm_up_s = 1\nrestore_after_s = 20",
            "mqtt": f'[mqtt]\nurl = "{broker.url}"' if broker else "[mqtt]\nembedded_port = 0",
            "console": '[console]\nlisten = "127.0.0.1:0"',
        }
        self.rewrite(**tables)

    def rewrite(self, **tables):
        self.tables |= tables
        self.path.write_text("\n\n".join(self.tables.values()) + "\n")


def feed(name, url, extra=""):
    return f'[[feeds]]\nname = "{name}"\nurl = "{url}"\n{extra}\n'


def get(url):
    """The status and the text of a page."""
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=30) as response:
            return response.status, response.read().decode()
    except urllib.error.HTTPError as error:
        with error:
            return error.code, error.read().decode()


class Service:
    """`with Service(path, clock) as service:` runs a Daemon in a thread, so that the test itself need not be async."""

    def __init__(self, path, clock=None):
        self._path, self._clock = path, clock
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)

    def __enter__(self):
        self.daemon = Daemon(load_setup(self._path), base=self._path.parent, clock=self._clock, config_path=self._path)
        self._thread.start()
        try:
            self.run(self.daemon.__aenter__())
        except BaseException:
            self._end()
            raise
        self.broker_url, self.console_url = self.daemon.broker_url, self.daemon.console_url
        return self

    def __exit__(self, *_):
        self.stop()

    def run(self, coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop).result(60)

    def stop(self):
        if self._thread.is_alive():
            try:
                self.run(self.daemon.__aexit__(None, None, None))
            finally:
                self._end()

    def _end(self):
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()


class Process:
    """`with Process(path) as service:` runs `vtsguard run` until it has started. `popen` takes signals."""

    def __init__(self, path, **environment):
        self._path, self._environment = path, environment
        self.log_path = path.with_suffix(".log")

    def __enter__(self):
        command = [sys.executable, "-m", "vtsguard", "run", self._path]
        with self.log_path.open("wb") as log:
            self.popen = subprocess.Popen(command, stderr=log, env=os.environ | self._environment)
        try:
            started = self.expect_log("started")
        except BaseException:
            self.__exit__()
            raise
        self.broker_url, self.console_url = started["broker"], started["console"]
        return self

    def __exit__(self, *_):
        self.popen.kill()
        self.popen.wait()

    def expect_log(self, start):
        """The first entry whose event starts so."""

        def find():
            running, text = self.popen.poll() is None, self.log_path.read_text()
            entries = (json.loads(line) for line in text.split("\n")[:-1] if line.startswith("{"))
            found = next((entry for entry in entries if entry["event"].startswith(start)), None)
            assert found or running, text
            return found

        return until(find, f"the log to say {start!r}", timeout=60)
