from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.nmea.sentences import class_a, nmea, read, tag, vdm
from vtsguard.nmea.framing import MAX_LINE, MAX_SENDERS, DatagramFramer, Framer

SHIP = vdm(class_a())
WIND = nmea("WIMWV,45,R,10,M,A")
LINES = [SHIP, tag("s:a") + tag("c:1767614400") + SHIP, WIND, f"{SHIP},r003,1767614400", tag("g:1-1-5") + WIND]


def frame(*pieces):
    framer = Framer()
    return [line for piece in pieces for line in framer.feed(piece)] + framer.flush()


@pytest.mark.parametrize("end", ["\r\n", "\n", "\r", "\r\r\n", "\n\n", "\0", "\r\n\0\0", "\n \n", ""])
def test_every_line_end_gives_the_same_lines_at_every_split_point(end):
    stream = end.join(LINES).encode()
    for at in range(len(stream) + 1):
        assert frame(stream[:at], stream[at:]) == LINES
    assert frame(*(bytes([byte]) for byte in stream)) == LINES


def test_run_on_sentences_are_parted_at_every_pair_of_split_points():
    stream = (WIND + tag("s:a") + SHIP + WIND).encode()
    for first, second in combinations(range(len(stream)), 2):
        assert frame(stream[:first], stream[first:second], stream[second:]) == [WIND, tag("s:a") + SHIP, WIND]


@pytest.mark.parametrize("noise", [b"\0\0", b"\xff\xfe\x80", b"\x1b[2J", b"$!*", b"\\", b"*4F", b"$GPG", b"  \t"])
def test_noise_around_a_sentence_does_not_hide_it(noise):
    reports, _ = read(*frame(noise + SHIP.encode() + noise + b"\r\n" + noise + WIND.encode() + noise))
    assert reports == read(SHIP, WIND)[0]


def test_a_sentence_broken_off_is_refused_and_the_next_is_read():
    assert read(*frame(f"{SHIP[:30]}{SHIP}".encode())) == (read(SHIP)[0], {"no_checksum": 1})


@pytest.mark.parametrize("size", [1000, 1 << 20])
def test_an_endless_line_is_refused_once_and_reading_resumes(size):
    stream = b"x" * 50 * MAX_LINE + SHIP.encode() + b"\n"
    lines = frame(*(stream[at : at + size] for at in range(0, len(stream), size)))
    assert lines == ["x" * (MAX_LINE + 1), SHIP]
    assert read(*lines)[1] == {"too_long": 1}


def test_a_framer_tells_half_a_sentence_from_one_that_lacks_its_line_end():
    framer = Framer()
    assert not framer.pending
    framer.feed(SHIP[:-1].encode())
    assert framer.pending and not framer.finished
    framer.feed(SHIP[-1:].encode())
    assert framer.finished


def test_a_datagram_needs_no_line_end():
    assert DatagramFramer().feed("a", f"{WIND}\r\n{SHIP}".encode()) == [WIND, SHIP]


def test_a_line_split_across_datagrams_survives_another_senders_data():
    line = (tag("s:a,c:1767614400") + SHIP).encode()
    for at in range(1, len(line)):
        framer = DatagramFramer()
        assert framer.feed("a", line[:at]) == []
        assert framer.feed("b", f"{WIND}\r\n{WIND[:9]}".encode()) == [WIND]
        assert framer.feed("a", line[at:]) == [line.decode()]


def test_past_the_limit_of_senders_the_oldest_half_line_is_dropped():
    framer = DatagramFramer()
    for sender in range(MAX_SENDERS + 1):
        framer.feed(str(sender), SHIP[:20].encode())
    assert framer.feed("1", SHIP[20:].encode()) == [SHIP]
    assert framer.feed("0", f"{SHIP[20:]}\n".encode()) == [SHIP[20:]]


@given(st.lists(st.sampled_from([*LINES, "\n", "\r", "!", "$", "\\", "*", "s:", SHIP[:9]]), max_size=12), st.data())
def test_where_a_stream_is_cut_never_matters(pieces, data):
    stream = "".join(pieces).encode()
    at = data.draw(st.integers(0, len(stream)))
    assert frame(stream[:at], stream[at:]) == frame(stream)
