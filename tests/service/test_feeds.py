"""The transports alone, over real sockets and a real pseudo-terminal."""

import asyncio
import os
import socket
from contextlib import AsyncExitStack, suppress

import pytest

from tests.service.sea import sentence
from tests.support import free_port
from vtsguard.errors import InputError
from vtsguard.service.feeds import udp
from vtsguard.service.feeds.intake import Intake
from vtsguard.service.feeds.manager import Feeds
from vtsguard.service.feeds.streams import MAX_CONNECTIONS
from vtsguard.settings.service import FeedSettings

ONE, TWO = sentence("WIXXX,1"), sentence("WIXXX,2")


async def until(condition):
    async with asyncio.timeout(60):
        while not condition():
            await asyncio.sleep(0.005)


class Bench:
    def __init__(self, stack):
        self.lines, self.senders, self.troubles = [], [], []
        self.intake = Intake(self._hear, lambda _feed, trouble: self.troubles.append(trouble))
        self.feeds = Feeds(self.intake, lambda work, name: asyncio.create_task(work, name=name), clock_rate=1)
        self._stack = stack
        stack.push_async_callback(self.feeds.close)

    def _hear(self, _feed, sender, text):
        self.lines.append(text)
        self.senders.append(sender)

    async def run(self, scheme, **settings):
        self.port = free_port(socket.SOCK_DGRAM if scheme == "udp" else socket.SOCK_STREAM)
        self.feed = FeedSettings(name="a", url=f"{scheme}://127.0.0.1:{self.port}", **settings)
        await self.feeds.switch_to([self.feed])

    async def connect(self):
        reader, writer = await asyncio.open_connection("127.0.0.1", self.port)
        self._stack.callback(writer.close)
        return reader, writer

    async def serve(self, greet):
        def accept(_reader, writer):
            self._stack.callback(writer.close)
            greet(writer)

        self._stack.callback((await asyncio.start_server(accept, "127.0.0.1", self.port)).close)

    def datagram_socket(self):
        sock = self._stack.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
        sock.connect(("127.0.0.1", self.port))
        return sock


@pytest.fixture
async def bench():
    async with AsyncExitStack() as stack:
        yield Bench(stack)


async def test_a_line_split_across_datagrams_survives_another_sender_between(bench):
    await bench.run("udp")
    first, second = bench.datagram_socket(), bench.datagram_socket()
    first.send(ONE[:5].encode())
    second.send(f"{TWO}\r\n{TWO}".encode())
    first.send(ONE[5:].encode())
    await until(lambda: len(bench.lines) == 3)
    assert bench.lines == [TWO, TWO, ONE]
    assert bench.senders[0] == bench.senders[1] != bench.senders[2]


async def test_datagrams_past_the_limit_cost_the_oldest_and_are_counted(bench, monkeypatch):
    monkeypatch.setattr(udp, "MAX_WAITING_BYTES", 2000)
    await bench.run("udp")
    sock, sent = bench.datagram_socket(), [sentence(f"WIXXX,{number}") for number in range(50)]
    for line in sent:
        sock.send(line.encode())
    await until(lambda: sent[-1] in bench.lines)
    lost = bench.intake.turned_away["a", "datagram"]
    assert lost > 0
    assert bench.lines == sent[lost:]


async def test_floods_over_tcp_lose_nothing_and_leave_the_loop_turning(bench, monkeypatch):
    monkeypatch.setattr("vtsguard.service.feeds.intake._SLICE_S", 0)  # as if every line took its whole slice
    await bench.run("tcp-listen")
    sent = [[sentence(f"WI{name},{number}") for number in range(40_000)] for name in ("AAA", "BBB")]
    for lines in sent:
        _, writer = await bench.connect()
        writer.write("\r\n".join(lines).encode())
        writer.close()
    counts = set()
    async with asyncio.timeout(120):
        while len(bench.lines) < 80_000:
            counts.add(len(bench.lines))
            await asyncio.sleep(0)
    assert [[line for line in bench.lines if line.startswith(lines[0][:6])] for lines in sent] == sent
    assert len(counts) > 40_000


async def test_a_sentence_with_no_line_end_is_not_held_back_but_half_of_one_is(bench):
    await bench.run("tcp-listen")
    (_, slow), (_, other) = await bench.connect(), await bench.connect()
    slow.write(ONE[:7].encode())
    other.write(TWO.encode())
    await until(lambda: bench.lines)
    slow.write(f"{ONE[7:]}\n".encode())
    await until(lambda: len(bench.lines) == 2)
    assert bench.lines == [TWO, ONE]


async def fill(bench):
    connections = []
    for number in range(1, MAX_CONNECTIONS + 1):
        connections.append(await bench.connect())
        connections[-1][1].write(f"{ONE}\n".encode())
        await until(lambda number=number: len(bench.lines) == number)
    return connections


async def test_a_connection_past_the_limit_is_closed_and_the_others_carry_on(bench):
    await bench.run("tcp-listen")
    connections = await fill(bench)
    reader, _ = await bench.connect()
    assert await reader.read() == b""
    assert bench.intake.turned_away["a", "connection"] == 1
    connections[0][1].write(f"{TWO}\n".encode())
    await until(lambda: TWO in bench.lines)


async def test_a_silent_connection_gives_up_its_place_to_a_new_one(bench):
    await bench.run("tcp-listen", max_silence_s=1)
    connections = await fill(bench)
    await asyncio.sleep(1)
    _, writer = await bench.connect()
    writer.write(f"{TWO}\n".encode())
    await until(lambda: TWO in bench.lines)
    assert await connections[0][0].read() == b""


async def test_a_server_that_comes_late_is_reported_once_and_then_found(bench):
    await bench.run("tcp")
    await until(lambda: bench.troubles)
    await asyncio.sleep(0.6)
    await bench.serve(lambda writer: writer.write(f"{ONE}\n".encode()))
    await until(lambda: bench.lines)
    assert bench.troubles == ["cannot open the link: connection refused", None]


async def test_a_server_that_hangs_up_at_once_is_tried_ever_less_often(bench):
    times = []

    def hang_up(writer):
        times.append(asyncio.get_running_loop().time())
        writer.close()

    await bench.run("tcp")
    await bench.serve(hang_up)
    await until(lambda: len(times) == 4)
    assert times[3] - times[2] >= 0.8  # the third wait is 0.25 s doubled twice, less a fifth at most
    assert bench.troubles[-1] == "the link closes as soon as it is opened"


async def test_half_a_line_from_a_dead_connection_is_not_joined_to_the_next(bench):
    texts = iter([ONE[:7], f"{TWO}\n"])
    await bench.run("tcp", max_silence_s=1)
    await bench.serve(lambda writer: writer.write(next(texts, "").encode()))
    await until(lambda: TWO in bench.lines)
    assert bench.lines == [ONE[:7], TWO]


async def test_a_serial_adapter_that_is_pulled_out_and_put_back_is_read_again(bench, tmp_path):
    device = tmp_path / "ttyUSB0"
    await bench.feeds.switch_to([FeedSettings(name="a", url=f"serial://{device}?baud=4800")])
    for line in (ONE, TWO):
        await until(lambda: bench.troubles[-1:] == ["cannot open the link: no such file or directory"])
        master, slave = os.openpty()
        device.symlink_to(os.ttyname(slave))
        os.set_blocking(master, False)
        async with asyncio.timeout(60):
            while line not in bench.lines:
                with suppress(BlockingIOError):
                    os.write(master, f"{line}\r\n".encode())
                await asyncio.sleep(0.05)
        assert bench.troubles[-1] is None
        device.unlink()
        os.close(slave)
        os.close(master)


async def test_a_change_of_feeds_keeps_the_connections_of_those_that_stay(bench):
    await bench.run("tcp-listen")
    _, writer = await bench.connect()
    added = FeedSettings(name="b", url=f"udp://127.0.0.1:{free_port(socket.SOCK_DGRAM)}")
    await bench.feeds.switch_to([added, bench.feed])
    writer.write(f"{ONE}\n".encode())
    await until(lambda: bench.lines == [ONE])


async def test_a_change_that_cannot_be_made_leaves_the_old_feeds_running(bench):
    await bench.run("udp")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        clash = FeedSettings(name="b", url=f"tcp-listen://127.0.0.1:{taken.getsockname()[1]}")
        with pytest.raises(InputError, match=r"feed b: cannot listen on .* address already in use"):
            await bench.feeds.switch_to([clash])
    bench.datagram_socket().send(ONE.encode())
    await until(lambda: bench.lines == [ONE])
