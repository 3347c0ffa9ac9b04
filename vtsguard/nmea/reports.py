"""What a sentence can tell us. `None` is unknown, and never zero.

`time` is the UTC time that the source stamped on the sentence, where it did.
"""

from dataclasses import dataclass


@dataclass(slots=True)
class Position:
    """Where a ship's AIS antenna is. It is never changed; freezing would only make it four times as slow to build."""

    time: float | None
    mmsi: int
    lat: float
    lon: float
    speed_kn: float | None
    course_deg: float | None
    heading_deg: float | None
    made_fast: bool = False  # her status is moored, at anchor or aground
    class_b: bool = False


@dataclass(frozen=True, slots=True)
class Static:
    """What one message says of a ship herself. Several kinds of message each give a part."""

    time: float | None
    mmsi: int
    name: str | None = None
    ais_type: int | None = None  # the ITU code; an inland (ERI) type is mapped to it
    length_m: float | None = None
    beam_m: float | None = None
    draught_m: float | None = None
    to_bow_m: float | None = None  # from the antenna; unknown when the message gives no reference point
    to_port_m: float | None = None
    inland: bool = False  # from DAC 200 FI 10, which gives the whole convoy and the draught to the centimetre


@dataclass(frozen=True, slots=True)
class Reading:
    """Weather from one station. An AIS site has an `mmsi` and a position; an instrument has a `talker`."""

    time: float | None
    station: str  # tells apart the sites that share an MMSI
    mmsi: int | None = None
    talker: str | None = None
    lat: float | None = None
    lon: float | None = None
    observed_at: float | None = None  # when an AIS site says that it measured
    wind_speed_ms: float | None = None
    wind_from_deg: float | None = None  # true
    wind_from_mark_deg: float | None = None  # from the mast's zero mark
    wind_from_magnetic_deg: float | None = None
    current_speed_ms: float | None = None
    current_to_deg: float | None = None  # true
    current_to_magnetic_deg: float | None = None
    water_level_m: float | None = None
    wave_height_m: float | None = None
    wave_from_deg: float | None = None
    visibility_m: float | None = None
    suspect: bool = False  # an AIS site sent zeros throughout; the engine never gets such a reading


Report = Position | Static | Reading
