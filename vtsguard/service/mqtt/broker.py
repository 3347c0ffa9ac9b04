"""The embedded broker, for demonstrations and trials: amqtt on loopback, with limits added and its leaks stopped."""

import asyncio
from collections.abc import AsyncIterator, Collection
from contextlib import asynccontextmanager, suppress
from typing import Any

from amqtt.adapters import StreamReaderAdapter, StreamWriterAdapter
from amqtt.broker import Broker
from amqtt.session import Session

from vtsguard.errors import InputError
from vtsguard.service.mqtt.connection import MAX_PACKET_BYTES, Receiver
from vtsguard.service.retry import cause

MAX_CLIENTS = 100
_MAX_UNSENT_BYTES = 8 * 2**20


class _BoundedReader(StreamReaderAdapter):  # type: ignore[misc]
    async def read(self, n: int = -1) -> bytes:
        if n > MAX_PACKET_BYTES:
            raise ConnectionAbortedError("the packet is too large")
        return bytes(await super().read(n))


class _BoundedWriter(StreamWriterAdapter):  # type: ignore[misc]
    def write(self, data: bytes) -> None:
        transport = self._writer.transport
        if transport.get_write_buffer_size() > _MAX_UNSENT_BYTES:
            transport.abort()  # the client has stopped reading
        elif not transport.is_closing():
            super().write(data)


class EmbeddedBroker(Broker):  # type: ignore[misc]
    def __init__(self) -> None:
        anyone = {"amqtt.plugins.authentication.AnonymousAuthPlugin": {"allow_anonymous": True}}
        super().__init__({"listeners": {"default": {"type": "external"}}, "plugins": anyone})
        self.port = 0
        self.clients: dict[asyncio.Task[Any], asyncio.StreamWriter] = {}
        self._diverted: dict[str, Receiver] = {}

    def divert_retained(self, topics: Collection[str], receive: Receiver) -> None:
        """Hand retained messages on these topics straight to `receive`, since MQTT 3.1.1 would hide that they are."""
        self._diverted = dict.fromkeys(topics, receive)

    async def serve_client(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        task = asyncio.current_task()
        try:
            if task is not None and len(self.clients) < MAX_CLIENTS:
                self.clients[task] = writer
                task.add_done_callback(self.clients.pop)
                # Whatever a client sends ends at most its own connection.
                with suppress(Exception, asyncio.CancelledError):
                    await self.external_connected(_BoundedReader(reader), _BoundedWriter(writer), "default")
        finally:
            writer.close()

    async def _handle_message_delivery(
        self, client_session: Session, handler: Any, wait_deliver: asyncio.Future[Any]
    ) -> bool:
        message = wait_deliver.result()
        if message is not None and message.retain and message.topic in self._diverted:
            self._diverted[message.topic](message.topic, bytes(message.data), True)
            return True
        return bool(await super()._handle_message_delivery(client_session, handler, wait_deliver))

    async def _publish_retained_messages_for_subscription(
        self, subscription: tuple[str, int], session: Session
    ) -> None:
        # amqtt greets each new client with the retained messages of everybody's subscriptions, not just its own.
        if any(subscriber is session for subscriber, _ in self.subscriptions.get(subscription[0], ())):
            await super()._publish_retained_messages_for_subscription(subscription, session)


@asynccontextmanager
async def serve_broker(port: int) -> AsyncIterator[EmbeddedBroker]:
    broker = EmbeddedBroker()
    await broker.start()
    try:
        try:
            server = await asyncio.start_server(broker.serve_client, "127.0.0.1", port)
        except OSError as error:
            raise InputError(
                f"mqtt: the embedded broker cannot listen on 127.0.0.1:{port}: {cause(error)}. "
                "Set mqtt.url to use a broker that is already there, or mqtt.embedded_port for another port"
            ) from None
        broker.port = server.sockets[0].getsockname()[1]
        try:
            yield broker
        finally:
            server.close()
            for writer in broker.clients.values():
                writer.close()
            if broker.clients:
                await asyncio.wait(broker.clients, timeout=1)
    finally:
        for task, writer in broker.clients.items():
            writer.transport.abort()
            task.cancel()
        await broker.shutdown()
