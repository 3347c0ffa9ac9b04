"""The whole configuration file."""

from vtsguard.settings.base import Model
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
