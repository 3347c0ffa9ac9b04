"""The whole configuration file."""

from typing import Self

from pydantic import model_validator

from vtsguard.files.words import quoted, suggestion
from vtsguard.settings.base import Fault, Model, refuse_repeats
from vtsguard.settings.canal import CanalSettings
from vtsguard.settings.console import ConsoleSettings
from vtsguard.settings.journal import JournalSettings
from vtsguard.settings.method import MethodSettings
from vtsguard.settings.service import FeedSettings, MqttSettings
from vtsguard.settings.traffic import TrafficSettings
from vtsguard.settings.weather import WeatherSettings


class Config(Model):
    canal: CanalSettings
    method: MethodSettings = MethodSettings()
    traffic: TrafficSettings = TrafficSettings()
    weather: WeatherSettings = WeatherSettings()
    feeds: tuple[FeedSettings, ...] = ()
    mqtt: MqttSettings = MqttSettings()
    journal: JournalSettings = JournalSettings()
    console: ConsoleSettings = ConsoleSettings()

    @model_validator(mode="after")
    def _names_its_feeds_rightly(self) -> Self:
        names = [feed.name for feed in self.feeds]
        refuse_repeats(names, "feeds", "name")
        for index, station in enumerate(self.weather.stations):
            if station.feed is not None and station.feed not in names:
                cause = f"no feed is named {quoted(station.feed)}{suggestion(station.feed, names)}"
                raise Fault(cause, "weather", "stations", index, "feed")
        return self
