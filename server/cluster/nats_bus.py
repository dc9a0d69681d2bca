"""The Bus on core NATS, which delivers at most once, and drops a client that reads too slowly.

This connects again by itself, in place of nats-py. So a first try can fail at once with its cause, and
nothing is kept to be sent late: what matters is sent again by link.py.
"""

import asyncio
import logging
import ssl
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Self

from nats.aio.client import Client
from nats.aio.msg import Msg
from nats.aio.subscription import Subscription
from nats.errors import Error, NoServersError

from server.cluster.bus import BusError
from server.cluster.settings import NatsSettings

log = logging.getLogger(__name__)

_SECONDS_BETWEEN_TRIES = 0.2
_PING_SECONDS = 5  # a connection is given up when two pings in a row have no answer
_FAILURES = (Error, OSError, TimeoutError, EOFError, ValueError)


class NatsBus:
    """Use it with `async with`, which raises BusError if no server lets it in."""

    def __init__(self, settings: NatsSettings) -> None:
        self._settings = settings
        self._receivers: dict[str, Callable[[bytes], None]] = {}
        self._unsent: deque[tuple[str, bytes]] = deque()
        self._has_work = asyncio.Event()
        self._is_connected = False
        self.largest_payload = 0

    async def __aenter__(self) -> Self:
        self._client = await self._connect()
        self._task = asyncio.create_task(self._run())
        return self

    async def __aexit__(self, *_: object) -> None:
        with suppress(*_FAILURES):
            async with asyncio.timeout(1):
                await self._send_all()
                await self._client.flush(1)
        self._task.cancel()
        await asyncio.wait([self._task])
        await _close(self._client)

    def publish(self, subject: str, payload: bytes) -> None:
        if self._is_connected:
            self._unsent.append((subject, payload))
            self._has_work.set()

    def subscribe(self, subject: str, receive: Callable[[bytes], None]) -> Callable[[], None]:
        def unsubscribe() -> None:
            del self._receivers[subject]
            self._has_work.set()

        self._receivers[subject] = receive
        self._has_work.set()
        return unsubscribe

    async def _run(self) -> None:
        while True:
            with suppress(*_FAILURES):
                await self._serve()
            self._is_connected = False
            self._unsent.clear()
            log.error("lost the connection to NATS; play is paused until it is back")
            await _close(self._client)
            while not self._is_connected:
                await asyncio.sleep(_SECONDS_BETWEEN_TRIES)
                with suppress(BusError):
                    self._client = await self._connect()
            log.info("connected to NATS again")

    async def _serve(self) -> None:
        subscriptions: dict[str, Subscription] = {}
        while self._client.is_connected:
            self._has_work.clear()
            if subscriptions.keys() != self._receivers.keys():
                for subject in subscriptions.keys() - self._receivers.keys():
                    await subscriptions.pop(subject).unsubscribe()
                for subject in self._receivers.keys() - subscriptions.keys():
                    subscriptions[subject] = await self._client.subscribe(subject, cb=self._deliver)
            await self._send_all()
            await self._has_work.wait()

    async def _send_all(self) -> None:
        while self._unsent:
            await self._client.publish(*self._unsent.popleft())

    async def _deliver(self, message: Msg) -> None:
        try:
            if receive := self._receivers.get(message.subject):
                receive(message.data)
        except Exception:
            log.exception("a message from the bus met a fault in the server")

    async def _connect(self) -> Client:
        problems = []
        for url in self._settings.urls:
            client, errors = Client(), deque[Exception](maxlen=1)
            try:
                await self._open(client, url, errors.append)
            except _FAILURES as error:
                cause = errors[0] if errors and isinstance(error, NoServersError) else error
                problems.append(f"cannot connect to NATS at {url.rpartition('@')[2]}: {_explained(cause)}")
                await _close(client)
            else:
                self._is_connected, self.largest_payload = True, client.max_payload
                return client
        raise BusError("; ".join(problems))

    async def _open(self, client: Client, url: str, on_error: Callable[[Exception], None]) -> None:
        async def note(error: Exception) -> None:
            if client.is_connected:  # such as a subject that this user may not use
                log.error("NATS reports: %s", _explained(error))
            on_error(error)

        async def wake() -> None:
            self._has_work.set()

        tls = self._settings.tls_context(url)
        async with asyncio.timeout(10):
            await client.connect(
                url,
                name="interspace",
                allow_reconnect=False,
                max_reconnect_attempts=1,
                reconnect_time_wait=0,
                ping_interval=_PING_SECONDS,
                error_cb=note,
                closed_cb=wake,
                tls=tls,
            )


async def _close(client: Client) -> None:
    with suppress(*_FAILURES, AssertionError):  # the last, from a client that never connected
        async with asyncio.timeout(1):
            await client.close()


def _explained(error: BaseException) -> str:
    text = str(error).removeprefix("nats: ")
    match error:
        case ConnectionRefusedError():
            return "the connection was refused; is NATS running there?"
        case TimeoutError():
            return "it did not answer in time; is that the port of NATS?"
        case ssl.SSLCertVerificationError():
            return f"its certificate is not trusted ({error.verify_message}); see nats.ca"
        case OSError(strerror=str(reason)):
            return reason
    if "authorization violation" in text.lower():
        return "it refused the user's name, password or token"
    return text.partition("\n")[0][:200] or type(error).__name__
