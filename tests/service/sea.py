"""Ships and an anemometer on the test canal, which runs due north from 55 N 19 E, sending NMEA over UDP."""

import socket
import threading
from dataclasses import dataclass
from functools import reduce
from operator import xor

from pyais.encode import encode_dict

METRES_PER_DEGREE = 111_325  # of latitude, at 55 N on WGS 84
KNOT_MS = 1852 / 3600


def sentence(body):
    return f"${body}*{reduce(xor, body.encode()):02X}"


def wind(speed_ms, from_deg=270):
    return sentence(f"WIMWD,{from_deg:.1f},T,,M,{speed_ms / KNOT_MS:.1f},N,{speed_ms:.1f},M")


def ais(**fields):
    return encode_dict(fields, talker_id="AI", sentence_type="VDM")


def position(mmsi, along_m, speed_kn=0, course_deg=0):
    lat = 55 + along_m / METRES_PER_DEGREE
    status = 0 if speed_kn else 5
    return ais(
        type=1, mmsi=mmsi, status=status, lat=lat, lon=19, speed=speed_kn, course=course_deg, heading=course_deg
    )[0]


def particulars(mmsi, name="ALBA"):
    """A cargo ship of 120 m by 18 m, drawing 6 m, with her antenna amidships."""
    hull = {"to_bow": 60, "to_stern": 60, "to_port": 9, "to_starboard": 9, "draught": 6}
    return ais(type=5, mmsi=mmsi, shipname=name, ship_type=70, **hull)


BASE_STATION = ais(type=4, mmsi=2_110_001, lat=55.0, lon=19.1)[0]


@dataclass
class Ship:
    mmsi: int
    along_m: float
    speed_kn: float
    inbound: bool
    since: float
    silent: bool = False

    def along_at(self, now):
        return self.along_m + (now - self.since) * self.speed_kn * KNOT_MS * (1 if self.inbound else -1)


class Sea:
    """Reports every 5 s of the clock. `wind_ms = None` silences the anemometer, and `ais = False` the receiver."""

    def __init__(self, clock, ais_port, weather_port):
        self.wind_ms = 4
        self.ais = True
        self._clock = clock
        self._ais_port, self._weather_port = ais_port, weather_port
        self._ships = []
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._ended.set()
        self._thread.join()
        self._socket.close()

    def launch(self, mmsi, along_m, speed_kn=8, inbound=True):
        self._ships.append(ship := Ship(mmsi, along_m, speed_kn, inbound, self._clock.now()))
        return ship

    def send(self, *lines, port=None):
        self._socket.sendto("".join(f"{line}\r\n" for line in lines).encode(), ("127.0.0.1", port or self._ais_port))

    def _run(self):
        while not self._ended.wait(min(5 / self._clock.rate, 0.25)):
            if (wind_ms := self.wind_ms) is not None:
                self.send(wind(wind_ms), port=self._weather_port)
            if self.ais:
                self.send(BASE_STATION)
                for ship in (ship for ship in self._ships if not ship.silent):
                    along_m, course_deg = ship.along_at(self._clock.now()), 0 if ship.inbound else 180
                    self.send(*particulars(ship.mmsi), position(ship.mmsi, along_m, ship.speed_kn, course_deg))
