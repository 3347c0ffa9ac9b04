"""Bytes to lines, however the transport has cut or joined them."""

import re

MAX_LINE = 4096
MAX_SENDERS = 1024

_LINE_ENDS = bytes.maketrans(b"\r\0", b"\n\n")
_ADDRESS = r"[A-Z0-9-]{4,8},"
_AIS_OR_TAGS = rf"!{_ADDRESS}|\\(?:[A-Za-z]|\dG\d):"
# A sentence that runs into the next one, or into the next one's tag block, with no line end between.
# Before the checksum a "$" starts nothing, since some instruments put one among their fields.
_RUN_ON = re.compile(rf"[!$]{_ADDRESS}[^!$*\\\n]*+(?:\*[^!$\\\n]*+(?=\${_ADDRESS}|{_AIS_OR_TAGS})|(?={_AIS_OR_TAGS}))")
_FRESH_START = re.compile(r"[!$\\\n]")
_FINISHED = re.compile(r"[!$][^!$*\\]*+\*[0-9A-Fa-f]{2}")


class Framer:
    """The lines of one sender. Each byte becomes one character (Latin-1), so noise cannot raise an error.

    A line over `MAX_LINE` comes out cut to one character more than that, for the decoder to refuse, and the rest of
    it is dropped up to the next thing that could start a sentence.
    """

    def __init__(self) -> None:
        self._held = ""
        self._dropping = False

    @property
    def pending(self) -> bool:
        """Whether part of a line waits for its end."""
        return bool(self._held)

    @property
    def finished(self) -> bool:
        """Whether what waits is a whole sentence that lacks only its line end."""
        return _FINISHED.search(self._held) is not None

    def feed(self, data: bytes) -> list[str]:
        text = self._held + data.translate(_LINE_ENDS).decode("latin-1")
        if self._dropping:
            text = self._resume(text, 0)
        lines = _RUN_ON.sub("\\g<0>\n", text).split("\n")
        if len(text) > MAX_LINE and max(map(len, lines)) > MAX_LINE:
            lines = self._shorten(lines)
        self._held = lines.pop()
        return [line for line in lines if line and not line.isspace()]

    def flush(self) -> list[str]:
        """What is left at the end of a datagram or a stream."""
        line, self._held, self._dropping = self._held, "", False
        return [line] if line.strip() else []

    def _resume(self, text: str, position: int) -> str:
        start = _FRESH_START.search(text, position)
        self._dropping = start is None
        return text[start.start() :] if start else ""

    def _shorten(self, lines: list[str]) -> list[str]:
        short = []
        for line in lines:
            self._dropping = False
            while len(line) > MAX_LINE:
                short.append(line[: MAX_LINE + 1])
                line = self._resume(line, MAX_LINE + 1)
            short.append(line)
        return short


class DatagramFramer:
    """The lines of many senders on one socket. A datagram's end closes a whole sentence, but not half of one."""

    def __init__(self) -> None:
        self._unfinished: dict[str, Framer] = {}

    def feed(self, sender: str, data: bytes) -> list[str]:
        framer = self._unfinished.pop(sender, None) or Framer()
        lines = framer.feed(data)
        if framer.finished:
            lines += framer.flush()
        elif framer.pending:
            if len(self._unfinished) >= MAX_SENDERS:
                del self._unfinished[next(iter(self._unfinished))]
            self._unfinished[sender] = framer
        return lines
