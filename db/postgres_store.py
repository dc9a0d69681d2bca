"""The Store that keeps a game in PostgreSQL.

It commits only on the connection that holds the database's advisory lock, so whoever has lost the lock cannot
commit. When that connection ends, the Store makes another and takes the lock again. It goes on only if the
row in `ownership` shows that the database is as this Store left it.
"""

import asyncio
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Self

import asyncpg

from db.postgres_connection import (
    Connection,
    connect,
    connected,
    disconnect,
    explained,
    seconds_to_answer,
    take_lock,
)
from db.postgres_database import read_rows, upgraded
from db.postgres_statements import statement
from db.postgres_url import PostgresUrl
from db.rows import Change, Saved
from db.store import DatabaseError, DatabaseLost

_WATCH_SECONDS = 0.25

# A process's number can be used again, but not with the same time of starting.
_BACKEND = "pid || ' ' || extract(epoch FROM backend_start)"


class PostgresStore:
    """Use it with `async with`, which migrates and keeps other servers off until the block ends."""

    def __init__(
        self, url: PostgresUrl, create: bool = True, on_lost: Callable[[DatabaseLost], None] = lambda _: None
    ) -> None:
        """Without `create`, there must be a game already. `on_lost` is called once, even between commits."""
        self._url = url
        self._create = create
        self._on_lost = on_lost
        self._lost: DatabaseLost | None = None
        self._turn = asyncio.Lock()  # to use or replace the connection
        self._backend = ""  # names PostgreSQL's process for the connection that last asked for the lock
        self._answered = self._sent = 0  # the numbers of the last commits
        self._read_at_opening: Saved | None = None

    async def __aenter__(self) -> Self:
        with explained(f"cannot open the database {self._url}"):
            self._connection = connection = await connect(self._url)
            try:
                await self._note_backend(connection)
                async with upgraded(connection, self._url, create=self._create) as self._epoch:
                    self._read_at_opening = await read_rows(connection)
            except BaseException:
                await disconnect(connection)
                raise
        self._watching = asyncio.create_task(self._watch())
        return self

    async def __aexit__(self, *_: object) -> None:
        self._watching.cancel()
        await asyncio.wait([self._watching])
        await disconnect(self._connection)

    def load(self) -> Saved:
        saved, self._read_at_opening = self._read_at_opening, None
        if saved:
            return saved
        with ThreadPoolExecutor(1) as thread:  # because this thread's loop cannot run while it waits
            return thread.submit(asyncio.run, self._read_again()).result()

    async def commit(self, changes: Sequence[Change]) -> None:
        self._read_at_opening = None
        async with self._turn:
            if self._connection.is_closed():
                await self._reconnect()
            self._sent = self._answered + 1
            sql, values = statement(changes, self._sent)
            with explained(self._url.name):
                try:
                    async with asyncio.timeout(seconds_to_answer(len(changes))):
                        await self._connection.execute(sql, *values)
                except BaseException as error:
                    # Unless PostgreSQL has refused it, it may yet be carried out. Reconnecting settles that.
                    if not isinstance(error, asyncpg.PostgresError):
                        self._connection.terminate()
                    raise
            self._answered = self._sent

    async def _watch(self) -> None:
        """Take the lock again soon after a restart of PostgreSQL, even if there is nothing to commit."""
        while not self._lost:
            await asyncio.sleep(_WATCH_SECONDS)
            async with self._turn:
                if self._connection.is_closed():
                    with suppress(DatabaseError):  # the next commit reports it
                        await self._reconnect()

    async def _reconnect(self) -> None:
        if self._lost:
            raise self._lost
        with explained(self._url.name):
            connection = await connect(self._url)
            try:
                async with asyncio.timeout(seconds_to_answer(0)):
                    await self._resume(connection)
            except BaseException:
                connection.terminate()
                raise
        self._connection = connection

    async def _resume(self, connection: Connection) -> None:
        # After a fault in the network, the old connection's process can still be there, with the lock.
        await connection.execute(
            f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE {_BACKEND} = $1", self._backend
        )
        await self._check_ownership(connection)  # first, since a new owner will not give the lock up
        await self._note_backend(connection)
        await take_lock(connection, self._url)
        await self._check_ownership(connection)

    async def _check_ownership(self, connection: Connection) -> None:
        try:
            epoch, commits = await connection.fetchrow("SELECT epoch, commits FROM ownership") or (0, 0)
        except asyncpg.UndefinedTableError:
            epoch = commits = 0
        if epoch == self._epoch and commits in (self._answered, self._sent):
            return
        what = (
            "opened by another server" if epoch > self._epoch else "replaced, or set back to an earlier state"
        )
        self._lost = DatabaseLost(
            f"the database {self._url} was {what} while this server was cut off from it"
        )
        self._on_lost(self._lost)
        raise self._lost

    async def _note_backend(self, connection: Connection) -> None:
        self._backend = await connection.fetchval(
            f"SELECT {_BACKEND} FROM pg_stat_activity WHERE pid = pg_backend_pid()"
        )

    async def _read_again(self) -> Saved:
        async with connected(self._url) as connection:
            with explained(f"cannot read the database {self._url}"):
                async with connection.transaction(isolation="repeatable_read", readonly=True):
                    return await read_rows(connection)
