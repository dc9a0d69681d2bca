"""Commits a small batch on the caller's own thread, if nothing would have to be waited for.

Such a commit only writes to the system's cache. That is quicker than waking the database's thread and being
woken by it, and every player's answer waits for the commit in either case.
"""

import sqlite3
from pathlib import Path

from db.sqlite_statements import Statement, execute_batch

_MOST_STATEMENTS = 8


class DirectConnection:
    """A second connection, which waits for no lock and makes no checkpoints."""

    def __init__(self, path: Path) -> None:
        self._connection = sqlite3.connect(
            path.resolve(), timeout=0, isolation_level=None, cached_statements=512
        )
        self._connection.execute("PRAGMA synchronous=NORMAL")
        self._connection.execute("PRAGMA wal_autocheckpoint=0")

    def close(self) -> None:
        self._connection.close()

    def try_to_commit(self, batch: list[Statement]) -> bool:
        """Returns False, having stored nothing, if the database's thread must commit this batch."""
        if len(batch) > _MOST_STATEMENTS:
            return False
        try:
            execute_batch(self._connection, batch)
        except sqlite3.Error:  # the thread can wait for a lock, and reports any other fault
            return False
        return True
