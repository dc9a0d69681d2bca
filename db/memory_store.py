"""A Store that lasts as long as the process, for tests and transcripts that only pretend to restart."""

from collections.abc import Iterable, Sequence
from typing import Any

from db.rows import Change, Deletion, Row, Saved
from db.tables import TABLES, key_of


class MemoryStore:
    def __init__(self) -> None:
        self._tables: dict[type[Row], dict[tuple[Any, ...], Any]] = {kind: {} for kind in TABLES}

    def load(self) -> Saved:
        return Saved(
            **{TABLES[kind].name: [rows[key] for key in sorted(rows)] for kind, rows in self._tables.items()}
        )

    async def commit(self, changes: Sequence[Change]) -> None:
        self.save(changes)

    def save(self, changes: Iterable[Change]) -> None:
        """Commit at once, for a caller that has no event loop."""
        for change in changes:
            if isinstance(change, Deletion):
                self._tables[type(change.row)].pop(key_of(change.row), None)
            else:
                self._tables[type(change)][key_of(change)] = change
