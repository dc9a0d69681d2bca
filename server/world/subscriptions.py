"""Lets a script sleep until something that it has read changes, so that nothing has to poll.

A key says what was read, or what has changed:

    an owner            where it is, what and who is in it, its lid and its tokens
    (owner id, name)    one var
    ("var", name)       that var of anything
    (room, exit)        one side of a door
    a definition        where any of its copies is, such as "item:town/lamp"
    a topic             "doors", "things" or "players", anywhere in the world

Waking for nothing is harmless, so nothing here is undone by a rollback.
"""

import math
from collections.abc import Hashable, Iterable
from typing import Protocol


class Sleeper(Protocol):
    def wake(self) -> None: ...


class Reading:
    """What a script has read during one turn, and until when that is sure to stay true by itself."""

    __slots__ = ("keys", "until")

    def __init__(self) -> None:
        self.keys: set[Hashable] = set()
        self.until = math.inf


class Changes:
    def __init__(self) -> None:
        self.reading: Reading | None = None  # set by whoever wants to know
        self.count = 0
        self._sleepers: dict[Hashable, dict[Sleeper, None]] = {}
        self._keys: dict[Sleeper, Iterable[Hashable]] = {}

    def read(self, *keys: Hashable) -> None:
        if self.reading:
            self.reading.keys.update(keys)

    def read_time(self, true_until: float = 0.0) -> None:
        """For the clock and for chance, which change by themselves."""
        if self.reading:
            self.reading.until = min(self.reading.until, true_until)

    def changed(self, *keys: Hashable) -> None:
        self.count += 1
        if self.reading and not self.reading.keys.isdisjoint(keys):
            self.reading.until = 0.0
        for key in keys:
            if key in self._sleepers:
                for sleeper in list(self._sleepers[key]):
                    self.unwatch(sleeper)
                    sleeper.wake()

    def watch(self, sleeper: Sleeper, keys: Iterable[Hashable]) -> None:
        """Wake it once, when any of them changes."""
        self.unwatch(sleeper)
        self._keys[sleeper] = keys = tuple(keys)
        for key in keys:
            self._sleepers.setdefault(key, {})[sleeper] = None

    def unwatch(self, sleeper: Sleeper) -> None:
        for key in self._keys.pop(sleeper, ()):
            del self._sleepers[key][sleeper]
            if not self._sleepers[key]:
                del self._sleepers[key]
