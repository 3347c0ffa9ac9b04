"""One recorded file as lines, each with the time that the file gives for it."""

import codecs
import gzip
import re
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from io import BufferedIOBase, BufferedReader
from itertools import chain
from pathlib import Path
from typing import cast

from vtsguard.errors import InputError
from vtsguard.nmea.envelope import SENTENCE, find_sentence
from vtsguard.nmea.framing import Framer
from vtsguard.nmea.refusals import Refusal
from vtsguard.nmea.stamps import day_first_is_a_guess, line_stamp, sentence_time

Stamped = tuple[float | None, str]
Warn = Callable[[str], None]

_CHUNK = 1 << 16
_COMMENT = re.compile(r"#(?:[\s\w#!$\\]|[^!$]*$)")
_CLOCK_SENTENCE = re.compile(r"\$(?:PGHP|\w\wRMC|\w\wZDA),")
_OTHER_ARCHIVES = {b"PK\x03\x04": "zip", b"BZh9": "bzip2", b"\xfd7zX": "xz", b"\x28\xb5\x2f\xfd": "zstd"}
# A receiver's RMC or ZDA is heeded once this many lines have passed with no better stamp.
_STAMPS_OUTRANK_LINES = 100


class Log:
    """A plain or gzipped recording, or standard input for `-`. It is read once, in pieces."""

    def __init__(self, path: Path, utc_offset_s: float, warn: Warn | None = None) -> None:
        self.path = path
        self.bytes_read = 0
        self._utc_offset_s = utc_offset_s
        self._warn = warn
        try:
            self.size = 0 if str(path) == "-" else path.stat().st_size
        except OSError as error:
            raise self._unreadable(error) from None

    def warn(self, text: str) -> None:
        if self._warn:
            self._warn(f"{self.path}: {text}")

    def stamped_lines(self, on_read: Callable[[], None] | None = None) -> Iterator[Stamped]:
        """Every line but comments, with its own stamp or the time that it announces, if any."""
        utc_offset_s = self._utc_offset_s
        unstamped = _STAMPS_OUTRANK_LINES
        first = True
        for line in chain.from_iterable(self._batches(on_read)):
            if line[0] == "#" and _COMMENT.match(line):
                continue
            time = line_stamp(line, utc_offset_s)
            if time is not None:
                unstamped = 0
                if first and day_first_is_a_guess(line):
                    self.warn("its dates could be day/month or month/day; they are read as day/month")
                first = False
            else:
                unstamped += 1
                if clock := _CLOCK_SENTENCE.search(line):
                    if clock[0] == "$PGHP,":
                        time, unstamped = _announced_time(line), 0
                    elif unstamped > _STAMPS_OUTRANK_LINES:
                        time = _announced_time(line)
            yield time, line

    def _batches(self, on_read: Callable[[], None] | None) -> Iterator[list[str]]:
        framer = Framer()
        try:
            with self._open() as file:
                for chunk in _as_utf8(self._chunks(file)):
                    if file.seekable():
                        self.bytes_read = file.tell()
                    if on_read:
                        on_read()
                    yield framer.feed(chunk)
        except (zlib.error, gzip.BadGzipFile) as error:
            raise InputError(f"{self.path}: the gzip data is damaged ({error})") from None
        except OSError as error:
            raise self._unreadable(error) from None
        yield framer.flush()

    @contextmanager
    def _open(self) -> Iterator[BufferedReader]:
        if str(self.path) == "-":
            yield cast(BufferedReader, sys.stdin.buffer)
        else:
            with self.path.open("rb") as file:
                yield file

    def _chunks(self, file: BufferedReader) -> Iterator[bytes]:
        magic = file.peek(4)[:4]
        if magic in _OTHER_ARCHIVES:
            raise InputError(f"{self.path}: this is a {_OTHER_ARCHIVES[magic]} archive; unpack it, or use gzip")
        source: BufferedIOBase = gzip.GzipFile(fileobj=file) if magic.startswith(b"\x1f\x8b") else file
        try:
            while chunk := source.read1(_CHUNK):
                yield chunk
        except EOFError:
            # As when the logger lost power, or is still writing.
            self.warn("the gzip data ends early; it was read up to there")

    def _unreadable(self, error: OSError) -> InputError:
        return InputError(f"{self.path}: cannot be read: {error.strerror or error}")


def only_tells_time(line: str) -> bool:
    """Whether a line that gave a time is there to time those that follow."""
    return bool(_CLOCK_SENTENCE.search(line)) or not SENTENCE.search(line)


def _announced_time(line: str) -> float | None:
    try:
        return sentence_time(find_sentence(line)[1].split(","))
    except Refusal:
        return None


def _as_utf8(chunks: Iterator[bytes]) -> Iterable[bytes]:
    """Drops a byte-order mark. PowerShell writes UTF-16 when a feed is redirected to a file."""
    first = next(chunks, b"")
    if first.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return (text.encode() for text in codecs.iterdecode(chain([first], chunks), "utf-16", "replace"))
    return chain([first.removeprefix(codecs.BOM_UTF8)], chunks)
