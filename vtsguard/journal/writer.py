"""Appends to one file of a journal. Every method raises one of `DISK_ERRORS` when the disk fails."""

import os
import sqlite3
import zlib
from collections.abc import Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass

from vtsguard.journal.chain import Head, extend
from vtsguard.journal.layout import APPLICATION_ID, FORMAT, SCHEMA, DayFile

DISK_ERRORS = (OSError, sqlite3.Error, zlib.error)

# Each commit adds a small block, which packs badly. They are merged into one sealed block at either of these limits.
BLOCK_BYTES = 256 * 1024
_BLOCK_COMMITS = 600

_LEVEL = 5


@dataclass(frozen=True, slots=True)
class Batch:
    """What one transaction adds."""

    lines: Sequence[bytes]
    time_ms: int  # of the last line
    setups: Mapping[str, bytes]  # those that the lines name, by fingerprint
    snapshot: bytes | None = None  # compressed; the last line is its record
    kept: bool = False  # a snapshot that is not kept gives way to the next


class Writer:
    def __init__(self, file: DayFile, *, durable: bool) -> None:
        self.file = file
        self._db = sqlite3.connect(f"{file.path.absolute().as_uri()}?mode=rw", 2, uri=True, check_same_thread=False)
        try:
            # Write-ahead logging lets others read meanwhile. Its file is kept short, since it counts as room taken.
            self._db.execute("PRAGMA journal_mode = WAL")
            self._db.execute(f"PRAGMA synchronous = {'FULL' if durable else 'OFF'}")
            self._db.execute("PRAGMA wal_autocheckpoint = 64")
            self._db.execute("PRAGMA journal_size_limit = 65536")
            self.head = Head.parse(self._db.execute("SELECT head FROM file").fetchone()[0])
            self._open_from: int = self._db.execute(
                "SELECT first + 1 FROM blocks WHERE sealed ORDER BY first DESC LIMIT 1"
            ).fetchone()[0]
        except BaseException:
            self._db.close()
            raise
        self._open_bytes = self._open_commits = 0

    @classmethod
    def create(cls, file: DayFile, previous: Head, batch: Batch, *, durable: bool) -> "Writer":
        """The file gets its name only once it is whole, so a crash never leaves a journal that cannot be opened."""
        draft = file.path.with_name("next.partial")
        draft.unlink(missing_ok=True)
        with closing(sqlite3.connect(draft)) as db:
            db.execute("PRAGMA page_size = 1024")
            db.execute("PRAGMA auto_vacuum = FULL")
            db.execute("PRAGMA journal_mode = MEMORY")
            db.execute(f"PRAGMA synchronous = {'FULL' if durable else 'OFF'}")
            with db:
                db.execute("BEGIN")
                db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
                db.execute(f"PRAGMA user_version = {FORMAT}")
                for statement in SCHEMA:
                    db.execute(statement)
                db.execute("INSERT INTO file VALUES (?, '', 0, 0)", (str(previous),))
                _add(db, previous, batch, sealed=True)
        draft.rename(file.path)
        folder = os.open(file.path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
        return cls(file, durable=durable)

    def append(self, batch: Batch, *, seal: bool = False) -> None:
        self.file.path.stat()  # writes to a file that has been deleted would succeed, and be lost
        size = self._open_bytes + sum(map(len, batch.lines))
        seal = seal or size >= BLOCK_BYTES or self._open_commits >= _BLOCK_COMMITS
        with self._db:
            self._db.execute("BEGIN IMMEDIATE")
            earlier = []
            if seal:
                where = f"FROM blocks WHERE first >= {self._open_from}"
                earlier = self._db.execute(f"SELECT first, checks, data {where} ORDER BY first").fetchall()
                self._db.execute(f"DELETE {where}")
            head = _add(self._db, self.head, batch, sealed=seal, earlier=earlier)
        self.head = head
        if seal:
            self._open_from, self._open_bytes, self._open_commits = head.records + 1, 0, 0
        else:
            self._open_bytes, self._open_commits = size, self._open_commits + 1

    def close(self, *, continued: bool = False) -> None:
        """Leave one plain file, which opens on a read-only disk. It is whole too if a reader prevents that."""
        with suppress(sqlite3.Error):
            if continued:
                with self._db:
                    self._db.execute("UPDATE file SET continued = 1")
            self._db.execute("PRAGMA busy_timeout = 0")
            self._db.execute("PRAGMA wal_checkpoint(TRUNCATE)")
            self._db.execute("PRAGMA journal_mode = DELETE")
        self._db.close()


def _add(
    db: sqlite3.Connection, head: Head, batch: Batch, *, sealed: bool, earlier: Sequence[tuple[int, bytes, bytes]] = ()
) -> Head:
    """Write the batch as one block, which takes in the `earlier` blocks."""
    first = earlier[0][0] if earlier else head.records + 1
    head, checks = extend(head, batch.lines)
    checks = b"".join(block[1] for block in earlier) + checks
    text = b"".join(zlib.decompress(block[2]) for block in earlier) + b"\n".join([*batch.lines, b""])
    if text:
        data = zlib.compress(text, _LEVEL if sealed else 1)
        db.execute("INSERT INTO blocks VALUES (?, ?, ?, ?, ?)", (first, sealed, head.digest, checks, data))
    for name, setup in batch.setups.items():
        if not db.execute("SELECT 1 FROM setups WHERE sha256 = ?", (name,)).fetchone():
            db.execute("INSERT INTO setups VALUES (?, ?)", (name, zlib.compress(setup)))
    if batch.snapshot is not None:
        db.execute("DELETE FROM snapshots WHERE NOT kept AND record = (SELECT max(record) FROM snapshots)")
        db.execute(
            "INSERT INTO snapshots VALUES (?, ?, ?, ?)", (head.records, batch.time_ms, batch.kept, batch.snapshot)
        )
    db.execute("UPDATE file SET head = ?, time_ms = ?", (str(head), batch.time_ms))
    return head
