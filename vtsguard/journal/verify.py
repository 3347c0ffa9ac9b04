"""Checks a whole journal: every record against the chain, every file against its neighbours."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from vtsguard.journal.chain import Head
from vtsguard.journal.layout import DAY_MS, DamageError, existing_files
from vtsguard.journal.reader import Bookmark, Reader
from vtsguard.journal.records import Record


@dataclass(slots=True)
class Verification:
    """With a `fault`, the other fields describe the sound part before it."""

    files: int = 0
    first: Record | None = None
    last: Record | None = None
    head: Head | None = None
    deleted_files: int = 0  # by the retention period
    gaps: list[Record] = field(default_factory=list)  # the snapshots that follow records lost to a failing disk
    fault: DamageError | None = None

    @property
    def records(self) -> int:
        return self.last.number - self.first.number + 1 if self.first and self.last else 0


def verify(folder: Path, witnessed: Iterable[Head] = ()) -> Verification:
    found = Verification()
    unseen = sorted(witnessed, key=lambda head: head.records)
    earliest = None
    try:
        for reader in _chained_readers(folder):
            earliest = earliest or reader
            _check_records(reader, found)
            reader.check_structure()
            while unseen and unseen[0].records <= reader.head.records:
                _check_witness(reader, unseen.pop(0))
            found.files += 1
            found.head = reader.head
        assert earliest is not None
        _check_beginning(earliest, found)
        if unseen and found.head:
            due = found.head.records + 1
            raise DamageError(
                folder, f"record {unseen[0].records} was witnessed, but those from {due} on have been removed", due
            )
    except DamageError as error:
        found.fault = error
    return found


def _chained_readers(folder: Path) -> Iterator[Reader]:
    files = existing_files(folder)
    before = None
    while files:
        file = files.pop(0)
        with Reader(file) as reader:
            if before:
                reader.check_follows(before)
            yield reader
        before = reader
        if not files and reader.continued:  # the daemon may have passed midnight meanwhile
            files = [later for later in existing_files(folder) if later.serial > file.serial]
            if not files:
                due = reader.head.records + 1
                raise DamageError(file.path, f"the file after this one, from record {due} on, has been removed", due)


def _check_beginning(reader: Reader, found: Verification) -> None:
    missing = reader.file.serial - 1
    if missing > found.deleted_files or (missing == 0) != (reader.previous == Head()):
        cause = f"records 1 to {reader.previous.records}, before this file, have been removed, and not by retention"
        found.first = found.last = None
        raise DamageError(reader.path, cause, 1)
    found.deleted_files = missing


def _check_records(reader: Reader, found: Verification) -> None:
    bookmarks = {mark.record: mark for mark in reader.bookmarks}
    last_snapshot = 0
    for record in reader.records():
        if record.kind == "snapshot":
            last_snapshot = record.number
            _check_snapshot(reader, record, bookmarks.pop(record.number, None))
            if "lost" in record.fields[0]:
                found.gaps.append(record)
        elif record.kind == "configure":
            reader.setup_text(record.fields[0])
        elif record.kind == "retention":
            found.deleted_files = max(found.deleted_files, record.fields[0])
        found.first, found.last = found.first or record, record
    if bookmarks or last_snapshot != reader.bookmarks[-1].record:
        number = min(bookmarks, default=last_snapshot)
        raise DamageError(reader.path, f"the snapshot of record {number} has been added or removed", number)
    if found.last is None or found.last.time != reader.end_ms / 1000:
        raise DamageError(reader.path, "the file's note of its last time has been changed")
    if reader.bookmarks[0].time_ms // DAY_MS != reader.file.day:
        raise DamageError(reader.path, "the file has been renamed to another day")


def _check_snapshot(reader: Reader, record: Record, bookmark: Bookmark | None) -> None:
    about = record.fields[0]
    reader.setup_text(about["setup"])
    if bookmark or about["kept"]:
        if bookmark != (record.number, round(record.time * 1000), about["kept"]):
            cause = f"the snapshot of record {record.number} has been changed or removed"
            raise DamageError(reader.path, cause, record.number)
        reader.snapshot(record)


def _check_witness(reader: Reader, witnessed: Head) -> None:
    number = witnessed.records
    if number < reader.previous.records:
        raise DamageError(reader.path, f"the witnessed record {number} is before the first that is here", number)
    if (reader.previous if number == reader.previous.records else reader.head_at(number)) != witnessed:
        cause = f"the chain at record {number} is not the one witnessed: a record up to there has been rewritten"
        raise DamageError(reader.path, cause)
