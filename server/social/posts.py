"""Boxes of dated lines: each channel's history, each player's mail, and the log of what staff have done."""

from collections.abc import Iterable

from db.rows import Deletion, PostRow
from server.world.clock import Clock
from server.world.journal import Journal


class Posts:
    def __init__(self, journal: Journal, clock: Clock, rows: Iterable[PostRow]) -> None:
        self._journal, self._clock = journal, clock
        self._boxes: dict[str, tuple[PostRow, ...]] = {}  # oldest first
        boxes: dict[str, list[PostRow]] = {}
        for row in sorted(rows):
            boxes.setdefault(row.box, []).append(row)
        self._boxes.update((box, tuple(own)) for box, own in boxes.items())

    def of(self, box: str) -> tuple[PostRow, ...]:
        return self._boxes.get(box, ())

    def add(self, box: str, author: str, text: str, kept: int) -> None:
        """Past `kept`, the oldest goes."""
        old = self.of(box)
        row = PostRow(box, old[-1].number + 1 if old else 1, self._clock.now(), author, text)
        self._journal.put(self._boxes, box, (*old, row))
        self._journal.write(row)
        self.remove(box, old[: max(len(old) + 1 - kept, 0)])

    def remove(self, box: str, rows: tuple[PostRow, ...]) -> None:
        if rows:
            gone = {row.number for row in rows}
            self._journal.put(self._boxes, box, tuple(row for row in self.of(box) if row.number not in gone))
            self._journal.prune(self._boxes, box)
            for row in rows:
                self._journal.write(Deletion(row))
