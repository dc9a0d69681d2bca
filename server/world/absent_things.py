"""Holds the rows of the stored things that are not in the world just now. things.py says when that is."""

from collections.abc import Iterable

from db.rows import ThingRow
from server.world.journal import Journal


class AbsentThings:
    """The rows, by id and by holder. A change here can be undone, and stores nothing."""

    def __init__(self, journal: Journal, rows: Iterable[ThingRow]) -> None:
        self._journal = journal
        self.by_id: dict[str, ThingRow] = {}
        self.by_holder: dict[str | None, dict[str, ThingRow]] = {}
        for row in rows:
            self._add(row)

    def inside(self, holder: str) -> list[ThingRow]:
        """List the rows that name this holder, oldest first."""
        return sorted(self.by_holder.get(holder, {}).values(), key=lambda row: row.arrival)

    def add(self, row: ThingRow) -> None:
        self._journal.record(self._remove, row)
        self._add(row)

    def take(self, id: str) -> ThingRow | None:
        """Remove a thing's row and return it, if it has one here."""
        if row := self.by_id.get(id):
            self._journal.record(self._add, row)
            self._remove(row)
        return row

    def _add(self, row: ThingRow) -> None:
        self.by_id[row.id] = self.by_holder.setdefault(row.holder, {})[row.id] = row

    def _remove(self, row: ThingRow) -> None:
        del self.by_id[row.id], self.by_holder[row.holder][row.id]
        if not self.by_holder[row.holder]:
            del self.by_holder[row.holder]
