"""The `[journal]` table."""

from vtsguard.settings.base import Model


class JournalSettings(Model):
    path: str = "journal"
