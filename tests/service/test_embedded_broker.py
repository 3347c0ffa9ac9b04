import asyncio
import socket
from dataclasses import replace

import pytest

from vtsguard.errors import InputError
from vtsguard.service.mqtt import broker as embedded
from vtsguard.service.mqtt.access import embedded_access
from vtsguard.service.mqtt.connection import BrokerError, connect


def ignore(*_):
    pass


@pytest.fixture
async def access():
    async with embedded.serve_broker(0) as broker:
        yield embedded_access(broker.port)


async def test_a_client_gets_only_the_retained_messages_that_it_asked_for(access):
    heard = asyncio.Queue()
    async with connect(access, "first", ignore) as first:
        await first.listen(["#"])
        await first.send("other", b"1", retain=True)
        await first.send("mine", b"2", retain=True)
        async with connect(access, "second", lambda *message: heard.put_nowait(message)) as second:
            await second.listen(["mine"])
            assert await heard.get() == ("mine", b"2", True)


async def test_a_client_past_the_limit_is_turned_away(access, monkeypatch):
    monkeypatch.setattr(embedded, "MAX_CLIENTS", 1)
    async with connect(access, "first", ignore) as first:
        reader, writer = await asyncio.open_connection("127.0.0.1", access.endpoint.port)
        assert await reader.read() == b""
        writer.close()
        await first.send("still", b"here")


async def test_a_packet_past_the_limit_ends_only_its_own_connection(access, monkeypatch):
    monkeypatch.setattr(embedded, "MAX_PACKET_BYTES", 1000)
    async with connect(access, "first", ignore) as first:
        with pytest.raises(BrokerError, match="lost"):
            async with connect(access, "second", ignore) as second:
                await asyncio.gather(second.send("large", bytes(2000)), second.watch())
        await first.send("still", b"here")


async def test_the_link_steps_down_for_a_broker_without_mqtt_5(access):
    async with connect(replace(access, embedded=False), "first", ignore) as connection:
        assert not connection.version_5


async def test_a_port_that_is_taken_is_an_error_that_says_what_to_set():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match=r"in use.*embedded_port"):
        async with embedded.serve_broker(taken.getsockname()[1]):
            pass
