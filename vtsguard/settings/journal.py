"""The `[journal]` table."""

from pydantic import Field

from vtsguard.settings.base import Model


class JournalSettings(Model):
    path: str = Field(default="journal", min_length=1)  # a folder, relative to the configuration
    keep_days: int | None = Field(default=None, ge=1)  # whole days kept before the present one; None keeps all
