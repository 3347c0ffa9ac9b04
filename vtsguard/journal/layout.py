"""How a journal lies on disk: the files' names and tables. docs/journal.md describes the format."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

from vtsguard.errors import InputError

FORMAT = 1
APPLICATION_ID = 0x5654534A  # "VTSJ"
DAY_MS = 86_400_000

SCHEMA = (
    "CREATE TABLE file (previous TEXT NOT NULL, head TEXT NOT NULL, time_ms INTEGER NOT NULL,"
    " continued INTEGER NOT NULL)",
    "CREATE TABLE blocks (first INTEGER PRIMARY KEY, sealed INTEGER NOT NULL, digest BLOB NOT NULL,"
    " checks BLOB NOT NULL, data BLOB NOT NULL)",
    "CREATE TABLE snapshots (record INTEGER PRIMARY KEY, time_ms INTEGER NOT NULL, kept INTEGER NOT NULL,"
    " data BLOB NOT NULL)",
    "CREATE TABLE setups (sha256 TEXT NOT NULL, data BLOB NOT NULL)",
)

_NAME = re.compile(r"([0-9]{6,})_([0-9]{4}-[0-9]{2}-[0-9]{2})\.sqlite")
_EPOCH = date(1970, 1, 1)


class DamageError(InputError):
    """The journal is not as it was written. `record` is the first record that cannot be trusted, if that is known."""

    def __init__(self, path: Path, cause: str, record: int | None = None) -> None:
        super().__init__(f"{path}: {cause}")
        self.path, self.cause, self.record = path, cause, record


@dataclass(frozen=True, slots=True, order=True)
class DayFile:
    """One file of the chain. The serial number orders the files, because a clock can be set back."""

    serial: int
    day: int  # days since 1970, in UTC
    path: Path

    @classmethod
    def named(cls, folder: Path, serial: int, time_ms: int) -> "DayFile":
        day = time_ms // DAY_MS
        return cls(serial, day, folder / f"{serial:06d}_{_EPOCH + timedelta(days=day)}.sqlite")


def day_files(folder: Path) -> list[DayFile]:
    """The journal's files, in the chain's order."""
    files = []
    for path in folder.iterdir():
        if found := _NAME.fullmatch(path.name):
            try:
                day = datetime.fromisoformat(found[2]).replace(tzinfo=UTC).date()
            except ValueError:
                continue
            files.append(DayFile(int(found[1]), (day - _EPOCH).days, path))
    return sorted(files)


def existing_files(folder: Path) -> list[DayFile]:
    """As `day_files`, for a folder that a user says holds a journal."""
    try:
        files = day_files(folder)
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}; give the journal's folder") from error
    if not files:
        raise InputError(f"{folder}: no journal here (its files have names like 000001_2026-01-05.sqlite)")
    return files
