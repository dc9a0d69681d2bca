"""The Store that keeps a game in a SQLite file."""

import asyncio
import sqlite3
from collections.abc import Sequence
from contextlib import AsyncExitStack, closing, suppress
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
# The log's file is cut back to this size when the log starts again, so a larger one is full. The commit that
# starts it again waits for the disk, which is why it is four times the size that SQLite would choose.
_LOG_BYTES = 16_000_000


class SqliteStore:
    """Use it with `async with`, which opens the file and keeps other servers off it until the block ends."""

    def __init__(self, path: Path, sync: bool = False) -> None:
        """With `sync`, every commit waits for the disk."""
        self._path = path
        self._sync = sync
        self._read_at_opening: Saved | None = None
        self._advice: str | None = None  # what the operator can do, while the files are not the right ones
        self._checkpoint: asyncio.Task[None] | None = None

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
        if self._checkpoint:
            await self._checkpoint
        await self._opened.aclose()

    def load(self) -> Saved:
        saved, self._read_at_opening = self._read_at_opening, None
        return saved or read_database(self._path)

    async def commit(self, changes: Sequence[Change]) -> None:
        self._read_at_opening = None
        if self._advice and (problem := self._guard.problem()):
            raise await self._refusal(problem)
        self._advice = None
        try:
            await self._store(statements(changes))
        except sqlite3.Error as error:
            problem = self._guard.problem()
            raise (await self._refusal(problem) if problem else DatabaseError(str(error))) from error
        # Afterwards, so that nobody is told of a commit that went into a file with no name.
        if problem := self._guard.problem():
            raise await self._refusal(problem)
        if self._direct and not self._checkpoint and self._guard.log_size > _LOG_BYTES:
            self._checkpoint = asyncio.create_task(self._connection.checkpoint())  # commits go on meanwhile

    async def _store(self, batch: list[Statement]) -> None:
        if self._checkpoint and self._checkpoint.done():
            # The log starts again only if a checkpoint has left nothing in it. By now that is little work.
            self._checkpoint = None
            await self._connection.transact(batch, after_checkpoint=True)
        elif not (self._direct and self._direct.try_to_commit(batch)):
            await self._connection.transact(batch)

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
            if not sync:  # the store sees to checkpoints
                connection.execute("PRAGMA wal_autocheckpoint=0")
                connection.execute(f"PRAGMA journal_size_limit={_LOG_BYTES}")
            connection.execute("SELECT 1 FROM sqlite_master LIMIT 1").fetchall()  # which opens the -wal file
            return connection

        super().__init__(connect, iter_chunk_size=64)

    async def transact(self, batch: list[Statement], after_checkpoint: bool = False) -> None:
        def work() -> None:
            if after_checkpoint:
                self._checkpoint()
            execute_batch(self._conn, batch)

        await self._execute(work)  # type: ignore[no-untyped-call]

    async def checkpoint(self) -> None:
        """Copy the log into the database, without holding up a commit on another connection."""
        await self._execute(self._checkpoint)  # type: ignore[no-untyped-call]

    async def rescue(self, guard: FileGuard) -> Path | None:
        copy: Path | None = await self._execute(guard.rescue, self._conn)  # type: ignore[no-untyped-call]
        return copy

    def _checkpoint(self) -> None:
        with suppress(sqlite3.Error):  # the log stays whole, and a later checkpoint tries again
            self._conn.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()
