"""Runs the world's timers in real time, on the event loop."""

import asyncio
import math
import time
from collections.abc import Callable

from server.world.clock import Clock, Timer

_TURN_SECONDS = 0.001  # after which sockets are read and written, even if more timers are due


class LiveClock(Clock):
    """A clock that sleeps until the next timer is due, so an idle world costs nothing."""

    def __init__(self, now: Callable[[], float] | None = None) -> None:
        """`now` is for an event loop that has a time of its own."""
        # Setting the machine's clock must not disturb waits that have begun.
        offset = time.time() - time.monotonic()
        super().__init__(now or (lambda: time.monotonic() + offset))
        self.after_timers: Callable[[], None] = lambda: None
        self._alarm: asyncio.TimerHandle | None = None
        self._alarm_at = math.inf

    def at(self, when: float, action: Callable[[], object]) -> Timer:
        if when < self._alarm_at:
            self._set_alarm(when)
        return super().at(when, action)

    def stop(self, stopped: bool) -> None:
        super().stop(stopped)
        self._set_alarm(self.now())

    def _set_alarm(self, when: float) -> None:
        if self._alarm:
            self._alarm.cancel()
        # The loop counts in milliseconds, and would ring early again and again.
        delay = math.ceil(max(when - self.now(), 0) * 1000) / 1000
        self._alarm, self._alarm_at = asyncio.get_running_loop().call_later(delay, self._ring), when

    def _ring(self) -> None:
        self._alarm, self._alarm_at = None, -math.inf
        end = self.now() + _TURN_SECONDS
        try:
            while self.run_next() and self.now() < end:
                pass
        finally:
            self._alarm_at = math.inf
            if not self.stopped and (due := self.next_due()) is not None:
                self._set_alarm(due)
            self.after_timers()
