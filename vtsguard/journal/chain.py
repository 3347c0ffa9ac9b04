"""The hash chain. It runs record by record, so that a head holds good however the records are packed."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from hashlib import sha256

from vtsguard.errors import InputError

CHECK_BYTES = 2
TICK_END = b',"tick"]'


@dataclass(frozen=True, slots=True)
class Head:
    """The chain after its first `records` records."""

    records: int = 0
    digest: bytes = bytes(32)

    def __str__(self) -> str:
        return f"{self.records}:{self.digest.hex()}"

    @classmethod
    def parse(cls, text: str) -> "Head":
        found = re.fullmatch(r"([0-9]{1,18}):([0-9a-fA-F]{64})", text.strip())
        if not found:
            raise InputError(f"{text!r} is not a head: give journal_head from status, a number, a colon and 64 digits")
        return cls(int(found[1]), bytes.fromhex(found[2]))


def extend(head: Head, lines: Iterable[bytes]) -> tuple[Head, bytes]:
    """The head after these records, and their check digits.

    The digits only say *which* record broke the chain. Ticks are many and have none, which saves a third of the room.
    """
    count, digest, checks = head.records, head.digest, bytearray()
    for line in lines:
        count += 1
        digest = sha256(digest + line).digest()
        if not line.endswith(TICK_END):
            checks += digest[:CHECK_BYTES]
    return Head(count, digest), bytes(checks)


def first_break(head: Head, lines: Iterable[bytes], checks: bytes) -> tuple[int, int]:
    """The first and last number that the first bad record can have. They differ only across a run of ticks."""
    sound, at = head.records, 0
    for line in lines:
        head, check = extend(head, [line])
        if check:
            if check != checks[at : at + CHECK_BYTES]:
                return sound + 1, head.records
            sound, at = head.records, at + CHECK_BYTES
    return sound + 1, head.records + 1


def fingerprint(data: bytes) -> str:
    return sha256(data).hexdigest()
