"""A shutdown that players are warned of."""

import logging
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from server.text.english import counted
from server.world.clock import Timer

if TYPE_CHECKING:
    from server.world.world import World

log = logging.getLogger(__name__)

LONGEST_NOTICE = 86_400  # seconds

_REMINDERS = (3600, 900, 300, 60, 30, 10)


class Closing:
    def __init__(self, world: "World") -> None:
        self.on_due: Callable[[], None] = lambda: None  # set by whoever can stop the server
        self._world = world
        self._timers: list[Timer] = []

    @property
    def is_announced(self) -> bool:
        return bool(self._timers)

    def announce(self, seconds: int, reason: str = "") -> None:
        """It replaces any that was announced before."""
        self._forget()
        clock = self._world.clock
        due = clock.now() + seconds
        self._timers = [
            clock.at(due - left, partial(self._warn, left, reason)) for left in _REMINDERS if left < seconds
        ]
        self._timers.append(clock.at(due, lambda: self.on_due()))
        self._warn(seconds, reason)

    def call_off(self) -> None:
        self._forget()
        self._tell_all("The shutdown has been called off.")

    def _forget(self) -> None:
        while self._timers:
            self._world.clock.cancel(self._timers.pop())

    def _warn(self, left: int, reason: str) -> None:
        span = counted(left, "second") if left % 60 else counted(left // 60, "minute")
        self._tell_all(f"The server shuts down {f'in {span}' if left else 'now'}. {reason}".rstrip())

    def _tell_all(self, text: str) -> None:
        log.info("announced: %s", text)
        for player in self._world.online.values():
            self._world.tell(player, text, "problem")
