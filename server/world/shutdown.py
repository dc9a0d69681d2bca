"""A shutdown that is announced to the players, with reminders as it comes nearer."""

import logging
from collections.abc import Callable
from functools import partial

from server.text.english import counted
from server.world.clock import Timer
from server.world.world import World

log = logging.getLogger(__name__)

LONGEST_NOTICE = 86_400  # seconds

_REMINDERS = (3600, 900, 300, 60, 30, 10)


class Shutdown:
    def __init__(self, world: World) -> None:
        self.on_due: Callable[[], None] = lambda: None  # set by the code that can stop the server
        self._world = world
        self._timers: list[Timer] = []

    @property
    def is_announced(self) -> bool:
        return bool(self._timers)

    def announce(self, seconds: int, reason: str = "") -> None:
        """Set the time of the shutdown, in place of any that was announced before."""
        self._cancel_timers()
        clock = self._world.clock
        due = clock.now() + seconds
        self._timers = [
            clock.at(due - left, partial(self._warn, left, reason)) for left in _REMINDERS if left < seconds
        ]
        self._timers.append(clock.at(due, lambda: self.on_due()))
        self._warn(seconds, reason)

    def call_off(self) -> None:
        self._cancel_timers()
        self._tell_all("The shutdown has been called off.")

    def _cancel_timers(self) -> None:
        while self._timers:
            self._world.clock.cancel(self._timers.pop())

    def _warn(self, left: int, reason: str) -> None:
        span = counted(left, "second") if left % 60 else counted(left // 60, "minute")
        self._tell_all(f"The server shuts down {f'in {span}' if left else 'now'}. {reason}".rstrip())

    def _tell_all(self, text: str) -> None:
        log.info("announced: %s", text)
        for player in self._world.online.values():
            with self._world.journal.marking("none"):
                self._world.tell(player, text, "problem")
