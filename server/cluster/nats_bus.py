"""The Bus on core NATS, which delivers at most once, and drops a client that reads too slowly.

This connects again by itself, in place of nats-py. So a first try can fail at once with its cause, and
nothing is kept to be sent late: what matters is sent again by link.py.
"""

import asyncio
import logging
import secrets
import ssl
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Self

from nats.aio.client import Client
from nats.aio.msg import Msg
from nats.aio.subscription import Subscription
from nats.errors import Error, NoServersError, SecureConnWantedError, StaleConnectionError, UnexpectedEOF

from server.cluster.bus import BusError
from server.cluster.settings import NatsServer, NatsSettings

log = logging.getLogger(__name__)

SMALLEST_MAX_PAYLOAD = 4096

_SECONDS_BETWEEN_TRIES = 0.2
_SECONDS_TO_CONNECT = 10
_PING_SECONDS = 3  # a connection is given up when two pings in a row have no answer
_MOST_UNWRITTEN_BYTES = 32 * 1024 * 1024  # while NATS reads nothing. Further messages are dropped
_HANG_UPS = (UnexpectedEOF, ConnectionResetError, BrokenPipeError)
_FAILURES = (Error, OSError, EOFError, ValueError)


class NatsBus:
    """Use it with `async with`, which raises BusError if no server lets it in."""

    def __init__(self, settings: NatsSettings) -> None:
        self._settings = settings
        self._receivers: dict[str, Callable[[bytes], None]] = {}
        self._unsent: deque[tuple[str, bytes]] = deque()
        self._has_work = asyncio.Event()
        self._is_connected = False
        self._complaints: set[str] = set()  # that have been logged since it last connected
        self.largest_payload = 0

    async def __aenter__(self) -> Self:
        self._client = await self._connect()
        self._task = asyncio.create_task(self._run())
        return self

    async def __aexit__(self, *_: object) -> None:
        self._task.cancel()
        await asyncio.wait([self._task])
        with suppress(*_FAILURES):
            await self._send_all()
            await self._client.flush(1)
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
            cause = _explained(self._client.last_error or UnexpectedEOF())
            log.error("lost the connection to NATS (%s); play is paused until it is back", cause)
            await _close(self._client)
            while not self._is_connected:
                await asyncio.sleep(_SECONDS_BETWEEN_TRIES)
                try:
                    self._client = await self._connect()
                except BusError as error:
                    self._complain(f"{error}; trying again")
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
            await self._has_work.wait()  # nats-py does not always say that it has closed, but beats wake this

    async def _send_all(self) -> None:
        client = self._client
        while self._unsent:
            subject, payload = self._unsent.popleft()
            if len(payload) > client.max_payload:
                self._complain(
                    f"a message is over NATS's max_payload of {client.max_payload:,} bytes; raise that"
                )
            elif client.pending_data_size < _MOST_UNWRITTEN_BYTES:
                await client.publish(subject, payload)

    async def _deliver(self, message: Msg) -> None:
        try:
            if receive := self._receivers.get(message.subject):
                receive(message.data)
        except Exception:
            log.exception("a message from the bus met a fault in the server")

    async def _connect(self) -> Client:
        problems = []
        for server in self._settings.servers():
            client, errors = _Client(), deque[Exception](maxlen=1)
            try:
                async with asyncio.timeout(_SECONDS_TO_CONNECT):
                    await self._open(client, server, errors.append)
                    await self._check(client)
            except _FAILURES as error:
                cause = errors[0] if errors and isinstance(error, NoServersError) else error
                problems.append(f"cannot connect to NATS at {server.url}: {_explained(cause)}")
                if isinstance(cause, _HANG_UPS) and (server.url.startswith("tls:") or self._settings.ca):
                    problems[-1] += "; if it wants a certificate that it trusts, see nats.certificate"
                await _close(client)
            except asyncio.CancelledError:
                await _close(client)
                raise
            else:
                self._is_connected, self.largest_payload = True, client.max_payload
                self._complaints.clear()
                return client
        raise BusError("; ".join(problems))

    async def _open(self, client: Client, server: NatsServer, on_error: Callable[[Exception], None]) -> None:
        async def note(error: Exception) -> None:
            if (
                self._is_connected
                and client is self._client
                and not isinstance(error, OSError | UnexpectedEOF)
            ):
                self._complain(f"NATS reports: {_explained(error)}")
            on_error(error)

        async def wake() -> None:
            self._has_work.set()

        await client.connect(
            server.url,
            user=server.user,
            password=server.password,
            token=server.token,
            tls=self._settings.tls_context(server),
            name="interspace",
            allow_reconnect=False,
            max_reconnect_attempts=1,
            reconnect_time_wait=0,
            ping_interval=_PING_SECONDS,
            pending_size=0,  # with any other, publishing waits for a server that may never read again
            error_cb=note,
            closed_cb=wake,
        )

    async def _check(self, client: Client) -> None:
        """Raise an Error now, where the cluster would otherwise only fall silent."""
        if not client.is_connected:  # nats-py takes a server's hanging up for success
            raise UnexpectedEOF
        if client.max_payload < SMALLEST_MAX_PAYLOAD:
            raise Error(
                f"its max_payload is {client.max_payload:,} bytes, and {SMALLEST_MAX_PAYLOAD:,} are needed"
            )
        subject = f"interspace.check.{secrets.token_hex(8)}"
        subscription = await client.subscribe(subject)
        await client.publish(subject)
        await subscription.unsubscribe()
        for _ in range(2):  # nats-py writes a ping ahead of what is waiting, so only the second follows ours
            await client.flush()
        if client.last_error:
            raise client.last_error

    def _complain(self, problem: str) -> None:
        if problem not in self._complaints and len(self._complaints) < 20:
            self._complaints.add(problem)
            log.error("%s", problem)


class _Client(Client):
    async def _close(self, status: int, do_cbs: bool = True) -> None:
        """Drop what is unsent. nats-py would write it to a broken socket, fail, and never finish closing."""
        self._pending, self._pending_data_size = [], 0
        await super()._close(status, do_cbs)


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
        case _ if isinstance(error, _HANG_UPS):
            return "it closed the connection"
        case StaleConnectionError():
            return "it has stopped answering"
        case SecureConnWantedError():
            return "it does not offer TLS"
        case ssl.SSLCertVerificationError():
            return f"its certificate is not trusted ({error.verify_message}); see nats.ca"
        case ssl.SSLError(reason=str(reason)) if "ALERT" in reason:
            return "it wants a certificate that it trusts; see nats.certificate"
        case OSError(strerror=str(reason)):
            return reason
    if "authorization violation" in text.lower():
        return "it refused the user's name, password or token"
    if "permissions violation" in text.lower():
        return "this user must be allowed to publish and subscribe to interspace.>"
    if "INFO" in text or "info message" in text:
        return "what answers there is not NATS"
    return text.partition("\n")[0][:200] or type(error).__name__
