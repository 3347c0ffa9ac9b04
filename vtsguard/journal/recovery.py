"""Brings an engine back to where a journal ends, from the last snapshot and the few records after it."""

from collections.abc import Iterable
from dataclasses import dataclass

from vtsguard.advice.engine import Engine
from vtsguard.advice.events import Event, Message
from vtsguard.errors import InputError
from vtsguard.journal.chain import Head
from vtsguard.journal.layout import DayFile
from vtsguard.journal.reader import Reader
from vtsguard.journal.records import decision_of, event_of, note_standing
from vtsguard.settings.setup import Setup


@dataclass(frozen=True, slots=True)
class Recovered:
    engine: Engine
    standing: dict[str, Message]
    head: Head
    time_ms: int
    version: str | None  # of the vtsguard that wrote the last records


def rerun(engine: Engine, event: Event) -> list[Message]:
    """Give the engine a recorded event. One that made it fail the first time must not stop every later reading."""
    try:
        return engine.handle(event)
    except Exception:
        return []


def rebuild(setup: Setup, state: bytes, events: Iterable[Event]) -> Engine:
    engine = Engine(setup, state)
    for event in events:
        rerun(engine, event)
    return engine


def recover(file: DayFile) -> Recovered:
    with Reader(file) as reader:
        if reader.continued:
            raise InputError(f"{file.path}: the file that follows this one has been removed")
        records = reader.records(reader.bookmarks[-1])
        first = next(records)
        snapshot = reader.snapshot(first)
        try:
            engine = Engine(reader.setup(first.fields[0]["setup"]), snapshot.state)
        except ValueError as error:
            written_by = first.fields[0]["version"]
            raise InputError(f"{file.path}: this release cannot take over from vtsguard {written_by}") from error
        for record in records:
            if record.kind == "decision":
                note_standing(snapshot.standing, decision_of(record))
            elif event := event_of(record, reader.setup):
                rerun(engine, event)
        return Recovered(engine, snapshot.standing, reader.head, reader.end_ms, first.fields[0]["version"])
