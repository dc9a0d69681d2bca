"""Lets a script sleep until something that it has read changes, so that nothing has to poll.

A topic names what was read, or what has changed:

    an entity           where it is, what and who is in it, its lid and its tokens
    (entity id, name)   one var
    ("var", name)       that var of any entity
    (room, exit)        one side of a door
    a definition's id   where any of its copies is, such as "item:town/lamp"
    a word              "doors", "exits", "things" or "players", anywhere in the world

Waking for nothing is harmless, so nothing here is undone by a rollback.
"""

import math
from collections.abc import Hashable, Iterable
from typing import Protocol


class Subscriber(Protocol):
    def wake(self) -> None: ...


class Reading:
    """The topics that a script has read in one turn, and the time until which they cannot change unaided."""

    __slots__ = ("topics", "until")

    def __init__(self) -> None:
        self.topics: set[Hashable] = set()
        self.until = math.inf


class Subscriptions:
    def __init__(self) -> None:
        self.reading: Reading | None = None  # a runner sets it, to learn what its script reads
        self.count = 0  # of all changes so far
        self._subscribers: dict[Hashable, dict[Subscriber, None]] = {}
        self._topics: dict[Subscriber, Iterable[Hashable]] = {}

    def read(self, *topics: Hashable) -> None:
        """Note that the running script depends on these topics."""
        if self.reading:
            self.reading.topics.update(topics)

    def read_time(self, true_until: float = 0.0) -> None:
        """Note that the running script depends on the clock or on chance, which change by themselves."""
        if self.reading:
            self.reading.until = min(self.reading.until, true_until)

    def changed(self, *topics: Hashable) -> None:
        """Wake the subscribers of these topics."""
        self.count += 1
        if self.reading and not self.reading.topics.isdisjoint(topics):
            self.reading.until = 0.0
        if not self._subscribers:
            return
        for topic in topics:
            if topic in self._subscribers:
                for subscriber in list(self._subscribers[topic]):
                    self.unsubscribe(subscriber)
                    subscriber.wake()

    def subscribe(self, subscriber: Subscriber, topics: Iterable[Hashable]) -> None:
        """Wake the subscriber once, when any of the topics changes. This replaces its earlier topics."""
        self.unsubscribe(subscriber)
        self._topics[subscriber] = topics = tuple(topics)
        for topic in topics:
            self._subscribers.setdefault(topic, {})[subscriber] = None

    def unsubscribe(self, subscriber: Subscriber) -> None:
        for topic in self._topics.pop(subscriber, ()):
            del self._subscribers[topic][subscriber]
            if not self._subscribers[topic]:
                del self._subscribers[topic]
