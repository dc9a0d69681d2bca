"""The Store that keeps a game in a SQLite file."""

import sqlite3
from collections.abc import Sequence
from contextlib import AsyncExitStack, closing
from pathlib import Path
from typing import Self

import aiosqlite

from db.rows import Change, Saved
from db.sqlite_direct import DirectConnection
from db.sqlite_file import open_database, read_database
from db.sqlite_guard import FileGuard
from db.sqlite_statements import Statement, execute_batch, statements
from db.store import DatabaseError

_LOCK_WAIT_SECONDS = 0.5


class SqliteStore:
    """Use it with `async with`, which opens the file and keeps other servers off it until the block ends."""

    def __init__(self, path: Path, sync: bool = False) -> None:
        """With `sync`, every commit waits for the disk."""
        self._path = path
        self._sync = sync
        self._read_at_opening: Saved | None = None
        self._advice: str | None = None  # what the operator can do, while the files are not the right ones

    async def __aenter__(self) -> Self:
        async with AsyncExitStack() as stack:
            # Checking the file reads every row, so the first `load` need not read them again.
            self._read_at_opening = stack.enter_context(open_database(self._path))
            self._guard = stack.enter_context(closing(FileGuard(self._path)))
            self._connection = _Connection(self._path, self._sync)
            await stack.enter_async_context(self._connection)
            self._direct = None if self._sync else stack.enter_context(closing(DirectConnection(self._path)))
            self._guard.begin()
            self._opened = stack.pop_all()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._opened.aclose()

    def load(self) -> Saved:
        saved, self._read_at_opening = self._read_at_opening, None
        return saved or read_database(self._path)

    async def commit(self, changes: Sequence[Change]) -> None:
        self._read_at_opening = None
        if self._advice and (problem := self._guard.problem()):
            raise await self._refusal(problem)
        self._advice = None
        batch = statements(changes)
        try:
            if not (self._direct and self._direct.try_to_commit(batch)):
                await self._connection.transact(batch)
        except sqlite3.Error as error:
            problem = self._guard.problem()
            raise (await self._refusal(problem) if problem else DatabaseError(str(error))) from error
        # Afterwards, so that nobody is told of a commit that went into a file with no name.
        if problem := self._guard.problem():
            raise await self._refusal(problem)

    async def _refusal(self, problem: str) -> DatabaseError:
        """Make the error for files that are not the right ones. The first time, rescue the game."""
        if self._advice is None:
            if self._guard.is_overwritten:
                self._advice = "stop the server, delete the -wal and -shm files, and restore it again"
            elif copy := await self._connection.rescue(self._guard):
                self._advice = f"the game so far has been copied to {copy}, which a new start can use"
            else:
                self._advice = (
                    "the game could not be copied, so put the files back before stopping the server"
                )
        return DatabaseError(f"{problem}; {self._advice}")


class _Connection(aiosqlite.Connection):
    """Runs a whole transaction in one call to the database's thread."""

    def __init__(self, path: Path, sync: bool) -> None:
        def connect() -> sqlite3.Connection:
            connection = sqlite3.connect(
                path.resolve(), timeout=_LOCK_WAIT_SECONDS, isolation_level=None, cached_statements=512
            )
            # With WAL, NORMAL survives any crash of the process, but a power cut can lose the last commits.
            connection.execute("PRAGMA synchronous=FULL" if sync else "PRAGMA synchronous=NORMAL")
            # On macOS, only a full sync makes the drive write. Checkpoints need it to keep the file whole.
            connection.execute(f"PRAGMA fullfsync={int(sync)}")
            connection.execute("PRAGMA checkpoint_fullfsync=1")
            connection.execute("SELECT 1 FROM sqlite_master LIMIT 1").fetchall()  # which opens the -wal file
            return connection

        super().__init__(connect, iter_chunk_size=64)

    async def transact(self, batch: list[Statement]) -> None:
        await self._execute(execute_batch, self._conn, batch)  # type: ignore[no-untyped-call]

    async def rescue(self, guard: FileGuard) -> Path | None:
        copy: Path | None = await self._execute(guard.rescue, self._conn)  # type: ignore[no-untyped-call]
        return copy
