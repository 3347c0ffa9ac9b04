"""What the judge has found, in a form that adds up over ports."""

from collections import Counter
from dataclasses import dataclass, field

_MOST_NOTES = 200


@dataclass(slots=True)
class Tally:
    counts: Counter[str] = field(default_factory=Counter)
    faults: Counter[str] = field(default_factory=Counter)  # any of these fails the run
    alerts: Counter[str] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)  # what each fault was, and where to find it again
    longest_wait_s: float = 0.0

    def fault(self, kind: str, note: str) -> None:
        self.faults[kind] += 1
        self.notes.append(f"{kind}: {note}")

    def add(self, other: "Tally", place: str) -> None:
        self.counts += other.counts
        self.faults += other.faults
        self.alerts += other.alerts
        self.notes += [f"{place}, {note}" for note in other.notes[: _MOST_NOTES - len(self.notes)]]
        self.longest_wait_s = max(self.longest_wait_s, other.longest_wait_s)
