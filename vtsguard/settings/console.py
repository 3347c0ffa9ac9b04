"""The `[console]` table."""

from vtsguard.settings.base import Model


class ConsoleSettings(Model):
    listen: str = "127.0.0.1:8080"
