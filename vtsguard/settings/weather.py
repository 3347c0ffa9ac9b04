"""The `[weather]` table."""

from vtsguard.settings.base import Bearing, Identifier, LatLon, Mmsi, Model


class WeatherValues(Model):
    wind_speed_ms: float | None = None
    wind_from_deg: Bearing | None = None
    current_speed_ms: float | None = None
    current_to_deg: Bearing | None = None
    water_level_m: float | None = None
    wave_height_m: float | None = None
    wave_from_deg: Bearing | None = None
    visibility_m: float | None = None


class StationSettings(Model):
    """Describes the readings that match every one of `feed`, `talker` and `mmsi` that is given."""

    name: Identifier
    feed: str | None = None
    talker: str | None = None
    mmsi: Mmsi | None = None
    position: LatLon | None = None
    zero_mark_deg: Bearing | None = None  # true bearing of the mast's zero mark
    variation_deg: float | None = None  # magnetic variation, east positive
    level_offset_m: float = 0  # height of the gauge's zero above chart datum


class WeatherSettings(Model):
    max_age_s: float = 120  # wind from an instrument
    slow_max_age_s: float = 900  # current, level, waves and visibility from an instrument
    ais_max_age_s: float = 1200  # anything from an AIS site
    range_m: float = 20_000  # a station farther than this from a leg is not its weather
    fallback: WeatherValues = WeatherValues()
    stations: tuple[StationSettings, ...] = ()
