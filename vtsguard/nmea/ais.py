"""Whole AIS payloads to reports (ITU-R M.1371-5, annex 8).

pyais unpacks the fields. It gives a number for whatever bits it is handed, so lengths are checked before it and
"not available" after it.
"""

from binascii import a2b_base64
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from pyais import bit_vector
from pyais.messages import MessageType5, MessageType8, MessageType19, MessageType24

from vtsguard.nmea.methydro import read_met_hydro
from vtsguard.nmea.refusals import Refusal
from vtsguard.nmea.reports import Position, Report, Static

Reports = tuple[Report, ...]

_TO_BASE64 = bytes.maketrans(
    bytes([*range(48, 88), *range(96, 120)]), b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
)
# A one-slot message has 168 bits. Some receivers send all its 28 characters but miscount the fill bits.
_SLOT_BITS = 163
_MADE_FAST = (1, 5, 6)  # at anchor, moored, aground
_PER_DEGREE = 600_000
# Where the name, the type, the dimensions and the draught of a type 5 end.
_VOYAGE_FIELD_ENDS = {"name": 232, "ais_type": 240, "length_m": 258, "to_bow_m": 258, "beam_m": 270}
_VOYAGE_FIELD_ENDS |= {"to_port_m": 270, "draught_m": 302}
_VOYAGE_CHARACTERS = 71

# The inland (ERI) ship and convoy types, by the nearest ITU type.
_ERI_BY_ITU_TYPE = {
    30: (8480,),
    31: (8130, 8140),
    37: (1850,),
    49: (1900, 1910, 1920),
    52: (8400, 8410, 8420, 8430),
    69: range(8440, 8449),
    79: (1500, 1510, 1520, 8010, 8030, 8050, 8070, 8090, 8110, 8150, 8170, *range(8210, 8291, 10)),
    89: (1530, 1540, *range(8020, 8024), 8040, 8060, 8080, 8100, 8120, *range(8160, 8164), 8180, 8490, 8500),
    80: range(8310, 8391, 10),
    99: (*range(8450, 8455), 8460, 8470, 8510),
}
_ITU_TYPE = {eri: itu for itu, codes in _ERI_BY_ITU_TYPE.items() for eri in codes}


def read_payload(payload: str, fill: int, time: float | None, now: float) -> Reports:
    """`payload` has only the 64 characters of the armour. Its first gives the type, and most types are not used."""
    if len(payload) < 7:  # not even an MMSI
        raise Refusal("cut_short")
    reader = _READERS.get(payload[0])
    return reader(payload, fill, time, now) if reader else ()


def read_parts(parts: list[str], fill: int, time: float | None, now: float, *, doubtful: bool) -> Reports:
    """Where the later parts may be another ship's, only what lies wholly in the first is believed."""
    first, payload = parts[0], "".join(parts)
    # Parts that add up to much more than a type 5 were cut at different places, so from different messages.
    if first.startswith("5") and (doubtful or len(payload) > _VOYAGE_CHARACTERS + 1):
        sure_bits = 6 * len(first)
        if sure_bits < _VOYAGE_FIELD_ENDS["name"]:
            raise Refusal("mixed_fragments")
        unsure: dict[str, Any] = {name: None for name, end in _VOYAGE_FIELD_ENDS.items() if end > sure_bits}
        return tuple(replace(ship, **unsure) for ship in _voyage(first.ljust(_VOYAGE_CHARACTERS, "0"), 0, time, now))
    reports = read_payload(payload, fill, time, now)
    if reports and doubtful:
        raise Refusal("mixed_fragments")
    return reports


def _is_ship(mmsi: int) -> bool:
    """Aircraft, buoys and distress beacons may send a ship's messages; their numbers tell (ITU-R M.585).

    Any other odd number is taken for a ship, because real ships do sail with mistyped ones.
    """
    if mmsi > 999_999_999:
        raise Refusal("bad_value")
    aircraft = 111_200_000 <= mmsi < 111_800_000
    beacon = mmsi // 1_000_000 in (970, 972, 974)
    buoy = 992_000_000 <= mmsi < 998_000_000
    return not (aircraft or beacon or buoy)


def _position(payload: str, fill: int, time: float | None, now: float) -> Reports:
    """Types 1 to 3 and 18, and the start of 19. They are most of any feed, so they are unpacked here, for speed."""
    if 6 * len(payload) - fill < _SLOT_BITS:
        raise Refusal("cut_short")
    bits = int.from_bytes(a2b_base64(payload[:24].encode().translate(_TO_BASE64)))
    mmsi = bits >> 106 & 0x3FFFFFFF
    if not 200_000_000 <= mmsi < 800_000_000 and not _is_ship(mmsi):
        return ()
    class_b = payload[0] > "3"
    made_fast = not class_b and bits >> 102 & 0xF in _MADE_FAST
    bits >>= 11 if class_b else 7  # from speed to heading both classes have the same layout
    heading, course, speed = bits & 0x1FF, bits >> 9 & 0xFFF, bits >> 77 & 0x3FF
    lat = ((bits >> 21 & 0x7FFFFFF ^ 0x4000000) - 0x4000000) / _PER_DEGREE
    lon = ((bits >> 48 & 0xFFFFFFF ^ 0x8000000) - 0x8000000) / _PER_DEGREE
    if not (-90 <= lat <= 90 and -180 <= lon <= 180):
        if lat == 91 or lon == 181:
            return ()
        raise Refusal("bad_value")
    speed_kn = speed / 10 if speed < 1023 else None
    course_deg = course / 10 if course < 3600 else None
    heading_deg = float(heading) if heading < 360 else None
    return (Position(time, mmsi, lat, lon, speed_kn, course_deg, heading_deg, made_fast, class_b),)


def _voyage(payload: str, fill: int, time: float | None, now: float) -> Reports:
    # Many transponders leave off the last 2 or 4 of the 424 bits.
    bits = _bits(payload, fill, at_least=420)
    return _ship(MessageType5.from_vector(bits), time, ais_type=bits.get(232, 8))


def _extended_class_b(payload: str, fill: int, time: float | None, now: float) -> Reports:
    bits = _bits(payload, fill, at_least=307)
    return _position(payload, fill, time, now) + _ship(MessageType19.from_vector(bits), time, bits.get(263, 8))


def _class_b_static(payload: str, fill: int, time: float | None, now: float) -> Reports:
    bits = _bits(payload, fill, at_least=160)
    part = bits.get(38, 2)
    if part > 1:
        return ()
    if part == 1 and len(bits) < 162:
        raise Refusal("cut_short")
    return _ship(MessageType24.from_vector(bits), time, ais_type=bits.get(40, 8) if part else 0)


def _broadcast(payload: str, fill: int, time: float | None, now: float) -> Reports:
    bits = _bits(payload, fill, at_least=56)
    application = bits.get(40, 10), bits.get(50, 6)
    if application in ((1, 11), (1, 31)):
        return (read_met_hydro(bits, time, now),)
    # Other, much longer, data has been seen under this number.
    if application != (200, 10) or len(bits) > 256:
        return ()
    if len(bits) < _SLOT_BITS:
        raise Refusal("cut_short")
    inland: Any = MessageType8.from_vector(bits)
    if not _names_one_ship(inland.mmsi):
        return ()
    convoy = Static(
        time,
        inland.mmsi,
        ais_type=_ITU_TYPE.get(inland.shiptype),
        length_m=inland.length if 0 < inland.length <= 800 else None,
        beam_m=inland.beam if 0 < inland.beam <= 100 else None,
        draught_m=inland.draught if 0 < inland.draught <= 20 else None,
        inland=True,
    )
    return (convoy,)


def _bits(payload: str, fill: int, at_least: int) -> bit_vector:
    if 6 * len(payload) - fill < at_least:
        raise Refusal("cut_short")
    return bit_vector(payload.encode(), fill)


def _names_one_ship(mmsi: int) -> bool:
    """Every transponder that was never set up is number 0: the particulars of one must not go to the others."""
    return mmsi != 0 and _is_ship(mmsi)


def _ship(message: Any, time: float | None, ais_type: int) -> Reports:
    """Types 5, 19, 24A and 24B name their fields alike, and each has only some."""
    if not _names_one_ship(message.mmsi):
        return ()
    length_m = beam_m = to_bow_m = to_port_m = None
    # An auxiliary craft gives her mother ship's MMSI in place of dimensions.
    if hasattr(message, "to_bow") and not (message.msg_type == 24 and message.mmsi // 10_000_000 == 98):
        length_m, to_bow_m = _extent(message.to_bow, message.to_stern, or_greater=511)
        beam_m, to_port_m = _extent(message.to_port, message.to_starboard, or_greater=63)
    name = getattr(message, "shipname", "").partition("@")[0].strip() or None
    draught_m = getattr(message, "draught", None) or None
    return (Static(time, message.mmsi, name, ais_type or None, length_m, beam_m, draught_m, to_bow_m, to_port_m),)


def _extent(near: int, far: int, or_greater: int) -> tuple[float | None, float | None]:
    """The whole extent, and the antenna's place in it. A `near` of 0 says that the place is not known."""
    if near + far == 0 or or_greater in (near, far):
        return None, None
    return float(near + far), float(near) or None


_READERS: dict[str, Callable[[str, int, float | None, float], Reports]] = {
    "1": _position,
    "2": _position,
    "3": _position,
    "5": _voyage,
    "8": _broadcast,
    "B": _position,  # 18
    "C": _extended_class_b,  # 19
    "H": _class_b_static,  # 24
}
