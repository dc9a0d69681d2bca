"""Holds the work that kits put off until scripts and other kits have heard the events so far."""

from collections.abc import Callable

from server.world.journal import Journal


class LaterWork:
    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._waiting: list[Callable[[], object]] = []

    def add(self, work: Callable[[], object]) -> None:
        self._waiting.append(work)
        self._journal.record(self._waiting.pop)

    def take(self) -> list[Callable[[], object]]:
        if waiting := self._waiting:
            self._journal.assign(self, "_waiting", [])
        return waiting
