"""The interface to the message bus, and a test of whether a process's own connection to it works."""

import asyncio
import secrets
from collections.abc import Callable
from typing import Protocol

BEAT_SECONDS = 0.5
SILENT_SECONDS = 2.0  # after which a bus or a process counts as not answering
LOST_SECONDS = 20.0  # after which a process counts as lost, if our own bus has worked throughout


class BusError(Exception):
    """The bus cannot be reached at the start. The text is one line for the operator."""


class Bus(Protocol):
    """It may lose, delay, repeat and reorder whatever is published."""

    @property
    def largest_payload(self) -> int: ...

    def publish(self, subject: str, payload: bytes) -> None:
        """It never waits, and never fails."""

    def subscribe(self, subject: str, receive: Callable[[bytes], None]) -> Callable[[], None]:
        """Returns a function that ends the subscription."""


class BusHealth:
    """Sends itself a message on each beat.

    Another process's silence says something of that process only for as long as these have kept coming.
    """

    def __init__(self, bus: Bus) -> None:
        self._bus, self._loop = bus, asyncio.get_running_loop()
        self._subject = f"interspace.echo.{secrets.token_hex(8)}"
        self._heard_at = self._working_since = self._loop.time()
        self._long_break_ended_at = float("-inf")
        self._unsubscribe = bus.subscribe(self._subject, self._hear)
        self._send()

    @property
    def works(self) -> bool:
        return self._loop.time() - self._heard_at < SILENT_SECONDS

    def seconds_working_since(self, time: float) -> float:
        """Return for how long the bus has worked without a break, counting from `time` at most."""
        return self._loop.time() - max(time, self._working_since) if self.works else 0.0

    def may_seem_lost_since(self, time: float) -> bool:
        """Whether, after `time`, this process was silent for so long that others may count it as lost."""
        silence = self._loop.time() - self._heard_at
        return self._long_break_ended_at > time or silence > LOST_SECONDS - SILENT_SECONDS

    def close(self) -> None:
        self._timer.cancel()
        self._unsubscribe()

    def _send(self) -> None:
        self._bus.publish(self._subject, b"")
        self._timer: asyncio.TimerHandle = self._loop.call_later(BEAT_SECONDS, self._send)

    def _hear(self, _: bytes) -> None:
        if self.may_seem_lost_since(self._loop.time()):
            self._long_break_ended_at = self._loop.time()
        if not self.works:
            self._working_since = self._loop.time()
        self._heard_at = self._loop.time()
