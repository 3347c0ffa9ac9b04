"""The `[[feeds]]` and `[mqtt]` tables."""

from typing import Literal

from vtsguard.settings.base import Identifier, Model

DEFAULT_MAX_SILENCE_S = 120.0


class FeedSettings(Model):
    name: Identifier
    url: str
    carries: Literal["ais", "weather", "both"] | None = None  # learnt from the feed when not given
    max_silence_s: float = DEFAULT_MAX_SILENCE_S


class MqttSettings(Model):
    url: str | None = None
