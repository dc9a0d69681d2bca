"""Notices when the files of an open SQLite database are deleted, moved, replaced or overwritten.

SQLite goes on writing to files that have lost their names, and reports each commit as a success.
"""

import os
import sqlite3
from contextlib import closing, suppress
from pathlib import Path
from tempfile import gettempdir, mkstemp

_FORMAT_OFFSET, _WAL_FORMAT = 18, b"\x02"  # in the file's header. A backup is not in WAL mode


class FileGuard:
    """Close it only after the connection, since closing any handle of a file drops SQLite's locks on it."""

    def __init__(self, path: Path) -> None:
        self._path = path.resolve()
        self._names = str(self._path), f"{self._path}-wal"
        self._file = self._path.open("rb", buffering=0)
        self._identities: list[tuple[int, int]] = []
        self._written_at = 0
        self.is_overwritten = False
        self.log_size = 0  # in bytes, when it last looked

    def close(self) -> None:
        self._file.close()

    def begin(self) -> None:
        """Take the files that now have the names for the right ones. The connection must have read them."""
        self._identities = [(status.st_dev, status.st_ino) for status in map(os.stat, self._names)]

    def problem(self) -> str | None:
        """Say what has happened to the files, if anything has."""
        try:
            database, log = map(os.stat, self._names)
        except OSError as error:
            return f"{error.filename} has been deleted, moved or shut off ({error.strerror})"
        if [(database.st_dev, database.st_ino), (log.st_dev, log.st_ino)] != self._identities:
            return f"{self._path} has been replaced"
        self.log_size = log.st_size
        if database.st_mtime_ns != self._written_at:
            self._written_at = database.st_mtime_ns
            self._file.seek(_FORMAT_OFFSET)
            self.is_overwritten |= self._file.read(1) != _WAL_FORMAT
        return f"{self._path} has been overwritten" if self.is_overwritten else None

    def rescue(self, connection: sqlite3.Connection) -> Path | None:
        """Copy the game from the files that `connection` still has open. Returns the copy, if any."""
        with suppress(sqlite3.Error):
            # This empties the log, which would otherwise be taken for part of a replacement, and damage it.
            connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchall()
        for folder in (self._path.parent, gettempdir()):
            with suppress(OSError):
                handle, name = mkstemp(".db", f"{self._path.stem}-rescued-", folder)
                os.close(handle)
                try:
                    with closing(sqlite3.connect(name)) as copy:
                        connection.backup(copy)
                        copy.execute("PRAGMA journal_mode=DELETE")
                    return Path(name)
                except sqlite3.Error:
                    Path(name).unlink()
        return None
